//! A blog's newest posts on its home page.

use crate::harness::{Site, assert_has, assert_lacks};

/// `/posts/p0/` is the oldest, and there are four in each month.
fn with_post(site: Site, index: usize) -> Site {
    let date = format!(
        "{}-{}-{}",
        2020 + index / 48,
        1 + index / 4 % 12,
        1 + index % 4
    );
    site.page(
        &format!("posts/p{index}"),
        &format!("date: {date}\ntags: t{}", index % 6),
    )
}

fn blog(posts: usize) -> Site {
    (0..posts).fold(Site::new().page("about", ""), with_post)
}

#[test]
fn the_newest_come_first_with_their_dates_and_descriptions() {
    let site = blog(100).page(
        "posts/p99",
        "date: 2022-01-04\ndescription: The <newest> one",
    );
    let plan = site.check_navigation("");
    assert_eq!(
        plan.children("/")[..5],
        [
            "/posts/p99/",
            "/posts/p98/",
            "/posts/p97/",
            "/posts/p96/",
            "/posts/p95/"
        ]
    );
    assert_eq!(
        site.menu("/")[..7],
        [
            "# Latest", "[P99]", "[P98]", "[P97]", "[P96]", "[P95]", "# Browse"
        ]
    );
    assert_has(
        &site.html("/"),
        &[
            ">4 January 2022</time>",
            "The &lt;newest&gt; one",
            "Some text.",
        ],
    );
    site.run(&["explain", "/posts/p97/"])
        .succeeds()
        .says(&["`latest` holds it on the home page"]);
    site.run(&["--locked"]).succeeds();
    assert_eq!(site.menu("/")[0], "# Latest");
}

#[test]
fn the_number_can_be_set_and_only_a_site_of_mostly_dated_pages_has_them() {
    let site = blog(60).config("latest = 2");
    site.build();
    assert_eq!(
        site.menu("/")[..4],
        ["# Latest", "[P59]", "[P58]", "# Browse"]
    );
    let site = site.config("latest = 0");
    site.build();
    assert_lacks(&site.html("/"), &["Latest", "Browse"]);
    let docs = (0..4).fold(blog(5), |site, index| {
        site.page(&format!("docs/d{index}"), "")
    });
    docs.build();
    assert_lacks(&docs.html("/"), &["Latest"]);
}

#[test]
fn a_new_post_moves_only_itself_and_the_one_that_it_displaces() {
    for visitor in ["fallible", "ideal"] {
        let mut site = blog(150).config(&format!("visitor = \"{visitor}\""));
        site.build();
        for index in 150..158 {
            site = with_post(site, index);
            site.run(&["--locked"]).fails(&["is not in the lock"]);
            let plan = site.plan();
            let changed: Vec<&str> = plan.0["changes"]
                .as_array()
                .unwrap()
                .iter()
                .map(|change| change["url"].as_str().unwrap())
                .collect();
            let (new, displaced) = (
                format!("/posts/p{index}/"),
                format!("/posts/p{}/", index - 5),
            );
            assert_eq!(changed, [&displaced, &new], "{visitor}");
            assert_has(
                &plan.0["changes"].to_string(),
                &["no longer one of the latest posts"],
            );
            site.build();
        }
    }
}

#[test]
fn drafts_hidden_posts_and_those_that_stay_are_passed_over() {
    let site = blog(40)
        .page("posts/draft", "date: 2030-01-01\ndraft: true")
        .page("posts/hidden", "date: 2030-01-01\nnav: hidden")
        .page("posts/stays", "date: 2030-01-01\nnav: stay")
        .page("posts/p38", "date: 2020-10-03\nnav: pin");
    assert_eq!(
        site.plan().children("/")[..3],
        ["/posts/p39/", "/posts/p38/", "/posts/p37/"]
    );
}

#[test]
fn the_default_gives_way_to_max_links_and_a_set_number_does_not() {
    let site = blog(60).config("max_links = 4");
    assert_eq!(
        site.check_navigation("").children("/")[..2],
        ["/posts/p59/", "/posts/p58/"]
    );
    let site = site.config("max_links = 4\nlatest = 5");
    site.run(&[]).fails(&[
        "max_links = 4 cannot be kept",
        "one of the `latest` posts",
        "lower latest",
    ]);
}

#[test]
fn posts_of_one_day_go_by_their_time_and_zone() {
    let site = Site::new()
        .config("base_url = \"https://example.com/\"\nlatest = 0")
        .page("a", "date: 2025-03-04T09:00:00Z")
        .page("b", "date: 2025-03-04 08:00 -0500")
        .page("c", "date: 2025-03-04T12:00:00+02:00");
    site.build();
    assert_eq!(site.menu("/"), ["[B]", "[C]", "[A]"]);
    let feed = site.read("public/atom.xml");
    let times: Vec<&str> = feed
        .split("<updated>")
        .skip(2)
        .map(|rest| rest.split('<').next().unwrap())
        .collect();
    assert_eq!(
        times,
        [
            "2025-03-04T08:00:00-05:00",
            "2025-03-04T12:00:00+02:00",
            "2025-03-04T09:00:00Z"
        ]
    );
}
