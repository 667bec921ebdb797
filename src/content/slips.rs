//! Slips in front matter that would otherwise go unnoticed, since any key is allowed there.

use crate::data::Value;
use crate::diagnostic::Diagnostic;
use crate::text;

/// A slip in one of these keys changes a page with no other sign.
const COMMON_KEYS: [&str; 15] = [
    "title",
    "description",
    "date",
    "draft",
    "tags",
    "categories",
    "slug",
    "aliases",
    "weight",
    "template",
    "image",
    "parents",
    "published",
    "unlisted",
    "noindex",
];

/// A slip in the value of one of these would leave a page in sight.
const HIDING_SWITCHES: [&str; 4] = ["unlisted", "noindex", "in_search_index", "headless"];

/// These are one slip from a common key, and may well be meant.
const NO_SLIPS: [&str; 6] = ["tag", "tile", "parent", "eight", "mage", "raft"];

/// Says what looks wrong with `key` or its `value`. The `entries` are all of the front matter.
pub fn find(key: &str, value: &Value, entries: &[(String, Value)]) -> Option<Diagnostic> {
    let name = text::fold(key);
    if HIDING_SWITCHES.contains(&&*name) && value.text().is_some() && value.truth().is_none() {
        let problem = format!("`{key}` is neither true nor false, so it has no effect");
        return Some(Diagnostic::new(problem).remedy("write true or false"));
    }
    let meant = meant_key(&name)?;
    if entries
        .iter()
        .any(|(other, _)| other.eq_ignore_ascii_case(meant))
    {
        return None;
    }
    let problem = Diagnostic::new(format!("the key `{key}` looks misspelled"));
    Some(problem.remedy(format!("did you mean `{meant}`?")))
}

/// Returns the common key that `typed` would be, but for two swapped letters, or one dropped or repeated.
/// Any other difference may be a key of the owner's, as `height` is beside `weight`.
fn meant_key(typed: &str) -> Option<&'static str> {
    if COMMON_KEYS.contains(&typed) || NO_SLIPS.contains(&typed) {
        return None;
    }
    if typed == "drafts" {
        return Some("draft");
    }
    let is_slip = |key: &&str| {
        // `dated` and `slugs` are words of their own.
        if key.len().abs_diff(typed.len()) > 1 || typed.starts_with(key) {
            return false;
        }
        let has_letters_of = |one: &str, other: &str| one.chars().all(|c| other.contains(c));
        let is_letter_dropped = typed.len() < key.len();
        let has_same_letters = has_letters_of(typed, key) && has_letters_of(key, typed);
        (is_letter_dropped || has_same_letters) && strsim::osa_distance(key, typed) == 1
    };
    COMMON_KEYS.into_iter().find(is_slip)
}
