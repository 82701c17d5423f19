//! The variables that CHAIN passes to the next program.
//!
//! Each goes by its BASIC name in capitals with its type sign, and with `()` for an array: `"A%"`,
//! `"V!()"`, `"M#(,)"`. The two programs need not give it the same Rust type.

#[cfg(feature = "files")]
use super::files::field::{Field, field_text, set_field};
use crate::language::array::Array;
use crate::session::run::{Scoped, state};
use std::cell::RefCell;
use std::collections::HashMap;

/// A variable on its way between programs.
#[derive(Debug, Clone)]
pub enum Value {
    Number(f64),
    /// A double in Microsoft binary format, with the nearest `f64`.
    Packed(u64, f64),
    Text(String),
    Array {
        base: i64,
        bounds: Vec<i64>,
        elements: Vec<Value>,
    },
}

/// A variable that CHAIN can pass: a number, a `String`, a [`Field`], or an [`Array`] of them.
pub trait Common: Sized {
    #[doc(hidden)]
    fn pack(&self) -> Option<Value>;

    #[doc(hidden)]
    fn unpack(value: Value) -> Option<Self>;
}

macro_rules! common_numbers {
    ($($type:ty),*) => {$(
        impl Common for $type {
            fn pack(&self) -> Option<Value> {
                Some(Value::Number(*self as f64))
            }

            fn unpack(value: Value) -> Option<Self> {
                if let Value::Number(number) | Value::Packed(_, number) = value { Some(number as Self) } else { None }
            }
        }
    )*};
}

common_numbers!(i32, i64, f32, f64);

impl Common for String {
    fn pack(&self) -> Option<Value> {
        Some(Value::Text(self.clone()))
    }

    fn unpack(value: Value) -> Option<Self> {
        if let Value::Text(text) = value { Some(text) } else { None }
    }
}

#[cfg(feature = "files")]
impl Common for Field {
    fn pack(&self) -> Option<Value> {
        Some(Value::Text(field_text(self)))
    }

    fn unpack(value: Value) -> Option<Self> {
        let mut field = Self::default();
        set_field(&mut field, &String::unpack(value)?);
        Some(field)
    }
}

impl<T: Common + Clone + Default> Common for Array<T> {
    fn pack(&self) -> Option<Value> {
        let elements: Vec<Value> = self.elements().iter().map(T::pack).collect::<Option<_>>()?;
        (!elements.is_empty()).then(|| Value::Array { base: self.base(), bounds: self.bounds(), elements })
    }

    fn unpack(value: Value) -> Option<Self> {
        let Value::Array { base, bounds, elements } = value else { return None };
        let mut array = Self::with_base(base, base + elements.len() as i64 - 1);
        for (element, value) in array.elements_mut().iter_mut().zip(elements) {
            *element = T::unpack(value)?;
        }
        array.reshape(&bounds).then_some(array)
    }
}

#[derive(Default)]
struct Store {
    /// What the last program passed and this one has not taken.
    incoming: HashMap<String, Value>,
    outgoing: HashMap<String, Value>,
}

#[derive(Default)]
struct Passed {
    variables: RefCell<Store>,
}

pub(super) fn reset() {
    state::<Passed>().variables.take();
}

/// Ends a CHAIN's passing. If the CHAIN is not `taken`, the program keeps what it had.
pub(super) fn hand_over(taken: bool) {
    state::<Passed>().variables.with_borrow_mut(|store| {
        let outgoing = std::mem::take(&mut store.outgoing);
        if taken {
            store.incoming = outgoing;
        }
    });
}

/// Passes a variable with the next CHAIN. An array without elements does not exist, and is left out.
pub fn pass(name: &str, variable: &impl Common) {
    state::<Passed>().variables.with_borrow_mut(|store| {
        store.outgoing.extend(variable.pack().map(|value| (name.to_owned(), value)))
    });
}

/// [`pass`] for a number.
#[cfg_attr(bas2rs, declare(takes_whole))]
pub fn pass_number(name: &str, number: impl Common + Copy) {
    pass(name, &number);
}

/// [`pass`] for a string.
pub fn pass_text(name: &str, text: &str) {
    pass(name, &text.to_owned());
}

/// Passes on a variable that this program was given and has not received. `"V!()"` stands for any rank.
pub fn pass_on(name: &str) {
    state::<Passed>().variables.with_borrow_mut(|store| {
        let named = store.incoming.iter().filter(|(passed, _)| passed.replace(',', "") == name);
        store.outgoing.extend(named.map(|(passed, value)| (passed.clone(), value.clone())));
    });
}

/// [`pass_on`] for every such variable, as ALL asks.
pub fn pass_on_all() {
    state::<Passed>().variables.with_borrow_mut(|store| store.outgoing.extend(store.incoming.clone()));
}

/// Gives `variable` the value that was passed under `name`, and tells whether there was one.
pub fn receive<T: Common>(name: &str, variable: &mut T) -> bool {
    let value = state::<Passed>().variables.with_borrow_mut(|store| store.incoming.remove(name));
    value.and_then(T::unpack).map(|value| *variable = value).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_array_keeps_its_shape_in_another_type() {
        let mut table = Array::<i64>::with_base(1, [2, 3]);
        table[[2, 1]] = 7;
        pass("T!()", &table);
        pass("U!()", &Array::<f32>::default());
        hand_over(true);
        let mut received = Array::<f32>::default();
        assert!(!receive("U!()", &mut received) && receive("T!()", &mut received));
        assert_eq!((received[[2, 1]], received.base(), received.bounds()), (7.0, 1, vec![2, 3]));
    }

    #[test]
    fn only_what_is_passed_on_outlasts_a_program_that_ignores_it() {
        pass("A$", &String::from("kept"));
        pass("B%", &1);
        hand_over(true);
        pass_on_all();
        hand_over(false);
        pass_on("A$");
        hand_over(true);
        let mut field = Field::default();
        assert!(receive("A$", &mut field) && !receive("B%", &mut 0));
        assert_eq!(field_text(&field), "kept");
    }
}
