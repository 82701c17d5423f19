//! The shared parser, under grammars made for each test. A dialect's own syntax is tested in its folder.

use super::ast::{BinaryOperator, Expr, ExprKind, Kind, Line, Name, Statement};
use super::grammar::{Production::*, *};
use super::{Form, Gives, Parsed, Part, Rank};
use crate::diagnostic::Code;
use crate::source::{Text, listing};
use proptest::prelude::*;

const BASE: Grammar = Grammar {
    separator: Some(':'),
    comment: Some('\''),
    after_channel: &[","],
    statements: &[
        Rem,
        Print(&PrintSyntax::PLAIN),
        Input { trailing_comma: false },
        Read { from_files: true, trailing_semicolon: false },
        Data(&DataSyntax::USUAL),
        Goto,
        Gosub,
        IfLine { words: &["THEN"], file_tests: false },
        On(&["GO TO"]),
        For { step_may_come_first: false },
        Next { lists: true },
        Def(DefSyntax { most_parameters: 1, locals: false, multi_line: false, name_may_count: false }),
        Commands,
        Let { optional: true, chained: true },
    ],
    commands: &[Form::special("MARK", &[Part::Channel, Part::Word("AS"), Part::Text], Gives::Nothing, &())],
    ..Grammar::USUAL
};

/// The lines are numbered from 1, and have `|` between them.
fn parsed(grammar: &'static Grammar, lines: &str) -> (Text, Parsed) {
    let text = Text::new(crate::dialects::testing::numbered(lines));
    let parsed = super::parse(&text, &listing(&text, &grammar.lines).lines, grammar);
    (text, parsed)
}

fn statements(grammar: &'static Grammar, line: &str) -> Vec<Kind> {
    let (_, mut parsed) = parsed(grammar, line);
    assert!(parsed.diagnostics.is_empty(), "{line}: {:?}", parsed.diagnostics);
    parsed.lines.remove(0).statements.into_iter().map(|statement| statement.kind).collect()
}

fn statement(line: &str) -> Kind {
    statements(&BASE, line).remove(0)
}

fn is_refused(grammar: &'static Grammar, line: &str) -> bool {
    !parsed(grammar, line).1.diagnostics.is_empty()
}

/// With every operation in parentheses, operator first.
fn shown(expr: &Expr) -> String {
    let list = |exprs: &[Expr]| exprs.iter().map(shown).collect::<Vec<_>>().join(" ");
    match &expr.kind {
        ExprKind::Number(numeral) => numeral.value().to_string(),
        ExprKind::Text(text) => format!("<{text}>"),
        ExprKind::Variable(name) => name.to_string(),
        ExprKind::Element(name, subscripts) => format!("{name}[{}]", list(subscripts)),
        ExprKind::Builtin(form, operands) => format!("({} {})", form.name, list(operands)),
        ExprKind::Group(inner) | ExprKind::Channel(inner) => shown(inner),
        ExprKind::Unary(operator, operand) => format!("({operator:?} {})", shown(operand)),
        ExprKind::Binary(operator, left, right) => format!("({operator:?} {} {})", shown(left), shown(right)),
        other => panic!("no test expects {other:?}"),
    }
}

fn value(grammar: &'static Grammar, expression: &str) -> String {
    let kinds = statements(grammar, &format!("LET Z=({expression})"));
    let [Kind::Let { value, .. }] = &kinds[..] else { panic!("{kinds:?}") };
    shown(value)
}

#[test]
fn operators_bind_by_rank_and_from_the_left() {
    assert_eq!(value(&BASE, "1+2*3^4"), "(Add 1 (Multiply 2 (Power 3 4)))");
    assert_eq!(value(&BASE, "1-2-3"), "(Subtract (Subtract 1 2) 3)");
    assert_eq!(value(&BASE, "(1+2)/A(I,ABS(J))"), "(Divide (Add 1 2) A[I (ABS J)])");
}

