//! The structure that the author has written down, in each of its forms.

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, saved_forms};

/// A page for each path, titled "Title of PATH".
fn pages(paths: &[&str]) -> Site {
    paths.iter().fold(Site::new(), |site, path| {
        site.page(path, &format!("title: Title of {path}"))
    })
}

const SUMMARY: &str = "# Summary\n\n[Préface](preface.md)\n\n# Using it\n\n- [Zero](z.md)\n  - [First `steps`](deep/b.md)\n  \
    - [Not written]()\n  - [Again](<my page.md>)\n- [Last](./a.md)\n\n---\n\n[Credits](credits.md)\n";

fn book() -> Site {
    pages(&[
        "preface", "z", "deep/b", "my page", "a", "credits", "omitted",
    ])
    .file("content/SUMMARY.md", SUMMARY)
}

/// Six parts of eight chapters, all in one folder, in an order that is not that of their titles.
fn long_book() -> Site {
    let (mut site, mut summary) = (Site::new(), String::from("# Summary\n"));
    for index in (0..48).rev() {
        site = site.page(&format!("c{index}"), "");
        if index % 8 == 7 {
            summary += &format!("# Part {}\n", index / 8);
        }
        summary += &format!("- [Chapter {index}](c{index}.md)\n");
    }
    site.file("content/SUMMARY.md", summary)
}

#[test]
fn a_summary_adds_parents_labels_and_order() {
    let site = book();
    site.build_tree(&[
        ("/", &["/preface/", "/using-it/", "/credits/", "/omitted/"]),
        ("/using-it/", &["/z/", "/a/"]),
        ("/z/", &["/deep/b/", "/my-page/"]),
    ]);
    assert_eq!(
        site.menu("/"),
        ["[Préface]", "[Using it]", "[Credits]", "[Title of omitted]"]
    );
    assert_eq!(site.menu("/using-it/"), ["[Zero]", "[Last]"]);
    assert_eq!(site.menu("/z/"), ["[First steps]", "[Again]"]);
    assert_has(&site.html("/z/"), &["<h1>Title of z</h1>", "Some text."]);
    let plan = site.check_navigation("");
    assert!(plan.node("/z/")["weight"].as_f64().unwrap() > 0.0);
    assert_eq!(plan.parents("/deep/b/"), ["/deep/", "/z/"]);
    assert_eq!(plan.parent("/summary/"), None);
    assert_has(&site.html("/summary/"), &["Using it"]);
    site.run(&["explain", "SUMMARY.md"])
        .succeeds()
        .says(&["the site's outline"]);
}

#[test]
fn it_changes_no_url_and_can_be_turned_off() {
    let site = book();
    let with = site.plan();
    let without = site.config("outline = false").plan();
    assert!(
        without
            .urls()
            .iter()
            .all(|url| with.node(url)["source"] == without.node(url)["source"])
    );
    assert_eq!(without.parents("/deep/b/"), ["/deep/"]);
    assert!(without.parent("/summary/").is_some() && without.0["outline_cost"].is_null());
}

#[test]
fn a_summary_is_read_however_it_was_saved() {
    let site = book();
    let expected = site.run(&["plan"]).succeeds().stdout;
    for bytes in saved_forms(SUMMARY) {
        assert_eq!(
            site.write("content/SUMMARY.md", bytes)
                .run(&["plan"])
                .succeeds()
                .stdout,
            expected
        );
    }
}

#[test]
fn gitbook_has_groups_under_second_level_headings() {
    let summary = "# Table of contents\n\n* [Welcome](README.md)\n\n## Guides\n\n* [B](b.md)\n* [Out](https://example.com/)\n\n***\n\n* [A](a.md)\n";
    let site = pages(&["README", "a", "b"]).file("content/SUMMARY.md", summary);
    site.build().has_no_warnings();
    let plan = site.plan();
    assert_eq!(plan.parents("/b/"), ["/", "/guides/"]);
    assert_eq!(plan.parents("/a/"), ["/"]);
}

#[test]
fn a_page_that_only_has_the_name_is_no_outline() {
    let site = pages(&["a"]).file(
        "content/SUMMARY.md",
        "# Summary\n\nWe found much.\n\nSee [the data](a.md) too.\n",
    );
    assert_eq!(site.plan().parent("/summary/"), Some("/"));
}

