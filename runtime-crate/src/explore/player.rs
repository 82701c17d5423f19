//! The console of an explored program: it follows a plan, makes up the other replies, and learns from each.

use super::dice::Dice;
use super::lore::{Constants, Lore};
use super::messages::{Brief, Statement};
use super::script::{Plan, Prompt, Reply};
use super::typist::{Typist, Way};
use crate::session::Console;
use crate::session::probes::{Aftermath, with_trace};
use crate::session::run::locked;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::sync::{Arc, Mutex};

/// So much of the output is looked at for something to reply.
const SHOWN_BYTES: usize = 400;
/// A comparison may be about any of so many replies before it.
const REPLIES_IN_QUESTION: usize = 3;
/// A plan's `rest` loses at most so many replies to prompts that did not come.
const MOST_SKIPPED: usize = 8;
const REMEMBERED_REPLIES: usize = 40;

pub(super) struct Player {
    pub dice: Dice,
    statements: BTreeMap<usize, Statement>,
    constants: Constants,
    lore: BTreeMap<Prompt, Lore>,
    /// The statements that have gone on asking, without complaint, after a reply with only one value.
    takes_singly: BTreeSet<usize>,
    pub turn: Turn,
}

/// The present run.
#[derive(Default)]
pub(super) struct Turn {
    plan: Plan,
    pub replies: Vec<Arc<Reply>>,
    /// Fixes the run's habit at each prompt.
    temper: u64,
    shown: String,
    pub bytes_left: usize,
    has_complaint: bool,
    /// How often it has asked in vain.
    pub refusals: usize,
    pub is_too_talkative: bool,
}

impl Player {
    pub(super) fn new(brief: &Brief) -> Self {
        let (mut dice, mut constants) = (Dice(brief.seed), Constants::default());
        brief.statements.values().for_each(|statement| constants.add(statement, &mut dice));
        Self {
            dice,
            statements: brief.statements.clone(),
            constants,
            lore: BTreeMap::new(),
            takes_singly: BTreeSet::new(),
            turn: Turn::default(),
        }
    }

    pub(super) fn begin(&mut self, mut plan: Plan, most_bytes: usize) {
        plan.rest.reverse();
        self.turn = Turn { plan, temper: self.dice.roll(), bytes_left: most_bytes, ..Turn::default() };
    }

    /// Takes in what has happened since the last reply. Replies that an earlier run made are shared, and have been learnt from.
    pub(super) fn learn(&mut self, after: &Aftermath) {
        for (age, reply) in self.turn.replies.iter_mut().rev().take(REPLIES_IN_QUESTION).enumerate() {
            let Some(reply) = Arc::get_mut(reply) else { continue };
            let lore = self.lore.entry(reply.prompt).or_default();
            if age == 0 {
                lore.note_path(&reply.text, &after.statements, &self.statements, &mut self.dice);
            }
            lore.note_comparisons(reply, after, age == 0, &mut self.dice);
        }
    }

    fn next_reply(&mut self, statement: usize, after: &Aftermath) -> Option<Arc<Reply>> {
        self.learn(after);
        let prompt = self.prompt(statement, after);
        let (plan, count) = (&self.turn.plan, self.turn.replies.len());

        let text = match plan.start.replies.get(count) {
            Some(given) if given.prompt == prompt => return Some(Arc::clone(given)),
            Some(given) => given.text.clone(),
            None if count < plan.start.replies.len() + plan.further_replies => self.make_up(prompt),
            None => return None,
        };
        Some(Arc::new(Reply { prompt, text, corrections: Vec::new() }))
    }

    fn prompt(&mut self, statement: usize, after: &Aftermath) -> Prompt {
        let goes_on = !std::mem::take(&mut self.turn.has_complaint) && after.statements.is_empty();

        let last = self.turn.replies.last().filter(|last| goes_on && last.prompt.statement == statement);
        let last_position = fields_of(&self.statements, statement).len().saturating_sub(1);
        let position = last.map_or(0, |last| last_position.min(last.prompt.position + 1));
        if position > 0 {
            self.takes_singly.insert(statement);
        }
        Prompt { statement, position }
    }

