//! Parses the constants and statements that are Microsoft BASIC's own.

use super::refusals;
use super::statement::{Field, Open, Statement};
use crate::diagnostic::{Code, Diagnostic};
use crate::syntax::ast::{self, Channel, Expr, ExprKind, InputItem, Kind, Numeral, Passing, Resume, Target};
use crate::syntax::grammar::{PrintSyntax, UsingPlace};
use crate::syntax::{Parse, Parser, skip};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cut, opt, peek};
use nom::multi::{many0, many1};
use nom::sequence::{preceded, terminated};

/// A constant with more digits is a double.
const SINGLE_DIGITS: usize = 7;

pub const ITEMS: PrintSyntax =
    PrintSyntax { using: UsingPlace::Anywhere, has_spc: true, ..PrintSyntax::PLAIN };

pub fn numeral<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Numeral> {
    if let Some(rest) = skip(input).strip_prefix('&') {
        return radix_numeral(parser, input, rest);
    }

    let (rest, decimal) = parser.decimal(input, "ED");
    // A lone point is 0.
    if !decimal.has_digits() && !skip(input).starts_with('.') {
        return parser.expect(input, "a number");
    }

    let has_double_exponent = decimal.exponent.as_ref().is_some_and(|exponent| exponent.letter == 'D');
    let is_double = has_double_exponent || decimal.significant_digits() > SINGLE_DIGITS;
    let (rest, sign) = parser.type_sign(rest, "%!#");
    Ok((rest, decimal.numeral(sign.or(is_double.then_some('#')))))
}

/// `&H1F`, `&O17` or `&17`, whose 16 bits are a signed integer. Its sign is `&`.
fn radix_numeral<'a>(parser: &Parser<'a>, input: &'a str, after_sign: &'a str) -> Parse<'a, Numeral> {
    let (rest, letter) = parser.character(after_sign, |c| "HOho".contains(c)).unwrap_or((after_sign, 'O'));
    let radix = if letter == 'H' { 16 } else { 8 };
    let (rest, digits) = parser.digits(rest, radix);

    match u16::from_str_radix(&digits, radix) {
        Ok(bits) => Ok((rest, Numeral { digits: format!("{bits}.0").into(), sign: Some('&') })),
        Err(_) if digits.is_empty() => parser.expect(rest, "a digit"),
        Err(_) => parser.reject(Diagnostic::new(
            Code::Constant,
            parser.span(input, rest),
            "this needs more than 16 bits",
        )),
    }
}

// Input and output.

pub fn print<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let on_printer = preceded(parser.keyword("LPRINT"), |input| parser.print_items(input, &ITEMS))
        .map(|items| Kind::Print { channel: Channel::LinePrinter, items });
    let word = alt((parser.keyword("PRINT"), parser.symbol("?")));
    alt((on_printer, preceded(word, |input| parser.print_operands(input, &ITEMS)))).parse(input)
}

/// INPUT or LINE INPUT.
pub fn input<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, line) = terminated(opt(parser.keyword("LINE")), parser.keyword("INPUT")).parse(input)?;
    let (input, (channel, keeps_line)) = (|input| parser.address(input), parser.has(";")).parse(input)?;
    let (input, prompt) = opt((|input| parser.string(input), parser.any_symbol(&[";", ","]))).parse(input)?;
    let (rest, targets) = parser.targets(input)?;

    let whole_lines = line.is_some();
    if whole_lines && let Some(extra) = targets.get(1) {
        let fault = Diagnostic::new(Code::Syntax, extra.span.clone(), "LINE INPUT takes one variable");
        return parser.reject(fault.with_hint("use a second LINE INPUT"));
    }

    let (text, separator) = prompt.unwrap_or((String::new(), ";"));
    let prompt = InputItem::Prompt(if whole_lines || separator == "," { text } else { text + "? " });
    let items = [prompt].into_iter().chain(targets.into_iter().map(InputItem::Target)).collect();
    Ok((rest, Kind::Input(ast::Input { channel, items, whole_lines, keeps_line })))
}

