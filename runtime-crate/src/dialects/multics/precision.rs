//! What differs between single and extended precision.

use crate::number::float::Number;
use crate::number::range::Limits;

use super::extended::Extended;
use super::math::Honeywell;

/// `f64` or [`Extended`].
pub trait Precision: Number {
    const IS_EXTENDED: bool;
    /// Whole numbers up to this one are printed in full.
    const LARGEST_WHOLE: i64;

    fn widen(self) -> Extended;

    fn narrow(value: Extended) -> Self;

    /// A number as `input`, `val` and `tst` take it: blanks mean nothing, and it must be in range.
    fn scan(text: &str) -> Option<Self> {
        let text = text.trim_matches([' ', '\t']);
        let value = if text.contains([' ', '\t']) {
            Self::parse(&text.replace([' ', '\t'], ""))
        } else {
            Self::parse(text)
        };
        value.filter(|&value| Honeywell::holds(value))
    }
}

impl Precision for f64 {
    const IS_EXTENDED: bool = false;
    const LARGEST_WHOLE: i64 = (1 << 27) - 1;

    fn widen(self) -> Extended {
        crate::number::real::Real::from_f64(self)
    }

    fn narrow(value: Extended) -> Self {
        crate::number::real::Real::to_f64(value)
    }
}

impl Precision for Extended {
    const IS_EXTENDED: bool = true;
    const LARGEST_WHOLE: i64 = i64::MAX;

    fn widen(self) -> Extended {
        self
    }

    fn narrow(value: Extended) -> Self {
        value
    }
}

/// The items whose signatures name the number type, which no argument could make Rust infer.
macro_rules! items_of_precision {
    ($number:ty, $options:expr) => {
        use $crate::number::range::Within;

        /// The value of the right side of a `mat` assignment.
        pub type Mat =
            $crate::dialects::dartmouth::mat::Mat<$number, $crate::dialects::multics::math::Honeywell>;

        /// Begins a calculation that may overflow, underflow or divide by zero.
        #[inline(always)]
        pub fn checked(
            value: $number,
        ) -> Checked<$number, Within<$crate::dialects::multics::math::Honeywell>> {
            Checked::new(value)
        }

        /// `rnd`: the running program's next number from 0 up to 1.
        #[inline]
        pub fn rnd() -> $number {
            Real::from_f64($crate::dialects::multics::math::next_random())
        }

        /// `det`: the determinant of the matrix that the running program inverted last.
        pub fn det() -> $number {
            $crate::dialects::multics::math::determinant()
        }

        /// `tim`: the seconds since the process started.
        pub fn tim() -> $number {
            Real::from_f64($crate::session::clock::elapsed_seconds())
        }

        /// `val`.
        pub fn val(text: &str) -> Result<$number> {
            $crate::dialects::multics::math::value_of(text)
        }

        /// `tst`: 1 if `val` accepts the text, else 0.
        pub fn tst(text: &str) -> i64 {
            val(text).is_ok().into()
        }

        /// `str$`: the printed form without its final blank.
        pub fn str(number: impl Printable<$number>) -> String {
            $crate::dialects::multics::print::numeral::<$number>(number.value())
                .as_str()
                .trim_end()
                .to_owned()
        }

        /// `setdigits`, which has an effect only in extended precision.
        pub fn setdigits(digits: i64, line: u32) {
            $crate::dialects::multics::print::set_digits::<$number>(digits, line);
        }

        /// Begins a `print`.
        #[inline]
        pub fn print() -> Printer<$number> {
            Printer::on_terminal()
        }

        /// Begins a `print #n`.
        pub fn print_to(file: i64) -> Result<Printer<$number>> {
            Printer::on(file)
        }

        /// Prints one string and ends the line.
        pub fn print_line(text: &str) -> Result {
            print().text(text).end_line()
        }

        /// Begins an `input` or `mat input`.
        pub fn input(line: u32) -> Reply<$number> {
            $crate::dialects::multics::input::from_terminal(line)
        }

        /// Begins an `input #n` or `mat input #n`.
        pub fn input_from(file: i64, line: u32) -> Result<Reply<$number>> {
            $crate::dialects::multics::input::from_file(file, line)
        }

        /// Asks for one number.
        pub fn input_number(line: u32) -> Result<$number> {
            input(line).only(Reply::number)
        }

        /// Asks for one string.
        pub fn input_text(line: u32) -> Result<String> {
            input(line).only(Reply::text)
        }

        /// Begins a `read #n` or `mat read #n`.
        pub fn read_from(file: i64) -> Result<Reader<$number>> {
            $crate::dialects::multics::random_file::reader(file)
        }

        /// Begins a `write #n` or `mat write #n`.
        pub fn write_to(file: i64) -> Result<Writer<$number>> {
            $crate::dialects::multics::random_file::writer(file)
        }

        /// `file #n: name`.
        pub fn file(number: i64, name: &str) -> Result {
            $crate::dialects::multics::statements::open::<$number>(number, name)
        }

        /// `call "basic": name`, which runs the text in that file through `bas2rs run`.
        pub fn call_basic(name: &str) -> Result {
            $crate::dialects::multics::program::run_basic(name, $options)
        }
    };
}
pub(super) use items_of_precision;
