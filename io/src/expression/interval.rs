//! Bounds on a tape's value over a box, by interval arithmetic. They are not rounded outward, and
//! leave out the places where the value is undefined.

use super::operation::{Binary, Unary, product};
use super::tape::{Node, Tape};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The least and the greatest value.
type Interval = [f64; 2];

const ANYTHING: Interval = [f64::NEG_INFINITY, f64::INFINITY];

pub(super) fn enclosure(tape: &Tape, x: Interval, y: Interval) -> Interval {
    let mut values: Vec<Interval> = Vec::with_capacity(tape.nodes.len());
    for &node in &tape.nodes {
        let value = match node {
            Node::Constant(bits) => [f64::from_bits(bits); 2],
            Node::X => x,
            Node::Y => y,
            Node::Unary(operation, a) => unary(operation, values[a]),
            Node::Binary(Binary::Multiply, a, b) if a == b => magnitude(values[a]).map(|end| end * end),
            Node::Binary(operation, a, b) => binary(operation, values[a], values[b]),
            Node::Select([condition, a, b]) => match values[condition] {
                [0.0, 0.0] => values[b],
                condition if holds_zero(condition) => hull([values[a], values[b]].as_flattened()),
                _ => values[a],
            },
        };
        values.push(if value[0] <= value[1] { value } else { ANYTHING });
    }
    values.pop().unwrap_or(ANYTHING)
}

fn hull(values: &[f64]) -> Interval {
    let widen = |[low, high]: Interval, &value: &f64| {
        if value.is_nan() { ANYTHING } else { [low.min(value), high.max(value)] }
    };
    values.iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

fn holds_zero([low, high]: Interval) -> bool {
    low <= 0.0 && 0.0 <= high
}

fn magnitude(a: Interval) -> Interval {
    let [least, most] = hull(&a.map(f64::abs));
    [if holds_zero(a) { 0.0 } else { least }, most]
}

fn unary(operation: Unary, a @ [low, high]: Interval) -> Interval {
    let at_ends = |a: Interval| {
        let mut values = [0.0; 2];
        operation.values(&a, &mut values);
        hull(&values)
    };
    let within = |least: f64, most: f64| at_ends(a.map(|end| end.clamp(least, most)));
    let passes = |phase: f64, period: f64| ((low - phase) / period).ceil() <= (high - phase) / period;
    match operation {
        Unary::Sin | Unary::Cos => {
            let (crest, [least, most]) = (if operation == Unary::Sin { FRAC_PI_2 } else { 0.0 }, at_ends(a));
            [if passes(crest + PI, TAU) { -1.0 } else { least }, if passes(crest, TAU) { 1.0 } else { most }]
        }
        Unary::Tan if passes(FRAC_PI_2, PI) => ANYTHING,
        Unary::Abs | Unary::Cosh => at_ends(magnitude(a)),
        Unary::Asin | Unary::Acos | Unary::Atanh => within(-1.0, 1.0),
        Unary::Acosh => within(1.0, f64::INFINITY),
        Unary::Ln | Unary::Log10 | Unary::Log2 | Unary::Sqrt => within(0.0, f64::INFINITY),
        // The others are monotonic.
        _ => at_ends(a),
    }
}

fn binary(operation: Binary, a: Interval, b: Interval) -> Interval {
    let at_corners = |a: Interval, b: Interval| {
        let mut values = [0.0; 4];
        operation.values(&[a[0], a[0], a[1], a[1]], &[b[0], b[1], b[0], b[1]], &mut values);
        hull(&values)
    };
    match operation {
        Binary::Multiply => hull(a.map(|a| b.map(|b| product(a, b))).as_flattened()),
        Binary::Divide if b[0] == 0.0 => binary(Binary::Multiply, a, [b[1].recip(), f64::INFINITY]),
        Binary::Divide if holds_zero(b) => ANYTHING,
        Binary::Power if a[0] < 0.0 && b[0] == b[1] && b[0].fract() == 0.0 => {
            let size @ [_, most] = at_corners(magnitude(a), b);
            if b[0] % 2.0 == 0.0 { size } else { [-most, most] }
        }
        Binary::Power => at_corners(a.map(|end| end.max(0.0)), b),
        Binary::Hypot | Binary::Radius => at_corners(magnitude(a), magnitude(b)),
        Binary::Atan2 if holds_zero(a) && b[0] <= 0.0 => [-PI, PI],
        Binary::Angle if holds_zero(a) && b[1] >= 0.0 => [0.0, TAU],
        Binary::Equal | Binary::NotEqual if a[0] <= b[1] && b[0] <= a[1] => [0.0, 1.0],
        // The others are monotonic in each operand.
        _ => at_corners(a, b),
    }
}

#[cfg(test)]
mod tests {
    use crate::expression::Expression;

    #[test]
    fn every_value_in_a_box_lies_in_its_enclosure_which_shrinks_with_it() {
        let texts = [
            "sin(7*x) * cos(5*y) + tan(x/3)",
            "exp(-((x-0.3)^2 + (y+0.2)^2) / 0.1) - cosh(x*y)",
            "if(hypot(x, y-1) < 0.7, abs(x)^1.5, floor(3*y)) + max(x, y) - min(x, 0)",
            "atan2(y, x) + theta + r + 1/(0.1 + x^2) + (x-y)^17 + (x+y)^18",
            "sqrt(x) + ln(y) + acos(x) + erfc(y) + sign(x) + (x == y) + 2^x",
        ];
        for text in texts {
            let expression: Expression = text.parse().unwrap();
            for k in 0..400 {
                let spread = |factor: f64| (f64::from(k) * factor).fract();
                let (x, y, size) = (3.0 * spread(0.618) - 1.5, 3.0 * spread(0.414) - 1.5, spread(0.732));
                let [low, high] = expression.enclosure([[x, y], [x + size, y + size]]);
                for step in 0..36 {
                    let [s, t] = [step / 6, step % 6].map(|steps| size * f64::from(steps) / 5.0);
                    let value = expression.eval(x + s, y + t);
                    let tolerance = 1e-12 * value.abs();
                    assert!(
                        !value.is_finite() || (low - tolerance..=high + tolerance).contains(&value),
                        "{text} at {k}"
                    );
                }
            }
            let [low, high] = expression.enclosure([[0.3, 0.4], [0.3 + 1e-9, 0.4 + 1e-9]]);
            assert!(high - low < 1e-6, "{text}");
        }
    }
}
