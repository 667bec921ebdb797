//! Suggestions: new topics, pages that lack a tag, and tags to merge or to ignore.
//!
//! In go a plan and its trials. `corpus` reads the published text, `topics` and `tags` find the
//! changes that it speaks for, and `measure` keeps those that make the site faster. Out comes
//! [`Advice`] for each navigation. `edits` writes what the owner accepts; a build never comes here.
//!
//! ```text
//! corpus ─> mentions, usage ─> candidates, hubs ─> topics, tags ─> membership, placement ─> measure ─> edits
//! ```

mod candidates;
mod change;
mod code_languages;
mod corpus;
mod edits;
mod fragments;
mod hubs;
mod measure;
mod membership;
mod mentions;
mod missing;
mod placement;
mod similarity;
mod spelling;
mod tags;
mod toml_lists;
mod topics;
mod twins;
mod usage;
mod vocabulary;
mod wording;

pub use change::{Change, ChangeKind};
pub use measure::{Advice, Suggestion};

use std::path::PathBuf;

use xxhash_rust::xxh3::Xxh3Default;

use crate::config::Settings;
use crate::config::topics::Suggested;
use crate::diagnostic::{Diagnostic, Result};
use crate::project::{PartPlan, Plan, Trials};
use crate::site::did_you_mean;
use crate::text::tag;
use change::Group;
use corpus::Corpus;
use edits::Edits;
use measure::Measurer;

/// Returns the advice for each part of the `plan`.
pub fn advise(plan: &Plan, trials: &[Trials]) -> Result<Vec<Advice>> {
    let is_settled = is_settled(plan);
    let mut all = Vec::new();
    for (part, trials) in plan.parts.iter().zip(trials) {
        let (changes, measurer) = (changes(part), Measurer::new(part, trials)?);
        all.push(match is_settled {
            // What did not pay beside the old tree might by a hair beside the new one, and so on without end.
            true => Advice {
                cost: measurer.cost(),
                left_out: changes,
                is_settled,
                ..Advice::default()
            },
            false => (part.settings.progress)
                .during("Measuring the savings", || measurer.weigh(changes))?,
        });
    }
    Ok(all)
}

fn changes(part: &PartPlan) -> Vec<Change> {
    // An outline that stays as it is has no place for a tag.
    if part.navigation.shortcuts.is_some() {
        return Vec::new();
    }
    let settings = &part.settings;
    let corpus = Corpus::read(&part.site, settings);
    settings.progress.during("Looking for topics", || {
        let (topics, tags) = rayon::join(
            || topics::find(&corpus, settings),
            || tags::find(&corpus, settings),
        );
        [topics, tags].concat()
    })
}

/// Whether all suggestions have been accepted for this very content, and for these stats and settings.
fn is_settled(plan: &Plan) -> bool {
    let record = &plan.first().settings.topics.suggested;
    record
        .digest
        .as_ref()
        .is_some_and(|recorded| *recorded == digest(plan, record))
}

/// The `record` is a part of it, so that the owner can be offered something again by deleting that there.
fn digest(plan: &Plan, record: &Suggested) -> String {
    let mut hash = Xxh3Default::new();
    for name in record.pages.keys().chain(&record.rules) {
        hash.update(name.typed.as_bytes());
    }
    for part in &plan.parts {
        let inputs = &part.navigation.inputs;
        let inputs = serde_json::json!([inputs.stats, inputs.settings]);
        hash.update(inputs.to_string().as_bytes());
        for (_, document) in part.site.documents() {
            hash.update(document.file.source.as_str().as_bytes());
            hash.update(document.text().as_bytes());
        }
    }
    format!("{:016x}", hash.digest())
}

/// What `--apply` has done.
#[derive(Default)]
pub struct Applied {
    pub parts: Vec<AppliedToPart>,
    pub files: Vec<PathBuf>,
}

pub struct AppliedToPart {
    pub changes: Vec<Change>,
    /// What a visit costs after the next build.
    pub cost: f64,
}

/// Writes the changes that the `names` stand for, or with no names all suggestions.
pub fn apply(
    plan: &Plan,
    trials: &[Trials],
    advice: &[Advice],
    names: &[String],
) -> Result<Applied> {
    let settings = &plan.first().settings;
    check_names(names, advice, settings)?;
    let mut edits = Edits::new(settings)?;
    let mut applied = Applied::default();
    for (part, advice) in plan.parts.iter().zip(advice) {
        let changes = accepted(advice, names);
        edits.make_all(&changes, &part.site)?;
        let cost = advice.cost - if names.is_empty() { advice.saving } else { 0.0 };
        applied.parts.push(AppliedToPart { changes, cost });
    }
    if applied.parts.iter().all(|part| part.changes.is_empty()) {
        return Ok(applied);
    }
    let edited = edits.parse()?;
    if names.is_empty() {
        edits.close(&digest(plan, &edited.topics.suggested));
    }
    // A choice of changes has not been measured, and one language's words may bring in another's pages.
    if !names.is_empty() || plan.parts.len() > 1 {
        for (part, trials) in applied.parts.iter_mut().zip(trials) {
            let navigation = trials.run(edited.topics.clone(), edited.tags.clone(), None)?;
            part.cost = navigation.cost(&navigation.chosen);
        }
    }
    applied.files = edits.write()?;
    Ok(applied)
}

fn accepted(advice: &Advice, names: &[String]) -> Vec<Change> {
    let is_named = |name: &str| names.iter().any(|typed| tag::key(typed) == tag::key(name));
    let mut changes = Vec::new();
    for suggestion in &advice.suggestions {
        let is_whole = names.is_empty() || is_named(suggestion.name());
        let own = suggestion.changes.iter();
        changes.extend(own.filter(|it| is_whole || is_named(&it.name)).cloned());
    }
    let is_wanted =
        |it: &&Change| is_named(&it.name) || is_named(it.kind.group().name_of_left_out());
    changes.extend(advice.left_out.iter().filter(is_wanted).cloned());
    changes.sort_by_key(|change| std::cmp::Reverse(change.pages.len()));
    changes
}

/// A name that has been applied before is no mistake, so that the same command can be run again.
fn check_names(names: &[String], advice: &[Advice], settings: &Settings) -> Result<()> {
    let mut known = [
        Group::ALL.map(Group::name),
        Group::ALL.map(Group::name_of_left_out),
    ]
    .concat();
    for advice in advice {
        let suggested = advice.suggestions.iter().flat_map(|it| &it.changes);
        known.extend(suggested.chain(&advice.left_out).map(|it| it.name.as_str()));
    }
    let topics = settings.topics.all.iter().map(|topic| &topic.title);
    known.extend(
        topics
            .chain(settings.tags.subjects())
            .map(|it| it.typed.as_str()),
    );
    for name in names {
        let key = tag::key(name);
        if known.iter().any(|known| tag::key(known) == key) {
            continue;
        }
        let record = &settings.topics.suggested;
        let was_removed = record
            .pages
            .keys()
            .chain(&record.rules)
            .any(|it| it.key == key);
        let remedy = if was_removed {
            "it was removed after it had been accepted; to get it back, delete it under [suggested] in topics.toml".into()
        } else if std::path::Path::new(name).is_dir() {
            "name the content folder before --apply".into()
        } else {
            did_you_mean(name, known, "`css-build suggest -v` lists the names")
        };
        return Err(Diagnostic::new(format!("no suggestion is called `{name}`")).remedy(remedy));
    }
    Ok(())
}
