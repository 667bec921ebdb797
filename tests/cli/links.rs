//! Links between pages, and the warnings about them.

use crate::harness::{Site, assert_has, hrefs};

fn site(body: &str) -> Site {
    let site = Site::new()
        .file("content/b.md", "## C\n\n## Q & A\n<a name=\"raw\"></a>")
        .page("in/a b", "")
        .page("in/d/README", "")
        .page("Café", "title: Coffee house\naliases: [Bar]");
    site.page("in/File", "id: by-id")
        .file("content/in/pic.png", "")
        .file("static/top.pdf", "")
        .file("content/in/from.md", body)
}

#[test]
fn links_resolve_from_the_source_under_the_base_path() {
    let cases = [
        ("[x](../b.md#c)", "/b/#c"),
        ("[x](<a b.md>)", "/in/a-b/"),
        ("[x](a%20b.md?q=1)", "/in/a-b/?q=1"),
        ("[x](d/README.md)", "/in/d/"),
        ("[x](d/index.html)", "/in/d/"),
        ("[x](./d/)", "/in/d/"),
        ("[x](../a-b/)", "/in/a-b/"),
        ("[x](../b.html#raw)", "/b/#raw"),
        ("[x](@/b.md)", "/b/"),
        ("[x](/in/d)", "/in/d/"),
        ("[x](/content/b.md)", "/b/"),
        ("[x](/top.pdf#page=2)", "/top.pdf#page=2"),
        ("[x](../CAFE\u{301}.MD)", "/café/"),
        ("[x](../b.md#q-a)", "/b/#q--a"),
        ("[x](by-id)", "/in/file/"),
        ("[[A B|text]]", "/in/a-b/"),
        ("[[b#Q & A]]", "/b/#q--a"),
        ("[[Coffee house]]", "/café/"),
        ("[[Bar]]", "/café/"),
        ("[x]({{< relref \"b.md\" >}})", "/b/"),
        ("[x]({{ site.baseurl }}{% link in/File.md %})", "/in/file/"),
        ("<a class=x href=\"../b.md\">x</a>", "/b/"),
    ];
    let site = site(
        &(cases.map(|case| case.0).join("\n\n")
            + "\n\n![](pic.png) ![[pic.png]] <img src='PIC.png'> [x](https://example.org/b.md)"),
    );
    site.run(&["--base-url", "/base/"])
        .succeeds()
        .has_no_warnings();
    let article = site.article("/in/from/");
    assert_eq!(
        hrefs(&article)[..cases.len()],
        cases.map(|case| format!("/base{}", case.1))
    );
    assert_eq!(article.matches("/base/in/pic.png").count(), 3);
    assert_has(&article, &["https://example.org/b.md"]);
}

#[test]
fn a_missing_target_or_anchor_is_a_warning_with_its_line() {
    let site = site(
        "---\ntitle: T\n---\n!!! note\n    [x](gone.md)\n\n[x](../b.md#nope)\n[x](#self)\n\n<div>\n<img src=\"/no.png\">\n</div>\n\n`[x](code.md)`",
    );
    let run = site.build().warns(&[
        "from.md:5: the link to `gone.md`",
        "from.md:7: /b/ has no anchor `#nope`",
        "from.md:8:",
        "from.md:11:",
    ]);
    assert_eq!(run.stderr.matches("warning").count(), 4);
    assert_eq!(
        site.build().stderr,
        run.stderr,
        "a rebuild warns as the first build did"
    );
}

#[test]
fn every_address_in_raw_html_is_resolved_and_all_else_is_left() {
    let html = "<div><picture><source SRCSET='i.png 1x,j.png 2x'><img alt=\"a > src=i.png\" src=i.png data=\"i.png\"></picture>\n\
                <video poster=\"i&#46;png\"></video><object data=\"j.png\"></object><noscript><img src=\"j.png\"></noscript>\n\
                <!-- <img src=\"no.png\"> --><script>'<img src=\"no.png\">'</script>";
    let site = Site::new()
        .file("content/g/p.md", html)
        .file("content/g/i.png", "")
        .file("content/g/j.png", "");
    site.run(&["--base-url", "/sub/"])
        .succeeds()
        .has_no_warnings();
    let expected = "<div><picture><source SRCSET='/sub/g/i.png 1x,/sub/g/j.png 2x'><img alt=\"a > src=i.png\" src=/sub/g/i.png data=\"i.png\"></picture>\n\
                    <video poster=\"/sub/g/i.png\"></video><object data=\"/sub/g/j.png\"></object><noscript><img src=\"/sub/g/j.png\" loading=\"lazy\"></noscript>\n\
                    <!-- <img src=\"no.png\"> --><script>'<img src=\"no.png\">'</script>";
    assert_has(&site.article("/g/p/"), &[expected]);
}

#[test]
fn a_wiki_link_works_in_a_table_cell() {
    let table = "| x |\n|-|\n| [[kettle\\|boil]] [[kettle#Lid\\|lid]] ![[k.png\\|40]] |";
    let site = Site::new()
        .file("content/a.md", table)
        .file("content/d/kettle.md", "## Lid")
        .file("content/k.png", "");
    site.build().has_no_warnings();
    assert_has(
        &site.article("/a/"),
        &[
            "\"/d/kettle/\">boil<",
            "\"/d/kettle/#lid\">lid<",
            "src=\"/k.png\" alt=\"k.png\" width=\"40\"",
        ],
    );
}
