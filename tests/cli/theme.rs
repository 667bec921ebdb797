//! `init --theme`.

use crate::harness::{Site, in_repository};

#[test]
fn the_copy_is_the_whole_theme_and_builds_the_same_site() {
    let site = Site::new().page("a", "");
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
