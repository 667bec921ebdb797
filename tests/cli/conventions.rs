//! The names and keys by which other generators shape a site: tags' pages, folders' pages and redirects.

use crate::harness::{Site, assert_has, assert_lacks, between, hrefs, in_repository};

#[track_caller]
fn assert_redirects(site: &Site, old: &str, new: &str) {
    assert_has(&site.html(old), &[&format!("content=\"0; url={new}\"")]);
}

fn garden() -> Site {
    Site::new()
        .page("a", "title: Alpha\ntags: [moss]")
        .page("b", "title: Beta\ntags: [moss, ferns]")
}

#[test]
fn an_authors_page_for_a_tag_is_that_tags_page() {
    for (name, url) in [
        ("tags/moss/_index", "/tags/moss/"),
        ("tags/Moss", "/tags/moss/"),
        ("categories/moss/_index", "/categories/moss/"),
    ] {
        for config in ["", "lists = \"whole\"", "max_links = 2"] {
            let page = "---\ntitle: All about moss\ntag: moss\n---\nSoft and green.";
            let site = garden()
                .config(config)
                .file(&format!("content/{name}.md"), page);
            site.build().has_no_warnings();
            let plan = site.plan();
            assert_eq!(plan.node(url)["kind"], "tag");
            assert_has(&site.html(url), &["<h1>All about moss", "Soft and green"]);
            assert_has(
                &site.html(&format!("{url}all/")),
                &["Soft and green", "Alpha", "Beta"],
            );
            assert_has(&site.article("/a/"), &[&format!("href=\"{url}")]);
            assert!(
                site.has("public/tags/ferns/index.html") && site.has("public/tags/moss/index.html")
            );
            assert_lacks(&site.all_output(), &["tags-2"]);
        }
    }
}

#[test]
fn the_page_of_all_tags_may_be_written_and_other_pages_in_its_folder_move_no_tag() {
    for config in ["", "lists = \"whole\""] {
        let site = garden()
            .config(config)
            .file("content/tags.md", "# Topics\n\nPick one.");
        site.build().has_no_warnings();
        assert_has(&site.html("/tags/"), &["<h1>Topics", "Pick one."]);
        assert_eq!(site.plan().parents("/tags/ferns/"), ["/tags/"]);
        assert_has(&site.html("/"), &["href=\"/tags/\""]);
    }
    let unused = garden()
        .page("tags/moss/_index", "")
        .page("tags/oak/_index", "title: Oak");
    unused
        .build()
        .warns(&["oak/_index.md: no page has the tag"]);
    assert_lacks(&unused.html("/"), &["Oak"]);
    let mixed = garden().page("tags/moss", "").page("tags/how-to-tag", "");
    mixed.build().has_no_warnings();
    assert_eq!(mixed.plan().parents("/tags/ferns/"), ["/tags/"]);
    let unrelated = garden().page("tags/div", "");
    unrelated.build().has_no_warnings();
    for url in ["/tags/ferns/", "/tags/div/"] {
        assert_eq!(unrelated.plan().parents(url), ["/tags/"]);
    }
}

fn blog() -> Site {
    (0..24).fold(Site::new(), |site, number| {
        let (tag, category) = (number % 4, number % 2);
        let front = format!(
            "date: 2024-01-{:02}\ntags: [t{tag}]\ncategories: [c{category}]",
            number + 1
        );
        site.page(&format!("p{number}"), &front)
    })
}

#[test]
fn a_written_page_of_all_tags_lists_them_or_says_where_their_pages_are() {
    for names in [
        &["tags"][..],
        &["tags/_index"],
        &["tags", "tags/how-to-tag"],
    ] {
        for config in ["", "lists = \"whole\""] {
            let site = names
                .iter()
                .fold(blog().config(config), |site, name| site.page(name, ""));
            site.build().has_no_warnings();
            let page = site.html("/tags/");
            let main = between(&page, "<main", "</main>");
            match config {
                "" => assert_has(main, &["class=\"elsewhere\""]),
                _ => assert_has(main, &["/tags/t0/", "/tags/t1/", "/tags/t2/", "/tags/t3/"]),
            }
            let is_on_it = |number| site.plan().parent(&format!("/p{number}/")) == Some("/tags/");
            assert_eq!(main.contains("class=\"heading\">t"), (0..4).any(is_on_it));
        }
    }
}

#[test]
fn a_written_page_of_the_categories_lists_them() {
    for config in ["", "lists = \"whole\"", "taxonomies = [\"categories\"]"] {
        let site = blog()
            .config(config)
            .page("categories/_index", "")
            .page("categories/c0/_index", "title: Zero");
        site.build().has_no_warnings();
        for url in ["/categories/c0/", "/categories/c1/"] {
            assert_eq!(site.plan().parents(url), ["/categories/"]);
        }
        assert!(!hrefs(between(&site.html("/categories/"), "<main", "</main>")).is_empty());
        assert_has(&site.html("/categories/c0/"), &["<h1>Zero", "Some text."]);
        assert_lacks(&site.all_output(), &["c0-2"]);
    }
}

