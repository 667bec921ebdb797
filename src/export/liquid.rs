//! What lets a Liquid snippet be fast. Liquid has no lookup by key, and even a bare loop over the
//! menu on every page doubles the time of a build.
//!
//! So the data has the finished list too, with the URLs that we expect. The snippet uses it only once
//! it has seen that the generator has those very URLs. Otherwise it finds all pages with one sort.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::data::Step;
use crate::config::Generator;
use crate::text::escape;

/// What Jekyll encodes in a page's URL.
const ENCODED_BY_JEKYLL: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~')
    .remove(b'!')
    .remove(b'$')
    .remove(b'&')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')')
    .remove(b'*')
    .remove(b'+')
    .remove(b',')
    .remove(b';')
    .remove(b'=')
    .remove(b':')
    .remove(b'@')
    .remove(b'/');

/// The snippets have the same. A lookup sorts just before the row of its page.
const AFTER_SOURCE: &str = "<=>";

pub fn data(mut steps: Vec<Step<'_>>, generator: Generator) -> Value {
    let lookup_of = |step: &Step<'_>| Some(format!("{}{AFTER_SOURCE}", step.source.as_ref()?));
    // As Ruby and JavaScript sort their strings.
    let order = |a: &String, b: &String| match generator {
        Generator::Jekyll => a.cmp(b),
        _ => a.encode_utf16().cmp(b.encode_utf16()),
    };
    let mut lookups: Vec<String> = steps.iter().filter_map(lookup_of).collect();
    lookups.sort_by(order);
    lookups.dedup();
    for step in &mut steps {
        let found = lookup_of(step)
            .and_then(|own| lookups.binary_search_by(|other| order(other, &own)).ok());
        step.slot = found.map(|index| index + 1);
    }
    let expect = |step: &Step<'_>| match generator {
        Generator::Jekyll => Some(lookup_of(step)? + &url_of(step, generator)?),
        _ => url_of(step, generator),
    };
    let expected: Vec<String> = steps.iter().filter_map(expect).collect();
    json!({ "items": steps, "lookups": lookups, "expected": expected, "html": html(&steps, generator) })
}

fn url_of(step: &Step<'_>, generator: Generator) -> Option<String> {
    let address = step.document?.addresses.first()?;
    Some(match generator {
        Generator::Jekyll => utf8_percent_encode(address, ENCODED_BY_JEKYLL).to_string(),
        _ => address
            .strip_suffix("index.html")
            .unwrap_or(address)
            .to_owned(),
    })
}

/// The list in pieces, to be joined by the site's base path.
fn html(steps: &[Step<'_>], generator: Generator) -> Vec<String> {
    let (mut pieces, mut piece) = (Vec::new(), String::new());
    for step in steps {
        piece += match (step.opens, step.shortcuts) {
            (true, true) => "\n<li><details open><summary>",
            (true, false) => "\n<li><details><summary>",
            (false, _) => "\n<li>",
        };
        let (title, page) = (escape::markup(step.title), url_of(step, generator));
        match page
            .as_deref()
            .map(|url| url.trim_start_matches('/'))
            .or(step.url)
        {
            Some(href) => {
                piece += "<a href=\"";
                pieces.extend(page.is_some().then(|| std::mem::take(&mut piece)));
                piece += &format!("{}\">{title}</a>", escape::markup(href));
            }
            None => piece += &title,
        }
        piece += if step.opens {
            "</summary><ul>"
        } else {
            "</li>"
        };
        piece += &"</ul></details></li>".repeat(step.closes);
    }
    pieces.push(piece);
    pieces
}
