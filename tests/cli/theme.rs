//! The theme: the keys of `[theme]`, the site's title, the feed's text, and `init --theme`.

use crate::harness::{Site, assert_has, assert_lacks, between, in_repository};

#[test]
fn the_config_gives_a_logo_links_a_footer_a_colour_and_an_edit_link() {
    let config = r#"
        base_url = "/docs/"
        [theme]
        logo = "static/logo.svg"
        favicon = "icon.png"
        stylesheet = "/mine.css"
        accent = "navy"
        links = [{ title = "<A>", url = "My page.md" }, { title = "Out", url = "https://example.com/?a&b" }]
        footer = "© <b>Us</b>, [more](/my-page/)"
        edit_url = "https://example.com/edit/{path}?plain"
    "#;
    let site = Site::new()
        .page("My page", "")
        .file("static/logo.svg", "<svg width='20' height='10'/>")
        .file("content/icon.png", "")
        .file("static/mine.css", "")
        .config(config);
    site.build().has_no_warnings();
    assert_has(
        &site.html("/my-page/"),
        &[
            r#"<img src="/docs/logo.svg" alt="" width="20" height="10">"#,
            r#"<link rel="icon" href="/docs/icon.png">"#,
            "theme.css\">\n<link rel=\"stylesheet\" href=\"/docs/mine.css\">",
            r#"<a href="/docs/my-page/">&lt;A&gt;</a><a href="https://example.com/?a&amp;b">Out</a>"#,
            r#"© &lt;b&gt;Us&lt;/b&gt;, <a href="/docs/my-page/">more</a>"#,
            r#"<a href="https://example.com/edit/My%20page.md?plain">Edit this page</a>"#,
        ],
    );
    assert_has(&site.read("public/theme.css"), &["--link: #000080"]);

    site.write(
        "css-build.toml",
        config.replace("Us", "Them").replace("edit/", "change/"),
    )
    .build();
    assert_has(&site.html("/my-page/"), &["Them", "change/"]);
    site.remove("static/logo.svg")
        .run(&["--strict"])
        .fails(&["css-build.toml:4", "`static/logo.svg` leads nowhere"]);
    site.write("css-build.toml", "[theme]\naccent = 'red; }'")
        .run(&[])
        .fails(&["css-build.toml:2", "no opaque colour"]);
}

#[test]
fn a_site_with_no_title_takes_the_best_one_that_it_has() {
    let title = |site: &Site| {
        site.build();
        between(&site.html("/"), "<title>", "</title>").replace("<title>", "")
    };
    let site = Site::new()
        .page("pans/a", "")
        .page("pans/b", "")
        .page("knives/c", "");
    assert_eq!(title(&site), "Documentation");
    site.build()
        .says(&["The site has no title, so it is called \"Documentation\""]);
    site.write("content/index.md", "# Home")
        .write("css-build.toml", "base_url = 'https://www.example.com/'");
    assert_eq!(title(&site), "Home · example.com");
    site.write("content/index.md", "# Kitchen");
    assert_eq!(title(&site), "Kitchen");
    site.write("book.toml", "[book]\ntitle = 'A book'\nsrc = 'content'");
    assert_eq!(title(&site), "Kitchen · A book");
    site.write("mkdocs.yml", "site_name: A manual\ndocs_dir: content");
    assert_eq!(title(&site), "Kitchen · A manual");
    assert_lacks(&site.build().stdout, &["no title"]);

    assert_eq!(title(&Site::new().page("recipes/a", "")), "Recipes");
    assert_eq!(
        title(&Site::new().page("posts/a", "date: 2025-01-02")),
        "Blog"
    );
    let site = Site::new().file("family-recipes/a.md", "Text");
    assert_eq!(
        title(&site.config("content = 'family-recipes'")),
        "Family recipes"
    );
}

#[test]
fn the_feed_can_carry_whole_posts_with_whole_urls() {
    let text = "---\ndate: 2025-01-02\n---\nFirst.\n\nLast, ![x](a.svg), [b](b.md) and [up](#top).";
    let config = "base_url = 'https://example.com/blog/'";
    let site = Site::new()
        .file("content/a.md", text)
        .page("b", "")
        .file("content/a.svg", "")
        .config(config);
    site.build();
    assert_lacks(&site.read("public/atom.xml"), &["Last"]);
    site.write("css-build.toml", format!("{config}\nfeed = 'full'"))
        .build();
    let links = ["a.svg", "b/", "a/#top"]
        .map(|path| format!("=&quot;https://example.com/blog/{path}&quot;"));
    assert_has(
        &site.read("public/atom.xml"),
        &["&lt;p&gt;Last", &links[0], &links[1], &links[2]],
    );
}

#[test]
fn the_copy_is_the_whole_theme_and_builds_the_same_site() {
    let site = Site::new().page("a", "").config("search = true");
    site.build();
    let before = site.html("/a/");
    site.run(&["init", "--theme"])
        .succeeds()
        .says(&["Created templates/base.html"]);
    assert_eq!(
        site.files("templates"),
        Site::copy_of(&in_repository("templates")).files("")
    );
    site.build().has_no_warnings();
    assert_eq!(site.html("/a/"), before);
}

#[test]
fn it_overwrites_nothing_and_goes_where_the_config_says() {
    let site = Site::new()
        .page("a", "")
        .config("templates = \"look\"")
        .file("look/theme.css", "mine");
    site.run(&["init", "--theme"])
        .succeeds()
        .says(&["Kept look/theme.css", "Created look/page.html"]);
    assert_eq!(site.read("look/theme.css"), "mine");
    assert_eq!(site.read("css-build.toml"), "templates = \"look\"");
}

#[test]
fn it_keeps_out_of_zolas_templates() {
    let site = Site::new()
        .page("a", "")
        .file("config.toml", "base_url = \"https://example.com\"");
    site.run(&["init", "--theme"])
        .fails(&["is Zola's", "templates = \"theme\""]);
    assert!(!site.has("templates"));
}
