//! What the parser makes of each byte of a text: prose, code, raw HTML or a formula.

mod dollars;
mod formulas;
mod walk;
mod zones;

use std::ops::Range;

pub use zones::{Survey, Zone};

use walk::Walk;

/// Each script that the parser has read as Markdown can hide further ones from it.
const MAX_PARSES: usize = 8;

impl Survey {
    pub fn of(text: &str, has_math: bool) -> Survey {
        let mut survey = Walk::over(text);
        let mut scripts = Vec::new();
        for _ in 1..MAX_PARSES {
            if survey.scripts.is_empty() {
                break;
            }
            scripts.append(&mut survey.scripts);
            scripts.sort_by_key(|script| script.start);
            survey = Walk::over(&blanked(text, &scripts));
        }
        survey.scripts = scripts;
        if has_math {
            survey.find_formulas(text);
        }
        survey
    }
}

/// `text` with the same offsets, and only spaces in place of the `scripts`.
fn blanked(text: &str, scripts: &[Range<usize>]) -> String {
    let mut out = String::with_capacity(text.len());
    for range in scripts {
        if let Some(between) = text.get(out.len()..range.start) {
            out.push_str(between);
            out.extend(std::iter::repeat_n(' ', range.len()));
        }
    }
    out.push_str(&text[out.len()..]);
    out
}
