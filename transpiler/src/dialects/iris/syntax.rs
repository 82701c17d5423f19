//! The grammar of IRIS Business BASIC.

use super::rt;
use super::statement::{File, LetUsing, Opening, Search, Signal, Statement};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::{LineOrder, LineRules};
use crate::syntax::Part::{Count, Number, Text};
use crate::syntax::ast::{self, DimItem, Expr, ExprKind, InputItem, Kind, Passing, PrintItem};
use crate::syntax::grammar::{Production::*, *};
use crate::syntax::{Form, Gives, Parse, Parser, binary, skip};
use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{cond, opt, peek};
use nom::multi::{many0, many1};
use nom::sequence::{preceded, terminated};
use thin_vec::thin_vec;

/// The arguments for which SPC gives the last error and its line.
pub const ERROR_NUMBER: f64 = 8.0;
pub const ERROR_LINE: f64 = 10.0;

const ITEMS: PrintSyntax = PrintSyntax { using: UsingPlace::First, has_spc: false, more_items: screen_item };
const PRINT: Production = Print(&ITEMS);
const WRITE: Production = Write { needs_channel: true };
const INPUT: Production = Custom(input);
const READ: Production = Read { from_files: true, trailing_semicolon: true };

pub static GRAMMAR: Grammar = Grammar {
    lines: LineRules { numbers: 1..=9999, order: LineOrder::AsTyped, ..LineRules::USUAL },
    separator: Some('\\'),
    comment: Some('!'),
    names: Names::LetterAndDigit { arrays: true, text_functions: false },
    quotes: Quotes::Escaped(unescaped),
    brackets: true,
    power: &["^", "↑"],
    functions: &[
        Form::call("EXP", &[Number], rt::EXP),
        Form::call("LOG", &[Number], rt::LOG),
        Form::call("SQR", &[Number], rt::SQR),
        Form::call("TAN", &[Number], rt::TAN),
        Form::call("IXR", &[Count], rt::IXR),
        Form::call("FRA", &[Number], rt::FRA),
        Form::call("MAN", &[Number], rt::MAN),
        Form::call("RND", &[Number], rt::RND),
        Form::special("DET", &[Number], Gives::Number, &Special::Det),
        Form::call("CHR", &[Number], rt::CHR),
        Form::call("NOT", &[Number], rt::NOT),
        Form::call("LEN", &[Text], rt::LEN),
        Form::call("CHF", &[Count], rt::CHF),
        Form::special("SPC", &[Count], Gives::Integer, &Special::Spc),
    ],
    print_needs_separators: false,
    after_channel: &[";"],
    has_file_positions: true,
    statements: &[
        Rem,
        PRINT,
        WRITE,
        INPUT,
        READ,
        Custom(data),
        Restore { words: &["RESTORE", "RESTOR"], to_line: false },
        Goto,
        Gosub,
        Custom(returning),
        Custom(|parser, input| parser.nested(input, |input| conditional(parser, input))),
        On(&["GO TO", "GO SUB"]),
        For { step_may_come_first: false },
        Next { lists: false },
        Custom(dim),
        Def(DefSyntax { most_parameters: 1, locals: false, multi_line: false, name_may_count: false }),
        Stop,
        End,
        Custom(call),
        Mat(&[PRINT, WRITE, INPUT, READ]),
        Custom(|parser, input| files(parser, input, "BUILD", built_file)),
        Custom(|parser, input| files(parser, input, "OPEN", opened_file)),
        Custom(close),
        Custom(kill),
        Custom(chain),
        Commands,
        Custom(search),
        Custom(signal),
        Custom(assignment),
    ],
    commands: &[Form::call("RANDOM", &[Number], rt::RANDOM)],
    ..Grammar::USUAL
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Special {
    Det,
    Spc,
}

// Strings.

/// Resolves `''` and `\ooo\`, to the characters by which the runtime knows those bytes.
fn unescaped(mut written: &str) -> String {
    let mut text = String::new();
    while let Some(first) = written.chars().next() {
        let quotation_mark = written.strip_prefix("''").map(|rest| ('"', rest));
        let (character, rest) =
            octal(written).or(quotation_mark).unwrap_or((first, &written[first.len_utf8()..]));
        text.push(character);
        written = rest;
    }
    text
}

fn octal(written: &str) -> Option<(char, &str)> {
    let (digits, rest) = written.strip_prefix('\\')?.split_once('\\')?;
    let is_octal = digits.len() <= 3 && digits.bytes().all(|digit| digit.is_ascii_digit());
    let byte = u8::from_str_radix(digits, 8).ok().filter(|_| is_octal)?;
    Some((basic_runtime::iris::literal_char(byte), rest))
}

/// An expression, or strings with commas between them.
fn joined<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Expr> {
    let (rest, first) = parser.expr()(input)?;
    let (rest, more) =
        cond(first.is_text(), many0(preceded(parser.symbol(","), parser.expr()))).parse(rest)?;
    let Some(more) = more.filter(|more| !more.is_empty()) else { return Ok((rest, first)) };

    let kind = ExprKind::Joined([first].into_iter().chain(more).collect());
    Ok((rest, Expr { kind, span: parser.span(input, rest) }))
}

fn assignment<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, target) = parser.first_target(input, true)?;
    if target.is_text()
        && let Ok((rest, items)) =
            terminated(|input| parser.print_items(input, &ITEMS), parser.keyword("USING")).parse(input)
    {
        let (rest, format) = parser.expr()(rest)?;
        return Ok((rest, Statement::LetUsing(LetUsing { target, items, format }).into()));
    }

    let (rest, value) = joined(parser, input)?;
    Ok((rest, Kind::Let { targets: thin_vec![target], value }))
}

