//! Hugo's cases, each by asking Hugo and by our rules.

use super::cases::{case, outline, snippet};
use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, hrefs};

const UNASKED: &str = "css-build's copy of its rules";

fn export_without_hugo(site: &Site, arguments: &[&str]) -> Run {
    Run::of(
        site.command(PROGRAM, &[&["export", "--to", "hugo"], arguments].concat())
            .env("PATH", ""),
        b"",
    )
}

/// Exports and builds the site both ways, and gives `check` each result.
fn each_way(make: impl Fn() -> Site, arguments: &[&str], check: impl Fn(&Site, Run)) {
    for is_asked in [true, false] {
        let site = make();
        let run = match is_asked {
            true => site.run(&[&["export", "--to", "hugo"], arguments].concat()),
            false => export_without_hugo(&site, arguments),
        };
        let run = run.succeeds().has_no_warnings();
        assert_eq!(run.stdout.contains(UNASKED), !is_asked, "{}", run.stdout);
        assert!(!site.has(".hugo_build.lock") && !site.has("public") && !site.has("resources"));
        site.tool("hugo", &["--panicOnWarning"]);
        check(&site, run);
    }
}

fn menu(site: &Site, folder: &str) -> Vec<String> {
    outline(&snippet(site, &format!("public{folder}index.html")))
}

#[test]
fn without_hugo_the_export_says_that_it_follows_rules() {
    export_without_hugo(&case("hugo-mounts"), &["content/en"])
        .succeeds()
        .has_no_warnings()
        .says(&["not on the path", UNASKED]);
}

#[test]
#[ignore = "needs Hugo"]
fn a_hugo_that_fails_is_quoted_and_the_rules_stand_in() {
    let site = case("hugo-before-0.156").file("hugo.toml", "baseURL = \"/\"\ntheme = \"absent\"");
    site.run(&["export", "--to", "hugo", "--strict"])
        .succeeds()
        .warns(&[UNASKED, "absent"]);
    assert_has(&site.read("data/css_build_nav.json"), &["/a.md"]);
}

#[test]
#[ignore = "needs Hugo 0.152"]
fn before_0_156() {
    for (name, page, expected) in [
        ("hugo-before-0.156", "/", vec!["A"]),
        ("hugo-translations", "/de/", vec!["Anleitung", "Ueber uns"]),
    ] {
        let site = case(name);
        site.run(&["export", "--to", "hugo"]).succeeds();
        site.tool("hugo-0.152", &["--panicOnWarning"]);
        assert_eq!(menu(&site, page), expected);
    }
}

#[test]
#[ignore = "needs Hugo"]
fn lang_subdir() {
    each_way(
        || case("hugo-lang-subdir"),
        &["--stats", "v.csv"],
        |site, run| {
            run.says(&["100% of 10 views"]);
            assert_eq!(hrefs(&snippet(site, "public/en/index.html")), ["/en/a/"]);
        },
    );
}

#[test]
#[ignore = "needs Hugo"]
fn linktitle_menu() {
    let with_no_index = || {
        let site = case("hugo-linktitle-menu");
        site.remove("content/blog/_index.md");
        site
    };
    for make in [
        &(|| case("hugo-linktitle-menu")) as &dyn Fn() -> Site,
        &with_no_index,
    ] {
        each_way(make, &["--stats", "v.csv"], |site, _| {
            assert_eq!(menu(site, "/"), ["Blog", "-Post", "Short"]);
            assert_eq!(hrefs(&snippet(site, "public/index.html"))[0], "/blog/");
        });
    }
}

#[test]
#[ignore = "needs Hugo"]
fn mounts() {
    for content in ["content/en", "content"] {
        each_way(
            || case("hugo-mounts"),
            &[content, "--stats", "v.csv"],
            |site, run| {
                run.says(&["100% of 20 views"]);
                assert_eq!(hrefs(&snippet(site, "public/index.html")), ["/a/", "/b/"]);
            },
        );
    }
}

#[test]
#[ignore = "needs Hugo"]
fn permalinks() {
    let stats = "path,views\n/x/alpha/,1\n/p/top-page/,1\n/2020/january/a-b/,1\n/misc/c%23-tips/,1\n/docs/x/,1\n";
    each_way(
        || case("hugo-permalinks").file("stats.csv", stats),
        &[],
        |_, run| _ = run.says(&["100% of 5 views"]),
    );
}