/// OPEN, CLOSE, FIELD, LSET and RSET.
pub fn files<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (number, place) = (|input| parser.file_number(input), |input| parser.place(input));
    let field = (parser.symbol(","), parser.expr(), parser.word("AS"), place)
        .map(|(_, width, _, variable)| Field { width, variable });

    alt((
        preceded(parser.keyword("OPEN"), |input| open(parser, input)).map(Statement::Open),
        preceded(parser.keyword("CLOSE"), opt(parser.list(number)))
            .map(|it| Statement::Close(it.unwrap_or_default())),
        (parser.keyword("FIELD"), number, many1(field))
            .map(|(_, number, fields)| Statement::Field { number, fields }),
        (parser.any_keyword(&["LSET", "RSET"]), place, parser.symbol("="), parser.expr())
            .map(|(word, target, _, value)| Statement::Justify { to_right: word == "RSET", target, value }),
    ))
    .map(Kind::from)
    .parse(input)
}

/// `"I",#1,"NAME",128`, or `"NAME" FOR INPUT AS #1 LEN=128`.
fn open<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Open> {
    let number = |input| parser.file_number(input);
    let value = || preceded(parser.symbol(","), parser.expr());
    let short = (parser.expr(), preceded(parser.symbol(","), number), value(), opt(value()))
        .map(|(mode, number, name, length)| Open { mode, number, name, length });

    let word =
        opt(preceded(parser.keyword("FOR"), parser.any_keyword(&["INPUT", "OUTPUT", "APPEND", "RANDOM"])));
    let mode = parser.spanned(word.map(|word| ExprKind::Text(word.unwrap_or("R")[..1].to_owned())));
    // Files are not locked, so what other processes may do with one is ignored.
    let sharing = many0(parser.any_keyword(&["ACCESS", "SHARED", "LOCK", "READ", "WRITE"]));
    let length = opt(preceded((parser.word("LEN"), parser.symbol("=")), parser.expr()));
    let long = (parser.expr(), mode, sharing, parser.word("AS"), number, length)
        .map(|(name, mode, _, _, number, length)| Open { mode, number, name, length });

    let (rest, open) = alt((short, long)).parse(input)?;
    refusals::device(parser, &open.name)?;
    Ok((rest, open))
}

/// RANDOMIZE with a seed, ERROR, SYSTEM, LOCATE and COLOR.
pub fn console<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let locate = |[row, column, cursor, start, stop]: [Option<Expr>; 5]| Statement::Locate {
        row,
        column,
        cursor,
        ignored: start.into_iter().chain(stop).collect(),
    };
    let color = |[foreground, background, border]: [Option<Expr>; 3]| Statement::Color {
        foreground,
        background,
        border,
    };

    alt((
        preceded(parser.keyword("RANDOMIZE"), parser.expr()).map(Statement::Randomize),
        preceded(parser.keyword("ERROR"), parser.expr()).map(Statement::Error),
        parser.keyword("SYSTEM").map(|_| Statement::System),
        preceded(parser.keyword("LOCATE"), |input| optional_operands(parser, input)).map(locate),
        preceded(parser.keyword("COLOR"), |input| optional_operands(parser, input)).map(color),
    ))
    .map(Kind::from)
    .parse(input)
}

/// Any of them may be left out, and so may the commas at the end.
pub fn optional_operands<'a, const N: usize>(
    parser: &Parser<'a>,
    mut input: &'a str,
) -> Parse<'a, [Option<Expr>; N]> {
    let mut operands = [const { None }; N];
    for (index, operand) in operands.iter_mut().enumerate() {
        if index > 0 && !parser.is_at_end(input) {
            (input, _) = parser.symbol(",")(input)?;
        }
        (input, *operand) = opt(parser.expr()).parse(input)?;
    }
    let last_comma = parser.symbol(",")(input).ok().filter(|(rest, _)| parser.is_at_end(rest));
    Ok((last_comma.map_or(input, |(rest, _)| rest), operands))
}

/// That of the screen or the printer. A file's is a command.
pub fn width<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, _) = parser.keyword("WIDTH")(input)?;
    let (input, printer) = opt(parser.word("LPRINT")).parse(input)?;
    let (input, columns) = parser.expr()(input)?;
    refusals::device(parser, &columns)?;
    if printer.is_some() {
        return Ok((input, Statement::PrinterWidth(columns).into()));
    }

    let alone =
        parser.complete(Ok((input, Statement::Width { columns: columns.clone(), rows: None }.into())));
    alone.or_else(|_| {
        let (rest, rows) = preceded(parser.symbol(","), parser.expr()).parse(input)?;
        if columns.is_text() {
            return Ok((rest, Statement::DeviceWidth { device: columns, columns: rows }.into()));
        }
        Ok((rest, Statement::Width { columns, rows: Some(rows) }.into()))
    })
}

