//! The preview server.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::harness::{PROGRAM, Site, assert_has, assert_lacks, between};

pub struct Server {
    child: Child,
    pub address: String,
}

impl Server {
    pub fn start(site: &Site) -> Server {
        let mut child = site
            .command(PROGRAM, &["serve", "-q", "--port", "0"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap())
            .read_line(&mut line)
            .unwrap();
        Server {
            child,
            address: between(&line, "127.0.0.1:", "/").to_owned(),
        }
    }

    fn request(&self, path: &str, headers: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(
            stream,
            "GET {path} HTTP/1.1\r\n{headers}\r\nConnection: close\r\n\r\n"
        )
        .unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        reply
    }

    fn get(&self, path: &str) -> String {
        self.request(path, "Host: localhost")
    }

    /// Waits as an open page does, until the generation is another than `seen`.
    fn generation_after(&self, seen: &str) -> String {
        self.get(&format!("/.css-build/generation?seen={seen}"))
            .lines()
            .last()
            .unwrap()
            .to_owned()
    }

    #[track_caller]
    fn wait_for(&self, path: &str, text: &str) {
        let has_come = (0..1200).any(|_| {
            std::thread::sleep(Duration::from_millis(25));
            self.get(path).contains(text)
        });
        assert!(has_come, "{text:?} never came:\n{}", self.get(path));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// In one step, as many editors do it.
fn save(site: &Site, path: &str, text: &str) {
    site.write("unsaved", text);
    std::fs::rename(site.path("unsaved"), site.path(path)).unwrap();
}

#[test]
fn the_site_is_served_under_its_base_path_and_nothing_else() {
    let site = Site::new()
        .page("café", "")
        .file("secret.txt", "secret")
        .file("static/a.svg", "<svg/>")
        .config("base_url = \"https://example.com/docs/\"");
    let server = Server::start(&site);
    assert_has(
        &server.get("/docs/caf%C3%A9/?x"),
        &["200 OK", "Some text", "location.reload"],
    );
    assert_has(&server.get("/docs/a.svg"), &["image/svg+xml", "<svg/>"]);
    assert_has(&server.get("/"), &["Location: /docs/\r"]);
    assert_has(
        &server.get("/docs/caf%C3%A9"),
        &["Location: /docs/caf%C3%A9/\r"],
    );
    for path in [
        "/docs/../secret.txt",
        "/docs/%2e%2e/secret.txt",
        "/secret.txt",
        "/docs/css-build.toml",
        "/caf%C3%A9/",
    ] {
        assert_has(&server.get(path), &["404 Not Found", "Page not found"]);
    }
    assert_has(&server.request("/docs/", "Host: example.com"), &["403"]);
    assert!(!site.has("public") && !site.has("nav.lock"));
}

#[test]
fn each_kind_of_source_sets_off_a_rebuild_and_errors_are_shown() {
    let site = Site::grid(6, 8);
    let server = Server::start(&site);
    site.write("content/new/page.md", "Fresh words");
    server.wait_for("/new/page/", "Fresh words");
    site.write("stats.csv", "path,views\n/s5/p7/,999\n");
    server.wait_for("/", "href=\"/s5/p7/\"");
    site.write("css-build.toml", "titel = \"<x>\"");
    server.wait_for("/", "did you mean `title`?");
    site.write("css-build.toml", "title = \"Mended\"");
    server.wait_for("/", "Mended");
    for text in ["First template", "Second template"] {
        site.write("templates/page.html", text);
        server.wait_for("/s0/p0/", text);
    }
    let generation = || {
        std::thread::sleep(Duration::from_millis(700));
        server
            .get("/.css-build/generation")
            .lines()
            .last()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        generation(),
        generation(),
        "a build must not set off the next"
    );
}

#[test]
fn a_file_is_served_in_ranges() {
    let site = Site::new()
        .page("a", "")
        .file("content/v.mp4", "0123456789");
    let server = Server::start(&site);
    let ask = |range: &str| {
        server.request(
            "/v.mp4",
            &format!("Host: localhost\r\nRange: bytes={range}"),
        )
    };
    assert_has(
        &server.get("/v.mp4"),
        &["200 OK", "Accept-Ranges: bytes", "video/mp4"],
    );
    for (range, given, bytes) in [
        ("2-4", "2-4", "234"),
        ("7-", "7-9", "789"),
        ("-2", "8-9", "89"),
        ("8-99", "8-9", "89"),
    ] {
        let reply = ask(range);
        assert_has(
            &reply,
            &["206 Partial", &format!("Content-Range: bytes {given}/10\r")],
        );
        assert!(reply.ends_with(&format!("\r\n\r\n{bytes}")), "{reply}");
    }
    assert_has(&ask("10-"), &["416", "bytes */10"]);
    assert_has(&ask("x"), &["200 OK", "0123456789"]);
}

#[test]
fn it_rebuilds_while_another_file_keeps_changing_and_when_an_included_one_does() {
    let site = Site::new()
        .file("content/a.md", "{{#include ../code/x.txt}}")
        .file("code/x.txt", "First");
    let server = Server::start(&site);
    let is_done = std::sync::atomic::AtomicBool::new(false);
    std::thread::scope(|scope| {
        // It ends by itself too, or a failure would leave the test hanging.
        scope.spawn(|| {
            for number in
                (0..10_000).take_while(|_| !is_done.load(std::sync::atomic::Ordering::Relaxed))
            {
                site.write("noise.log", number.to_string());
                std::thread::sleep(Duration::from_millis(5));
            }
        });
        site.write("content/b.md", "Fresh words");
        server.wait_for("/b/", "Fresh words");
        site.write("code/x.txt", "Second");
        server.wait_for("/a/", "Second");
        is_done.store(true, std::sync::atomic::Ordering::Relaxed);
    });
}

/// A build that has read its pages, and waits at a pipe that stands in place of the stats.
#[cfg(unix)]
struct HeldBuild(std::fs::File);

#[cfg(unix)]
impl HeldBuild {
    fn site() -> Site {
        Site::new()
            .page("a", "title: A")
            .file("views.csv", "/a/,1")
            .config("stats = \"views.csv\"")
    }

    /// Sets off a build, and returns once that waits. The `earlier` one ends first.
    fn next(site: &Site, earlier: Option<HeldBuild>) -> HeldBuild {
        site.tool("mkfifo", &["pipe"]);
        std::fs::rename(site.path("pipe"), site.path("views.csv")).unwrap();
        earlier.into_iter().for_each(HeldBuild::let_go);
        HeldBuild(
            std::fs::File::options()
                .write(true)
                .open(site.path("views.csv"))
                .unwrap(),
        )
    }

    fn let_go(mut self) {
        self.0.write_all(b"/a/,1").unwrap();
    }
}

#[cfg(unix)]
#[test]
fn an_edited_text_is_shown_at_once_and_a_build_that_ends_meanwhile_keeps_it() {
    let site = HeldBuild::site().file("content/b.md", "![[a]]");
    let server = Server::start(&site);
    let first = HeldBuild::next(&site, None);
    save(&site, "content/new.md", "New page");
    let second = HeldBuild::next(&site, Some(first));
    for text in ["Second", "Third"] {
        save(
            &site,
            "content/a.md",
            &format!("---\ntitle: A\n---\n{text}"),
        );
        server.wait_for("/a/", text);
        assert_has(&server.get("/b/"), &["Some text"]);
    }
    let third = HeldBuild::next(&site, Some(second));
    assert_has(&server.get("/a/"), &["Third"]);
    assert_has(&server.get("/new/"), &["New page"]);
    third.let_go();
    server.wait_for("/b/", "Third");
}

#[cfg(unix)]
#[test]
fn edited_front_matter_is_shown_at_once_on_the_page_and_its_index() {
    let site = HeldBuild::site().file("templates/page.html", "{{ page.title }};{{ page.description }};{{ page.date }};{{ page.tags | join }};{{ page.meta.mood | default(value='none') }}");
    let server = Server::start(&site);
    let _build = HeldBuild::next(&site, None);
    for (keys, shown) in [
        ("title: A\ndescription: About\nmood: calm", "A;About;;;calm"),
        (
            "title: A\ndate: 2020-01-02\ntags: [tea]",
            "A;Text;2020-01-02;tea;none",
        ),
        ("title: Renamed", "Renamed;Text;;;none"),
    ] {
        save(&site, "content/a.md", &format!("---\n{keys}\n---\nText"));
        server.wait_for("/a/", shown);
    }
    assert_has(&server.get("/"), &["Renamed"]);
}

#[cfg(unix)]
#[test]
fn an_edit_that_could_withhold_or_move_a_page_waits_for_the_whole_build() {
    let site = HeldBuild::site()
        .file("content/b.md", "Public")
        .file(
            "content/c/_index.md",
            "---\ncascade: {draft: true}\ndraft: false\n---\nPublic",
        )
        .file("content/c/kept.md", "---\ndraft: false\n---\nPublic")
        .file("content/d/_index.md", "Public")
        .file("content/d/below.md", "Public");
    let server = Server::start(&site);
    let build = HeldBuild::next(&site, None);
    for (number, (page, keys)) in [
        ("b", "unlisted: true"),
        ("b", "slug: other"),
        ("b", "url: /other/"),
        ("b", "nav: hidden"),
        ("b", "publishDate: 2999-01-01"),
        ("b", "date: 2999-01-01"),
        ("b", "expiry_date: 2000-01-01"),
        ("b", "build: {render: never}"),
        ("b", "x: [\n  draft: true"),
        ("b", "Draft: true"),
        ("c/kept", ""),
        ("d/_index", "cascade: {draft: true}"),
        ("d/below", ""),
    ]
    .into_iter()
    .enumerate()
    {
        save(
            &site,
            &format!("content/{page}.md"),
            &format!("---\ntitle: Private\n{keys}\n---\nPrivate"),
        );
        // Edits are taken in order, so the one above has been looked at once this one shows.
        let later = format!("Later {number}");
        save(
            &site,
            "content/a.md",
            &format!("---\ntitle: {later}\n---\n"),
        );
        server.wait_for("/a/", &later);
        for url in ["/", "/b/", "/c/", "/c/kept/", "/d/", "/d/below/"] {
            assert_lacks(&server.get(url), &["Private", "404 Not Found"]);
        }
    }
    HeldBuild::next(&site, Some(build)).let_go();
    for url in ["/b/", "/c/kept/", "/d/below/"] {
        server.wait_for(url, "404 Not Found");
    }
}

#[test]
fn open_pages_reload_for_a_changed_picture_but_not_for_a_save_that_changes_nothing() {
    let site = Site::new().page("a", "").file("static/a.svg", "<svg/>");
    let server = Server::start(&site);
    assert_eq!(server.generation_after("0"), "1");
    for (path, text) in [
        ("content/a.md", site.read("content/a.md")),
        ("static/a.svg", "<svg></svg>".into()),
    ] {
        save(&site, path, &text);
        std::thread::sleep(Duration::from_millis(500));
    }
    assert_eq!(server.generation_after("1"), "2");
    assert_has(&server.get("/a.svg"), &["<svg></svg>"]);
}

#[test]
fn a_pages_warnings_show_in_its_tab_until_they_are_mended() {
    let site = Site::new()
        .page("a", "date: <soon>\ntitel: A")
        .page("b", "");
    let server = Server::start(&site);
    let expected = [
        "css-build-warnings",
        "content/a.md:2",
        "&lt;soon&gt;",
        "did you mean `title`?",
    ];
    assert_has(&server.get("/a/"), &expected);
    assert_lacks(&server.get("/b/"), &["css-build-warnings"]);

    save(&site, "content/a.md", "---\ndraft: flase\n---\nText");
    server.wait_for("/a/", "404 Not Found");
    assert_has(
        &server.get("/a/"),
        &["content/a.md:2", "is not published", "--drafts"],
    );
    assert_lacks(&server.get("/nothing/"), &["css-build-warnings"]);

    save(&site, "content/index.md", "---\ndraft: flase\n---\nText");
    server.wait_for("/", "content/index.md:2");

    save(&site, "content/a.md", "Mended");
    server.wait_for("/a/", "Mended");
    assert_lacks(&server.get("/a/"), &["css-build-warnings"]);
}

#[test]
fn a_tab_from_an_earlier_run_is_told_to_reload() {
    let site = Site::new().page("a", "");
    let page = Server::start(&site).get("/a/");
    let run = between(&page, "run = \"", "\",").replace("run = \"", "");
    assert_eq!(
        Server::start(&site).generation_after(&format!("1&run={run}")),
        "restarted"
    );
}

#[test]
#[cfg(unix)]
fn an_edit_to_the_target_of_a_link_shows() {
    let site = Site::new()
        .page("a", "")
        .file("notes/b.md", "Old")
        .file("notes/more/c.md", "Old")
        .file("notes/page.html", "{{ page.content }}")
        .file("templates/unused.html", "");
    for (target, link) in [
        ("b.md", "content/b.md"),
        ("more", "content/more"),
        ("page.html", "templates/page.html"),
    ] {
        std::os::unix::fs::symlink(format!("../notes/{target}"), site.path(link)).unwrap();
    }
    let server = Server::start(&site);
    for (path, url) in [
        ("notes/b.md", "/b/"),
        ("notes/more/c.md", "/more/c/"),
        ("notes/page.html", "/a/"),
    ] {
        save(&site, path, &format!("New {path}"));
        server.wait_for(url, &format!("New {path}"));
    }
}

#[test]
#[cfg(feature = "search")]
fn the_preview_has_a_search_index_that_follows_the_pages() {
    let site = Site::new().page("a", "").config("search = true");
    let server = Server::start(&site);
    assert_has(&server.get("/a/"), &["role=\"search\""]);
    assert_has(
        &server.get("/pagefind/pagefind.js"),
        &["200 OK", "javascript"],
    );
    assert_has(
        &server.get("/pagefind/pagefind-entry.json"),
        &["\"page_count\":2"],
    );
    save(&site, "content/b.md", "More");
    server.wait_for("/b/", "More");
    assert_has(
        &server.get("/pagefind/pagefind-entry.json"),
        &["\"page_count\":3"],
    );
    assert!(!site.has("public"));
}

#[test]
#[cfg(feature = "search")]
fn each_language_has_its_own_search_and_page_not_found_in_the_preview() {
    let site = Site::new()
        .page("a", "")
        .page("b", "")
        .page("a.de", "")
        .config("search = true\n[languages.de]");
    let server = Server::start(&site);
    for (home, pages, language) in [("/", 3, "en"), ("/de/", 2, "de")] {
        assert_has(
            &server.get(&format!("{home}pagefind/pagefind-entry.json")),
            &[&format!("\"page_count\":{pages}")],
        );
        assert_has(
            &server.get(&format!("{home}missing/")),
            &["404 Not Found", &format!("<html lang=\"{language}\"")],
        );
    }
}
