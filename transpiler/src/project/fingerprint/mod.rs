//! A digest of Rust source that formatting does not change, and any other edit does.
//!
//! The source is cut into tokens, and what rustfmt may write either way is brought into one form:
//!
//! | either | or |
//! | --- | --- |
//! | `f(a, b)` | `f(a, b,)` |
//! | `1 => f(),` | `\| 1 => { f() }` |
//! | `\|\| f()` | `\|\| { f() }` |
//! | `{ return x; }` | `{ return x }` |
//! | `use a::{b, c};` | `use a::c; use a::b;` |
//!
//! Comments count by their words. This is a part of the project record's format, so a change needs a new version.

mod tokens;

use super::digest;
use std::collections::BTreeSet;
use tokens::Tree;

/// Bytes that are not Rust tokens get their plain digest.
pub fn fingerprint(bytes: &[u8]) -> String {
    match str::from_utf8(bytes).ok().and_then(tokens::trees) {
        Some(trees) => digest(spelled(&normalized(trees)).as_bytes()),
        None => digest(bytes),
    }
}

fn spelled(trees: &[Tree]) -> String {
    let mut text = String::new();
    for tree in trees {
        match tree {
            Tree::Token { text: token, comments } => text.extend([comments, &**token, "\n"]),
            Tree::Group(opener, inside) => text += &format!("{opener}\n{})\n", spelled(inside)),
        }
    }
    text
}

fn normalized(trees: Vec<Tree>) -> Vec<Tree> {
    let mut out: Vec<Tree> = Vec::new();
    for tree in trees {
        let Tree::Group(opener, inside) = tree else {
            push(&mut out, tree);
            continue;
        };

        let inside = normalized(inside);
        let follows = |token| opener == '{' && out.last().is_some_and(|last| last.is(token));
        if follows("=>") {
            out.extend(without_braces(inside));
            push(&mut out, Tree::token(","));
        } else if follows("|") && !inside.iter().any(|tree| tree.is(";")) {
            out.extend(without_braces(inside));
        } else {
            push(&mut out, Tree::Group(opener, inside));
        }
    }

    out.pop_if(|last| last.is(","));
    if out.iter().any(|tree| tree.is("=>")) {
        out = without_leading_bars(out);
    }
    if ends_in_jump(&out) {
        out.pop();
    }
    with_sorted_imports(out)
}

fn push<'a>(out: &mut Vec<Tree<'a>>, tree: Tree<'a>) {
    let ends_list = matches!(tree, Tree::Group('{', _)) || [",", ">", ";"].iter().any(|token| tree.is(token));
    if ends_list {
        out.pop_if(|last| last.is(","));
    }
    out.push(tree);
}

fn without_leading_bars(arms: Vec<Tree>) -> Vec<Tree> {
    let mut out: Vec<Tree> = Vec::new();
    for tree in arms {
        let starts_arm = out.last().is_none_or(|last| last.is(","));
        if !(starts_arm && tree.is("|")) {
            out.push(tree);
        }
    }
    out
}

fn without_braces(mut trees: Vec<Tree>) -> Vec<Tree> {
    while let [Tree::Group('{', inside)] = &mut trees[..] {
        trees = std::mem::take(inside);
    }
    trees
}

/// Whether the last statement is a `return`, `break` or `continue` with its semicolon.
fn ends_in_jump(trees: &[Tree]) -> bool {
    let [before @ .., last] = trees else { return false };
    let mut statement = before.iter().rev().take_while(|tree| !tree.is(";"));
    last.is(";") && statement.any(|tree| ["return", "break", "continue"].iter().any(|word| tree.is(word)))
}