#[test]
#[ignore = "needs Hugo"]
fn translations() {
    each_way(
        || case("hugo-translations"),
        &["--stats", "v.csv"],
        |site, run| {
            run.says(&["100% of 40 views"]);
            assert_eq!(
                [menu(site, "/"), menu(site, "/de/")],
                [["About", "Guide"], ["Anleitung", "Ueber uns"]]
            );
            assert_eq!(
                hrefs(&snippet(site, "public/de/about/index.html")),
                ["/de/guide/", "/de/about/"]
            );
        },
    );
}

#[test]
#[ignore = "needs Hugo"]
fn each_language_may_have_a_folder_of_its_own() {
    let config = "baseURL = \"https://example.org/b/\"\ndisableKinds = [\"taxonomy\", \"term\"]\n[languages.en]\nweight = 1\n\
                  contentDir = \"content/en\"\n[languages.pt-BR]\nweight = 2\ncontentDir = \"content/pt\"";
    let make = || {
        let site = case("hugo-mounts")
            .file("hugo.toml", config)
            .page("pt/a", "title: Um");
        site.file("stats.csv", "path,views\n/b/a/,1\n/b/pt-br/a/,2\n")
    };
    each_way(make, &[], |site, run| {
        run.says(&["100% of 3 views"]);
        assert_eq!(
            [menu(site, "/"), menu(site, "/pt-br/")],
            [vec!["A", "B"], vec!["Um"]]
        );
    });
}

#[test]
#[ignore = "needs Hugo"]
fn unpublished() {
    each_way(
        || case("hugo-unpublished"),
        &[],
        |site, _| {
            assert_eq!(
                (menu(site, "/"), hrefs(&snippet(site, "public/index.html"))),
                (vec!["A".into()], vec!["/a/".into()])
            );
            let written = site.read("data/css_build_nav.json") + &site.read("nav.lock");
            assert_lacks(
                &written.to_lowercase(),
                &["unannounced", "next", "merger", "secret", "future"],
            );
        },
    );
}

#[test]
#[ignore = "needs Hugo"]
fn build_future_is_obeyed() {
    let make = || {
        let site = case("hugo-before-0.156").page("later", "title: Later\ndate: 2099-01-01");
        let config = site.read("hugo.toml");
        site.file("hugo.toml", config + "buildFuture = true\n")
    };
    each_way(make, &[], |site, _| {
        assert_eq!(menu(site, "/"), ["A", "Later"])
    });
}

#[test]
#[ignore = "needs Hugo"]
fn pages_that_a_template_makes_are_listed_but_for_those_in_cssignore() {
    let adapter = "{{ .AddPage (dict \"path\" \"one\" \"title\" \"Made by a template\") }}";
    let site = case("hugo-before-0.156")
        .file("content/books/_content.gotmpl", adapter)
        .page("b", "title: B");
    site.write("content/.cssignore", "b.md\n")
        .run(&["export", "--to", "hugo"])
        .succeeds();
    site.tool("hugo", &[]);
    assert_eq!(
        hrefs(&snippet(&site, "public/index.html")),
        ["/a/", "/books/one/"]
    );
}

#[test]
#[ignore = "needs Hugo"]
fn a_menu_keeps_its_order_and_its_outside_links_and_gets_shortcuts() {
    let menu_config = "[[menus.main]]\nname = \"Guide\"\nweight = 1\n[[menus.main]]\nname = \"Forum\"\nweight = 2\nurl = \"https://example.org/forum\"\n";
    let make = || {
        let mut site = case("hugo-before-0.156").file("stats.csv", "path,views\n/s2/,100\n");
        for (step, title) in [(1, "Zero"), (2, "Middle"), (3, "Alpha")] {
            site = site.page(
                &format!("s{step}"),
                &format!("title: {title}\nmenus: {{main: {{parent: Guide, weight: {step}}}}}"),
            );
        }
        let config = site.read("hugo.toml");
        site.file("hugo.toml", config + menu_config)
    };
    each_way(make, &[], |site, _| {
        assert_eq!(
            menu(site, "/"),
            [
                "Most visited",
                "-Guide: Middle",
                "Guide",
                "-Zero",
                "-Middle",
                "-Alpha",
                "Forum",
                "A"
            ]
        );
        assert_has(
            &snippet(site, "public/index.html"),
            &["<details open>", "https://example.org/forum"],
        );
    });
}

