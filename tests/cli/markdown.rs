//! Markdown and its dialects.

use crate::harness::{Site, assert_has, assert_lacks, between, in_repository};

fn rendered(body: &str) -> String {
    let site = Site::new().file("content/a.md", format!("---\ntitle: T\n---\n{body}"));
    site.build();
    site.article("/a/")
}

#[test]
fn extensions_are_rendered() {
    let html = rendered(
        "|a|\n|-|\n|b|\n\nx[^1] ~~y~~\n\n[^1]: Note\n\n- [x] done\n\nTerm\n: Meaning\n\n## H {#own}\n\n## Set {a, b}\n\n<video controls></video>",
    );
    assert_has(
        &html,
        &[
            "<td>b</td>",
            "href=\"#fn-1\"",
            "<del>",
            "checked",
            "<dt>Term</dt>",
            "<h2 id=\"own\">H<",
            "Set {a, b}",
            "<video controls>",
        ],
    );
}

#[test]
fn callouts_are_rendered_in_each_dialect() {
    for body in [
        "> [!NOTE]\n> *In*\n\nOut",
        "> [!note]- Note\n> *In*\n\nOut",
        "!!! note\n\n    *In*\n\nOut",
        "??? note \"Note\"\n\t*In*\nOut",
        ":::note\n*In*\n:::\nOut",
        ":::note[Note]\n\n*In*\n\n:::\n\nOut",
    ] {
        assert_has(
            &rendered(body),
            &["class=\"callout callout-note\"", "Note</p>\n<p><em>In</em></p>\n</div>\n<p>Out</p>"],
        );
    }
    let nested = rendered(
        "- Item\n\n    !!! tip \"A `b`\"\n        === \"Tab\"\n\n            ```\n            !!! code\n\n            :::\n            ```\n",
    );
    assert_has(&nested, &["A <code>b</code></p>", "callout-tab", "<code>!!! code\n\n:::\n</code>"]);
    assert_has(&rendered("Wow\n\n    !!! note\n\n!!! \n"), &["<code>!!! note", "<p>!!!</p>"]);
}

#[test]
fn template_syntax_is_never_run() {
    let site = Site::new()
        .file("content/a.md", "{{ 6 * 7 }} {% if true %}x{% endif %} `{{< code >}}`\n\n```\n{{% fenced %}}\n```\n");
    site.build().has_no_warnings();
    assert_has(
        &site.article("/a/"),
        &["{{ 6 * 7 }} {% if true %}x{% endif %}", "{{&lt; code &gt;}}", "{{% fenced %}}"],
    );
}

#[test]
fn shortcodes_warn_and_their_text_is_kept() {
    let site = Site::new().file(
        "content/a.md",
        "Start\n\n{{< box\n  kind=\"x\" >}}\n**Hugo**\n{{< /box >}}\n\n{% quote(by=\"me\") %}Zola{% end %}",
    );
    site.build().warns(&["a.md:3: the shortcode", "css-build export"]);
    assert_has(&site.article("/a/"), &["<strong>Hugo</strong>", "<p>Zola</p>"]);
    assert_lacks(&site.article("/a/"), &["box", "quote"]);
}

#[test]
fn anchors_are_distinct_and_never_empty() {
    assert_has(
        &rendered("## ::\n## ::\n## Ünï 中文\n## A\n## A\n## A-1"),
        &["\"section\"", "\"section-1\"", "id=\"ünï-中文\"", "id=\"a-1\"", "id=\"a-1-1\""],
    );
}

#[test]
fn code_is_highlighted_unless_that_is_turned_off() {
    let site = Site::new().file("content/a.md", "```rust,ignore\nfn a() { \"<b>\" }\n```\n```nonesuch\n<i>\n```\n");
    site.build();
    assert_has(
        &site.article("/a/"),
        &["class=\"language-rust\"", "<span class=\"hl-keyword\">fn</span>", "&lt;b&gt;", "&lt;i&gt;"],
    );
    site.write("css-build.toml", "highlight = false").build();
    assert_lacks(&site.article("/a/"), &["<span"]);
}

#[test]
#[ignore = "needs Node and commonmark-spec"]
fn our_passes_change_only_what_is_documented_in_the_commonmark_examples() {
    let site = Site::new().config("highlight = false").file("templates/page.html", "<main>{{ page.content }}</main>");
    let script = in_repository("tests/tools/commonmark.cjs");
    site.tool("node", &[script.to_str().unwrap(), "write"]);
    site.build();
    let report = site.tool("node", &[script.to_str().unwrap(), "compare"]).stdout;
    assert!(between(&report, "652 examples", "\n").contains(" 0 differ"), "{report}");
}
