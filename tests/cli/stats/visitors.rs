//! Only this site's visitors count: not those of other hosts, nor robots.

use super::{BROWSER, assert_counts, log_line, site, views, with_paths};
use crate::harness::{Site, assert_has, assert_lacks};

const URLS: &str = "url,views\nhttps://example.com/A,1\nhttp://WWW.Example.com:8080/A,2\n/A,4\nhttps://old.example/A,8\n\
                    https://shop.example.com/A,16\nhttp://localhost:4747/A,32\n127.0.0.1.example/A,64\n";

fn site_with(stats: &str, config: &str) -> Site {
    site().file("stats.csv", with_paths(stats)).config(config)
}

#[test]
fn other_hosts_are_left_out_unless_they_are_listed() {
    let site = site_with(URLS, "base_url = \"https://www.example.com/\"");
    assert_eq!(views(&site, &[]), [7, 0]);
    site.build().says(&[
        "4 of other hosts",
        "localhost (32 views), shop.example.com (16 views)",
        "`stats_hosts`",
    ]);
    let moved = site_with(
        URLS,
        "base_url = \"https://example.com/\"\nstats_hosts = [\"https://www.old.example/\"]",
    );
    assert_eq!(views(&moved, &[]), [15, 0]);
    assert_eq!(
        views(
            &site_with(URLS, "stats_hosts = [\"shop.example.com\"]"),
            &[]
        ),
        [20, 0]
    );
    site_with(URLS, "stats_hosts = [\"*.example.com\"]")
        .run(&[])
        .fails(&["css-build.toml:1", "is no host"]);
}

#[test]
fn with_no_host_of_the_site_all_are_added_up_and_named() {
    for config in ["", "base_url = \"http://localhost:4747/\""] {
        let site = site_with(URLS, config);
        assert_eq!(views(&site, &[]), [127, 0]);
        site.build()
            .says(&[
                "were added up",
                "shop.example.com (16 views)",
                "example.com (3 views)",
            ])
            .has_no_warnings();
    }
}

#[test]
fn if_no_row_has_the_sites_host_the_others_count_with_a_warning() {
    let site = site_with(URLS, "base_url = \"https://preview.example.net/\"");
    assert_eq!(views(&site, &[]), [95, 0]);
    site.run(&["--strict"]).succeeds().warns(&[
        "no row has the site's host, preview.example.net",
        "stats_hosts",
    ]);
    let proxied = site_with(
        "host,path,views\nlocalhost,/A,5\n",
        "base_url = \"https://example.com/\"",
    );
    assert_eq!(views(&proxied, &[]), [5, 0]);
    // One file with the site's host is enough to leave out all of another.
    site.write(
        "stats/own.csv",
        "url,views\nhttps://preview.example.net/guides/install/,100\n",
    );
    assert_eq!(views(&site, &[]), [104, 0]);
}

