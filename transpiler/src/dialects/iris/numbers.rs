//! The four precisions, and the variables, arrays and constants that have them.

use super::rt;
use crate::ir::{Expr, Mantissa, Meaning, NumberForm, NumberType, Rounding, Type};
use crate::lower::Lowerer;
use crate::syntax::ast::Numeral;

/// 4%, in which all arithmetic is done.
pub static DECIMAL: NumberType = NumberType {
    rust: rt::decimal::NAME,
    form: NumberForm::Macro("dec"),
    mantissa: Mantissa::new(10, 14),
    rounding: Rounding::TowardZero,
    exact: 99_999_999_999_999.0,
    largest: 9.999_999_999_999_9e62,
    smallest: 0.0,
    checked: rt::CHECKED.name,
    exception_fails: true,
};
/// 1%, 2% and 3%, in which values are only stored.
pub static INTEGER: NumberType =
    NumberType { rust: rt::integer::NAME, exact: 7999.0, largest: 7999.0, ..DECIMAL };
static DIGITS_6: NumberType =
    NumberType { rust: rt::digits6::NAME, mantissa: Mantissa::new(10, 6), exact: 999_999.0, ..DECIMAL };
static DIGITS_10: NumberType = NumberType {
    rust: rt::digits10::NAME,
    mantissa: Mantissa::new(10, 10),
    exact: 9_999_999_999.0,
    ..DECIMAL
};

/// The type of a variable whose precision only the run can tell.
pub const LATE: Type = rt::number::OBJECT;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Integer,
    Digits6,
    Digits10,
    Digits14,
}

impl Precision {
    pub const ALL: [Self; 4] = [Self::Integer, Self::Digits6, Self::Digits10, Self::Digits14];
    pub const USUAL: Self = Self::Digits6;

    /// From the digit of `1%` to `4%`.
    pub fn written(digit: u8) -> Self {
        Self::ALL[usize::from(digit) - 1]
    }

    /// That of a variable or array of this type, unless only the run can tell.
    pub fn of(ty: &Type) -> Option<Self> {
        Self::ALL.into_iter().find(|precision| *ty == precision.ty() || *ty == array_of(&precision.ty()))
    }

    pub fn ty(self) -> Type {
        Type::Number(match self {
            Self::Integer => &INTEGER,
            Self::Digits6 => &DIGITS_6,
            Self::Digits10 => &DIGITS_10,
            Self::Digits14 => &DECIMAL,
        })
    }

    /// As the runtime's `Precision`.
    pub fn expr(self) -> Expr {
        match self {
            Self::Integer => rt::precision::integer(),
            Self::Digits6 => rt::precision::digits6(),
            Self::Digits10 => rt::precision::digits10(),
            Self::Digits14 => rt::precision::digits14(),
        }
    }

    fn significant_digits(self) -> usize {
        match self {
            Self::Integer => 4,
            Self::Digits6 => 6,
            Self::Digits10 => 10,
            Self::Digits14 => 14,
        }
    }
}

pub fn array_of(element: &Type) -> Type {
    Type::object_of(rt::array::NAME, element)
}

/// Whether a numeric variable of this type is an array.
pub fn is_array(ty: &Type) -> bool {
    matches!(ty, Type::Object(_)) && *ty != LATE
}

/// A constant, cut to a precision.
pub fn constant(numeral: &Numeral, precision: Precision) -> Expr {
    let (digits, exponent) = numeral.digits.split_once('e').unwrap_or((&numeral.digits, "0"));
    let mut significant = 0;
    let kept = digits.chars().map(|digit| {
        significant += usize::from(digit.is_ascii_digit() && (significant > 0 || digit != '0'));
        if significant > precision.significant_digits() && digit != '.' { '0' } else { digit }
    });

    let value: f64 = format!("{}e{exponent}", kept.collect::<String>()).parse().unwrap_or(f64::INFINITY);
    match value {
        1e63.. => rt::OVERFLOW.naming_type().call_giving([], Type::Number(&DECIMAL)),
        ..1e-64 => Expr::number(0.0, &DECIMAL),
        _ => Expr::number(if precision == Precision::Integer { value.trunc() } else { value }, &DECIMAL),
    }
}

/// The precision of a place, as the runtime's `Precision`.
pub fn precision_of(lowerer: &Lowerer, place: &Expr) -> Expr {
    let Some(holder) = place.root().map(|variable| lowerer.unit.read(variable)) else {
        return Precision::Digits14.expr();
    };
    match Precision::of(&holder.ty) {
        Some(known) => known.expr(),
        None if is_array(&holder.ty) => rt::array::precision(holder),
        None => rt::variable::precision(holder),
    }
}

/// What reading a numeric place gives. An array's bare name stands for its first element.
pub fn value_of(place: Expr) -> Expr {
    let read = match &place.ty {
        Type::Number(number) if **number == DECIMAL => return place,
        // Only a variable whose precision is still open is changed by being read.
        Type::Number(_) => rt::variable::GET.pure().means(Meaning::Keeps(f64::INFINITY)),
        ty if is_array(ty) => rt::array::PLAIN,
        _ => rt::variable::GET,
    };
    read.call_giving([place], Type::Number(&DECIMAL))
}

/// What a variable of this type keeps of a number.
pub fn cut(value: Expr, ty: &Type) -> Expr {
    match ty.number() {
        Some(number) if *number == INTEGER => rt::integer::new(value, ty.clone()),
        Some(number) if *number == DIGITS_6 => rt::digits6::from(value, ty.clone()),
        Some(number) if *number == DIGITS_10 => rt::digits10::from(value, ty.clone()),
        _ => value,
    }
}
