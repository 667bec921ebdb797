//! A site in several languages.

use serde_json::Value;

use crate::harness::{Site, assert_has, assert_lacks, between, hrefs};

const CONFIG: &str = "title = \"Garden\"\nbase_url = \"https://example.com/\"\n";
const GERMAN: &str = "[languages.de]\ntitle = \"Garten\"\nwords = { latest = \"Frisch\" }\n";

/// Each way to lay the languages out: the config, and the paths of an English and of a German page.
const LAYOUTS: [[&str; 3]; 4] = [
    ["", "content/{}.md", "content/{}.de.md"],
    ["", "content/{}.en.md", "content/de/{}.md"],
    [
        "content = \"content/en\"\n",
        "content/en/{}.md",
        "content/de/{}.md",
    ],
    ["", "content/{}.md", "deutsch/{}.md"],
];

fn garden([config, english, german]: [&str; 3]) -> Site {
    let folder = if german.starts_with("deutsch") {
        "content = \"deutsch\""
    } else {
        ""
    };
    let site = Site::new().config(&format!("{config}{CONFIG}{GERMAN}{folder}"));
    let page =
        |pattern: &str, name: &str, text: &str| _ = site.write(&pattern.replace("{}", name), text);
    page(
        english,
        "posts/leeks/index",
        "---\ntitle: Leeks\ndate: 2025-03-01\ntags: [food]\n---\nUp. [[About]]",
    );
    page(
        german,
        "posts/leeks/index",
        "---\ntitle: Lauch\ndate: 2025-03-01\ntags: [Essen]\n---\n![x](leek.png) [a](../../about.md#wir) [b](../../shop.md) [c](/about/)",
    );
    page(
        english,
        "about",
        "# About\n\n[de]({{< relref path=\"about\" lang=\"de\" >}}) [x](/de/posts/)",
    );
    page(
        german,
        "about",
        "---\ntitle: Über uns\nurl: /ueber/\naliases: [/alt/]\n---\n## Wir",
    );
    page(english, "shop", "# Shop\n\nBuy.");
    site.write(
        &english
            .replace("{}", "posts/leeks/leek")
            .replace(".en", "")
            .replace(".md", ".png"),
        "x",
    );
    site
}

fn switcher(site: &Site, url: &str) -> Vec<String> {
    hrefs(between(
        &site.html(url),
        "class=\"site-languages\"",
        "</nav>",
    ))
}

#[test]
fn each_language_has_its_own_site_in_every_layout() {
    for layout in LAYOUTS {
        let site = garden(layout);
        site.build().has_no_warnings();
        assert_lacks(&site.html("/"), &["Lauch", "Über"]);
        assert_has(
            &site.html("/de/"),
            &[
                "<html lang=\"de\"",
                "<title>Garten",
                "Lauch",
                "href=\"/de/atom.xml\"",
                "href=\"/theme.css\"",
            ],
        );
        assert_lacks(&site.html("/de/"), &["Leeks", "Shop"]);
        assert_has(
            &site.article("/de/posts/leeks/"),
            &[
                "1. März 2025",
                "href=\"/de/tags/essen/",
                "src=\"/posts/leeks/leek.png\"",
                "\"/de/ueber/#wir\">a",
                "\"/shop/\">b",
                "\"/about/\">c",
            ],
        );
        assert_has(&site.article("/about/"), &["\"/de/ueber/\">de"]);
        assert_has(
            &site.read("public/de/atom.xml"),
            &["Lauch", "<id>https://example.com/de/</id>"],
        );
        assert_lacks(&site.read("public/atom.xml"), &["Lauch"]);
        assert_has(
            &site.read("public/sitemap.xml"),
            &["com/about/", "com/de/ueber/"],
        );
        assert!(site.has("public/de/404.html") && site.has("public/de/alt/index.html"));
        let built = site.files("public");
        site.remove("public").run(&["--locked"]).succeeds();
        assert_eq!(
            site.files("public").keys().collect::<Vec<_>>(),
            built.keys().collect::<Vec<_>>()
        );
        site.run(&["plan", "--check"]).succeeds();
    }
}

#[test]
fn translations_link_to_each_other() {
    for layout in LAYOUTS {
        let site = garden(layout);
        site.build();
        for url in ["/about/", "/de/ueber/"] {
            assert_eq!(switcher(&site, url), ["/about/", "/de/ueber/"]);
            assert_has(
                &site.html(url),
                &[
                    "hreflang=\"en\" href=\"https://example.com/about/\"",
                    "hreflang=\"de\" href=\"https://example.com/de/ueber/\"",
                    ">Deutsch</a>",
                ],
            );
        }
        assert_eq!(switcher(&site, "/posts/"), ["/posts/", "/de/posts/"]);
        assert_eq!(switcher(&site, "/shop/"), ["/shop/", "/de/"]);
        assert_lacks(&site.html("/shop/"), &["hreflang"]);
    }
}

