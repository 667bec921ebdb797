//! The rules that every menu keeps, in the strict tree and with whole lists.

use crate::harness::{
    Plan, Run, Site, assert_has, assert_lacks, between, hrefs, in_repository, without_tags,
};
use crate::sites::{self, INITIALS, MODES, WHOLE, word};

/// Builds a fresh tree in each mode, and hands its plan to `check`.
fn in_both_modes(site: &Site, config: &str, check: impl Fn(&Plan)) {
    for mode in MODES {
        println!("with the config {mode:?}");
        site.write("css-build.toml", format!("{mode}{config}"));
        site.run(&["--fresh"]).succeeds();
        check(&site.plan_with(&["--locked"]));
    }
}

/// Returns the links on the pages that `url` links to.
fn links_one_step_below(site: &Site, url: &str) -> Vec<String> {
    site.links(url)
        .iter()
        .flat_map(|range| site.links(range))
        .collect()
}

fn capitals() -> Vec<String> {
    INITIALS.to_uppercase().chars().map(String::from).collect()
}

fn as_links(labels: impl IntoIterator<Item = impl std::fmt::Display>) -> Vec<String> {
    labels
        .into_iter()
        .map(|label| format!("[{label}]"))
        .collect()
}

/// Runs the checker, which knows the rules from their definitions alone, on a built site.
pub fn check_menus(site: &Site, plan: &Plan) -> Run {
    let script = in_repository("tests/tools/check_menus.py");
    site.write("plan.json", plan.0.to_string());
    let arguments = [script.to_str().unwrap(), "plan.json", "public"];
    Run::of(&mut site.command("python3", &arguments), b"")
}

#[test]
fn an_uneven_archive_is_cut_into_whole_years_with_months_as_headings() {
    let site = sites::diary();
    in_both_modes(&site, "latest = 0", |plan| {
        assert_eq!(site.menu("/diary/"), as_links((2010..2020).rev()));
        assert_eq!(plan.ranges_in_tree().len(), 10);
        assert_eq!(links_one_step_below(&site, "/diary/").len(), 389);
        let months = site.headings("/diary/by-date/2011/");
        assert_eq!(months.len(), 12);
        assert_eq!([&months[0], &months[11]], ["December 2011", "January 2011"]);
        assert!(site.headings("/diary/by-date/2016/").is_empty());
    });
}

#[test]
fn a_big_catalogue_is_cut_into_whole_letters_and_nothing_leaves_it() {
    let site = sites::catalogue(500);
    in_both_modes(&site, "", |_| {
        assert_eq!(site.menu("/garden/seeds/"), as_links(capitals()));
        let mut titles: Vec<String> = (0..500)
            .map(|index| format!("/garden/seeds/{}/", word(index)))
            .collect();
        titles.sort();
        assert_eq!(links_one_step_below(&site, "/garden/seeds/"), titles);
    });
}

#[test]
fn a_catalogue_that_is_barely_worth_cutting_does_not_spill_onto_the_home_page() {
    let site = sites::catalogue(340);
    site.build();
    assert_eq!(
        site.links("/"),
        ["/garden/seeds/", "/garden/tools/", "/help/"]
    );
    assert_eq!(site.headings("/garden/seeds/"), capitals());
}

#[test]
fn two_letters_stand_only_below_their_letter() {
    let site = Site::new()
        .page("about", "")
        .pages(320, |index| {
            (format!("words/s{}", word(index)), String::new())
        })
        .pages(60, |index| {
            (
                format!("words/{}{index}", ["a", "m", "z"][index % 3]),
                String::new(),
            )
        });
    in_both_modes(&site, "recall = 1", |plan| {
        assert_eq!(site.menu("/words/"), as_links(["A", "M", "S", "Z"]));
        let letter = plan.children("/words/")[2];
        let pairs = INITIALS.chars().map(|second| format!("S{second}"));
        assert_eq!(site.menu(letter), as_links(pairs));
    });
}

