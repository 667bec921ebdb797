//! What is taken for the views: a column, or the rows.

use super::{assert_counts, assert_refused, site, views, views_in, with_paths};
use crate::harness::{assert_lacks, saved_forms};

/// Three hits of one page and one of the other, with the path for `@`.
fn hits(row: &str) -> String {
    ["/A", "/B", "/A", "/A"]
        .map(|path| row.replace('@', path) + "\n")
        .concat()
}

#[test]
fn a_row_for_each_hit_counts_rows_whatever_numbers_it_holds() {
    for (header, row) in [
        ("time,path,bytes\n", "2025-03-01T10:00:07Z,@,900"),
        (
            "timestamp,url,duration_ms,status\n",
            "2025-03-01 10:00:00,https://example.com@,340,200",
        ),
        ("Zeit,Seite,Wert\n", "01.03.2025 10:00:07,@,900"),
        (
            "created_at,session_id,page,x,y,total\n",
            "2025-03-01 10:00,abc,@,40,70,9",
        ),
        ("path,duration\n", "@,12"),
        ("date,path\n", "2025-03-01,@"),
        ("path\n", "@"),
        ("", "@"),
        ("", "192.0.2.1,2025-03-01 10:00:07,GET,@,200,5120"),
        (
            "",
            r#"{"ts":1740996007.2,"ip":"192.0.2.1","path":"@","status":200,"hits":7,"count":3}"#,
        ),
        (
            "",
            r#"{"time_local":"03/Mar/2025:10:00:07 +0000","request":"GET @ HTTP/1.1","code":"200","took":12}"#,
        ),
        (
            "",
            r#"{"time":1740996007250,"pid":4,"hostname":"web-1","req":{"method":"GET","url":"@"},"res":{"statusCode":200}}"#,
        ),
        (
            "",
            r#"{"ClientHost":"192.0.2.1","DownstreamStatus":200,"Overhead":9,"RequestPath":"@","StartUTC":"2025-03-01T10:00:07Z"}"#,
        ),
    ] {
        assert_counts(&format!("{header}{}", hits(row)), [3, 1]).says(&["one view for each row"]);
    }
    let list =
        hits(r#"{"createdAt":"2025-03-01T10:00:00Z","urlPath":"@","eventType":1,"eventName":""},"#);
    assert_counts(
        &format!(
            "{{\"data\": [{}], \"count\": 4}}",
            list.trim_end_matches([',', '\n'])
        ),
        [3, 1],
    );
}

#[test]
fn a_list_of_hits_leaves_out_what_is_no_page_view() {
    let row = r#"{"time":"2025-03-01T10:00:07Z","request":"GET @ HTTP/1.1","status":200}"#;
    // The last two have a field that no line of the first hundreds has.
    let others = r#"{"time":"2025-03-01T10:00:07Z","request":"POST /B HTTP/1.1","status":200}
{"time":"2025-03-01T10:00:07Z","request":"GET /B HTTP/1.1","status":404}
{"time":"2025-03-01T10:00:07Z","message":"reloaded"}
{"time":"2025-03-01T10:00:07Z","request":"GET /B HT
{"time":"2025-03-01T10:00:07Z","request":"GET /B HTTP/1.1","status":200,"is_bot":true}
{"time":"2025-03-01T10:00:07Z","request":"GET /B HTTP/1.1","status":200,"event_name":"click"}
"#;
    assert_counts(&(hits(row).repeat(100) + others), [300, 100]).says(&["Counted 400 of 406 rows"]);
    assert_counts(
        "created_at,url_path,event_type,status\n,/A,1.0,200.0\n,/B,2.0,200.0\n,/B,1.0,404.0\n,/B,x,\n",
        [1, 0],
    );
    let events = hits("2025-03-01 10:00:07,$pageview,@") + "2025-03-01 10:00:07,$pageleave,/B\n";
    assert_counts(&format!("timestamp,event,pathname\n{events}"), [3, 1]).says(&["1 for events"]);
}

#[test]
fn sums_by_hour_or_status_are_not_taken_for_hits() {
    assert_counts(
        "hour,path,status,count\n2025-03-01 10:00,/A,200,30\n2025-03-01 10:00,/A,404,9\n",
        [30, 0],
    );
    assert_counts(
        "Zeitpunkt,Seite,Zahl\n2025-03-01 10:00,/A,30\n2025-03-01 11:00,/A,4\n",
        [34, 0],
    )
    .says(&["guess"]);
    assert_counts(
        "path,views,last_seen\n/A,30,2025-03-01 10:00:07\n/A,4,2025-03-01 10:00:09\n",
        [34, 0],
    );
    for name in ["Hits", "Visitors", "Clicks", "total"] {
        assert_counts(
            &format!("time,path,{name}\n2025-01-31 10:03:17,/A,30\n2025-02-28 10:03:21,/A,4\n"),
            [34, 0],
        );
    }
    assert_counts(
        "Address,Status Code,Clicks,Crawl Timestamp\n/A,200,30,2025-01-31 10:03:17\n",
        [30, 0],
    );
    assert_counts(
        "path,hits,last_seen,last_ip,status\n/A,30,2025-01-31 10:03:17,192.0.2.1,200\n",
        [30, 0],
    );
    assert_counts("path,last_month,time\n/A,30,2025-01-31 10:00\n", [30, 0]);
    assert_counts("ip,path,hits\n192.0.2.1,/A,30\n192.0.2.2,/A,4\n", [34, 0]);
}

#[test]
fn an_unnamed_column_is_a_guess_and_is_called_one() {
    for table in [
        "Oldal,Darab\n/A,30\n/B,10\n",
        "/A,30\n/B,10\n",
        "path,size,Views last month\n/A,900,30\n/B,700,10\n",
        "Nr,Oldal,Darab\n1,/A,30\n2,/B,10\n3,/about/,1\n4,/blog/,1\n",
    ] {
        assert_counts(table, [30, 10])
            .says(&["a guess"])
            .has_no_warnings();
    }
    assert_lacks(
        &assert_counts("path,count\n/A,30\n", [30, 0]).stdout,
        &["guess"],
    );
}

#[test]
fn a_doubtful_table_is_refused_with_its_columns() {
    assert_refused(
        "path,bytes\n/A,900\n/B,52000\n",
        &["no column of views", "`path`, `bytes`"],
    );
    assert_refused(
        "url,avg_time,word_count\n/A,30,900\n/B,10,700\n",
        &["no column of views"],
    );
    assert_refused(
        "Address,Status Code\n/A,200\n/B,200\n",
        &["no column of views"],
    );
    assert_refused(
        "Timestamp,Pathname,Conversions\n2025-03-01 10:00:00,/A,3\n",
        &["no column of views"],
    );
    assert_refused(r#"{"bytes": {"/A": 900}}"#, &["no column of views"]);
    assert_refused(
        "ip,path,n\n192.0.2.1,/A,30\n192.0.2.2,/A,4\n",
        &["whether each row is one view", "`n`"],
    );
    assert_refused(
        &format!(
            "time,session,path,visits\n{}",
            hits("2025-03-01 10:00,a,@,7")
        ),
        &["`visits`"],
    );
    let late = hits(r#"{"time":"2025-03-01T10:00:07Z","path":"@"}"#).repeat(60)
        + r#"{"path":"/A","count":9}"#;
    assert_refused(&late, &["stats.csv:241", "`count`"]);
    let table = format!("path,n\n{}", hits("@,900"));
    assert_refused(
        &table,
        &["whether each row is one view", "name the path column alone"],
    );
    let site = site().file("stats.csv", with_paths(&table));
    assert_eq!(views(&site, &["--stats-columns", "path"]), [3, 1]);
    assert_eq!(views(&site, &["--stats-columns", "path,n"]), [2700, 900]);
}

#[test]
fn impressions_and_events_are_never_called_views() {
    assert_counts("Page path,Event count,Total users\n/A,900,30\n", [30, 0])
        .says(&["visitors, not page views"]);
    assert_counts("Page path,Event count\n/A,900\n", [900, 0]).warns(&["events, not page views"]);
    assert_counts("Top pages,Last 6 months Impressions\n/A,900\n", [900, 0])
        .warns(&["impressions, not page views"]);
    let by_event = "Event name,Page path,Event count,Total users\npage_view,/A,30,2\nscroll,/A,900,2\npage_view,/B,10,2\n";
    assert_counts(by_event, [30, 10]).has_no_warnings();
}

#[test]
fn a_path_may_lack_its_first_slash() {
    for table in [
        "path,views\nguides/install,30\n./guides/café/index.html,10\nTotal,40\n",
        "Oldal;Darab\nguides/install/;30\nguides/café;10\n",
        "Title,Path,Views\n#1 guide,guides/install,30\nCoffee,/B,10\n",
        r#"{"guides/install": 30, "guides/café": 10}"#,
    ] {
        assert_counts(table, [30, 10]);
    }
    let site = site()
        .page("total", "")
        .page("node.js/intro", "url: /node.js/intro/");
    site.write(
        "stats.csv",
        "path,views\nabout,5\nnode.js/intro,4\ngone/page,3\nclick-download,2\nTotal,14\n",
    );
    let plan = site.plan();
    assert_eq!(
        ["/about/", "/node.js/intro/", "/total/"].map(|url| plan.node(url)["views"].clone()),
        [5, 4, 0]
    );
    site.run(&["stats"]).says(&[
        "3  /gone/page",
        "with no path, such as `click-download`, `Total`",
    ]);
    assert_refused("Oldal,Darab\nAbout,5\nGuides,3\n", &["no page paths"]);
}

#[test]
fn a_quoted_cell_may_have_line_breaks() {
    let table = with_paths(
        "Path,Title,Views\n/A,\"One \"\"1\"\"\n/B, part two\",3\n/B,\"Two\n\nlines\",1\n",
    );
    for bytes in saved_forms(&table) {
        assert_eq!(views_in(bytes), [3, 1]);
    }
    assert_counts(&table, [3, 1]).says(&["from line 2 on has several lines"]);
    for end in ["\n", "\r\n", "\r"] {
        let open_quote = "Path,Title,Views\n\n/A,\"One,3\n/B,\"Two\",1\n".replace('\n', end);
        assert_refused(&open_quote, &["stats.csv:3:", "close the quote"]);
    }
    assert_refused(
        "Path,Views,Title\n/A,3,\"One\nguides,1,Two",
        &["close the quote"],
    );
}

#[test]
fn other_events_are_left_out_whatever_a_page_view_is_called_and_however_late_it_comes() {
    for [column, view, other] in [
        ["type", "page", "track"],
        ["action", "view", "click"],
        ["event", "$pageview", "$autocapture"],
        ["event", "$mp_web_page_view", "Sign up"],
        ["event_type", "[Amplitude] Page Viewed", "session_start"],
        ["event_name", "Viewed Page", "Sign up"],
    ] {
        for others in [2, 300] {
            let rows = format!("2025-03-01 10:00:07,{other},/B\n").repeat(others);
            assert_counts(
                &format!(
                    "time,{column},path\n{rows}{}",
                    hits(&format!("2025-03-01 10:00:07,{view},@"))
                ),
                [3, 1],
            );
        }
    }
    // These say what kind of page, or of log message, it is.
    assert_counts(
        "time,type,path\n2025-03-01 10:00:07,page,/A\n2025-03-01 10:00:08,post,/B\n",
        [1, 1],
    );
    assert_counts(
        "time,event,path,status\n2025-03-01 10:00:07,request,/A,200\n",
        [1, 0],
    );
    assert_counts(
        "time,path,method,status\n2025-03-01 10:00:07,/A,email,active\n",
        [1, 0],
    );
    assert_counts("type,path,hits\npage,/A,3\nevent,/B,1\n", [3, 1]);
}

#[test]
fn a_number_beside_times_to_the_minute_or_about_links_is_not_guessed() {
    let hits = "Data;Strona;Rozmiar\n01.03.2025 10:00;/A;2000\n01.03.2025 10:01;/A;2001\n";
    assert_refused(hits, &["ambiguous", "`Rozmiar`"]);
    assert_refused(
        "Address,Word Count,Inlinks\n/A,1200,4\n",
        &["no column of views"],
    );
    assert_refused("Page,Views per user\n/A,3\n", &["no column of views"]);
    assert_counts("Page,Avg views per month\n/A,30\n", [30, 0]);
}

#[test]
fn a_pivot_table_that_writes_each_path_once_is_refused() {
    assert_refused(
        "Page,Device,Views\n/A,desktop,30\n,mobile,4\n/B,desktop,10\n,mobile,2\n",
        &["each path once"],
    );
    assert_counts(
        "Page,Device,Views\n/A,desktop,30\n,Total,30\n/B,desktop,10\n,Total,10\n",
        [30, 10],
    );
    assert_counts(
        "Page,Title,Views\n/A,Install,30\n,Unknown,4\n/B,Café,10\n,Other,2\n",
        [30, 10],
    );
}
