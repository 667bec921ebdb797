//! `css-build suggest`: the advice for people and for programs, and what `--apply` has done.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::Program;
use super::args::SuggestArguments;
use crate::config::Overrides;
use crate::diagnostic::Result;
use crate::paths::short;
use crate::project::{PartPlan, Plan};
use crate::site::Site;
use crate::suggest::{self, Advice, Applied, Change, ChangeKind};
use crate::text::number::{abridged, counted};
use crate::text::shorten;

/// Without `-v`, a suggestion shows this many of its pages, or this many of its changes.
const PAGES_SHOWN: usize = 3;
const CHANGES_SHOWN: usize = 100;

const LONGEST_TITLE: usize = 80;
const LINE_LENGTH: usize = 100;
const INDENT: &str = "      ";

impl Program {
    pub fn suggest(&mut self, mut arguments: SuggestArguments) -> Result<()> {
        let content =
            (arguments.content.folder.take()).or_else(|| take_folder(arguments.apply.as_mut()?));
        let (plan, trials) = self.plan_with_trials(&Overrides {
            is_for_suggestions: true,
            ..self.options.overrides(content)
        })?;
        let advice = suggest::advise(&plan, &trials)?;
        let applied = match &arguments.apply {
            Some(names) => Some(suggest::apply(&plan, &trials, &advice, names)?),
            None => None,
        };
        match applied {
            _ if arguments.json => self.print(json(&plan, &advice, applied.as_ref()) + "\n"),
            Some(applied) => self.print_summary(&applied_lines(&plan, &advice, &applied)),
            None => self.print_lines(&advice_lines(&plan, &advice, self.options.verbose)),
        }
    }
}

/// In `--apply ./content`, the last value is the content folder and no name.
fn take_folder(names: &mut Vec<String>) -> Option<PathBuf> {
    let is_folder = |name: &mut String| {
        (name == "." || name.contains(std::path::is_separator)) && Path::new(name).is_dir()
    };
    names.pop_if(is_folder).map(PathBuf::from)
}

fn advice_lines(plan: &Plan, all: &[Advice], is_verbose: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for (part, advice) in plan.parts.iter().zip(all) {
        lines.extend((plan.parts.len() > 1).then(|| format!("{}:", part.heading())));
        for (index, suggestion) in advice.in_reading_order().enumerate() {
            let (headline, saving) = (suggestion.headline(), part.fine_price(suggestion.saving));
            lines.push(format!("{:>2}. {headline}: saves {saving}", index + 1));
            lines.extend(match &suggestion.changes[..] {
                [only] => page_lines(only, &part.site, is_verbose),
                changes => change_lines(changes, &part.site, is_verbose),
            });
        }
        lines.extend((!advice.suggestions.is_empty()).then(String::new));
        lines.push(advice.verdict(part));
        if !advice.left_out.is_empty() && (is_verbose || !advice.is_settled) {
            lines.push("\nThese look right, but were not found to save time. --apply takes them only by name.".into());
            for group in advice.left_out_by_group() {
                lines.push(format!("    {}", group.headline));
                lines.extend(change_lines(&group.changes, &part.site, is_verbose));
            }
        }
    }
    if all.iter().any(|advice| !advice.suggestions.is_empty()) {
        lines.push("\nEach saving is that of the suggestion alone. -v lists every page.".into());
        lines.push("Accept them all with --apply, or some with --apply NAME….".into());
    }
    lines
}

fn page_lines(change: &Change, site: &Site, is_verbose: bool) -> Vec<String> {
    let pages = change.sorted_pages(site);
    if is_verbose {
        let line = |&id| format!("{INDENT}{} ({})", site[id].title, site[id].origin());
        return pages.iter().map(line).collect();
    }
    // The first titles of a sorted list would all start alike.
    let examples = pages
        .iter()
        .step_by(pages.len().div_ceil(PAGES_SHOWN).max(1));
    let line = |&id| format!("{INDENT}{}", shorten(&site[id].title, LONGEST_TITLE));
    examples.map(line).collect()
}

