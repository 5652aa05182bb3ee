//! A quick check on the header. `make test-c` compares all of it with what cbindgen writes.

use std::fs;
use std::path::Path;

use pareto_archive::Outcome;

const HEADER: &str = include_str!("../include/pareto_archive.h");

#[test]
fn it_has_every_outcome_with_the_value_that_the_core_gives_it() {
    for &outcome in Outcome::ALL {
        let line = format!("PARETO_OUTCOME_{} = {},", outcome.name(), outcome as i8);
        assert!(HEADER.contains(&line), "{line}");
    }
}

#[test]
fn it_declares_every_function() {
    let mut names = Vec::new();
    for file in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let source = fs::read_to_string(file.unwrap().path()).unwrap();
        let starts = source.split("extern \"C\" fn pareto_").skip(1);
        names
            .extend(starts.filter_map(|rest| Some(format!("pareto_{}(", rest.split_once('(')?.0))));
    }
    assert!(names.len() > 30);
    names.retain(|name| !HEADER.contains(name));
    assert!(names.is_empty(), "run `make c-header` to declare {names:?}");
}

#[test]
fn it_has_the_crates_version() {
    let parts = [
        ("", concat!('"', env!("CARGO_PKG_VERSION"), '"')),
        ("_MAJOR", env!("CARGO_PKG_VERSION_MAJOR")),
        ("_MINOR", env!("CARGO_PKG_VERSION_MINOR")),
        ("_PATCH", env!("CARGO_PKG_VERSION_PATCH")),
    ];
    for (part, value) in parts {
        let line = format!("#define PARETO_VERSION{part} {value}");
        assert!(HEADER.lines().any(|found| found == line), "cbindgen.toml needs {line}");
    }
}
