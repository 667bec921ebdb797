//! The variable `page.languages`, from which the theme makes its switcher and its `hreflang` links.

use std::hash::{Hash, Hasher};

use tera::Value;

use super::Renderer;
use super::variables::{list, map};
use crate::site::Node;
use crate::url::Url;

impl Renderer<'_, '_> {
    /// Lists every language, unless the site has only one. A language in which `node` has no translation
    /// leads to its home page.
    pub fn languages_variable(&self, node: &Node, url: &Url) -> Value {
        let website = &self.bodies.website;
        let editions = website
            .editions
            .iter()
            .enumerate()
            .filter(|_| website.has_translations());
        list(editions.map(|(language, edition)| {
            let is_current = language == self.bodies.language;
            let translation = self
                .translation(node, language)
                .filter(|_| *url == node.url);
            let target = match translation {
                _ if is_current => url,
                Some(translation) => &translation.url,
                None => edition.site.home(),
            };
            let href = self.settings.base_url.href(target);
            map([
                ("code", edition.settings.language.tag.as_str().into()),
                ("name", edition.settings.language_name().into()),
                ("url", Value::safe_string(&href)),
                ("permalink", self.settings.base_url.with_host(&href).into()),
                ("is_current", is_current.into()),
                (
                    "is_translation",
                    (!is_current && translation.is_some()).into(),
                ),
                (
                    "is_indexed",
                    translation
                        .is_some_and(|it| self.is_indexed(it, language))
                        .into(),
                ),
            ])
        }))
    }

    /// Search engines are told to skip a category that has no text and is left out of its tree.
    fn is_indexed(&self, node: &Node, language: usize) -> bool {
        let site = self.bodies.website.editions[language].site;
        let is_in_tree = || {
            site.node_at(&node.url)
                .is_some_and(|id| self.navigations[language].chosen.holds(id))
        };
        !node.visibility().is_noindex && (node.is_page() || is_in_tree() || node.has_body_text())
    }

    fn translation(&self, node: &Node, language: usize) -> Option<&Node> {
        self.bodies.website.translation(self.site, node, language)
    }

    pub fn hash_translations(&self, node: &Node, hash: &mut impl Hasher) {
        if self.bodies.website.has_translations() {
            format!("{:?}", self.languages_variable(node, &node.url)).hash(hash);
        }
    }
}
