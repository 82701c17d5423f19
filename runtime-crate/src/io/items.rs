//! The input scanner: splits a typed line into items.

/// One comma-separated item of a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Item<'a> {
    /// What stands between the quotes. A quote inside it is still doubled.
    Quoted(&'a str),
    /// From the first character that is not a blank up to the comma. It may be empty.
    Bare(&'a str),
    /// A quote that is never closed, or text after the closing one.
    Malformed,
}

/// Takes the first item off `line`. What follows its comma comes back too, if it has one.
pub(crate) fn first_item(line: &str) -> (Item<'_>, Option<&str>) {
    let line = line.trim_start_matches([' ', '\t']);
    let Some(quoted) = line.strip_prefix('"') else {
        return match line.split_once(',') {
            Some((item, rest)) => (Item::Bare(item), Some(rest)),
            None => (Item::Bare(line), None),
        };
    };
    let mut end = 0;
    loop {
        let Some(quote) = quoted[end..].find('"') else { return (Item::Malformed, None) };
        end += quote;
        if !quoted[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let after = quoted[end + 1..].trim_start_matches([' ', '\t']);
    match after.strip_prefix(',') {
        None if !after.is_empty() => (Item::Malformed, None),
        rest => (Item::Quoted(&quoted[..end]), rest),
    }
}

pub(crate) fn items(line: &str) -> impl Iterator<Item = Item<'_>> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let (item, after) = first_item(rest?);
        rest = after;
        Some(item)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::float::parse as number;

    #[test]
    fn commas_split_except_in_quotes() {
        let found: Vec<Item> = items(r#" a b , "c,""d" ,,"e"f"#).collect();
        assert_eq!(found, [Item::Bare("a b "), Item::Quoted(r#"c,""d"#), Item::Bare(""), Item::Malformed]);
    }

    #[test]
    fn numbers_follow_basic() {
        assert_eq!(number(" -.5E+1 "), Some(-5.0));
        assert_eq!(number("5."), Some(5.0));
        for bad in ["", ".", "inf", "1E", "1 2", "--1"] {
            assert_eq!(number(bad), None, "{bad}");
        }
    }
}
