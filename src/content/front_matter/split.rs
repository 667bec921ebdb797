//! Finding the front matter, and its top-level keys, without parsing it.

use std::ops::Range;

use super::doubt::may_withhold;
use crate::data::{Syntax, key_of, lines_with_offsets};

pub struct Block {
    pub syntax: Syntax,
    pub source: Range<usize>,
    pub body_start: usize,
    pub is_closed: bool,
}

pub fn find(text: &str) -> Option<Block> {
    let mut lines = lines_with_offsets(text).skip_while(|(_, line)| line.trim().is_empty());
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
