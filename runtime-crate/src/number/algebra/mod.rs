//! Matrix algebra for any number type. Bounds, shapes and their errors are the dialect's business.

mod inverse;

use crate::number::real::Real;
use std::ops::{Div, Mul, Sub};

/// A number type with the four operations.
pub trait Field: Real + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {}

impl<N: Real + Sub<Output = N> + Mul<Output = N> + Div<Output = N>> Field for N {}

/// A dense matrix, row by row.
#[derive(Debug, Clone, PartialEq)]
pub struct Matrix<N> {
    pub rows: usize,
    pub columns: usize,
    pub cells: Vec<N>,
}

impl<N> Matrix<N> {
    /// `cell` gets the row and the column, which count from 0.
    pub(crate) fn from_fn(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> N) -> Self {
        let mut cells = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            cells.extend((0..columns).map(|column| cell(row, column)));
        }
        Self { rows, columns, cells }
    }

    pub(crate) fn row(&self, row: usize) -> &[N] {
        &self.cells[row * self.columns..][..self.columns]
    }

    pub(crate) fn row_mut(&mut self, row: usize) -> &mut [N] {
        &mut self.cells[row * self.columns..][..self.columns]
    }

    pub(crate) fn swap_rows(&mut self, one: usize, other: usize) {
        for column in 0..self.columns {
            self.cells.swap(one * self.columns + column, other * self.columns + column);
        }
    }
}

impl<N: Field> Matrix<N> {
    pub(crate) fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |row, column| N::from_whole((row == column).into()))
    }

    pub(crate) fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self.row(column)[row])
    }

    /// `right` must have as many rows as this has columns. Each sum runs from left to right.
    pub(crate) fn product(&self, right: &Self) -> Self {
        let mut product = Self::from_fn(self.rows, right.columns, |_, _| N::default());
        for row in 0..self.rows {
            for (inner, &factor) in self.row(row).iter().enumerate() {
                for (sum, &cell) in product.row_mut(row).iter_mut().zip(right.row(inner)) {
                    *sum = *sum + factor * cell;
                }
            }
        }
        product
    }
}

impl Matrix<f64> {
    /// [`Matrix::product`], by a tuned kernel if the matrices are large and `matrix` is on.
    ///
    /// Small ones keep the plain order of operations, so that they round alike on every processor.
    pub(crate) fn fast_product(&self, right: &Self) -> Self {
        #[cfg(feature = "matrix")]
        if self.rows.min(self.columns).min(right.columns) >= 24
            && let Ok(one) = ndarray::ArrayView2::from_shape((self.rows, self.columns), &self.cells)
            && let Ok(other) = ndarray::ArrayView2::from_shape((right.rows, right.columns), &right.cells)
        {
            let cells = one.dot(&other).iter().copied().collect();
            return Self { rows: self.rows, columns: right.columns, cells };
        }
        self.product(right)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn matrix(columns: usize, cells: &[f64]) -> Matrix<f64> {
        Matrix { rows: cells.len() / columns, columns, cells: cells.to_vec() }
    }

    #[test]
    fn a_product_with_the_transpose() {
        let wide = matrix(3, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert_eq!(wide.product(&wide.transpose()), matrix(2, &[14.0, 32.0, 32.0, 77.0]));
    }

    #[test]
    fn the_tuned_product_agrees_with_the_plain_one() {
        let left = Matrix::from_fn(30, 25, |row, column| (row * 3 + column) as f64);
        let right = Matrix::from_fn(25, 40, |row, column| row as f64 - column as f64);
        assert_eq!(left.fast_product(&right), left.product(&right));
    }
}
