//! The cipher of `SAVE "NAME",P`.

use super::keywords::Interpreter;

/// Each byte was mixed with two keys, and with two counters that run down along them.
pub fn remove(protected: &[u8], interpreter: &Interpreter) -> Vec<u8> {
    let (long, short) = (counted(&interpreter.keys.0), counted(&interpreter.keys.1));
    let plain = protected.iter().zip(long.zip(short)).map(|(byte, (long, short))| {
        let ((long_key, long_count), (short_key, short_count)) = (long, short);
        (byte.wrapping_sub(short_count) ^ long_key ^ short_key).wrapping_add(long_count)
    });
    plain.collect()
}

/// The key's bytes without end, each with its place from the key's end.
fn counted(key: &[u8]) -> impl Iterator<Item = (u8, u8)> {
    key.iter().copied().zip((1..=key.len() as u8).rev()).cycle()
}
