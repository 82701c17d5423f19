//! The inverse of a matrix, and the judgment that there is none.
//!
//! Rounding seldom leaves a singular matrix with a pivot of exactly 0, and a small pivot proves
//! nothing: 1E-20 times the identity has a perfect inverse. So we ask whether the rounding errors
//! of the elimination could account for the whole determinant.
//!
//! An error `e` in element (i, j) changes the determinant by the fraction `e * inverse(j, i)`. Each
//! error is at most a few roundings of the magnitudes that were added up in its element. The sum of
//! all those products is the *sensitivity*. It is 2 for the diagonal matrix (1E9, 1E-9), and about
//! 1E17 for the rows (1 2 3), (4 5 6), (7 8 9). Scaling a row or a column does not change it.

use super::{Field, Matrix};
use crate::number::real::abs;

/// Up to this sensitivity, no other choice of pivots could gain more than a few digits.
const HARMLESS_SENSITIVITY: f64 = 1e4;
/// Rows whose weights are within this factor get the pivots of the textbook method.
const LIKE_UNITS: f64 = 1e3;
const BALANCING_ROUNDS: usize = 50;

struct Elimination<N> {
    inverse: Matrix<N>,
    determinant: N,
    sensitivity: f64,
}

impl<N: Field> Matrix<N> {
    /// The inverse and the determinant of a square matrix, or `None` if it is singular.
    ///
    /// `epsilon` is the relative error of an element, and of one operation.
    pub(crate) fn inverse(&self, epsilon: f64) -> Option<(Self, N)> {
        // A row that is merely in larger units must not win a pivot, or it swamps the others.
        let (plain, balanced) = (vec![1.0; self.rows], self.row_weights());
        let lightest = balanced.iter().copied().fold(f64::INFINITY, f64::min);
        let has_like_units = balanced.iter().all(|weight| weight / lightest <= LIKE_UNITS);
        let (first, second) = if has_like_units { (plain, balanced) } else { (balanced, plain) };

        let mut best = self.gauss_jordan(&first);
        if best.as_ref().is_none_or(|best| best.sensitivity > HARMLESS_SENSITIVITY) {
            let both = best.into_iter().chain(self.gauss_jordan(&second));
            best = both.min_by(|one, other| one.sensitivity.total_cmp(&other.sensitivity));
        }

        let roundings = (self.rows + 2) as f64;
        let regular = best.filter(|best| best.sensitivity * roundings * epsilon < 1.0)?;
        Some((regular.inverse, regular.determinant))
    }

    /// Each pivot is the largest in its column, after each row has been multiplied by its weight.
    fn gauss_jordan(&self, weights: &[f64]) -> Option<Elimination<N>> {
        let size = self.rows;
        let (mut work, mut inverse) = (self.clone(), Self::identity(size));
        let mut determinant = N::from_whole(1);
        let mut original_rows: Vec<usize> = (0..size).collect();
        let mut summed = Matrix::from_fn(size, size, |_, _| 0.0);

        for step in 0..size {
            let weighted = |row: usize| magnitude(work.row(row)[step]) * weights[original_rows[row]];
            let best =
                (step..size).fold(step, |best, row| if weighted(row) > weighted(best) { row } else { best });
            let pivot = work.row(best)[step];
            if pivot == N::default() {
                return None;
            }

            determinant = determinant * if best == step { pivot } else { -pivot };
            work.swap_rows(step, best);
            inverse.swap_rows(step, best);
            original_rows.swap(step, best);

            let factors: Vec<N> = (0..size).map(|row| work.row(row)[step]).collect();
            work.eliminate(step, &factors);
            inverse.eliminate(step, &factors);

            // The rows above have no more say in the determinant.
            for (&row, &factor) in original_rows.iter().zip(&factors).skip(step) {
                for (sum, &unit) in summed.row_mut(row).iter_mut().zip(work.row(step)).skip(step) {
                    *sum += magnitude(factor) * magnitude(unit);
                }
            }
        }

        let effects = inverse.transpose().cells.into_iter().map(magnitude);
        let sensitivity: f64 = effects.zip(summed.cells).map(|(effect, sum)| effect * sum).sum();
        sensitivity.is_finite().then_some(Elimination { inverse, determinant, sensitivity })
    }

    /// Divides row `step` by its factor, and takes their multiples of it from the other rows.
    fn eliminate(&mut self, step: usize, factors: &[N]) {
        let unit: Vec<N> = self.row(step).iter().map(|&cell| cell / factors[step]).collect();
        for (row, &factor) in factors.iter().enumerate().filter(|&(_, &factor)| factor != N::default()) {
            for (cell, &unit) in self.row_mut(row).iter_mut().zip(&unit) {
                *cell = if row == step { unit } else { *cell - factor * unit };
            }
        }
    }

    /// Factors that put the rows in like units, whatever the units of the columns are.
    ///
    /// Rows and columns are scaled in turn to a geometric mean of 1, and at last each row to a
    /// largest element of 1.
    fn row_weights(&self) -> Vec<f64> {
        let size = self.rows;
        let by_row = Matrix::from_fn(size, size, |row, column| magnitude(self.row(row)[column]).log2());
        let by_column = Matrix::from_fn(size, size, |column, row| by_row.row(row)[column]);

        let mut column_shifts = vec![0.0; size];
        for _ in 0..BALANCING_ROUNDS {
            column_shifts = centring_shifts(&by_column, &centring_shifts(&by_row, &column_shifts));
        }

        let largest = |row| shifted(by_row.row(row), &column_shifts).reduce(f64::max).unwrap_or_default();
        (0..size).map(|row| (-largest(row)).exp2()).collect()
    }
}

fn magnitude<N: Field>(value: N) -> f64 {
    abs(value).to_f64()
}

