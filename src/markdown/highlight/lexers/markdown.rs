//! Markdown, with its front matter and the code in its fences.

use super::{Class, Lexer, Scanner, data, html, lengths};

const SHORTEST_FENCE: usize = 3;
const DEEPEST_HEADING: usize = 6;

pub fn scan(scanner: &mut Scanner<'_>) {
    take_front_matter(scanner, "---\n", data::scan_yaml);
    take_front_matter(scanner, "+++\n", data::scan_toml);
    while !scanner.rest().is_empty() {
        scanner.skip_blanks();
        let rest = scanner.rest();
        let marks = |mark: char| scanner.word(|c| c == mark).text;
        let hashes = marks('#').len();
        if let Some(fence) = [marks('`'), marks('~')]
            .into_iter()
            .find(|fence| fence.len() >= SHORTEST_FENCE)
        {
            take_fenced_code(scanner, fence);
        } else if (1..=DEEPEST_HEADING).contains(&hashes) && rest[hashes..].starts_with(' ') {
            scanner.take(hashes + 1, Class::Keyword);
            scanner.take_token(lengths::line, Class::Name);
        } else {
            take_inline(scanner);
        }
        scanner.take_text("\n", Class::Plain);
    }
}

fn take_front_matter(scanner: &mut Scanner<'_>, rule: &str, lexer: Lexer) {
    if let Some(inside) = scanner.rest().strip_prefix(rule)
        && let Some(length) = inside.find(&format!("\n{}", rule.trim_end()))
    {
        scanner.take(rule.len(), Class::Keyword);
        scanner.within(length + 1, lexer);
        scanner.take(rule.len(), Class::Keyword);
    }
}

fn take_fenced_code(scanner: &mut Scanner<'_>, fence: &str) {
    scanner.skip(fence.len());
    scanner.skip_blanks();
    let language = scanner
        .word(|c| lengths::is_word_part(c) || matches!(c, '-' | '+'))
        .text;
    scanner.take(language.len(), Class::Constant);
    scanner.skip_line();
    let lines = scanner.rest().split_inclusive('\n');
    let length = lines
        .take_while(|line| !line.trim_start().starts_with(fence))
        .map(str::len)
        .sum();
    // Markdown within Markdown stays plain, since it could go on nesting.
    match super::code_lexer(language) {
        Some(lexer) => scanner.within(length, lexer),
        None => scanner.skip(length),
    }
    scanner.take_token(lengths::line, Class::Plain);
}

/// Takes inline Markdown up to the end of the line.
fn take_inline(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char().filter(|&next| next != '\n') {
        let rest = scanner.rest();
        match next {
            '`' => {
                let ticks = scanner.word(|c| c == '`').text;
                scanner.skip(lengths::enclosed(
                    &rest[..lengths::line(rest)],
                    ticks,
                    ticks,
                ));
            }
            '\\' if rest[1..].starts_with(|c: char| c.is_ascii_punctuation()) => {
                scanner.take(2, Class::Constant)
            }
            '[' => take_link(scanner),
            '<' if is_autolink(rest) => scanner.skip_char(),
            '<' | '&' | '{' if html::take_markup(scanner) => {}
            _ => scanner.skip_char(),
        }
    }
}

fn is_autolink(text: &str) -> bool {
    let inside = &text[..lengths::run(text, |c| !c.is_whitespace() && c != '>')];
    inside.contains("://") || inside.contains('@')
}

fn take_link(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    let label = lengths::balanced_on_line(rest, '[', ']').unwrap_or(0);
    let after = &rest[label..];
    if label == 0 || !after.starts_with(['(', '[', ':']) {
        return scanner.skip_char();
    }
    scanner.take(label, Class::Name);
    let target =
        lengths::balanced_on_line(after, '(', ')').or(lengths::balanced_on_line(after, '[', ']'));
    scanner.take(target.unwrap_or(0), Class::String);
}
