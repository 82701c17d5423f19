//! The replies of a run, before it and after it.

use super::messages::Input;
use crate::session::DateTime;
use std::sync::Arc;

/// A place at which the program asks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Prompt {
    pub statement: usize,
    /// How many lines the statement has taken already, where it takes its values one to a line.
    pub position: usize,
}

#[derive(Debug, Default)]
pub(super) struct Reply {
    pub prompt: Prompt,
    pub text: String,
    /// What the comparisons after it suggest: the place of a field, and another value for it.
    pub corrections: Vec<(usize, String)>,
}

/// A choice of seed, date and time. 0 is that of every scenario which says nothing else.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct World(pub u16);

#[derive(Clone, Default)]
pub(super) struct Script {
    pub world: World,
    pub replies: Vec<Arc<Reply>>,
    /// It needs more steps or output than the search usually allows.
    pub is_long: bool,
}

/// A run begins with a script, and goes on with replies that are made up.
#[derive(Default)]
pub(super) struct Plan {
    pub start: Script,
    pub further_replies: usize,
    /// The next reply is a variation of this one.
    pub varied: Option<Arc<Reply>>,
    /// After that, these are given to their prompts, if those come.
    pub rest: Vec<Arc<Reply>>,
    /// The percentage of `rest` that is varied too.
    pub restlessness: usize,
}

impl Reply {
    /// With 1 for each number and A for each word, unless it is as plain already.
    pub(super) fn plainer(&self) -> Option<Self> {
        let plain = |field: &str| if field.parse::<f64>().is_ok() { "1" } else { "A" };
        let text = self.text.split(',').map(plain).collect::<Vec<&str>>().join(",");
        let is_usual = ["YES", "NO"].contains(&self.text.as_str());
        (text.len() < self.text.len() && !is_usual).then(|| Self { text, ..Self::default() })
    }
}

impl World {
    /// `None` for the usual one.
    pub(super) fn seed_and_time(self) -> Option<(u64, DateTime)> {
        let part = |factor: u32, modulus: u32| (u32::from(self.0) * factor % modulus) as i8;
        let (year, month, day) = (1980 + i16::from(part(1, 19)), 1 + part(5, 12), 1 + part(11, 28));
        let time = DateTime::new(year, month, day, part(7, 24), part(13, 59), part(17, 60));
        (self.0 > 0).then_some((u64::from(self.0) + 1, time))
    }
}

impl Script {
    pub(super) fn of(texts: &[String]) -> Self {
        let reply = |text: &String| Arc::new(Reply { text: text.clone(), ..Reply::default() });
        Self { replies: texts.iter().map(reply).collect(), ..Self::default() }
    }

    pub(super) fn first(&self, count: usize) -> Self {
        Self { replies: self.replies[..count].to_vec(), ..*self }
    }

    /// And then the other's replies, from where the two part.
    pub(super) fn followed_by(&self, other: &Self) -> Self {
        let pairs = self.replies.iter().zip(&other.replies);
        let shared = pairs.take_while(|(own, other)| own.text == other.text).count();
        Self { replies: [&self.replies[..], &other.replies[shared..]].concat(), ..*self }
    }

    pub(super) fn to_input(&self) -> Input {
        let settings = self
            .world
            .seed_and_time()
            .map(|(seed, now)| [format!("BASIC_SEED={seed}"), format!("BASIC_NOW={now}")]);
        Input {
            settings: settings.into_iter().flatten().collect(),
            replies: self.replies.iter().map(|reply| reply.text.clone()).collect(),
        }
    }
}

impl From<Script> for Plan {
    fn from(start: Script) -> Self {
        Self { start, ..Self::default() }
    }
}
