//! JavaScript and TypeScript, with JSX.

use super::{Class, Identifier, Scanner, is_word_start, lengths};

/// What has been opened and not yet closed. A stack of these takes the place of recursion.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Brace,
    TemplateString,
    /// A JSX tag, among its attributes.
    Tag,
    /// A JSX element, between its tags.
    Element,
}

struct ScriptLexer {
    open: Vec<Open>,
    /// Where a value may start, `/` opens a regular expression and `<` an element.
    expects_value: bool,
    /// Without any closing tag, `<` is sure to be a comparison or a type's argument.
    has_elements: bool,
}

pub fn scan(scanner: &mut Scanner<'_>) {
    let has_elements = scanner.rest().contains("</") || scanner.rest().contains("/>");
    let mut state = ScriptLexer {
        open: Vec::new(),
        expects_value: true,
        has_elements,
    };
    while let Some(next) = scanner.next_char() {
        match state.open.last() {
            None | Some(Open::Brace) => state.take_code(next, scanner),
            Some(&open) => state.take_within(open, next, scanner),
        }
    }
}

impl ScriptLexer {
    fn take_code(&mut self, next: char, scanner: &mut Scanner<'_>) {
        if next.is_whitespace() {
            return scanner.take_while(Class::Plain, char::is_whitespace);
        }
        if scanner.take_slash_comment() {
            return;
        }
        let rest = scanner.rest();
        let expected_value = std::mem::replace(&mut self.expects_value, false);
        match next {
            '"' | '\'' => scanner.take_line_string(),
            '`' => self.enter(Open::TemplateString, scanner),
            '{' => self.enter(Open::Brace, scanner),
            '}' => self.leave(scanner),
            '/' if expected_value => {
                scanner.take(regular_expression(rest).unwrap_or(1), Class::String)
            }
            '<' if expected_value && self.has_elements && is_element(rest) => {
                self.open_tag(scanner)
            }
            '=' if scanner.take_text("=>", Class::Keyword) => self.expects_value = true,
            // `!`, `++` and `--` may follow a value as well as go before one.
            '!' => {
                self.expects_value = expected_value;
                scanner.skip_char();
            }
            '+' | '-'
                if scanner.take_text("++", Class::Plain)
                    || scanner.take_text("--", Class::Plain) =>
            {
                self.expects_value = expected_value;
            }
            '0'..='9' => scanner.take_number(),
            _ if is_word_start(next) || next == '$' => {
                let word = scanner.word(is_name_part);
                let class = class_of(word);
                self.expects_value = class == Class::Keyword && word.text != "this";
                scanner.take(word.text.len(), class);
            }
            _ => {
                self.expects_value = !matches!(next, ')' | ']' | '<');
                scanner.skip_char();
            }
        }
    }

    /// Takes a token of a template string or of JSX.
    fn take_within(&mut self, open: Open, next: char, scanner: &mut Scanner<'_>) {
        match (open, next) {
            (Open::TemplateString, '`') => self.leave(scanner),
            (Open::TemplateString, '\\') => scanner.take_token(lengths::escape, Class::Constant),
            (Open::TemplateString, '$') if scanner.rest().starts_with("${") => {
                scanner.skip_char();
                self.enter(Open::Brace, scanner);
            }
            (Open::TemplateString, _) => scanner.take_char(Class::String),
            (_, '{') => self.enter(Open::Brace, scanner),
            // Docs put comments among elements, though JSX would show them.
            (_, '/')
                if (open == Open::Tag || scanner.is_first_on_line())
                    && scanner.take_slash_comment() => {}
            (Open::Tag, '/') if scanner.rest().starts_with("/>") => {
                scanner.skip_char();
                self.leave(scanner);
            }
            (Open::Tag, '>') => {
                self.open.pop();
                self.enter(Open::Element, scanner);
            }
            (Open::Tag, '"' | '\'') => scanner.take_line_string(),
            (Open::Tag, _) if is_word_start(next) => {
                scanner.take_while(Class::Name, is_tag_name_part)
            }
            (Open::Element, '<') if scanner.take_text("</", Class::Plain) => {
                take_tag_name(scanner);
                self.leave(scanner);
            }
            (Open::Element, '<') => self.open_tag(scanner),
            _ => scanner.skip_char(),
        }
    }

    fn open_tag(&mut self, scanner: &mut Scanner<'_>) {
        self.enter(Open::Tag, scanner);
        take_tag_name(scanner);
        let type_arguments = lengths::balanced_on_line(scanner.rest(), '<', '>');
        scanner.skip(type_arguments.unwrap_or(0));
    }

    /// Takes the character that opens `opened`.
    fn enter(&mut self, opened: Open, scanner: &mut Scanner<'_>) {
        self.open.push(opened);
        self.expects_value = true;
        scanner.take_char(self.delimiter_class());
    }

