//! What an editor could do to make the site faster still.
//!
//! Each tip has an estimate of what it would save the mean visit. The estimate moves the pages
//! concerned into one step, and leaves the rest of the tree as it is.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::spelling;
use crate::project::PartPlan;
use crate::site::{Id, Node};
use crate::text::number::{counted, percent};
use crate::text::{escape, tag};

/// The tips of each kind are limited, so that one kind does not crowd out the others.
const TIPS_OF_A_KIND: usize = 8;

/// A smaller saving would be printed as nothing.
const LEAST_SAVING_SHOWN: f64 = 0.00005;

/// A split is suggested if it saves more than this share of a visit.
const WORTH_A_SPLIT: f64 = 0.001;

/// A new tag's page is taken to have this many links. Under the default cost, the best pages have
/// about as many.
const LINKS_ON_A_NEW_STEP: usize = 17;

/// A longer tag is a sentence, and is not looked for in titles.
const MOST_WORDS_IN_TAG: usize = 4;

/// A toll is what visits pay on a category's page. They would save some of it if its links were
/// shared out evenly among new subcategories.
struct Toll<'p> {
    node: &'p Node,
    links: usize,
    passing: f64,
    paid: f64,
    parts: usize,
    saving: f64,
}

fn tolls(part: &PartPlan) -> Vec<Toll<'_>> {
    let (tree, cost) = (&part.navigation.chosen, &part.settings.cost);
    let mut tolls = Vec::new();
    for &id in tree
        .order
        .iter()
        .filter(|&&id| !tree.children[id].is_empty())
    {
        let links = tree.children[id].len();
        let passing = tree.traffic[id] - part.navigation.weights.shares[id];
        let saving =
            |parts| passing * (cost.of(links) - cost.of(parts) - cost.of(links.div_ceil(parts)));
        let best = (2..=links.isqrt()).max_by(|&a, &b| saving(a).total_cmp(&saving(b)));
        tolls.push(Toll {
            node: &part.site[id],
            links,
            passing,
            paid: passing * tree.tolls[id],
            parts: best.unwrap_or(1),
            saving: best.map_or(0.0, saving),
        });
    }
    tolls.sort_by(|a, b| b.paid.total_cmp(&a.paid));
    tolls
}

pub fn costly_categories(part: &PartPlan, rows: usize) -> Vec<Value> {
    let row = |toll: &Toll| {
        json!({
            "title": toll.node.name(),
            "url": toll.node.url,
            "links": toll.links,
            "share": percent(toll.passing),
            "paid": part.fine_price(toll.paid),
            "saving": (toll.saving > 0.0).then(|| part.fine_price(toll.saving)),
        })
    };
    tolls(part).iter().take(rows).map(row).collect()
}

/// Returns what would help most, the largest saving first.
pub fn tips(part: &PartPlan) -> Vec<Value> {
    let kinds = [
        splits(part),
        buried_pages(part),
        missing_tags(part),
        twin_tags(part),
    ];
    let by_saving = |tips: &mut Vec<Tip>| tips.sort_by(|a, b| b.saving.total_cmp(&a.saving));
    let mut tips = Vec::new();
    for mut kind in kinds {
        by_saving(&mut kind);
        tips.extend(kind.into_iter().take(TIPS_OF_A_KIND));
    }
    by_saving(&mut tips);
    let mut rows = Vec::new();
    for Tip { text, saving } in tips {
        let saving = (saving >= LEAST_SAVING_SHOWN).then(|| part.fine_price(saving));
        rows.push(json!({ "text": text, "saving": saving }));
    }
    rows
}

fn splits(part: &PartPlan) -> Vec<Tip> {
    let mut tips = Vec::new();
    for Toll {
        node,
        links,
        parts,
        saving,
        ..
    } in tolls(part)
    {
        // A group has no folder that an editor could split.
        if !node.is_group() && saving > WORTH_A_SPLIT * part.navigation.chosen.cost {
            let (title, url) = (node.name(), &node.url);
            let text = format!(
                "Split “{title}” ({url}): share its {links} links among {parts} subfolders or tags."
            );
            tips.push(Tip { text, saving });
        }
    }
    tips
}

/// Returns the advice that has no figure.
pub fn suggestions(part: &PartPlan) -> Vec<String> {
    let mut advice = Vec::from_iter(part.misleading_links());
    let Some(stats) = &part.stats else {
        advice.push(
            "Give css-build your page views with --stats. Without them it cannot tell which pages to bring forward."
                .into(),
        );
        return advice;
    };
    if stats.matched_share() < 0.95 {
        let unmatched = percent(1.0 - stats.matched_share());
        advice.push(format!(
            "{unmatched} of the views match no page. If pages have moved, list their old paths under `aliases`."
        ));
    }
    let destinations = part.site.nodes.ids_where(|node| node.is_destination);
    let unvisited = destinations
        .filter(|&id| part.navigation.weights.views[id] == 0)
        .count();
    if unvisited > 0 {
        advice.push(format!(
            "The stats have no views of {}. A page that is new and matters can be given `views:` or `nav: pin`.",
            counted(unvisited, "page")
        ));
    }
    advice
}

