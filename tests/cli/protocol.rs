//! `navigate`, as a plugin uses it.

use serde_json::{Value, json};

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, between, in_repository};

pub fn send(site: &Site, flags: &[&str], request: &Value) -> Run {
    Run::of(
        &mut site.command(PROGRAM, &[&["navigate"], flags].concat()),
        request.to_string().as_bytes(),
    )
}

#[track_caller]
pub fn ask(site: &Site, flags: &[&str], request: &Value) -> Value {
    serde_json::from_str(
        &send(site, flags, request)
            .succeeds()
            .has_no_warnings()
            .stdout,
    )
    .unwrap()
}

/// The titles, with a dash for each level below the top.
pub fn titles(nodes: &Value) -> Vec<String> {
    let of_node = |node: &Value| {
        let below = titles(&node["children"])
            .into_iter()
            .map(|title| format!("-{title}"));
        [node["title"].as_str().unwrap().to_owned()]
            .into_iter()
            .chain(below)
            .collect::<Vec<_>>()
    };
    nodes
        .as_array()
        .into_iter()
        .flatten()
        .flat_map(of_node)
        .collect()
}

/// A home page, `sections` of `pages` each, named `/s0/p0/` and so on, and an outside link.
pub fn outlined(sections: usize, pages: usize) -> Value {
    let mut all = vec![json!({"source": "index.md", "url": "/", "title": "Home"})];
    let mut items = vec![json!({"source": "index.md"})];
    for section in 0..sections {
        let mut children = Vec::new();
        for page in 0..pages {
            let path = format!("s{section}/p{page}");
            all.push(json!({"source": format!("{path}.md"), "url": format!("/{path}/"), "title": format!("P{page}")}));
            children.push(json!({"source": format!("{path}.md")}));
        }
        items.push(json!({"label": format!("S{section}"), "children": children}));
    }
    items.push(json!({"label": "Forum", "url": "https://example.org/"}));
    json!({"version": 1, "pages": all, "outlines": [{"items": items}]})
}

#[test]
fn the_documented_example_runs() {
    let manual = std::fs::read_to_string(in_repository("docs/protocol.md")).unwrap();
    let request: Value = serde_json::from_str(between(&manual, "{\n  \"version\"", "END")).unwrap();
    let site = Site::new().file(
        "views.csv",
        "path,views\n/guide/use/,900\n/guide/install/,20\n",
    );
    let reply = ask(&site, &["--stats", "views.csv"], &request);
    let navigation = &reply["navigations"][0];
    assert_eq!(
        titles(&navigation["tree"]),
        ["Home", "Guide", "-Install", "-First steps", "Forum"]
    );
    let shortcut = json!({"title": "Guide: First steps", "kind": "page", "source": "guide/use.md", "url": "/guide/use/", "item": 3, "children": []});
    assert_eq!(navigation["shortcuts"]["children"], json!([shortcut]));
    assert_eq!(
        json!([
            reply["version"],
            navigation["layout"],
            navigation["outline"],
            navigation["language"]
        ]),
        json!([1, "shortcuts", 0, "en"])
    );
    for key in reply
        .as_object()
        .unwrap()
        .keys()
        .chain(navigation.as_object().unwrap().keys())
    {
        assert_has(&manual, &[&format!("`{key}`")]);
    }
}

#[test]
fn a_tree_lifts_pages_and_leaves_links_and_separators_where_they_are() {
    let site = Site::new().file("stats.csv", "path,views\n/s1/p4/,900\n");
    let mut request = outlined(2, 30);
    request["outlines"][0]["items"][1]["children"]
        .as_array_mut()
        .unwrap()
        .extend([json!({}), json!({"label": "Again", "url": "/s0/p0"})]);
    request["outlines"][0]["written"] = false.into();
    let navigation = &ask(&site, &[], &request)["navigations"][0];
    let top: Vec<_> = navigation["tree"]
        .as_array()
        .unwrap()
        .iter()
        .map(|node| json!([node["title"], node["item"]]))
        .collect();
    assert_eq!(
        json!(top),
        json!([
            ["Home", 0],
            ["S0", 1],
            ["S1", 34],
            ["S1: P4", 39],
            ["Forum", 65]
        ])
    );
    assert_eq!(
        titles(&navigation["tree"][1]["children"])[29..],
        ["P29", "", "Again"]
    );
    assert!(navigation["layout"] == "tree" && navigation["shortcuts"].is_null());
    assert_eq!(
        ask(&site, &["--locked"], &request)["navigations"][0],
        *navigation
    );
}

