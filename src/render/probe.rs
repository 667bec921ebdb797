//! What can be linked to within a page. Finding that out takes a rendering of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::Links;
use super::{Id, values};
use crate::content::includes::Allowance;
use crate::markdown::{self, Address, BodyUse, Call, Include, Link, Scope, Surroundings};
use crate::text::slug;
use crate::url;

pub struct AnchorIndex {
    anchors: FxHashSet<String>,
    /// The anchors by their letters and digits alone. Of several that agree, the least is kept.
    by_skeleton: FxHashMap<String, String>,
}

/// Reads a page for its anchors and its links to blocks, without following any link or embed.
pub struct Probe<'p, 's> {
    links: &'p Links<'s>,
    id: Id,
    allowance: Allowance,
    pub anchors: FxHashSet<String>,
    pub linked_blocks: Vec<NamedBlock>,
}

/// A block that `^name` marks on a page.
#[derive(PartialEq, Eq, Hash)]
pub struct NamedBlock {
    pub page: Id,
    /// The name includes its caret.
    pub name: String,
}

impl<'p, 's> Probe<'p, 's> {
    pub fn of(links: &'p Links<'s>, id: Id) -> Probe<'p, 's> {
        let Links { site, settings, .. } = links;
        let mut probe = Probe {
            links,
            id,
            allowance: Allowance::default(),
            anchors: FxHashSet::default(),
            linked_blocks: Vec::new(),
        };
        let source = site.markdown(id, settings);
        probe.anchors =
            markdown::render(&source, &settings.language.words, None, &mut probe).anchors;
        probe
    }
}

impl Surroundings for Probe<'_, '_> {
    fn address(&mut self, link: Link<'_>) -> Address {
        if let Some((path, name)) = link.target.trim().split_once('#')
            && name.starts_with('^')
            && let Some(page) = self.links.page(self.id, path, link.is_wiki)
        {
            self.linked_blocks.push(NamedBlock {
                page,
                name: name.to_owned(),
            });
        }
        Address::AsTyped
    }

    fn include(&mut self, include: &Include<'_>, _: usize, _: bool) -> Option<String> {
        let from = &self.links.site[self.id].document.as_ref()?.file.path;
        self.links
            .includes()
            .read(include, from, &mut self.allowance)
            .ok()
    }

    fn appended_snippets(&mut self) -> Vec<String> {
        values::appended_snippets(self.links.settings)
    }

    fn own_shortcode(&mut self, name: &str) -> Option<BodyUse> {
        self.links.shortcodes().body_use(name)
    }

    fn run_shortcode(&mut self, call: &Call, body: Option<&str>) -> Option<String> {
        let html = self
            .links
            .shortcodes()
            .run(call, body, &self.links.site[self.id])
            .ok()?;
        self.allowance.spend_bytes(html.len()).ok().map(|()| html)
    }

    fn value(&mut self, scope: Scope, key: &str) -> Option<String> {
        values::look_up(scope, key, self.id, self.links)
    }
}

impl AnchorIndex {
    pub fn of(anchors: FxHashSet<String>) -> AnchorIndex {
        let mut sorted = Vec::from_iter(&anchors);
        sorted.sort_unstable();
        let by_skeleton = sorted
            .into_iter()
            .rev()
            .map(|anchor| (slug::skeleton(anchor), anchor.clone()))
            .collect();
        AnchorIndex {
            anchors,
            by_skeleton,
        }
    }

    /// Returns the anchor that `fragment` means. Other generators' rules differ from ours in their
    /// punctuation, so that is forgiven. Obsidian names a heading below another as `A#B`.
    pub fn find(&self, fragment: &str) -> Option<String> {
        let wanted = url::decoded(fragment);
        if self.anchors.contains(&*wanted) {
            return Some(url::encoded(&wanted));
        }
        let skeletons = [&wanted, wanted.rsplit('#').next()?].map(slug::skeleton);
        skeletons
            .iter()
            .filter(|skeleton| !skeleton.is_empty())
            .find_map(|skeleton| self.by_skeleton.get(skeleton))
            .map(|anchor| url::encoded(anchor))
    }
}
