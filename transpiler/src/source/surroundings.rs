//! What stands around a listing that was captured from a terminal or a page: a title above, and
//! the system's prompts and a run's output below.
//!
//! Anything that could be a statement is left for the caller to report, since it may be a line that
//! has lost its number.

use crate::diagnostic::{Code, Diagnostic, Span};

const PROMPTS: &str = "READY OK DONE LIST LISTNH LISNH";
const RUN_COMMANDS: &str = "RUN RUNNH RNH";

/// The first words of statements in any dialect, and of the commands of a batch stream.
const KEYWORDS: &str = "BUILD BYE CALL CHAIN CHANGE CLEAR CLOSE CLS COMMON DATA DEF DEFDBL DEFINT DEFSNG DEFSTR DIM \
    ELSE END ERASE ERROR FIELD FILE FILES FNEND FOR GET GO GOSUB GOTO IF INPUT KILL LET LIBRARY LINE LINPUT LOGOFF LOGON \
    LPRINT LSET MARGIN MAT NEXT ON OPEN OPTION PRINT PUT RANDOM RANDOMIZE READ REM RESET RESTOR RESTORE RESUME RETURN \
    RSET SCRATCH SEARCH SETDIGITS SIGNAL STOP SUB SUBEND SUBEXIT SWAP SYSTEM TIME WEND WHILE WIDTH WRITE";

/// Takes the surroundings out of the program's `rows`, none of which is empty.
pub fn remove(text: &str, rows: &mut Vec<Span>) -> Vec<Diagnostic> {
    let row = |span: &Span| text[span.clone()].trim_start();
    let Some(first) = rows.iter().position(|span| is_numbered(row(span))) else { return Vec::new() };
    let last =
        rows.iter().rposition(|span| is_numbered(row(span)) && is_statement(row(span))).unwrap_or(first);
    let run = rows[last..].iter().position(|span| is_command(row(span), RUN_COMMANDS));
    let run =
        run.map(|offset| last + offset).filter(|&run| !rows[run..].iter().any(|span| ends_stream(row(span))));
    let is_prompt = |span: &Span| is_command(row(span), PROMPTS) || is_command(row(span), RUN_COMMANDS);

    let below = rows.split_off(run.unwrap_or(rows.len()));
    let output = below.iter().find(|span| !is_prompt(span));
    let is_title = |span: &Span| !is_prompt(span) && !is_statement(row(span));
    let title = rows[..first].iter().find(|span| is_title(span)).cloned();
    let (start, end) = (rows[first].start, rows[last].start);
    rows.retain(|span| {
        !(span.start < start && is_title(span) || !(start..=end).contains(&span.start) && is_prompt(span))
    });

    let title = title.map(|span| {
        Diagnostic::new(Code::Ignored, span, "what stands above the first numbered line is taken for a title")
            .with_hint("if it belongs to the program, give it a line number")
    });
    let output = output.map(|span| {
        Diagnostic::new(Code::Ignored, span.clone(), "what follows RUN is taken for the output of that run")
            .with_hint("remove it; if it is the input of an OS/3 batch stream, use --dialect os3")
    });
    title.into_iter().chain(output).collect()
}

/// What a system prints when it is done, which is no input for a batch stream's program.
pub fn is_prompt(row: &str) -> bool {
    row.trim().trim_end_matches('.').eq_ignore_ascii_case("READY")
}

pub fn is_numbered(row: &str) -> bool {
    row.starts_with(|c: char| c.is_ascii_digit())
}

fn is_one_of(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

fn is_command(row: &str, words: &str) -> bool {
    const PROMPT_SIGNS: [char; 5] = ['>', ']', '*', '.', ' '];
    let word = row.trim_matches(PROMPT_SIGNS);
    is_one_of(word, words) || word.is_empty() && row.len() == 1 && words == PROMPTS
}

fn ends_stream(row: &str) -> bool {
    is_one_of(row.trim_start_matches('/'), "BYE LOGOFF")
}

/// Whether it could be one, after a line number or what a scanner made of one (`l0`, `I2O`).
fn is_statement(row: &str) -> bool {
    let after_number = row.trim_start_matches(|c: char| c.is_ascii_digit() || "OoIl|SB#>]*:./".contains(c));
    let after_digits = row.trim_start_matches(|c: char| c.is_ascii_digit());
    [after_number, after_digits].into_iter().map(str::trim_start).any(|body| {
        let word =
            body.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default().to_ascii_uppercase();
        let is_crunched = KEYWORDS.split(' ').any(|keyword| word.starts_with(keyword))
            && body.contains(['"', '(', '$', ',']);
        let is_assignment =
            !word.is_empty() && body.split_once('=').is_some_and(|(_, value)| !value.starts_with('='));
        let is_single_word = !body.contains(' ');
        is_one_of(&word, KEYWORDS)
            || is_assignment
            || is_crunched && (is_single_word || body.contains('"'))
            || word.starts_with("NEXT") && is_single_word
            || body.starts_with(['?', '\'', '"', ';', '!'])
    })
}
