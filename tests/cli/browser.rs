//! The theme, search, live reload and the report, in Chromium.

use crate::harness::{Site, in_repository};
use crate::serve::Server;
use crate::sites::{self, MODES};

fn in_browser(site: &Site, arguments: &[&str]) {
    let script = in_repository("tests/tools/browser.cjs");
    site.tool("node", &[&[script.to_str().unwrap()], arguments].concat())
        .says(&["passed"]);
}

/// Yellow is an accent that could not be read as it is.
const EVERY_KEY: &str = "search = true\n[theme]\nlogo = 'logo.svg'\ndark_logo = 'logo.svg'\naccent = 'yellow'\nfooter = 'By [us](/help/)'\n\
    edit_url = 'https://example.com/edit/'\nlinks = [{ title = 'Help', url = '/help/' }]";

const EVERYTHING: &str = "---\ndate: 2025-03-04\ntags: [Gifts]\naliases: [/old/]\n---\n# Everything\n\nText[^1] with `code`.\n\n[^1]: A note.\n\n## Lists\n\n- [x] Done\n- [ ] Open\n\n\
    Term\n: Meaning\n\n## Callouts\n\n!!! warning\n    Careful, [really](/).\n\n:::danger\nVery.\n:::\n\n> Quote\n\n## Code\n\n\
    ```rust\n// A line that is far too long for a phone, so that the block has to scroll sideways.\nfn main() { let x: Vec<u8> = f(\"s\", 1); }\n```\n\n\
    ## Table\n\n| A | B |\n|---|---|\n| Averyveryveryveryveryveryverylongword | Anotherveryveryveryverylongword |\n\n### Five\n\n\
    Inline $e^{i\\pi}$ and www.example.com. ^block\n\n$$\n\\sum_{k=0}^{n} a_k x^k = a_0 + a_1 x + a_2 x^2 + a_3 x^3 + a_4 x^4 + a_5 x^5 + a_6 x^6\n$$\n\n\
    ```js title=\"a.js\"\nlet a;\n```\n\n```mermaid\ngraph LR\n```\n\n### Six\n\nSee ![[#Lists]] and ![[#^block]]\n\n![[a.mp3]] ![[a.pdf]]\n\n\
    {{< figure src=\"/logo.svg\" alt=\"A logo\" caption=\"Our *logo*\" >}}\n\n=== \"Linux\"\n    One.\n\n=== \"Windows\"\n    Two.\n";

#[test]
#[ignore = "needs Node, Chromium, axe-core and html-validate"]
fn the_theme_is_valid_and_accessible() {
    let site = Site::example()
        .file("content/everything.md", EVERYTHING)
        .file("content/a.mp3", "")
        .file("content/a.pdf", "")
        .file(
            "static/logo.svg",
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 9 9'/>",
        )
        .page(
            "knives/pictured",
            "image: /logo.svg\nupdated: 2025-05-06\nnav: pin",
        );
    let pages = [
        "/",
        "/knives/",
        "/everything/",
        "/help/care/seasoning-cast-iron/",
        "/cookware/pots/",
        "/404.html",
    ];
    let cases = [
        ("", "/tags/"),
        ("lists = \"whole\"", "/cookware/frying-pans/"),
        (
            &format!("language = \"ar\"\n{EVERY_KEY}"),
            "/tags/gifts/all/",
        ),
        (
            &format!("see_all = true\nsidebar = 'everywhere'\n{EVERY_KEY}"),
            "/knives/all/",
        ),
    ];
    for (config, extra_page) in cases {
        site.write(
            "css-build.toml",
            format!("base_url = \"https://example.com/shop/\"\n{config}"),
        )
        .build()
        .has_no_warnings();
        site.tool("html-validate", &["--preset", "standard", "public"]);
        in_browser(
            &site,
            &[&["audit", "public", "/shop", extra_page], &pages[..]].concat(),
        );
    }
}

#[test]
#[ignore = "needs Node, Chromium, axe-core and Pagefind"]
fn search_works_by_keyboard_with_our_index_and_with_pagefinds_own() {
    let site = Site::example()
        .page("described", "description: An heirloom")
        .config("base_url = \"/shop/\"\nsearch = true");
    let finds = |word, url| in_browser(&site, &["search", "public", "/shop", word, url]);
    site.build().has_no_warnings();
    finds("cookware", "/cookware/");
    finds("gifts", "/tags/gifts/");
    // The section has few words, and these pages have its name in theirs.
    for index in 0..12 {
        site.write(
            &format!("content/help/tools{index}.md"),
            "# Tools and tools\n\n## Tools\n\nTools.",
        );
    }
    site.build();
    finds("tools", "/tools/");
    finds("heirloom", "/described/");

    site.tool("python3", &["-m", "pagefind", "--site", "public"]);
    finds("cornbread", "/cookware/frying-pans/cast-iron-skillet/");
    finds("cookware", "/cookware/");
}

#[test]
#[ignore = "needs Node, Chromium and axe-core"]
fn search_splits_japanese_into_words() {
    let site = Site::new()
        .file("content/a.md", "# 料理\n\n写真を編集する方法です。")
        .file("content/b.md", "# 旅行\n\n京都へ行きました。")
        .config("language = \"ja\"\nsearch = true");
    site.build();
    in_browser(&site, &["search", "public", "", "編集", "/a/"]);
}

