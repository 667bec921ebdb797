//! Ways to write a text so that the parser reads it as no more than that text.

use crate::text::{self, escape::markup};

pub fn as_address(typed: &str) -> String {
    let mut address = text::one_line(typed);
    for (character, encoded) in [
        (" ", "%20"),
        ("(", "%28"),
        (")", "%29"),
        ("\"", "%22"),
        ("<", "%3C"),
    ] {
        address = address.replace(character, encoded);
    }
    address
}

/// Returns Markdown that shows `typed` as it is, on one line. What is in backticks stays code.
pub fn as_text(typed: &str) -> String {
    let line = text::one_line(typed);
    let has_code = line.matches('`').count().is_multiple_of(2);
    let mut markdown = String::new();
    for (index, part) in line.split('`').enumerate() {
        if index > 0 {
            markdown.push_str(if has_code { "`" } else { "&#96;" });
        }
        match has_code && index % 2 == 1 {
            true => markdown.push_str(part),
            false => markdown.push_str(&without_markdown(&markup(part))),
        }
    }
    markdown
}

/// Writes Markdown's marks in a line of HTML as character references, which mean the same in text, in
/// raw HTML and in an address.
pub fn without_markdown(html: &str) -> String {
    let mut text = String::with_capacity(html.len());
    let digits = html.bytes().take_while(u8::is_ascii_digit).count();
    for (offset, character) in html.char_indices() {
        let starts_block = (offset == 0 && "#-+=:".contains(character))
            || (offset == digits && ".)".contains(character));
        match starts_block || "*_[]\\`$~|!%{".contains(character) {
            true => text.push_str(&format!("&#{};", u32::from(character))),
            false => text.push(character),
        }
    }
    text
}

/// Undoes a template's escaping, for its output in code.
pub fn without_entities(html: &str) -> String {
    let mut text = html.to_owned();
    for (entity, character) in [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&amp;", "&"),
    ] {
        text = text.replace(entity, character);
    }
    text
}
