//! A site's own shortcodes.

use crate::harness::{Site, assert_has, assert_lacks};

fn site(body: &str) -> Site {
    Site::new()
        .file(
            "templates/shortcodes/box.html",
            "<div class=\"{{ kind | default(value='plain') }}\">{{ body }}</div>\n",
        )
        .file(
            "templates/shortcodes/say.html",
            "{{ text | default(value=args | join(sep='+')) }}\n",
        )
        .file(
            "templates/shortcodes/chart.html",
            "<pre data-page=\"{{ page.title }}\">{{ raw_body }}</pre>",
        )
        .file(
            "templates/shortcodes/figure.html",
            "<img class=\"own\" src=\"{{ src }}\">",
        )
        .file("content/p.png", "x")
        .page("b", "title: B")
        .file("content/a.md", format!("---\ntitle: T\n---\n{body}"))
}

#[test]
fn they_are_called_in_each_syntax_with_arguments_and_a_body() {
    for (body, expected) in [
        (
            "{{< box kind=\"a\" >}}\n*In* [b](b.md)\n{{< /box >}}\nOut",
            "<div class=\"a\"><p><em>In</em> <a href=\"/b/\">b</a></p></div>\n<p>Out</p>",
        ),
        (
            "{% box(kind='a') %}\n- In\n{% end %}",
            "<div class=\"a\"><ul>\n<li>In</li>\n</ul></div>",
        ),
        (
            "{% box %}*In*{% endbox %}",
            "</h1>\n<div class=\"plain\"><em>In</em></div>",
        ),
        (
            "{{% box %}}\n    {{< box kind=b >}}\n    {{ say(text=\"In\") }}\n    {{< /box >}}\n{{% /box %}}",
            "<div class=\"plain\"><div class=\"b\"><p>In</p></div></div>",
        ),
        ("{{< say \"1. a\" >}}", "<p>1. a</p>"),
        ("{{< box />}}", "<div class=\"plain\"></div>"),
        (
            "{{< say a \"b c\" 3 >}} {% include say.html text=\"d\" %}",
            "<p>a+b c+3 d</p>",
        ),
        (
            "## Since {{< say 1.10 >}}\n[b]({{< say b.md >}})",
            "id=\"since-110\">Since 1.10<",
        ),
        (
            "{{< chart >}}\n# a < *b* %% c\n\n    d\n{{< /chart >}}",
            "<pre data-page=\"T\"># a &lt; *b* %% c\n\n    d</pre>",
        ),
        (
            "{{< figure src=\"p.png\" >}}",
            "<img class=\"own\" src=\"/p.png\">",
        ),
        ("`{{< say a >}}`", "<code>{{&lt; say a &gt;}}</code>"),
    ] {
        let site = site(body);
        site.build().has_no_warnings();
        assert_has(&site.article("/a/"), &[expected]);
    }
}

#[test]
fn arguments_stay_text() {
    let site = site(
        "{{< say text=\"<b>*x*</b> [y](z) $a$ {{< say 1 >}}\" >}}\n\n{{< box kind=`\"><script>` />}}\n\n{{< say \"# x\" >}}",
    );
    site.build().has_no_warnings();
    let html = site.article("/a/");
    assert_has(
        &html,
        &[
            "<p>&lt;b&gt;*x*&lt;/b&gt; [y](z) $a$ {{&lt; say 1 &gt;}}</p>",
            "class=\"&quot;&gt;&lt;script&gt;\"",
            "<p># x</p>",
        ],
    );
}

