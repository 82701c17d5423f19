//! Coverage as an LCOV tracefile.

use super::Coverage;

pub fn lcov(coverage: &Coverage) -> String {
    let mut text = String::new();
    for file in coverage.files() {
        let Some((rows, tally)) = file.rows.as_ref().zip(file.tally()) else { continue };

        // The format cannot quote a line end, which would start a record of its own.
        let path = file.path.to_string_lossy().replace(['\n', '\r'], "?");
        text += &format!("TN:\nSF:{path}\n");
        text.extend(rows.iter().filter_map(|(number, row)| Some(format!("DA:{number},{}\n", row.runs?))));
        text += &format!("LF:{}\nLH:{}\nend_of_record\n", tally.can_run, tally.run);
    }
    text
}
