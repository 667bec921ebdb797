//! What other generators add to Markdown, and their template tags.

use crate::harness::{Site, assert_has, assert_lacks, between, rendered};

const HUGO: [&str; 2] = [
    "hugo.toml",
    "title = \"Garden\"\n[params]\nversion = \"1.*2*\"",
];
const JEKYLL: [&str; 2] = [
    "_config.yml",
    "title: Garden\nurl: https://example.org\nshop: {city: Ulm}",
];
const ZOLA: [&str; 2] = ["config.toml", "base_url = \"https://example.org\""];
const DOCUSAURUS: [&str; 2] = ["docusaurus.config.js", "module.exports = {};"];
const MKDOCS: [&str; 2] = [
    "mkdocs.yml",
    "site_name: Garden\ndocs_dir: content\nmarkdown_extensions:\n- pymdownx.arithmatex\n- pymdownx.snippets:\n    base_path: [., .parts]",
];

fn site(config: [&str; 2], body: &str) -> Site {
    let [name, text] = config;
    let site = Site::new().file(name, text).page("b", "title: B");
    site.file("content/p.png", "x")
        .file("content/a.md", format!("---\ntitle: T\n---\n{body}"))
}

/// The article of a page that must build with no warning.
#[track_caller]
fn article(config: [&str; 2], body: &str) -> String {
    let site = site(config, body);
    site.build().has_no_warnings();
    site.article("/a/")
}

#[test]
fn tabs_keep_their_labels_and_their_markdown_in_each_dialect() {
    for body in [
        "<Tabs>\n  <TabItem value=\"x\" label=\"Clay\">\n    Add **grit**.\n  </TabItem>\n\n    <TabItem value='Sand' default>Add *peat*.</TabItem>\n</Tabs>",
        "<Tabs\n  defaultValue=\"y\"\n  values={[{label: 'Clay', value: 'x'}, {label: 'Sand', value: 'y'}]}>\n<TabItem value=\"x\">\n\nAdd **grit**.\n\n</TabItem>\n<TabItem value=\"y\">\n\nAdd *peat*.\n\n</TabItem>\n</Tabs>",
        "{{< tabs \"id\" >}}\n{{% tab \"Clay\" %}} Add **grit**. {{% /tab %}}\n{{% tab name=\"Sand\" selected=true %}}\n    Add *peat*.\n{{% /tab %}}\n{{< /tabs >}}",
        "{{< tabs items=\"Clay,Sand\" >}}\n  {{< tab >}}Add **grit**.{{< /tab >}}\n  {{< tab default=true >}}Add *peat*.{{< /tab >}}\n{{< /tabs >}}",
        "=== \"Clay\"\n\n    Add **grit**.\n\n===+ \"Sand\"\n    Add *peat*.",
        "/// tab | Clay\nAdd **grit**.\n///\n\n/// tab | Sand\n    select: True\n\nAdd *peat*.\n///",
        "::: tabs\n@tab Clay\nAdd **grit**.\n@tab:active Sand\nAdd *peat*.\n:::",
    ] {
        for margin in ["", "> ", "   "] {
            let first = if margin == "   " { "1. Dig.\n\n" } else { "" };
            let html = rendered(&format!(
                "{first}{margin}{}\n\nAfter",
                body.replace('\n', &format!("\n{margin}"))
            ));
            let expected = "<div class=\"tab-group\">\n\
                <details name=\"tabs-1\">\n<summary>Clay</summary>\n<div>\n<p>Add <strong>grit</strong>.</p>\n</div>\n</details>\n\
                <details name=\"tabs-1\" open>\n<summary>Sand</summary>\n<div>\n<p>Add <em>peat</em>.</p>\n</div>\n</details>\n</div>\n";
            let end = match margin {
                "" => "<p>After",
                "> " => "</blockquote>",
                _ => "</li>",
            };
            assert_has(&html, &[&format!("{expected}{end}")]);
        }
    }
}

