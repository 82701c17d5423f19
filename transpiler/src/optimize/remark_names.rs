//! What a remark says, in few enough words to name a function.

const MOST_WORDS: usize = 4;
const FILLERS: &str = "a an the this subroutine routine sub subr rem will here is following that which now code \
    begins starts section program";
/// Words that a name may hold, but not start or end with.
const LINKS: &str =
    "to for of and or in on by with if from at into what when then so be are was would should can has have";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// The gist of the first of these remarks that has one and begins a sentence.
pub fn title<'a>(remarks: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let mut runs_on = false;
    remarks.into_iter().find_map(|remark| {
        let last_word = remark.trim_end().rsplit(' ').next().unwrap_or_default().to_ascii_lowercase();
        let continues =
            std::mem::replace(&mut runs_on, last_word.ends_with(',') || is_among(LINKS, &last_word));
        name_in(remark).filter(|_| !continues)
    })
}

/// In snake case. A decoration has none, and neither has a statement that was turned into a remark, or the
/// legend of a variable.
fn name_in(remark: &str) -> Option<String> {
    let remark = remark.to_ascii_lowercase().replace('\'', "").replace("s/r", "").replace(": ", ";");
    remark.split(['.', ',', ';', '(']).take_while(|phrase| !looks_like_code(phrase)).find_map(|phrase| {
        let words = phrase
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty() && !is_among(FILLERS, word));
        let mut words: Vec<&str> = words
            .skip_while(|word| is_among(LINKS, word) || word.starts_with(|c: char| c.is_ascii_digit()))
            .take(MOST_WORDS)
            .collect();
        while words.pop_if(|word| is_among(LINKS, word)).is_some() {}
        Some(words.join("_")).filter(|name| (3..=40).contains(&name.len()))
    })
}

fn looks_like_code(phrase: &str) -> bool {
    let phrase = phrase.trim_matches([' ', '=', '*', '-']);
    let is_keyword_and_number = phrase.split_once(' ').is_some_and(|(keyword, rest)| {
        is_among("clear goto gosub", keyword) && rest.trim().parse::<u32>().is_ok()
    });
    let is_variable = |word: &str| {
        let suffix = word.strip_prefix(|c: char| c.is_ascii_alphabetic());
        suffix.is_some_and(|suffix| suffix.chars().all(|c| c.is_ascii_digit() || "$%".contains(c)))
    };
    let is_legend = match phrase.split_once(' ') {
        Some((first, rest)) => is_variable(first) && (!is_among("a i", first) || rest.starts_with("is ")),
        None => is_variable(phrase),
    };
    is_keyword_and_number
        || is_legend
        || phrase.contains('=')
        || ["print\"", "input\"", "if "].iter().any(|start| phrase.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_the_gist_of_a_remark() {
        assert_eq!(name_in("*** SUBROUTINE TO DRAW THE BOARD ***").as_deref(), Some("draw_board"));
        assert_eq!(
            name_in("FIND PLAYER'S BEST MOVE FOR THIS TURN").as_deref(),
            Some("find_players_best_move")
        );
        assert_eq!(name_in("=== DEALING CODE BEGINS HERE ===").as_deref(), Some("dealing"));
    }

    #[test]
    fn legends_and_their_second_lines_are_passed_over() {
        let remarks = ["T(I) IS THE TOTAL OF", "PLAYER I", "N$ HOLDS THE NAME", "SET THE TABLE"];
        assert_eq!(title(remarks).as_deref(), Some("set_table"));
    }

    #[test]
    fn decorations_and_disabled_statements_name_nothing() {
        for remark in ["-----", "CLEAR 500", "PRINT\"DEBUG\";X", "IF X(1)>2 THEN 90", "TOTAL=TOTAL+1"] {
            assert_eq!(name_in(remark), None, "{remark}");
        }
    }
}
