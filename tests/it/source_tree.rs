//! The two rules of `docs/architecture.md` that the compiler does not enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module's path from the crate's root, or an item's.
type ModulePath = Vec<String>;

/// The code of each module, without its comments and tests.
fn read(folder: &Path, parent: &[String], modules: &mut BTreeMap<ModulePath, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own = if ["mod", "lib"].contains(&&*name) { parent.to_vec() } else { [parent, &[name]].concat() };
        if path.is_dir() {
            read(&path, &own, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let lines =
                text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
            modules.insert(own, lines.collect::<Vec<_>>().join("\n"));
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
        modules.iter().map(|(own, code)| (&own[..], imports(own, code))).collect();
    // The module that defines an item, which another may pass on.
    let home = |mut path: ModulePath| loop {
        let depth = (0..=path.len()).rev().find(|&depth| modules.contains_key(&path[..depth])).unwrap();
        let passed_on = imports[&path[..depth]]
            .iter()
            .find(|own| own.last() == path.get(depth) && own.len() > depth + 1 && own[..depth] == path[..depth]);
        match passed_on.filter(|own| modules.contains_key(&own[..=depth])) {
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