/// Leaves out the logarithms of zeros.
fn shifted(logarithms: &[f64], shifts: &[f64]) -> impl Iterator<Item = f64> {
    logarithms.iter().zip(shifts).map(|(logarithm, shift)| logarithm + shift).filter(|sum| sum.is_finite())
}

/// What brings the mean of each row to 0, once the columns have been shifted.
fn centring_shifts(logarithms: &Matrix<f64>, column_shifts: &[f64]) -> Vec<f64> {
    let mean = |row| {
        let values = || shifted(logarithms.row(row), column_shifts);
        values().sum::<f64>() / values().count().max(1) as f64
    };
    (0..logarithms.rows).map(|row| -mean(row)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn square(cells: &[f64]) -> Matrix<f64> {
        let size = cells.len().isqrt();
        Matrix { rows: size, columns: size, cells: cells.to_vec() }
    }

    #[test]
    fn swapping_rows_changes_the_sign_of_the_determinant() {
        let inverted = square(&[0.0, 2.0, 4.0, 8.0]).inverse(f64::EPSILON);
        assert_eq!(inverted, Some((square(&[-1.0, 0.25, 0.5, 0.0]), -8.0)));
    }

    #[test]
    fn the_precision_decides_what_is_singular() {
        let nearly = square(&[1.0, 1.0, 1.0, 1.0 + 1e-13]);
        assert!(nearly.inverse(f64::EPSILON).is_some());
        assert!(nearly.inverse(1e-12).is_none());
        assert!(square(&[0.0]).inverse(f64::EPSILON).is_none());
    }

    #[test]
    fn a_row_in_large_units_does_not_spoil_the_inverse() {
        let matrix = square(&[
            2e-9, 40.0, -5e5, 0.0, -2e-5, 4e5, -5e9, 0.0, 4e-5, -8e5, 1e10, -1e3, 0.0, 0.0, 1e-7, 0.0,
        ]);
        let product = matrix.product(&matrix.inverse(f64::EPSILON).unwrap().0);
        assert!((0..4).all(|at| (product.row(at)[at] - 1.0).abs() < 1e-12), "{product:?}");
    }

    #[test]
    fn a_hilbert_matrix_is_regular_while_any_digit_of_its_inverse_is_right() {
        let hilbert = |size| Matrix::from_fn(size, size, |row, column| 1.0 / (row + column + 1) as f64);
        assert!(hilbert(10).inverse(f64::EPSILON).is_some());
        assert!(hilbert(14).inverse(f64::EPSILON).is_none());
    }

    #[test]
    fn a_large_product_is_singular_just_if_its_factors_are_too_narrow() {
        let _run = crate::session::testing::begin_plain();
        crate::session::random::Generator::FROM_ZERO.set(1);
        let random =
            |rows, columns| Matrix::from_fn(rows, columns, |_, _| crate::session::random::rnd() - 0.5);
        for size in [8, 20, 50] {
            for rank in [size - 3, size - 1, size] {
                let product = random(size, rank).product(&random(rank, size));
                assert_eq!(product.inverse(f64::EPSILON).is_some(), rank == size, "rank {rank} of {size}");
            }
        }
    }

    /// By expansion along the first row, in integers.
    fn exact_determinant(matrix: &Matrix<i64>) -> i64 {
        let Some(smaller) = matrix.rows.checked_sub(1) else { return 1 };
        let term = |struck: usize| {
            let minor = Matrix::from_fn(smaller, smaller, |row, column| {
                matrix.row(row + 1)[column + usize::from(column >= struck)]
            });
            (-1_i64).pow(struck as u32) * matrix.row(0)[struck] * exact_determinant(&minor)
        };
        (0..matrix.rows).map(term).sum()
    }

    /// Dense or sparse. In half of them the last row is a combination of the others.
    fn whole_matrices() -> impl Strategy<Value = Matrix<i64>> {
        let parts = (1..=6_usize, 0..3_u32).prop_flat_map(|(size, zeros)| {
            let cell = prop_oneof![zeros => Just(0), 2 => -20..20_i64];
            (Just(size), vec(cell, size * size), proptest::option::of(vec(-3..4_i64, size - 1)))
        });
        parts.prop_map(|(size, cells, multiples)| {
            let combined = |multiples: &[i64], column| {
                multiples.iter().enumerate().map(|(row, times)| times * cells[row * size + column]).sum()
            };
            Matrix::from_fn(size, size, |row, column| match &multiples {
                Some(multiples) if row + 1 == size => combined(multiples, column),
                _ => cells[row * size + column],
            })
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 3000, ..Default::default() })]

        #[test]
        fn the_verdict_is_the_exact_one_in_any_units(
            whole in whole_matrices(),
            spread in 0..4_i32,
            row_powers in vec(-6..6_i32, 6),
            column_powers in vec(-6..6_i32, 6),
        ) {
            let size = whole.rows;
            let unit = |row: usize, column: usize| 10_f64.powi(spread * (row_powers[row] + column_powers[column]) - 1);
            let scaled = Matrix::from_fn(size, size, |row, column| whole.row(row)[column] as f64 * unit(row, column));
            let expected = (0..size).fold(exact_determinant(&whole) as f64, |product, at| product * unit(at, at));

            let inverted = scaled.inverse(f64::EPSILON);
            prop_assert_eq!(inverted.is_some(), expected != 0.0);

            if let Some((inverse, determinant)) = inverted {
                prop_assert!((determinant / expected - 1.0).abs() < 1e-8, "{determinant} for {expected}");
                let product = scaled.product(&inverse);
                prop_assert!((0..size).all(|at| (product.row(at)[at] - 1.0).abs() < 1e-8), "{product:?}");
            }
        }
    }
}
