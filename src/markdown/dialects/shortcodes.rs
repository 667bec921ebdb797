//! Other generators' template tags: `{{ … }}` and `{% … %}`. None is ever run.
//!
//! Outside code, a tag that only wraps text is removed and the text is kept. A tag that names a
//! page or an image becomes Markdown, and a pair such as `{% highlight js %}` and `{% endhighlight
//! %}` becomes a fenced block. Any other tag stays as text.

use std::ops::Range;

use super::{Edit, Include, Surroundings, Text, lines};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::text;

/// A tag that does not close within this many bytes is text.
const MAX_TAG_BYTES: usize = 1000;
const MAX_COMMENT_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// The tag is written `{{ … }}`.
    Expression,
    /// The tag is written `{{< … >}}` or `{{% … %}}`.
    Hugo,
    /// The tag is written `{% … %}`.
    Statement,
}

pub struct TemplateTag<'t> {
    pub range: Range<usize>,
    pub form: Form,
    /// What stands between the delimiters.
    pub call: &'t str,
    /// The first word of the call.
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
pub fn tags_in_reach<'t>(text: &'t Text<'_>) -> Vec<TemplateTag<'t>> {
    let mut is_raw = false;
    let mut tags = Vec::new();
    let mut searched = 0;
    for start in starts(text.as_str(), 0) {
        if start >= searched
            && text.is_in_reach(start)
            && let Some(tag) = TemplateTag::at(text.as_str(), start)
        {
            searched = tag.range.end;
            if tag.is_raw_mark() {
                is_raw = tag.name == "raw";
            } else if is_raw {
                continue;
            }
            tags.push(tag);
        }
    }
    tags
}

/// Returns whatever looks like a tag from `offset` on, in code too. What a pair of tags holds need
/// not be Markdown.
pub fn tags_from(text: &str, offset: usize) -> impl Iterator<Item = TemplateTag<'_>> {
    starts(text, offset).filter_map(|start| TemplateTag::at(text, start))
}

fn starts(text: &str, offset: usize) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let braces = memchr::memchr_iter(b'{', &bytes[offset..]).map(move |brace| offset + brace);
    braces.filter(|&brace| matches!(bytes.get(brace + 1), Some(b'{' | b'%')))
}

/// What to do with one tag.
enum Action {
    /// The tag is plain text.
    Keep,
    /// A shortcode that stays as text, since removing it would hide that something is missing.
    Report,
    Replace(String),
    /// Markdown says the same, so there is nothing to warn about.
    Translate(String),
}

/// Only the first shortcode of a page is warned of.
pub fn translate(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    let mut has_warned = false;
    for tag in tags_in_reach(text) {
        let action = match tag.form {
            Form::Expression => expression(&tag, source),
            Form::Hugo => hugo(&tag),
            Form::Statement => statement(&tag),
        };
        if matches!(action, Action::Report | Action::Replace(_)) && !has_warned {
            has_warned = true;
            surroundings.warn(
                Flaw::Shortcode,
                text.line_at(tag.range.start),
                not_run(&source[tag.range.clone()]),
            );
        }
        if let Action::Replace(replacement) | Action::Translate(replacement) = action {
            edits.push(Edit::new(tag.range, replacement));
        }
    }
    edits
}

fn not_run(tag: &str) -> Diagnostic {
    Diagnostic::new(format!("the shortcode `{}` is not run", text::shorten(&text::one_line(tag), 40))).remedy(
        "css-build runs no shortcodes; to keep your generator and take only the navigation, use `css-build export`",
    )
}

/// Decides on Zola's inline shortcodes, mdBook's helpers and Jekyll's base URL.
fn expression(tag: &TemplateTag<'_>, source: &str) -> Action {
    let starts_link = source[..tag.range.start].ends_with(['(', '"']);
    match tag.call {
        "site.baseurl" | "site.url" if starts_link => Action::Translate(String::new()),
        // An include that is still here has been warned of.
        _ if Include::at(source, tag.range.start).is_some() => Action::Keep,
        call if call.starts_with('#') || is_call(call) => Action::Report,
        _ => Action::Keep,
    }
}

fn hugo(tag: &TemplateTag<'_>) -> Action {
    let arguments = tag.arguments;
    match (tag.name, argument(arguments, "src")) {
        (name, _) if name.starts_with("/*") => Action::Keep,
        ("ref" | "relref", _) => Action::Translate(page_reference(
            argument(arguments, "path").unwrap_or(arguments),
        )),
        ("figure", Some(source)) => {
            let label = ["alt", "caption", "title"]
                .iter()
                .find_map(|key| argument(arguments, key))
                .unwrap_or("");
            Action::Replace(format!(
                "![{}]({})",
                text::one_line(label).replace(['[', ']'], ""),
                link_target(source)
            ))
        }
        _ => Action::Replace(String::new()),
    }
}