struct Tip {
    text: String,
    saving: f64,
}

/// Finds the pages with more than an even share of the visits that only a range or "More topics"
/// leads to.
fn buried_pages(part: &PartPlan) -> Vec<Tip> {
    let (site, tree, weights) = (
        &part.site,
        &part.navigation.chosen,
        &part.navigation.weights,
    );
    let even_share = 1.0 / site.nodes.ids_where(|node| node.is_destination).count() as f64;
    let in_a_topic = tree.tolls[Id::HOME] + part.settings.cost.of(LINKS_ON_A_NEW_STEP);
    let mut tips = Vec::new();
    for (page, &share) in weights.shares.iter() {
        let saving = share * (tree.visits[page].cost - in_a_topic);
        if !weights.are_equal
            && share > even_share
            && saving > 0.0
            && let Some(step) = tree
                .above(page)
                .filter(|&step| !site[step].is_topic())
                .last()
        {
            let owner = &site[site.owner(step)];
            let tag = if owner.is_tag() && owner.is_topic() {
                "a narrower tag"
            } else {
                "a tag that the home page has"
            };
            let way = if site[step].is_range() {
                format!("the range “{}”", site[step].title)
            } else {
                format!("“{}”", site[step].name())
            };
            let (page, share) = (named(&site[page]), percent(share));
            let text = format!(
                "Give {page} {tag}, or pin it. It has {share} of visits, and only {way} leads to it."
            );
            tips.push(Tip { text, saving });
        }
    }
    tips
}

/// Finds the pages whose title names a tag that they lack.
fn missing_tags(part: &PartPlan) -> Vec<Tip> {
    let (site, tree) = (&part.site, &part.navigation.chosen);
    let by_words: FxHashMap<Vec<String>, Id> = tags(part)
        .map(|tag| (spelling::words(last_level(&site[tag].title)), tag))
        .collect();
    let mut tips = Vec::new();
    for page in site
        .nodes
        .ids_where(|node| node.is_page() && node.is_destination)
    {
        let words = spelling::words(&site[page].title);
        let phrases = (1..=MOST_WORDS_IN_TAG).flat_map(|length| words.windows(length));
        let named_tags: BTreeSet<Id> = phrases
            .filter_map(|phrase| by_words.get(phrase).copied())
            .collect();
        for tag in named_tags {
            let tag_words = spelling::words(&site[tag].title);
            if site
                .ancestors(page)
                .iter()
                .any(|&above| spelling::words(&site[above].title) == tag_words)
            {
                continue;
            }
            // The cost does not count it, but half of those who know the title will try the tag first.
            let in_vain = if tree.holds(tag) {
                (tree.tolls[tag] + part.settings.cost.of(1)) / 2.0
            } else {
                0.0
            };
            let saving =
                saving_under(part, page, tag) + part.navigation.weights.shares[page] * in_vain;
            let text = format!(
                "Tag {} “{}”, which its title names.",
                named(&site[page]),
                site[tag].title
            );
            tips.push(Tip { text, saving });
        }
    }
    tips
}

/// Finds the tags that look like spellings of one.
fn twin_tags(part: &PartPlan) -> Vec<Tip> {
    let site = &part.site;
    let tags: Vec<Id> = tags(part).collect();
    let names: Vec<&str> = tags.iter().map(|&tag| site[tag].title.as_str()).collect();
    let mut tips = Vec::new();
    for pair in spelling::look_alikes(&names) {
        let mut pair = pair.map(|index| tags[index]);
        pair.sort_by_key(|&tag| (site[tag].members.len(), site[tag].title.len()));
        let [minor, major] = pair;
        let saving = site[minor]
            .members
            .iter()
            .map(|&page| saving_under(part, page, major))
            .sum();
        let [old, new] = pair.map(|tag| escape::quoted(&site[tag].title));
        let [minor, major] = pair.map(|tag| {
            format!(
                "“{}” ({})",
                site[tag].title,
                counted(site[tag].members.len(), "page")
            )
        });
        let text = format!(
            "The tags {minor} and {major} look like one. To merge them, add rename = {{ {old} = {new} }} under [tags]."
        );
        tips.push(Tip { text, saving });
    }
    tips
}

fn tags(part: &PartPlan) -> impl Iterator<Item = Id> {
    part.site
        .nodes
        .ids_where(|node| node.is_tag() && node.is_topic() && !node.is_hidden)
}

fn last_level(tag: &str) -> &str {
    tag::levels(tag).pop().unwrap_or(tag)
}

fn named(page: &Node) -> String {
    format!("“{}” ({})", page.title, page.origin())
}

/// Returns what the mean visit would save with `page` under `tag`, which is nothing if that is no
/// step.
fn saving_under(part: &PartPlan, page: Id, tag: Id) -> f64 {
    let (tree, cost) = (&part.navigation.chosen, &part.settings.cost);
    if !tree.holds(tag) {
        return 0.0;
    }
    let there = tree.path_costs[tag] + cost.of(tree.children[tag].len() + 1);
    part.navigation.weights.shares[page] * (tree.visits[page].cost - there).max(0.0)
}
