//! The comments that start with a brace: MDX's, Liquid's, Hugo's and kramdown's.

use memchr::memmem;

use super::comment::{Comment, Opening};
use crate::markdown::dialects::lines;
use crate::markdown::dialects::survey::Zone;
use crate::markdown::dialects::tags::{self, Form, TemplateTag};
use crate::markdown::dialects::text::{Reach, Text};

const KRAMDOWN: &str = "{::comment}";

pub struct Braces<'b, 's> {
    text: &'b Text<'s>,
    is_mdx: bool,
    /// These are remembered, so that a run of openings does not search the page again and again.
    has_mdx_ends: bool,
    has_hugo_ends: bool,
}

impl<'b, 's> Braces<'b, 's> {
    pub fn of(text: &'b Text<'s>, is_mdx: bool) -> Braces<'b, 's> {
        Braces {
            text,
            is_mdx,
            has_mdx_ends: true,
            has_hugo_ends: true,
        }
    }

    pub fn openings(&self) -> Vec<(usize, Opening<'b>)> {
        let (text, source) = (self.text, self.text.as_str());
        let mut openings = Vec::new();
        for star in memmem::find_iter(source.as_bytes(), "/*") {
            // `{{/* … */}}` is how Zola shows a shortcode.
            let before = source[..star]
                .trim_end()
                .strip_suffix('{')
                .filter(|before| !before.ends_with('{'));
            let start = before
                .map(str::len)
                .filter(|&start| text.is_within(Reach::Templates, start));
            openings.extend(start.map(|start| {
                (
                    start,
                    Opening::Mdx {
                        inner_start: star + "/*".len(),
                    },
                )
            }));
        }
        openings.extend(
            text.marks(KRAMDOWN, Reach::Templates)
                .map(|start| (start, Opening::Kramdown)),
        );
        let is_comment = |tag: &TemplateTag<'_>| {
            (tag.form != Form::Expression && tag.name == "comment")
                || (tag.form == Form::Statement && tag.name.starts_with('#'))
        };
        let tags = tags::in_reach(text).into_iter().filter(is_comment);
        openings.extend(tags.map(|tag| (tag.range.start, Opening::Tag(tag))));
        openings
    }

    pub fn mdx(&mut self, start: usize, inner_start: usize) -> Comment {
        let source = self.text.as_str();
        let is_sure = self.is_mdx || lines::margin_before(source, start).is_some();
        if !self.has_mdx_ends && !is_sure {
            return Comment::NONE;
        }
        let mut ends = source[inner_start..]
            .match_indices("*/")
            .filter_map(|(star, mark)| {
                let rest = source[inner_start + star + mark.len()..]
                    .trim_start()
                    .strip_prefix('}')?;
                Some(source.len() - rest.len())
            });
        let end = ends.find(|&end| is_sure || self.text.survey().zone(end - 1) != Zone::Code);
        self.has_mdx_ends = end.is_some();
        if end.is_none() && is_sure {
            Comment::never_closed(source, "*/}")
        } else {
            Comment { end, doubt: None }
        }
    }

    /// It ends with `{:/comment}` or `{:/}`.
    pub fn kramdown(&self, start: usize) -> Comment {
        let source = self.text.as_str();
        match source[start..]
            .split_once("{:/")
            .and_then(|(_, rest)| rest.split_once('}'))
        {
            Some((_, rest)) => Comment::until(source.len() - rest.len()),
            None => Comment::never_closed(source, "{:/comment}"),
        }
    }

    /// Such comments nest.
    pub fn tag(&mut self, opening: &TemplateTag<'_>) -> Comment {
        let (source, is_hugo) = (self.text.as_str(), opening.form == Form::Hugo);
        if opening.name != "comment"
            || opening.call.ends_with('/')
            || (is_hugo && !self.has_hugo_ends)
        {
            return Comment::until(opening.range.end);
        }
        let end_name = if is_hugo { "/comment" } else { "endcomment" };
        let (mut depth, mut last_end) = (1, None);
        for tag in tags::from(source, opening.range.end) {
            depth += usize::from(tag.is(opening.form, "comment"));
            if tag.is(opening.form, end_name) {
                depth -= 1;
                last_end = Some(tag.range.end);
            }
            if depth == 0 {
                return Comment::until(tag.range.end);
            }
        }
        if !is_hugo {
            return Comment::never_closed(source, "{% endcomment %}");
        }
        // A shortcode need not come in a pair.
        self.has_hugo_ends = false;
        Comment::until(last_end.unwrap_or(opening.range.end))
    }
}
