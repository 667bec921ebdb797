//! `lists = "whole"`: every category leads to all of its pages.

use std::collections::BTreeSet;

use crate::harness::{Plan, Site, assert_has, assert_lacks};
use crate::sites::{self, DISHES, MEATS, WHOLE, recipe};

const TIP: &str = "`lists = \"whole\"` would have every category lead to all of its pages";

fn is_below(plan: &Plan, url: &str, category: &str) -> bool {
    let parents = plan.parents(url);
    parents
        .iter()
        .any(|&parent| parent == category || is_below(plan, parent, category))
}

/// Returns what a visitor finds from the page of `category` without leaving the category.
fn reached_within(site: &Site, plan: &Plan, category: &str) -> BTreeSet<String> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![category.to_owned()]);
    while let Some(page) = pending.pop() {
        for link in site.links(&page) {
            if is_below(plan, &link, category) && reached.insert(link.clone()) {
                pending.push(link);
            }
        }
    }
    reached
}

/// Builds, and checks that each category in the tree leads to all of its pages, with no note, by
/// the links that the plan gives.
#[track_caller]
fn build_whole(site: &Site) -> Plan {
    site.build().has_no_warnings();
    let plan = site.plan_with(&["--locked"]);
    assert_eq!(plan.0["lists"], "whole");
    let (pages, categories): (Vec<&str>, Vec<&str>) = plan
        .urls()
        .into_iter()
        .partition(|url| plan.node(url)["kind"] == "page");
    for category in categories {
        if category != "/" && plan.parent(category).is_none() {
            continue;
        }
        let mut planned = [
            plan.children(category),
            plan.list(category, "further_links"),
        ]
        .concat();
        let mut shown = site.links(category);
        planned.sort_unstable();
        shown.sort_unstable();
        assert_eq!(shown, planned, "on {category}");
        assert_eq!(site.note(category), "");
        let reached = reached_within(site, &plan, category);
        for page in pages.iter().filter(|page| plan.parent(page).is_some()) {
            assert!(
                reached.contains(*page) || !is_below(&plan, page, category),
                "{category} does not lead to {page}"
            );
        }
    }
    plan
}

/// The first recipe is a beef soup, and has most of the views.
fn with_a_favourite() -> Site {
    let rows =
        (0..120).map(|index| format!("{},{}\n", recipe(index), if index == 0 { 5000 } else { 50 }));
    sites::recipes().file(
        "stats.csv",
        format!("path,views\n{}", rows.collect::<String>()),
    )
}

#[test]
fn every_tag_lists_all_of_its_pages_in_order_and_each_page_keeps_one_parent() {
    let site = sites::recipes().config(WHOLE);
    let plan = build_whole(&site);
    for (turn, meat) in MEATS.iter().enumerate() {
        let mut recipes: Vec<String> = (turn..120).step_by(3).map(recipe).collect();
        recipes.sort();
        assert_eq!(site.links(&format!("/tags/{meat}/")), recipes);
    }
    for url in (0..120).map(recipe) {
        let mut holders = plan.urls();
        holders.retain(|holder| plan.children(holder).contains(&url.as_str()));
        assert_eq!(holders, [plan.parent(&url).unwrap()]);
    }
    assert!(plan.number("direct_share") > 1.0 - 1e-9);
}

#[test]
fn the_strict_tree_has_no_further_links() {
    let plan = with_a_favourite().check_navigation("");
    assert_eq!(plan.0["lists"], "tree");
    assert!(
        plan.urls()
            .iter()
            .all(|url| plan.list(url, "further_links").is_empty())
    );
}

#[test]
fn the_largest_subjects_are_on_the_home_page_and_more_topics_has_them_all() {
    // The large subjects overlap so much that a strict tree would pass them over.
    let site = Site::new().config(WHOLE).pages(180, |index| {
        let large = ["linux, fedora", "linux, security", "fedora, security"][index % 3];
        (
            format!("posts/{}", sites::word(index)),
            format!("tags: [{large}, {}]", sites::word(index / 2)),
        )
    });
    build_whole(&site);
    let home = site.menu("/");
    assert_has(&home.concat(), &["[fedora]", "[linux]", "[security]"]);
    assert!(
        home.len() < 40 && home.last().unwrap() == "[More topics]",
        "{home:?}"
    );
    assert_eq!(site.links("/tags/").len(), 93);
    assert_eq!(site.headings("/tags/").len(), sites::INITIALS.len());
}

#[test]
fn the_largest_subjects_stay_on_the_home_page_whatever_the_stats() {
    let site = Site::new().config(WHOLE).pages(180, |index| {
        let large = ["linux", "fedora", "security"][index % 3];
        let views = if index == 1 { 1_000_000 } else { 1 };
        let front_matter = format!(
            "tags: [{large}, {}]\nviews: {views}",
            sites::word(index / 2)
        );
        (format!("posts/p{index}"), front_matter)
    });
    build_whole(&site);
    assert_has(
        &site.menu("/").concat(),
        &["[fedora]", "[linux]", "[security]"],
    );
}

