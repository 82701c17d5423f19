//! The values of S in SEARCH.

pub const DONE: i64 = 0;
pub const UNSUCCESSFUL: i64 = 1;
pub const END_OF_DIRECTORY: i64 = 2;
pub const NO_FREE_RECORD: i64 = 3;
pub const MISUSED: i64 = 5;
pub const OUT_OF_SEQUENCE: i64 = 6;
pub const ALREADY_INDEXED: i64 = 8;
pub const BAD_R: i64 = 9;
pub const TOO_MANY_DIRECTORIES: i64 = 10;
pub const NO_SUCH_VOLUME: i64 = 11;
pub const TOO_SMALL: i64 = 12;
pub const VOLUME_TOO_LOW: i64 = 15;
pub const MAP_DIFFERS: i64 = 16;
pub const RECORD_LENGTH_DIFFERS: i64 = 17;
pub const ALREADY_FREE: i64 = 19;
pub const NOT_MAPPED: i64 = 20;
