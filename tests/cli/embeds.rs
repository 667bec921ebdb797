//! Obsidian's embeds and block references.

use crate::harness::{Site, assert_has, assert_lacks, between};

const NOTE: &str = "# Tea\n\nIntro ![](cup.png) [[#Brewing]] %%SECRET%%\n\n## Brewing\n\nSteep it.[^1] ^steep\n\n### Water\n\n\
                    - Soft ^soft-1\n- Hard\n\n| Table |\n|-|\n| Cell |\n\n^table\n\n## Serving\n\nPour.\n\n[^1]: Three minutes.\n";

fn vault(page: &str) -> Site {
    Site::new()
        .file("content/notes/tea.md", NOTE)
        .file("content/notes/cup.png", "")
        .file("content/a.md", page)
}

#[test]
fn a_note_is_embedded_with_its_own_links_and_none_of_its_anchors() {
    let site = vault("Before ![[tea]] after[^1]\n\n## Brewing\n\n[^1]: Mine.");
    site.build().has_no_warnings();
    let html = site.article("/a/");
    assert_has(
        &html,
        &[
            "<p>Before </p>\n<div class=\"embed\">",
            "<a href=\"/notes/tea/\">Tea</a>",
            "</div>\n<p> after",
        ],
    );
    assert_has(
        &html,
        &[
            "src=\"/notes/cup.png\"",
            "href=\"/notes/tea/#brewing\"",
            "<h2>Serving</h2>",
            "Three minutes",
            "Mine.",
        ],
    );
    assert_lacks(&html, &["SECRET", "^steep"]);
    let ids: Vec<&str> = html
        .split(" id=\"")
        .skip(1)
        .map(|rest| rest.split('"').next().unwrap())
        .collect();
    assert_eq!(
        ids,
        [
            "embed1-fn-1-ref",
            "embed1-fn-1",
            "fn-1-ref",
            "brewing",
            "fn-1"
        ]
    );

    site.write("content/notes/tea.md", "Changed").build();
    assert_has(&site.article("/a/"), &["Changed"]);
}

#[test]
fn a_section_or_a_block_is_embedded_alone() {
    let words = [
        "Intro",
        "Steep",
        "Three minutes",
        "Soft",
        "Hard",
        "Cell",
        "Pour",
    ];
    let parts: [(&str, &[&str]); 5] = [
        ("![[tea#Brewing]]", &words[1..6]),
        ("![[tea#Brewing#Water]]", &words[3..6]),
        ("![[tea#^steep]]", &words[1..3]),
        ("![[tea#^soft-1]]", &words[3..4]),
        ("![](notes/tea.md#^table)", &words[5..6]),
    ];
    for (embed, expected) in parts {
        let site = vault(embed);
        site.build().has_no_warnings();
        let html = site.article("/a/");
        assert_eq!(
            words
                .into_iter()
                .filter(|word| html.contains(word))
                .collect::<Vec<_>>(),
            expected,
            "{embed}"
        );
    }
    vault("![[tea#Nowhere]]")
        .build()
        .warns(&["has no anchor `#Nowhere`"]);
}

#[test]
fn a_block_can_be_linked_to() {
    let site = vault("[[tea#^steep]] [[tea#^table|it]]");
    site.run(&["--strict"]).succeeds();
    assert_has(
        &site.article("/a/"),
        &["href=\"/notes/tea/#%5Esteep\">tea<", "#%5Etable\">it<"],
    );
    let html = site.article("/notes/tea/");
    assert_has(
        &html,
        &[
            "<span id=\"^steep\"></span>\n<p>Steep",
            "<li><span id=\"^soft-1\"></span>Soft</li>",
            "id=\"^table\"></span><div class=\"table\"",
        ],
    );
    assert_lacks(&crate::harness::without_tags(&html), &["^"]);
}

#[test]
fn an_id_that_may_be_a_word_is_hidden_once_a_link_names_it() {
    let site = Site::new().file("content/b.md", "- Milk ^list");
    site.build();
    assert_has(&site.article("/b/"), &["Milk ^list"]);
    site.write("content/a.md", "[[b#^list]]")
        .build()
        .has_no_warnings();
    site.write("content/a.md", "None").build();
    assert_has(&site.article("/b/"), &["Milk ^list"]);
    site.write("content/a.md", "[[b#^list]]").build();
    assert_has(&site.article("/b/"), &["Milk</li>"]);
}

