//! The MAT statements, which skip row and column 0.

use crate::language::array::{Array, Subscript};
use crate::number::algebra::Matrix;
use crate::number::float::Float;
use crate::number::range::Limits;
use crate::number::real::Real;
use crate::session::fault::Cause;
use crate::session::stop::{At, Result};
use std::marker::PhantomData;

/// What follows an array in MAT PRINT.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// A comma: the elements of a row stand in zones.
    Zones,
    /// A semicolon: they stand close together.
    Packed,
    /// Nothing: a matrix is printed in zones, and a vector as a column.
    Plain,
}

/// Where the elements that take part lie in an array's storage. A vector is one row.
#[derive(Debug, Clone, Copy)]
struct Grid {
    is_vector: bool,
    rows: usize,
    columns: usize,
    /// 1 if there are a row and a column 0.
    skip: usize,
}

impl Grid {
    fn of<T>(array: &Array<T>) -> Self {
        let skip = usize::from(array.base() == 0);
        match array.bounds()[..] {
            [columns] => Self { is_vector: true, rows: 1, columns: columns.max(0) as usize, skip },
            [rows, columns] => {
                Self { is_vector: false, rows: rows.max(0) as usize, columns: columns.max(0) as usize, skip }
            }
            _ => Self { is_vector: false, rows: 0, columns: 0, skip },
        }
    }

    fn row(self, row: usize) -> std::ops::Range<usize> {
        let above = if self.is_vector { 0 } else { row + self.skip };
        let start = above * (self.columns + self.skip) + self.skip;
        start..start + self.columns
    }
}

pub(crate) fn is_vector<T>(array: &Array<T>) -> bool {
    Grid::of(array).is_vector
}

/// How many elements take part.
pub(crate) fn size<T>(array: &Array<T>) -> usize {
    let grid = Grid::of(array);
    grid.rows * grid.columns
}

/// How many elements could take part in a vector at its original size.
pub(crate) fn room<T>(vector: &Array<T>) -> usize {
    vector.capacity().saturating_sub(Grid::of(vector).skip)
}

pub(crate) fn rows<T>(array: &Array<T>) -> impl Iterator<Item = &[T]> {
    let grid = Grid::of(array);
    (0..grid.rows).map(move |row| &array.elements()[grid.row(row)])
}

/// The elements of each line that MAT PRINT begins.
pub(crate) fn lines<T>(array: &Array<T>, spacing: Spacing) -> Vec<&[T]> {
    if spacing == Spacing::Plain && is_vector(array) {
        rows(array).flat_map(|row| row.chunks(1)).collect()
    } else {
        rows(array).collect()
    }
}

/// Assigns to the elements row by row, until `next` fails.
pub(crate) fn fill<T>(array: &mut Array<T>, mut next: impl FnMut() -> Result<T>) -> Result {
    let grid = Grid::of(array);
    for row in 0..grid.rows {
        for element in &mut array.elements_mut()[grid.row(row)] {
            *element = next()?;
        }
    }
    Ok(())
}

/// Makes `values` the whole vector. They must be within its [`room`].
pub(crate) fn fill_vector<T: Default>(vector: &mut Array<T>, values: Vec<T>) -> Result {
    reshape(vector, &[values.len() as i64], Cause::MatTooLarge)?;
    let mut values = values.into_iter();
    fill(vector, || Ok(values.next().unwrap_or_default()))
}

pub(crate) fn reshape<T>(array: &mut Array<T>, bounds: &[i64], too_large: Cause) -> Result {
    if bounds.len() != array.bounds().len() {
        return Err(Cause::MatShape.into());
    }
    if array.reshape(bounds) { Ok(()) } else { Err(too_large.into()) }
}

/// Gives an array the bounds that a MAT statement names, within its original storage.
pub fn redim<T>(array: &mut Array<T>, bounds: impl Subscript) -> Result {
    if bounds.each().iter().any(|&bound| bound < 1) {
        return Err(Cause::MatBounds.into());
    }
    reshape(array, bounds.each(), Cause::MatBounds)
}

fn set_all<T: Clone>(array: &mut Array<T>, value: T) {
    let grid = Grid::of(array);
    (0..grid.rows).for_each(|row| array.elements_mut()[grid.row(row)].fill(value.clone()));
}

/// `MAT A = ZER` and `MAT A$ = NUL$`.
pub fn mat_zer<T: Clone + Default>(array: &mut Array<T>) {
    set_all(array, T::default());
}

