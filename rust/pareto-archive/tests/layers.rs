//! The crate's folders are layers. Each names only itself and those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up, as `docs/architecture.md` draws them.
const LAYERS: [&str; 10] = [
    "support", "points", "index", "fronts", "volume", "contract", "analysis", "table", "rules",
    "archive",
];

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn files_below(path: PathBuf) -> Vec<PathBuf> {
    if path.is_dir() {
        entries(&path).into_iter().flat_map(files_below).collect()
    } else {
        vec![path]
    }
}

/// The lines that reach a higher layer, or that reach the crate's root and so hide their layer.
/// `depth` is the number of modules between this one and its layer's own.
fn offences(source: &str, layer: usize, depth: usize) -> Vec<&str> {
    let mut inline_modules = 0;
    let mut offends = |line: &&str| {
        match *line {
            "}" => inline_modules = 0,
            _ if line.starts_with("mod ") && line.ends_with('{') => inline_modules = 1,
            _ => {}
        }
        let code = line.split("//").next().unwrap();
        let is_below =
            |path: &str| LAYERS[..=layer].iter().any(|name| path.starts_with(&format!("{name}::")));
        code.contains(&"super::".repeat(depth + inline_modules + 1))
            || !code.split("crate::").skip(1).all(is_below)
    };
    source.lines().filter(|line| offends(line)).collect()
}

#[test]
fn imports_name_their_layer_and_point_down() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for folder in entries(&root).into_iter().filter(|path| !path.ends_with("lib.rs")) {
        let layer = LAYERS.iter().position(|name| folder.ends_with(name));
        let layer = layer.unwrap_or_else(|| panic!("{folder:?} is in no layer"));
        for file in files_below(folder.clone()) {
            let parts = file.strip_prefix(&folder).unwrap().components().count();
            let depth = parts - usize::from(file.ends_with("mod.rs"));
            let source = fs::read_to_string(&file).unwrap();
            assert_eq!(offences(&source, layer, depth), [""; 0], "in {file:?}");
        }
    }
}

#[test]
fn the_manual_draws_the_same_layers() {
    let manual = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/architecture.md");
    let manual = fs::read_to_string(manual).unwrap();
    let diagram = manual.split("```text\n").nth(1).unwrap().split("```").next().unwrap();
    let drawn = diagram.lines().rev().map(|line| line.split('/').next().unwrap());
    assert_eq!(drawn.collect::<Vec<_>>(), LAYERS);
}

#[test]
fn each_kind_of_offence_is_found() {
    for line in ["use crate::rules::Grid;", "use crate::{Error, Slot};", "use super::super::Error;"]
    {
        assert_eq!(offences(line, 2, 1), [line]);
    }
    assert!(
        offences("use crate::points::Space;\nuse super::Tree; // crate::Archive", 2, 1).is_empty()
    );
}
