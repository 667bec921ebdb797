//! What MDX has in braces. Strings and a few names have values here, and no JavaScript is run.

use rustc_hash::FxHashMap;

use super::arguments::{Argument, expression_at, string_at, unquoted};
use super::escape::as_text;
use super::tags::{Role, TemplateTag};
use super::{Edit, Text};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::html::VOID_ELEMENTS;
use crate::markdown::{Scope, Surroundings};
use crate::text::escape::markup;

/// A longer expression or value is no word in a sentence, and could make the page very large.
const MAX_BYTES: usize = 200;

/// An import of one of these gives a component or data, and that of any other file its address.
const MODULE_EXTENSIONS: [&str; 8] = ["js", "jsx", "mjs", "ts", "tsx", "json", "md", "mdx"];

/// The strings and numbers that a page exports and the addresses of the files that it imports, by their names.
pub type Constants = FxHashMap<String, String>;

pub fn constants(text: &Text<'_>, statements: &[Edit]) -> Constants {
    let declared = |statement: &Edit| {
        let typed = text.as_str()[statement.range.clone()].trim_end_matches([';', ' ', '\n']);
        let import = typed.strip_prefix("import ");
        let (name, value) = match import {
            Some(rest) => rest.split_once(" from ")?,
            None => typed.strip_prefix("export const ")?.split_once('=')?,
        };
        let value = literal(value.trim())?;
        let is_file = value.rsplit_once('.').is_some_and(|(_, ending)| {
            !ending.contains('/') && !MODULE_EXTENSIONS.contains(&ending)
        });
        (import.is_none() || is_file).then(|| (name.trim().to_owned(), value))
    };
    statements.iter().filter_map(declared).collect()
}

/// Returns the text of a string or of a number.
fn literal(typed: &str) -> Option<String> {
    if typed.starts_with(|c: char| c.is_ascii_digit()) && typed.parse::<f64>().is_ok() {
        return Some(typed.to_owned());
    }
    (string_at(typed) == Some(typed) && !typed.contains("${")).then(|| unquoted(typed))
}

pub fn fill_in(
    text: &Text<'_>,
    constants: &Constants,
    surroundings: &mut dyn Surroundings,
) -> Vec<Edit> {
    if !text.dialect.reads_jsx() {
        return Vec::new();
    }
    let source = text.as_str();
    fill_in_with(source, |start, expression| {
        let is_attribute = source[..start].ends_with('=');
        if !text.is_in_reach(start) {
            return None;
        }
        let value = match expression.strip_prefix("frontMatter.") {
            Some(key) => surroundings.value(Scope::Page, key),
            // A tag's own parser reads the strings in it.
            None if is_attribute => constants.get(expression).cloned(),
            None => literal(expression)
                .filter(|_| text.dialect.is_mdx || string_at(expression).is_some())
                .or_else(|| constants.get(expression).cloned()),
        };
        // Braces may also hold a heading's id or a list of attributes.
        let is_script =
            expression.starts_with(|c: char| c.is_alphanumeric() || "'\"`([".contains(c));
        // In a `.md` file, older versions of MDX take such braces for text.
        if value.is_none()
            && is_script
            && !is_attribute
            && text.dialect.is_mdx
            && text.is_prose(start)
        {
            report(
                &format!("{{{expression}}}"),
                text.line_at(start),
                surroundings,
            );
        }
        value.filter(|value| value.len() <= MAX_BYTES)
    })
}

/// Puts a value in the place of each expression for which `value_of` has one, given its offset and its text.
pub fn fill_in_with(
    source: &str,
    mut value_of: impl FnMut(usize, &str) -> Option<String>,
) -> Vec<Edit> {
    let mut read = 0;
    let filled = |start: usize| {
        let before = &source[..start];
        let window = &source[start..source.floor_char_boundary(start + MAX_BYTES)];
        if start < read || before.ends_with(['{', '$']) {
            return None;
        }
        let braced = expression_at(window.lines().next()?)?;
        read = start + braced.len();
        let value = value_of(start, braced["{".len()..braced.len() - "}".len()].trim())?;
        let replacement = match value.as_str() {
            _ if before.ends_with('=') => format!("\"{}\"", markup(&value)),
            " " => "&#32;".to_owned(),
            _ => as_text(&value),
        };
        Some(Edit::new(start..read, replacement))
    };
    memchr::memchr_iter(b'{', source.as_bytes())
        .filter_map(filled)
        .collect()
}

fn report(expression: &str, line: usize, surroundings: &mut dyn Surroundings) {
    let problem = Diagnostic::new(format!("the expression `{expression}` is not understood"))
        .remedy("write its value in its place, since no JavaScript is run");
    surroundings.warn(Flaw::Shortcode, line, problem);
}

/// Rewrites an element that has an attribute in braces, such as `<img src={require('./a.png').default}>`.
pub fn write_elements_as_html(text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    if !text.dialect.reads_jsx() || text.find("={").next().is_none() {
        return Vec::new();
    }
    let as_html = |tag: TemplateTag<'_>| {
        let mut html = format!("<{}", tag.name);
        for Argument { name, value, .. } in tag.arguments().named {
            let name = if name == "className" { "class" } else { &name };
            if value.text().is_none() && ["src", "href"].contains(&name) {
                report(
                    &format!("{name}={{…}}"),
                    text.line_at(tag.range.start),
                    surroundings,
                );
            }
            html.extend(
                value
                    .text()
                    .map(|value| format!(" {name}=\"{}\"", markup(value))),
            );
        }
        html.push('>');
        // HTML takes no notice of the slash in `<iframe />`.
        if tag.role == Role::SelfClosing && !VOID_ELEMENTS.contains(&tag.name) {
            html += &format!("</{}>", tag.name);
        }
        Edit::new(tag.range, html)
    };
    let tags = text
        .find("<")
        .filter_map(|start| TemplateTag::at(source, start));
    let elements = tags.filter(|tag| tag.name.starts_with(|c: char| c.is_ascii_lowercase()));
    let with_braces =
        elements.filter(|tag| tag.rest.contains("={") && text.is_in_reach(tag.range.start));
    with_braces.map(as_html).collect()
}
