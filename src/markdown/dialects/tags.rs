//! The tags of template languages: `{{ … }}` and `{% … %}`.

use std::ops::Range;

use super::text::{Reach, Text};

/// A tag that does not close within this many bytes is text.
const MAX_TAG_BYTES: usize = 1000;
const MAX_COMMENT_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `{{ … }}`
    Expression,
    /// `{{< … >}}` or `{{% … %}}`
    Hugo,
    /// `{% … %}`
    Statement,
}

pub struct TemplateTag<'t> {
    pub range: Range<usize>,
    pub form: Form,
    /// What stands between the delimiters.
    pub call: &'t str,
    /// The first word of that.
    pub name: &'t str,
    pub arguments: &'t str,
}

impl<'t> TemplateTag<'t> {
    fn at(text: &'t str, start: usize) -> Option<TemplateTag<'t>> {
        let is_comment = text[start..]
            .strip_prefix("{%")
            .is_some_and(|rest| rest.trim_start_matches(['-', ' ', '\n']).starts_with('#'));
        let limit = if is_comment {
            MAX_COMMENT_BYTES
        } else {
            MAX_TAG_BYTES
        };
        let window = &text[start..text.floor_char_boundary(start + limit)];
        let (form, closing) = match window.get(..2)? {
            "{{" => (Form::Expression, "}}"),
            "{%" => (Form::Statement, "%}"),
            _ => return None,
        };
        let (inner, rest) = window[2..].split_once(closing)?;
        let inner = inner.trim_matches('-').trim();
        let between =
            |opening: char, closing: char| inner.strip_prefix(opening)?.strip_suffix(closing);
        let (form, call) = match between('<', '>').or_else(|| between('%', '%')) {
            Some(call) if form == Form::Expression => (Form::Hugo, call.trim()),
            _ => (form, inner),
        };
        let (name, arguments) = call.split_once(char::is_whitespace).unwrap_or((call, ""));
        Some(TemplateTag {
            range: start..start + window.len() - rest.len(),
            form,
            call,
            name,
            arguments,
        })
    }

    pub fn is(&self, form: Form, name: &str) -> bool {
        self.form == form && self.name == name
    }

    pub fn is_raw_mark(&self) -> bool {
        self.is(Form::Statement, "raw") || self.is(Form::Statement, "endraw")
    }
}

/// The tags outside code, in order. Between `{% raw %}` and `{% endraw %}` there are none.
pub fn in_reach<'t>(text: &'t Text<'_>) -> Vec<TemplateTag<'t>> {
    let mut is_raw = false;
    let mut tags = Vec::new();
    let mut searched = 0;
    for start in starts(text.as_str(), 0) {
        if start < searched || !text.is_within(Reach::Templates, start) {
            continue;
        }
        let Some(tag) = TemplateTag::at(text.as_str(), start) else {
            continue;
        };
        searched = tag.range.end;
        if tag.is_raw_mark() {
            is_raw = tag.name == "raw";
        }
        if tag.is_raw_mark() || !is_raw {
            tags.push(tag);
        }
    }
    tags
}

/// Whatever looks like a tag from `offset` on, in code too. What a pair of tags holds need not be Markdown.
pub fn from(text: &str, offset: usize) -> impl Iterator<Item = TemplateTag<'_>> {
    starts(text, offset).filter_map(|start| TemplateTag::at(text, start))
}

fn starts(text: &str, offset: usize) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let braces = memchr::memchr_iter(b'{', &bytes[offset..]).map(move |brace| offset + brace);
    braces.filter(|&brace| matches!(bytes.get(brace + 1), Some(b'{' | b'%')))
}
