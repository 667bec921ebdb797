//! The output folder: nothing is lost, and nothing is left half done.

use std::process::Stdio;

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks};

const MANIFEST: &str = "public/.css-build-manifest.json";

#[test]
fn stale_files_go_and_no_others() {
    let site = Site::new()
        .page("a", "")
        .page("b", "")
        .page("c", "")
        .file("static/robots.txt", "ours");
    site.build();
    site.write("public/CNAME", "x")
        .write("public/.git/HEAD", "x")
        .write("public/b/mine.txt", "x")
        .write("public/robots.txt", "now mine");
    site.remove("content/b.md")
        .remove("content/c.md")
        .remove("static")
        .build()
        .says(&["2 removed"])
        .warns(&["robots.txt", "so it is kept"]);
    assert!(!site.has("public/b/index.html") && !site.has("public/c"));
    assert!(
        ["CNAME", ".git/HEAD", "b/mine.txt", "robots.txt"]
            .iter()
            .all(|path| site.has(&format!("public/{path}")))
    );
}

#[test]
fn a_tampered_manifest_deletes_nothing_outside() {
    let site = Site::new()
        .page("a", "")
        .file("static/bait", "same")
        .file("victim", "same")
        .file("elsewhere/victim", "same");
    #[cfg(unix)]
    let link =
        || std::os::unix::fs::symlink(site.path("elsewhere"), site.path("public/link")).unwrap();
    site.build();
    #[cfg(unix)]
    link();
    site.write("public/.git/victim", "same");
    for path in [
        "../victim",
        "a/../../victim",
        "link/victim",
        ".git/victim",
        &site.path("victim").to_string_lossy().replace('\\', "/"),
    ] {
        site.write(
            MANIFEST,
            site.read(MANIFEST)
                .replace("\"bait\"", &format!("\"{path}\"")),
        )
        .build();
        assert!(
            site.has("victim") && site.has("elsewhere/victim") && site.has("public/.git/victim"),
            "{path}"
        );
    }
    site.write(MANIFEST, "{ not json")
        .build()
        .warns(&["the manifest is damaged"]);
    site.write(MANIFEST, "{\"version\": 2}")
        .run(&[])
        .fails(&["newer css-build"]);
}

#[test]
fn a_manifest_of_version_1_opens() {
    let manifest = r#"{"version":1,"solved":{"fingerprint":1,"cost":2.0,"lower_bound":1.0},"files":[{"path":"old/index.html","digest":3244421341483603138,"recipe":7}]}"#;
    let site = Site::new()
        .page("a", "")
        .file(MANIFEST, manifest)
        .file("public/old/index.html", "");
    site.build().has_no_warnings().says(&["1 removed"]);
}

#[test]
fn figures_that_were_changed_in_the_manifest_are_not_believed() {
    let site = Site::grid(6, 8);
    site.build();
    let honest = site.build().says(&["No tree can beat"]).stdout;
    let manifest = site.read(MANIFEST);
    for (figure, value) in [
        ("lower_bound", 1e9),
        ("lower_bound", 1.0),
        ("cost", 1e9),
        ("cost", 0.0),
    ] {
        let mut changed: serde_json::Value = serde_json::from_str(&manifest).unwrap();
        changed["solved"][figure] = value.into();
        site.write(MANIFEST, changed.to_string());
        assert_lacks(
            &site.run(&["--locked"]).succeeds().stdout,
            &["proven", "No tree can beat"],
        );
        assert_eq!(
            site.write(MANIFEST, changed.to_string()).build().stdout,
            honest
        );
    }
}

#[test]
fn a_deploy_makes_no_solve_and_the_same_pages() {
    let site = Site::grid(6, 8);
    site.build();
    let run = site
        .run(&["--locked", "-o", "deploy"])
        .succeeds()
        .says(&["nav.lock is used as it is"]);
    assert_lacks(&run.stdout, &["No tree can beat"]);
    let pages = |folder: &str| {
        site.files(folder)
            .into_iter()
            .filter(|(path, _)| !path.starts_with(".css-build"))
    };
    assert!(pages("public").eq(pages("deploy")));
    assert_eq!(
        site.plan_with(&["--locked"]).number("lower_bound"),
        site.plan().number("lower_bound")
    );
}

