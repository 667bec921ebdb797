//! What each link says, given where the tree has put it.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Layout;
use crate::site::{Id, Node, PerId, Site};
use crate::solver::LONGEST_PLAIN_LIST;
use crate::text;

/// A title of this many words says what it is about, wherever it stands.
const WORDS_THAT_STAND_ALONE: usize = 4;

/// A shortcut's label of this many words needs no context, and it gets none that would make it
/// longer than a sidebar's line.
const WORDS_OF_A_CLEAR_SHORTCUT: usize = 3;
const LONGEST_SHORTCUT: usize = 36;

/// A label is a link's text. In "JavaScript: Reference", the first part is the context.
#[derive(Clone, Debug, Default)]
pub struct Label {
    pub context: Option<String>,
    pub name: String,
    /// Whether the link's block says what its context does.
    pub is_context_implied: bool,
}

impl Label {
    pub fn plain(name: &str) -> Label {
        Label::new(None, name, false)
    }

    fn new(context: Option<&str>, name: &str, is_context_implied: bool) -> Label {
        Label {
            context: context.map(str::to_owned),
            name: name.to_owned(),
            is_context_implied,
        }
    }

    /// Returns the text, without its context if that is implied.
    pub fn in_block(&self) -> String {
        if self.is_context_implied {
            self.name.clone()
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.context {
            Some(context) => write!(out, "{context}: {}", self.name),
            None => out.write_str(&self.name),
        }
    }
}

pub struct Labels<'s> {
    site: &'s Site,
    tree: &'s Layout,
    /// Pages or sections in several folders have these folded names. No context tells apart two in one folder.
    ambiguous_names: FxHashSet<Cow<'s, str>>,
    remainders: Vec<Id>,
}

impl<'s> Labels<'s> {
    pub fn new(site: &'s Site, tree: &'s Layout) -> Labels<'s> {
        let mut first_folders = FxHashMap::default();
        let mut ambiguous_names = FxHashSet::default();
        for (id, node) in site.nodes.iter() {
            if node.is_page_or_section() && !node.is_hidden {
                let name = text::fold(node.name());
                let folder = node.folder().map(|_| site.topic_folder(id));
                if *first_folders.entry(name.clone()).or_insert(folder) != folder {
                    ambiguous_names.insert(name);
                }
            }
        }
        let steps = tree.order.iter().skip(1).copied();
        let remainders = steps.filter(|&id| is_remainder(site, tree, id)).collect();
        Labels {
            site,
            tree,
            ambiguous_names,
            remainders,
        }
    }

    /// Returns the label of `id` on its parent's page.
    pub fn link(&self, id: Id) -> Label {
        match self.tree.parents[id] {
            Some(page) => self.in_menu(id, page),
            None => Label::plain(self.site[id].name()),
        }
    }

    /// Returns the label of `id` among the links of `page`.
    pub fn in_menu(&self, id: Id, page: Id) -> Label {
        if self.remainders.contains(&id) {
            return Label::plain(&self.site.language.words.phrase(
                "more_in",
                None,
                &[("title", self.site[id].name())],
            ));
        }
        let menu = &self.tree.menus[page];
        self.on_page(id, page, menu.subheading(self.site, id).or(menu.family(id)))
    }

    /// Returns the label of `id` on a `page` that does not link to it, as for a heading.
    pub fn on_other_page(&self, id: Id, page: Id) -> Label {
        self.on_page(id, page, None)
    }

    /// Returns the label of `id` among the shortcuts. A sidebar is narrow, so it has one step of
    /// context at most.
    pub fn as_shortcut(&self, id: Id) -> Label {
        let (site, name) = (self.site, self.site[id].name());
        let topics = || {
            site.folders_above(id)
                .filter(|&above| above != Id::HOME && site[above].is_topic())
        };
        let context = if self.is_ambiguous(id) {
            topics()
                .find(|&above| !self.is_ambiguous(above))
                .or(topics().next())
        } else {
            topics()
                .next()
                .filter(|&above| helps_shortcut(site[above].name(), name))
        };
        Label::new(context.map(|above| site[above].name()), name, false)
    }

    /// Returns the label of `id` as the page before or after `neighbour`.
    pub fn beside(&self, id: Id, neighbour: Id) -> Label {
        if id == Id::HOME || !self.is_ambiguous(id) {
            return Label::plain(self.site[id].name());
        }
        self.on_page(id, self.site.topic_folder(neighbour), None)
    }

    fn on_page(&self, id: Id, page: Id, family: Option<Id>) -> Label {
        let (site, node) = (self.site, &self.site[id]);
        if node.is_range() {
            return range_label(site, id, page);
        }
        let (folder, owner) = (site.topic_folder(id), site.owner(page));
        if node.is_tag() {
            return Label::plain(self.name(id));
        }
        let name = node.name_under(&site[page]);
        if folder == owner || folder == Id::HOME || site.bundle_of(id) == Some(owner) {
            return Label::plain(name);
        }
        // A page that has its folder's name stands in for it: not "Style guide: Style Guide".
        if self.tree.parents[folder].is_none()
            && text::fold(name) == text::fold(site[folder].name())
        {
            let context = self.on_page(folder, page, None).context;
            return Label::new(
                context.as_deref(),
                name,
                family == Some(site.topic_folder(folder)),
            );
        }
        // A page is at home under its tags too, as long as its title cannot be mistaken.
        let is_under_own_tag =
            family.unwrap_or(owner) != folder && node.parents.contains(&family.unwrap_or(owner));
        if !self.is_ambiguous(id) && (is_under_own_tag || stands_alone(node, &site[folder])) {
            return Label::plain(name);
        }
        let mut context = vec![folder];
        while let Some(&top) = context.first().filter(|&&top| self.is_ambiguous(top)) {
            match site.topic_folder(top) {
                above if above == owner || above == Id::HOME => break,
                above => context.insert(0, above),
            }
        }
        let mut titles: Vec<&str> = context.iter().map(|&id| site[id].name()).collect();
        titles.dedup();
        Label::new(Some(&titles.join(": ")), name, family == Some(folder))
    }

    /// Returns the name of `id`. "More topics" is called "Tags" unless the home page has some others,
    /// and "Other pages" if it leads to no topic.
    pub fn name(&self, id: Id) -> &'s str {
        let site = self.site;
        let is_topic = |&link: &Id| site[link].is_topic() && site.is_in_folder(link, id);
        let is_all_tags =
            site[id].is_catch_all && !self.tree.children[Id::HOME].iter().any(is_topic);
        let has_only_pages = || {
            let links = &self.tree.menus[id].links;
            !links.is_empty()
                && links
                    .iter()
                    .all(|&link| !site[link].is_tag() && !site[link].is_range())
        };
        if site[id].is_catch_all && site[id].document.is_none() && has_only_pages() {
            site.language.words.text("other_pages")
        } else if is_all_tags {
            &site[id].title
        } else {
            site[id].name()
        }
    }

    fn is_ambiguous(&self, id: Id) -> bool {
        let name = self.site[id].name();
        !name.contains(char::is_alphabetic) || self.ambiguous_names.contains(&text::fold(name))
    }
}

