//! The chosen tree as a menu, nested or flat.

use serde::Serialize;

use crate::content::Document;
use crate::project::Project;
use crate::site::{Id, Kind, PerId};

#[derive(Serialize)]
pub struct Item<'p> {
    pub title: String,
    kind: Kind,
    /// Relative to the content folder; `None` for a tag, a group or a folder with no page.
    pub source: Option<&'p str>,
    hint: Option<String>,
    pub children: Vec<Item<'p>>,
    #[serde(skip)]
    pub document: Option<&'p Document>,
}

/// One line of a flat menu, which a template can show without recursion.
#[derive(Serialize)]
pub struct Step<'i> {
    title: &'i str,
    kind: Kind,
    source: Option<String>,
    hint: Option<&'i str>,
    /// Whether the following steps are its children.
    opens: bool,
    /// How many lists end after it.
    closes: usize,
}

impl<'p> Item<'p> {
    /// The home page, with all below it.
    pub fn tree(project: &'p Project) -> Item<'p> {
        let (mut labels, mut hints) =
            (project.navigation.chosen.labels(&project.site), project.navigation.hints(&project.site));
        Item::of(Id::HOME, project, &mut labels, &mut hints)
    }

    fn of(id: Id, project: &'p Project, labels: &mut PerId<String>, hints: &mut PerId<Option<String>>) -> Item<'p> {
        let node = &project.site[id];
        Item {
            title: std::mem::take(&mut labels[id]),
            kind: node.kind,
            source: node.source().map(|source| source.as_str()),
            hint: hints[id].take(),
            children: project.navigation.chosen.children[id]
                .iter()
                .map(|&child| Item::of(child, project, labels, hints))
                .collect(),
            document: node.document.as_deref(),
        }
    }

    /// All below this item, depth first, with `prefix` before each source path.
    pub fn steps(&self, prefix: &str) -> Vec<Step<'_>> {
        let mut steps = Vec::new();
        for item in &self.children {
            let (source, opens) = (item.source.map(|source| format!("{prefix}{source}")), !item.children.is_empty());
            steps.push(Step {
                title: &item.title,
                kind: item.kind,
                source,
                hint: item.hint.as_deref(),
                opens,
                closes: 0,
            });
            steps.extend(item.steps(prefix));
            if let Some(last) = steps.last_mut() {
                last.closes += usize::from(opens);
            }
        }
        steps
    }
}
