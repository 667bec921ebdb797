//! What the parser is not shown as it was typed, since it would read it wrongly. It gets a plain
//! character instead, and the real thing is put back among its events by offset.

use std::ops::Range;

use super::dialects::{Edit, Reach, Text};
use super::html::RAW_TEXT_ELEMENTS;
use crate::text::is_cjk;

/// How far back the start of a URL is looked for.
const MAX_URL_BYTES: usize = 500;

pub enum Meant {
    /// With its dollar signs.
    Formula(String),
    /// Text that has no Markdown in it.
    Text(String),
    /// What a `<script>` or the like holds.
    Script(String),
}

pub struct StandIn {
    /// Where its one byte is, in the text that the parser gets.
    pub offset: usize,
    pub meant: Meant,
}

/// The text for the parser, and its stand-ins in order.
pub struct Masked {
    pub text: Text<'static>,
    pub stand_ins: Vec<StandIn>,
}

struct Candidate {
    range: Range<usize>,
    meant: Meant,
}

/// `None` if the parser can have the text as it is.
pub fn mask(text: &Text<'_>) -> Option<Masked> {
    let mut candidates = formulas_and_scripts(text);
    candidates.extend(urls_with_markup(text));
    candidates.extend(letters_beside_bold(text));
    candidates.sort_by_key(|candidate| (candidate.range.start, candidate.range.end));
    let (mut edits, mut stand_ins) = (Vec::new(), Vec::new());
    let (mut old_end, mut new_end) = (0, 0);
    for Candidate { range, meant } in candidates {
        let Some(between) = range.start.checked_sub(old_end) else {
            continue;
        };
        let offset = new_end + between;
        (old_end, new_end) = (range.end, offset + 1);
        // Emphasis beside it goes by whether it is a letter or punctuation.
        edits.push(Edit::new(
            range,
            if matches!(meant, Meant::Formula(_)) {
                "$"
            } else {
                "x"
            },
        ));
        stand_ins.push(StandIn { offset, meant });
    }
    (!edits.is_empty()).then(|| Masked {
        text: text.edited(&edits),
        stand_ins,
    })
}

fn formulas_and_scripts(text: &Text<'_>) -> Vec<Candidate> {
    if !text.may_have_formulas() && !may_have_scripts(text.as_str()) {
        return Vec::new();
    }
    let survey = text.survey();
    let candidate = |range: &Range<usize>, meant: fn(String) -> Meant| Candidate {
        range: range.clone(),
        meant: meant(survey.content(text.as_str(), range.clone())),
    };
    let formulas = survey
        .formulas
        .iter()
        .map(|formula| candidate(formula, Meant::Formula));
    formulas
        .chain(
            survey
                .scripts
                .iter()
                .map(|script| candidate(script, Meant::Script)),
        )
        .collect()
}

fn may_have_scripts(source: &str) -> bool {
    let is_script_end = |start: usize| {
        let rest = &source.as_bytes()[start + "</".len()..];
        let starts_with = |name: &&str| {
            rest.get(..name.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
        };
        RAW_TEXT_ELEMENTS.iter().any(starts_with)
    };
    memchr::memmem::find_iter(source.as_bytes(), "</").any(is_script_end)
}

/// The start of a name such as `/__init__.py` would open emphasis.
fn urls_with_markup(text: &Text<'_>) -> Vec<Candidate> {
    let source = text.as_str();
    let mut candidates = Vec::new();
    for slash in memchr::memmem::find_iter(source.as_bytes(), "/_") {
        let before = source[source.floor_char_boundary(slash.saturating_sub(MAX_URL_BYTES))..slash]
            .rsplit(char::is_whitespace)
            .next();
        if before.is_some_and(|word| word.contains("://")) && text.is_within(Reach::Prose, slash) {
            let length = source[slash + 1..]
                .bytes()
                .take_while(|&byte| byte == b'_')
                .count();
            let range = slash + 1..slash + 1 + length;
            candidates.push(Candidate {
                meant: Meant::Text(source[range.clone()].to_owned()),
                range,
            });
        }
    }
    candidates
}

/// CommonMark takes `**` between punctuation and a letter for no end of bold, and expects a space
/// there. Chinese, Japanese and Korean have none, so an unseen letter goes beside the punctuation.
fn letters_beside_bold(text: &Text<'_>) -> Vec<Candidate> {
    let source = text.as_str();
    let mut candidates = Vec::new();
    for start in memchr::memmem::find_iter(source.as_bytes(), "**")
        .filter(|&start| !source[..start].ends_with('*'))
    {
        let rest = source[start..].trim_start_matches('*');
        let (Some(before), Some(after)) =
            (source[..start].chars().next_back(), rest.chars().next())
        else {
            continue;
        };
        let is_punctuation = |c: char| !c.is_alphanumeric() && !c.is_whitespace();
        let offset = match (before, after) {
            _ if !is_cjk(before) && !is_cjk(after) => continue,
            _ if is_punctuation(before) && after.is_alphanumeric() => start,
            _ if before.is_alphanumeric() && is_punctuation(after) => source.len() - rest.len(),
            _ => continue,
        };
        if text.is_within(Reach::Prose, start) {
            candidates.push(Candidate {
                range: offset..offset,
                meant: Meant::Text(String::new()),
            });
        }
    }
    candidates
}
