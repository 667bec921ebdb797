//! What a site's own templates can choose and read.

use crate::harness::{Site, assert_has, assert_lacks, in_repository};

fn with_page_template(text: &str) -> Site {
    Site::new().page("a", "").file("templates/page.html", text)
}

#[test]
fn a_page_chooses_its_template() {
    let site = Site::new()
        .page("a", "template: landing")
        .page("b/_index", "template: landing.html")
        .page("b/c", "")
        .page("d", "template: landnig.html")
        .page("e", "template: search")
        .file("templates/search.html", "")
        .file(
            "templates/landing.html",
            "Landing: {{ page.title }} {{ menu | length }}",
        );
    site.run(&["--strict"]).succeeds().warns(&[
        "d.md:2",
        "no template `landnig.html`",
        "did you mean `landing.html`?",
    ]);
    assert_eq!(site.html("/a/"), "Landing: A 0");
    assert_has(&site.html("/b/"), &["Landing: B"]);
    for url in ["/d/", "/e/"] {
        assert_has(&site.article(url), &["Some text"]);
    }
}

#[test]
fn another_generators_template_is_no_flaw() {
    let site = Site::new()
        .page("a", "template: blog-page.html")
        .file("config.toml", "base_url = \"https://example.com\"");
    site.build().has_no_warnings();
}

#[test]
fn a_template_reads_the_source_and_the_last_change() {
    let site = with_page_template("{{ page.source }} {{ page.updated }} {{ page.updated_text }}")
        .page("Notes/b c", "date: 2024-01-02\nlastmod: 2025-03-31")
        .page("d", "date: 2024-01-02");
    site.build();
    assert_eq!(
        site.html("/notes/b-c/"),
        "Notes/b c.md 2025-03-31 31 March 2025"
    );
    assert_eq!(site.html("/d/"), "d.md 2024-01-02 2 January 2024");
}

#[test]
fn a_template_reads_other_pages_and_follows_their_changes() {
    let template = "{% for post in get_pages(path='posts')[:2] %}{{ post.title }} {% endfor %}{% set note = get_page(path='note.md') %}{{ note.content }}";
    let site = with_page_template(template)
        .page("posts/old", "date: 2020-01-01")
        .page("posts/new", "date: 2024-01-01")
        .page("posts/hidden", "date: 2025-01-01\nunlisted: true")
        .file("content/note.md", "*Closed*");
    site.build().has_no_warnings();
    assert_eq!(site.html("/a/"), "New Old <p><em>Closed</em></p>\n");
    site.write("content/note.md", "Open").build();
    assert_eq!(site.html("/a/"), "New Old <p>Open</p>\n");
    site.write("content/note.md", "---\ndraft: true\n---\nOpen")
        .run(&[])
        .fails(&["templates/page.html:1", "no published page"]);
}

#[test]
fn a_template_reads_data_files_and_follows_their_changes() {
    let template = "{{ data.team[0].name }} {{ data.shop.hours.open + 1 }} {{ data.v.price * 2 }} {{ data.v.version }} {{ data.stock[1].item }}";
    let site = with_page_template(template)
        .file("data/team.yaml", "- name: A <b>")
        .file("data/shop/hours.toml", "open = 9")
        .file("data/v.json", "{\"price\": 1.25, \"version\": \"3.10\"}")
        .file("data/stock.csv", "item;count\npan;1\n\"pot; big\";2\n");
    site.build().has_no_warnings();
    assert_eq!(site.html("/a/"), "A &lt;b&gt; 10 2.5 3.10 pot; big");
    site.write("data/team.yaml", "- name: C").build();
    assert_has(&site.html("/a/"), &["C 10"]);

    site.write("data/stock.csv", "item,count\npan,1\npot,big,2")
        .run(&[])
        .fails(&["data/stock.csv:3", "double quotes"]);
    site.remove("data/stock.csv")
        .write("data/team.json", "[]")
        .run(&[])
        .fails(&["also called `team`"]);
    site.remove("data/team.json")
        .write("data/shop/hours.toml", "open = ")
        .run(&[])
        .fails(&["data/shop/hours.toml:1"]);
    // A site whose templates do not use the files may have any there.
    site.write("templates/page.html", "<p data-a>")
        .build()
        .has_no_warnings();
}

#[test]
fn a_copy_of_release_2s_theme_builds_as_a_whole_and_file_by_file() {
    let theme = Site::copy_of(&in_repository("tests/data/1f4bdd4-theme")).files("");
    let site = Site::example().config("search = true");
    for (name, text) in &theme {
        site.write(&format!("templates/{name}"), text)
            .build()
            .has_no_warnings();
        assert_has(&site.article("/help/orders/returns/"), &["Clean it"]);
        site.remove("templates");
    }
    for (name, text) in &theme {
        site.write(&format!("templates/{name}"), text);
    }
    site.check_navigation("");
    assert_has(&site.html("/"), &["pagefind/pagefind-ui.js"]);
    assert_eq!(
        site.has("public/pagefind/pagefind-ui.js"),
        cfg!(feature = "search")
    );
    assert_lacks(&site.html("/help/orders/returns/"), &["site-sidebar"]);
}