#[test]
fn an_embed_never_brings_in_what_is_not_published() {
    let site = vault(
        "Text ![[secret plan]] ![[Secret Plan#Part]] ![](secret%20plan.md)\n\n![[relay]]\n\n![[.env]] ![[../notes.md]]",
    )
    .file("content/relay.md", "![[secret plan]]")
    .file("content/Secret Plan.md", "---\npublish: false\n---\n## Part\nSECRET")
    .file("content/.env", "SECRET")
    .file("notes.md", "SECRET");
    site.run(&["-v"]).succeeds().warns(&[
        "a.md:1: `secret plan` is not published, so it is not embedded",
        "`.env` leads nowhere",
    ]);
    assert_lacks(&site.all_output().to_lowercase(), &["secret"]);
}

#[test]
fn embeds_that_go_round_or_multiply_end_in_links() {
    let site = vault("![[b]]\n\n## See ![[b]]")
        .file("content/b.md", "Bee ![[a]]")
        .file(
            "content/c.md",
            "![[c#X]]\n\n## X\n\n".to_owned() + &"![[c#X]] ![[d]]".repeat(30),
        );
    let site = site
        .file("content/d.md", "![[e]]".repeat(30))
        .file("content/e.md", "![[tea]]".repeat(30));
    site.build().has_no_warnings();
    assert_eq!(site.article("/a/").matches("Bee").count(), 1);
    assert_has(
        between(&site.article("/a/"), "<h2 id", "</h2>"),
        &["<a href=\"/b/\">b</a>"],
    );
    assert!(site.article("/c/").len() < 32 << 20);
}

#[test]
fn each_medium_gets_its_element_and_its_size() {
    let page = "![[v.MP4|640]] ![Talk](s.mp3) ![[d.pdf#page=3]] ![[z.zip]] ![[p.png|300]] ![[p.png|A cat|30x20]] ![A dog|50](p.png) ![2024](p.png)";
    let site = ["v.MP4", "s.mp3", "d.pdf", "z.zip", "p.png"]
        .iter()
        .fold(vault(page), |site, name| {
            site.file(&format!("content/{name}"), "")
        });
    site.build().has_no_warnings();
    let expected = [
        "<video src=\"/v.MP4\" controls preload=\"metadata\" aria-label=\"v.MP4\" width=\"640\">",
        "<audio src=\"/s.mp3\" controls preload=\"metadata\" aria-label=\"Talk\">",
        "data=\"/d.pdf#page=3\" type=\"application/pdf\"",
        " <a href=\"/z.zip\">z.zip</a> ",
        "alt=\"p.png\" width=\"300\" />",
        "alt=\"A cat\" width=\"30\" height=\"20\" loading=\"lazy\" />",
        "alt=\"A dog\" width=\"50\" loading=\"lazy\" />",
        "alt=\"2024\" loading=\"lazy\" />",
    ];
    assert_has(&site.article("/a/"), &expected);
}

#[test]
fn only_a_real_link_to_its_own_page_hides_an_id_that_may_be_a_word() {
    for (text, is_link) in [
        ("```sh\nsed 's#^main##' f\n[[b#^main]]\n```", false),
        ("Code:\n\n    [[b#^main]]", false),
        ("`[[b#^main]]` and <code>b#^main</code>", false),
        (
            "%% [[b#^main]] %% s#^main## [x](https://example.com/b#^main)",
            false,
        ),
        ("[[#^main]] ^main", false),
        ("![[b#^main]]", true),
        ("[x](b.md#^main)", true),
        ("<a href=\"/b/#^main\">x</a>", true),
    ] {
        let site = Site::new()
            .file("content/a.md", text)
            .file("content/b.md", "git log HEAD ^main");
        site.build();
        assert_eq!(site.article("/b/").contains("HEAD</p>"), is_link, "{text}");
    }
}
