//! The parts of other generators' dialects that change which blocks a page has, made plain
//! Markdown.
//!
//! None of them searches the bare text. The parser says what each offset is, and a mark counts only
//! where [`Text`] has it within reach. In code, only the marks of the site's own generator count.

mod admonitions;
mod arguments;
mod attribute_lines;
mod comments;
mod containers;
mod enclosure;
mod escape;
mod formulas;
mod includes;
mod jsx;
mod lines;
mod liquid;
mod markdown_in_html;
mod mdx;
mod media;
mod shortcodes;
mod snippets;
mod survey;
mod tags;
mod vitepress;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use memchr::memmem;
use rustc_hash::FxHashSet;

use super::Surroundings;
use super::inserts::Inserts;
use crate::config::Generator;
use crate::text::fold;
use comments::Comments;
use survey::{Zone, ZoneMap};

pub use admonitions::is_known_kind;
pub use arguments::{Argument, Arguments};
pub use escape::without_markdown;
pub use includes::{Include, IncludeSyntax};
pub use tags::{Form, tags_from};

/// Callouts that lie deeper stay text, so that their quote marks cannot make a page much longer.
const MAX_CALLOUT_DEPTH: usize = 8;

/// A comment with an open fence in it hides the next from the parser, which then takes another
/// round.
const MAX_COMMENT_ROUNDS: usize = 8;

/// Partials and snippets may include others, down to this depth.
const MAX_INCLUDE_DEPTH: usize = 5;

/// Which dialects a page is read in, beyond those that all pages are.
#[derive(Clone, Copy, Default)]
pub struct Dialect {
    pub is_mdx: bool,
    pub has_math: bool,
    /// Whether `\(…\)` and `\[…\]` are formulas too.
    pub has_bracket_math: bool,
    pub has_snippets: bool,
    /// The generator that the page is written for.
    pub generator: Option<Generator>,
    /// Whether the page has one of MDX's statements, and so is MDX whatever its name.
    pub has_imports: bool,
    /// Whether the page has an element with the `markdown` attribute.
    pub has_markdown_in_html: bool,
    /// Whether the page tells Jekyll not to run its Liquid.
    pub is_liquid_off: bool,
}

impl Dialect {
    fn is_liquid(self) -> bool {
        matches!(
            self.generator,
            Some(Generator::Jekyll | Generator::Eleventy)
        ) && !self.is_liquid_off
    }

    /// Docusaurus reads `.md` as MDX too.
    fn reads_jsx(self) -> bool {
        self.is_mdx || self.has_imports || self.generator == Some(Generator::Docusaurus)
    }

    /// A generator runs its tags before it reads any Markdown, and so in code too.
    fn runs_in_code(self, form: Form) -> bool {
        match form {
            Form::Hugo => self.generator == Some(Generator::Hugo),
            Form::Zola => self.generator == Some(Generator::Zola),
            Form::Statement | Form::Expression => self.is_liquid(),
            Form::Component => false,
        }
    }
}

pub fn resolve<'s>(
    body: &'s str,
    dialect: Dialect,
    surroundings: &mut dyn Surroundings,
    inserts: &mut Inserts,
) -> Text<'s> {
    let mut text = Text::new(body, dialect);
    text.dialect.has_imports = !dialect.reads_jsx() && !mdx::drop_statements(&text).is_empty();
    if dialect.has_snippets {
        snippets::fill_in(&mut text, surroundings);
    }
    uncover(&mut text, surroundings, inserts);
    for depth in 1..=MAX_INCLUDE_DEPTH {
        if !text.apply(includes::fill_in(&text, depth, surroundings)) {
            break;
        }
        uncover(&mut text, surroundings, inserts);
    }
    let statements = mdx::drop_statements(&text);
    let constants = jsx::constants(&text, &statements);
    text.apply(statements);
    text.apply(jsx::fill_in(&text, &constants, surroundings));
    text.apply(jsx::write_elements_as_html(&text, surroundings));
    text.apply(shortcodes::translate(&text, surroundings, inserts));
    text.apply(attribute_lines::set_apart(&text, surroundings));
    text
}

/// Returns the text with its tags as they are typed, but for those that hold blocks.
pub fn without_comments<'s>(body: &'s str, surroundings: &mut dyn Surroundings) -> Text<'s> {
    let mut text = Text::new(body, Dialect::default());
    uncover(&mut text, surroundings, &mut Inserts::default());
    text
}

/// Lets the parser see what is code and what is prose, and then drops the comments.
fn uncover(text: &mut Text<'_>, surroundings: &mut dyn Surroundings, inserts: &mut Inserts) {
    text.apply(mdx::unfence_components(text));
    for _ in 0..MAX_CALLOUT_DEPTH {
        let has_containers = containers::open(text, surroundings, inserts);
        let has_callouts = text.apply(admonitions::quote(text));
        // Until a callout is a quote, the parser cannot tell the code in it from an element's text.
        let has_changed = has_containers
            || has_callouts
            || markdown_in_html::open(text, inserts)
            || text.apply(markdown_in_html::end_blocks_at_tags(text))
            || (text.dialect.reads_jsx() && text.apply(mdx::unindent_children(text)));
        if !has_changed {
            break;
        }
    }
    for _ in 0..MAX_COMMENT_ROUNDS {
        if !comments::remove(text, surroundings) {
            break;
        }
    }
}

/// Whether an odd number of backslashes stands before `offset`.
fn is_escaped(text: &str, offset: usize) -> bool {
    let backslashes = offset - text[..offset].trim_end_matches('\\').len();
    backslashes % 2 == 1
}

pub struct Edit {
    pub range: Range<usize>,
    pub replacement: String,
}

