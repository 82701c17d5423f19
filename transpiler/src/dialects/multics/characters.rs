//! The characters that `asc` knows.

use crate::dialects::dartmouth::{letter_after, position_in};

/// The abbreviations that `asc` takes, in the order of their codes.
const CONTROLS: &str = "nul soh stx etx eot enq ack bel bs ht lf/nl vt ff cr so si \
    dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp";
const OTHERS: [(&str, u8); 11] = [
    ("qt", 34),
    ("quo", 34),
    ("apo", 39),
    ("und", 95),
    ("bkr", 95),
    ("gra", 96),
    ("lbr", 123),
    ("vln", 124),
    ("rbr", 125),
    ("til", 126),
    ("del", 127),
];

/// That of a character, or of its abbreviation. A letter is a small one unless `uc` stands before it.
pub fn code(word: &str) -> Option<u8> {
    let single = word.parse::<char>().ok().filter(char::is_ascii).or_else(|| letter_after("LC", word));
    if let Some(character) = single.map(|c| c.to_ascii_lowercase()).or_else(|| letter_after("UC", word)) {
        return Some(character as u8);
    }

    let other = OTHERS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
    position_in(CONTROLS, word).or(other.map(|&(_, code)| code))
}
