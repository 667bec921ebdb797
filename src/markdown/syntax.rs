//! How the parser is set up, and what its events are.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// Math is not among the options, since the parser's rule for it takes prices for formulas.
const OPTIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM)
    .union(Options::ENABLE_DEFINITION_LIST)
    .union(Options::ENABLE_WIKILINKS);

pub fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, OPTIONS)
}

/// Whether `event` neither starts nor ends a block.
pub fn is_within_block(event: &Event<'_>) -> bool {
    let tag = match event {
        Event::Start(tag) => Tag::to_end(tag),
        Event::End(tag) => *tag,
        _ => return *event != Event::Rule,
    };
    matches!(
        tag,
        TagEnd::Emphasis | TagEnd::Strong | TagEnd::Strikethrough | TagEnd::Link | TagEnd::Image
    )
}

/// Whether an odd number of backslashes stands before `offset`.
pub fn is_escaped(text: &str, offset: usize) -> bool {
    text.as_bytes()[..offset]
        .iter()
        .rev()
        .take_while(|&&byte| byte == b'\\')
        .count()
        % 2
        == 1
}
