//! Durations as spreadsheets, Python and pandas write them.

/// The seconds in `1:02:03.5`, `2 days, 1:02:03` or `0 days 01:02:03`.
///
/// A time in two parts is not read, as it may be in hours or in minutes.
pub(crate) fn seconds(text: &str) -> Option<f64> {
    let (days, clock) = match text.split_once(" day") {
        Some((days, rest)) => (whole(days)?, rest.trim_start_matches(['s', ',', ' '])),
        None => (0, text),
    };
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, "0"));
    let (hours, rest) = clock.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':')?;
    let sixtieths = |digits: &str| whole(digits).filter(|&count| count < 60 && digits.len() == 2);
    let total = ((days * 24 + whole(hours)?) * 60 + sixtieths(minutes)?) * 60 + sixtieths(seconds)?;
    whole(fraction)?;
    // Read as one decimal number, it is rounded only once.
    fast_float2::parse(format!("{total}.{fraction}")).ok()
}

fn whole(digits: &str) -> Option<u64> {
    let is_plain = digits.len() <= 12 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| is_plain)
}

#[cfg(test)]
mod tests {
    use super::seconds;

    #[test]
    fn each_usual_spelling_gives_its_seconds() {
        assert_eq!(seconds("0:01:30"), Some(90.0));
        assert_eq!(seconds("25:00:00,25"), Some(90_000.25));
        assert_eq!(seconds("1 day, 0:00:01"), Some(86_401.0));
        assert_eq!(seconds("0 days 00:00:02.000000001"), Some(2.000_000_001));
        for text in ["1:30", "1:2:3", "1:61:00", "-1:00:00", "1:00:00 PM", "1:00:00:00", ""] {
            assert_eq!(seconds(text), None, "{text}");
        }
    }
}
