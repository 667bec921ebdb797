//! What a page is made from, as a hash, so that a rebuild can skip the pages that cannot have changed.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::Xxh3Default;

use super::reading::Reading;
use super::theme::Theme;
use super::variables::site_title;
use super::{Bodies, Recipe};
use crate::site::{Id, Node};

impl Recipe {
    /// What every page shares: this program, the theme, the settings that show, and every link target.
    pub(super) fn of_site(
        Bodies {
            site,
            settings,
            feed,
            ..
        }: &Bodies<'_>,
        theme: &Theme,
    ) -> Recipe {
        let mut hash = Xxh3Default::new();
        (
            env!("SOURCE_DIGEST"),
            theme.digest,
            site_title(site, settings),
            site[Id::HOME].description(),
            feed.is_empty(),
        )
            .hash(&mut hash);
        (
            &settings.description,
            &settings.base_url,
            settings.search,
            settings.highlight,
            settings.math,
            site.is_book,
        )
            .hash(&mut hash);
        (&settings.language.tag, &settings.language.words.own).hash(&mut hash);
        (
            settings.extra.to_string(),
            settings.content_name(),
            &settings.tags,
        )
            .hash(&mut hash);
        for node in site.nodes.values() {
            (
                &node.url,
                node.source(),
                &node.source_folder,
                node.list_url(),
                node.document.as_ref().and_then(|document| document.id()),
            )
                .hash(&mut hash);
        }
        site.assets
            .iter()
            .for_each(|asset| (&asset.url, &asset.file.source, asset.is_static).hash(&mut hash));
        site.redirects.hash(&mut hash);
        Recipe(hash.finish())
    }

    /// A page with no children, which also shows the URLs and labels of the nodes `above` it.
    pub(super) fn of_page(
        self,
        node: &Node,
        reading: &Reading<'_>,
        above: impl Iterator<Item = (Id, String)>,
    ) -> Recipe {
        let mut hash = Xxh3Default::new();
        // These may come from another file's keys.
        (node.standing().is_noindex, node.standing().is_out_of_search).hash(&mut hash);
        (
            self,
            &node.title,
            node.is_destination,
            reading,
            node.document.as_ref().map(|document| document.text()),
        )
            .hash(&mut hash);
        above.for_each(|step| step.hash(&mut hash));
        Recipe(hash.finish())
    }
}
