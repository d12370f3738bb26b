//! A transmission line's constants, from its terminals' matrix with the dielectrics and without.
//!
//! All is computed in balls, so each result holds for any two matrices within the entries' intervals.

use super::LineQuantity;
use kondra_core::internal::{Ball, Number};

/// In m/s, and in F/m by CODATA 2022.
const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const VACUUM_PERMITTIVITY: f64 = 8.854_187_818_8e-12;

pub(super) type Matrix<T> = Vec<Vec<T>>;
/// The two entries on the diagonal, and the one beside them.
type Pair = [Ball; 3];

/// `None` for a quantity that the entries leave unbounded. The matrices are symmetric.
pub(super) fn constants(
    filled: &Matrix<Ball>,
    empty: &Matrix<Ball>,
) -> Vec<(LineQuantity, Option<[f64; 2]>)> {
    let permittivity = Ball::exact(VACUUM_PERMITTIVITY).widened(f64::EPSILON * VACUUM_PERMITTIVITY);
    let ohms = permittivity.times(SPEED_OF_LIGHT).inverse();
    let permeability = ohms * Ball::exact(SPEED_OF_LIGHT).inverse();
    // An impedance falls as either matrix grows, so it is least at one extreme of both, and greatest at the other.
    let falling = |of: &dyn Fn(f64) -> Ball| [(ohms * of(1.0)).ends()[0], (ohms * of(-1.0)).ends()[1]];
    let mut all = match filled.len() {
        1 => {
            let ends = |side| [filled, empty].map(|matrix| extreme(matrix, side)[0][0]);
            let ratio = |side| ends(side)[0] * ends(-side)[1].inverse();
            vec![
                (
                    LineQuantity::Impedance,
                    falling(&|side| ends(side)[0].root().inverse() * ends(side)[1].root().inverse()),
                ),
                (LineQuantity::Permittivity, [ratio(-1.0).ends()[0], ratio(1.0).ends()[1]]),
            ]
        }
        2 => {
            let pair = |matrix: Matrix<Ball>| [matrix[0][0], matrix[1][1], matrix[0][1]];
            let admittance = |side| geometric_mean([filled, empty].map(|matrix| pair(extreme(matrix, side))));
            let total = |[a, b, c]: Pair| a + b + c.times(2.0);
            vec![
                (
                    LineQuantity::Differential,
                    falling(&|side| total(admittance(side)) * determinant(admittance(side)).inverse()),
                ),
                (LineQuantity::Common, falling(&|side| total(admittance(side)).inverse())),
            ]
        }
        _ => Vec::new(),
    };
    let (inverted, places) = (
        inverse(empty),
        (0..filled.len()).flat_map(|row| (0..filled.len()).map(move |column| (row, column))),
    );
    all.extend(
        places.clone().map(|(i, j)| (LineQuantity::Capacitance(i, j), (permittivity * filled[i][j]).ends())),
    );
    all.extend(places.map(|(i, j)| (LineQuantity::Inductance(i, j), (permeability * inverted[i][j]).ends())));
    all.into_iter()
        .map(|(quantity, ends)| (quantity, Some(ends).filter(|ends| ends.iter().all(|end| end.is_finite()))))
        .collect()
}

/// No less than the size of any value in a ball; not a number if the ball is none.
fn magnitude(ball: Ball) -> f64 {
    let [lower, upper] = ball.ends();
    if -lower > upper { -lower } else { upper }
}

/// A matrix whose quadratic form is above that of all in the balls for the `side` 1, and below for -1, by Gershgorin.
fn extreme(matrix: &Matrix<Ball>, side: f64) -> Matrix<Ball> {
    let row = |(index, row): (usize, &Vec<Ball>)| {
        let mut moved: Vec<_> = row.iter().map(|entry| Ball::exact(entry.middle())).collect();
        for &entry in row {
            moved[index] += Ball::exact(side * magnitude(entry - Ball::exact(entry.middle())));
        }
        moved
    };
    matrix.iter().enumerate().map(row).collect()
}

/// Not finite unless the matrix is surely positive definite.
fn determinant([a, b, c]: Pair) -> Ball {
    a * (b - c * c * a.inverse())
}

/// The positive definite G with G A^-1 G = B, which grows with both.
fn geometric_mean(both: [Pair; 2]) -> Pair {
    let scales = both.map(|pair| determinant(pair).root());
    let sum = [0, 1, 2].map(|k| both[0][k] * scales[0].inverse() + both[1][k] * scales[1].inverse());
    let scale = (scales[0] * scales[1] * determinant(sum).inverse()).root();
    sum.map(|entry| entry * scale)
}

