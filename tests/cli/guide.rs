//! The commands of the guides run, and print what those say they do.
#![cfg(unix)]

use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use crate::harness::{PROGRAM, Run, Site, assert_has, in_repository};

const GAP: &str = "…";

struct Block {
    info: String,
    text: String,
}

fn fenced_blocks(markdown: &str) -> Vec<Block> {
    let events: Vec<Event> = Parser::new(markdown).collect();
    let block = |pair: &[Event]| match pair {
        [
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))),
            Event::Text(text),
        ] => Some(Block {
            info: info.to_string(),
            text: text.to_string(),
        }),
        _ => None,
    };
    events.windows(2).filter_map(block).collect()
}

/// A gap stands for any lines, or for the rest of one.
fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        ([GAP, later @ ..], _) => {
            (0..=printed.len()).any(|skipped| fits(later, &printed[skipped..]))
        }
        ([first, later @ ..], [line, rest @ ..]) => {
            let is_same = first
                .strip_suffix(GAP)
                .map_or(first == line, |start| line.starts_with(start));
            is_same && fits(later, rest)
        }
        (_, []) => false,
    }
}

#[test]
fn the_guide_takes_a_shop_to_a_deploy() {
    let home = follow("docs/guide.md", "example-site");
    assert!(home.has("shop/deploy/index.html"));
}

#[test]
fn the_page_on_topics_takes_notes_from_letters_to_topics() {
    let home = follow("docs/topics.md", "example-notes");
    let tags = home.read("notes/public/index.html");
    assert_has(&tags, &[">SQLite<", ">GitHub Actions<", ">Cycling<"]);
}

/// Runs each command of the `page`, in a checkout that has the `example`. Returns the folder above that.
fn follow(page: &str, example: &str) -> Site {
    let home = Site::new();
    for (path, bytes) in Site::copy_of(&in_repository(example)).files("") {
        home.write(&format!("css-build/{example}/{path}"), bytes);
    }
    let search_path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut folder = home.path("css-build");
    for Block { info, text } in
        fenced_blocks(&std::fs::read_to_string(in_repository(page)).unwrap())
    {
        if let Some(path) = info.split('"').nth(1) {
            std::fs::write(folder.join(path), text).unwrap();
            continue;
        }
        // An excerpt of a file names no title.
        if info == "toml" {
            continue;
        }
        assert_eq!(info, "console");
        for exchange in text.strip_prefix("$ ").unwrap().split("\n$ ") {
            let lines: Vec<&str> = exchange.lines().collect();
            let (typed, shown) = (lines[0], &lines[1..]);
            if let Some(other) = typed.strip_prefix("cd ") {
                folder.push(other);
                continue;
            }
            let mut command = home.command("sh", &["-c", typed]);
            let run = Run::of(command.current_dir(&folder).env("PATH", &search_path), b"");
            let printed = run.stderr.clone() + &run.stdout;
            assert!(
                fits(shown, &printed.lines().collect::<Vec<_>>()),
                "$ {typed}\n{printed}"
            );
            run.exits(i32::from(printed.starts_with("error:")));
        }
    }
    home
}