#[test]
fn without_an_outline_the_folders_tags_and_files_front_matter_count() {
    let site = Site::new()
        .file("docs/pinned/x.md", "---\nnav: pin\n---\n# From its file")
        .file("docs/d.md", "---\ndraft: true\n---\n");
    let mut pages = vec![
        json!({"source": "index.njk", "url": "/", "title": "Front"}),
        json!({"source": "pinned/x.md", "url": "/x.html"}),
        json!({"source": "d.md", "url": "/d/"}),
        json!({"source": "thanks.html", "url": "/thanks/", "listed": false}),
    ];
    for number in 0..100 {
        let tag = if number < 50 { "Soup" } else { "Bread" };
        pages.push(json!({"source": format!("r{number}.11ty.js"), "url": format!("/r{number}/"), "tags": [tag], "label": null}));
    }
    site.write("stats.csv", "path,views\n/b/thanks/,1\n/b/x.html,1\n");
    let reply = ask(
        &site,
        &[],
        &json!({"version": 1, "content": "docs", "base_url": "/b/", "pages": pages}),
    );
    let shown = titles(&reply["navigations"][0]["tree"]).join("\n");
    assert_has(&shown, &["Front\n", "From its file", "Soup\n-R"]);
    assert_lacks(&shown, &["Thanks", "\nD\n"]);
    assert_has(&reply["summary"].to_string(), &["100% of 2 views"]);
}

