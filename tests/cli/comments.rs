//! Comments that are not for readers.

use crate::harness::{Site, assert_has, assert_lacks, rendered};

const FORMS: [[&str; 2]; 7] = [
    ["%%", "%%"],
    ["{% comment %}", "{% endcomment %}"],
    ["{%- comment -%}", "{%- endcomment -%}"],
    ["{::comment}", "{:/}"],
    ["{/*", "*/}"],
    ["{ /*", "*/ }"],
    ["{{< comment >}}", "{{< /comment >}}"],
];

#[test]
fn a_comment_is_dropped_wherever_it_stands() {
    let places = [
        "# Title (SECRET)\n\nBefore (SECRET) after",
        "Before\n(SECRET\nSECRET)\nafter",
        "Before\n\n(\n# SECRET\n\n- SECRET\n\n```\nSECRET\n```\n\n<div>SECRET</div>\n\n![[SECRET]] {{#include SECRET}}\n\n    SECRET\n)\n\nafter",
        "Before 2024( SECRET ) and ( SECRET ) after",
        "( it`s SECRET ) Before `code` ( SECRET ) after",
        "<img src=\"https://example.org/a.png\" alt=\"Before\">\n(SECRET)\n\nafter",
        "Before (SECRET[^1]) after\n\n[^1]: SECRET[^2]\n\n[^2]: SECRET",
        "- Before\n  (SECRET)\n- after",
        "> [!note] Before (SECRET)\n> (\n> SECRET\n> )\n> after",
        "!!! note\n\n    Before (SECRET)\n\n    === \"Tab\"\n\n        (SECRET) after",
        "| Before |\n|-|\n(SECRET)\n| after (SECRET) |",
        "[Before (SECRET)]<https://example.com/>[^1] (SECRET[^2])\n\n[^1]: after (SECRET)\n\n[^2]: SECRET",
        "Before $5 (SECRET 4$) after",
        "(\n```\n)\n\nBefore (SECRET) after",
    ];
    for [opening, closing] in FORMS {
        let mut site = Site::new().config("base_url = \"https://example.com/\"");
        for (index, place) in places.iter().enumerate() {
            site = site.file(
                &format!("content/2020-01-01-p{index}.md"),
                place.replace('(', opening).replace(')', closing),
            );
        }
        site.build().has_no_warnings();
        assert_lacks(&site.all_output(), &["SECRET", "secret", opening]);
        (0..places.len()).for_each(|index| {
            assert_has(
                &site.article(&format!("/2020-01-01-p{index}/")),
                &["Before", "after"],
            )
        });
    }
}

#[test]
fn what_a_comment_opens_ends_with_it() {
    assert_has(
        &rendered("%%\n:::note\nx\n%%\n\nText"),
        &["</h1>\n<p>Text</p>"],
    );
    let html =
        rendered("%% use {% highlight c %} %%\n\n{% highlight text %}\n*a*\n{% endhighlight %}");
    assert_has(&html, &["language-text\">*a*\n</code>"]);
}

#[test]
fn mdx_text_is_not_code_for_being_indented_in_a_component() {
    let page = "<Tabs>\n  <TabItem>\n\n    *Text* {/* SECRET */}\n\n    ```\n    {/* a */}\n    ```\n\n  </TabItem>\n</Tabs>\n\n<B>\n```\n{/* b */}\n```\n</B>";
    let site = Site::new().file("content/a.mdx", page);
    site.build();
    assert_has(
        &site.article("/a/"),
        &["<p><em>Text</em></p>", "<code>{/* a */}\n", "{/* b */}"],
    );
}

#[test]
fn percent_signs_that_may_be_either_are_warned_of() {
    for (page, warning, is_shown) in [
        (
            "Before %% WORD\n\nmore %%",
            "ends in a later paragraph",
            false,
        ),
        ("Before %% WORD", "what follows it is published", true),
        ("<div>%%WORD%%</div>", "within a line of raw HTML", true),
    ] {
        let site = Site::new().file("content/a.md", page);
        site.run(&["--strict"])
            .succeeds()
            .warns(&["a.md:1: ", warning]);
        assert_eq!(site.all_output().contains("WORD"), is_shown);
    }
    assert_has(
        &rendered("<div class=\"mermaid\">\n%%{init: {}}%%\n%% a\n</div>"),
        &["%%{init: {}}%%\n%% a"],
    );
}

#[test]
fn a_comment_on_lines_of_its_own_splits_nothing() {
    assert_has(
        &rendered("One\n%%\nx\n%%\ntwo\n\n|a|\n|-|\n%%x%%\n|b|"),
        &["<p>One\ntwo</p>", "<td>b</td>"],
    );
}

#[test]
fn a_template_languages_comment_goes_from_raw_html_too_but_not_from_code() {
    let html = rendered(
        "<div>\n{% comment %}x{% comment %}y{% endcomment %}z{% endcomment %}{/* x */}{% # x %}100%% and 5%%\n<pre>{/* a */}</pre></div>\n\n\
         <code>%%b%%</code> {% raw %}{% comment %}c{% endcomment %}{% endraw %} \\%%d {{/* e */}}",
    );
    assert_has(
        &html,
        &[
            "<div>\n100%% and 5%%\n<pre>{/* a */}</pre>",
            "%%b%%</code> {% comment %}c{% endcomment %} %%d {{/* e */}}",
        ],
    );
}

#[test]
fn one_that_is_never_closed_hides_the_rest_with_a_warning_that_strict_lets_pass() {
    for opening in ["%%", "{% comment %}", "{/*"] {
        let site = Site::new().file(
            "content/a.md",
            format!("---\n---\n!!! note\n    Shown\n\n{opening} SECRET\n\nSECRET"),
        );
        site.run(&["--strict"])
            .succeeds()
            .warns(&["a.md:6: this comment is never closed"]);
        assert_lacks(&site.all_output(), &["SECRET"]);
        site.build().warns(&["never closed"]);
    }
}
