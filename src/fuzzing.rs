//! The fuzz targets, which `fuzz/run` drives. Each must never panic, and checks what it can.

use std::path::Path;
use std::sync::LazyLock;

use crate::config::{ConfigFile, Overrides, Settings};
use crate::content::publishing::Policy;
use crate::content::structure::{Structure, summary};
use crate::content::{Content, Document, File, SourcePath};
use crate::diagnostic::Warnings;
use crate::migration::parse_lock;
use crate::render::{Bodies, Edition};
use crate::site::Site;
use crate::solver::Cost;
use crate::stats;
use crate::text::decode::decoded;

/// Each target, by name.
pub const TARGETS: [(&str, fn(&[u8])); 8] = [
    ("front-matter", front_matter),
    ("links", links),
    ("markdown", markdown),
    ("shortcodes", crate::markdown::fuzz_shortcodes),
    ("stats", stats),
    ("logs", logs),
    ("lock", lock),
    ("cost", cost),
];

static SETTINGS: LazyLock<Settings> = LazyLock::new(|| {
    let overrides = Overrides {
        base_url: "/base/".parse().ok(),
        ..Overrides::default()
    };
    Settings {
        highlight: false,
        half_life_days: Some(7.0),
        ..Settings::resolve(Path::new("no-such-site"), ConfigFile::default(), &overrides)
    }
});

/// A small site with `text` as one of its pages; `None` if that is past a limit or makes a cycle.
fn site_with(text: String) -> Option<Site> {
    let warnings = &mut Warnings::default();
    let pages = [
        ("a/_index.mdx", text),
        ("a/b.md", "# B\n## C".into()),
        ("café.md", "---\ntags: x\n---".into()),
    ];
    let documents = pages.map(|(name, text)| {
        Document::parse(
            File {
                source: SourcePath::new(name.as_ref()),
                path: name.into(),
            },
            text,
            warnings,
        )
        .ok()
    });
    let mut documents: Vec<Document> = documents.into_iter().collect::<Option<_>>()?;
    Policy::new(&SETTINGS)
        .ok()?
        .judge(&mut documents, &[], warnings);
    // The page is its own site's outline too, if it reads as one.
    let outline = summary::read(&documents[0]);
    let structure = Structure {
        outline,
        taxonomies: vec!["series".into()],
        ..Structure::default()
    };
    Site::from_content(
        Content {
            documents,
            structure,
            ..Content::default()
        },
        &SETTINGS,
        warnings,
    )
    .ok()
}

fn bodies_of(site: &Site) -> Bodies<'_> {
    let settings = &SETTINGS;
    Bodies::of_languages(vec![Edition { site, settings }]).remove(0)
}

fn front_matter(bytes: &[u8]) {
    let Some(site) = site_with(decoded(bytes.to_vec())) else {
        return;
    };
    let urls = site
        .nodes
        .values()
        .map(|node| &node.url)
        .chain(site.redirects.iter().map(|(url, _)| url));
    let mut files: Vec<_> = urls.map(|url| url.file()).collect();
    files.sort();
    assert!(
        files.windows(2).all(|pair| pair[0] != pair[1]),
        "two pages share a file: {files:?}"
    );
    assert!(
        files
            .iter()
            .flat_map(|file| file.split('/'))
            .all(|name| !matches!(name, "" | "." | "..") && name.len() <= 255),
        "{files:?}"
    );
}

fn links(bytes: &[u8]) {
    let Some(site) = site_with(format!("---\n---\n{}", decoded(bytes.to_vec()))) else {
        return;
    };
    let bodies = bodies_of(&site);
    for id in site.nodes.ids() {
        let anchors = bodies
            .take(id)
            .rendered
            .headings
            .into_iter()
            .map(|heading| heading.anchor)
            .collect::<Vec<_>>();
        assert!(
            anchors
                .iter()
                .enumerate()
                .all(|(index, anchor)| !anchor.is_empty() && !anchors[..index].contains(anchor)),
            "{anchors:?}"
        );
    }
}

/// The input as a page, as a comment that must leave no trace, and as code that must come out as it is.
fn markdown(bytes: &[u8]) {
    let typed = decoded(bytes.to_vec());
    let body_of = |markdown: String| {
        let site = site_with(format!("---\n---\n{markdown}"))?;
        let id = site
            .nodes
            .ids()
            .find(|&id| site[id].url.as_str() == "/a/")?;
        Some(bodies_of(&site).take(id).rendered.html)
    };
    // Such a word is out of the fuzzer's reach, since it is only put together here.
    let secret = format!("{:x}", xxhash_rust::xxh3::xxh3_64(bytes));
    _ = body_of(typed.clone());
    if !typed.contains("comment") {
        let html = body_of(format!(
            "{{% comment %}}\n{typed}\n\n{secret}\n{{% endcomment %}}\n\n*Shown*"
        ))
        .unwrap_or_default();
        assert!(
            !html.contains(&secret) && html.contains("<p><em>Shown</em></p>"),
            "{html}"
        );
    }
    if !typed.contains(['\0', '#']) {
        let fence = "~".repeat(typed.len() + 3);
        let html = body_of(format!(
            "!!! note\n    $a$ %%b%% {{{{< c >}}}}\n\n{fence}\n{typed}\n{fence}\n"
        ))
        .unwrap_or_default();
        assert!(
            html.contains(&crate::text::escape::markup(&typed)),
            "{html}"
        );
    }
}

fn stats(bytes: &[u8]) {
    static SITE: LazyLock<Option<Site>> = LazyLock::new(|| site_with(String::new()));
    stats::fuzz(
        bytes,
        SITE.as_ref().expect("the fixed site is sound"),
        &SETTINGS,
    );
}

/// A sound first line makes sure that the log reader gets the rest.
fn logs(bytes: &[u8]) {
    let first_lines = [
        "a - - [t] \"GET / HTTP/1.1\" 200 1\n",
        "{\"status\":200,\"request\":{\"method\":\"GET\",\"uri\":\"/\"}}\n",
        "o b [t] c - i WEBSITE.GET.OBJECT k \"GET / HTTP/1.1\" 200 -\n",
        "{\"time\":\"2025-03-01T10:00:07Z\",\"ip\":\"::1\",\"uri\":\"/\",\"status\":200}\n",
        "#Fields: date cs-method cs-uri-stem sc-status\n",
    ];
    first_lines
        .iter()
        .for_each(|line| stats(&[line.as_bytes(), bytes].concat()));
}

fn lock(bytes: &[u8]) {
    if let Ok(lock) = parse_lock(&decoded(bytes.to_vec())) {
        assert_eq!(
            parse_lock(&lock.to_text()).ok().map(|read| read.parts),
            Some(lock.parts)
        );
    }
}

fn cost(bytes: &[u8]) {
    if let Ok(cost) = String::from_utf8_lossy(bytes).parse::<Cost>() {
        assert_eq!(cost.to_string().parse().as_ref(), Ok(&cost));
        assert!(
            (0..50).all(|degree| cost.of(degree) <= cost.of(degree + 1)),
            "{cost}"
        );
    }
}