#[test]
fn powers_group_as_the_grammar_says() {
    static RIGHT: Grammar = Grammar { power: &["**"], power_groups_right: true, ..BASE };

    assert_eq!(value(&BASE, "2^3^4"), "(Power (Power 2 3) 4)");
    assert_eq!(value(&RIGHT, "2**3**4"), "(Power 2 (Power 3 4))");
    assert!(is_refused(&RIGHT, "X=2^3"));
}

#[test]
fn a_sign_stands_and_binds_as_the_grammar_says() {
    static LEADING: Grammar = Grammar { sign: Sign::Leading, ..BASE };
    static TIGHTEST: Grammar = Grammar { sign: Sign::Tightest, ..BASE };

    assert_eq!(value(&BASE, "-2^2"), "(Minus (Power 2 2))");
    assert_eq!(value(&TIGHTEST, "-2^2"), "(Power (Minus 2) 2)");
    assert_eq!(value(&BASE, "2*-3"), "(Multiply 2 (Minus 3))");
    assert!(is_refused(&LEADING, "X=2*-3"));
}

#[test]
fn a_grammar_adds_operators_and_relations_as_values() {
    static LOGIC: Grammar = Grammar {
        relations_are_values: true,
        operators: &[Infix("AND", BinaryOperator::And, Rank::And), Infix("OR", BinaryOperator::Or, Rank::Or)],
        not_word: Some("NOT"),
        ..BASE
    };

    assert_eq!(value(&LOGIC, "1 OR NOT 2<3 AND 4"), "(Or 1 (And (Not (Compare(Less) 2 3)) 4))");
    assert!(is_refused(&BASE, "X=(2<3)"));
}

#[test]
fn numerals_keep_their_value_in_every_spelling() {
    for (written, expected) in [("007", "7"), ("1.", "1"), (".5", "0.5"), ("25E-1", "2.5"), ("1.E+2", "100")]
    {
        assert_eq!(value(&BASE, written), expected);
    }
}

