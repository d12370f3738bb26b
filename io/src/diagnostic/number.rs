//! Numbers for people to read.

/// A number to so many significant digits, in plain notation where that is short.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    match scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok()) {
        _ if value == 0.0 => "0".into(),
        Some(exponent) if (-4..digits as i32).contains(&exponent) => {
            format!("{value:.*}", (digits as i32 - 1 - exponent) as usize)
        }
        Some(0..6) => scientific.parse().map_or(scientific.clone(), |rounded: f64| rounded.to_string()),
        _ => scientific,
    }
}

/// Likewise, without zeros at the end.
pub(crate) fn short(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let trimmed =
        if mantissa.contains('.') { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa };
    format!("{trimmed}{exponent}")
}

/// A value down to the place of its error, and that error with the rounding, rounded up to one digit.
/// A value below its error still shows a digit. With `only_sure_digits`, none is off by more than one.
pub(crate) fn with_error(value: f64, error: f64, only_sure_digits: bool) -> [String; 2] {
    let place = |number: f64| number.abs().log10().floor();
    let last_place = if only_sure_digits { place(2.0 * error) + 1.0 } else { place(error) };
    let text = match error > 0.0 && value != 0.0 {
        true => significant(value, (place(value) - last_place + 1.0).clamp(1.0, 15.0) as usize),
        false => short(value, 15),
    };
    let error = error + (text.parse().unwrap_or(value) - value).abs();
    [text, short(rounded_up(error), 1)]
}

/// A middle and a half-width of two digits, whose decimals as they are written hold an interval.
pub(crate) fn outward([lower, upper]: [f64; 2]) -> [String; 2] {
    let (middle, reach) = (lower.midpoint(upper), 0.5 * (upper - lower));
    if lower == upper && short(middle, 15).parse() == Ok(middle) {
        return [short(middle, 15), "0".into()];
    }
    let place = |number: f64| number.abs().log10().floor();
    let text = match place(middle) - place(reach) + 2.0 {
        digits if digits >= 1.0 => significant(middle, digits.min(15.0) as usize),
        _ => "0".into(),
    };
    let shown = text.parse().unwrap_or(middle);
    // The margins cover the parsing and this arithmetic.
    let reach = (upper - shown).max(shown - lower) * (1.0 + 1e-12) + f64::EPSILON * shown.abs();
    let unit = 10_f64.powf(place(reach) - 1.0);
    [text, short((reach / unit).ceil() * unit, 2)]
}

/// An error, rounded up to one digit.
pub(crate) fn rounded_up(error: f64) -> f64 {
    let unit = 10_f64.powf(error.log10().floor());
    if error > 0.0 { (error / unit).ceil() * unit * (1.0 + 1e-12) } else { 0.0 }
}

pub(crate) fn point([x, y]: [f64; 2]) -> String {
    format!("({}, {})", short(x, 10), short(y, 10))
}

pub(crate) fn count(count: u64) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub(crate) fn bytes(bytes: u64) -> String {
    let size = bytesize::ByteSize(bytes).display().si();
    if bytes == u64::MAX { format!("more than {size}") } else { size.to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_digit_is_shown_below_the_error() {
        assert_eq!(with_error(0.214_075_802_7, 3.2e-7, false), ["0.2140758", "4e-7"]);
        assert_eq!(with_error(-10.234_092, 0.019, false), ["-10.23", "0.03"]);
        assert_eq!(with_error(173_401.4, 290.0, false), ["173400", "300"]);
        assert_eq!(with_error(2.028_63e-25, 2e-28, true), ["2.03e-25", "4e-28"]);
        assert_eq!(with_error(0.21, 0.38, false), ["0.2", "0.4"]);
        assert_eq!(with_error(20.0, 0.0, true), ["20", "0"]);
    }

    #[test]
    fn plain_numbers_are_short() {
        assert_eq!(point([512_270.5, -0.0]), "(512270.5, 0)");
        assert_eq!(significant(9.9996, 4), "10.00");
        assert_eq!(count(3_141_633), "3,141,633");
    }
}
