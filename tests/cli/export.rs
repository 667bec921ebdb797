//! Exports, without the generators themselves; `generators` runs those.

use serde_json::{Value, json};

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, in_repository};

#[test]
fn an_export_honours_the_lock_and_overwrites_only_its_own_file() {
    let site = Site::grid(6, 8).page("é", "title: 中文 🎉");
    site.run(&["export", "--to", "hugo"])
        .succeeds()
        .says(&["data/css_build_nav.json", "{{ partialCached"]);
    let first = site.read("data/css_build_nav.json");
    assert_has(&first, &["中文 🎉", "\"source\": \"/é.md\""]);
    site.write("layouts/partials/css-build-nav.html", "restyled")
        .write("stats.csv", "path,views\n/s5/p7/,9\n");
    let sources = |text: &str| {
        text.lines()
            .filter(|line| line.contains("\"source\""))
            .collect::<String>()
    };
    site.run(&["export", "--to", "hugo", "--locked"]).succeeds();
    assert_eq!(
        sources(&site.read("data/css_build_nav.json")),
        sources(&first)
    );
    assert!(site.read("layouts/partials/css-build-nav.html") == "restyled" && !site.has("public"));
    let lock = site.read("nav.lock");
    site.write("data/css_build_nav.json", "{}")
        .run(&["export", "--to", "hugo"])
        .fails(&["did not write it"]);
    assert!(site.read("data/css_build_nav.json") == "{}" && site.read("nav.lock") == lock);
}

#[test]
fn json_is_the_nested_tree() {
    let export: Value = serde_json::from_str(
        &Site::new()
            .page("a/b", "title: B\nnav: stay")
            .run(&["export", "--to", "json", "-o", "-"])
            .succeeds()
            .stdout,
    )
    .unwrap();
    let page =
        json!({"title": "B", "kind": "page", "source": "a/b.md", "hint": null, "children": []});
    assert_eq!(
        export["tree"]["children"],
        json!([{"title": "A", "kind": "section", "source": null, "hint": "B", "children": [page]}])
    );
}

#[test]
fn stats_match_the_generators_urls() {
    let cases = [
        (
            "hugo",
            "hugo.toml",
            "baseURL = \"https://example.com/b/\"\n[permalinks]\nposts = \"/:year/:title/\"",
            "content/posts/x.md",
            "title: Hi, There\ndate: 2020-01-02",
            "/b/2020/hi-there/",
        ),
        (
            "zola",
            "config.toml",
            "base_url = \"https://example.com\"",
            "content/posts/2020-01-02-Café Noir.md",
            "",
            "/posts/cafe-noir/",
        ),
        (
            "jekyll",
            "_config.yml",
            "baseurl: /b",
            "content/_posts/2020-01-02-hi.md",
            "categories: x y",
            "/b/content/x/y/2020/01/02/hi.html",
        ),
        (
            "eleventy",
            "eleventy.config.js",
            "export const config = { dir: { input: \"content\" } };",
            "content/a/README.md",
            "",
            "/a/README/",
        ),
        (
            "mkdocs",
            "mkdocs.yml",
            "docs_dir: content\nx: !!python/name:a.b ''\nsite_url: https://example.com/b/",
            "content/My Page.md",
            "slug: other",
            "/b/My%20Page/",
        ),
        (
            "docusaurus",
            "docusaurus.config.js",
            "baseUrl: '/b/',",
            "content/01-a/02-x.md",
            "id: y",
            "/b/docs/a/y",
        ),
    ];
    for (generator, config_name, config, source, front, url) in cases {
        let site = Site::new()
            .file(config_name, config)
            .file(source, format!("---\n{front}\n---\nText"))
            .file("stats.csv", format!("path,views\n{url},7\n"));
        site.run(&["export", "--to", generator])
            .succeeds()
            .says(&["100% of 7 views matched"]);
        assert!(
            site.config(&format!("generator = \"{generator}\""))
                .plan()
                .nodes()
                .iter()
                .any(|node| node["views"] == 7 && node["source"].is_string())
        );
    }
}

