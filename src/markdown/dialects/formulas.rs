//! Which parts of a page's prose are formulas.

use std::ops::Range;

use super::survey::{Zone, ZoneMap};
use super::{is_escaped, lines};
use crate::markdown::inserts::has_marks;
use crate::markdown::passes::math::{DELIMITERS, is_displayed};
use crate::text::is_cjk;

/// The end of a formula in brackets is looked for within this many bytes.
const MAX_BRACKETED_BYTES: usize = 16 << 10;

impl ZoneMap {
    /// Finds `\(…\)`, `\[…\]`, and environments such as `\begin{align}…\end{align}`.
    pub(super) fn find_bracketed_formulas(&mut self, text: &str) {
        for start in memchr::memchr_iter(b'\\', text.as_bytes()) {
            let is_free = self.zone(start) == Zone::Prose && !text[..start].ends_with('\\');
            if is_free && let Some(range) = self.bracketed_formula_at(text, start) {
                self.paint(range.clone(), Zone::Formula);
                self.formulas.push(range);
            }
        }
    }

    fn bracketed_formula_at(&self, text: &str, start: usize) -> Option<Range<usize>> {
        let window = &text[start..text.floor_char_boundary(start + MAX_BRACKETED_BYTES)];
        let closing = match window.strip_prefix(r"\begin{") {
            Some(rest) => format!(r"\end{{{}}}", rest.split_once('}')?.0),
            None => DELIMITERS
                .iter()
                .find(|pair| window.starts_with(pair.opening))?
                .closing
                .to_owned(),
        };
        let range = start..start + window.find(&closing)? + closing.len();
        let typed = &text[range.clone()];
        // Within a line, `\[1\]` is how Markdown writes plain brackets.
        let is_placed = match is_displayed(typed) {
            true => lines::whole_line(text, &range).is_some() && !typed.contains("\n\n"),
            false => range.end <= self.block_end(start),
        };
        let is_tex = !self.zones[range.clone()].contains(&Zone::Code) && !has_marks(typed);
        (is_placed && is_tex).then_some(range)
    }

    /// Pairs the dollar signs that stand in prose, and tells formulas from prices and shell variables.
    pub(super) fn find_formulas(&mut self, text: &str) {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for dollar in
            memchr::memchr_iter(b'$', text.as_bytes()).filter(|&dollar| !is_escaped(text, dollar))
        {
            match runs.last_mut() {
                Some(run) if run.end == dollar => run.end += 1,
                _ => runs.push(dollar..dollar + 1),
            }
        }
        let mut runs = runs.as_slice();
        while let [opening, rest @ ..] = runs {
            runs = rest;
            // A display formula may have `\text{if $x$}` in it.
            if let Some(closing) = rest.iter().position(|run| run.len() >= opening.len())
                && self.is_formula(text, opening, &rest[closing])
            {
                let range = opening.start..rest[closing].end;
                self.paint(range.clone(), Zone::Formula);
                self.formulas.push(range);
                runs = &rest[closing + 1..];
            }
        }
    }

    fn is_formula(&self, text: &str, opening: &Range<usize>, closing: &Range<usize>) -> bool {
        if opening.len() > 2
            || opening.len() != closing.len()
            || self.zone(opening.start) != Zone::Prose
        {
            return false;
        }
        let inner = &text[opening.end..closing.start];
        // No formula can hold code, or a shortcode's HTML.
        let has_code =
            self.zones[opening.end..closing.end].contains(&Zone::Code) || has_marks(inner);
        let is_in_one_block = closing.start < self.block_end(opening.start)
            && self.zone(closing.start) == Zone::Prose;
        if opening.len() == 1 {
            let before = text[..opening.start].chars().next_back();
            let after = text[closing.end..].chars().next();
            return is_in_one_block && !has_code && is_inline_formula(before, inner, after);
        }
        // A displayed formula's lines may look like a list or a heading's underline, so its blocks
        // say nothing.
        let opens_alone = lines::margin_before(text, opening.start).is_some()
            && lines::blank_until_next(text, opening.end).is_some();
        let ends_line = lines::blank_until_next(text, closing.end).is_some();
        let has_gap = inner.split('\n').skip(1).any(|line| line.is_empty());
        let has_content = !has_code && inner.contains(char::is_alphanumeric);
        if opens_alone && ends_line && !has_gap {
            return has_content;
        }
        let is_one_piece =
            is_in_one_block || (ends_line && (opens_alone || !has_gap) && inner.contains('\n'));
        is_one_piece && has_content && !has_comment(inner) && !is_sentence(inner)
    }
}

/// Whether the `inner` text between two single dollar signs is a formula, given the characters
/// around them.
fn is_inline_formula(before: Option<char>, inner: &str, after: Option<char>) -> bool {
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

    has_sound_ends
        && !ends_word
        && !opens_next
        && !has_comment(inner)
        && !is_substitution(inner)
        && !is_price(inner)
        && !is_sentence(inner)
}

/// No formula has a comment's marks, and to take it for one would show the comment.
fn has_comment(inner: &str) -> bool {
    ["%%", "{%", "{{<", "{::", "/*"]
        .iter()
        .any(|mark| inner.contains(mark))
}

/// Whether the text is a shell variable, as in `$HOME/$USER`, `$a,$b` and `${A}${B}`.
fn is_variable(inner: &str) -> bool {
    let is_long_name = inner.chars().take_while(char::is_ascii_alphabetic).count() > 1;
    let is_unfinished = inner.ends_with([
        '/', ':', ',', ';', '.', '-', '+', '=', '(', '[', '"', '\'', '_', '&', '|', '*',
    ]);
    !inner.contains(['\\', '^']) && (is_long_name || is_unfinished || inner.starts_with(['{', '(']))
}

/// Whether the text is a shell substitution, as in `$(pwd):$` and `${HOME}/$`.
fn is_substitution(inner: &str) -> bool {
    inner.starts_with(['(', '{']) && inner.ends_with(['/', ':']) && !inner.contains('\\')
}

/// Whether the text lies between two prices, as in `$5 (or 4$)`.
fn is_price(inner: &str) -> bool {
    let has_word = inner
        .split_whitespace()
        .skip(1)
        .any(|word| letters(word).is_some_and(|count| count > 1));
    inner.starts_with(|c: char| c.is_ascii_digit())
        && (has_word || inner.contains(is_cjk))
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
