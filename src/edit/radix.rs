//! Writes an integer in the radix of another.

/// `number` in the radix of the literal `model`. `None` unless that starts with `0x`, `0o` or `0b`.
pub(super) fn in_radix_of(model: &str, number: i128) -> Option<String> {
    let (prefix, digits) = model.strip_prefix('-').unwrap_or(model).split_at_checked(2)?;
    // The least integer has no positive counterpart to put a sign before.
    let magnitude = number.checked_abs()?;
    if !digits.bytes().all(|it| it.is_ascii_hexdigit() || it == b'_') {
        return None;
    }
    // Leading zeros stand for a width, as in `0x00ff`.
    let width = if digits.starts_with('0') { digits.replace('_', "").len().min(128) } else { 0 };
    let digits = match prefix {
        "0x" if digits.contains(char::is_uppercase) => format!("{magnitude:0width$X}"),
        "0x" => format!("{magnitude:0width$x}"),
        "0o" => format!("{magnitude:0width$o}"),
        "0b" => format!("{magnitude:0width$b}"),
        _ => return None,
    };
    let sign = if number < 0 { "-" } else { "" };
    Some(format!("{sign}{prefix}{digits}"))
}