#[test]
fn files_that_the_generator_does_not_publish_are_left_out_with_a_warning() {
    let site = Site::new()
        .page("a", "")
        .page("bundle/index", "")
        .page("bundle/resource", "")
        .file("content/bare.md", "Text");
    site.run(&["export", "--to", "hugo"])
        .succeeds()
        .warns(&["resource.md", "leaf bundle"]);
    site.run(&["export", "--to", "jekyll"])
        .succeeds()
        .warns(&["bare.md", "no front matter"]);
    assert_lacks(&site.read("data/css_build_nav.json"), &["resource"]);
    site.write("mkdocs.yml", "site_name: x\nnav:\n- a.md")
        .run(&["export", "--to", "mkdocs"])
        .succeeds()
        .warns(&["mkdocs.yml:2", "overrides"]);
}

#[test]
fn docusaurus_gets_ids_and_keys_for_equal_labels() {
    let site = Site::new()
        .page("01-a/2021-11-x", "title: Same\nnav: stay")
        .page("01-a/03 - y", "title: Same\nnav: stay");
    site.run(&["export", "--to", "docusaurus"])
        .succeeds()
        .says(&["sidebarPath"]);
    assert_has(
        &site.read("css-build-sidebars.cjs"),
        &[
            "\"id\": \"a/2021-11-x\"",
            "\"id\": \"a/y\"",
            "\"key\": \"Same-2\"",
        ],
    );
}

#[test]
fn the_mdbook_preprocessor_renumbers_either_shape_of_book() {
    let chapter = |name: &str, number: Value, content: &str, below: Vec<Value>| json!({"Chapter": {"name": name, "content": content, "number": number, "sub_items": below, "path": format!("{name}.md"), "source_path": format!("{name}.md"), "parent_names": []}});
    for list in ["sections", "items"] {
        let site = Site::new().file("views.csv", "path,views\n/deep7.html,900\n");
        let deep = (1..=9)
            .map(|index| {
                chapter(
                    &format!("deep{index}"),
                    json!([1, index]),
                    "---\nviews: 1\n---\nText",
                    vec![],
                )
            })
            .collect();
        let book = json!({list: [chapter("preface", Value::Null, "", vec![]), "Separator", chapter("top", json!([1]), "", deep)], "other": 1});
        let context = json!({"root": site.path(""), "config": {"preprocessor": {"css-build": {"command": "x", "stats": "views.csv", "layout": "tree"}}}});
        site.run(&["mdbook", "supports", "html"]).succeeds();
        let book: Value = serde_json::from_str(
            &Run::of(
                &mut site.command(PROGRAM, &["mdbook"]),
                json!([context, book]).to_string().as_bytes(),
            )
            .succeeds()
            .stdout,
        )
        .unwrap();
        let top: Vec<_> = book[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|item| json!([item["Chapter"]["name"], item["Chapter"]["number"]]))
            .collect();
        assert_eq!(
            top,
            [
                json!(["preface", null]),
                json!(["top", [1]]),
                json!(["top: deep7", [2]])
            ]
        );
        let last = &book[list][1]["Chapter"]["sub_items"][7]["Chapter"];
        assert_eq!(
            json!([
                last["number"],
                last["content"],
                last["parent_names"],
                book["other"]
            ]),
            json!([[1, 8], "Text", ["top"], 1])
        );
        assert!(site.has("nav.lock"));
    }
    Site::new()
        .run(&["mdbook"])
        .fails(&["not what mdBook sends"]);
}

#[test]
fn the_mdbook_preprocessor_warns_of_a_chapter_that_is_marked_as_unpublished() {
    let site = Site::new();
    let chapter = |name: &str, front: &str| json!({"Chapter": {"name": name, "content": format!("---\n{front}\n---\nText"), "path": format!("{name}.md")}});
    let book =
        json!({"items": [chapter("open", "draft: false"), chapter("closed", "publish: false")]});
    let input = json!([{"root": site.path("")}, book]).to_string();
    let run = Run::of(&mut site.command(PROGRAM, &["mdbook"]), input.as_bytes()).succeeds();
    assert_has(&run.stderr, &["closed.md:1", "take it out of SUMMARY.md"]);
    assert_lacks(&run.stderr, &["open.md"]);
}

