//! All the state of one run, and the thread-local through which generated code's free functions find it.
//!
//! A module keeps what it must remember in a struct of its own, such as a dialect's `Trap`, and gets
//! it with `state::<Trap>()`. The run makes that struct when it is first asked for, and drops it at its end.

use super::console::Console;
use super::outcome::RunError;
use super::profile::Profile;
use super::registers;
use super::screen::Screen;
use super::settings::Settings;
use super::stdio::Stdio;
use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

/// The session keeps it from one run to the next.
pub(super) type SharedConsole = Arc<Mutex<dyn Console>>;

pub(crate) struct Run {
    pub profile: &'static Profile,
    pub settings: Settings,
    pub started: Instant,
    /// The console's own answers, which do not change.
    pub is_screen: bool,
    pub shows_typing: bool,
    pub(super) screen: RefCell<Screen>,
    /// The one for the outcome.
    pub(super) error: RefCell<Option<RunError>>,
    console: SharedConsole,
    states: RefCell<Vec<(TypeId, Rc<dyn Any>)>>,
}

thread_local! {
    static CURRENT: RefCell<Option<Run>> = const { RefCell::new(None) };
}

pub(crate) fn locked<T: ?Sized>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Run {
    pub(super) fn new(profile: &'static Profile, settings: Settings, console: SharedConsole) -> Self {
        let is_screen = locked(&console).is_screen();
        let shows_typing = locked(&console).shows_typing();
        Self {
            profile,
            settings,
            started: Instant::now(),
            is_screen,
            shows_typing,
            screen: RefCell::new(Screen::new(profile.layout, is_screen)),
            error: RefCell::default(),
            console,
            states: RefCell::default(),
        }
    }

    pub(super) fn console(&self) -> MutexGuard<'_, dyn Console + 'static> {
        locked(&self.console)
    }
}

/// Makes `run` the one of this thread, until [`end`].
pub(super) fn begin(run: Run) {
    end();
    let Profile { wording, longest_string, .. } = *run.profile;
    registers::reset(wording, longest_string);
    CURRENT.set(Some(run));
}

pub(super) fn end() {
    // A file that is being dropped may still need the run, and even another state of it.
    let last_state = || CURRENT.with_borrow(|run| run.as_ref()?.states.borrow_mut().pop());
    while last_state().is_some() {}
    CURRENT.take();
}

/// Outside a run, as where a test calls one routine of a program, the run is the process's.
#[inline]
pub(crate) fn with_run<T>(action: impl FnOnce(&Run) -> T) -> T {
    CURRENT.with(|current| {
        loop {
            if let Some(run) = &*current.borrow() {
                return action(run);
            }
            adopt_process(current);
        }
    })
}

#[cold]
#[inline(never)]
fn adopt_process(current: &RefCell<Option<Run>>) {
    current.replace(Some(Run::new(&Profile::PLAIN, Settings::of_process(), Arc::new(Mutex::new(Stdio)))));
}

pub(crate) fn profile() -> &'static Profile {
    with_run(|run| run.profile)
}

pub(crate) fn owns_process() -> bool {
    with_run(|run| run.settings.owns_process)
}

/// The run's own `S`.
#[inline]
pub(crate) fn state<S: Default + 'static>() -> Rc<S> {
    let known = with_run(|run| {
        let states = run.states.borrow();
        let (_, state) = states.iter().find(|(kind, _)| *kind == TypeId::of::<S>())?;
        Rc::clone(state).downcast().ok()
    });
    known.unwrap_or_else(new_state)
}

#[cold]
fn new_state<S: Default + 'static>() -> Rc<S> {
    let state = Rc::new(S::default());
    with_run(|run| run.states.borrow_mut().push((TypeId::of::<S>(), Rc::clone(&state) as Rc<dyn Any>)));
    state
}

/// Borrows a part of a state for just as long as one closure runs.
pub(crate) trait Scoped<T> {
    fn with_borrow<R>(&self, action: impl FnOnce(&T) -> R) -> R;
    fn with_borrow_mut<R>(&self, action: impl FnOnce(&mut T) -> R) -> R;
}

impl<T> Scoped<T> for RefCell<T> {
    #[inline]
    fn with_borrow<R>(&self, action: impl FnOnce(&T) -> R) -> R {
        action(&self.borrow())
    }

    #[inline]
    fn with_borrow_mut<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        action(&mut self.borrow_mut())
    }
}
