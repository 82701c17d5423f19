//! What a remark says, in few enough words to name a function.
//!
//! A wrong name is worse than none. So only a short heading gives one, as `SUBROUTINE TO DRAW THE
//! BOARD` gives `draw_board`. Credits, prose, legends and statements turned into remarks give none.

const MOST_WORDS: usize = 5;
/// More remarks than this in a row are prose, unless the first is marked as their heading.
const MOST_REMARKS: usize = 3;

const FILLERS: &str = "a an the this subroutine routine sub subr rem will here is following that which now code \
    begins starts section program";
/// Words that a name may hold, but not start or end with.
const LINKS: &str =
    "to for of and or in on by with if from at into what when then so be are was would should can has have";
/// A phrase that is too long still says the same without what one of these adds.
const ASIDES: &str = "for in on with from at into using";
/// A remark that starts with one of these does not say what the code below it does.
const NO_HEADINGS: &str = "any by comment comments description documentation end ends note notes otherwise \
    else remarks see variable variables when whenever where warning we you it do dont no not or and but";
const CREDITS: &str = "adapted author converted copyright created modified programmed programmer revised revision \
    rev rights translated updated version written january february march april june july august september \
    october november december";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

/// The name that a row of remarks gives to the code below it.
pub fn title<'a>(remarks: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut remarks: Vec<String> =
        remarks.into_iter().map(|remark| remark.trim().to_ascii_lowercase()).collect();
    let has_rule_above = remarks.first().is_some_and(|first| is_decorated(first));
    remarks.retain(|remark| words(remark).next().is_some());
    if remarks.iter().any(|remark| is_credit(remark)) {
        return None;
    }

    let first = remarks.first()?;
    if has_rule_above || words(first).any(|word| is_among("subroutine routine", word)) {
        return name_in(first).filter(|_| !runs_on(first));
    }

    // Of a few plain remarks, legends may come first.
    let mut headings = Vec::new();
    let mut continues = false;
    for remark in &remarks {
        if !continues && !starts_like_code(remark) {
            headings.push(remark);
        }
        continues = runs_on(remark);
    }
    let heading = headings.first().filter(|heading| headings.len() <= MOST_REMARKS && !runs_on(heading))?;
    name_in(heading)
}

fn is_decorated(remark: &str) -> bool {
    remark.starts_with(['*', '=', '-', '#', '+', '~', '<', '[', '.', '_'])
}

/// Whether its sentence goes on in the next remark.
fn runs_on(remark: &str) -> bool {
    let last_word = remark.rsplit(' ').next().unwrap_or_default();
    last_word.ends_with(',') || is_among(LINKS, last_word) || is_among("a an the", last_word)
}

/// Whether it tells who wrote the program, or when.
fn is_credit(remark: &str) -> bool {
    let is_number = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
    let is_year =
        |word: &str| word.len() == 4 && ["196", "197", "198", "199"].iter().any(|it| word.starts_with(it));
    let is_date = |word: &str| word.split(['/', '-']).filter(|part| is_number(part)).count() == 3;

    // `SORT BY NAME` is none, but `FIXED BY JOE` and `CHESS, BY JOE` are.
    let names_author =
        remark.split_once(" by ").is_some_and(|(before, _)| before.ends_with("ed") || before.ends_with(','));
    let has_credit_word = words(remark).any(|word| is_among(CREDITS, word) || is_year(word));
    names_author || has_credit_word || remark.starts_with("by ") || remark.split(' ').any(is_date)
}

