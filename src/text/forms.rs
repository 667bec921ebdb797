//! The forms in which text is compared and shown.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || unicode_normalization::is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect()
    }
}

/// Returns the form in which names that differ only in letter case or normalisation are equal.
pub fn fold(text: &str) -> Cow<'_, str> {
    if text
        .bytes()
        .all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase())
    {
        return text.into();
    }
    nfc(text).to_lowercase().into()
}

/// Returns `text` on one line, with single spaces and no control characters.
pub fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for word in text
        .split(|c: char| c == ' ' || c.is_control())
        .filter(|word| !word.is_empty())
    {
        line.push_str(word);
        line.push(' ');
    }
    line.trim().to_owned()
}

/// Whether `c` is a letter or punctuation of Chinese, Japanese or Korean.
pub fn is_cjk(c: char) -> bool {
    let is_hangul = matches!(c, '\u{1100}'..='\u{11ff}' | '\u{ac00}'..='\u{d7af}');
    let is_han_or_kana =
        matches!(c, '\u{2e80}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}');
    let is_wide_form = matches!(c, '\u{fe30}'..='\u{fe4f}' | '\u{ff00}'..='\u{ffef}');
    is_hangul || is_han_or_kana || is_wide_form
}

/// Returns at most `limit` characters of `text`, with an ellipsis if some were cut.
pub fn shorten(text: &str, limit: usize) -> Cow<'_, str> {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()).into(),
        None => text.into(),
    }
}
