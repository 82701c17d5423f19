//! Puts numbers into a file, in its own encoding.

use crate::diagnostic::Span;
use crate::source::Decoded;

/// Each edit is a place in the decoded text, and the number that goes there.
pub fn rewrite(bytes: &[u8], decoded: &Decoded, edits: Vec<(Span, u32)>) -> Result<Vec<u8>, String> {
    let text = decoded.text.as_str();
    let mut edits: Vec<(Span, String)> =
        edits.into_iter().filter_map(|(span, number)| spelled(text, span, number)).collect();
    edits.sort_by_key(|(span, _)| span.start);
    if decoded.is_cards {
        let row = |edit: &(Span, String)| decoded.text.row_at(edit.0.start);
        let cards = edits.chunk_by(|one, next| row(one).0 == row(next).0);
        let paddings =
            cards.map(|edits| padding(text, row(&edits[0]), edits)).collect::<Result<Vec<_>, _>>()?;
        edits.extend(paddings);
        edits.sort_by_key(|(span, _)| span.end);
    }

    let places: Vec<(usize, usize)> =
        decoded.places().map(|(span, it)| (span.start, it.origin as usize)).collect();
    // Of the character that starts before `end`. The edits are next to ASCII characters only.
    let origin = |end: usize| places[places.partition_point(|&(start, _)| start < end) - 1].1;
    let width = decoded.encoding.encode(" ").len();
    let (mut result, mut copied) = (Vec::with_capacity(bytes.len()), 0);
    for (span, replacement) in edits {
        let end = origin(span.end) + width;
        let start = if span.is_empty() { end } else { origin(span.start + 1) };
        result.extend(&bytes[copied..start]);
        result.extend(decoded.encoding.encode(&replacement));
        copied = end;
    }
    result.extend(&bytes[copied..]);
    Ok(result)
}

/// A number that stays keeps its spelling, and one with leading zeros keeps its width.
fn spelled(text: &str, span: Span, number: u32) -> Option<(Span, String)> {
    let written = &text[span.clone()];
    let (old, start) = (written.trim(), span.end - written.trim_start().len());
    let width = if old.starts_with('0') { old.len() } else { 0 };
    (old.replace(' ', "").parse() != Ok(number))
        .then(|| (start..start + old.len(), format!("{number:0width$}")))
}

/// The edit of a card's last blanks that keeps its width.
fn padding(
    text: &str,
    (number, card): (usize, Span),
    edits: &[(Span, String)],
) -> Result<(Span, String), String> {
    let (removed, added) =
        edits.iter().fold((0, 0), |(old, new), (span, text)| (old + span.len(), new + text.len()));
    let blanks = card.len() - text[card.clone()].trim_end_matches(' ').len();
    match added.saturating_sub(removed) {
        growth if growth > blanks => Err(format!("card {number} has no room for longer numbers")),
        growth => Ok((card.end - growth..card.end, " ".repeat(removed.saturating_sub(added)))),
    }
}