/// In snake case, from the first phrase that has more than fillers. `remark` is in lower case.
fn name_in(remark: &str) -> Option<String> {
    let remark = remark.replace('\'', "").replace("s/r", "").replace(": ", ";");
    let has_content = |phrase: &&str| words(phrase).any(|word| !is_among(FILLERS, word));
    let phrase =
        remark.split(['.', ',', ';', '(']).find(has_content).filter(|phrase| !looks_like_code(phrase))?;

    let mut words: Vec<&str> = words(phrase).filter(|word| !is_among(FILLERS, word)).collect();
    if is_among(NO_HEADINGS, words[0]) {
        return None;
    }
    let is_preamble = |word: &&&str| is_among(LINKS, word) || word.starts_with(|c: char| c.is_ascii_digit());
    words.drain(..words.iter().take_while(is_preamble).count());

    if words.len() > MOST_WORDS {
        let aside = words[..=MOST_WORDS].iter().rposition(|word| is_among(ASIDES, word));
        words.truncate(aside.filter(|&position| position >= 2)?);
    }
    while words.pop_if(|word| is_among(LINKS, word)).is_some() {}
    Some(words.join("_")).filter(|name| (3..=40).contains(&name.len()))
}

fn starts_like_code(remark: &str) -> bool {
    remark.split(['.', ',', ';', '(']).next().is_some_and(looks_like_code)
}

/// A statement that was turned into a remark, or the legend of a variable.
fn looks_like_code(phrase: &str) -> bool {
    let phrase = phrase.trim_matches([' ', '=', '*', '-']);
    let (first, rest) = phrase.split_once(' ').unwrap_or((phrase, ""));

    let is_jump = is_among("clear goto gosub", first) && rest.trim().parse::<u32>().is_ok();
    let is_statement = phrase.contains(['=', '"']) || first == "if";
    let suffix = first.strip_prefix(|c: char| c.is_ascii_alphabetic());
    let is_variable =
        suffix.is_some_and(|suffix| suffix.chars().all(|c| c.is_ascii_digit() || "$%[]".contains(c)));
    let is_word = is_among("a i", first) && !rest.is_empty() && !rest.starts_with("is ");
    is_jump || is_statement || (is_variable && !is_word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_heading_gives_a_name() {
        for (remark, name) in [
            ("*** SUBROUTINE TO DRAW THE BOARD ***", "draw_board"),
            ("FIND PLAYER'S BEST MOVE FOR THIS TURN", "find_players_best_move"),
            ("=== DEALING CODE BEGINS HERE ===", "dealing"),
            ("SORT BY NAME", "sort_by_name"),
            ("CASH, OLDEST INVOICE FIRST", "cash"),
        ] {
            assert_eq!(title([remark]).as_deref(), Some(name));
        }
    }

    #[test]
    fn legends_and_their_second_lines_are_passed_over() {
        let remarks = ["T(I) IS THE TOTAL OF", "PLAYER I", "N$ HOLDS THE NAME", "SET THE TABLE"];
        assert_eq!(title(remarks).as_deref(), Some("set_table"));
    }

    #[test]
    fn what_does_not_say_what_the_code_does_names_nothing() {
        for remark in [
            "-----",
            "CLEAR 500",
            "PRINT\"DEBUG\";X",
            "IF X(1)>2 THEN 90",
            "TOTAL=TOTAL+1",
            "REVISED APRIL, 1971",
            "CHESS, BY A. TURK",
            "FIXED BY JOE",
            "PAYROLL 3/14/82",
            "DOCUMENTATION:",
            "END OF THE SORT",
            "HERE ANY TIME A NEW LEVEL IS ENTERED",
            "READ AND THEN PRINT ALL OPEN ITEMS",
        ] {
            assert_eq!(title([remark]), None, "{remark}");
        }
    }

    #[test]
    fn prose_names_nothing_unless_it_has_a_heading() {
        let prose = ["SLOW METHOD", "KEPT SINCE", "NOBODY DARES", "TOUCH IT"];
        assert_eq!(title(prose), None);
        assert_eq!(title(["** SHUFFLE **"].into_iter().chain(prose)).as_deref(), Some("shuffle"));
        assert_eq!(title(["STAR GAZER", "WRITTEN FOR THE CLUB"]), None);
    }
}
