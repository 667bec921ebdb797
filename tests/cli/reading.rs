//! The links for reading on: previous, next, and a page's tags.

use crate::harness::{Site, assert_has, assert_lacks, between, hrefs};

#[test]
fn a_manual_in_a_header_menu_leads_on_to_its_own_chapters() {
    let menu = "menus:\n  main:\n  - {name: Docs, url: /docs, weight: 1}\n  - {name: About, url: /about, weight: 2}\n  \
        - {name: Legal, identifier: legal, weight: 3}\n  - {name: Privacy, url: /privacy, parent: legal}\n";
    let site = Site::new()
        .file("hugo.yaml", menu)
        .file(
            "content/docs/_index.md",
            "---\ntitle: Docs\n---\nStart here.",
        )
        .page("docs/b", "weight: 1")
        .page("docs/a", "weight: 2")
        .page("about", "")
        .page("privacy", "");
    site.build();
    assert_eq!(site.read_from("/docs/"), ["/docs/", "/docs/b/", "/docs/a/"]);
}

#[test]
fn they_follow_the_outline_whatever_the_tree() {
    let summary = "- [One](z.md)\n- [Two](y.md)\n  - [Three](x/x.md)\n- [Four](a.md)\n";
    let site = Site::new()
        .page("z", "")
        .page("y", "")
        .page("x/x", "")
        .page("a", "")
        .page("omitted", "");
    site.write("content/SUMMARY.md", summary)
        .build_tree(&[("/", &["/z/", "/y/", "/x/x/", "/a/", "/omitted/"])]);
    assert_eq!(site.read_from("/z/"), ["/z/", "/y/", "/x/x/", "/a/"]);
    assert_eq!(site.related("/a/", "prev").unwrap(), "/x/x/");
    assert_has(&site.article("/z/"), &["<small>Next</small> <span>Two"]);
    assert_eq!(site.related("/z/", "prev"), None);
    assert_lacks(&site.html("/omitted/"), &["rel=\"prev", "rel=\"next"]);

    // As an index page, the second keeps its place in the chain.
    site.build_tree(&[
        ("/", &["/z/", "/y/", "/a/", "/omitted/"]),
        ("/y/", &["/x/x/"]),
    ]);
    assert_eq!(site.read_from("/z/"), ["/z/", "/y/", "/x/x/", "/a/"]);
    assert_eq!(site.related("/y/", "prev").unwrap(), "/z/");
    assert_eq!(site.links("/y/"), ["/x/x/"]);
}

#[test]
fn a_template_is_told_where_the_next_chapter_is_listed() {
    let summary = "# Book\n# Part\n- [One](a.md)\n  - [Two](b.md)\n  - [Three](c.md)\n";
    let template = "{% if read_on %}{{ read_on.title }}|{{ read_on.url or '' }}|\
        {% for step in read_on.path or [] %}{{ step }}{% endfor %}{% endif %}";
    let site = Site::new()
        .file("content/SUMMARY.md", summary)
        .file("templates/index.html", template)
        .page("a", "")
        .page("b", "")
        .page("c", "");
    site.build_tree(&[
        ("/", &["/part/"]),
        ("/part/", &["/a/", "/b/"]),
        ("/a/", &["/c/"]),
    ]);
    assert_eq!(site.html("/a/"), "Two|/part/|Part");
    site.build_tree(&[("/", &["/a/", "/b/"]), ("/a/", &["/c/"])]);
    assert_eq!(site.html("/a/"), "Two|/|");
    site.build_tree(&[("/", &["/a/"]), ("/a/", &["/b/", "/c/"])]);
    assert_eq!(site.html("/a/"), "Two||");
}

