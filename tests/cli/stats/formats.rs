//! Each export and log, and how its paths are matched.

use serde_json::Value;

use super::{site, views, views_in, zip};
use crate::harness::{PROGRAM, Run, Site, assert_lacks, gzip, in_repository, saved_forms};

#[test]
fn every_sample_gives_its_totals_whatever_it_is_called() {
    let (site, samples) = (site(), Site::copy_of(&in_repository("tests/data/stats")));
    let expected: Value = serde_json::from_str(&samples.read("expected.json")).unwrap();
    let files = samples.remove("expected.json").files("");
    assert_eq!(files.len(), 44);
    for (name, bytes) in files {
        let plan = site.write("data", bytes).plan_with(&["--stats", "data"]);
        for (url, views) in expected[&name].as_object().unwrap() {
            assert_eq!(&plan.node(url)["views"], views, "{name}: {url}");
        }
    }
}

#[test]
fn tables_survive_a_spreadsheet() {
    for bytes in saved_forms("path,views\n/guides/install/,1200\n/guides/café/,34\n") {
        assert_eq!(views_in(bytes), [1200, 34]);
    }
    for table in [
        "sep=;\nBericht;;\nZeitraum;2025;\n;;\nAufrufe;Nutzer;Seitenpfad und Bildschirmklasse\n1.200;7;/guides/install/\n34;1;/guides/café/\n1.234;8;Gesamt\n",
        "Chemin de la page et classe de l’écran\tVues\n/guides/install/\t1\u{202f}200\n/guides/café/\t34,0\n",
        "Title,URL,Referrer,Page views\n\"#1, \"\"the\"\"\nbest\",https://example.com/guides/install,/about/,\"1,200\"\nB,example.com/guides/café/,/about/,34\n(not set),(not set),,n/a\n",
        "Oldal|Megtekintések|Arány\n/guides/install/|1'200|3,5%\n/guides/café/|34|1%\n",
        "/guides/install/,1200\n/guides/café/,34",
        "path,views\n/guides/install/,1.20E+03\n/guides/café/,34",
        "Landing page,Sessions\n/guides/install/,5\n\n# Next\nPage,Views\n/guides/install/,1200\n/guides/café/,34\n\nDay,Views\n1/2/25,9\n",
        "上位のページ,クリック数,表示回数,CTR,掲載順位\nhttps://example.com/guides/install/,1200,99999,1%,3.2\nhttps://example.com/guides/café/,34,999,1%,4\n",
        "{\"/guides/install/\": 1200, \"/guides/caf\\u00e9\": \"34\"}",
        "[[\"/guides/install/\", 1200], [\"/guides/café/\", 34.0]]",
        "{\"path\": \"/guides/install/\", \"views\": 1200}\n{\"views\": 34, \"path\": \"/guides/café/\"}\n",
        "{\"2025-01-01\": [{\"label\": \"/guides/install/\", \"nb_hits\": 1000}], \"2025-01-02\": [{\"nb_hits\": 200, \"label\": \"/guides/install/index\", \"x\": 1}, {\"label\": \"/guides/café\", \"nb_hits\": 34}], \"2025-01-03\": []}",
    ] {
        assert_eq!(views_in(table), [1200, 34], "{table}");
    }
}

#[test]
fn a_workbook_is_read() {
    let text = |cell: &str, text: &str| {
        format!("<c r=\"{cell}\" t=\"inlineStr\"><is><t>{text}</t></is></c>")
    };
    let rows = [
        text("A1", "Report"),
        text("B3", "Page") + &text("C3", "Views"),
        text("B4", "/guides/install/") + "<c r=\"C4\"><v>1200</v></c>",
        text("XFD1048576", "stray"),
    ];
    let sheet = format!(
        "<worksheet><sheetData><row>{}</row></sheetData></worksheet>",
        rows.join("</row><row>")
    );
    let relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(
            "<Relationships><Relationship Id=\"r1\" Type=\"{relations}/{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let workbook = format!(
        "<workbook xmlns:r=\"{relations}\"><sheets><sheet name=\"S\" sheetId=\"1\" r:id=\"r1\"/></sheets></workbook>"
    );
    let members = [
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", workbook),
        (
            "xl/_rels/workbook.xml.rels",
            link("worksheet", "worksheets/s.xml"),
        ),
        ("xl/worksheets/s.xml", sheet),
    ];
    assert_eq!(
        views_in(zip(&members
            .each_ref()
            .map(|(name, text)| (*name, text.as_bytes())))),
        [1200, 0]
    );
}

