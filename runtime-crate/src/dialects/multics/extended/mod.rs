//! Multics BASIC in extended precision.
//!
//! It has every name that [`multics`](super) has, with [`Extended`] in place of `f64`. A constant is
//! written `ext!(0.1)`, and an integer becomes a number with `Extended::from`.

mod float;
#[allow(clippy::duplicate_mod, reason = "it is compiled once for each number type")]
#[path = "../numeric.rs"]
mod numeric;
mod series;

pub use super::common::*;
#[doc(inline)]
pub use crate::extended_literal as ext;
pub use float::Extended;
pub use numeric::*;
pub use series::{atn, cos, sin};

type Number = Extended;
const TRANSLATOR_OPTIONS: &[&str] = &["--dialect", "multics", "--precision", "extended"];

/// An [`Extended`] constant, converted from its decimal digits when the program is compiled.
#[macro_export]
#[doc(hidden)]
macro_rules! extended_literal {
    ($number:literal) => {
        const { $crate::multics::extended::Extended::literal(stringify!($number)) }
    };
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn setdigits_sets_the_digits_and_zones_of_its_own_program() -> Result {
        let _folder = begin();
        let seventh = ext!(1) / ext!(7);
        setdigits(19, 5);
        setdigits(0, 5);
        print().number(1).zone().number(seventh).number(i64::MAX).end_line()?;
        print().using("-.#######################").number(ext!(0.5)).end_line()?;
        subprogram("fresh", || print().number(seventh).number(ext!(9223372036854775808)).end_line())?;
        let expected = [
            &format!("{:27} 0.1428571428571428571  9223372036854775807 ", " 1"),
            "0.500000000000000000000??",
            " 0.142857  9.22337 E+18 ",
        ];
        assert!(stdout().lines().eq(expected));
        assert!(stderr().starts_with("Number of digits specified out of range in 5"));
        Ok(())
    }

    #[test]
    fn the_range_is_that_of_single_precision() {
        let _folder = begin();
        assert_eq!(str((ext!(1e30) * checked(ext!(-1e30))).at(5)), " 1.70141 E+38");
        assert_eq!(str((checked(ext!(0)) / ext!(0)).at(5)), " 1.70141 E+38");
        assert_eq!(power(ext!(0.1), ext!(1e17), 5), ext!(0));
        assert_eq!(
            stderr().lines().map(|line| &line[..8]).collect::<Vec<_>>(),
            ["Overflow", "Division", "Underflo"]
        );
        assert_eq!(val("9007199254740 993").unwrap(), ext!(9007199254740992) + ext!(1));
    }
}
