//! Titles and URLs that come from a file's name, and the old URLs that still lead to them.

use crate::harness::{Site, assert_has, assert_lacks};

#[track_caller]
fn assert_redirects(site: &Site, old: &str, new: &str) {
    assert_has(
        &site.html(old),
        &[
            &format!("location.replace(\"{new}\" + location.search + location.hash)"),
            &format!("url={new}\""),
        ],
    );
}

#[test]
fn only_a_leading_top_heading_is_a_title_and_urls_made_of_another_redirect() {
    let site = Site::new()
        .config("[permalinks]\nr = \"/r/:title/\"")
        .file("content/r/Bean stew.md", "## Ingredients")
        .file("content/r/soup.md", "Quick.\n\n## Ingredients")
        .file("content/r/tea.md", "Hot.\n\n# Method")
        .file("content/r/x.md", "%% Note %%\n\nToast\n=====\n\n[[Method]]");
    site.run(&["--strict"]).succeeds();
    assert_eq!(
        site.plan().titles("page"),
        ["Bean stew", "Soup", "Tea", "Toast"]
    );
    assert_redirects(&site, "/r/ingredients/", "/r/bean-stew/");
    assert_redirects(&site, "/r/ingredients-2/", "/r/soup/");
}

#[test]
fn a_version_is_a_name_and_a_prefix_may_come_before_a_digit() {
    let site = ["01-intro", "02-2fa", "03-end", "1.x", "2.x/a", "2.x/b"]
        .iter()
        .fold(Site::new(), |site, name| {
            site.page(&format!("d/{name}"), "")
        });
    let site = site.config("[permalinks]\nd = \"/:slug/\"");
    site.run(&["--strict"]).succeeds();
    assert_eq!(site.read_from("/intro/"), ["/intro/", "/2fa/", "/end/"]);
    assert_has(&site.html("/1.x/"), &["<h1>1.x<"]);
    assert_has(&site.html("/d/2.x/"), &["<h1>2.x<"]);
    assert_redirects(&site, "/02-2fa/", "/2fa/");
    assert_redirects(&site, "/x/", "/1.x/");
}

#[test]
fn a_top_level_404_is_the_not_found_page() {
    let site = Site::new()
        .file("content/404.md", "No such shelf, try [this](codes/404.md).")
        .page("codes/404", "");
    site.run(&["--strict", "--base-url", "https://example.com/"])
        .succeeds();
    assert_has(
        &site.html("/404.html"),
        &["No such shelf", "href=\"/codes/404/\"", "noindex"],
    );
    assert_lacks(
        &(site.html("/") + &site.read("public/sitemap.xml") + &site.read("nav.lock")),
        &["\"/404", ".com/404"],
    );
    assert_redirects(&site, "/404/", "/404.html");
    site.write("static/404.html", "Own")
        .run(&["--strict"])
        .succeeds();
    assert_eq!(site.html("/404.html"), "Own");
}

#[test]
fn a_relative_alias_is_beside_its_page() {
    let site = Site::new()
        .page(
            "blog/new",
            "aliases: [old, older/one, old.html, ./dot, ../up, A Name, taken]",
        )
        .page("blog/taken", "");
    site.run(&["--strict"]).succeeds();
    for old in [
        "/blog/old/",
        "/blog/older/one/",
        "/older/one/",
        "/blog/old.html",
        "/old.html",
        "/blog/dot/",
        "/up/",
    ] {
        assert_redirects(&site, old, "/blog/new/");
    }
    assert!(
        !site.has("public/old")
            && !site.has("public/blog/A Name")
            && site.html("/blog/taken/").contains("Some text")
    );
}

#[test]
fn well_known_is_the_one_dot_folder_that_is_copied() {
    let hidden = [
        ".env",
        ".github/a.md",
        "s/.well-known/a.txt",
        ".well-known/.key",
    ];
    let site = hidden.iter().fold(Site::new(), |site, name| {
        site.file(&format!("content/{name}"), "SECRET")
    });
    let site = site
        .page("s/a", "")
        .file("content/.gitignore", "!.env")
        .file("content/.well-known/a/b.md", "Raw");
    site.write("content/.well-known/both", "")
        .write("static/.well-known/both", "")
        .build()
        .has_no_warnings();
    assert_eq!(site.read("public/.well-known/a/b.md"), "Raw");
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[cfg(unix)]
#[test]
fn a_url_that_windows_cannot_store_is_a_warning() {
    let site = Site::new()
        .page("a", "slug: con\ntags: [AUX]")
        .page("nul/b", "")
        .page("nul/c", "")
        .page("console", "");
    let run = site.run(&["--strict"]).succeeds().warns(&[
        "a.md is at /con/, and Windows cannot store",
        "/tags/aux/",
        "/nul/",
    ]);
    assert_eq!(run.stderr.matches("warning").count(), 3);
}
