//! Groups for long lists.

use crate::harness::{Site, assert_has};

fn titled(alphabet: &str, count: usize) -> Site {
    let (letters, mut random): (Vec<char>, _) =
        (alphabet.chars().collect(), fastrand::Rng::with_seed(1));
    (0..count).fold(Site::new(), |site, index| {
        let title: String = (0..6)
            .map(|_| letters[random.usize(..letters.len())])
            .collect();
        site.page(&format!("words/w{index}"), &format!("title: {title}"))
    })
}

#[test]
fn dated_pages_get_years_and_months_that_read_well_anywhere() {
    let site = Site::new().pages(330, |index| {
        (
            format!("posts/p{index}"),
            format!("date: {}-{}-1", 2018 + index % 3, 1 + index / 3 % 4),
        )
    });
    let plan = site.check_navigation("");
    assert_has(
        &plan.titles("group").join("|"),
        &["Posts: 2019|", "Posts: March 2019|"],
    );
    assert_eq!(
        plan.ranges_in_tree().len(),
        3,
        "a year of 110 posts fits on one page"
    );
    site.run(&["--visitor", "ideal", "--fresh"]).succeeds();
    assert!(site.plan_with(&["--locked"]).widest() <= 28);
    assert_has(&site.html("/"), &[">Posts: "]);
}

#[test]
fn titles_in_any_script_get_distinct_short_ranges() {
    for alphabet in [
        "abcdefghijklmnopqrstuvwxyzéö",
        "абвгдежзиклмн",
        "山川田中日本語文字",
        "कखगघचजटडतद",
    ] {
        let plan = titled(alphabet, 320).config("recall = 1").plan();
        let mut labels = plan.titles("group");
        assert!(
            plan.widest() <= 50
                && labels
                    .iter()
                    .all(|label| label.starts_with("Words: ") && label.chars().count() < 21),
            "{labels:?}"
        );
        labels.sort_unstable();
        assert!(
            labels.windows(2).all(|pair| pair[0] != pair[1]),
            "{labels:?}"
        );
    }
}

#[test]
fn pages_with_one_title_are_still_grouped() {
    assert!(titled("a", 320).config("recall = 1").plan().widest() <= 50);
}

#[test]
fn groups_begin_above_the_threshold_and_count_tagged_pages() {
    let count = |site: Site| site.plan().titles("group").len();
    assert_eq!(
        [
            count(titled("abc", 50)),
            count(titled("abc", 99).config("group_above = 0")),
            count(titled("abc", 49).page("words/x", "tags: [t]"))
        ],
        [0, 0, 0]
    );
    let plan = titled("abc", 50).page("words/x", "tags: [t]").plan();
    assert!(
        plan.list("/words/x/", "parents")
            .iter()
            .any(|parent| plan.node(parent)["kind"] == "group")
    );
}

#[test]
fn adding_a_page_keeps_nearly_every_url() {
    let site = titled("abcdefghijklmnopqrstuvwxyz", 400);
    let before = site.plan_with(&["--effort", "quick"]);
    let lost = [
        "aaa", "cat", "elk", "hen", "mole", "pig", "rat", "yak", "zzz",
    ]
    .map(|title| {
        let after = site
            .write("content/words/new.md", format!("# {title}"))
            .plan_with(&["--effort", "quick"]);
        before
            .urls()
            .iter()
            .filter(|url| !after.urls().contains(url))
            .count()
    });
    assert!(lost.iter().sum::<usize>() <= 3, "{lost:?}");
}

#[test]
fn a_range_of_titles_never_seems_to_run_backward() {
    let words = ["oak", "page", "part", "pea"]
        .into_iter()
        .flat_map(|word| (0..8).map(move |number| format!("{word}{number}")));
    let plan = words
        .fold(Site::new().config("max_links = 24"), |site, word| {
            site.page(&format!("words/{word}"), "")
        })
        .plan();
    let titles: Vec<&str> = plan
        .nodes()
        .iter()
        .filter_map(|node| node["title"].as_str())
        .collect();
    assert!(titles.contains(&"Words: Pag–Par"), "{titles:?}");
}

#[test]
fn in_an_old_lock_a_range_beside_a_part_of_itself_comes_after_it_and_says_so() {
    let site = (0..60).fold(Site::new(), |site, index| {
        site.page(
            &format!("posts/p{index}"),
            &format!("date: 2019-{}-1", 1 + index % 4),
        )
    });
    let pages = (0..60).map(|index| {
        format!(
            "\"/posts/p{index}/\" = {{ parent = \"/posts/by-date/2019/{}\" }}\n",
            if index % 4 == 2 { "03/" } else { "" }
        )
    });
    let groups = "version = 1\n\"/posts/by-date/2019/\" = { parent = \"/\" }\n\"/posts/by-date/2019/03/\" = { parent = \"/\" }\n";
    site.write("nav.lock", groups.to_owned() + &pages.collect::<String>())
        .run(&["--locked"])
        .succeeds();
    assert_eq!(site.menu("/"), ["[Posts: March 2019]", "[Posts: 2019]"]);
    assert_has(
        &site.html("/posts/by-date/2019/"),
        &["15 more pages are reached from the home page ("],
    );
}
