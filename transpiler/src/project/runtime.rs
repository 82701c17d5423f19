//! The copy of the runtime that a project carries: the modules that its programs use, and no tests.
//!
//! The copy follows `mod` declarations from `lib.rs` down, as rustc would with the project's
//! features. An item whose `cfg` does not hold is left out, and so is the file of such a module.

use super::Files;
use super::contents::filled;
use crate::translate::Generated;
use bas2rs_templates as templates;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use syn::punctuated::Punctuated;
use syn::{Expr, Lit, Meta, Token};
use toml::{Table, Value};

/// These take a few lines each, and whoever edits the project may want to turn one on.
const ALWAYS_CARRIED: [&str; 2] = ["clock", "matrix"];
/// On by default, since released projects know nothing of it.
const FILES: &str = "files";
/// What only bas2rs itself uses.
const SOURCE: &str = "source";
/// Starts what only our build script reads.
const MARKER: &str = "#[cfg_attr(bas2rs,";

static MANIFEST: LazyLock<Table> =
    LazyLock::new(|| basic_runtime::MANIFEST.parse().expect("Cargo has read this manifest"));

type Features = BTreeSet<&'static str>;

/// The crate for any program, by the paths in its own folder.
pub fn whole_runtime() -> Files {
    let names = feature_table().keys().map(String::as_str);
    copy(&names.filter(|&name| name != SOURCE).collect())
}

/// The crate for these programs, by the paths in its own folder.
pub fn used_by(generated: &Generated) -> Files {
    let mut features: Features = generated.features.iter().copied().chain(ALWAYS_CARRIED).collect();
    // We cannot know what the user's own module will call.
    if !generated.external.is_empty() || generated.files.values().any(|rust| uses_files(rust)) {
        features.insert(FILES);
    }

    let mut unvisited = Vec::from_iter(features.clone());
    while let Some(feature) = unvisited.pop() {
        let implied = feature_table()[feature].as_array().into_iter().flatten().filter_map(Value::as_str);
        unvisited.extend(implied.filter(|&name| feature_table().contains_key(name) && features.insert(name)));
    }
    copy(&features)
}

fn feature_table() -> &'static Table {
    MANIFEST["features"].as_table().expect("the runtime has features")
}

/// Whether `rust` has a word that a dialect exports only with its files.
fn uses_files(rust: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').filter(|word| !word.is_empty())
    }
    static EXPORTED: LazyLock<BTreeSet<&str>> = LazyLock::new(|| {
        let dialects = basic_runtime::SOURCE.get_dir("dialects").into_iter().flat_map(|folder| folder.dirs());
        let texts = dialects.flat_map(|dialect| dialect.files()).filter_map(|file| file.contents_utf8());
        let items = texts.flat_map(|text| text.split("\n#[cfg(feature = \"files\")]\n").skip(1));
        let names = items.filter_map(|item| match item.strip_prefix("pub use ") {
            Some(path) => path.split(';').next()?.rsplit("::").next(),
            None => item.strip_prefix("pub fn ")?.split('(').next(),
        });
        names.flat_map(words).collect()
    });
    words(rust).any(|word| EXPORTED.contains(word))
}

fn source(path: &Path) -> Option<&'static str> {
    basic_runtime::SOURCE.get_file(path)?.contents_utf8()
}

