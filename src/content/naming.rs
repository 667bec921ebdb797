//! What a page is called, and its place among its siblings, where its front matter does not say.

use crate::text::{date, slug};

/// A number with more digits is more likely a year.
const MAX_PREFIX_DIGITS: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    #[default]
    Current,
    /// Any first heading was a title, `1.x` had a number prefix and `02-2fa` had none, and `404.md`
    /// was a page like any other. Old URLs and old locks go by this.
    Release1,
}

/// A file or folder name such as `01-intro`.
pub struct Numbered<'n> {
    pub position: f64,
    pub name: &'n str,
}

impl Naming {
    /// The title of the page or the section with this file or folder `name`, unless it has one of its `own`.
    pub fn title(self, own: Option<&str>, name: &str) -> String {
        match (own, self.bare_name(name)) {
            (Some(title), _) => title.to_owned(),
            (None, day) if date::split_prefix(day).is_some() => day.to_owned(),
            (None, words) => slug::title_from(words),
        }
    }

    /// Dates and versions are not positions.
    pub fn numbered(self, whole: &str) -> Option<Numbered<'_>> {
        let (digits, rest) = whole.split_at(whole.bytes().take_while(u8::is_ascii_digit).count());
        let name = rest.trim_start_matches(['-', '_', '.', ' ']);
        let separator = &rest[..rest.len() - name.len()];
        let first_word = name
            .split(|c: char| !c.is_alphanumeric())
            .next()
            .unwrap_or("");
        let is_name = match (self, name.starts_with(|c: char| c.is_ascii_digit())) {
            (Naming::Release1, starts_with_digit) => !starts_with_digit,
            (Naming::Current, false) => !(separator == "." && first_word.eq_ignore_ascii_case("x")),
            // `02-2fa` and `02-404`, but not `1.5x`, `10-20` or `02-14-party`.
            (Naming::Current, true) => {
                let is_long_number =
                    digits.starts_with('0') && first_word.len() > 2 && name.len() != "2025".len();
                separator != "." && (first_word.contains(char::is_alphabetic) || is_long_number)
            }
        };
        let is_prefixed = digits.len() <= MAX_PREFIX_DIGITS
            && !separator.is_empty()
            && !name.is_empty()
            && is_name;
        Some(Numbered {
            position: digits.parse().ok().filter(|_| is_prefixed)?,
            name,
        })
    }

    /// The name without a date or number prefix.
    pub fn bare_name(self, name: &str) -> &str {
        let undated = date::split_prefix(name).map(|(_, rest)| rest);
        undated
            .or_else(|| Some(self.numbered(name)?.name))
            .unwrap_or(name)
    }
}

pub fn bare_name(name: &str) -> &str {
    Naming::Current.bare_name(name)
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
