//! `explain`: one page's views, path, other places and controls.

use std::path::{Path, PathBuf};

use crate::config::{CONFIG_FILE, Visitor};
use crate::content::SourcePath;
use crate::content::visibility::LeftOut;
use crate::diagnostic::{Diagnostic, Result, nearest};
use crate::navigation::explain::{Cause, Explanation, Hold, explain};
use crate::navigation::{COMFORTABLE_LINKS, Labels};
use crate::paths::{find_upward, resolved};
use crate::project::{PartPlan, Plan};
use crate::site::NOT_FOUND;
use crate::site::{Id, Node};
use crate::stats::{Elsewhere, Matcher, Targets, normalise};
use crate::text::fold;
use crate::text::number::{counted, percent};

const ALTERNATIVES_SHOWN: usize = 15;

/// Costs that differ by less than this differ by rounding alone.
const ROUNDING: f64 = 1e-9;

/// The config of the site that holds the file `page`, if that is a file.
pub fn config_near(page: &str) -> Option<PathBuf> {
    find_upward(
        Path::new(page)
            .parent()
            .filter(|_| Path::new(page).is_file())?,
        &[CONFIG_FILE],
    )
}

/// For the first navigation that has the page.
pub fn lines(plan: &Plan, page: &str) -> Result<Vec<String>> {
    let found = plan
        .parts
        .iter()
        .find_map(|part| Some((part, find(part, page).ok()?)));
    let (part, id) = match found {
        Some(found) => found,
        None => (plan.first(), find(plan.first(), page)?),
    };
    let PartPlan {
        site,
        navigation,
        settings,
        ..
    } = part;
    let (node, tree) = (&site[id], &navigation.chosen);
    let mut lines = vec![format!("{}  {}  ({})", node.title, node.url, node.origin())];
    if tree.parents[id].is_some() && node.is_destination {
        let (visit, in_baseline) = (tree.visits[id], navigation.baseline().visits[id]);
        let (cost, direct) = (
            part.against_baseline(visit.cost, in_baseline.cost),
            percent(visit.direct_share),
        );
        lines.push(format!(
            "Finding it {cost}. {direct} of its visits take no wrong turn."
        ));
    }
    if tree.order.len() > 1 {
        let cost = part.against_baseline(tree.visit.cost, navigation.baseline().visit.cost);
        lines.push(format!(
            "The site's mean visit {cost}. {} of all take no wrong turn.",
            percent(tree.visit.direct_share)
        ));
    }
    let views = counted(navigation.weights.views[id] as usize, "view");
    lines.push(match node.is_destination {
        true => format!(
            "It has {views}, and weighs {} of all visits.",
            percent(navigation.weights.shares[id])
        ),
        false => {
            format!(
                "It has {views}, which are passing traffic; {} of visits go through it.",
                percent(tree.traffic[id])
            )
        }
    });
    lines.extend(
        navigation
            .changes
            .iter()
            .filter(|change| change.id == Some(id))
            .map(|change| format!("Against nav.lock: {}.", change.describe(site))),
    );
    if tree.parents[id].is_none() {
        lines.push(match id {
            Id::HOME => format!("It is the home page, with {}.", counted(tree.children[id].len(), "link")),
            _ if site.outline_page == Some(id) => {
                "It is the site's outline, so it is not in the navigation itself.".into()
            }
            _ if node.is_retired => {
                "A taxonomy has the same pages, so it is not in the navigation. Its URL shows a plain list.".into()
            }
            _ if node.is_hidden && node.is_tag() => "`ignore` under [tags] keeps it out of the navigation.".into(),
            _ if node.url.as_str() == NOT_FOUND => "It is the not-found page, so it is not in the navigation.".into(),
            _ if node.visibility().is_unlisted => "It is unlisted, so it is not in the navigation.".into(),
            _ if node.is_hidden => "`nav: hidden` keeps it out of the navigation.".into(),
            _ => {
                "It is not in the navigation, since it would save no time as a step. Its URL shows a plain list.".into()
            }
        });
        return Ok(lines);
    }
    if let Some(shortcuts) = &navigation.shortcuts {
        lines.extend([String::new(), as_shortcut(part, id, shortcuts)]);
        lines.extend(path_in_baseline(part, id));
        return Ok(lines);
    }
    lines.extend([
        String::new(),
        format!(
            "Its path takes {} and {}:",
            counted(tree.clicks[id], "click"),
            part.fine_price(tree.path_costs[id])
        ),
    ]);
    for step in tree.path_to(id) {
        let links = counted(
            tree.children[step].len() + usize::from(site[step].listing.is_some()),
            "link",
        );
        lines.push(format!(
            "  {:>9}  {}  {}  ({links})",
            part.fine_price(tree.tolls[step]),
            site[step].name(),
            site[step].url
        ));
    }
    let wrong_turns = tree.visits[id].cost - tree.path_costs[id];
    if node.is_destination && tree.visits[id].direct_share < 1.0 {
        lines.push(format!(
            "Wrong turns add {}{}.",
            part.fine_price(wrong_turns),
            rivals(part, id)
        ));
    }
    lines.extend(path_in_baseline(part, id));
    let explanation = explain(site, navigation, id, settings)?;
    lines.push(String::new());
    lines.extend(alternatives(part, &explanation));
    lines.extend(controls(part, node, &explanation));
    Ok(lines)
}