#[test]
fn a_site_is_told_that_its_generators_permalinks_are_not_followed() {
    let site = Site::new()
        .file("_config.yml", "permalink: /:year/:title/")
        .page("_posts/2024-01-02-one", "");
    site.build().says(&["Jekyll's permalinks are not followed"]);
    let site = site.config("[permalinks]\n_posts = \"/:year/:slug/\"");
    assert_lacks(&site.build().stdout, &["permalinks"]);
    assert!(site.has("public/2024/one/index.html"));
}

#[test]
fn a_terms_page_lists_its_pages_wherever_the_tree_has_them() {
    let site = Site::new()
        .config("taxonomies = [\"authors\"]")
        .page("a", "title: Alpha\nauthors: [Kim]")
        .page("authors/kim/_index", "title: Kim");
    site.build().has_no_warnings();
    assert_has(&site.html("/authors/kim/"), &["Some text.", "Alpha"]);
}

#[test]
fn a_page_that_is_named_for_its_folder_is_that_folders_page() {
    let shed = || {
        Site::new()
            .page("01-tools/Tools", "title: The shed")
            .page("01-tools/hoe", "")
            .file("content/z.md", "[x](01-tools/Tools.md)")
    };
    let site = shed();
    site.build().has_no_warnings();
    assert_eq!(site.plan().url_of("01-tools/Tools.md"), "/01-tools/");
    assert_redirects(&site, "/01-tools/tools/", "/01-tools/");
    assert_has(&site.article("/z/"), &["href=\"/01-tools/\""]);
    for other in [
        shed().page("01-tools/index", ""),
        shed().file("hugo.toml", "title = \"G\""),
    ] {
        assert_eq!(other.plan().url_of("01-tools/Tools.md"), "/01-tools/tools/");
    }
}

#[test]
fn redirect_to_leads_on_and_its_target_stays_text() {
    let site = garden()
        .config("base_url = \"https://example.com/sub/\"")
        .page(
            "shop",
            "title: Shop\nredirect_to: \"https://example.org/?a=1&b=\\\"</script>\"",
        )
        .page("old", "title: Old\nredirect_to: [/a/]");
    site.build().has_no_warnings();
    assert_redirects(&site, "/old/", "/sub/a/");
    assert_has(
        &site.html("/shop/"),
        &["replace(\"https://example.org/?a=1&b=%22%3C/script%3E\" + location.hash)"],
    );
    assert_has(&site.html("/"), &["Shop"]);
    assert_lacks(
        &(site.html("/") + &site.read("public/sitemap.xml")),
        &["/old/", "example.com/sub/shop/"],
    );
    for (target, warning) in [
        ("javascript:alert(1)", "no web address"),
        ("/c/", "names this page"),
        ("/gone/", "leads nowhere"),
    ] {
        let site = garden().page("c", &format!("redirect_to: \"{target}\""));
        site.build().warns(&["c.md:2", warning]);
        assert_lacks(&site.all_output(), &["alert"]);
    }
}

#[test]
fn a_page_that_a_theme_would_hide_is_in_no_menu() {
    let site = garden()
        .file(
            "_config.yml",
            "defaults:\n- scope: {path: content/legal}\n  values: {nav_exclude: true}",
        )
        .page("thanks", "title: Thanks\nnav_exclude: true\ntags: [mail]")
        .page("again", "title: Again\nparent: Thanks")
        .page("legal/terms", "title: Terms");
    site.build();
    assert_lacks(&site.html("/"), &["Thanks", "Again", "Terms"]);
    assert_has(&site.html("/again/"), &["Some text."]);
    assert_redirects(&site, "/tags/mail/", "/thanks/");
    assert_has(&site.read("public/sitemap.xml"), &["/thanks/", "/again/"]);
}

#[test]
fn only_jekylls_tags_split_at_spaces() {
    let pages = || {
        Site::new()
            .page("a", "tags: moss ferns\ncategory: Old news")
            .page("b", "tags: [moss, wet soil]")
    };
    let site = pages().file("_config.yml", "title: Garden");
    site.build();
    assert_eq!(
        site.plan().titles("tag"),
        ["Tags", "ferns", "moss", "Old news", "wet soil"]
    );
    assert_redirects(&site, "/tags/moss-ferns/all/", "/tags/moss/");
    assert!(pages().plan().titles("tag").contains(&"moss ferns"));
}

