//! Zola's cases.

use super::cases::{case, outline, snippet};
use crate::harness::{Site, hrefs};

fn built_menu(site: &Site) -> Vec<String> {
    site.tool("zola", &["build"]);
    outline(&snippet(site, "public/index.html"))
}

#[test]
#[ignore = "needs Zola"]
fn date_slug() {
    // Written here, since Windows could not check out a file with colons in its name.
    let site = case("zola-date-slug").file(
        "content/2020-01-02T10:00:00Z-a.md",
        "+++\ntitle = \"A\"\n+++\nText.\n",
    );
    site.run(&["export", "--to", "zola", "--stats", "v.csv"])
        .succeeds()
        .says(&["100% of 50 views"]);
    assert_eq!(built_menu(&site).len(), 5);
    assert!(hrefs(&snippet(&site, "public/index.html")).contains(&"https://example.org/a/".into()));
}

#[test]
#[ignore = "needs Zola"]
fn ignored_content() {
    let site = case("zola-ignored-content");
    site.run(&["export", "--to", "zola"])
        .succeeds()
        .has_no_warnings();
    assert_eq!(built_menu(&site), ["A"]);
}

#[test]
#[ignore = "needs Zola"]
fn stale() {
    let site = case("zola-stale")
        .file(
            "content/c.md",
            "+++\ntitle = \"C\"\n# draft = true\n[extra]\ndraft = true\n+++\nText.\n",
        )
        .file("content/d.md", "---\ntitle: D\n---\ndraft: true\n")
        .file("content/e.md", "Text.\n")
        .file("content/f.md", "Text.\n")
        .file("content/g.md", "Text.\n")
        .file("content/h.md", "Text.\n")
        .file(
            "content/i.md",
            "---\ntitle: I\nextra:\n  draft: true\n---\n",
        )
        .file("content/j.md", "+++\ntitle = \"J\"\n+++\ndraft = true\n");
    site.run(&["export", "--to", "zola"]).succeeds();
    site.remove("content/a.md").write(
        "content/b.md",
        "+++\r\ntitle = \"B\"\r\n\r\ndraft = true\r\n+++\r\n",
    );
    site.write("content/e.md", "+++\ndraft=true\n+++\n")
        .write("content/f.md", "---\naliases:\n- /g\ndraft: true\n---\n");
    site.write("content/g.md", "+++\n  draft       = true\n+++\n")
        .write(
            "content/h.md",
            "+++\ndescription = \"\"\"\n[a](b)\n\"\"\"\ndraft = true\n+++\n",
        );
    assert_eq!(built_menu(&site), ["C", "D", "I", "J"]);
}

#[test]
#[ignore = "needs Zola"]
fn each_language_has_its_own_list() {
    let site = case("zola-stale")
        .file(
            "config.toml",
            "base_url = \"https://example.org\"\n[languages.fr]\n",
        )
        .file("content/_index.fr.md", "+++\ntitle = \"Accueil\"\n+++\n")
        .file("content/a.fr.md", "+++\ntitle = \"Un\"\n+++\nTexte.\n")
        .file("stats.csv", "path,views\n/a/,1\n/fr/a/,2\n");
    site.run(&["export", "--to", "zola"])
        .succeeds()
        .says(&["100% of 3 views"]);
    assert_eq!(built_menu(&site), ["A", "B"]);
    let french = snippet(&site, "public/fr/a/index.html");
    assert_eq!(
        (outline(&french), hrefs(&french)),
        (vec!["Un".into()], vec!["https://example.org/fr/a/".into()])
    );
}

#[test]
#[ignore = "needs Zola"]
fn a_page_that_lacks_what_its_section_is_sorted_by_is_left_out() {
    let site = case("zola-stale").file("content/_index.md", "+++\nsort_by = \"weight\"\n+++\n");
    site.write(
        "content/c/index.md",
        "+++\ntitle = \"C\"\nweight = 1\n+++\n",
    );
    site.run(&["export", "--to", "zola"])
        .succeeds()
        .warns(&["a.md", "b.md", "sorted by weight"]);
    assert!(built_menu(&site) == ["C"] && site.has("public/c") && !site.has("public/a"));
}
