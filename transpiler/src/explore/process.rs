//! Starts a program's search, and listens to it.

use anyhow::{Context, Result, bail, ensure};
use bas2rs_templates::scenario::Scenario;
use basic_runtime::explore::{BRIEF_FILE, Brief, News};
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// A search tells its progress between runs, so this is a single statement that does not end.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

/// Each run starts with the files, arguments and settings of `model`.
pub fn search(binary: &Path, model: &Scenario, brief: &Brief, mut on_news: impl FnMut(News)) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("bas2rs-explore-").tempdir()?;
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
