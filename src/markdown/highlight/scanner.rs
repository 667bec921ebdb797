//! The scanner walks through a block of code once, and writes each piece with its class.

use super::lengths;
use crate::text::escape::push_markup;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Plain,
    Comment,
    String,
    Constant,
    Keyword,
    Function,
    Name,
    Deleted,
}

impl Class {
    fn css_name(self) -> Option<&'static str> {
        Some(match self {
            Class::Plain => return None,
            Class::Comment => "comment",
            Class::String => "string",
            Class::Constant => "constant",
            Class::Keyword => "keyword",
            Class::Function => "function",
            Class::Name => "name",
            Class::Deleted => "deleted",
        })
    }
}

/// Takes all of the scanner's code. What it leaves is plain.
pub type Lexer = fn(&mut Scanner<'_>);

/// Text is only ever copied from the code, in order, so no lexer can lose or add any.
pub struct Scanner<'c> {
    code: &'c str,
    /// Where the rest starts, and where it ends for the lexer at work.
    at: usize,
    end: usize,
    /// The code from `run_start` to `at` has one class, and is not written yet.
    run_start: usize,
    run_class: Class,
    html: String,
}

impl<'c> Scanner<'c> {
    pub fn new(code: &'c str) -> Scanner<'c> {
        Scanner {
            code,
            at: 0,
            end: code.len(),
            run_start: 0,
            run_class: Class::Plain,
            html: String::with_capacity(code.len() * 2),
        }
    }

    pub fn rest(&self) -> &'c str {
        &self.code[self.at..self.end]
    }

    pub fn next_char(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// The code that has been taken so far.
    pub fn before(&self) -> &'c str {
        &self.code[..self.at]
    }

    /// Whether there is only indentation between the start of the line and the rest.
    pub fn is_first_on_line(&self) -> bool {
        let before = self.before().trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    }

    /// Gives `class` to the next `length` bytes, or to as many as are left.
    pub fn take(&mut self, length: usize, class: Class) {
        let end = self.position_after(length);
        if end > self.at && class != self.run_class {
            self.write_run();
            self.run_class = class;
        }
        self.at = end;
    }

    pub fn take_char(&mut self, class: Class) {
        self.take(1, class);
    }

    pub fn take_while(&mut self, class: Class, belongs: impl Fn(char) -> bool) {
        self.take(lengths::run(self.rest(), belongs), class);
    }

    /// Takes `text` if it comes next, and says whether it did.
    pub fn take_text(&mut self, text: &str, class: Class) -> bool {
        let is_next = self.rest().starts_with(text);
        if is_next {
            self.take(text.len(), class);
        }
        is_next
    }

    /// Takes a string of `length` bytes, in which each backslash escape is a constant.
    pub fn take_string(&mut self, length: usize) {
        self.within(length, |string| {
            while let Some(backslash) = string.rest().find('\\') {
                string.take(backslash, Class::String);
                string.take(lengths::escape(string.rest()), Class::Constant);
            }
            string.take(string.rest().len(), Class::String);
        });
    }

    /// Takes a string that may span lines. If no `quote` closes it, it takes all the rest.
    pub fn take_quoted(&mut self, quote: &str) {
        self.take_string(lengths::quoted(self.rest(), quote).unwrap_or(usize::MAX));
    }

    /// Takes a comment in the style of C if one comes next, and says whether it did.
    pub fn take_slash_comment(&mut self) -> bool {
        let rest = self.rest();
        let length = match rest.as_bytes() {
            [b'/', b'/', ..] => lengths::line(rest),
            [b'/', b'*', ..] => lengths::enclosed(rest, "/*", "*/"),
            _ => return false,
        };
        self.take(length, Class::Comment);
        true
    }

    /// Takes a string that ends on its line. A quote that nothing closes is plain, as in prose
    /// among code.
    pub fn take_line_string(&mut self) {
        let rest = self.rest();
        match rest
            .get(..1)
            .and_then(|quote| lengths::quoted_on_line(rest, quote))
        {
            Some(length) => self.take_string(length),
            None => self.skip_char(),
        }
    }

