//! Checks on a site's own content as a whole, in all of its languages.

use std::collections::BTreeSet;

use crate::config::{Generator, Settings};
use crate::content::publishing::head_of;
use crate::content::source::folders_above;
use crate::content::{Content, Document};
use crate::diagnostic::{Diagnostic, Flaw, Result, Warnings};
use crate::site::{Site, did_you_mean};
use crate::{markdown, text};

/// A new site starts with a few pages that are still to be written.
const LEAST_EMPTY_PAGES: usize = 3;

/// A page with more than this is taken to have text, without being parsed.
const LONGEST_EMPTY_BYTES: usize = 400;

pub fn warn_of_unused_permalinks(
    contents: &[Content],
    settings: &Settings,
    warnings: &mut Warnings,
) {
    if settings.permalinks.is_empty() {
        return;
    }
    let mut folders = BTreeSet::new();
    for content in contents {
        let published = content.documents.iter().map(|page| &page.file.source);
        for source in published.chain(content.left_out.iter().map(|page| &page.source)) {
            for path in [
                source.to_string(),
                format!("{}{source}", &content.pages_url.as_str()[1..]),
            ] {
                folders.extend(folders_above(&path).map(|folder| text::fold(folder).into_owned()));
            }
        }
    }
    for (folder, _) in settings
        .permalinks
        .iter()
        .filter(|(folder, _)| !folders.contains(folder))
    {
        let remedy = did_you_mean(
            folder,
            folders.iter().map(String::as_str),
            "give its path from the content folder, or remove the line",
        );
        let problem = Diagnostic::new(format!(
            "[permalinks] names the folder `{folder}`, which has no pages"
        ));
        warnings.add(
            Flaw::Setting,
            settings.at_key(&["permalinks", folder], problem.remedy(remedy)),
        );
    }
}

/// A build follows only its own `[permalinks]`, so a site that has moved here would lose its URLs unawares.
pub fn note_on_permalinks(contents: &[Content], settings: &Settings) -> Option<String> {
    let config = settings
        .generators_config()
        .filter(|_| settings.permalinks.is_empty() && settings.generator.is_none())?;
    let is_unplaced_post = |page: &Document| {
        page.front.url.is_none()
            && page
                .file
                .source
                .folder()
                .split('/')
                .any(|name| name == "_posts")
    };
    let mut pages = contents.iter().flat_map(|content| &content.documents);
    let generator = match config.generator {
        Generator::Hugo if !config.get("permalinks").is_blank() => "Hugo",
        Generator::Jekyll if pages.any(is_unplaced_post) => "Jekyll",
        _ => return None,
    };
    Some(format!(
        "{generator}'s permalinks are not followed. To keep the URLs that it gives, set [permalinks] and base_url in css-build.toml."
    ))
}

/// Some themes make their pages from the front matter or from components, and then nothing of them is shown.
pub fn warn_if_mostly_empty(contents: &[Content], settings: &Settings, warnings: &mut Warnings) {
    let all = contents.iter().flat_map(|content| &content.documents);
    // A section's page needs no text, since it has its menu.
    let is_article = |page: &&Document| {
        let source = &page.file.source;
        source.stem() != "_index" && !source.bundle().is_empty() && page.redirect_target().is_none()
    };
    let pages = Vec::from_iter(all.filter(is_article));
    let has_own_shortcodes = settings.shortcodes_folder().is_dir();
    let is_empty = |page: &&&Document| {
        let body = page.body();
        if body.len() > LONGEST_EMPTY_BYTES {
            return false;
        }
        // A shortcode that is not understood leaves nothing, and a site's own may leave anything.
        match has_own_shortcodes || markdown::may_include(body) {
            true => !markdown::has_text(body),
            false => !markdown::has_text(markdown::without_dialects(body).as_str()),
        }
    };
    let empty = Vec::from_iter(pages.iter().filter(is_empty));
    if empty.len() >= LEAST_EMPTY_PAGES && 2 * empty.len() > pages.len() {
        let problem = Diagnostic::new(format!(
            "{} of {} pages are empty but for their titles, such as {}",
            empty.len(),
            pages.len(),
            empty[0].file.source
        ));
        let remedy =
            "if their text is in the front matter, show it with page.meta in templates/page.html";
        warnings.add(
            Flaw::Empty,
            problem.in_file(&settings.content).remedy(remedy),
        );
    }
}

/// Another generator would have put such a page into its layout.
pub fn warn_of_copied_pages(contents: &[Content], warnings: &mut Warnings) {
    let files = contents.iter().flat_map(|content| &content.assets);
    for file in files.filter(|file| head_of(file).is_some()) {
        let problem = Diagnostic::new(
            "this page is not Markdown, so it is copied as it is, front matter included",
        );
        warnings.add(
            Flaw::Copied,
            problem
                .in_file(&file.path)
                .remedy("give it the extension .md, or list it in .cssignore"),
        );
    }
}

/// Each language gives out its URLs alone, so a page of one may want a URL of another.
pub fn check_languages_are_apart(sites: &[&Site]) -> Result<()> {
    for (index, site) in sites.iter().enumerate().skip(1) {
        for other in &sites[..index] {
            let nodes = other.nodes.values().map(|node| (&node.url, node.origin()));
            let redirects = other
                .redirects
                .iter()
                .map(|(url, id)| (url, format!("an alias of {}", other[*id].origin())));
            let files = other
                .assets
                .iter()
                .map(|asset| (&asset.url, asset.file.path.display().to_string()));
            let mut wanted = nodes.chain(redirects).chain(files);
            if let Some((url, owner)) = wanted.find(|(url, _)| {
                url.as_str().starts_with(site.home().as_str()) && !site.is_free(url)
            }) {
                let problem = format!(
                    "{owner} wants {url}, which belongs to the language `{}`",
                    site.language.tag
                );
                return Err(Diagnostic::new(problem).remedy("rename it, or give it another `slug`"));
            }
        }
    }
    Ok(())
}