fn path_in_baseline(part: &PartPlan, id: Id) -> Option<String> {
    let baseline = part.navigation.baseline();
    let cost = part.fine_price(baseline.path_costs[id]);
    baseline
        .holds(id)
        .then(|| format!("In the {} its path takes {cost}.", part.baseline_name()))
}

fn as_shortcut(part: &PartPlan, id: Id, shortcuts: &[Id]) -> String {
    let PartPlan {
        site, navigation, ..
    } = part;
    let steps: Vec<&str> = navigation
        .chosen
        .path_to(id)
        .into_iter()
        .skip(1)
        .map(|step| site[step].name())
        .collect();
    if steps.is_empty() {
        return format!(
            "It is at the top of the {}, so it needs no shortcut.",
            part.baseline_name()
        );
    }
    let verdict = match shortcuts.contains(&id) {
        true => "It is also a shortcut, at the top.",
        false if !site[id].is_destination => "It is no destination, so it gets no shortcut.",
        false => {
            "It is no shortcut: one would cost the other visitors about as much as it saves, or more. `nav: pin` makes it one."
        }
    };
    format!(
        "The {} keeps it under {}. {verdict}",
        part.baseline_name(),
        steps.join(" > ")
    )
}

/// The links beside the path to `id` that may seem to lead there too.
fn rivals(part: &PartPlan, id: Id) -> String {
    let (site, tree) = (&part.site, &part.navigation.chosen);
    let (path, ancestors, labels) = (
        tree.path_to(id),
        site.ancestors(id),
        Labels::new(site, tree),
    );
    let links = path[..path.len() - 1]
        .iter()
        .flat_map(|&step| &tree.children[step])
        .filter(|link| !path.contains(link));
    let (ranges, topics): (Vec<Id>, Vec<Id>) = links
        .filter(|&&link| ancestors.contains(&site.owner(link)))
        .partition(|&&link| site[link].is_range());
    let mut names: Vec<String> = topics
        .into_iter()
        .map(|link| labels.link(link).to_string())
        .collect();
    names.extend(
        (!ranges.is_empty()).then(|| counted(ranges.len(), "range") + " of dates or titles"),
    );
    format!(
        ". Links beside that path that may seem to lead to it: {}",
        names.join("; ")
    )
}

fn alternatives(part: &PartPlan, Explanation { alternatives, .. }: &Explanation) -> Vec<String> {
    let (site, tree) = (&part.site, &part.navigation.chosen);
    let cost = part.navigation.cost(tree);
    if alternatives.is_empty() {
        return vec!["It has no other possible place.".into()];
    }
    let mut lines = vec![format!(
        "Other places, and what the site's mean visit ({}{}) would cost with it there:",
        part.fine_price(cost),
        if part.settings.visitor == Visitor::Ideal {
            " without wrong turns"
        } else {
            ""
        }
    )];
    for place in alternatives.iter().take(ALTERNATIVES_SHOWN) {
        let (parent, change) = (&site[place.parent], place.cost - cost);
        let (sign, note) = (
            if change < 0.0 { '-' } else { '+' },
            if tree.holds(place.parent) {
                ""
            } else {
                "  (would become a step)"
            },
        );
        let change = format!("({sign}{})", part.fine_price(change.abs()));
        lines.push(format!(
            "  {:>9} {change:<11}  {}  {}{note}",
            part.fine_price(place.cost),
            parent.name(),
            parent.url
        ));
    }
    lines.extend(
        (alternatives.len() > ALTERNATIVES_SHOWN)
            .then(|| format!("  and {} more", alternatives.len() - ALTERNATIVES_SHOWN)),
    );
    lines
}