#[test]
fn a_chapter_with_children_has_its_contents_and_its_neighbours_like_any_other() {
    let summary = "- [One](a.md)\n- [Two](b.md)\n  - [Three](c.md)\n";
    // A long text stands below the links, and a short one above them.
    for sentences in [1, 100] {
        let section = |number| format!("## Step {number}\n\n{}\n\n", "Words. ".repeat(sentences));
        let text: String = (1..=6).map(section).collect();
        let site = Site::new()
            .file("content/SUMMARY.md", summary)
            .file("content/a.md", &text)
            .file("content/b.md", &text)
            .page("c", "");
        site.build_tree(&[("/", &["/a/", "/b/"]), ("/b/", &["/c/"])]);
        let anchors = |url: &str| -> Vec<String> {
            hrefs(&site.article(url))
                .into_iter()
                .filter(|href| href.starts_with('#'))
                .collect()
        };
        assert_has(&site.article("/b/"), &["class=\"toc\"", "href=\"#step-6\""]);
        assert_eq!(anchors("/b/"), anchors("/a/"));
        assert_eq!(site.related("/b/", "prev").unwrap(), "/a/");
        assert_eq!(site.related("/b/", "next").unwrap(), "/c/");
        assert_eq!(site.links("/b/"), ["/c/"]);
    }
}

#[test]
fn they_cross_from_one_weighted_section_to_the_next() {
    let site = Site::new()
        .page("start/_index", "weight: 1")
        .page("start/install", "weight: 1")
        .page("start/configure", "weight: 2")
        .file("content/guides/_index.md", "---\nweight: 2\n---\n")
        .page("guides/write", "weight: 1")
        .page("guides/deploy/_index", "weight: 2")
        .page("guides/deploy/upload", "weight: 1")
        .page("guides/deploy/check", "weight: 2")
        .page("faq", "weight: 3");
    site.check_navigation("");
    // "Guides" has no text, so there is nothing to read there.
    let chain = [
        "/start/",
        "/start/install/",
        "/start/configure/",
        "/guides/write/",
        "/guides/deploy/",
        "/guides/deploy/upload/",
        "/guides/deploy/check/",
        "/faq/",
    ];
    assert_eq!(site.read_from("/start/"), chain);
    for pair in chain.windows(2) {
        assert_eq!(site.related(pair[1], "prev").unwrap(), pair[0]);
    }
}

#[test]
fn they_go_through_an_unordered_section_among_ordered_ones() {
    let site = Site::new()
        .page("start/_index", "weight: 1")
        .page("start/install", "weight: 1")
        .page("concepts/_index", "weight: 2")
        .page("concepts/pods", "")
        .page("concepts/nodes", "")
        .page("tasks/_index", "weight: 3")
        .page("tasks/deploy", "weight: 1");
    site.build();
    assert_eq!(
        site.read_from("/start/install/")[1..5],
        [
            "/concepts/",
            "/concepts/nodes/",
            "/concepts/pods/",
            "/tasks/"
        ]
    );
}

#[test]
fn they_go_through_a_section_that_has_one_page() {
    let site = Site::new()
        .page("start/_index", "weight: 1")
        .page("start/install", "")
        .page("tasks/_index", "weight: 2")
        .page("tasks/deploy", "weight: 1")
        .page("reference/_index", "weight: 3")
        .page("reference/flags", "");
    site.build();
    let mut pages = site.read_from("/start/install/");
    pages.retain(|url| url.matches('/').count() > 2);
    assert_eq!(
        pages,
        ["/start/install/", "/tasks/deploy/", "/reference/flags/"]
    );
}

#[test]
fn a_pinned_post_stays_in_the_chain_of_dates() {
    let site = Site::new()
        .page("blog/_index", "weight: 1")
        .pages(5, |index| {
            let pin = if index == 2 { "weight: 1" } else { "" };
            (
                format!("blog/p{index}"),
                format!("date: 202{index}-1-1\n{pin}"),
            )
        });
    site.build();
    let posts: Vec<String> = (0..5).map(|index| format!("/blog/p{index}/")).collect();
    assert_eq!(site.read_from("/blog/p0/"), posts);
    assert_eq!(site.related("/blog/", "next"), None);
}

#[test]
fn they_follow_the_numbers_of_parts_but_not_those_of_products() {
    let site = Site::new()
        .page("course/part-1-setup", "title: Setup")
        .page("course/part-2-basics", "title: Basics")
        .page("course/part-10-deploy", "title: Deploy")
        .page("shop/phone-1", "")
        .page("shop/phone-2", "")
        .page("spares/part-2-hinge", "")
        .page("spares/part-77-lid", "");
    site.build();
    let parts = ["1-setup", "2-basics", "10-deploy"].map(|it| format!("/course/part-{it}/"));
    assert_eq!(site.read_from(&parts[0]), parts);
    assert_eq!(site.related("/shop/phone-1/", "next"), None);
    assert_eq!(site.related("/spares/part-2-hinge/", "next"), None);
}

