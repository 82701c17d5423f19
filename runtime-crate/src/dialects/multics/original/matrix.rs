//! The original's matrix product and inverse, which work in 63 bits whatever the program's precision.
//!
//! `inv` factors the matrix into a lower and an upper triangle, solves for each column of the inverse,
//! and then refines that column: it solves again for what the column misses, and adds the correction.
//! For a singular matrix the corrections never become small, which is how one is recognised.

use super::register::{DOUBLE_BITS, Register};
use crate::number::algebra::Matrix;
use crate::number::float::Float;
use crate::number::real::{Real, abs};

type Double = Register<DOUBLE_BITS>;

const MOST_REFINEMENTS: usize = 16;
/// Relative to a column's largest element.
const NEGLIGIBLE: Double = Double::literal("1e-8");

fn converted<const FROM: u32, const TO: u32>(matrix: &Matrix<Register<FROM>>) -> Matrix<Register<TO>> {
    Matrix::from_fn(matrix.rows, matrix.columns, |row, column| matrix.row(row)[column].among().floored())
}

fn dot(terms: impl Iterator<Item = (Double, Double)>) -> Double {
    terms.fold(Double::default(), |sum, (one, other)| (one * other + sum).floored())
}

fn pairs<'a>(
    one: &'a [Double],
    other: &'a [Double],
) -> impl DoubleEndedIterator<Item = (Double, Double)> + 'a {
    one.iter().copied().zip(other.iter().copied())
}

fn largest(values: impl Iterator<Item = Double>) -> Double {
    values.map(abs).fold(Double::default(), |most, value| if value > most { value } else { most })
}

pub(super) fn product<const BITS: u32>(
    left: &Matrix<Register<BITS>>,
    right: &Matrix<Register<BITS>>,
) -> Matrix<Register<BITS>> {
    let (left, right) = (converted(left), converted(right));
    converted(&exact_product(&left, &right).unwrap_or_else(|| floored_product(&left, &right)))
}

fn floored_product(left: &Matrix<Double>, right: &Matrix<Double>) -> Matrix<Double> {
    let columns = right.transpose();
    Matrix::from_fn(left.rows, columns.rows, |row, column| {
        dot(pairs(left.row(row), columns.row(column)).rev())
    })
}

/// The host's product, if no bit can be lost there or on the original, as with whole numbers of a few digits.
fn exact_product(left: &Matrix<Double>, right: &Matrix<Double>) -> Option<Matrix<Double>> {
    let carries = left.columns.next_power_of_two().ilog2();
    if binary_places(left) + binary_places(right) + carries > f64::MANTISSA_DIGITS {
        return None;
    }

    let on_host = |matrix: &Matrix<Double>| {
        Matrix::from_fn(matrix.rows, matrix.columns, |row, column| matrix.row(row)[column].to_f64())
    };
    let product = f64::product(&on_host(left), &on_host(right));
    Some(Matrix::from_fn(product.rows, product.columns, |row, column| {
        Double::exactly(product.row(row)[column])
    }))
}

/// How many places lie from the highest bit of any element to the lowest.
fn binary_places(matrix: &Matrix<Double>) -> u32 {
    let elements = (0..matrix.rows).flat_map(|row| matrix.row(row)).filter(|element| element.bits() != 0);
    let highest = elements.clone().map(|it| it.power() + it.bits().unsigned_abs().ilog2() as i32).max();
    let lowest = elements.map(|it| it.power() + it.bits().trailing_zeros() as i32).min();
    highest.zip(lowest).map_or(0, |(highest, lowest)| highest.abs_diff(lowest) + 1)
}

/// A matrix as the product of two triangles, after its rows have been exchanged.
struct Factors {
    /// The lower one, without its diagonal of ones, and the upper one.
    triangles: Matrix<Double>,
    /// Where each row came from.
    origins: Vec<usize>,
    determinant: Double,
}

impl Factors {
    /// Each pivot is the largest in its column, relative to the largest element of its own row.
    fn of(matrix: &Matrix<Double>) -> Option<Self> {
        let size = matrix.rows;
        let scales: Vec<Double> = (0..size).map(|row| largest(matrix.row(row).iter().copied())).collect();
        let mut factors =
            Self { triangles: matrix.clone(), origins: (0..size).collect(), determinant: 1.into() };
        if scales.contains(&Double::default()) {
            return None;
        }

        for step in 0..size {
            let weight = |row: usize| abs(factors.triangles.row(row)[step]) / scales[factors.origins[row]];
            let best =
                (step..size).fold(step, |best, row| if weight(row) > weight(best) { row } else { best });
            let pivot = factors.triangles.row(best)[step];
            if pivot == Double::default() {
                return None;
            }
            factors.triangles.swap_rows(step, best);
            factors.origins.swap(step, best);
            factors.determinant *= if best == step { pivot } else { -pivot };
            factors.eliminate_below(step);
        }
        Some(factors)
    }