#[test]
fn the_wrong_folder_is_refused() {
    let site = Site::new()
        .page("a", "")
        .file("static/s", "")
        .file("mine/keep.txt", "x");
    for out in [
        ".",
        "..",
        "content",
        "content/out",
        "static/out",
        "mine/../content",
        "mine/keep.txt",
    ] {
        site.run(&["-o", out, "--force"])
            .fails(&["the output folder"]);
    }
    site.run(&["-o", "mine"]).fails(&["not empty", "--force"]);
    site.run(&["-o", "mine", "--force"]).succeeds();
    site.run(&["-o", "mine"]).succeeds();
    assert_eq!(site.read("mine/keep.txt"), "x");
    site.write("mine/b/index.html", "mine")
        .write("content/b.md", "")
        .run(&["-o", "mine"])
        .fails(&["b/index.html", "did not write it"]);
    assert_eq!(site.read("mine/b/index.html"), "mine");
}

#[test]
fn a_file_and_a_folder_can_trade_places() {
    let site = Site::new().page("a", "").file("static/x", "file");
    site.build();
    site.remove("static/x").write("content/x.md", "").build();
    site.remove("content/x.md")
        .write("static/x", "again")
        .build();
    assert_eq!(site.read("public/x"), "again");
}

#[test]
fn a_failed_build_leaves_the_site_and_the_lock_as_they_were() {
    let site = Site::grid(3, 5);
    site.build();
    let before = (site.files("public"), site.read("nav.lock"));
    site.write("content/new.md", "[x](gone.md)")
        .remove("content/s0")
        .run(&["--strict"])
        .fails(&["gone.md"]);
    site.write("templates/404.html", "{{ nope }}")
        .run(&[])
        .fails(&["404.html"]);
    assert!((site.files("public"), site.read("nav.lock")) == before);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_the_site_as_it_was() {
    let site = Site::grid(3, 5);
    site.build();
    let before = site.files("public");
    site.write("content/big.md", "word ".repeat(100_000))
        .write("css-build.toml", "title = \"Changes every page\"");
    Run::of(
        &mut site.command(
            "sh",
            &["-c", "trap '' XFSZ; ulimit -f 100; exec \"$0\"", PROGRAM],
        ),
        b"",
    )
    .fails(&["big/index.html: cannot write"]);
    assert!(site.files("public") == before);
}

#[test]
fn a_rebuild_writes_only_what_changed_and_equals_a_clean_build() {
    let site = Site::grid(3, 5)
        .file("content/linker.md", "[[Page 3]] [x](s0/p0.md#h-1)")
        .file("content/other.md", "[x](s1/p1.md)");
    site.build();
    let modified = || {
        site.path("public/other/index.html")
            .metadata()
            .unwrap()
            .modified()
            .unwrap()
    };
    let first = modified();
    site.build().says(&["0 files written"]);
    site.write("content/s2/p4.md", "---\ntitle: Page 14\n---\nEdited")
        .build()
        .says(&["1 file written"]);
    assert_eq!(modified(), first);
    let edits = [
        ("content/s0/p0.md", "## H: 1"),
        ("content/s0/p1.md", "# Renamed"),
        ("content/s1/p1.md", "---\nslug: moved\n---"),
        ("content/s2/_index.md", "# Breadcrumb"),
        ("css-build.toml", "base_url = \"/x/\""),
        ("templates/page.html", "{{ page.content }}"),
        ("public/other/index.html", "tampered"),
    ];
    for (path, text) in edits {
        site.write(path, text).build();
        site.run(&["-o", "clean"]).succeeds();
        assert!(site.files("public") == site.files("clean"), "{path}");
        site.remove("clean");
    }
}

#[test]
fn two_builds_at_once_do_not_mix() {
    let site = Site::grid(10, 20);
    let builds = ["/one/", "/two/", "/three/"].map(|base| {
        site.command(PROGRAM, &["-q", "--base-url", base])
            .spawn()
            .unwrap()
    });
    assert!(
        builds
            .into_iter()
            .all(|mut build| build.wait().unwrap().success())
    );
    let base = if site.html("/").contains("/one/") {
        "/one/"
    } else if site.html("/").contains("/two/") {
        "/two/"
    } else {
        "/three/"
    };
    site.run(&["--base-url", base])
        .succeeds()
        .says(&["0 files written"]);
}

#[test]
fn a_build_killed_at_any_moment_leaves_whole_pages_and_is_repaired() {
    let site = Site::grid(10, 15).config("effort = \"quick\"\nmin_gain = 1");
    // The two states differ in every page, and each has a page that the other lacks.
    let arguments = |state: usize| {
        [
            vec!["-q", "--base-url", "/zero/"],
            vec!["-q", "--base-url", "/one/", "--drafts"],
        ][state]
            .clone()
    };
    site.write("content/draft.md", "---\ndraft: true\nnav: pin\n---\n")
        .build();
    let mut longest = std::time::Duration::ZERO;
    let clean = [0, 1].map(|state| {
        let start = std::time::Instant::now();
        site.run(&arguments(state)).succeeds();
        longest = longest.max(start.elapsed());
        site.files("public")
    });
    let (mut random, mut killed) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..100 {
        if round % 10 == 9 {
            site.remove("public");
        }
        let mut build = site
            .command(PROGRAM, &arguments(round % 2))
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(longest.mul_f64(random.f64()));
        build.kill().unwrap();
        killed += usize::from(!build.wait().unwrap().success());
        for (path, bytes) in site
            .files("public")
            .into_iter()
            .filter(|(path, _)| !path.starts_with(".css-build"))
        {
            assert!(
                clean.iter().any(|files| files.get(&path) == Some(&bytes)),
                "round {round}: {path} is torn"
            );
        }
        assert_has(&site.read("nav.lock"), &["version = 2", "/s9/p9/"]);
        site.run(&arguments(round % 2)).succeeds().has_no_warnings();
        assert!(site.files("public") == clean[round % 2], "round {round}");
    }
    assert!(killed > 0);
    site.write(".css-build-pending-abc", "left by a killed build")
        .build();
    assert!(!site.has(".css-build-pending-abc"));
}

/// Pairs of names that some disks take for one.
const RESPELLINGS: [(&str, &str); 3] = [
    ("Logo.png", "logo.png"),
    ("ÉTÉ.png", "été.png"),
    ("STRASSE.png", "straße.png"),
];

/// A symbolic link makes the two names one file, as a disk that ignores case does.
#[cfg(target_os = "linux")]
#[test]
fn a_file_whose_name_is_respelled_stays_where_both_names_are_one_file() {
    for (old, new) in RESPELLINGS {
        for (bytes, was_killed) in [("same", false), ("other", false), ("same", true)] {
            let site = Site::new()
                .page("a", "")
                .file(&format!("static/{old}"), "same");
            site.build();
            std::os::unix::fs::symlink(old, site.path(&format!("public/{new}"))).unwrap();
            if was_killed {
                list_also_as(&site, old, new);
            }
            site.remove("static").write(&format!("static/{new}"), bytes);
            site.build().has_no_warnings();
            assert_eq!(site.read(&format!("public/{new}")), bytes);
            assert!(!site.has(&format!("public/{old}")));
        }
    }
}

/// Leaves the manifest as a build does that is killed while it renames `old` to `new`.
#[cfg(target_os = "linux")]
fn list_also_as(site: &Site, old: &str, new: &str) {
    let mut manifest: serde_json::Value = serde_json::from_str(&site.read(MANIFEST)).unwrap();
    let files = manifest["files"].as_array_mut().unwrap();
    let mut entry = files
        .iter()
        .find(|entry| entry["path"] == old)
        .unwrap()
        .clone();
    entry["path"] = new.into();
    files.push(entry);
    site.write(MANIFEST, manifest.to_string());
}

#[test]
fn files_folders_and_pages_take_their_new_spelling_on_any_disk() {
    for (old, new) in RESPELLINGS {
        let site = Site::new();
        for name in [old, new] {
            site.write(&format!("static/{name}"), "file")
                .write(&format!("static/in/{name}/a.txt"), "in a folder")
                .write(
                    "content/a.md",
                    format!("---\nurl: /pages/{name}/\n---\nText"),
                );
            site.build().has_no_warnings();
            site.run(&["-o", "clean"]).succeeds();
            assert!(site.files("public").keys().eq(site.files("clean").keys()));
            site.remove("static").remove("clean");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_users_own_files_are_safe_where_spellings_are_told_apart() {
    let site = Site::new()
        .page("a", "")
        .file("static/Img/Logo.png", "ours");
    site.build();
    site.write("public/Img/mine.txt", "mine")
        .write("public/img/logo.png", "mine");
    site.remove("static").write("static/img/logo.png", "ours");
    site.run(&[]).fails(&["css-build did not write it"]);
    site.remove("public/img/logo.png").build();
    assert_eq!(site.read("public/img/logo.png"), "ours");
    assert_eq!(site.read("public/Img/mine.txt"), "mine");
    assert!(!site.has("public/Img/Logo.png"));
}
