//! x
mod accumulator;
mod binary_format;
