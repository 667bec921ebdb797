//! Each export in the real generator: it builds without warnings, shows the chosen tree, and
//! every link in the tree resolves.

use serde_json::Value;

use super::cases::{shown, snippet};
use crate::harness::{PROGRAM, Run, Site, assert_lacks, between, hrefs, in_repository};

/// A site whose tree needs a tag, groups, a section with text, a bare folder and a promoted page.
fn site(folder: &str, index: &str, extra: &str) -> Site {
    let site = Site::new().config("group_above = 50\nrecall = 1");
    let page = |name: &str, front: &str| {
        _ = site.write(
            &format!("{folder}/{name}.md"),
            format!("---\n{front}\n{extra}\n---\n\nText.\n"),
        )
    };
    page(index, "title: Front");
    page(&format!("guides/{index}"), "title: Guides");
    page("guides/Café au lait", "title: Vec<T> & \"x\" 中文 🎉");
    for number in 0..60 {
        page(
            &format!("wide/w{number}"),
            &format!("title: {}ord {number}", char::from(b'A' + number % 6)),
        );
    }
    for number in 0..8 {
        page(
            &format!("guides/g{number}"),
            &format!("title: Guide {number}"),
        );
        page(
            &format!("t{number}"),
            &format!("title: Tagged {number}\ntags: [Topic]"),
        );
    }
    site
}

/// The tree as `depth title` lines, from a plain JSON export that uses the same lock.
fn chosen(site: &Site, folder: &str) -> Vec<(usize, String)> {
    fn walk(item: &Value, depth: usize, lines: &mut Vec<(usize, String)>) {
        for child in item["children"].as_array().unwrap() {
            lines.push((depth, child["title"].as_str().unwrap().to_owned()));
            walk(child, depth + 1, lines);
        }
    }
    let text = site
        .run(&["export", folder, "--to", "json", "--locked", "-o", "-"])
        .succeeds()
        .stdout;
    assert!(
        text.contains("\"kind\": \"tag\"") && text.contains("\"kind\": \"group\""),
        "{text}"
    );
    let mut lines = Vec::new();
    walk(
        &serde_json::from_str::<Value>(&text).unwrap()["tree"],
        1,
        &mut lines,
    );
    lines
}

/// Exports with stats that use the generator's URL for one deep page, and returns the line to add.
fn export(site: &Site, folder: &str, generator: &str, url: &str) -> String {
    site.write("stats.csv", format!("path,views\n{url},2000\n"));
    let run = site
        .run(&["export", folder, "--to", generator])
        .succeeds()
        .has_no_warnings()
        .says(&["100% of 2,000 views"]);
    run.stdout.lines().last().unwrap().trim().to_owned()
}

#[track_caller]
fn check(
    site: &Site,
    run: Run,
    navigation: &str,
    out: &str,
    expected: Vec<(usize, String)>,
    popular: &str,
) {
    assert_lacks(
        &(run.stdout + &run.stderr).to_lowercase(),
        &["warn", "error", "deprecat"],
    );
    assert_eq!(shown(navigation), expected);
    let links: Vec<String> = hrefs(navigation)
        .iter()
        .map(|href| {
            format!(
                "/{}",
                href.trim_start_matches("https://example.com")
                    .trim_start_matches("/base")
                    .trim_start_matches('/')
            )
        })
        .collect();
    assert!(
        links.len() >= 78
            && links
                .iter()
                .any(|link| popular.ends_with(link.as_str()) && link.len() > 9),
        "{popular} is not in {links:?}"
    );
    for link in links {
        assert!(
            site.path(&format!("{out}{link}")).is_file()
                || site.has(&format!("{out}{link}/index.html"))
                || site.has(&format!("{out}{link}.html")),
            "{link}"
        );
    }
}

#[test]
#[ignore = "needs Hugo"]
fn hugo() {
    let site = site("content", "_index", "").file(
        "hugo.toml",
        "baseURL = \"https://example.com/base/\"\ndisableKinds = [\"taxonomy\", \"term\"]",
    );
    let url = "/base/guides/café-au-lait/";
    let line = export(&site, "content", "hugo", url);
    let run = site
        .write("layouts/all.html", line)
        .tool("hugo", &["--panicOnWarning"]);
    check(
        &site,
        run,
        &snippet(&site, "public/t1/index.html"),
        "public",
        chosen(&site, "content"),
        url,
    );
}

#[test]
#[ignore = "needs Zola"]
fn zola() {
    let site = site("content", "_index", "")
        .file("config.toml", "base_url = \"https://example.com/base\"");
    let url = "/base/guides/cafe-au-lait/";
    let line = export(&site, "content", "zola", url);
    ["index", "section", "page"]
        .iter()
        .for_each(|name| _ = site.write(&format!("templates/{name}.html"), &line));
    let run = site.tool("zola", &["build"]);
    check(
        &site,
        run,
        &snippet(&site, "public/t1/index.html"),
        "public",
        chosen(&site, "content"),
        url,
    );
}

#[test]
#[ignore = "needs Jekyll"]
fn jekyll() {
    let site = site("docs", "index", "layout: default").file("docs/_config.yml", "baseurl: /base");
    site.write(
        "docs/_posts/2020-01-02-hello.md",
        "---\ntitle: Hello\ncategories: news\n---\n",
    );
    let url = "/base/news/2020/01/02/hello.html";
    let line = export(&site, "docs", "jekyll", url);
    site.write("docs/_layouts/default.html", line);
    let run = Run::of(
        site.command("jekyll", &["build", "-s", "docs"])
            .env("LC_ALL", "C.UTF-8"),
        b"",
    )
    .succeeds();
    check(
        &site,
        run,
        &snippet(&site, "_site/t1.html"),
        "_site",
        chosen(&site, "docs"),
        url,
    );
}