#[test]
fn docusaurus_keeps_the_sidebar_that_the_navbar_names() {
    let site = Site::copy_of(&in_repository("tests/data/generators/docusaurus-config"));
    site.run(&["export", "docs", "--to", "docusaurus", "--stats", "v.csv"])
        .succeeds()
        .says(&["100% of 2,000 views"]);
    let text = site.read("css-build-sidebars.cjs");
    let sidebars: Value = serde_json::from_str(
        text.split_once("= ")
            .unwrap()
            .1
            .trim_end()
            .trim_end_matches(';'),
    )
    .unwrap();
    let labels: Vec<&Value> = sidebars["tutorialSidebar"]
        .as_array()
        .unwrap()
        .iter()
        .map(|item| &item["label"])
        .collect();
    assert_eq!(labels, ["Start here", "Most visited", "Aa", "Intro"]);
    assert_eq!(sidebars["tutorialSidebar"][1]["items"][0]["type"], "ref");
}

#[test]
fn nothing_is_written_outside_the_site_root_unless_out_says_so() {
    let outside = Site::new();
    let folder = outside.path("x").display().to_string().replace('\\', "/");
    let cases = [
        (
            "eleventy",
            "eleventy.config.js",
            format!("export const config = {{ dir: {{ includes: \"{folder}\" }} }};"),
        ),
        ("jekyll", "_config.yml", format!("data_dir: {folder}")),
        ("hugo", "hugo.toml", format!("dataDir = \"{folder}\"")),
    ];
    for (generator, name, config) in cases {
        let site = Site::new().page("a", "").file(name, config);
        site.run(&["export", "--to", generator])
            .fails(&["outside the site root", "-o"]);
        assert!(
            outside.files("").is_empty() && !site.has("nav.lock"),
            "{generator}"
        );
        site.run(&[
            "export",
            "--to",
            generator,
            "-o",
            outside.path("named.json").to_str().unwrap(),
        ])
        .succeeds();
        assert!(
            outside.remove("named.json").files("").is_empty(),
            "{generator}"
        );
    }
    let call = format!("module.exports = c => c.addFilter('f', u => u.includes(\"{folder}\"));");
    Site::new()
        .page("a", "")
        .file("eleventy.config.js", call)
        .run(&["export", "--to", "eleventy"])
        .succeeds();
    assert!(outside.files("").is_empty());
}

#[test]
fn a_config_above_the_site_root_that_is_for_other_content_is_not_the_sites() {
    let site = Site::new()
        .file("config.toml", "base_url = \"/\"")
        .file("inner/content/a.md", "A")
        .file("inner/css-build.toml", "");
    site.run(&["export", "inner/content", "--to", "zola"])
        .succeeds();
    assert!(site.has("inner/css-build-nav.json") && !site.has("templates"));
}

#[test]
fn an_empty_or_nearly_empty_navigation_is_an_error_with_its_cause() {
    Site::new()
        .page("index", "")
        .run(&["export", "--to", "json"])
        .fails(&["would be empty", "but the home page"]);
    let site = Site::new()
        .page("a", "")
        .file("mkdocs.yml", "site_name: x")
        .file("docs/index.md", "Text");
    site.run(&["export", "--to", "mkdocs"])
        .fails(&["would be empty", "name docs as CONTENT"]);
    (0..5).for_each(|number| _ = site.write(&format!("content/bare{number}.md"), "Text"));
    site.run(&["export", "--to", "jekyll"])
        .fails(&["nearly empty", "5 of 6", "no front matter"]);
    site.write("hugo.toml", "contentDir = \"docs\"")
        .run(&["export", "--to", "hugo"])
        .fails(&["would be empty", "docs as CONTENT"]);
    assert!(!site.has("nav.lock"));
}

#[test]
fn a_snippet_of_release_1_is_replaced_only_if_nobody_has_changed_it() {
    let old =
        std::fs::read_to_string(in_repository("tests/data/1ce3d20-jekyll-snippet.html")).unwrap();
    for (present, is_replaced) in [
        (old.clone(), true),
        (old.replace('\n', "\r\n"), true),
        (old.replace("Site", "Menu"), false),
    ] {
        let site = Site::new()
            .page("a", "")
            .file("_includes/css-build-nav.html", &present);
        site.run(&["export", "--to", "jekyll"]).succeeds();
        assert_eq!(
            site.read("_includes/css-build-nav.html") != present,
            is_replaced
        );
    }
}

