//! The site's own pictures, as its pages show them: with their sizes, and with `[images]` in several widths.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::Sink;
use crate::config::{ImageOptions, Settings};
use crate::content::source::split_last;
use crate::diagnostic::{Diagnostic, Flaw, Result};
use crate::markdown::html::{self, HtmlTag};
use crate::markdown::{Edit, splice};
use crate::pictures::{self, Cache, MAX_MEGAPIXELS, ResizeError, Resized, Size};
use crate::site::{Asset, Site};
use crate::url::{self, Url};

/// The theme's column of text is at most this many pixels wide.
const COLUMN_WIDTH: u32 = 768;

pub struct Pictures<'s> {
    settings: &'s Settings,
    by_href: FxHashMap<String, Slot<'s>>,
}

/// A picture is read when a page first shows it.
struct Slot<'s> {
    site: &'s Site,
    asset: &'s Asset,
    picture: OnceLock<Picture>,
}

pub struct Picture {
    /// The files that a browser may choose from, the narrowest first. There are none if the size is unknown.
    pub sources: Vec<PictureSource>,
    path: PathBuf,
    failure: Option<ResizeError>,
}

pub struct PictureSource {
    pub url: Url,
    pub size: Size,
    /// The original is not in the cache.
    in_cache: Option<PathBuf>,
}

impl<'s> Pictures<'s> {
    /// A page may show a picture of any of the `sites`, which are the languages of one.
    pub fn new(sites: impl Iterator<Item = &'s Site>, settings: &'s Settings) -> Pictures<'s> {
        let mut by_href = FxHashMap::default();
        for site in sites {
            for asset in site
                .assets
                .iter()
                .filter(|it| pictures::is_picture(&it.file.path))
            {
                let picture = OnceLock::new();
                by_href.insert(
                    settings.base_url.href(&asset.url),
                    Slot {
                        site,
                        asset,
                        picture,
                    },
                );
            }
        }
        Pictures { settings, by_href }
    }

    /// Returns the picture that a resolved link leads to, if it is one of the site's.
    pub fn at(&self, href: &str) -> Option<&Picture> {
        let slot = self.by_href.get(url::without_query_and_fragment(href))?;
        Some(slot.picture.get_or_init(|| self.read(slot)))
    }

    pub fn file_at(&self, href: &str) -> Option<&Path> {
        Some(&self.by_href.get(href)?.asset.file.path)
    }

    fn read(&self, slot: &Slot<'_>) -> Picture {
        let asset = slot.asset;
        let path = &asset.file.path;
        let original = pictures::measure(path).map(|size| PictureSource {
            url: asset.url.clone(),
            size,
            in_cache: None,
        });
        let mut picture = Picture {
            sources: Vec::from_iter(original),
            path: path.clone(),
            failure: None,
        };
        if let Some(options) = &self.settings.images
            && pictures::is_editable(path)
        {
            let bytes =
                std::fs::read(path).map_err(|error| ResizeError::Unreadable(error.to_string()));
            match bytes.and_then(|bytes| pictures::resized_copies(&bytes, options)) {
                Ok(copies) => self.add_copies(&mut picture, slot, copies, options),
                Err(failure) => picture.failure = Some(failure),
            }
        }
        picture
    }

    fn add_copies(
        &self,
        picture: &mut Picture,
        original: &Slot<'_>,
        copies: Vec<Resized>,
        options: &ImageOptions,
    ) {
        let cache = Cache {
            folder: &options.cache,
        };
        let source = |copy: Resized| PictureSource {
            url: url_of_copy(&original.asset.url, &copy),
            size: copy.size,
            in_cache: Some(cache.path(&copy.name)),
        };
        let mut sources = Vec::from_iter(copies.into_iter().map(source));
        sources.retain(|source| original.site.is_free(&source.url));
        // The original is offered unless a copy is as wide as is wanted.
        let widest = sources.last().map_or(0, |source| source.size.width);
        let most = options.widths.last().copied().unwrap_or(u32::MAX);
        let originals = picture.sources.drain(..);
        sources.extend(originals.filter(|source| widest < source.size.width.min(most)));
        picture.sources = sources;
    }

    /// Completes each `<img>` of `html` that shows one of the site's pictures, and returns their addresses.
    pub fn complete_tags(&self, html: &mut String) -> Vec<String> {
        if self.by_href.is_empty() || !(html.contains("<img") || html.contains("<IMG")) {
            return Vec::new();
        }
        let (mut edits, mut shown) = (Vec::new(), Vec::new());
        let (mut is_first, mut has_own_sources) = (true, false);
        for tag in html::tags(html) {
            if tag.name == "picture" {
                has_own_sources = !tag.is_closing;
            }
            if tag.name != "img" || tag.is_closing {
                continue;
            }
            if let Some(src) = tag.attributes.iter().find(|it| it.name == "src")
                && let Some(picture) = self.at(&src.value)
            {
                let mut added = size_attributes(&tag, picture);
                if !is_first && !has(&tag, "loading") {
                    added.push_str(" loading=\"lazy\"");
                }
                if let Some(widest) = picture.sources.last()
                    && picture.has_copies()
                    && !(has_own_sources || has(&tag, "srcset") || has(&tag, "sizes"))
                {
                    edits.push(Edit::new(src.range.clone(), self.href(widest)));
                    let width = pixels(&tag, "width")
                        .unwrap_or(widest.size.width)
                        .min(COLUMN_WIDTH);
                    let srcset = self.srcset(picture);
                    added += &format!(
                        " srcset=\"{srcset}\" sizes=\"(max-width: {width}px) 100vw, {width}px\""
                    );
                }
                let end = end_of_attributes(&tag, html);
                edits.push(Edit::new(end..end, added));
                shown.push(src.value.clone());
            }
            is_first = false;
        }
        *html = splice(html, edits);
        shown
    }

    pub fn href(&self, source: &PictureSource) -> String {
        self.settings.base_url.href(&source.url)
    }

    pub fn srcset(&self, picture: &Picture) -> String {
        let candidate =
            |source: &PictureSource| format!("{} {}w", self.href(source), source.size.width);
        Vec::from_iter(picture.sources.iter().map(candidate)).join(", ")
    }

    /// Gives `sink` the copies of the pictures that have been shown.
    pub fn write_copies(&self, sink: &dyn Sink) -> Result<()> {
        for picture in self.by_href.values().filter_map(|slot| slot.picture.get()) {
            if let Some(ResizeError::Cache(error)) = &picture.failure {
                return Err(error.clone());
            }
            for source in &picture.sources {
                if let Some(path) = &source.in_cache {
                    sink.copy(&source.url, path)?;
                }
            }
        }
        Ok(())
    }
}

