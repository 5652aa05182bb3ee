//! An archive's naming as JSON text, in which labels are written as Python writes payloads.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::archive::Naming;
use crate::points::{MaximizeByName, Names};
use crate::support::Label;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Saved {
    /// Labels, or pairs of a label and a flag.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    maximize: Vec<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    names: Vec<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    settings: Option<Vec<Value>>,
}

pub(super) fn to_text(naming: &Naming, has_offers: bool) -> Option<String> {
    let all = |labels: &[Label]| labels.iter().map(to_json).collect::<Vec<_>>();
    let names = all(naming.names.labels());
    let would_be_misread = !names.is_empty() && !naming.are_fixed && !has_offers;
    let saved = Saved {
        maximize: match &naming.maximize {
            Some(MaximizeByName::Listed(labels)) => all(labels),
            Some(MaximizeByName::Flagged(pairs)) => {
                pairs.iter().map(|(label, flag)| json!([to_json(label), flag])).collect()
            }
            None => Vec::new(),
        },
        fixed: (!names.is_empty()).then_some(naming.are_fixed),
        names,
        settings: Some(all(&naming.setting_labels))
            .filter(|all| !all.is_empty() || would_be_misread),
    };
    serde_json::to_string(&saved).ok().filter(|_| !naming.is_empty())
}

/// `flags` are the directions in the archive's options.
pub(super) fn from_text(text: &str, has_offers: bool, flags: &[bool]) -> Option<Naming> {
    let object = serde_json::from_str(text).ok().filter(Value::is_object)?;
    let mut saved: Saved = serde_json::from_value(object).ok()?;
    let all = |values: &[Value]| values.iter().map(from_json).collect::<Option<Vec<_>>>();
    let are_fixed = saved.fixed.unwrap_or(false);
    // A file without `settings` has the labels of the rule's settings as its names until an offer.
    if saved.settings.is_none() && !are_fixed && !has_offers {
        saved.settings = Some(saved.names.clone());
        // Directions by position mean the order of the first offer, so that must stay open.
        if saved.maximize.is_empty() && flags.contains(&true) && flags.contains(&false) {
            saved.names.clear();
        }
    }
    let pair = |pair: &Value| Some((from_json(pair.get(0)?)?, pair.get(1)?.as_bool()?));
    let maximize = match saved.maximize.first() {
        Some(Value::Array(_)) => {
            Some(MaximizeByName::Flagged(saved.maximize.iter().map(pair).collect::<Option<_>>()?))
        }
        Some(_) => Some(MaximizeByName::Listed(all(&saved.maximize)?)),
        None => None,
    };
    let setting_labels = all(&saved.settings.unwrap_or_default())?;
    Some(Naming { names: Names::new(all(&saved.names)?), are_fixed, maximize, setting_labels })
}

fn to_json(label: &Label) -> Value {
    match label {
        Label::Text(text) => json!(text),
        Label::Whole(whole) => json!(whole),
        Label::Real(real) if real.is_finite() => json!(real),
        Label::Real(real) => json!({ "$float": real.to_string().to_lowercase() }),
        Label::Flag(flag) => json!(flag),
        Label::Missing => Value::Null,
        Label::Tuple(levels) => json!({ "$tuple": levels.iter().map(to_json).collect::<Value>() }),
    }
}

fn from_json(value: &Value) -> Option<Label> {
    match value {
        Value::String(text) => Some(Label::Text(text.clone())),
        Value::Number(n) => n.as_i64().map(Label::Whole).or(n.as_f64().map(Label::Real)),
        Value::Bool(flag) => Some(Label::Flag(*flag)),
        Value::Null => Some(Label::Missing),
        _ => match value["$tuple"].as_array() {
            Some(levels) => levels.iter().map(from_json).collect::<Option<_>>().map(Label::Tuple),
            None => value["$float"].as_str()?.parse().ok().map(Label::Real),
        },
    }
}
