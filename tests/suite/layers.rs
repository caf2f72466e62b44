//! Imports point one way: no file of `src/` imports itself by way of other files.
//!
//! A file *imports* the modules that its `use` statements name, and the modules that it declares. What a file takes
//! from a module above it, such as `super::Profile`, does not count, because a folder's `mod.rs` holds the types that
//! its files share. The folders that read input are stricter: there such an import counts too.
//! A path that is written out in the code, with no `use`, is not seen.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::project;

/// The folders in which a file may not import a module above it either.
const STRICT_FOLDERS: [&str; 3] = ["source", "table", "input"];

/// The text of each module by its path, such as `profile::load`.
type Sources = BTreeMap<String, String>;

fn sources() -> Sources {
    let root = project("src");
    let files = walkdir::WalkDir::new(&root).into_iter().map(|file| file.unwrap().into_path());
    let module = |file: std::path::PathBuf| {
        let path = file.strip_prefix(&root).unwrap().with_extension("");
        let parts = path.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod");
        (Vec::from_iter(parts).join("::"), std::fs::read_to_string(file).unwrap())
    };
    files.filter(|file| file.extension().is_some_and(|ending| ending == "rs")).map(module).collect()
}

/// The paths that a file's `use` and `mod` statements name: `use a::{b, c::d};` gives `a::b` and `a::c::d`.
fn named_paths(text: &str) -> Vec<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let (mut paths, mut lines) = (Vec::new(), code.lines().map(str::trim));
    while let Some(line) = lines.next() {
        let line =
            if line.starts_with("pub(") { line.split_once(") ").map_or("", |(_, rest)| rest) } else { line };
        let line = line.trim_start_matches("pub ");
        if let Some(child) = line.strip_prefix("mod ").and_then(|rest| rest.strip_suffix(';')) {
            paths.push(child.to_owned());
        } else if let Some(start) = line.strip_prefix("use ") {
            let mut statement = start.to_owned();
            while !statement.contains(';') {
                statement += lines.next().unwrap();
            }
            let mut stems = vec![String::new()];
            for piece in statement.split_inclusive(['{', '}', ',', ';']) {
                let name = piece.split([' ', '{', '}', ',', ';']).find(|word| !word.is_empty());
                let path = name.map(|name| format!("{}{name}", stems.last().unwrap()));
                if piece.ends_with('{') {
                    stems.push(path.unwrap_or_default());
                } else {
                    paths.extend(path);
                    stems.truncate(stems.len() - usize::from(piece.ends_with('}')));
                }
            }
        }
    }
    paths
}

/// The file that a path leads into, as seen from the module `own`. A path into another crate gives `own` itself.
fn resolve(sources: &Sources, own: &str, path: &str) -> Option<String> {
    let mut parts = Vec::from_iter(own.split("::"));
    for part in path.split("::") {
        match part {
            "crate" => parts.clear(),
            "super" => _ = parts.pop(),
            "self" => {}
            name => parts.push(name),
        }
    }
    (1..=parts.len())
        .rev()
        .map(|length| parts[..length].join("::"))
        .find(|module| sources.contains_key(module))
}

fn imports(sources: &Sources, own: &str) -> BTreeSet<String> {
    let is_strict = STRICT_FOLDERS.contains(&own.split("::").next().unwrap());
    let counts = |module: &String| module != own && (is_strict || !own.starts_with(&format!("{module}::")));
    named_paths(&sources[own]).iter().filter_map(|path| resolve(sources, own, path)).filter(counts).collect()
}

/// The modules that lie on a circle of imports.
fn on_circles(sources: &Sources) -> Vec<&str> {
    let graph: BTreeMap<_, _> = sources.keys().map(|own| (own, imports(sources, own))).collect();
    let reaches_itself = |own: &&String| {
        let (mut reached, mut open) = (BTreeSet::new(), vec![*own]);
        while let Some(module) = open.pop() {
            open.extend(graph[module].iter().filter(|&next| reached.insert(next)));
        }
        reached.contains(own)
    };
    sources.keys().filter(reaches_itself).map(String::as_str).collect()
}

#[test]
fn no_file_imports_itself_by_way_of_others() {
    let sources = sources();
    assert!(imports(&sources, "profile::load").contains("profile::policy"));
    assert_eq!(on_circles(&sources), [""; 0]);
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let sources = [
        ("a", "mod one;\nmod shares;\npub mod two;"),
        ("a::one", "use crate::{\n    b::{X, Y as Z},\n    a::two::{self, Two},\n};"),
        ("a::shares", "use super::Shared;"),
        ("a::two", "pub(crate) use super::one::One;"),
        ("b", "use std::fmt;"),
        ("input", "mod child;"),
        ("input::child", "use super::Shared;"),
    ];
    let sources = Sources::from(sources.map(|(module, text)| (module.to_owned(), text.to_owned())));
    assert_eq!(on_circles(&sources), ["a::one", "a::two", "input", "input::child"]);
}