    fn eliminate_below(&mut self, step: usize) {
        let pivot_row = self.triangles.row(step).to_vec();
        for row in step + 1..self.triangles.rows {
            let cells = self.triangles.row_mut(row);
            cells[step] /= pivot_row[step];
            for column in step + 1..cells.len() {
                cells[column] -= cells[step] * pivot_row[column];
            }
        }
    }

    /// The vector that the matrix turns into `wanted`.
    fn solve(&self, wanted: &[Double]) -> Vec<Double> {
        let mut solution: Vec<Double> = self.origins.iter().map(|&origin| wanted[origin]).collect();
        for row in 0..solution.len() {
            let known = dot(pairs(&self.triangles.row(row)[..row], &solution));
            solution[row] -= known;
        }
        for row in (0..solution.len()).rev() {
            let cells = self.triangles.row(row);
            let known = dot(pairs(&cells[row + 1..], &solution[row + 1..]));
            solution[row] = ((solution[row] - known) / cells[row]).floored();
        }
        solution
    }

    /// `None` if refining it leads nowhere.
    fn inverse_column(&self, matrix: &Matrix<Double>, column: usize) -> Option<Vec<Double>> {
        let unit: Vec<Double> = (0..matrix.rows).map(|row| i64::from(row == column).into()).collect();
        let mut solution = self.solve(&unit);
        let tolerance = NEGLIGIBLE * largest(solution.iter().copied());

        for _ in 0..MOST_REFINEMENTS {
            let miss = |row: usize| (unit[row] - dot(pairs(matrix.row(row), &solution))).floored();
            let correction = self.solve(&Vec::from_iter((0..matrix.rows).map(miss)));
            let refined: Vec<Double> =
                pairs(&solution, &correction).map(|(old, more)| (old + more).floored()).collect();

            let change = largest(pairs(&refined, &solution).map(|(new, old)| new - old));
            solution = refined;
            if change <= tolerance {
                return Some(solution);
            }
        }
        None
    }
}

/// The inverse and the determinant. `None` if the matrix is singular.
pub(super) fn inverse<const BITS: u32>(
    matrix: &Matrix<Register<BITS>>,
) -> Option<(Matrix<Register<BITS>>, Register<BITS>)> {
    let matrix = converted(matrix);
    let factors = Factors::of(&matrix)?;
    let columns: Vec<Vec<Double>> =
        (0..matrix.rows).map(|column| factors.inverse_column(&matrix, column)).collect::<Option<_>>()?;

    let inverse = Matrix::from_fn(matrix.rows, matrix.rows, |row, column| columns[column][row]);
    Some((converted(&inverse), factors.determinant.among().floored()))
}

#[cfg(test)]
mod tests {
    use super::super::Number;
    use super::*;

    #[test]
    fn the_host_multiplies_only_what_it_gets_exact() {
        let scattered = |places: u32, factor: i64| {
            Matrix::from_fn(8, 8, |row, column| {
                let number = (row * 8 + column + 1) as i64 * factor % (1 << places);
                Double::from(if (row + column) % 3 == 0 { -number } else { number }) / Double::from(64)
            })
        };
        for (places, is_exact) in [(1, true), (12, true), (25, true), (26, false)] {
            let (left, right) = (scattered(places, 987_654_321), scattered(places, 123_456_789));
            let (quick, slow) = (exact_product(&left, &right), floored_product(&left, &right));
            assert_eq!(quick.is_some(), is_exact, "{places}");
            assert!(quick.is_none_or(|quick| (0..8).all(|row| quick.row(row) == slow.row(row))));
        }
    }

    fn square<const SIZE: usize>(rows: [[i64; SIZE]; SIZE]) -> Matrix<Number> {
        Matrix::from_fn(SIZE, SIZE, |row, column| rows[row][column].into())
    }

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let matrix = square([[0, 2, 7], [3, 1, -4], [5, 9, 2]]);
        let (inverse, determinant) = inverse(&matrix).unwrap();

        assert!((determinant.to_f64() - 102.0).abs() < 1e-5);
        let identity = Matrix::<f64>::identity(3).cells;
        assert!(
            product(&matrix, &inverse)
                .cells
                .iter()
                .zip(identity)
                .all(|(got, wanted)| (got.to_f64() - wanted).abs() < 1e-7)
        );
    }

    #[test]
    fn a_singular_matrix_has_none() {
        assert!(inverse(&square([[1, 2, 3], [4, 5, 6], [7, 8, 9]])).is_none());
        assert!(inverse(&square([[1, 2], [0, 0]])).is_none());
    }
}
