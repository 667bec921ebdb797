//! The fuzz target for shortcodes and the other dialects. The tests run it on seeded input too.

use super::dialects::{Argument, Arguments, Form, tags_from};
use super::inserts::has_marks;
use super::{BodyUse, Call, Dialect, Include, Scope, Source, Surroundings, render};
use crate::config::Generator;
use crate::data::Value;
use crate::language::Language;
use crate::text::decode::decoded;

/// Each include and each value gives the page's own text again.
struct Mirror<'m>(&'m str);

impl Surroundings for Mirror<'_> {
    fn include(&mut self, include: &Include<'_>, _: usize, _: bool) -> Option<String> {
        let start = self.0.floor_char_boundary(self.0.len().saturating_sub(40));
        include.select(&self.0[start..]).ok()
    }

    fn own_shortcode(&mut self, name: &str) -> Option<BodyUse> {
        match name {
            "box" => Some(BodyUse::Rendered),
            "code" => Some(BodyUse::AsTyped),
            _ => None,
        }
    }

    fn run_shortcode(&mut self, _: &Call, body: Option<&str>) -> Option<String> {
        Some(format!("<div>{}</div>", body.unwrap_or("")))
    }

    fn value(&mut self, _: Scope, _: &str) -> Option<String> {
        Some(self.0.to_owned())
    }
}

/// The input must render in every dialect, and must come back unchanged from an argument's quotes.
pub fn shortcodes(bytes: &[u8]) {
    let typed = decoded(bytes.to_vec());
    let language = Language::new("en".into(), Default::default());
    for generator in [
        Generator::Hugo,
        Generator::Zola,
        Generator::Jekyll,
        Generator::Mkdocs,
        Generator::Docusaurus,
    ] {
        let dialect = Dialect {
            generator: Some(generator),
            has_math: true,
            has_bracket_math: true,
            has_snippets: generator == Generator::Mkdocs,
            ..Dialect::default()
        };
        let source = Source {
            body: &typed,
            title: "",
            dialect,
            is_in_book: false,
            embedding: None,
        };
        let rendered = render(&source, &language.words, None, &mut Mirror(&typed));
        assert!(
            has_marks(&typed)
                || typed.contains("&#")
                || !has_marks(&[rendered.html, rendered.summary].concat())
        );
    }
    let is_quotable = typed.len() < 1000 && !typed.contains('\\') && !typed.contains("\n\n");
    if is_quotable {
        let call = format!("{{{{< a b=\"{}\" c >}}}}", typed.replace('"', "\\\""));
        let tag = tags_from(&call, 0).next().expect("the call is sound");
        let expected = Arguments {
            named: vec![Argument {
                name: "b".into(),
                value: Value::Text(typed),
                is_bare: false,
            }],
            has_open_quote: false,
            positional: vec![Value::Text("c".into())],
        };
        assert_eq!(
            (tag.form, tag.range.end, tag.arguments()),
            (Form::Hugo, call.len(), expected)
        );
    }
}

#[cfg(test)]
mod tests {
    const PAGES: usize = 1500;

    #[test]
    fn any_mixture_of_the_dialects_marks_is_rendered() {
        let dictionary = include_str!("marks.txt");
        let marks = Vec::from_iter(dictionary.lines().map(|line| line.replace('⏎', "\n")));
        let mut random = fastrand::Rng::with_seed(29);
        for _ in 0..PAGES {
            let chosen =
                (0..random.usize(1..30)).map(|_| marks[random.usize(..marks.len())].as_str());
            super::shortcodes(String::from_iter(chosen).as_bytes());
        }
    }
}
