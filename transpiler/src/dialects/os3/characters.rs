//! The characters that EBC knows.

use crate::dialects::dartmouth::{letter_after, position_in};

/// The mnemonics that EBC takes, in the order of their codes.
const CONTROLS: &str = "NUL SOH STX ETX - HT - DEL - - - VT FF CR SO SI DLE DC1 DC2 DC3 \
    - - BS - CAN EM - - FS GS RS US DS SOS - - - LF ETB ESC - - - - - ENQ \
    ACK BEL - - SYN - - - - EOT - - - - DC4 NAK - SUB SP";

pub fn code(word: &str) -> Option<u8> {
    let single = word.parse::<char>().ok().map(|c| c.to_ascii_uppercase());
    let character = single.or_else(|| letter_after("LC", word).map(|letter| letter.to_ascii_lowercase()));
    character.map_or_else(|| position_in(CONTROLS, word), basic_runtime::ebcdic::code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mnemonics_have_the_manuals_codes() {
        let codes = ["ETX", "US", "DS", "LF", "BEL", "EOT", "SUB", "SP", "LCS", "b", "-"].map(code);
        assert_eq!(codes, [3, 31, 32, 37, 47, 55, 63, 64, 162, 194, 96].map(Some));
    }
}
