//! The singular exponent at a vertex: the least lambda for which r^lambda g(theta) solves the
//! equation in the fan of triangles around it.
//!
//! Within one material g is a sinusoid; g and k g' are continuous where materials meet. The phase
//! of that sinusoid grows with lambda, so bisection finds the least root and cannot step over a
//! close pair. Around an interior vertex the root is where the product of the wedges' transfer
//! matrices has trace 2, between the first two roots of the problem cut open with g = 0.
//! Only whole quarter turns of the phase matter, and signs tell those. The error is a few units of rounding.

use crate::support::linked::TENSORS;
use core::f64::consts::{FRAC_PI_2, PI};

/// An exponent this near a whole number is taken for it: rounded coordinates bend a straight edge
/// about so much.
const ROUNDING: f64 = 1e-4;
/// So many materials in a row are kept on the stack. The rest of a fan is worked out for each trial.
const KEPT_WEDGES: usize = 12;

/// What is searched for, and how closely.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Search {
    /// Of the elements.
    pub(crate) degree: u32,
    /// Whether there is an exponent does not depend on these.
    pub(crate) halvings: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Wedge {
    /// After the map that makes its material isotropic, like the lengths below.
    pub(crate) angle: f64,
    pub(crate) conductivity: f64,
    /// How much longer the map makes the last side than the first.
    pub(crate) stretch: f64,
    /// The x of a unit vector along the first and the last side.
    pub(crate) radii: [f64; 2],
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sides {
    /// Whether the first and the last side have Dirichlet data.
    Cut([bool; 2]),
    Periodic,
}

/// The exponent of a sector, if it is too small for the elements' degree and is not 1.
pub(crate) fn exponent(
    wedges: impl Iterator<Item = Wedge> + Clone,
    sides: Sides,
    search: Search,
) -> Option<f64> {
    least_root(wedges, sides, search, ROUNDING, |exponent| exponent)
}

/// Likewise on the axis, where u is r^nu g(theta) in a cone. That is the plane's problem for
/// lambda^2 = nu (nu + 1), with each conductivity times the distance from the axis, which is taken
/// for constant in thin slices. The error is under 1e-3.
pub(crate) fn cone_exponent(
    wedges: impl Iterator<Item = Wedge> + Clone,
    sides: Sides,
    search: Search,
) -> Option<f64> {
    const SLICES: u8 = 24;
    let slices = wedges.flat_map(|wedge| {
        // Slices are thinnest at the sides, either of which may be the axis.
        let angle =
            move |slice: u8| wedge.angle * (1.0 - sin_cos(PI * f64::from(slice) / f64::from(SLICES)).1) / 2.0;
        (0..SLICES).map(move |slice| {
            let (from, to) = (angle(slice), angle(slice + 1));
            let ([first, last], middle) = (wedge.radii, 0.5 * (from + to));
            let radius =
                (first * sin_cos(wedge.angle - middle).0 + last * sin_cos(middle).0) / sin_cos(wedge.angle).0;
            Wedge { angle: to - from, conductivity: wedge.conductivity * radius, ..wedge }
        })
    });
    least_root(slices, sides, search, 20.0 * ROUNDING, |exponent| libm::sqrt(exponent * (exponent + 1.0)))
}

/// `frequency` gives the sinusoid's for an exponent.
fn least_root(
    mut wedges: impl Iterator<Item = Wedge> + Clone,
    sides: Sides,
    Search { degree, halvings }: Search,
    doubt: f64,
    frequency: fn(f64) -> f64,
) -> Option<f64> {
    let mut kept = heapless::Vec::<Wedge, KEPT_WEDGES>::new();
    while !kept.is_full()
        && let Some(wedge) = wedges.next()
    {
        match kept.last_mut().filter(|last| last.conductivity == wedge.conductivity) {
            Some(last) => {
                (last.angle, last.stretch) = (last.angle + wedge.angle, last.stretch * wedge.stretch)
            }
            None => _ = kept.push(wedge),
        }
    }
    let reaches_root =
        |exponent: f64| is_past_root(kept.iter().copied().chain(wedges.clone()), sides, frequency(exponent));
    let (mut low, mut high) = (0.0, 1.0 - doubt);
    if !reaches_root(high) {
        high *= f64::from(degree);
        if degree == 1 || reaches_root(1.0 + doubt) || !reaches_root(high) {
            return None;
        }
    }
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        *(if reaches_root(middle) { &mut high } else { &mut low }) = middle;
    }
    Some(high)
}

/// Follows g = sin(phase), k g' = k lambda cos(phase) across the wedges, and a second solution beside it.
fn is_past_root(wedges: impl Iterator<Item = Wedge>, sides: Sides, lambda: f64) -> bool {
    // The phase in quarter turns, at the start and at the root.
    let (mut quarters, goal) = match sides {
        Sides::Cut([true, last]) => (0, 1 + i32::from(last)),
        Sides::Cut([false, last]) => (1, 3 - i32::from(last)),
        Sides::Periodic => (0, 4),
    };
    // From a phase of 0, this is the transfer matrix.
    let [mut a, mut b, mut c, mut d] = [1.0, f64::from(quarters), 0.0, f64::from(1 - quarters)];
    let mut stretch = 1.0;
    for wedge in wedges {
        stretch *= wedge.stretch;
        let (k, turn) = (wedge.conductivity, lambda * wedge.angle);
        let (sin, cos) = sin_cos(turn);
        [a, c] = [cos * a + sin / k * c, cos * c - sin * k * a];
        [b, d] = [cos * b + sin / k * d, cos * d - sin * k * b];
        // The turn gives the count to within one, and the signs give it modulo four.
        let least = quarters + nearest_quarters(turn) - 1;
        let quadrant = 2 * i32::from(b < 0.0) + i32::from((b < 0.0) != (d < 0.0));
        quarters = least + ((quadrant - least) & 3);
        if quarters >= goal {
            return true;
        }
    }
    if sides != Sides::Periodic || quarters < 2 {
        return false;
    }
    // Once around, the trace must be at least 2, or so much more as makes up for anisotropic stretch.
    let growth =
        if !TENSORS.is_linked() || stretch == 1.0 { 1.0 } else { libm::exp(lambda * libm::log(stretch)) };
    let gap = growth - 1.0 / growth;
    // The left side is trace^2 - 4, in a form that keeps its digits at a double root.
    a + d > 0.0 && (a - d) * (a - d) + 4.0 * b * c >= gap * gap
}

