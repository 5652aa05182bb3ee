//! Numbers as programs and spreadsheets write them.

/// How the numbers of a table are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Notation {
    /// Whether the decimal mark is a comma.
    pub decimal_comma: bool,
    /// Whether the other mark may stand between thousands.
    pub thousands: bool,
}

impl Notation {
    pub(crate) const LENIENT: [Self; 2] = [
        Self { decimal_comma: false, thousands: true },
        Self { decimal_comma: true, thousands: true },
    ];
}

/// The nearest float, or `None` if the cell is not a number or is too large for a float.
pub fn number(cell: &[u8], notation: Notation) -> Option<f64> {
    if !notation.decimal_comma
        && let Some((value, length)) = plain_prefix(cell)
        && length == cell.len()
    {
        return Some(value);
    }
    let text = trimmed(cell)?;
    let plain = in_plain_spelling(text, notation)?;
    let value: f64 = fast_float2::parse(&plain).ok()?;
    (value.is_finite() || !plain.iter().any(u8::is_ascii_digit)).then_some(value)
}

/// The finite number in C's spelling that the text starts with, and its length.
#[inline]
pub(crate) fn plain_prefix(text: &[u8]) -> Option<(f64, usize)> {
    fast_float2::parse_partial::<f64, _>(text).ok().filter(|(value, _)| value.is_finite())
}

/// Without spaces of any kind, byte-order marks, and the end-of-file mark of DOS.
pub(crate) fn trimmed(cell: &[u8]) -> Option<&str> {
    let padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
    Some(str::from_utf8(cell).ok()?.trim_matches(padding))
}

fn in_plain_spelling(text: &str, notation: Notation) -> Option<Vec<u8>> {
    let (decimal, other) = if notation.decimal_comma { (',', '.') } else { ('.', ',') };
    let mut plain = Vec::with_capacity(text.len() + 2);
    for c in text.chars() {
        match c {
            _ if c == decimal => plain.push(b'.'),
            _ if c == other && notation.thousands => plain.push(b','),
            '\u{a0}' | '\u{2009}' | '\u{202f}' | '\'' | '’' => plain.push(b','),
            '−' | '－' => plain.push(b'-'),
            '．' if !notation.decimal_comma => plain.push(b'.'),
            '０'..='９' => plain.push(b'0' + (c as u32 - '０' as u32) as u8),
            '∞' => plain.extend(b"inf"),
            '+' | '-' | '0'..='9' | 'a'..='z' | 'A'..='Z' => plain.push(c as u8),
            _ => return None,
        }
    }
    if plain.contains(&b',') {
        drop_thousands_marks(&mut plain)?;
    }
    respell_fortran_exponent(&mut plain);
    Some(plain)
}

/// Marks must part the whole digits into threes, so that `1,5` and `0,125` are never thousands.
fn drop_thousands_marks(plain: &mut Vec<u8>) -> Option<()> {
    let digits = plain.strip_prefix(b"-").or(plain.strip_prefix(b"+")).unwrap_or(plain);
    let (whole, fraction) = digits.split_at(memchr::memchr(b'.', digits).unwrap_or(digits.len()));
    let mut groups = whole.split(|&byte| byte == b',');
    let regular = matches!(groups.next()?, [b'1'..=b'9', rest @ ..] if rest.len() < 3)
        && groups.all(|group| group.len() == 3)
        && whole.iter().all(|&byte| byte.is_ascii_digit() || byte == b',')
        && fraction.iter().skip(1).all(u8::is_ascii_digit);
    regular.then(|| plain.retain(|&byte| byte != b','))
}

/// Fortran writes `1.0D+03`, and drops the letter before three digits: `1.0-100`.
fn respell_fortran_exponent(plain: &mut Vec<u8>) {
    let has_point = plain.contains(&b'.');
    if let Some(letter) = memchr::memchr2(b'd', b'D', plain) {
        // A name such as `12d3` has neither a point nor a sign.
        if has_point || matches!(plain.get(letter + 1), Some(b'+' | b'-')) {
            plain[letter] = b'e';
        }
    } else if let [.., b'0'..=b'9', b'+' | b'-', b'1'..=b'3', _, _] = plain[..]
        && has_point
    {
        plain.insert(plain.len() - 4, b'e');
    }
}
