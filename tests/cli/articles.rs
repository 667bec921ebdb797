//! The ways on from an article: its sidebar, its breadcrumbs, related pages and backlinks.

use crate::harness::{Site, assert_has, assert_lacks, between, hrefs};
use crate::sites::MODES;

fn shop() -> Site {
    let pages = [
        "pans/iron/skillet",
        "pans/iron/griddle",
        "pans/iron/wok",
        "pans/lids",
        "help/orders",
        "help/returns",
    ];
    pages
        .iter()
        .fold(Site::new(), |site, name| site.page(name, ""))
}

const TREE: [(&str, &[&str]); 4] = [
    ("/", &["/pans/", "/help/", "/pans/iron/skillet/"]),
    ("/pans/", &["/pans/iron/", "/pans/lids/"]),
    ("/pans/iron/", &["/pans/iron/griddle/", "/pans/iron/wok/"]),
    ("/help/", &["/help/orders/", "/help/returns/"]),
];

/// The pages under this heading, below the article.
fn below(site: &Site, url: &str, heading: &str) -> Vec<String> {
    hrefs(between(&site.html(url), &format!("<h2>{heading}"), "</ul>"))
}

#[test]
fn the_sidebar_opens_the_way_to_the_page_and_an_index_page_has_none() {
    for mode in MODES {
        let site = shop().config(mode);
        site.build_tree(&TREE);
        assert_eq!(
            site.sidebar("/help/returns/"),
            ["Help", "-Orders", "-*Returns", "Pans"]
        );
        assert_eq!(
            site.sidebar("/pans/iron/skillet/"),
            [
                "Help",
                "Pans",
                "-Iron",
                "--Griddle",
                "--*Skillet",
                "--Wok",
                "-Lids"
            ]
        );
        assert!(site.sidebar("/").is_empty() && site.sidebar("/pans/").is_empty());
    }
    let site = shop().config("sidebar = false");
    site.build_tree(&TREE);
    assert_lacks(&site.html("/help/returns/"), &["site-sidebar"]);
}

#[test]
fn index_pages_get_a_sidebar_if_the_owner_asks() {
    let site = shop().config("sidebar = 'everywhere'");
    site.build_tree(&TREE);
    assert_eq!(site.sidebar("/pans/"), ["Help", "*Pans", "-Iron", "-Lids"]);
    assert!(site.sidebar("/").is_empty());
}

#[test]
fn the_latest_posts_stand_with_the_others_of_their_folder() {
    let post = |day| {
        (
            format!("posts/p{day}"),
            format!("date: 2025-01-0{}", day + 1),
        )
    };
    let site = Site::new().pages(7, post).page("about", "");
    site.build();
    let posts = ["Posts", "-P6", "-*P5", "-P4", "-P3", "-P2", "-P1", "-P0"];
    let mut sidebar = site.sidebar("/posts/p5/");
    sidebar.retain(|link| link != "About");
    assert_eq!(sidebar, posts);
}

#[test]
fn a_lifted_article_names_its_own_sections() {
    let site = shop();
    site.build_tree(&TREE);
    assert_eq!(
        site.breadcrumbs("/pans/iron/skillet/"),
        ["/", "/pans/", "/pans/iron/"]
    );
}

#[test]
fn a_long_list_is_cut_to_the_pages_around_the_current_one() {
    let site = Site::new()
        .pages(200, |index| {
            (format!("all/p{index:03}"), format!("title: P{index:03}"))
        })
        .page("about", "")
        .config("group_above = 0");
    site.build();
    for (page, first, last) in [(0, 0, 20), (100, 90, 110), (199, 179, 199)] {
        let sidebar = site.sidebar(&format!("/all/p{page:03}/"));
        let mut expected = Vec::from_iter(
            (first..=last)
                .map(|index| format!("-{}P{index:03}", if index == page { "*" } else { "" })),
        );
        expected.push("-179 more".into());
        assert_eq!(
            Vec::from_iter(sidebar.iter().filter(|it| it.starts_with('-')).cloned()),
            expected
        );
    }
}

#[test]
fn every_article_of_a_wide_site_is_marked_once_in_a_bounded_sidebar() {
    for mode in MODES {
        let site = Site::grid(60, 5).config(mode);
        site.build();
        let plan = site.plan();
        for url in plan.urls().into_iter().filter(|url| url.contains("/p")) {
            let sidebar = site.sidebar(url);
            let marked = sidebar.iter().filter(|link| link.contains('*')).count();
            assert!(
                marked == 1 && (2..=55).contains(&sidebar.len()),
                "{url}: {sidebar:?}"
            );
        }
    }
}

