//! The lines that every command which chooses a navigation ends with.

use crate::project::{PartPlan, Plan};

pub fn of_part(part: &PartPlan, is_verbose: bool) -> Vec<String> {
    [
        of_pages(part, is_verbose),
        part.stats_lines(),
        of_navigation(part),
    ]
    .concat()
}

/// With the verdicts. Several navigations each get a heading, and share the lines on the stats.
pub fn of_plan(plan: &Plan, is_verbose: bool) -> Vec<String> {
    if let [only] = &plan.parts[..] {
        return [
            only.verdict(),
            of_part(&only, is_verbose),
            plan.notes.clone(),
        ]
        .concat();
    }
    let mut lines = Vec::new();
    for part in &plan.parts {
        let own = [
            part.verdict(),
            of_pages(part, is_verbose),
            of_navigation(part),
        ]
        .concat();
        lines.push(format!("{}:", part.heading()));
        lines.extend(own.into_iter().map(|line| format!("  {line}")));
    }
    [lines, plan.first().stats_lines(), plan.notes.clone()].concat()
}

pub fn of_pages(part: &PartPlan, is_verbose: bool) -> Vec<String> {
    part.left_out_lines(is_verbose)
        .into_iter()
        .chain(part.future_line())
        .collect()
}

pub fn of_navigation(part: &PartPlan) -> Vec<String> {
    let notes = [
        part.misleading_links(),
        part.lock_line(),
        part.visitor_line(),
        part.outline_line(),
    ];
    notes
        .into_iter()
        .flatten()
        .chain(part.fresh_line())
        .chain(part.rename_lines())
        .collect()
}

/// The verdict on each navigation, under its heading if there are several.
pub fn verdicts(plan: &Plan) -> Vec<String> {
    let mut lines = Vec::new();
    for part in &plan.parts {
        lines.extend((plan.parts.len() > 1).then(|| format!("{}:", part.heading())));
        lines.extend(part.verdict());
    }
    lines
}