#[test]
fn a_lock_that_release_1_exported_keeps_its_tree_but_for_unpublished_pages() {
    let lock = |urls: &[&str]| {
        urls.iter()
            .fold(String::from("version = 1\n[nodes]\n"), |lock, url| {
                lock + &format!("\"{url}\" = {{ parent = \"/\" }}\n")
            })
    };
    let site = Site::copy_of(&in_repository("tests/data/generators/jekyll-parent"));
    site.write("_posts/2099-01-01-later.md", "---\ntitle: Later\n---\n");
    site.write(
        "nav.lock",
        lock(&[
            "/api/",
            "/guide/",
            "/install/",
            "/secret/",
            "/usage/",
            "/_posts/2099-01-01-later/",
        ]),
    );
    let data: Value = serde_json::from_str(
        &site
            .run(&["export", ".", "--to", "jekyll", "--locked", "-o", "-"])
            .succeeds()
            .stdout,
    )
    .unwrap();
    let mut sources: Vec<&str> = data["items"]
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["source"].as_str().unwrap())
        .collect();
    sources.sort_unstable();
    assert_eq!(
        sources,
        ["api.md", "guide.md", "install.md", "secret.md", "usage.md"]
    );
}

#[test]
fn under_locked_a_translation_that_has_come_due_is_placed() {
    let site = Site::new()
        .file("config.toml", "base_url = \"/\"\n[languages.de]")
        .page("a", "")
        .page("a.de", "");
    let site = site.page("b.de", "title: Neu\npublishDate: 2031-01-01");
    site.run_at("2030-01-01T00:00:00", &["export", "--to", "zola"])
        .succeeds();
    site.run_at(
        "2032-01-01T00:00:00",
        &["export", "--to", "zola", "--locked", "-o", "-"],
    )
    .succeeds()
    .says(&["Neu"]);
    site.page("c.de", "")
        .run_at(
            "2032-01-01T00:00:00",
            &["export", "--to", "zola", "--locked"],
        )
        .fails(&["not in the lock"]);
}

#[test]
fn other_commands_go_by_the_generator_that_the_lock_was_exported_for() {
    let site = Site::copy_of(&in_repository("tests/data/generators/jekyll-parent"));
    site.run(&["export", ".", "--to", "jekyll"]).succeeds();
    site.run(&["plan", ".", "--check"]).succeeds();
    site.run(&["export", ".", "--to", "json", "--locked", "-o", "-"])
        .succeeds()
        .says(&["contact.html"]);
    site.run(&["."]).succeeds();
    assert_lacks(&site.read("nav.lock"), &["generator"]);
}

#[test]
fn a_page_that_was_hidden_since_the_lock_is_not_listed_under_locked() {
    let site = Site::new().page("a", "").page("b", "");
    site.run(&["export", "--to", "jekyll"]).succeeds();
    site.page("b", "nav_exclude: true")
        .run(&["export", "--to", "jekyll", "--locked"])
        .fails(&["/b/ is in the lock"]);
}

#[test]
fn files_that_the_generator_never_looks_at_are_not_listed() {
    let page = "---\ntitle: T\n---\nText.";
    let site = Site::new()
        .file("a.md", page)
        .file("vendor/bundle/gem/x.md", page)
        .file("_config.yml", "");
    assert_lacks(
        &site
            .run(&["export", ".", "--to", "jekyll", "-o", "-"])
            .succeeds()
            .says(&["a.md"])
            .stdout,
        &["vendor"],
    );
    let site = Site::new().file(
        "eleventy.config.js",
        "export const config = { dir: { output: 'dist' } };",
    );
    [
        "a.md",
        "b/README.md",
        "README.md",
        "notes/x.njk",
        "dist/y.html",
    ]
    .iter()
    .for_each(|name| _ = site.write(name, page));
    site.write(".eleventyignore", "# Not pages\n./README.md\nnotes/\n")
        .write("feed.njk", "---\ntitle: F\npermalink: /feed.xml\n---\n");
    let run = site
        .run(&["export", ".", "--to", "eleventy", "-o", "-"])
        .succeeds()
        .says(&["./a.md", "./b/README.md"]);
    assert_lacks(&run.stdout, &["./README.md", "notes", "dist", "feed"]);
}

