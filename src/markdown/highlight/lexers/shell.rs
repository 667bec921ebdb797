//! Shell scripts, and sessions with prompts and output.

use super::{Class, Identifier, Scanner, is_word_part, lengths};

/// People give sessions the name of their shell too. In a script, a later `$ ` is text.
pub fn scan_script(scanner: &mut Scanner<'_>) {
    let mut lines = scanner.rest().lines();
    let first = lines.find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    if first.and_then(prompt).is_some() {
        scan_session(scanner)
    } else {
        scan_commands(scanner)
    }
}

pub fn scan_session(scanner: &mut Scanner<'_>) {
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
            None if rest.starts_with('#') => {
                scanner.take(lengths::line_and_break(rest), Class::Comment)
            }
            None => scanner.skip_line(),
        }
    }
}

/// The length of a prompt such as `$`, `(venv) %`, `me@box:~$` or `[root@box tmp]#` at the start of
/// `text`.
fn prompt(text: &str) -> Option<usize> {
    let mut rest = text.trim_start_matches([' ', '\t']);
    if let Some(environment) = lengths::balanced_on_line(rest, '(', ')') {
        rest = rest[environment..].trim_start_matches(' ');
    }
    let in_brackets = lengths::balanced_on_line(rest, '[', ']');
    let unbroken = || lengths::run(rest, |c| !c.is_whitespace() && !"$%❯#".contains(c));
    let (place, from_sign) = rest.split_at(in_brackets.unwrap_or_else(unbroken));
    let command = from_sign.strip_prefix(['$', '%', '❯', '#'])?;
    // A bare `#` is more often a comment than root's prompt.
    let is_prompt = place.contains('@') || (place.is_empty() && !from_sign.starts_with('#'));
    (is_prompt && command.starts_with(' ')).then_some(text.len() - command.len())
}

/// Measures a line, and those that a backslash joins to it.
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
    let mut state = ShellLexer {
        expects_command: true,
        ..ShellLexer::default()
    };
    while let Some(next) = scanner.next_char() {
        state.take_token(next, scanner);
    }
}

#[derive(Default)]
struct ShellLexer<'c> {
    expects_command: bool,
    /// The word that ends a here-document, which starts on the next line.
    heredoc_end: Option<&'c str>,
    is_in_backticks: bool,
    open_brackets: usize,
}

impl<'c> ShellLexer<'c> {
    fn take_token(&mut self, next: char, scanner: &mut Scanner<'c>) {
        let rest = scanner.rest();
        let starts_word = !scanner
            .before()
            .ends_with(|c: char| !c.is_whitespace() && c != ';');
        match next {
            '\n' => {
                scanner.skip_char();
                if let Some(end) = self.heredoc_end.take() {
                    take_heredoc(scanner, end);
                }
                self.expects_command = true;
            }
            '#' if starts_word => scanner.take_line_comment(),
            '\\' if rest.starts_with("\\\n") => scanner.skip(2),
            '\\' => scanner.take(2, Class::Constant),
            '\'' | '"' => {
                take_string(scanner);
                self.expects_command &= !starts_word;
            }
            '$' if rest.starts_with("$'") => {
                scanner.take_char(Class::String);
                scanner.take_quoted("'");
            }
            '(' if rest.starts_with("((") => {
                // This is arithmetic, in which `<<` is a shift.
                scanner.skip(lengths::balanced_on_line(rest, '(', ')').unwrap_or(1));
                self.expects_command = false;
            }
            '$' if !rest.starts_with("$(") => {
                scanner.skip(variable(rest));
                self.expects_command &= !starts_word;
            }
            '`' => {
                self.is_in_backticks = !self.is_in_backticks;
                self.expects_command = self.is_in_backticks;
                scanner.skip_char();
            }
            '<' if rest.starts_with("<<") => self.take_heredoc_start(scanner),
            '<' | '>' | '&' if next != '&' || rest.starts_with("&>") => {
                scanner.take_while(Class::Plain, |c| matches!(c, '<' | '>' | '&'));
                self.expects_command = false;
            }
            '|' | '&' | ';' | '(' => {
                // After `=`, a bracket opens an array.
                self.expects_command = !scanner.before().ends_with('=');
                self.open_brackets += usize::from(next == '(');
                scanner.skip_char();
            }
            ')' => {
                // A bracket that closes nothing ends a pattern of `case`.
                self.expects_command = self.open_brackets == 0;
                self.open_brackets = self.open_brackets.saturating_sub(1);
                scanner.skip_char();
            }
            _ if is_bare(next) => self.take_word(scanner),
            _ => scanner.skip_char(),
        }
    }

