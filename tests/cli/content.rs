//! Files and front matter as people really write them.

use crate::harness::{Site, assert_has, assert_lacks, saved_forms};

#[test]
fn every_markdown_extension_is_a_page() {
    let mdx = "import X from './x'\nimport {\n  Y,\n} from 'y'\n\nexport const z = 1\n\nWords\n\n```js\nimport A from 'a'\n```\n";
    let site = Site::new()
        .file("content/a.MD", "A")
        .file("content/b.Markdown", "import duties are high")
        .file("content/c.mdx", mdx);
    site.config("highlight = false")
        .build()
        .says(&["Built 3 pages"]);
    let site = Site::new()
        .file("content/c.mdx", mdx)
        .config("highlight = false");
    site.build();
    assert_has(&site.article("/c/"), &["<p>Words</p>", "import A from"]);
    assert_lacks(&site.article("/c/"), &["import X", "Y,", "export"]);
}

#[test]
fn front_matter_is_read_in_every_form() {
    for text in [
        "---\ntitle: T\n---\nBody",
        "+++\ntitle = \"T\"\n+++\nBody",
        "\n\n--- \ntitle: T\n------\nBody",
        "---\nTitle: T\n...\nBody",
        "{\n\"title\": \"T\"\n}\nBody",
        "# T\n\nBody",
        "---\n---\nT\n===\nBody",
    ] {
        let site = Site::new().file("content/a.md", text);
        site.build().has_no_warnings();
        assert_has(&site.article("/a/"), &["<h1>T</h1>", "<p>Body</p>"]);
    }
    let site = Site::new().file(
        "content/a.md",
        "---\nJust words\n\n---\nMore\n\n---\nkey: value\n---\n",
    );
    site.build();
    assert_has(&site.article("/a/"), &["Just words", "More", "key: value"]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_page() {
    let text = "---\ntags: [thé]\n---\n# Café – “bon”\n\n```\none\ntwo\n```\n";
    let site = Site::new().file("content/a.md", text);
    site.build();
    let clean = site.html("/a/");
    let warned = saved_forms(text).into_iter().filter(|bytes| {
        let run = site.write("content/a.md", bytes).build();
        assert_eq!(site.html("/a/"), clean);
        run.stderr.contains("a.md: the file is not UTF-8")
    });
    assert_eq!(warned.count(), 2);
}

#[test]
fn broken_front_matter_keeps_what_it_can_and_never_leaks_a_draft() {
    let site = Site::new()
        .page("colon", "tags: [kept]\ntitle: Rust: a tour")
        .page("twice", "title: One\ntitle: Two");
    let site = site
        .page("d1", "title: [\ndraft: true")
        .page("d2", "draft: false\ndraft: true")
        .page("d3", "x: [\n  draft: true")
        .page("d4", "draft:true")
        .page("d5", "draft: maybe");
    site.write("content/d6.md", "---\ntitle: Unclosed\n\ndraft: true\nText")
        .write("content/d7.md", "+++\ndraft = True\n+++\n");
    site.run(&["-v"]).succeeds().warns(&[
        "colon.md:3: invalid front matter",
        "twice.md:2: the key `title` is given twice",
        "may be a draft",
    ]);
    let plan = site.plan();
    assert_eq!(plan.titles("page"), ["Rust: a tour", "One"]);
    assert_eq!(plan.list("/colon/", "parents"), ["/", "/tags/kept/"]);
    site.run(&["--strict"]).fails(&["strict"]);
}

#[test]
fn a_title_comes_from_a_leading_heading_or_the_name_and_there_is_one_h1() {
    let site = Site::new()
        .file("content/a.md", "<!-- # no -->\n[![Badge](https://example.com/b.svg)](https://example.com/)\n# *The* `title` {#x}\n\n# Second\n")
        .file("content/02-getting_started.md", "Text");
    site.write(
        "content/c.md",
        "---\ntitle: Given\n---\n# Other\n## Below\n<h1 align=\"center\">Raw</h1>\n",
    )
    .build();
    assert_eq!(
        site.plan().titles("page"),
        ["Getting started", "The title", "Given"]
    );
    for url in ["/a/", "/02-getting_started/", "/c/"] {
        assert_eq!(site.html(url).matches("<h1").count(), 1);
    }
    assert_has(
        &site.article("/c/"),
        &["<h2 id=\"other\">", "<h3 id=\"below\">", "Raw</h2>"],
    );
}

#[test]
fn scalars_stay_as_typed() {
    let site = Site::new()
        .page("a", "title: 404\ntags: [no, 3.10, 0x1F, True, 1e3]")
        .file("content/b.md", "+++\ntitle = 1.50\n+++\n");
    assert_eq!(site.plan().titles("page"), ["404", "1.50"]);
    assert_eq!(
        site.plan().titles("tag"),
        ["Tags", "0x1F", "1e3", "3.10", "no", "True"]
    );
}

#[test]
fn tags_are_read_under_every_key_and_in_every_shape() {
    for front in [
        "tags: [a b, c]",
        "Tags: a b, c",
        "tag: a b\nCategory: c",
        "categories:\n- a b\n- c\n- C",
        "taxonomies:\n  x: [a b]\n  y: c",
        "tags: [a b, null, c]\ncategories:\ntag: [null]",
    ] {
        assert_eq!(
            Site::new().page("p", front).plan().list("/p/", "parents"),
            ["/", "/tags/a-b/", "/tags/c/"],
            "{front}"
        );
    }
    let nested = Site::new()
        .page("s/_index", "tags: [a/b]")
        .page("s/p", "")
        .plan();
    assert_eq!(
        [
            nested.list("/s/", "parents"),
            nested.list("/tags/a/b/", "parents")
        ],
        [vec!["/", "/tags/a/b/"], vec!["/tags/a/"]]
    );
}

#[test]
fn a_tag_has_one_label_whatever_the_order() {
    let label = |first: &str, second: &str| {
        Site::new()
            .page("a", first)
            .page("b", second)
            .plan()
            .titles("tag")
            .join(" ")
    };
    assert_eq!(
        [
            label("tags: Test", "tags: test"),
            label("tags: test", "tags: Test")
        ],
        ["Tags Test", "Tags Test"]
    );
}

#[test]
fn odd_tags_get_distinct_working_urls() {
    let site = Site::new().page(
        "a",
        "tags: [C, C++, 'C#', ';)', ':(', 中文, .net, net, '..', /, '</script>', index.html]",
    );
    let plan = site.check_navigation("");
    assert_eq!(plan.list("/a/", "parents").len(), 13);
    assert_has(
        &plan.urls().join(" "),
        &[
            "/tags/c/",
            "/tags/c-plus-plus/",
            "/tags/c-sharp/",
            "/tags/中文/",
            "/tags/net/",
            "/tags/net-2/",
        ],
    );
}

#[test]
fn a_date_is_the_day_as_typed() {
    for front in [
        "date: 2021-03-04",
        "date: 2021-03-04T23:59:00-11:00",
        "date: \"2021-3-4 00:01 +1400\"",
        "date: March 4th, 2021",
        "date: Thu, 04 Mar 2021 10:00:00 GMT",
        "date:\n  updated: 2022-01-01\n  created: 2021-03-04",
        "date: {year: 2021, month: 3, day: 4}",
    ] {
        let site = Site::new().page("a", front).page("2021-03-04-b", "").file(
            "content/c.md",
            "+++\ndate = 2021-03-04T23:00:00-09:00\n+++\n",
        );
        site.build().has_no_warnings();
        ["/a/", "/2021-03-04-b/", "/c/"]
            .iter()
            .for_each(|url| assert_has(&site.html(url), &["datetime=\"2021-03-04\""]));
    }
    Site::new()
        .page("a", "date: 3/4/2021")
        .build()
        .warns(&["a.md:2", "2025-03-31"]);
}

#[test]
fn drafts_are_left_out_with_their_files() {
    let site = Site::new()
        .page("a", "")
        .page("b", "draft: yes")
        .page("c", "published: false")
        .page("d/index", "draft: true")
        .file("content/d/img/secret.png", "");
    site.build().says(&["3 drafts left out"]);
    assert!(!site.has("public/b") && !site.has("public/c") && !site.has("public/d"));
    site.run(&["--drafts"]).succeeds();
    assert!(site.has("public/b") && site.has("public/d/img/secret.png"));
}

#[test]
fn index_files_bundles_and_bare_folders() {
    let site = Site::new()
        .page("a/_index", "")
        .page("a/index", "")
        .page("a/README", "")
        .page("FAQ", "")
        .page("faq/q", "")
        .page("my-notes/n", "");
    let site = site
        .page("trip/index", "slug: holiday")
        .file("content/trip/Photo 1.jpg", "jpg");
    site.build().warns(&[
        "a/index.md: a/_index.md is this folder's own page",
        "a/README.md",
    ]);
    let plan = site.plan();
    assert_eq!(
        ["a/_index.md", "a/index.md", "a/README.md", "FAQ.md"].map(|source| plan.url_of(source)),
        ["/a/", "/a/index/", "/a/readme/", "/faq/"]
    );
    assert_eq!(
        [
            &plan.node("/faq/")["kind"],
            &plan.node("/holiday/")["kind"],
            &plan.node("/my-notes/")["title"]
        ],
        ["section", "page", "My notes"]
    );
    assert_eq!(site.read("public/holiday/Photo 1.jpg"), "jpg");
}

#[test]
fn urls_come_from_paths_keys_and_patterns() {
    let site = Site::new()
        .page("Guides/My Page", "")
        .page("Cafe\u{301} हिन्दी", "")
        .page("s", "slug: New Name")
        .page("u", "url: /x/Y")
        .page("p", "permalink: /old/p.html");
    let plan = site
        .page("posts/2020-01-02-hello", "")
        .config("[permalinks]\nposts = \"/:year/:month/:slug/\"")
        .check_navigation("");
    assert_has(
        &plan.urls().join(" "),
        &[
            "/guides/my-page/",
            "/café-हिन्दी/",
            "/new-name/",
            "/x/Y/",
            "/old/p.html",
            "/2020/01/hello/",
        ],
    );
    for front in [
        "url: /../../out/",
        "slug: ../../out",
        "permalink: /%2e%2e/out/",
        "url: /.git/config",
        "url: ..\\out",
        "aliases: [/../out/]",
    ] {
        let site = Site::new().page("a", front);
        site.build().warns(&["a.md:2", "refused"]);
        assert!(site.has("public/a/index.html") && !site.has("out") && !site.has("public/.git"));
    }
}

#[test]
fn aliases_redirect_and_their_views_count() {
    let site = Site::new()
        .page("a", "aliases: [/old/, /older.html, Another name]")
        .file("stats.csv", "path,views\n/old/,3\n/a/,4\n/older.html,5\n");
    site.build().has_no_warnings();
    assert_has(&site.html("/old/"), &["url=/a/"]);
    assert!(site.plan().node("/a/")["views"] == 12 && !site.has("public/Another name"));
}

#[test]
fn sources_that_want_one_url_are_both_built() {
    let site = Site::new()
        .page("a b", "")
        .page("a-b", "")
        .page("a-b-2", "")
        .page("tags/mine", "tags: [x]")
        .page("index.html", "")
        .file("content/a-b/index.html", "raw");
    site.run(&["-v"])
        .succeeds()
        .warns(&["a b.md and a-b.md both want /a-b/"]);
    let plan = site.check_navigation("");
    assert_eq!(plan.parents("/tags/x/"), ["/tags/"]);
    assert_eq!(
        ["a b.md", "a-b.md", "a-b-2.md", "tags/mine.md"].map(|source| plan.url_of(source)),
        ["/a-b/", "/a-b-3/", "/a-b-2/", "/tags/mine/"]
    );
    assert_eq!(site.read("public/a-b/index-2.html"), "raw");
}

#[test]
fn weight_sets_the_order_and_never_the_popularity() {
    let site = Site::new()
        .page("z", "weight: 1")
        .page("2-y", "")
        .page("x", "sidebar_position: 900")
        .page("old", "date: 2020-01-01")
        .page("new", "date: 2021-01-01");
    let plan = site
        .page("b", "title: part 10")
        .page("c", "title: Part 9")
        .plan();
    assert_eq!(
        plan.children("/"),
        ["/z/", "/2-y/", "/x/", "/c/", "/b/", "/new/", "/old/"]
    );
    assert_eq!(plan.node("/x/")["weight"], plan.node("/z/")["weight"]);
}

#[test]
fn parents_adds_sections_by_path() {
    let site = Site::new()
        .page("a/p", "parents: [Guides/Deep, /guide/]")
        .page("Guides/Deep/q", "");
    site.build().warns(&["p.md:2", "did you mean `guides`?"]);
    assert_eq!(
        site.plan().list("/a/p/", "parents"),
        ["/a/", "/guides/deep/"]
    );
}

#[test]
fn text_is_escaped_once_everywhere() {
    let site = Site::new()
        .page(
            "a",
            "title: Vec<T> & \"x\"\ndate: 2020-01-01\ntags: ['</script><b>']\naliases: [/b/]",
        )
        .page("c", "");
    site.run(&["--base-url", "https://example.com"]).succeeds();
    site.run(&["report"]).succeeds();
    for text in [
        site.html("/a/"),
        site.html("/"),
        site.html("/b/"),
        site.read("public/atom.xml"),
        site.read("css-build-report.html"),
    ] {
        assert_has(&text, &["Vec&lt;T&gt; &amp; &quot;x&quot;"]);
        assert_lacks(&text, &["<T>", "<b>", "&amp;amp;"]);
    }
    assert_eq!(site.plan().node("/a/")["title"], "Vec<T> & \"x\"");
}

#[test]
fn litter_and_ignored_files_are_skipped_silently() {
    let site = Site::new()
        .page("a", "")
        .page(".#a", "")
        .page(".hidden/b", "")
        .page("gone", "")
        .page("mine", "")
        .file("content/a.md~", "");
    site.write(".gitignore", "gone.md\n")
        .write("content/.cssignore", "mine.md\n")
        .build()
        .has_no_warnings();
    assert!(site.plan().urls() == ["/", "/a/"] && !site.has("public/a.md~"));
    for pattern in ["content/", "content/**", "*"] {
        assert_eq!(
            site.write(".gitignore", pattern).plan().urls(),
            ["/", "/a/", "/gone/"]
        );
    }
}

#[cfg(unix)]
#[test]
fn bad_symbolic_links_are_skipped_with_a_warning() {
    let (site, outside) = (
        Site::new()
            .page("a", "")
            .file("shared/b.md", "B")
            .file("static/s", ""),
        Site::new().file("secret.md", "S"),
    );
    let links = [
        ("content/b.md", site.path("shared/b.md")),
        ("content/dangling.md", "nowhere".into()),
        ("content/loop", ".".into()),
        ("content/self", "self".into()),
    ];
    for (name, target) in links.into_iter().chain([
        ("content/out.md", outside.path("secret.md")),
        ("static/out", outside.path("")),
        ("content/.#a.md", "lock".into()),
    ]) {
        std::os::unix::fs::symlink(target, site.path(name)).unwrap();
    }
    let run = site.build().warns(&[
        "dangling.md: this symbolic link dangles",
        "content/loop:",
        "content/self:",
        "out.md: this symbolic link leaves",
        "static/out:",
    ]);
    assert!(
        site.plan().urls() == ["/", "/a/", "/b/"]
            && !site.has("public/out")
            && !run.stderr.contains(".#")
    );
}

#[test]
fn many_warnings_of_one_kind_are_folded() {
    let site = (0..300).fold(Site::new(), |site, index| {
        site.file(&format!("content/p{index}.md"), "[x](gone.md)")
    });
    assert!(
        site.build()
            .warns(&["300 links lead nowhere", "p0.md:1"])
            .stderr
            .lines()
            .count()
            < 8
    );
    assert_eq!(
        site.run(&["-v"]).stderr.matches("leads nowhere").count(),
        300
    );
}

#[test]
fn a_site_may_be_only_its_home_page_whose_tags_are_ignored() {
    let site = Site::new().page("_index", "tags: [x]");
    site.build()
        .warns(&["_index.md:2", "cycle: / -> /tags/x/ -> /tags/ -> /"])
        .says(&["only its home page"]);
    site.run(&["plan", "--check"]).succeeds();
    site.run(&["report"]).succeeds();
    assert_has(&site.html("/"), &["Some text"]);
}
