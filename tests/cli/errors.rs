//! An error shows its line, with carets under the place.

use crate::harness::{Run, Site, assert_lacks, gzip, saved_forms};

/// The line that is shown, and the part of it that the carets stand under.
#[track_caller]
fn shown(run: &Run) -> (String, String) {
    let lines: Vec<&str> = run.stderr.lines().collect();
    let carets = lines
        .iter()
        .position(|line| line.ends_with('^'))
        .unwrap_or_else(|| panic!("{}", run.stderr));
    let above = lines[carets - 1].chars().zip(lines[carets].chars());
    let marked = above
        .filter(|&(_, below)| below == '^')
        .map(|(letter, _)| letter)
        .collect();
    (lines[carets - 1].trim_start().to_owned(), marked)
}

#[track_caller]
fn assert_shown(run: Run, line: &str, marked: &str) {
    assert_eq!(shown(&run), (line.to_owned(), marked.to_owned()));
}

#[test]
fn in_the_config_however_it_was_saved() {
    let site = Site::new().page("a", "");
    for saved in saved_forms("title = \"Café\"\nrecall = 7 # high\n") {
        let run = site
            .write("css-build.toml", saved)
            .run(&[])
            .fails(&["css-build.toml:", "help:"]);
        let (line, marked) = shown(&run);
        assert!(
            line.ends_with(" | recall = 7 # high") && marked == "7",
            "{}",
            run.stderr
        );
    }
    assert_shown(
        site.write("css-build.toml", "titel = 1").run(&[]).exits(1),
        "1 | titel = 1",
        "titel",
    );
    let layout = "layout = \"shortcuts\"";
    assert_shown(
        site.write("css-build.toml", layout).run(&[]).exits(1),
        &format!("1 | {layout}"),
        "layout",
    );
    let words = "latest = 5\n[words]\nlatest = \"{x}\"";
    assert_shown(
        site.write("css-build.toml", words).build(),
        "3 | latest = \"{x}\"",
        "latest",
    );
    assert_shown(
        site.write("css-build.toml", "words.lates = 'x'").build(),
        "1 | words.lates = 'x'",
        "lates",
    );
}

#[test]
fn in_front_matter() {
    let built = |front_matter: &str| Site::new().page("b", "").page("a", front_matter).build();
    assert_shown(
        built("title: Café\nauthor: Émile: Zola"),
        "3 | author: Émile: Zola",
        ":",
    );
    assert_shown(
        built("tags: [a,\n  b\ntitle: T"),
        "2 | tags: [a,",
        "tags: [a,",
    );
    assert_shown(built("title: T\nnav: pinn"), "3 | nav: pinn", "pinn");
    built("nav: pinn # not pinn").warns(&["\n  |      ^^^^\n"]);
    assert_shown(
        built("image:\n  weight: 3\nweight: heavy # c"),
        "4 | weight: heavy # c",
        "heavy",
    );
    let site = Site::new().file("content/a.md", "+++\ntitle = \"T\"\nweight = 1 2\n+++\n");
    assert_eq!(shown(&site.build()).0, "3 | weight = 1 2");
}

#[test]
fn no_line_of_an_unpublished_page_is_shown() {
    let title = "title: Layoffs: 40 people";
    let marked = Site::new()
        .page("a", "")
        .page("plan", &format!("draft: true\n{title}"));
    let by_folder = Site::new().page("a", "").page("_drafts/plan", title);
    for site in [marked, by_folder] {
        assert_lacks(&site.build().stderr, &["Layoffs"]);
        site.run(&["--drafts", "-o", "preview"])
            .warns(&["plan.md:", title]);
    }
}

#[test]
fn in_an_outline() {
    let site = || Site::new().page("a", "").page("b/c", "");
    let summary = site().file(
        "content/SUMMARY.md",
        "# Summary\n\n- [A](a.md)\n- [Gone](gone.md)\n",
    );
    assert_shown(summary.build(), "4 | - [Gone](gone.md)", "gone.md");
    let mkdocs = site().file(
        "mkdocs.yml",
        "docs_dir: content\nnav:\n- a.md\n- Gone: gone.md\n",
    );
    assert_shown(mkdocs.build(), "4 | - Gone: gone.md", "gone.md");
    let category = site().file("content/b/_category_.yml", "link:\n  id: gone\n");
    assert_shown(category.build(), "2 |   id: gone", "gone");
}

