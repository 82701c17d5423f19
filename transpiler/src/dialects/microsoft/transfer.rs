//! PRINT, WRITE, INPUT and READ, on the screen and in files, and OPEN and CLOSE.

use super::numbers::is_double;
use super::rt::{self, kind, printer, reply, using, writer};
use super::statement::Open;
use super::val;
use crate::diagnostic::Code;
use crate::ir::{Expr, RuntimeFn, Type};
use crate::lower::rules::MixedData;
use crate::lower::{Chain, Ending, Lowered, Lowerer};
use crate::syntax::ast::{self, Channel, Datum, Input, InputItem, PrintItem};

/// Something for each of the four types of variable.
struct PerType<T> {
    integer: T,
    single: T,
    double: T,
    text: T,
}

impl<T: Copy> PerType<T> {
    fn pick(&self, ty: &Type) -> T {
        match ty {
            Type::Integer => self.integer,
            Type::Number(_) if is_double(ty) => self.double,
            Type::Number(_) => self.single,
            _ => self.text,
        }
    }
}

impl PerType<RuntimeFn> {
    /// A call that takes a value of this type from `source`.
    fn read(&self, source: Expr, ty: &Type) -> Expr {
        self.pick(ty).call_giving([source], ty.clone())
    }
}

const FROM_DATA: PerType<RuntimeFn> = PerType {
    integer: rt::READ_INTEGER,
    single: rt::READ_SINGLE,
    double: rt::READ_DOUBLE,
    text: rt::READ_TEXT,
};
const FROM_KEYBOARD: PerType<RuntimeFn> = PerType {
    integer: rt::INPUT_INTEGER,
    single: rt::INPUT_SINGLE,
    double: rt::INPUT_DOUBLE,
    text: rt::INPUT_TEXT,
};
const FROM_REPLY: PerType<RuntimeFn> =
    PerType { integer: reply::INTEGER, single: reply::SINGLE, double: reply::DOUBLE, text: reply::TEXT };
const FROM_FILE: PerType<RuntimeFn> = PerType {
    integer: rt::INPUT_INTEGER_FROM,
    single: rt::INPUT_SINGLE_FROM,
    double: rt::INPUT_DOUBLE_FROM,
    text: rt::INPUT_TEXT_FROM,
};
const KINDS: PerType<fn() -> Expr> =
    PerType { integer: kind::integer, single: kind::single, double: kind::double, text: kind::text };

const TO_PRINTER: PerType<RuntimeFn> = PerType {
    integer: printer::NUMBER,
    single: printer::NUMBER,
    double: printer::DOUBLE,
    text: printer::TEXT,
};
const TO_FORMAT: PerType<RuntimeFn> =
    PerType { integer: using::NUMBER, single: using::NUMBER, double: using::DOUBLE, text: using::TEXT };
const TO_WRITER: PerType<RuntimeFn> =
    PerType { integer: writer::NUMBER, single: writer::NUMBER, double: writer::DOUBLE, text: writer::TEXT };

pub const DATA: MixedData = MixedData {
    read: |pool, ty| FROM_DATA.read(pool, ty),
    is_number: |_, datum| datum.number.is_some() || may_be_spaced_numeral(datum),
    is_plain: |numeral| numeral.sign.is_none() && numeral.value() < 1e38,
};

/// READ skips the blanks inside a number, and takes an empty item for 0.
fn may_be_spaced_numeral(datum: &Datum) -> bool {
    !datum.quoted
        && datum.text.chars().all(|character| character.is_ascii_digit() || " +-.EeDd".contains(character))
        && !datum.text.starts_with(char::is_alphabetic)
}

pub fn open(lowerer: &mut Lowerer, open: &Open) -> Lowered {
    let (mode, number, name) =
        (lowerer.text(&open.mode)?, lowerer.channel(&open.number)?, lowerer.text(&open.name)?);
    let call = match &open.length {
        Some(length) => rt::open_with_length(mode, number, name, lowerer.count(length)?),
        None => rt::open(mode, number, name),
    };
    lowerer.emit(call);
    Ok(())
}

pub fn close(lowerer: &mut Lowerer, numbers: &[ast::Expr]) -> Lowered {
    if numbers.is_empty() {
        lowerer.emit(rt::close_all());
    }
    numbers
        .iter()
        .try_for_each(|number| lowerer.channel(number).map(|number| lowerer.emit(rt::close(number))))
}

