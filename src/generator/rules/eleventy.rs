//! Eleventy.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;

use super::script;
use super::shape::{Rules, Sources};
use crate::content::Document;
use crate::content::file_patterns;
use crate::content::foreign::{self, ForeignConfig};
use crate::content::source::last_name_in;
use crate::generator::site::GeneratorSite;
use crate::text::date;

pub struct Eleventy;

/// One of the folders in `dir`, which a method may set as well.
fn configured<'s>(site: &'s GeneratorSite, key: &str, method: &str) -> Option<&'s str> {
    let config = site.config_text.as_str();
    let dir = script::objects(config, "dir")
        .next()
        .or_else(|| script::object_in_variable(config, "dir"));
    let in_dir = dir.and_then(|dir| script::property(dir, key));
    script::argument(config, method).or(in_dir)
}

/// A site with no config may name it on the command line instead, so there the content folder is the best guess.
fn input_folder(site: &GeneratorSite) -> PathBuf {
    let has_own_folders = |folder: &PathBuf| {
        ["_data", "_includes"]
            .iter()
            .any(|name| folder.join(name).is_dir())
    };
    match configured(site, "input", "setInputDirectory") {
        Some(folder) => site.root.join(folder),
        None if has_own_folders(&site.content)
            || (site.config_path.is_none() && !has_own_folders(&site.root)) =>
        {
            site.content.clone()
        }
        None => site.root.clone(),
    }
}

pub fn includes_folder(site: &GeneratorSite) -> PathBuf {
    input_folder(site)
        .join(configured(site, "includes", "setIncludesDirectory").unwrap_or("_includes"))
}

pub fn data_folder(site: &GeneratorSite) -> PathBuf {
    input_folder(site).join(configured(site, "data", "setDataDirectory").unwrap_or("_data"))
}

impl Rules for Eleventy {
    fn source_root(&self, site: &GeneratorSite) -> PathBuf {
        input_folder(site)
    }

    fn other_formats(&self) -> &'static [&'static str] {
        &["html", "njk", "liquid"]
    }

    /// Its output, and what `.eleventyignore` names: in the input folder, and at the root.
    fn skipped(&self, site: &GeneratorSite) -> Gitignore {
        let input = input_folder(site);
        let from_root = foreign::prefix(&input, &site.root).unwrap_or_default();
        let read = |folder: &Path| ForeignConfig::read(folder.join(".eleventyignore")).text;
        let (of_input, of_root) = (read(&input), read(&site.root));
        let output = configured(site, "output", "setOutputDirectory").unwrap_or("_site");
        let at_root = of_root
            .lines()
            .chain([output])
            .map(|line| line.trim().trim_start_matches("./"));
        let in_input = at_root.filter_map(|line| {
            line.strip_prefix(&from_root)
                .or(line.starts_with("**").then_some(line))
        });
        let lines = in_input
            .chain(of_input.lines())
            .filter(|line| !line.trim().is_empty() && !line.starts_with('#'));
        let anchored: Vec<String> = lines
            .map(|line| format!("/{}", line.trim_start_matches("./")))
            .collect();
        file_patterns::compile(anchored)
    }

    fn refusal(
        &self,
        site: &GeneratorSite,
        document: &Document,
        _: &Sources,
    ) -> Option<&'static str> {
        let source = &document.file.source;
        if source.is_page() && !source.as_str().ends_with(".md") {
            Some("its name does not end in .md")
        } else if matches!(
            site.folder(document).split('/').next(),
            Some("_includes" | "_data" | "_site")
        ) {
            Some("it lies in one of Eleventy's own folders")
        } else {
            (document
                .front
                .all
                .get("eleventyExcludeFromCollections")
                .truth()
                == Some(true))
            .then_some("it is excluded from collections")
        }
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), site.folder(document));
        let permalink = document.front.all.get("permalink").text();
        match permalink.and_then(|typed| with_page_variables(typed, document, &folder)) {
            Some(path) => path,
            None if stem == "index" || stem == last_name_in(&folder) => format!("{folder}/"),
            None => format!("{folder}/{stem}/"),
        }
    }

    fn base_url(&self, site: &GeneratorSite) -> Option<String> {
        script::property(&site.config_text, "pathPrefix")
            .map(|path| format!("/{}", path.trim_start_matches('/')))
    }
}

fn undated(name: &str) -> &str {
    date::split_prefix(name).map_or(name, |(_, rest)| rest)
}

/// `None` if the permalink computes more than the page's name and path.
fn with_page_variables(permalink: &str, document: &Document, folder: &str) -> Option<String> {
    let source = &document.file.source;
    let mut pieces = permalink.split("{{");
    let mut path = pieces.next()?.to_owned();
    for piece in pieces {
        let (variable, rest) = piece.split_once("}}")?;
        match variable.trim() {
            "page.fileSlug" => path += undated(source.page_name()),
            "page.filePathStem" => path += &format!("/{folder}/{}", undated(source.stem())),
            _ => return None,
        }
        path += rest;
    }
    (!path.contains('{')).then_some(path)
}
