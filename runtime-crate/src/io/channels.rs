//! The file numbers of one program or SUB, and the files that several numbers share.

use crate::session::stop::Result;
use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

/// An open file. A SUB that is passed it shares all its state, and may open another in its place.
pub(crate) type Handle<F> = Rc<RefCell<F>>;

struct Entry<F> {
    number: i64,
    file: Handle<F>,
    /// False for an argument, which its owner closes.
    owned: bool,
}

pub(crate) struct Channels<F>(RefCell<Vec<Entry<F>>>);

impl<F> Default for Channels<F> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<F> Channels<F> {
    pub(crate) fn get(&self, number: i64) -> Option<Handle<F>> {
        self.0.borrow().iter().find(|entry| entry.number == number).map(|entry| Rc::clone(&entry.file))
    }

    pub(crate) fn all(&self) -> Vec<(i64, Handle<F>)> {
        self.0.borrow().iter().map(|entry| (entry.number, Rc::clone(&entry.file))).collect()
    }

    /// Gives `number` to a file that will be closed with the others.
    pub(crate) fn own(&self, number: i64, file: Handle<F>) {
        self.0.borrow_mut().push(Entry { number, file, owned: true });
    }

    /// The place of `number`'s file, which starts as `closed` if the number is new.
    pub(crate) fn slot(&self, number: i64, closed: impl FnOnce() -> F) -> Handle<F> {
        self.get(number).unwrap_or_else(|| {
            let slot = Rc::new(RefCell::new(closed()));
            self.own(number, Rc::clone(&slot));
            slot
        })
    }

    /// Gives `number` to a caller's file.
    pub(crate) fn borrow(&self, number: i64, file: Handle<F>) {
        self.0.borrow_mut().push(Entry { number, file, owned: false });
    }

    /// Closes every file of its own, even after a failure, and gives the first failure.
    pub(crate) fn close(&self, close: impl Fn(&Handle<F>) -> Result) -> Result {
        let mut outcome = Ok(());
        for entry in self.0.take().iter().filter(|entry| entry.owned) {
            let closed = close(&entry.file);
            outcome = outcome.and(closed);
        }
        outcome
    }
}

/// The contents of the open host files, so that two channels on one file see each other's changes.
pub(crate) struct OpenFiles<C>(RefCell<Vec<(PathBuf, Weak<RefCell<C>>)>>);

impl<C> Default for OpenFiles<C> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<C> OpenFiles<C> {
    pub(crate) fn open<E>(&self, path: &Path, open: impl FnOnce() -> Result<C, E>) -> Result<Handle<C>, E> {
        let mut files = self.0.borrow_mut();
        files.retain(|(_, contents)| contents.strong_count() > 0);
        if let Some(contents) =
            files.iter().find(|(known, _)| known == path).and_then(|file| file.1.upgrade())
        {
            return Ok(contents);
        }
        let contents = Rc::new(RefCell::new(open()?));
        files.push((path.to_owned(), Rc::downgrade(&contents)));
        Ok(contents)
    }

    pub(crate) fn all(&self) -> Vec<(PathBuf, Handle<C>)> {
        self.0
            .borrow()
            .iter()
            .filter_map(|(path, contents)| Some((path.clone(), contents.upgrade()?)))
            .collect()
    }
}