#[test]
fn an_entry_with_no_page_is_one_warning_and_a_draft_is_not_named() {
    let summary = "# Summary\n\n- [A](install.md)\n- [Gone](instal.md)\n  - [B](b.md)\n- [Secret plan](secret.md)\n  - [C](c.md)\n";
    let site = pages(&["install", "b", "c"])
        .page("secret", "draft: true")
        .file("content/SUMMARY.md", summary);
    let run = site.build().warns(&[
        "SUMMARY.md:4: the outline names `instal.md`",
        "did you mean `install.md`?",
    ]);
    assert_eq!(run.stderr.matches("SUMMARY.md:4").count(), 1);
    assert_lacks(&site.plan().0.to_string(), &["Secret"]);
    assert!(site.plan().parent("/b/").is_some() && site.plan().parent("/c/").is_some());
}

#[test]
fn a_long_book_is_cut_by_its_parts_and_compared_with_its_outline() {
    let site = long_book();
    site.build().has_no_warnings().says(&["in the outline"]);
    let plan = site.check_navigation("");
    assert_eq!(
        plan.children("/"),
        [
            "/part-5/", "/part-4/", "/part-3/", "/part-2/", "/part-1/", "/part-0/"
        ]
    );
    assert_eq!(plan.children("/part-0/")[..2], ["/c7/", "/c6/"]);
    assert!((plan.number("outline_cost") - (3.6 + 3.8)).abs() < 1e-9);
    assert!((plan.number("folder_cost") - (3.0 + 48.0 * 0.1)).abs() < 1e-9);
    site.run(&["explain", "c3.md"])
        .succeeds()
        .says(&["In the outline its path takes 7.40 s"]);
    let report = site
        .run(&["report", "-o", "-"])
        .succeeds()
        .says(&["Against the outline"]);
    assert_lacks(&report.stdout, &["lain folders"]);
}

#[test]
fn a_folder_is_a_step_only_where_it_bundles_a_run_of_entries() {
    let links = |folder: &str| {
        (0..8)
            .map(|index| format!("- [N{index}]({folder}/n{index}.md)\n"))
            .collect::<Vec<_>>()
    };
    let mixed: String = links("x")
        .into_iter()
        .zip(links("y"))
        .map(|(x, y)| x + &y)
        .collect();
    let mut site = Site::new().file("content/SUMMARY.md", links("preface").concat() + &mixed);
    for folder in ["preface", "x", "y"] {
        site = (0..8).fold(site, |site, index| {
            site.page(&format!("{folder}/n{index}"), "")
        });
    }
    // The rules for menus keep an outline as it was written.
    assert_eq!(site.plan().children("/").len(), 24);
    let plan = site.plan_with(&["--visitor", "ideal", "--cost", "affine:2,0.25"]);
    assert_eq!(plan.children("/")[..3], ["/preface/", "/x/n0/", "/y/n0/"]);
    assert_eq!(plan.children("/").len(), 17);
}

#[test]
fn max_links_may_cut_an_outline_into_ranges() {
    for links in 2..10 {
        let site = long_book()
            .page("omitted", "tags: x")
            .config(&format!("max_links = {links}"));
        assert!(site.check_navigation("").widest() <= links);
    }
}

#[test]
fn a_frozen_chapter_keeps_its_part_of_the_outline() {
    for visitor in ["fallible", "ideal"] {
        let site = book()
            .page("z", "nav: frozen")
            .page("deep/b", "views: 100000");
        assert_eq!(
            site.plan_with(&["--visitor", visitor]).children("/z/"),
            ["/deep/b/", "/my-page/"]
        );
    }
}

const MKDOCS: &str = "site_name: !ENV [NAME, Docs]\ndocs_dir: content\nmarkdown_extensions:\n  - pymdownx.emoji:\n      \
    emoji_index: !!python/name:material.extensions.emoji.twemoji\n  - toc:\n      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}\n\
    nav:\n  - Home: index.md\n  - Café guide:\n      - z.md\n      - Short: sub/a.md\n      - Gone: gone.md\n  - Site: https://example.com/\n";