/// `MAT A = CON`.
pub fn mat_con<N: Real>(array: &mut Array<N>) {
    set_all(array, N::from_whole(1));
}

/// `MAT A = IDN`.
pub fn mat_idn<N: Real>(array: &mut Array<N>) -> Result {
    let grid = Grid::of(array);
    if grid.is_vector || grid.rows != grid.columns {
        return Err(Cause::MatShape.into());
    }
    mat_zer(array);
    (0..grid.rows).for_each(|row| array.elements_mut()[grid.row(row)][row] = N::from_whole(1));
    Ok(())
}

/// What a dialect adds to its range for MAT.
pub trait MatRules<N>: Limits<Outcome<N> = N> {
    /// Whether it is an error to compute with an array that has no elements.
    const REFUSES_EMPTY: bool = false;

    fn set_det(determinant: N);
}

/// The value of the right side of a MAT assignment, which [`assign_to`](Self::assign_to) stores.
#[derive(Debug)]
#[must_use]
pub struct Mat<N, R> {
    /// `None` is the inverse of a singular matrix.
    matrix: Option<Matrix<N>>,
    is_vector: bool,
    determinant: Option<N>,
    rules: PhantomData<R>,
}

fn dense<N: Copy>(array: &Array<N>) -> Matrix<N> {
    let grid = Grid::of(array);
    Matrix { rows: grid.rows, columns: grid.columns, cells: rows(array).collect::<Vec<_>>().concat() }
}

fn require(fits: bool) -> Result {
    if fits { Ok(()) } else { Err(Cause::MatShape.into()) }
}

impl<N: Float, R: MatRules<N>> Mat<N, R> {
    fn new(matrix: Matrix<N>, is_vector: bool) -> Self {
        Self { matrix: Some(matrix), is_vector, determinant: None, rules: PhantomData }
    }

    fn combined(left: &Array<N>, right: &Array<N>, combine: impl Fn(N, N) -> N) -> Result<Self> {
        require(left.bounds() == right.bounds())?;
        let mut matrix = dense(left);
        matrix.cells.iter_mut().zip(rows(right).flatten()).for_each(|(cell, &by)| *cell = combine(*cell, by));
        Ok(Self::new(matrix, is_vector(left)))
    }

