//! mdBook's `{{#include}}`.

use crate::harness::{Site, assert_has, assert_lacks};

#[test]
fn files_lines_and_anchors_are_included_in_code_and_in_prose() {
    let page = "```text\n{{#include ../code/x.rs:2:3}}\n{{#rustdoc_include ../code/x.rs:body}}\n```\n\n\
                > {{#include ../code/part.md}}\n\n`{{#include ../code/x.rs}}` \\{{#include x}} [Up](#part)";
    let site = Site::new()
        .file("content/a.md", page)
        .file(
            "code/x.rs",
            "one\r\n```\r\n%%three%%\r\n// ANCHOR: body\r\n<five>\r\n// ANCHOR_END: body\r\n",
        )
        .file(
            "code/part.md",
            "---\ntitle: Front\n---\n## Part\n\n*Two* %%SECRET%% {{#include x.rs:1}}\n",
        );
    site.build().has_no_warnings();
    let html = site.article("/a/");
    assert_has(
        &html,
        &[
            "```\n%%three%%\n&lt;five&gt;\n</code>",
            "<h2 id=\"part\">",
            "<em>Two</em>  one</p>\n</blockquote>",
        ],
    );
    assert_has(
        &html,
        &["<code>{{#include ../code/x.rs}}</code> {{#include x}}"],
    );
    assert_lacks(&html, &["SECRET", "Front"]);
    site.write("code/part.md", "## Part\nChanged").build();
    assert_has(&site.article("/a/"), &["Changed"]);
}

#[test]
fn nothing_private_is_included() {
    let outside = Site::new().file("x.txt", "SECRET");
    let site = Site::new()
        .file("content/draft/index.md", "---\ndraft: true\n---\nSECRET")
        .file("content/draft/data.txt", "SECRET")
        .file("content/_drafts/x.txt", "SECRET")
        .file("content/_part.mdx", "SECRET")
        .file("content/ignored.md", "SECRET")
        .file("content/ignored.txt", "SECRET")
        .file("_drafts/x.txt", "SECRET")
        .file("content/.cssignore", "ignored.*")
        .file("notes/own.md", "---\npublish: false\n---\nSECRET")
        .file("relay.txt", "{{#include .env}}")
        .file(".env", "SECRET")
        .file(".git/config", "SECRET");
    let absolute = outside.path("x.txt").display().to_string();
    let climbing = format!("{}{absolute}", "../".repeat(30));
    let mut refusals = vec![
        ("draft/index.md", "it is not published"),
        ("draft/index.md:4", "it is not published"),
        ("draft/data.txt", "it is not published"),
        ("_drafts/x.txt", "it is not published"),
        ("_part.mdx", "it is not published"),
        ("ignored.md", "it is not published"),
        ("ignored.txt", "it is not published"),
        ("../_drafts/x.txt", "it is not published"),
        ("../notes/own.md", "it is not published"),
        ("../.env", "it is a dot file"),
        ("../.git/config", "it is a dot file"),
        ("../relay.txt", "it includes `.env`, and it is a dot file"),
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(outside.path("x.txt"), site.path("out.txt")).unwrap();
        std::os::unix::fs::symlink(site.path(".env"), site.path("env.txt")).unwrap();
        refusals.extend([
            ("../out.txt", "it lies outside"),
            ("../env.txt", "it is a dot file"),
        ]);
        refusals.extend([
            (absolute.as_str(), "it lies outside"),
            (climbing.as_str(), "it lies outside"),
        ]);
    }
    for (path, reason) in refusals {
        site.write(
            "content/a.md",
            format!("{{{{#include {path}}}}}\n\n```\n{{{{#include {path}}}}}\n```"),
        );
        site.build().warns(&[
            "a.md:1: ",
            "a.md:4: ",
            &format!("is not included, since {reason}"),
        ]);
        assert_lacks(&site.all_output(), &["SECRET"]);
    }
}

#[test]
fn one_that_cannot_be_filled_stays_as_typed() {
    let site = Site::new().file("content/a.md", "```text\n{{#include x.rs}}\n```");
    site.run(&["--strict"])
        .succeeds()
        .warns(&["a.md:2: `x.rs` is not included, since there is no such file"]);
    assert_has(&site.article("/a/"), &["{{#include x.rs}}"]);
    site.write("book.toml", "")
        .run(&["--strict"])
        .fails(&["not included"]);
    site.write("content/x.rs", "{{#include x.rs}}{{#include x.rs}}")
        .build()
        .warns(&["in a circle"]);
    site.write("content/a.md", "{{#include x.rs:nowhere}}")
        .build()
        .warns(&["it has no anchor `nowhere`"]);
}
