//! Holds the source to the layers that `docs/architecture.md` lists: a folder uses only those above it in its table.

mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use source::Crate;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CRATES: [&str; 4] = ["lp-core/src", "lp-engine/src", "lp-macros/src", "src"];

/// The folder that each table of layers is headed with, and its entries from first to last.
fn documented_layers() -> Vec<(String, Vec<String>)> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let sections = page.split("\n#").filter_map(|section| section.strip_prefix("## `")?.split_once('`'));
    let entry = |row: &str| Some(row.strip_prefix("| `")?.split(['/', '.']).next()?.to_owned());
    sections.map(|(folder, text)| (folder.to_owned(), text.lines().filter_map(entry).collect())).collect()
}

/// The entry of `folder` that holds `module`.
fn entry_of<'a>(folder: &[String], module: &'a [String]) -> Option<&'a String> {
    module.strip_prefix(folder)?.first()
}

/// All that breaks the order `layers` of the entries of `folder`.
fn layering_faults(source: &Crate, folder: &[String], layers: &[String]) -> BTreeSet<String> {
    let present: BTreeSet<&String> = source.modules.keys().filter_map(|module| entry_of(folder, module)).collect();
    let listed: BTreeSet<&String> = layers.iter().collect();
    if present != listed {
        return present
            .symmetric_difference(&listed)
            .map(|it| format!("`{it}` is not both listed and present"))
            .collect();
    }
    let layer = |module: &[String]| layers.iter().position(|it| Some(it) == entry_of(folder, module));
    let mut faults = BTreeSet::new();
    for (from, to) in source.uses() {
        if let (Some(own), Some(used)) = (layer(from), layer(&to))
            && used > own
        {
            faults.insert(format!("{} uses `{}`", source.modules[from].file.display(), layers[used]));
        }
    }

    // A later layer may add methods to an earlier one's type, such as `Problem::solve`. No import shows their use.
    let layered: Vec<_> = source.modules.iter().filter_map(|(path, module)| Some((layer(path)?, module))).collect();
    for &(own, caller) in &layered {
        let known = || layered.iter().filter(|(other, _)| *other <= own).map(|(_, module)| module);
        for &(used, later) in layered.iter().filter(|(other, _)| *other > own) {
            for (owner, method) in later.methods.iter().filter(|(_, method)| caller.calls.contains(method)) {
                let is_own_type = layered.iter().any(|(other, module)| *other == used && module.types.contains(owner));
                let extends = !is_own_type && known().any(|module| module.types.contains(owner));
                if extends && !known().any(|module| module.functions.contains(method)) {
                    faults.insert(format!("{} calls `{owner}::{method}` of `{}`", caller.file.display(), layers[used]));
                }
            }
        }
    }
    faults
}

/// The folders that reach themselves through the imports of their neighbours, at any depth.
fn folders_in_circles(source: &Crate) -> BTreeSet<String> {
    let mut neighbours: BTreeMap<Vec<String>, BTreeSet<Vec<String>>> = BTreeMap::new();
    for (from, to) in source.uses() {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            neighbours.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
        }
    }
    let in_circle = |start: &Vec<String>| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![start]);
        while let Some(module) = open.pop() {
            open.extend(neighbours.get(module).into_iter().flatten().filter(|next| reached.insert(*next)));
        }
        reached.contains(start)
    };
    let folders = source.modules.iter().filter(|(_, module)| module.file.ends_with("mod.rs")).map(|(path, _)| path);
    folders.filter(|folder| in_circle(folder)).map(|folder| folder.join("/")).collect()
}

#[test]
fn each_folder_uses_only_the_layers_above_it() {
    let tables = documented_layers();
    for root in CRATES {
        assert!(tables.iter().any(|(folder, _)| folder == root), "the architecture page has no table for {root}");
    }
    let mut faults = Vec::new();
    for (folder, layers) in tables {
        let (package, inner) = folder.split_once("src").unwrap();
        let inner: Vec<String> = inner.split('/').skip(1).map(str::to_owned).collect();
        let source = Crate::read(&Path::new(ROOT).join(package).join("src"));
        faults.extend(layering_faults(&source, &inner, &layers).into_iter().map(|fault| format!("{folder}: {fault}")));
    }
    assert!(faults.is_empty(), "against the tables of docs/architecture.md:\n{}", faults.join("\n"));
}

#[test]
fn no_folder_is_in_a_circle_of_imports() {
    let circles = CRATES.map(|root| (root, folders_in_circles(&Crate::read(&Path::new(ROOT).join(root)))));
    assert!(circles.iter().all(|(_, folders)| folders.is_empty()), "{circles:#?}");
}

#[test]
fn a_root_holds_at_most_two_files_beside_lib_rs() {
    for root in CRATES {
        let entries = fs::read_dir(Path::new(ROOT).join(root)).unwrap().map(|entry| entry.unwrap().path());
        let loose: Vec<_> = entries.filter(|path| path.is_file() && !path.ends_with("lib.rs")).collect();
        assert!(loose.len() <= 2, "{loose:#?}");
    }
}

/// A crate of the folders `low` and `high`, in which `high` uses `low`, and `low` holds `code`.
fn two_layers(code: &str) -> Crate {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("lib.rs", r#"#[path = "high/mod.rs"] mod top; mod low; pub use top::{Solver as Engine};"#),
        ("low/mod.rs", "mod ratio_test; pub struct Problem; #[cfg(test)]\nmod checks;"),
        ("low/ratio_test.rs", code),
        ("low/checks/mod.rs", "use crate::high::Solver;"),
        ("high/mod.rs", "use crate::low::Problem; pub struct Solver; impl Problem { pub fn solve(&self) {} }"),
    ];
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Crate::read(folder.path())
}

#[test]
fn a_use_of_a_later_layer_is_found_however_it_is_written() {
    let layers = ["low".to_owned(), "high".to_owned()];
    let imports = [
        "use crate::high::Solver;",
        "use crate::{low::Problem, high::{self}};",
        "use super::super::high::*;",
        "use crate::Engine;",
        "use crate::top::Solver;",
        "fn f() { vec![crate::high::Solver]; }",
    ];
    for code in imports {
        assert_eq!(layering_faults(&two_layers(code), &[], &layers).len(), 1, "{code}");
        assert_eq!(folders_in_circles(&two_layers(code)).len(), 2, "{code}");
    }
    assert_eq!(layering_faults(&two_layers("fn f(it: super::Problem) { it.solve() }"), &[], &layers).len(), 1);

    let harmless = "/// See [`crate::high`].\nuse super::Problem; #[cfg(test)] mod tests { use crate::high::Solver; }";
    assert_eq!(layering_faults(&two_layers(harmless), &[], &layers), BTreeSet::new());
    assert_eq!(folders_in_circles(&two_layers(harmless)), BTreeSet::new());
    assert_eq!(layering_faults(&two_layers(harmless), &[], &layers[..1]).len(), 1);
}
