//! Lines that kramdown and MkDocs take for a block's attributes, such as `{: .note #first}`.
//!
//! The parser would take such a line for more of the block before it. So it becomes an HTML comment,
//! which ends that block, and the pass for attributes reads it from there.

use super::{Edit, Surroundings, Text, Zone, lines};
use crate::config::Generator;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::passes::attributes::{Side, is_attribute_list};

/// These switch parts of kramdown on or off, and show nothing.
const EXTENSIONS: [&str; 4] = ["{::nomarkdown", "{::options", "{:/nomarkdown}", "{:/}"];

pub fn set_apart(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let generator = text.dialect.generator;
    let mut starts = Vec::from_iter(text.find("{"));
    // A site may add its abbreviations to every page, and they are no part of the text.
    if matches!(generator, Some(Generator::Mkdocs | Generator::Jekyll)) {
        starts.extend(text.find("*["));
        // kramdown ends a block with a caret.
        starts.extend(text.find("\n^\n").map(|line_break| line_break + "\n".len()));
        starts.sort_unstable();
    }
    let mut edits: Vec<Edit> = Vec::new();
    let mut last_side = Side::After;
    for start in starts {
        let Some(margin) = lines::margin_before(source, start) else {
            continue;
        };
        let line = source[start..lines::end(source, start)].trim_end();
        let range = start..start + line.len();
        let is_list =
            line.ends_with('}') && !line.contains("-->") && is_attribute_list(line, text.dialect);
        let is_dropped = line == "^"
            || (line.starts_with("*[") && line.contains("]:"))
            || (line.ends_with('}') && EXTENSIONS.iter().any(|name| line.starts_with(name)));
        if !(is_list || is_dropped) || !matches!(text.zone(start), Zone::Prose | Zone::Markup) {
            continue;
        }
        if is_dropped && line.contains("parse_block_html") && line.contains("true") {
            let problem = Diagnostic::new("the option `parse_block_html` is not understood")
                .remedy("give markdown=\"1\" to each element that holds Markdown");
            surroundings.warn(Flaw::Shortcode, text.line_at(start), problem);
        }
        if line == "^" {
            edits.push(Edit::new(range, "<!-- -->"));
            continue;
        }
        if is_dropped || text.zone(start) == Zone::Markup {
            edits.extend(lines::whole_line(source, &range).map(|line| Edit::new(line, "")));
            continue;
        }
        let before = source[..start - margin.len()]
            .strip_suffix('\n')
            .unwrap_or("");
        let follows_list = edits
            .last()
            .is_some_and(|last| last.range.end == before.trim_end_matches(' ').len());
        if !follows_list {
            let follows_blank = lines::margin_before(before, before.len()).is_some();
            last_side = if follows_blank {
                Side::Before
            } else {
                Side::After
            };
        }
        edits.push(Edit::new(range, last_side.comment(line)));
    }
    edits
}