#[test]
fn a_host_is_found_in_each_format() {
    let s3 = r#"o b [03/Mar/2025:10:00:07 +0000] 192.0.2.1 - R WEBSITE.GET.OBJECT k "GET /A HTTP/1.1" 200 - 1 1 1 1 "-" "Firefox" - h - - - @ - -"#;
    for (header, row) in [
        ("Hostname,Pathname,Views\n", "https://@,/A,1".to_owned()),
        ("", format!("@:443 {}", log_line("/A", BROWSER).trim_end())),
        ("", log_line("/A", BROWSER).trim_end().replacen(" - ", " @ ", 1)),
        ("", format!("{} \"192.0.2.9\" \"@\"", log_line("/A", BROWSER).trim_end())),
        ("", format!("{} upstream=app.internal host=@", log_line("/A", BROWSER).trim_end())),
        ("Strona,Nazwa hosta,Odsłony\n", "/A,@,1".into()),
        ("", r#"{"eventType":"pageview","timestamp":1740823200000,"origin":"https://@","path":"/A"}"#.into()),
        ("", s3.into()),
        ("", r#"{"status":200,"request":{"method":"GET","host":"@","uri":"/A"}}"#.into()),
        ("", r#"{"time":"2025-03-01T10:00:07Z","remote_addr":"192.0.2.1","hostname":"web-1","host":"@","uri":"/A","status":200}"#.into()),
        (
            "#Fields: cs-method cs(Host) cs-uri-stem sc-status x-host-header\n",
            "GET\td1.cloudfront.net\t/A\t200\t@".into(),
        ),
    ] {
        let rows = ["example.com", "www.example.com", "shop.example.com"].map(|host| row.replace('@', host) + "\n");
        let site = site_with(&format!("{header}{}", rows.concat()), "base_url = \"https://example.com/\"");
        assert_eq!(views(&site, &[]), [2, 0], "{row}");
    }
}

#[test]
fn what_only_looks_like_a_host_is_none_and_no_address_is_printed() {
    let config = "base_url = \"https://example.com/\"";
    let clients = "host,time,url,response\n203.0.113.77,1740996007,/A,200\nclient.example.net,1740996009,/A,200\n";
    let scanned = log_line("/A", BROWSER).repeat(2) + &log_line("http://203.0.113.77/A", BROWSER);
    for stats in [clients, &scanned] {
        let site = site_with(stats, config);
        assert_eq!(views(&site, &[]), [2, 0]);
        assert_lacks(
            &site.run(&["stats"]).has_no_warnings().stdout,
            &["203.0.113", "client.example"],
        );
    }
}

#[test]
fn another_generators_base_url_gives_the_host() {
    let site = site_with(URLS, "generator = \"hugo\"")
        .file("hugo.toml", "baseURL = \"https://shop.example.com/\"");
    assert_eq!(views(&site, &[]), [20, 0]);
}

#[test]
fn robots_are_left_out_and_so_is_no_agent_unless_the_log_has_none() {
    let phone = "Mozilla/5.0 (Linux; Android 10; CUBOT X30) Chrome/120.0.0.0 Mobile Safari/537.36";
    let robots = ["-", "", "FreshRSS/1.24", "Uptime-Kuma/1.23"]
        .map(|agent| log_line("/B", agent))
        .concat();
    assert_counts(&(robots + &log_line("/A", phone)), [1, 0])
        .says(&["2 from robots", "2 with no user agent"]);
    assert_counts(&log_line("/A", "-").repeat(2), [2, 0])
        .says(&["no user agents, so robots are counted too"]);
}

#[test]
fn s3_counts_only_the_reading_of_objects() {
    let line = |operation: &str, request: &str| {
        format!(
            "o b [03/Mar/2025:10:00:07 +0000] 192.0.2.1 - R {operation} \"{request}\" 200 - 1 1 1 1 \"-\" \"Firefox\" -\n"
        )
    };
    let log = [
        line(
            "REST.GET.OBJECT guides/install/index.html",
            "GET /b/guides/install/index.html HTTP/1.1",
        ),
        line("REST.GET.BUCKET -", "GET /B?list-type=2 HTTP/1.1"),
        line("S3.EXPIRE.OBJECT old.html", "-"),
    ];
    assert_counts(&log.concat(), [1, 0]).says(&[
        "S3 access log",
        "Counted 1 of 3 rows",
        "1 with no request",
    ]);
}

#[test]
fn a_server_behind_cloudfront_is_told_where_its_visitors_are() {
    assert_counts(&log_line("/A", "Amazon CloudFront"), [0, 0])
        .warns(&["from CloudFront, whose own logs"]);
}

#[test]
fn no_message_quotes_an_address() {
    for (stats, columns) in [
        ("path,views\n/A,1\n2001:db8::77,3\n", "path,views"),
        ("path,client\n/A,203.0.113.77\n", "path,client"),
        (
            r#"{"data":{"203.0.113.77":[{"path":"/A","views":1}],"2001:db8::77":[{"path":"/A","views":1}]}}"#,
            "path,views",
        ),
        (
            "host,path,views\np203-0-113-77.isp.example,/A,1\n",
            "path,views",
        ),
    ] {
        let run = site_with(stats, "").run(&["stats", "--stats-columns", columns]);
        let output = run.stdout + &run.stderr;
        assert_has(&output, &["IP address"]);
        assert_lacks(&output, &["113", "db8"]);
    }
}