impl Layout {
    /// Returns the whole text of each node's link.
    pub fn labels(&self, site: &Site) -> PerId<String> {
        let labels = Labels::new(site, self);
        site.nodes
            .ids()
            .map(|id| labels.link(id).to_string())
            .collect()
    }
}

/// Whether the tags have taken most pages of a long folder. A link "Posts" would promise them all.
fn is_remainder(site: &Site, tree: &Layout, id: Id) -> bool {
    if tree.are_lists_whole
        || !site[id].is_section()
        || !site[id].is_topic()
        || !tree.is_index(id)
        || site.tags.is_empty()
    {
        return false;
    }
    let pages = site.pages_below(id);
    let is_under_a_tag = |&&page: &&Id| tree.above(page).any(|step| site[step].is_tag());
    pages.len() > LONGEST_PLAIN_LIST
        && 2 * pages.iter().filter(is_under_a_tag).count() > pages.len()
}

fn helps_shortcut(context: &str, name: &str) -> bool {
    let is_clear =
        name.split_whitespace().count() >= WORDS_OF_A_CLEAR_SHORTCUT || text::names(name, context);
    !is_clear
        && !context.is_empty()
        && format!("{context}: {name}").chars().count() <= LONGEST_SHORTCUT
}

/// A post's title is written to be read on its own, as in a feed.
fn stands_alone(node: &Node, folder: &Node) -> bool {
    node.is_post()
        || node.name().split_whitespace().count() >= WORDS_THAT_STAND_ALONE
        || text::names(node.name(), folder.name())
}

/// "2019" on its owner's page is "Posts: 2019" on any other.
fn range_label(site: &Site, id: Id, page: Id) -> Label {
    let node = &site[id];
    let name = node.short_title.as_ref().unwrap_or(&node.title);
    let (owner, is_at_home) = (site.owner(id), site.owner(id) == site.owner(page));
    let list = node.folder().map_or(owner, |folder| site.list_of(folder));
    let is_whole_date = node.short_title.is_some() && !node.is_range_of_titles();
    let is_clear = is_at_home && (is_whole_date || list == owner || site.list_of(page) == list);
    let context = if is_clear && (page != Id::HOME || !node.is_group()) {
        None
    } else if node.is_group() {
        node.title
            .strip_suffix(name.as_str())
            .and_then(|start| start.strip_suffix(": "))
    } else if is_at_home {
        Some(site[list].title.as_str())
    } else {
        Some(site[owner].title.as_str()).filter(|_| owner != Id::HOME)
    };
    Label::new(context, name, is_clear)
}
