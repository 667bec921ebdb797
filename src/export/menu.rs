//! The chosen navigation as a nested menu, and as the flat list that the snippets show without recursion.

use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;
use serde_json::{Value, json};

use crate::config::Generator;
use crate::content::{Document, SourcePath};
use crate::navigation::Labels;
use crate::paths;
use crate::project::PartPlan;
use crate::site::{Id, Kind, PerId};
use crate::text::{GENERATED_MARK, escape};

#[derive(Serialize)]
pub struct MenuItem<'p> {
    pub title: String,
    pub kind: Kind,
    /// The page's path in the content folder. A tag, a group and a folder with no page have none.
    pub source: Option<String>,
    /// Where the item leads, if it is a link of the outline that has no page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<&'p str>,
    pub hint: Option<String>,
    pub children: Vec<MenuItem<'p>>,
    #[serde(skip)]
    pub document: Option<&'p Document>,
    /// The entry of the generator's outline that the item stands for.
    #[serde(skip)]
    pub entry: Option<usize>,
    #[serde(skip)]
    pub is_shortcuts: bool,
}

impl<'p> MenuItem<'p> {
    pub fn is_tag(&self) -> bool {
        self.kind == Kind::Tag
    }

    /// Where the generator publishes the item's page.
    pub fn address(&self) -> Option<&'p String> {
        self.document?.addresses.first()
    }

    /// The home page, with all below it but the shortcuts.
    pub fn tree(part: &'p PartPlan) -> MenuItem<'p> {
        let labels = part.navigation.chosen.labels(&part.site);
        let hints = part.navigation.hints(&part.site);
        MenuItem::with_children(Id::HOME, part, &labels, &hints)
    }

    /// The group "Most visited", unless it has no pages.
    pub fn shortcuts(part: &'p PartPlan) -> Option<MenuItem<'p>> {
        let PartPlan {
            site, navigation, ..
        } = part;
        let pages = navigation
            .shortcuts
            .as_ref()
            .filter(|pages| !pages.is_empty())?;
        let labels = Labels::new(site, &navigation.chosen);
        let link = |&id: &Id| MenuItem {
            kind: Kind::Page,
            ..MenuItem::of(id, part, labels.as_shortcut(id).to_string())
        };
        Some(MenuItem {
            title: site.language.words.text("most_visited").into(),
            kind: Kind::Group,
            source: None,
            url: None,
            hint: None,
            children: pages.iter().map(link).collect(),
            document: None,
            entry: None,
            is_shortcuts: true,
        })
    }

    /// Gives each page the path of its file in `content`. A generator may know it by another, such as one with no language.
    pub fn name_files(&mut self, content: &Path) {
        let file = self.document.map(|document| document.file.path.as_path());
        let file = file.filter(|file| file.is_file());
        if let Some(below) = file.and_then(|file| paths::below(file, content)) {
            self.source = Some(SourcePath::new(below).to_string());
        }
        for child in &mut self.children {
            child.name_files(content);
        }
    }

    fn of(id: Id, part: &'p PartPlan, title: String) -> MenuItem<'p> {
        let node = &part.site[id];
        MenuItem {
            title,
            kind: node.kind,
            source: node.source().map(SourcePath::to_string),
            url: node.link.as_deref(),
            hint: None,
            children: Vec::new(),
            document: node.document.as_deref(),
            entry: part.site.entry_of(id),
            is_shortcuts: false,
        }
    }

    fn with_children(
        id: Id,
        part: &'p PartPlan,
        labels: &PerId<String>,
        hints: &PerId<Option<String>>,
    ) -> MenuItem<'p> {
        let tree = &part.navigation.chosen;
        // A lock that was chosen for whole lists has categories with no children, which a sidebar has no use for.
        let is_empty =
            |child: Id| tree.traffic[child] == 0.0 && tree.is_index(child) && tree.are_lists_whole;
        let children = tree.children[id].iter().filter(|&&child| !is_empty(child));
        MenuItem {
            children: children
                .map(|&child| MenuItem::with_children(child, part, labels, hints))
                .collect(),
            hint: hints[id].clone(),
            ..MenuItem::of(id, part, labels[id].clone())
        }
    }
}

#[derive(Serialize)]
pub struct FlatItem<'i> {
    title: &'i str,
    kind: Kind,
    /// The file's path as the generator knows it.
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    url: Option<&'i str>,
    hint: Option<&'i str>,
    /// Whether the following steps are its children.
    opens: bool,
    /// How many lists end after this item.
    closes: usize,
    /// Whether this is the list of shortcuts, which is shown open.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shortcuts: bool,
    /// The item's place among the sorted sources, for Liquid.
    #[serde(skip_serializing_if = "Option::is_none")]
    slot: Option<usize>,
    #[serde(skip)]
    document: Option<&'i Document>,
}