// Precisions.

/// `1%` to `4%`.
fn precision<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, u8> {
    parser.any_symbol(&["1%", "2%", "3%", "4%"]).map(|symbol| symbol.as_bytes()[0] - b'0').parse(input)
}

fn dim<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let item = alt(((|input| precision(parser, input)).map(DimItem::Precision), |input| {
        parser.dim_item(input, true)
    }));
    preceded(parser.keyword("DIM"), parser.list(item)).map(Kind::Dim).parse(input)
}

fn data<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let precision = opt(terminated(|input| precision(parser, input), parser.symbol(",")));
    (parser.keyword("DATA"), precision, |input| parser.data_items(input, &DataSyntax::NUMBERS))
        .map(|(_, precision, items)| Kind::Data { precision, items })
        .parse(input)
}

// The screen.

fn cursor<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, (Expr, Expr)> {
    (parser.symbol("@"), parser.expr(), parser.symbol(","), parser.expr())
        .map(|(_, column, _, row)| (column, row))
        .parse(input)
}

/// `@column,row`, or mnemonics between apostrophes.
fn screen_item<'a>(parser: &Parser<'a>, input: &'a str) -> Option<(&'a str, PrintItem)> {
    if let Ok((rest, (column, row))) = cursor(parser, input) {
        return Some((rest, PrintItem::Cursor(Box::new(column), Box::new(row))));
    }
    let (letters, rest) = skip(input).strip_prefix('\'')?.split_once('\'')?;
    Some((rest, PrintItem::Controls(letters.replace(' ', "").to_uppercase(), parser.span(input, rest))))
}

