//! The data files that the snippets show: a menu as a flat list, which needs no recursion.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::menu::Item;
use crate::content::Document;
use crate::site::Kind;
use crate::text::GENERATED_MARK;

#[derive(Serialize)]
pub struct Step<'i> {
    pub title: &'i str,
    kind: Kind,
    /// As the generator knows the file.
    pub source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<&'i str>,
    hint: Option<&'i str>,
    /// Whether the following steps are its children.
    pub opens: bool,
    /// How many lists end after it.
    pub closes: usize,
    /// Whether it is the list of shortcuts, which is shown open.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shortcuts: bool,
    /// Its place among the sorted sources, for Liquid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slot: Option<usize>,
    #[serde(skip)]
    pub document: Option<&'i Document>,
}

/// All below `menu`, depth first.
pub fn steps<'i>(menu: &'i Item<'_>, source_of: &dyn Fn(&Document) -> String) -> Vec<Step<'i>> {
    let mut all = Vec::new();
    for item in &menu.children {
        let opens = !item.children.is_empty();
        all.push(Step {
            title: &item.title,
            kind: item.kind,
            source: item.document.map(source_of),
            url: item.url,
            hint: item.hint.as_deref(),
            opens,
            closes: 0,
            shortcuts: item.is_shortcuts,
            slot: None,
            document: item.document,
        });
        all.extend(steps(item, source_of));
        if let Some(last) = all.last_mut() {
            last.closes += usize::from(opens);
        }
    }
    all
}

pub fn notice() -> String {
    format!("{GENERATED_MARK}. Do not edit; run `css-build export` again.")
}

/// `keys` is an object.
pub fn json_file(keys: Value) -> String {
    let mut file = Map::from_iter([
        ("notice".to_owned(), json!(notice())),
        ("version".to_owned(), json!(1)),
    ]);
    if let Value::Object(keys) = keys {
        file.extend(keys);
    }
    format!("{:#}\n", Value::Object(file))
}
