//! A site in a temporary folder, and ways to run the program on it and look at the result.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_css-build");

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Site(tempfile::TempDir);

impl Site {
    pub fn new() -> Site {
        Site(tempfile::Builder::new().prefix("site").tempdir().unwrap())
    }

    pub fn copy_of(folder: &Path) -> Site {
        let site = Site::new();
        for (path, bytes) in files_in(folder)
            .into_iter()
            .filter(|(path, _)| !path.starts_with("public/") || path.ends_with(".md"))
        {
            site.write(&path, bytes);
        }
        site
    }

    pub fn example() -> Site {
        Site::copy_of(&in_repository("example-site"))
    }

    /// `sections` folders of `pages` pages each, `/s0/p0/` and so on, with Zipf views.
    pub fn grid(sections: usize, pages: usize) -> Site {
        let mut site = Site::new();
        let mut stats = String::from("path,views\n");
        for index in 0..sections * pages {
            let path = format!("s{}/p{}", index % sections, index / sections);
            site = site.page(&path, &format!("title: Page {index}"));
            stats += &format!("/{path}/,{}\n", 100_000 / (index + 1));
        }
        site.file("stats.csv", stats)
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> &Site {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), bytes).unwrap();
        self
    }

    pub fn file(self, path: &str, bytes: impl AsRef<[u8]>) -> Site {
        self.write(path, bytes);
        self
    }

    /// `content/NAME.md`, with this YAML and some text.
    pub fn page(self, name: &str, front_matter: &str) -> Site {
        self.file(
            &format!("content/{name}.md"),
            format!("---\n{front_matter}\n---\nSome text.\n"),
        )
    }

    /// Adds `count` pages, for each of which `page` gives the name and the YAML.
    pub fn pages(self, count: usize, page: impl Fn(usize) -> (String, String)) -> Site {
        (0..count)
            .map(page)
            .fold(self, |site, (name, front_matter)| {
                site.page(&name, &front_matter)
            })
    }

    pub fn config(self, text: &str) -> Site {
        self.file("css-build.toml", text)
    }

    /// Builds the tree in which each of these parents has these children, whatever it costs.
    #[track_caller]
    pub fn build_tree(&self, tree: &[(&str, &[&str])]) -> &Site {
        let mut lock = String::from("version = 1\n[nodes]\n");
        for (parent, children) in tree {
            lock.extend(
                children
                    .iter()
                    .map(|child| format!("\"{child}\" = {{ parent = \"{parent}\" }}\n")),
            );
        }
        self.write("nav.lock", lock).run(&["--locked"]).succeeds();
        self
    }

    pub fn remove(&self, path: &str) -> &Site {
        fs::remove_file(self.path(path))
            .or_else(|_| fs::remove_dir_all(self.path(path)))
            .unwrap();
        self
    }

    pub fn has(&self, path: &str) -> bool {
        self.path(path).exists()
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    pub fn html(&self, url: &str) -> String {
        self.read(&format!(
            "public{url}{}",
            if url.ends_with('/') { "index.html" } else { "" }
        ))
    }

    pub fn article(&self, url: &str) -> String {
        between(&self.html(url), "<article", "</article>").to_owned()
    }

    /// Where the page's link with this `rel` leads.
    pub fn related(&self, url: &str, rel: &str) -> Option<String> {
        hrefs(between(
            &self.article(url),
            &format!("<a rel=\"{rel}\""),
            "</a>",
        ))
        .pop()
    }

    /// The pages that a reader sees who starts at `url` and keeps clicking "Next".
    #[track_caller]
    pub fn read_from(&self, url: &str) -> Vec<String> {
        std::iter::successors(Some(url.to_owned()), |url| self.related(url, "next"))
            .take(100)
            .collect()
    }

    /// The links and headings that an index page shows, as `[link]` and `# heading`.
    pub fn menu(&self, url: &str) -> Vec<String> {
        let html = self.html(url);
        let item = |line: &str| match line {
            _ if line.starts_with("<h") => Some(format!("# {}", without_tags(line))),
            _ if line.starts_with("<li class=\"subheading") => {
                Some(format!("## {}", without_tags(line)))
            }
            _ if line.contains("<a ") => {
                let for_screen_readers = between(line, "<span class=\"context\"", "</span>");
                Some(format!(
                    "[{}]",
                    without_tags(&between(line, "<a ", "</a>").replacen(for_screen_readers, "", 1))
                ))
            }
            _ => None,
        };
        between(&html, "<nav data-children", "</nav>")
            .lines()
            .filter_map(item)
            .collect()
    }

    /// Where the links of an index page's menu lead.
    pub fn links(&self, url: &str) -> Vec<String> {
        hrefs(between(&self.html(url), "<nav data-children", "</nav>"))
    }

    /// The headings in an index page's menu.
    pub fn headings(&self, url: &str) -> Vec<String> {
        let menu = self.menu(url);
        menu.iter()
            .filter_map(|item| item.strip_prefix("# "))
            .map(str::to_owned)
            .collect()
    }

    /// The HTML of the note on a category's pages that are elsewhere; empty if there is none.
    pub fn note(&self, url: &str) -> String {
        between(&self.html(url), "<p class=\"elsewhere\"", "</p>").to_owned()
    }

    /// The links of an article's sidebar, each with a dash for each list above its own, and a star if it is the page.
    pub fn sidebar(&self, url: &str) -> Vec<String> {
        let html = self.html(url);
        let (mut depth, mut links) = (0, Vec::new());
        for line in between(&html, "<nav class=\"site-sidebar", "</nav>").lines() {
            if line.contains("<a ") {
                let star = if line.contains("aria-current=\"page\"") {
                    "*"
                } else {
                    ""
                };
                links.push(format!(
                    "{}{star}{}",
                    "-".repeat(depth - 1),
                    without_tags(line)
                ));
            }
            depth = depth + line.matches("<ul>").count() - line.matches("</ul>").count();
        }
        links
    }

    pub fn breadcrumbs(&self, url: &str) -> Vec<String> {
        hrefs(between(
            &self.html(url),
            "<nav class=\"breadcrumbs",
            "</nav>",
        ))
    }

    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        files_in(&self.path(folder))
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        // A build of a package may have set it.
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env_remove("SOURCE_DATE_EPOCH");
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(PROGRAM, arguments), b"")
    }

    /// Runs with the clock at this UTC time, such as `2030-01-01T00:00:00`.
    pub fn run_at(&self, time: &str, arguments: &[&str]) -> Run {
        let seconds = format!("{time}Z")
            .parse::<jiff::Timestamp>()
            .unwrap()
            .as_second();
        Run::of(
            self.command(PROGRAM, arguments)
                .env("SOURCE_DATE_EPOCH", seconds.to_string()),
            b"",
        )
    }

    /// The name and the text of every file in `public`.
    pub fn all_output(&self) -> String {
        self.files("public")
            .into_iter()
            .map(|(path, bytes)| format!("{path}\n{}\n", String::from_utf8_lossy(&bytes)))
            .collect()
    }

    /// Runs another program, which must succeed.
    #[track_caller]
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(program, arguments), b"").succeeds()
    }

    #[track_caller]
    pub fn build(&self) -> Run {
        self.run(&[]).succeeds()
    }

    #[track_caller]
    pub fn plan(&self) -> Plan {
        self.plan_with(&[])
    }

    #[track_caller]
    pub fn plan_with(&self, arguments: &[&str]) -> Plan {
        Plan(
            serde_json::from_str(
                &self
                    .run(&[&["plan", "--json"], arguments].concat())
                    .succeeds()
                    .stdout,
            )
            .unwrap(),
        )
    }

    /// Builds, and checks that each index page of the tree links to its children and otherwise only up.
    #[track_caller]
    pub fn check_navigation(&self, base: &str) -> Plan {
        let arguments = ["--base-url", &format!("https://example.com{base}/")];
        self.run(&arguments).succeeds();
        let plan = self.plan_with(&arguments);
        for url in plan.urls() {
            let html = self.html(url);
            if url != "/" && plan.parent(url).is_none() {
                continue;
            }
            let (navigation, article) = (
                between(&html, "<nav data-children", "</nav>"),
                between(&html, "<article", "</article>"),
            );
            let based = |urls: Vec<&str>| {
                urls.into_iter()
                    .map(|url| format!("{base}{url}"))
                    .collect::<Vec<_>>()
            };
            assert_eq!(hrefs(navigation), based(plan.children(url)), "on {url}");
            if plan.children(url).is_empty() {
                continue;
            }
            let above = based(std::iter::successors(Some(url), |url| plan.parent(url)).collect());
            let rest = html.replacen(navigation, "", 1).replacen(article, "", 1);
            assert!(
                hrefs(&rest)
                    .iter()
                    .all(|href| href.starts_with('#') || above.contains(href)),
                "on {url}: {rest}"
            );
        }
        plan
    }
}

