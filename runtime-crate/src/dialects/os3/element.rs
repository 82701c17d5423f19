//! A library element, of which a channel has a working copy that goes back when it is closed.
//!
//! Ending a program at its terminal closed its files, but a kill gives us no such chance. So when
//! the program waits, a changed copy is *published*: it takes the element's place, and is written
//! in place from then on. The old text is kept aside, since a later RENAME must leave the element as it was.

use super::contents::{Contents, DEFAULT_MARGIN};
use crate::io::channels::{Handle, OpenFiles};
use crate::session::run::state;
use crate::storage::lock;
use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// What the library holds as far as the program can tell.
enum Filed {
    AsStored,
    /// A published copy stands in for this text, or for no element at all.
    Aside(Option<Box<Contents>>),
}

pub(super) struct Element {
    path: PathBuf,
    stored: Handle<Contents>,
    filed: Filed,
}

/// The element need not exist.
pub(super) fn open(path: &Path) -> io::Result<Handle<Element>> {
    let open = || {
        let stored = Rc::new(RefCell::new(Contents::open(path, DEFAULT_MARGIN)?));
        Ok(Element { path: path.to_owned(), stored, filed: Filed::AsStored })
    };
    state::<OpenFiles<Element>>().open(path, open)
}

/// Whether no statement is in the middle of using it.
pub(super) fn is_idle(element: &Handle<Element>) -> bool {
    element.try_borrow_mut().is_ok_and(|element| element.stored.try_borrow_mut().is_ok())
}

impl Element {
    fn is_missing(&self) -> bool {
        self.stored.borrow().store().is_missing()
    }

    fn is_published(&self, copy: &Handle<Contents>) -> bool {
        Rc::ptr_eq(copy, &self.stored)
    }

    /// `None` if there is no such element.
    pub(super) fn working_copy(&mut self) -> io::Result<Option<Contents>> {
        if let Filed::Aside(filed) = &mut self.filed {
            return filed.as_mut().map(|text| text.copy()).transpose();
        }
        let mut stored = self.stored.borrow_mut();
        if stored.store().is_ours() {
            return stored.copy().map(Some);
        }
        // Another program's published copy is not the element yet.
        let Some(_unwritten) = lock::wait_for_writer(&self.path)? else { return Ok(None) };
        if stored.store().is_stale() {
            *stored = Contents::open(&self.path, DEFAULT_MARGIN)?;
        }
        stored.copy().map(Some)
    }

    /// Makes `copy`, which is to replace the element, be saved as the element is.
    pub(super) fn adapt(&self, copy: &Handle<Contents>) -> io::Result<()> {
        let style = self.stored.borrow().style();
        if !self.is_missing() && style != copy.borrow().style() {
            let restyled = copy.borrow_mut().restyled(style)?;
            copy.replace(restyled);
        }
        Ok(())
    }

    /// Keeps other programs from the element, once a working copy has changed.
    pub(super) fn reserve(&self) -> io::Result<()> {
        if self.is_missing() {
            return Ok(());
        }
        match self.stored.borrow_mut().lock() {
            Err(error) if error.kind() == io::ErrorKind::ResourceBusy => Err(error),
            // A read-only element is no fault yet: the copy may get another name.
            _ => Ok(()),
        }
    }

    /// Puts `copy` in the element's place for the time being, unless another copy is there.
    pub(super) fn publish(&mut self, copy: &mut Handle<Contents>) -> io::Result<()> {
        let is_reserved = self.is_missing() || self.stored.borrow().store().is_ours();
        if matches!(self.filed, Filed::Aside(_)) || !is_reserved {
            return Ok(());
        }
        let filed = if self.is_missing() { None } else { Some(Box::new(self.stored.borrow_mut().copy()?)) };
        self.store(&mut copy.borrow_mut())?;
        (self.filed, *copy) = (Filed::Aside(filed), Rc::clone(&self.stored));
        Ok(())
    }

    /// Undoes [`Element::publish`], if `copy` was published.
    pub(super) fn withdraw(&mut self, copy: &mut Handle<Contents>) -> io::Result<()> {
        if !self.is_published(copy) {
            return Ok(());
        }
        let private = self.stored.borrow_mut().copy()?;
        *copy = Rc::new(RefCell::new(private));

        if let Filed::Aside(Some(mut filed)) = std::mem::replace(&mut self.filed, Filed::AsStored) {
            return self.store(&mut filed);
        }
        std::fs::remove_file(&self.path)?;
        *self.stored.borrow_mut() = Contents::open(&self.path, DEFAULT_MARGIN)?;
        Ok(())
    }

    /// Lets the program that `copy` is passed to write the element.
    pub(super) fn release(&mut self, copy: &mut Handle<Contents>) -> io::Result<()> {
        self.withdraw(copy)?;
        self.stored.borrow_mut().unlock()
    }

    /// Makes the closed `copy` the element.
    pub(super) fn write_back(&mut self, copy: &Handle<Contents>) -> io::Result<()> {
        if self.is_published(copy) {
            self.filed = Filed::AsStored;
            return copy.borrow_mut().close();
        }
        match &mut self.filed {
            Filed::Aside(filed) => *filed = Some(Box::new(copy.borrow_mut().copy()?)),
            Filed::AsStored => self.store(&mut copy.borrow_mut())?,
        }
        Ok(())
    }

    fn store(&self, text: &mut Contents) -> io::Result<()> {
        let mut stored = self.stored.borrow_mut();
        if self.path.exists() {
            stored.lock()?;
        }
        *stored = text.save_as(self.path.clone())?;
        Ok(())
    }
}
