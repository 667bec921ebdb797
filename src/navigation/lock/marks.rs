//! What a lock says beside its nodes. Each mark is a comment, so that every release reads the file.

use super::part::{Lock, Scope};
use crate::config::{Arrangement, Generator, Visitor};

const FALLIBLE: &str = "# visitor: fallible";
const SHORTCUTS: &str = "# layout: shortcuts";
const LATEST: &str = "# latest:";
const GENERATOR: &str = "# generator: ";
const BEFORE_SCOPE: &str = " in ";

pub enum Mark {
    Fallible,
    Shortcuts,
    /// The number of posts that are on the home page for being the newest.
    Latest(usize),
}

impl Mark {
    pub fn parse(line: &str) -> Option<(Mark, Scope)> {
        let line = line.trim();
        let (mark, scope) = line.split_once(BEFORE_SCOPE).unwrap_or((line, ""));
        let mark = match mark {
            _ if scope.contains(' ') => return None,
            FALLIBLE => Mark::Fallible,
            SHORTCUTS => Mark::Shortcuts,
            _ => Mark::Latest(mark.strip_prefix(LATEST)?.trim().parse().ok()?),
        };
        Some((mark, Scope(scope.to_owned())))
    }

    pub fn apply(self, lock: &mut Lock) {
        match self {
            Mark::Fallible => lock.visitor = Visitor::Fallible,
            Mark::Shortcuts => lock.arrangement = Arrangement::Shortcuts,
            Mark::Latest(count) => lock.latest = count,
        }
    }
}

/// The generator that the whole file was exported for, if `line` says so.
pub fn generator(line: &str) -> Option<Generator> {
    serde_json::from_value(line.trim().strip_prefix(GENERATOR)?.into()).ok()
}

pub fn write_generator(generator: Generator, out: &mut String) {
    *out += &format!("{GENERATOR}{}\n", generator.key());
}

/// What a lock with no marks says.
pub fn unmarked() -> Lock {
    Lock {
        visitor: Visitor::Ideal,
        ..Lock::default()
    }
}

pub fn write(lock: &Lock, scope: &Scope, out: &mut String) {
    let marks = [
        (lock.visitor == Visitor::Fallible).then(|| FALLIBLE.to_owned()),
        (lock.arrangement == Arrangement::Shortcuts).then(|| SHORTCUTS.to_owned()),
        (lock.latest > 0).then(|| format!("{LATEST} {}", lock.latest)),
    ];
    for mark in marks.into_iter().flatten() {
        *out += &if scope.is_main() {
            format!("{mark}\n")
        } else {
            format!("{mark}{BEFORE_SCOPE}{scope}\n")
        };
    }
}
