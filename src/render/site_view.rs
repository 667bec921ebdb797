//! The site as one page's Markdown sees it: the targets of its links, its embeds, its includes and its
//! shortcodes.

use super::bodies::{Bodies, Body, Purpose};
use super::links::{Links, Resolved};
use super::{Id, values};
use crate::content::Document;
use crate::content::includes::Allowance;
use crate::content::source::without_page_extension;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::{
    self, Address, BodyUse, Call, Embedded, Embedding, Growth, Include, IncludeSyntax, Link,
    Rendered, Scope, Source, Surroundings,
};
use crate::text::shorten;
use crate::url;

/// A note that lies deeper within others is only linked to.
const MAX_EMBED_DEPTH: usize = 5;

pub fn render(bodies: &Bodies<'_>, id: Id, purpose: Purpose) -> Body {
    let links = bodies.links();
    let Some(document) = bodies.site[id].document.as_deref() else {
        return Body::default();
    };
    let mut view = SiteView {
        bodies,
        links,
        purpose,
        within: vec![OpenNote {
            id,
            document,
            fragment: String::new(),
        }],
        embeds: 0,
        allowance: Allowance::default(),
        growth: Growth::default(),
        body: Body::default(),
    };
    view.body.rendered = view.render(id, None);
    view.body
}

struct SiteView<'a, 's> {
    bodies: &'a Bodies<'s>,
    links: &'a Links<'s>,
    purpose: Purpose,
    /// The page, and then each note that is being rendered within the one before.
    within: Vec<OpenNote<'s>>,
    embeds: usize,
    allowance: Allowance,
    growth: Growth,
    body: Body,
}

struct OpenNote<'s> {
    id: Id,
    document: &'s Document,
    fragment: String,
}

impl<'s> SiteView<'_, 's> {
    fn render(&mut self, id: Id, embedding: Option<Embedding<'_>>) -> Rendered {
        let Bodies {
            site,
            settings,
            website,
            ..
        } = self.bodies;
        let source = Source {
            embedding,
            ..site.markdown(id, settings)
        };
        markdown::render(
            &source,
            &settings.language.words,
            website
                .highlighter
                .as_ref()
                .filter(|_| self.purpose == Purpose::Page),
            self,
        )
    }

    /// The page whose text is being read.
    fn current(&self) -> Id {
        self.within.last().map_or(Id::HOME, |part| part.id)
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
        let embedding = Embedding {
            number: self.embeds,
            fragment,
        };
        let html = self.render(id, Some(embedding)).html;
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
        let Resolved { href, flaw, .. } = self.bodies.resolve(id, &link);
        let has_anchor = matches!(href.as_ref().and_then(|href| href.find('#')), Some(1..));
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
        let is_apart_from_its_page = self.within.len() > 1 || self.purpose == Purpose::Feed;
        let href = href.map(
            |href| match is_apart_from_its_page && href.starts_with('#') {
                true => settings.base_url.href(&site[id].url) + &href,
                false => href,
            },
        );
        match (self.purpose, href) {
            (Purpose::Search, _) => Address::Resolved(String::new()),
            (Purpose::Feed, Some(href)) => Address::Resolved(settings.base_url.with_host(&href)),
            (Purpose::Page, Some(href)) => Address::Resolved(href),
            (_, None) => Address::AsTyped,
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
            let resolved = self.bodies.resolve(self.current(), &link);
            // A note in another language is linked to, since this page's reader may not know that one.
            if resolved.is_page {
                return Embedded::Link;
            }
            let is_file = resolved.flaw.is_none();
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
            Ok(text) => {
                self.growth.add(&text);
                return Some(text);
            }
            Err(refusal) => refusal,
        };
        let problem = Diagnostic::new(format!(
            "`{}` is not included, since {refusal}",
            shorten(include.path, 100)
        ))
        .remedy(match include.syntax {
            IncludeSyntax::Snippet => {
                "name a published file in the site root, by its path from the snippets' base_path"
            }
            IncludeSyntax::Liquid => {
                "add it to _includes/, or write a shortcode of that name in templates/shortcodes/"
            }
            _ => "name a published file in the site root, by its path from this page",
        });
        let may_be_example = is_in_code && !self.links.site.is_book;
        let flaw = if may_be_example {
            Flaw::ShownInclude
        } else {
            Flaw::Include
        };
        self.warn(flaw, line, problem);
        None
    }

    fn appended_snippets(&mut self) -> Vec<String> {
        values::appended_snippets(self.links.settings)
    }

    fn own_shortcode(&mut self, name: &str) -> Option<BodyUse> {
        // Any tag may come to be one of the site's own, if a template is added.
        self.body.reads_other_files = true;
        self.links.shortcodes().body_use(name)
    }

    fn run_shortcode(&mut self, call: &Call, body: Option<&str>) -> Option<String> {
        let shortcodes = self.links.shortcodes();
        let fault = match shortcodes.run(call, body, &self.links.site[self.current()]) {
            Ok(html) => match self.allowance.spend_bytes(html.len()) {
                Ok(()) => return Some(html),
                Err(refusal) => Diagnostic::new(refusal).remedy("split the page"),
            },
            Err(fault) => fault,
        };
        if shortcodes.are_zolas {
            let problem = Diagnostic::new(format!(
                "the shortcode `{}` needs Zola: {}",
                call.name,
                fault.headline()
            ));
            self.warn(
                Flaw::Shortcode,
                call.line,
                problem.remedy("write it again in a folder that `templates` names"),
            );
            return None;
        }
        let document = self.within.last()?.document;
        let line = document.first_body_line() + call.line - 1;
        let problem = Diagnostic::new(format!("the shortcode `{}` has failed", call.name))
            .in_file(&document.file.path);
        self.body.error.get_or_insert(
            problem
                .about(&call.name)
                .at_line(document.text(), line)
                .because(fault),
        );
        None
    }

    fn value(&mut self, scope: Scope, key: &str) -> Option<String> {
        self.body.reads_other_files = true;
        values::look_up(scope, key, self.current(), self.links)
    }

    fn is_linked_to(&mut self, block_id: &str) -> bool {
        self.body.reads_other_files = true;
        self.links.is_linked(self.current(), block_id.to_owned())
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
