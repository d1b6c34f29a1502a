//! What the user is told beside the results.
//!
//! A notice goes to standard error at once, so that it is seen even if the command then fails.
//! It is also kept, for the JSON and the report.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::view::printable;

static GIVEN: Mutex<Vec<Notice>> = Mutex::new(Vec::new());
static READ: Mutex<Vec<String>> = Mutex::new(Vec::new());

#[derive(Debug, Clone)]
pub(crate) struct Notice {
    pub message: String,
    pub is_warning: bool,
}

/// Something was left out, assumed or changed on the way to the result.
pub(crate) fn note(message: impl ToString) {
    give(Notice { message: message.to_string(), is_warning: false });
}

/// A reason to distrust the result.
pub(crate) fn warn(message: impl ToString) {
    give(Notice { message: message.to_string(), is_warning: true });
}

/// What was taken from a file. This is no notice, so the JSON does not have it.
pub(crate) fn say_read(line: impl ToString) {
    let line = line.to_string();
    tell("read", &line);
    READ.lock().unwrap_or_else(PoisonError::into_inner).push(line);
}

/// What was taken from each file so far.
pub(crate) fn read() -> Vec<String> {
    READ.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// The notes and warnings so far, in order.
pub(crate) fn given() -> Vec<Notice> {
    kept().clone()
}

/// One line on standard error that is not kept. If that is closed, there is nobody left to tell.
pub(crate) fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

/// Lines that belong to the last message, and are not kept either.
pub(crate) fn tell_list(lines: &[String]) {
    for line in lines {
        let _ = writeln!(io::stderr(), "  {}", printable(line));
    }
}

fn give(notice: Notice) {
    let mut kept = kept();
    if !kept.iter().any(|earlier| earlier.message == notice.message) {
        tell(if notice.is_warning { "warning" } else { "note" }, &notice.message);
        kept.push(notice);
    }
}

fn kept() -> MutexGuard<'static, Vec<Notice>> {
    GIVEN.lock().unwrap_or_else(PoisonError::into_inner)
}