/// Prompts, `@` and LEN may stand before each variable.
fn input<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let modifier = alt((
        (|input| cursor(parser, input))
            .map(|(column, row)| InputItem::Cursor(Box::new(column), Box::new(row))),
        preceded(parser.keyword("LEN"), parser.expr()).map(InputItem::Limit),
        (|input| parser.string(input)).map(InputItem::Prompt),
    ));
    let group =
        (many0(terminated(modifier, opt(parser.any_symbol(&[";", ","])))), |input| parser.place(input));
    let (rest, groups) = preceded(parser.keyword("INPUT"), parser.list(group)).parse(input)?;

    if let Some([_, (_, misplaced)]) = groups.array_windows().find(|[(_, target), _]| target.is_text()) {
        let message = "a string takes the rest of the line, so nothing can follow it";
        let fault = Diagnostic::new(Code::Syntax, misplaced.span.clone(), message);
        return parser.reject(fault.with_hint("use a second INPUT"));
    }

    let mut items = Vec::new();
    for (modifiers, target) in groups {
        items.extend(modifiers);
        items.push(InputItem::Target(target));
    }
    Ok((rest, Kind::Input(ast::Input { items, ..ast::Input::default() })))
}

// Control.

fn returning<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (rest, _) = parser.keyword("RETURN")(input)?;
    if parser.is_at_end(rest) {
        Ok((rest, Kind::Return))
    } else {
        parser.expr().map(Kind::ReturnSkipping).parse(rest)
    }
}

/// IF ERR, or an IF that guards the rest of its line.
fn conditional<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, _) = parser.keyword("IF")(input)?;
    if let (input, Some(mode)) = opt(preceded(parser.keyword("ERR"), parser.expr())).parse(input)? {
        let (rest, action) = cond(!parser.is_at_end(input), |input| armed(parser, input)).parse(input)?;
        return Ok((rest, Kind::IfError { mode: Box::new(mode), action: action.map(Box::new) }));
    }

    let (input, left) = joined(parser, input)?;
    let (input, comparison) =
        opt((|input| parser.relation(input), |input| joined(parser, input))).parse(input)?;
    let condition = match comparison {
        Some((relation, right)) => binary(relation, left, right),
        None => left,
    };

    let (input, first) = guarded(parser, input)?;
    let (rest, more) = parser.statements(input)?;
    Ok((
        rest,
        Kind::If {
            condition: Box::new(condition),
            then: [first].into_iter().chain(more).collect(),
            otherwise: Box::default(),
        },
    ))
}

/// The statement straight after IF or IF ERR.
fn guarded<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, ast::Statement> {
    let jump = parser.as_statement(|input| parser.jump(input, &["THEN"]));
    let (rest, statement) = alt((jump, |input| parser.statement(input))).parse(input)?;

    let kind = &statement.kind;
    let assigns = matches!(kind, Kind::Let { .. }) || matches!(kind.downcast(), Some(Statement::LetUsing(_)));
    if assigns && parser.word("LET")(input).is_err() {
        let fault = Diagnostic::new(Code::Syntax, statement.span, "an assignment needs LET here");
        return parser.reject(fault.with_hint("write LET before it"));
    }
    Ok((rest, statement))
}

fn armed<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, ast::Statement> {
    let (rest, statement) = guarded(parser, input)?;
    if !can_be_armed(&statement) {
        let fault =
            Diagnostic::new(Code::Syntax, statement.span, "bas2rs cannot arm this statement with IF ERR");
        return parser.reject(fault.with_hint("arm a GOTO or GOSUB to a line that holds it"));
    }
    Ok((rest, statement))
}

/// A FOR's body would depend on where the error was. A statement that exists once remembers only
/// the last error, so it cannot call a subroutine, which may fail too.
fn can_be_armed(statement: &ast::Statement) -> bool {
    let (mut starts_loop, mut calls) = (false, false);
    statement.walk(&mut |part| {
        starts_loop |= matches!(part.kind, Kind::For { .. });
        calls |= matches!(part.kind, Kind::Gosub(_) | Kind::On { gosub: true, .. });
    });

    let is_one_trap = matches!(statement.kind, Kind::IfError { .. });
    !starts_loop && (is_one_trap || !calls || !statement.kind.exists_once())
}