#[test]
fn each_language_and_sidebar_is_solved_on_its_own_and_shares_the_lock() {
    let site = Site::new().file("stats.csv", "path,views\n/s0/p1/,900\n/de/s1/p2/,900\n");
    let english = outlined(2, 6);
    let mut german = english.clone();
    german["outlines"][0]["language"] = "de".into();
    for page in german["pages"].as_array_mut().unwrap() {
        page["url"] = format!("/de{}", page["url"].as_str().unwrap()).into();
        page["language"] = "de".into();
    }
    let join = |key: &str| {
        [
            english[key].as_array().unwrap().clone(),
            german[key].as_array().unwrap().clone(),
        ]
        .concat()
    };
    let mut outlines = join("outlines");
    outlines.push(json!({"name": "/api/", "items": [{"label": "API", "children": [{"source": "s0/p2.md"}, {"url": "s0/p1.html"}, {"url": "s0/p3"}]}]}));
    let both = json!({"version": 1, "pages": join("pages"), "outlines": outlines});
    let reply = ask(&site, &[], &both);
    let shortcuts = reply["navigations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|navigation| titles(&json!([navigation["shortcuts"]])));
    let expected = [
        ["Most visited", "-S0: P1"],
        ["Meistbesucht", "-S1: P2"],
        ["Most visited", "-API: P1"],
    ];
    assert_eq!(shortcuts.collect::<Vec<_>>(), expected);
    assert_has(&reply["summary"].to_string(), &["100% of 1,800 views"]);
    let lock = site.read("nav.lock");
    assert_has(
        &lock,
        &[
            "\n\"/s0/p1/\"",
            "\n\"@de:/de/s1/p2/\"",
            "\n\"api:/s0/p1/\"",
            "[settings_of.\"@de\"]",
        ],
    );
    assert!(
        lock.parse::<toml::Table>().is_ok()
            && ask(&site, &["--locked"], &both)["navigations"] == reply["navigations"]
    );

    german["partial"] = true.into();
    assert_eq!(ask(&site, &[], &german)["warnings"], json!([]));
    assert_eq!(site.read("nav.lock"), lock);
    ask(&site, &[], &english);
    assert_lacks(&site.read("nav.lock"), &["@de", "api"]);
    send(&site, &["--locked"], &both).fails(&["lacks the navigation `@de`"]);
}

#[test]
fn options_win_over_the_config_and_flags_come_from_the_environment() {
    let site = Site::new()
        .config("layout = \"tree\"\nstats = \"v.csv\"\n[words]\nmost_visited = \"Popular\"")
        .file("v.csv", "path,views\n/s0/p1/,900\n");
    let mut request = outlined(2, 6);
    assert_eq!(
        ask(&site, &["--dry-run", "--locked"], &request)["navigations"][0]["layout"],
        "tree"
    );
    assert!(!site.has("nav.lock"));
    request["config"] = json!({"layout": "shortcuts", "cost": null});
    assert_eq!(
        ask(&site, &[], &request)["navigations"][0]["shortcuts"]["title"],
        "Popular"
    );
    let with_flags = |flags: &str| {
        Run::of(
            site.remove("nav.lock")
                .write("nav.lock", "")
                .command(PROGRAM, &["navigate"])
                .env("CSS_BUILD_FLAGS", flags),
            b"",
        )
    };
    with_flags("--lokced")
        .exits(2)
        .warns(&["CSS_BUILD_FLAGS", "--lokced"]);
    with_flags("--plan 'a").exits(2).warns(&["never closed"]);
}

#[test]
fn warnings_come_in_the_reply_and_say_whether_they_are_flaws() {
    let site = Site::new().file("stats.csv", "path,views\n/s0/p1/,1\n/elsewhere/,900\n");
    let warning = &ask(&site, &[], &outlined(1, 2))["warnings"][0];
    assert!(
        warning["strict"] == true && warning["message"].as_str().unwrap().contains("/elsewhere")
    );
    send(&site, &["--strict"], &outlined(1, 2)).fails(&["strict mode"]);
}

#[test]
fn a_bad_request_is_refused_with_its_cause() {
    let changed = |pointer: &str, value: Value| {
        let mut request = outlined(2, 6);
        *request.pointer_mut(pointer).unwrap() = value;
        request
    };
    let misplaced: Vec<Value> = (0..6)
        .map(|page| json!({"source": format!("docs/s0/p{page}.md")}))
        .collect();
    let deep = (0..63).fold(json!({}), |item, _| json!({"children": [item]}));
    let cases = [
        (json!({"version": 2, "new": 1}), "version 2"),
        (
            json!({"version": 1, "pages": [], "outline": []}),
            "unknown field `outline`",
        ),
        (
            json!({"version": 1, "pages": [{"source": "a.md"}]}),
            "missing field `url`",
        ),
        (json!({"version": 1, "pages": []}), "lists no pages"),
        (
            json!({"version": 1, "pages": [{"source": "a", "url": "/a", "listed": false}]}),
            "would be empty",
        ),
        (
            json!({"version": 1, "pages": [], "root": "absent"}),
            "no folder",
        ),
        (
            json!({"version": 1, "pages": [], "config": {"stats": "-"}}),
            "holds the request",
        ),
        (
            json!({"version": 1, "pages": [], "config": {"layout": "list"}}),
            "option `layout`",
        ),
        (
            changed("/pages/2/source", "./s0/p0.md".into()),
            "`s0/p0.md`",
        ),
        (
            changed("/outlines/0/items", misplaced.into()),
            "`docs/s0/p0.md`",
        ),
        (
            changed("/outlines/0/items", json!([{"url": "/base/s0/p0/"}])),
            "`/base/s0/p0/`",
        ),
        (
            changed("/outlines/0/items", json!([])),
            "no outline has any items",
        ),
        (changed("/outlines/0/items/0", deep), "recursion limit"),
    ];
    for (request, cause) in cases {
        let site = Site::new();
        assert_eq!(send(&site, &[], &request).fails(&[cause]).stdout, "");
        assert!(!site.has("nav.lock"));
    }
}

#[test]
fn a_folder_that_holds_a_whole_navigation_is_its_top() {
    let page = |source: &str, language: &str| json!({"source": format!("{source}.md"), "url": format!("/{source}"), "language": language});
    let mut pages = vec![
        page("docs/a", "en"),
        page("docs/b", "en"),
        page("v1/c", "en"),
        page("de/index", "de"),
        page("de/d", "de"),
    ];
    pages.push(json!({"source": "stray.md", "url": "/stray/", "language": "fr", "listed": false}));
    let outline = |name: &str, sources: &[&str]| json!({"name": name, "items": sources.iter().map(|source| json!({"source": source})).collect::<Vec<_>>()});
    let outlines = [
        outline("next", &["docs/b.md", "docs/a.md"]),
        outline("v1", &["v1/c.md"]),
    ];
    let reply = ask(
        &Site::new(),
        &[],
        &json!({"version": 1, "config": {"outline": false}, "pages": pages, "outlines": outlines}),
    );
    let trees: Vec<_> = reply["navigations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|navigation| titles(&navigation["tree"]))
        .collect();
    assert_eq!(trees, [vec!["A", "B"], vec!["C"], vec!["Startseite", "D"]]);
    assert_eq!(reply["navigations"][2]["tree"][1]["source"], "de/d.md");
}

#[test]
fn a_link_with_children_stays_and_a_source_that_no_page_has_is_a_warning() {
    let mut request = outlined(1, 2);
    request["config"] = json!({"layout": "tree"});
    request["outlines"][0]["items"][1]["url"] = "https://example.org/guide".into();
    request["outlines"][0]["items"][2] = json!({"label": "Slip", "source": "s0/p9.md"});
    let reply = ask(&Site::new(), &[], &request);
    assert_has(
        &titles(&reply["navigations"][0]["tree"]).join("\n"),
        &["\nS0\n", "Slip"],
    );
    assert!(
        reply["warnings"][0]["message"]
            .as_str()
            .unwrap()
            .contains("`s0/p9.md`")
            && reply["warnings"][0]["strict"] == false
    );
}