// Control.

/// GOTO or GOSUB. The interpreter never looked at what follows the line number.
pub fn jump<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (rest, jump) = parser.jump(input, &["GO TO", "GO SUB"])?;
    Ok((after_target(parser, rest), jump))
}

/// What could make this the statement of another dialect is left, to be an error.
fn after_target<'a>(parser: &Parser<'a>, rest: &'a str) -> &'a str {
    let is_foreign = skip(rest).starts_with(['\\', '!']) || parser.word("OF")(rest).is_ok();
    if is_foreign { rest } else { parser.after_ignored(rest) }
}

/// An entry of its list may be empty.
pub fn on<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let entry = |input| {
        let (rest, target) = opt(|input| parser.target(input)).parse(input)?;
        Ok((rest, target.unwrap_or_else(|| Target::left_out(parser.offset(input)))))
    };
    let (rest, (_, selector, word, targets)) =
        (parser.keyword("ON"), parser.expr(), parser.any_keyword(&["GO TO", "GO SUB"]), parser.list(entry))
            .parse(input)?;
    Ok((rest, Kind::On { selector: selector.into(), gosub: word == "GO SUB", targets }))
}

pub fn returning<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (rest, _) = parser.keyword("RETURN")(input)?;
    if parser.is_at_end(rest) {
        return Ok((rest, Kind::Return));
    }
    parser.target(rest).map(|(rest, line)| (rest, Kind::ReturnTo(line)))
}

pub fn conditional<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, condition) = preceded(parser.keyword("IF"), parser.expr()).parse(input)?;
    branches(parser, input, condition)
}

pub fn branches<'a>(parser: &Parser<'a>, input: &'a str, condition: Expr) -> Parse<'a, Kind> {
    let (input, _) = (opt(parser.symbol(",")), alt((parser.keyword("THEN"), peek(parser.keyword("GO TO")))))
        .parse(input)?;

    let (input, then) = branch(parser, input)?;
    let (rest, otherwise) =
        opt(preceded(parser.keyword("ELSE"), cut(|input| branch(parser, input)))).parse(input)?;
    let (then, otherwise) = (then.into(), otherwise.unwrap_or_default().into());
    Ok((rest, Kind::If { condition: Box::new(condition), then, otherwise }))
}

/// Statements, of which the first may be a bare line number.
fn branch<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Vec<ast::Statement>> {
    let (input, jump) =
        opt(parser.as_statement((|input| parser.target(input)).map(Kind::Goto))).parse(input)?;
    let input = if jump.is_some() { after_target(parser, input) } else { input };
    if jump.is_some() && !parser.is_at_end(input) {
        return parser.expect(input, "the end of the statement");
    }

    // READ finds only a DATA that starts a line or follows a colon, and so CHAIN a COMMON.
    let is_unseen = parser.any_keyword(&["DATA", "COMMON"])(input).is_ok();
    let input = if is_unseen { parser.after_ignored(input) } else { input };
    let (rest, more) = parser.statements(input)?;
    Ok((rest, jump.into_iter().chain(more).collect()))
}

/// ON ERROR GOTO and RESUME, for which line 0 means none.
pub fn error_handling<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let line = || (|input| parser.target(input)).map(|target| Some(target).filter(|target| target.line != 0));
    let on_error = (parser.keyword("ON"), parser.keyword("ERROR"), parser.keyword("GO TO"));
    let resume = alt((
        parser.keyword("NEXT").map(|_| Resume::Next),
        opt(line()).map(|target| target.flatten().map_or(Resume::Again, Resume::Line)),
    ));
    alt((
        preceded(on_error, line()).map(Kind::OnError),
        preceded(parser.keyword("RESUME"), resume).map(Kind::Resume),
    ))
    .parse(input)
}

pub fn while_loop<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let head = preceded(parser.keyword("WHILE"), parser.expr()).map(Kind::While);
    alt((head, parser.keyword("WEND").map(|_| Kind::Wend))).parse(input)
}

