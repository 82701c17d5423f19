//! BASIC arrays.

use crate::session::fault::Cause;
use crate::session::stop::{Result, Stop};
use std::ops::{Index, IndexMut, Range};

/// An array of one or more dimensions, with BASIC's inclusive bounds.
///
/// [`get`](Array::get) and [`set`](Array::set) raise BASIC's subscript error. Indexing with `[]`
/// is for subscripts that are known to be in range, and panics otherwise as a slice does.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Array<T> {
    /// The current shape, row by row.
    elements: Vec<T>,
    /// The storage beyond the current shape, after MAT has made the array smaller.
    spare: Vec<T>,
    /// The lowest subscript: 0, or 1 under OPTION BASE 1.
    base: i64,
    /// The length of each dimension.
    lengths: Vec<usize>,
    /// The length of the last dimension again, to keep a matrix's subscripts off the heap.
    row_length: usize,
}

/// One whole number, or an array of them with one for each dimension.
pub trait Subscript: Copy {
    /// Where the element lies in the storage. Out of range, it lies beyond it.
    #[doc(hidden)]
    fn offset<T>(self, array: &Array<T>) -> usize;

    #[doc(hidden)]
    fn each(&self) -> &[i64];

    /// The part of the storage to look in, and the element's place there.
    ///
    /// For a matrix the part is a row. A loop along the row then finds it once, and its only test
    /// is one that LLVM can make before the loop, which lets that become vector code.
    #[doc(hidden)]
    #[inline(always)]
    fn locate<T>(self, array: &Array<T>) -> Option<(Range<usize>, usize)> {
        let [row, column] = *self.each() else {
            return Some((0..array.elements.len(), self.offset(array)));
        };
        let start = array.position(row).checked_mul(array.row_length)?;
        Some((start..start.wrapping_add(array.row_length), array.position(column)))
    }
}

impl Subscript for i64 {
    #[inline(always)]
    fn offset<T>(self, array: &Array<T>) -> usize {
        array.position(self)
    }

    #[inline(always)]
    fn each(&self) -> &[i64] {
        std::slice::from_ref(self)
    }
}

impl<const RANK: usize> Subscript for [i64; RANK] {
    #[inline(always)]
    fn offset<T>(self, array: &Array<T>) -> usize {
        if let [row, column] = self[..] {
            let (row, column) = (array.position(row), array.position(column));
            let inside = column < array.row_length && row <= u32::MAX as usize;
            return if inside { row * array.row_length + column } else { usize::MAX };
        }
        let mut offset = 0;
        for (&subscript, &length) in self.iter().zip(&array.lengths) {
            if array.position(subscript) >= length {
                return usize::MAX;
            }
            offset = offset * length + array.position(subscript);
        }
        offset
    }

    #[inline(always)]
    fn each(&self) -> &[i64] {
        self
    }
}

impl<T: Clone + Default> Array<T> {
    /// An array with subscripts from 0 to `bounds`, all zero or empty.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn new(bounds: impl Subscript) -> Self {
        Self::with_base(0, bounds)
    }

    /// An array with subscripts from `base` to `bounds`, all zero or empty.
    #[inline(always)]
    #[cfg_attr(bas2rs, declare(pure))]
    pub fn with_base(base: i64, bounds: impl Subscript) -> Self {
        // No call sees `bounds` before these two, so constants reach LLVM, which then drops the
        // checks in a loop over the array.
        let row_length = bounds.each().last().map_or(0, |&bound| length(base, bound));
        let count = match *bounds.each() {
            [_] => row_length,
            [rows, _] => length(base, rows) * row_length,
            ref all => all.iter().map(|&bound| length(base, bound)).product(),
        };
        let (elements, lengths) = (vec![T::default(); count], lengths(base, bounds.each()));
        Self { elements, spare: Vec::new(), base, lengths, row_length }
    }
}

#[cold]
#[inline(never)]
fn refused(subscript: impl Subscript) -> Stop {
    let furthest = subscript.each().iter().copied().max_by_key(|value| value.cast_unsigned());
    Cause::Subscript(furthest.unwrap_or(0)).into()
}

#[inline(always)]
fn length(base: i64, bound: i64) -> usize {
    usize::try_from(bound.saturating_sub(base).saturating_add(1)).unwrap_or(0)
}

fn lengths(base: i64, bounds: &[i64]) -> Vec<usize> {
    bounds.iter().map(|&bound| length(base, bound)).collect()
}

impl<T> Array<T> {
    #[inline(always)]
    fn position(&self, subscript: i64) -> usize {
        usize::try_from(subscript.wrapping_sub(self.base) as u64).unwrap_or(usize::MAX)
    }

    #[inline(always)]
    fn find(&self, subscript: impl Subscript) -> Option<&T> {
        let (part, place) = subscript.locate(self)?;
        self.elements.get(part)?.get(place)
    }

