//! File names, in their positional and keyword forms.

/// What a name says. Passwords and devices mean nothing on the host.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Name<'a> {
    /// `None` unless it names a library element.
    pub module: Option<&'a str>,
    /// `None` for a temporary file.
    pub file: Option<&'a str>,
    /// `None` for the volume that the system's catalog lists.
    pub volume: Option<&'a str>,
    /// `None` for S, a source module.
    pub module_type: Option<&'a str>,
    /// INIT=YES.
    pub init: bool,
    /// RCSZ.
    pub record_size: Option<i64>,
}

const KEYWORDS: [&str; 9] =
    ["MODULE", "FILENAME", "RDPASS", "WRPASS", "VSN", "DEVICE", "TYPE", "INIT", "RCSZ"];
const QUOTES: [char; 2] = ['\'', '"'];

/// Splits at the commas outside quotes and parentheses.
fn parts(text: &str) -> Option<Vec<&str>> {
    let mut closer = None;
    let is_separator = |character| {
        match (closer, character) {
            (None, '(') => closer = Some(')'),
            (None, '\'' | '"') => closer = Some(character),
            _ if closer == Some(character) => closer = None,
            _ => {}
        }
        closer.is_none() && character == ','
    };
    let parts = text.split(is_separator).map(str::trim).collect();
    closer.is_none().then_some(parts)
}

/// A file's name without its quotes and passwords.
fn bare(part: &str) -> Option<&str> {
    let (name, rest) = match part.chars().next().filter(|first| QUOTES.contains(first)) {
        Some(quote) => part[1..].split_once(quote)?,
        None => part.split_at(part.find('(').unwrap_or(part.len())),
    };
    let rest = rest.trim();
    let well_formed = rest.is_empty() || (rest.starts_with('(') && rest.ends_with(')'));
    Some(name.trim()).filter(|name| well_formed && !name.is_empty())
}

/// `None` if the name is malformed.
pub(super) fn parse(text: &str) -> Option<Name<'_>> {
    let (mut name, mut positional) = (Name::default(), Vec::new());
    if text.trim() == "*" {
        return Some(name);
    }
    for part in parts(text)? {
        let Some((keyword, value)) = part.split_once('=').filter(|_| !part.starts_with(QUOTES)) else {
            positional.push(part);
            continue;
        };
        // A keyword may be cut short, down to two letters.
        let (keyword, value) = (keyword.trim().to_uppercase(), value.trim());
        match KEYWORDS.into_iter().find(|full| keyword.len() >= 2 && full.starts_with(&keyword))? {
            "MODULE" => name.module = Some(bare(value)?),
            "FILENAME" => name.file = Some(bare(value)?),
            "VSN" => name.volume = bare(value),
            "TYPE" => name.module_type = bare(value),
            "RCSZ" => name.record_size = Some(value.parse().ok()?),
            "INIT" => {
                name.init = ["NO", "YES"].iter().position(|word| word.eq_ignore_ascii_case(value))? == 1
            }
            _ => {}
        }
    }
    let (module, file, qualifiers) = match positional[..] {
        [] => ("", "", &[][..]),
        [module] if name.file.is_some() => (module, "", &[][..]),
        [file, ref rest @ ..] if rest.is_empty() || file.starts_with(QUOTES) => ("", file, rest),
        [module, file, ref rest @ ..] if rest.len() <= 2 => (module, file, rest),
        _ => return None,
    };
    let qualifier = |index: usize| qualifiers.get(index).copied().and_then(bare);

    name.module = name.module.or(Some(module).filter(|module| !module.is_empty()));
    name.file = Some(name.file.or_else(|| bare(file))?);
    name.volume = name.volume.or(qualifier(0));
    name.module_type = name.module_type.or(qualifier(1)).filter(|letter| !letter.eq_ignore_ascii_case("S"));
    Some(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_forms_of_a_name() {
        for (text, module, file, volume) in [
            ("M, F (R/W), V, S", Some("M"), "F", Some("V")),
            ("M,'F, G'", Some("M"), "F, G", None),
            ("M,FILENAME=F", Some("M"), "F", None),
            ("fil=\"F\",MO=M,VSN=V", Some("M"), "F", Some("V")),
            (",F,V", None, "F", Some("V")),
            ("'F=G'(R/W),V", None, "F=G", Some("V")),
            ("F", None, "F", None),
            ("FILENAME=F,DEVICE=DISK", None, "F", None),
        ] {
            assert_eq!(
                parse(text),
                Some(Name { module, file: Some(file), volume, ..Name::default() }),
                "{text}"
            );
        }
        assert_eq!(["M,F,,P", "M,F,TYPE=P"].map(|text| parse(text).unwrap().module_type), [Some("P"); 2]);
        assert_eq!(parse(" * "), Some(Name::default()));
        assert_eq!(
            parse(",F,INIT=YES,RCSZ=9 ").map(|name| (name.init, name.record_size)),
            Some((true, Some(9)))
        );
    }

    #[test]
    fn malformed_names() {
        for text in [
            "",
            ",",
            "M,",
            "'F",
            "F(P",
            "'F'G",
            "MODULE=M",
            "F,COLOR=RED",
            "F,RCSZ=X",
            "F,INIT=MAYBE",
            "A,B,C,D,E",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