#[test]
fn code_can_be_in_tabs_and_groups_stay_apart() {
    for body in [
        "::: code-group\n```text [a <b>]\n*x*\n```\n```text\ny\n```\n:::",
        "```text tab title=\"a <b>\"\n*x*\n```\n\n```text tab\ny\n```",
        ":::tabs\n== a \\<b>\n```text\n*x*\n```\n== text\n```text\ny\n```\n:::",
        "{{< tabpane lang=\"text\" >}}\n  {{< tab header=\"a <b>\" >}}\n    *x*\n  {{< /tab >}}\n  {{< tab lang=\"text\" >}}y{{< /tab >}}\n{{< /tabpane >}}",
    ] {
        let html = rendered(body);
        assert_has(
            &html,
            &[
                "open>\n<summary>a &lt;b&gt;</summary>",
                "language-text\">*x*\n</code>",
                "<summary>text</summary>",
            ],
        );
        assert_eq!(html.matches("tab-group").count(), 1, "{html}");
    }
    let html =
        rendered("=== \"A\"\n    === \"In\"\n        x\n=== \"B\"\n    y\n===! \"C\"\n    z");
    assert_eq!(html.matches("tab-group").count(), 3);
    assert_eq!(html.matches("name=\"tabs-1\"").count(), 2);
}

#[test]
fn a_figure_keeps_its_caption_and_its_arguments_stay_text() {
    let html = article(
        HUGO,
        "Before\n{{< figure src=\"p.png\" alt=\"5\\\" [pot]\" link=`b.md`\n  title=\"<i>\" caption=\"A *red* [pot](b.md)\" >}}\nAfter",
    );
    assert_has(
        &html,
        &[
            "Before\n</p>\n<figure><a href=\"/b/\"><img src=\"/p.png\" alt=\"5&quot; [pot]\"></a>",
            "<figcaption><b>&lt;i&gt;</b> A <em>red</em> <a href=\"/b/\">pot</a></figcaption></figure>\n<p>After</p>",
        ],
    );
}

#[test]
fn hugos_shortcodes_are_understood() {
    for (body, expected) in [
        ("[x]({{< ref `b.md` >}})", "href=\"/b/\">x"),
        ("[x]({{% relref path=\"b\" %}})", "href=\"/b/\">x"),
        (
            ":::tip\n{{< figure\n  p.png\n  caption=`a\nb`\n>}}\n:::",
            "src=\"/p.png\" alt=\"\"><figcaption>a b<",
        ),
        (
            "{{< alert \"Not as root\" >}}\nx\n{{< /alert >}}",
            "callout-title\">Not as root<",
        ),
        (
            "|a|b|\n|-|-|\n|{{< figure src=p.png caption=\"x | y\" >}}|z|",
            "x | y</figcaption></figure></td><td>z",
        ),
        ("At {{< ref b >}}.", "At /b/."),
        (
            "{{< highlight text \"linenos=true\" >}}\n# a*b*\n{{</ highlight >}}\nx",
            "># a*b*\n</code></pre>\n<p>x",
        ),
        (
            "v{{< param version >}} `{{< param \"title\" >}}`",
            "v1.*2* <code>T</code>",
        ),
        (
            "{{< youtube a-b >}}",
            "src=\"https://www.youtube-nocookie.com/embed/a-b\"",
        ),
        (
            "{{< gist me 12 >}}",
            "href=\"https://gist.github.com/me/12\"",
        ),
        (
            "{{% alert color=\"warning\" title=\"A *b*\" %}}*In*{{% /alert %}}",
            "callout-warning\" role=\"note\">\n<p class=\"callout-title\">A *b*</p>\n<p><em>In",
        ),
        (
            "{{< details summary=\"More\" >}}\n*In*\n{{< /details >}}",
            "<summary>More</summary>\n<div>\n<p><em>In",
        ),
        (
            "|a|\n|-|\n|x {{< note >}}*y*{{< /note >}}|",
            "<td>x <em>y</em></td>",
        ),
        ("{{% include \"/b.md\" %}}", "<p>Some text.</p>"),
        (
            "{{</* a b */>}} `{{%/* c */%}}`",
            "{{&lt; a b &gt;}} <code>{{% c %}}</code>",
        ),
    ] {
        assert_has(&article(HUGO, body), &[expected]);
    }
}

