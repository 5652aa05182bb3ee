//! The ways in which people and programs write that a number is missing.

const WORDS: [&str; 12] =
    ["na", "n/a", "<na>", "#n/a", "null", "none", "missing", "-", "?", ".", "\u{2013}", "\u{2014}"];

/// Whether a trimmed cell stands for the lack of a number.
pub fn is_missing(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let between = |start: &str, ends: &[char], is_inside: fn(char) -> bool| {
        let inside = text.strip_prefix(start).and_then(|rest| rest.strip_suffix(ends));
        inside.is_some_and(|inside| inside.chars().all(is_inside))
    };
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    WORDS.contains(&text.as_str())
        // Spreadsheets and Fortran fill a cell that is too narrow for its number.
        || (text.len() >= 3 && text.chars().all(|c| matches!(c, '#' | '*')))
        // A spreadsheet's errors, such as `#DIV/0!`.
        || (text.len() > 2 && between("#", &['!', '?'], |c| matches!(c, 'a'..='z' | '/' | '0')))
        // Microsoft's C library prints `-nan(ind)`.
        || between("nan(", &[')'], in_word)
        || between("-nan(", &[')'], in_word)
}
