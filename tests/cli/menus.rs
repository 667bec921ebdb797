//! How an index page shows the tree.

use serde_json::Value;

use crate::harness::{Site, assert_has, assert_lacks, between, hrefs, without_tags};
use crate::sites;

/// Pans has five pages, of which two are lifted to the home page. Pots is no step.
fn shop() -> Site {
    let pans = ["Copper", "Iron", "Steel", "Stone", "Wok"];
    let site = pans.iter().fold(Site::new(), |site, pan| {
        site.page(
            &format!("pans/{}", pan.to_lowercase()),
            &format!("title: {pan}"),
        )
    });
    site.page("about", "title: About")
        .page("pots/milk", "title: Milk")
        .page("pots/stock", "title: Stock")
}

const SHOP_TREE: [(&str, &[&str]); 2] = [
    (
        "/",
        &[
            "/about/",
            "/pans/",
            "/pans/iron/",
            "/pans/wok/",
            "/pots/milk/",
            "/pots/stock/",
        ],
    ),
    ("/pans/", &["/pans/copper/", "/pans/steel/", "/pans/stone/"]),
];

fn hint_of(site: &Site, page: &str, link: &str) -> String {
    let html = site.html(page);
    let item = between(
        between(&html, "<nav data-children", "</nav>"),
        &format!(">{link}</a>"),
        "</li>",
    );
    without_tags(between(item, "<span class=\"hint\"", "</span>"))
}

#[test]
fn a_lifted_page_stands_with_its_category_or_under_its_name() {
    let site = shop();
    site.build_tree(&SHOP_TREE);
    assert_eq!(
        site.menu("/"),
        [
            "[About]", "[Pans]", "[Iron]", "[Wok]", "# Pots", "[Milk]", "[Stock]"
        ]
    );
    let home = site.html("/");
    assert_eq!(
        hrefs(between(&home, "<div class=\"family\"", "</div>")),
        ["/pans/", "/pans/iron/", "/pans/wok/"]
    );
}

#[test]
fn a_tag_keeps_its_family_and_a_year_has_none() {
    let site = Site::new()
        .page("log/2019/a", "title: Ash\ndate: 2019-01-01")
        .page("log/2019/b", "title: Beech\ndate: 2019-02-01")
        .page("log/2020/c", "title: Cedar\ndate: 2020-01-01")
        .page("d", "title: Deal\ntags: [pine]")
        .page("log/2020/e", "title: Elm\ndate: 2020-03-01\ntags: [pine]");
    site.build_tree(&[
        ("/", &["/log/", "/tags/pine/", "/d/"]),
        ("/tags/pine/", &["/log/2020/e/"]),
        ("/log/", &["/log/2019/", "/log/2019/b/", "/log/2020/c/"]),
        ("/log/2019/", &["/log/2019/a/"]),
    ]);
    assert_eq!(site.menu("/"), ["[Log]", "[pine]", "[Deal]"]);
    assert_eq!(
        site.menu("/log/"),
        ["[Cedar]", "[Beech]", "# By date", "[2019]"]
    );
}

#[test]
fn a_note_on_pages_that_are_elsewhere_is_one_sentence_that_links_up() {
    let site = shop();
    site.build_tree(&SHOP_TREE);
    let note = site.note("/pans/");
    assert_eq!(
        without_tags(&note),
        "2 more pages are reached from the home page (Iron · Wok)."
    );
    assert_eq!(hrefs(&note), ["/"]);
    assert_eq!(site.note("/"), "");

    let site = Site::new()
        .page("a", "tags: [beef]")
        .page("b", "title: Broth\ntags: [beef, soup]")
        .page("c", "tags: [soup]");
    site.build_tree(&[
        ("/", &["/tags/beef/", "/tags/soup/"]),
        ("/tags/beef/", &["/a/"]),
        ("/tags/soup/", &["/b/", "/c/"]),
    ]);
    // The home page leads to Broth, but does not list it.
    let note = site.note("/tags/beef/");
    assert_eq!(
        without_tags(&note),
        "1 more page is reached from the home page (soup)."
    );
    assert_eq!(hrefs(&note), ["/"]);
    assert_eq!(site.note("/tags/soup/"), "");
}

