//! Every file and row is counted, or left out for a reason.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{BROWSER, assert_counts, assert_refused, site, views, with_paths, zip};
use crate::harness::{assert_has, between, gzip, utf16};

const COUNTED: &str = "counted";
const PAGES: [&str; 3] = ["/about/", "/guides/install/", "/reference/cli/"];

/// A row of a made-up file, and what must become of it.
struct Request {
    method: &'static str,
    host: &'static str,
    path: &'static str,
    status: u16,
    agent: &'static str,
    fate: &'static str,
}

fn request(rng: &mut Rng) -> Request {
    let path = PAGES[rng.usize(..PAGES.len())];
    let view = Request {
        method: "GET",
        host: "example.com",
        path,
        status: 200,
        agent: BROWSER,
        fate: COUNTED,
    };
    match rng.u8(..14) {
        0 => Request {
            method: "POST",
            fate: "with a method other than GET",
            ..view
        },
        1 => Request {
            status: 404,
            fate: "with a status other than 200 or 304",
            ..view
        },
        2 => Request {
            agent: "Feedly/1.0",
            fate: "from robots, feed readers or monitors",
            ..view
        },
        3 => Request {
            host: "shop.example.com",
            fate: "of other hosts",
            ..view
        },
        4 => Request {
            host: "localhost",
            fate: "of other hosts",
            ..view
        },
        5 => Request {
            path: "/style.css",
            fate: "for images, scripts or other files",
            ..view
        },
        6 => Request {
            path: "*",
            fate: "with no path",
            ..view
        },
        7 => Request {
            path: "/gone/",
            ..view
        },
        _ => view,
    }
}

struct Format {
    start: &'static str,
    row: &'static str,
    end: &'static str,
    /// Whether a row has a count.
    has_sums: bool,
    /// What a row of `start` or `end` is left out for.
    extra: Option<&'static str>,
}

const fn hits(start: &'static str, row: &'static str) -> Format {
    Format {
        start,
        row,
        end: "",
        has_sums: false,
        extra: None,
    }
}

const FORMATS: [Format; 9] = [
    Format {
        end: "203.0.113.77 - - [03/Mar",
        extra: Some("that could not be read"),
        ..hits(
            "",
            r#"HOST:443 192.0.2.1 - - [03/Mar/2025:10:00:07 +0000] "METHOD PATH HTTP/1.1" STATUS NUMBER "-" "AGENT""#,
        )
    },
    hits(
        "",
        r#"o b [03/Mar/2025:10:00:07 +0000] 192.0.2.1 - R WEBSITE.METHOD.OBJECT k "METHOD PATH HTTP/1.1" STATUS - NUMBER 1 1 1 "-" "AGENT" - h - - - HOST -"#,
    ),
    hits(
        "#Version: 1.0\n#Fields: cs-method cs-uri-stem sc-status cs(User-Agent) x-host-header\n",
        "METHOD\tPATH\tSTATUS\tAGENT\tHOST",
    ),
    Format {
        extra: Some("with no request"),
        ..hits(
            "{\"msg\":\"serving\"}\n",
            r#"{"status":STATUS,"size":NUMBER,"request":{"method":"METHOD","host":"HOST","uri":"PATH","headers":{"User-Agent":["AGENT"]}}}"#,
        )
    },
    hits(
        "",
        r#"{"time":"2025-03-01T10:00:07Z","ip":"192.0.2.1","method":"METHOD","host":"HOST","uri":"PATH","status":STATUS,"n":NUMBER,"ua":"AGENT"}"#,
    ),
    hits(
        "time,ip,method,host,path,status,n,agent\n",
        r#"2025-03-01 10:00:07,192.0.2.1,METHOD,HOST,PATH,STATUS,NUMBER,"AGENT""#,
    ),
    Format {
        start: "# Report\n\nmethod;host;path;status;views;user agent\n",
        row: "METHOD;HOST;PATH;STATUS;NUMBER;\"AGENT\"",
        end: "\nCountry;Views\nPeru;4\n",
        has_sums: true,
        extra: Some("of other tables or lists"),
    },
    Format {
        start: "Weekly report\nmethod\thost\tpath\tstatus\tviews\tuser agent\n",
        row: "METHOD\tHOST\tPATH\tSTATUS\tNUMBER\tAGENT",
        end: "",
        has_sums: true,
        extra: Some("with a title or a remark"),
    },
    Format {
        start: "{\"pages\": [\n",
        row: r#"{"method":"METHOD","host":"HOST","path":"PATH","status":STATUS,"count":NUMBER,"user_agent":"AGENT"},"#,
        end: "null]}",
        has_sums: true,
        extra: Some("with no path"),
    },
];

