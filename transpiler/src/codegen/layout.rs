//! Joins lines that prettyplease breaks where no person would.
//!
//! It works on whole lines, which is safe as no literal holds a line break.

const TABLE_WIDTH: usize = 100;

pub fn tidy(formatted: &str) -> Vec<String> {
    let is_table = formatted.starts_with("const ");
    let mut lines: Vec<String> = Vec::new();
    for line in formatted.lines() {
        let code = line.trim_start();
        match &mut lines[..] {
            [.., last] if code.starts_with(".at(") || code.starts_with(".called_at(") => last.push_str(code),
            [.., call, text]
                if code.starts_with(')')
                    && call.ends_with('(')
                    && text.trim_start().starts_with('"')
                    && text.ends_with("\",") =>
            {
                *call = format!("{call}{}{code}", text.trim_start().trim_end_matches(','));
                lines.pop();
            }
            [_, .., last]
                if is_table && is_item(last) && is_item(line) && last.len() + code.len() < TABLE_WIDTH =>
            {
                *last = format!("{last} {code}");
            }
            _ => lines.push(line.to_owned()),
        }
    }
    lines
}

fn is_item(line: &str) -> bool {
    line.strip_prefix("    ").is_some_and(|item| !item.starts_with([' ', ')']) && item.ends_with(','))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_stays_with_its_call_and_a_table_is_packed() {
        assert_eq!(tidy("f(\n        \"a,\",\n    )\n    .at(10)?;"), ["f(\"a,\").at(10)?;"]);
        assert_eq!(
            tidy("const A: &[i64] = &[\n    1,\n    -2,\n];"),
            ["const A: &[i64] = &[", "    1, -2,", "];"]
        );
    }
}