/// The article of a page with this Markdown, which must build with no warning.
#[track_caller]
pub fn rendered(body: &str) -> String {
    let site = Site::new().file("content/a.md", format!("---\ntitle: T\n---\n{body}"));
    site.build().has_no_warnings();
    site.article("/a/")
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command, input: &[u8]) -> Run {
        let started = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = started.unwrap_or_else(|error| {
            panic!("{command:?}: {error}; `.ci/install` installs the tools")
        });
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Run {
        self.exits(0)
    }

    /// Exits with 1, and says each of `parts` on stderr.
    #[track_caller]
    pub fn fails(self, parts: &[&str]) -> Run {
        self.exits(1).warns(parts)
    }

    #[track_caller]
    pub fn warns(self, parts: &[&str]) -> Run {
        assert_has(&self.stderr, parts);
        self
    }

    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Run {
        assert_has(&self.stdout, parts);
        self
    }

    #[track_caller]
    pub fn has_no_warnings(self) -> Run {
        assert_eq!(self.stderr, "");
        self
    }
}

pub struct Plan(pub Value);

impl Plan {
    pub fn nodes(&self) -> &[Value] {
        self.0["nodes"].as_array().unwrap()
    }

    pub fn urls(&self) -> Vec<&str> {
        self.nodes()
            .iter()
            .map(|node| node["url"].as_str().unwrap())
            .collect()
    }

