//! A column's dates are all read in one order.

use super::{site, with_paths};
use crate::harness::Site;

/// The install page has 400 views on the first day, and the café page 100 on the second.
fn site_of(days: [&str; 2]) -> Site {
    let table = format!("date,path,views\n{},/A,400\n{},/B,100\n", days[0], days[1]);
    site()
        .file("stats.csv", with_paths(&table))
        .config("half_life = \"5d\"\nprior = 0")
}

fn weight(site: &Site) -> f64 {
    (site.plan().node("/guides/install/")["weight"]
        .as_f64()
        .unwrap()
        * 1000.0)
        .round()
        / 1000.0
}

#[test]
fn ten_days_are_ten_days_however_they_are_written() {
    for days in [
        ["03/04/2025", "13/04/2025"],
        ["04/03/2025", "04/13/2025"],
        ["4/3/25", "4/13/25"],
        ["01.04.2025", "11.04.2025"],
        ["1743674407", "1744538407000"],
    ] {
        let site = site_of(days);
        assert_eq!(weight(&site), 0.5, "{days:?}");
        site.build().has_no_warnings();
    }
}

#[test]
fn the_date_that_decides_may_come_last() {
    let site = site_of(["01/04/2025", "11/04/2025"]);
    let filler = "01/04/2025,/about/,0\n".repeat(1000);
    site.write(
        "stats.csv",
        site.read("stats.csv") + &filler + "13/03/2025,/about/,0\n",
    );
    assert_eq!(weight(&site), 0.5);
    site.run(&["stats"]).says(&["2025-03-13 to 2025-04-11"]);
}

#[test]
fn unclear_dates_are_not_faded_and_that_is_said() {
    for (days, message) in [
        (["01/04/2025", "11/04/2025"], "ambiguous"),
        (["13/04/2025", "04/23/2025"], "mixed"),
    ] {
        let site = site_of(days);
        assert_eq!(weight(&site), 0.8);
        site.build()
            .warns(&[message, days[0], "`half_life`", "2025-04-03"]);
        site.config("").build().has_no_warnings();
    }
}

#[test]
fn rows_with_no_date_are_mentioned_and_a_pages_own_date_is_not_used() {
    let site = site_of(["2025-04-03", "2025-04-13"]).file(
        "stats/more.csv",
        "path,views,published\n/about/,1,2001-01-01\n/about,1,2001-01-01\n",
    );
    site.build()
        .says(&["`half_life` does not fade 2 rows with no date"]);
    assert!(
        !site_of(["2025-04-03", "2025-04-13"])
            .build()
            .stdout
            .contains("does not fade")
    );
}

#[test]
fn a_date_that_cannot_be_read_is_named() {
    let site = site_of(["3. Okt. 2024", "13. Apr. 2025"]);
    site.run(&["--strict"])
        .fails(&["`3. Okt. 2024` cannot be read as a date"]);
    site.config("").build().has_no_warnings();
}

#[test]
fn a_column_with_an_unknown_name_dates_the_views_if_a_page_has_several_days() {
    let site = site_of(["", ""]);
    let rows = "2025-04-01,/A,400\n2025-04-11,/A,0\n2025-04-01,/B,0\n2025-04-11,/B,100\n";
    assert_eq!(
        weight(site.write("stats.csv", with_paths(&format!("zz,path,views\n{rows}")))),
        0.5
    );
}
