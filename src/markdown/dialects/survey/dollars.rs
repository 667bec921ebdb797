//! Telling formulas from prices and shell variables.

use crate::text::is_cjk;

/// Whether the `inner` text between two single dollar signs is a formula, given the characters around them.
pub fn is_inline_formula(before: Option<char>, inner: &str, after: Option<char>) -> bool {
    let has_sound_ends = !inner.is_empty()
        && inner.trim() == inner
        && !inner.starts_with(['\'', '"', ')', ',', ';']);
    // `H$_2$O` is a formula, and `US$5` is not.
    let ends_word =
        before.is_some_and(|c| c.is_ascii_alphanumeric()) && !inner.starts_with(['^', '_', '\\']);
    let opens_next = match after {
        Some('0'..='9') => true,
        Some('a'..='z' | 'A'..='Z' | '_' | '{' | '(') => is_variable(inner),
        _ => false,
    };
    let is_other_syntax =
        has_comment(inner) || (inner.starts_with(['(', '{']) && is_variable_call(inner));
    has_sound_ends
        && !ends_word
        && !opens_next
        && !is_other_syntax
        && !is_price(inner)
        && !is_sentence(inner)
}

/// The same for `$$` that does not stand on a line of its own.
pub fn is_display_formula(inner: &str) -> bool {
    inner.contains(char::is_alphanumeric) && !has_comment(inner) && !is_sentence(inner)
}

/// No formula has these, and to take it for one would show the comment.
fn has_comment(inner: &str) -> bool {
    ["%%", "{%", "{{<", "{::", "/*"]
        .iter()
        .any(|mark| inner.contains(mark))
}

/// As in `$HOME/$USER`, `$a,$b` and `${A}${B}`.
fn is_variable(inner: &str) -> bool {
    let is_long_name = inner.chars().take_while(char::is_ascii_alphabetic).count() > 1;
    let is_unfinished = inner.ends_with([
        '/', ':', ',', ';', '.', '-', '+', '=', '(', '[', '"', '\'', '_', '&', '|', '*',
    ]);
    !inner.contains(['\\', '^']) && (is_long_name || is_unfinished || inner.starts_with(['{', '(']))
}

/// As in `$(pwd):$` and `${HOME}/$`.
fn is_variable_call(inner: &str) -> bool {
    inner.ends_with(['/', ':']) && !inner.contains('\\')
}

/// As in `$5 (or 4$)`.
fn is_price(inner: &str) -> bool {
    let has_word = inner
        .split_whitespace()
        .skip(1)
        .any(|word| letters(word).is_some_and(|count| count > 1));
    let has_word = has_word || inner.contains(is_cjk);
    inner.starts_with(|c: char| c.is_ascii_digit())
        && has_word
        && !inner.contains(['\\', '^', '_', '=', '+', '<', '>'])
}

/// Whether two words stand side by side, with no command that could make them text.
fn is_sentence(inner: &str) -> bool {
    let lengths: Vec<usize> = inner
        .split_whitespace()
        .map(|word| letters(word).unwrap_or(0))
        .collect();
    let are_words = |pair: &[usize]| {
        pair.iter().all(|&length| length > 1) && pair.iter().any(|&length| length > 2)
    };
    !inner.contains('\\') && lengths.windows(2).any(are_words)
}

/// How many letters `word` has, if it has nothing else but punctuation around them.
fn letters(word: &str) -> Option<usize> {
    let word = word.trim_matches([',', '.', ';', ':', '(', ')', '"', '\'', '*']);
    word.chars()
        .all(char::is_alphabetic)
        .then(|| word.chars().count())
}

#[cfg(test)]
mod tests {
    use super::is_inline_formula;

    fn is_formula(text: &str) -> bool {
        let parts: Vec<&str> = text.splitn(3, '$').collect();
        is_inline_formula(parts[0].chars().last(), parts[1], parts[2].chars().next())
    }

    #[test]
    fn formulas_are_told_from_prices_and_variables() {
        for text in [
            "$x$",
            "the $n$th",
            "H$_2$O",
            "$2x + ab$",
            "$5$",
            "$dx dy$",
            r"$\text{for all } x$",
            "设$x$为",
            "$(a,b)$.",
        ] {
            assert!(is_formula(text), "{text}");
        }
        for text in [
            "$5, now $3",
            "$3 or *$2*",
            "$5-$10",
            "5$/10$",
            "$5 (or 4$)",
            "US$5 or AU$ 7",
            "$HOME/$USER",
            "$PATH:$HOME",
            "$foo$bar",
            "${A}${B}",
            "$(pwd):$(id)",
            "$a,$b",
            "$HOME and ends with ^x$",
            "df$a and df$b",
            "$ x $",
            "价格$100或者100$。",
            "'^a$' or '^b$'",
        ] {
            assert!(!is_formula(text), "{text}");
        }
    }
}
