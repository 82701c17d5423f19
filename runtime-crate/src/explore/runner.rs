//! Runs the program once: in this process, in a fresh data folder, and within limits.

use super::messages::{Brief, Budget, News};
use super::player::{Player, Seat};
use super::script::{Plan, Script};
use super::{Program, tell};
use crate::session::probes::{SharedTrace, Trace};
use crate::session::run::locked;
use crate::session::{Clock, DateTime, RunError, RunErrorKind, Session};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};
use std::{fs, io};

struct Limits {
    steps: u64,
    output_bytes: usize,
}

/// Most runs that go beyond these never end, and would take the time of many others.
const USUAL: Limits = Limits { steps: 200_000, output_bytes: 256 << 10 };
const LONG: Limits = Limits { steps: 10_000_000, output_bytes: 1 << 20 };
/// For steps that are very slow. Nor may a run take more than a share of the search's time.
const LONGEST_RUN: Duration = Duration::from_secs(5);
const SHORTEST_TIME_LIMIT: Duration = Duration::from_millis(250);
const FEWEST_RUNS: u32 = 5;
/// Pauses take no time here, but they will whenever the scenario is run.
const LONGEST_PAUSES: Duration = Duration::from_secs(10);
const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Ending {
    /// It has ended, or wants more input.
    Normal,
    Failed(RunError),
    BeyondLimits,
}

pub(super) struct Runner {
    program: Program,
    budget: Budget,
    player: Arc<Mutex<Player>>,
    trace: SharedTrace,
    /// The process's own data folder, of which each run gets a copy.
    first_files: Option<PathBuf>,
    folder: PathBuf,
    usual_time: DateTime,
    started: Instant,
    last_progress: Instant,
    pub runs: u64,
    /// For the progress.
    pub rows_found: usize,
}

impl Runner {
    pub(super) fn new(program: Program, brief: &Brief, folder: PathBuf) -> Self {
        let has_files =
            |folder: &PathBuf| fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some());
        let usual_time = std::env::var("BASIC_NOW").ok().and_then(|text| parse_time(&text));
        Self {
            program,
            budget: brief.budget,
            player: Arc::new(Mutex::new(Player::new(brief))),
            trace: SharedTrace::default(),
            first_files: std::env::var_os("BASIC_DATA_DIR").map(PathBuf::from).filter(has_files),
            folder,
            usual_time: usual_time.unwrap_or(DateTime::new(1980, 1, 1, 0, 0, 0)),
            started: Instant::now(),
            last_progress: Instant::now(),
            runs: 0,
            rows_found: 0,
        }
    }

    /// The share of the budget, from 0 to 1 and beyond.
    pub(super) fn spent(&self) -> f64 {
        match self.budget {
            Budget::Time(time) => self.started.elapsed().as_secs_f64() / time.as_secs_f64(),
            Budget::Runs(runs) => self.runs as f64 / runs as f64,
        }
    }

    /// In the whole budget, at the pace so far.
    pub(super) fn expected_runs(&self) -> f64 {
        self.runs as f64 / self.spent()
    }

    /// That of the last run.
    pub(super) fn trace(&self) -> MutexGuard<'_, Trace> {
        locked(&self.trace)
    }

    /// Gives the replies that were read.
    pub(super) fn run(&mut self, plan: Plan) -> io::Result<(Script, Ending)> {
        self.count_run()?;
        self.refresh_folder()?;

        let Script { world, is_long, .. } = plan.start;
        let limits = if is_long { LONG } else { USUAL };
        locked(&self.player).begin(plan, limits.output_bytes);

        let pauses = Arc::new(Mutex::new(Duration::ZERO));
        let (seed, now) = world.seed_and_time().unzip();
        let mut session = seed
            .into_iter()
            .fold(Session::of_process(), Session::seed)
            .console(Seat(Arc::clone(&self.player)))
            .traced(Arc::clone(&self.trace))
            .data_folder(&self.folder)
            .clock(StoppedClock { now: now.unwrap_or(self.usual_time), pauses: Arc::clone(&pauses) })
            .step_limit(limits.steps)
            .time_limit(self.time_limit());
        let error = (self.program)(&mut session).error;

        let mut player = locked(&self.player);
        player.learn(&self.trace().after_reply);
        let turn = std::mem::take(&mut player.turn);
        let ending = match error {
            _ if turn.is_too_talkative || *locked(&pauses) > LONGEST_PAUSES => Ending::BeyondLimits,
            Some(error) if error.kind == RunErrorKind::Limit => Ending::BeyondLimits,
            Some(error) if turn.refusals == 0 => Ending::Failed(error),
            _ => Ending::Normal,
        };

        let printed = limits.output_bytes - turn.bytes_left;
        let is_long = is_long
            && (self.trace().effort() > USUAL.steps / 2
                || printed > USUAL.output_bytes
                || ending == Ending::BeyondLimits);
        Ok((Script { world, replies: turn.replies, is_long }, ending))
    }

    fn time_limit(&self) -> Duration {
        match self.budget {
            Budget::Time(time) => (time / FEWEST_RUNS).clamp(SHORTEST_TIME_LIMIT, LONGEST_RUN),
            Budget::Runs(_) => LONGEST_RUN,
        }
    }

    fn count_run(&mut self) -> io::Result<()> {
        self.runs += 1;
        if self.last_progress.elapsed() < PROGRESS_INTERVAL {
            return Ok(());
        }
        self.last_progress = Instant::now();
        self.tell_progress()
    }

    pub(super) fn tell_progress(&self) -> io::Result<()> {
        tell(&News::Progress { runs: self.runs, rows: self.rows_found })
    }

    fn refresh_folder(&self) -> io::Result<()> {
        match fs::read_dir(&self.folder).map(|mut entries| entries.next().is_none()) {
            Ok(true) => {}
            Ok(false) => fs::remove_dir_all(&self.folder).and_then(|()| fs::create_dir(&self.folder))?,
            Err(_) => fs::create_dir(&self.folder)?,
        }
        self.first_files.as_ref().map_or(Ok(()), |files| copy_entries(files, &self.folder))
    }
}

fn copy_entries(from: &Path, to: &Path) -> io::Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let copy = to.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            fs::create_dir(&copy).and_then(|()| copy_entries(&entry.path(), &copy))?;
        } else {
            fs::copy(entry.path(), copy)?;
        }
    }
    Ok(())
}

fn parse_time(text: &str) -> Option<DateTime> {
    let parts: Vec<i16> =
        text.split(|c: char| !c.is_ascii_digit()).map_while(|part| part.parse().ok()).collect();
    let [month, day, hour, minute, second] =
        [1, 2, 3, 4, 5].map(|place| parts.get(place).map_or(0, |&part| part as i8));
    Some(DateTime::new(*parts.first()?, month, day, hour, minute, second))
}

/// Adds pauses up in place of waiting.
struct StoppedClock {
    now: DateTime,
    pauses: Arc<Mutex<Duration>>,
}

impl Clock for StoppedClock {
    fn now(&self) -> DateTime {
        self.now
    }

    fn sleep(&self, duration: Duration) {
        let mut pauses = locked(&self.pauses);
        *pauses = pauses.saturating_add(duration);
    }
}
