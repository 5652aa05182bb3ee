//! What is saved can be loaded, and what cannot be is refused before any file is touched.

#![cfg(feature = "serde")]

use std::collections::BTreeMap;
use std::fs;

use pareto_archive::{Archive, Error, Label, Naming, Unbounded};
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Design {
    Plain(f32),
    Optional(Option<f64>),
    Pair(u8, f64),
    Named { loads: BTreeMap<String, Vec<f64>> },
    Inside(Box<Design>),
}

fn designs(value: f64) -> [Design; 4] {
    let loads = [("wind".into(), vec![1.0, value])].into();
    let optional = Design::Optional(Some(value));
    [Design::Plain(value as f32), optional, Design::Pair(1, value), Design::Named { loads }]
}

fn holding<P>(payload: P) -> Archive<P> {
    let mut archive = Archive::new(Unbounded);
    archive.add_with(&[1.0, 2.0], Some(payload), 0.0).unwrap();
    archive
}

#[test]
fn a_payload_that_is_not_finite_leaves_the_old_file() -> Result<(), Error> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("run.archive");
    for design in designs(0.5) {
        let archive = holding(design);
        archive.save(&path)?;
        assert_eq!(Archive::load(&path)?.payload(0), archive.payload(0));
    }
    let good = fs::read(&path)?;
    for design in [f64::INFINITY, f64::NEG_INFINITY, f64::NAN].into_iter().flat_map(designs) {
        let message = holding(design).save(&path).unwrap_err().to_string();
        assert!(message.contains("the payload of id 0: it holds"), "{message}");
        assert_eq!(fs::read(&path)?, good);
    }
    assert_eq!(fs::read_dir(folder.path())?.count(), 1);
    Ok(())
}

#[test]
fn a_payload_is_saved_up_to_the_depth_that_can_be_loaded() {
    for (kind, own_levels) in [1, 1, 2, 4].into_iter().enumerate() {
        let with_levels = |levels: usize| {
            let innermost = designs(0.5).into_iter().nth(kind).unwrap();
            holding((own_levels..levels).fold(innermost, |inner, _| Design::Inside(inner.into())))
        };
        assert!(Archive::<Design>::from_bytes(&with_levels(124).to_bytes().unwrap()).is_ok());
        assert!(matches!(with_levels(125).to_bytes(), Err(Error::Unsavable(_))));
    }
}

#[test]
fn a_name_is_saved_up_to_the_depth_that_can_be_loaded() -> Result<(), Error> {
    let with_levels = |levels| {
        let name = (0..levels).fold(Label::Missing, |inner, _| Label::Tuple(vec![inner]));
        holding(()).named(Naming::new([name, "mass".into()]))
    };
    Archive::<()>::from_bytes(&with_levels(62)?.to_bytes()?)?;
    assert!(matches!(with_levels(63)?.to_bytes(), Err(Error::Unsavable(_))));
    Ok(())
}
