//! The encodings that programs come in.

use std::sync::LazyLock;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Encoding {
    #[value(name = "utf-8", alias = "utf8")]
    Utf8,
    #[value(name = "utf-16le", aliases = ["utf16le", "utf-16", "utf16"])]
    Utf16Le,
    #[value(name = "utf-16be", alias = "utf16be")]
    Utf16Be,
    #[value(name = "utf-32le", hide = true)]
    Utf32Le,
    #[value(name = "utf-32be", hide = true)]
    Utf32Be,
    // As the web does, we read Latin-1's unused control codes as the characters that Windows has there.
    #[value(name = "latin-1", aliases = ["latin1", "iso-8859-1", "windows-1252", "cp1252"])]
    Latin1,
    #[value(aliases = ["437", "ibm437"])]
    Cp437,
    #[value(aliases = ["850", "ibm850"])]
    Cp850,
    #[value(aliases = ["cp037", "ibm037"])]
    Ebcdic,
    #[value(alias = "ibm500")]
    Cp500,
    #[value(alias = "ibm1047")]
    Cp1047,
}

/// A character, and where its bytes start in the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Character {
    pub value: char,
    pub origin: u32,
}

/// Stands for bytes that are not of the encoding. Unicode keeps it from ever being a character.
pub const INVALID: char = '\u{ffff}';

const WINDOWS_CONTROLS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
const CP437_UPPER: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const CP850_UPPER: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";

/// Where other EBCDIC code pages differ from 037.
const CP500_CHANGES: &[(u8, char)] =
    &[(0x4A, '['), (0x4F, '!'), (0x5A, ']'), (0x5F, '^'), (0xB0, '¢'), (0xBA, '¬'), (0xBB, '|')];
const CP1047_CHANGES: &[(u8, char)] =
    &[(0x5F, '^'), (0xAD, '['), (0xB0, '¬'), (0xBA, 'Ý'), (0xBB, '¨'), (0xBD, ']')];

static CP037: LazyLock<[char; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| basic_runtime::ebcdic::character(code as u8)));

impl Encoding {
    /// The encoding that a byte-order mark declares.
    pub fn marked(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Some(Self::Utf8),
            [0xFF, 0xFE, 0, 0, ..] => Some(Self::Utf32Le),
            [0, 0, 0xFE, 0xFF, ..] => Some(Self::Utf32Be),
            [0xFF, 0xFE, ..] => Some(Self::Utf16Le),
            [0xFE, 0xFF, ..] => Some(Self::Utf16Be),
            _ => None,
        }
    }

    /// Programs are mostly ASCII's characters, which gives away all but the code pages that extend it.
    pub fn apparent(bytes: &[u8]) -> Self {
        let bytes =
            &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| bytes.len().min(last + 2))];
        let pairs = bytes.as_chunks::<2>().0;
        let is_mostly = |count: usize, of: usize| count * 4 > of * 3;
        let wide = |high: usize| pairs.iter().filter(|pair| pair[high] == 0 && pair[1 - high] != 0).count();
        let in_ebcdic = bytes.iter().filter(|&&byte| byte != 0).map(|&byte| CP037[usize::from(byte)]);
        let readable =
            in_ebcdic.clone().filter(|&c| c.is_ascii_graphic() || " \t\r\n\u{85}".contains(c)).count();
        let is_ebcdic =
            is_mostly(readable, in_ebcdic.clone().count()) && in_ebcdic.clone().any(|c| c.is_ascii_digit());
        match () {
            () if is_mostly(wide(1), pairs.len()) => Self::Utf16Le,
            () if is_mostly(wide(0), pairs.len()) => Self::Utf16Be,
            () if is_ebcdic && std::str::from_utf8(bytes).is_err() => Self::Ebcdic,
            () if super::dos::has_its_code_page(bytes) => Self::Cp437,
            () => Self::Utf8,
        }
    }

    pub fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    pub fn extends_ascii(self) -> bool {
        matches!(self, Self::Latin1 | Self::Cp437 | Self::Cp850)
    }

    /// The character of each byte, in a code page.
    fn table(self) -> Option<[char; 256]> {
        let mut table: [char; 256] = std::array::from_fn(|byte| char::from(byte as u8));
        let (upper, changes) = match self {
            Self::Utf8 | Self::Utf16Le | Self::Utf16Be | Self::Utf32Le | Self::Utf32Be => return None,
            Self::Latin1 => (WINDOWS_CONTROLS, None),
            Self::Cp437 => (CP437_UPPER, None),
            Self::Cp850 => (CP850_UPPER, None),
            Self::Ebcdic => ("", Some(&[][..])),
            Self::Cp500 => ("", Some(CP500_CHANGES)),
            Self::Cp1047 => ("", Some(CP1047_CHANGES)),
        };
        table[128..].iter_mut().zip(upper.chars()).for_each(|(entry, character)| *entry = character);
        if let Some(changes) = changes {
            table = *CP037;
            changes.iter().for_each(|&(byte, character)| table[usize::from(byte)] = character);
            // NL, which is EBCDIC's own line end.
            table[0x15] = '\n';
        }
        Some(table)
    }

    pub fn characters(self, bytes: &[u8]) -> Vec<Character> {
        let (mut characters, mut origin) = (Vec::with_capacity(bytes.len()), 0);
        let mut push = |value: char, length: usize| {
            characters.push(Character { value, origin });
            origin += length as u32;
        };
        match (self, self.table()) {
            (_, Some(table)) => bytes.iter().for_each(|&byte| push(table[usize::from(byte)], 1)),
            (Self::Utf16Le | Self::Utf16Be, _) => {
                let unit = if self == Self::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
                let (units, rest) = bytes.as_chunks();
                for decoded in char::decode_utf16(units.iter().copied().map(unit)) {
                    let value = decoded.unwrap_or(INVALID);
                    push(value, 2 * value.len_utf16());
                }
                rest.iter().for_each(|&byte| push(padding(byte), 1));
            }
            (Self::Utf32Le | Self::Utf32Be, _) => {
                let unit = if self == Self::Utf32Le { u32::from_le_bytes } else { u32::from_be_bytes };
                let (units, rest) = bytes.as_chunks();
                units.iter().for_each(|&bytes| push(char::from_u32(unit(bytes)).unwrap_or(INVALID), 4));
                rest.iter().for_each(|&byte| push(padding(byte), 1));
            }
            _ => {
                for chunk in bytes.utf8_chunks() {
                    chunk.valid().chars().for_each(|value| push(value, value.len_utf8()));
                    chunk.invalid().iter().for_each(|_| push(INVALID, 1));
                }
            }
        }
        characters
    }

    /// The bytes of ASCII text.
    pub fn encode(self, ascii: &str) -> Vec<u8> {
        let wide = ascii.bytes();
        match (self, self.table()) {
            (_, Some(table)) => ascii
                .chars()
                .filter_map(|c| (0..=u8::MAX).find(|&byte| table[usize::from(byte)] == c))
                .collect(),
            (Self::Utf16Le, _) => wide.flat_map(|byte| [byte, 0]).collect(),
            (Self::Utf16Be, _) => wide.flat_map(|byte| [0, byte]).collect(),
            (Self::Utf32Le, _) => wide.flat_map(|byte| [byte, 0, 0, 0]).collect(),
            (Self::Utf32Be, _) => wide.flat_map(|byte| [0, 0, 0, byte]).collect(),
            _ => ascii.into(),
        }
    }
}

/// A byte after the last whole unit, which is in order only if it pads or ends the file.
fn padding(byte: u8) -> char {
    if matches!(byte, 0 | 0x1A) { byte.into() } else { INVALID }
}
