//! Advice on tags, each with an estimate of what it would save the mean visit.
//!
//! An estimate moves the pages concerned into one step, and leaves the rest of the tree as it is.

use rustc_hash::FxHashMap;

use super::spelling;
use crate::project::PartPlan;
use crate::site::Id;
use crate::text::number::{counted, percent};
use crate::text::{escape, tag};

/// The links on a new tag's page. Under the default cost, the best pages have about a dozen.
const LINKS_ON_A_NEW_STEP: usize = 12;

/// A longer tag is a sentence, and is not looked for in titles.
const MOST_WORDS_IN_TAG: usize = 4;

pub struct Tip {
    pub text: String,
    pub saving: f64,
}

/// Pages with more than an even share of the visits that only a range or "More topics" leads to.
pub fn buried_pages(part: &PartPlan) -> Vec<Tip> {
    let PartPlan {
        site,
        navigation,
        settings,
        ..
    } = part;
    let (tree, shares) = (&navigation.chosen, &navigation.weights.shares);
    let even_share = 1.0
        / site
            .nodes
            .values()
            .filter(|node| node.is_destination)
            .count() as f64;
    let in_a_topic = tree.tolls[Id::HOME] + settings.cost.of(LINKS_ON_A_NEW_STEP);
    let tip = |page: Id| {
        let step = tree
            .path_to(page)
            .into_iter()
            .find(|&step| !site[step].is_topic())?;
        let saving = shares[page] * (tree.visits[page].cost - in_a_topic);
        let owner = &site[site.owner(step)];
        let is_under_tag = owner.is_tag() && owner.is_topic();
        let tag = if is_under_tag {
            "a narrower tag"
        } else {
            "a tag that the home page has"
        };
        let way = if site[step].is_range() {
            format!("the range “{}”", site[step].title)
        } else {
            format!("“{}”", site[step].name())
        };
        let text = format!(
            "Give {} {tag}, or pin it. It has {} of visits, and only {way} leads to it.",
            named(part, page),
            percent(shares[page])
        );
        (saving > 0.0).then_some(Tip { text, saving })
    };
    let is_much_visited = |&page: &Id| !navigation.weights.are_equal && shares[page] > even_share;
    site.nodes
        .ids()
        .filter(is_much_visited)
        .filter_map(tip)
        .collect()
}

/// Pages whose title names a tag that they lack.
pub fn missing_tags(part: &PartPlan) -> Vec<Tip> {
    let PartPlan {
        site,
        navigation,
        settings,
        ..
    } = part;
    let tree = &navigation.chosen;
    let by_words: FxHashMap<Vec<String>, Id> = tags(part)
        .map(|tag| (spelling::words(last_level(&site[tag].title)), tag))
        .collect();
    let mut tips = Vec::new();
    for (page, node) in site
        .nodes
        .iter()
        .filter(|(_, node)| node.is_page() && node.is_destination)
    {
        let words = spelling::words(&node.title);
        let phrases = (1..=MOST_WORDS_IN_TAG).flat_map(|length| words.windows(length));
        let mut named_tags: Vec<Id> = phrases
            .filter_map(|phrase| by_words.get(phrase).copied())
            .collect();
        named_tags.sort_unstable();
        named_tags.dedup();
        for tag in named_tags {
            let is_known_as = |&above: &Id| {
                spelling::words(&site[above].title) == spelling::words(&site[tag].title)
            };
            if site
                .ancestors(page)
                .iter()
                .any(|above| *above == tag || is_known_as(above))
            {
                continue;
            }
            // The cost does not count it, but half of those who know the title will try the tag first.
            let in_vain = if tree.holds(tag) {
                (tree.tolls[tag] + settings.cost.of(1)) / 2.0
            } else {
                0.0
            };
            let saving = saving_under(part, page, tag) + navigation.weights.shares[page] * in_vain;
            let text = format!(
                "Tag {} “{}”, which its title names.",
                named(part, page),
                site[tag].title
            );
            tips.push(Tip { text, saving });
        }
    }
    tips
}

/// Tags that look like spellings of one.
pub fn twin_tags(part: &PartPlan) -> Vec<Tip> {
    let site = &part.site;
    let tags: Vec<Id> = tags(part).collect();
    let names: Vec<&str> = tags.iter().map(|&tag| site[tag].title.as_str()).collect();
    let tip = |spelling::Pair { first, second }| {
        let mut pair = [tags[first], tags[second]];
        pair.sort_by_key(|&tag| (site[tag].members.len(), site[tag].title.len()));
        let [minor, major] = pair;
        let saving = site[minor]
            .members
            .iter()
            .map(|&page| saving_under(part, page, major))
            .sum();
        let described = |tag: Id| {
            format!(
                "“{}” ({})",
                site[tag].title,
                counted(site[tag].members.len(), "page")
            )
        };
        let [old, new] = pair.map(|tag| escape::quoted(&site[tag].title));
        let text = format!(
            "The tags {} and {} look like one. To merge them, add rename = {{ {old} = {new} }} under [tags].",
            described(minor),
            described(major)
        );
        Tip { text, saving }
    };
    spelling::look_alikes(&names).into_iter().map(tip).collect()
}

fn tags(part: &PartPlan) -> impl Iterator<Item = Id> {
    let nodes = part.site.nodes.iter();
    nodes
        .filter(|(_, node)| node.is_tag() && node.is_topic() && !node.is_hidden)
        .map(|(id, _)| id)
}

fn last_level(tag: &str) -> &str {
    tag::levels(tag).pop().unwrap_or(tag)
}

fn named(part: &PartPlan, page: Id) -> String {
    format!("“{}” ({})", part.site[page].title, part.site[page].origin())
}

/// What the mean visit would save with `page` under `tag`; nothing if that is no step, or no gain.
fn saving_under(part: &PartPlan, page: Id, tag: Id) -> f64 {
    let (tree, cost) = (&part.navigation.chosen, &part.settings.cost);
    if !tree.holds(tag) {
        return 0.0;
    }
    let there = tree.path_costs[tag] + cost.of(tree.children[tag].len() + 1);
    part.navigation.weights.shares[page] * (tree.visits[page].cost - there).max(0.0)
}
