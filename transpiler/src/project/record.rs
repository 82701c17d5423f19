//! The list of the files that bas2rs wrote, as docs/formats/project-record.md describes it.

use super::fingerprint::fingerprint;
use anyhow::{Context, Result, ensure};
use bas2rs_templates::scenario::read_if_there;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::{Component, Path};

pub const RECORD: &str = ".bas2rs.json";
const VERSION: u32 = 2;
/// It has the plain digests of Rust files too.
const FIRST_VERSION: u32 = 1;

/// Digests by paths.
pub type Digests = BTreeMap<String, String>;

#[derive(Serialize, Deserialize)]
pub struct Record {
    version: u32,
    pub files: Digests,
    /// What an update that has not finished was about to write.
    #[serde(default, skip_serializing_if = "Digests::is_empty")]
    pub pending: Digests,
}

#[derive(Deserialize)]
struct Header {
    version: u32,
}

pub fn digest(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// What the record says of a file: for Rust, something that formatting does not change.
pub fn identity(path: &str, bytes: &[u8]) -> String {
    if super::is_rust(path) { fingerprint(bytes) } else { digest(bytes) }
}

impl Record {
    pub fn new(files: Digests, pending: Digests) -> Self {
        Self { version: VERSION, files, pending }
    }

    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(RECORD);
        let parsed = read_if_there(&path)?.map(|bytes| Self::parse(&bytes)).transpose();
        parsed.with_context(|| format!("cannot use {}", path.display()))
    }

    fn parse(bytes: &[u8]) -> Result<Self> {
        let Header { version } = serde_json::from_slice(bytes).context("it is damaged")?;
        ensure!(
            (FIRST_VERSION..=VERSION).contains(&version),
            "it has format version {version}, and this bas2rs reads only {FIRST_VERSION} to {VERSION}"
        );

        let record: Self = serde_json::from_slice(bytes).context("it is damaged")?;
        for path in record.paths() {
            let is_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
            ensure!(is_inside && !path.is_empty(), "it lists {path:?}, which is not inside the project");
        }
        Ok(record)
    }

    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.files.keys().chain(self.pending.keys())
    }

    /// Whether bas2rs wrote the file, which now has these bytes and this [`identity`].
    pub fn vouches_for(&self, path: &str, bytes: &[u8], identity: &str) -> bool {
        let found = if self.is_first_version() { &digest(bytes) } else { identity };
        [&self.files, &self.pending]
            .iter()
            .any(|digests| digests.get(path).is_some_and(|listed| listed == found))
    }

    pub fn is_first_version(&self) -> bool {
        self.version == FIRST_VERSION
    }

    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok((serde_json::to_string_pretty(self)? + "\n").into_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(json: &str) -> String {
        Record::parse(json.as_bytes()).err().unwrap().to_string()
    }

    #[test]
    fn a_record_that_cannot_be_trusted_is_refused() {
        assert!(refusal(r#"{"version": 3, "files": []}"#).contains("version 3"));
        assert!(refusal(r#"{"version": 1, "files": {"../x": ""}}"#).contains("not inside"));
        assert!(refusal(r#"{"version": 1, "files": {}, "pending": {"/x": ""}}"#).contains("not inside"));
        assert!(refusal(r#"{"version": 1, "fi"#).contains("damaged"));
    }
}
