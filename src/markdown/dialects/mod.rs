//! The parts of other generators' dialects that change which blocks a page has, made plain
//! Markdown.
//!
//! None of them searches the bare text. The parser says what each offset is, and a mark counts only
//! where [`Text`] has it within reach: never in code or in a formula.

mod admonitions;
mod comments;
mod formulas;
mod includes;
mod lines;
mod mdx;
mod shortcodes;
mod survey;
mod text;

use std::cell::LazyCell;

pub use includes::Include;
pub use text::{Edit, MarkScope, Text, splice};

use super::Surroundings;
use survey::Zone;

/// Callouts that lie deeper stay text, so that their quote marks cannot make a page much longer.
const MAX_CALLOUT_DEPTH: usize = 8;

/// A comment with an open fence in it hides the next from the parser, which then takes another
/// round.
const MAX_COMMENT_ROUNDS: usize = 8;

/// Which dialects a page is read in, beyond those that all pages are.
#[derive(Clone, Copy)]
pub struct Dialect {
    pub is_mdx: bool,
    pub has_math: bool,
}

pub fn resolve<'s>(
    body: &'s str,
    dialect: Dialect,
    surroundings: &mut dyn Surroundings,
) -> Text<'s> {
    let mut text = Text::new(body, dialect.has_math);
    uncover(&mut text, dialect, surroundings);
    if text.apply(includes::fill_in(&text, surroundings)) {
        uncover(&mut text, dialect, surroundings);
    }
    text.apply(mdx::drop_statements(&text, dialect.is_mdx));
    text.apply(shortcodes::translate(&text, surroundings));
    text
}

/// Lets the parser see what is code and what is prose, and then drops the comments.
fn uncover(text: &mut Text<'_>, dialect: Dialect, surroundings: &mut dyn Surroundings) {
    for _ in 0..MAX_CALLOUT_DEPTH {
        let has_listings = text.apply(outside_comments(text, dialect, shortcodes::fence_listings));
        let has_callouts = text.apply(outside_comments(text, dialect, admonitions::quote));
        // Until a callout is a quote, the parser cannot tell the code in it from a component's
        // text.
        let has_changed = has_listings
            || has_callouts
            || (dialect.is_mdx && text.apply(mdx::unindent_children(text)));
        if !has_changed {
            break;
        }
    }
    for _ in 0..MAX_COMMENT_ROUNDS {
        if !comments::remove(text, dialect.is_mdx, surroundings) {
            break;
        }
    }
}

/// Finds edits, given a way to tell whether an offset lies in a comment.
type BlockPass = fn(&Text<'_>, &dyn Fn(usize) -> bool) -> Vec<Edit>;

/// What a comment opens must not take in the text after the comment.
fn outside_comments(text: &Text<'_>, dialect: Dialect, pass: BlockPass) -> Vec<Edit> {
    let comments = LazyCell::new(|| comments::Comments::in_text(text, dialect.is_mdx));
    pass(text, &|offset| comments.holds(offset))
}
