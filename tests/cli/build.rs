//! A whole build: the example site, the theme, templates and config.

use crate::harness::{PROGRAM, Plan, Run, Site, assert_has, assert_lacks, saved_forms};

/// A bound above the cost would be given as 0.
fn has_sound_bound(plan: &Plan) -> bool {
    0.0 < plan.number("lower_bound") && plan.number("lower_bound") <= plan.number("cost")
}

#[test]
fn the_example_site_beats_its_folders_and_fits_its_lock() {
    let site = Site::example();
    site.run(&["--locked", "--strict"]).succeeds().says(&[
        "Built 75 pages",
        "in the plain folders",
        "Output is in public",
    ]);
    site.run(&["plan", "--check"]).succeeds().says(&[
        "\n  Frying pans: Cast-iron skillet  /cookware/frying-pans/cast-iron-skillet/  17%",
    ]);
    let plan = site.check_navigation("/shop");
    assert!(has_sound_bound(&plan) && plan.number("cost") <= 0.8 * plan.number("folder_cost"));
    assert_has(
        &site.html("/"),
        &[
            "<li class=\"category\">",
            "<li class=\"page nested\">",
            "class=\"hint\">Orders",
        ],
    );
}

#[test]
fn weights_are_the_trusted_views_plus_the_prior() {
    let site = Site::new()
        .page("a", "")
        .page("b", "")
        .page("c/_index", "")
        .page("c/d", "")
        .file("stats.csv", "path,views\n/a/,400\n/,9000\n");
    let weights = |site: &Site| {
        let plan = site.plan();
        ["/", "/a/", "/b/", "/c/"]
            .map(|url| (plan.node(url)["weight"].as_f64().unwrap() * 420.0).round())
    };
    // The stats name one page, so by Zipf's law the others have a half, a third and a quarter of its views.
    assert_eq!(weights(&site), [0.0, 189.0, 77.0, 77.0]);
    // An owner who sets the prior gets the counts as they are.
    let site = site.config("prior = 5");
    assert_eq!(weights(&site), [0.0, 405.0, 5.0, 5.0]);
    assert_eq!(
        weights(&site.config("prior = 110")),
        [0.0, 255.0, 55.0, 55.0]
    );
    Site::new()
        .page("a", "")
        .build()
        .says(&["No stats", "equal weights", "proven optimal"]);
}

