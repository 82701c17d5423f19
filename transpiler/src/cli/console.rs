//! All that bas2rs prints. Colour and progress are for terminals only, and a closed pipe is no error.

pub use crate::diagnostic::counted;

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();

/// Writes to stdout unchanged.
pub fn output(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    written(stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

/// A line of stdout, which may have styles in it.
pub fn print(line: impl Display) -> Result<()> {
    written(anstream::stdout().write_all(format!("{line}\n").as_bytes()))
}

fn written(outcome: io::Result<()>) -> Result<()> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to stdout"),
    }
}

/// A line of stderr, which may have styles in it.
pub fn say(line: impl Display) {
    _ = anstream::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn error(text: impl Display) {
    say(format_args!("{BAD}error{BAD:#}: {text}"));
}

pub fn warning(text: impl Display) {
    say(format_args!("{DOUBTFUL}warning{DOUBTFUL:#}: {text}"));
}

/// A line that moves while work goes on, and is gone when it is dropped.
pub fn progress(task: String) -> ProgressBar {
    let line = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr());
    if let Ok(style) = ProgressStyle::with_template("{spinner} {msg} ({elapsed})") {
        line.set_style(style.tick_chars(r"|/-\ "));
    }
    if !line.is_hidden() {
        line.enable_steady_tick(Duration::from_millis(150));
    }
    line.with_message(task).with_finish(indicatif::ProgressFinish::AndClear)
}