#[test]
fn a_generators_rule_for_code_holds_only_on_its_own_site() {
    let code = "{{</* a */>}} {{/* b() */}} {% raw %}{{ site.title }}{% endraw %} {{ site.title }}\n--8<-- \"part.txt\"";
    for (config, changed, to) in [
        (HUGO, "{{</* a */>}}", "{{< a >}}"),
        (ZOLA, "{{/* b() */}}", "{{ b() }}"),
        (
            JEKYLL,
            "{% raw %}{{ site.title }}{% endraw %} {{ site.title }}",
            "{{ site.title }} Garden",
        ),
        (MKDOCS, "--8<-- \"part.txt\"", "Part"),
        (DOCUSAURUS, "nothing", ""),
    ] {
        let site = site(config, &format!("```\n{code}\n```")).file("part.txt", "Part\n");
        site.build().has_no_warnings();
        let html = site.article("/a/");
        let shown = between(&html, "<code>", "\n</code>")
            .replace("<code>", "")
            .replace("&lt;", "<")
            .replace("&gt;", ">")
            .replace("&quot;", "\"");
        assert_eq!(shown, code.replace(changed, to));
    }
}

#[test]
fn liquids_addresses_and_values_are_filled_in() {
    for (body, expected) in [
        (
            "![x]({{ \"/p.png\" | relative_url }})",
            "src=\"/sub/p.png\"",
        ),
        (
            "<img src=\"{{ 'p.png' | absolute_url }}\">",
            "src=\"/sub/p.png\"",
        ),
        (
            "[x]({{ \"/b/\" | prepend: site.baseurl }})",
            "href=\"/sub/b/\"",
        ),
        ("[x]({{ site.url }}{{site.baseurl}}/b/)", "href=\"/sub/b/\""),
        ("[x]({{ site.baseurl }})", "href=\"/sub/\""),
        (
            "[x]({{ site.baseurl }}/{% post_url 2020-04-02-sowing %})",
            "href=\"/sub/sowing/\"",
        ),
        (
            "[x][y]\n\n[y]: {%- link content/b.md -%}",
            "href=\"/sub/b/\"",
        ),
        (
            "<i data-a=\"{{ '/p.png' | relative_url }}\"></i>",
            "data-a=\"/sub/p.png\"",
        ),
        (
            "{{ page.title }} in {{ site.shop.city | upcase }}, {{ site.data.shop.opens }}",
            "T in ULM, 9",
        ),
        (
            "{% assign a = 'x' %}{% capture b %}*{{ a }}*{% endcapture %}{{ b | markdownify }}",
            "<p><em>x</em></p>",
        ),
        (
            "{% include tip.html text=\"Dig\" to='/b/' %}",
            "<a href=\"/sub/b/\">Dig</a>",
        ),
        (
            "{% highlight text %}\n{% raw %}{% endhighlight %}{{ site.title }}{% endraw %}\n{% endhighlight %}",
            ">{% endhighlight %}{{ site.title }}\n<",
        ),
        (
            "{% capture c %}Dig{% endcapture %}{% include tip.html text=c to=page.url %}",
            "<a href=\"/sub/a/\">Dig</a>",
        ),
        (
            "At {{ '/b/' | absolute_url }}",
            ">https://example.org/sub/b/<",
        ),
        (
            "{% raw %}\n```\n{{ a }}\n```\n{% endraw %}",
            "<code>{{ a }}\n<",
        ),
    ] {
        let site = site(JEKYLL, body)
            .config("base_url = \"/sub/\"")
            .page("_posts/2020-04-02-sowing", "permalink: /sowing/")
            .file("_data/shop.yml", "opens: 9")
            .file(
                "_includes/tip.html",
                "<a href=\"{{ include.to | relative_url }}\">{{ include.text }}</a>",
            );
        site.build().has_no_warnings();
        assert_has(&site.article("/a/"), &[expected]);
    }
}

