//! The site as one page's Markdown sees it: the targets of its links, its embeds and its includes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::links::{Links, Resolved};
use super::{Id, Warnings};
use crate::content::Document;
use crate::content::includes::Allowance;
use crate::content::source::without_page_extension;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::{
    self, Address, Embedded, Embedding, Highlighter, Include, Link, Rendered, Source, Surroundings,
};
use crate::text::{shorten, slug};
use crate::url;

/// A note that lies deeper within others is only linked to.
const MAX_EMBED_DEPTH: usize = 5;

#[derive(Default)]
pub struct Body {
    pub rendered: Rendered,
    pub warnings: Warnings,
    /// Whether the body depends on another file's text: on what it includes or embeds, or on a
    /// link's title or anchor.
    pub reads_other_files: bool,
}

struct SiteView<'a, 's> {
    links: &'a Links<'s>,
    highlighter: Option<&'a Highlighter>,
    /// The page, and then each note that is being rendered within the one before.
    within: Vec<OpenNote<'s>>,
    embeds: usize,
    allowance: Allowance,
    body: Body,
}

struct OpenNote<'s> {
    id: Id,
    document: &'s Document,
    fragment: String,
}

pub fn render(id: Id, links: &Links<'_>, highlighter: Option<&Highlighter>) -> Body {
    let Some(document) = links.site[id].document.as_deref() else {
        return Body::default();
    };
    let within = vec![OpenNote {
        id,
        document,
        fragment: String::new(),
    }];
    let mut view = SiteView {
        links,
        highlighter,
        within,
        embeds: 0,
        allowance: Allowance::default(),
        body: Body::default(),
    };
    let rendered = view.render(id, None);
    Body {
        rendered,
        ..view.body
    }
}

impl<'s> SiteView<'_, 's> {
    fn render(&mut self, id: Id, embedding: Option<Embedding<'_>>) -> Rendered {
        let Links { site, settings, .. } = *self.links;
        let source = Source {
            embedding,
            ..site.markdown(id, settings)
        };
        markdown::render(&source, &settings.language.words, self.highlighter, self)
    }

    /// The page whose text is being read.
    fn current(&self) -> Id {
        self.within.last().map_or(Id::HOME, |part| part.id)
    }

    fn is_embedded(&self) -> bool {
        self.within.len() > 1
    }

    /// The notes that are being rendered within each other are all in memory at once, so the
    /// limit on a page's markup holds for their sum.
    fn has_room_for(&self, note: &Document) -> bool {
        let open = self.within.iter().map(|part| part.document);
        let bodies = open.chain([note]).map(Document::body);
        !bodies.clone().any(markdown::is_large)
            || bodies.map(markdown::count_marks).sum::<usize>() <= markdown::MAX_MARKS
    }

    /// Renders an embedded note. Returns `None` if it has no such part, or would go round in a
    /// circle or on for too long.
    fn note(&mut self, id: Id, fragment: &str) -> Option<String> {
        let document = self.links.site[id].document.as_deref()?;
        let is_circular = self
            .within
            .iter()
            .any(|part| part.id == id && part.fragment == fragment);
        if is_circular || self.within.len() > MAX_EMBED_DEPTH {
            return None;
        }
        self.allowance.spend(document.body().len()).ok()?;
        if !self.has_room_for(document) {
            return None;
        }
        self.embeds += 1;
        self.within.push(OpenNote {
            id,
            document,
            fragment: fragment.to_owned(),
        });
        let html = self
            .render(
                id,
                Some(Embedding {
                    number: self.embeds,
                    fragment,
                }),
            )
            .html;
        self.within.pop();
        self.allowance
            .spend(html.len().saturating_sub(document.body().len()))
            .ok()?;
        Some(html).filter(|html| !html.is_empty())
    }
}

impl Surroundings for SiteView<'_, '_> {
    fn address(&mut self, link: Link<'_>) -> Address {
        let Links { site, settings, .. } = *self.links;
        let (id, typed) = (self.current(), link.target.trim());
        let Resolved { href, flaw } = self.links.resolve(id, &link);
        let has_anchor = href
            .as_ref()
            .is_some_and(|href| href.find('#').is_some_and(|hash| hash > 0));
        self.body.reads_other_files |= link.is_wiki || typed.starts_with("@/") || has_anchor;
        let is_outline = site.outline_page == Some(id);
        let path = || url::join("", &url::decoded(url::without_query_and_fragment(typed)));
        if is_outline && flaw.is_some() && path().is_some_and(|path| site.withheld.has_path(&path))
        {
            self.body.reads_other_files = true;
            return Address::Withheld;
        }
        // The outline has warned of its entries that name no page.
        if let Some((flaw, problem)) =
            flaw.filter(|_| !(is_outline && site.outline_gaps.contains(typed)))
        {
            self.warn(flaw, link.line, problem);
        }
        match href {
            Some(href) if self.is_embedded() && href.starts_with('#') => {
                Address::Resolved(settings.base_url.href(&site[id].url) + &href)
            }
            Some(href) => Address::Resolved(href),
            None => Address::AsTyped,
        }
    }