#[test]
fn a_body_shares_the_pages_footnotes_links_and_headings() {
    let site = site(
        "{{< box >}}\n## In\nText[^1] [ref] %%SECRET%%\n{{< /box >}}\n\n[^1]: Note\n\n[ref]: b.md",
    )
    .file("content/c.md", "[x](a.md#in)");
    site.build().has_no_warnings();
    assert_has(
        &site.article("/a/"),
        &["href=\"#fn-1\"", "<a href=\"/b/\">ref</a>"],
    );
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn what_a_template_leaves_out_or_renders_itself_does_not_leak() {
    let site = site("{{< private >}}\n## SECRET\nText[^1]\n{{< /private >}}\n\n[^1]: SECRET\n\n{{< own >}}*a* %%SECRET%%{{< /own >}}")
        .file("templates/shortcodes/private.html", "{% if site.extra.internal %}{{ body }}{% endif %}")
        .file("templates/shortcodes/own.html", "{{ raw_body | markdown }}")
        .file("templates/page.html", "{{ page.content }}{% for it in page.toc %}{{ it.title }}{% endfor %}");
    site.build();
    assert_has(&site.html("/a/"), &["<em>a</em>"]);
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn its_output_between_dollar_signs_is_no_formula() {
    let site =
        site("$x{{< key a >}}y$").file("templates/shortcodes/key.html", "<kbd>{{ args[0] }}</kbd>");
    site.build().has_no_warnings();
    assert_has(&site.article("/a/"), &["$x<kbd>a</kbd>y$"]);
}

#[test]
fn in_an_attribute_list_it_gives_only_its_words() {
    let site = site("Text\n{: title=\"{{< key a >}}\" }")
        .file("templates/shortcodes/key.html", "<kbd>{{ args[0] }}</kbd>");
    site.build().has_no_warnings();
    assert_has(&site.article("/a/"), &["<p title=\"a\">Text</p>"]);
}

#[test]
fn its_links_are_resolved_and_its_words_count_as_the_pages() {
    let site = site("Press {{< key Enter >}} for {{< button to=\"b.md\" >}}b{{< /button >}}.")
        .file("templates/shortcodes/key.html", "<kbd>{{ args[0] }}</kbd>")
        .file(
            "templates/shortcodes/button.html",
            "<a href=\"{{ to }}\">{{ body }}</a>",
        );
    site.build().has_no_warnings();
    assert_has(
        &site.html("/a/"),
        &[
            "content=\"Press Enter for b.\"",
            "Press <kbd>Enter</kbd> for <a href=\"/b/\">b</a>.",
        ],
    );
}

#[test]
fn a_fault_shows_the_line_of_the_page_and_that_of_the_template() {
    for template in [
        "<b>\n{{ missing }}</b>",
        "<b>\n{{ a + }}</b>",
        "<b>\n{{ 1 | missing }}</b>",
    ] {
        let site =
            site("{{< say a >}}\n\n{{< bad >}}").file("templates/shortcodes/bad.html", template);
        site.run(&[]).fails(&[
            "content/a.md:6: the shortcode `bad`",
            "6 | {{< bad >}}",
            "templates/shortcodes/bad.html:2:",
        ]);
        assert!(!site.has("public"));
    }
}

#[test]
fn an_edit_rebuilds_the_pages_that_use_it() {
    let site = site("{{< say a >}} {{< youtube b >}}");
    site.build();
    site.write("templates/shortcodes/say.html", "changed");
    site.build().says(&["1 file written"]);
    site.write("templates/shortcodes/youtube.html", "own");
    site.build();
    assert_has(&site.article("/a/"), &["<p>changed own</p>"]);
}

#[test]
fn those_of_a_zola_site_run_unless_they_need_zola() {
    let site =
        site("{{ say(text=\"a\") }} {{ asset() }} {{ author() }}\n\n{% quote() %}\n*b*\n{% end %}")
            .file("config.toml", "base_url = \"https://example.org\"")
            .file("templates/page.html", "{{ config.title | zolas_filter }}")
            .file(
                "templates/shortcodes/quote.html",
                "<blockquote>{{ body | markdown | safe }}</blockquote>",
            )
            .file("templates/shortcodes/author.html", "{{ config.author }}")
            .file("templates/shortcodes/asset.html", "{{ get_url(path='a') }}");
    site.build()
        .warns(&["`asset` is not understood", "`author` needs Zola"]);
    assert_has(
        &site.article("/a/"),
        &["<p>a</p>", "<blockquote><p><em>b</em></p></blockquote>"],
    );
}