#[test]
fn a_note_leads_no_higher_than_it_must_and_names_a_lone_page() {
    let site = [
        "shop/pans/iron",
        "shop/pans/steel",
        "shop/pans/wok",
        "about",
    ]
    .iter()
    .fold(Site::new(), |site, name| site.page(name, ""));
    let note = |home: &[&str], shop: &[&str], pans: &[&str]| {
        site.build_tree(&[
            ("/", &[&["/about/", "/shop/"], home].concat()),
            ("/shop/", &[&["/shop/pans/"], shop].concat()),
            ("/shop/pans/", pans),
        ]);
        let note = site.note("/shop/pans/");
        format!("{} {}", without_tags(&note), hrefs(&note).join(" "))
    };
    let [iron, steel, wok] = ["/shop/pans/iron/", "/shop/pans/steel/", "/shop/pans/wok/"];
    assert_eq!(
        note(&[], &[wok], &[iron, steel]),
        "“Wok” is under Shop. /shop/"
    );
    assert_eq!(
        note(&[], &[steel, wok], &[iron]),
        "2 more pages are reached from Shop (Steel · Wok). /shop/"
    );
    assert_eq!(
        note(&[steel], &[wok], &[iron]),
        "2 more pages are reached from the home page (Shop · Steel). /"
    );
}

#[test]
fn a_destination_whose_pages_have_all_left_says_so() {
    let site = shop().page("pots/index", "title: Pots");
    site.build_tree(&[SHOP_TREE[0], SHOP_TREE[1], ("/", &["/pots/"])]);
    assert_has(
        &site.note("/pots/"),
        &["2 more pages are reached from the home page"],
    );
}

#[test]
fn see_all_inline_lists_the_other_members_in_their_places() {
    let site = shop().config("see_all = \"inline\"");
    site.build_tree(&SHOP_TREE);
    assert_eq!(
        site.menu("/pans/"),
        ["[Copper]", "[Iron]", "[Steel]", "[Stone]", "[Wok]"]
    );
    assert_lacks(&site.html("/pans/"), &["class=\"elsewhere\""]);
    assert!(!site.has("public/pans/all"));
    site.write("css-build.toml", "see_all = \"yes\"")
        .run(&[])
        .fails(&["css-build.toml:1", "true, false or \"inline\""]);
}

#[test]
fn the_catch_all_is_more_topics_comes_last_and_names_topics() {
    let site = Site::new()
        .page("a", "tags: [oak]")
        .page("b", "tags: [pine]")
        .page("c", "tags: [yew]")
        .page("zoo", "");
    site.build_tree(&[
        ("/", &["/tags/", "/tags/yew/", "/zoo/"]),
        ("/tags/", &["/tags/oak/", "/tags/pine/"]),
        ("/tags/pine/", &["/b/"]),
        ("/tags/oak/", &["/a/"]),
        ("/tags/yew/", &["/c/"]),
    ]);
    assert_eq!(site.menu("/"), ["[Zoo]", "[yew]", "[More topics]"]);
    assert_eq!(hint_of(&site, "/", "More topics"), "oak · pine");
    assert_has(&site.html("/tags/"), &["<h1>More topics</h1>"]);
    assert_eq!(
        site.note("/tags/"),
        "",
        "it does not promise what the home page has"
    );
    assert_has(
        between(&site.html("/a/"), "<nav", "</nav>"),
        &["More topics"],
    );
}

