//! Pages whose text has changed since the site was read, rendered without reading it again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Project;
use crate::content::SourcePath;
use crate::paths::resolved;
use crate::render::{self, Bodies, Sink};
use crate::site::Id;

/// More files than this are changed by a tool, such as git, and not by someone who waits to see them.
const MOST_EDITS: usize = 20;

impl Project {
    /// Renders those of the `changed` files that are pages with only a new text.
    /// What else a text bears on, such as the feed or a page that embeds it, needs a whole build.
    pub fn render_edits(&mut self, changed: &BTreeSet<PathBuf>, sink: &dyn Sink) {
        if changed.len() > MOST_EDITS {
            return;
        }
        let content = resolved(&self.settings.content);
        let sources = changed
            .iter()
            .filter_map(|path| path.strip_prefix(&content).ok());
        let edited: Vec<Id> = sources
            .filter_map(|source| self.read_text_again(source))
            .collect();
        if !edited.is_empty() {
            // The whole build that follows reports any error.
            _ = render::render_only(
                &edited,
                &Bodies::new(&self.site, &self.settings),
                &self.navigation,
                sink,
            );
        }
    }

    fn read_text_again(&mut self, source: &Path) -> Option<Id> {
        let source = SourcePath::new(source);
        let id = self
            .site
            .nodes
            .ids()
            .find(|&id| self.site[id].source() == Some(&source))?;
        self.site[id]
            .document
            .as_mut()?
            .read_text_again()
            .then_some(id)
    }
}
