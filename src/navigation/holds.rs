//! What fixes a node's place: an editor's control, or being one of the newest posts.

use std::fmt;

use crate::content::front_matter::Control;
use crate::diagnostic::{Diagnostic, Result};
use crate::site::{Id, PerId, Site};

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

pub fn of_site(site: &Site, latest: &[Id]) -> Result<PerId<Option<Hold>>> {
    let mut holds = site
        .nodes
        .ids()
        .map(|id| by_control(site, id))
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

fn by_control(site: &Site, id: Id) -> Result<Option<Hold>> {
    let node = &site[id];
    let Some(folder) = node.folder().filter(|_| node.is_page_or_section()) else {
        return Ok(None);
    };
    let has = |control| node.controls().contains(&control);
    let conflict = |reason: String| {
        let problem = Diagnostic::new(format!("{} cannot be {reason}", node.origin()))
            .remedy("remove one of the two `nav` controls");
        Err(node.document.iter().fold(problem, |problem, document| {
            document.at_key(&["nav"], problem)
        }))
    };
    if node.is_hidden {
        return match [Control::Pin, Control::Keep, Control::Stay]
            .into_iter()
            .find(|&control| has(control))
        {
            Some(control) => conflict(format!("both `hidden` and `{}`", control.name())),
            None => Ok(None),
        };
    }
    if has(Control::Stay) && site[folder].is_hidden {
        return conflict(format!(
            "made to `stay` under {}, which is `hidden`",
            site[folder].origin()
        ));
    }
    let parent = site.visible_folder(id).unwrap_or(Id::HOME);
    let in_folder = match site.frozen_at_or_above(folder) {
        Some(set_on) => Some(Hold {
            parent,
            cause: Cause::Control {
                control: Control::Frozen,
                set_on,
            },
        }),
        None => has(Control::Stay).then_some(Hold {
            parent,
            cause: Cause::Control {
                control: Control::Stay,
                set_on: id,
            },
        }),
    };
    // A pin wins over what holds a page only by way of the outline.
    let is_held_by_outline = || {
        site.way_up(id)
            .any(|step| site.folder_left_behind(step).is_some())
    };
    match in_folder {
        Some(Hold {
            cause: Cause::Control { control, set_on },
            ..
        }) if has(Control::Pin) && parent != Id::HOME && !is_held_by_outline() => {
            let (control, origin) = (control.name(), site[set_on].origin());
            conflict(format!(
                "pinned to the home page, since `{control}` in {origin} holds it in its folder"
            ))
        }
        _ if has(Control::Pin) && (in_folder.is_none() || parent != Id::HOME) => Ok(Some(Hold {
            parent: Id::HOME,
            cause: Cause::Control {
                control: Control::Pin,
                set_on: id,
            },
        })),
        hold => Ok(hold),
    }
}
