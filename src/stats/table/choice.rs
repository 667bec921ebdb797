//! Which of a file's tables holds the page views.

use super::heading::{Heading, Kind, Standing};
use super::rows::Table;
use crate::diagnostic::Diagnostic;
use crate::stats::dates::Period;
use crate::stats::ledger::Reason;
use crate::stats::reading::{Description, Measure, Reading, Refusal, RefusalKind, UsedColumn};
use crate::text::number::counted;
use crate::text::shorten;

const RIVALS_NAMED: usize = 3;

/// The lesser of two is the better table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_empty: bool,
    is_partial: bool,
    measure: Measure,
    standing: Standing,
}

impl Merit {
    fn of(table: &Table) -> Merit {
        let (plan, standing) = (&table.outline.plan, heading(table).standing());
        Merit {
            is_empty: table.counted.totals.rows() == 0,
            is_partial: plan.is_entry_pages || standing == Standing::Aside,
            measure: plan.counting.measure,
            standing,
        }
    }
}

/// `refusal` is that of the tables which could not be read.
pub fn choose(
    mut tables: Vec<Table>,
    refusal: Refusal,
    kind: &str,
    rows_read: u64,
) -> Result<Reading, Refusal> {
    let has_several = tables.len() > 1;
    tables.sort_by_key(Merit::of);
    let mut tables = tables.into_iter();
    let Some(mut table) = tables.next() else {
        return Err(refusal);
    };
    let best = Merit::of(&table);
    let hides_a_better_table = best.is_partial && refusal.kind >= RefusalKind::NoCount;
    if hides_a_better_table || (best.is_empty && refusal.kind > RefusalKind::NoPaths) {
        return Err(refusal);
    }
    let mut rivals = Vec::new();
    for other in tables {
        let merit = Merit::of(&other);
        if (merit == best && !best.is_empty && is_part_of(&other, &table)?)
            || are_sections(&other, &table)
        {
            table.outline.parts += other.outline.parts;
            table.outline.blanks += other.outline.blanks;
            table.counted.absorb(other.counted);
        } else {
            // The site's pages can decide whether a table is added, and the digest must not depend on them.
            let digest = other.counted.totals.digest;
            table.counted.totals.digest.absorb(digest);
            rivals.extend((!merit.is_empty).then(|| heading(&other).clone()));
            table
                .counted
                .findings
                .left_out
                .add(Reason::OtherTable, other.outline.rows);
        }
    }
    let mut description = describe(&table, kind);
    let own = heading(&table);
    if let Some(name) = own
        .quoted_name()
        .filter(|_| own.kind != Kind::Caption && (has_several || best.is_partial))
    {
        description.other_columns.insert(
            0,
            UsedColumn {
                role: "list",
                name: name.trim_matches('`').to_owned(),
            },
        );
        if best.standing == Standing::Aside {
            description
                .notes
                .push(format!("the list {name} may not hold all page views"));
        }
    }
    description.notes.extend(note_on_rivals(own, &rivals));
    Ok(Reading {
        description,
        rows_read,
        counted: table.counted,
    })
}

fn heading(table: &Table) -> &Heading {
    &table.outline.headings[0]
}

/// Of two tables of equal merit. The first of a comparison is the one that was asked for, but between two
/// that are simply different there is nothing to go by.
fn is_part_of(other: &Table, table: &Table) -> Result<bool, Diagnostic> {
    let is_continued = table.outline.is_continued_by(heading(other));
    if is_continued && !other.outline.plan.has_columns_of(&table.outline.plan) {
        let [first, second] = [table, other]
            .map(|table| shorten(&table.outline.plan.header.join(", "), 60).into_owned());
        let problem = Diagnostic::new(format!(
            "it has two tables of pages, with the columns \"{first}\" and \"{second}\""
        ));
        return Err(problem.remedy("delete one of them, or export one report alone"));
    }
    if !is_continued && heading(other).kind == Kind::List {
        let [first, second] =
            [table, other].map(|table| heading(table).quoted_name().unwrap_or("another".into()));
        let problem = Diagnostic::new(format!(
            "it has several lists of pages, such as {first} and {second}"
        ));
        return Err(
            problem.remedy("keep one of them; to add them up, save each in a file of its own")
        );
    }
    Ok(is_continued)
}

/// Tables that are compared have pages in common, whatever they are called.
fn are_sections(one: &Table, other: &Table) -> bool {
    let [one_tally, other_tally] = [one, other].map(|table| &table.counted.totals.tallies.site);
    heading(one).may_name_a_section()
        && heading(other).may_name_a_section()
        && one.outline.plan.has_columns_of(&other.outline.plan)
        && one_tally.has_other_pages_than(other_tally)
}

fn describe(table: &Table, kind: &str) -> Description {
    let outline = &table.outline;
    let mut description = outline.plan.describe(kind);
    description.period = outline
        .headings
        .iter()
        .map(|heading| heading.period)
        .fold(None, Period::span);
    if outline.parts > 1 && heading(table).kind == Kind::Caption {
        description.notes.push(format!(
            "{} tables with the same columns were added up",
            outline.parts
        ));
    }
    if outline.blanks > 0 {
        description.notes.push(format!(
            "an empty count was taken as 0 in {}",
            counted(outline.blanks, "row")
        ));
    }
    if table.counted.findings.left_out.rows_for(Reason::Comparison) > 0 {
        let choices: Vec<&str> = outline
            .plan
            .filters
            .iter()
            .filter_map(|filter| filter.choice())
            .collect();
        description.notes.push(match choices.as_slice() {
            [] => "it compares periods, and the earlier one is not counted".into(),
            _ => format!(
                "it compares periods or segments, and only `{}` is counted",
                choices.join("`, `")
            ),
        });
    }
    description
}

fn note_on_rivals(own: &Heading, rivals: &[Heading]) -> Option<String> {
    let label = |heading: &Heading| {
        let period = heading
            .period
            .filter(|_| rivals.iter().any(|rival| rival.period != own.period));
        match (heading.quoted_name(), period) {
            (Some(name), Some(period)) => Some(format!("{name} of {period}")),
            (name, period) => name.or(period.map(|period| period.to_string())),
        }
    };
    if rivals.is_empty() {
        return None;
    }
    let taken = label(own).unwrap_or("one".into());
    let others: Vec<String> = rivals.iter().filter_map(label).take(RIVALS_NAMED).collect();
    let others = if others.is_empty() {
        String::new()
    } else {
        format!(", not {}", others.join(" or "))
    };
    let noun = if own.kind == Kind::Caption {
        "tables"
    } else {
        "lists"
    };
    Some(format!(
        "of its {} {noun} of pages, only {taken} is counted{others}",
        rivals.len() + 1
    ))
}
