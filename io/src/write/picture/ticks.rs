//! Round values along an axis, and their labels.

pub(super) struct Tick {
    pub(super) value: f64,
    pub(super) label: String,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `size`.
pub(super) fn round_up(size: f64) -> f64 {
    let power = libm::exp10(libm::log10(size).floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    steps.into_iter().find(|&step| step >= size * (1.0 - 1e-9)).unwrap_or(10.0 * power)
}

/// The multiples of `step` in a range, give or take rounding.
pub(super) fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    let (first, last) = ((low / step - 1e-6).ceil(), (high / step + 1e-6).floor());
    (first as i64..=last as i64).map(move |k| k as f64 * step)
}

/// Round values that cut a range into no more than `parts`, with the digits that tell them apart.
pub(super) fn linear(range: [f64; 2], parts: f32) -> Vec<Tick> {
    let step = round_up((range[1] - range[0]) / f64::from(parts));
    let plain = (-3..8).contains(&decade(range[0].abs().max(range[1].abs())));
    let tick = |value: f64| {
        let label = if plain {
            format!("{value:.*}", (-decade(step)).max(0) as usize)
        } else if value == 0.0 {
            "0".to_owned()
        } else {
            format!("{value:.*e}", (decade(value.abs()) - decade(step)).max(0) as usize)
        };
        Tick { value, label: label.replace('-', "−") }
    };
    multiples(range, step).map(tick).collect()
}

/// Powers of ten, for an axis whose range is in logarithms.
pub(super) fn decades(range: [f64; 2], parts: f32) -> Vec<Tick> {
    let step = ((range[1] - range[0]) / f64::from(parts)).ceil();
    let raised = |c: char| c.to_digit(10).and_then(|d| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(d as usize)).unwrap_or('⁻');
    let tick = |value: f64| Tick {
        value,
        label: format!("10{}", String::from_iter(value.to_string().chars().map(raised))),
    };
    multiples(range, step).map(tick).collect()
}

/// A number rounded to `digits` significant ones, without trailing zeros.
pub(super) fn concise(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    let plain = rounded == 0.0 || (1e-3..1e8).contains(&rounded.abs());
    if plain { format!("{rounded}") } else { format!("{rounded:e}") }.replace('-', "−")
}

/// The place of the leading digit, forgiving a power of ten that rounding left just short.
pub(super) fn decade(size: f64) -> i32 {
    (libm::log10(size) + 1e-9).floor() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        Vec::from_iter(ticks.into_iter().map(|tick| tick.label)).join(" ")
    }

    #[test]
    fn labels_are_round_and_distinct_at_any_scale() {
        assert_eq!(labels(linear([-1.0, 1.0], 4.0)), "−1.0 −0.5 0.0 0.5 1.0");
        assert_eq!(labels(linear([0.0, 0.3], 3.0)), "0.0 0.1 0.2 0.3");
        assert_eq!(labels(linear([5_400_000.0, 5_400_001.0], 2.0)), "5400000.0 5400000.5 5400001.0");
        assert_eq!(labels(linear([0.0, 1.6e-6], 4.0)), "0 5e−7 1.0e−6 1.5e−6");
        assert_eq!(labels(decades([-12.5, 0.5], 3.0)), "10⁻¹⁰ 10⁻⁵ 10⁰");
    }

    #[test]
    fn brief_numbers_drop_idle_digits() {
        assert_eq!(
            [0.149_412, -0.0, 100.0, -2.5e-9].map(|v| concise(v, 4)),
            ["0.1494", "0", "100", "−2.5e−9"]
        );
    }
}
