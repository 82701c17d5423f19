//! Lays Rust out with rustfmt, where that is installed. Without it, prettyplease's layout stays.

use super::Files;
use super::fingerprint::fingerprint;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Mutex, mpsc};
use std::time::Duration;

/// The project's settings for rustfmt, which are the user's to change.
pub const STYLE: &str = "rustfmt.toml";
/// rustfmt takes exponential time on some deeply nested expressions.
const PATIENCE: Duration = Duration::from_secs(30);
/// Its output is not always one that it leaves alone.
const MOST_PASSES: usize = 4;

/// Formats the package's own Rust among `files`, which are about to be written to `folder`.
///
/// The style is that of their [`STYLE`] if they have one, and otherwise the one that `cargo fmt` has there.
pub fn format(files: &mut Files, folder: &Path) {
    let Ok(scratch) = tempfile::tempdir() else { return };
    let styled_folder = match files.get(STYLE) {
        Some(style) if std::fs::write(scratch.path().join(STYLE), style).is_ok() => scratch.path(),
        _ => folder,
    };

    let own =
        files.iter_mut().filter(|(path, _)| super::is_rust(path) && !path.starts_with("basic-runtime/"));
    let queue = Mutex::new(own);
    let next = || queue.lock().ok()?.next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            _ = std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, || {
                while let Some((_, text)) = next() {
                    format_fully(text, styled_folder);
                }
            });
        }
    });
}

fn format_fully(text: &mut Vec<u8>, folder: &Path) {
    let expected = fingerprint(text);
    for _ in 0..MOST_PASSES {
        match rustfmt(text, folder) {
            // The record vouches for the fingerprint, so a style that changes more than the layout is not taken.
            Some(formatted) if formatted != *text && fingerprint(&formatted) == expected => *text = formatted,
            _ => return,
        }
    }
}

/// `None` if it is missing, fails or takes too long.
fn rustfmt(text: &[u8], folder: &Path) -> Option<Vec<u8>> {
    let mut command = Command::new(std::env::var_os("RUSTFMT").unwrap_or("rustfmt".into()));
    command.args(["--edition", "2024"]).current_dir(folder).env("RUSTUP_AUTO_INSTALL", "0");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;

    let (mut stdin, mut stdout) = child.stdin.take().zip(child.stdout.take())?;
    let (sender, receiver) = mpsc::channel();
    let text = text.to_vec();
    std::thread::spawn(move || {
        // rustfmt reads all before it writes anything.
        let written = stdin.write_all(&text);
        drop(stdin);
        let mut formatted = Vec::new();
        _ = sender.send(written.and_then(|()| stdout.read_to_end(&mut formatted)).map(|_| formatted));
    });

    let answer = receiver.recv_timeout(PATIENCE);
    if answer.is_err() {
        _ = child.kill();
    }
    let has_succeeded = child.wait().is_ok_and(|status| status.success());
    answer.ok()?.ok().filter(|_| has_succeeded)
}
