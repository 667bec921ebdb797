//! Formulas.

use crate::harness::{Site, assert_has, assert_lacks, rendered};

#[test]
fn formulas_become_mathml_and_markdown_does_not_touch_them() {
    let inline = [
        "$a*b*c$",
        "*$a_1 + b_1$*",
        r"$\{x\}$",
        "$a<b$ and c>d",
        "$[a](b)$",
        "## $x^2$ rule",
        "|$a\\|b$|\n|-|",
        "> $a +\n> b$",
        r"$\\{a\*b\\}$",
    ];
    let displayed = [
        "$$x$$",
        "$$\nx\n=\ny\n$$",
        "Text\n$$\na\n- b\n\n+ c\n$$\nmore",
        "> $$\n> a\n> - b\n> $$",
        "- Item\n  $$\n  a\n  - b\n  $$",
        "!!! note\n    $$\n    \\begin{aligned} a &= b \\\\\n    c &= d \\end{aligned}\n    $$",
    ];
    for markdown in inline.iter().chain(&displayed) {
        let html = rendered(markdown);
        let body = html.split_once("</h1>").unwrap().1;
        assert_eq!(body.matches("<math").count(), 1, "{markdown}: {body}");
        assert_eq!(
            body.contains("display=\"block\""),
            displayed.contains(markdown),
            "{markdown}: {body}"
        );
        assert_lacks(body, &["$", "<mo>&gt;", "<em>b", "<a href", "\\"]);
    }
    assert_has(&rendered(r"$\text{<script>}$"), &["&lt;script"]);
}

#[test]
fn prices_and_shell_variables_stay_text() {
    for text in [
        "Was $5, now $3.",
        "$20,000 and $30,000",
        "From $5-$10",
        "echo $HOME/$USER and $PATH",
        "$$ is the PID, and $$ again",
        "Rated $$ or $$$",
    ] {
        assert_has(&rendered(text), &[text]);
    }
    assert_has(
        &rendered(r"\$a\$ `$b$` <code>$c$</code> $3 or *$2*"),
        &["$a$ <code>$b$</code> <code>$c$</code> $3 or <em>$2</em>"],
    );
}

#[test]
fn a_formula_that_fails_is_shown_as_typed_with_a_warning() {
    let site = Site::new().file("content/a.md", "Text\n\nSee $\\nosuch{a*b*c} < d$");
    site.run(&["--strict"]).succeeds().warns(&[
        "a.md:3: the formula `$\\nosuch",
        "shown as typed",
        "math = false",
    ]);
    assert_has(&site.article("/a/"), &["$\\nosuch{a*b*c} &lt; d$"]);
    site.write("content/a.md", "$\\frac{1}{$")
        .run(&["--strict"])
        .fails(&["shown as typed"]);
}

#[test]
fn math_can_be_turned_off_for_a_site_or_a_page() {
    let site = Site::new()
        .file("content/a.md", "$a$")
        .file("content/b.md", "---\nmath: false\n---\n$b$");
    site.build();
    assert!(site.article("/a/").contains("<math") && site.article("/b/").contains("<p>$b$</p>"));
    site.write("css-build.toml", "math = false").build();
    assert_has(&site.article("/a/"), &["<p>$a$</p>"]);
}

#[test]
fn no_depth_of_nesting_overflows_the_stack() {
    let mut page = String::new();
    for (opening, closing) in [
        ("{", "}"),
        ("{", ""),
        ("\\sqrt", ""),
        ("x^{", "}"),
        ("\\left(", "\\right)"),
        ("\\not", ""),
        ("\\bf", ""),
    ] {
        for bytes in [40, 60, 118, 5000, 16_000, 50_000] {
            let depth = bytes / (opening.len() + closing.len());
            page += &format!(
                "$${} x{}$$\n\n",
                opening.repeat(depth),
                closing.repeat(depth)
            );
        }
    }
    Site::new()
        .file("content/a.md", page)
        .run(&["-v"])
        .succeeds()
        .warns(&["longer than the limit"]);
}