    fn embed(&mut self, link: Link<'_>, has_room_for_blocks: bool) -> Embedded {
        let (site, typed) = (self.links.site, link.target.trim());
        let (path, fragment) = typed.split_once('#').unwrap_or((typed, ""));
        let names_a_page = without_page_extension(path).is_some();
        if url::is_elsewhere(typed, link.is_wiki) || !(link.is_wiki || names_a_page) {
            return Embedded::File;
        }
        self.body.reads_other_files = true;
        let Some(id) = self.links.page(self.current(), path, link.is_wiki) else {
            let is_file = self.links.resolve(self.current(), &link).flaw.is_none();
            if !is_file && site.withheld.may_have(&url::decoded(path)) {
                let problem = Diagnostic::new(format!(
                    "`{}` is not published, so it is not embedded",
                    shorten(path, 100)
                ));
                self.warn(
                    Flaw::BrokenLink,
                    link.line,
                    problem.remedy("publish it, or remove the embed"),
                );
                return Embedded::Withheld;
            }
            return if !is_file && (names_a_page || !path.contains('.')) {
                Embedded::Link
            } else {
                Embedded::File
            };
        };
        let Some(html) = has_room_for_blocks
            .then(|| self.note(id, &url::decoded(fragment)))
            .flatten()
        else {
            return Embedded::Link;
        };
        let href = match self.address(link) {
            Address::Resolved(href) => href,
            _ => String::new(),
        };
        Embedded::Note {
            title: site[id].title.clone(),
            href,
            html,
        }
    }

    fn include(&mut self, include: &Include<'_>, line: usize, is_in_code: bool) -> Option<String> {
        self.body.reads_other_files = true;
        let from = &self.within.last()?.document.file.path;
        let refusal = match self
            .links
            .includes()
            .read(include, from, &mut self.allowance)
        {
            Ok(text) => return Some(text),
            Err(refusal) => refusal,
        };
        let problem = Diagnostic::new(format!(
            "`{}` is not included, since {refusal}",
            shorten(include.path, 100)
        ))
        .remedy("name a published file in the site root, by its path from this page");
        let may_be_example = is_in_code && !self.links.site.is_book;
        self.warn(
            if may_be_example {
                Flaw::ShownInclude
            } else {
                Flaw::Include
            },
            line,
            problem,
        );
        None
    }

    fn is_linked_to(&mut self, block_id: &str) -> bool {
        self.body.reads_other_files = true;
        self.links.is_linked(&NamedBlock {
            page: self.current(),
            name: block_id.to_owned(),
        })
    }

    /// An embedded note's flaws are told for its own page.
    fn warn(&mut self, flaw: Flaw, line: usize, problem: Diagnostic) {
        if let [OpenNote { document, .. }] = self.within[..] {
            self.body.warnings.add(
                flaw,
                problem
                    .in_file(&document.file.path)
                    .on_line(document.first_body_line() + line - 1),
            );
        }
    }
}

pub struct AnchorIndex {
    anchors: FxHashSet<String>,
    /// The anchors by their letters and digits alone. Of several that agree, the least is kept.
    by_skeleton: FxHashMap<String, String>,
}

/// Reads a page for its anchors and its links to blocks, without following any link or embed.
struct Probe<'p, 's> {
    links: &'p Links<'s>,
    id: Id,
    allowance: Allowance,
    linked_blocks: Vec<NamedBlock>,
}

/// A block that `^name` marks on a page.
#[derive(PartialEq, Eq, Hash)]
pub struct NamedBlock {
    pub page: Id,
    /// The name includes its caret.
    pub name: String,
}

impl Surroundings for Probe<'_, '_> {
    fn address(&mut self, link: Link<'_>) -> Address {
        if let Some((path, name)) = link.target.trim().split_once('#')
            && name.starts_with('^')
            && let Some(page) = self.links.page(self.id, path, link.is_wiki)
        {
            self.linked_blocks.push(NamedBlock {
                page,
                name: name.to_owned(),
            });
        }
        Address::AsTyped
    }

    fn include(&mut self, include: &Include<'_>, _: usize, _: bool) -> Option<String> {
        let from = &self.links.site[self.id].document.as_ref()?.file.path;
        self.links
            .includes()
            .read(include, from, &mut self.allowance)
            .ok()
    }
}

/// Returns the anchors of a page, and the blocks that it links to or embeds.
pub fn probe(id: Id, links: &Links<'_>) -> (FxHashSet<String>, Vec<NamedBlock>) {
    let Links { site, settings, .. } = *links;
    let mut probe = Probe {
        links,
        id,
        allowance: Allowance::default(),
        linked_blocks: Vec::new(),
    };
    let source = site.markdown(id, settings);
    let rendered = markdown::render(&source, &settings.language.words, None, &mut probe);
    (rendered.anchors, probe.linked_blocks)
}

impl AnchorIndex {
    pub fn of(id: Id, links: &Links<'_>) -> AnchorIndex {
        let (anchors, _) = probe(id, links);
        let mut sorted = Vec::from_iter(&anchors);
        sorted.sort_unstable();
        let by_skeleton = sorted
            .into_iter()
            .rev()
            .map(|anchor| (slug::skeleton(anchor), anchor.clone()))
            .collect();
        AnchorIndex {
            anchors,
            by_skeleton,
        }
    }

    /// Returns the anchor that `fragment` means. Other generators' rules differ from ours in their
    /// punctuation, so that is forgiven. Obsidian names a heading below another as `A#B`.
    pub fn find(&self, fragment: &str) -> Option<String> {
        let wanted = url::decoded(fragment);
        if self.anchors.contains(&*wanted) {
            return Some(url::encoded(&wanted));
        }
        let skeletons = [&wanted, wanted.rsplit('#').next()?].map(slug::skeleton);
        skeletons
            .iter()
            .filter(|skeleton| !skeleton.is_empty())
            .find_map(|skeleton| self.by_skeleton.get(skeleton))
            .map(|anchor| url::encoded(anchor))
    }
}
