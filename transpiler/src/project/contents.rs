//! The text of every file of a project but the user's own.

use super::Files;
use crate::translate::{Generated, Program};
use bas2rs_templates as templates;
use toml::Value;

/// By their paths in the project.
pub fn contents(generated: &Generated) -> Files {
    let name = match &generated.programs[..] {
        [only] => format!("{}-bas", only.binary.trim_start_matches(|c: char| !c.is_ascii_alphabetic()))
            .trim_start_matches('-')
            .to_owned(),
        _ => "basic-programs".to_owned(),
    };
    let row = |program: &Program| {
        let source = program.source.file_name().unwrap_or_default().to_string_lossy();
        format!("| `{}` | {} | {} |\n", program.binary, markdown(&source), program.dialect)
    };
    let first = generated.programs.first().map_or("NAME", |program| &program.binary);
    let readme = [
        ("title", markdown(&name)),
        ("first", first.to_owned()),
        ("programs", generated.programs.iter().map(row).collect()),
    ];
    let fixed = [
        ("Cargo.toml", manifest(generated, &name, "basic-runtime")),
        ("README.md", filled(templates::README, &readme)),
        (".gitignore", templates::GITIGNORE.to_owned()),
        (".gitattributes", templates::GITATTRIBUTES.to_owned()),
    ];
    let own = fixed.into_iter().map(|(path, text)| (path.to_owned(), text)).chain(generated.files.clone());
    let runtime = super::runtime::used_by(generated)
        .into_iter()
        .map(|(path, bytes)| (format!("basic-runtime/{path}"), bytes));
    own.map(|(path, text)| (path, text.into_bytes())).chain(runtime).collect()
}

/// The Cargo.toml of a package of this `name`, which finds the runtime at the path `runtime`.
pub fn manifest(generated: &Generated, name: &str, runtime: &str) -> String {
    let library = if generated.has_library { "\n[lib]\nname = \"programs\"\n" } else { "" };
    let values = [
        ("name", Value::from(name).to_string()),
        ("library", library.to_owned()),
        ("runtime", Value::from(runtime).to_string()),
        ("features", Value::from(generated.features.iter().copied().collect::<Vec<&str>>()).to_string()),
    ];
    filled(templates::MANIFEST, &values)
}

/// Fills the gaps in one pass, so that a value is never taken for a gap.
pub(super) fn filled(template: &str, values: &[(&str, String)]) -> String {
    let mut parts = template.split("{{");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for (gap, rest) in parts.filter_map(|part| part.split_once("}}")) {
        text.extend(
            values.iter().filter(|(name, _)| *name == gap).map(|(_, value)| value.as_str()).chain([rest]),
        );
    }
    text
}

/// Text that Markdown shows as it is.
fn markdown(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || " .,-".contains(c);
    text.chars()
        .map(|c| {
            if is_plain(c) {
                c.to_string()
            } else if c.is_ascii_punctuation() {
                format!("\\{c}")
            } else {
                c.escape_debug().to_string()
            }
        })
        .collect()
}
