//! A tree as an icicle chart: a column for each click, and a box for each node, as tall as its traffic.

use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::navigation::{Labels, Layout};
use crate::project::PartPlan;
use crate::site::Id;
use crate::text::number::{counted, percent};

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 640.0;
const MAX_COLUMNS: usize = 6;

/// Thinner boxes are merged, which bounds the size of the picture.
const THINNEST: f64 = 2.0;
const THINNEST_LABELLED: f64 = 12.0;

#[derive(Serialize)]
pub struct Picture {
    name: &'static str,
    width: f64,
    height: f64,
    boxes: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
    class: String,
    label: Option<String>,
    tooltip: String,
}

pub fn of(part: &PartPlan, tree: &Layout, name: &'static str) -> Picture {
    let PartPlan {
        site, navigation, ..
    } = part;
    let (baseline, chosen) = (navigation.baseline(), &navigation.chosen);
    let is_drawn = |tree: &Layout, id: Id| tree.traffic[id] * HEIGHT >= THINNEST;
    let deepest = |tree: &Layout| {
        tree.order
            .iter()
            .filter(|&&id| is_drawn(tree, id))
            .map(|&id| tree.clicks[id])
            .max()
            .unwrap_or(1)
    };
    let columns = deepest(baseline).max(deepest(chosen)).clamp(1, MAX_COLUMNS);
    let width = (WIDTH / columns as f64).floor();
    let changed: FxHashSet<Id> = navigation
        .changes
        .iter()
        .filter_map(|change| change.id)
        .collect();
    let labels = Labels::new(site, tree);
    let mut boxes = Vec::new();
    let mut stack = vec![(Id::HOME, 0.0)];
    while let Some((parent, mut y)) = stack.pop() {
        let column = tree.clicks[parent];
        let mut add = |traffic: f64, class: String, label: &str, detail: String| {
            let (top, height) = (y, traffic * HEIGHT);
            y += height;
            let tenth = |length: f64| (length * 10.0).round() / 10.0;
            let tooltip = format!("{label}: {} of visits{detail}", percent(traffic));
            boxes.push(Cell {
                x: column as f64 * width,
                y: tenth(top),
                width,
                height: tenth(height),
                class,
                label: (height >= THINNEST_LABELLED).then(|| label.to_owned()),
                tooltip,
            });
            top
        };
        let (drawn, thin): (Vec<Id>, Vec<Id>) = tree.children[parent]
            .iter()
            .partition(|&&id| is_drawn(tree, id));
        for id in drawn {
            let is_category = !tree.children[id].is_empty();
            let is_moved = baseline.holds(id)
                && chosen.holds(id)
                && baseline.parents[id] != chosen.parents[id];
            let marks = [
                (is_category, "category"),
                (is_moved, "moved"),
                (!baseline.holds(id), "added"),
                (changed.contains(&id), "changed"),
            ];
            let class = marks
                .iter()
                .filter_map(|&(applies, class)| applies.then_some(class))
                .collect::<Vec<_>>()
                .join(" ");
            let top = add(
                tree.traffic[id],
                class,
                &labels.link(id).in_block(),
                format!(
                    ", reached in {} ({})",
                    part.price(tree.visits[id].cost),
                    site[id].url
                ),
            );
            stack.extend((is_category && column + 1 < columns).then_some((id, top)));
        }
        let rest: f64 = thin.iter().map(|&id| tree.traffic[id]).sum();
        if rest * HEIGHT >= 0.5 {
            add(
                rest,
                "rest".into(),
                &counted(thin.len(), "more link"),
                String::new(),
            );
        }
    }
    Picture {
        name,
        width: WIDTH,
        height: HEIGHT,
        boxes,
    }
}