#[test]
fn the_nav_of_mkdocs_is_read_whatever_tags_its_file_has() {
    let site = pages(&["index", "z", "sub/a"]);
    for bytes in saved_forms(MKDOCS) {
        site.write("mkdocs.yml", bytes).build_tree(&[
            ("/", &["/café-guide/"]),
            ("/café-guide/", &["/z/", "/sub/a/"]),
        ]);
        assert_eq!(site.menu("/café-guide/"), ["[Title of z]", "[Short]"]);
    }
    site.write("mkdocs.yml", MKDOCS)
        .build()
        .warns(&["mkdocs.yml:13: the outline names `gone.md`"]);
    site.write("mkdocs.yml", MKDOCS.replace("docs_dir: content\n", ""));
    assert!(
        site.plan().0["outline_cost"].is_null(),
        "it is the config of another folder"
    );
}

#[test]
fn an_export_to_mkdocs_is_not_taken_for_the_authors_outline() {
    let site = pages(&["index", "a", "b"]).file(
        "mkdocs.yml",
        "INHERIT: css-build-nav.yml\ndocs_dir: content\n",
    );
    site.run(&["export", "--to", "mkdocs"]).succeeds();
    assert!(site.plan().0["outline_cost"].is_null());
}

#[test]
fn docusaurus_names_and_orders_its_categories() {
    let site = pages(&["api/a", "api/b", "guides/intro", "guides/x", "guides/y"])
        .file(
            "content/api/_category_.json",
            r#"{"label": "API \ud83d\udcd6", "position": 2}"#,
        )
        .file(
            "content/guides/_category_.yml",
            "label: Learn\nposition: 1\nlink:\n  type: doc\n  id: guides/intro\n",
        );
    site.build_tree(&[
        ("/", &["/api/", "/guides/intro/"]),
        ("/api/", &["/api/a/", "/api/b/"]),
        ("/guides/intro/", &["/guides/x/", "/guides/y/"]),
    ]);
    assert_eq!(site.menu("/"), ["[Learn]", "[API 📖]"]);
    site.write(
        "content/api/_category_.json",
        "{\n\"label\": \"API\",\n\"position\": \"first\"}",
    );
    site.build().warns(&["_category_.json:3: `position`"]);
}

#[test]
fn a_page_names_its_parent_by_title() {
    let site = Site::new()
        .page("linux", "title: Linux\nnav_order: 2")
        .page("mac", "title: Mac\nnav_order: 1")
        .page("linux-setup", "title: Setup\nparent: Linux")
        .page("mac-setup", "title: Setup\nparent: Mac")
        .page("brew", "title: Brew\nparent: Setup\ngrand_parent: Mac")
        .page("lost", "title: Lost\nparent: Linus");
    site.build()
        .warns(&["lost.md:3: `parent` names `Linus`", "did you mean `Linux`?"]);
    let plan = site.plan();
    assert_eq!(plan.parents("/brew/"), ["/", "/mac-setup/"]);
    assert_eq!(plan.parents("/linux-setup/"), ["/", "/linux/"]);
    assert!(plan.parent("/lost/").is_some());
}

#[test]
fn parents_in_a_circle_are_a_warning() {
    let site = Site::new()
        .page("a", "title: A\nparent: B")
        .page("b", "title: B\nparent: A");
    site.build().warns(&["parents lead back to it"]);
    site.check_navigation("");
}

#[test]
fn eleventy_names_its_parents_by_key() {
    let site = Site::new()
        .page("animals", "eleventyNavigation:\n  key: Animals")
        .page(
            "bats",
            "eleventyNavigation: {key: bats, parent: Animals, title: Flying, order: 2}",
        )
        .page(
            "cats",
            "eleventyNavigation: {key: cats, parent: Animals, order: 1}",
        );
    site.build_tree(&[("/", &["/animals/"]), ("/animals/", &["/bats/", "/cats/"])]);
    assert_eq!(site.menu("/animals/"), ["[cats]", "[Flying]"]);
}