impl Picture {
    pub fn has_copies(&self) -> bool {
        self.sources.iter().any(|source| source.in_cache.is_some())
    }

    /// The sites that show a link's preview take no SVG, and an icon or a badge says nothing of a page.
    pub fn can_stand_for_a_page(&self) -> bool {
        const LEAST_SIDE: u32 = 100;
        let is_large =
            |source: &PictureSource| source.size.width.min(source.size.height) >= LEAST_SIDE;
        !pictures::is_svg(&self.path) && self.sources.last().is_some_and(is_large)
    }

    /// Says why the picture has not been resized, if that is the picture's fault.
    pub fn warning(&self) -> Option<(Flaw, Diagnostic)> {
        let path = crate::paths::short(&self.path).display();
        match self.failure.as_ref()? {
            ResizeError::Unreadable(reason) => {
                let reason = crate::text::one_line(reason);
                let problem = format!(
                    "the picture {path} cannot be read, so it is copied as it is: {reason}"
                );
                Some((
                    Flaw::Picture,
                    Diagnostic::new(problem).remedy("save it again as JPEG, PNG or WebP"),
                ))
            }
            ResizeError::TooLarge => {
                let problem = format!(
                    "the picture {path} has more than the limit of {MAX_MEGAPIXELS} megapixels, so it is not resized"
                );
                Some((
                    Flaw::DoubtfulPicture,
                    Diagnostic::new(problem).remedy("save it at a smaller size"),
                ))
            }
            ResizeError::Cache(_) => None,
        }
    }
}

/// `a.jpg` becomes `a.480w.jpg`, and `a.webp` becomes `a.webp.480w.jpg`.
fn url_of_copy(
    original: &Url,
    Resized {
        size, extension, ..
    }: &Resized,
) -> Url {
    let (_, name) = split_last(original.as_str());
    let stem = name.strip_suffix(&format!(".{extension}"));
    // The copies of `a.webp.jpg` must not take the names of those of `a.webp`.
    let stem = stem
        .filter(|stem| !pictures::is_editable(Path::new(stem)))
        .unwrap_or(name);
    original.file_below(&format!("{stem}.{}w.{extension}", size.width))
}

fn has(tag: &HtmlTag, attribute: &str) -> bool {
    tag.values(attribute).next().is_some()
}

fn pixels(tag: &HtmlTag, attribute: &str) -> Option<u32> {
    let typed = tag.values(attribute).next()?.trim();
    typed
        .trim_end_matches("px")
        .parse()
        .ok()
        .filter(|&pixels| pixels > 0)
}

/// Returns the sides that the author has not given. A side in per cent has no other to go with it.
fn size_attributes(tag: &HtmlTag, picture: &Picture) -> String {
    let Some(size) = picture.sources.last().map(|source| source.size) else {
        return String::new();
    };
    let attributes = match (has(tag, "width"), has(tag, "height")) {
        (true, true) => None,
        (true, false) => {
            pixels(tag, "width").map(|it| format!(" height=\"{}\"", size.at_width(it).height))
        }
        (false, true) => {
            pixels(tag, "height").map(|it| format!(" width=\"{}\"", size.at_height(it).width))
        }
        // A style that sets only the height counts on the width to follow.
        (false, false) if tag.values("style").any(sets_only_height) => None,
        (false, false) => Some(format!(
            " width=\"{}\" height=\"{}\"",
            size.width, size.height
        )),
    };
    attributes.unwrap_or_default()
}

fn sets_only_height(style: &str) -> bool {
    let mut properties = style
        .split(';')
        .filter_map(|it| Some(it.split_once(':')?.0.trim()));
    !properties.clone().any(|name| name == "width")
        && properties.any(|name| name == "height" || name == "max-height")
}

/// Returns where the tag's `>` or ` />` starts. The slash of `<img src=a/>` belongs to the value.
fn end_of_attributes(tag: &HtmlTag, html: &str) -> usize {
    let last_value = tag.attributes.last().map_or(0, |it| it.range.end);
    let whole = html.get(..tag.range.end).unwrap_or("");
    let attributes = whole
        .strip_suffix('>')
        .unwrap_or(whole)
        .trim_end_matches('/')
        .trim_end();
    attributes.len().max(last_value)
}
