//! A build and an export read a site alike, and judge its lock alike.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::harness::{Site, in_repository};

const GENERATORS: [&str; 6] = ["hugo", "zola", "jekyll", "eleventy", "mkdocs", "docusaurus"];

/// One of `tests/data/generators`, with the arguments that build it and that export it.
struct Fixture {
    name: String,
    content: &'static str,
    generator: &'static str,
}

impl Fixture {
    fn all() -> Vec<Fixture> {
        let mut all = Vec::new();
        for entry in in_repository("tests/data/generators")
            .read_dir()
            .unwrap()
            .map(Result::unwrap)
        {
            let name = entry.file_name().into_string().unwrap();
            let Some(generator) = GENERATORS
                .into_iter()
                .find(|generator| name.starts_with(generator))
            else {
                continue;
            };
            let content = ["content/en", "content", "docs"]
                .into_iter()
                .find(|folder| entry.path().join(folder).is_dir());
            all.push(Fixture {
                content: content.filter(|_| generator != "jekyll").unwrap_or("."),
                name,
                generator,
            });
        }
        assert!(all.len() > 20);
        all
    }

    fn site(&self) -> Site {
        let site = Site::copy_of(&in_repository("tests/data/generators").join(&self.name));
        site.config("layout = \"tree\"\nstats = []\noutline = false\nout = \"built\"")
    }

    fn commands(&self) -> [Vec<&str>; 2] {
        [
            vec!["build", self.content],
            vec!["export", self.content, "--to", self.generator],
        ]
    }

    fn page(&self, name: &str) -> String {
        format!("{}/{name}.md", self.content)
    }
}

/// The files that a run says are left out.
fn left_out(summary: &str) -> BTreeSet<String> {
    let lines = summary
        .lines()
        .filter_map(|line| line.trim().split_once(".md: it"));
    let by_the_author = lines.filter(|(_, why)| !why.contains("generator"));
    by_the_author.map(|(path, _)| path.to_owned()).collect()
}

fn sources(node: &Value, found: &mut BTreeSet<String>) {
    found.extend(node["source"].as_str().map(str::to_owned));
    node["children"]
        .as_array()
        .into_iter()
        .flatten()
        .for_each(|child| sources(child, found));
}

#[test]
fn what_a_build_holds_back_no_export_lists_and_the_reverse() {
    let mut held_back = 0;
    for fixture in Fixture::all() {
        let mut all_left_out = BTreeSet::new();
        let mut all_listed = BTreeSet::new();
        for command in fixture.commands() {
            let site = fixture.site();
            site.write(&fixture.page("plain"), "---\ntitle: Plain\n---\nText");
            site.write(
                &fixture.page("late"),
                "---\npublishDate: 2999-01-01\n---\nText",
            );
            let own = left_out(
                &site
                    .run(&[&command[..], &["-v"]].concat())
                    .succeeds()
                    .stdout,
            );
            let export = site
                .run(&[
                    "export",
                    fixture.content,
                    "--to",
                    "json",
                    "--locked",
                    "-o",
                    "-",
                ])
                .succeeds();
            let mut listed = BTreeSet::new();
            sources(
                &serde_json::from_str::<Value>(&export.stdout).unwrap()["tree"],
                &mut listed,
            );
            assert!(
                own.contains("late") && listed.contains("plain.md"),
                "{} {command:?}: {own:?} {listed:?}",
                fixture.name
            );
            all_left_out.extend(own.into_iter().map(|path| path + ".md"));
            all_listed.extend(listed);
        }
        let leaks: Vec<_> = all_left_out.intersection(&all_listed).collect();
        assert!(leaks.is_empty(), "{}: {leaks:?}", fixture.name);
        held_back += all_left_out.len() - 1;
    }
    assert!(held_back > 5);
}

#[test]
fn locked_passes_for_an_export_just_when_it_does_for_a_build() {
    const TAGGED: &str = "---\ntitle: One\ntags: [a]\n---\nText";
    let due = ("due", Some("---\npublishDate: 2001-01-01\n---\nText"));
    let changes = [
        (vec![], true),
        (
            vec![("one", Some("---\ntitle: Edited\n---\nOther text"))],
            true,
        ),
        (vec![("one", Some("---\ndraft: true\n---\nText"))], true),
        (vec![due], true),
        (vec![("new", Some(TAGGED))], false),
        (vec![("one", None)], false),
        (vec![due, ("one", None)], false),
        (vec![due, ("new", Some(TAGGED))], false),
        (
            vec![due, ("deep/p1", Some("---\nnav: pin\n---\nText"))],
            false,
        ),
        (
            vec![
                ("one", None),
                ("deep/one", Some("---\ndraft: true\n---\nText")),
            ],
            false,
        ),
    ];
    for fixture in Fixture::all() {
        for command in fixture.commands() {
            let site = fixture.site();
            site.write(&fixture.page("one"), TAGGED);
            site.write(&fixture.page("deep/_index"), "---\ntitle: Deep\n---\n");
            for index in 0..9 {
                site.write(
                    &fixture.page(&format!("deep/p{index}")),
                    "---\nnav: stay\n---\nText",
                );
            }
            site.run(&command).succeeds();
            for (edits, fits) in &changes {
                let changed = Site::copy_of(&site.path(""));
                for &(name, text) in edits {
                    _ = text.map_or_else(
                        || changed.remove(&fixture.page(name)),
                        |text| changed.write(&fixture.page(name), text),
                    );
                }
                let run = changed.run(&[&command[..], &["--locked"]].concat());
                assert_eq!(
                    !run.stderr.contains("error"),
                    *fits,
                    "{} {command:?} {edits:?}: {}",
                    fixture.name,
                    run.stderr
                );
                assert_eq!(!run.stderr.contains("no longer fits"), *fits);
            }
        }
    }
}
