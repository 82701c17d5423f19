//! The results as JUnit XML.

use super::Tested;

pub fn junit(results: &[Tested]) -> String {
    let failures = results.iter().filter_map(Tested::failure).count();
    let seconds: f64 = results.iter().map(|result| result.time.as_secs_f64()).sum();
    let totals =
        format!(r#"tests="{}" failures="{failures}" errors="0" time="{:.3}""#, results.len(), seconds.abs());
    let cases: String = results.iter().map(case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n  \
         <testsuite name=\"bas2rs\" {totals}>\n{cases}  </testsuite>\n</testsuites>\n"
    )
}

fn case(result: &Tested) -> String {
    let (name, seconds) = (escaped(&result.name), result.time.as_secs_f64());
    let start = format!(r#"    <testcase classname="bas2rs" name="{name}" time="{seconds:.3}""#);
    let Some(why) = result.failure() else { return format!("{start}/>\n") };
    let (message, text) = (escaped(why.lines().next().unwrap_or_default()), escaped(why));
    format!("{start}>\n      <failure message=\"{message}\">{text}</failure>\n    </testcase>\n")
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\n' => "\n".to_owned(),
        // XML 1.0 cannot hold most of these even as references.
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => c.escape_default().to_string(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_text_stays_text() {
        assert_eq!(super::escaped("<a b=\"&\">]]>\x07é"), "&lt;a b=&quot;&amp;&quot;&gt;]]&gt;\\u{7}é");
    }
}
