//! Numeric arrays, whose DIM is executed.

use super::decimal::Decimal;
use super::errors::Error;
use super::variable::{FirstMet, Number, Precision, Variable};
use crate::language::array::Subscript;
use crate::session::stop::Result;
use std::cell::Cell;
use std::marker::PhantomData;

/// Keeps a wild DIM from filling the memory.
const MOST_ELEMENTS: usize = 1 << 24;

/// An array of `T`, which is any [`Variable`]. It is undimensioned by default.
///
/// A subscript is `i` or `[i, j]`. The first one used on an undimensioned array gives it bounds of 10.
#[derive(Debug, Clone)]
pub struct Array<T = Number> {
    pub(super) grid: Grid,
    element: PhantomData<T>,
}

/// An array of any precision. Reading it can dimension it, hence the cells.
#[derive(Debug, Clone, Default)]
pub(super) struct Grid {
    /// Row by row, as far as it has been written. The rest is zero.
    values: Vec<Decimal>,
    /// The rows and columns, those numbered 0 included. There are none before the first DIM.
    shape: Cell<(usize, usize)>,
    /// The rows again if there is one column, and else 0. A single subscript then needs only one test.
    list_length: Cell<usize>,
    first_size: Cell<usize>,
    pub precision: FirstMet,
}

/// The row, and the column or `missing`.
#[inline(always)]
pub(super) fn pair(subscript: impl Subscript, missing: i64) -> (i64, i64) {
    match *subscript.each() {
        [row] => (row, missing),
        [row, column] => (row, column),
        _ => (-1, -1),
    }
}

impl Grid {
    pub(super) fn shape(&self) -> (usize, usize) {
        self.shape.get()
    }

    /// How many elements the array has. An undimensioned one is a simple variable.
    pub(super) fn size(&self) -> usize {
        (self.shape().0 * self.shape().1).max(1)
    }

    pub(super) fn dim(&self, (last_row, last_column): (i64, i64)) -> Result {
        let count = |last: i64| usize::try_from(last).map(|last| last.saturating_add(1));
        let (Ok(rows), Ok(columns)) = (count(last_row), count(last_column)) else {
            return Err(Error::OutOfRange.into());
        };
        let size = rows.saturating_mul(columns);
        match self.first_size.get() {
            0 if size > MOST_ELEMENTS => {
                return Err(Error::ArrayTooLarge.with(format_args!("the limit is {MOST_ELEMENTS} elements")));
            }
            0 => self.first_size.set(size),
            first if size > first => return Err(Error::ArrayTooLarge.into()),
            _ => {}
        }
        self.precision.meet();
        self.shape.set((rows, columns));
        self.list_length.set(if columns == 1 { rows } else { 0 });
        Ok(())
    }

    /// Where the element lies, in the usual case: a list's with one subscript, or a table's with two.
    #[inline(always)]
    fn inside(&self, subscript: impl Subscript) -> Option<usize> {
        match *subscript.each() {
            [row] => ((row as u64) < self.list_length.get() as u64).then_some(row as usize),
            _ => self.in_table(pair(subscript, 0)),
        }
    }

    #[inline(always)]
    fn in_table(&self, (row, column): (i64, i64)) -> Option<usize> {
        let (rows, columns) = self.shape();
        let is_inside = (row as u64) < rows as u64 && (column as u64) < columns as u64;
        is_inside.then(|| row as usize * columns + column as usize)
    }

    pub(super) fn offset(&self, subscript: impl Subscript) -> Result<usize> {
        let (row, column) = pair(subscript, 0);
        match self.in_table((row, column)) {
            Some(offset) => Ok(offset),
            None => self.offset_at_first_use([row, column], subscript.each().len()),
        }
    }

    #[cold]
    #[inline(never)]
    fn get_rarely(&self, subscript: impl Subscript) -> Result<Decimal> {
        Ok(self.load(self.offset(subscript)?))
    }

    #[cold]
    #[inline(never)]
    fn set_rarely(&mut self, subscript: impl Subscript, value: Decimal) -> Result {
        self.cut_and_store(self.offset(subscript)?, value)
    }

    #[cold]
    fn offset_at_first_use(&self, subscript: [i64; 2], rank: usize) -> Result<usize> {
        if self.first_size.get() > 0 {
            return Err(Error::OutOfRange.into());
        }
        self.dim((10, if rank == 1 { 0 } else { 10 }))?;
        self.offset(subscript)
    }

    #[inline(always)]
    pub(super) fn load(&self, offset: usize) -> Decimal {
        self.values.get(offset).copied().unwrap_or_default()
    }