/// By number, or by `$` and a name.
fn call<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let letters = many1(|input| parser.letter(input));
    let named =
        preceded(parser.symbol("$"), letters).map(|letters| ExprKind::Word(String::from_iter(letters)));
    let args = many0(preceded(parser.symbol(","), |input| parser.variable(input)));
    (parser.keyword("CALL"), alt((parser.spanned(named), parser.expr())), args)
        .map(|(_, routine, args)| Kind::Call { routine: Box::new(routine), args })
        .parse(input)
}

fn chain<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    preceded(parser.keyword("CHAIN"), |input| joined(parser, input))
        .map(|program| Kind::Chain { program: Box::new(program), line: None, passing: Passing::Usual })
        .parse(input)
}

fn signal<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let (input, mode) = preceded(parser.keyword("SIGNAL"), parser.expr()).parse(input)?;
    let value = || preceded(parser.symbol(","), parser.expr());
    let variable = || preceded(parser.symbol(","), |input| parser.place(input));
    let message =
        |port, first, second, delay| Signal::Message { port, values: Box::new([first, second]), delay };
    let whole = |parsed: Parse<'a, Signal>| {
        parser.complete(
            parsed.map(|(rest, operands)| (rest, Statement::Signal { mode: mode.clone(), operands }.into())),
        )
    };

    let mut plain =
        (value(), value(), value()).map(|(port, first, second)| message(port, first, second, None));
    let mut delayed = (variable(), variable(), variable(), value())
        .map(|(port, first, second, delay)| message(port, first, second, Some(delay)));
    alt((
        |input| whole(plain.parse(input)),
        |input| whole(delayed.parse(input)),
        |input| whole(value().map(Signal::Time).parse(input)),
    ))
    .parse(input)
}

// Files.

fn files<'a>(
    parser: &Parser<'a>,
    input: &'a str,
    word: &'static str,
    file: ParseFn<File>,
) -> Parse<'a, Kind> {
    preceded((parser.keyword(word), peek(parser.symbol("#"))), parser.list(|input| file(parser, input)))
        .map(|files| Statement::Open(files).into())
        .parse(input)
}

fn built_file<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, File> {
    let channel = opt(terminated(|input| parser.channel(input), parser.symbol(",")));
    let opening = parser.has("+").map(|is_text| if is_text { Opening::BuildText } else { Opening::Build });
    (channel, opening, parser.expr())
        .map(|(channel, opening, name)| File { channel, opening, name })
        .parse(input)
}

fn opened_file<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, File> {
    let mode = opt(preceded(parser.symbol("="), parser.expr()));
    let (input, numbered) =
        opt(terminated((|input| parser.channel(input), mode), parser.symbol(","))).parse(input)?;
    let (rest, name) = parser.expr()(input)?;

    let (channel, mode) = numbered.unzip();
    Ok((rest, File { channel, opening: mode.flatten().map_or(Opening::Open, Opening::InMode), name }))
}

fn close<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let channels = parser.list(|input| parser.channel(input));
    preceded(parser.keyword("CLOSE"), channels).map(|channels| Statement::Close(channels).into()).parse(input)
}

fn kill<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    preceded(parser.keyword("KILL"), parser.list(parser.expr()))
        .map(|names| Statement::Kill(names).into())
        .parse(input)
}

fn search<'a>(parser: &Parser<'a>, input: &'a str) -> Parse<'a, Kind> {
    let value = || preceded(parser.symbol(","), parser.expr());
    let variable = |separator| preceded(parser.symbol(separator), |input| parser.place(input));

    let (input, channel) = preceded(parser.keyword("SEARCH"), |input| parser.channel(input)).parse(input)?;
    let (input, (mode, directory)) = (value(), value()).parse(input)?;
    let (rest, (key, record, status)) = (variable(";"), variable(","), variable(",")).parse(input)?;
    Ok((rest, Statement::Search(Box::new(Search { channel, mode, directory, key, record, status })).into()))
}
