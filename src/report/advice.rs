//! What an editor could do to make the site faster still.

use serde_json::{Value, json};

use super::tagging::{self, Tip};
use crate::project::PartPlan;
use crate::site::Id;
use crate::text::number::{counted, percent};

/// So that one kind of advice does not crowd out the others.
const TIPS_OF_A_KIND: usize = 8;

/// A smaller saving would be printed as nothing.
const LEAST_SAVING_SHOWN: f64 = 0.00005;

/// A split is suggested if it saves more than this share of a visit.
const WORTH_A_SPLIT: f64 = 0.001;

/// What visits pay on a category's page, and what they would save if its links were shared out
/// evenly among new subcategories.
struct Toll {
    id: Id,
    paid: f64,
    parts: usize,
    saving: f64,
}

fn tolls(part: &PartPlan) -> Vec<Toll> {
    let (tree, cost) = (&part.navigation.chosen, &part.settings.cost);
    let toll = |&id: &Id| {
        let (links, passing) = (
            tree.children[id].len(),
            tree.traffic[id] - part.navigation.weights.shares[id],
        );
        let splits = (2..=links.isqrt()).map(|parts| {
            (
                parts,
                passing * (cost.of(links) - cost.of(parts) - cost.of(links.div_ceil(parts))),
            )
        });
        let (parts, saving) = splits
            .max_by(|(_, saving), (_, other)| saving.total_cmp(other))
            .unwrap_or((1, 0.0));
        Toll {
            id,
            paid: passing * tree.tolls[id],
            parts,
            saving,
        }
    };
    let mut tolls: Vec<Toll> = tree
        .order
        .iter()
        .filter(|&&id| !tree.children[id].is_empty())
        .map(toll)
        .collect();
    tolls.sort_by(|a, b| b.paid.total_cmp(&a.paid));
    tolls
}

pub fn costly_categories(part: &PartPlan, rows: usize) -> Vec<Value> {
    let tree = &part.navigation.chosen;
    let row = |toll: &Toll| {
        json!({
            "title": part.site[toll.id].name(),
            "url": part.site[toll.id].url,
            "links": tree.children[toll.id].len(),
            "share": percent(tree.traffic[toll.id] - part.navigation.weights.shares[toll.id]),
            "paid": part.fine_price(toll.paid),
            "saving": (toll.saving > 0.0).then(|| part.fine_price(toll.saving)),
        })
    };
    tolls(part).iter().take(rows).map(row).collect()
}

/// What would help most, the largest saving first.
pub fn tips(part: &PartPlan) -> Vec<Value> {
    let kinds = [
        splits(part),
        tagging::buried_pages(part),
        tagging::missing_tags(part),
        tagging::twin_tags(part),
    ];
    let by_saving = |tips: &mut Vec<Tip>| tips.sort_by(|a, b| b.saving.total_cmp(&a.saving));
    let mut tips = Vec::new();
    for mut kind in kinds {
        by_saving(&mut kind);
        tips.extend(kind.into_iter().take(TIPS_OF_A_KIND));
    }
    by_saving(&mut tips);
    let row = |Tip { text, saving }: Tip| json!({ "text": text, "saving": (saving >= LEAST_SAVING_SHOWN).then(|| part.fine_price(saving)) });
    tips.into_iter().map(row).collect()
}

fn splits(part: &PartPlan) -> Vec<Tip> {
    let PartPlan {
        site, navigation, ..
    } = part;
    let tip = |toll: Toll| {
        let (node, links) = (&site[toll.id], navigation.chosen.children[toll.id].len());
        let (title, url, parts) = (node.name(), &node.url, toll.parts);
        Tip {
            text: format!(
                "Split “{title}” ({url}): share its {links} links among {parts} subfolders or tags."
            ),
            saving: toll.saving,
        }
    };
    // A group has no folder that an editor could split.
    let is_worth_it = |toll: &Toll| {
        !site[toll.id].is_group() && toll.saving > WORTH_A_SPLIT * navigation.chosen.cost
    };
    tolls(part)
        .into_iter()
        .filter(is_worth_it)
        .map(tip)
        .collect()
}

/// Advice that has no figure.
pub fn suggestions(part: &PartPlan) -> Vec<String> {
    let PartPlan {
        site,
        navigation,
        stats,
        ..
    } = part;
    let mut advice = Vec::from_iter(part.misleading_links());
    let unvisited = site
        .nodes
        .iter()
        .filter(|&(id, node)| node.is_destination && navigation.weights.views[id] == 0)
        .count();
    match stats {
        None => advice.push(
            "Give css-build your page views with --stats. Without them it cannot tell which pages to bring forward."
                .into(),
        ),
        Some(stats) if stats.matched_share() < 0.95 => {
            advice.push(format!(
                "{} of the views match no page. If pages have moved, list their old paths under `aliases`.",
                percent(1.0 - stats.matched_share())
            ));
        }
        Some(_) => {}
    }
    if stats.is_some() && unvisited > 0 {
        advice.push(format!(
            "The stats have no views of {}. A page that is new and matters can be given `views:` or `nav: pin`.",
            counted(unvisited, "page")
        ));
    }
    advice
}