#[test]
fn a_new_translation_reaches_its_original_and_an_unlisted_one_does_not() {
    let site = garden(LAYOUTS[0]).page("shop", "translationKey: buy");
    site.build();
    site.write(
        "content/laden.de.md",
        "---\ntranslationKey: buy\n---\nKauf.",
    );
    site.build();
    assert_eq!(switcher(&site, "/shop/"), ["/shop/", "/de/laden/"]);
    site.write(
        "content/laden.de.md",
        "---\ntranslationKey: buy\nunlisted: true\n---\nKauf.",
    );
    site.build();
    assert_lacks(&site.html("/shop/"), &["laden"]);
}

#[test]
fn each_language_gets_its_own_views() {
    let site = garden(LAYOUTS[0]).file(
        "stats.csv",
        "path,views\n/about/,70\n/de/ueber/,20\n/de/alt/,3\n/de/posts/leeks/,9\n",
    );
    let plan: Value =
        serde_json::from_str(&site.run(&["plan", "--json"]).succeeds().stdout).unwrap();
    let views = |plan: &Value, url: &str| {
        plan["nodes"]
            .as_array()
            .unwrap()
            .iter()
            .find(|node| node["url"] == url)
            .unwrap()["views"]
            .clone()
    };
    let german = &plan["translations"][0];
    assert_eq!(
        [
            views(&plan, "/about/"),
            views(&plan, "/posts/leeks/"),
            views(german, "/de/ueber/"),
            views(german, "/de/posts/leeks/")
        ],
        [70, 0, 23, 9]
    );
    site.run(&["explain", "about.de.md"])
        .says(&["Über uns  /de/ueber/"]);
}

