//! The chosen tree as mdBook's chapters.

use serde_json::{Value, json};

use crate::project::Project;
use crate::site::{Id, Kind, PerId};

pub struct Writer<'p> {
    pub project: &'p Project,
    pub labels: PerId<String>,
    pub chapters: PerId<Value>,
    pub landing: Option<Id>,
}

impl Writer<'_> {
    /// mdBook takes a chapter's depth from its number, so all are numbered anew. A part or a tag
    /// becomes a chapter with no page.
    pub fn items(&mut self, parent: Id, number: &[usize], names: &[String]) -> Vec<Value> {
        let mut children = self.project.navigation.chosen.children[parent].clone();
        let is_unnumbered = |id: Id| self.chapters[id].is_object() && self.chapters[id]["number"].is_null();
        let last_numbered = children
            .iter()
            .filter(|&&id| !is_unnumbered(id) && self.project.site[id].kind != Kind::Tag)
            .map(|&id| self.project.site[id].rank)
            .max();
        let is_suffix =
            |id: Id| is_unnumbered(id) && last_numbered.is_some_and(|rank| rank < self.project.site[id].rank);
        children.sort_by_key(|&id| (Some(id) != self.landing, is_suffix(id)));
        let mut count = 0;
        let item = |id: Id| {
            let mut chapter = match self.chapters[id].take() {
                Value::Null => json!({ "content": "", "number": [], "path": null, "source_path": null }),
                chapter => chapter,
            };
            chapter["name"] = self.labels[id].as_str().into();
            let mut number = number.to_vec();
            if chapter["number"].is_array() || parent != Id::HOME {
                count += 1;
                number.push(count);
                chapter["number"] = json!(number);
            }
            chapter["parent_names"] = json!(names);
            chapter["sub_items"] = self.items(id, &number, &[names, &[self.labels[id].clone()]].concat()).into();
            json!({ "Chapter": chapter })
        };
        children.into_iter().map(item).collect()
    }
}