/// COMMON, CHAIN, LOAD, CLEAR and RUN.
pub fn programs<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let keeping_files = || (parser.symbol(","), parser.word("R"));
    let run = |(program, keeps): (Expr, Option<_>)| Statement::Run { program, keeps_files: keeps.is_some() };
    // CLEAR's operands size the original's memory.
    let sizes = many0(alt((parser.symbol(",").map(drop), parser.expr().map(drop))));

    let own = alt((
        preceded(parser.keyword("COMMON"), opt(parser.list(|input| common_variable(parser, input))))
            .map(|listed| Statement::Common(listed.into_iter().flatten().flatten().collect())),
        preceded(parser.keyword("LOAD"), (parser.expr(), keeping_files().map(Some))).map(run),
        preceded(parser.keyword("CLEAR"), sizes).map(|_| Statement::Clear),
        preceded(parser.keyword("RUN"), |input| parser.target(input))
            .map(|line| Statement::Restart(Some(line))),
        preceded(parser.keyword("RUN"), (parser.expr(), opt(keeping_files()))).map(run),
        parser.keyword("RUN").map(|_| Statement::Restart(None)),
    ));
    alt((own.map(Kind::from), |input| chain(parser, input))).parse(input)
}

/// `None` for an array in square brackets, which CHAIN did not pass.
fn common_variable<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Option<Expr>> {
    // Microsoft's compiler wanted the number of dimensions here.
    let with_rank =
        (|input| parser.name(input), parser.symbol("("), |input| parser.numeral(input), parser.symbol(")"))
            .map(|(name, ..)| ExprKind::Array(name.into(), 1));
    let (rest, variable) =
        alt((|input| parser.whole_array(input), parser.spanned(with_rank), |input| parser.variable(input)))
            .parse(input)?;

    let is_bracketed = input[..input.len() - rest.len()].contains('[');
    Ok((rest, Some(variable).filter(|_| !is_bracketed)))
}

fn chain<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, merges) = preceded(parser.keyword("CHAIN"), opt(parser.word("MERGE"))).parse(input)?;
    let (input, program) = parser.expr()(input)?;
    let option = |word| (parser.symbol(","), parser.word(word));
    let range = (|input| parser.target(input), parser.symbol("-"), |input| parser.target(input))
        .map(|(first, _, last)| first.line..=last.line);

    let (input, line) = opt(preceded(parser.symbol(","), opt(parser.expr()))).parse(input)?;
    let (rest, (all, deleted)) = (opt(option("ALL")), opt(preceded(option("DELETE"), range))).parse(input)?;
    if merges.is_some() && program.literal().is_none() {
        let fault =
            Diagnostic::new(Code::Syntax, program.span, "the file of a CHAIN MERGE must be a constant");
        return parser.reject(fault.with_hint("choose among constant names with IF"));
    }

    let passing = match (merges, all) {
        (Some(_), _) => Passing::Merging { all_variables: all.is_some(), deleted },
        (None, Some(_)) => Passing::AllVariables,
        (None, None) => Passing::Usual,
    };
    Ok((rest, Kind::Chain { program: Box::new(program), line: line.flatten().map(Box::new), passing }))
}

// Variables.

pub fn def_type<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let sign = alt((
        parser.keyword("DEFINT").map(|_| '%'),
        parser.keyword("DEFSNG").map(|_| '!'),
        parser.keyword("DEFDBL").map(|_| '#'),
        parser.keyword("DEFSTR").map(|_| '$'),
    ));
    let letter = |input| parser.letter(input);
    let range = (letter, opt(preceded(parser.symbol("-"), letter)))
        .map(|(first, last)| first..=last.unwrap_or(first));
    (sign, parser.list(range))
        .map(|(sign, initials)| Statement::DefType { sign, initials }.into())
        .parse(input)
}

/// SWAP, ERASE and `MID$()=`.
pub fn variables<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let place = |input| parser.place(input);
    let array = parser.spanned((|input| parser.name(input)).map(|name| ExprKind::Array(name.into(), 0)));
    let value = || preceded(parser.symbol(","), parser.expr());
    let part = parser.parenthesized((place, value(), opt(value())));

    alt((
        (parser.keyword("SWAP"), place, parser.symbol(","), place)
            .map(|(_, one, _, other)| Statement::Swap(one, other)),
        preceded(parser.keyword("ERASE"), parser.list(array)).map(Statement::Erase),
        (parser.word("MID$"), part, parser.symbol("="), parser.expr())
            .map(|(_, (target, start, length), _, value)| Statement::SetMid { target, start, length, value }),
    ))
    .map(Kind::from)
    .parse(input)
}
