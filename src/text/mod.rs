//! Text as people save, type and read it: encodings, slugs, order, dates, numbers and escaping.

pub mod date;
pub mod decode;
pub mod escape;
pub mod number;
pub mod order;
pub mod slug;
pub mod tag;

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || unicode_normalization::is_nfc(text) { text.into() } else { text.nfc().collect() }
}

/// The form in which names that differ only in letter case or normalisation are equal.
pub fn fold(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return text.into();
    }
    nfc(text).to_lowercase().into()
}

/// `text` on one line, with single spaces and no control characters.
pub fn one_line(text: &str) -> String {
    let words: Vec<&str> =
        text.split(|c: char| c.is_ascii_whitespace() || c.is_control()).filter(|word| !word.is_empty()).collect();
    words.join(" ").trim().to_owned()
}

/// Whether `text` has the words of `name`, in any letter case.
pub fn names(text: &str, name: &str) -> bool {
    let spaced = |text: &str| format!(" {} ", one_line(&fold(text).replace(|c: char| !slug::is_letter(c), " ")));
    spaced(text).contains(&spaced(name))
}

/// At most `limit` characters of `text`, with an ellipsis if some were cut.
pub fn shorten(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()).into(),
        None => text.into(),
    }
}

/// The line, counted from 1, on which the byte at `offset` lies.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}