#[test]
fn attribute_lists_go_to_their_elements() {
    for (body, expected) in [
        (
            "Dig.\n{: .lead #dig }\n\n[x](#dig)",
            "<p class=\"lead\" id=\"dig\">Dig.</p>",
        ),
        (
            "{: .a title=\"<b c\"}\n{: .b}\nDig.",
            "<p class=\"a b\" title=\"&lt;b c\">Dig.</p>",
        ),
        (
            "## Beds\n{: .no_toc #own }\nText",
            "<h2 id=\"own\" class=\"no_toc\">Beds",
        ),
        (
            "<span>*a*</span>{: .b}",
            "<span class=\"b\"><em>a</em></span></p>",
        ),
        ("<span>\n*a*{: .b}\n</span>", "<p><span>\n<em class=\"b\">"),
        ("> Dig.\n{: .wide}", "<blockquote class=\"wide\">"),
        (
            "- a\n- {: .b} b\n{: .list}",
            "<ul class=\"list\">\n<li>a</li>\n\n<li class=\"b\">",
        ),
        ("|a|\n|-|\n|b|\n{: .grid}", "<table class=\"grid\">"),
        ("```\nx\n```\n{: .wide}", "<pre class=\"wide\">"),
        (
            "*a*{:.b} `c`{: .d} ![e](p.png){: width=\"3\"}",
            "<em class=\"b\">a</em> <code class=\"d\">c</code> <img src=\"/p.png\" alt=\"e\" width=\"3\"",
        ),
        ("{:big: .a}\n\nDig.\n{:big}", "<p class=\"a\">Dig.</p>"),
        (
            "{: .warning }\nCare.",
            "<p class=\"warning callout callout-warning\">Care.",
        ),
        (
            "## A\n{: .no_toc}\n\n1. TOC\n{:toc}\n\n## B\n### C\n## D",
            "</h2>\n<ul><li><a href=\"#b\">B</a><ul><li><a href=\"#c\">C</a></li></ul></li>\n<li><a href=\"#d\">D</a></li></ul>",
        ),
        ("Write {:?} or\n{:key \"value\"}", "Write {:?} or\n{:key"),
    ] {
        assert_has(&article(JEKYLL, body), &[expected]);
    }
}

#[test]
fn html_with_the_markdown_attribute_holds_markdown() {
    for (body, expected) in [
        (
            "<figure markdown=\"span\">\n  ![Leaf](p.png)\n  <figcaption markdown>A *leaf*</figcaption>\n</figure>",
            "<figcaption>\nA <em>leaf</em>\n</figcaption>",
        ),
        (
            "<div class=\"a\" markdown=\"1\">\n    ## In\n    <div>*raw*</div>\n</div>\n*Out*",
            "<div>*raw*</div>\n</div>\n<p><em>Out</em>",
        ),
        (
            "<table>\n  <tr>\n    <td markdown=\"1\">*a*</td>\n    <td>*b*</td>\n  </tr>\n</table>",
            "<td>\n<em>a</em>\n</td>\n    <td>*b*</td>",
        ),
        (
            "<details open markdown='block'>\n<summary>S</summary>\n- a\n</details>",
            "<details open>",
        ),
        (
            "<details markdown=\"1\">\n<summary>S</summary>\n*a*\n</details>",
            "</summary>\n<p><em>a</em></p>\n</details>",
        ),
        (
            "<div markdown=\"0\">\n*a*\n</div>\n```\n<div markdown>*b*</div>\n```",
            "*a*\n</div>\n<pre><code>&lt;div markdown&gt;*b*",
        ),
    ] {
        assert_has(&article(JEKYLL, body), &[expected]);
    }
}

