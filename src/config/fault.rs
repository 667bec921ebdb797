//! A bad value's remedy, carried through serde, which has only one text for an error.

const BEFORE_REMEDY: &str = "\nhelp: ";

pub struct Fault<'m> {
    pub problem: &'m str,
    pub remedy: Option<&'m str>,
}

/// The error of a value that knows its own remedy.
pub fn with_remedy(problem: &str, remedy: &str) -> String {
    format!("{problem}{BEFORE_REMEDY}{remedy}")
}

pub fn parse(message: &str) -> Fault<'_> {
    match message.split_once(BEFORE_REMEDY) {
        Some((problem, remedy)) => Fault {
            problem,
            remedy: Some(remedy),
        },
        None => Fault {
            problem: message,
            remedy: None,
        },
    }
}
