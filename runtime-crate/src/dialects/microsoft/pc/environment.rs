//! ENVIRON and SHELL.

use crate::dialects::microsoft::errors::{Error, argument};
use crate::dialects::microsoft::text::{LONGEST, split};
use crate::session::run::state;
use crate::session::stop::Result;
use std::cell::RefCell;
use std::collections::BTreeMap;

/// What the program has set. The host's own variables are never changed.
#[derive(Default)]
struct Settings(RefCell<BTreeMap<String, String>>);

fn variables() -> BTreeMap<String, String> {
    let of_host = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    let mut all: BTreeMap<String, String> = of_host.chain(state::<Settings>().0.borrow().clone()).collect();
    all.retain(|_, value| !value.is_empty());
    all
}

/// ENVIRON with `NAME=value`. An empty value removes the variable.
pub fn set_environ(setting: &str) -> Result {
    let (name, value) =
        setting.split_once('=').filter(|(name, _)| !name.is_empty()).ok_or(Error::IllegalCall)?;
    state::<Settings>().0.borrow_mut().insert(name.trim().to_ascii_uppercase(), value.to_owned());
    Ok(())
}

/// ENVIRON$ of a name.
pub fn environ(name: &str) -> Result<String> {
    if name.is_empty() {
        return Err(Error::IllegalCall.into());
    }
    Ok(variables().get(name).map_or("", |value| split(value, LONGEST).0).to_owned())
}

/// ENVIRON$ of a number: that entry, from 1, as `NAME=value`.
pub fn environ_entry(number: i64) -> Result<String> {
    let entry = variables().into_iter().nth(argument(number, 1..=255)? - 1);
    Ok(entry.map(|(name, value)| split(&format!("{name}={value}"), LONGEST).0.to_owned()).unwrap_or_default())
}

#[cfg(feature = "files")]
pub use crate::io::host::needs_allow_system;

/// SHELL: hands `command` to the host's shell, or without one starts that shell.
#[cfg(feature = "files")]
pub fn shell(command: &str) -> Result {
    #[cfg(feature = "terminal")]
    crate::session::keys::release();
    let interactive = if cfg!(windows) { "cmd" } else { "sh" };
    let command = if command.trim().is_empty() { interactive } else { command };

    let folder = crate::dialects::microsoft::files::paths::current_folder();
    crate::io::host::shell_in(command, &folder, &state::<Settings>().0.borrow()).map(drop)
}

#[cfg(test)]
#[test]
fn a_setting_is_the_programs_own() {
    let _folder = crate::dialects::microsoft::testing::begin();
    set_environ("ledger_year=1987").unwrap();
    assert_eq!(environ("LEDGER_YEAR").unwrap(), "1987");
    assert!(std::env::var_os("LEDGER_YEAR").is_none());

    set_environ("LEDGER_YEAR=").unwrap();
    assert_eq!(environ("LEDGER_YEAR").unwrap(), "");
    assert!(set_environ("NO SIGN").is_err());
}
