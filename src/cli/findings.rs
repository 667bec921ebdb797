//! The lines that every command which chooses a navigation ends with.

use crate::project::{Menus, Project};

pub fn of_project(project: &Project, is_verbose: bool) -> Vec<String> {
    [
        of_pages(project, is_verbose),
        project.stats_lines(),
        of_navigation(project),
    ]
    .concat()
}

/// With the verdicts. Several navigations each get a heading, and share the lines on the stats.
pub fn of_menus(menus: &Menus, is_verbose: bool) -> Vec<String> {
    if let [only] = &menus.all[..] {
        return [
            only.project.verdict(),
            of_project(&only.project, is_verbose),
            menus.notes.clone(),
        ]
        .concat();
    }
    let mut lines = Vec::new();
    for menu in &menus.all {
        let own = [
            menu.project.verdict(),
            of_pages(&menu.project, is_verbose),
            of_navigation(&menu.project),
        ]
        .concat();
        lines.push(format!("{}:", menu.heading()));
        lines.extend(own.into_iter().map(|line| format!("  {line}")));
    }
    [lines, menus.first().stats_lines(), menus.notes.clone()].concat()
}

pub fn of_pages(project: &Project, is_verbose: bool) -> Vec<String> {
    project
        .left_out_lines(is_verbose)
        .into_iter()
        .chain(project.future_line())
        .collect()
}

pub fn of_navigation(project: &Project) -> Vec<String> {
    let notes = [
        project.misleading_links(),
        project.lock_line(),
        project.visitor_line(),
        project.outline_line(),
    ];
    notes
        .into_iter()
        .flatten()
        .chain(project.fresh_line())
        .chain(project.rename_lines())
        .collect()
}

/// The verdict on each navigation, under its heading if there are several.
pub fn verdicts(menus: &Menus) -> Vec<String> {
    let mut lines = Vec::new();
    for menu in &menus.all {
        lines.extend((menus.all.len() > 1).then(|| format!("{}:", menu.heading())));
        lines.extend(menu.project.verdict());
    }
    lines
}
