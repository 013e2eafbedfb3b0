//! Checks that imports flow one way: no two modules with the same parent depend on each other, not
//! even by way of others. A module may use what its parent declares.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

/// The code of each module below `folder`, without comments and tests.
fn read_modules(folder: &Path, parent: &[String], all: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let module = if name == "mod" { parent.to_vec() } else { [parent, &[name]].concat() };
        if path.is_dir() {
            read_modules(&path, &module, all);
        } else if !module.last().unwrap().contains("test") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.lines().take_while(|line| !["#[test]", "mod tests {"].contains(line));
            all.insert(
                module,
                code.flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect(),
            );
        }
    }
}

/// Adds the paths of a `use` tree at the start of `text`, and returns the rest.
fn expand<'a>(mut prefix: Module, text: &'a str, paths: &mut Vec<Module>) -> &'a str {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            rest = expand(prefix.clone(), rest, paths);
            rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let (word, rest) =
        text.split_at(text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap());
    match word {
        "crate" => prefix.clear(),
        "super" => drop(prefix.pop()),
        _ => prefix.push(word.to_owned()),
    }
    if let Some(rest) = rest.strip_prefix("::") {
        return expand(prefix, rest, paths);
    }
    paths.push(prefix);
    rest
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let (mut modules, mut uses) = (BTreeMap::new(), BTreeMap::<&[String], BTreeSet<Module>>::new());
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    for (module, code) in &modules {
        let mut paths = Vec::new();
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            if !code[..at].ends_with("::") {
                expand(module.clone(), &code[at..], &mut paths);
            }
        }
        for path in paths {
            let shared = module.iter().zip(&path).take_while(|(own, other)| own == other).count();
            if let Some((own, other)) = module.get(..=shared).zip(path.get(..=shared)) {
                uses.entry(own).or_default().insert(other.to_vec());
            }
        }
    }
    assert!(uses[&["world".to_owned()][..]].contains(&vec!["model".to_owned()]));

    // What is not part of a circle can be taken away, a module at a time.
    while let Some(leaf) =
        uses.iter().find(|(_, used)| used.iter().all(|it| !uses.contains_key(&it[..])))
    {
        uses.remove(*leaf.0);
    }
    assert!(uses.is_empty(), "these are in a circle, or lead into one: {uses:#?}");
}
