//! The MAT statements, which leave row 0 and column 0 alone.

use super::array::{Array, Grid, pair};
use super::decimal::Decimal;
use super::errors::Error;
use super::variable::{Precision, Variable};
use crate::language::array::Subscript;
use crate::language::data::Data;
use crate::number::algebra;
use crate::number::real::Real;
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::Cell;

type Cells = algebra::Matrix<Decimal>;

/// The right side of a MAT statement, on its way to [`Array::assign`].
#[derive(Debug, Clone)]
pub struct Matrix {
    cells: Cells,
    precision: Precision,
}

/// What follows a matrix in MAT PRINT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// Nothing: the elements stand in zones.
    Last,
    /// A comma: zones, and then an empty line.
    Comma,
    /// A semicolon: twelve elements to a line, and then an empty line.
    Semicolon,
}

#[derive(Default)]
struct LastInverse {
    determinant: Cell<Decimal>,
}

/// DET: the determinant of the matrix that was last inverted.
pub fn det() -> Decimal {
    state::<LastInverse>().determinant.get()
}

pub(super) fn forget_determinant() {
    state::<LastInverse>().determinant.set(Decimal::ZERO);
}

fn try_cells(rows: usize, columns: usize, cell: impl Fn(usize, usize) -> Option<Decimal>) -> Result<Cells> {
    let cells = (0..rows * columns).map(|at| cell(at / columns, at % columns).ok_or(Error::Overflow));
    Ok(Cells { rows, columns, cells: cells.collect::<Result<_, _>>()? })
}

impl Grid {
    /// The rows and columns from 1 up.
    fn matrix_size(&self) -> Result<(usize, usize)> {
        match self.shape() {
            (rows @ 2.., columns @ 2..) => Ok((rows - 1, columns - 1)),
            _ => Err(Error::NotAMatrix.into()),
        }
    }

    /// The size of the target of ZER, CON, IDN, READ or INPUT.
    fn target_size(&self) -> Result<(usize, usize)> {
        if self.shape() == (0, 0) {
            self.dim((10, 10))?;
        }
        self.matrix_size()
    }

    fn cell_offset(&self, row: usize, column: usize) -> usize {
        (row + 1) * self.shape().1 + column + 1
    }

    fn fill(&mut self, mut cell: impl FnMut(usize, usize) -> Result<Decimal>) -> Result {
        let (rows, columns) = self.target_size()?;
        for (row, column) in (0..rows * columns).map(|at| (at / columns, at % columns)) {
            self.cut_and_store(self.cell_offset(row, column), cell(row, column)?)?;
        }
        Ok(())
    }
}

impl<T: Variable> Array<T> {
    /// The array as an operand of MAT.
    pub fn matrix(&self) -> Result<Matrix> {
        let (grid, (rows, columns)) = (&self.grid, self.grid.matrix_size()?);
        let cells = Cells::from_fn(rows, columns, |row, column| grid.load(grid.cell_offset(row, column)));
        Ok(Matrix { cells, precision: self.precision() })
    }

    /// `MAT A = ...`. A new array takes the value's size and precision.
    pub fn assign(&mut self, Matrix { mut cells, precision }: Matrix) -> Result {
        if self.grid.precision.0.get().is_some_and(|own| own != precision) {
            return Err(Error::PrecisionsDiffer.into());
        }
        for cell in &mut cells.cells {
            *cell = precision.cut(*cell)?;
        }
        self.grid.precision.0.set(Some(precision));
        self.grid.dim((cells.rows as i64, cells.columns as i64))?;
        self.grid.fill(|row, column| Ok(cells.row(row)[column]))
    }

    /// The size that goes with ZER, CON, IDN, MAT READ or MAT INPUT. One bound means one column.
    pub fn mat_dim(&mut self, bounds: impl Subscript) -> Result {
        match pair(bounds, 1) {
            (0, 0..) | (0.., 0) => Err(Error::NotAMatrix.into()),
            bounds => self.grid.dim(bounds),
        }
    }