#[test]
fn the_home_page_offers_no_list_twice() {
    let site = Site::new().config(WHOLE).pages(180, |index| {
        let (folder, tags) = match index % 3 {
            0 => ("course", "lessons"),
            1 => ("posts", "coq, proofs"),
            _ => ("posts", "web"),
        };
        let tags = format!("tags: [{tags}, {}]", sites::word(index / 2));
        (format!("{folder}/p{index}"), tags)
    });
    build_whole(&site);
    let home = site.menu("/").concat();
    assert_has(&home, &["[Course]", "[coq]", "[web]"]);
    assert_lacks(&home, &["[lessons]", "[proofs]"]);
}

#[test]
fn the_home_page_has_eight_of_many_tags_and_prefers_those_that_titles_name() {
    // Twenty tags have ten pages each, and only the last three are named in titles.
    let site = Site::new().config(WHOLE).pages(200, |index| {
        let tag = format!("t{:02}", index % 20);
        let title = if index % 20 >= 17 { &tag } else { "Post" };
        (
            format!("posts/p{index}"),
            format!("title: {title} {index}\ntags: [{tag}]"),
        )
    });
    build_whole(&site);
    let mut tags = site.links("/");
    tags.retain(|link| link.starts_with("/tags/t"));
    assert_eq!(tags.len(), 8);
    assert_eq!(tags[5..], ["/tags/t17/", "/tags/t18/", "/tags/t19/"]);
    assert_eq!(site.links("/tags/").len(), 20);
}

#[test]
fn ranges_whose_pages_hang_elsewhere_survive_edits_and_a_locked_build() {
    let config = format!("{WHOLE}max_links = 8");
    let site = Site::new().config(&config).pages(130, |index| {
        let tags = format!("tags: [{}]", sites::word(index % 10));
        (
            format!("p{index}"),
            format!(
                "title: {}\nweight: {}\n{tags}",
                sites::word(index),
                index + 1
            ),
        )
    });
    site.build();
    for index in (0..130).step_by(13) {
        site.remove(&format!("content/p{index}.md")).build();
        let pages = site.files("public");
        site.run(&["--locked"]).succeeds();
        assert_eq!(site.files("public").len(), pages.len());
    }
}

#[test]
fn a_popular_page_is_offered_on_the_home_page_and_in_each_of_its_lists() {
    let site = with_a_favourite().config(WHOLE);
    let (plan, favourite) = (build_whole(&site), recipe(0));
    assert_eq!(plan.parent(&favourite), Some("/"));
    for list in ["/recipes/", "/tags/beef/", "/tags/soup/"] {
        assert_eq!(site.links(list)[0], favourite, "on {list}");
        assert!(
            plan.list(list, "further_links")
                .contains(&favourite.as_str())
        );
    }
    site.run(&["explain", &favourite]).succeeds().says(&[
        "Its path takes 1 click",
        "it is also on /recipes/, /tags/beef/, /tags/soup/.",
    ]);
}

#[test]
fn the_latest_posts_are_in_their_archive_too() {
    let site = sites::diary().config(WHOLE);
    build_whole(&site);
    assert_eq!(site.headings("/")[0], "Latest");
    assert_eq!(
        site.links("/")[..5],
        site.links("/diary/by-date/2019/")[..5]
    );
}

#[test]
fn the_summary_suggests_them_in_one_line_only_where_they_would_help() {
    let suggestions = |site: Site| site.build().stdout.matches(TIP).count();
    // The strict tree goes by the meats or by the dishes, and leaves the others out.
    sites::recipes()
        .build()
        .says(&["No menu links to /tags/", TIP]);
    // Every tag overlaps the others, so some link must lack a page that it names.
    let mixed_grills = Site::new().pages(120, |index| {
        let tags = format!("tags: [{}, {}]", DISHES[index % 4], DISHES[(index + 1) % 4]);
        (
            sites::word(index),
            format!("title: {} {index}\n{tags}", DISHES[index % 4]),
        )
    });
    assert_eq!(suggestions(mixed_grills), 1);
    sites::tutorial()
        .build()
        .says(&["2 pages have left their own list", TIP]);
    assert_eq!(suggestions(sites::three_folders()), 0);
    assert_eq!(suggestions(sites::recipes().config(WHOLE)), 0);
    assert_eq!(suggestions(sites::tutorial().config(WHOLE)), 0);
    assert_eq!(suggestions(sites::tutorial().config("see_all = true")), 0);
}

