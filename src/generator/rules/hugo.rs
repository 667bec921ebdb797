//! Hugo. These rules stand in where Hugo itself cannot be [asked](super::ask_hugo).

use super::{GeneratorSite, Rules, Sources, expand};
use crate::content::Document;
use crate::content::source::{folders_above, split_last};
use crate::text::slug::is_letter;

pub struct Hugo;

impl Rules for Hugo {
    fn other_formats(&self) -> &'static [&'static str] {
        &["html", "htm", "adoc", "asciidoc", "rst", "org", "pdc"]
    }

    fn refusal(
        &self,
        _: &GeneratorSite,
        document: &Document,
        sources: &Sources,
    ) -> Option<&'static str> {
        let source = &document.file.source;

        let bundle = folders_above(source.as_str())
            .filter(|folder| is_leaf_bundle(folder, sources))
            .last();
        if source.is_mdx() {
            return Some("it is MDX");
        }
        let is_resource =
            bundle.is_some_and(|bundle| bundle != source.folder() || source.stem() != "index");
        is_resource.then_some("it lies in a leaf bundle, beside an index.md")
    }

    fn waits_for_date(&self, site: &GeneratorSite, _: &Document) -> bool {
        !site.config.get("buildFuture").is_true()
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (source, full_folder) = (&document.file.source, site.folder(document));
        let (folder, name) = if matches!(source.stem(), "index" | "_index") {
            split_last(&full_folder)
        } else {
            (full_folder.as_str(), source.stem())
        };
        let (slug, title) = (
            document.front.slug.as_deref(),
            document.front.title.as_deref(),
        );
        let is_section = source.stem() == "_index";
        let section = if is_section { &full_folder } else { folder }
            .split('/')
            .next()
            .unwrap_or("");
        let (patterns, key) = (
            site.config.get("permalinks"),
            if section.is_empty() { "/" } else { section },
        );
        let configured = patterns
            .get(if is_section { "section" } else { "page" })
            .get(key)
            .text()
            .or(patterns.get(key).text().filter(|_| !is_section));
        let default = if is_section {
            ":sections/:filename"
        } else {
            ":sections/:slugorfilename"
        };
        let pattern = document
            .front
            .all
            .get("url")
            .text()
            .or(configured)
            .unwrap_or(default);
        expand(pattern, document.date(), |token| {
            Some(urlize(match token {
                "section" => section,
                "sections" => folder,
                "title" => title?,
                "slug" => slug.or(title)?,
                "filename" | "contentbasename" => name,
                "slugorfilename" | "slugorcontentbasename" => slug.unwrap_or(name),
                _ => {
                    return slice(folder, token.strip_prefix("sections[")?.strip_suffix(']')?)
                        .map(|path| urlize(&path));
                }
            }))
        })
    }
}

fn is_leaf_bundle(folder: &str, sources: &Sources) -> bool {
    !folder.is_empty() && sources.has(folder, "index.md") && !sources.has(folder, "_index.md")
}

/// Some of a path's folders, by a `range` such as `1:`, `:last` or `0`.
fn slice(path: &str, range: &str) -> Option<String> {
    let folders: Vec<&str> = path.split('/').collect();
    let index = |typed: &str, default: usize| match typed {
        "" => Some(default),
        "last" => Some(folders.len() - 1),
        _ => typed.parse().ok(),
    };
    let (start, end) = match range.split_once(':') {
        Some((start, end)) => (index(start, 0)?, index(end, folders.len())?),
        None => (index(range, 0)?, index(range, 0)?.saturating_add(1)),
    };
    Some(folders.get(start..end.min(folders.len()))?.join("/"))
}

/// Hugo's rule for a path: lower case, dashes for spaces, and little punctuation.
fn urlize(text: &str) -> String {
    let kept = text.to_lowercase().replace(
        |c: char| !is_letter(c) && !c.is_whitespace() && !"./_-+~@#".contains(c),
        "",
    );
    kept.replace(" - ", "-")
        .split_whitespace()
        .collect::<Vec<_>>()
        .join("-")
}

#[cfg(test)]
mod tests {
    use super::slice;

    #[test]
    fn sections_are_sliced_as_in_hugo() {
        let sliced = ["1:", ":last", "last", "0", "1:9", "5:", "x"]
            .map(|range| slice("a/b/c", range).unwrap_or_default());
        assert_eq!(sliced, ["b/c", "a/b", "c", "a", "b/c", "", ""]);
    }
}