#[test]
fn a_draft_holds_back_no_translation_and_does_not_leak_through_one() {
    let site = Site::new()
        .file("hugo.toml", "title = \"G\"")
        .config(GERMAN)
        .file("content/a.md", "{{#include only-de/index.md}}")
        .file("content/only-de/index.md", "---\ndraft: true\n---\nSECRET")
        .file("content/only-de/index.de.md", "Da. ![x](shown.png)")
        .file("content/only-de/shown.png", "x")
        .file("content/soon/index.de.md", "---\ndraft: true\n---\nSECRET")
        .file("content/soon/plan.pdf", "SECRET")
        .page("private/_index", "cascade: {draft: true}")
        .file("content/private/x.de.md", "SECRET");
    site.build().warns(&["is not included"]);
    assert_has(
        &site.article("/de/only-de/"),
        &["Da.", "/only-de/shown.png"],
    );
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn a_draft_in_a_folder_outside_the_content_is_never_included() {
    let site = garden(LAYOUTS[2])
        .page("de/private/_index", "cascade: {draft: true}")
        .file("content/de/private/plan.md", "SECRET")
        .file("content/de/a.md", "{{#include private/plan.md}}");
    site.run(&["-v"])
        .warns(&["is not included"])
        .says(&["content/de/private/plan.md: it is a draft"]);
    assert_lacks(&site.all_output(), &["SECRET"]);
}

#[test]
fn what_is_not_translated_is_found_in_the_main_language() {
    let site = garden(LAYOUTS[0])
        .file("content/a.de.md", "![[shop]] [[about.en]]")
        .file("templates/page.html", "{% set shop = get_page(path='shop.md') %}{% set about = get_page(path='about.md') %}{{ page.content }}{{ shop.url }} {{ about.url }}");
    site.build().has_no_warnings();
    assert_has(
        &site.html("/de/a/"),
        &[
            "<a href=\"/shop/\">shop</a>",
            "href=\"/about/\"",
            "/shop/ /de/ueber/",
        ],
    );
}

#[test]
fn a_whole_path_keeps_its_language_with_or_without_the_base_path() {
    let site = Site::new()
        .config("base_url = \"/garden/\"\n[languages.de]")
        .page("a", "")
        .file(
            "content/a.de.md",
            "[1](/a/) [2](/garden/a/) [3](/garden/) [4](/garden/de/a/)",
        );
    site.build().has_no_warnings();
    assert_eq!(
        hrefs(&site.article("/de/a/")),
        ["/garden/a/", "/garden/a/", "/garden/", "/garden/de/a/"]
    );
}

#[test]
fn hreflang_names_no_page_that_search_engines_are_to_skip() {
    let site = Site::new()
        .config(GERMAN)
        .page("help/_index", "")
        .page("help/a", "")
        .page("help/a.de", "");
    site.build();
    assert_has(&site.html("/de/help/"), &["noindex"]);
    assert_lacks(&site.html("/help/"), &["hreflang"]);
}

#[test]
fn a_renamed_file_gets_its_new_edit_link() {
    let site = garden(LAYOUTS[0]).config(&format!(
        "{GERMAN}[theme]\nedit_url = \"https://example.org/{{path}}\""
    ));
    site.build();
    site.write("content/shop.en.md", site.read("content/shop.md"))
        .remove("content/shop.md")
        .build();
    assert_has(&site.html("/shop/"), &["example.org/shop.en.md"]);
    assert_has(&site.html("/de/ueber/"), &["example.org/about.de.md"]);
}

#[test]
fn a_main_language_with_a_folder_keeps_its_urls() {
    let site = garden(["", "content/en/{}.md", "content/de/{}.md"])
        .file("content/logo.png", "x")
        .page("imprint", "");
    site.build();
    assert_has(
        &site.html("/"),
        &["href=\"/en/about/\"", "href=\"/imprint/\""],
    );
    assert_has(&site.html("/en/"), &["url=/\""]);
    assert_eq!(switcher(&site, "/en/about/"), ["/en/about/", "/de/ueber/"]);
    assert!(
        site.has("public/logo.png")
            && site.has("public/tags/food/index.html")
            && site.has("public/en/posts/leeks/leek.png")
    );
}

#[test]
fn a_language_has_its_direction_its_words_and_its_search() {
    let config = format!(
        "search = true\n{CONFIG}[words]\nhome = \"Start\"\n[languages.ar]\nname = \"Arabic\"\nwords = {{ search = \"Find\" }}"
    );
    let site = Site::new()
        .config(&config)
        .page("a", "")
        .page("a.ar", "")
        .page("b.ar", "");
    site.build().has_no_warnings();
    assert_has(
        &site.html("/ar/a/"),
        &[
            "dir=\"rtl\"",
            "placeholder=\"Find\"",
            "data-base=\"/ar/\"",
            ">Arabic</a>",
        ],
    );
    assert_lacks(&site.html("/ar/a/"), &["Start"]);
    assert_has(
        &site.read("public/ar/pagefind/pagefind-entry.json"),
        &["\"ar\"", "\"page_count\":3"],
    );
    assert_has(
        &site.read("public/pagefind/pagefind-entry.json"),
        &["\"en\"", "\"page_count\":2"],
    );
    assert!(site.has("public/ar/theme-search.js"));
}

#[test]
fn a_translation_follows_the_outline_of_its_original() {
    let site = Site::new()
        .config(GERMAN)
        .file(
            "content/SUMMARY.md",
            "- [Z](z.md)\n- [M](m.md)\n- [A](a.md)",
        )
        .page("z", "")
        .page("m", "")
        .page("a", "")
        .page("z.de", "title: Zuerst")
        .page("a.de", "title: Am Ende");
    site.build().has_no_warnings();
    assert_eq!(site.related("/de/z/", "next").unwrap(), "/de/a/");
    assert_has(&site.html("/de/"), &["Zuerst"]);
}

#[test]
fn without_the_key_nothing_changes_but_the_site_is_told() {
    for name in ["a.de", "de/a"] {
        let site = Site::new().page("a", "").page(name, "");
        site.run(&["--strict"])
            .says(&["other languages (de)", "[languages.de]"]);
        assert_lacks(
            &site.html(&format!("/{name}/")),
            &["site-languages", "hreflang", "lang=\"de\""],
        );
    }
    let site = Site::new()
        .page("node", "")
        .page("node.js", "")
        .page("it/printers", "")
        .page("it/index", "")
        .page("de-2024/node", "")
        .page("index", "");
    assert_lacks(&site.build().stdout, &["languages"]);
}

#[test]
fn a_faulty_language_is_told_with_its_place() {
    let site = |config: &str| Site::new().config(config).page("a", "");
    site("[languages.\"../x\"]")
        .run(&[])
        .fails(&["css-build.toml:1", "no language's code"]);
    site("[languages.de]\ncontent = \"gone\"")
        .run(&[])
        .fails(&["css-build.toml:2", "gone is no folder"]);
    site("[languages.de]\ntitel = \"x\"")
        .run(&[])
        .fails(&["did you mean `title`?"]);
    site("[languages.de]")
        .build()
        .warns(&["css-build.toml:1: no page is in the language `de`"]);
    site("[languages.de]")
        .page("a.de", "")
        .page("de", "")
        .run(&[])
        .fails(&["de.md wants /de/"]);
    Site::new()
        .config("[languages.de]")
        .page("a.de", "")
        .run(&[])
        .fails(&["no page is in the main language"]);
}