#[test]
fn every_cost_gives_a_tree_no_worse_than_the_folders() {
    let site = Site::grid(4, 9);
    for cost in [
        "affine:1,0.5",
        "linear",
        "log",
        "ceil-log",
        "exp",
        "constant",
        "hick:1,1",
        "table:1,1,2",
    ] {
        let plan = site.plan_with(&["--cost", cost]);
        assert_eq!(plan.0["cost_model"], cost);
        assert!(
            has_sound_bound(&plan) && plan.number("cost") < plan.number("folder_cost"),
            "{cost}"
        );
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let built = [
        ("1", "UTC", "C"),
        ("7", "Pacific/Kiritimati", "tr_TR.UTF-8"),
    ]
    .map(|(threads, zone, locale)| {
        let site = Site::example().page("news", "date: 2025-01-01T23:30:00-08:00");
        let mut command = site.command(PROGRAM, &["--fresh", "--base-url", "https://example.com"]);
        Run::of(
            command.envs([
                ("RAYON_NUM_THREADS", threads),
                ("TZ", zone),
                ("LC_ALL", locale),
            ]),
            b"",
        )
        .succeeds();
        (site.files("public"), site.read("nav.lock"))
    });
    assert!(built[0] == built[1]);
}

#[test]
fn a_category_outside_the_tree_is_a_plain_unindexed_list() {
    let site = Site::new().page("only/one", "title: One");
    assert_eq!(site.check_navigation("").children("/"), ["/only/one/"]);
    assert_has(
        &site.html("/only/"),
        &["content=\"noindex\"", "<a href=\"/only/one/\">One</a>"],
    );
    assert_lacks(&site.read("public/sitemap.xml"), &["/only/<"]);
}

#[test]
fn a_base_url_gives_a_feed_a_sitemap_and_head_tags() {
    let site = Site::new()
        .page("old", "date: 2020-01-01")
        .page(
            "né w",
            "title: A & <B>\ndate: 2024-05-06\ndescription: About \"it\"",
        )
        .page("plain", "");
    site.build();
    assert!(!site.has("public/atom.xml") && !site.html("/old/").contains("canonical"));
    site.run(&["--base-url", "https://example.com/a b"])
        .succeeds();
    let address = "https://example.com/a%20b/n%C3%A9-w/";
    assert_has(
        &site.html("/né-w/"),
        &[
            &format!("rel=\"canonical\" href=\"{address}\""),
            "og:title\" content=\"A &amp; &lt;B&gt;\"",
            "name=\"description\" content=\"About &quot;it&quot;\"",
        ],
    );
    assert_has(
        &site.read("public/sitemap.xml"),
        &[&format!("<loc>{address}</loc>")],
    );
    assert_has(
        &site.html("/404.html"),
        &["href=\"/a%20b/theme.css\"", "noindex"],
    );
    let feed = site.read("public/atom.xml");
    assert!(
        feed.find("A &amp; &lt;B&gt;").unwrap() < feed.find("<title>Old").unwrap()
            && !feed.contains("Plain")
    );
}

#[test]
fn templates_override_the_theme_file_by_file() {
    let page = "{% extends \"base.html\" %}{% block content %}{% include \"parts/by.html\" %}{% endblock %}";
    let site = Site::new()
        .page("a", "author: <Cook>\nwide: false")
        .config("[extra]\nmotto = \"Yum\"")
        .file("templates/page.html", page);
    site.write(
        "templates/parts/by.html",
        "{{ page.meta.author }} {{ site.extra.motto }}{% if page.meta.wide %} wide{% endif %}.",
    );
    site.write("templates/theme.css", "body {}")
        .write("static/.nojekyll", "")
        .build();
    assert_has(&site.html("/a/"), &["&lt;Cook&gt; Yum.", "<header>"]);
    assert_has(&site.html("/"), &["data-children"]);
    assert!(site.read("public/theme.css") == "body {}" && site.has("public/.nojekyll"));
}

#[test]
fn a_template_error_shows_file_line_and_cause() {
    let site = Site::new().page("a", "");
    for (template, cause) in [
        ("\n\n{{ page.titel }}", "titel"),
        ("\n\n{% if %}", "Found"),
        ("\n\n{{ page.title | shout }}", "shout"),
        ("\n\n{% extends \"x.html\" %}", "x.html"),
    ] {
        site.write("templates/page.html", template)
            .run(&[])
            .fails(&["page.html:3", cause]);
    }
    assert!(!site.has("public"));
}

#[test]
fn the_templates_of_a_zola_site_are_not_taken_for_ours() {
    let site = Site::new()
        .page("a", "")
        .file("config.toml", "base_url = \"https://example.com\"")
        .file("templates/page.html", "{% import \"m.html\" as m %}");
    site.build().has_no_warnings();
}

#[test]
fn bad_input_is_explained_and_writes_nothing() {
    let site = Site::new();
    site.run(&[])
        .fails(&["content: there is no such content folder", "css-build init"]);
    site.write("content/notes.txt", "")
        .run(&[])
        .fails(&["has no pages", "add a .md file"]);
    let site = site
        .page("a/_index", "parents: [b]")
        .page("a/x", "")
        .page("b/_index", "parents: [a]")
        .page("b/y", "");
    site.run(&[])
        .fails(&["a/_index.md:2", "cycle: /a/ -> /b/ -> /a/"]);
    let site = site.page("b/_index", "");
    site.run(&["--cost", "affine:1"])
        .exits(2)
        .warns(&["affine:2,0.25"]);
    site.run(&["--base-url", "example.com"])
        .exits(2)
        .warns(&["https://example.com/docs/"]);
    site.run(&["--stats", "gone.csv"])
        .fails(&["gone.csv", "cannot read"]);
    assert!(!site.has("public") && !site.has("nav.lock"));
}

#[test]
fn the_config_is_found_upward_and_read_however_it_was_saved() {
    let site = Site::new().file("site/content/a.md", "A");
    for bytes in saved_forms("title = \"Café\"\ncost = \"linear\"\n") {
        site.write("site/css-build.toml", bytes)
            .run(&["site/content"])
            .succeeds();
        assert_has(
            &site.read("site/public/index.html"),
            &["<title>Café</title>"],
        );
    }
    assert_eq!(site.plan_with(&["site"]).0["cost_model"], "linear");
    assert_eq!(
        site.plan_with(&["site/content", "--cost", "log"]).0["cost_model"],
        "log"
    );
}

#[test]
fn config_mistakes_name_the_line_and_a_remedy() {
    let site = Site::new().page("a", "");
    for (line, remedy) in [
        ("max_link = 3", "did you mean `max_links`?"),
        ("title = “A”", "straight quotes"),
        ("min_gain = 2", "\"2%\""),
        ("cost = \"fast\"", "affine"),
        ("search = \"yes\"", "boolean"),
    ] {
        site.write("css-build.toml", format!("# Comment\n{line}\n"))
            .run(&[])
            .fails(&["css-build.toml:2", remedy]);
    }
}

#[test]
fn the_site_root_can_be_the_content_folder() {
    let site = Site::new()
        .config("")
        .file("a.md", "A")
        .file("static/b.md", "B")
        .file("stats.csv", "path,views\n/a/,1\n");
    for _ in 0..2 {
        site.run(&["."]).succeeds().has_no_warnings();
    }
    let files: Vec<String> = site.files("public").into_keys().collect();
    assert_eq!(
        files,
        [
            ".css-build-manifest.json",
            "404.html",
            "a/index.html",
            "b.md",
            "index.html",
            "sitemap.xml",
            "theme.css"
        ]
    );
}