/// The number of rows for each fate.
type Fates = BTreeMap<String, u64>;

fn made_up_file(rng: &mut Rng, totals: &mut BTreeMap<&'static str, u64>) -> (Vec<u8>, Fates) {
    let format = &FORMATS[rng.usize(..FORMATS.len())];
    let mut text = format.start.to_owned();
    let mut fates: Fates = format
        .extra
        .map(|fate| (fate.to_owned(), 1))
        .into_iter()
        .collect();
    let first = Request {
        method: "GET",
        host: "example.com",
        path: PAGES[0],
        status: 200,
        agent: BROWSER,
        fate: COUNTED,
    };
    // Some are longer than the rows that the columns are worked out from.
    let more: Vec<Request> = (0..rng.usize(..300)).map(|_| request(rng)).collect();
    for Request {
        method,
        host,
        path,
        status,
        agent,
        fate,
    } in std::iter::once(first).chain(more)
    {
        let number = rng.u64(1..5000);
        let row = format
            .row
            .replace("METHOD", method)
            .replace("HOST", host)
            .replace("PATH", path);
        text += &row
            .replace("STATUS", &status.to_string())
            .replace("NUMBER", &number.to_string())
            .replace("AGENT", agent);
        text += "\n";
        *fates.entry(fate.to_owned()).or_default() += 1;
        if fate == COUNTED && PAGES.contains(&path) {
            *totals.entry(path).or_default() += if format.has_sums { number } else { 1 };
        }
    }
    text += format.end;
    let text = text.replace('\n', ["\n", "\r\n", "\r"][rng.usize(..3)]);
    let bytes = if rng.bool() {
        text.into_bytes()
    } else {
        utf16(&text)
    };
    (if rng.bool() { bytes } else { gzip(&bytes) }, fates)
}

/// The rows that a file's part of the report says were read, and their fates.
fn reported(report: &str, name: &str) -> (u64, Fates) {
    let rows = between(
        between(report, &format!("{name}\n"), "\n\n"),
        "  Rows",
        "  Note",
    );
    let mut lines = rows
        .trim_start_matches("  Rows")
        .lines()
        .map(|line| line.trim().split_once(' ').unwrap());
    let read = lines.next().unwrap().0.parse().unwrap();
    let fate = |words: &str| {
        words
            .strip_prefix("left out: rows ")
            .unwrap_or(COUNTED)
            .to_owned()
    };
    (
        read,
        lines
            .map(|(rows, words)| (fate(words), rows.parse().unwrap()))
            .collect(),
    )
}

#[test]
fn all_that_is_read_is_counted_or_left_out_for_its_reason() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let site = site().config("base_url = \"https://example.com/\"");
        let (mut totals, mut expected, mut skipped, mut members) =
            (BTreeMap::new(), Vec::new(), Vec::new(), Vec::new());
        for index in 0..rng.usize(2..7) {
            // Names that an export's files start with must not hide others.
            let name = format!(
                "{}-{index}x",
                ["Pages_and_screens", "search", "events", "log"][rng.usize(..4)]
            );
            let (bytes, fates) = made_up_file(&mut rng, &mut totals);
            if index == 0 || rng.bool() {
                expected.push((format!("stats/all.zip/{name}"), fates));
                members.push((name, bytes));
            } else {
                site.write(&format!("stats/{name}"), bytes);
                expected.push((format!("stats/{name}"), fates));
            }
        }
        for (name, text) in [
            (".hidden", "x"),
            ("README.md", "Notes"),
            ("rotated.log", ""),
        ] {
            site.write(&format!("stats/{name}"), text);
            members.push((name.to_owned(), text.into()));
            skipped.extend([
                format!("  stats/{name}: it "),
                format!("  stats/all.zip/{name}: it "),
            ]);
        }
        site.write(
            "stats/all.zip",
            zip(&members
                .iter()
                .map(|(name, bytes)| (&**name, &**bytes))
                .collect::<Vec<_>>()),
        );

        let report = site.run(&["stats"]).succeeds().stdout;
        for (name, fates) in &expected {
            assert_eq!(
                reported(&report, name),
                (fates.values().sum(), fates.clone()),
                "seed {seed}, {name}:\n{report}"
            );
        }
        assert_has(
            &report,
            &skipped.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert_has(
            &report,
            &["Skipped 6 files", &format!("All {} files", expected.len())],
        );
        let table = site.run(&["stats", "--csv"]).succeeds().stdout;
        let rows = table
            .lines()
            .skip(1)
            .map(|line| line.split_once(',').unwrap());
        let found: BTreeMap<&str, u64> = rows
            .map(|(path, views)| (path, views.parse().unwrap()))
            .collect();
        assert_eq!(found, totals, "seed {seed}");
    }
}

