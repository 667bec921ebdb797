//! mdBook's cases, in 0.4 and 0.5.

use std::path::Path;

use super::cases::{case, outline};
use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, between, hrefs, in_repository};

const VERSIONS: [&str; 2] = ["mdbook-0.4", "mdbook-0.5"];

fn build(site: &Site, program: &str) -> Run {
    let path = format!(
        "{}:{}",
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let run = Run::of(site.command(program, &["build"]).env("PATH", path), b"").succeeds();
    assert_lacks(&run.stderr.to_lowercase(), &["warn", "error"]);
    run
}

fn contents(site: &Site) -> Vec<String> {
    outline(between(&site.read("book/toc.html"), "<ol", "</body>"))
}

#[test]
#[ignore = "needs mdBook 0.4 and 0.5, Node and Chromium"]
fn order() {
    for program in VERSIONS {
        let site = case("mdbook-order").file("src/s3.md", "# s3\n\n```\nnever closed");
        site.write(
            "src/SUMMARY.md",
            site.read("src/SUMMARY.md")
                .replace("Step 2", "Step 2 \\</script> $x$"),
        );
        build(&site, program).warns(&["1 shortcut", "41% less"]);
        let steps = [
            "-2.1.Step 1",
            "-2.2.Step 2 </script> $x$",
            "-2.3.Step 3",
            "-2.4.Step 4",
            "-2.5.Step 5",
        ];
        assert_eq!(contents(&site)[2..], steps);
        for step in 1..5 {
            let next = hrefs(between(
                &site.read(&format!("book/s{step}.html")),
                "<a rel=\"next",
                "</a>",
            ));
            assert_eq!(next, [format!("s{}.html", step + 1)]);
        }
        let script = in_repository("tests/tools/sidebar.cjs");
        let pages = ["book/index.html", "book/s3.html", "book/print.html"];
        let shown = site
            .tool("node", &[&[script.to_str().unwrap()], &pages[..]].concat())
            .stdout;
        assert_eq!(
            shown,
            "Most visited | Step 2 </script> $x$ -> s2.html\n".repeat(3),
            "{program}"
        );
        assert_lacks(
            between(&site.read("book/s3.html"), "<code", "</code>"),
            &["showShortcuts"],
        );
        site.run(&["plan", "--locked", "--check"])
            .succeeds()
            .says(&["Most visited"]);
    }
}

#[test]
#[ignore = "needs mdBook 0.4 and 0.5"]
fn parts() {
    for program in VERSIONS {
        let site = case("mdbook-parts");
        build(&site, program);
        assert_eq!(
            contents(&site),
            [
                "User guide",
                "1.Install",
                "2.Use",
                "Reference",
                "3.Install",
                "4.Use"
            ]
        );
        assert_lacks(&site.read("book/a.html"), &["showShortcuts"]);
    }
}

#[test]
#[ignore = "needs mdBook 0.4 and 0.5"]
fn rule_eats_text() {
    for program in VERSIONS {
        let site = case("mdbook-rule-eats-text");
        build(&site, program);
        assert_has(
            &site.read("book/a.html"),
            &["Warning: this chapter is out of date."],
        );
    }
}
