//! VitePress's includes: `<<< @/file.js` for a block of code, and `<!--@include: ./part.md-->` for Markdown.

use std::ops::Range;

use super::containers::fence_for;
use super::includes::{Include, IncludeSyntax};
use super::{Edit, Surroundings, Text, Zone, lines};

const CODE_MARK: &str = "<<< ";
const PART_MARK: &str = "@include:";

/// A directive that fails stays as it is typed.
pub fn fill_in(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut read = |path: &str, range: &Range<usize>| {
        let include = Include {
            range: range.clone(),
            path: path.strip_prefix('@').unwrap_or(path),
            part: "",
            syntax: IncludeSyntax::Partial,
        };
        surroundings.include(&include, text.line_at(range.start), false)
    };
    let mut edits = Vec::new();
    for start in text
        .find(CODE_MARK)
        .filter(|&start| lines::margin_before(source, start).is_some())
    {
        let range = start..lines::end(source, start);
        let call = source[start + CODE_MARK.len()..range.end].trim();
        let path = call.split([' ', '{']).next().unwrap_or(call);
        let is_path = ["@/", "./", "../"].iter().any(|top| path.starts_with(top));
        if is_path
            && text.is_prose(start)
            && let Some(code) = read(path, &range)
        {
            let (fence, name) = (fence_for(&code), path.rsplit('/').next().unwrap_or(path));
            let language = name.rsplit_once('.').map_or("", |(_, extension)| extension);
            let label = call
                .rsplit_once('[')
                .map_or(name, |(_, label)| label.trim_end_matches(']'));
            edits.push(Edit::new(
                range,
                format!("{fence}{language} [{label}]\n{code}\n{fence}"),
            ));
        }
    }
    for mark in text.find(PART_MARK) {
        let Some(start) = source[..mark]
            .trim_end_matches(' ')
            .strip_suffix("<!--")
            .map(str::len)
        else {
            continue;
        };
        if lines::margin_before(source, start).is_some()
            && text.zone(start) == Zone::Markup
            && let Some((path, _)) =
                source[mark + PART_MARK.len()..lines::end(source, mark)].split_once("-->")
        {
            let range = start..mark + PART_MARK.len() + path.len() + "-->".len();
            edits.extend(read(path.trim(), &range).map(|part| Edit::new(range, part)));
        }
    }
    edits
}
