//! Starts Cargo and reads what it reports.

use super::Built;
use anyhow::{Context, Result, bail};
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};

#[derive(Debug, Clone, Copy)]
pub enum Profile {
    /// Quick to build.
    Debug,
    /// Quick to run, but without the seconds that link-time optimization adds to every build.
    Release,
    /// For a program that is run for a few seconds, so that building it must not take much longer.
    Exploring,
}

pub struct Build<'a> {
    pub project: &'a Path,
    pub target: &'a Path,
    pub profile: Profile,
}

impl Build<'_> {
    fn cargo(&self, subcommand: &str) -> Command {
        let (profile, settings): (_, &[_]) = match self.profile {
            Profile::Debug => ("dev", &["debug=false"]),
            Profile::Exploring => {
                ("release", &["lto=\"off\"", "codegen-units=16", "opt-level=1", "panic=\"unwind\""])
            }
            // SQLite takes minutes to optimize fully.
            Profile::Release => {
                ("release", &["lto=false", "codegen-units=16", "package.libsqlite3-sys.opt-level=1"])
            }
        };
        let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        cargo.args([subcommand, "--quiet", "--profile", profile]).arg("--target-dir").arg(self.target);
        for setting in settings.iter().chain(&["incremental=false", "strip=true"]) {
            cargo.args(["--config", &format!("profile.{profile}.{setting}")]);
        }
        // Stdin belongs to the program that is about to run.
        cargo.current_dir(self.project).stdin(Stdio::null());
        cargo
    }

    /// One result for each name.
    pub fn binaries(&self, names: &[&str]) -> Result<Vec<Built>> {
        // The network is asked only for crates that are not here yet.
        let (mut messages, mut log) = self.attempt(names, true)?;
        if messages.is_empty() {
            (messages, log) = self.attempt(names, false)?;
        }
        if messages.is_empty() {
            bail!("cargo could not build the program:\n{}", log.trim_end());
        }
        let is_binary = |message: &Value| message["target"]["kind"][0] == "bin";
        let result = |&name: &&str| {
            let own =
                || messages.iter().filter(|message| !is_binary(message) || message["target"]["name"] == name);
            let errors =
                own().map(|message| &message["message"]).filter(|message| message["level"] == "error");
            let errors: String = errors.filter_map(|message| message["rendered"].as_str()).collect();
            let complaint = if errors.is_empty() { log.clone() } else { errors };
            own().find_map(|message| message["executable"].as_str()).map(Into::into).ok_or(complaint)
        };
        Ok(names.iter().map(result).collect())
    }

    /// Gives Cargo's messages, of which there are none if it could not begin, and its stderr.
    fn attempt(&self, names: &[&str], offline: bool) -> Result<(Vec<Value>, String)> {
        let mut cargo = self.cargo("build");
        cargo.args(["--keep-going", "--message-format=json"]).args(offline.then_some("--offline"));
        let output = cargo.args(names.iter().map(|name| format!("--bin={name}"))).output();
        let output = output.context("cannot start cargo, which comes with Rust (https://rustup.rs)")?;
        let messages = output.stdout.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice::<Value>);
        let messages = messages.filter(|message| message["reason"] != "build-finished").collect();
        Ok((messages, String::from_utf8_lossy(&output.stderr).into_owned()))
    }

    /// Keeps the target folder from growing with each program. Failing to costs only space.
    pub fn clean(&self, package: &str) {
        _ = self.cargo("clean").args(["--offline", "--package", package]).output();
    }
}
