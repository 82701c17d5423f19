//! Starts a program's search, and listens to it.

use anyhow::{Context, Result, bail, ensure};
use bas2rs_templates::scenario::{Scenario, files_under};
use basic_runtime::explore::{BRIEF_FILE, Brief, News};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use tempfile::TempDir;

/// A search tells its progress between runs, so this is a single statement that does not end.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);
const MEMORY_FOLDER: &str = "/dev/shm";
/// That folder is small in a container.
const MOST_BYTES_IN_MEMORY: u64 = 2 << 20;

/// Each run starts with the files, arguments and settings of `model`.
pub fn search(binary: &Path, model: &Scenario, brief: &Brief, mut on_news: impl FnMut(News)) -> Result<()> {
    let scratch = scratch_folder(model)?;
    let folder = std::path::absolute(scratch.path())?;
    let [brief_file, data, stderr] = ["brief", "data", "stderr"].map(|name| folder.join(name));
    fs::write(&brief_file, brief.to_text())?;

    let mut command = crate::cache::command(binary);
    model.set_up(&mut command, &data)?;
    command
        .env(BRIEF_FILE, brief_file)
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(File::create(&stderr)?);
    let mut child = command.spawn().with_context(|| format!("cannot start {}", binary.display()))?;

    let (sender, receiver) = channel();
    let lines = BufReader::new(child.stdout.take().context("the search has no stdout")?).lines();
    std::thread::spawn(move || lines.map_while(Result::ok).try_for_each(|line| sender.send(line)));
    loop {
        match receiver.recv_timeout(LONGEST_SILENCE) {
            Ok(line) => News::parse(&line).into_iter().for_each(&mut on_news),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                _ = child.kill().and_then(|()| child.wait());
                bail!("one of its runs took more than {} s", LONGEST_SILENCE.as_secs());
            }
        }
    }

    let status = child.wait()?;
    let said = String::from_utf8_lossy(&fs::read(stderr)?).into_owned();
    ensure!(status.success(), "its search ended with {status}: {}", said.trim_end());
    Ok(())
}

/// In memory if that can be had, since a program that syncs its files spends nearly all its time on the disk.
fn scratch_folder(model: &Scenario) -> Result<TempDir> {
    let before = model.part("before");
    let sizes = files_under(&before)?.into_iter().flat_map(|name| before.join(name).metadata());
    let fits = sizes.map(|file| file.len()).sum::<u64>() <= MOST_BYTES_IN_MEMORY;

    let mut builder = tempfile::Builder::new();
    builder.prefix("bas2rs-explore-");
    let in_memory = (fits && std::env::var_os("TMPDIR").is_none()).then(|| builder.tempdir_in(MEMORY_FOLDER));
    Ok(in_memory.and_then(Result::ok).map_or_else(|| builder.tempdir(), Ok)?)
}