#[test]
fn a_hint_names_subcategories_before_pages() {
    let site = Site::new()
        .page("a/hit", "views: 1000")
        .page("a/x/one", "views: 1")
        .page("a/y/two", "views: 2");
    site.build_tree(&[
        ("/", &["/a/"]),
        ("/a/", &["/a/hit/", "/a/x/", "/a/y/"]),
        ("/a/x/", &["/a/x/one/"]),
        ("/a/y/", &["/a/y/two/"]),
    ]);
    assert_eq!(hint_of(&site, "/", "A"), "Y · X · Hit");
}

#[test]
fn a_hint_repeats_neither_a_name_nor_a_link_beside_it() {
    let site = sites::three_folders()
        .page("uses/hit", "views: 9000")
        .page("uses/one", "title: A twin")
        .page("uses/two", "title: A twin")
        .config(sites::WHOLE);
    site.build();
    assert_eq!(site.plan().parent("/uses/hit/"), Some("/"));
    let hint = hint_of(&site, "/", "Uses");
    assert_lacks(&hint, &["Hit"]);
    assert_eq!(hint.matches("A twin").count(), 1, "{hint}");
}

#[test]
fn posts_of_one_folder_with_one_title_get_no_context() {
    let post = |year: u32| format!("title: Locks\ndate: {year}-1-1\ntags: [sql]");
    let site = sites::diary()
        .page("diary/first", &post(2011))
        .page("diary/second", &post(2012))
        .config(sites::WHOLE);
    site.build();
    assert_eq!(site.menu("/tags/sql/"), ["[Locks]", "[Locks]"]);
    assert_lacks(&site.html("/tags/sql/"), &["class=\"context\""]);
}

#[test]
fn pages_that_the_author_has_put_first_make_one_list_with_the_others() {
    let site = sites::three_folders().page("uses/start", "weight: 1");
    site.build();
    assert_eq!(site.menu("/uses/")[0], "[Start]");
    assert!(site.headings("/uses/").is_empty());
}

#[test]
fn ranges_are_an_ordered_row_at_the_end_of_their_owners_page() {
    let site = [
        "posts/zebra",
        "posts/2018/a",
        "posts/2019/b",
        "posts/2020/c",
    ]
    .iter()
    .fold(Site::new(), |site, name| site.page(name, ""));
    site.build_tree(&[
        ("/", &["/posts/"]),
        (
            "/posts/",
            &[
                "/posts/2018/",
                "/posts/2019/",
                "/posts/2020/",
                "/posts/zebra/",
            ],
        ),
        ("/posts/2018/", &["/posts/2018/a/"]),
        ("/posts/2019/", &["/posts/2019/b/"]),
        ("/posts/2020/", &["/posts/2020/c/"]),
    ]);
    assert_eq!(
        site.menu("/posts/"),
        ["[Zebra]", "# By date", "[2020]", "[2019]", "[2018]"]
    );
    assert_eq!(
        hrefs(between(
            &site.html("/posts/"),
            "<ul class=\"ranges\"",
            "</ul>"
        ))
        .len(),
        3
    );
}

#[test]
fn a_note_stands_above_a_list_that_fills_the_screen_and_below_a_short_one() {
    for (count, is_above) in [(4, false), (20, true)] {
        let site = Site::new().pages(count, |index| (format!("pans/p{index}"), String::new()));
        let pans: Vec<String> = (1..count).map(|index| format!("/pans/p{index}/")).collect();
        let pans: Vec<&str> = pans.iter().map(String::as_str).collect();
        site.build_tree(&[("/", &["/pans/", "/pans/p0/"]), ("/pans/", &pans)]);
        let html = site.html("/pans/");
        let [note, list] =
            ["<p class=\"elsewhere\"", "<nav data-children"].map(|start| html.find(start).unwrap());
        assert_eq!(note < list, is_above);
        assert_eq!(html.matches("class=\"elsewhere\"").count(), 1);
    }
}