fn copy(features: &Features) -> Files {
    let mut files = Files::from([
        ("Cargo.toml".to_owned(), manifest(features).into()),
        ("rustfmt.toml".to_owned(), templates::RUNTIME_STYLE.into()),
        ("LICENSE-APACHE".to_owned(), templates::LICENSE_APACHE.into()),
        ("LICENSE-MIT".to_owned(), templates::LICENSE_MIT.into()),
    ]);
    let mut wanted = vec![PathBuf::from("lib.rs")];
    while let Some(path) = wanted.pop() {
        let Some(text) = source(&path) else { continue };
        let Module { text, children, included } = Module::read(text, features);

        let folder = path.parent().unwrap_or(Path::new(""));
        let is_root = path.ends_with("mod.rs") || path.ends_with("lib.rs");
        let own_folder = if is_root { folder.to_owned() } else { path.with_extension("") };
        for child in children {
            wanted.extend([own_folder.join(format!("{child}.rs")), own_folder.join(child).join("mod.rs")]);
        }
        wanted.extend(included.iter().map(|name| folder.join(name)));
        files.insert(format!("src/{}", super::portable(&path)), text.into());
    }
    files
}

/// One file, without its items that are off.
#[derive(Debug, Default, PartialEq)]
struct Module<'a> {
    text: String,
    children: Vec<&'a str>,
    /// The files that it has `include_str!` for.
    included: Vec<&'a str>,
}

impl<'a> Module<'a> {
    /// It goes by lines, since the runtime is laid out by rustfmt.
    fn read(source: &'a str, features: &Features) -> Self {
        let mut module = Self::default();
        let mut lines = source.lines().filter(|line| !line.trim_start().starts_with(MARKER));
        let mut heading = Vec::new();
        while let Some(line) = lines.next() {
            heading.push(line);
            if line.starts_with("#[") || line.starts_with("///") {
                continue;
            }

            let item = std::mem::take(&mut heading);
            if item.iter().any(|attribute| is_off(attribute, features)) {
                skip_item(line, &mut lines);
                continue;
            }
            if line.is_empty() && module.text.ends_with("\n\n") {
                continue;
            }

            let declared = line.trim_start_matches("pub(crate) ").trim_start_matches("pub(super) ");
            let declared = declared.trim_start_matches("pub ").strip_prefix("mod ");
            module.children.extend(declared.and_then(|name| name.strip_suffix(';')));
            module
                .included
                .extend(line.split_once("include_str!(\"").and_then(|(_, rest)| rest.split('"').next()));
            module.text.extend(item.iter().flat_map(|line| [line, "\n"]));
        }
        module.text = format!("{}\n", module.text.trim_end());
        module
    }
}

/// Passes the rest of the item that starts with the line `first`.
fn skip_item<'a>(first: &'a str, lines: &mut impl Iterator<Item = &'a str>) {
    let mut has_body = false;
    for line in std::iter::once(first).chain(lines) {
        let is_indented = line.starts_with(' ');
        if line.ends_with([';', '}']) && !(has_body && is_indented) {
            return;
        }
        has_body |= line.ends_with(['{', '(', '[']) && !is_indented;
    }
}

/// Whether `attribute` is a `cfg` that holds on no host.
fn is_off(attribute: &str, features: &Features) -> bool {
    let condition = attribute.strip_prefix("#[cfg(").and_then(|rest| rest.strip_suffix(")]"));
    condition
        .and_then(|text| syn::parse_str(text).ok())
        .is_some_and(|condition| !may_hold(&condition, features))
}

fn may_hold(condition: &Meta, features: &Features) -> bool {
    match condition {
        Meta::Path(name) => !name.is_ident("test"),
        Meta::NameValue(setting) => match &setting.value {
            Expr::Lit(literal)
                if let Lit::Str(name) = &literal.lit
                    && setting.path.is_ident("feature") =>
            {
                features.contains(name.value().as_str())
            }
            _ => true,
        },
        Meta::List(list) => {
            let parts =
                list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).unwrap_or_default();
            let mut answers = parts.iter().map(|part| may_hold(part, features));
            // A feature that is carried may still be turned off, so any `not` may hold.
            if list.path.is_ident("any") {
                answers.any(|holds| holds)
            } else {
                list.path.is_ident("not") || answers.all(|holds| holds)
            }
        }
    }
}

