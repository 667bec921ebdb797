//! The cases of Jekyll's export, and of Eleventy's. `benches/generators.py` times their snippets.

use super::cases::{case, outline, snippet};
use crate::harness::{Run, Site, assert_has, assert_lacks, hrefs};

/// What a Liquid snippet writes when it cannot use the finished list, and loops.
const LOOPING: &str = "The export is out of date";

fn export(site: &Site, generator: &str, stats: &[&str]) -> Run {
    site.run(&[&["export", ".", "--to", generator], stats].concat())
        .succeeds()
        .has_no_warnings()
}

fn jekyll(site: &Site) -> String {
    Run::of(
        site.command("jekyll", &["build"]).env("LC_ALL", "C.UTF-8"),
        b"",
    )
    .succeeds();
    snippet(site, "_site/index.html")
}

fn eleventy(site: &Site) -> String {
    site.tool("eleventy", &["--quiet"]);
    snippet(site, "_site/index.html")
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_defaults_permalink() {
    let site = case("jekyll-defaults-permalink");
    export(&site, "jekyll", &["--stats", "v.csv"]).says(&["100% of 20 views"]);
    let menu = jekyll(&site);
    assert_eq!(hrefs(&menu), ["/a.html", "/blog/b/"]);
    assert_lacks(&menu, &[LOOPING]);
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_include_pages() {
    let site = case("jekyll-include-pages");
    export(&site, "jekyll", &[]);
    assert_eq!(outline(&jekyll(&site)), ["About", "CV"]);
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_parent() {
    let site = case("jekyll-parent");
    export(&site, "jekyll", &[]);
    assert_eq!(
        outline(&jekyll(&site)),
        ["Guide", "-Install", "-Usage", "API", "Contact"]
    );
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_reserved_folders() {
    let site = case("jekyll-reserved-folders");
    export(&site, "jekyll", &[]);
    let expected = [
        "/a.html",
        "/public/p.html",
        "/static/s.html",
        "/stats/2020.html",
        "/templates/letter.html",
    ];
    assert_eq!(hrefs(&jekyll(&site)), expected);
}

#[test]
#[ignore = "needs Jekyll"]
fn jekylls_urls_are_known_in_each_style() {
    for style in [
        "date",
        "pretty",
        "none",
        "/:year/:title",
        "/:categories/:slug/",
    ] {
        let site = case("jekyll-reserved-folders").file(
            "_config.yml",
            format!("permalink: {style}\nbaseurl: /b\ncollections: {{notes: {{output: true}}}}"),
        );
        let front = "---\ntitle: T\ncategories: [Big News]\n---\nText.";
        let names = [
            "_posts/2020-01-02-Hello, you.md",
            "_posts/2099-01-02-later.md",
            "_notes/a/n.md",
            "é +/index.md",
            "é +/x.html",
        ];
        names.iter().for_each(|name| _ = site.write(name, front));
        export(&site, "jekyll", &[]);
        let menu = jekyll(&site);
        assert!(
            hrefs(&menu).len() == 9 && !menu.contains(LOOPING),
            "{style}: {menu}"
        );
    }
}

/// With 200 pages no page may loop. Once the export is out of date they must, and still be right.
fn check_both_paths(
    site: &Site,
    generator: &str,
    layout: &str,
    build: fn(&Site) -> String,
    ending: &str,
) {
    site.write("index.md", format!("---\nlayout: {layout}\n---\n"));
    for number in 0..200 {
        site.write(
            &format!("s{}/p{number}.md", number % 10),
            format!("---\ntitle: <P{number}> & é\n---\nText."),
        );
    }
    export(site, generator, &[]);
    let finished = build(site);
    assert!(
        hrefs(&finished).len() == 200 && !finished.contains(LOOPING),
        "{finished}"
    );
    site.write(
        "s1/p1.md",
        "---\ntitle: <P1> & é\npermalink: /moved/\n---\n",
    )
    .remove("s2/p2.md");
    let looped = build(site);
    assert_has(&looped, &[LOOPING]);
    let (moved, gone) = (format!("/s1/p1{ending}"), format!("/s2/p2{ending}"));
    let today = |link: String| {
        if link == moved {
            "/moved/".into()
        } else {
            link
        }
    };
    assert_eq!(
        hrefs(&looped),
        hrefs(&finished)
            .into_iter()
            .filter(|link| *link != gone)
            .map(today)
            .collect::<Vec<_>>()
    );
    assert_eq!(
        outline(&looped),
        outline(&finished)
            .into_iter()
            .filter(|line| !line.contains("<P2>"))
            .collect::<Vec<_>>()
    );
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_slow_snippet() {
    let site = case("jekyll-slow-snippet")
        .file("_layouts/default.html", "{% include css-build-nav.html %}");
    check_both_paths(&site, "jekyll", "default", jekyll, ".html");
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll_checks_the_urls_on_one_page_only() {
    let layout = "[{{ css_build_fits }}]{% include css-build-nav.html %}";
    let site = case("jekyll-slow-snippet").file("_layouts/default.html", layout);
    ["a", "b", "index"]
        .iter()
        .for_each(|name| _ = site.write(&format!("{name}.md"), "---\nlayout: default\n---\nText."));
    export(&site, "jekyll", &[]);
    jekyll(&site);
    let unchecked = ["a", "b", "index"]
        .iter()
        .filter(|name| site.read(&format!("_site/{name}.html")).starts_with("[]"));
    assert_eq!(unchecked.count(), 1);
}

#[test]
#[ignore = "needs Eleventy"]
fn eleventy_slow_liquid() {
    let site = case("eleventy-slow-liquid").file(
        "_includes/base.liquid",
        "{% include \"css-build-nav.liquid\" %}",
    );
    check_both_paths(&site, "eleventy", "base.liquid", eleventy, "/");
}

#[test]
#[ignore = "needs Eleventy"]
fn eleventy_data_files() {
    let site = case("eleventy-data-files");
    export(&site, "eleventy", &["--stats", "v.csv"]).says(&["100% of 30 views"]);
    export(&site, "eleventy", &["--fresh"]);
    assert_eq!(
        outline(&eleventy(&site)),
        ["A", "-Short", "About", "Posts", "-P"]
    );
}

#[test]
#[ignore = "needs Eleventy"]
fn eleventy_includes_call() {
    let site = case("eleventy-includes-call");
    export(&site, "eleventy", &[]);
    assert_eq!(outline(&eleventy(&site)), ["A"]);
}

#[test]
#[ignore = "needs Jekyll"]
fn jekylls_collections_may_have_a_folder_of_their_own() {
    let site = case("jekyll-include-pages").file(
        "_config.yml",
        "collections_dir: all\ncollections: {guides: {output: true}}",
    );
    site.write("all/_guides/a.md", "---\ntitle: A\n---\n")
        .write("all/_posts/2020-01-02-b.md", "---\ntitle: B\n---\n");
    export(&site, "jekyll", &[]);
    let menu = jekyll(&site);
    assert!(
        hrefs(&menu) == ["/guides/a.html", "/2020/01/02/b.html"] && !menu.contains(LOOPING),
        "{menu}"
    );
}
