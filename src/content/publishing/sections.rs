//! The index files that take their whole folder with them when they are kept back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Policy;
use crate::config::Generator;
use crate::content::Document;
use crate::content::source::folders_above;
use crate::content::standing::{Reason, Standing, Withheld};

/// `standings` are those of the `documents`, in their order.
pub fn hand_down(documents: &[Document], standings: &mut [Standing], policy: &Policy<'_>) {
    let mut closed: FxHashMap<&str, Withheld> = FxHashMap::default();
    let mut scheduled: FxHashSet<&str> = FxHashSet::default();
    for (document, standing) in documents.iter().zip(&*standings) {
        if standing.is_scheduled && is_leaf_bundle(document, policy) {
            scheduled.insert(document.file.source.folder());
        }
        if let Some(Withheld { reason, set_in }) = &standing.withheld
            && takes_folder(document, *reason, policy)
        {
            let set_in = set_in.clone().or_else(|| Some(document.file.path.clone()));
            closed.insert(
                document.file.source.folder(),
                Withheld {
                    reason: *reason,
                    set_in,
                },
            );
        }
    }
    for (document, standing) in documents.iter().zip(standings) {
        let folders = || folders_above(document.file.source.as_str());
        standing.is_scheduled |= folders().any(|folder| scheduled.contains(folder));
        if standing.withheld.is_none() {
            standing.withheld = folders().find_map(|folder| closed.get(folder)).cloned();
        }
    }
}

fn takes_folder(document: &Document, reason: Reason, policy: &Policy<'_>) -> bool {
    let source = &document.file.source;
    match source.stem() {
        _ if matches!(reason, Reason::Unreadable)
            && document.front.unreadable.contains("cascade") =>
        {
            source.index_rank().is_some()
        }
        "_index" => {
            matches!(reason, Reason::Draft(_) | Reason::Unreadable)
                && policy.is_for(Generator::Zola)
        }
        _ => is_leaf_bundle(document, policy),
    }
}

/// To Hugo, the other files in such a page's folder are that page's.
fn is_leaf_bundle(document: &Document, policy: &Policy<'_>) -> bool {
    let source = &document.file.source;
    let has_hugos_keys = || {
        ["headless", "build", "_build"]
            .iter()
            .any(|key| !document.front.all.get(key).is_blank())
    };
    source.stem() == "index"
        && !source.folder().is_empty()
        && (policy.is_for(Generator::Hugo) || has_hugos_keys())
}