#[test]
fn in_a_template() {
    let failed = |template: &str| {
        Site::new()
            .page("a", "")
            .file("templates/page.html", template)
            .run(&[])
            .exits(1)
    };
    assert_shown(
        failed("<p>\né {{ page.titel }}"),
        "2 | é {{ page.titel }}",
        "titel",
    );
    assert_shown(
        failed("{% extends \"bass.html\" %}"),
        "1 | {% extends \"bass.html\" %}",
        "bass.html",
    );
    assert_shown(
        failed("{% extends 'page.html' %}"),
        "1 | {% extends 'page.html' %}",
        "page.html",
    );
    assert_shown(
        failed("page.html\n{% include 'page.html' %}"),
        "2 | {% include 'page.html' %}",
        "page.html",
    );
    assert_shown(failed("{% fi %}"), "1 | {% fi %}", "fi");
    let run = failed("\né {{ page.title | uper }}").warns(&["error: templates/page.html:2: "]);
    assert_shown(run, "2 | é {{ page.title | uper }}", "u");
}

#[test]
fn in_stats_even_if_they_are_packed_and_the_row_is_counted_late() {
    let failed = |name: &str, bytes: &[u8]| {
        Site::new()
            .page("a", "")
            .file(name, bytes)
            .run(&["--stats", name])
            .exits(1)
    };
    let table = format!(
        "path,views\n/a/,1\n/a/1.2k/,1.2k\n{}",
        "/a/,1\n".repeat(900)
    );
    assert_shown(
        failed("s.csv.gz", &gzip(table.as_bytes())),
        "3 | /a/1.2k/,1.2k",
        "1.2k",
    );
    assert_shown(
        failed("s.csv", b"path,views\n\"/a/,1\n/b/,2\n"),
        "2 | \"/a/,…",
        "\"",
    );
    assert_shown(
        failed("s.json", b"[\n{\"path\": \"/a/\" \"views\": 1}]"),
        "2 | {\"path\": \"/a/\" \"views\": …}]",
        "\"",
    );
    failed("s.csv", b"views,path\n1,/a/\n1,/a/\n-1,/a-1/\n").warns(&["4 | -1,/a-1/\n  | ^^\n"]);
    let document = br#"[{"path": "/a/", "title": "many", "views": 3},
{"path": "/a/", "title": "A", "views": "many"}]"#;
    assert_shown(
        failed("s.json", document),
        r#"2 | {"path": "/a/", "title": "…", "views": "many"}]"#,
        "\"many\"",
    );
    assert_shown(
        failed("s.json", b"{\"/a/\": 3,\n\"/b/\": -1}"),
        "2 | \"/b/\": -1}",
        "-1",
    );
    let records =
        b"{\"path\":\"/a/\",\"views\":1}\n{\"path\":\"/a/\",\"views\":2}\n{\"path\":\"/a/\",\"vi\n";
    assert_eq!(
        shown(&failed("s.jsonl", records)).0,
        "3 | {\"path\":\"/a/\",\"…"
    );
    assert_eq!(
        shown(&failed("s.json", b"[\n{\"path\":\"/b/\",\n\n")).0,
        "2 | {\"path\":\"/b/\","
    );
}

#[test]
fn a_line_of_stats_is_shown_without_what_it_says_of_a_visitor() {
    let row = "v4:203.0.113.7,jane,/a/?token=secret,4711.1700000000";
    let table = format!(
        "ip,user,path,client,views\n{}{row},many\n",
        format!("{row},1\n").repeat(50)
    );
    let json = r#"[{"path": "/a/", "user": "jane", "cookie": "secret", "ip": 203.0.113.7}]"#;
    for (name, text) in [("s.csv", table.as_str()), ("s.json", json)] {
        let run = Site::new()
            .page("a", "")
            .file(name, text)
            .run(&["--stats", name])
            .exits(1);
        assert!(shown(&run).0.contains("/a/"));
        assert_lacks(&run.stderr, &["203.0", "113.7", "jane", "secret", "4711"]);
    }
}

#[test]
fn a_remedy_fits_its_fault() {
    let site = Site::new().page("posts/a", "");
    site.write("css-build.toml", "max_links = \"20\"")
        .run(&[])
        .fails(&["expected a whole number above 0"]);
    site.write("css-build.toml", "[permalinks]\nposts = \"/:year/:slug/\"")
        .build()
        .warns(&["give the page a `date`"]);
}