#[test]
fn only_an_exports_own_companions_are_skipped_by_name() {
    let table = with_paths("path,views\n/A,10\n");
    let names = [
        "pages.csv",
        "Pages (1).csv",
        "search-2025.csv",
        "country-site.csv",
        "visitors.log",
        "exit_pages.csv",
    ];
    let site = names.iter().fold(site(), |site, name| {
        site.file(&format!("stats/{name}"), &table)
    });
    assert_eq!(views(&site, &[]), [50, 0]);
    site.build()
        .says(&["Skipped 1 file", "exit_pages.csv", "and 4 more files"]);
    site.write("all.zip", zip(&names.map(|name| (name, table.as_bytes()))));
    assert_eq!(views(&site, &["--stats", "all.zip"]), [50, 0]);
}

#[test]
fn a_file_that_is_named_twice_is_read_once() {
    let site = site().file("stats/a.csv", with_paths("path,views\n/A,10\n"));
    let arguments = ["--stats", "stats", "--stats", "./stats/a.csv"];
    assert_eq!(views(&site, &arguments), [10, 0]);
    site.run(&arguments).says(&["1 named twice"]);
}

#[test]
fn a_file_with_no_paths_is_an_error_unless_it_is_part_of_an_export() {
    let site = site().file("stats/a.csv", with_paths("path,views\n/A,10\n"));
    site.write("stats/b.csv", "Page title,Views\nInstall,12\n")
        .run(&[])
        .fails(&["stats/b.csv", "page titles"]);
}

#[test]
fn a_log_with_many_unreadable_lines_gets_a_warning() {
    let log = super::log_line("/about/", BROWSER) + &"some other format\n".repeat(3);
    site()
        .file("stats/a.log", log)
        .build()
        .warns(&["3 of its 4 lines could not be read"]);
}

#[test]
fn a_renamed_export_keeps_its_companions_out() {
    let names = [
        "pages_jan.csv",
        "entry_pages_jan.csv",
        "exit_pages - Copy.csv",
        "Outbound links.csv",
    ];
    let table = with_paths("name,visitors\n/A,10\n");
    let site = names.iter().fold(site(), |site, name| {
        site.file(&format!("stats/{name}"), &table)
    });
    assert_eq!(views(&site, &[]), [10, 0]);
}

#[test]
fn a_copy_of_a_file_gets_a_warning() {
    let log = super::log_line("/about/", BROWSER);
    let site = site()
        .file("stats/a.log", &log)
        .file("stats/a.log.gz", gzip(log.as_bytes()));
    site.build()
        .warns(&["stats/a.log.gz: it has the same text as stats/a.log"]);
}

#[test]
fn a_row_of_words_is_not_taken_for_a_header_nor_a_record_for_a_wrapper() {
    let table = "Page,Category,Views\nguides/install,x,10\naddress,Events,3\nguides/café,x,20\n";
    assert_counts(table, [10, 20]).says(&["Counted 2 of 3 rows"]);
    assert_refused(
        "path,views\n/A,3\nguides/café,many\n/B,4\n",
        &["stats.csv:3", "`many`"],
    );
    let record = r#"{"path":"/A","views":300,"refs":[{"url":"/B","views":1}]}"#;
    assert_counts(&format!("{record}\n{record}\n"), [600, 0]).says(&["Counted 2 of 4 rows"]);
}

#[test]
fn matomos_entry_pages_are_not_added_to_its_pages() {
    let report =
        "Label,Pageviews,Metadata: url\n/guides/install/,30,https://example.com/guides/install/\n";
    let site = site()
        .file("stats/Export _ Pages _ March.csv", report)
        .file("stats/Export _ Entry pages _ March.csv", report);
    assert_eq!(views(&site, &[]), [30, 0]);
}
