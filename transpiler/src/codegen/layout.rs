//! Mends the places where prettyplease lays code out as no person would.
//!
//! It breaks lines early, and indents the arguments of a call twice if `.at(..)` follows. We work
//! on whole lines and look only at their ends, which is safe as no literal holds a line break.

const WIDTH: usize = 100;
const INDENT: usize = 4;
/// Methods that only finish what stands before them.
const SUFFIXES: [&str; 3] = [".at(", ".called_at(", ".zone()"];

#[derive(Clone, Copy)]
struct Line<'a> {
    indent: usize,
    code: &'a str,
}

pub fn tidy(formatted: &str) -> Vec<String> {
    let mut texts: Vec<String> = Vec::new();
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_';
    for text in formatted.lines() {
        let code = text.trim_start();
        match texts.last_mut() {
            Some(last) if SUFFIXES.iter().any(|suffix| code.starts_with(suffix)) => last.push_str(code),
            // A variable stays with its field or first method.
            Some(last) if code.starts_with('.') && !code.starts_with("..") && last.ends_with(is_in_name) => {
                last.push_str(code)
            }
            _ => texts.push(text.to_owned()),
        }
    }
    let line = |text| {
        let code = str::trim_start(text);
        Line { indent: text.len() - code.len(), code }
    };
    let lines: Vec<Line> = texts.iter().map(|text| line(text.as_str())).collect();
    let mut tidied = Vec::new();
    lay_out(&lines, 0, &mut tidied);
    if formatted.starts_with("const ") { packed(tidied) } else { tidied }
}

/// Writes `lines` this much further left, each with those that continue it on one line if they fit.
fn lay_out(mut lines: &[Line], shift: usize, out: &mut Vec<String>) {
    while let [first, rest @ ..] = lines {
        let margin = " ".repeat(first.indent.saturating_sub(shift));
        let continuing = continuation(first, rest);
        if let Some(joined) = joined(&lines[..=continuing], margin.len()) {
            out.push(format!("{margin}{joined}"));
            lines = &rest[continuing..];
        } else if let Some((arguments, closer)) = arguments(first, rest) {
            call(format!("{margin}{}", first.code), arguments, closer, out);
            lines = &rest[arguments.len() + 1..];
        } else {
            out.push(format!("{margin}{}", first.code));
            lines = rest;
        }
    }
}

/// How many lines carry on what `first` begins, up to the opening of a block.
fn continuation(first: &Line, rest: &[Line]) -> usize {
    let mut last = first;
    let mut count = 0;
    for line in rest.iter().take(WIDTH) {
        let is_inside = line.indent > first.indent
            || (line.indent == first.indent && (line.code.starts_with([')', ']']) || line.code == "{"));
        if !is_inside || last.code.ends_with(['{', ';']) {
            break;
        }
        (last, count) = (line, count + 1);
    }
    count
}

/// The lines as one, if that fits, or if it is too long only for one text, which no break would shorten.
fn joined(lines: &[Line], margin: usize) -> Option<String> {
    let last = lines.last()?;
    if last.code.ends_with('{') && last.indent > lines[0].indent {
        return None;
    }
    let (mut text, mut open) = (String::new(), 0_isize);
    for Line { code, .. } in lines {
        if code.starts_with([')', ']']) {
            text.truncate(text.trim_end_matches(',').len());
            open -= 1;
        } else if !text.is_empty() && !text.ends_with(['(', '[']) && !code.starts_with('.') {
            text.push(' ');
        }
        open += isize::from(code.ends_with(['(', '[']));
        text.push_str(code);
    }
    let is_one_text = matches!(lines, [call, text, _] if call.code.ends_with('(') && text.code.starts_with('"') && text.code.ends_with("\","));
    (open == 0 && lines.len() > 1 && (margin + text.chars().count() <= WIDTH || is_one_text)).then_some(text)
}

/// The lines inside the bracket that `first` opens, and the one that closes it, if that ends the expression.
fn arguments<'a>(first: &Line, rest: &'a [Line<'a>]) -> Option<(&'a [Line<'a>], Line<'a>)> {
    let indent = rest.first().filter(|_| first.code.ends_with(['(', '[']))?.indent;
    let count = rest.iter().position(|line| line.indent < indent)?;
    let goes_on = rest[count].code.ends_with(['(', '[', '{']);
    (rest[count].code.starts_with([')', ']']) && !goes_on).then(|| (&rest[..count], rest[count]))
}

/// Indents the arguments once. A closure that comes last starts on the line of the call.
fn call(opener: String, arguments: &[Line], closer: Line, out: &mut Vec<String>) {
    let margin = &opener[..opener.len() - opener.trim_start().len()];
    let outer = arguments[0].indent;
    let heading = arguments.iter().take_while(|line| line.indent == outer).count();
    if let (head @ [.., closure], [body @ .., last]) = arguments.split_at(heading)
        && closure.code.starts_with('|')
        && closure.code.ends_with('{')
        && last.code == "},"
        && body.iter().all(|line| line.indent > outer)
    {
        let head: Vec<&str> = head.iter().map(|line| line.code).collect();
        out.push(format!("{opener}{}", head.join(" ")));
        lay_out(body, outer.saturating_sub(margin.len()), out);
        return out.push(format!("{margin}}}{}", closer.code));
    }
    out.push(opener.clone());
    lay_out(arguments, outer.saturating_sub(margin.len() + INDENT), out);
    out.push(format!("{margin}{}", closer.code));
}

/// A table with as many items to a line as fit.
fn packed(table: Vec<String>) -> Vec<String> {
    let is_item = |line: &str| {
        line.strip_prefix("    ").is_some_and(|item| !item.starts_with([' ', ')']) && item.ends_with(','))
    };
    let mut lines: Vec<String> = Vec::new();
    for line in table {
        let item = line.trim_start();
        match lines.last_mut() {
            Some(last) if is_item(last) && is_item(&line) && last.len() + item.len() < WIDTH => {
                *last = format!("{last} {item}");
            }
            _ => lines.push(line),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tidied(formatted: &str) -> String {
        tidy(&formatted.replace("LONG", &"x".repeat(WIDTH))).join("\n").replace(&"x".repeat(WIDTH), "LONG")
    }

    #[test]
    fn what_fits_is_joined() {
        assert_eq!(
            tidied("a[[\n    i,\n    j,\n]] = f()\n    .g()\n    .at(10)?;"),
            "a[[i, j]] = f().g().at(10)?;"
        );
        assert_eq!(tidied("if a\n    && b\n{\n    f();\n}"), "if a && b {\n    f();\n}");
    }

    #[test]
    fn a_long_text_stays_with_its_call() {
        assert_eq!(tidied("f(\n        \"LONG,\",\n    )\n    .at(10)?;"), "f(\"LONG,\").at(10)?;");
    }

    #[test]
    fn arguments_are_indented_once_and_a_last_closure_not_at_all() {
        assert_eq!(tidied("f(\n        LONG,\n    )\n    .at(10)?;"), "f(\n    LONG,\n).at(10)?;");
        assert_eq!(tidied("f(\n    a,\n    || {\n        g();\n    },\n)"), "f(a, || {\n    g();\n})");
    }

    #[test]
    fn a_table_is_packed() {
        let table = "const A: &[i64] = &[\n    1,\n    -2,\n    LONG,\n];";
        assert_eq!(tidied(table), "const A: &[i64] = &[\n    1, -2,\n    LONG,\n];");
    }
}
