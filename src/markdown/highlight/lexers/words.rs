//! What the lexers of programming languages do alike with a name or a comment.

use crate::markdown::highlight::lengths;
use crate::markdown::highlight::scanner::{Class, Scanner};

/// A name in the code, with what stands around it.
#[derive(Clone, Copy)]
pub struct Word<'c> {
    pub text: &'c str,
    pub before: &'c str,
    pub after: &'c str,
}

impl<'c> Word<'c> {
    pub fn next(scanner: &Scanner<'c>, belongs: impl Fn(char) -> bool) -> Word<'c> {
        let (text, after) = scanner
            .rest()
            .split_at(lengths::run(scanner.rest(), belongs));
        Word {
            text,
            before: scanner.before(),
            after,
        }
    }

    /// Whether the word before it on the line is `keyword`.
    pub fn follows(self, keyword: &str) -> bool {
        let earlier = self.before.trim_end_matches(' ').strip_suffix(keyword);
        earlier.is_some_and(|earlier| !earlier.ends_with(lengths::is_word_part))
    }

    /// Whether it comes after a dot, and not after a range or a spread.
    pub fn is_member(self) -> bool {
        self.before.ends_with('.') && !self.before.ends_with("..")
    }

    /// What comes after it and any spaces.
    pub fn then(self) -> &'c str {
        self.after.trim_start_matches(' ')
    }

    pub fn is_called(self) -> bool {
        self.then().starts_with('(')
    }

    /// `HashMap`, but not `MAX_SIZE` or `T`.
    pub fn looks_like_a_type(self) -> bool {
        self.text.starts_with(char::is_uppercase) && self.text.contains(char::is_lowercase)
    }

    /// `MAX_SIZE`, but not `T`.
    pub fn looks_like_a_constant(self) -> bool {
        self.text.len() > 1
            && self.text.starts_with(char::is_uppercase)
            && !self.text.contains(char::is_lowercase)
    }
}

/// Takes a comment in the style of C if one comes next, and says whether it did.
pub fn take_slash_comment(scanner: &mut Scanner<'_>) -> bool {
    let rest = scanner.rest();
    let length = match rest.as_bytes() {
        [b'/', b'/', ..] => lengths::line(rest),
        [b'/', b'*', ..] => lengths::enclosed(rest, "/*", "*/"),
        _ => return false,
    };
    scanner.take(length, Class::Comment);
    true
}

/// Takes a string that ends on its line. A quote that nothing closes is plain, as in prose among code.
pub fn take_line_string(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    match rest
        .get(..1)
        .and_then(|quote| lengths::quoted_on_line(rest, quote))
    {
        Some(length) => scanner.take_string(length),
        None => scanner.take_char(Class::Plain),
    }
}

pub fn take_number(scanner: &mut Scanner<'_>) {
    scanner.take(lengths::number(scanner.rest()), Class::Constant);
}

pub fn take_line_comment(scanner: &mut Scanner<'_>) {
    scanner.take(lengths::line(scanner.rest()), Class::Comment);
}