#[test]
fn a_nav_that_was_removed_and_not_moved_is_not_lost() {
    let site = Site::copy_of(&in_repository("tests/data/generators/mkdocs-own-nav"));
    site.run(&["export", "docs", "--to", "mkdocs"])
        .succeeds()
        .says(&["move `nav` to"]);
    site.write("mkdocs.yml", "INHERIT: css-build-nav.yml\nsite_name: x\n");
    site.run(&["export", "docs", "--to", "mkdocs"])
        .fails(&["has a copy", "--fresh"]);
    site.run(&["export", "docs", "--to", "mkdocs", "--locked"])
        .fails(&["has a copy"]);
    site.write("css-build.toml", "layout = \"shortcuts\"");
    site.run(&["export", "docs", "--to", "mkdocs"])
        .fails(&["has a copy"]);
    assert_has(&site.read("css-build-nav.yml"), &["Forum"]);
    site.run(&["export", "docs", "--to", "mkdocs", "--fresh"])
        .succeeds();
    site.run(&["export", "docs", "--to", "mkdocs"]).succeeds();
}

#[test]
fn a_nav_may_be_set_aside_after_an_export() {
    let site = Site::copy_of(&in_repository("tests/data/generators/mkdocs-own-nav"));
    site.run(&["export", "docs", "--to", "mkdocs"]).succeeds();
    site.write("css-build.toml", "outline = false")
        .run(&["export", "docs", "--to", "mkdocs"])
        .succeeds();
    assert_has(&site.read("css-build-nav.yml"), &["orphan.md"]);
}

#[test]
fn stats_that_jekyll_would_publish_are_named() {
    let line = "192.0.2.1 - - [02/Jan/2025:10:00:00 +0000] \"GET /content/a.html HTTP/1.1\" 200 1 \"-\" \"Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/133.0\"\n";
    let site = Site::new()
        .page("a", "")
        .file("_config.yml", "title: x")
        .file("stats/access.log", line);
    site.run(&["export", "--to", "jekyll", "--strict"]).fails(&[
        "access.log",
        "Jekyll will publish",
        "`exclude`",
    ]);
    site.write("_config.yml", "exclude: [stats/]")
        .write("stats.csv", "path,views\n/content/a.html,1\n");
    site.run(&["export", "--to", "jekyll"])
        .succeeds()
        .has_no_warnings()
        .says(&["Jekyll will publish stats.csv"]);
    for config in ["exclude: [access.log]", "include: [_logs]"] {
        let log = if config.contains("_logs") {
            "_logs/access.log"
        } else {
            "stats/access.log"
        };
        site.write("_config.yml", config).write(log, line);
        site.run(&["export", "--to", "jekyll", "--strict", "--stats", log])
            .fails(&["Jekyll will publish"]);
    }
}

#[test]
fn jekylls_exclude_takes_every_path_that_starts_so_also_among_its_collections() {
    let config = "collections_dir: all\ncollections: {guides: {output: true}}\n\
                  exclude: [README, notes/, all/_posts/2020-01-01-gone.md]";
    let site = Site::new().file("_config.yml", config);
    let listed = [
        "notes-on-it.md",
        "a/README.md",
        "all/_guides/kept.md",
        "all/_posts/2020-01-02-post.md",
    ];
    for name in listed.iter().chain(&[
        "README.md",
        "notes/a.md",
        "all/_posts/2020-01-01-gone.md",
        "_guides/stray.md",
    ]) {
        site.write(name, "---\nlayout: none\n---\nText.");
    }
    site.run(&["export", ".", "--to", "jekyll"]).succeeds();
    let json = site
        .run(&["export", ".", "--to", "json", "-o", "-"])
        .succeeds()
        .says(&listed)
        .stdout;
    assert_lacks(&json, &["\"README.md", "notes/a.md", "gone", "stray"]);
}

