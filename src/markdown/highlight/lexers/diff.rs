//! Diffs and patches.

use super::{Class, Scanner, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    while let Some(first) = scanner.next_char() {
        let rest = scanner.rest();
        let (line, later) = rest.split_at(lengths::line_and_break(rest));
        // Without a `+++` line after it, such a line is the removal of an SQL comment.
        if line.starts_with("--- ") && later.starts_with("+++ ") {
            scanner.skip_line();
            scanner.skip_line();
            continue;
        }
        let class = match first {
            '+' | '>' => Class::String,
            '-' | '<' => Class::Deleted,
            '@' => Class::Name,
            '#' => Class::Comment,
            _ => Class::Plain,
        };
        scanner.take(line.len(), class);
    }
}