impl Edit {
    pub fn new(range: Range<usize>, replacement: impl Into<String>) -> Edit {
        Edit {
            range,
            replacement: replacement.into(),
        }
    }
}

/// Returns `text` with the `edits` made. They come in order, and one that overlaps the last is
/// skipped.
pub fn splice(text: &str, edits: impl IntoIterator<Item = Edit>) -> String {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for Edit { range, replacement } in edits {
        if let Some(kept) = text.get(copied..range.start)
            && text.is_char_boundary(range.end)
        {
            out.extend([kept, &replacement]);
            copied = range.end;
        }
    }
    out + &text[copied..]
}

#[derive(Default)]
pub struct Text<'s> {
    text: Cow<'s, str>,
    pub dialect: Dialect,
    comments: OnceCell<Comments>,
    /// The map is made only if the text has a mark to ask about.
    survey: OnceCell<ZoneMap>,
    /// The starts of the lines, in order. They are found when first needed, unless an edit has
    /// moved the lines.
    line_starts: OnceCell<Vec<LineStart>>,
    /// The footnotes that dropped text referred to, by their folded names.
    pub hidden_notes: FxHashSet<String>,
}

struct LineStart {
    offset: usize,
    /// The line's number in the text as the author wrote it.
    number: usize,
}

impl<'s> Text<'s> {
    fn new(body: &'s str, dialect: Dialect) -> Text<'s> {
        Text {
            text: body.into(),
            dialect,
            ..Text::default()
        }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Returns each offset at which `mark` stands, in code too.
    pub fn find(&self, mark: &str) -> impl Iterator<Item = usize> {
        memmem::find_iter(self.text.as_bytes(), mark)
    }

    /// Keeps the footnotes that these `places` refer to from being shown for that reason alone.
    fn hide_notes_of(&mut self, places: &[Range<usize>]) {
        let references = places
            .iter()
            .flat_map(|place| self.text[place.clone()].split("[^").skip(1));
        let names = references.filter_map(|rest| Some(fold(rest.split_once(']')?.0).into_owned()));
        self.hidden_notes.extend(names);
    }

    /// What a comment opens must not take in the text after the comment, so the passes ask this.
    fn is_commented(&self, offset: usize) -> bool {
        let places = &self.comments.get_or_init(|| Comments::in_text(self)).places;
        let next = places.partition_point(|place| place.end <= offset);
        places
            .get(next)
            .is_some_and(|place| place.contains(&offset))
    }

    pub fn survey(&self) -> &ZoneMap {
        self.survey
            .get_or_init(|| ZoneMap::of(&self.text, self.dialect))
    }

    fn zone(&self, offset: usize) -> Zone {
        self.survey().zone(offset)
    }

    /// Whether a mark at `offset` stands in prose, with no backslash before it.
    pub fn is_prose(&self, offset: usize) -> bool {
        self.zone(offset) == Zone::Prose && self.is_in_reach(offset)
    }

    /// A template's marks count in links' addresses and raw HTML too, where the author's own
    /// generator would fill them in.
    fn is_in_reach(&self, offset: usize) -> bool {
        matches!(
            self.zone(offset),
            Zone::Prose | Zone::Address | Zone::Markup
        ) && !is_escaped(&self.text, offset)
    }

    /// The line that the byte at `offset` had as the author wrote it.
    pub fn line_at(&self, offset: usize) -> usize {
        let starts = self.line_starts();
        starts[..starts.partition_point(|start| start.offset <= offset)]
            .last()
            .map_or(1, |start| start.number)
    }

    fn line_starts(&self) -> &[LineStart] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            (2..)
                .zip(breaks)
                .map(|(number, offset)| LineStart {
                    offset: offset + 1,
                    number,
                })
                .collect()
        })
    }

    /// Makes the edits, and says whether there were any.
    fn apply(&mut self, edits: Vec<Edit>) -> bool {
        if !edits.is_empty() {
            *self = self.edited(&edits);
        }
        !edits.is_empty()
    }

    /// The `edits` come in order, and one that overlaps the one before it is skipped.
    pub fn edited(&self, edits: &[Edit]) -> Text<'static> {
        let mut text = String::with_capacity(self.text.len());
        let mut new_starts = Vec::new();
        let mut old_starts = self.line_starts().iter().peekable();
        let mut copied = 0;
        let last = Edit::new(self.text.len()..self.text.len(), "");
        for Edit { range, replacement } in edits.iter().chain([&last]) {
            let Some(kept) = self.text.get(copied..range.start) else {
                continue;
            };
            new_starts.push(LineStart {
                offset: text.len(),
                number: self.line_at(copied),
            });
            while let Some(start) = old_starts.next_if(|start| start.offset <= range.start) {
                if start.offset > copied {
                    new_starts.push(LineStart {
                        offset: text.len() + start.offset - copied,
                        number: start.number,
                    });
                }
            }
            text.extend([kept, replacement]);
            copied = range.end;
        }
        Text {
            text: text.into(),
            dialect: self.dialect,
            line_starts: new_starts.into(),
            hidden_notes: self.hidden_notes.clone(),
            ..Text::default()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_their_numbers_through_edits() {
        let mut text = Text::new("a\nb\nc\nd\ne", Dialect::default());
        text.apply(vec![Edit::new(2..6, ""), Edit::new(7..7, "\nx\ny")]);
        text.apply(vec![Edit::new(0..0, "z\n")]);
        assert_eq!(text.as_str(), "z\na\nd\nx\ny\ne");
        assert_eq!(
            [0, 2, 4, 6, 8, 10].map(|offset| text.line_at(offset)),
            [1, 1, 4, 4, 4, 5]
        );
    }
}