#[test]
fn hugos_menus_have_parents_in_front_matter_and_in_its_config() {
    let site = Site::new()
        .file(
            "hugo.toml",
            "[[menus.main]]\nidentifier = \"shop\"\nname = \"Our shop\"\n",
        )
        .page(
            "a",
            "menu:\n  main: {parent: shop, weight: 2, name: Apples}",
        )
        .file(
            "content/b.md",
            "+++\ntitle = \"Bread\"\n[menus.main]\nparent = \"shop\"\nweight = 1\n+++\nText.",
        );
    site.build_tree(&[("/", &["/our-shop/"]), ("/our-shop/", &["/a/", "/b/"])]);
    assert_eq!(site.menu("/our-shop/"), ["[Bread]", "[Apples]"]);
}

#[test]
fn a_link_has_the_short_label_and_its_page_the_whole_title() {
    let site = Site::new()
        .page("a", "title: All about A\nlinkTitle: Zed")
        .page("b", "title: Big B\nsidebar_label: Bee");
    site.build().says(&["plain folders"]);
    assert_eq!(site.menu("/"), ["[Bee]", "[Zed]"]);
    assert_has(&site.html("/a/"), &["<h1>All about A</h1>"]);
    site.run(&["export", "--to", "json", "-o", "-"])
        .succeeds()
        .says(&["\"Zed\""]);
}

#[test]
fn plan_explain_and_report_see_an_mdbook_as_its_preprocessor_does() {
    let site = Site::new()
        .file(
            "book/book.toml",
            "[book]\nsrc = \"text\"\n[preprocessor.css-build]\ncommand = \"css-build mdbook\"\nstats = \"views.csv\"\n",
        )
        .file("book/views.csv", "path,views\n/sub/b.html,30\n")
        .file(
            "book/text/SUMMARY.md",
            "# Summary\n[Intro](README.md)\n# Part\n- [A](a.md)\n  - [B](sub/b.md)\n- [Later]()\n",
        );
    for page in ["README", "a", "sub/b", "unlisted"] {
        site.write(&format!("book/text/{page}.md"), "Text");
    }
    for content in ["book", "book/text"] {
        let plan = site.plan_with(&[content]);
        assert_eq!(
            plan.urls(),
            [
                "/",
                "/readme/",
                "/part/part/",
                "/a/",
                "/sub/b/",
                "/draft/later/"
            ]
        );
        assert_eq!(plan.node("/sub/b/")["views"], 30);
    }
    site.run(&["explain", "book/text/sub/b.md"])
        .succeeds()
        .says(&["It has 30 views", "In the outline"]);
    let mut in_book = site.command(PROGRAM, &["report"]);
    Run::of(in_book.current_dir(site.path("book")), b"").succeeds();
    assert_has(
        &site.read("book/css-build-report.html"),
        &["Against the outline"],
    );
    site.remove("book/text/a.md")
        .run(&["plan", "book"])
        .succeeds()
        .warns(&["SUMMARY.md:4"]);
}

#[test]
fn a_draft_is_not_named_however_an_entry_links_to_it() {
    let site = pages(&["a", "secret/b"]).page("secret/README", "draft: true");
    for link in [
        "secret/",
        "Secret",
        "secret/index.html",
        "./secret/README.md",
    ] {
        site.write(
            "content/SUMMARY.md",
            format!("- [Merger]({link})\n  - [A](a.md)\n"),
        );
        assert_lacks(&site.run(&["plan"]).succeeds().stdout, &["Merger"]);
    }
    let menu = "[[menus.main]]\nidentifier = \"m\"\nname = \"Merger\"\npageRef = \"/secret\"\n[[menus.main]]\npageRef = \"/gone\"\n";
    site.remove("content/SUMMARY.md");
    let site = site
        .file("hugo.toml", menu)
        .page("a", "menu: {main: {parent: m}}");
    let run = site
        .run(&["plan"])
        .succeeds()
        .warns(&["hugo.toml:6: the menu names `/gone`"]);
    assert_lacks(&run.stdout, &["Merger"]);
}

