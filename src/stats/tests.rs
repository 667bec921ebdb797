//! What the digest depends on. No command prints it, so it is tested here.

use std::fs;

use crate::config::{Overrides, Settings};
use crate::diagnostic::Warnings;

/// The digest of these stats files, for a site that has these pages.
fn digest(pages: &[&str], files: &[&[u8]]) -> Option<u64> {
    let root = tempfile::tempdir().unwrap();
    let content = root.path().join("content");
    for page in pages.iter().chain(&["index"]) {
        let path = content.join(format!("{page}.md"));
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, "# A page\n").unwrap();
    }
    let mut overrides = Overrides {
        content: Some(content),
        ..Overrides::default()
    };
    for (number, bytes) in files.iter().enumerate() {
        let path = root.path().join(format!("stats-{number}"));
        fs::write(&path, bytes).unwrap();
        overrides.stats.push(path);
    }
    let warnings = &mut Warnings::default();
    let settings = Settings::load(&overrides, warnings).unwrap();
    let content = crate::content::load(&settings, &|_| {}, warnings).unwrap();
    let site = crate::site::Site::from_content(content, &settings, warnings).unwrap();
    let loaded = super::load(&[&site], &Default::default(), true, &settings, warnings);
    loaded.unwrap().summary.unwrap().digest
}

fn digest_of(text: &str) -> Option<u64> {
    digest(&["a", "b"], &[text.as_bytes()])
}

#[test]
fn the_digest_stays_what_locks_have_recorded() {
    let digest = digest_of("path,date,views\n/a/,2025-04-03,3\n/b/,,5\n");
    let hash = xxhash_rust::xxh3::xxh3_64_with_seed;
    let sum = 3 * u128::from(hash(b"/a", 20_250_403)) + 5 * u128::from(hash(b"/b", 0));
    assert_eq!(digest, Some(sum as u64));
}

#[test]
fn the_digest_changes_with_a_path_a_count_or_a_day() {
    let stats = "path,date,views\n/a/,2025-04-03,3\n/b/,2025-04-03,5\n";
    for (old, new) in [("/b/", "/c/"), (",5", ",6"), ("03,5", "04,5")] {
        assert_ne!(digest_of(stats), digest_of(&stats.replace(old, new)));
    }
}

#[test]
fn the_digest_is_the_same_however_the_stats_are_written() {
    let plain = digest_of("path,views\n/a/,3\n/é/,5\n");
    let utf16: Vec<u8> = "\u{feff}path\tviews\r\n/é/\t5\r\n/a/\t3\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    assert_eq!(digest(&["a"], &[&utf16]), plain);
    assert_eq!(digest_of(r#"{"/%C3%A9/": 5, "/a": 3, "/b": 0}"#), plain);
    let parts: [&[u8]; 2] = [b"path,views\n/\xe9/,5\n/a/,1\n", b"path,views\n/a/,2\n"];
    assert_eq!(digest(&["a"], &parts), plain);
}

#[test]
fn the_digest_does_not_depend_on_the_pages() {
    let pages = ["a", "about", "node.js", "node.js/intro", "total"];
    for stats in [
        "path,views\n/a/,3\n/about/,5\n/node.js,7\n",
        "path,views\n/a/,3\nabout,5\nnode.js/intro,7\nTotal,15\n",
        "Docs\npath,views\n/a/,3\n\nCompany\npath,views\n/about/,5\n",
    ] {
        let with_all = digest(&pages, &[stats.as_bytes()]);
        assert!(with_all.is_some());
        assert_eq!(digest(&["a"], &[stats.as_bytes()]), with_all, "{stats}");
        assert_eq!(digest(&["z"], &[stats.as_bytes()]), with_all, "{stats}");
    }
}

#[test]
fn empty_stats_have_no_digest() {
    for stats in ["", "[]", "path,views\n", "path,views\n/a/,0\n/z/,0\n"] {
        assert_eq!(digest_of(stats), None, "{stats}");
    }
}
