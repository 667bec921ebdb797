//! Shell scripts, and sessions with prompts and output.

use super::words::{Word, take_line_comment};
use crate::markdown::highlight::lengths::{self, is_word_part};
use crate::markdown::highlight::scanner::{Class, Scanner};

pub fn scan(scanner: &mut Scanner<'_>) {
    if !scanner.rest().lines().any(|line| prompt(line).is_some()) {
        return scan_commands(scanner);
    }
    while !scanner.rest().is_empty() {
        let rest = scanner.rest();
        match prompt(rest) {
            Some(length) => {
                scanner.take(length, Class::Name);
                scanner.within(continued_line(scanner.rest()), scan_commands);
            }
            None if rest.starts_with('#') => scanner.take(lengths::line_and_break(rest), Class::Comment),
            None => scanner.take(lengths::line_and_break(rest), Class::Plain),
        }
    }
}

/// The length of a prompt such as `$`, `me@box:~$` or `[root@box tmp]#` at the start of `text`.
fn prompt(text: &str) -> Option<usize> {
    let indent = lengths::blanks(text);
    let text = &text[indent..];
    let in_brackets = lengths::balanced_on_line(text, '[', ']');
    let place = &text[..in_brackets.unwrap_or_else(|| lengths::run(text, |c| !c.is_whitespace() && !"$#".contains(c)))];
    let sign = &text[place.len()..];
    let is_prompt = match place {
        "" => sign.starts_with("$ "),
        _ => place.contains('@') && (sign.starts_with("$ ") || sign.starts_with("# ")),
    };
    is_prompt.then_some(indent + place.len() + 1)
}

/// A line, and those that a backslash joins to it.
fn continued_line(text: &str) -> usize {
    let mut length = 0;
    for line in text.split_inclusive('\n') {
        length += line.len();
        if !line.trim_end().ends_with('\\') {
            break;
        }
    }
    length
}

fn scan_commands(scanner: &mut Scanner<'_>) {
    let mut state = State { expects_command: true, heredoc_end: None, is_in_backticks: false };
    while let Some(next) = scanner.next_char() {
        state.take_token(next, scanner);
    }
}

struct State<'c> {
    expects_command: bool,
    /// The word that ends a here-document, which starts on the next line.
    heredoc_end: Option<&'c str>,
    is_in_backticks: bool,
}

impl<'c> State<'c> {
    fn take_token(&mut self, next: char, scanner: &mut Scanner<'c>) {
        let rest = scanner.rest();
        let starts_word = scanner.before().chars().next_back().is_none_or(|c| c.is_whitespace() || c == ';');
        match next {
            '\n' => {
                scanner.take_char(Class::Plain);
                if let Some(end) = self.heredoc_end.take() {
                    take_heredoc(scanner, end);
                }
                self.expects_command = true;
            }
            '#' if starts_word => take_line_comment(scanner),
            '\\' => scanner.take(2, if rest.starts_with("\\\n") { Class::Plain } else { Class::Constant }),
            '\'' | '"' => {
                take_string(scanner);
                self.expects_command &= !starts_word;
            }
            '$' if !rest.starts_with("$(") => {
                scanner.take(variable(rest), Class::Plain);
                self.expects_command &= !starts_word;
            }
            '`' => {
                self.is_in_backticks = !self.is_in_backticks;
                self.expects_command = self.is_in_backticks;
                scanner.take_char(Class::Plain);
            }
            '<' if rest.starts_with("<<") => self.take_heredoc_start(scanner),
            '<' | '>' | '&' if is_redirection(rest) => {
                scanner.take_while(Class::Plain, |c| matches!(c, '<' | '>' | '&'));
                self.expects_command = false;
            }
            '|' | '&' | ';' | '(' => {
                // After `=`, a bracket opens an array.
                self.expects_command = !scanner.before().ends_with('=');
                scanner.take_char(Class::Plain);
            }
            ')' => {
                self.expects_command = false;
                scanner.take_char(Class::Plain);
            }
            _ if is_bare(next) => self.take_word(scanner),
            _ => scanner.take_char(Class::Plain),
        }
    }

