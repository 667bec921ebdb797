//! Periods, segments and lists, which are not added together; and the parts of one table, which are.

use super::{assert_counts, assert_refused, site, with_paths};

const RULE: &str = "# ----\n# Pages and screens\n# ----\n";

fn ga4_table(segment: &str, month: u8, views: u64) -> String {
    format!(
        "# \n# {segment}\n# Start date: 20250{month}01\n# End date: 20250{month}28\n\
         Page path and screen class,Views\n/A,{views}\n\n"
    )
}

#[test]
fn of_compared_tables_one_is_counted_and_named() {
    let segments = [
        RULE,
        &ga4_table("Organic traffic", 1, 2),
        &ga4_table("All Users", 1, 30),
    ]
    .concat();
    assert_counts(&segments, [30, 0]).says(&["only `All Users` is counted, not `Organic traffic`"]);
    let periods = [
        RULE,
        &ga4_table("All Users", 2, 30),
        &ga4_table("All Users", 1, 7),
    ]
    .concat();
    assert_counts(&periods, [30, 0])
        .says(&["only `All Users` of 2025-02-01 to 2025-02-28 is counted"]);
    assert_counts(
        "This month\nPage,Views\n/A,30\n\nPrevious month\nPage,Views\n/A,7\n",
        [30, 0],
    );
}

#[test]
fn exports_that_were_joined_are_added_up_unless_they_overlap() {
    let export = |month: u8| {
        [
            RULE,
            &ga4_table("All Users", month, 30),
            &ga4_table("Mobile", month, 2),
        ]
        .concat()
    };
    assert_counts(&[export(1), export(3), export(2)].concat(), [90, 0])
        .says(&["3 tables with the same columns"]);
    assert_counts(&[export(1), export(1)].concat(), [30, 0]);
    assert_counts("path,views\n/A,30\npath,views\n/A,4\n", [34, 0]);
    assert_counts(&"\u{feff}\"path\",views\n/A,30\n".repeat(2), [60, 0]);
    assert_counts(
        "January\npath,views\n/A,30\n\nFebruary\npath,views\n/A,4\n",
        [34, 0],
    );
}

