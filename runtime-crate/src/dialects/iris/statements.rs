//! READ #, WRITE #, SEARCH, INPUT and PRINT USING as one statement each.
//!
//! Each macro only spells out the calls that its documentation shows. The traits let a variable's
//! type choose among them.

use super::{Array, Chars, Decimal, Printer, Reading, Reply, Text, Variable, Writing};
use crate::io::print_items::{Numeric, Plain, Tab, Zone};
use crate::session::stop::Result;

/// READ #: `read_record!(2, record, item = 28, wait = 20, [name, balance], unlock)`.
///
/// That is `channel(2).record(record).item(28).delay(20).read()`, and then each variable in turn.
/// An array is read as by MAT READ #. Only the channel and the variables are required.
#[macro_export]
#[doc(hidden)]
macro_rules! read_record {
    ($channel:expr, [$($place:expr),* $(,)?] $(, $unlock:ident)? $(,)?) => {
        $crate::read_record!($channel, -1, [$($place),*] $(, $unlock)?)
    };
    (
        $channel:expr, $record:expr $(, item = $item:expr)? $(, wait = $tenths:expr)?,
        [$($place:expr),* $(,)?] $(, $unlock:ident)? $(,)?
    ) => {{
        use $crate::iris::statements::{Field, Lock, Place, statement};
        statement(|| {
            let address = $crate::iris::channel($channel).record(Place::whole(&$record));
            let mut record = address$(.item($item))?$(.delay($tenths))?.read()?;
            $(Field::read_in(&mut $place, &mut record)?;)*
            Lock::Kept$(.$unlock())?.after_reading(record)
        })
    }};
}

/// WRITE #: `write_record!(2, record, item = 28, [&name, balance], unlock)`.
///
/// A number is written in the precision of its type, and an array as by MAT WRITE #.
#[macro_export]
#[doc(hidden)]
macro_rules! write_record {
    ($channel:expr, [$($value:expr),* $(,)?] $(, $unlock:ident)? $(,)?) => {
        $crate::write_record!($channel, -1, [$($value),*] $(, $unlock)?)
    };
    (
        $channel:expr, $record:expr $(, item = $item:expr)? $(, wait = $tenths:expr)?,
        [$($value:expr),* $(,)?] $(, $unlock:ident)? $(,)?
    ) => {{
        use $crate::iris::statements::{Lock, Place, Written, statement};
        statement(|| {
            let address = $crate::iris::channel($channel).record(Place::whole(&$record));
            let record = address$(.item($item))?$(.delay($tenths))?.write()?;
            $(let record = Written::add_to($value, record);)*
            Lock::Kept$(.$unlock())?.after_writing(record)
        })
    }};
}

/// SEARCH: `search_index!(1, FIND, 2, key, record, status)`, for channel 1 and directory 2.
///
/// It calls [`search`](crate::iris::search) with that mode of [`Search`](crate::iris::Search), and assigns the last two.
#[macro_export]
#[doc(hidden)]
macro_rules! search_index {
    ($channel:expr, $mode:ident, $directory:expr, $key:expr, $record:expr, $status:expr $(,)?) => {{
        use $crate::iris::statements::{Place, statement};
        statement(|| {
            let (channel, mode, directory) = ($channel, $crate::iris::Search::$mode, $directory);
            let (record, status) = (Place::load(&$record), Place::whole(&$status));
            let found = $crate::iris::search(channel, mode, directory, &mut $key, record, status)?;
            Place::store(&mut $record, found.record())?;
            Place::store(&mut $status, $crate::iris::Decimal::from(found.status()))
        })
    }};
}

/// INPUT: `input_line!("QTY,PRICE: ", quantity, price)`. With LEN, it starts with `limit = 1`.
#[macro_export]
#[doc(hidden)]
macro_rules! input_line {
    (limit = $limit:expr, $prompt:expr, $($place:expr),+ $(,)?) => {{
        use $crate::iris::statements::{Typed, ask_for, statement};
        statement(|| {
            let mut reply = ask_for($prompt, &[$(Typed::is_text(&$place)),+]).limit($limit);
            $(Typed::take_from(&mut $place, &mut reply)?;)+
            Ok(())
        })
    }};
    ($prompt:expr, $($place:expr),+ $(,)?) => {
        $crate::input_line!(limit = 0, $prompt, $($place),+)
    };
}

/// PRINT USING on the terminal: `print_using!("TOTAL ##.##", total)`. A last [`Hold`] leaves the line open.
#[macro_export]
#[doc(hidden)]
macro_rules! print_using {
    ($format:expr $(, $item:expr)* $(,)?) => {{
        use $crate::iris::statements::{Printing, Using, statement};
        statement(|| Printing::on($crate::iris::print()).item(Using($format))?$(.item($item)?)*.finish())
    }};
}

/// PRINT #: `print_to!(0, "TOTAL", Tab(20), total)`. The items may start with [`Using`], and end with [`Hold`].
#[macro_export]
#[doc(hidden)]
macro_rules! print_to {
    ($channel:expr $(, $item:expr)* $(,)?) => {{
        use $crate::iris::statements::{Printing, statement};
        statement(|| Printing::on($crate::iris::channel($channel).print()?)$(.item($item)?)*.finish())
    }};
}

/// Keeps the `?` of a macro's steps from leaving the caller's function.
#[inline(always)]
pub fn statement(steps: impl FnOnce() -> Result) -> Result {
    steps()
}

/// What becomes of a record's lock when a statement ends.
#[derive(Debug, PartialEq, Eq)]
pub enum Lock {
    Kept,
    Released,
}