    pub fn take_number(&mut self) {
        self.take_token(lengths::number, Class::Constant);
    }

    pub fn take_line_comment(&mut self) {
        self.take_token(lengths::line, Class::Comment);
    }

    /// Takes the token that `measure` finds at the start of the rest.
    pub fn take_token(&mut self, measure: fn(&str) -> usize, class: Class) {
        self.take(measure(self.rest()), class);
    }

    /// Takes the next `length` bytes as plain text.
    pub fn skip(&mut self, length: usize) {
        self.take(length, Class::Plain);
    }

    pub fn skip_char(&mut self) {
        self.skip(1);
    }

    pub fn skip_blanks(&mut self) {
        self.take_token(lengths::blanks, Class::Plain);
    }

    /// Takes the rest of the line, and its break, as plain text.
    pub fn skip_line(&mut self) {
        self.take_token(lengths::line_and_break, Class::Plain);
    }

    /// Returns the word that comes next, without taking it.
    pub fn word(&self, belongs: impl Fn(char) -> bool) -> Identifier<'c> {
        let (text, after) = self.rest().split_at(lengths::run(self.rest(), belongs));
        Identifier {
            text,
            before: self.before(),
            after,
        }
    }

    /// Has `lexer` read the next `length` bytes as if nothing followed them.
    pub fn within(&mut self, length: usize, lexer: impl FnOnce(&mut Scanner<'c>)) {
        let outer_end = self.end;
        self.end = self.position_after(length);
        lexer(self);
        self.skip(self.rest().len());
        self.end = outer_end;
    }

    pub fn into_html(mut self) -> String {
        self.skip(self.rest().len());
        self.write_run();
        self.html
    }

    /// The position is never within a character, and never past the end.
    fn position_after(&self, length: usize) -> usize {
        self.code
            .ceil_char_boundary(self.at.saturating_add(length).min(self.end))
    }

    fn write_run(&mut self) {
        let run = &self.code[self.run_start..self.at];
        match self.run_class.css_name() {
            Some(name) => {
                self.html.extend(["<span class=\"hl-", name, "\">"]);
                push_markup(&mut self.html, run);
                self.html.push_str("</span>");
            }
            None => push_markup(&mut self.html, run),
        }
        self.run_start = self.at;
    }
}

/// A name in the code, with what stands around it.
#[derive(Clone, Copy)]
pub struct Identifier<'c> {
    pub text: &'c str,
    pub before: &'c str,
    pub after: &'c str,
}

impl<'c> Identifier<'c> {
    /// Whether the word before the name on the line is one of the `keywords`.
    pub fn follows(self, keywords: &[&str]) -> bool {
        let before = self.before.trim_end_matches(' ');
        keywords
            .iter()
            .filter_map(|keyword| before.strip_suffix(keyword))
            .any(|earlier| !earlier.ends_with(lengths::is_word_part))
    }

    /// Whether the name comes after a dot, and not after a range or a spread.
    pub fn is_member(self) -> bool {
        self.before.ends_with('.') && !self.before.ends_with("..")
    }

    /// The code after the name and any spaces.
    pub fn then(self) -> &'c str {
        self.after.trim_start_matches(' ')
    }

    pub fn is_called(self) -> bool {
        self.then().starts_with('(')
    }

    /// `HashMap` looks like a type, but not `MAX_SIZE` or `T`.
    pub fn looks_like_a_type(self) -> bool {
        self.text.starts_with(char::is_uppercase) && self.text.contains(char::is_lowercase)
    }

    /// `MAX_SIZE` looks like a constant, but not `T`.
    pub fn looks_like_a_constant(self) -> bool {
        self.text.len() > 1
            && self.text.starts_with(char::is_uppercase)
            && !self.text.contains(char::is_lowercase)
    }
}
