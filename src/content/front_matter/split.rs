//! Finding the front matter without parsing it, and telling whether text that cannot be read might keep its page back.

use std::ops::Range;

use crate::data::{Syntax, key_of, lines_with_offsets};

pub struct FrontMatterBlock {
    pub syntax: Syntax,
    pub source: Range<usize>,
    pub body_start: usize,
    pub is_closed: bool,
}

pub fn find(text: &str) -> Option<FrontMatterBlock> {
    let mut lines = lines_with_offsets(text).skip_while(|(_, line)| line.trim().is_empty());
    let (opening, first) = lines.next()?;
    // Hugo's JSON front matter is YAML as well.
    if first.trim_end() == "{" {
        let (last, line) = lines.clone().find(|(_, line)| line.trim_end() == "}")?;
        let (_, second) = lines.next()?;
        let block = FrontMatterBlock::closed(Syntax::Yaml, opening..last + 1, last + line.len());
        return second.trim_start().starts_with('"').then_some(block);
    }
    if let Some(end) = compact_json_end(text, opening) {
        return Some(FrontMatterBlock::closed(Syntax::Yaml, opening..end, end));
    }
    let (syntax, mark) = [(Syntax::Yaml, '-'), (Syntax::Toml, '+')]
        .into_iter()
        .find(|&(_, mark)| is_rule(first.trim(), mark))?;
    let start = opening + first.len();
    let closes = |line: &str| {
        is_rule(line.trim_end(), mark) || (syntax == Syntax::Yaml && line.trim_end() == "...")
    };
    if let Some((end, line)) = lines.clone().find(|(_, line)| closes(line)) {
        return (!is_prose(&text[start..end])).then_some(FrontMatterBlock::closed(
            syntax,
            start..end,
            end + line.len(),
        ));
    }
    // If the block is never closed, the keys up to the first blank line are what was meant.
    let end = lines
        .find(|(_, line)| line.trim().is_empty())
        .map_or(text.len(), |(end, _)| end);
    key_of(text[start..end].lines().next()?.trim_start())?;
    Some(FrontMatterBlock {
        syntax,
        source: start..end,
        body_start: end,
        is_closed: false,
    })
}

impl FrontMatterBlock {
    fn closed(syntax: Syntax, source: Range<usize>, body_start: usize) -> Self {
        Self {
            syntax,
            source,
            body_start,
            is_closed: true,
        }
    }
}

fn is_rule(line: &str, mark: char) -> bool {
    line.len() >= 3 && line.chars().all(|c| c == mark)
}

/// Whether what stands between two rules is the page's text.
fn is_prose(source: &str) -> bool {
    let first_line = source.trim_start().lines().next().unwrap_or("");
    source
        .lines()
        .all(|line| key_of(line.trim_start()).is_none())
        && source
            .lines()
            .any(|line| !line.trim().is_empty() && !line.starts_with(['#', '{']))
        && !may_withhold(&first_line.to_lowercase())
}

/// JSON whose braces share their lines may be a page's text, so it counts only if it may keep the page back.
fn compact_json_end(text: &str, start: usize) -> Option<usize> {
    let rest = Some(&text[start..]).filter(|rest| rest.starts_with('{'))?;
    let mut values = serde_json::Deserializer::from_str(rest).into_iter::<serde::de::IgnoredAny>();
    values.next()?.ok()?;
    may_withhold(&rest[..values.byte_offset()].to_lowercase())
        .then_some(start + values.byte_offset())
}

/// The keys that can keep a page back, each with the values that are harmless.
const WITHHOLDING_KEYS: [(&str, &[&str]); 11] = [
    ("draft", &["false"]),
    ("published", &["true"]),
    ("publish", &["true"]),
    ("headless", &["false"]),
    ("unlisted", &["false"]),
    ("render", &["true", "always"]),
    ("publishdate", &[]),
    ("pubdate", &[]),
    ("expirydate", &[]),
    ("unpublishdate", &[]),
    ("permalink: false", &[]),
];

/// Whether `lines`, which are in lower case, might keep their page back.
pub fn may_withhold(lines: &str) -> bool {
    lines.lines().any(|line| {
        WITHHOLDING_KEYS.iter().any(|(key, harmless)| {
            value_after(key, line).is_some_and(|value| !harmless.contains(&value))
        })
    })
}

fn value_after<'l>(key: &str, line: &'l str) -> Option<&'l str> {
    let rest = line.split_once(key)?.1;
    let has_separator = rest
        .trim_start_matches(['"', '\'', ' ', '\t'])
        .starts_with([':', '=', '：']);
    let value = rest.trim_matches(|c: char| !c.is_alphanumeric());
    // With no separator, a word that starts a line may as well start a sentence.
    let is_bare_key = line.trim_start().starts_with(key)
        && (key == "draft" || ["", "true", "false"].contains(&value));
    (has_separator || is_bare_key).then_some(value)
}
