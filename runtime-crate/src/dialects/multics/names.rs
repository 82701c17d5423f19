//! File names: pathnames, `*`, and the attachments that start with a colon.

use super::errors::{CANNOT_OPEN, FILE_NAME};
use crate::session::stop::Result;
use std::path::PathBuf;

/// The I/O switches that every process has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Switch {
    UserInput,
    UserOutput,
    ErrorOutput,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Target {
    Temporary,
    Path(PathBuf),
    /// A file behind a switch, which can only be text.
    Attached(PathBuf),
    Switch(Switch),
}

fn switch(name: &str) -> Option<Target> {
    Some(Target::Switch(match name {
        "user_input" => Switch::UserInput,
        "user_output" => Switch::UserOutput,
        "error_output" => Switch::ErrorOutput,
        _ => return None,
    }))
}

pub(super) fn target(name: &str) -> Result<Target> {
    let Some(attachment) = name.strip_prefix(':') else {
        return if name.trim_end() == "*" { Ok(Target::Temporary) } else { path(name).map(Target::Path) };
    };
    let words: Vec<&str> = attachment.split_whitespace().collect();
    let (found, problem) = match words[..] {
        // A description counts only if the switch is not attached yet.
        [first, ..] if switch(first).is_some() => (switch(first), ""),
        [_, "vfile_", pathname, ..] => return path(pathname).map(Target::Attached),
        [_, "syn_", other] => (switch(other), "the other switch is not attached"),
        [_, "tty_" | "record_stream_" | "ntape_", ..] => {
            (None, "tape and tty_ attachments are not supported")
        }
        [_, _, ..] => (None, "only vfile_ and syn_ attachments are supported"),
        _ => (None, "the switch is not attached"),
    };
    found.ok_or_else(|| CANNOT_OPEN.because(format_args!("{name}: {problem}")).into())
}

/// The host path of a pathname. The root and the working directory are both the data folder.
pub(super) fn path(name: &str) -> Result<PathBuf> {
    let located = || {
        let name = name.trim_end_matches(' ');
        let mut parts = Vec::new();
        for directory in name.strip_prefix('>').unwrap_or(name).split('>') {
            let mut steps = directory.split('<');
            parts.push(steps.next().filter(|first| !first.is_empty())?);
            for step in steps {
                parts.pop()?;
                parts.extend(Some(step).filter(|step| !step.is_empty()));
            }
        }
        crate::storage::folder::locate(&parts.join("/"))
    };
    located()
        .ok_or_else(|| FILE_NAME.because(format_args!("{name:?} names no file in the data folder")).into())
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn pathnames_stay_in_the_data_folder() {
        let folder = begin();
        for name in [">a>b", "a>b  ", "a>c<b"] {
            assert_eq!(path(name).unwrap(), folder.path().join("a/b"), "{name}");
        }
        for name in ["", ">", "<a", "a<<b", "a>>b", "..>a", "/a"] {
            assert_eq!(number_of(path(name)), 134, "{name}");
        }
    }

    #[test]
    fn attachments() {
        let folder = begin();
        assert_eq!(target(":log syn_ error_output").unwrap(), Target::Switch(Switch::ErrorOutput));
        assert_eq!(target(":log vfile_ >x -extend").unwrap(), Target::Attached(folder.path().join("x")));
        assert!(target(":t tty_ a.h001").unwrap_err().to_string().contains("not supported"));
        assert_eq!([":", ":log", ":a syn_ b"].map(|name| number_of(target(name))), [147; 3]);
    }
}