#[test]
fn see_all_inline_is_their_older_spelling() {
    let [older, newer] =
        ["see_all = \"inline\"", WHOLE].map(|config| with_a_favourite().config(config));
    older.build().has_no_warnings();
    newer.build();
    assert!(older.files("public") == newer.files("public"));
    assert_eq!(older.read("nav.lock"), newer.read("nav.lock"));
    older
        .config("lists = \"all\"")
        .run(&[])
        .fails(&["css-build.toml:1", "tree", "whole"]);
}

#[test]
fn a_template_that_knows_only_children_and_members_shows_each_link_once() {
    let template = "{% for link in children %}{{ link.url }} {% endfor %}|\
        {% for link in members %}{{ link.url }} {% endfor %}";
    let site = with_a_favourite()
        .config("see_all = \"inline\"")
        .file("templates/index.html", template);
    site.build().has_no_warnings();
    let plan = site.plan();
    for (list, length) in [("/recipes/", 120), ("/tags/beef/", 40), ("/tags/soup/", 30)] {
        let html = site.html(list);
        let (children, members) = html.split_once('|').unwrap();
        let [children, members] =
            [children, members].map(|urls| Vec::from_iter(urls.split_whitespace()));
        assert_eq!(children, plan.children(list));
        assert_eq!(members, plan.list(list, "further_links"));
        assert_eq!(children.len() + members.len(), length);
    }
}

#[test]
fn a_template_for_the_older_spelling_has_elsewhere_wherever_it_has_members() {
    let template = "{% if members %}{{ elsewhere.count }} of {{ elsewhere.total }}{% endif %}";
    let site = with_a_favourite()
        .config("see_all = \"inline\"")
        .file("templates/index.html", template);
    site.build().has_no_warnings();
    let plan = site.plan();
    let members = plan.list("/tags/beef/", "further_links").len();
    assert_eq!(site.html("/tags/beef/"), format!("{members} of 40"));
    site.write(
        "templates/index.html",
        "{% include \"css-build/menu.html\" %}",
    )
    .build();
    assert_lacks(&site.html("/tags/beef/"), &["class=\"elsewhere\""]);
}

#[test]
fn elsewhere_counts_a_page_once_though_several_members_lead_to_it() {
    let tags = |index: usize| format!("tags: [a{}, b{}, c{}]", index % 2, index % 3, index % 20);
    let site = Site::new()
        .pages(120, |index| (format!("posts/p{index}"), tags(index)))
        .config("see_all = \"inline\"")
        .file(
            "templates/index.html",
            "{% if members %}{{ elsewhere.count }}{% endif %}",
        );
    site.build();
    let plan = site.plan();
    assert!(plan.list("/tags/", "further_links").len() >= 5);
    assert_eq!(site.html("/tags/"), "120");
}

#[test]
fn the_older_spelling_beside_the_strict_tree_is_warned_of() {
    let site = Site::new()
        .page("a", "")
        .config("lists = \"tree\"\nsee_all = \"inline\"");
    site.build()
        .warns(&["css-build.toml:2", "see_all", "remove"]);
}

#[test]
fn a_change_of_mode_takes_a_fresh_tree_once_and_says_why() {
    let site = sites::recipes();
    site.build();
    let site = site.config(WHOLE);
    let run = site.build().says(&[
        "Links move this once",
        "lists are now whole",
        "cannot be compared",
    ]);
    assert_lacks(&run.stdout, &[" s before"]);
    assert_lacks(&site.build().stdout, &["Links move"]);
    site.run(&["plan", "--check"]).succeeds();
    site.config("")
        .build()
        .says(&["each page now has one place"]);
}

#[test]
fn the_report_has_the_plans_figures_and_does_not_suggest_them() {
    let site = with_a_favourite().config(WHOLE);
    let plan = build_whole(&site);
    let lead = format!(
        "takes an expected {:.1} s, against {:.1} s in the plain folders with an index of tags",
        plan.number("visit_cost"),
        plan.number("folder_visit_cost")
    );
    let report = site
        .run(&["report", "-o", "-"])
        .succeeds()
        .says(&[&lead, "s own count"]);
    assert_lacks(&report.stdout, &["would have every category lead"]);
}

#[test]
fn the_report_claims_no_bound_that_it_lacks() {
    let site = sites::tutorial().config(WHOLE);
    assert_eq!(site.plan().number("lower_bound"), 0.0);
    let report = site.run(&["report", "-o", "-"]).succeeds();
    assert!(!report.stdout.contains("What no tree can beat"));
}

#[test]
fn max_links_counts_the_further_links_too() {
    for (config, room) in [
        ("max_links = 12", 12),
        ("max_links = 12\nsee_all = true", 11),
        ("max_links = 35", 35),
    ] {
        let site = with_a_favourite().config(&format!("{WHOLE}{config}"));
        let plan = build_whole(&site);
        for url in plan.urls() {
            assert!(site.links(url).len() <= room, "{config}: {url}");
        }
    }
}