fn change_lines(changes: &[Change], site: &Site, is_verbose: bool) -> Vec<String> {
    if !is_verbose {
        let briefs = changes.iter().map(Change::in_brief).collect();
        return wrapped(&abridged(briefs, CHANGES_SHOWN));
    }
    let mut lines = Vec::new();
    for change in changes {
        lines.push(format!("{INDENT}{}", change.headline()));
        let pages = page_lines(change, site, is_verbose);
        lines.extend(pages.iter().map(|line| format!("  {line}")));
    }
    lines
}

/// Breaks a list after its commas.
fn wrapped(list: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if line.chars().count() + item.chars().count() <= LINE_LENGTH => {
                *line += item
            }
            _ => lines.push(format!("{INDENT}{item}")),
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end().to_owned())
        .collect()
}

fn applied_lines(plan: &Plan, advice: &[Advice], applied: &Applied) -> Vec<String> {
    if applied.files.is_empty() {
        return vec!["There is nothing new to accept, so no file was changed.".into()];
    }
    let mut lines = Vec::new();
    for ((part, advice), done) in plan.parts.iter().zip(advice).zip(&applied.parts) {
        lines.extend((plan.parts.len() > 1).then(|| format!("{}:", part.heading())));
        lines.push(format!(
            "Accepted {}.",
            counted(done.changes.len(), "change")
        ));
        lines.extend(change_lines(&done.changes, &part.site, false));
        let [before, after] = [advice.cost, done.cost].map(|cost| part.fine_price(cost));
        lines.push(format!(
            "After the next ordinary build, finding a page will cost {after} in the model, against {before} now."
        ));
    }
    let files = applied
        .files
        .iter()
        .map(|path| short(path).display().to_string());
    lines.push(format!(
        "Wrote {}. Read and edit what is new, then build, and commit it with nav.lock.",
        Vec::from_iter(files).join(" and ")
    ));
    lines
}

/// As in a plan, the other navigations go under `translations`.
fn json(plan: &Plan, advice: &[Advice], applied: Option<&Applied>) -> String {
    let mut parts = Vec::new();
    for (index, (part, advice)) in plan.parts.iter().zip(advice).enumerate() {
        let mut json = json_of(part, advice);
        if let Some(done) = applied.and_then(|applied| applied.parts.get(index)) {
            let names = Vec::from_iter(done.changes.iter().map(|change| &change.name));
            json["applied"] = json!({ "names": names, "saving": advice.cost - done.cost });
        }
        parts.push(json);
    }
    let mut parts = parts.into_iter();
    let mut json = parts.next().unwrap_or_default();
    if plan.parts.len() > 1 {
        json["translations"] = parts.collect();
    }
    format!("{json:#}")
}

fn json_of(part: &PartPlan, advice: &Advice) -> Value {
    let changes = |changes: &[Change]| {
        Vec::from_iter(changes.iter().map(|it| json_of_change(it, &part.site)))
    };
    let suggestions = advice.suggestions.iter().map(|suggestion| {
        json!({
            "name": suggestion.name(),
            "text": suggestion.headline(),
            "saving": suggestion.saving,
            "changes": changes(&suggestion.changes),
        })
    });
    json!({
        "version": 1,
        "language": part.settings.language.tag,
        "cost_model": part.settings.cost.to_string(),
        "cost": advice.cost,
        "saving": advice.saving,
        "suggestions": Vec::from_iter(suggestions),
        "left_out": changes(&advice.left_out),
    })
}

fn json_of_change(change: &Change, site: &Site) -> Value {
    let page = |id| json!({ "source": site[id].source(), "title": site[id].title });
    let into = match &change.kind {
        ChangeKind::Merge { into } => Some(into),
        ChangeKind::NewTopic | ChangeKind::MissingTag | ChangeKind::Ignore => None,
    };
    json!({
        "kind": change.kind.name(),
        "name": change.name,
        "into": into,
        "words": change.words,
        "pages": Vec::from_iter(change.sorted_pages(site).into_iter().map(page)),
    })
}
