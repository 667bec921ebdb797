//! Zola.

use super::{GeneratorSite, Rules, Sources, undated};
use crate::content::Document;
use crate::content::source::{folder_in, split_last};

pub struct Zola;

const NO_DATE: &str = "its section is sorted by date, and it has none";

impl Rules for Zola {
    fn refusal(&self, _: &GeneratorSite, document: &Document, _: &Sources) -> Option<&'static str> {
        (!document.file.source.as_str().ends_with(".md")).then_some("its name does not end in .md")
    }

    fn omission(&self, document: &Document, siblings: &Sources) -> Option<&'static str> {
        let source = Some(&document.file.source).filter(|source| source.stem() != "_index")?;
        let lacks = |key| !document.front.all.has(key);
        let is_undated = lacks("date") && without_time(source.page_name()) == source.page_name();
        match siblings.section_key(folder_in(source.bundle()), "sort_by")? {
            "weight" if lacks("weight") => Some("its section is sorted by weight, and it has none"),
            "date" if is_undated => Some(NO_DATE),
            "update_date" if is_undated && lacks("updated") => Some(NO_DATE),
            "title" | "title_bytes" if lacks("title") => {
                Some("its section is sorted by title, and it has none")
            }
            _ => None,
        }
    }

    fn url(&self, site: &GeneratorSite, document: &Document) -> String {
        let (stem, folder) = (document.file.source.stem(), site.folder(document));
        let (folder, name) = match (document.front.all.get("path").text(), stem) {
            (Some(path), _) => return path.to_owned(),
            (_, "_index") => return folder,
            (_, "index") => split_last(&folder),
            _ => (folder.as_str(), stem),
        };
        let options = site.config.get("slugify");
        let keeps_dates = options.get("paths_keep_dates").is_true();
        let name = document.front.slug.as_deref().unwrap_or(if keeps_dates {
            name
        } else {
            without_time(name)
        });
        if matches!(options.get("paths").text(), Some("safe" | "off")) {
            return format!("{folder}/{name}");
        }
        let ascii = deunicode::deunicode(&crate::text::nfc(name)).to_lowercase();
        let words: Vec<&str> = ascii
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .collect();
        format!("{folder}/{}", words.join("-"))
    }
}

/// Strips a date from the start of `name`, or a whole time as RFC 3339 has it.
fn without_time(name: &str) -> &str {
    let after_time = name.match_indices(['-', '_']).find_map(|(cut, _)| {
        let is_time = name[..cut].contains('T') && name[..cut].parse::<jiff::Timestamp>().is_ok();
        is_time.then(|| &name[cut + 1..])
    });
    after_time.unwrap_or(undated(name))
}

#[cfg(test)]
mod tests {
    use super::without_time;

    #[test]
    fn a_date_or_a_time_is_no_part_of_the_name() {
        for name in [
            "2020-01-02-a-b",
            "2020-01-02_a-b",
            "2020-01-02T10:00:00Z-a-b",
            "2020-01-02T10:00:00-05:00_a-b",
        ] {
            assert_eq!(without_time(name), "a-b");
        }
        assert_eq!(without_time("The-2020-01-02"), "The-2020-01-02");
    }
}
