//! The arguments of a template tag, and the strings and lists that they are written in.

use super::lines;
use super::tags::Form;
use crate::data::Value;

pub const QUOTES: [char; 3] = ['"', '\'', '`'];

/// Lists that lie deeper within each other are read as words.
const MAX_NESTING: usize = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Arguments {
    pub named: Vec<Argument>,
    pub positional: Vec<Value>,
    /// Whether a value starts with a quote that is never closed.
    pub has_open_quote: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Argument {
    pub name: String,
    pub value: Value,
    /// To Liquid, a value with no quotes names a variable.
    pub is_bare: bool,
}

impl Arguments {
    /// Any text gives some arguments, so that a stray quote costs no more than its own.
    pub fn parse(typed: &str, form: Form) -> Arguments {
        let mut reader = ArgumentReader { rest: typed, form };
        let mut arguments = Arguments::default();
        while reader.skip_separators() {
            let key = reader.key();
            let is_bare = string_at(reader.rest).is_none();
            arguments.has_open_quote |= is_bare && reader.rest.starts_with(['"', '`']);
            let (name, value) = match (key, reader.value(0)) {
                (Some(key), value) => (key.to_owned(), value),
                (None, Value::Text(flag)) if form == Form::Component => {
                    (flag, Value::Text("true".into()))
                }
                (None, value) => {
                    arguments.positional.push(value);
                    continue;
                }
            };
            arguments.named.push(Argument {
                name,
                value,
                is_bare,
            });
        }
        arguments
    }

    pub fn find(&self, key: &str) -> Option<&Argument> {
        self.named
            .iter()
            .find(|argument| argument.name.eq_ignore_ascii_case(key))
    }

    pub fn get(&self, key: &str) -> &Value {
        self.find(key)
            .map_or(&Value::Null, |argument| &argument.value)
    }

    /// Returns the text of the first of `keys` that has some.
    pub fn text(&self, keys: &[&str]) -> Option<&str> {
        let mut texts = keys.iter().filter_map(|key| self.get(key).text());
        texts.find(|text| !text.trim().is_empty())
    }

    pub fn at(&self, position: usize) -> Option<&str> {
        self.positional.get(position)?.text()
    }

    /// Most shortcodes take their main argument either by its name or as the first.
    pub fn main(&self, keys: &[&str]) -> Option<&str> {
        self.text(keys).or(self.at(0))
    }
}

/// Returns the string that `text` starts with, quotes included. Only one in backticks may have several
/// lines, and only there is a backslash no escape.
pub fn string_at(text: &str) -> Option<&str> {
    let quote = text.chars().next().filter(|first| QUOTES.contains(first))?;
    let mut characters = text.char_indices().skip(1);
    while let Some((offset, character)) = characters.next() {
        if character == quote {
            let (string, rest) = text.split_at(offset + 1);
            // A quote that starts a word opens the next string, so this one was never closed.
            return (!rest.starts_with(char::is_alphanumeric)).then_some(string);
        }
        match character {
            _ if quote == '`' => {}
            '\\' => _ = characters.next(),
            '\n' if text[offset + 1..].starts_with('\n') => return None,
            _ => {}
        }
    }
    None
}

/// Returns the text of a [string](string_at). As in Hugo, a backslash escapes only a quote.
pub fn unquoted(string: &str) -> String {
    let (quote, inner) = (&string[..1], &string[1..string.len() - 1]);
    match quote {
        "`" => inner.to_owned(),
        _ => inner.replace(&format!("\\{quote}"), quote),
    }
}

/// Returns the JSX expression that `text` starts with, braces included.
pub fn expression_at(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('{')?;
    let mut depth = 1_usize;
    while depth > 0 {
        let next = rest.chars().next()?;
        depth = depth + usize::from(next == '{') - usize::from(next == '}');
        rest = &rest[string_at(rest).map_or(next.len_utf8(), str::len)..];
    }
    Some(&text[..text.len() - rest.len()])
}

/// Returns the offset of the `>` that ends a JSX tag, in the `text` that follows its name.
pub fn end_of_attributes(text: &str, quote_depth: impl Fn() -> usize) -> Option<usize> {
    let mut rest = text;
    loop {
        let length = match rest.chars().next()? {
            '>' => return Some(text.len() - rest.len()),
            '\n' => rest.len() - lines::unquoted(&rest[1..], quote_depth())?.len(),
            '{' => expression_at(rest)?.len(),
            '"' | '\'' => string_at(rest)?.len(),
            next if next.is_alphanumeric() || next.is_whitespace() || "=-_:/".contains(next) => {
                next.len_utf8()
            }
            _ => return None,
        };
        rest = &rest[length..];
    }
}

struct ArgumentReader<'t> {
    rest: &'t str,
    form: Form,
}