#[test]
fn strings_are_quoted_as_the_grammar_says() {
    static DOUBLED: Grammar = Grammar { quotes: Quotes::Doubled, ..BASE };
    static OPEN: Grammar = Grammar { quotes: Quotes::MayStayOpen, ..BASE };

    assert_eq!(value(&BASE, r#""a: 'b ""#), "<a: 'b >");
    assert_eq!(value(&DOUBLED, r#""a""b""#), r#"<a"b>"#);
    assert!(is_refused(&BASE, r#"PRINT "A"#));
    assert!(!is_refused(&OPEN, r#"PRINT "A"#));
}

#[test]
fn blanks_matter_as_the_grammar_says() {
    static REQUIRED: Grammar = Grammar { blanks: Blanks::Required, ..BASE };

    assert_eq!(statement("G OT O 1 0").targets()[0].line, 10);
    assert!(matches!(statement("FORI=ATOBSTEPC"), Kind::For { step: Some(_), .. }));
    assert!(is_refused(&REQUIRED, "FORI=ATOB"));
    assert!(!is_refused(&REQUIRED, "FOR I=A TO B"));
}

#[test]
fn a_crunched_program_is_read_again_with_keywords_inside_its_words() {
    static NAMES: LongNames = LongNames {
        significant_characters: 40,
        type_signs: "$%",
        keywords: &[&["FOR", "TO", "STEP", "LET"]],
    };
    static LONG: Grammar = Grammar { blanks: Blanks::DivideWords, names: Names::Long(&NAMES), ..BASE };

    assert_eq!(value(&LONG, "total%+FORM"), "(Add TOTAL% FORM)");
    assert!(matches!(statements(&LONG, "FORI=1TO9")[..], [Kind::For { .. }]));
}

#[test]
fn a_line_has_statements_and_a_comment() {
    let (text, parsed) = parsed(&BASE, "A=1: NEXT J,I ' why");
    let line = &parsed.lines[0];
    let kinds: Vec<&Kind> = line.statements.iter().map(|statement| &statement.kind).collect();

    assert!(matches!(kinds[..], [Kind::Let { .. }, Kind::Next(Some(_)), Kind::Next(Some(_))]));
    assert_eq!(&text.as_str()[line.statements[0].span.clone()], "A=1");
    assert_eq!(line.comments[0].trim(), "why");
    assert!(matches!(statements(&BASE, "REM A: B")[..], [Kind::Remark(_)]));
}

#[test]
fn a_bad_line_is_kept_as_broken_and_spares_the_others() {
    let (text, parsed) = parsed(&BASE, "A=1|B=2: PRINT 1+*2|C=3");
    let [error] = &parsed.diagnostics[..] else { panic!("{:?}", parsed.diagnostics) };

    assert_eq!((error.code, error.line), (Code::Syntax, Some(2)));
    assert!(text.as_str()[error.span.start..].starts_with("*2"));
    assert!(matches!(
        parsed.lines[1].statements[..],
        [Statement { kind: Kind::Let { .. }, .. }, Statement { kind: Kind::Broken(_), .. }]
    ));
    assert!(matches!(parsed.lines[2].statements[0].kind, Kind::Let { .. }));
}

#[test]
fn only_the_grammars_statements_are_read() {
    assert!(is_refused(&BASE, "STOP"));
    assert!(is_refused(&BASE, "DEF FNA(X,Y)=X"));
}

#[test]
fn a_command_is_read_by_its_form() {
    let Kind::Command(form, operands) = statement(r#"MARK #2 AS "X""#) else { panic!() };

    assert_eq!(form.name, "MARK");
    assert_eq!(operands.iter().map(shown).collect::<Vec<_>>(), ["2", "<X>"]);
    assert!(is_refused(&BASE, r#"MARK #2, "X""#));
}

#[test]
fn data_tells_numbers_from_strings() {
    let Kind::Data { items, .. } = statement(r#"DATA -1.5, "2", A B "#) else { panic!() };
    let found: Vec<(&str, bool, bool)> =
        items.iter().map(|item| (item.text.as_str(), item.number.is_some(), item.quoted)).collect();

    assert_eq!(found, [("-1.5", true, false), ("2", false, true), ("A B", false, false)]);
}

#[test]
fn a_statement_tells_what_it_assigns_calls_and_names() {
    let names = |names: Vec<&Name>| names.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ");

    assert_eq!(names(statement("A=B(I)=C").names_given_values()), "A B");
    assert_eq!(names(statement("READ #F, X, Y$").names_given_values()), "X Y$");
    assert_eq!(names(statement("FOR I=J TO K").names_given_values()), "I");
    assert_eq!(names(statement("PRINT TAB(FNA(1)); B(FNC(2))").called()), "FNA FNC");

    let on = statement("ON X GOTO 30,10");
    assert_eq!(on.targets().iter().map(|target| target.line).collect::<Vec<_>>(), [30, 10]);
}

#[test]
fn deep_nesting_is_an_error_and_not_a_crash() {
    assert!(is_refused(&BASE, &format!("X={}1{}", "(".repeat(5000), ")".repeat(5000))));
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_span_lies_inside_its_line(line in "(PRINT|LET|FOR|TO|IF|THEN|DATA|[AB$1.E\"(),;:=+^# é]){1,14}") {
        let (text, parsed) = parsed(&BASE, &line);
        let mut spans: Vec<_> = parsed.diagnostics.iter().map(|error| error.span.clone()).collect();
        for statement in parsed.lines.iter().flat_map(Line::all_statements) {
            spans.push(statement.span.clone());
            statement.kind.walk_exprs(&mut |expr| spans.push(expr.span.clone()));
        }

        prop_assert!(spans.into_iter().all(|span| text.as_str().get(span).is_some()));
    }
}