#[test]
fn what_may_be_meant_otherwise_is_a_warning_that_strict_lets_pass() {
    Site::new()
        .page("a", "parent: 12")
        .run(&["--strict"])
        .succeeds()
        .warns(&["`parent` names `12`"]);
    let site = pages(&["a", "b"]).file(
        "content/SUMMARY.md",
        "- [A](a.md)\n- [B](b.md)\n- Coming soon\n",
    );
    site.run(&["--strict"]).succeeds().warns(&["SUMMARY.md:3"]);
    site.write("content/SUMMARY.md", "- [A](a.md) ![](gone.png)\n")
        .run(&["--strict"])
        .fails(&["gone.png"]);
    let site = pages(&["a"]).file(
        "mkdocs.yml",
        "docs_dir: content\nnav:\n  - a.md\n  - API: reference/\n",
    );
    site.run(&["--strict"]).succeeds().warns(&["mkdocs.yml:4"]);
    site.write("mkdocs.yml", "docs_dir: content\nnav:\n  - b.md\n")
        .run(&["--strict"])
        .fails(&["mkdocs.yml:3"]);
}

#[test]
fn a_nav_that_cannot_be_read_is_not_dropped_silently() {
    let site = pages(&["a"]).file("mkdocs.yml", "docs_dir: content\nnav:\n  - A: Tips: a.md\n");
    site.build()
        .warns(&["mkdocs.yml:2: this outline cannot be read"]);
}

#[test]
fn a_site_that_takes_the_export_for_mkdocs_can_keep_its_outline() {
    let site = pages(&["a", "b"]).file(
        "mkdocs.yml",
        "docs_dir: content\nnav:\n  - Bee: b.md\n  - a.md\n",
    );
    site.run(&["export", "--to", "mkdocs"])
        .succeeds()
        .says(&["css_build_outline"]);
    let exported = site.read("css-build-nav.yml");
    let kept = "INHERIT: css-build-nav.yml\ndocs_dir: content\nextra:\n  css_build_outline:\n    - Bee: b.md\n    - a.md\n";
    site.write("mkdocs.yml", kept)
        .run(&["export", "--to", "mkdocs", "--locked", "--strict"])
        .succeeds();
    assert!(exported.contains("Bee") && site.read("css-build-nav.yml") == exported);
}

#[test]
fn a_page_does_not_hang_under_another_chapter_for_lying_in_its_folder() {
    let mut site = long_book()
        .page("c47/late", "views: 0")
        .page("c0", "views: 5");
    site = site.page("c47", "views: 100000");
    site.write(
        "content/SUMMARY.md",
        site.read("content/SUMMARY.md") + "- [Late](c47/late.md)\n",
    );
    for visitor in ["fallible", "ideal"] {
        assert_eq!(
            site.plan_with(&["--visitor", visitor]).parent("/c47/late/"),
            Some("/part-0/")
        );
    }
}

#[test]
fn controls_that_hold_in_the_folders_never_fail_for_the_outline() {
    let site = book().page("z", "nav: frozen").page("deep/b", "nav: pin");
    assert_eq!(site.plan().parent("/deep/b/"), Some("/"));

    let paths: Vec<String> = (0..9)
        .map(|index| format!("d{}/p{index}", index % 3))
        .collect();
    let site = paths
        .iter()
        .fold(Site::new(), |site, path| site.page(path, ""))
        .page("index", "nav: frozen");
    let summary: String = paths
        .iter()
        .map(|path| format!("- [P]({path}.md)\n"))
        .collect();
    let site = site
        .file("content/SUMMARY.md", summary)
        .config("max_links = 5");
    site.build().says(&["go by the folders"]);
    site.run(&["--locked"]).succeeds();
}

#[test]
fn a_build_says_when_links_move_to_follow_a_new_outline() {
    // The parts cut across the folders.
    let path = |index: usize| format!("f{}/c{index}", index % 3);
    let mut summary = String::from("# Summary\n");
    for index in 0..60 {
        if index % 10 == 0 {
            summary += &format!("# Part {}\n", index / 10);
        }
        summary += &format!("- [Chapter {index}]({}.md)\n", path(index));
    }
    let site = Site::new()
        .pages(60, |index| (path(index), String::new()))
        .file("content/SUMMARY.md", summary)
        .config("outline = false");
    site.build();
    site.config("").run(&["plan"]).succeeds().says(&[
        "the outline does not have it under",
        "Links move to follow the outline",
    ]);
}