#[test]
fn a_shops_categories_have_none_though_they_are_weighted() {
    let departments = ["pans", "knives", "tins"];
    let site = Site::new()
        .pages(3, |index| {
            (
                format!("{}/_index", departments[index]),
                format!("weight: {}", index + 1),
            )
        })
        .pages(60, |index| {
            (
                format!("{}/p{index}", departments[index % 3]),
                // Four products are featured.
                if index < 4 {
                    format!("weight: {}", index + 1)
                } else {
                    String::new()
                },
            )
        });
    let plan = site.check_navigation("");
    assert_eq!(plan.children("/"), ["/pans/", "/knives/", "/tins/"]);
    assert_lacks(
        &site.all_output(),
        &["<a rel=\"prev", "<a rel=\"next", "Read on"],
    );
}

#[test]
fn else_they_follow_a_series_numbers_or_dates() {
    let site = Site::new()
        .page("steps/10-end", "")
        .page("steps/2-middle", "")
        .page("steps/start", "weight: 1")
        .page("posts/2019/old", "date: 2019-01-01")
        .page("posts/2020/part-b", "date: 2020-02-01\nseries: Bread")
        .page("posts/2020/new", "date: 2020-03-01")
        .page("notes/part-a", "date: 2020-01-01\nseries: Bread")
        .page("plain/a", "")
        .page("plain/b", "");
    site.check_navigation("");
    assert_eq!(
        site.read_from("/steps/start/"),
        ["/steps/start/", "/steps/2-middle/", "/steps/10-end/"]
    );
    assert_eq!(
        site.read_from("/notes/part-a/"),
        ["/notes/part-a/", "/posts/2020/part-b/"]
    );
    assert_eq!(
        site.related("/posts/2019/old/", "next").unwrap(),
        "/posts/2020/part-b/"
    );
    assert_eq!(
        site.related("/posts/2020/new/", "prev").unwrap(),
        "/posts/2020/part-b/"
    );
    assert_lacks(&site.html("/plain/a/"), &["class=\"reading"]);
}

#[test]
fn they_skip_what_is_hidden_and_follow_a_neighbours_new_title() {
    let site = Site::new()
        .page("1-a", "")
        .page("2-b", "nav: hidden")
        .page("3-c", "draft: true")
        .page("4-d", "");
    site.build();
    assert_eq!(site.read_from("/1-a/"), ["/1-a/", "/4-d/"]);
    let site = site.page("4-d", "title: Renamed");
    site.build();
    assert_has(&site.article("/1-a/"), &["Renamed"]);
}

fn tagged() -> Site {
    (0..60).fold(Site::new(), |site, index| {
        site.page(
            &format!("p{index}"),
            &format!(
                "weight: {index}\ntags: [a{}, b{}, all]",
                index % 4,
                index % 5
            ),
        )
    })
}

#[test]
fn a_tag_links_to_all_of_its_pages_wherever_the_tree_has_them() {
    let site = tagged().config("[tags]\nignore = [\"all\"]");
    site.check_navigation("/base");
    let links = hrefs(between(&site.article("/p0/"), "<p class=\"meta", "</p>"));
    assert_eq!(
        links,
        [
            "/base/tags/a0/all/",
            "/base/tags/b0/all/",
            "/base/tags/all/"
        ]
    );
    let listed = |url: &str| hrefs(between(&site.html(url), "<ul class=\"listing", "</ul>")).len();
    assert_eq!(
        [
            listed("/tags/a0/all/"),
            listed("/tags/b0/all/"),
            listed("/tags/all/")
        ],
        [15, 12, 60]
    );
}

#[test]
fn they_can_be_turned_off() {
    let site = tagged();
    site.build();
    let site = site.config("reading_links = false");
    site.build();
    assert!(hrefs(&site.article("/p7/")).is_empty() && !site.has("public/tags/a0/all"));
    assert_has(&site.article("/p7/"), &["<span class=\"tag\">a3</span>"]);
}
