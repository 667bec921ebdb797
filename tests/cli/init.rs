//! `init`, above all in a repository that has a generator.

use crate::harness::{Site, assert_has, assert_lacks};

#[test]
fn it_names_the_generator_and_its_steps() {
    let cases = [
        ("mkdocs.yml", "site_name: x", ["MkDocs", "- css-build"]),
        ("guide/book.toml", "", ["mdBook", "in guide/stats/"]),
        (
            "website/docusaurus.config.ts",
            "",
            ["run in website", "withCssBuild(config)"],
        ),
        (
            "docs/.vitepress/config.mts",
            "",
            ["VitePress", "in docs/stats/"],
        ),
        (".eleventy.js", "", ["Eleventy", "addPlugin(cssBuild)"]),
        (
            "config/_default/hugo.yaml",
            "",
            ["export --to hugo", "partialCached"],
        ),
        (
            "config.toml",
            "baseURL = \"/\"",
            ["Hugo", "export --to hugo"],
        ),
        (
            "docs/_config.yml",
            "title: x",
            ["exclude: [stats/", "{% include css-build-nav.html %}"],
        ),
    ];
    for (config, text, parts) in cases {
        let site = Site::new().file(config, text);
        assert_lacks(
            &site.run(&["init"]).succeeds().says(&parts).stdout,
            &["css-build serve", "{config}"],
        );
        assert!(!site.has("content"), "{config}");
    }
}

#[test]
fn the_export_that_it_prints_works_as_printed() {
    let cases = [
        (
            "zola",
            "site/config.toml",
            "base_url = \"/\"",
            "site/content/a.md",
            "site/css-build-nav.json",
        ),
        (
            "jekyll",
            "docs/_config.yml",
            "title: x",
            "docs/a.md",
            "docs/_data/css_build_nav.json",
        ),
        (
            "hugo",
            "hugo.toml",
            "contentDir = \"pages\"",
            "pages/a.md",
            "data/css_build_nav.json",
        ),
    ];
    for (generator, config, text, page, written) in cases {
        let site = Site::new()
            .file(config, text)
            .file(page, "---\ntitle: A\n---\nText.");
        site.run(&["init"])
            .succeeds()
            .says(&[&format!("css-build export --to {generator}\n")]);
        site.run(&["export", "--to", generator])
            .succeeds()
            .says(&[written]);
        site.run(&["plan", "--check"]).succeeds();
    }
}

#[test]
fn other_programs_configs_are_no_generators_and_a_books_table_stays_in_force() {
    let site = Site::new()
        .file("config.toml", "port = 1")
        .file("_config.yml", "source_dir: source")
        .file("examples/mkdocs.yml", "");
    site.run(&["init"]).succeeds().says(&["css-build serve"]);
    let book = Site::new().file("book.toml", "[preprocessor.css-build]\nstats = \"v.csv\"");
    book.run(&["init"]).succeeds().says(&["mdBook"]);
    assert!(!book.has("css-build.toml"));
}

#[test]
fn a_new_site_gets_whole_lists_and_one_with_a_config_keeps_its_own() {
    let site = Site::new().page("a", "");
    assert_eq!(site.plan().0["lists"], "tree");
    site.run(&["init"]).succeeds();
    assert_has(&site.read("css-build.toml"), &["\nlists = \"whole\""]);
    assert_eq!(site.plan().0["lists"], "whole");
    site.build().has_no_warnings();

    let site = Site::new().page("a", "").config("title = \"Mine\"");
    site.run(&["init"]).succeeds();
    assert_eq!(site.plan().0["lists"], "tree");
}