#[test]
fn chinese_titles_get_a_few_ranges_that_keep_the_order_of_the_list() {
    let site = Site::new().page("about", "").pages(320, |index| {
        let initial = char::from_u32(0x4e00 + 37 * index as u32).unwrap();
        (format!("notes/p{index}"), format!("title: {initial}记"))
    });
    site.write(
        "css-build.toml",
        "language = \"zh\"\ngroup_above = 0\nlists = \"whole\"",
    )
    .build();
    let uncut = site.links("/notes/");
    assert_eq!(uncut.len(), 320);
    in_both_modes(&site, "language = \"zh\"\nrecall = 1", |_| {
        let ranges = site.links("/notes/");
        assert!((4..=20).contains(&ranges.len()), "{ranges:?}");
        assert_eq!(links_one_step_below(&site, "/notes/"), uncut);
        for (range, label) in ranges.iter().zip(site.menu("/notes/")) {
            let titles = site.menu(range);
            let initial = |title: Option<&String>| title.unwrap().chars().nth(1).unwrap();
            assert_eq!(
                label,
                format!("[{}–{}]", initial(titles.first()), initial(titles.last()))
            );
        }
    });
}

#[test]
fn a_very_long_folder_of_numbered_pages_is_cut_in_the_authors_order() {
    let site = Site::new().page("about", "").pages(320, |index| {
        (
            format!("book/{}", word(index)),
            format!("weight: {}", index + 1),
        )
    });
    let in_order: Vec<String> = (0..320)
        .map(|index| format!("/book/{}/", word(index)))
        .collect();
    in_both_modes(&site, "recall = 1", |_| {
        assert_eq!(links_one_step_below(&site, "/book/"), in_order);
        assert!(site.menu("/book/")[0].starts_with("[Babebi–"));
    });
}

#[test]
fn a_list_of_fifty_is_never_cut_however_dear_its_links_are() {
    let site = sites::catalogue(50);
    in_both_modes(
        &site,
        "cost = \"linear\"\nrecall = 1\ngroup_above = 10",
        |plan| {
            assert_eq!(plan.children("/garden/seeds/").len(), 50);
            assert!(plan.ranges_in_tree().is_empty() && site.headings("/garden/seeds/").is_empty());
        },
    );
    // The paper's problem has no such rule, and an editor's cap outranks it.
    assert!(
        !site
            .plan_with(&["--visitor", "ideal", "--fresh"])
            .ranges_in_tree()
            .is_empty()
    );
    let capped = site.config("max_links = 20").plan_with(&["--fresh"]);
    assert!(capped.widest() <= 20 && !capped.ranges_in_tree().is_empty());
}

#[test]
fn a_long_list_gets_headings_before_it_gets_steps() {
    let site = sites::catalogue(120).pages(120, |index| {
        (
            format!("posts/p{index}"),
            format!("date: {}-1-{}", 2015 + index % 6, 1 + index / 6),
        )
    });
    in_both_modes(&site, "recall = 1", |plan| {
        assert!(plan.ranges_in_tree().is_empty());
        assert_eq!(site.headings("/garden/seeds/"), capitals());
        assert_eq!(site.links("/garden/seeds/").len(), 120);
        assert_eq!(
            site.headings("/posts/"),
            ["2020", "2019", "2018", "2017", "2016", "2015"]
        );
        let html = site.html("/garden/seeds/");
        let jumps = hrefs(between(&html, "<p class=\"jump\"", "</p>"));
        assert_eq!(jumps.len(), INITIALS.len());
        for (jump, letter) in jumps.iter().zip(capitals()) {
            assert_has(&html, &[&format!("id=\"{}\">{letter}</h2>", &jump[1..])]);
        }
    });
    in_both_modes(&site, "recall = 1\ngroup_above = 100", |_| {
        assert_eq!(site.menu("/garden/seeds/"), as_links(capitals()));
    });
}

#[test]
fn a_tags_numbered_pages_are_headed_by_their_folders() {
    let site = Site::new().config(WHOLE).pages(60, |index| {
        let folder = ["cli", "api", "themes"][index / 20];
        (
            format!("{folder}/{}", word(index)),
            format!("weight: {}\ntags: [howto]", 1 + index % 20),
        )
    });
    site.build();
    assert_eq!(site.headings("/tags/howto/"), ["Api", "Cli", "Themes"]);
}

