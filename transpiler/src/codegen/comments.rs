//! Carries `//` comments and empty lines through prettyplease, which would drop them.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Each comment travels as this macro with its index. The text itself never meets the parser, and
/// a literal cannot forge a marker, as it never starts a line.
const MARKER: &str = "__comment!(";
const EMPTY_LINE: &str = "__empty_line!();";

#[derive(Default)]
pub struct Comments(Vec<String>);

impl Comments {
    /// A statement or item that ends up as a comment.
    pub fn add(&mut self, text: &str) -> TokenStream {
        let index = Literal::usize_unsuffixed(self.0.len());
        self.0.push(printable(text));
        quote!(__comment!(#index);)
    }

    pub fn add_all(&mut self, texts: Vec<String>) -> TokenStream {
        texts.iter().map(|text| self.add(text)).collect()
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
            let formatted = prettyplease::unparse(&syn::parse2(item)?);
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

        let index: usize = code.strip_prefix(MARKER)?.strip_suffix(");")?.parse().ok()?;
        Some(format!("{}// {}", &line[..line.len() - code.len()], self.0.get(index)?).trim_end().to_owned())
    }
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
