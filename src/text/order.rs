//! Alphabetical order that needs no language. English ranges of titles, and so their URLs, are cut by it.

use unicode_normalization::UnicodeNormalization;

/// Returns a key that sorts titles without regard to case, accents or leading punctuation, and puts
/// "Part 9" before "Part 10".
pub fn sort_key(title: &str) -> String {
    let title = from_first_letter(title);
    if title.is_ascii() {
        return with_sortable_numbers(title.chars().map(|c| c.to_ascii_lowercase()));
    }
    with_sortable_numbers(without_accents(title).chars().flat_map(char::to_lowercase))
}

pub fn without_accents(text: &str) -> String {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    text.nfkd().filter(|c| !is_accent(c)).nfc().collect()
}

pub fn with_sortable_numbers(characters: impl Iterator<Item = char>) -> String {
    let mut key = String::with_capacity(characters.size_hint().1.unwrap_or(0));
    let mut digits = String::new();
    for c in characters {
        if c.is_ascii_digit() {
            digits.push(c);
        } else {
            push_number(&mut key, &mut digits);
            key.push(c);
        }
    }
    push_number(&mut key, &mut digits);
    key
}

pub fn from_first_letter(title: &str) -> &str {
    title
        .find(char::is_alphanumeric)
        .map_or(title, |start| &title[start..])
}

/// A number sorts by its length first.
fn push_number(key: &mut String, digits: &mut String) {
    if !digits.is_empty() {
        let number = digits.trim_start_matches('0');
        key.push(char::from(b'0' + number.len().min(40) as u8));
        key.push_str(number);
        digits.clear();
    }
}
