//! Other generators' shortcodes. None is ever run.
//!
//! Outside code, those that only wrap text are removed and the text is kept; those that name a
//! page or an image become Markdown; any other `{{ … }}` stays as text.

use super::tags::{self, Form, TemplateTag};
use super::text::{Edit, Text};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::Surroundings;
use crate::markdown::include::Include;
use crate::text;

const LIQUID_TAGS: [&str; 3] = ["include", "include_relative", "gist"];

/// What to do with one tag.
enum Action {
    /// Plain text.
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
    for tag in tags::in_reach(text) {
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

/// Zola's inline shortcodes, mdBook's helpers and Jekyll's base URL.
fn expression(tag: &TemplateTag<'_>, source: &str) -> Action {
    let starts_link = source[..tag.range.start].ends_with(['(', '"']);
    match tag.call {
        "site.baseurl" | "site.url" if starts_link => Action::Translate(String::new()),
        // One that is still here has been warned of.
        _ if Include::at(source, tag.range.start).is_some() => Action::Keep,
        call if call.starts_with('#') || is_call(call) => Action::Report,
        _ => Action::Keep,
    }
}

fn hugo(
    TemplateTag {
        name, arguments, ..
    }: &TemplateTag<'_>,
) -> Action {
    match (*name, argument(arguments, "src")) {
        _ if name.starts_with("/*") => Action::Keep,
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

/// Zola's paired shortcodes and Jekyll's tags.
fn statement(tag: &TemplateTag<'_>) -> Action {
    match tag.name {
        _ if tag.is_raw_mark() => Action::Translate(String::new()),
        "link" | "post_url" => Action::Translate(page_reference(tag.arguments)),
        name if name == "end" || is_call(tag.call) => Action::Replace(String::new()),
        name if LIQUID_TAGS.contains(&name) => Action::Report,
        _ => Action::Keep,
    }
}

fn is_call(inner: &str) -> bool {
    let is_name = |name: &str| {
        !name.is_empty()
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    };
    inner.ends_with(')') && inner.split_once('(').is_some_and(|(name, _)| is_name(name))
}

fn argument<'a>(arguments: &'a str, key: &str) -> Option<&'a str> {
    arguments
        .split_once(&format!("{key}=\""))?
        .1
        .split('"')
        .next()
}

/// These may name a page from anywhere in the site, as `@/` does.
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
