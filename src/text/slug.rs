//! Names as they appear in URLs and anchors.

use unicode_normalization::char::is_combining_mark;

use super::casing::Casing;
use super::{fold, nfc, one_line};

/// File systems take 255 bytes in a name; this leaves room for a suffix.
const MAX_BYTES: usize = 200;

pub fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || is_combining_mark(c)
}

/// Makes one segment of a URL, in lower case and NFC, with the letters of every script. It is never empty.
pub fn segment(name: &str) -> String {
    let name = fold(name);
    let mut slug = String::with_capacity(name.len());
    let mut characters = name.chars().peekable();
    while let Some(c) = characters.next() {
        let ends_word = characters.peek().is_none_or(|&next| !is_letter(next));
        match c {
            '_' | '.' | '-' => slug.push(c),
            '\'' | '’' | '\u{fe0f}' => {}
            '+' if ends_word && slug.ends_with(is_letter) => slug.push_str("-plus"),
            '#' if ends_word && slug.ends_with(is_letter) => slug.push_str("-sharp"),
            _ if is_letter(c) => slug.push(c),
            _ if slug.ends_with('-') || characters.peek() == Some(&'-') => {}
            _ => slug.push('-'),
        }
    }
    if slug.contains("--") && name.contains(char::is_whitespace) {
        slug = slug
            .split('-')
            .filter(|word| !word.is_empty())
            .collect::<Vec<_>>()
            .join("-");
    }
    let slug = match slug.trim_matches(['-', '.']) {
        "" if name.is_empty() => "page".into(),
        "" => name
            .chars()
            .map(|c| format!("u{:x}", u32::from(c)))
            .collect::<Vec<_>>()
            .join("-"),
        trimmed => trimmed.to_owned(),
    };
    if slug.len() <= MAX_BYTES {
        return slug;
    }
    let hash = xxhash_rust::xxh3::xxh3_64(slug.as_bytes()) as u32;
    format!(
        "{}-{hash:08x}",
        &slug[..slug.floor_char_boundary(MAX_BYTES - 9)]
    )
}

/// A heading's anchor, by GitHub's rule, which Hugo, mdBook and Docusaurus share. It may be empty.
pub fn anchor(heading: &str) -> String {
    let spaced = fold(&Casing::Unicode.prepare(heading.trim())).replace(char::is_whitespace, "-");
    spaced.replace(|c| !is_letter(c) && c != '-' && c != '_', "")
}

/// Returns the letters and digits alone, so that anchors made by other generators' rules can be matched.
pub fn skeleton(text: &str) -> String {
    let letters: String = fold(text).chars().filter(|&c| is_letter(c)).collect();
    match letters.is_ascii() {
        true => letters,
        // Generators also differ in what they make of the Turkish I and İ.
        false => letters.replace("i\u{307}", "i").replace('ı', "i"),
    }
}

/// Returns a title from a file or folder name: `getting-started` becomes `Getting started`.
pub fn title_from(name: &str) -> String {
    let words = one_line(&nfc(name).replace(['-', '_'], " "));
    let mut characters = words.chars();
    characters.next().map_or_else(
        || name.to_owned(),
        |first| first.to_uppercase().chain(characters).collect(),
    )
}

/// Whether `text` has the words of `name`, in any letter case.
pub fn names(text: &str, name: &str) -> bool {
    between_spaces(text).contains(&between_spaces(name))
}

/// Returns the folded words of a text, with one space before and after each.
pub fn between_spaces(text: &str) -> String {
    let words = fold(text).replace(|c: char| !is_letter(c), " ");
    format!(" {} ", one_line(&words))
}
