//! Carries `//` comments, empty lines and the rows of tables through prettyplease, which would not keep them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Each comment travels as this macro with its index. The text itself never meets the parser, and
/// a literal cannot forge a marker, as no line of one starts like it.
const MARKER: &str = "__comment!(";
const ROWS: &str = "__rows!(";
const TEXT: &str = "__text!(";
const EMPTY_LINE: &str = "__empty_line!();";
/// It ends the name of a macro that travels as a function, and is a letter that looks like `!`.
/// No literal holds it unescaped.
pub const MACRO_MARK: char = '\u{1c3}';

#[derive(Default)]
pub struct Comments {
    texts: Vec<String>,
    /// The rows of each table or block of text, which have been laid out already.
    tables: Vec<Vec<String>>,
}

impl Comments {
    /// A statement or item that ends up as a comment.
    pub fn add(&mut self, text: &str) -> TokenStream {
        let index = Literal::usize_unsuffixed(self.texts.len());
        self.texts.push(printable(text));
        quote!(__comment!(#index);)
    }

    pub fn add_all(&mut self, texts: Vec<String>) -> TokenStream {
        texts.iter().map(|text| self.add(text)).collect()
    }

    /// The one item of the list that ends a `const`, which ends up as these rows.
    pub fn add_rows(&mut self, rows: Vec<String>) -> TokenStream {
        let index = Literal::usize_unsuffixed(self.tables.len());
        self.tables.push(rows);
        quote!(__rows!(#index))
    }

    /// An expression that ends up as a `print_text!` of these lines, which must need no escapes.
    pub fn add_text(&mut self, lines: Vec<String>) -> TokenStream {
        let index = Literal::usize_unsuffixed(self.tables.len());
        self.tables.push(lines);
        quote!(__text!(#index))
    }

    /// A statement that ends up as an empty line.
    pub fn empty_line() -> TokenStream {
        quote!(__empty_line!();)
    }

    /// The file's text: the header as a comment, then the items with empty lines between them.
    pub fn render(&self, header: &str, items: Vec<TokenStream>) -> syn::Result<String> {
        let mut text = format!("// {}\n", printable(header));
        for item in items {
            text.push('\n');
            let formatted = with_macros(&prettyplease::unparse(&syn::parse2(item)?));
            let is_impl = formatted.starts_with("impl");

            let mut lines = formatted.lines().peekable();
            while let Some(line) = lines.next() {
                text.push_str(self.restored(line).as_deref().unwrap_or(line));
                text.push('\n');
                if is_impl && line == "    }" && lines.peek() != Some(&"}") {
                    text.push('\n');
                }
            }
        }
        Ok(text)
    }

    fn restored(&self, line: &str) -> Option<String> {
        let code = line.trim_start();
        if code == EMPTY_LINE {
            return Some(String::new());
        }

        if line.starts_with("const")
            && let Some((head, index)) = line.split_once(ROWS)
            && !head.contains('"')
        {
            let rows = self.tables.get(index.strip_suffix(")];")?.parse::<usize>().ok()?)?;
            return Some(format!("{head}\n{}\n];", rows.join("\n")));
        }

        if let Some((index, rest)) = code.strip_prefix(TEXT).and_then(|rest| rest.split_once(')')) {
            let (indent, text) =
                (&line[..line.len() - code.len()], self.tables.get(index.parse::<usize>().ok()?)?);
            return Some(format!("{indent}print_text! {{\"\n{}\"}}{rest}", text.join("\n")));
        }

        let index: usize = code.strip_prefix(MARKER)?.strip_suffix(");")?.parse().ok()?;
        Some(
            format!("{}// {}", &line[..line.len() - code.len()], self.texts.get(index)?)
                .trim_end()
                .to_owned(),
        )
    }
}

/// Gives each macro its `!`. A list of items loses its last comma, which rustfmt would keep on one line too.
fn with_macros(formatted: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let opening = format!("{MACRO_MARK}(");

    let mut text = String::new();
    let mut open_at = None;
    for line in formatted.lines() {
        if open_at.take_if(|&mut depth| indent(line) == depth).is_some() && text.ends_with(",\n") {
            text.remove(text.len() - 2);
        }
        if line.ends_with(&opening) {
            open_at = Some(indent(line));
        }
        text.extend([&line.replace(MACRO_MARK, "!"), "\n"]);
    }
    text
}

/// Spells out what would end the line, hide, or turn the text around.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            '"' | '\'' | '\\' => shown.push(character),
            _ => shown.extend(character.escape_debug()),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remark_stays_one_comment_and_a_literal_stays_a_literal() {
        let mut comments = Comments::default();
        let remark = comments.add("*/ \"a\" \\ \u{202e}\nfn evil() {}");
        let text = comments.render("x", vec![quote!(fn f() { #remark g("\n__comment!(0);"); })]).unwrap();
        let expected = "// x\n\nfn f() {\n    // */ \"a\" \\ \\u{202e}\\nfn evil() {}\n    g(\"\\n__comment!(0);\");\n}\n";
        assert_eq!(text, expected);
    }
}