#[test]
#[ignore = "needs Node, Chromium, axe-core and html-validate"]
fn each_language_is_valid_and_accessible_and_has_its_own_search() {
    let site = Site::new()
        .file("content/soup.md", "# Soup\n\nBorscht.")
        .file("content/soup.de.md", "# Suppe\n\nBorscht.")
        .file("content/soup.ar.md", "# حساء")
        .config("base_url = 'https://example.com/'\nsearch = true\n[languages.de]\n[languages.ar]");
    site.build().has_no_warnings();
    site.tool("html-validate", &["--preset", "standard", "public"]);
    in_browser(
        &site,
        &["audit", "public", "", "/soup/", "/de/", "/ar/soup/"],
    );
    in_browser(&site, &["search", "public", "", "borscht", "/soup/"]);
    in_browser(
        &site,
        &["search", "public", "", "borscht", "/de/soup/", "/de/"],
    );
}

#[test]
#[ignore = "needs Node and Chromium"]
fn a_tab_is_chosen_by_keyboard_with_no_script() {
    let tabs = "=== \"Linux\"\n    Use apt.\n\n=== \"Windows\"\n    Use winget.\n";
    let site = Site::new().file("content/a.md", tabs);
    site.build();
    in_browser(&site, &["tabs", "public", "/a/", "Use apt.", "Use winget."]);
}

#[test]
#[ignore = "needs Node and Chromium"]
fn on_a_phone_an_article_leads_to_its_sibling_with_no_script() {
    let site = Site::new()
        .page("help/orders", "title: Orders")
        .page("help/returns", "title: Returns")
        .page("about", "");
    site.build_tree(&[
        ("/", &["/help/", "/about/"]),
        ("/help/", &["/help/orders/", "/help/returns/"]),
    ]);
    in_browser(
        &site,
        &[
            "sibling",
            "public",
            "/help/orders/",
            "Returns",
            "/help/returns/",
        ],
    );
}

#[test]
#[ignore = "needs Node and Chromium"]
fn a_home_page_of_25_categories_fits_on_one_screen() {
    let site = Site::new().pages(25 * 6, |index| {
        let front = format!("title: A page with a long title, {index}\nnav: stay");
        (format!("department-{}/p{index}", index % 25), front)
    });
    site.build();
    in_browser(&site, &["fits", "public", "25"]);
}

#[test]
#[ignore = "needs Node, Chromium, axe-core and html-validate"]
fn a_blog_and_a_book_are_valid_and_accessible_in_both_directions() {
    let blog = (0..90).fold(Site::new(), |site, index| {
        let date = format!("{}-{}-1", 2015 + index / 12, 1 + index % 12);
        site.page(
            &format!("posts/p{index}"),
            &format!("title: تدوينة {index}\ndate: {date}\ntags: t{}", index % 30),
        )
    });
    let chapters = (0..12).map(|index| {
        format!(
            "{}- [Chapter {index}](c{index}.md)\n",
            " ".repeat(2 * index.min(1))
        )
    });
    let book = (0..12).fold(Site::new(), |site, index| {
        site.page(&format!("c{index}"), "nav: stay")
    });
    let book = book
        .file("content/SUMMARY.md", chapters.collect::<String>())
        .file("content/c0.md", "Long. ".repeat(400));
    for (site, pages) in [
        (blog, ["/", "/posts/p5/", "/tags/t5/all/"]),
        (book, ["/", "/c0/", "/c5/"]),
    ] {
        for language in ["en", "ar"] {
            site.write("css-build.toml", format!("language = \"{language}\""))
                .build()
                .has_no_warnings();
            site.tool("html-validate", &["--preset", "standard", "public"]);
            in_browser(&site, &[&["audit", "public", ""], &pages[..]].concat());
        }
    }
}

#[test]
#[ignore = "needs Node, Chromium, axe-core and html-validate"]
fn headings_ranges_and_lifted_pages_are_valid_and_accessible_in_both_modes() {
    let diary = sites::diary().file("stats.csv", "path,views\n/diary/p1-1/,9000\n");
    let cases: [(Site, &[&str]); 4] = [
        (diary, &["/", "/diary/", "/diary/by-date/2011/"]),
        (sites::tutorial(), &["/", "/start/"]),
        (sites::named_folders(), &["/"]),
        (sites::recipes(), &["/", "/tags/stew/"]),
    ];
    for (site, pages) in cases {
        for mode in MODES {
            site.write("css-build.toml", mode).build().has_no_warnings();
            site.tool("html-validate", &["--preset", "standard", "public"]);
            in_browser(&site, &[&["audit", "public", ""], pages].concat());
        }
    }
}

#[test]
#[ignore = "needs Node, Chromium and Python"]
fn the_report_of_ten_thousand_pages_is_small_valid_and_accessible() {
    let site = Site::new();
    site.tool(
        "python3",
        &[
            in_repository("benches/tools/gen_site.py").to_str().unwrap(),
            ".",
            "10000",
        ],
    );
    site.run(&[
        "report",
        "--stats",
        "views.csv",
        "--effort",
        "quick",
        "-o",
        "out/index.html",
    ])
    .succeeds();
    assert!(site.read("out/index.html").len() < 500_000);
    site.tool("html-validate", &["--preset", "standard", "out"]);
    in_browser(&site, &["audit", "out", "", "/"]);
}

#[test]
#[ignore = "needs Node and Chromium"]
fn the_preview_reloads_an_open_page() {
    let site = Site::new().page("a", "");
    let server = Server::start(&site);
    in_browser(
        &site,
        &[
            "reload",
            &format!("http://{}/a/", server.address),
            "content/a.md",
        ],
    );
}
