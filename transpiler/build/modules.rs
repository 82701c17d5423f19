//! The runtime's modules, and as much of Rust's name resolution as its exports need.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use syn::{Attribute, Item, ItemImpl, Meta, UseTree, Visibility};

/// The path of a module from the crate's root.
pub type ModulePath = [String];

pub struct Crate {
    modules: BTreeMap<Vec<String>, Module>,
    impls: Vec<Impl>,
}

/// An `impl` block, and where its type is defined.
struct Impl {
    module: Vec<String>,
    item: ItemImpl,
    type_module: Vec<String>,
    type_name: String,
}

struct Module {
    items: Vec<Item>,
    imports: Vec<Import>,
}

/// One name, or one `*`, of a `use`.
struct Import {
    path: Vec<String>,
    /// `None` for a `*`.
    name: Option<String>,
    is_public: bool,
    features: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    Functions,
    /// Modules are here too.
    Types,
}

/// What a name stands for.
pub struct Definition<'a> {
    pub module: &'a ModulePath,
    pub item: &'a Item,
    /// The Cargo features without which the name is not there.
    pub features: Vec<String>,
}

impl Crate {
    pub fn read(source: &Path) -> Self {
        let mut runtime = Self { modules: BTreeMap::new(), impls: Vec::new() };
        runtime.add(Vec::new(), items_of(&source.join("lib.rs")), source);
        runtime.impls = runtime.find_impls();
        runtime
    }

    /// `folder` holds the files of the module's children.
    fn add(&mut self, path: Vec<String>, mut items: Vec<Item>, folder: &Path) {
        items.retain(|item| !matches!(item, Item::Mod(module) if is_left_out(&module.attrs)));

        let mut imports = Vec::new();
        for item in &mut items {
            match item {
                Item::Mod(child) => {
                    let name = child.ident.to_string();
                    let inline = child.content.take().map(|(_, items)| items);
                    let items = inline.unwrap_or_else(|| items_of(&file_of(child, folder)));
                    self.add([&path[..], std::slice::from_ref(&name)].concat(), items, &folder.join(name));
                }
                Item::Use(declaration) => flatten(declaration, &declaration.tree, Vec::new(), &mut imports),
                _ => {}
            }
        }
        self.modules.insert(path, Module { items, imports });
    }

    pub fn children(&self, parent: &ModulePath) -> impl Iterator<Item = &ModulePath> {
        let paths = self.modules.keys().map(Vec::as_slice);
        paths.filter(move |path| path.split_last().is_some_and(|(_, above)| above == parent))
    }

    pub fn is_public(&self, module: &ModulePath) -> bool {
        let Some((name, parent)) = module.split_last() else { return true };
        self.defined(parent, name, Namespace::Types).is_some_and(|found| is_public(found.item))
    }

    /// Every item of the crate, with its module.
    pub fn items(&self) -> impl Iterator<Item = (&ModulePath, &Item)> {
        self.modules.iter().flat_map(|(path, module)| module.items.iter().map(|item| (&path[..], item)))
    }

    /// The `impl` blocks of a type, with their modules.
    pub fn impls_of(&self, ty: &Definition) -> Vec<(&ModulePath, &ItemImpl)> {
        let blocks = self.impls.iter().filter(|block| block.type_module == ty.module);
        let own = blocks.filter(|block| name_of(ty.item).is_some_and(|(name, _)| name == block.type_name));
        own.map(|block| (&block.module[..], &block.item)).collect()
    }

    fn find_impls(&self) -> Vec<Impl> {
        let block = |(module, item): (&ModulePath, &Item)| {
            let Item::Impl(item) = item else { return None };
            let ty = self.type_named(module, &item.self_ty)?;
            let (type_name, _) = name_of(ty.item)?;
            Some(Impl {
                module: module.to_vec(),
                item: item.clone(),
                type_module: ty.module.to_vec(),
                type_name,
            })
        };
        self.items().filter_map(block).collect()
    }

    /// The names that `use module::*` gives to another crate.
    pub fn public_names(&self, module: &ModulePath) -> BTreeSet<String> {
        let Module { items, imports } = &self.modules[module];
        let defined = items.iter().filter(|item| is_public(item)).filter_map(name_of);
        let mut names: BTreeSet<String> = defined.map(|(name, _)| name).collect();

        for import in imports.iter().filter(|import| import.is_public) {
            if let Some(name) = &import.name {
                names.insert(name.clone());
            } else if let Some(other) = self.module_at(module, &import.path) {
                names.extend(self.public_names(other));
            }
        }
        names
    }

