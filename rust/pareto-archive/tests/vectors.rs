//! Replays the traces in the repository's `tests/vectors`, whose README gives the format.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use pareto_archive::{
    Archive, ArchiveOptions, Field, Fields, Indicator, OnInvalid, Points, Reduce, Tuning,
    rule_from_settings,
};
use serde_json::{Value, from_value};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn number(value: &Value) -> f64 {
    value.as_f64().or_else(|| value.as_str()?.parse().ok()).expect("a number")
}

fn numbers(values: &Value) -> Vec<f64> {
    values.as_array().expect("a list").iter().map(number).collect()
}

fn distinct_values(points: Points<'_>) -> f64 {
    let cells = points.rows().flat_map(|row| row.iter().map(|value| value.to_bits()).enumerate());
    cells.collect::<BTreeSet<_>>().len() as f64
}

fn rule_of(settings: &Value) -> Result<Box<dyn Reduce>> {
    let mut fields = Fields::new();
    for (name, value) in settings.as_object().ok_or("the rule is no object")? {
        let field = match value {
            Value::String(word) => Field::Word(word.clone()),
            Value::Array(_) => Field::Numbers(numbers(value)),
            _ => value.as_u64().map_or_else(|| Field::Number(number(value)), Field::Count),
        };
        fields = fields.with(name, field);
    }
    if settings["quality"] == "distinct-values" {
        return Ok(Indicator::new(fields.require("capacity")?, distinct_values)?.into());
    }
    Ok(rule_from_settings(&fields)?)
}

fn replay(trace: &Value, tuning: Tuning, name: &str) -> Result<()> {
    let options = ArchiveOptions::new()
        .maximize(from_value::<Vec<bool>>(trace["maximize"].clone())?)
        .seed(from_value(trace["seed"].clone())?)
        .keep_duplicates(from_value(trace["keep_duplicates"].clone())?)
        .on_invalid(OnInvalid::Skip)
        .tuning(tuning);
    let mut archive: Archive = Archive::with_options(rule_of(&trace["rule"])?, options)?;
    for step in trace["steps"].as_array().ok_or("the steps are no list")? {
        if let Some(id) = step["remove"].as_u64() {
            archive.remove(id)?;
        } else {
            let violation = step.get("violation").map_or(0.0, number);
            let outcome = archive.add_with(&numbers(&step["offer"]), None, violation)?;
            assert_eq!(outcome.name(), step["outcome"], "{name}: {step}");
            assert_eq!(Value::from(archive.evicted()), step["evicted"], "{name}: {step}");
        }
        archive.self_check()?;
    }
    assert_eq!(Value::from(archive.ids()), trace["members"], "{name}");
    for (attribute, expected) in trace["state"].as_object().ok_or("the state is no object")? {
        match attribute.as_str() {
            "epsilon" => assert_eq!(archive.epsilon(), Some(numbers(expected)), "{name}"),
            "reference" => assert_eq!(archive.reference(), Some(numbers(expected)), "{name}"),
            "progress" => assert_eq!(archive.progress(), expected.as_u64(), "{name}"),
            _ => return Err(format!("{attribute} is not in the format").into()),
        }
    }
    Ok(())
}

#[test]
fn every_trace_replays_on_every_path() -> Result<()> {
    let mut replayed = 0;
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/vectors"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "json") {
            let trace = serde_json::from_str(&fs::read_to_string(&path)?)?;
            for level in Tuning::instruction_sets() {
                for index in ["flat", "staircase", "tree"] {
                    let name = format!("{} on {level}, {index}", path.display());
                    let tuning = Tuning::default().force(level)?.force(index)?;
                    replay(&trace, tuning, &name).map_err(|error| format!("{name}: {error}"))?;
                }
            }
            replayed += 1;
        }
    }
    assert!(replayed > 0, "there are no traces");
    Ok(())
}

#[cfg(target_arch = "aarch64")]
#[test]
fn the_paths_on_arm_include_neon() {
    assert!(Tuning::instruction_sets().contains(&"neon"));
}