fn nearest_quarters(angle: f64) -> i32 {
    (angle / FRAC_PI_2 + 0.5) as i32
}

/// Sine and cosine of an angle of a few turns, from the series of a small fraction of it. libm's
/// carry a reduction for huge arguments, which costs kilobytes of flash and stack.
fn sin_cos(angle: f64) -> (f64, f64) {
    let quarters = nearest_quarters(angle);
    let rest = angle - f64::from(quarters) * FRAC_PI_2;
    let (mut sin, mut cos) = (1.0, 1.0);
    for order in (1..10).rev() {
        let even = f64::from(2 * order);
        sin = 1.0 - sin * (rest * rest / (even * (even + 1.0)));
        cos = 1.0 - cos * (rest * rest / (even * (even - 1.0)));
    }
    match quarters & 3 {
        0 => (sin * rest, cos),
        1 => (cos, -sin * rest),
        2 => (-sin * rest, -cos),
        _ => (-cos, sin * rest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(wedges: &[(f64, f64)], sides: Sides) -> Option<f64> {
        let wedges = wedges.iter().map(|&(degrees, conductivity)| Wedge {
            angle: degrees.to_radians(),
            conductivity,
            stretch: 1.0,
            radii: [0.0; 2],
        });
        exponent(wedges, sides, Search { degree: 1, halvings: f64::MANTISSA_DIGITS })
    }

    fn assert_near(found: Option<f64>, wanted: f64) {
        assert!(found.is_some_and(|x| (x - wanted).abs() < 1e-12), "{found:?} is not {wanted}");
    }

    #[test]
    fn one_material_gives_the_textbook_values() {
        assert_near(of(&[(270.0, 3.0)], Sides::Cut([true, true])), 2.0 / 3.0);
        assert_near(of(&[(200.0, 1.0), (160.0, 1.0)], Sides::Cut([false, false])), 0.5);
        assert_near(of(&[(180.0, 1.0)], Sides::Cut([true, false])), 0.5);
        assert_near(of(&[(360.0, 1.0)], Sides::Cut([false, true])), 0.25);
        assert_eq!(of(&[(90.0, 1.0)], Sides::Cut([true, false])), None);
    }

    #[test]
    fn a_checkerboard_gives_kelloggs_exponent() {
        for k in [1.5, 4.0, 161.447_638_797_588_1, 1e8] {
            let board = [(90.0, k), (90.0, 1.0), (90.0, k), (90.0, 1.0)];
            assert_near(of(&board, Sides::Periodic), 4.0 / PI * libm::atan(libm::sqrt(1.0 / k)));
        }
    }

    #[test]
    fn a_pie_of_more_slices_than_are_kept_follows_its_dispersion_relation() {
        // Over a pair of slices of angle t, cos(2 pi / pairs) = 1 - (2 + k + 1/k) sin^2(lambda t) / 2.
        for (pairs, k) in [(3_u8, 7.0), (6, 2.0), (7, 30.0), (40, 1e3), (200, 1e8)] {
            let degrees = 180.0 / f64::from(pairs);
            let pie: std::vec::Vec<_> = (0..pairs).flat_map(|_| [(degrees, k), (degrees, 1.0)]).collect();
            let sine = 2.0 * libm::sin(degrees.to_radians()) / libm::sqrt(2.0 + k + 1.0 / k);
            let (found, wanted) = (of(&pie, Sides::Periodic), libm::asin(sine) / degrees.to_radians());
            // The root is double.
            assert!(found.is_some_and(|x| (x / wanted - 1.0).abs() < 1e-9), "{found:?} is not {wanted}");
        }
    }

    #[test]
    fn a_straight_interface_is_regular() {
        assert_eq!(of(&[(70.0, 9.0), (180.0, 1.0), (110.0, 9.0)], Sides::Periodic), None);
    }

    #[test]
    fn two_right_angles_with_mixed_sides_follow_their_closed_form() {
        // tan^2(lambda pi/2) is the ratio of the Dirichlet side's conductivity to the other's.
        let found = of(&[(90.0, 1.0), (90.0, 25.0)], Sides::Cut([true, false]));
        assert_near(found, libm::atan(0.2) / FRAC_PI_2);
    }

    #[test]
    fn the_series_agrees_with_libm() {
        for angle in (0..1300).map(|step| f64::from(step) * 0.01) {
            let (sin, cos) = sin_cos(angle);
            assert!((sin - libm::sin(angle)).abs() + (cos - libm::cos(angle)).abs() < 4e-15);
        }
    }
}
