//! HTML, XML and Markdown, with the code that they hold. What a template language has put among
//! them is plain.

use super::{Class, Lexer, Scanner, css, data, is_word_part, is_word_start, javascript, lengths};

pub fn scan_html(scanner: &mut Scanner<'_>) {
    while !scanner.rest().is_empty() {
        scanner.take_while(Class::Plain, |c| !matches!(c, '<' | '&' | '{'));
        if !take_markup(scanner) {
            scanner.skip_char();
        }
    }
}

/// Takes a tag, a comment, an entity or a template's action if one comes next, and says whether it
/// did.
fn take_markup(scanner: &mut Scanner<'_>) -> bool {
    let rest = scanner.rest();
    if rest.starts_with("<!--") {
        scanner.take(lengths::enclosed(rest, "<!--", "-->"), Class::Comment);
    } else if rest.starts_with("<![CDATA[") {
        scanner.skip(lengths::enclosed(rest, "<![CDATA[", "]]>"));
    } else if let Some(length) = entity(rest) {
        scanner.take(length, Class::Constant);
    } else if let Some(length) = action(rest) {
        scanner.skip(length);
    } else if let Some(opener) = tag_opener(rest) {
        take_element(scanner, opener);
    } else {
        return false;
    }
    true
}

fn entity(text: &str) -> Option<usize> {
    let name = text.strip_prefix('&')?;
    let length = lengths::run(name, |c| is_word_part(c) || c == '#');
    (length > 0 && name[length..].starts_with(';')).then_some(length + "&;".len())
}

/// Measures a template's `{{ … }}` or `{% … %}`, whose quotes and angle brackets are not HTML's.
fn action(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'{', b'{', ..] => Some(lengths::enclosed(text, "{{", "}}")),
        [b'{', b'%', ..] => Some(lengths::enclosed(text, "{%", "%}")),
        _ => None,
    }
}

fn tag_opener(text: &str) -> Option<&'static str> {
    let is_before_name = |opener: &&str| {
        text.strip_prefix(opener)
            .is_some_and(|name| name.starts_with(is_word_start))
    };
    ["<", "</", "<!", "<?"].into_iter().find(is_before_name)
}

fn is_name_part(c: char) -> bool {
    is_word_part(c) || matches!(c, '-' | ':' | '.' | '@')
}

/// Takes the tag, and for a script or a style its text too.
fn take_element(scanner: &mut Scanner<'_>, opener: &str) {
    scanner.skip(opener.len());
    let name = scanner.word(is_name_part).text;
    scanner.take(name.len(), Class::Keyword);
    take_attributes(scanner);
    let lexer: Lexer = match name {
        _ if opener != "<" || scanner.before().ends_with("/>") => return,
        "script" => javascript::scan,
        "style" => css::scan_css,
        _ => return,
    };
    let text = scanner.rest();
    scanner.within(text.find(&format!("</{name}")).unwrap_or(text.len()), lexer);
}

fn take_attributes(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        match next {
            '>' => return scanner.skip_char(),
            '<' => return,
            '"' | '\'' => scanner.take_token(quoted_value, Class::String),
            '{' => scanner.skip(action(scanner.rest()).unwrap_or(1)),
            _ if scanner.before().ends_with('=') && !next.is_whitespace() => {
                scanner.take_while(Class::String, |c| !c.is_whitespace() && c != '>');
            }
            _ if is_name_part(next) => scanner.take_while(Class::Name, is_name_part),
            _ => scanner.skip_char(),
        }
    }
}

/// A quote within a template's action does not close it.
fn quoted_value(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        at += match byte {
            _ if byte == bytes[0] => return at + 1,
            b'{' => action(&text[at..]).unwrap_or(1),
            _ => 1,
        };
    }
    text.len()
}

const SHORTEST_FENCE: usize = 3;
const DEEPEST_HEADING: usize = 6;

pub fn scan_markdown(scanner: &mut Scanner<'_>) {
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
        .word(|c| is_word_part(c) || matches!(c, '-' | '+'))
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
            '<' | '&' | '{' if take_markup(scanner) => {}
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
