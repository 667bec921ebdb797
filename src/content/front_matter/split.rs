//! Finding the front matter, and its top-level keys, without parsing it.

use std::ops::Range;

use super::doubt::may_withhold;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Syntax {
    Yaml,
    Toml,
}

pub struct Block {
    pub syntax: Syntax,
    pub source: Range<usize>,
    pub body_start: usize,
    pub is_closed: bool,
}

/// Each line with its line break, and the offset at which it starts.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.split_inclusive('\n').scan(0, |next, line| {
        Some((std::mem::replace(next, *next + line.len()), line))
    })
}

pub fn find(text: &str) -> Option<Block> {
    let mut lines = lines(text).skip_while(|(_, line)| line.trim().is_empty());
    let (opening, first) = lines.next()?;
    let is_rule = |line: &str, mark: char| {
        line.trim_end().len() >= 3 && line.trim_end().chars().all(|c| c == mark)
    };
    if first.trim_end() == "{" {
        // Hugo's JSON front matter, which is YAML as well.
        let (last, line) = lines.clone().find(|(_, line)| line.trim_end() == "}")?;
        let block = Block {
            syntax: Syntax::Yaml,
            source: opening..last + 1,
            body_start: last + line.len(),
            is_closed: true,
        };
        return lines
            .next()
            .filter(|(_, line)| line.trim_start().starts_with('"'))
            .map(|_| block);
    }
    if let Some(end) = compact_json_end(text, opening) {
        return Some(Block {
            syntax: Syntax::Yaml,
            source: opening..end,
            body_start: end,
            is_closed: true,
        });
    }
    let (syntax, mark) = [(Syntax::Yaml, '-'), (Syntax::Toml, '+')]
        .into_iter()
        .find(|&(_, mark)| is_rule(first.trim(), mark))?;
    let start = opening + first.len();
    let has_keys = |source: &str| {
        source
            .lines()
            .any(|line| key_of(line.trim_start()).is_some())
    };
    let closes =
        |line: &str| is_rule(line, mark) || (syntax == Syntax::Yaml && line.trim_end() == "...");
    if let Some((end, line)) = lines.clone().find(|(_, line)| closes(line)) {
        let source = &text[start..end];
        let is_prose = !has_keys(source)
            && source
                .lines()
                .any(|line| !line.trim().is_empty() && !line.starts_with(['#', '{']));
        return (!is_prose
            || may_withhold(
                &source
                    .trim_start()
                    .lines()
                    .next()
                    .unwrap_or("")
                    .to_lowercase(),
            ))
        .then_some(Block {
            syntax,
            source: start..end,
            body_start: end + line.len(),
            is_closed: true,
        });
    }
    // Never closed: the keys up to the first blank line are what was meant.
    let end = lines
        .find(|(_, line)| line.trim().is_empty())
        .map_or(text.len(), |(end, _)| end);
    has_keys(text[start..end].lines().next()?).then_some(Block {
        syntax,
        source: start..end,
        body_start: end,
        is_closed: false,
    })
}

/// JSON whose braces share their lines may be a page's text, so it counts only if it may keep the page back.
fn compact_json_end(text: &str, start: usize) -> Option<usize> {
    let rest = Some(&text[start..]).filter(|rest| rest.starts_with('{'))?;
    let mut values = serde_json::Deserializer::from_str(rest).into_iter::<serde::de::IgnoredAny>();
    values.next()?.ok()?;
    may_withhold(&rest[..values.byte_offset()].to_lowercase())
        .then_some(start + values.byte_offset())
}

/// The key that `line` starts with, if it has the look of `key: value` or `key = value`.
pub fn key_of(line: &str) -> Option<&str> {
    let key = line[..line.find([':', '='])?]
        .trim_end()
        .trim_matches(['"', '\'']);
    let is_word = key.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    (is_word
        && key.split(' ').count() <= 3
        && key
            .chars()
            .all(|c| c.is_alphanumeric() || "_-. ".contains(c)))
    .then_some(key)
}

/// Each top-level key with all its lines. A TOML table is one chunk.
pub fn top_level_chunks(source: &str, syntax: Syntax) -> Vec<Range<usize>> {
    let mut chunks = Vec::new();
    let mut start = 0;
    let mut is_in_table = false;
    for (offset, line) in lines(source) {
        let is_table = syntax == Syntax::Toml && line.starts_with('[');
        is_in_table |= is_table;
        if offset > 0 && (is_table || (!is_in_table && key_of(line).is_some())) {
            chunks.push(start..offset);
            start = offset;
        }
    }
    chunks.push(start..source.len());
    chunks
}
