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
mod text;
mod vitepress;

use super::Surroundings;
use super::inserts::Inserts;
use crate::config::Generator;
use survey::Zone;
use text::is_escaped;

pub use admonitions::is_known_kind;
pub use arguments::{Argument, Arguments};
pub use escape::without_markdown;
pub use includes::{Include, IncludeSyntax};
pub use tags::{Form, tags_from};
pub use text::{Edit, Text, splice};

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