impl Lock {
    pub fn unlock(self) -> Self {
        Self::Released
    }

    pub fn after_reading(self, record: Reading) -> Result {
        match self {
            Self::Kept => record.end(),
            Self::Released => record.unlock(),
        }
        Ok(())
    }

    pub fn after_writing(self, record: Writing) -> Result {
        if self == Self::Released { record.unlock() } else { record.end() }
    }
}

/// A numeric variable, or the `i64` that stands for one which holds only whole numbers.
pub trait Place {
    fn load(&self) -> Decimal;
    fn store(&mut self, value: Decimal) -> Result;

    fn whole(&self) -> i64 {
        super::trunc(self.load())
    }
}

impl<V: Variable> Place for V {
    fn load(&self) -> Decimal {
        self.get()
    }

    fn store(&mut self, value: Decimal) -> Result {
        self.set(value)
    }
}

macro_rules! whole_places {
    ($($type:ty),*) => {$(
        impl Place for $type {
            fn load(&self) -> Decimal {
                i64::from(*self).into()
            }

            fn store(&mut self, value: Decimal) -> Result {
                *self = super::trunc(value) as Self;
                Ok(())
            }

            fn whole(&self) -> i64 {
                i64::from(*self)
            }
        }
    )*};
}

// A literal without a suffix is an `i32`.
whole_places!(i32, i64);

/// What READ # can fill.
pub trait Field {
    fn read_in(&mut self, record: &mut Reading) -> Result;
}

impl<V: Variable> Field for V {
    fn read_in(&mut self, record: &mut Reading) -> Result {
        self.set(record.number(self.precision(), self.get())?)
    }
}

impl Field for Text {
    fn read_in(&mut self, record: &mut Reading) -> Result {
        self.read(record)
    }
}

impl<V: Variable> Field for Array<V> {
    fn read_in(&mut self, record: &mut Reading) -> Result {
        record.mat(self)
    }
}

/// The `Kind` of a string. Kinds only keep apart implementations that might overlap.
pub enum Textual {}

/// What WRITE # can write.
pub trait Written<Kind> {
    fn add_to(self, record: Writing) -> Writing;
}

impl<V: Variable> Written<Numeric> for V {
    fn add_to(self, record: Writing) -> Writing {
        record.number(self.get(), self.precision())
    }
}

impl<T: Chars> Written<Textual> for T {
    fn add_to(self, record: Writing) -> Writing {
        record.text(self)
    }
}

impl<V: Variable> Written<Plain> for &Array<V> {
    fn add_to(self, record: Writing) -> Writing {
        record.mat(self)
    }
}

/// What INPUT can fill.
pub trait Typed {
    fn is_text(&self) -> bool;
    fn take_from(&mut self, reply: &mut Reply) -> Result;
}

impl<V: Variable> Typed for V {
    fn is_text(&self) -> bool {
        false
    }

    fn take_from(&mut self, reply: &mut Reply) -> Result {
        self.set(reply.number()?)
    }
}

impl Typed for Text {
    fn is_text(&self) -> bool {
        true
    }

    fn take_from(&mut self, reply: &mut Reply) -> Result {
        self.set(reply.text()?)
    }
}

pub fn ask_for<'a>(prompt: &'a str, are_texts: &[bool]) -> Reply<'a> {
    let numbers = are_texts.iter().filter(|&&is_text| !is_text).count();
    let reply = super::input(prompt, numbers as i64);
    if numbers < are_texts.len() { reply.and_text() } else { reply }
}

/// USING and its format, as an item of `print_to!`.
#[derive(Debug)]
pub struct Using<Format>(pub Format);

/// A last `;` of `print_using!` or `print_to!`, which leaves the line open.
#[derive(Debug)]
pub struct Hold;

/// A PRINT that stops at the first item which fails.
pub struct Printing {
    printer: Printer,
    has_format: bool,
    ends_line: bool,
}

impl Printing {
    pub fn on(printer: Printer) -> Self {
        Self { printer, has_format: false, ends_line: true }
    }

    pub fn item<Kind>(self, item: impl Printed<Kind>) -> Result<Self> {
        item.add_to(self)
    }

    pub fn finish(self) -> Result {
        if self.ends_line { self.printer.end_line() } else { self.printer.end() }
    }

    fn then(self, step: impl FnOnce(Printer) -> Result<Printer>) -> Result<Self> {
        Ok(Self { printer: step(self.printer)?, ..self })
    }
}

/// An item of such a PRINT.
pub trait Printed<Kind> {
    fn add_to(self, printing: Printing) -> Result<Printing>;
}

impl<N: Place> Printed<Numeric> for N {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        match printing.has_format {
            true => printing.then(|printer| printer.field(self.load())),
            false => printing.then(|printer| Ok(printer.number(self.load()))),
        }
    }
}

impl<T: Chars> Printed<Textual> for T {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        printing.then(|printer| Ok(printer.text(self)))
    }
}

impl<Format: Chars> Printed<Plain> for Using<Format> {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        Printing { has_format: true, ..printing }.then(|printer| Ok(printer.using(self.0)))
    }
}

impl Printed<Plain> for Zone {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        printing.then(|printer| Ok(printer.zone()))
    }
}

impl Printed<Plain> for Tab {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        printing.then(|printer| printer.tab(self.0))
    }
}

impl Printed<Plain> for Hold {
    fn add_to(self, printing: Printing) -> Result<Printing> {
        Ok(Printing { ends_line: false, ..printing })
    }
}