#[test]
#[ignore = "needs Eleventy"]
fn eleventy() {
    for language in ["njk", "liquid"] {
        let site = site("src", "index", &format!("layout: main.{language}")).file(
            "eleventy.config.mjs",
            "export const config = { pathPrefix: \"/base/\", dir: { input: \"src\" } };\nexport default () => {};",
        );
        let url = "/base/guides/Café au lait/";
        let line = export(&site, "src", "eleventy", url);
        let run = site
            .write(
                &format!("src/_includes/main.{language}"),
                line.replace("njk", language),
            )
            .tool("eleventy", &["--quiet"]);
        check(
            &site,
            run,
            &snippet(&site, "_site/t1/index.html"),
            "_site",
            chosen(&site, "src"),
            url,
        );
    }
}

#[test]
#[ignore = "needs MkDocs"]
fn mkdocs() {
    let config = "site_name: Test\nsite_url: https://example.com/base/\ntheme: {name: null, custom_dir: theme}\nplugins: []\n";
    let theme = "<nav class=\"css-build-nav\"><ul>{% for item in nav recursive %}<li>{% if item.children %}{{ item.title }}<ul>{{ loop(item.children) }}</ul>\
                 {% else %}<a href=\"/{{ item.url }}\">{{ item.title }}</a>{% endif %}</li>{% endfor %}</ul></nav>";
    let site = site("docs", "index", "")
        .file("mkdocs.yml", config)
        .file("theme/main.html", theme);
    let url = "/base/guides/Café au lait/";
    let line = export(&site, "docs", "mkdocs", url);
    let run = site
        .write("mkdocs.yml", format!("{line}\n{config}"))
        .tool("mkdocs", &["build", "--strict"]);
    // The home page, and a section's own page, come first in their lists.
    let mut expected = chosen(&site, "docs");
    let guides = expected.iter().position(|line| line.1 == "Guides").unwrap();
    expected.insert(guides + 1, (expected[guides].0 + 1, "Guides".into()));
    expected.insert(0, (1, "Front".into()));
    check(
        &site,
        run,
        &snippet(&site, "site/t1/index.html"),
        "site",
        expected,
        url,
    );
}

#[test]
#[ignore = "needs Docusaurus"]
fn docusaurus() {
    let site = site("docs", "index", "").file("package.json", "{\"name\": \"test\"}");
    let config = |line: &str| {
        let docs = format!("docs: {{ {line} sidebarCollapsible: false }}, blog: false");
        format!(
            "module.exports = {{ title: 'Test', url: 'https://example.com', baseUrl: '/base/', onBrokenLinks: 'ignore', presets: [['classic', {{ {docs} }}]] }};"
        )
    };
    site.write(
        "docs/guides/05-numbered.md",
        "---\ntitle: Numbered\nid: own\n---\n",
    )
    .write("docusaurus.config.js", config(""));
    let url = "/base/docs/guides/own";
    let line = export(&site, "docs", "docusaurus", url);
    site.tool(
        "ln",
        &[
            "-s",
            in_repository("plugins/npm/node_modules").to_str().unwrap(),
            "node_modules",
        ],
    );
    let run = site
        .write("docusaurus.config.js", config(&line))
        .tool("node_modules/.bin/docusaurus", &["build", "--no-minify"]);
    let html = site.read("build/docs/t1/index.html");
    check(
        &site,
        run,
        between(&html, "<nav aria-label=\"Docs sidebar\"", "</nav>"),
        "build",
        [vec![(1, "Front".into())], chosen(&site, "docs")].concat(),
        url,
    );
}

#[test]
#[ignore = "needs mdBook 0.4 and 0.5"]
fn mdbook() {
    for program in ["mdbook-0.4", "mdbook-0.5"] {
        let site = Site::new().file("book.toml", format!("[book]\ntitle = \"Test\"\n[output.html]\nno-section-label = true\n[preprocessor.css-build]\ncommand = \"'{PROGRAM}' mdbook\"\nlayout = \"tree\"\n"));
        let mut summary = String::from("# Summary\n\n[Preface](README.md)\n\n");
        for part in ["A", "B"] {
            summary += &format!("\n# Part {part}\n\n");
            for number in 0..14 {
                summary += &format!(
                    "- [{part}{number}]({part}{number}.md)\n  - [{part}{number} more](sub/{part}{number}.md)\n"
                );
            }
        }
        site.write(
            "src/SUMMARY.md",
            summary + "- [Unwritten]()\n\n[Thanks](thanks.md)\n",
        )
        .write("src/A0.md", "---\nviews: 1\n---\nWords");
        let run = site
            .write("stats.csv", "path,views\n/sub/B3.html,3000\n")
            .tool(program, &["build"]);
        assert_lacks(&run.stderr.to_lowercase(), &["warn", "error"]);
        assert_lacks(&site.read("book/A0.html"), &["views: 1"]);
        let html = site.read("book/toc.html");
        let (lines, links) = (shown(between(&html, "<ol", "</body>")), hrefs(&html));
        let top: Vec<&str> = lines
            .iter()
            .filter(|line| line.0 == 1)
            .map(|line| line.1.as_str())
            .collect();
        assert_eq!(
            top,
            ["Preface", "Part A", "Part B", "B3 more", "Thanks"],
            "{program}"
        );
        assert_eq!(
            lines.len(),
            site.read("nav.lock").matches("parent =").count()
        );
        assert!(
            links.len() == 58 && links.iter().all(|link| site.has(&format!("book/{link}"))),
            "{links:?}"
        );
        site.run(&["plan", "--locked", "--check"])
            .succeeds()
            .says(&["in the outline"]);
    }
}