    /// `left + right`.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn sum(left: &Array<N>, right: &Array<N>) -> Result<Self> {
        Self::combined(left, right, N::add)
    }

    /// `left - right`.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn difference(left: &Array<N>, right: &Array<N>) -> Result<Self> {
        Self::combined(left, right, N::sub)
    }

    /// `(factor) * array`.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn scaled(factor: N, array: &Array<N>) -> Self {
        let mut matrix = dense(array);
        matrix.cells.iter_mut().for_each(|cell| *cell = factor * *cell);
        Self::new(matrix, is_vector(array))
    }

    /// `left * right`, of which one may be a vector. The feature `matrix` speeds up large ones.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn product(left: &Array<N>, right: &Array<N>) -> Result<Self> {
        let (row, column) = (is_vector(left), is_vector(right));
        let (left, right) = (dense(left), if column { dense(right).transpose() } else { dense(right) });
        require(left.columns == right.rows && !(row && column))?;
        require(!R::REFUSES_EMPTY || left.columns > 0)?;
        let product = N::product(&left, &right);
        Ok(Self::new(if column { product.transpose() } else { product }, row || column))
    }

    /// The inner product of two vectors.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn dot(left: &Array<N>, right: &Array<N>, line: u32) -> Result<N> {
        require(is_vector(left) && left.bounds() == right.bounds()).at(line)?;
        require(!R::REFUSES_EMPTY || size(left) > 0).at(line)?;
        let product = N::product(&dense(left), &dense(right).transpose());
        Ok(R::limited(product.cells.first().copied().unwrap_or_default(), line))
    }

    /// TRN. A vector is its own transpose.
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn trn(array: &Array<N>) -> Self {
        if is_vector(array) {
            Self::new(dense(array), true)
        } else {
            Self::new(dense(array).transpose(), false)
        }
    }

    /// INV. Assigning it sets DET; if the matrix is singular, DET is 0 and the target stays as it is.
    pub fn inv(array: &Array<N>) -> Result<Self> {
        let square = dense(array);
        require(!is_vector(array) && square.rows == square.columns)?;
        let (matrix, determinant) = N::inverse(&square).unzip();
        Ok(Self {
            matrix,
            is_vector: false,
            determinant: determinant.or(Some(N::default())),
            rules: PhantomData,
        })
    }

    /// Gives `target` this value and its bounds, and reports the elements that are out of range.
    pub fn assign_to(self, target: &mut Array<N>, line: u32) -> Result {
        if let Some(determinant) = self.determinant {
            R::set_det(R::limited(determinant, line).stored());
        }
        let Some(matrix) = self.matrix else { return Ok(()) };
        require(!R::REFUSES_EMPTY || !matrix.cells.is_empty()).at(line)?;
        let bounds = [matrix.rows as i64, matrix.columns as i64];
        reshape(target, &bounds[usize::from(self.is_vector)..], Cause::MatTooLarge).at(line)?;
        let mut cells = matrix.cells.into_iter();
        fill(target, || Ok(R::limited(cells.next().unwrap_or_default(), line).stored()))
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;
    use crate::number::checked::Exceptions;

    struct Plain;

    impl Limits for Plain {
        const LARGEST: f64 = 1e9;
        const SMALLEST: f64 = 1e-9;
        type Outcome<N> = N;

        fn settle<N>(value: N, _: Exceptions, _: u32) -> N {
            value
        }
    }

    impl MatRules<f64> for Plain {
        fn set_det(_: f64) {}
    }

    type Value = Mat<f64, Plain>;

    /// An array that holds 1, 2, 3 and so on, row by row.
    pub(crate) fn counting(bounds: impl Subscript) -> Array<f64> {
        let (mut array, mut numbers) = (Array::new(bounds), (1..).map(f64::from));
        fill(&mut array, || Ok(numbers.next().unwrap())).unwrap();
        array
    }

    pub(crate) fn contents<T: Clone>(array: &Array<T>) -> Vec<Vec<T>> {
        rows(array).map(<[T]>::to_vec).collect()
    }

    #[test]
    fn a_vector_is_a_row_on_the_left_and_a_column_on_the_right() {
        let (table, mut result) = (counting([2, 3]), Array::new(5));
        Value::product(&table, &counting(3)).unwrap().assign_to(&mut result, 1).unwrap();
        assert_eq!(contents(&result), [[14.0, 32.0]]);
        Value::product(&result, &table).unwrap().assign_to(&mut result, 1).unwrap();
        assert_eq!(contents(&result), [[142.0, 188.0, 234.0]]);
        assert_eq!(Value::dot(&counting(3), &counting(3), 1).unwrap(), 14.0);
    }

    #[test]
    fn the_target_takes_the_shape_if_its_storage_allows() {
        let mut table = counting([1, 3]);
        Value::trn(&table).assign_to(&mut table, 1).unwrap();
        Value::sum(&table, &table).unwrap().assign_to(&mut table, 1).unwrap();
        Value::difference(&table, &counting([3, 1])).unwrap().assign_to(&mut table, 1).unwrap();
        assert_eq!(contents(&table), [[1.0], [2.0], [3.0]]);
        assert!(Value::scaled(2.0, &counting([2, 2])).assign_to(&mut table, 1).is_err());
        assert!(Value::scaled(2.0, &counting(2)).assign_to(&mut table, 1).is_err());
        for bounds in [[0, 1], [2, 2], [i64::MAX, i64::MAX]] {
            assert!(redim(&mut table, bounds).is_err(), "{bounds:?}");
        }
    }

    #[test]
    fn shapes_must_fit() {
        assert!(Value::sum(&counting([2, 3]), &counting([3, 2])).is_err());
        assert!(Value::product(&counting([2, 3]), &counting([2, 3])).is_err());
        assert!(Value::product(&counting(1), &counting(1)).is_err());
        assert!(Value::dot(&counting(2), &counting(3), 1).is_err());
        assert!(Value::inv(&counting([2, 3])).is_err());
        assert!(mat_idn(&mut counting([2, 3])).is_err());
    }

    #[test]
    fn row_and_column_zero_are_left_alone_where_they_exist() {
        let (mut from_zero, mut from_one) = (Array::<f64>::new([1, 1]), Array::<f64>::with_base(1, [2, 2]));
        mat_con(&mut from_zero);
        mat_idn(&mut from_one).unwrap();
        assert_eq!(from_zero.elements(), [0.0, 0.0, 0.0, 1.0]);
        assert_eq!(from_one.elements(), [1.0, 0.0, 0.0, 1.0]);
    }
}
