//! Numbers that are written with a unit, a currency or an uncertainty.

use crate::number::trimmed;

/// What stands between a value and its uncertainty, as in `81.5 ± 0.2`.
const PLUS_MINUS: [&str; 5] = ["±", "+/-", "+-", "$\\pm$", "&plusmn;"];
/// What comparison tables put after an uncertainty, to say how a test of significance came out.
const SIGNIFICANCE_MARKS: [char; 10] = ['+', '-', '−', '=', '≈', '~', '*', '†', '‡', ' '];
/// How Python prints an array of one number, or a NumPy scalar.
const WRAPPERS: [(&str, &str); 5] =
    [("[", "]"), ("array(", ")"), ("tensor(", ")"), ("np.float64(", ")"), ("np.float32(", ")")];
const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
/// In letters. A longer word after a number is more likely a label than a unit.
const LONGEST_UNIT: usize = 8;

/// A cell taken apart. Whether `number` really is one depends on the table's decimal mark.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantity {
    /// The digits, with their sign.
    pub number: String,
    /// What stood around them, with `#` in their place: `$#` or `#ms`. Empty if nothing did.
    pub unit: String,
}

impl Quantity {
    /// Takes apart a cell such as `$1.50`, `81.5%`, `3 ms`, `81.5 ± 0.2` or `[1.5]`. An uncertainty,
    /// which may also stand in round brackets, is dropped, and so is a mark of significance after it.
    pub fn of(cell: &[u8]) -> Option<Self> {
        let text = trimmed(cell)?;
        if let Some(inside) = std::iter::successors(unwrapped(text), |&text| unwrapped(text)).last()
        {
            let is_one = !inside.contains([',', ' ']) && number_length(inside).is_some();
            return is_one.then(|| Self { number: inside.into(), unit: String::new() });
        }
        let unmarked = text.trim_end_matches(SIGNIFICANCE_MARKS);
        let parts = PLUS_MINUS.iter().find_map(|sign| unmarked.split_once(sign));
        let Some((value, uncertainty)) =
            parts.or_else(|| unmarked.strip_suffix(')')?.split_once('('))
        else {
            return Self::without_uncertainty(text);
        };
        let value = Self::without_uncertainty(value.trim())?;
        let uncertainty = Self::without_uncertainty(uncertainty.trim())?;
        // In `3 ± 1 ms`, the unit at the end is that of both numbers.
        Some(if value.unit.is_empty() { Self { unit: uncertainty.unit, ..value } } else { value })
    }

    fn without_uncertainty(text: &str) -> Option<Self> {
        let is_sign = |c: char| matches!(c, '-' | '+' | '−');
        let (sign, rest) = text.split_at(text.len() - text.trim_start_matches(is_sign).len());
        let (prefix, rest) = rest.split_at(currency_length(rest));
        let rest = rest.trim_start();
        let (digits, suffix) = rest.split_at(number_length(rest)?);
        let suffix = suffix.trim_start();
        let is_letter =
            |c: char| c.is_alphabetic() || CURRENCIES.contains(&c) || "%‰°℃×²³/".contains(c);
        let is_unit = suffix.chars().count() <= LONGEST_UNIT
            && suffix.chars().all(is_letter)
            && !suffix.starts_with('/');
        let is_bare = prefix.is_empty() && suffix.is_empty();
        is_unit.then(|| Self {
            number: format!("{sign}{digits}"),
            unit: if is_bare { String::new() } else { format!("{prefix}#{suffix}") },
        })
    }
}

/// What is inside one of the `WRAPPERS`, without settings such as `dtype=float32`.
fn unwrapped(text: &str) -> Option<&str> {
    let inside = inside_wrapper(text)?;
    let is_setting = |rest: &str| rest.split_once('=').is_some_and(|(name, _)| !name.contains(','));
    Some(
        inside
            .split_once(", ")
            .filter(|(_, rest)| is_setting(rest))
            .map_or(inside, |split| split.0),
    )
}

fn inside_wrapper(text: &str) -> Option<&str> {
    WRAPPERS
        .iter()
        .find_map(|(start, end)| Some(text.strip_prefix(start)?.strip_suffix(end)?.trim()))
}

/// The length of the `$` or `US$` that the text starts with, or 0.
fn currency_length(text: &str) -> usize {
    let country = text.bytes().take(2).take_while(u8::is_ascii_uppercase).count();
    text[country..].strip_prefix(CURRENCIES).map_or(0, |rest| text.len() - rest.len())
}

/// The length up to the last digit of the first run of digits, signs, marks and exponents.
fn number_length(text: &str) -> Option<usize> {
    let in_number = |c: char| c.is_ascii_digit() || "+-−.,eE'’\u{a0}\u{2009}\u{202f}".contains(c);
    let run = &text[..text.len() - text.trim_start_matches(in_number).len()];
    Some(run.rfind(|c: char| c.is_ascii_digit())? + 1)
}

#[cfg(test)]
mod tests {
    use super::Quantity;

    #[test]
    fn a_cell_is_parted_into_its_number_and_its_unit() {
        for (cell, number, unit) in [
            ("81.5%", "81.5", "#%"),
            ("-US$ 1,200.50", "-1,200.50", "US$#"),
            ("2e3eV", "2e3", "#eV"),
            ("1,5\u{a0}€", "1,5", "#€"),
            ("3 ± 1 ms", "3", "#ms"),
            ("1.2 s +/- 30 ms", "1.2", "#s"),
            ("81.5 (0.2)", "81.5", ""),
            ("4.7e-3 (1.8e-4) -", "4.7e-3", ""),
            ("81.5 ± 0.2**", "81.5", ""),
            ("[ 1.]", "1.", ""),
            ("tensor([0.5], device='cuda:0', grad_fn=<Sum>)", "0.5", ""),
            ("array([[-2.5e-3]])", "-2.5e-3", ""),
        ] {
            let expected = Quantity { number: number.into(), unit: unit.into() };
            assert_eq!(Quantity::of(cell.as_bytes()), Some(expected));
        }
    }

    #[test]
    fn labels_and_bounds_are_not_quantities() {
        for cell in [
            "run 7",
            "v1.2",
            "(5)",
            "<5",
            "5 (best)",
            "3/4",
            "5 ±",
            "1h30",
            "5 -",
            "[1,5]",
            "array([1, 5], dtype=int8)",
            "",
        ] {
            assert_eq!(Quantity::of(cell.as_bytes()), None, "{cell}");
        }
    }
}