#[test]
fn brackets_are_math_only_where_the_site_says_so() {
    let body = "A \\(a*b*c\\) and \\[1\\].\n\n\\[\nx\n=\ny\n\\]\n\n\\begin{align}\na &= b\n\\end{align}\n\n`\\(d\\)`";
    let html = article(MKDOCS, body);
    assert_eq!(
        (
            html.matches("<math").count(),
            html.matches("display=\"block\"").count()
        ),
        (3, 2)
    );
    assert_has(&html, &["and [1].", "<code>\\(d\\)</code>"]);
    assert_has(&article(HUGO, "A \\(a\\)."), &["A (a)."]);
    let site = Site::new().file("content/a.md", "---\nmath: true\n---\n\\\\(a\\\\)");
    site.build();
    assert_has(&site.article("/a/"), &["<math"]);
}

#[test]
fn snippets_are_filled_in_but_for_what_is_held_back() {
    let body = "--8<-- \"nested.md\"\n\n- Item\n\n    --8<--\n    code.py:main\n    ; skipped.md\n    --8<--\n\n;--8<-- \"shown.md\"\n\n\
                --8<-- \"content/draft.md\"\n--8<-- \".env\"\n--8<-- \"../outside.txt\"";
    let site = site(MKDOCS, body)
        .file(
            ".parts/nested.md",
            "*One*\n--8<-- 'code.py:1:1'\n*[HTML]: Markup",
        )
        .file(
            "code.py",
            "first\n# --8<-- [start:main]\nmiddle\n# --8<-- [end:main]\n",
        )
        .file("content/draft.md", "---\ndraft: true\n---\nSECRET")
        .file(".env", "SECRET");
    site.build().warns(&[
        "a.md:15: `content/draft.md` is not included",
        "a dot file",
        "outside the site root",
    ]);
    assert_has(
        &site.article("/a/"),
        &[
            "<em>One</em>\nfirst</p>",
            "<p>middle</p>\n</li>",
            "<p>--8&lt;-- ",
        ],
    );
    assert_lacks(&site.all_output(), &["SECRET", "Markup"]);
}

#[test]
fn only_a_void_element_of_jsx_gets_no_closing_tag() {
    let body = "<table><colgroup><col span={2} /></colgroup></table>\n\n<video width={3} />\n";
    let site = site(DOCUSAURUS, body);
    site.build();
    assert_has(
        &site.article("/a/"),
        &["<col span=\"2\"></colgroup>", "<video width=\"3\"></video>"],
    );
}