#[test]
fn json_names_a_translation_by_its_own_file() {
    let site = Site::new()
        .file("config.toml", "base_url = \"/\"\n[languages.de]")
        .page("a", "")
        .page("a.de", "");
    site.run(&["export", "--to", "zola"]).succeeds();
    site.run(&["export", "--to", "json", "-o", "-"])
        .succeeds()
        .says(&["\"a.md\"", "\"a.de.md\""]);
}

#[test]
fn an_option_called_output_is_not_eleventys_output_folder() {
    let site = Site::new()
        .file("eleventy.config.js", "const math = { output: 'html' };")
        .file("html/a.md", "Text.");
    site.file("b.md", "Text.")
        .run(&["export", ".", "--to", "eleventy", "-o", "-"])
        .succeeds()
        .says(&["./html/a.md"]);
}

#[test]
fn the_children_of_a_page_that_the_theme_hides_are_hidden_too() {
    let site = Site::new()
        .page("a", "")
        .page("old", "title: Old\nnav_exclude: true")
        .page("b", "title: B\nparent: Old");
    let run = site
        .page("c", "parent: B")
        .run(&["export", "--to", "jekyll", "-o", "-"])
        .succeeds()
        .has_no_warnings();
    assert_lacks(&run.says(&["a.md"]).stdout, &["b.md", "c.md"]);
}

#[test]
fn a_title_or_a_path_with_any_character_is_valid_yaml_for_mkdocs() {
    let odd = [
        '\u{7f}', '\u{80}', '\u{85}', '\u{9f}', '\u{2028}', '\u{2029}', '\u{feff}', '\u{fffe}',
        '\u{ffff}',
    ];
    let site = Site::new().file("mkdocs.yml", "docs_dir: content");
    let names = odd.map(|c| format!("a{c}b{:x}.md", u32::from(c)));
    for (c, name) in odd.iter().zip(&names) {
        site.write(
            &format!("content/{name}"),
            format!("---\ntitle: \"A\\u{:04x}B\"\n---\nText.", u32::from(*c)),
        );
    }
    site.run(&["export", "--to", "mkdocs"]).succeeds();
    let text = site.read("css-build-nav.yml");
    assert!(!text.contains(odd), "{text:?}");
    let file: Value = serde_yaml::from_str(&text).unwrap();
    let entries = file["nav"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|entry| entry.as_object().unwrap());
    let (titles, paths): (Vec<&String>, Vec<&Value>) = entries.unzip();
    assert!(
        names.iter().all(|name| paths.contains(&&json!(name))),
        "{text}"
    );
    assert!(titles.contains(&&"A\u{fffe}B".to_owned()), "{text}");
}

#[test]
fn a_lock_that_was_chosen_for_whole_lists_gives_an_export_no_empty_groups() {
    let mut site = Site::new().config("lists = \"whole\"\ngroup_above = 50");
    for index in 0..120 {
        let (folder, year) = (index % 2, 2020 + index % 3);
        let front_matter = format!("date: {year}-01-01\ntags: [all, t{}]", index % 5);
        site = site.page(&format!("s{folder}/p{index}"), &front_matter);
    }
    site.build();
    let plan = site.plan();
    for url in ["/tags/t0/", "/tags/all/by-date/2020/"] {
        assert!(plan.parent(url).is_some() && plan.children(url).is_empty());
    }
    let lock = site.read("nav.lock");
    for flag in ["--locked", "--keep"] {
        let export = site.run(&["export", "--to", "json", flag, "-o", "-"]);
        let menu: Value = serde_json::from_str(&export.succeeds().stdout).unwrap();
        let (mut pending, mut pages) = (vec![&menu], 0);
        while let Some(value) = pending.pop() {
            if value["kind"] == "page" {
                pages += 1;
            } else if let Some(children) = value["children"].as_array() {
                assert!(!children.is_empty(), "{value}");
            }
            pending.extend(value.as_array().into_iter().flatten());
            pending.extend(value.as_object().into_iter().flat_map(|keys| keys.values()));
        }
        assert_eq!(pages, 120);
    }
    assert_eq!(site.read("nav.lock"), lock);
}
