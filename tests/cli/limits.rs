//! Each stated limit, from just under and far over, with memory and processor time capped.
#![cfg(target_os = "linux")]

use crate::harness::{PROGRAM, Run, Site, gzip};

fn capped(site: &Site) -> Run {
    let script = "ulimit -d 3000000; ulimit -t 60; exec \"$0\" --effort quick";
    Run::of(
        site.command("sh", &["-c", script, PROGRAM])
            .env("RAYON_NUM_THREADS", "2"),
        b"",
    )
}

#[track_caller]
fn check(site_of: impl Fn(usize) -> Site, under: usize, over: usize, message: &str) {
    capped(&site_of(under)).succeeds();
    capped(&site_of(over)).fails(&["the limit of", message]);
}

fn with_stats(name: &str, bytes: impl AsRef<[u8]>) -> Site {
    Site::new()
        .page("a", "")
        .file(&format!("stats/{name}"), bytes)
}

#[test]
fn page_size() {
    let site_of = |bytes: usize| {
        let site = Site::new().file(
            "content/big.md",
            "Some words in a paragraph of an ordinary length, and then some more.\n\n"
                .repeat(bytes.min(32 << 20) / 70),
        );
        std::fs::File::options()
            .write(true)
            .open(site.path("content/big.md"))
            .unwrap()
            .set_len(bytes as u64)
            .unwrap();
        site
    };
    check(site_of, 32 << 20, 20 << 30, "32 MiB");
}

#[test]
fn front_matter_size_nesting_and_aliases() {
    check(
        |keys| {
            Site::new().page(
                "a",
                &(0..keys)
                    .map(|key| format!("k{key:06}: 1\n"))
                    .collect::<String>(),
            )
        },
        23_000,
        900_000,
        "256 KiB",
    );
    check(
        |depth| {
            Site::new().page(
                "a",
                &format!("x: {}1{}", "[".repeat(depth), "]".repeat(depth)),
            )
        },
        31,
        100_000,
        "32",
    );
    check(
        |depth| {
            Site::new().file(
                "content/a.md",
                format!("+++\nx = {}1{}\n+++", "[".repeat(depth), "]".repeat(depth)),
            )
        },
        31,
        100_000,
        "32",
    );
    let laughs = |levels: usize| {
        (1..levels).fold("a0: &a0 [x, x]\n".to_owned(), |yaml, level| {
            yaml + &format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1)
        })
    };
    check(
        |levels| Site::new().page("a", &laughs(levels)),
        5,
        30,
        "aliases",
    );
}

#[test]
fn folder_depth() {
    check(
        |depth| Site::new().page(&format!("{}a", "d/".repeat(depth)), ""),
        64,
        900,
        "64",
    );
}

#[test]
fn tags_per_page_and_their_depth() {
    check(
        |tags| {
            Site::new().page(
                "a",
                &format!(
                    "tags: {}",
                    (0..tags).map(|tag| format!("t{tag},")).collect::<String>()
                ),
            )
        },
        200,
        30_000,
        "200",
    );
    check(
        |depth| Site::new().page("a", &format!("tags: {}", vec!["t"; depth].join("/"))),
        8,
        50_000,
        "8 levels",
    );
}

#[test]
fn repetitive_markdown_takes_linear_time() {
    for piece in [
        "## Same\n",
        "{{ ",
        "{% x",
        "<a ",
        "[x](#same) ",
        "[x](/gone) ",
        ":::a\n",
        "!!! a\n ",
        "> ",
        "[[",
        "<!--",
        "\n",
        "import {\n",
        "```rust\n1\n```\n",
        "{{< a >}}",
        "[^a] ",
    ] {
        capped(&Site::new().file("content/a.mdx", piece.repeat(1_000_000 / piece.len())))
            .succeeds();
    }
}

#[test]
fn stats_rows_and_lines() {
    check(
        |bytes| {
            with_stats(
                "a.csv",
                format!("path,views\n/a/,1\n/{},1\n", "x".repeat(bytes)),
            )
        },
        1_000_000,
        50_000_000,
        "one row",
    );
    let line = "192.0.2.1 - - [03/Mar/2025:10:00:07 +0000] \"GET /a/ HTTP/1.1\" 200 1\n";
    capped(&with_stats(
        "a.log",
        format!("{line}{}\n{line}", "x".repeat(50_000_000)),
    ))
    .succeeds()
    .says(&["skipped 1 line", "of 2 views"]);
}

#[test]
fn archives() {
    check(
        |depth| {
            with_stats(
                "a.gz",
                (0..depth).fold(b"path,views\n/a/,1\n".to_vec(), |bytes, _| gzip(&bytes)),
            )
        },
        3,
        40,
        "nested",
    );
    let (line, filler) = (
        gzip(b"192.0.2.1 - - [03/Mar/2025:10:00:07 +0000] \"GET /a/ HTTP/1.1\" 200 1\n"),
        gzip(&vec![b'x'; 1 << 20]),
    );
    check(
        |mebibytes| with_stats("a.gz", [line.clone(), filler.repeat(mebibytes)].concat()),
        255,
        20_000,
        "times its size",
    );
    let (start, blanks) = (gzip(b"{\"/a/\": 1}"), gzip(&vec![b' '; 1 << 20]));
    check(
        |mebibytes| with_stats("a.gz", [start.clone(), blanks.repeat(mebibytes)].concat()),
        127,
        20_000,
        "a JSON file",
    );
}