    /// `MAT A = ZER`.
    pub fn zer(&mut self) -> Result {
        self.grid.fill(|_, _| Ok(Decimal::ZERO))
    }

    /// `MAT A = CON`.
    pub fn con(&mut self) -> Result {
        self.grid.fill(|_, _| Ok(Decimal::ONE))
    }

    /// `MAT A = IDN`. The diagonal ends at the lower right.
    pub fn idn(&mut self) -> Result {
        let (rows, columns) = self.grid.target_size()?;
        self.grid.fill(|row, column| Ok(i64::from(rows - row == columns - column).into()))
    }

    /// MAT READ.
    pub fn mat_read(&mut self, data: &mut Data<Decimal>) -> Result {
        self.grid.fill(|_, _| data.read())
    }

    /// MAT INPUT.
    pub fn mat_input(&mut self) -> Result {
        let (_, columns) = self.grid.target_size()?;
        let mut row = Vec::new();
        self.grid.fill(|_, column| {
            if column == 0 {
                row = super::input::matrix_row(columns)?;
            }
            Ok(row[column])
        })
    }

    /// MAT PRINT.
    pub fn mat_print(&self, spacing: Spacing) -> Result {
        let cells = self.matrix()?.cells;
        crate::session::terminal::with_page(crate::text::page::Page::end_open_line);
        for row in cells.cells.chunks(cells.columns) {
            for line in row.chunks(if spacing == Spacing::Semicolon { 12 } else { 5 }) {
                let mut printer = super::print().number(line[0]);
                for &cell in &line[1..] {
                    printer =
                        if spacing == Spacing::Semicolon { printer } else { printer.zone() }.number(cell);
                }
                printer.end_line()?;
            }
        }
        if spacing == Spacing::Last { Ok(()) } else { super::print().end_line() }
    }
}

impl Matrix {
    fn with(&self, other: &Self, cells: Result<Cells>) -> Result<Self> {
        if self.precision != other.precision {
            return Err(Error::PrecisionsDiffer.into());
        }
        Ok(Self { cells: cells?, precision: self.precision })
    }

    /// `A + B`.
    pub fn plus(self, other: Self) -> Result<Self> {
        let (a, b) = (&self.cells, &other.cells);
        if (a.rows, a.columns) != (b.rows, b.columns) {
            return Err(Error::SizesDiffer.into());
        }
        self.with(&other, try_cells(a.rows, a.columns, |row, at| a.row(row)[at].plus(b.row(row)[at])))
    }

    /// `A - B`.
    pub fn minus(self, other: Self) -> Result<Self> {
        self.plus(other.scaled(-Decimal::ONE)?)
    }

    /// `A * B`.
    pub fn times(self, other: Self) -> Result<Self> {
        let (a, b) = (&self.cells, &other.cells);
        if a.columns != b.rows {
            return Err(Error::SizesDoNotFit.into());
        }
        // No array could take a larger product, so refuse it before it fills the memory.
        Grid::default().dim((a.rows as i64, b.columns as i64))?;
        let dot = |row: usize, column: usize| {
            let mut terms = a.row(row).iter().zip(b.cells[column..].iter().step_by(b.columns));
            terms.try_fold(Decimal::ZERO, |sum, (x, y)| sum.plus(x.times(*y)?))
        };
        self.with(&other, try_cells(a.rows, b.columns, dot))
    }

    /// `(factor) * A`.
    pub fn scaled(self, factor: Decimal) -> Result<Self> {
        let a = &self.cells;
        self.with(&self, try_cells(a.rows, a.columns, |row, column| factor.times(a.row(row)[column])))
    }

