//! Rust.

use super::{Class, Identifier, Scanner, is_word_part, is_word_start, lengths};

pub fn scan(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        let rest = scanner.rest();
        match next {
            '/' if rest.starts_with("//") => scanner.take_line_comment(),
            '/' if rest.starts_with("/*") => scanner.take(nested_comment(rest), Class::Comment),
            '"' => scanner.take_quoted("\""),
            '\'' => take_character_or_lifetime(scanner),
            '0'..='9' if scanner.word(is_word_part).is_member() => {
                // A number after a dot is a tuple's field.
                scanner.take_while(Class::Plain, |c| c.is_ascii_digit());
            }
            '0'..='9' => scanner.take_number(),
            _ if is_word_start(next) => take_word(scanner),
            _ => scanner.skip_char(),
        }
    }
}

fn nested_comment(text: &str) -> usize {
    let mut depth = 0_usize;
    let mut at = 0;
    while at < text.len() {
        match text.as_bytes()[at..] {
            [b'/', b'*', ..] => depth += 1,
            [b'*', b'/', ..] => depth -= 1,
            _ => {
                at += 1;
                continue;
            }
        }
        at += 2;
        if depth == 0 {
            break;
        }
    }
    at
}

fn take_character_or_lifetime(scanner: &mut Scanner<'_>) {
    let rest = scanner.rest();
    let inside = &rest[1..];
    let is_character = inside.starts_with('\\') || inside.chars().nth(1) == Some('\'');
    match lengths::quoted_on_line(rest, "'").filter(|_| is_character) {
        Some(length) => scanner.take_string(length),
        None => scanner.take(1 + lengths::word(inside), Class::Keyword),
    }
}

fn take_word(scanner: &mut Scanner<'_>) {
    let word = scanner.word(is_word_part);
    let hashes = lengths::run(word.after, |c| c == '#');
    if matches!(word.text, "r" | "br" | "cr") && word.after[hashes..].starts_with('"') {
        let opener = &scanner.rest()[..word.text.len() + hashes + 1];
        let closer = format!("\"{}", &word.after[..hashes]);
        scanner.take(
            lengths::enclosed(scanner.rest(), opener, &closer),
            Class::String,
        );
    } else if word.after.starts_with('!') && !word.after.starts_with("!=") {
        scanner.take(word.text.len() + 1, Class::Function);
    } else {
        scanner.take(word.text.len(), class_of(word));
    }
}

#[rustfmt::skip]
fn class_of(word: Identifier<'_>) -> Class {
    match word.text {
        "as" | "async" | "await" | "break" | "const" | "continue" | "crate" | "dyn" | "else" | "enum" | "extern"
        | "fn" | "for" | "if" | "impl" | "in" | "let" | "loop" | "match" | "mod" | "move" | "mut" | "pub" | "ref"
        | "return" | "self" | "Self" | "static" | "struct" | "super" | "trait" | "type" | "unsafe" | "use" | "where"
        | "while" | "yield" => Class::Keyword,
        "bool" | "char" | "str" | "f32" | "f64" | "i8" | "i16" | "i32" | "i64" | "i128" | "isize" | "u8" | "u16"
        | "u32" | "u64" | "u128" | "usize" => Class::Keyword,
        "union" if word.then().starts_with(char::is_uppercase) => Class::Keyword,
        "true" | "false" => Class::Constant,
        "b" | "c" if word.after.starts_with(['"', '\'']) => Class::String,
        _ if word.follows(&["fn"]) => Class::Function,
        _ if word.follows(&["struct", "enum", "trait", "type", "mod", "impl"]) || word.looks_like_a_type() => Class::Name,
        _ if word.looks_like_a_constant() => Class::Constant,
        _ if word.after.starts_with('(') || word.after.starts_with("::<") => Class::Function,
        _ => Class::Plain,
    }
}
