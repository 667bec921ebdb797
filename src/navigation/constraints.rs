//! What fixes a node's place: an editor's control, the outline, or being one of the newest posts.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::config::{Lists, Settings, Visitor};
use crate::content::front_matter::Control;
use crate::diagnostic::{Diagnostic, Result};
use crate::site::{Id, Node, PerId, Site};

const DEFAULT_LATEST: usize = 5;

/// What a tree does by default, and gives up where `max_links` leaves no room for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
pub struct Constraints {
    /// How many of a blog's newest posts the home page shows first.
    pub latest_posts: usize,
    pub outline_rule: OutlineRule,
    /// A lock that records none was chosen under none, and is brought under today's once.
    pub menu_rules: Option<RuleSet>,
}

/// Which rules for menus a tree keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum RuleSet {
    /// It keeps none, as in the paper.
    #[default]
    Free,
    /// It keeps those for ranges and lifts.
    Tree,
    /// It keeps those, and is chosen for whole lists.
    Whole,
}

/// How closely a tree keeps to the author's outline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum OutlineRule {
    /// A page never hangs under a folder that is [off the outline](Site::is_off_the_outline).
    #[default]
    Strict,
    /// A page may hang under the folder of its file too.
    Loose,
    /// Besides that, the `nav` controls go by the folders.
    Folders,
}

impl Constraints {
    pub fn wanted(settings: &Settings) -> Constraints {
        let half_of_home_page = settings.max_links.map_or(usize::MAX, |links| links / 2);
        Constraints {
            latest_posts: settings
                .latest
                .unwrap_or(DEFAULT_LATEST.min(half_of_home_page)),
            outline_rule: OutlineRule::Strict,
            menu_rules: Some(match (settings.visitor, settings.lists) {
                (Visitor::Ideal, _) => RuleSet::Free,
                (Visitor::Fallible, Lists::Tree) => RuleSet::Tree,
                (Visitor::Fallible, Lists::Whole) => RuleSet::Whole,
            }),
        }
    }

    pub fn rule_set(self) -> RuleSet {
        self.menu_rules.unwrap_or_default()
    }

    /// These constraints of a lock, with no more posts than the settings ask for.
    pub fn within(self, settings: &Settings) -> Constraints {
        Constraints {
            latest_posts: self
                .latest_posts
                .min(Constraints::wanted(settings).latest_posts),
            ..self
        }
    }

    /// What to try next, if no tree keeps both these and `max_links`.
    pub fn relaxed(self, site: &Site, settings: &Settings) -> Option<Constraints> {
        if self.rule_set() != RuleSet::Free {
            return Some(Constraints {
                menu_rules: Some(RuleSet::Free),
                ..self
            });
        }
        if settings.latest.is_none() && !self.latest(site).is_empty() {
            // The room that the posts leave may be enough for the rules.
            let menu_rules = match settings.lock_use.is_read_only() {
                true => self.menu_rules,
                false => Constraints::wanted(settings).menu_rules,
            };
            return Some(Constraints {
                latest_posts: 0,
                menu_rules,
                ..self
            });
        }
        let outline_rule = match self.outline_rule {
            OutlineRule::Strict if site.has_outline() => OutlineRule::Loose,
            OutlineRule::Loose => OutlineRule::Folders,
            _ => return None,
        };
        Some(Constraints {
            outline_rule,
            ..self
        })
    }

    /// The newest posts, newest first. There are none unless most of the site's pages are dated.
    pub fn latest(self, site: &Site) -> Vec<Id> {
        let destinations = site
            .nodes
            .values()
            .filter(|node| node.is_destination)
            .count();
        let dated = site.nodes.values().filter(|node| node.is_post()).count();
        if 2 * dated <= destinations {
            return Vec::new();
        }
        newest_posts(site, site.nodes.ids(), self.latest_posts)
    }
}

impl OutlineRule {
    /// The nearest visible folder that a control can hold `id` in.
    pub fn folder(self, site: &Site, id: Id) -> Option<Id> {
        if self == OutlineRule::Folders {
            site.visible_disk_folder(id)
        } else {
            site.visible_folder(id)
        }
    }

