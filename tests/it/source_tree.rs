//! The rules of `docs/architecture.md` that the compiler does not enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path from the crate's root, or an item's.
type ModulePath = Vec<String>;

/// The code of each module, without its comments and tests.
fn read(folder: &Path, parent: &[String], modules: &mut BTreeMap<ModulePath, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let module = if ["mod", "lib"].contains(&&*name) { parent.to_vec() } else { [parent, &[name]].concat() };
        if path.is_dir() {
            read(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines =
                text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
            modules.insert(module, lines.collect::<Vec<_>>().join("\n"));
        }
    }
}

fn modules() -> BTreeMap<ModulePath, String> {
    let mut modules = BTreeMap::new();
    read(Path::new("src"), &[], &mut modules);
    assert!(modules.len() > 100);
    modules
}

/// The paths that a module's `use` lines name within the crate.
fn imports(module: &[String], code: &str) -> Vec<ModulePath> {
    let mut found = vec![];
    for statement in code.split("use ").skip(1).filter_map(|rest| rest.split(';').next()) {
        let (prefix, list) = statement.split_once('{').unwrap_or(("", statement));
        for item in list.split([',', '}']).map(str::trim).filter(|item| !item.is_empty()) {
            let mut path = module.to_vec();
            for word in format!("{prefix}{item}").split("::") {
                match word {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    _ => path.push(word.into()),
                }
            }
            found.push(path);
        }
    }
    found
}

#[test]
fn the_files_and_folders_of_a_folder_import_each_other_one_way() {
    let modules = modules();
    let imports: BTreeMap<&[String], Vec<ModulePath>> =
        modules.iter().map(|(module, code)| (&module[..], imports(module, code))).collect();
    // The module that defines an item, which another may pass on.
    let home = |mut path: ModulePath| loop {
        let depth = (0..=path.len()).rev().find(|&depth| modules.contains_key(&path[..depth])).unwrap();
        let passed_on = imports[&path[..depth]].iter().find(|import| {
            import.last() == path.get(depth) && import.len() > depth + 1 && import[..depth] == path[..depth]
        });
        match passed_on.filter(|import| modules.contains_key(&import[..=depth])) {
            Some(inner) => path = inner.clone(),
            None => return path[..depth].to_vec(),
        }
    };
    let mut arrows = BTreeSet::new();
    for (from, to) in imports.iter().flat_map(|(&from, all)| all.iter().map(move |to| (from, home(to.clone())))) {
        if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
            arrows.insert([from[..=fork].join("/"), to[..=fork].join("/")]);
        }
    }
    assert!(arrows.contains(&["font/open".into(), "font/woff".into()]));
    // An arrow to a module that imports nothing lies on no circle.
    loop {
        let (count, importers) = (arrows.len(), BTreeSet::from_iter(arrows.iter().map(|[from, _]| from.clone())));
        arrows.retain(|[_, to]| importers.contains(to));
        if arrows.len() == count {
            break;
        }
    }
    assert!(arrows.is_empty(), "these imports lead into a circle: {arrows:#?}");
}

/// This is also what keeps `fit` and `verify` from asking what kind of source they have.
#[test]
fn each_folder_imports_only_from_those_above_it_in_the_manual() {
    let manual = std::fs::read_to_string("docs/architecture.md").unwrap();
    let rows = manual.lines().skip_while(|line| !line.starts_with("| Folder")).take_while(|line| !line.is_empty());
    let folders: Vec<&str> = rows.skip(2).map(|row| row.split('`').nth(1).unwrap()).collect();
    let rank = |path: &[String]| folders.iter().position(|folder| path.first().is_some_and(|first| first == folder));
    for (module, code) in modules() {
        assert!(module.len() < 2 || rank(&module).is_some(), "the manual lacks the folder {}", module[0]);
        for import in imports(&module, &code) {
            if let (Some(importer), Some(imported)) = (rank(&module), rank(&import)) {
                assert!(imported <= importer, "{} imports {}", module.join("/"), import.join("::"));
            }
        }
    }
}
