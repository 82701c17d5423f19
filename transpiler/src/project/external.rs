//! Compares the user's own module with the routines that the generated code calls.

use crate::codegen::ForeignRoutine;
use crate::translate::External;
use syn::{Item, UseTree};

/// The routines that `text` neither defines nor imports. If it is not Rust, rustc will say so.
pub fn missing_routines<'a>(text: &str, external: &'a External) -> Vec<&'a ForeignRoutine> {
    let Ok(module) = syn::parse_file(text) else { return Vec::new() };
    let supplies = |item: &Item, name: &str| match item {
        Item::Fn(function) => function.sig.ident == name,
        Item::Use(import) => {
            !matches!(import.vis, syn::Visibility::Inherited) && may_import(&import.tree, name)
        }
        _ => false,
    };
    let is_missing =
        |routine: &&ForeignRoutine| !module.items.iter().any(|item| supplies(item, routine.name()));
    external.routines.iter().filter(is_missing).collect()
}

fn may_import(tree: &UseTree, name: &str) -> bool {
    match tree {
        UseTree::Path(path) => may_import(&path.tree, name),
        UseTree::Name(last) => last.ident == name,
        UseTree::Rename(renamed) => renamed.rename == name,
        UseTree::Glob(_) => true,
        UseTree::Group(group) => group.items.iter().any(|tree| may_import(tree, name)),
    }
}
