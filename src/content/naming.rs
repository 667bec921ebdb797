//! What a page is called, and its place among its siblings, where its front matter does not say.

use crate::text::{date, slug};

/// A number with more digits is more likely a year.
const MAX_PREFIX_DIGITS: usize = 3;

/// A number after one of these words is a position. After another, as in `iphone-12`, it is a name.
const COUNTING_WORDS: [&str; 4] = ["part", "chapter", "step", "lesson"];

/// What a URL pattern and a wiki link know a page by.
#[derive(Clone, Debug, PartialEq)]
pub struct PageName {
    /// The file's name without a date or number prefix.
    pub bare: String,
    pub title: String,
}

/// A file or folder name such as `01-intro`.
pub struct Numbered<'n> {
    pub position: f64,
    pub name: &'n str,
}

impl PageName {
    /// A page that has no title of its `own` gets one from its bare name.
    pub fn new(bare: &str, own: Option<&str>) -> PageName {
        let title = match own {
            Some(title) => title.to_owned(),
            None if date::split_prefix(bare).is_some() => bare.to_owned(),
            None => slug::title_from(bare),
        };
        PageName {
            bare: bare.to_owned(),
            title,
        }
    }
}

/// The title of the page or the section with this file or folder `name`, unless it has one of its `own`.
pub fn title(own: Option<&str>, name: &str) -> String {
    PageName::new(bare_name(name), own).title
}

/// Splits a name that starts with a short number and a separator.
pub fn split_number(whole: &str) -> Option<Numbered<'_>> {
    let (digits, rest) = whole.split_at(whole.bytes().take_while(u8::is_ascii_digit).count());
    let name = rest.trim_start_matches(['-', '_', '.', ' ']);
    let is_prefixed =
        digits.len() <= MAX_PREFIX_DIGITS && name.len() < rest.len() && !name.is_empty();
    Some(Numbered {
        position: digits.parse().ok().filter(|_| is_prefixed)?,
        name,
    })
}

/// Splits a name that starts with its position. Dates and versions are not positions.
pub fn numbered(whole: &str) -> Option<Numbered<'_>> {
    let split = split_number(whole)?;
    let prefix = whole.strip_suffix(split.name)?;
    let is_dotted = prefix.trim_start_matches(|c: char| c.is_ascii_digit()) == ".";
    let first_word = split.name.split(|c: char| !c.is_alphanumeric()).next()?;
    let is_name = if split.name.starts_with(|c: char| c.is_ascii_digit()) {
        // `02-2fa` and `02-404` are numbered, but `1.5x`, `10-20` and `02-14-party` are not.
        let is_long_number =
            prefix.starts_with('0') && first_word.len() > 2 && split.name.len() != "2025".len();
        !is_dotted && (first_word.contains(char::is_alphabetic) || is_long_number)
    } else {
        !(is_dotted && first_word.eq_ignore_ascii_case("x"))
    };
    is_name.then_some(split)
}

/// Returns the number in a name such as `part-2-setup`.
pub fn counted(whole: &str) -> Option<u8> {
    let mut words = whole.split(['-', '_', ' ']);
    let first = words.next()?;
    let is_counting = COUNTING_WORDS.contains(&first.to_ascii_lowercase().as_str());
    words.next()?.parse().ok().filter(|_| is_counting)
}

/// The name without a date or number prefix.
pub fn bare_name(name: &str) -> &str {
    let undated = date::split_prefix(name).map(|(_, rest)| rest);
    undated
        .or_else(|| Some(numbered(name)?.name))
        .unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use super::bare_name;

    #[test]
    fn a_number_is_a_prefix_unless_it_starts_a_version_a_range_or_a_date() {
        let prefixed = [
            ("01-a", "a"),
            ("1. A", "A"),
            ("1.xml", "xml"),
            ("02-2fa", "2fa"),
            ("10_3d-art", "3d-art"),
            ("03-404", "404"),
        ];
        prefixed
            .iter()
            .for_each(|(name, bare)| assert_eq!(bare_name(name), *bare));
        for name in [
            "1.x",
            "2.X-notes",
            "1.2",
            "1.5x",
            "2.0.x",
            "10-20",
            "02-14-party",
            "05-2024",
            "2024-plan",
            "7-",
        ] {
            assert_eq!(bare_name(name), name);
        }
    }
}
