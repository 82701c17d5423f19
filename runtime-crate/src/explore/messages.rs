//! What bas2rs and the search tell each other. Each item is a line, with tabs between its fields.
//!
//! Both ends come from one build of bas2rs, and nothing is stored in this form.

use std::collections::BTreeMap;
use std::time::Duration;

/// The environment variable that names the file of the [`Brief`]. The search may write beside it.
pub const BRIEF_FILE: &str = "BASIC_EXPLORE";

#[derive(Debug, Clone, PartialEq)]
pub struct Brief {
    pub budget: Budget,
    pub seed: u64,
    /// By the numbers of their probes.
    pub statements: BTreeMap<usize, Statement>,
    /// The replies of the scenarios that there are.
    pub examples: Vec<Vec<String>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Budget {
    Time(Duration),
    Runs(u64),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Statement {
    /// A number for its row, if no scenario runs that yet.
    pub wanted_row: Option<usize>,
    /// The statements that it chooses between.
    pub branches: Vec<usize>,
    /// For each value that it asks for, whether that is a string.
    pub fields: Vec<bool>,
    pub numbers: Vec<f64>,
    pub texts: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum News {
    Progress {
        runs: u64,
        rows: usize,
    },
    Scenario(Input),
    /// A run that fails, or does not end, in or after this statement.
    Error {
        statement: usize,
        message: String,
        input: Input,
    },
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Input {
    /// `NAME=VALUE`, for what differs from the usual.
    pub settings: Vec<String>,
    pub replies: Vec<String>,
}

fn line<'a>(first: &[&'a str], rest: &'a [String]) -> String {
    let fields = first.iter().copied().chain(rest.iter().map(String::as_str));
    fields.map(|field| field.replace(['\t', '\n', '\r'], " ")).collect::<Vec<String>>().join("\t")
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<String>>().join(" ")
}

fn parse_list<T: std::str::FromStr>(list: &str) -> Option<Vec<T>> {
    list.split_whitespace().map(|item| item.parse().ok()).collect()
}

fn owned(fields: &[&str]) -> Vec<String> {
    fields.iter().copied().map(str::to_owned).collect()
}

impl Brief {
    pub fn to_text(&self) -> String {
        let mut lines = vec![match self.budget {
            Budget::Time(time) => format!("milliseconds\t{}", time.as_millis()),
            Budget::Runs(runs) => format!("runs\t{runs}"),
        }];
        lines.push(format!("seed\t{}", self.seed));
        lines.extend(self.examples.iter().map(|replies| line(&["example"], replies)));

        for (probe, Statement { wanted_row, branches, fields, numbers, texts }) in &self.statements {
            let lists = [list([probe]), list(wanted_row), list(branches), list(fields), list(numbers)];
            let [probe, row, branches, fields, numbers] = lists.each_ref().map(String::as_str);
            lines.push(line(&["statement", probe, row, branches, fields, numbers], texts));
        }
        lines.join("\n")
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        let mut brief =
            Self { budget: Budget::Runs(0), seed: 0, statements: BTreeMap::new(), examples: Vec::new() };
        for line in text.lines() {
            match &line.split('\t').collect::<Vec<&str>>()[..] {
                ["milliseconds", count] => {
                    brief.budget = Budget::Time(Duration::from_millis(count.parse().ok()?))
                }
                ["runs", count] => brief.budget = Budget::Runs(count.parse().ok()?),
                ["seed", seed] => brief.seed = seed.parse().ok()?,
                ["example", replies @ ..] => brief.examples.push(owned(replies)),
                ["statement", probe, row, branches, fields, numbers, texts @ ..] => {
                    let statement = Statement {
                        wanted_row: row.parse().ok(),
                        branches: parse_list(branches)?,
                        fields: parse_list(fields)?,
                        numbers: parse_list(numbers)?,
                        texts: owned(texts),
                    };
                    brief.statements.insert(probe.parse().ok()?, statement);
                }
                _ => return None,
            }
        }
        Some(brief)
    }

    pub(super) fn wanted_row(&self, statement: usize) -> Option<usize> {
        self.statements.get(&statement)?.wanted_row
    }
}

impl News {
    pub(super) fn to_line(&self) -> String {
        match self {
            Self::Progress { runs, rows } => format!("progress\t{runs}\t{rows}"),
            Self::Scenario(input) => line(&["scenario", &list(&input.settings)], &input.replies),
            Self::Error { statement, message, input } => {
                line(&["error", &statement.to_string(), message, &list(&input.settings)], &input.replies)
            }
        }
    }

    pub fn parse(line: &str) -> Option<Self> {
        let input =
            |settings, replies| Some(Input { settings: parse_list(settings)?, replies: owned(replies) });
        Some(match &line.split('\t').collect::<Vec<&str>>()[..] {
            ["progress", runs, rows] => Self::Progress { runs: runs.parse().ok()?, rows: rows.parse().ok()? },
            ["scenario", settings, replies @ ..] => Self::Scenario(input(settings, replies)?),
            ["error", statement, message, settings, replies @ ..] => Self::Error {
                statement: statement.parse().ok()?,
                message: (*message).to_owned(),
                input: input(settings, replies)?,
            },
            _ => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_come_back_as_they_were_with_their_empty_replies() {
        let replies = owned(&["", "A, B", ""]);
        let statement = Statement {
            wanted_row: Some(3),
            branches: vec![5, 9],
            fields: vec![true, false],
            numbers: vec![-0.5, 1e30],
            texts: replies.clone(),
        };
        let statements = BTreeMap::from([(4, statement), (5, Statement::default())]);
        let brief = Brief {
            budget: Budget::Runs(7),
            seed: 2,
            statements,
            examples: vec![Vec::new(), replies.clone()],
        };
        assert_eq!(Brief::parse(&brief.to_text()), Some(brief));

        let input = Input { settings: owned(&["A=1", "B=2"]), replies };
        for news in
            [News::Scenario(Input::default()), News::Error { statement: 1, message: "no".into(), input }]
        {
            assert_eq!(News::parse(&news.to_line()), Some(news));
        }
    }
}
