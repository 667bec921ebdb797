//! What a build has to say of each page, for the tab that shows it.

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::content::source::{SourcePath, last_name_in};
use crate::diagnostic::Warnings;
use crate::paths::short;
use crate::site::{Site, bare_path};
use crate::text::escape::markup;
use crate::text::slug;
use crate::url::Url;

/// A longer list would bury the page, and the terminal has them all.
const MOST_SHOWN: usize = 20;

const STYLE: &str = "position:fixed;z-index:100;inset:auto 1rem 1rem;max-width:50rem;max-height:45vh;overflow:auto;\
    margin-inline:auto;padding:.6rem 1rem;border:1px solid #855000;border-radius:.5rem;background:#fff6dd;color:#3b2500;\
    box-shadow:0 4px 20px #0004;font:14px/1.45 system-ui,sans-serif";
const TEXT_STYLE: &str = "margin:.6rem 0 0;padding:0;border:0;background:none;color:inherit;font-size:13px;white-space:pre-wrap";

#[derive(Default, PartialEq)]
pub struct Notices {
    /// The pages are found by their files in the output.
    of_pages: FxHashMap<String, Vec<String>>,
    of_withheld_pages: Vec<WithheldPage>,
}

#[derive(PartialEq)]
struct WithheldPage {
    /// The page's URL would end in one of these.
    slugs: Vec<String>,
    notices: Vec<String>,
}

impl Notices {
    pub fn new(sites: &[&Site], warnings: &Warnings) -> Notices {
        let mut sorted = Vec::from_iter(warnings.iter());
        sorted.sort();
        sorted.dedup();
        let mut by_file: FxHashMap<&Path, Vec<String>> = FxHashMap::default();
        for warning in sorted {
            if let Some(file) = warning.file() {
                by_file.entry(file).or_default().push(warning.in_full());
            }
        }
        let mut notices = Notices::default();
        for site in sites {
            notices.add_pages(site, &mut by_file);
        }
        // What is left may be about a page that was skipped, such as a link that leaves the site.
        let mut skipped = Vec::from_iter(by_file);
        skipped.retain(|(_, found)| !found.is_empty());
        skipped.sort();
        for (path, found) in skipped {
            let source = SourcePath::new(path);
            notices
                .of_withheld_pages
                .extend(source.is_page().then(|| WithheldPage {
                    slugs: vec![slug::segment(source.page_name())],
                    notices: found,
                }));
        }
        notices
    }

    /// Takes the warnings that are about the pages of `site` out of `by_file`.
    fn add_pages(&mut self, site: &Site, by_file: &mut FxHashMap<&Path, Vec<String>>) {
        let mut take = |file: &Path| {
            by_file
                .get_mut(short(file))
                .map(std::mem::take)
                .unwrap_or_default()
        };
        for (id, document) in site.documents() {
            let found = take(&document.file.path);
            if !found.is_empty() {
                self.of_pages
                    .insert(site[id].url.file().into_owned(), found);
            }
        }
        let without_page = site.nodes.values().filter(|node| node.document.is_none());
        let sections: FxHashMap<&str, &Url> = without_page
            .filter_map(|node| Some((node.source_folder.as_deref()?, &node.url)))
            .collect();
        for page in &site.withheld.pages {
            let path = short(&page.path);
            let mut why = format!("{} is not published: {}", path.display(), page.why);
            if page.why.reason.is_draft() {
                why.push_str("\n  help: `css-build serve --drafts` shows it");
            }
            let mut found = take(path);
            found.push(why);
            // A section goes on without its own page.
            if let Some(url) = sections.get(page.source.bundle()) {
                let file = url.file().into_owned();
                self.of_pages.entry(file).or_default().extend(found);
            } else {
                self.of_withheld_pages.push(WithheldPage {
                    slugs: page.slugs.clone(),
                    notices: found,
                });
            }
        }
    }

    /// Returns the box to show on the page in this `file`, which is empty if all is well.
    pub fn on_page(&self, file: &str) -> String {
        self.of_pages
            .get(file)
            .map(|notices| to_html(notices))
            .unwrap_or_default()
    }

    /// Returns the box that says why no page is at `path`, if it may be one that is not published.
    pub fn on_missing_page(&self, path: &str) -> String {
        let wanted = slug::segment(last_name_in(&bare_path(path)));
        let pages = self
            .of_withheld_pages
            .iter()
            .filter(|page| page.slugs.contains(&wanted));
        to_html(&Vec::from_iter(pages.flat_map(|page| page.notices.clone())))
    }
}

/// The box brings its own style, since the site may have any theme.
fn to_html(notices: &[String]) -> String {
    if notices.is_empty() {
        return String::new();
    }
    let mut html = format!(
        "<aside id=\"css-build-warnings\" lang=\"en\" dir=\"ltr\" aria-label=\"Warnings\" style=\"{STYLE}\">\
         <details open><summary><b>css-build warns of this page ({})</b></summary>",
        notices.len()
    );
    for notice in notices.iter().take(MOST_SHOWN) {
        html += &format!("<pre style=\"{TEXT_STYLE}\">{}</pre>", markup(notice));
    }
    html + "</details></aside>\n"
}