impl<'t> ArgumentReader<'t> {
    fn is_separator(&self, character: char) -> bool {
        character.is_whitespace() || (character == ',' && self.form != Form::Hugo)
    }

    /// Says whether anything is left.
    fn skip_separators(&mut self) -> bool {
        self.rest = self.rest.trim_start_matches(|c| self.is_separator(c));
        !self.rest.is_empty()
    }

    fn take(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Takes `name=`, or else `name: `, which Liquid and JavaScript write.
    fn key(&mut self) -> Option<&'t str> {
        let length = match string_at(self.rest) {
            Some(string) if self.form == Form::Component => string.len(),
            _ => self
                .rest
                .find(|c: char| !c.is_alphanumeric() && !"_-".contains(c))?,
        };
        let (name, rest) = self.rest.split_at(length);
        let after_colon = rest.strip_prefix(':').filter(|value| match self.form {
            Form::Hugo => false,
            Form::Component => true,
            _ => value.starts_with([' ', '"', '\'']),
        });
        let value = rest.trim_start().strip_prefix('=').or(after_colon);
        self.rest = value.filter(|_| !name.is_empty())?.trim_start();
        Some(name.trim_matches(QUOTES))
    }

    /// Takes at least one character, if any is left. The `depth` counts the lists that are open.
    fn value(&mut self, depth: usize) -> Value {
        if let Some(string) = string_at(self.rest) {
            return Value::Text(unquoted(self.take(string.len())));
        }
        let may_nest = depth < MAX_NESTING && matches!(self.form, Form::Zola | Form::Component);
        if may_nest && self.rest.starts_with('[') {
            return self.list(depth + 1);
        }
        if may_nest && let Some(expression) = expression_at(self.rest) {
            let braced = self.take(expression.len());
            let inner = braced[1..braced.len() - 1].trim();
            let mut reader = ArgumentReader {
                rest: inner,
                ..*self
            };
            return match depth {
                0 => reader.expression(),
                _ => reader.object(depth + 1),
            };
        }
        let ends_word = |c: char| self.is_separator(c) || (depth > 0 && c == ']');
        let length = self.rest.find(ends_word).unwrap_or(self.rest.len());
        let length = length.max(self.rest.ceil_char_boundary(1));
        Value::Text(self.take(length).to_owned())
    }

    fn list(&mut self, depth: usize) -> Value {
        self.take("[".len());
        let mut items = Vec::new();
        while self.skip_separators() && !self.rest.starts_with(']') {
            items.push(self.value(depth));
        }
        self.rest = self.rest.strip_prefix(']').unwrap_or(self.rest);
        Value::List(items)
    }

    fn object(&mut self, depth: usize) -> Value {
        let mut entries = Vec::new();
        while self.skip_separators() {
            let key = self.key();
            let value = self.value(depth);
            entries.extend(key.map(|key| (key.to_owned(), value)));
        }
        Value::Map(entries)
    }

    /// No JavaScript is run. Of `require('./a.png').default` and the like, the path is what counts.
    fn expression(&mut self) -> Value {
        for function in ["require(", "useBaseUrl("] {
            self.rest = self.rest.strip_prefix(function).unwrap_or(self.rest);
        }
        let is_literal = self.rest.starts_with(|c: char| !c.is_alphabetic())
            || matches!(self.rest, "true" | "false");
        if is_literal {
            self.value(1)
        } else {
            Value::Null
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Arguments, Form};

    #[test]
    fn hugos_arguments_may_be_quoted_raw_or_bare() {
        let typed = "a=\"5\\\" \\d\" b = `x\\\"\ny` c=1,2 \"d=e\" https://f/?g=h it's";
        let arguments = Arguments::parse(typed, Form::Hugo);
        let named = ["a", "b", "c"].map(|key| arguments.get(key).text());
        assert_eq!(named, [Some("5\" \\d"), Some("x\\\"\ny"), Some("1,2")]);
        let positional = [0, 1, 2].map(|position| arguments.at(position));
        assert_eq!(
            positional,
            [Some("d=e"), Some("https://f/?g=h"), Some("it's")]
        );
    }

    #[test]
    fn zola_and_jsx_have_lists() {
        let zola = Arguments::parse("a=['x, y', 2],b=true", Form::Zola);
        assert_eq!(zola.get("a").texts(), ["x, y", "2"]);
        assert!(zola.get("b").is_true());
        let typed = "default a={[{label: 'A', \"value\":1}]} b={require('./c.png').default} d={e}";
        let jsx = Arguments::parse(typed, Form::Component);
        assert!(jsx.get("default").is_true() && jsx.get("d").is_blank());
        assert_eq!(jsx.get("a").items()[0].get("label").text(), Some("A"));
        assert_eq!(jsx.get("a").items()[0].get("value").text(), Some("1"));
        assert_eq!(jsx.get("b").text(), Some("./c.png"));
    }
}
