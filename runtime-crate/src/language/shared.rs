//! Variables that a SUB can reach under two names at once, which `&mut` cannot express.

use crate::language::array::{Array, Subscript};
use crate::session::stop::Result;
use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

/// A variable or array element that may have aliases. No borrow of it outlasts a method.
#[derive(Debug)]
pub struct Shared<T>(Home<T>);

#[derive(Debug)]
enum Home<T> {
    Variable(Rc<RefCell<T>>),
    Element(Rc<RefCell<Array<T>>>, usize),
}

impl<T: Clone> Shared<T> {
    /// A variable of its own.
    pub fn new(value: T) -> Self {
        Self(Home::Variable(Rc::new(RefCell::new(value))))
    }

    fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        match &self.0 {
            Home::Variable(value) => action(&mut value.borrow_mut()),
            Home::Element(array, offset) => {
                action(array.borrow_mut().stored(*offset).expect("an array's storage never shrinks"))
            }
        }
    }

    /// A copy of the value.
    pub fn value(&self) -> T {
        self.with(|value| value.clone())
    }

    /// Assigns the value.
    pub fn store(&self, new: T) {
        self.with(|value| *value = new);
    }

    /// A copy to work on, which is stored back when it is dropped.
    pub fn edit(&self) -> Edit<'_, T> {
        Edit { home: self, copy: self.value() }
    }
}

impl<T: Clone + Default> Default for Shared<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Clone> Shared<Array<T>> {
    /// The element's value.
    pub fn get(&self, subscript: impl Subscript) -> Result<T> {
        self.with(|array| array.get(subscript))
    }

    /// Assigns to the element.
    pub fn set(&self, subscript: impl Subscript, value: T) -> Result {
        self.with(|array| array.set(subscript, value))
    }

    /// An alias of the element.
    pub fn alias(&self, subscript: impl Subscript) -> Result<Shared<T>> {
        let offset = self.with(|array| array.element(subscript).map(|_| subscript.offset(array)))?;
        match &self.0 {
            Home::Variable(array) => Ok(Shared(Home::Element(Rc::clone(array), offset))),
            Home::Element(..) => Err(crate::session::fault::Cause::Subscript(0).into()),
        }
    }
}

/// See [`Shared::edit`].
#[derive(Debug)]
pub struct Edit<'a, T: Clone> {
    home: &'a Shared<T>,
    copy: T,
}

impl<T: Clone> Deref for Edit<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.copy
    }
}

impl<T: Clone> DerefMut for Edit<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.copy
    }
}

impl<T: Clone> Drop for Edit<'_, T> {
    fn drop(&mut self) {
        self.home.with(|value| std::mem::swap(value, &mut self.copy));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_alias_and_its_array_see_each_other() {
        let array = Shared::new(Array::<f64>::new(3));
        let element = array.alias(2).unwrap();
        element.store(5.0);
        assert_eq!(array.get(2).unwrap(), 5.0);
        array.edit()[2] = 6.0;
        assert_eq!(element.value(), 6.0);
        assert!(array.alias(4).is_err());
    }
}
