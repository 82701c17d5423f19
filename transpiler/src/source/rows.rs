//! Gives a text LF line ends and no padding, and cuts card images into rows.

use super::encoding::Character;

const CARD: usize = 80;
/// Where a card's sequence number starts.
const SEQUENCE: usize = 72;

/// Also gives whether the rows are cards.
pub fn tidy(mut characters: Vec<Character>) -> (Vec<Character>, bool) {
    let content = characters.iter().rposition(|character| character.value != '\0').map_or(0, |last| last + 1);
    characters.truncate(content.next_multiple_of(CARD));
    let marks = characters.iter().take_while(|character| character.value == '\u{feff}').count();
    let mut characters = line_feeds(&characters[marks..]);
    let is_cut = cut_cards(&mut characters);
    // Paper tape has NULs and rubouts between its lines, and a printer's listing form feeds.
    let mut is_row_start = true;
    characters.retain(|character| {
        let is_padding = character.value == '\0'
            || is_row_start && matches!(character.value, '\x0c' | '\x7f' | '\u{feff}');
        is_row_start = character.value == '\n' || is_row_start && is_padding;
        !is_padding
    });
    let is_sequenced = drop_sequence_numbers(&mut characters);
    (characters, is_cut || is_sequenced)
}

fn line_feeds(characters: &[Character]) -> Vec<Character> {
    // Where there are ordinary line ends, Unicode's own are text.
    let has_ordinary = characters.iter().any(|character| matches!(character.value, '\n' | '\r'));
    let mut tidy = Vec::with_capacity(characters.len());
    let mut returns: Vec<Character> = Vec::new();
    for &character in characters {
        let line_feed = Character { value: '\n', ..character };
        match character.value {
            '\r' => returns.push(line_feed),
            '\0' if !returns.is_empty() => {}
            // CR LF, or CR CR LF after a second conversion.
            '\n' => tidy.push(returns.drain(..).next().unwrap_or(line_feed)),
            other => {
                tidy.append(&mut returns);
                let is_end = !has_ordinary && matches!(other, '\u{85}' | '\u{2028}' | '\u{2029}');
                tidy.push(if is_end { line_feed } else { character });
            }
        }
    }
    tidy.append(&mut returns);
    tidy
}

fn is_blank(character: &Character) -> bool {
    matches!(character.value, ' ' | '\0')
}

fn is_numbered(row: &[Character]) -> bool {
    row.iter().find(|character| !is_blank(character)).is_some_and(|first| first.value.is_ascii_digit())
}

/// Puts line ends between 80-column records, if that is what the text consists of.
fn cut_cards(characters: &mut Vec<Character>) -> bool {
    let length =
        characters.iter().rposition(|it| !matches!(it.value, '\n' | '\0')).map_or(0, |last| last + 1);
    let (body, cards) = (&characters[..length], characters[..length].chunks(CARD));
    if length <= CARD || body.iter().any(|character| character.value == '\n') {
        return false;
    }
    // One long line has blanks and digits here and there too, but not at the end of most cards.
    let is_padded = |card: &&[Character]| card[CARD - 2..].iter().all(is_blank);
    let padded = body.chunks_exact(CARD).filter(is_padded).count();
    let is_deck = padded * 2 >= length / CARD && cards.clone().skip(1).any(is_numbered)
        || length.is_multiple_of(CARD) && cards.clone().all(is_numbered);
    if !is_deck && !is_sequenced(cards.clone()) {
        return false;
    }
    let ended = cards.flat_map(|card| {
        let line_feed = card.last().map(|&last| Character { value: '\n', ..last });
        card.iter().copied().chain(line_feed)
    });
    *characters = ended.collect();
    true
}

/// Whether the numbered cards carry ascending serial numbers in their last eight columns.
fn is_sequenced<'a>(rows: impl Iterator<Item = &'a [Character]>) -> bool {
    let serial = |row: &[Character]| {
        let field: String =
            row.get(SEQUENCE..).filter(|_| row.len() == CARD)?.iter().map(|it| it.value).collect();
        let digits = field.bytes().rev().take_while(u8::is_ascii_digit).count();
        (digits >= 3 && field.chars().all(|c| c.is_ascii_alphanumeric() || c == ' ')).then_some(field)
    };
    let serials: Option<Vec<String>> = rows.filter(|row| is_numbered(row)).map(serial).collect();
    serials.is_some_and(|serials| serials.len() > 1 && serials.is_sorted_by(|one, next| one < next))
}

fn drop_sequence_numbers(characters: &mut Vec<Character>) -> bool {
    let found = is_sequenced(characters.split(|character| character.value == '\n'));
    let mut column = 0;
    characters.retain(|character| {
        column = if character.value == '\n' { 0 } else { column + 1 };
        !found || !(SEQUENCE + 1..=CARD).contains(&column)
    });
    found
}