    fn make_up(&mut self, prompt: Prompt) -> String {
        let (turn, dice) = (&mut self.turn, &mut self.dice);
        let mut varied = turn.plan.varied.take();
        if varied.is_none()
            && let Some(planned) = take_for(prompt, &mut turn.plan.rest)
        {
            if !dice.percent(turn.plan.restlessness) {
                return planned.text.clone();
            }
            varied = Some(planned);
        }

        let habit = Way::habit(&mut Dice(turn.temper ^ (prompt.statement * 8 + prompt.position) as u64));
        let way = match habit {
            _ if varied.is_some() && dice.percent(50) => {
                dice.weighted(&[(3, Way::Corrected), (2, Way::Nudged)])
            }
            Some(habit) if dice.percent(90) => habit,
            _ => Way::any(dice),
        };

        // A statement that is no INPUT, and reads keys or a seed, takes one value of either kind.
        let unknown = [dice.percent(70)];
        let fields = match fields_of(&self.statements, prompt.statement) {
            [] => &unknown,
            fields if self.takes_singly.contains(&prompt.statement) || dice.percent(2) => {
                &fields[prompt.position..][..1]
            }
            fields => fields,
        };

        let mut recent = turn.replies.iter().rev().take(REMEMBERED_REPLIES);
        let previous =
            varied.as_ref().or_else(|| recent.find(|reply| reply.prompt == prompt)).map(Arc::as_ref);
        let lore = self.lore.entry(prompt).or_default();
        Typist {
            dice,
            fields,
            lore,
            constants: &self.constants,
            previous,
            earlier: &turn.replies,
            shown: &turn.shown,
        }
        .reply(way)
    }
}

fn fields_of(statements: &BTreeMap<usize, Statement>, statement: usize) -> &[bool] {
    statements.get(&statement).map_or(&[], |statement| &statement.fields)
}

/// The next of `rest` is its last.
fn take_for(prompt: Prompt, rest: &mut Vec<Arc<Reply>>) -> Option<Arc<Reply>> {
    let skipped = rest.iter().rev().take(MOST_SKIPPED).position(|reply| reply.prompt == prompt)?;
    rest.truncate(rest.len() - skipped);
    rest.pop()
}

/// The session takes its console for good, and the player outlasts the session.
pub(super) struct Seat(pub Arc<Mutex<Player>>);

impl Console for Seat {
    fn read_line(&mut self) -> io::Result<Option<String>> {
        let mut player = locked(&self.0);
        let (statement, after) =
            with_trace(|trace| (trace.statement, std::mem::take(&mut trace.after_reply)));
        let Some(reply) = player.next_reply(statement, &after) else {
            // A program may go on after the end of its input, but one that polls for keys would waste the search's time.
            player.turn.refusals += 1;
            return if player.turn.refusals == 1 {
                Ok(None)
            } else {
                Err(io::ErrorKind::UnexpectedEof.into())
            };
        };

        with_trace(|trace| trace.replies += 1);
        let text = reply.text.clone();
        player.turn.replies.push(reply);
        Ok(Some(text))
    }

    fn print(&mut self, text: &str) -> io::Result<()> {
        let turn = &mut locked(&self.0).turn;
        turn.shown += &text[text.ceil_char_boundary(text.len().saturating_sub(SHOWN_BYTES))..];
        turn.shown.drain(..turn.shown.ceil_char_boundary(turn.shown.len().saturating_sub(SHOWN_BYTES)));

        turn.is_too_talkative |= text.len() > turn.bytes_left;
        turn.bytes_left = turn.bytes_left.saturating_sub(text.len());
        if turn.is_too_talkative { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(()) }
    }

    fn report(&mut self, text: &str) {
        _ = self.print(text);
        locked(&self.0).turn.has_complaint = true;
    }
}
