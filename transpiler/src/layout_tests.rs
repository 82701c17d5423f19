//! The rules of both crates' layout that the compiler does not enforce.

use crate::{dialects, digraph};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::Item;

const STAGES: [&str; 9] =
    ["source", "syntax", "batch", "lower", "ir", "flow", "optimize", "structure", "codegen"];

/// The code of one file, without its tests.
struct SourceFile {
    path: PathBuf,
    /// How many `super`s lead to the crate's root.
    depth: usize,
    /// Names, punctuation and brackets, but no strings or comments.
    words: Vec<String>,
}

fn words(tokens: TokenStream) -> Vec<String> {
    let of_token = |token| match token {
        TokenTree::Group(group) => [vec!["{".into()], words(group.stream()), vec!["}".into()]].concat(),
        TokenTree::Literal(_) => Vec::new(),
        other => vec![other.to_string()],
    };
    tokens.into_iter().flat_map(of_token).collect()
}

fn items(path: &Path) -> Vec<Item> {
    let is_test = |item: &Item| {
        let text = words(item.to_token_stream()).concat();
        let attributes = text.replace("#{doc=}", "");
        attributes.starts_with("#{cfg{test") || attributes.starts_with("#{cfg{all{test")
    };
    let file = syn::parse_file(&std::fs::read_to_string(path).unwrap()).unwrap();
    file.items.into_iter().filter(|item| !is_test(item)).collect()
}

/// The file of the module `name` in `folder`, and those of the modules inside it.
fn files_of(folder: &Path, name: &str, depth: usize) -> Vec<SourceFile> {
    let candidates = [folder.join(format!("{name}.rs")), folder.join(name).join("mod.rs")];
    let Some(path) = candidates.into_iter().find(|path| path.exists()) else { return Vec::new() };

    let items = items(&path);
    let mut files: Vec<SourceFile> =
        child_names(&items).flat_map(|child| files_of(&folder.join(name), &child, depth + 1)).collect();
    let words = items.iter().flat_map(|item| words(item.to_token_stream())).collect();
    files.push(SourceFile { path, depth, words });
    files
}

fn child_names(items: &[Item]) -> impl Iterator<Item = String> {
    items
        .iter()
        .filter_map(|item| if let Item::Mod(child) = item { Some(child.ident.to_string()) } else { None })
}

fn source_folder(crate_folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(crate_folder).join("src")
}

impl SourceFile {
    /// What it takes from the crate's root: `a` and `b` for `crate::{a::X, b}`.
    fn names_from_root(&self) -> BTreeSet<&str> {
        let words: Vec<&str> = self.words.iter().map(String::as_str).collect();
        let by_supers = ["super", ":", ":"].repeat(self.depth);

        let mut names = BTreeSet::new();
        for start in 0..words.len() {
            let rest = &words[start..];
            match rest.strip_prefix(&["crate", ":", ":"]).or_else(|| rest.strip_prefix(&by_supers[..])) {
                Some(["{", list @ ..]) => names.extend(first_of_each(list)),
                Some([name, ..]) => names.extend([*name]),
                _ => {}
            }
        }
        names
    }
}

/// The first word of each element of a list, which follows its opening bracket.
fn first_of_each<'a>(list: &[&'a str]) -> Vec<&'a str> {
    let mut firsts = vec![list[0]];
    let mut depth = 0;
    for pair in list.windows(2) {
        match pair[0] {
            "{" => depth += 1,
            "}" if depth == 0 => break,
            "}" => depth -= 1,
            "," if depth == 0 => firsts.push(pair[1]),
            _ => {}
        }
    }
    firsts
}

/// For each top-level module, the others that it uses.
fn dependencies(crate_folder: &str) -> BTreeMap<String, BTreeSet<String>> {
    let source = source_folder(crate_folder);
    let root = items(&source.join("lib.rs"));
    let modules: Vec<String> = child_names(&root).collect();

    // What the root exports again counts as part of the module that it comes from.
    let mut owners: BTreeMap<String, &String> = BTreeMap::new();
    for item in &root {
        let Item::Use(export) = item else { continue };
        let words = words(export.tree.to_token_stream());
        let owner = modules.iter().find(|module| **module == words[0]).unwrap();
        if words.iter().any(|word| word == "*") {
            owners.extend(child_names(&items(&source.join(owner).join("mod.rs"))).map(|name| (name, owner)));
        } else {
            owners.extend(words.into_iter().map(|name| (name, owner)));
        }
    }
    owners.extend(modules.iter().map(|module| (module.clone(), module)));

    let used_by = |module: &String| {
        let files = files_of(&source, module, 1);
        let names = files.iter().flat_map(SourceFile::names_from_root);
        let used =
            names.filter(|name| name.starts_with(char::is_alphabetic)).filter_map(|name| owners.get(name));
        used.copied().filter(|&used| used != module).cloned().collect()
    };
    modules.iter().map(|module| (module.clone(), used_by(module))).collect()
}

fn cycles(dependencies: &BTreeMap<String, BTreeSet<String>>) -> Vec<Vec<&str>> {
    let modules: Vec<&str> = dependencies.keys().map(String::as_str).collect();
    let index = |module: &String| modules.binary_search(&module.as_str()).unwrap();
    let edges: Vec<Vec<usize>> = dependencies.values().map(|used| used.iter().map(index).collect()).collect();

    let cycles = digraph::components(&edges).into_iter().filter(|component| component.len() > 1);
    cycles.map(|cycle| cycle.into_iter().map(|module| modules[module]).collect()).collect()
}

#[test]
fn top_level_modules_form_no_cycle() {
    for (crate_folder, user, used) in
        [("transpiler", "lower", "syntax"), ("runtime-crate", "dialects", "session")]
    {
        let mut dependencies = dependencies(crate_folder);
        assert!(cycles(&dependencies).is_empty(), "{:?} in {dependencies:#?}", cycles(&dependencies));

        // The check does see the code's imports.
        dependencies.get_mut(used).unwrap().insert(user.to_owned());
        assert_eq!(cycles(&dependencies).len(), 1);
    }
}

#[test]
fn the_code_of_the_stages_names_no_dialect() {
    let dependencies = dependencies("transpiler");
    assert!(STAGES.iter().all(|&stage| !dependencies[stage].contains("dialects")), "{dependencies:#?}");

    let source = source_folder("transpiler");
    for file in STAGES.iter().flat_map(|stage| files_of(&source, stage, 1)) {
        let code = file.words.join(" ").to_lowercase();
        for name in dialects::all().map(|dialect| dialect.name) {
            assert!(!code.contains(name), "{} names {name}", file.path.display());
        }
    }
}