#[test]
fn a_heading_is_a_bare_name_and_only_a_template_gets_its_other_places() {
    let tagged = [("a", ""), ("b", "x"), ("c", "x"), ("d", "y"), ("e", "z")];
    let site = tagged.iter().fold(Site::new(), |site, (name, tag)| {
        site.page(&format!("pans/{name}"), &format!("tags: [{tag}]"))
    });
    site.build_tree(&[
        ("/", &["/pans/a/", "/tags/x/", "/tags/y/", "/tags/z/"]),
        ("/tags/x/", &["/pans/b/", "/pans/c/"]),
        ("/tags/y/", &["/pans/d/"]),
        ("/tags/z/", &["/pans/e/"]),
    ]);
    assert_eq!(site.menu("/")[0], "# Pans");
    let template = "{% for part in blocks %}{% if part.elsewhere %}{% for place in part.elsewhere.places %}\
        {{ place.count }} under {{ place.path[0] }};{% endfor %}{% endif %}{% endfor %}";
    site.write("templates/index.html", template)
        .run(&["--locked"])
        .succeeds();
    assert_eq!(site.html("/"), "2 under x;1 under y;1 under z;");
}

#[test]
fn a_page_with_the_name_of_its_folder_does_not_say_it_twice() {
    let site = Site::new()
        .page("style-guide/style-guide", "title: Style Guide")
        .page("zoo", "");
    site.build_tree(&[("/", &["/style-guide/style-guide/", "/zoo/"])]);
    assert_eq!(site.menu("/"), ["[Style Guide]", "[Zoo]"]);
}

#[test]
fn a_year_that_the_author_has_placed_keeps_its_place() {
    let site = Site::new()
        .page("intro", "weight: 1")
        .page("2018/_index", "title: Rust 2018\nweight: 2")
        .page("2018/a", "")
        .page("appendix", "weight: 3");
    site.build_tree(&[
        ("/", &["/intro/", "/2018/", "/appendix/"]),
        ("/2018/", &["/2018/a/"]),
    ]);
    assert_eq!(site.menu("/"), ["[Intro]", "[Rust 2018]", "[Appendix]"]);
}

#[test]
fn among_tags_a_page_stands_after_them_under_its_own_name() {
    let site = Site::new()
        .page("ceviche", "tags: [peru]")
        .page("a", "tags: [soup]")
        .page("b", "tags: [soup]");
    site.build_tree(&[
        ("/", &["/tags/"]),
        ("/tags/", &["/ceviche/", "/tags/soup/"]),
        ("/tags/soup/", &["/a/", "/b/"]),
    ]);
    assert_eq!(site.menu("/tags/"), ["[soup]", "[Ceviche]"]);
    site.run(&["export", "--to", "json", "--locked", "-o", "-"])
        .succeeds()
        .says(&["\"Ceviche\""]);
}

#[test]
fn a_sites_own_partials_do_not_replace_the_themes() {
    let site = Site::new()
        .page("a", "")
        .file("templates/link.html", "mine")
        .file("templates/elsewhere.html", "mine");
    site.build();
    assert_eq!(site.menu("/"), ["[A]"]);
    assert_lacks(&site.html("/"), &["mine"]);
}

#[test]
fn see_all_inline_warns_of_a_template_that_cannot_show_it() {
    let site = Site::new()
        .page("a", "")
        .config("see_all = \"inline\"")
        .file("templates/index.html", "Main menu: {{ children | length }}");
    site.build()
        .warns(&["templates/index.html", "shows neither `menu` nor `members`"]);
    site.write("templates/index.html", "{% for part in menu%}{% endfor %}")
        .build()
        .has_no_warnings();
    for part in ["elsewhere", "menu"] {
        let template = format!("{{% include \"css-build/{part}.html\" %}}");
        site.write("templates/index.html", template)
            .build()
            .has_no_warnings();
    }
}

fn two_references() -> Site {
    let site = Site::new()
        .file("content/js/_index.md", "# JavaScript")
        .file("content/py/_index.md", "# Python");
    let site = ["js/reference", "js/start", "py/reference", "py/setup"]
        .iter()
        .fold(site, |site, name| site.page(name, ""));
    site.build_tree(&[
        ("/", &["/js/reference/", "/js/start/", "/py/"]),
        ("/py/", &["/py/reference/", "/py/setup/"]),
    ]);
    site
}