/// Lists all the items below `menu`, depth first.
pub fn steps<'i>(
    menu: &'i MenuItem<'_>,
    source_of: &dyn Fn(&Document) -> String,
) -> Vec<FlatItem<'i>> {
    let mut all = Vec::new();
    for item in &menu.children {
        let opens = !item.children.is_empty();
        all.push(FlatItem {
            title: &item.title,
            kind: item.kind,
            source: item.document.map(source_of),
            url: item.url,
            hint: item.hint.as_deref(),
            opens,
            closes: 0,
            shortcuts: item.is_shortcuts,
            slot: None,
            document: item.document,
        });
        all.extend(steps(item, source_of));
        if let Some(last) = all.last_mut() {
            last.closes += usize::from(opens);
        }
    }
    all
}

pub fn notice() -> String {
    format!("{GENERATED_MARK}. Do not edit; run `css-build export` again.")
}

/// Puts the notice and the version before the object `keys`.
pub fn json_file(keys: Value) -> String {
    let mut file = json!({ "notice": notice(), "version": 1 });
    for (key, value) in keys.as_object().into_iter().flatten() {
        file[key] = value.clone();
    }
    format!("{file:#}\n")
}

/// Jekyll encodes these in a page's URL, beside all that is not ASCII.
const ENCODED_BY_JEKYLL: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'#')
    .add(b'%')
    .add(b'<')
    .add(b'>')
    .add(b'?')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// The snippets put this mark after a source too, so that a lookup sorts just before the row of its page.
const AFTER_SOURCE: &str = "<=>";

/// The data for a Liquid snippet. Liquid has no lookup by key, and even a bare loop over the menu
/// on every page doubles the time of a build.
///
/// So the data has the finished list too, with the URLs that we expect. The snippet uses it only once
/// it has seen that the generator has those very URLs. Otherwise it finds all pages with one sort.
pub fn for_liquid(mut steps: Vec<FlatItem<'_>>, generator: Generator) -> String {
    let mut lookups: Vec<String> = steps.iter().filter_map(lookup_of).collect();
    lookups.sort_by(|a, b| compare(a, b, generator));
    lookups.dedup();
    let mut expected = Vec::new();
    for step in &mut steps {
        let Some(lookup) = lookup_of(step) else {
            continue;
        };
        step.slot =
            Some(1 + lookups.partition_point(|other| compare(other, &lookup, generator).is_lt()));
        let start = if generator == Generator::Jekyll {
            &lookup
        } else {
            ""
        };
        expected.extend(url_of(step, generator).map(|url| format!("{start}{url}")));
    }
    json_file(
        json!({ "items": steps, "lookups": lookups, "expected": expected, "html": html(&steps, generator) }),
    )
}

fn lookup_of(step: &FlatItem<'_>) -> Option<String> {
    Some(format!("{}{AFTER_SOURCE}", step.source.as_ref()?))
}

/// Ruby sorts strings by their bytes, and JavaScript by their UTF-16 units.
fn compare(a: &str, b: &str, generator: Generator) -> std::cmp::Ordering {
    match generator {
        Generator::Jekyll => a.cmp(b),
        _ => a.encode_utf16().cmp(b.encode_utf16()),
    }
}

fn url_of(step: &FlatItem<'_>, generator: Generator) -> Option<String> {
    let address = step.document?.addresses.first()?;
    Some(match generator {
        Generator::Jekyll => utf8_percent_encode(address, ENCODED_BY_JEKYLL).to_string(),
        _ => address
            .strip_suffix("index.html")
            .unwrap_or(address)
            .to_owned(),
    })
}

/// The list in pieces, to be joined by the site's base path.
fn html(steps: &[FlatItem<'_>], generator: Generator) -> Vec<String> {
    let (mut pieces, mut piece) = (Vec::new(), String::new());
    for step in steps {
        piece += match (step.opens, step.shortcuts) {
            (true, true) => "\n<li><details open><summary>",
            (true, false) => "\n<li><details><summary>",
            (false, _) => "\n<li>",
        };
        let (title, page) = (escape::markup(step.title), url_of(step, generator));
        match page
            .as_deref()
            .map(|url| url.trim_start_matches('/'))
            .or(step.url)
        {
            Some(href) => {
                piece += "<a href=\"";
                pieces.extend(page.is_some().then(|| std::mem::take(&mut piece)));
                piece += &format!("{}\">{title}</a>", escape::markup(href));
            }
            None => piece += &title,
        }
        piece += if step.opens {
            "</summary><ul>"
        } else {
            "</li>"
        };
        piece += &"</ul></details></li>".repeat(step.closes);
    }
    pieces.push(piece);
    pieces
}
