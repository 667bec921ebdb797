//! Errors and warnings on stderr. Many warnings of one kind are told together.

use std::io::Write;

use anstyle::{AnsiColor, Style};

use crate::diagnostic::{Diagnostic, Flaw};
use crate::text::escape::terminal;
use crate::text::number::{counted, grouped};

/// More warnings of one kind than this are folded.
const UNFOLDED: usize = 5;
/// A folded warning shows this many examples.
const EXAMPLES: usize = 3;
/// Without `-v`, this many of the shortcodes that are not understood are named.
const SHORTCODES_SHOWN: usize = 15;

const ERROR: Style = AnsiColor::Red.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

pub fn print_error(error: &Diagnostic) {
    print_problem(ERROR, "error", &error.in_full());
}

/// The `warnings` come sorted by their kinds.
pub fn print_warnings(warnings: &[(Flaw, Diagnostic)], is_verbose: bool) {
    let print = |text: String| print_problem(WARNING, "warning", &text);
    for of_kind in warnings.chunk_by(|(flaw, _), (next, _)| flaw == next) {
        match of_kind {
            [(Flaw::Shortcode, _), _, ..] => print(by_shortcode(of_kind, is_verbose)),
            _ if of_kind.len() > UNFOLDED && !is_verbose => print(folded(of_kind)),
            _ => of_kind
                .iter()
                .for_each(|(_, warning)| print(warning.in_full())),
        }
    }
}

fn print_problem(style: Style, label: &str, text: &str) {
    _ = writeln!(
        anstream::stderr(),
        "{style}{label}{style:#}: {}",
        terminal(text)
    );
}

/// Counts many warnings of one kind, and shows the first few.
fn folded(warnings: &[(Flaw, Diagnostic)]) -> String {
    let (flaw, first) = &warnings[0];
    let mut text = format!(
        "{} {}, such as",
        grouped(warnings.len() as u64),
        flaw.plural()
    );
    for (_, warning) in &warnings[..EXAMPLES] {
        text += &format!("\n    {}", warning.headline());
    }
    text + "\n    (-v lists them all)" + &first.help_line()
}

/// Tells each shortcode once, the most used first, since one template would mend all its uses.
fn by_shortcode(warnings: &[(Flaw, Diagnostic)], is_verbose: bool) -> String {
    let (flaw, first) = &warnings[0];
    let mut sorted = Vec::from_iter(warnings.iter().map(|(_, warning)| warning));
    sorted.sort_by_key(|warning| warning.message());
    let mut groups = Vec::from_iter(sorted.chunk_by(|one, other| one.message() == other.message()));
    groups.sort_by_key(|uses| std::cmp::Reverse(uses.len()));
    let mut text = format!(
        "{}, in {}:",
        flaw.plural(),
        counted(warnings.len(), "place")
    );
    let shown = if is_verbose {
        groups.len()
    } else {
        SHORTCODES_SHOWN
    };
    for uses in groups.iter().take(shown) {
        text += &format!("\n    {}", uses[0].headline());
        if is_verbose {
            text.extend(
                uses[1..]
                    .iter()
                    .map(|other| format!("\n      also at {}", other.place())),
            );
        } else if uses.len() > 1 {
            text += &format!(" ({} times)", grouped(uses.len() as u64));
        }
    }
    if !is_verbose && (groups.len() > shown || groups.len() < warnings.len()) {
        text += "\n    (-v lists them all)";
    }
    text + &first.help_line()
}