#[test]
fn what_is_ambiguous_or_wrong_is_explained() {
    let site = site();
    for (table, message) in [
        (
            "where,a,b\n/about/,1,2\n",
            "ambiguous which column holds the views: `a`, `b`",
        ),
        (
            "from,to,views\n/about/,/guides/,2\n",
            "more than one column could hold the paths",
        ),
        (
            "path,views\n/about/,1.2\n",
            "data:2: `1.2` is not a whole number",
        ),
        ("path,views\n/about/,-4\n", "`-4` is not a whole number"),
        ("path,views\n/about/,1.2k\n", "`1.2k` is not a whole number"),
        (
            "path,views\n/about/,1,200\n",
            "could be one number or two cells",
        ),
        (
            "path,views\n/about/,3\n\"/guides/,4\n/blog/,5\n",
            "close the quote",
        ),
        (
            "Page title and screen class,Views\nInstall,12\n",
            "page titles, but no paths",
        ),
        (
            "label,nb_visits,nb_hits,metadata_url\nguides,3,12,\n/about,1,2,https://example.com/about\n",
            "Make it flat",
        ),
        (
            "name,conversions,conversion_rate\n/about/,3,1.5\n",
            "no column of views",
        ),
        (
            "{\"data\": null, \"errors\": [{\"message\": \"bad token\"}]}",
            "bad token",
        ),
        ("{\"results\": [", "invalid JSON"),
        ("<!DOCTYPE html>", "HTML"),
    ] {
        site.write("data", table)
            .run(&["--stats", "data"])
            .fails(&[message, "help:"]);
    }
    let whole = gzip(&b"path,views\n/about/,1\n".repeat(50));
    site.write("data", &whole[..whole.len() - 12])
        .run(&["--stats", "data"])
        .fails(&["cut short"]);
    site.write("data", "where,a,b\n/guides/install/,1,2\n");
    assert_eq!(
        [
            views(&site, &["--stats", "data", "--stats-columns", "where,b"]),
            views(&site, &["--stats", "data", "--stats-columns", "1,2"])
        ],
        [[2, 0], [1, 0]]
    );
}

#[test]
fn files_folders_archives_and_standard_input_add_up() {
    let table = b"path,views\n/guides/install/,10\n";
    let export = zip(&[
        ("Oldalak.csv", table),
        ("Orszagok.csv", b"Orszag,Kattintas\nHU,3\n"),
        ("__MACOSX/._x", b"\0"),
    ]);
    let site = site()
        .file("stats/a.csv", table)
        .file(
            "stats/2024/b.gz",
            [gzip(&table[..5]), gzip(&table[5..])].concat(),
        )
        .file("stats/c.zip", &export);
    site.write("stats/README.md", "Notes")
        .write("stats/.gitkeep", "")
        .write("stats/plausible/pages.csv", table)
        .write("stats/plausible/entry_pages.csv", table);
    site.write("stats/plausible/Pays.csv", "Pays,Clics\nFrance,3\n");
    assert_eq!(
        [
            views(&site, &[]),
            views(&site, &["--stats", "stats/a.csv", "--stats", "stats/c.zip"])
        ],
        [[40, 0], [20, 0]]
    );
    Run::of(&mut site.command(PROGRAM, &["--stats", "-"]), &export)
        .succeeds()
        .says(&["standard input", "of 10 views"]);
}

#[test]
fn paths_match_in_every_spelling() {
    let paths = [
        "/guides/caf%c3%a9",
        "/Guides/CAFÉ/index.html",
        "/guides/cafe\u{301}.html?x=1#y",
        "HTTP://www.example.com:8080/guides//caf\\xC3\\xA9/",
        "/guides/caf%25C3%25A9/",
        "/guides/caf%E9/",
    ];
    assert_eq!(
        views_in(
            paths
                .iter()
                .fold("path,views\n".to_owned(), |table, path| table
                    + path
                    + ",1\n")
        ),
        [0, 6]
    );
}

