//! Starts bas2rs, with one cache for all the tests.

use std::path::Path;
use std::process::Command;

pub fn bas2rs() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bas2rs"));
    command.env("BAS2RS_CACHE", Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache"));
    command
}
