//! Lays out DATA with a row for each BASIC line, where a formatter would give each item its own.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const INDENT: &str = "    ";
/// That of rustfmt.
const WIDTH: usize = 100;

/// `(line, &[items]),` in as few lines as hold it.
pub fn row(line: u32, items: &[TokenStream]) -> Vec<String> {
    let mut lines = vec![format!("{INDENT}({line}, &[")];
    let hanging = " ".repeat(lines[0].len());

    for (index, item) in items.iter().enumerate() {
        let item = compact(item.clone()) + if index + 1 == items.len() { "])," } else { "," };
        match lines.last_mut() {
            Some(open) if index == 0 => *open += &item,
            Some(open) if open.chars().count() + 1 + item.chars().count() <= WIDTH => {
                *open += &format!(" {item}")
            }
            _ => lines.push(format!("{hanging}{item}")),
        }
    }
    lines
}

/// An item is a literal, perhaps inside a call or a macro, and needs no blanks.
fn compact(tokens: TokenStream) -> String {
    let text = |token: TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
            format!("({})", compact(group.stream()))
        }
        other => other.to_string(),
    };
    tokens.into_iter().map(text).collect()
}

#[test]
fn a_long_row_goes_on_below_its_first_item() {
    let items = vec![quote::quote!(Datum::Text("A, B")); 5];
    let (first, second) = (r#"Datum::Text("A, B"),"#, r#"Datum::Text("A, B")]),"#);
    assert_eq!(
        row(70, &items),
        [format!("    (70, &[{first} {first} {first} {first}"), format!("           {second}")]
    );
}
