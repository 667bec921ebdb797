//! How many bytes long the token is that a text starts with, for the tokens that languages share.

pub fn is_word_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

pub fn is_word_start(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

pub fn word(text: &str) -> usize {
    run(text, is_word_part)
}

/// Measures a run of spaces and tabs.
pub fn blanks(text: &str) -> usize {
    run(text, |c| matches!(c, ' ' | '\t'))
}

/// Measures the first line, without its break.
pub fn line(text: &str) -> usize {
    memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())
}

pub fn line_and_break(text: &str) -> usize {
    text.len().min(line(text) + 1)
}

/// Measures from `opener` to the end of the first `closer` after it, or else to the end of the
/// text.
pub fn enclosed(text: &str, opener: &str, closer: &str) -> usize {
    let inside = text.get(opener.len()..).unwrap_or("");
    inside
        .find(closer)
        .map_or(text.len(), |start| opener.len() + start + closer.len())
}

/// Measures from `quote` to the end of the next one that no backslash escapes, if there is one.
pub fn quoted(text: &str, quote: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut at = quote.len();
    while let Some(rest) = bytes.get(at..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(quote.as_bytes()) {
            return Some(at + quote.len());
        }
        at += if rest[0] == b'\\' { 2 } else { 1 };
    }
    None
}

/// Measures as [`quoted`] does, for a string that must end on its line.
pub fn quoted_on_line(text: &str, quote: &str) -> Option<usize> {
    quoted(&text[..line(text)], quote)
}

/// Measures a backslash, the character after it, and the digits of a character's code.
pub fn escape(text: &str) -> usize {
    const HEAD: usize = "\\n".len();
    let digits = |most: usize| run(&text[HEAD..], |c| c.is_ascii_hexdigit()).min(most);
    match text.as_bytes().get(1) {
        Some(b'u') if text[HEAD..].starts_with('{') => {
            HEAD + run(&text[HEAD..], |c| c == '{' || is_word_part(c)) + 1
        }
        Some(b'u') => HEAD + digits(4),
        Some(b'x') => HEAD + digits(2),
        _ => HEAD,
    }
}

/// Measures a number with its base, fraction, exponent and suffix. The dot of `1..2` or `1.max(2)`
/// is no part of it.
pub fn number(text: &str) -> usize {
    let has_digit_at = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let mut length = word(text);
    if text[length..].starts_with('.') && has_digit_at(length + 1) {
        length += 1 + word(&text[length + 1..]);
    }
    let is_in_exponent = text[..length].ends_with(['e', 'E']) && !text.starts_with("0x");
    if is_in_exponent && text[length..].starts_with(['+', '-']) && has_digit_at(length + 1) {
        length += 1 + word(&text[length + 1..]);
    }
    length
}

/// Measures from `opener` to the `closer` that matches it on the same line.
pub fn balanced_on_line(text: &str, opener: char, closer: char) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, c) in text.char_indices().take_while(|&(_, c)| c != '\n') {
        if c == opener {
            depth += 1;
        } else if c == closer {
            depth = depth.checked_sub(1)?;
        }
        if depth == 0 {
            return (at > 0).then_some(at + closer.len_utf8());
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_stops_before_a_range_a_method_or_a_subtraction() {
        for (text, expected) in [
            ("1.5e-3;", "1.5e-3"),
            ("1..2", "1"),
            ("1.max(2)", "1"),
            ("0xfe-1", "0xfe"),
            ("1_000u32,", "1_000u32"),
        ] {
            assert_eq!(&text[..number(text)], expected);
        }
    }

    #[test]
    fn an_escaped_quote_does_not_close_a_string_but_an_escaped_backslash_lets_it() {
        assert_eq!(quoted(r#""a\"b" c"#, "\""), Some(6));
        assert_eq!(quoted(r#""a\\" c""#, "\""), Some(5));
        assert_eq!(quoted(r#""a\"#, "\""), None);
        assert_eq!(quoted_on_line("'a\nb'", "'"), None);
    }

    #[test]
    fn brackets_are_matched_only_if_the_text_starts_with_one() {
        assert_eq!(balanced_on_line("(a(b))c)", '(', ')'), Some(6));
        assert_eq!(balanced_on_line("a(b)", '(', ')'), None);
        assert_eq!(balanced_on_line("(a\n)", '(', ')'), None);
    }
}