#[test]
#[ignore = "needs Hugo"]
fn a_page_that_only_its_section_lists_is_in_the_navigation() {
    let make = || {
        case("hugo-before-0.156")
            .page("l", "title: L\nbuild: {list: local}")
            .file("stats.csv", "path,views\n/l/,5\n")
    };
    each_way(make, &[], |site, run| {
        run.says(&["100% of 5 views"]);
        assert_eq!(menu(site, "/"), ["A", "L"]);
    });
}

#[test]
#[ignore = "needs Hugo"]
fn a_config_may_be_split_by_key_and_language_and_its_menu_may_name_pages_that_hugo_makes() {
    let entry = |name: &str, keys: &str| format!("[[main]]\nname = \"{name}\"\n{keys}\n");
    let entries = [
        entry("Guide", "weight = 1"),
        entry("First", "parent = \"Guide\"\npageRef = \"/b\""),
        entry("Tags", "weight = 2\npageRef = \"/tags\""),
        entry("Feed", "weight = 3\nurl = \"/index.xml\""),
    ];
    let make = || {
        case("hugo-mounts")
            .file("hugo.toml", "baseURL = \"https://example.org/base/\"")
            .file(
                "config/_default/languages.toml",
                "[en]\nweight = 1\ncontentDir = \"content/en\"\n[de]\nweight = 2\ncontentDir = \"content/de\"",
            )
            .file("config/_default/menus.en.toml", entries.concat())
            .page("en/a", "title: A\ntags: [x]")
            .page("de/a", "title: Eins")
    };
    each_way(make, &[], |site, _| {
        assert_eq!(
            [menu(site, "/"), menu(site, "/de/")],
            [vec!["Guide", "-First", "Tags", "Feed", "A"], vec!["Eins"]]
        );
        assert_eq!(
            hrefs(&snippet(site, "public/index.html"))[1..3],
            ["/base/tags/", "/base/index.xml"]
        );
    });
}

#[test]
#[ignore = "needs Hugo"]
fn a_menu_may_name_a_page_by_its_url_and_loses_the_entry_of_one_that_is_not_published() {
    let entry = |name: &str, url: &str| {
        format!("[[menus.main]]\nname = \"{name}\"\nurl = \"{url}\"\nparent = \"Guide\"\n")
    };
    let entries = [
        entry("Secret", "/launch/"),
        entry("Secret too", "/plain/#part"),
        entry("Open", "/p/first-post/"),
    ];
    let make = || {
        let site = case("hugo-before-0.156")
            .page("s", "draft: true\nslug: launch")
            .page("plain", "draft: true");
        let config =
            site.read("hugo.toml") + "[permalinks]\nposts = \"/p/:title/\"\n" + &entries.concat();
        site.file("hugo.toml", config)
            .page("posts/one", "title: First post")
    };
    each_way(make, &[], |site, _| {
        assert_lacks(
            &site.read("data/css_build_nav.json"),
            &["Secret", "launch", "plain", "First post"],
        );
        assert_has(
            &snippet(site, "public/index.html"),
            &["<a href=\"/p/first-post/\">Open</a>"],
        );
    });
}

#[test]
#[ignore = "needs Hugo"]
fn a_file_in_a_bundle_is_no_page_though_its_section_lists_locally() {
    let site =
        case("hugo-before-0.156").page("s/_index", "title: S\ncascade: {build: {list: local}}");
    let site = site
        .page("s/b/index", "title: B")
        .page("s/b/notes", "title: Notes");
    site.run(&["export", "--to", "hugo"]).succeeds();
    assert_has(&site.read("data/css_build_nav.json"), &["/s/b/index.md"]);
    assert_lacks(&site.read("data/css_build_nav.json"), &["Notes"]);
}

#[test]
#[ignore = "needs Hugo"]
fn the_config_folder_wins_over_the_file_at_the_root() {
    let make = || {
        let site = case("hugo-before-0.156").file("pages/b.md", "---\ntitle: B\n---\nText.");
        let config = site.read("hugo.toml") + "contentDir = \"content\"\n";
        site.file("hugo.toml", config)
            .file("config/_default/hugo.toml", "contentDir = \"pages\"")
    };
    each_way(make, &["pages"], |site, _| {
        assert_eq!(menu(site, "/"), ["B"])
    });
}

#[test]
fn a_slip_in_a_languages_menu_is_shown_in_its_own_file() {
    let entries = "[[main]]\nname = \"Slip\"\nparent = \"Guide\"\npageRef = \"/absent\"\n";
    let site = case("hugo-before-0.156").file("config/_default/menus.en.toml", entries);
    export_without_hugo(&site, &[])
        .succeeds()
        .warns(&["menus.en.toml:4", "/absent"]);
}
