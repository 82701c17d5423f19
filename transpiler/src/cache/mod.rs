//! Builds translated programs in the user's cache folder, and keeps their binaries.
//!
//! A binary is named by a digest of all that went into it, and appears by a rename. So one that
//! is there can be run at once, without a lock and without Cargo. Building takes the lock.

mod cargo;

pub use cargo::Profile;

use crate::project::{self, Files, digest};
use crate::translate::Generated;
use anyhow::{Context, Result};
use bas2rs_templates::scenario::files_under;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

/// Changes when the layout does.
const LAYOUT: &str = "v1";
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);
/// Beyond this, the binaries that have gone unused longest are removed.
const MOST_BYTES: u64 = 1 << 30;
/// A younger binary may be about to run.
const KEPT_AT_LEAST: Duration = Duration::from_secs(3600);

pub struct Cache {
    root: PathBuf,
    profile: Profile,
    runtime: Files,
    runtime_digest: String,
}

/// The path of a binary, or what Cargo said against it.
pub type Built = Result<PathBuf, String>;

impl Cache {
    pub fn open(profile: Profile) -> Result<Self> {
        let setting = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let usual = || {
            let home = std::env::home_dir().map(|home| home.join(".cache"));
            setting("XDG_CACHE_HOME").or(setting("LOCALAPPDATA")).or(home).map(|caches| caches.join("bas2rs"))
        };
        let root =
            setting("BAS2RS_CACHE").or_else(usual).context("name a folder to build in with BAS2RS_CACHE")?;
        let runtime = project::whole_runtime();
        let runtime_digest = digest_of(runtime.iter());
        Ok(Self { root: std::path::absolute(root)?.join(LAYOUT), profile, runtime, runtime_digest })
    }

    /// Gives each of the `wanted` binaries. `on_build` is called if Cargo has to be started.
    pub fn binaries(
        &self,
        generated: &Generated,
        wanted: &[&str],
        on_build: impl FnOnce(),
    ) -> Result<BTreeMap<String, Built>> {
        let external = generated.external.iter().map(|(path, external)| (path, &external.first_text));
        let files: Files = generated
            .files
            .iter()
            .chain(external)
            .map(|(path, text)| (path.clone(), text.clone().into()))
            .collect();
        let library = digest_of(files.iter().filter(|(path, _)| !path.starts_with("src/bin/")));
        let manifest = project::manifest(generated, "", "");
        let place = |name: &str| {
            let own = generated.files.get(&format!("src/bin/{name}.rs"));
            let inputs =
                format!("{:?}", (self.profile, &self.runtime_digest, &manifest, &library, name, own));
            let file =
                format!("{name:.64}-{:.32}{}", digest(inputs.as_bytes()), std::env::consts::EXE_SUFFIX);
            self.root.join("bin").join(file)
        };
        let places: BTreeMap<&str, PathBuf> = wanted.iter().map(|&name| (name, place(name))).collect();
        let mut complaints = BTreeMap::new();
        if places.values().filter(|place| !mark_used(place)).count() > 0 {
            on_build();
            let hint = || format!("cannot build in {}, which BAS2RS_CACHE can change", self.root.display());
            let _lock = self.lock().with_context(hint)?;
            // Another process may have built them while this one waited.
            let absent: Vec<&str> = wanted.iter().copied().filter(|name| !places[name].exists()).collect();
            if !absent.is_empty() {
                complaints = self.build(generated, files, &absent, &places)?;
                self.prune();
            }
        }
        let built = |(name, place): (&str, PathBuf)| {
            (name.to_owned(), complaints.remove(name).map_or(Ok(place), Err))
        };
        Ok(places.into_iter().map(built).collect())
    }

    fn lock(&self) -> Result<File> {
        fs::create_dir_all(self.root.join("bin"))?;
        let lock = File::create(self.root.join("lock"))?;
        lock.lock()?;
        Ok(lock)
    }

    /// Gives the complaints about those that did not build.
    fn build(
        &self,
        generated: &Generated,
        mut files: Files,
        names: &[&str],
        places: &BTreeMap<&str, PathBuf>,
    ) -> Result<BTreeMap<String, String>> {
        // Cargo goes by the times of files, so other code must never have the same package's name.
        let package = format!("programs-{:.16}", digest_of(files.iter()));
        files.insert(
            "Cargo.toml".to_owned(),
            project::manifest(generated, &package, "../basic-runtime").into(),
        );
        let project = self.root.join("project");
        mirror(&self.root.join("basic-runtime"), &self.runtime)
            .and_then(|()| mirror(&project, &files))
            .with_context(|| format!("cannot write in {}", self.root.display()))?;
        let build =
            cargo::Build { project: &project, target: &self.root.join("target"), profile: self.profile };
        let mut complaints = BTreeMap::new();
        for (name, built) in names.iter().zip(build.binaries(names)?) {
            match built {
                Ok(path) => {
                    fs::rename(&path, &places[name]).with_context(|| format!("cannot keep {name}"))?
                }
                Err(complaint) => _ = complaints.insert((*name).to_owned(), complaint),
            }
        }
        build.clean(&package);
        Ok(complaints)
    }

    fn prune(&self) {
        let entries = fs::read_dir(self.root.join("bin")).into_iter().flatten().flatten();
        let described = entries.filter_map(|entry| {
            let facts = entry.metadata().ok()?;
            Some((facts.modified().ok()?.elapsed().unwrap_or_default(), facts.len(), entry.path()))
        });
        let mut binaries: Vec<(Duration, u64, PathBuf)> = described.collect();
        binaries.sort();
        let mut bytes = 0;
        for (unused_for, size, path) in binaries {
            bytes += size;
            if unused_for > KEPT_FOR || bytes > MOST_BYTES && unused_for > KEPT_AT_LEAST {
                _ = fs::remove_file(path);
            }
        }
    }
}

/// Starts a translated program, which finds this bas2rs if it has BASIC text to run.
pub fn command(binary: &Path) -> Command {
    let mut command = Command::new(binary);
    command.envs(std::env::current_exe().map(|own| ("BAS2RS", own)));
    command
}

/// Gives whether the binary is there. It is opened only to read, or it could not be started meanwhile.
fn mark_used(binary: &Path) -> bool {
    File::open(binary).map(|file| _ = file.set_modified(SystemTime::now())).is_ok()
}

fn digest_of<'a>(files: impl Iterator<Item = (&'a String, &'a Vec<u8>)>) -> String {
    digest(files.map(|(path, bytes)| format!("{} {path}\n", digest(bytes))).collect::<String>().as_bytes())
}

/// Makes one of the cache's folders hold just these files. Those that are right keep their times.
fn mirror(folder: &Path, files: &Files) -> std::io::Result<()> {
    let present = files_under(folder)?;
    for stale in present.iter().filter(|path| !files.contains_key(&project::portable(path))) {
        fs::remove_file(folder.join(stale))?;
    }
    for (path, bytes) in files {
        let path = folder.join(path);
        if fs::read(&path).ok().as_ref() != Some(bytes) {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            fs::write(path, bytes)?;
        }
    }
    Ok(())
}
