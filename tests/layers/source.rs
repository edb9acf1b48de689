//! Reads which modules of a crate use which others. Test code is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The names of a module and of those around it, outermost first.
pub type ModulePath = Vec<String>;

/// What one file names and defines.
#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    /// Every path that it writes, as it is written.
    paths: Vec<Vec<String>>,
    /// The path behind each name that a `use` brings in.
    imports: BTreeMap<String, Vec<String>>,
    pub types: BTreeSet<String>,
    pub functions: BTreeSet<String>,
    /// The type and the name of each function in an `impl` without a trait.
    pub methods: BTreeSet<(String, String)>,
    /// The names that follow a dot and are called.
    pub calls: BTreeSet<String>,
}

pub struct Crate {
    pub modules: BTreeMap<ModulePath, Module>,
}

impl Crate {
    pub fn read(source: &Path) -> Crate {
        let mut read = Crate { modules: BTreeMap::new() };
        read.read_folder(source, &[]);
        read
    }

    fn read_folder(&mut self, folder: &Path, path: &[String]) {
        let root = if path.is_empty() { "lib.rs" } else { "mod.rs" };
        let declarations = fs::read_to_string(folder.join(root)).unwrap_or_default();
        for entry in fs::read_dir(folder).unwrap() {
            let file = entry.unwrap().path();
            let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
            if declarations.contains(&format!("#[cfg(test)]\nmod {name};")) {
                continue;
            }
            let child = [path, std::slice::from_ref(&name)].concat();
            if file.is_dir() {
                self.read_folder(&file, &child);
            } else if file.extension().is_some_and(|it| it == "rs") {
                let tokens: TokenStream = fs::read_to_string(&file).unwrap().parse().unwrap();
                let mut module = Module { file, ..Module::default() };
                module.scan(tokens, None);
                self.modules.insert(if name == "mod" || name == "lib" { path.to_vec() } else { child }, module);
            }
        }
    }

    /// Each module, with each one that it takes something from.
    pub fn uses(&self) -> BTreeSet<(&ModulePath, ModulePath)> {
        let written = self.modules.iter().flat_map(|(from, module)| module.paths.iter().map(move |path| (from, path)));
        written.filter_map(|(from, path)| Some((from, self.home(from, path)?))).collect()
    }

    /// The module that defines what `path` names in `from`, through any re-exports. `None` is another crate.
    fn home(&self, from: &[String], path: &[String]) -> Option<ModulePath> {
        let mut module = from.to_vec();
        for (position, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => module.clear(),
                "super" => module.truncate(module.len().checked_sub(1)?),
                "self" => {}
                _ if self.modules.contains_key(&child) => module = child,
                _ => {
                    return match self.modules[&module].imports.get(name) {
                        Some(import) if import[0] != *name => {
                            self.home(&module, &[&import[..], &path[position + 1..]].concat())
                        }
                        _ => (position > 0).then_some(module),
                    };
                }
            }
        }
        Some(module)
    }
}

impl Module {
    /// `owner` is the type whose `impl` the tokens are the body of.
    fn scan(&mut self, tokens: TokenStream, owner: Option<&str>) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match (text(first).as_str(), after) {
                ("#", [TokenTree::Group(attribute), item @ ..]) if attribute.to_string().contains("cfg (test)") => {
                    &item
                        [item.iter().position(|it| text(it) == ";" || is_block(it)).map_or(item.len(), |end| end + 1)..]
                }
                ("#", [TokenTree::Group(attribute), item @ ..])
                    if attribute.stream().to_string().starts_with("path") =>
                {
                    // A folder mounted under another name is that folder.
                    let folder = attribute.to_string().split(['"', '/']).nth(1).unwrap().to_owned();
                    let name = item.iter().map(text).take_while(|it| it != ";").last().unwrap();
                    self.imports.insert(name, vec![folder]);
                    item
                }
                ("use", _) => self.path_tree(after, Vec::new(), true),
                ("struct" | "enum", [name, ..]) => {
                    self.types.insert(text(name));
                    after
                }
                ("fn", [name, ..]) => {
                    self.functions.insert(text(name));
                    self.methods.extend(owner.map(|owner| (owner.to_owned(), text(name))));
                    after
                }
                ("impl", [name, TokenTree::Group(body), after @ ..]) if body.delimiter() == Delimiter::Brace => {
                    self.scan(body.stream(), Some(&text(name)));
                    after
                }
                (".", [name, TokenTree::Group(arguments), ..]) if arguments.delimiter() == Delimiter::Parenthesis => {
                    self.calls.insert(text(name));
                    after
                }
                _ if matches!(first, TokenTree::Ident(_)) && after_colons(after).is_some() => {
                    self.path_tree(rest, Vec::new(), false)
                }
                _ => {
                    if let TokenTree::Group(group) = first {
                        self.scan(group.stream(), None);
                    }
                    after
                }
            };
        }
    }

    /// Reads `a::b`, `a::b as c` or `a::{b, c::d}`, and returns the tokens that follow.
    fn path_tree<'a>(&mut self, tokens: &'a [TokenTree], mut path: Vec<String>, is_use: bool) -> &'a [TokenTree] {
        let mut rest = tokens;
        match tokens {
            [TokenTree::Group(branches), after @ ..] if is_use => {
                let branches: Vec<TokenTree> = branches.stream().into_iter().collect();
                for branch in branches.split(|it| text(it) == ",").filter(|branch| !branch.is_empty()) {
                    self.path_tree(branch, path.clone(), true);
                }
                return after;
            }
            [TokenTree::Ident(name), after @ ..] => {
                path.extend((name != "self" || path.is_empty()).then(|| name.to_string()));
                if let Some(after) = after_colons(after) {
                    return self.path_tree(after, path, is_use);
                }
                rest = after;
            }
            _ => {}
        }
        if is_use && let Some(last) = path.last() {
            let name = match rest {
                [keyword, alias, ..] if text(keyword) == "as" => text(alias),
                _ => last.clone(),
            };
            self.imports.insert(name, path.clone());
        }
        self.paths.push(path);
        rest
    }
}

fn text(token: &TokenTree) -> String {
    match token {
        TokenTree::Ident(_) | TokenTree::Punct(_) => token.to_string(),
        TokenTree::Group(_) | TokenTree::Literal(_) => String::new(),
    }
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

fn after_colons(tokens: &[TokenTree]) -> Option<&[TokenTree]> {
    match tokens {
        [first, second, after @ ..] if text(first) == ":" && text(second) == ":" => Some(after),
        _ => None,
    }
}