#[test]
fn a_label_away_from_home_takes_its_context_along() {
    let site = two_references();
    assert_eq!(
        site.menu("/"),
        ["# JavaScript", "[Reference]", "[Start]", "[Python]"]
    );
    assert_eq!(site.menu("/py/"), ["[Reference]", "[Setup]"]);
}

#[test]
fn a_template_written_for_children_gets_whole_labels_in_the_same_order() {
    let site = two_references().file(
        "templates/index.html",
        "{% for link in children %}{{ link.title }};{% endfor %}",
    );
    site.run(&["--locked"]).succeeds();
    assert_eq!(
        site.html("/"),
        "JavaScript: Reference;JavaScript: Start;Python;"
    );
}

#[test]
fn exports_have_the_same_labels_and_order() {
    let site = two_references();
    let export: Value = serde_json::from_str(
        &site
            .run(&["export", "--to", "json", "--locked", "-o", "-"])
            .succeeds()
            .stdout,
    )
    .unwrap();
    let titles: Vec<_> = export["tree"]["children"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| &node["title"])
        .collect();
    assert_eq!(
        titles,
        ["JavaScript: Reference", "JavaScript: Start", "Python"]
    );
}

#[test]
fn templates_get_the_blocks_and_what_is_elsewhere() {
    let template = "{% for part in blocks %}{{ part.kind }}/{{ part.title or '' }}/{% if part.lead %}{{ part.lead.name }}{% endif %}/\
        {% for link in part.links %}{{ link.name }}{{ link.depth }},{% endfor %};{% endfor %}\
        {% if elsewhere %}{{ elsewhere.count }} of {{ elsewhere.total }}\
        {% for place in elsewhere.places %} {{ place.path | length }} {{ place.count }} {{ place.hint }}{% endfor %}{% endif %}";
    let site = shop().file("templates/index.html", template);
    site.build_tree(&SHOP_TREE);
    assert_eq!(
        site.html("/"),
        "topics///About0,;topics//Pans/Iron1,Wok1,;topics/Pots//Milk1,Stock1,;"
    );
    assert_eq!(
        site.html("/pans/"),
        "topics///Copper0,Steel0,Stone0,;2 of 5 0 2 Iron · Wok"
    );
}

/// Only the wok is lifted from Pans, so the note there names it.
fn lift_the_wok(site: &Site) {
    site.build_tree(&[
        (
            "/",
            &[
                "/about/",
                "/pans/",
                "/pans/wok/",
                "/pots/milk/",
                "/pots/stock/",
            ],
        ),
        (
            "/pans/",
            &[
                "/pans/copper/",
                "/pans/iron/",
                "/pans/steel/",
                "/pans/stone/",
            ],
        ),
    ]);
}

#[test]
fn titles_stay_text_in_headings_and_notes() {
    let site = shop()
        .page("pans/wok", "title: <b>Wok")
        .file("content/pots/_index.md", "---\ntitle: <i>Pots\n---\n");
    lift_the_wok(&site);
    assert_has(&site.note("/pans/"), &["&lt;b&gt;Wok"]);
    assert_has(&site.html("/"), &["&lt;i&gt;Pots"]);
    assert_lacks(&site.html("/"), &["<b>Wok", "<i>"]);
}

#[test]
fn a_rebuild_updates_what_a_page_says_of_others() {
    let site = shop();
    lift_the_wok(&site);
    let site = site
        .page("pans/wok", "title: Kadai")
        .file("content/pots/_index.md", "# Saucepans");
    site.run(&["--locked"]).succeeds();
    assert_has(&site.note("/pans/"), &["Kadai"]);
    assert!(site.menu("/").contains(&"# Saucepans".to_owned()));
}
