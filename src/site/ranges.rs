//! Ranges: categories that say when a page was written or how its title begins, not what it is about.

use jiff::civil::Date;

use super::{Id, Range, Site};
use crate::content::front_matter::Control;
use crate::language::Language;

/// A folder with another number is more likely a product or a standard.
const YEARS: std::ops::RangeInclusive<i16> = 1900..=2099;

/// Makes a range of each folder that is named for a year, or for a month or a day within one.
pub fn mark_dated_folders(site: &mut Site) {
    for id in site.nodes.ids().filter(|&id| id != Id::HOME) {
        let node = &site[id];
        let Some(Named { start, title }) =
            named_period(node.url.as_str(), &site.language).filter(|_| node.is_section())
        else {
            continue;
        };
        // A range has to hang under its owner, which a pin or a hidden folder can rule out.
        let is_pinned_away =
            node.controls().contains(&Control::Pin) && site.owner(node.parents[0]) != Id::HOME;
        if node.is_hidden || is_pinned_away || site[node.parents[0]].is_hidden {
            continue;
        }
        let is_bare_number = !node.title.contains(char::is_alphabetic);
        site[id].range = Some(Range::Period(start));
        site[id].short_title = is_bare_number.then_some(title);
    }
}

struct Named {
    start: Date,
    title: String,
}

/// The period that a URL ends in: `/2019/`, `/2019/03/` or `/2019/03/14/`.
fn named_period(url: &str, language: &Language) -> Option<Named> {
    let is_number = |name: &str, digits: usize| {
        name.len() == digits && name.bytes().all(|byte| byte.is_ascii_digit())
    };
    let names: Vec<&str> = url.strip_suffix('/')?.split('/').collect();
    let (before, within) = names.split_at(
        names.len()
            - names
                .iter()
                .rev()
                .take_while(|name| is_number(name, 2))
                .count(),
    );
    let year = before
        .last()
        .filter(|name| is_number(name, 4))?
        .parse()
        .ok()
        .filter(|year| YEARS.contains(year))?;
    let number = |index: usize| {
        within
            .get(index)
            .and_then(|name| name.parse().ok())
            .unwrap_or(1)
    };
    let start = Date::new(year, number(0), number(1));
    let title = match (within.len(), &start) {
        (0, _) => year.to_string(),
        (1, Ok(start)) => language.month(*start),
        (2, Ok(start)) => language.day(*start),
        // Weeks or issues of a year.
        (1 | 2, Err(_)) => format!("{year}/{}", within.join("/")),
        _ => return None,
    };
    Some(Named {
        start: start.or_else(|_| Date::new(year, 12, 31)).ok()?,
        title,
    })
}

impl Site {
    /// The first node that is no range, going up from `id` itself.
    pub fn owner(&self, id: Id) -> Id {
        self.way_up(id)
            .find(|&node| !self[node].is_range())
            .unwrap_or(Id::HOME)
    }

    /// The section or tag that a group was made for, which may be a year's folder. Of any other node, itself.
    pub fn list_of(&self, id: Id) -> Id {
        self.way_up(id)
            .find(|&node| !self[node].is_group())
            .unwrap_or(Id::HOME)
    }

    /// The nearest folder above `id` that is neither hidden nor a range.
    pub fn topic_folder(&self, id: Id) -> Id {
        self.owner(self.visible_folder(id).unwrap_or(Id::HOME))
    }
}

#[cfg(test)]
mod tests {
    use super::{Language, named_period};

    #[test]
    fn a_url_names_a_period_only_at_its_end() {
        let english = Language::new("en".into(), Default::default());
        let title = |url| named_period(url, &english).map(|named| named.title);
        assert_eq!(title("/2019/").unwrap(), "2019");
        assert_eq!(title("/posts/2019/03/").unwrap(), "March 2019");
        assert_eq!(title("/posts/1999/03/04/").unwrap(), "4 March 1999");
        assert_eq!(title("/letters/2019/45/").unwrap(), "2019/45");
        for url in [
            "/",
            "/03/",
            "/2019/news/",
            "/2019/3/",
            "/iso/9001/",
            "/2019/03/04/05/",
            "/x2019/",
            "/2019",
        ] {
            assert_eq!(title(url), None, "{url}");
        }
    }
}
