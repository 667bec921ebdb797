//! What the report says would help most.

use crate::harness::{Site, assert_has, assert_lacks, between, without_tags};

struct Tip {
    text: String,
    saving: f64,
}

fn tips(site: &Site) -> Vec<Tip> {
    site.run(&["report"]).succeeds();
    let report = site.read("css-build-report.html");
    let tip = |row: &str| {
        let (text, saving) = row.split_once("</td>").unwrap();
        Tip {
            text: without_tags(text),
            saving: without_tags(saving)
                .trim_end_matches(" s")
                .parse()
                .unwrap_or(0.0),
        }
    };
    between(&report, "id=\"tips\"", "</table>")
        .lines()
        .filter(|row| row.starts_with("<tr><td>"))
        .map(tip)
        .collect()
}

/// Sixty posts on four topics, and with no tag more than fit on one page.
fn blog() -> Site {
    (0..400).fold(Site::new(), |site, index| {
        let tags = if index < 60 {
            ["docker", "python", "travel", "music"][index % 4]
        } else {
            ""
        };
        let front_matter = format!(
            "title: Note {index}\ndate: {}-1-1\ntags: [{tags}]\nviews: 100",
            2015 + index % 7
        );
        site.page(&format!("posts/p{index}"), &front_matter)
    })
}

#[test]
fn tips_of_each_kind_are_ranked_by_the_seconds_saved() {
    let site = blog()
        .page("posts/busy", "title: Busy\ndate: 2016-1-1\nviews: 125")
        .page(
            "posts/whale",
            "title: Docker at sea\ndate: 2017-1-1\nviews: 90",
        )
        .page(
            "posts/trips",
            "title: Trips\ndate: 2018-1-1\ntags: [travels]\nviews: 90",
        );
    let tips = tips(&site);
    assert!(tips.is_sorted_by(|a, b| a.saving >= b.saving) && tips[0].saving > 0.0);
    let texts: Vec<&str> = tips.iter().map(|tip| tip.text.as_str()).collect();
    assert_has(
        &texts.join("\n"),
        &[
            "Give “Busy” (posts/busy.md) a tag",
            "Tag “Docker at sea” (posts/whale.md) “docker”",
            "“travels” (1 page) and “travel”",
        ],
    );
    assert_lacks(&texts.join("\n"), &["“Note "]);
}

#[test]
fn a_tip_that_was_followed_goes_away() {
    let is_about_them =
        |tip: &&Tip| tip.text.contains("Tag “Docker at sea”") || tip.text.contains("“travels”");
    let site = blog()
        .page("posts/whale", "title: Docker at sea")
        .page("posts/trips", "tags: [travels]");
    assert_eq!(tips(&site).iter().filter(is_about_them).count(), 2);
    let site = site
        .page("posts/whale", "title: Docker at sea\ntags: [docker]")
        .config("[tags]\nrename = { travels = \"travel\" }");
    assert_eq!(tips(&site).iter().filter(is_about_them).count(), 0);
}

#[test]
fn a_page_in_a_range_of_its_tag_is_not_told_to_get_that_tag() {
    let site = (0..700).fold(Site::new(), |site, index| {
        let (tag, year, views) = (
            ["docker", "python"][index % 2],
            2015 + index % 7,
            100 + index % 11,
        );
        site.page(
            &format!("posts/p{index}"),
            &format!("date: {year}-1-1\ntags: [{tag}]\nviews: {views}"),
        )
    });
    let texts: Vec<String> = tips(&site).into_iter().map(|tip| tip.text).collect();
    assert_has(&texts.join("\n"), &["a narrower tag"]);
    assert_lacks(
        &texts.join("\n"),
        &["a tag that the home page has", "Split “docker: 20"],
    );
}
