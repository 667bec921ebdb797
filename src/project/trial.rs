//! Trying a change of the topics or of the tag rules, by the very steps that the next build would take.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{PartGraph, digest};
use super::{Graphs, lock};
use crate::config::topics::Topics;
use crate::config::{LockUse, Settings, TagRules};
use crate::diagnostic::{Result, Warnings};
use crate::generator::Part;
use crate::navigation::Navigation;
use crate::navigation::lock::Lock;
use crate::progress::Progress;
use crate::stats::{Count, Loaded};
use crate::url::Url;

/// All that one navigation is chosen from, kept so that it can be chosen again.
pub struct Trials {
    part: Part,
    settings: Settings,
    lock: Option<Lock>,
    /// Stats are read once, since they may be large, or come from standard input.
    views: FxHashMap<Url, Count>,
    stats_digest: Option<u64>,
}

impl Trials {
    /// Returns the trials of each of the `parts` that the `graphs` were made from.
    pub(super) fn of_parts(
        parts: Vec<Part>,
        graphs: &Graphs,
        stats: &Loaded,
    ) -> Result<Vec<Trials>> {
        let mut trials = Vec::new();
        let mut file = lock::load(&graphs.settings)?;
        for ((part, graph), views) in parts.into_iter().zip(&graphs.parts).zip(&stats.views) {
            let lock_use = match graphs.settings.lock_use {
                LockUse::Fresh => LockUse::Fresh,
                LockUse::Update | LockUse::Locked | LockUse::Keep => LockUse::Update,
            };
            let nodes = graph.site.nodes.iter();
            trials.push(Trials {
                part,
                settings: Settings {
                    lock_use,
                    is_trial: true,
                    effort_share: graph.settings.effort_share,
                    progress: Progress::default(),
                    ..graphs.settings.clone()
                },
                lock: file.parts.remove(&graph.scope),
                views: nodes.map(|(id, it)| (it.url.clone(), views[id])).collect(),
                stats_digest: digest(&graph.site, views, stats),
            });
        }
        Ok(trials)
    }

    /// Whether the next build starts from `lock`.
    pub fn starts_from(&self, lock: &Lock) -> bool {
        self.settings.lock_use == LockUse::Update && self.lock.as_ref() == Some(lock)
    }

    /// Returns what the next build would choose with these `topics` and `tags`. With a `lock`, it
    /// starts from that one, and not from the site's own.
    pub fn run(
        &self,
        topics: Arc<Topics>,
        tags: TagRules,
        lock: Option<&Lock>,
    ) -> Result<Navigation> {
        let settings = Settings {
            topics,
            tags,
            lock_use: lock.map_or(self.settings.lock_use, |_| LockUse::Update),
            ..self.settings.clone()
        };
        let mut graph = PartGraph::new(self.part.clone(), &settings, &mut Warnings::default())?;
        if let Some(lock) = lock.or(self.lock.as_ref()) {
            graph.start_from(lock.clone())?;
        }
        let nodes = &graph.site.nodes;
        let views = nodes.map(|node| self.views.get(&node.url).copied().unwrap_or_default());
        graph.settle_destinations(&views);
        graph.choose(&views, self.stats_digest, None)
    }
}
