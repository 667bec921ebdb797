//! One language's or one sidebar's pages: their graph, and the navigation that it gets.

use std::collections::BTreeSet;

use super::former;
use super::locks::Start;
use super::menus::{Menu, Origin};
use super::single::Project;
use crate::config::{Arrangement, LockUse, Settings};
use crate::content::front_matter::Control;
use crate::diagnostic::{Flaw, Result, Warnings};
use crate::generator::{Pages, Part};
use crate::navigation::Navigation;
use crate::navigation::lock::{Lock, Scope};
use crate::site::{Edition, Id, LONGEST_IN_OUTLINE, Site};
use crate::stats::Views;

pub struct Graph {
    pub site: Site,
    settings: Settings,
    pub origin: Origin,
    pub scope: Scope,
    is_hand_written: bool,
}

impl Graph {
    pub fn new(part: Part, settings: &Settings, warnings: &mut Warnings) -> Result<Graph> {
        let Part {
            name,
            language,
            pages,
        } = part;
        let mut settings = language
            .as_ref()
            .map_or_else(|| settings.clone(), |tag| settings.in_language(tag));
        let mut flaws = Warnings::default();
        let (site, outline, is_hand_written) = match pages {
            Pages::InFolders(content) => {
                let site = Site::from_content(*content, Edition::Current, &settings, &mut flaws)?;
                let has_outline = site.has_outline();
                (site, None, has_outline)
            }
            Pages::InOutline(outline) => {
                let (index, is_written) = (outline.index, outline.is_written);
                if is_written {
                    settings.latest.get_or_insert(0);
                    if settings.group_above > 0 {
                        settings.group_above = settings.group_above.max(LONGEST_IN_OUTLINE);
                    }
                }
                (
                    Site::from_outline(outline, &settings, &mut flaws)?,
                    Some(index),
                    is_written,
                )
            }
        };
        // Our own URLs are only names in the lock here.
        flaws.retain(|flaw| !matches!(flaw, Flaw::SharedUrl | Flaw::Unportable | Flaw::OwnUrl));
        warnings.append(flaws);
        let scope = Scope::new(name.as_deref(), language.as_deref());
        Ok(Graph {
            site,
            settings,
            origin: Origin {
                name,
                language,
                outline,
            },
            scope,
            is_hand_written,
        })
    }

    pub fn choose(mut self, views: &Views, lock: Option<Lock>) -> Result<Menu> {
        let is_locked = self.settings.lock_use == LockUse::Locked;
        let by_default = if self.is_hand_written {
            Arrangement::Shortcuts
        } else {
            Arrangement::Tree
        };
        let of_lock = lock
            .as_ref()
            .filter(|_| is_locked)
            .map(|lock| lock.arrangement);
        let arrangement = self.settings.layout.or(of_lock).unwrap_or(by_default);
        let Start {
            mut lock,
            changes_layout,
        } = Start::new(lock, &self.scope, arrangement, &self.settings)?;
        let locked = lock.as_mut().filter(|_| is_locked);
        self.admit_sections(views, locked.as_deref(), arrangement);
        let navigation = match arrangement {
            Arrangement::Tree => {
                if let Some(locked) = locked {
                    locked.is_carried_over = former::differs_only_by_the_clock(locked, &self.site);
                }
                Navigation::choose(&self.site, views, lock.as_ref(), &self.settings, None)?
            }
            Arrangement::Shortcuts => {
                self.leave_first_page_alone();
                Navigation::with_shortcuts(&self.site, views, lock.as_ref(), &self.settings)?
            }
        };
        let project = Project::new(self.settings, self.site, navigation, None);
        Ok(Menu {
            project: Project {
                scope: self.scope,
                changes_layout,
                ..project
            },
            origin: self.origin,
        })
    }

    /// Another generator lists a section's pages on its index, so visitors may come for that though it has no text.
    fn admit_sections(&mut self, views: &Views, locked: Option<&Lock>, arrangement: Arrangement) {
        let steps: BTreeSet<&str> = locked
            .iter()
            .flat_map(|lock| lock.entries.values())
            .map(|entry| entry.parent.as_str())
            .collect();
        for id in self.site.nodes.ids().filter(|&id| id != Id::HOME) {
            let node = &mut self.site[id];
            let (url, is_visited) = (node.url.as_str(), views[id].raw > 0);
            let is_wanted = match locked {
                // Stats may have changed since the lock, which must still fit: its leaves are wanted, and no page that it lacks.
                Some(lock) if lock.entries.contains_key(url) => is_visited || !steps.contains(url),
                Some(_) if arrangement == Arrangement::Tree => false,
                _ => is_visited,
            };
            let has_page = node.is_page_or_section()
                && node.document.is_some()
                && !node.is_hidden
                && !node.is_fixture;
            node.is_destination |= is_wanted && has_page;
        }
    }

    /// Visitors land on an outline's first page, as in a book, so no shortcut could bring it nearer.
    fn leave_first_page_alone(&mut self) {
        let mut entries = self
            .site
            .nodes
            .ids()
            .filter(|&id| self.site.entry_of(id).is_some());
        let first = entries.find(|&id| self.site[id].document.is_some());
        if let Some(first) = first.filter(|&id| {
            !self.site[id].controls().contains(&Control::Pin) || self.is_front_page(id)
        }) {
            self.site[first].make_fixture();
        }
    }

    fn is_front_page(&self, id: Id) -> bool {
        self.site[id]
            .addresses()
            .iter()
            .any(|address| address == "/")
    }
}