/// With any X, and R = 1 - X M of norm r < 1, the inverse of M is X + R X, to within r^2 |X| / (1 - r).
fn inverse(matrix: &Matrix<Ball>) -> Matrix<Ball> {
    let guess = mapped(&eliminated(mapped(matrix, |_, entry| entry.middle())), |_, entry| Ball::exact(entry));
    let residual =
        mapped(&product(&guess, matrix), |[i, j], entry| Ball::exact(f64::from(u8::from(i == j))) - entry);
    let norm = |matrix: &Matrix<Ball>| {
        let sum = |row: &Vec<Ball>| {
            row.iter().fold(Ball::exact(0.0), |sum, &entry| sum + Ball::exact(magnitude(entry)))
        };
        Ball::exact(matrix.iter().map(|row| magnitude(sum(row)).abs()).max_by(f64::total_cmp).unwrap_or(0.0))
    };
    let (r, size) = (norm(&residual), norm(&guess));
    let rest = magnitude(r * r * size * (Ball::exact(1.0) - r).inverse());
    mapped(&product(&residual, &guess), |[i, j], entry| (guess[i][j] + entry).widened(rest))
}

/// The inverse by Gauss and Jordan. A positive definite matrix needs no pivoting.
fn eliminated(mut matrix: Matrix<f64>) -> Matrix<f64> {
    for k in 0..matrix.len() {
        let pivot = std::mem::replace(&mut matrix[k][k], 1.0);
        matrix[k].iter_mut().for_each(|entry| *entry /= pivot);
        let own = matrix[k].clone();
        for (_, row) in matrix.iter_mut().enumerate().filter(|(index, _)| *index != k) {
            let factor = std::mem::take(&mut row[k]);
            row.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= factor * own);
        }
    }
    matrix
}

fn product(left: &Matrix<Ball>, right: &Matrix<Ball>) -> Matrix<Ball> {
    mapped(left, |[i, j], _| {
        left[i].iter().zip(right).fold(Ball::exact(0.0), |sum, (&entry, row)| sum + entry * row[j])
    })
}

fn mapped<A: Copy, B>(matrix: &Matrix<A>, map: impl Fn([usize; 2], A) -> B) -> Matrix<B> {
    let row =
        |(i, row): (usize, &Vec<A>)| row.iter().enumerate().map(|(j, &entry)| map([i, j], entry)).collect();
    matrix.iter().enumerate().map(row).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILLED: [[f64; 2]; 2] = [[12.0, -3.0], [-3.0, 7.0]];
    const EMPTY: [[f64; 2]; 2] = [[4.0, -1.5], [-1.5, 2.5]];

    /// With each of the six entries moved by one of `steps`, and so much doubt.
    fn around(steps: [f64; 6], doubt: f64) -> Vec<Option<[f64; 2]>> {
        let ball = |entries: [[f64; 2]; 2], steps: &[f64]| {
            mapped(&entries.map(Vec::from).to_vec(), |[i, j], entry| {
                Ball::exact(entry + steps[i + j]).widened(doubt)
            })
        };
        constants(&ball(FILLED, &steps[..3]), &ball(EMPTY, &steps[3..]))
            .into_iter()
            .map(|(_, ends)| ends)
            .collect()
    }

    #[test]
    fn an_unlike_pair_has_the_impedances_of_its_modes() {
        // From SciPy: Z = sqrtm(L C)^-1 L, and then Z11 + Z22 - 2 Z12, and 1 over the sum of Z's inverse.
        for (ends, truth) in around([0.0; 6], 0.0).into_iter().zip([105.3915244547, 55.85653154507]) {
            assert!(ends.unwrap().iter().all(|end| (end / truth - 1.0).abs() < 1e-12), "{ends:?}");
        }
    }

    #[test]
    fn intervals_hold_at_every_corner_of_the_entries() {
        let wide = around([0.0; 6], 0.05);
        for corner in 0..64 {
            let steps = std::array::from_fn(|k| if corner >> k & 1 == 1 { 0.05 } else { -0.05 });
            for (narrow, wide) in around(steps, 0.0).into_iter().zip(&wide) {
                let (narrow, wide) = (narrow.unwrap(), wide.unwrap());
                let slack = 1e-12 * wide[0].abs();
                assert!(
                    wide[0] - slack <= narrow[0] && narrow[1] <= wide[1] + slack,
                    "{narrow:?} in {wide:?}"
                );
            }
        }
    }

    #[test]
    fn a_matrix_that_may_be_singular_bounds_only_the_capacitances() {
        assert_eq!(around([0.0; 6], 3.0).iter().flatten().count(), 4);
    }
}
