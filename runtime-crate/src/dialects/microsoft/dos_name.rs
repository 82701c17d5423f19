//! The names of DOS, with eight characters before the point and three after it.

/// What DOS keeps of a name. One that DOS could not have is the host's, and stays whole.
pub(super) fn shortened(name: &str) -> String {
    let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
    if stem.is_empty() || ending.contains('.') {
        return name.to_owned();
    }

    let kept = |part: &str, count| part.chars().take(count).collect::<String>().trim_end().to_owned();
    let (stem, ending) = (kept(stem, 8), kept(ending, 3));
    if ending.is_empty() { stem } else { format!("{stem}.{ending}") }
}

/// Which of the translated `files` a CHAIN or RUN means by `written`, whatever its drive and folder.
#[cfg(feature = "chaining")]
pub fn find_program(written: &str, files: &[&str]) -> Option<usize> {
    let name = written.rsplit([':', '/', '\\']).next()?.trim().to_lowercase();
    let wanted = if name.contains('.') { name } else { name + ".bas" };
    let (short, (stem, ending)) = (shortened(&wanted), wanted.rsplit_once('.')?);

    // A file may have been given another ending on its way here. Without one, it answers to any.
    let is_renamed = |file: &str| match file.rsplit_once('.') {
        Some((own, "bas" | "txt" | "asc")) => own == wanted || (own == stem && ending == "bas"),
        _ => file == stem,
    };
    let first = |test: &dyn Fn(&str) -> bool| files.iter().position(|file| test(&file.to_lowercase()));
    first(&|file| file == wanted)
        .or_else(|| first(&|file| shortened(file) == short))
        .or_else(|| first(&is_renamed))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_are_cut() {
        let cut = ["CUSTOMERS.DATA", "NOTES.", "A  .B", "a.tar.gz", ".profile"].map(shortened);
        assert_eq!(cut, ["CUSTOMER.DAT", "NOTES", "A.B", "a.tar.gz", ".profile"]);
    }

    #[test]
    fn a_program_is_known_by_its_ending_too() {
        let files = ["PAY.001", "PAY.002", "menu.txt", "INVENTOR.BAS", "old"];
        let found = |name| find_program(name, &files).map(|index| files[index]);

        assert_eq!(found("b:pay.002"), Some("PAY.002"));
        assert_eq!((found("PAY"), found("PAY.003"), found("MENU.OVL")), (None, None, None));
        assert_eq!((found("\\APP\\MENU"), found("inventory")), (Some("menu.txt"), Some("INVENTOR.BAS")));
        assert_eq!(found("OLD.OVL"), Some("old"));
    }
}