#[test]
fn of_compared_rows_one_kind_is_counted() {
    let universal = "Page,Date Range,Segment,Pageviews\n/A,\"Feb 1 - Feb 28\",Organic,2\n/A,\"Feb 1 - Feb 28\",All Users,30\n\
                     /A,\"Jan 1 - Jan 31\",All Users,7\n";
    assert_counts(universal, [30, 0]).says(&[
        "2 of another period or segment",
        "`Feb 1 - Feb 28`, `All Users`",
    ]);
    assert_counts(
        "Page path,Date comparison,Views\n/A,% change,328.5%\n/A,Feb 2025,30\n/A,Jan 2025,7\n",
        [30, 0],
    );
    let row = |range: u8, views: u8| {
        format!(
            r#"{{"dimensionValues":[{{"value":"/A"}},{{"value":"date_range_{range}"}}],"metricValues":[{{"value":"{views}"}}]}}"#
        )
    };
    let reply = format!(
        r#"{{"dimensionHeaders":[{{"name":"pagePath"}},{{"name":"dateRange"}}],"metricHeaders":[{{"name":"screenPageViews"}}],"rows":[{},{}]}}"#,
        row(1, 70),
        row(0, 30)
    );
    assert_counts(&reply, [30, 0]);
    assert_counts(&format!(r#"{{"reports":[{reply},{reply}]}}"#), [30, 0])
        .says(&["only `reports[0]` is counted"]);
    assert_refused(
        "Segment,All,Mobile\nPage path,Views,Views\n/A,30,2\n",
        &["more than one column"],
    );
}

/// `X` is a list with 30 views, and `Y` one with 4.
fn with_lists(json: &str) -> String {
    json.replace('X', r#"[{"path":"/A","views":30}]"#)
        .replace('Y', r#"[{"path":"/A","views":4}]"#)
}

#[test]
fn of_several_lists_that_of_the_pages_is_counted() {
    for json in [
        r#"{"entry_pages":Y,"exit_pages":Y,"pages":X}"#,
        r#"{"previous":{"pages":Y},"current":{"pages":X}}"#,
        r#"{"landingPages":Y,"content":X}"#,
        r#"[{"name":"Mobile","rows":Y},{"name":"All users","rows":X}]"#,
        r#"{"bytes":{"/A":900},"views":{"/A":30}}"#,
    ] {
        assert_counts(&with_lists(json), [30, 0]).says(&["of other tables or lists"]);
    }
    assert_refused(
        &with_lists(r#"{"mobile":X,"desktop":Y}"#),
        &["several lists", "`mobile` and `desktop`"],
    );
    assert_refused(
        &with_lists(r#"{"pages":[{"path":"/A","a":1,"b":2}],"exit_pages":Y}"#),
        &["ambiguous"],
    );
    assert_counts(&with_lists(r#"{"exit_pages":Y}"#), [4, 0])
        .says(&["`exit_pages` may not hold all page views"]);
}

#[test]
fn the_days_or_pages_of_one_list_are_added_up() {
    for json in [
        r#"{"2025-01":X,"2025-02":Y}"#,
        r#"{"days":[{"date":"2025-01-01","pages":X},{"date":"2025-01-02","pages":Y}]}"#,
        "{\"results\":X}\n{\"results\":Y}\n",
        r#"[{"results":X},{"results":Y}]"#,
    ] {
        assert_counts(&with_lists(json), [34, 0]);
    }
}

#[test]
fn a_whole_is_not_added_to_its_parts_whatever_the_column_is_called() {
    for [column, whole, part] in [
        ["Audience name", "All Users", "Buyers"],
        ["Gerät", "Totals", "mobile"],
    ] {
        assert_counts(
            &format!("Page,{column},Views\n/A,{part},9\n/A,{whole},30\n/B,{whole},10\n"),
            [30, 10],
        );
    }
    let late = format!(
        "period,path,views\n{}previous,/A,900\n",
        "now,/A,1\n".repeat(300)
    );
    assert_counts(&late, [300, 0]);
    assert_counts(
        "Date range,Page,Views\nlast_month,/A,7\nthis_month,/A,30\n",
        [30, 0],
    );
    assert_counts(
        "This year\nPage,Views\n/A,30\n\nLast year\nPage,Views\n/A,7\n",
        [30, 0],
    );
    assert_counts(
        "# Mobile traffic\nPage,Views\n/A,30\n\n# Organic traffic\nPage,Views\n/A,7\n",
        [30, 0],
    );
    assert_counts(
        &with_lists(r#"{"segments":[{"name":"Mobile","pages":Y},{"name":"All Users","pages":X}]}"#),
        [30, 0],
    );
}

#[test]
fn sections_months_and_titles_are_no_comparison() {
    assert_counts("URL,Segment,Views\n/A,Docs,30\n/B,Blog,10\n", [30, 10]);
    assert_counts(
        "Zeitraum,Seite,Aufrufe\nJanuar,/A,30\nFebruar,/A,4\n",
        [34, 0],
    );
    assert_counts(
        "Title,Page,Views\nThis guide,/A,30\nInstall,/A,4\n",
        [34, 0],
    );
}

/// Both pages with a row for each value, which has the views beside it.
fn split_by(column: &str, values: &[(&str, u64)]) -> String {
    let rows = |path: &str| {
        values
            .iter()
            .map(|(value, views)| format!("{path},{value},{views}\n"))
            .collect::<String>()
    };
    format!("Page,{column},Views\n{}{}", rows("/A"), rows("/B"))
}

#[test]
fn compared_periods_are_known_by_their_values() {
    for [chosen, other] in [
        ["01.02.2023 - 28.02.2023", "01.01.2023 - 31.01.2023"],
        ["1 feb. 2023 - 28 feb. 2023", "1 ene. 2023 - 31 ene. 2023"],
        ["1. März bis 31. März 2025", "1. Feb. bis 28. Feb. 2025"],
        ["2025-01-01 to 2025-03-31", "2025-03-01 to 2025-03-31"],
        ["Last 30 days", "Last 7 days"],
        ["30d", "7d"],
    ] {
        assert_counts(&split_by("期間", &[(chosen, 30), (other, 4)]), [30, 30])
            .says(&[&format!("only `{chosen}`")]);
    }
    assert_counts(
        "Last 30 days\nPage,Views\n/A,30\n\nLast 7 days\nPage,Views\n/A,7\n",
        [30, 0],
    );
    let ranges = r#"[{"range":"last_30_days","pages":X},{"range":"last_7_days","pages":Y}]"#;
    assert_refused(&with_lists(ranges), &["several lists", "last_7_days"]);
}

#[test]
fn a_series_of_periods_is_added_up() {
    let months = [
        ("2025-01-01 - 2025-01-31", 30),
        ("2025-02-01 - 2025-02-28", 4),
        ("2025-03-01 - 2025-03-31", 1),
    ];
    assert_counts(&split_by("Date range", &months), [35, 35]);
    assert_counts(&split_by("Monat", &months[..2]), [34, 34]);
    let weeks = [
        ("2025-01-08 - 2025-01-15", 30),
        ("2025-01-01 - 2025-01-08", 4),
        ("2025-01-15 - 2025-01-22", 1),
    ];
    assert_counts(&split_by("Week", &weeks), [35, 35]);
    let seen = "/A,2025-01-01 - 2025-01-20,30\n/A,2025-01-05 - 2025-01-09,4\n/B,2025-01-02 - 2025-01-30,10\n";
    assert_counts(&format!("Page,Seen,Views\n{seen}"), [34, 10]);
}

#[test]
fn a_pages_total_is_known_by_its_sum() {
    for total in ["", "Yhteensä"] {
        let table = split_by("Device", &[("desktop", 20), (total, 30), ("mobile", 10)]);
        assert_counts(&table, [30, 30]).says(&["2 with a sum of other rows"]);
    }
    assert_counts(
        &split_by("Device", &[("desktop", 20), ("", 29), ("mobile", 10)]),
        [59, 59],
    );
    assert_counts(
        &split_by("Device", &[("desktop", 20), ("mobile", 20)]),
        [40, 40],
    );
}

#[test]
fn of_rows_for_several_measures_those_of_views_count() {
    assert_counts(
        "page,metric,value\n/A,visitors,9\n/A,pageviews,30\n/B,pageviews,10\n",
        [30, 10],
    );
}

#[test]
fn tables_with_no_page_in_common_are_sections_unless_their_names_say_otherwise() {
    let tables = |first: &str, second: &str, path: &str| {
        format!("{first}\nPage,Views\n/A,30\n\n{second}\nPage,Views\n{path},4\n")
    };
    assert_counts(&tables("Guides", "Landing pages", "/B"), [30, 4]);
    assert_counts(&tables("Current", "Archive", "/B"), [30, 4]);
    assert_counts(&tables("Guides", "Landing pages", "/A"), [30, 0]);
    assert_counts(&tables("Pages", "404 errors", "/B"), [30, 0]);
    assert_counts(&tables("This year", "Last year", "/B"), [30, 0]);
    assert_counts(&tables("January", "Summary", "/A"), [30, 0]);
    assert_counts(&tables("Gesamt", "Januar", "/A"), [30, 0]);
}

#[test]
fn files_whose_periods_overlap_get_a_warning() {
    let export =
        |month: u8, views: u64| with_paths(&[RULE, &ga4_table("All Users", month, views)].concat());
    let site = site()
        .file("stats/a.csv", export(1, 30))
        .file("stats/b.csv", export(2, 4));
    site.build().has_no_warnings();
    site.write("stats/c.csv", export(1, 7));
    site.build()
        .warns(&["c.csv", "2025-01-01 to 2025-01-28", "overlaps", "a.csv"]);
}