fn controls(part: &PartPlan, node: &Node, explanation: &Explanation) -> Vec<String> {
    let (site, settings) = (&part.site, &part.settings);
    let mut lines = Vec::new();
    let mut holding_control = None;
    match explanation.hold {
        Some(Hold {
            parent,
            cause: Cause::Control { control, set_on },
        }) => {
            holding_control = Some(control);
            let (name, origin) = (control.name(), site[set_on].origin());
            lines.push(format!(
                "`nav: {name}` in {origin} holds it under {}.",
                site[parent].url
            ));
        }
        Some(Hold {
            cause: Cause::Latest,
            ..
        }) => {
            lines.push(
                "It is one of the newest posts, so `latest` holds it on the home page.".into(),
            );
        }
        None => {}
    }
    let others = node
        .controls()
        .iter()
        .filter(|&&control| Some(control) != holding_control);
    lines.extend(
        others.map(|control| format!("`nav: {}` keeps it in the navigation.", control.name())),
    );
    let tree = &part.navigation.chosen;
    let cheaper = explanation
        .alternatives
        .first()
        .filter(|place| place.cost < part.navigation.cost(tree) - ROUNDING);
    if let Some(place) = cheaper.filter(|_| explanation.hold.is_none()) {
        let links_there =
            tree.children[place.parent].len() + usize::from(site[place.parent].listing.is_some());
        let is_at_comfort =
            settings.visitor == Visitor::Fallible && links_there == COMFORTABLE_LINKS;
        match settings.max_links {
            Some(links) => lines.push(format!("max_links = {links} may rule out a cheaper place.")),
            None if is_at_comfort => lines.push(format!(
                "The cheaper place has {COMFORTABLE_LINKS} links, and a longer list would gain next to nothing. Set max_links to allow one."
            )),
            None => {}
        }
        lines.extend(part.navigation.previous.iter().map(|_| {
            format!(
                "nav.lock holds it until new stats or settings would gain more than {}, or until --fresh.",
                percent(settings.min_gain)
            )
        }));
    }
    if lines.is_empty() {
        vec!["No control holds it.".into()]
    } else {
        lines
    }
}

/// The node that `page` names: as a file, as a path in the content folder, or as a URL.
fn find(part: &PartPlan, page: &str) -> Result<Id> {
    let PartPlan { site, settings, .. } = part;
    let as_file = resolved(page.as_ref())
        .strip_prefix(resolved(&settings.content))
        .map(SourcePath::new)
        .ok();
    let by_source = |path: &str| {
        let path = fold(path.trim_start_matches("./").trim_end_matches('/'));
        let paths = |node: &'_ Node| {
            [
                node.source().map(SourcePath::as_str),
                node.source_folder.as_deref(),
            ]
            .into_iter()
            .flatten()
            .any(|known| fold(known) == path)
        };
        site.nodes
            .iter()
            .find(|(_, node)| paths(node))
            .map(|(id, _)| id)
    };
    let matcher = Matcher::new(&Targets::new(&[site], &Elsewhere::default()), settings);
    let by_url = |address: &str| {
        let path = normalise(address)?;
        settings
            .base_url
            .strip(&path)
            .and_then(|rest| matcher.find(rest))
            .or_else(|| matcher.find(&path))
    };
    // A translation's source has no language in it, so its file comes first.
    let is_its_file = |&id: &Id| {
        site[id]
            .document
            .as_ref()
            .is_some_and(|own| own.file.path == Path::new(page))
    };
    let found = (site.nodes.ids().find(is_its_file))
        .or_else(|| by_source(as_file?.as_str()))
        .or_else(|| by_source(page))
        .or_else(|| by_url(page))
        .or_else(|| by_url(&format!("/{page}")));
    found.ok_or_else(|| {
        let is_meant = |other: &&LeftOut| {
            other.source.as_str() == page || resolved(&other.path) == resolved(page.as_ref())
        };
        if let Some(LeftOut { why, .. }) = site.withheld.pages.iter().find(is_meant) {
            let problem = Diagnostic::new(format!("`{page}` is not published: {why}"));
            return if why.reason.is_draft() {
                problem.remedy("add --drafts to include it")
            } else {
                problem
            };
        }
        let known = site.nodes.values().flat_map(|node| {
            node.source()
                .map(SourcePath::as_str)
                .into_iter()
                .chain([node.url.as_str()])
        });
        let remedy = nearest(page, known).map_or_else(
            || "give its URL or its source path; for a draft, add --drafts".into(),
            |near| format!("did you mean `{near}`?"),
        );
        Diagnostic::new(format!("the site has no page `{page}`")).remedy(remedy)
    })
}
