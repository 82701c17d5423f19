//! What shows that a text file was written under DOS, and the lines that a line feed continues there.

use super::encoding::Character;

/// Stands for a line feed inside a line. Unicode keeps it from ever being a character.
pub const CONTINUATION: char = '\u{fffe}';

const CTRL_Z: u8 = 0x1A;
/// No BASIC on another system has these.
const PC_STATEMENTS: [&[u8]; 6] = [b"CLS", b"LOCATE ", b"COLOR ", b"KEY OFF", b"DEF SEG", b"SCREEN 0"];

/// Whether the bytes above 127, which are no UTF-8, are those of code page 437.
pub fn has_its_code_page(bytes: &[u8]) -> bool {
    let count = |(good, bad): (usize, usize), chunk: std::str::Utf8Chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    };
    let (utf8, stray) = bytes.utf8_chunks().fold((0, 0), count);
    if stray == 0 || utf8 > stray {
        return false;
    }

    let has_statement = PC_STATEMENTS.iter().any(|word| bytes.windows(word.len()).any(|it| it == *word));
    bytes.contains(&CTRL_Z) || draws_lines(bytes) || (has_statement && !reads_as_latin(bytes))
}

/// Two like characters for lines or blocks, which are no part of a word.
fn draws_lines(bytes: &[u8]) -> bool {
    let is_rule = |&[before, first, second, after]: &[u8; 4]| {
        first == second
            && (0xB0..=0xDF).contains(&first)
            && ![before, after].iter().any(u8::is_ascii_alphabetic)
    };
    bytes.array_windows().any(is_rule)
}

/// Whether some byte is an accented letter inside a word, or a curly quotation mark, of Windows.
fn reads_as_latin(bytes: &[u8]) -> bool {
    let is_in_word = |&[first, second, letter]: &[u8; 3]| {
        letter >= 0xC0
            && !matches!(letter, 0xF8..=0xFB)
            && [first, second].iter().all(u8::is_ascii_alphabetic)
    };
    bytes.array_windows().any(is_in_word) || (bytes.contains(&0x93) && bytes.contains(&0x94))
}

/// In a file whose lines end in CR LF, makes a [`CONTINUATION`] of each line feed that ends none.
pub fn mark_continuations(characters: &mut Vec<Character>) {
    let count =
        |ending: [char; 2]| characters.array_windows().filter(|[a, b]| [a.value, b.value] == ending).count();
    let (line_ends, reversed) = (count(['\r', '\n']), count(['\n', '\r']));
    if line_ends == 0 {
        return;
    }

    let (mut line, mut marked) = (number_at(characters), Vec::with_capacity(characters.len()));
    let mut rest = &characters[..];
    while let [character, later @ ..] = rest {
        let is_bare = character.value == '\n'
            && marked.last().is_none_or(|last: &Character| !matches!(last.value, '\r' | '\0'));
        // SAVE puts a return after such a line feed.
        let has_return = matches!(later, [first, second, ..] if first.value == '\r' && second.value != '\n');
        let continues = |line| (has_return && reversed < line_ends) || !starts_line_after(line, later);

        rest = later;
        if is_bare && line.is_some_and(continues) {
            marked.push(Character { value: CONTINUATION, ..*character });
            rest = &later[usize::from(has_return)..];
        } else {
            marked.push(*character);
            line = if character.value == '\n' { number_at(later) } else { line };
        }
    }
    *characters = marked;
}

fn number_at(row: &[Character]) -> Option<u32> {
    let values = row.iter().map(|character| character.value).take(80).skip_while(|c| " \t\r".contains(*c));
    values.take_while(char::is_ascii_digit).collect::<String>().parse().ok()
}

/// Whether the row is empty, or has a number that lies between those of `line` and of the next line.
fn starts_line_after(line: u32, row: &[Character]) -> bool {
    let end = row.iter().position(|character| character.value == '\n').map_or(row.len(), |end| end + 1);
    let is_before_next = |own| number_at(&row[end..]).is_none_or(|next| own < next || next <= line);
    row.is_empty() || number_at(row).is_some_and(|own| own > line && is_before_next(own))
}