#[test]
fn the_base_path_is_stripped_and_keeps_other_sites_out() {
    let site = site().file(
        "stats.csv",
        "path,views\n/docs/guides/install/,5\n/docs/guides/café/,3\n/guides/install/,900\n",
    );
    assert_eq!(
        views(&site, &["--base-url", "https://example.com/docs/"]),
        [5, 3]
    );
    site.write("stats.csv", "path,views\n/guides/install/,7\n");
    assert_eq!(views(&site, &["--base-url", "/docs/"]), [7, 0]);
    site.write("stats.csv", "path,views\n/,50\n/docs/about/,7\n")
        .run(&[])
        .fails(&["none of the views", "--base-url /docs/"]);
    site.write("stats.csv", "path,views\n/about/,1\n/2020/01/about/,70\n")
        .build()
        .warns(&["only 1.4%", "[permalinks]"]);
    site.write("stats.csv", "path,views\n")
        .build()
        .warns(&["no views of any page"]);
}

#[test]
fn a_build_says_what_it_read() {
    let site = site().file("stats.csv", "Top pages,Clicks,Impressions,CTR,Position\nhttps://example.com/about/,75,1,1%,1\nhttps://example.com/gone/,25,1,1%,1");
    site.build().says(&[
        "Search Console",
        "`Clicks` (clicks, not page views)",
        "75% of 100 views",
        "/gone (25)",
    ]);
}

#[test]
fn a_half_life_fades_from_the_newest_row() {
    let site = site()
        .file(
            "stats.csv",
            "date,path,views\n2001-01-01,/guides/install/,400\n2001-01-21,/guides/café/,100\n",
        )
        .config("half_life = \"10d\"\nprior = 0");
    let plan = site.plan();
    assert!(
        (plan.node("/guides/install/")["weight"].as_f64().unwrap() - 0.5).abs() < 1e-9
            && views(&site, &[]) == [400, 100]
    );
    site.write("stats.csv", "path,views\n/about/,1\n")
        .build()
        .warns(&["no row of the stats has a date"]);
}

#[test]
fn a_log_counts_only_peoples_page_views_and_keeps_no_address() {
    let line = |request: &str, status: u16, agent: &str| {
        format!(
            "example.com:443 203.0.113.77 - - [03/Mar/2025:10:00:07 +0000] \"{request} HTTP/2.0\" {status} - \"-\" \"{agent}\"\n"
        )
    };
    let mut log = [
        line("GET /guides/install/", 200, "A \\\"quoted\\\" browser"),
        line("GET /guides/install/?a=203.0.113.77", 304, "Firefox"),
        line("GET /a.css", 200, "Firefox"),
    ]
    .concat();
    log.extend([
        line("POST /guides/install/", 200, "x"),
        line("GET /guides/install", 301, "x"),
        line("GET /guides/install/", 200, "GoogleBot"),
        "203.0.113.77 cut".into(),
    ]);
    assert_eq!(views_in(log.replace('\n', "\r")), [2, 0]);
    let site = site().file("stats/access.log", &log);
    let run = site.build().says(&["100% of 2 views", "skipped 1 line"]);
    site.run(&["report"]).succeeds();
    assert_lacks(
        &[
            run.stdout,
            run.stderr,
            site.read("css-build-report.html"),
            site.read("nav.lock"),
        ]
        .concat(),
        &["203.0.113"],
    );
    let junk: String = (0..30_000)
        .map(|index| {
            line(
                &format!(
                    "GET /{}",
                    if index % 100 == 0 {
                        "often".into()
                    } else {
                        index.to_string()
                    }
                ),
                200,
                "x",
            )
        })
        .collect();
    site.write("stats/junk.log", junk)
        .build()
        .says(&["Largest unmatched: /often (300)"]);
}

#[test]
fn logs_and_raw_events_survive_other_encodings_and_line_ends() {
    let samples = Site::copy_of(&in_repository("tests/data/stats"));
    for name in [
        "s3-access.log",
        "cloudfront.jsonl",
        "nginx.jsonl",
        "umami-website_event.csv",
        "simple-analytics.csv",
    ] {
        for bytes in saved_forms(&samples.read(name)) {
            assert_eq!(views_in(bytes), [12, 5], "{name}");
        }
    }
}