    fn take_heredoc_start(&mut self, scanner: &mut Scanner<'c>) {
        let is_here_string = scanner.rest().starts_with("<<<");
        scanner.take_while(Class::Plain, |c| matches!(c, '<' | '-' | ' '));
        if is_here_string {
            return;
        }
        let typed = scanner
            .word(|c| is_word_part(c) || matches!(c, '\'' | '"' | '\\'))
            .text;
        let end = typed.trim_matches(|c| !is_word_part(c));
        if !end.is_empty() {
            self.heredoc_end = Some(end);
            scanner.take(typed.len(), Class::Keyword);
        }
    }

    #[rustfmt::skip]
    fn take_word(&mut self, scanner: &mut Scanner<'_>) {
        let word = scanner.word(is_bare);
        let is_assignment = word.text[lengths::word(word.text)..].trim_start_matches('+').starts_with('=');
        let is_part_of_a_value = word.before.ends_with(['}', '"', '\'']);
        let is_pattern = self.open_brackets == 0 && word.after.trim_start_matches(|c| is_bare(c) || c == '|').starts_with(')');
        let class = match word.text {
            "in" if is_in_loop_head(word) => Class::Keyword,
            "]" | "]]" => Class::Function,
            _ if !self.expects_command || is_assignment || is_part_of_a_value || is_pattern => Class::Plain,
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
    !c.is_whitespace()
        && !matches!(
            c,
            '\\' | '\'' | '"' | '$' | '`' | '<' | '>' | '|' | '&' | ';' | '(' | ')'
        )
}

fn is_in_loop_head(word: Identifier<'_>) -> bool {
    let line = word.before.rsplit(['\n', ';']).next().unwrap_or("");
    matches!(
        line.split_whitespace().rev().nth(1),
        Some("for" | "case" | "select")
    )
}

/// Measures a variable: `$name`, `$?` or `${…}`.
fn variable(text: &str) -> usize {
    let name = &text[1..];
    let special = usize::from(name.starts_with(['?', '#', '@', '*', '!', '$']));
    1 + lengths::balanced_on_line(name, '{', '}')
        .unwrap_or_else(|| lengths::word(name).max(special))
}

/// A single quote that nothing closes is plain: it is an apostrophe in some program's output.
fn take_string(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    if rest.starts_with('"') {
        scanner.within(
            double_quoted(rest).unwrap_or(rest.len()),
            scan_double_quoted,
        );
    } else if rest[1..].contains('\'') {
        scanner.take(lengths::enclosed(rest, "'", "'"), Class::String);
    } else {
        scanner.skip_char();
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

/// Measures a command substitution, `$(…)`.
fn substitution(text: &str) -> Option<usize> {
    Some(1 + lengths::balanced_on_line(text.strip_prefix('$')?, '(', ')')?)
}

/// A `$(…)` or a `${…}` within a double-quoted string may have quotes of its own.
fn double_quoted(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += match text.as_bytes().get(at..)? {
            [] => return None,
            [b'"', ..] => return Some(at + 1),
            [b'\\', ..] => 2,
            [b'$', b'{', ..] => variable(&text[at..]),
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
        scanner.skip(line.len());
    }
}