/// Moves each `use` and `mod name;` to the end, one path at a time and sorted.
fn with_sorted_imports(trees: Vec<Tree>) -> Vec<Tree> {
    if !trees.iter().any(|tree| tree.is("use") || tree.is("mod")) {
        return trees;
    }

    let (mut out, mut imports) = (Vec::new(), BTreeSet::new());
    let mut item: Vec<Tree> = Vec::new();
    for tree in trees {
        let is_use = item.iter().any(|tree| tree.is("use"));
        if tree.is(";") && (is_use || item.iter().any(|tree| tree.is("mod"))) {
            add_paths(String::new(), &std::mem::take(&mut item), &mut imports);
            continue;
        }

        let is_inner_attribute = item.len() == 2 && item[0].is("#") && item[1].is("!");
        let ends_item =
            tree.is(";") || is_inner_attribute || (!is_use && matches!(tree, Tree::Group('{', _)));
        item.push(tree);
        if ends_item {
            out.append(&mut item);
        }
    }

    out.append(&mut item);
    out.extend(imports.into_iter().map(Tree::token));
    out
}

/// Adds each path of `a::{b, c}`, and each comment, since rustfmt leaves a file's first one at the top.
fn add_paths(mut path: String, trees: &[Tree], imports: &mut BTreeSet<String>) {
    for tree in trees {
        match tree {
            Tree::Token { text, comments } => {
                path.extend([text, " "]);
                imports.insert(comments.clone());
            }
            Tree::Group('{', branches) => {
                for branch in branches.split(|tree| tree.is(",")) {
                    add_paths(path.clone(), branch, imports);
                }
                return;
            }
            Tree::Group(..) => path += &spelled(std::slice::from_ref(tree)),
        }
    }
    imports.insert(path);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn are_alike(first: &str, second: &str) -> bool {
        fingerprint(first.as_bytes()) == fingerprint(second.as_bytes())
    }

    #[test]
    fn a_style_makes_no_difference() {
        for (first, second) in [
            (
                "fn f<T>(a: T) where T: X { g(a, [1, 2]); }",
                "fn f<T,>(\r\n\ta: T,\r\n)\r\nwhere T: X,\r\n{ g(a,[1,2,],); }",
            ),
            (
                "match n { 1 | 2 => f(), _ => return 3, }",
                "match n { | 1 | 2 => { f() } | _ => { return 3; }, }",
            ),
            ("match n { 1 => { f(); g(); } _ => {} }", "match n { 1 => { f(); g(); }, _ => {}, }"),
            ("g(|| f(), |a| a + 1)", "g(|| { f() }, |a| { a + 1 })"),
            ("if a { break 'to_9; }", "if a { break 'to_9 }"),
            (
                "// top\nuse a::{b, c::{d, e}};\nmod y;\nmod x;",
                "// top\nmod x;\nmod y;\nuse a::c::e;\nuse a::{c::d, b};",
            ),
            ("// one two\nf(\"ab\", 1.0, 'x')", "// one\n// two\nf(\"a\\\n   b\", 1., 'x')"),
        ] {
            assert!(are_alike(first, second), "{first}");
        }
    }

    #[test]
    fn an_edit_does() {
        for (first, second) in [
            ("f(1)", "f(2)"),
            ("f(10)", "f(1)"),
            ("f(\"a b\")", "f(\"a  b\")"),
            ("f(\"// a\")", "f(\"// b\")"),
            ("f(r#\"\" a\"#, '\"', \" a\")", "f(r#\"\" a\"#, '\"', \"a\")"),
            ("f();", "f(); // mine"),
            ("// a\nf();\ng();", "f();\n// a\ng();"),
            ("if a { f(); } g();", "if a { f(); g(); }"),
            ("match n { 1 => { f(); } _ => { g(); } }", "match n { 1 => { f(); g(); } _ => {} }"),
            ("let h = || { f(); g() }; k();", "let h = || { f() }; g(); k();"),
            ("(a + b) * c", "a + b * c"),
            ("use a::b;", "use a::{b, c};"),
            ("f(", "f( "),
        ] {
            assert!(!are_alike(first, second), "{first}");
        }
    }
}
