//! Any bytes, as a tokenized or a protected program, give a listing or an error and never a panic.

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if let [mark, body @ ..] = file {
        bas2rs::list_tokenized(mark % 2 == 0, body);
    }
});
