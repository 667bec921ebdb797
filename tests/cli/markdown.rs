//! Markdown and its dialects.

use crate::harness::{Site, assert_has, assert_lacks, between, in_repository, rendered};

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
            &[
                "class=\"callout callout-note\"",
                "Note</p>\n<p><em>In</em></p>\n</div>\n<p>Out</p>",
            ],
        );
    }
    let nested = rendered(
        "- Item\n\n    !!! tip \"A `b`\"\n        === \"Tab\"\n\n            ```\n            !!! code\n\n            :::\n            ```\n",
    );
    assert_has(
        &nested,
        &[
            "A <code>b</code></p>",
            "<summary>Tab</summary>",
            "<code>!!! code\n\n:::\n</code>",
        ],
    );
    assert_has(
        &rendered("Wow\n\n    !!! note\n\n!!! \n"),
        &["<code>!!! note", "<p>!!!</p>"],
    );
}

#[test]
fn template_syntax_is_never_run() {
    let site = Site::new().file(
        "content/a.md",
        "{{ 6 * 7 }} {% if true %}x{% endif %} `{{< code >}}`\n\n```\n{{% fenced %}}\n```\n",
    );
    site.build().has_no_warnings();
    assert_has(
        &site.article("/a/"),
        &[
            "{{ 6 * 7 }} {% if true %}x{% endif %}",
            "{{&lt; code &gt;}}",
            "{{% fenced %}}",
        ],
    );
}

#[test]
fn shortcodes_warn_and_their_text_is_kept() {
    let site = Site::new().file(
        "content/a.md",
        "Start\n\n{{< box\n  kind=\"x\" >}}\n**Hugo**\n{{< /box >}}\n\n{% quote(by=\"me\") %}Zola{% end %}",
    );
    site.build()
        .warns(&["a.md:3: the shortcode", "css-build export"]);
    assert_has(
        &site.article("/a/"),
        &["<strong>Hugo</strong>", "<p>Zola</p>"],
    );
    assert_lacks(&site.article("/a/"), &["box", "quote"]);
}

#[test]
fn anchors_are_distinct_and_never_empty() {
    assert_has(
        &rendered("## ::\n## ::\n## Ünï 中文\n## A\n## A\n## A-1"),
        &[
            "\"section\"",
            "\"section-1\"",
            "id=\"ünï-中文\"",
            "id=\"a-1\"",
            "id=\"a-1-1\"",
        ],
    );
}

#[test]
fn code_is_highlighted_unless_that_is_turned_off() {
    let site = Site::new().file(
        "content/a.md",
        "```rust,ignore\nfn a() { \"<b>\" }\n```\n```nonesuch\n<i>\n```\n",
    );
    site.build();
    assert_has(
        &site.article("/a/"),
        &[
            "class=\"language-rust\"",
            "<span class=\"hl-keyword\">fn</span>",
            "&lt;b&gt;",
            "&lt;i&gt;",
        ],
    );
    site.write("css-build.toml", "highlight = false").build();
    assert_lacks(&site.article("/a/"), &["<span"]);
}

#[test]
fn callouts_nest_in_each_other_and_in_quotes() {
    let html = rendered(
        "> [!note]+ Outer *one*\n> Text\n> > [!my-kind|wide] Inner\n> > Words.\n>\n> :::tip\n> !!! bug\n>     Deep\n> :::\n\nOut",
    );
    let callouts: Vec<&str> = html
        .split("callout callout-")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect();
    assert_eq!(callouts, ["note", "my-kind", "tip", "bug"]);
    assert_has(
        &html,
        &[
            "Outer <em>one</em></p>\n<p>Text</p>",
            "<p>Deep</p>\n</div>\n</div>\n</div>\n<p>Out</p>",
        ],
    );
    let html = rendered("::::note\n:::tip\nA\n:::\n<br>\n::::\n:::info\nB\n:::");
    assert_has(
        &html,
        &["<p>A</p>\n</div>\n<br>\n</div>\n<div class=\"callout callout-info\""],
    );
}

#[test]
fn prose_that_only_looks_like_a_dialect_stays() {
    for line in [
        "!!! Do not do that",
        "!!! Warning signs are everywhere",
        "??? What now",
        "::: mypkg.module",
        "::: mypkg",
        "import duties from \"abroad\"",
        "export const values to the bank",
        "5%% and 10%% off",
        "Press Ctrl ^C",
        "2 ^10",
        "git diff HEAD ^main",
        "Use %%time or %%timeit in a cell.",
        "%%time and %%timeit are magic.",
    ] {
        assert_has(
            &rendered(&format!("{line}\n\nThe end.")),
            &[&format!("<p>{line}</p>\n<p>The end.</p>")],
        );
    }
    assert_has(
        &rendered("> \\[!note] Shown\n\n> Text\n> [!tip]"),
        &["[!note] Shown", "[!tip]"],
    );
}

