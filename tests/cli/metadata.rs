//! What the pages tell feeds, search engines and templates.

use crate::harness::{Site, assert_has, assert_lacks, between};

fn site() -> Site {
    Site::new().config("base_url = \"https://example.com/\"\nsearch = true")
}

#[test]
fn the_day_of_a_change_reaches_the_feed_and_the_sitemap() {
    for keys in [
        "lastmod: 2024-06-01",
        "updated: 2024-06-01",
        "last_modified_at: 2024-06-01",
        "last_update: {author: A, date: 2024-06-01}",
    ] {
        let site = site()
            .page("old", &format!("date: 2024-01-01\n{keys}"))
            .page("new", "date: 2024-03-01");
        site.build().has_no_warnings();
        let feed = site.read("public/atom.xml");
        assert_has(
            between(&feed, "<feed", "<entry>"),
            &["<updated>2024-06-01T"],
        );
        assert_has(
            between(&feed, "/old/", "</entry>"),
            &["<published>2024-01-01T", "<updated>2024-06-01T"],
        );
        assert_has(
            &site.read("public/sitemap.xml"),
            &[
                "/old/</loc><lastmod>2024-06-01T00:00:00Z</lastmod>",
                "/new/</loc></url>",
            ],
        );
    }
}

#[test]
fn noindex_and_sitemap_false_are_obeyed_and_the_page_stays_in_the_navigation() {
    let keys = [
        ("noindex: true", true),
        ("robots: NOINDEX, follow", true),
        ("params: {noindex: true}", true),
        ("sitemap: false", false),
        ("sitemap: {disable: true}", false),
    ];
    for (key, is_noindex) in keys {
        let site = site()
            .page("a", key)
            .page("b", "sitemap: {priority: 1}\nnoindex: false");
        site.build();
        assert_has(&site.html("/"), &["href=\"/a/\""]);
        assert!(
            !site.read("public/sitemap.xml").contains("/a/")
                && site.read("public/sitemap.xml").contains("/b/")
        );
        assert_eq!(site.html("/a/").contains("content=\"noindex\""), is_noindex);
        assert_eq!(site.html("/a/").contains("data-pagefind-body"), !is_noindex);
    }
}

#[test]
fn a_rebuild_follows_a_key_that_a_page_inherits() {
    let site = site().page("s/_index", "").page("s/a", "");
    site.build();
    site.write(
        "content/s/_index.md",
        "---\ncascade: {noindex: true}\n---\nSome text.",
    )
    .build();
    assert_has(&site.html("/s/a/"), &["noindex"]);
}

#[test]
fn the_home_pages_text_is_searchable_unless_a_page_opts_out() {
    let site = site()
        .page("_index", "")
        .page("a", "in_search_index: false")
        .page("b", "search: {exclude: true}");
    site.build();
    assert_has(&site.article("/"), &["data-pagefind-body", "Some text"]);
    assert_lacks(
        &(site.html("/a/") + &site.html("/b/")),
        &["data-pagefind-body"],
    );
}

#[test]
fn maps_come_to_templates_in_a_fixed_order() {
    let keys = ["k", "z", "b", "y", "a", "x", "c", "w"];
    let yaml = keys.map(|key| format!("{key}: 1\n")).concat();
    let template = "{% for k, v in page.meta %}{{ k }}{% endfor %} {% for k, v in site.extra %}{{ k }}{% endfor %}";
    let site = Site::new()
        .page("a", &yaml)
        .config(&format!("[extra]\n{}", yaml.replace(':', " =")))
        .file("templates/page.html", template);
    site.build();
    assert_eq!(site.html("/a/"), "kzbyaxcw abckwxyz");
}

#[test]
fn a_slip_that_would_change_a_page_unnoticed_is_a_warning_that_strict_lets_pass() {
    for (front, warning) in [
        ("titel: A", "did you mean `title`?"),
        ("descripton: A", "did you mean `description`?"),
        ("drafts: true", "did you mean `draft`?"),
        ("unlisted: ture", "neither true nor false"),
        ("in_search_index: flase", "neither true nor false"),
    ] {
        Site::new()
            .page("a", front)
            .run(&["--strict"])
            .succeeds()
            .warns(&["a.md:2", warning]);
    }
    let own_keys = "height: 1\ndata: 1\ndated: 1\ntabs: 1\ntitle: A\ntitel: A";
    Site::new().page("a", own_keys).build().has_no_warnings();
}