    /// The outermost frozen section on the way up from `id`.
    pub fn frozen_at_or_above(self, site: &Site, id: Id) -> Option<Id> {
        if self != OutlineRule::Folders {
            return site.frozen_at_or_above(id);
        }
        let way_up = std::iter::successors(Some(id), |&below| site[below].disk_folder());
        way_up.filter(|&above| site[above].is_frozen()).last()
    }
}

/// The `count` newest posts among the `candidates` that no control holds in its folder.
pub fn newest_posts(site: &Site, candidates: impl Iterator<Item = Id>, count: usize) -> Vec<Id> {
    let mut posts: Vec<Id> = candidates
        .filter(|&id| site[id].is_post() && !stays_in_its_folder(site, id))
        .collect();
    site.sort_newest_first(&mut posts);
    posts.truncate(count);
    posts
}

#[derive(Clone, Copy)]
pub struct Hold {
    pub parent: Id,
    pub cause: Cause,
}

#[derive(Clone, Copy)]
pub enum Cause {
    Control { control: Control, set_on: Id },
    Latest,
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Cause::Control { control, .. } => write!(out, "nav: {}", control.name()),
            Cause::Latest => out.write_str("one of the `latest` posts"),
        }
    }
}

pub fn holds(site: &Site, latest: &[Id], rule: OutlineRule) -> Result<PerId<Option<Hold>>> {
    let mut holds = site
        .nodes
        .ids()
        .map(|id| by_control(site, id, rule))
        .collect::<Result<PerId<_>>>()?;
    for &post in latest {
        holds[post].get_or_insert(Hold {
            parent: Id::HOME,
            cause: Cause::Latest,
        });
    }
    Ok(holds)
}

pub fn stays_in_its_folder(site: &Site, page: Id) -> bool {
    site[page].controls().contains(&Control::Stay) || site.frozen_at_or_above(page).is_some()
}

fn by_control(site: &Site, id: Id, rule: OutlineRule) -> Result<Option<Hold>> {
    let node = &site[id];
    let folder = if rule == OutlineRule::Folders {
        node.disk_folder()
    } else {
        node.folder()
    };
    let Some(folder) = folder.filter(|_| node.is_page_or_section()) else {
        return Ok(None);
    };
    let has = |control| node.controls().contains(&control);
    if node.is_hidden {
        return match [Control::Pin, Control::Keep, Control::Stay]
            .into_iter()
            .find(|&control| has(control))
        {
            Some(control) => Err(conflict(
                node,
                &format!("both `hidden` and `{}`", control.name()),
            )),
            None => Ok(None),
        };
    }
    if has(Control::Stay) && site[folder].is_hidden {
        return Err(conflict(
            node,
            &format!(
                "made to `stay` under {}, which is `hidden`",
                site[folder].origin()
            ),
        ));
    }
    let parent = rule.folder(site, id).unwrap_or(Id::HOME);
    let in_folder = match rule.frozen_at_or_above(site, folder) {
        Some(set_on) => Some(Cause::Control {
            control: Control::Frozen,
            set_on,
        }),
        None => has(Control::Stay).then_some(Cause::Control {
            control: Control::Stay,
            set_on: id,
        }),
    };
    if !has(Control::Pin) || (in_folder.is_some() && parent == Id::HOME) {
        return Ok(in_folder.map(|cause| Hold { parent, cause }));
    }
    // A pin wins over what holds a page only by way of the outline.
    if let Some(Cause::Control { control, set_on }) = in_folder
        && site
            .way_up(id)
            .all(|step| site.folder_left_behind(step).is_none())
    {
        let (control, origin) = (control.name(), site[set_on].origin());
        return Err(conflict(
            node,
            &format!(
                "pinned to the home page, since `{control}` in {origin} holds it in its folder"
            ),
        ));
    }
    Ok(Some(Hold {
        parent: Id::HOME,
        cause: Cause::Control {
            control: Control::Pin,
            set_on: id,
        },
    }))
}

fn conflict(node: &Node, reason: &str) -> Diagnostic {
    let problem = Diagnostic::new(format!("{} cannot be {reason}", node.origin()))
        .remedy("remove one of the two `nav` controls");
    match &node.document {
        Some(document) => document.at_key(&["nav"], problem),
        None => problem,
    }
}