#[test]
fn a_long_folder_beside_another_stays_a_step_and_has_headings() {
    let site = Site::new()
        .page("about", "")
        .pages(80, |index| (format!("many/{}", word(index)), String::new()))
        .pages(20, |index| (format!("few/{}", word(index)), String::new()));
    in_both_modes(&site, "", |_| {
        assert_eq!(site.menu("/"), ["[About]", "[Few]", "[Many]"]);
        assert_eq!(site.headings("/many/"), capitals());
    });
}

#[test]
fn named_folders_are_never_behind_a_range() {
    let site = sites::named_folders();
    let mut folders: Vec<String> = (0..110).map(|index| format!("/{}/", word(index))).collect();
    folders.sort();
    in_both_modes(&site, "recall = 1\ngroup_above = 60", |_| {
        assert_eq!(site.links("/"), folders);
        assert_eq!(site.headings("/"), capitals());
    });
}

#[test]
fn favourites_do_not_break_up_a_long_list_of_folders() {
    let views = (0..110).map(|folder| {
        let views = if folder < 30 { 1000 - folder } else { 10 };
        format!("/{}/t0/,{views}\n", word(folder))
    });
    let site = sites::named_folders().file(
        "stats.csv",
        format!("path,views\n{}", views.collect::<String>()),
    );
    in_both_modes(&site, "", |_| {
        let mut headings = site.headings("/");
        headings.retain(|heading| heading.len() == 1);
        assert_eq!(headings, capitals());
    });
}

#[test]
fn a_named_folder_stands_beside_the_ranges_of_its_siblings() {
    let site = sites::catalogue(320).pages(3, |index| {
        (format!("garden/seeds/herbs/h{index}"), String::new())
    });
    in_both_modes(&site, "recall = 1", |plan| {
        assert_eq!(
            site.menu("/garden/seeds/")[..3],
            ["[Herbs]", "# By title", "[B]"]
        );
        assert_eq!(plan.children("/garden/seeds/herbs/").len(), 3);
    });
}

#[test]
fn a_folder_does_not_stand_in_for_a_single_tag() {
    let site = sites::recipes();
    site.build();
    assert_has(
        &site.menu("/").concat(),
        &["[pie]", "[salad]", "[soup]", "[stew]"],
    );
}

#[test]
fn without_stats_every_page_stays_with_its_siblings() {
    // Lifting the shortest folder would save a click, at next to no cost to the others.
    let site = sites::three_folders().page("tiny/a", "").page("tiny/b", "");
    in_both_modes(&site, "", |_| {
        assert_eq!(
            site.links("/"),
            ["/features/", "/rivals/", "/tiny/", "/uses/"]
        );
    });
    site.write("css-build.toml", "")
        .run(&["explain", "/uses/p1/", "--fresh"])
        .succeeds()
        .says(&["It stays with its siblings", "nav: pin"]);
    let ideal = site.plan_with(&["--visitor", "ideal", "--fresh"]);
    assert_eq!(ideal.parent("/tiny/a/"), Some("/"));
}

#[test]
fn no_more_than_the_ten_most_visited_are_lifted_to_a_page() {
    let site = Site::new().pages(120, |index| {
        let views = if index < 18 { 10_000 - 100 * index } else { 10 };
        (
            format!("s{}/p{index}", index % 3),
            format!("views: {views}"),
        )
    });
    in_both_modes(&site, "", |plan| {
        let is_on_home =
            |index: &usize| plan.parent(&format!("/s{}/p{index}/", index % 3)) == Some("/");
        assert_eq!(
            Vec::from_iter((0..120).filter(is_on_home)),
            Vec::from_iter(0..10)
        );
    });
}

#[test]
fn a_long_folder_beside_others_stays_a_step_though_all_its_pages_have_tags() {
    let post = |index: usize| format!("date: {}-1-1\ntags: [python]", 2018 + index % 6);
    let site = Site::new()
        .pages(60, |index| (format!("python/p{index}"), post(index)))
        .pages(10, |index| (format!("go/p{index}"), String::new()));
    in_both_modes(&site, "latest = 0", |plan| {
        assert_eq!(site.links("/")[..2], ["/go/", "/python/"]);
        assert_eq!(site.links("/python/").len(), 60);
        assert_ne!(plan.parent("/tags/python/"), Some("/"));
    });
}

