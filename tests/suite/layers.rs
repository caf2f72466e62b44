//! The code that reads input has layers, and no circle among them.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::project;

/// Each file of the three folders by its module path, with the modules that its `use` lines name.
fn imports() -> BTreeMap<String, BTreeSet<String>> {
    let root = project("src");
    let files = ["source", "table", "input"]
        .iter()
        .flat_map(|folder| walkdir::WalkDir::new(format!("{root}/{folder}")));
    let mut texts = BTreeMap::new();
    for file in
        files.map(Result::unwrap).filter(|file| file.path().extension().is_some_and(|ending| ending == "rs"))
    {
        let path = file.path().strip_prefix(&root).unwrap().with_extension("");
        let module =
            path.iter().map(|part| part.to_str().unwrap()).filter(|&part| part != "mod").collect::<Vec<_>>();
        texts.insert(module.join("::"), std::fs::read_to_string(file.path()).unwrap());
    }
    let used = |own: &str, line: &str| -> Vec<String> {
        let parent = own.rsplit_once("::").map_or("", |(parent, _)| parent);
        let path = line.replacen("crate::", "", 1).replacen("super", parent, 1).replacen(
            "self::",
            &format!("{own}::"),
            1,
        );
        let (stem, names) = path.split_once('{').unwrap_or(("", &path));
        let longest = |name: &str| {
            let path = format!("{stem}{}::", name.trim_matches([' ', '}', ';']));
            texts.keys().rfind(|module| path.starts_with(&format!("{module}::"))).cloned()
        };
        names.split(',').filter_map(longest).collect()
    };
    let of_file = |(own, text): (&String, &String)| {
        let lines = text.lines().filter_map(|line| line.trim_start_matches("pub ").strip_prefix("use "));
        let children = text
            .lines()
            .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
        (
            own.clone(),
            lines
                .flat_map(|line| used(own, line))
                .chain(children.map(|child| format!("{own}::{child}")))
                .collect(),
        )
    };
    texts.iter().map(of_file).collect()
}

#[test]
fn no_file_that_reads_input_imports_itself_by_way_of_others() {
    let mut left = imports();
    assert!(
        left["input::dump::rows"].contains("input::dump::plan")
            && left["table::csv"].contains("source::text")
    );
    while let Some(leaf) =
        left.keys().find(|module| !left[*module].iter().any(|used| left.contains_key(used))).cloned()
    {
        left.remove(&leaf);
    }
    assert_eq!(left, BTreeMap::new());
}
