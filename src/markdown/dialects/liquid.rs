//! The values that Liquid can have without running a site: strings, the keys of the page and of the
//! config, a page's own variables, and a few filters. Conditions and loops are never run.

use rustc_hash::FxHashMap;

use super::arguments::{string_at, unquoted};
use super::tags::{Form, tags_from};
use super::{Edit, splice};
use crate::markdown::{Scope, Surroundings};
use crate::text::escape::markup;
use crate::url;

/// No value may be longer, so that one which is made of itself again and again has an end.
const MAX_VALUE_BYTES: usize = 64 << 10;

#[derive(Default)]
pub struct Liquid {
    variables: FxHashMap<String, String>,
}

pub struct Evaluated {
    pub text: String,
    /// Whether it was made from the site's own address.
    pub is_address: bool,
    /// Whether a filter has said that it is to be rendered.
    pub is_markdown: bool,
    /// Whether a later filter takes its paragraphs' tags away.
    pub is_phrase: bool,
}

impl Liquid {
    /// The site's own address is left out of a value that `is_resolved_later`, as a link's target is.
    pub fn evaluate(
        &self,
        expression: &str,
        is_resolved_later: bool,
        surroundings: &mut dyn Surroundings,
    ) -> Option<Evaluated> {
        let mut is_address = false;
        let mut operand = |typed: &str| match typed {
            "site.baseurl" | "site.url" | "site.github.url" => {
                is_address = true;
                match is_resolved_later {
                    true => Some(String::new()),
                    false => self.operand(typed, surroundings),
                }
            }
            _ => self.operand(typed, surroundings),
        };
        let steps = split_at_bars(expression);
        let (first, filters) = steps.split_first()?;
        let mut value = operand(first);
        let (mut is_markdown, mut is_phrase) = (false, false);
        for filter in filters {
            let (name, argument) = filter.split_once(':').unwrap_or((filter, ""));
            let argument = argument.trim();
            let text = match name.trim() {
                "default" => value
                    .filter(|text| !text.is_empty())
                    .or_else(|| operand(argument))?,
                "prepend" => operand(argument)? + &value?,
                "append" => value? + &operand(argument)?,
                name @ ("relative_url" | "absolute_url" | "url") => {
                    let host = if name == "absolute_url" {
                        operand("site.url")?
                    } else {
                        String::new()
                    };
                    let (path, base) = (value?, host + &operand("site.baseurl")?);
                    match url::has_scheme(&path) {
                        true => path,
                        false => format!("{base}/{}", path.trim_start_matches('/')),
                    }
                }
                "escape" | "xml_escape" => markup(&value?),
                "downcase" => value?.to_lowercase(),
                "upcase" => value?.to_uppercase(),
                "strip" => value?.trim().to_owned(),
                "remove" => {
                    let unwanted = operand(argument)?;
                    is_phrase |= is_markdown && unwanted == "<p>";
                    value?.replace(&unwanted, "")
                }
                "markdownify" => {
                    is_markdown = true;
                    value?.trim().to_owned()
                }
                _ => return None,
            };
            value = Some(text).filter(|text| text.len() <= MAX_VALUE_BYTES);
        }
        Some(Evaluated {
            text: value?,
            is_address,
            is_markdown,
            is_phrase,
        })
    }

    fn operand(&self, typed: &str, surroundings: &mut dyn Surroundings) -> Option<String> {
        if string_at(typed) == Some(typed) {
            return Some(unquoted(typed));
        }
        match typed.split_once('.') {
            _ if typed.parse::<i64>().is_ok() => Some(typed.to_owned()),
            Some(("site", key)) => surroundings.value(Scope::Site, key),
            Some(("page", key)) => surroundings.value(Scope::Page, key),
            _ => self.variables.get(typed).cloned(),
        }
    }

    /// Takes in `name = value`. A value that is not known makes its variable unknown again.
    pub fn assign(&mut self, typed: &str, surroundings: &mut dyn Surroundings) -> Option<()> {
        let (name, expression) = typed.split_once('=')?;
        let value = self.evaluate(expression, false, surroundings);
        self.set(name, value.map(|value| value.text))
    }

    pub fn capture(
        &mut self,
        name: &str,
        body: &str,
        surroundings: &mut dyn Surroundings,
    ) -> Option<()> {
        let value = self.filled_in(body, surroundings);
        self.set(name, value)
    }

    fn set(&mut self, name: &str, value: Option<String>) -> Option<()> {
        self.variables.remove(name.trim());
        self.variables.insert(name.trim().to_owned(), value?);
        Some(())
    }

    /// Returns `typed` with each expression's value, or `None` if it has any tag that has none.
    pub fn filled_in(&self, typed: &str, surroundings: &mut dyn Surroundings) -> Option<String> {
        let mut edits = Vec::new();
        let (mut bytes, mut is_raw) = (typed.len(), false);
        for tag in tags_from(typed, 0) {
            let value = match tag.form {
                _ if tag.is_raw_mark() => {
                    is_raw = tag.opens(Form::Statement, "raw");
                    String::new()
                }
                _ if is_raw => continue,
                Form::Expression => self.evaluate(tag.rest, false, surroundings)?.text,
                _ => return None,
            };
            bytes += value.len();
            if bytes > MAX_VALUE_BYTES {
                return None;
            }
            edits.push(Edit::new(tag.range, value));
        }
        Some(splice(typed, edits))
    }
}

/// Splits an expression into its value and its filters.
fn split_at_bars(expression: &str) -> Vec<&str> {
    let mut steps = Vec::new();
    let (mut start, mut offset) = (0, 0);
    while let Some(next) = expression[offset..].chars().next() {
        if next == '|' {
            steps.push(expression[start..offset].trim());
            start = offset + "|".len();
        }
        offset += string_at(&expression[offset..]).map_or(next.len_utf8(), str::len);
    }
    steps.push(expression[start..].trim());
    steps
}