#[test]
fn tags_stand_in_for_a_folder_of_posts_beside_a_small_one() {
    let site = Site::new()
        .pages(180, |index| {
            (format!("posts/p{index}"), format!("tags: [t{}]", index % 6))
        })
        .pages(2, |index| (format!("legal/p{index}"), String::new()));
    site.build();
    let plan = site.plan();
    assert!((0..6).all(|tag| plan.parent(&format!("/tags/t{tag}/")) == Some("/")));
}

#[test]
fn the_strict_tree_lifts_no_part_out_of_a_book() {
    let mut site = Site::new().page("book/_index", "weight: 1");
    for part in 1..=8 {
        let views = if part == 4 { 5000 } else { 50 };
        site = site
            .page(
                &format!("book/part{part}/_index"),
                &format!("weight: {part}"),
            )
            .pages(15, |index| {
                (
                    format!("book/part{part}/p{index}"),
                    format!("views: {views}"),
                )
            });
    }
    site = site.pages(130, |index| (format!("help/p{index}"), "views: 50".into()));
    in_both_modes(&site, "", |plan| {
        let is_whole = plan.0["lists"] == "whole";
        assert_eq!(plan.parent("/book/part4/") == Some("/"), is_whole);
        assert!(site.links("/book/").contains(&"/book/part4/".into()));
    });
}

#[test]
fn a_few_chinese_initials_are_not_cut_without_end() {
    let titles = ["安", "白", "草", "东", "饿"];
    let site = Site::new().config("group_above = 1").pages(5, |index| {
        (format!("p{index}"), format!("title: {}", titles[index]))
    });
    site.build();
    assert_eq!(site.links("/").len(), 5);
}

#[test]
fn the_rules_stay_if_the_latest_posts_must_go_in_any_case() {
    // Four of the six links are pinned, so three latest posts cannot fit.
    let site = Site::new()
        .config("max_links = 6")
        .pages(4, |index| (format!("top{index}"), "nav: pin".into()))
        .pages(30, |index| {
            (
                format!("posts/p{index}"),
                format!("date: {}-1-1", 1990 + index),
            )
        });
    assert_lacks(&site.build().stdout, &["no room"]);
    assert_has(
        &site.read("nav.lock"),
        &["menu_rules = \"tree\"", "latest_posts = 0"],
    );
}

#[test]
fn an_only_child_is_not_lifted_for_the_views_of_its_folders_page() {
    let site = Site::new()
        .page("about", "")
        .page("blog/_index", "")
        .page("blog/post", "")
        .file(
            "stats.csv",
            "path,views\n/blog/,9000\n/about/,5\n/blog/post/,5\n",
        );
    in_both_modes(&site, "", |plan| {
        assert_eq!(plan.parent("/blog/post/"), Some("/blog/"));
    });
}

#[test]
fn a_lifted_post_stands_under_popular() {
    let site = sites::three_folders().pages(20, |index| {
        let views = if index == 3 { 9000 } else { 100 };
        (
            format!("posts/p{index}"),
            format!(
                "title: Post {index}\ndate: {}-1-1\nviews: {views}",
                2000 + index
            ),
        )
    });
    in_both_modes(&site, "latest = 0", |_| {
        assert_eq!(site.menu("/")[..3], ["# Popular", "[Post 3]", "# Browse"]);
    });
}

#[test]
fn a_popular_page_that_is_alone_under_its_heading_stays_there() {
    // The letter S is one page with headings, on which "Swan" is all of "Sw". "Hit" keeps it off the home page.
    let site = Site::new()
        .pages(340, |index| (word(index), "views: 100".into()))
        .pages(60, |index| (format!("sa{index}"), "views: 100".into()))
        .page("swan", "views: 400")
        .page("hit", "views: 2000000");
    in_both_modes(&site, "", |plan| {
        assert_eq!(plan.parent("/swan/"), Some("/by-title/s/"));
        assert!(
            site.menu("/by-title/s/")
                .ends_with(&["# Sw".into(), "[Swan]".into()])
        );
    });
}