/// The features that are carried, and the dependencies that they have.
fn manifest(features: &Features) -> String {
    let mut carried = feature_table().clone();
    carried.retain(|name, _| features.contains(name) || name == "default");
    if let Some(Value::Array(defaults)) = carried.get_mut("default") {
        defaults.retain(|name| name.as_str().is_some_and(|name| features.contains(name)));
    }

    let is_needed = |name: &str| {
        let entry = Value::from(format!("dep:{name}"));
        carried.values().filter_map(Value::as_array).any(|implied| implied.contains(&entry))
    };
    let mut dependencies = MANIFEST["dependencies"].as_table().cloned().unwrap_or_default();
    dependencies.retain(|name, _| is_needed(name));

    let tables = Table::from_iter([
        ("features".to_owned(), carried.into()),
        ("dependencies".to_owned(), dependencies.into()),
    ]);
    let values = [
        ("version", Value::from(env!("CARGO_PKG_VERSION")).to_string()),
        ("tables", tables.to_string().trim_end().to_owned()),
    ];
    filled(templates::RUNTIME_MANIFEST, &values)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modules_that_are_off_and_tests_are_left_out() {
        let source = "#[cfg(any(feature = \"a\", feature = \"b\"))]\npub mod kept;\n/// Gone.\n#[cfg(feature = \"b\")]\nmod gone;\n\n\
                      #[cfg(test)]\nmod tests {\n    fn f() {\n    }\n}\n";

        let module = Module::read(source, &["a"].into());

        assert_eq!(module.text, "#[cfg(any(feature = \"a\", feature = \"b\"))]\npub mod kept;\n");
        assert_eq!(module.children, ["kept"]);
    }

    #[test]
    fn an_item_that_is_off_goes_whole() {
        let items = [
            "use a::{\n    b,\n};",
            "const C: u8 =\n    1;",
            "fn f(\n    a: u8,\n) {\n    g();\n}",
            "impl A for B {}",
        ];
        for item in items {
            let source = format!("use before;\n\n#[cfg(feature = \"b\")]\n{item}\n\nuse after;\n");
            assert_eq!(Module::read(&source, &["a"].into()).text, "use before;\n\nuse after;\n");
        }
    }

    #[test]
    fn a_first_program_carries_little() {
        for feature in ["ecma55", "microsoft"] {
            let files = used_by(&Generated { features: [feature].into(), ..Generated::default() });
            let rust = files.iter().filter(|(path, _)| path.ends_with(".rs")).flat_map(|(_, text)| text);
            assert!(rust.filter(|&&byte| byte == b'\n').count() <= 6000, "{feature}");
        }
    }

    #[test]
    fn only_a_function_of_the_files_needs_them() {
        assert!(uses_files("print_to(1).hold()?;") && uses_files("get(1, n)?"));
        assert!(!uses_files("print_line(a.get(1)?)"));
    }

    #[test]
    fn a_dialect_alone_needs_no_crate() {
        for dialect in crate::dialects::all() {
            let generated =
                Generated { features: [dialect.semantics.feature].into(), ..Generated::default() };
            let manifest: Table =
                str::from_utf8(&used_by(&generated)["Cargo.toml"]).unwrap().parse().unwrap();

            let on_request = |feature: &str| ALWAYS_CARRIED.contains(&feature);
            for (feature, implied) in manifest["features"].as_table().unwrap() {
                assert!(
                    on_request(feature) || !implied.to_string().contains("dep:"),
                    "{feature} = {implied}"
                );
            }
        }
    }

    #[test]
    fn the_whole_runtime_has_no_test_and_no_marker() {
        let files = whole_runtime();
        assert!(files.keys().any(|path| path.ends_with("schema.sql")));
        for (path, text) in files {
            let text = String::from_utf8(text).unwrap();
            assert!(!path.ends_with(".rs") || syn::parse_file(&text).is_ok(), "{path}");
            assert!(!text.contains("cfg(test)") && !text.contains("(bas2rs,"), "{path}");
        }
    }
}