    fn take_heredoc_start(&mut self, scanner: &mut Scanner<'c>) {
        let is_here_string = scanner.rest().starts_with("<<<");
        scanner.take_while(Class::Plain, |c| matches!(c, '<' | '-' | ' '));
        if is_here_string {
            return;
        }
        let typed = Word::next(scanner, |c| is_word_part(c) || matches!(c, '\'' | '"' | '\\')).text;
        let end = typed.trim_matches(|c| !is_word_part(c));
        // In `1 << 2`, it is a shift.
        if end.starts_with(lengths::is_word_start) {
            self.heredoc_end = Some(end);
            scanner.take(typed.len(), Class::Keyword);
        }
    }

    #[rustfmt::skip]
    fn take_word(&mut self, scanner: &mut Scanner<'_>) {
        let word = Word::next(scanner, is_bare);
        let is_assignment = word.text[lengths::word(word.text)..].trim_start_matches('+').starts_with('=');
        let is_part_of_a_value = word.before.ends_with(['}', '"', '\'']);
        let class = match word.text {
            "in" if is_in_loop_head(word) => Class::Keyword,
            "]" | "]]" => Class::Function,
            _ if !self.expects_command || is_assignment || is_part_of_a_value => Class::Plain,
            "{" | "}" | "!" => Class::Plain,
            "if" | "then" | "else" | "elif" | "fi" | "while" | "until" | "do" | "done" | "esac" | "function"
            | "time" => Class::Keyword,
            "for" | "case" | "select" | "export" | "local" | "declare" | "readonly" | "alias" | "return" | "break"
            | "continue" => {
                self.expects_command = false;
                Class::Keyword
            }
            _ => {
                self.expects_command = false;
                Class::Function
            }
        };
        scanner.take(word.text.len(), class);
    }
}

fn is_bare(c: char) -> bool {
    !c.is_whitespace() && !matches!(c, '\\' | '\'' | '"' | '$' | '`' | '<' | '>' | '|' | '&' | ';' | '(' | ')')
}

fn is_redirection(text: &str) -> bool {
    !text.starts_with('&') || text.starts_with("&>")
}

fn is_in_loop_head(word: Word<'_>) -> bool {
    let line = word.before.rsplit(['\n', ';']).next().unwrap_or("");
    matches!(line.split_whitespace().rev().nth(1), Some("for" | "case" | "select"))
}

/// `$name`, `$?` or `${…}`.
fn variable(text: &str) -> usize {
    let name = &text[1..];
    let special = usize::from(name.starts_with(['?', '#', '@', '*', '!', '$']));
    1 + lengths::balanced_on_line(name, '{', '}').unwrap_or_else(|| lengths::word(name).max(special))
}

/// A quote that nothing closes is plain: it is an apostrophe in some program's output.
fn take_string(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    if rest.starts_with('"')
        && let Some(length) = double_quoted(rest)
    {
        scanner.within(length, scan_double_quoted);
    } else if rest.starts_with('\'') && rest[1..].contains('\'') {
        scanner.take(lengths::enclosed(rest, "'", "'"), Class::String);
    } else {
        scanner.take_char(Class::Plain);
    }
}

/// A substitution must end on its line, which keeps the recursion shallow.
fn scan_double_quoted(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        match (next, substitution(scanner.rest())) {
            (_, Some(length)) => scanner.within(length, scan_commands),
            ('\\', _) => scanner.take(2, Class::String),
            _ => scanner.take_char(Class::String),
        }
    }
}

/// `$(…)`.
fn substitution(text: &str) -> Option<usize> {
    Some(1 + lengths::balanced_on_line(text.strip_prefix('$')?, '(', ')')?)
}

/// A `$(…)` within it may have quotes of its own.
fn double_quoted(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match text.as_bytes().get(at..)? {
            [] => return None,
            [b'"', ..] => return Some(at + 1),
            [b'\\', ..] => 2,
            [b'$', ..] => substitution(&text[at..]).unwrap_or(1),
            _ => 1,
        };
    }
}

fn take_heredoc(scanner: &mut Scanner<'_>, end: &str) {
    for line in scanner.rest().split_inclusive('\n') {
        if line.trim() == end {
            return scanner.take(line.len(), Class::Keyword);
        }
        scanner.take(line.len(), Class::Plain);
    }
}