#[test]
fn the_authors_order_holds_and_a_lifted_step_is_shown_in_its_place() {
    let site = sites::tutorial();
    let steps = |numbers: &mut dyn Iterator<Item = usize>| -> Vec<String> {
        numbers.map(|step| format!("/start/s{step}/")).collect()
    };
    in_both_modes(&site, "", |plan| {
        assert_eq!(
            site.links("/"),
            [
                "/start/",
                "/start/s5/",
                "/start/s6/",
                "/tasks/",
                "/reference/"
            ]
        );
        let html = site.html("/start/");
        if plan.0["lists"] == "whole" {
            assert_eq!(site.links("/start/"), steps(&mut (1..=20)));
            assert_lacks(&html, &["on the home page"]);
            return;
        }
        assert_eq!(site.links("/start/"), steps(&mut (1..=4).chain(7..=20)));
        let items = between(&html, "<nav data-children", "</nav>")
            .lines()
            .filter(|line| line.starts_with("<li"));
        let items: Vec<String> = items.map(without_tags).collect();
        assert_eq!(
            items[3..7],
            [
                "Step 17",
                "Step 16 on the home page",
                "Step 15 on the home page",
                "Step 14"
            ]
        );
    });
}

/// Returns a blog with a folder for each year, beside a manual of 60 pages. Every other post has a tag.
fn blog_in_year_folders(posts: usize) -> Site {
    sites::three_folders().pages(posts, |index| {
        let year = 2020 + index % 4;
        let tags = ["[release]", "[]"][index % 2];
        let date = format!("{year}-{}-{}", 1 + index / 4 % 12, 1 + index / 48);
        (
            format!("blog/{year}/p{index}"),
            format!("date: {date}\ntags: {tags}"),
        )
    })
}

#[test]
fn folders_for_years_are_one_list_however_short_or_long_it_is() {
    for posts in [14, 200] {
        let site = blog_in_year_folders(posts);
        in_both_modes(&site, "latest = 0", |plan| {
            assert_eq!(plan.parent("/blog/"), Some("/"));
            assert!(site.links("/").len() <= 6, "{:?}", site.menu("/"));
            if posts == 14 {
                assert_eq!(site.links("/blog/").len(), 14);
                assert_eq!(site.headings("/blog/"), ["2023", "2022", "2021", "2020"]);
            }
        });
    }
}

#[test]
fn a_folder_that_shrinks_to_fifty_does_not_take_its_pages_back_from_their_tags() {
    let site = sites::three_folders().pages(51, |index| {
        (
            format!("notes/{}", word(index)),
            format!("tags: [t{}]", index % 3),
        )
    });
    site.build();
    let mut tree = site.plan().tree();
    assert!(tree.values().any(|parent| parent == "/tags/t1/"));
    site.remove(&format!("content/notes/{}.md", word(0)))
        .build();
    tree.remove(&format!("/notes/{}/", word(0)));
    assert_eq!(site.plan().tree(), tree);
}

#[test]
fn a_number_that_is_part_of_a_name_is_no_position() {
    let site = sites::three_folders()
        .page("posts/first", "title: First\ndate: 2020-01-01")
        .page("posts/10-tips", "title: Tips\ndate: 2021-01-01")
        .page("posts/last", "title: Last\ndate: 2022-01-01")
        .page("notes/1-start", "title: Start")
        .page("notes/30-ways", "title: 30 ways")
        .page("notes/dozen", "title: 12 tips")
        .page("notes/cats", "")
        .page("notes/dogs", "")
        .page("course/1-one", "title: One\ndate: 2020-01-01")
        .page("course/2-two", "title: Two\ndate: 2021-01-01");
    site.build();
    assert_eq!(site.menu("/posts/"), ["[Last]", "[Tips]", "[First]"]);
    assert_eq!(
        site.menu("/notes/")[..3],
        ["[Start]", "[12 tips]", "[30 ways]"]
    );
    assert_eq!(site.menu("/course/"), ["[One]", "[Two]"]);
}

