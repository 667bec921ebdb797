//! Diffs and patches.

use crate::markdown::highlight::lengths;
use crate::markdown::highlight::scanner::{Class, Scanner};

pub fn scan(scanner: &mut Scanner<'_>) {
    while let Some(first) = scanner.next_char() {
        let rest = scanner.rest();
        let class = match first {
            _ if rest.starts_with("--- ") || rest.starts_with("+++ ") || rest.starts_with("---\n") => Class::Plain,
            '+' | '>' => Class::String,
            '-' | '<' => Class::Deleted,
            '@' => Class::Name,
            '#' => Class::Comment,
            _ => Class::Plain,
        };
        scanner.take(lengths::line_and_break(rest), class);
    }
}