#[test]
fn whole_lists_put_no_link_twice_into_a_sidebar() {
    let post = |index: usize| {
        let front = format!(
            "date: {}-01-{}\ntags: t{}",
            2000 + index / 20,
            1 + index % 20,
            index % 30
        );
        (format!("posts/p{index}"), front)
    };
    let site = Site::new().pages(400, post).config("lists = 'whole'");
    site.build();
    for (path, html) in site.files("public") {
        let html = String::from_utf8_lossy(&html);
        let sidebar = between(&html, "<nav class=\"site-sidebar", "</nav>").lines();
        let links = Vec::from_iter(
            sidebar
                .filter(|it| !it.contains("\"more\""))
                .flat_map(hrefs),
        );
        assert_eq!(
            std::collections::BTreeSet::from_iter(&links).len(),
            links.len(),
            "{path}"
        );
    }
}

#[test]
fn a_book_shows_its_outline_wherever_the_tree_has_put_a_chapter() {
    let outline =
        "- [Zoo](z.md)\n  - [Yak & <co>](y.md)\n  - [Ape](a.md)\n- [Bay](b.md)\n  - [Cod](c.md)\n";
    let site = ["z", "y", "a", "b", "c"]
        .iter()
        .fold(Site::new(), |site, name| site.page(name, ""));
    site.write("content/SUMMARY.md", outline.replace("<co>", "\\<co>"));
    site.build_tree(&[
        ("/", &["/z/", "/b/", "/a/"]),
        ("/z/", &["/y/"]),
        ("/b/", &["/c/"]),
    ]);
    assert_eq!(
        site.sidebar("/a/"),
        ["Zoo", "-Yak &amp; &lt;co&gt;", "-*Ape", "Bay"]
    );
    assert_eq!(site.breadcrumbs("/a/"), ["/", "/z/"]);
}

fn notes() -> Site {
    let filler = |index| (format!("filler{index}"), format!("title: Filler{index}"));
    Site::new()
        .pages(12, filler)
        .file(
            "content/rye.md",
            "# Rye\n\nFeed the sourdough starter, and bake the loaves.",
        )
        .file(
            "content/spelt.md",
            "# Spelt\n\nA sourdough starter makes these loaves rise.",
        )
        .file(
            "content/secret.md",
            "---\nunlisted: true\ntags: cars\n---\nSourdough starter loaves.",
        )
        .page("tyres", "tags: cars")
        .page("brakes", "tags: cars")
}

#[test]
fn related_pages_share_words_or_tags_and_are_never_unlisted() {
    let site = notes();
    site.build().has_no_warnings();
    assert_eq!(below(&site, "/rye/", "Related pages"), ["/spelt/"]);
    assert_eq!(below(&site, "/tyres/", "Related pages"), ["/brakes/"]);
    assert_lacks(&site.html("/filler1/"), &["Related pages"]);
    for config in ["related = false", "reading_links = false"] {
        site.write("css-build.toml", config).build();
        assert_lacks(&site.html("/rye/"), &["Related pages"]);
    }
}

#[test]
fn a_wiki_lists_the_pages_that_link_here() {
    let site = Site::new()
        .file("content/hub.md", "See [[hub]] itself.")
        .file(
            "content/wiki.md",
            "One [[Hub|link]], and [[hub#top]] again.",
        )
        .file("content/plain.md", "Another [link](hub.md).")
        .file("content/code.md", "Not `[[hub]]`, nor %% [[hub]] %%.")
        .file("content/draft.md", "---\ndraft: true\n---\n[[hub]]")
        .file("content/unlisted.md", "---\nunlisted: true\n---\n[[hub]]");
    site.build();
    assert_eq!(
        below(&site, "/hub/", "Pages that link here"),
        ["/plain/", "/wiki/"]
    );

    site.remove("content/wiki.md")
        .write("content/hub.md", "No wiki link is left.")
        .build();
    assert_lacks(&site.html("/hub/"), &["Pages that link here"]);
}

#[test]
fn a_rebuild_shows_what_has_changed_in_other_pages() {
    let site = notes();
    site.build();
    site.write(
        "content/spelt.md",
        "# Emmer\n\nA sourdough starter makes these loaves rise.",
    )
    .write("content/filler3.md", "# Renamed\n\n[[rye]]")
    .build();
    assert_has(&site.html("/rye/"), &["Emmer", "Pages that link here"]);
    site.run(&["--keep", "-o", "fresh"]).succeeds();
    let pages = |folder| {
        Vec::from_iter(
            site.files(folder)
                .into_iter()
                .filter(|(path, _)| path.ends_with(".html")),
        )
    };
    assert!(pages("public") == pages("fresh"));
}