#[test]
fn footnotes_gather_at_the_end_in_order_with_links_back() {
    let site = Site::new().file(
        "content/a.md",
        "[^y]: Second, see[^z].\n\n[^X]: First.\n\nOne[^x] two[^y] one[^x].\n\n[^unused]: Spare.\n\n[^z]: Third.\n\nLast.\n",
    );
    site.build().has_no_warnings();
    let html = site.article("/a/");
    let places =
        ["Last.", "First.", "Second", "Third.", "Spare."].map(|text| html.find(text).unwrap());
    assert!(places.is_sorted(), "{html}");
    for (note, reference, number) in [
        ("fn-x", "fn-x-ref", 1),
        ("fn-y", "fn-y-ref", 2),
        ("fn-x", "fn-x-ref-1", 1),
    ] {
        assert_has(
            &html,
            &[&format!("id=\"{reference}\"><a href=\"#{note}\">{number}<")],
        );
        assert_has(
            between(&html, &format!("id=\"{note}\""), "</div>"),
            &[&format!("href=\"#{reference}\"")],
        );
    }
    assert_has(
        &site.html("/a/"),
        &["name=\"description\" content=\"One two one.\""],
    );
}

#[test]
fn bare_urls_become_links_but_not_in_code_or_in_links() {
    let html = rendered(
        "See https://a.org/x?a=1&b=2, (www.b.org) https://c.org/__init__.py `https://no.org` [https://no.org](https://d.org) \
         <a href=\"https://e.org\">https://no.org</a> <code>https://no.org</code> javascript://no.org",
    );
    let expected = [
        "https://a.org/x?a=1&amp;b=2",
        "http://www.b.org",
        "https://c.org/__init__.py",
        "https://d.org",
        "https://e.org",
    ];
    assert_eq!(crate::harness::hrefs(&html), expected);
}

#[test]
fn bold_works_beside_cjk_punctuation() {
    let html = rendered(
        "**注意：**正文**重要**。是**「引用」**的 **`a`**的 **굵게(x)**는 `**注意：**正文` **a:**b",
    );
    let bold = [
        "<strong>注意：</strong>正文<strong>重要</strong>。是<strong>「引用」</strong>的",
        "</code></strong>的",
        "(x)</strong>는",
    ];
    assert_has(&html, &bold);
    assert_has(&html, &["<code>**注意：**正文</code> **a:**b"]);
}

#[test]
fn a_code_block_shows_its_title_and_mermaid_keeps_its_source() {
    let html = rendered(
        "```js\ttitle=\"<a>.js\"\nlet a;\n```\n\n``` mermaid\nA --> B\n%% note\n```\n{{< mermaid >}}\n%% two\n{{< /mermaid >}}",
    );
    assert_has(
        &html,
        &[
            "<figcaption>&lt;a&gt;.js</figcaption>",
            "language-js\"><span class=\"hl-keyword\">let",
        ],
    );
    assert_has(
        &html,
        &[
            "<pre class=\"mermaid\">A --&gt; B\n%% note\n</pre>",
            "<pre class=\"mermaid\">%% two\n</pre>",
        ],
    );
    let html = rendered(
        "{% highlight text %}{% raw %}\n{{ a }} %%b%% $c$\n{% endraw %}{% endhighlight %}",
    );
    assert_has(&html, &["language-text\">{{ a }} %%b%% $c$\n</code>"]);
}

#[test]
fn only_a_book_hides_the_marked_lines_of_rust() {
    let code = "# fn main() {\n#[test]\n## shown\n    #\n# }\n";
    let site = Site::new().config("highlight = false").file(
        "content/a.md",
        format!("```rust,ignore\n{code}```\n```sh\n# stays\n```"),
    );
    site.build();
    assert_has(&site.article("/a/"), &[code]);
    site.write("content/SUMMARY.md", "- [A](a.md)").build();
    assert_has(
        &site.article("/a/"),
        &["language-rust\">#[test]\n# shown\n</code>", "# stays"],
    );
}

#[test]
fn an_id_that_the_author_wrote_wins() {
    let html = rendered(
        "## Setup\n## Setup\n## Use\nA[^1]\n## Wiring {#setup}\n## More {/* #setup-1 */}\n<p id=use>\n\n## N {#fn-1}\n[^1]: B",
    );
    assert_has(
        &html,
        &[
            "id=\"setup\">Wiring",
            "id=\"setup-1\">More",
            "id=\"setup-2\">Setup",
            "id=\"use-1\">Use",
            "id=\"fn-1\">N",
        ],
    );
    assert_has(&html, &["href=\"#fn-1-1\">1<"]);
}

#[test]
#[ignore = "needs Node and commonmark-spec"]
fn our_passes_change_only_what_is_documented_in_the_commonmark_examples() {
    let site = Site::new()
        .config("highlight = false")
        .file("templates/page.html", "<main>{{ page.content }}</main>");
    let script = in_repository("tests/tools/commonmark.cjs");
    site.tool("node", &[script.to_str().unwrap(), "write"]);
    site.build();
    let report = site
        .tool("node", &[script.to_str().unwrap(), "compare"])
        .stdout;
    assert!(
        between(&report, "652 examples", "\n").contains(" 0 differ"),
        "{report}"
    );
}