#[test]
fn turkish_capitals_fold_rightly() {
    let pages = || {
        Site::new()
            .page("İller/İzmir", "tags: [İncir, Işık, Irmak, API, sır]")
            .file("content/İller/map.png", "x")
            .page("Işık", "")
            .file(
                "content/b.md",
                "---\ntags: [incir, ışık, ırmak, api, sir]\n---\n[[izmir]] [[ışık]]",
            )
    };
    let site = pages().config("language = \"tr\"");
    site.build().has_no_warnings();
    let plan = site.plan();
    assert_eq!(
        plan.parents("/iller/izmir/"),
        [
            "/iller/",
            "/tags/api/",
            "/tags/incir/",
            "/tags/sır/",
            "/tags/ırmak/",
            "/tags/ışık/"
        ]
    );
    assert_eq!(plan.titles("tag").len(), 7);
    assert_has(&site.article("/iller/izmir/"), &[">Işık</a>"]);
    assert_redirects(&site, "/i\u{307}ller/i\u{307}zmir/", "/iller/izmir/");
    assert_redirects(&site, "/tags/i\u{307}ncir/", "/tags/incir/");
    assert_redirects(&site, "/tags/irmak/", "/tags/%C4%B1rmak/");
    assert!(site.has("public/i\u{307}ller/map.png") && site.has("public/iller/map.png"));
    let english = pages().plan();
    assert!(
        english.urls().contains(&"/tags/irmak/")
            && english.parents("/iller/izmir/").contains(&"/tags/incir/")
    );
}

#[test]
fn a_lock_of_release_2_keeps_its_tree_and_then_its_urls() {
    let site = Site::copy_of(&in_repository("tests/data/1f4bdd4-conventions"));
    let old = site.read("nav.lock");
    site.run(&["--locked"]).succeeds();
    let locked = site.plan_with(&["--locked"]).tree();
    for line in old.lines().filter(|line| line.starts_with("\"/")) {
        let [_, url, _, parent, ..] = line.split('"').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        assert_eq!(locked[url], parent);
    }
    assert!(locked.contains_key("/thanks/") && locked.contains_key("/tools/tools/"));
    for arguments in [&[][..], &[], &["--locked"]] {
        site.run(arguments).succeeds();
        assert_redirects(&site, "/tags-2/moss/", "/tags/moss/");
        assert_redirects(&site, "/tags-2/ferns/all/", "/tags/ferns/");
        assert_redirects(&site, "/tools/tools/", "/tools/");
        assert_lacks(&site.html("/"), &["Thanks"]);
    }
}

#[test]
fn an_outline_may_name_a_path_with_spaces() {
    let site = Site::new().page("seed list", "").page("beans", "").file(
        "content/SUMMARY.md",
        "- [Seeds](seed list.md)\n  - [Beans](beans.md)",
    );
    site.build().has_no_warnings();
    assert_eq!(site.breadcrumbs("/beans/").last().unwrap(), "/seed-list/");
    assert_has(&site.html("/beans/"), &[">Seeds<"]);
}

#[test]
fn links_to_the_sites_own_host_are_checked() {
    let page = "[a](https://example.com/sub/a) [b](http://www.example.com/sub/gone/) https://example.com/sub/b/#no\n\n\
                [c](https://example.com/other/) [d](https://example.com:8080/sub/x) [e](https://example.org/sub/x)";
    let site = garden()
        .config("base_url = \"https://example.com/sub/\"")
        .file("content/c.md", page);
    let run = site.build().warns(&[
        "`http://www.example.com/sub/gone/` leads nowhere",
        "/b/ has no anchor",
    ]);
    assert_eq!(run.stderr.matches("warning").count(), 2);
    assert_has(
        &site.article("/c/"),
        &[
            "href=\"https://example.com/sub/a/\"",
            "href=\"http://www.example.com/sub/gone/\"",
        ],
    );
}

#[test]
fn keys_that_name_nothing_and_a_site_with_no_text_are_told() {
    garden()
        .config("templates = \"theme\"")
        .run(&["plan"])
        .warns(&["css-build.toml:1: there is no folder theme"]);
    let site = garden()
        .page("posts/c", "")
        .config("[permalinks]\nposts = \"/:slug/\"\n\"/Post/\" = \"/:slug/\"");
    site.run(&["plan"]).warns(&[
        "css-build.toml:3: [permalinks] names the folder `post`",
        "did you mean `posts`?",
    ]);
    let mut empty = garden();
    for name in ["c", "d", "e"] {
        empty = empty.file(&format!("content/{name}.md"), "---\nbody: Text\n---\n");
    }
    empty.write("content/page.html", "---\nlayout: a\n---\n");
    empty
        .run(&["plan"])
        .warns(&["page.html: this page is not Markdown"]);
    empty
        .run(&["--strict"])
        .succeeds()
        .warns(&["3 of 5 pages are empty"]);
    empty
        .write("content/a.md", "{{< gallery >}}")
        .run(&["plan"])
        .warns(&["4 of 5 pages are empty"]);
}
