//! Code page 437, whose characters stand for the codes above 127.

use std::sync::LazyLock;

const UPPER_HALF: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒ",
    "áíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐",
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀",
    "αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
);

struct Table {
    characters: Vec<char>,
    texts: Vec<String>,
    /// In the order of the characters.
    codes: Vec<(char, u8)>,
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let characters: Vec<char> = ('\0'..='\x7f').chain(UPPER_HALF.chars()).collect();
    let mut codes: Vec<(char, u8)> = characters.iter().copied().zip(0..=255).collect();
    codes.sort_unstable();
    Table { texts: characters.iter().map(char::to_string).collect(), characters, codes }
});

#[inline]
pub(super) fn character(code: u8) -> char {
    if code.is_ascii() { code.into() } else { TABLE.characters[usize::from(code)] }
}

#[inline(always)]
pub(super) fn text_of(code: u8) -> &'static str {
    const ASCII: &str = {
        const BYTES: &[u8; 128] = &{
            let (mut all, mut code) = ([0; 128], 0);
            while code < 128 {
                all[code] = code as u8;
                code += 1;
            }
            all
        };
        let Ok(ascii) = std::str::from_utf8(BYTES) else { unreachable!() };
        ascii
    };
    let code = usize::from(code);
    ASCII.get(code..code + 1).unwrap_or_else(|| &TABLE.texts[code])
}

/// `None` is a character that the code page lacks.
#[inline]
pub(super) fn code_of(character: char) -> Option<u8> {
    if character.is_ascii() {
        return Some(character as u8);
    }
    TABLE.codes.binary_search_by_key(&character, |entry| entry.0).ok().map(|index| TABLE.codes[index].1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_has_a_character_of_its_own() {
        assert!((0..=255).all(|code| code_of(character(code)) == Some(code)));
        assert_eq!((text_of(130), text_of(219), code_of('€')), ("é", "█", None));
    }
}
