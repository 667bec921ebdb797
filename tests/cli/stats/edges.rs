//! Inputs on the edge of a rule, which the usual exports never come near.

use super::{assert_counts, site, views_in, with_paths};
use crate::harness::{assert_lacks, gzip};

#[test]
fn the_delimiter_is_the_one_that_parts_paths_from_figures() {
    assert_counts("Pans, pots;/A;30\nCups, mugs;/B;10\n", [30, 10]);
}

#[test]
fn archives_nest_three_deep_and_no_deeper() {
    let thrice = gzip(&gzip(&gzip(with_paths("/A,3\n").as_bytes())));
    assert_eq!(views_in(&thrice), [3, 0]);
    site().file("data", gzip(&thrice)).run(&["plan", "--stats", "data"]).fails(&["nested deeper than the limit"]);
}

#[test]
fn a_list_of_pages_is_preferred_wherever_it_lies_in_a_document() {
    let lists = r#"{"site": {"posts": [{"path": "/B", "views": 5}], "pages": [{"path": "/A", "views": 3}]}}"#;
    assert_counts(lists, [3, 0]);
}

#[test]
fn empty_counts_get_a_note_only_if_there_are_any() {
    assert_counts("path,views\n/A,3\n/B,\n", [3, 0]).says(&["an empty count was taken as 0 in 1 row"]);
    assert_lacks(&assert_counts("path,views\n/A,3\n/B,0\n", [3, 0]).stdout, &["an empty count"]);
}

#[test]
fn a_reply_is_called_cut_only_if_it_lacks_rows() {
    let reply = |total: u32| {
        let headers = r#""dimensionHeaders": [{"name": "pagePath"}], "metricHeaders": [{"name": "screenPageViews"}]"#;
        let row = r#"{"dimensionValues": [{"value": "/A"}], "metricValues": [{"value": "3"}]}"#;
        format!(r#"{{{headers}, "rows": [{row}], "rowCount": {total}}}"#)
    };
    assert_counts(&reply(2), [3, 0]).says(&["the reply was cut to 1 of 2 rows"]);
    assert_lacks(&assert_counts(&reply(1), [3, 0]).stdout, &["was cut"]);
}