    /// Takes the character that closes what was opened last.
    fn leave(&mut self, scanner: &mut Scanner<'_>) {
        scanner.take_char(self.delimiter_class());
        // An example may show one element after another.
        self.expects_value = matches!(self.open.pop(), Some(Open::Tag | Open::Element));
    }

    fn delimiter_class(&self) -> Class {
        match self.open.last() {
            Some(Open::TemplateString) => Class::String,
            _ => Class::Plain,
        }
    }
}

fn is_name_part(c: char) -> bool {
    lengths::is_word_part(c) || c == '$'
}

fn is_tag_name_part(c: char) -> bool {
    is_name_part(c) || matches!(c, '-' | '.' | ':')
}

fn take_tag_name(scanner: &mut Scanner<'_>) {
    let class = match scanner.next_char() {
        Some(first) if first.is_uppercase() => Class::Name,
        _ => Class::Keyword,
    };
    scanner.take_while(class, is_tag_name_part);
}

/// An element starts with `<div` or `<>`, but not with the `<T,>`, `<T extends U>` or `<T>(` of a
/// generic function.
fn is_element(text: &str) -> bool {
    let inside = &text[1..];
    let after_name = inside.trim_start_matches(is_tag_name_part);
    let is_generic = [",", " extends ", ">("]
        .iter()
        .any(|mark| after_name.starts_with(mark));
    (inside.starts_with(is_word_start) || inside.starts_with('>')) && !is_generic
}

/// Measures a regular expression with its flags, if it ends on its line.
fn regular_expression(text: &str) -> Option<usize> {
    let mut is_in_class = false;
    let mut characters = text[..lengths::line(text)].char_indices().skip(1);
    while let Some((at, c)) = characters.next() {
        match c {
            '\\' => _ = characters.next(),
            '[' => is_in_class = true,
            ']' => is_in_class = false,
            '/' if !is_in_class => return Some(at + 1 + lengths::word(&text[at + 1..])),
            _ => {}
        }
    }
    None
}

#[rustfmt::skip]
fn class_of(word: Identifier<'_>) -> Class {
    let is_key = word.after.starts_with(':') || word.after.starts_with("?:");
    // Some keywords are common names too, and are keywords only before what they declare.
    let declares = word.after.starts_with(' ') && word.then().starts_with(|c| is_name_part(c) || "{[*'\"".contains(c));
    match word.text {
        _ if word.is_member() => if is_function(word) { Class::Function } else { Class::Plain },
        "default" | "this" => Class::Keyword,
        "true" | "false" | "null" | "undefined" | "NaN" | "Infinity" => Class::Constant,
        _ if is_key && !word.follows(&["case"]) => if is_function(word) { Class::Function } else { Class::Plain },
        "async" | "await" | "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger" | "delete" | "do"
        | "else" | "enum" | "export" | "extends" | "finally" | "for" | "function" | "if" | "import" | "in"
        | "instanceof" | "let" | "new" | "return" | "super" | "switch" | "throw" | "try" | "typeof" | "var" | "while"
        | "yield" => Class::Keyword,
        "abstract" | "as" | "declare" | "from" | "get" | "implements" | "infer" | "interface" | "is" | "keyof"
        | "module" | "namespace" | "of" | "private" | "protected" | "public" | "readonly" | "satisfies" | "set"
        | "static" | "type" | "using" if declares => Class::Keyword,
        _ if word.follows(&["new", "class", "interface", "type", "extends"]) => Class::Name,
        _ if word.follows(&["function"]) || is_function(word) => Class::Function,
        "any" | "bigint" | "boolean" | "never" | "number" | "object" | "string" | "symbol" | "unknown" | "void" => Class::Name,
        "console" | "document" | "window" | "process" | "module" | "exports" | "JSON" => Class::Name,
        _ if word.looks_like_a_type() => Class::Name,
        _ => Class::Plain,
    }
}

/// Whether the name is called, or is given a function as its value.
fn is_function(word: Identifier<'_>) -> bool {
    let type_arguments = lengths::balanced_on_line(word.after, '<', '>').unwrap_or(0);
    if word.after[type_arguments..].starts_with(['(', '`']) {
        return true;
    }
    let Some(value) = word.then().strip_prefix(['=', ':']) else {
        return false;
    };
    let value = value.trim_start_matches(' ');
    let first_word = &value[..lengths::run(value, is_name_part)];
    let parameters = lengths::balanced_on_line(value, '(', ')').unwrap_or(first_word.len());
    let has_arrow = value[parameters..]
        .trim_start_matches(' ')
        .starts_with("=>");
    let has_return_type = value.starts_with('(') && value[parameters..].starts_with(':');
    matches!(first_word, "function" | "async") || has_arrow || has_return_type
}