#[test]
fn a_tags_full_list_has_headings_too() {
    let site = Site::new().pages(60, |index| {
        (
            format!("posts/p{index}"),
            format!("date: {}-1-1\ntags: [walks]", 2020 + index % 3),
        )
    });
    site.build();
    let html = site.html("/tags/walks/all/");
    let headings = html.lines().filter(|line| line.starts_with("<h2"));
    assert_eq!(
        Vec::from_iter(headings.map(without_tags)),
        ["2022", "2021", "2020"]
    );
}

#[test]
fn more_year_folders_than_the_cap_allows_go_into_runs_of_years() {
    let site = Site::new().page("about", "").pages(96, |index| {
        let year = 2000 + index % 24;
        (
            format!("posts/{year}/p{index}"),
            format!("date: {year}-1-{}", 1 + index / 24),
        )
    });
    in_both_modes(&site, "max_links = 12", |plan| {
        assert!(plan.widest() <= 12);
        assert_has(&site.read("nav.lock"), &["latest_posts = 5"]);
        assert_lacks(&site.build().stdout, &["max_links"]);
    });
}

#[test]
fn a_few_dated_pages_do_not_cost_a_list_its_letters() {
    let site = sites::catalogue(120).page("garden/seeds/news", "date: 2020-1-1");
    in_both_modes(&site, "", |_| {
        assert_eq!(site.headings("/garden/seeds/")[..3], ["Latest", "B", "C"]);
    });
}

#[test]
fn a_cap_that_leaves_no_room_for_the_rules_is_reported_by_every_build() {
    let line = "max_links = 4 leaves no room for the rules for menus";
    let site = Site::new().config("max_links = 4").pages(60, |index| {
        (
            format!("p{index}"),
            format!("date: {}-1-1\ntags: [t{}]", 2010 + index % 10, index % 5),
        )
    });
    site.build().says(&[line]);
    site.build().says(&[line]);
    assert_lacks(
        &sites::three_folders()
            .config("max_links = 25")
            .build()
            .stdout,
        &["no room"],
    );
}

#[test]
fn the_smallest_caps_build_with_any_size_of_group() {
    for links in 2..=5 {
        let site = sites::catalogue(60).config(&format!("max_links = {links}\ngroup_above = 1"));
        assert!(site.plan().widest() <= links);
    }
}

#[test]
#[ignore = "needs Python"]
fn the_checker_passes_the_awkward_sites() {
    let awkward = [
        sites::diary(),
        sites::catalogue(2500),
        sites::named_folders(),
        sites::three_folders(),
        sites::tutorial(),
        sites::recipes(),
    ];
    for site in awkward {
        in_both_modes(&site, "", |plan| {
            check_menus(&site, plan).succeeds();
        });
    }
}

#[test]
#[ignore = "needs Python"]
fn the_checker_finds_each_broken_rule() {
    // With so few links to a page, no tree can keep the rules.
    let check = |site: Site, config: &str| {
        site.write("css-build.toml", config).build();
        check_menus(&site, &site.plan()).exits(1)
    };
    check(sites::catalogue(40), "max_links = 10").says(&["rule 2"]);
    check(sites::named_folders(), "max_links = 10").says(&["rule 3"]);
    check(sites::diary(), "visitor = \"ideal\"\nlatest = 0").says(&["rule 1"]);

    let site = Site::new()
        .page("a/x", "")
        .page("a/b/y", "")
        .page("a/b/z", "");
    site.build_tree(&[
        ("/", &["/a/"]),
        ("/a/", &["/a/x/", "/a/b/", "/a/b/y/"]),
        ("/a/b/", &["/a/b/z/"]),
    ]);
    check_menus(&site, &site.plan_with(&["--locked"]))
        .exits(1)
        .says(&["rule 4", "/a/b/y/"]);

    let site = sites::recipes().config(WHOLE);
    site.build();
    let link = format!("href=\"{}\"", sites::recipe(0));
    site.write(
        "public/tags/beef/index.html",
        site.html("/tags/beef/").replace(&link, ""),
    );
    check_menus(&site, &site.plan())
        .exits(1)
        .says(&["rule 5", "/tags/beef/ does not lead to /recipes/babebi/"]);
}
