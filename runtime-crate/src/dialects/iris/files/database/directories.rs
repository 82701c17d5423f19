//! The directories of an indexed file or a polyfile.

use super::connection::{Db, Outcome};
use super::status::*;

/// Adds a directory that is not organized yet, if it is next in sequence. `None` is a bad key length.
pub(super) fn add_directory(db: &Db, directory: i64, key_bytes: Option<i64>, volume: i64) -> Outcome<i64> {
    if directory != db.value::<i64>("SELECT count(*) + 1 FROM directories", ())? {
        return Ok(OUT_OF_SEQUENCE);
    }
    let Some(key_bytes) = key_bytes else { return Ok(BAD_R) };
    let sql = "INSERT INTO directories (directory, key_bytes, volume, organized) VALUES (?, ?, ?, 0)";
    db.change(sql, (directory, key_bytes, volume)).map(|_| DONE)
}

/// The records that the original's directories would have covered, for `keys` keys of each length.
pub(super) fn directory_records(key_words: impl IntoIterator<Item = u64>, keys: u64, words: u64) -> u64 {
    let blocks = |key_words: u64| {
        let per_block = (254 / (key_words + 1)).max(2);
        let fine = (keys * 2).div_ceil(per_block + 1).max(2);
        fine + fine.div_ceil(per_block - 1).max(2) + 1
    };
    (key_words.into_iter().map(blocks).sum::<u64>() * 256).div_ceil(words)
}