#[test]
fn a_cap_sends_the_home_pages_own_pages_to_their_tags() {
    let site = Site::new()
        .config(&format!("{WHOLE}max_links = 8"))
        .pages(20, |index| {
            (sites::word(index), format!("tags: [{}]", MEATS[index % 3]))
        });
    assert_lacks(&site.build().stdout, &["max_links"]);
    assert!(site.links("/").len() <= 8);
}

#[test]
fn the_summary_says_where_they_exceed_max_links() {
    let config = format!("{WHOLE}max_links = 32\ngroup_above = 0\nvisitor = \"ideal\"");
    let site = sites::recipes().config(&config);
    let summary = site.build().stdout;
    let lengths = site
        .plan()
        .urls()
        .into_iter()
        .map(|url| site.links(url).len())
        .max();
    let longest = format!("has {} links", lengths.unwrap());
    assert_has(
        &summary,
        &["Whole lists do not fit max_links = 32", &longest],
    );
}

#[test]
fn see_all_still_links_to_a_flat_list() {
    let site = sites::recipes().config(&format!("{WHOLE}see_all = true"));
    build_whole(&site);
    assert_has(
        &site.html("/tags/beef/"),
        &["<p class=\"see-all\"><a href=\"/tags/beef/all/\""],
    );
    assert_has(&site.html("/tags/beef/all/"), &[&recipe(0)]);
}

#[test]
fn pins_stay_frozen_and_hidden_hold() {
    let site = with_a_favourite()
        .config(WHOLE)
        .page("recipes/pinned", "tags: [beef]\nnav: pin")
        .page("recipes/stays", "tags: [beef]\nnav: stay\nviews: 9000")
        .page("recipes/secret", "tags: [beef]\nnav: hidden\nviews: 9000")
        .page("legal/_index", "nav: frozen")
        .page("legal/terms", "tags: [beef]\nviews: 9000")
        .page("legal/old/first", "views: 9000");
    let plan = build_whole(&site);
    assert_eq!(plan.parent("/recipes/pinned/"), Some("/"));
    assert_eq!(plan.parent("/recipes/stays/"), Some("/recipes/"));
    assert_eq!(site.links("/legal/"), ["/legal/old/", "/legal/terms/"]);
    assert_lacks(&site.links("/").concat(), &["stays", "terms", "first"]);
    assert_has(
        &site.menu("/tags/beef/").concat(),
        &["[Pinned]", "[Stays]", "[Terms]"],
    );
    for url in plan
        .urls()
        .into_iter()
        .filter(|&url| url != "/recipes/secret/")
    {
        assert!(!site.html(url).contains("/recipes/secret/"), "on {url}");
    }
}

#[test]
fn a_tag_leads_to_the_pages_of_its_nested_tags() {
    let site = sites::recipes()
        .config(WHOLE)
        .page("recipes/hot", "tags: [chicken/wings]")
        .page("recipes/sticky", "tags: [chicken/wings/baked, pie]");
    let plan = build_whole(&site);
    let reached = reached_within(&site, &plan, "/tags/chicken/");
    assert!(reached.contains("/recipes/hot/") && reached.contains("/recipes/sticky/"));
    assert_eq!(site.links("/tags/chicken/")[0], "/tags/chicken/wings/");
}

#[test]
fn a_series_keeps_its_order_with_its_popular_part_in_place() {
    let parts = ["starter", "dough", "shaping", "baking"];
    let site = with_a_favourite()
        .config(&format!("{WHOLE}taxonomies = [\"series\"]"))
        .pages(4, |index| {
            let views = if index == 2 { 9000 } else { 50 };
            (
                format!("recipes/{}", parts[index]),
                format!("series: Bread\nseries_order: {}\nviews: {views}", index + 1),
            )
        });
    let plan = build_whole(&site);
    assert_eq!(plan.parent("/recipes/shaping/"), Some("/"));
    assert_eq!(
        site.links("/series/bread/"),
        parts.map(|part| format!("/recipes/{part}/"))
    );
}

#[test]
fn the_ideal_visitor_keeps_the_papers_tree_and_gets_the_further_links() {
    let ideal = "visitor = \"ideal\"";
    let strict = with_a_favourite().config(ideal).plan();
    let site = with_a_favourite().config(&format!("{WHOLE}{ideal}"));
    let plan = build_whole(&site);
    assert_eq!(plan.tree(), strict.tree());
    let has_further_links = |tag: &&str| {
        !plan
            .list(&format!("/tags/{tag}/"), "further_links")
            .is_empty()
    };
    assert!(MEATS.iter().chain(&DISHES).any(has_further_links));
}