    #[track_caller]
    pub fn node(&self, url: &str) -> &Value {
        self.nodes()
            .iter()
            .find(|node| node["url"] == url)
            .unwrap_or_else(|| panic!("no {url} in {:?}", self.urls()))
    }

    #[track_caller]
    pub fn url_of(&self, source: &str) -> &str {
        self.nodes()
            .iter()
            .find(|node| node["source"] == source)
            .unwrap()["url"]
            .as_str()
            .unwrap()
    }

    pub fn parent(&self, url: &str) -> Option<&str> {
        self.node(url)["parent"].as_str()
    }

    pub fn list(&self, url: &str, key: &str) -> Vec<&str> {
        self.node(url)[key]
            .as_array()
            .unwrap()
            .iter()
            .map(|url| url.as_str().unwrap())
            .collect()
    }

    pub fn children(&self, url: &str) -> Vec<&str> {
        self.list(url, "children")
    }

    pub fn titles(&self, kind: &str) -> Vec<&str> {
        self.nodes()
            .iter()
            .filter(|node| node["kind"] == kind)
            .map(|node| node["title"].as_str().unwrap())
            .collect()
    }

    pub fn number(&self, key: &str) -> f64 {
        self.0[key].as_f64().unwrap()
    }

    pub fn parents(&self, url: &str) -> Vec<&str> {
        self.list(url, "parents")
    }

    /// Each node of the tree, with its parent.
    pub fn tree(&self) -> BTreeMap<String, String> {
        self.urls()
            .into_iter()
            .filter_map(|url| Some((url.to_owned(), self.parent(url)?.to_owned())))
            .collect()
    }

    pub fn ranges_in_tree(&self) -> Vec<&str> {
        let is_in_tree = |url: &&str| self.node(url)["range"] == true && self.parent(url).is_some();
        self.urls().into_iter().filter(is_in_tree).collect()
    }

    pub fn widest(&self) -> usize {
        self.nodes()
            .iter()
            .map(|node| node["children"].as_array().unwrap().len())
            .max()
            .unwrap()
    }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(text.contains(part), "{part:?} is not in:\n{text}"));
}

#[track_caller]
pub fn assert_lacks(text: &str, parts: &[&str]) {
    parts
        .iter()
        .for_each(|part| assert!(!text.contains(part), "{part:?} is in:\n{text}"));
}

/// What stands from the first `start` to the next `end`; empty if there is none.
pub fn between<'t>(text: &'t str, start: &str, end: &str) -> &'t str {
    text.find(start)
        .map_or("", |offset| text[offset..].split(end).next().unwrap())
}

pub fn without_tags(html: &str) -> String {
    html.split('<')
        .map(|part| part.split_once('>').map_or(part, |(_, text)| text))
        .collect()
}

/// The decoded targets of the `<a>` tags.
pub fn hrefs(html: &str) -> Vec<String> {
    let typed = html.split("<a ").skip(1).filter_map(|tag| {
        tag.split('>')
            .next()?
            .split_once("href=\"")?
            .1
            .split('"')
            .next()
    });
    typed
        .map(|href| {
            percent_encoding::percent_decode_str(&href.replace("&#x2F;", "/"))
                .decode_utf8_lossy()
                .into_owned()
        })
        .collect()
}

fn files_in(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let files = walkdir::WalkDir::new(folder)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    files
        .map(|entry| {
            (
                entry.relative_path().to_string_lossy().replace('\\', "/"),
                fs::read(entry.path()).unwrap(),
            )
        })
        .collect()
}

pub fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}"
        .encode_utf16()
        .chain(text.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect()
}

/// The same text as editors and spreadsheets save it.
pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows_1252 = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
    let big_endian = utf16(text)
        .chunks(2)
        .flat_map(|unit| [unit[1], unit[0]])
        .collect();
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
        format!("\n{text}\n\n"),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([
            utf16(&text.replace('\n', "\r\n")),
            utf16(text)[2..].to_vec(),
            big_endian,
            windows_1252,
        ])
        .collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}