#[test]
fn mdx_shows_the_pages_that_it_imports() {
    let body = "import Part from './_part.mdx';\nimport Draft from './_draft.md';\n\n<Part who=\"Bo\" /> {frontMatter.title}\n\n<Draft />\n\n\
                <img src={require('./p.png').default} style={{width: 3}} className=\"a\" />\n\n<Link to=\"/b\">*B*</Link> and Vec<T>";
    let site = site(DOCUSAURUS, body)
        .file("content/_part.mdx", "*Shared* {props.who}")
        .file("content/_draft.md", "---\ndraft: true\n---\nSECRET");
    site.build().warns(&["`./_draft.md` is not included"]);
    assert_has(
        &site.article("/a/"),
        &[
            "<em>Shared</em> Bo T",
            "<img src=\"/p.png\" class=\"a\">",
            "<a href=\"/b/\"><em>B</em></a>",
        ],
    );
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn an_expression_of_mdx_has_its_value_or_is_reported() {
    let page = "import logo from './p.png';\nimport Chart from './chart.js';\nexport const v = '2.*';\nexport const port = 80;\n\n\
                Hello{' '}\n<b>you</b>, at {v} and `{v}`.\n\n<img src={logo} alt=\"x\" />\n\n\
                It has {rows.length} rows. <a href={Chart.url}>More</a> {1 + 1} {`v${v}`} {'{'}{port}";
    let site = site(DOCUSAURUS, "").file("content/c.mdx", page);
    site.run(&["-v"]).warns(&[
        "c.mdx:11: the expression `{rows.length}` is not understood",
        "`{1 + 1}` is not",
        "`{`v${v}`}` is not",
        "c.mdx:11: the expression `href={…}` is not understood",
    ]);
    assert_has(
        &site.article("/c/"),
        &[
            "Hello \n<b>you</b>, at 2.* and <code>{v}</code>.",
            "<img src=\"/p.png\" alt=\"x\"",
            "{80</p>",
        ],
    );
}

#[test]
fn a_title_may_depend_on_the_lines_below_it() {
    for (text, title) in [
        ("# Plain *one* #\nText", "Plain one"),
        ("# See [moss]\n\n[moss]: https://example.org/", "See moss"),
        ("# Open %% a\n\nb %%\n", "Open"),
    ] {
        let site = Site::new().file("content/a.md", text);
        site.build();
        assert_has(&site.html("/a/"), &[&format!("<title>{title} ·")]);
    }
}

#[test]
fn markdownify_renders_within_html() {
    for (filters, text, expected) in [
        (
            "",
            "Read **[b](b.md)**",
            "<div><p>Read <strong><a href=\"/b/\">b</a></strong></p>",
        ),
        ("", "Let $$a*b*c$$ be", "<div><p>Let <math>"),
        (
            "",
            "[b](b.md){: .button }",
            "<a href=\"/b/\" class=\"button\">",
        ),
        (
            "| remove: '<p>' | remove: '</p>'",
            "*a*",
            "<div><em>a</em></div>",
        ),
    ] {
        let site = site(
            JEKYLL,
            &format!("{{% include note.html text=\"{text}\" %}}"),
        )
        .file(
            "_includes/note.html",
            format!("<div>{{{{ include.text | markdownify {filters} }}}}</div>"),
        );
        site.build().has_no_warnings();
        assert_has(&site.article("/a/"), &[expected]);
    }
}

#[test]
fn kramdown_keeps_a_formula_in_its_sentence_and_its_options_are_reported() {
    let body =
        "{::options parse_block_html=\"true\" /}\n\nLet $$x$$ be.\n\n$$y$$\n\n|a|\n|-|\n|$$z$$|";
    let site = site(JEKYLL, body);
    site.build()
        .warns(&["`parse_block_html` is not understood"]);
    let article = site.article("/a/");
    assert_has(&article, &["Let <math><mi>x"]);
    assert_eq!(article.matches("display=\"block\"").count(), 1);
}

#[test]
fn an_imported_page_names_files_from_its_own_folder() {
    let partial = "import Inner from './_inner.mdx';\n\n[../b.md](../b.md#top) [again][b] `[c](c.md)` [up](../) <Inner /> ![y](@site/static/r.png)\n\n[b]: ../b.md";
    for path in ["./parts/_part.mdx", "@site/content/parts/_part.mdx"] {
        let site = site(
            DOCUSAURUS,
            &format!("import Part from '{path}';\n\n<Part />"),
        )
        .file("content/b.md", "Text\n\n## Top")
        .file("content/parts/_part.mdx", partial)
        .file(
            "content/parts/_inner.mdx",
            "![x](../p.png) <a href=\"../b.md\">raw</a>",
        )
        .file("static/r.png", "x");
        site.build().has_no_warnings();
        assert_has(
            &site.article("/a/"),
            &[
                "<a href=\"/b/#top\">../b.md</a> <a href=\"/b/\">again</a> <code>[c](c.md)</code> <a href=\"/\">up</a>",
                "src=\"/p.png\"",
                "src=\"/r.png\"",
                "<a href=\"/b/\">raw",
            ],
        );
    }
}

#[test]
fn each_tag_that_is_not_understood_is_reported_and_is_no_summary() {
    for (config, tag, name) in [
        (HUGO, "{{< banner >}}", "the shortcode `banner`"),
        (ZOLA, "{{ banner() }}", "the shortcode `banner`"),
        (JEKYLL, "{% banner %}", "the tag `banner`"),
        (JEKYLL, "{{ site.banner }}", "the value `site.banner`"),
        (
            JEKYLL,
            "{% for a in b %}{{ a }}{% endfor %}",
            "the tag `for`",
        ),
        (DOCUSAURUS, "<Banner a={1} />", "the component `Banner`"),
        (
            MKDOCS,
            "{% include banner.html %}",
            "the tag `include banner.html`",
        ),
    ] {
        let site = site(
            config,
            &format!("{tag}\n\nThe leeks are up.\n\n{tag}\n\n{{{{< other >}}}}"),
        );
        site.build().warns(&[
            "in 3 places",
            &format!("a.md:4: {name} is not understood (2 times)"),
            "a.md:10: the shortcode `other`",
        ]);
        site.run(&["-v"]).warns(&["also at content/a.md:8"]);
        assert_has(
            &site.html("/a/"),
            &["name=\"description\" content=\"The leeks are up.\""],
        );
        assert_eq!(site.article("/a/").contains("anner"), config == MKDOCS);
    }
}

#[test]
fn a_shortcode_that_is_typed_wrongly_is_reported() {
    for (tag, fault) in [
        ("{{< ref \"b.md\" }}", "`ref` never ends"),
        ("{{< figure src=\"p.png\" %}}", "`figure` never ends"),
        (
            "{{< youtube id=\"a >}}",
            "`youtube` has a quote that is never closed",
        ),
        ("{% note() %}", "`note` has no `{% end %}`"),
        ("{{< param missing >}}", "`param` lacks"),
    ] {
        site(HUGO, tag).build().warns(&["a.md:4", fault]);
    }
}

#[test]
fn liquid_is_text_where_no_generator_runs_it() {
    let text = "{% note %}x{% endnote %} {% youtube a %} {{ page.title }}";
    assert_has(&rendered(text), &[text]);
}

#[test]
fn vitepress_includes_code_and_markdown() {
    let page = "::: code-group\n<<< @/a.txt\n<<< ./a.txt{1} [Second]\n:::\n\n<!--@include: ./_part.md-->\n\n::: v-pre\nx\n:::";
    let site = Site::new()
        .file("content/a.md", page)
        .file("content/a.txt", "*Code*")
        .file("content/_part.md", "*Part*");
    site.build().has_no_warnings();
    assert_has(
        &site.article("/a/"),
        &[
            "<summary>a.txt",
            "<summary>Second",
            ">*Code*\n</code>",
            "<em>Part</em>",
        ],
    );
    assert_lacks(&site.article("/a/"), &["callout"]);
}

#[test]
fn a_snippet_in_the_content_folder_is_included_only_if_it_is_no_draft() {
    let config = "site_name: G\ndocs_dir: content\nexclude_docs: /parts/\ndraft_docs: plan.md\nmarkdown_extensions:\n- pymdownx.snippets: {base_path: [content/parts, content/more]}";
    let site = site(
        ["mkdocs.yml", config],
        "--8<--\nshown.txt\nplan.md\nignored.txt\n--8<--",
    )
    .file("content/parts/shown.txt", "Shown")
    .file("content/parts/plan.md", "SECRET")
    .file("content/more/ignored.txt", "SECRET")
    .file("content/.cssignore", "ignored.txt");
    site.build()
        .warns(&["`plan.md` is not included", "`ignored.txt` is not included"]);
    assert_has(&site.article("/a/"), &["Shown"]);
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn a_line_that_starts_with_an_emojis_name_is_no_definition() {
    assert_has(
        &rendered("Hello\n\n:wave: there"),
        &["<p>Hello</p>\n<p>:wave: there</p>"],
    );
}