fn add_value(
    lowerer: &mut Lowerer,
    chain: &mut Chain,
    written: &ast::Expr,
    methods: &PerType<RuntimeFn>,
) -> Lowered {
    let mut value = lowerer.expr(written)?;
    if value.ty != Type::Text {
        value = lowerer.as_numeric(value, &written.span)?;
    }
    chain.add(methods.pick(&value.ty), [val::as_written(value)]);
    Ok(())
}

pub fn write(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    let mut chain = Chain::new(match channel.number() {
        Some(file) => rt::write_to(lowerer.channel(file)?),
        None => rt::write(),
    });
    for value in items.iter().flat_map(PrintItem::exprs) {
        add_value(lowerer, &mut chain, value, &TO_WRITER)?;
    }
    lowerer.emit(chain.end(writer::END_LINE));
    Ok(())
}

pub fn print(lowerer: &mut Lowerer, channel: &Channel, items: &[PrintItem]) -> Lowered {
    let mut chain = Chain::new(match channel {
        Channel::Standard if lowerer.print_line(items, rt::PRINT_LINE)? => return Ok(()),
        Channel::Standard => rt::print(),
        Channel::LinePrinter => rt::lprint(),
        Channel::File(address) => rt::print_to(lowerer.channel(&address.number)?),
    });

    for (index, item) in items.iter().enumerate() {
        match item {
            PrintItem::Value(value) => add_value(lowerer, &mut chain, value, &TO_PRINTER)?,
            PrintItem::Comma => chain.add(printer::ZONE, []),
            PrintItem::Semicolon => {}
            PrintItem::Tab(column) => chain.add(printer::TAB, [lowerer.subscript(column)?]),
            PrintItem::Spc(count) => chain.add(printer::SPC, [lowerer.count(count)?]),
            PrintItem::Using(format) => {
                chain.add(printer::USING, [lowerer.text(format)?]);
                return print_using(lowerer, chain, &items[index + 1..]);
            }
            PrintItem::Cursor(..) | PrintItem::Controls(..) => lowerer.not_in_dialect()?,
        }
    }

    // A last TAB or SPC holds the line, as a separator does.
    let ends_line = matches!(items.last(), None | Some(PrintItem::Value(_)));
    lowerer.emit(chain.end(if ends_line { printer::END_LINE } else { printer::HOLD }));
    Ok(())
}

/// The items after the format.
fn print_using(lowerer: &mut Lowerer, mut chain: Chain, items: &[PrintItem]) -> Lowered {
    for item in items.iter().filter(|item| !item.is_separator()) {
        let PrintItem::Value(value) = item else {
            let span = item.exprs().first().map_or(lowerer.span(), |operand| operand.span.clone());
            return lowerer.error(Code::Syntax, &span, "only numbers and strings can follow USING");
        };
        add_value(lowerer, &mut chain, value, &TO_FORMAT)?;
    }
    lowerer.emit(chain.end(Ending { end_line: using::END_LINE, hold: using::HOLD }.after(items)));
    Ok(())
}

pub fn input(lowerer: &mut Lowerer, input: &Input) -> Lowered {
    let targets = input.targets();
    if input.keeps_line {
        lowerer.emit(rt::stay_on_line());
    }

    if let Some(file) = input.channel.number() {
        let channel = lowerer.channel(file)?;
        let channel = if targets.len() > 1 { lowerer.temporary("file", channel) } else { channel };
        return lowerer.fill(targets, |_, ty| {
            if input.whole_lines {
                rt::line_input_from(channel.clone())
            } else {
                FROM_FILE.read(channel.clone(), ty)
            }
        });
    }

    let prompt = Expr::text(if let Some(InputItem::Prompt(text)) = input.items.first() { text } else { "" });
    if targets.len() == 1 {
        return lowerer.fill(targets, |_, ty| {
            if input.whole_lines {
                rt::line_input(prompt.clone())
            } else {
                FROM_KEYBOARD.read(prompt.clone(), ty)
            }
        });
    }

    let names = targets.iter().filter_map(|target| target.name());
    let kinds = Expr::list(names.map(|name| KINDS.pick(&lowerer.type_of(name))()).collect());
    let reply = lowerer.temporary("reply", rt::input(prompt, kinds)).mutable();
    lowerer.fill(targets, |_, ty| FROM_REPLY.read(reply.clone(), ty))
}