    /// Stores a value that is already cut.
    #[inline(always)]
    pub(super) fn store(&mut self, offset: usize, value: Decimal) {
        match self.values.get_mut(offset) {
            Some(element) => *element = value,
            None => self.extend_to(offset, value),
        }
    }

    #[cold]
    fn extend_to(&mut self, offset: usize, value: Decimal) {
        self.store_zeros();
        self.values[offset] = value;
    }

    /// Stores the zeros of the elements that have not been written.
    fn store_zeros(&mut self) {
        self.values.resize(self.size().max(self.values.len()), Decimal::ZERO);
    }

    pub(super) fn cut_and_store(&mut self, offset: usize, value: Decimal) -> Result {
        self.store(offset, self.precision.meet().cut(value)?);
        Ok(())
    }
}

impl<T: Variable> Default for Array<T> {
    fn default() -> Self {
        let grid = Grid { precision: FirstMet(Cell::new(T::fixed())), ..Grid::default() };
        Self { grid, element: PhantomData }
    }
}

impl<T: Variable> Array<T> {
    /// DIM. A later one keeps the values in row order, and cannot exceed the first one's size.
    pub fn dim(&mut self, bounds: impl Subscript) -> Result {
        self.grid.dim(pair(bounds, 0))?;
        self.grid.store_zeros();
        Ok(())
    }

    /// `DIM A`, without bounds: meets the variable.
    pub fn declare(&self) {
        self.grid.precision.meet();
    }

    /// The precision of the elements.
    #[inline(always)]
    pub fn precision(&self) -> Precision {
        T::fixed().unwrap_or_else(|| self.grid.precision.meet())
    }

    /// An element's value.
    #[inline(always)]
    pub fn get(&self, subscript: impl Subscript) -> Result<Decimal> {
        match self.grid.inside(subscript).and_then(|offset| self.grid.values.get(offset)) {
            Some(&value) => Ok(value),
            None => self.grid.get_rarely(subscript),
        }
    }

    /// LET, to an element.
    #[inline(always)]
    pub fn set(&mut self, subscript: impl Subscript, value: Decimal) -> Result {
        let fixed = T::fixed().or(self.grid.precision.0.get());
        let element = self.grid.inside(subscript).and_then(|offset| self.grid.values.get_mut(offset));
        match element.zip(fixed) {
            Some((element, precision)) => *element = precision.cut(value)?,
            None => self.grid.set_rarely(subscript, value)?,
        }
        Ok(())
    }

    /// The value of the name without a subscript, which is element 0.
    #[inline]
    pub fn plain(&self) -> Decimal {
        self.declare();
        self.grid.load(0)
    }

    /// LET, to the name without a subscript.
    #[inline]
    pub fn set_plain(&mut self, value: Decimal) -> Result {
        self.grid.cut_and_store(0, value)
    }

    /// NEXT, of a loop whose variable is the array's bare name.
    pub fn advance(&mut self, step: Decimal) -> Result {
        self.set_plain(self.precision().stepped(self.plain(), step)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialects::iris::errors::number_of;
    use crate::dialects::iris::{Integer, dec, use_precision};

    #[test]
    fn the_first_use_gives_bounds_of_ten_and_the_precision() {
        let (mut list, table) = <(Array, Array)>::default();
        assert_eq!(list.get(10).unwrap(), dec!(0));
        assert_eq!(table.get([10, 10]).unwrap(), dec!(0));
        use_precision(Precision::Digits14);
        list.set(1, dec!(0.12345678)).unwrap();
        assert_eq!(list.get([1, 0]).unwrap(), dec!(0.123456));
        assert_eq!([[11, 0], [0, 1], [-1, 0], [i64::MAX, 0]].map(|at| number_of(list.get(at))), [28; 4]);
    }

    #[test]
    fn a_new_dim_keeps_the_values_in_row_order() {
        let mut table = Array::<Integer>::default();
        table.set_plain(dec!(7)).unwrap();
        table.dim([1, 2]).unwrap();
        table.set([1, 2], dec!(5.9)).unwrap();
        table.dim(1).unwrap();
        table.dim(5).unwrap();
        assert_eq!((table.get(0).unwrap(), table.get(5).unwrap()), (dec!(7), dec!(5)));
        assert_eq!([6, -1].map(|bound| number_of(table.dim(bound))), [23, 28]);
    }

    #[test]
    fn a_wild_dim_is_refused() {
        assert_eq!(number_of(Array::<Decimal>::default().dim([i64::MAX, i64::MAX])), 23);
    }
}