    pub fn look_up(&self, module: &ModulePath, name: &str, namespace: Namespace) -> Option<Definition<'_>> {
        self.named(module, name, namespace).or_else(|| {
            let imports = self.modules[module].imports.iter();
            let globs = imports.filter(|import| import.name.is_none() && import.is_public);
            globs
                .filter_map(|glob| self.module_at(module, &glob.path))
                .filter(|other| self.public_names(other).contains(name))
                .find_map(|other| self.look_up(other, name, namespace))
        })
    }

    /// The struct, enum or trait that a type's path leads to, through any aliases.
    pub fn type_named(&self, module: &ModulePath, ty: &syn::Type) -> Option<Definition<'_>> {
        self.without_aliases(self.resolve_type(module, ty)?)
    }

    pub fn without_aliases<'a>(&'a self, definition: Definition<'a>) -> Option<Definition<'a>> {
        match definition.item {
            Item::Type(alias) => self.type_named(definition.module, &alias.ty),
            _ => Some(definition),
        }
    }

    pub fn resolve_type(&self, module: &ModulePath, ty: &syn::Type) -> Option<Definition<'_>> {
        let syn::Type::Path(ty) = ty else { return None };
        let path: Vec<String> = ty.path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        self.resolve(module, &path, Namespace::Types)
    }

    fn resolve(&self, module: &ModulePath, path: &[String], namespace: Namespace) -> Option<Definition<'_>> {
        let (name, above) = path.split_last()?;
        self.look_up(self.module_at(module, above)?, name, namespace)
    }

    /// `None` for a path that leads into another crate.
    fn module_at(&self, start: &ModulePath, path: &[String]) -> Option<&ModulePath> {
        let mut module = start.to_vec();
        for segment in path {
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                name => {
                    let found = self.named(&module, name, Namespace::Types)?;
                    let (own_name, _) = name_of(found.item)?;
                    module = [found.module, &[own_name]].concat();
                }
            }
        }
        self.modules.get_key_value(&module).map(|(path, _)| &path[..])
    }

    /// What the module defines or imports by name, which hides what a `*` brings.
    fn named(&self, module: &ModulePath, name: &str, namespace: Namespace) -> Option<Definition<'_>> {
        self.defined(module, name, namespace).or_else(|| {
            let imports = self.modules.get(module)?.imports.iter();
            // In `use print::print` only the function is imported, and `use errors` names a macro.
            let is_circular =
                |path: &[String]| path[0] == name && (namespace == Namespace::Types || path.len() == 1);
            let mut matching =
                imports.filter(|it| it.name.as_deref() == Some(name) && !is_circular(&it.path));

            matching.find_map(|import| {
                let mut found = self.resolve(module, &import.path, namespace)?;
                found.features.extend(import.features.iter().cloned());
                Some(found)
            })
        })
    }

    fn defined(&self, module: &ModulePath, name: &str, namespace: Namespace) -> Option<Definition<'_>> {
        let (module, Module { items, .. }) = self.modules.get_key_value(module)?;
        let item =
            items.iter().find(|item| name_of(item).is_some_and(|it| it.0 == name && it.1 == namespace))?;
        let features = if let Item::Fn(function) = item { features(&function.attrs) } else { Vec::new() };
        Some(Definition { module, item, features })
    }
}

fn items_of(file: &Path) -> Vec<Item> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    // A file's tests stand last, and are a third of what there is to parse.
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    syn::parse_file(code).unwrap_or_else(|error| panic!("{}: {error}", file.display())).items
}

fn file_of(module: &syn::ItemMod, folder: &Path) -> std::path::PathBuf {
    let name = module.ident.to_string();
    let stated = module.attrs.iter().find_map(|attribute| setting(&attribute.meta, "path"));
    let beside = folder.join(stated.unwrap_or(format!("{name}.rs")));
    if beside.exists() { beside } else { folder.join(name).join("mod.rs") }
}

fn flatten(declaration: &syn::ItemUse, tree: &UseTree, mut path: Vec<String>, imports: &mut Vec<Import>) {
    let name = match tree {
        UseTree::Path(step) => {
            path.push(step.ident.to_string());
            return flatten(declaration, &step.tree, path, imports);
        }
        UseTree::Group(group) => {
            return group.items.iter().for_each(|tree| flatten(declaration, tree, path.clone(), imports));
        }
        UseTree::Name(last) if last.ident == "self" => path.last().cloned(),
        UseTree::Name(last) => {
            path.push(last.ident.to_string());
            path.last().cloned()
        }
        UseTree::Rename(last) => {
            path.push(last.ident.to_string());
            Some(last.rename.to_string())
        }
        UseTree::Glob(_) => None,
    };
    let is_public = matches!(declaration.vis, Visibility::Public(_));
    imports.push(Import { path, name, is_public, features: features(&declaration.attrs) });
}

pub fn name_of(item: &Item) -> Option<(String, Namespace)> {
    let type_name = match item {
        Item::Fn(function) => return Some((function.sig.ident.to_string(), Namespace::Functions)),
        Item::Enum(item) => &item.ident,
        Item::Mod(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some((type_name.to_string(), Namespace::Types))
}

pub fn is_public(item: &Item) -> bool {
    let visibility = match item {
        Item::Enum(item) => &item.vis,
        Item::Fn(item) => &item.vis,
        Item::Mod(item) => &item.vis,
        Item::Struct(item) => &item.vis,
        Item::Trait(item) => &item.vis,
        Item::Type(item) => &item.vis,
        _ => return false,
    };
    matches!(visibility, Visibility::Public(_))
}

fn conditions(attributes: &[Attribute]) -> impl Iterator<Item = Meta> {
    let cfgs = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    cfgs.filter_map(|cfg| cfg.parse_args().ok())
}

/// Tests, and what stands in for a feature that is off.
fn is_left_out(attributes: &[Attribute]) -> bool {
    conditions(attributes).any(|condition| match condition {
        Meta::List(list) => list.path.is_ident("not") || list.tokens.to_string().starts_with("test"),
        other => other.path().is_ident("test"),
    })
}

pub fn features(attributes: &[Attribute]) -> Vec<String> {
    conditions(attributes).filter_map(|condition| setting(&condition, "feature")).collect()
}

/// The string in `key = "..."`.
fn setting(meta: &Meta, key: &str) -> Option<String> {
    let setting = meta.require_name_value().ok().filter(|setting| setting.path.is_ident(key))?;
    let syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) = &setting.value else { return None };
    Some(text.value())
}
