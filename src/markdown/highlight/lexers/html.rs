//! HTML and XML. What a template language has put among them is plain.

use super::{Class, Lexer, Scanner, css, is_word_part, is_word_start, javascript, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    while !scanner.rest().is_empty() {
        scanner.take_while(Class::Plain, |c| !matches!(c, '<' | '&' | '{'));
        if !take_markup(scanner) {
            scanner.skip_char();
        }
    }
}

/// Takes a tag, a comment, an entity or a template's action if one comes next, and says whether it
/// did.
pub fn take_markup(scanner: &mut Scanner<'_>) -> bool {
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