    #[inline(always)]
    fn find_mut(&mut self, subscript: impl Subscript) -> Option<&mut T> {
        let (part, place) = subscript.locate(self)?;
        self.elements.get_mut(part)?.get_mut(place)
    }

    /// The element, borrowed.
    #[inline(always)]
    pub fn element(&self, subscript: impl Subscript) -> Result<&T> {
        match self.find(subscript) {
            Some(element) => Ok(element),
            None => Err(refused(subscript)),
        }
    }

    /// The element, to be changed in place.
    #[inline(always)]
    pub fn element_mut(&mut self, subscript: impl Subscript) -> Result<&mut T> {
        match self.find_mut(subscript) {
            Some(element) => Ok(element),
            None => Err(refused(subscript)),
        }
    }

    /// The element's value.
    #[inline(always)]
    pub fn get(&self, subscript: impl Subscript) -> Result<T>
    where
        T: Clone,
    {
        self.element(subscript).cloned()
    }

    /// Assigns to the element.
    #[inline(always)]
    pub fn set(&mut self, subscript: impl Subscript, value: T) -> Result {
        *self.element_mut(subscript)? = value;
        Ok(())
    }

    /// Assigns one element to another, in the room that it already has. `from` is looked up first.
    #[inline]
    pub fn copy_element<S: Subscript>(&mut self, from: S, to: S) -> Result
    where
        T: Clone,
    {
        self.element(from)?;
        self.element(to)?;
        let offsets = [from.offset(self), to.offset(self)];
        if let Ok([source, target]) = self.elements.get_disjoint_mut(offsets) {
            target.clone_from(source);
        }
        Ok(())
    }

    /// The elements of the current shape, row by row.
    pub(crate) fn elements(&self) -> &[T] {
        &self.elements
    }
}

/// What MAT and COMMON need.
#[cfg(any(feature = "dartmouth", feature = "chaining"))]
impl<T> Array<T> {
    pub(crate) fn base(&self) -> i64 {
        self.base
    }

    /// The current upper bounds.
    pub(crate) fn bounds(&self) -> Vec<i64> {
        self.lengths.iter().map(|&length| length as i64 + self.base - 1).collect()
    }

    pub(crate) fn elements_mut(&mut self) -> &mut [T] {
        &mut self.elements
    }

    /// How many elements the storage holds, whatever the current shape.
    pub(crate) fn capacity(&self) -> usize {
        self.elements.len() + self.spare.len()
    }

    /// The element at `offset` in the storage, which outlasts any reshaping.
    pub(crate) fn stored(&mut self, offset: usize) -> Option<&mut T> {
        match offset.checked_sub(self.elements.len()) {
            None => self.elements.get_mut(offset),
            Some(beyond) => self.spare.get_mut(beyond),
        }
    }

    /// Gives the storage new bounds without moving anything. False if they need more than it has.
    #[must_use]
    pub(crate) fn reshape(&mut self, bounds: &[i64]) -> bool {
        let lengths = lengths(self.base, bounds);
        let size = lengths.iter().try_fold(1_usize, |size, &length| size.checked_mul(length));
        let Some(size) = size.filter(|&size| size <= self.capacity()) else { return false };
        if size != self.elements.len() {
            self.elements.append(&mut self.spare);
            self.spare = self.elements.split_off(size);
        }
        self.row_length = lengths.last().copied().unwrap_or(0);
        self.lengths = lengths;
        true
    }
}

const IN_RANGE: &str = "a subscript in `[]` is in range";

impl<T, S: Subscript> Index<S> for Array<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, subscript: S) -> &T {
        self.find(subscript).expect(IN_RANGE)
    }
}

impl<T, S: Subscript> IndexMut<S> for Array<T> {
    #[inline(always)]
    fn index_mut(&mut self, subscript: S) -> &mut T {
        self.find_mut(subscript).expect(IN_RANGE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_subscript_is_checked_on_its_own() {
        let table = Array::<f64>::new([2, 3]);
        assert!(table.get([2, 3]).is_ok());
        for outside in [[0, 4], [3, 0], [-1, 3], [1, -1], [i64::MAX, 0], [i64::MIN, 0]] {
            assert!(table.get(outside).is_err(), "{outside:?}");
        }
        assert!(Array::<f64>::new([1, 1, 1]).get([0, 2, 0]).is_err());
    }

    #[test]
    fn base_one_has_no_element_zero() {
        let list = Array::<f64>::with_base(1, 5);
        assert_eq!([0, 1, 5, 6].map(|i| list.get(i).is_ok()), [false, true, true, false]);
    }

    #[test]
    fn reshaping_moves_nothing_and_loses_nothing() {
        let mut table = Array::<i64>::new([2, 2]);
        table[[1, 0]] = 4;
        table[[2, 2]] = 9;
        assert!(table.reshape(&[1, 1]));
        assert_eq!(table[[1, 1]], 4);
        assert!(!table.reshape(&[2, 3]));
        assert!(table.reshape(&[2, 2]));
        assert_eq!(table[[2, 2]], 9);
    }
}