    /// TRN.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn trn(self) -> Self {
        Self { cells: self.cells.transpose(), ..self }
    }

    /// INV, which also sets [`det`].
    ///
    /// It works in binary and rounds to 13 digits, so that an inverse of .6 is not cut to .599999.
    pub fn inv(self) -> Result<Self> {
        let (a, size) = (&self.cells, self.cells.rows);
        if a.columns != size {
            return Err(Error::NotSquare.into());
        }
        // The elements have 14 digits, of which the last may have been cut.
        const EPSILON: f64 = 1e-15;
        let binary = algebra::Matrix::from_fn(size, size, |row, at| a.row(row)[at].to_f64());
        let Some((inverse, determinant)) = binary.inverse(EPSILON) else {
            state::<LastInverse>().determinant.set(Decimal::ZERO);
            return Err(Error::Overflow.with("the matrix is singular"));
        };
        let rounded = |value: f64| Decimal::parse(&format!("{value:.12e}"));
        let cells = try_cells(size, size, |row, at| rounded(inverse.row(row)[at]))?;
        state::<LastInverse>().determinant.set(rounded(determinant).ok_or(Error::Overflow)?);
        Ok(Self { cells, ..self })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::testing::{screen, typing};
    use crate::dialects::iris::{Digits6, Integer, dec};

    fn matrix<const N: usize>(rows: &[[i64; N]]) -> Matrix {
        let cells = Cells::from_fn(rows.len(), N, |row, column| rows[row][column].into());
        Matrix { cells, precision: Precision::Digits6 }
    }

    #[test]
    fn an_inverse_that_is_a_short_decimal_comes_out_exactly() {
        let inverse = matrix(&[[3, 1], [5, 5]]).inv().unwrap();
        assert_eq!(inverse.cells.cells, [dec!(0.5), dec!(-0.1), dec!(-0.5), dec!(0.3)]);
        assert_eq!(det(), dec!(10));
        let uneven = matrix(&[[10_i64.pow(18), 0], [0, 4]]).inv().unwrap();
        assert_eq!(uneven.cells.cells, [dec!(1e-18), dec!(0), dec!(0), dec!(0.25)]);
    }

    #[test]
    fn units_do_not_decide_what_is_singular() {
        const BIG: i64 = 1_000_000_000_000_000;
        assert!(matrix(&[[1, BIG, 0], [0, 1, BIG], [0, 0, 1]]).inv().is_ok());
        assert_eq!(det(), dec!(1));
        assert_eq!(number_of(matrix(&[[BIG, 2 * BIG, 3 * BIG], [4, 5, 6], [7, 8, 9]]).inv()), 15);
    }

    #[test]
    fn each_misfit_has_its_error() {
        let wide = || matrix(&[[1, 2]]);
        assert_eq!(number_of(wide().plus(wide().trn())), 32);
        assert_eq!(number_of(Array::<Digits6>::default().matrix()), 33);
        assert_eq!(number_of(wide().times(wide())), 34);
        assert_eq!(number_of(wide().inv()), 35);
        assert_eq!(number_of(matrix(&[[2, 3, 4], [5, 6, 7], [8, 9, 10]]).inv()), 15);
        assert_eq!(number_of(wide().scaled(Decimal::MAX)), 15);
        assert_eq!(number_of(Array::<Integer>::default().assign(wide())), 61);
    }

    #[test]
    fn row_and_column_zero_are_left_alone() {
        let mut array = Array::<Digits6>::default();
        array.mat_dim([2, 3]).unwrap();
        array.set([0, 2], dec!(9)).unwrap();
        array.idn().unwrap();
        assert_eq!(array.matrix().unwrap().cells, matrix(&[[0, 1, 0], [0, 0, 1]]).cells);
        array.assign(matrix(&[[1], [2]]).times(matrix(&[[3, 4, 5]])).unwrap()).unwrap();
        assert_eq!((array.get([0, 2]).unwrap(), array.get([2, 3]).unwrap()), (dec!(9), dec!(10)));
    }

    #[test]
    fn rows_are_typed_and_printed_a_line_each() {
        typing(&["1,2", "3,4", "5"]);
        let mut array = Array::<Digits6>::default();
        array.mat_dim([2, 2]).unwrap();
        array.mat_input().unwrap();
        array.mat_print(Spacing::Semicolon).unwrap();
        assert_eq!(screen(), "?1,2\n?3,4\n 1  2 \n 3  4 \n\n");
        crate::dialects::iris::trap(0);
        assert_eq!(number_of(array.mat_input()), 98);
        crate::dialects::iris::clear_trap();
    }
}