/// Decides on Zola's paired shortcodes and Jekyll's tags.
fn statement(tag: &TemplateTag<'_>) -> Action {
    match tag.name {
        _ if tag.is_raw_mark() => Action::Translate(String::new()),
        "link" | "post_url" => Action::Translate(page_reference(tag.arguments)),
        name if name == "end" || is_call(tag.call) => Action::Replace(String::new()),
        "include" | "include_relative" | "gist" => Action::Report,
        _ => Action::Keep,
    }
}

fn is_call(inner: &str) -> bool {
    let is_name_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
    inner.starts_with(is_name_part)
        && inner.trim_start_matches(is_name_part).starts_with('(')
        && inner.ends_with(')')
}

fn argument<'a>(arguments: &'a str, key: &str) -> Option<&'a str> {
    arguments
        .split_once(&format!("{key}=\""))?
        .1
        .split('"')
        .next()
}

/// A tag such as `ref` may name a page from anywhere in the site, as `@/` does.
fn page_reference(argument: &str) -> String {
    match link_target(argument) {
        target if target.starts_with(['.', '/', '#']) => target,
        target => format!("@/{target}"),
    }
}

fn link_target(argument: &str) -> String {
    text::one_line(argument)
        .trim_matches(['"', '\''])
        .replace(' ', "%20")
}

pub fn fence_listings(text: &Text<'_>) -> Vec<Edit> {
    let mut edits: Vec<Edit> = Vec::new();
    if text
        .find("highlight")
        .chain(text.find("mermaid"))
        .next()
        .is_none()
    {
        return edits;
    }
    let source = text.as_str();
    let mut never_closed = Vec::new();
    for opening in tags_in_reach(text) {
        let is_free = edits
            .last()
            .is_none_or(|last| last.range.end <= opening.range.start);
        if is_free
            && let Some(end_name) = end_name(&opening)
            && !never_closed.contains(&end_name)
            && !text.is_commented(opening.range.start)
        {
            match tags_from(source, opening.range.end).find(|tag| tag.is(opening.form, end_name)) {
                Some(closing) => edits.extend(as_code(source, &opening, &closing)),
                None => never_closed.push(end_name),
            }
        }
    }
    edits
}

fn end_name(opening: &TemplateTag<'_>) -> Option<&'static str> {
    match (opening.form, opening.name) {
        (Form::Hugo, "highlight") => Some("/highlight"),
        (Form::Hugo, "mermaid") => Some("/mermaid"),
        (Form::Statement, "highlight") => Some("endhighlight"),
        (Form::Statement, "mermaid") => Some("endmermaid"),
        (Form::Statement, "mermaid()") => Some("end"),
        _ => None,
    }
}

fn as_code(source: &str, opening: &TemplateTag<'_>, closing: &TemplateTag<'_>) -> Vec<Edit> {
    // Jekyll would run what is in the code, so its authors wrap that in `raw`.
    let inner =
        tags_from(source, opening.range.end).take_while(|tag| tag.range.end <= closing.range.start);
    let mut raw_marks: Vec<Range<usize>> = inner
        .filter(|tag| opening.form == Form::Statement && tag.is_raw_mark())
        .map(|tag| tag.range)
        .collect();
    let (mut start, mut end) = (opening.range.clone(), closing.range.clone());
    let is_blank = |between: Range<usize>| source[between].trim().is_empty();
    if raw_marks
        .first()
        .is_some_and(|mark| is_blank(start.end..mark.start))
    {
        start.end = raw_marks.remove(0).end;
    }
    if let Some(mark) = raw_marks.pop_if(|mark| is_blank(mark.end..end.start)) {
        end.start = mark.start;
    }
    let code = source.get(start.end..end.start).unwrap_or("");
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (before, after) = if code.contains('\n') {
        let fence = "`".repeat(longest_run.max(2) + 1);
        let language = match opening.name {
            "highlight" => opening
                .arguments
                .split_whitespace()
                .next()
                .unwrap_or("")
                .trim_matches(['"', '`']),
            _ => "mermaid",
        };
        (
            on_own_line(source, &start, &format!("{fence}{language}")),
            on_own_line(source, &end, &fence),
        )
    } else {
        let ticks = "`".repeat(longest_run + 1);
        (format!("{ticks} "), format!(" {ticks}"))
    };
    let mut edits = vec![Edit::new(start, before)];
    edits.extend(raw_marks.into_iter().map(|mark| Edit::new(mark, "")));
    edits.push(Edit::new(end, after));
    edits
}

/// Returns `text` with the line breaks that it needs to stand alone in the place of `tag`.
fn on_own_line(source: &str, tag: &Range<usize>, text: &str) -> String {
    let before = lines::margin_before(source, tag.start).map_or("\n", |_| "");
    let after = lines::blank_until_next(source, tag.end).map_or("\n", |_| "");
    format!("{before}{text}{after}")
}
