//! `solve`, `init`, and the manners of the command line.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, in_repository};

const INSTANCE: &str = r#"{"root": "r", "nodes": [{"id": "r"}, {"id": "a", "parents": ["r"]}, {"id": "x", "parents": ["a"], "weight": 3}]}"#;

#[test]
fn solve_takes_json_and_gives_json() {
    let site = Site::new().file("in.json", INSTANCE);
    let answer = |run: Run| serde_json::from_str::<Value>(&run.succeeds().stdout).unwrap();
    let best = json!({"cost": 2.25, "lower_bound": 2.25, "optimal": true, "parent": {"x": "r"}});
    for algorithm in ["auto", "exact", "splitter", "flat", "unconstrained"] {
        assert_eq!(
            answer(site.run(&["solve", "in.json", "--algorithm", algorithm])),
            best
        );
    }
    let folders = answer(Run::of(
        &mut site.command(
            PROGRAM,
            &["solve", "-", "--algorithm", "folders", "--cost", "linear"],
        ),
        INSTANCE.as_bytes(),
    ));
    assert_eq!(
        folders,
        json!({"cost": 2.0, "lower_bound": 1.0, "optimal": false, "parent": {"a": "r", "x": "a"}})
    );
    for weight in ["NaN", "1e999", "\"3\"", "-3"] {
        site.write("in.json", INSTANCE.replace('3', weight))
            .run(&["solve", "in.json"])
            .fails(&["in.json", "`x`"]);
    }
}

#[test]
#[ignore = "needs Python"]
fn solutions_pass_the_independent_checker() {
    let (site, checker) = (Site::new(), in_repository("tests/tools/check_tree.py"));
    for name in ["docs-weighted-sections", "recipes", "random-dag-500"] {
        let instance = in_repository(&format!("benches/data/instances/{name}.json"));
        let instance = instance.to_str().unwrap();
        let runs = [
            "affine:2,0.25",
            "linear",
            "log",
            "ceil-log",
            "exp",
            "constant",
        ]
        .map(|cost| ("auto", cost));
        for (algorithm, cost) in runs
            .into_iter()
            .chain(["splitter", "flat", "folders"].map(|algorithm| (algorithm, "linear")))
        {
            site.write(
                "out.json",
                site.run(&["solve", instance, "--algorithm", algorithm, "--cost", cost])
                    .succeeds()
                    .stdout,
            );
            site.tool(
                "python3",
                &[checker.to_str().unwrap(), instance, "out.json", cost],
            );
        }
    }
}

#[test]
fn init_makes_a_working_site_and_overwrites_nothing() {
    let site = Site::new()
        .file("new/.gitignore", "mine")
        .file("new/README.md", "About the repository");
    site.run(&["init", "new"])
        .succeeds()
        .says(&["Kept new/.gitignore"]);
    site.run(&["new/content", "--strict"])
        .succeeds()
        .says(&["Built 4 pages"]);
    let before = site
        .write("new/css-build.toml", "title = \"Mine\"")
        .files("new");
    site.run(&["init", "new"]).succeeds();
    assert!(site.files("new") == before && site.read("new/.gitignore") == "mine");
}

#[test]
fn init_adds_only_a_config_where_there_is_content() {
    let site = Site::new().file("docs/a.md", "A");
    site.run(&["init"]).succeeds();
    assert_eq!(
        site.files("").into_keys().collect::<Vec<_>>(),
        ["css-build.toml", "docs/a.md"]
    );
    let config = site.read("css-build.toml");
    let uncommented = config.lines().map(|line| {
        line.strip_prefix("# ")
            .filter(|rest| rest.contains(" = ") || rest.starts_with('['))
            .unwrap_or(line)
    });
    site.write("css-build.toml", uncommented.collect::<Vec<_>>().join("\n"))
        .write("stats/a.csv", "path,views\n/a/,1")
        .build();
}

#[test]
fn help_completions_and_the_man_page() {
    let site = Site::new();
    site.run(&["--help"])
        .succeeds()
        .says(&["Examples:", "--stats"]);
    site.run(&["completions", "zsh"])
        .succeeds()
        .says(&["#compdef css-build", "--locked"]);
    site.run(&["man"])
        .succeeds()
        .says(&[".TH css-build", "explain"]);
    for arguments in [
        &["--nope"][..],
        &["export"],
        &["--locked", "plan", "--fresh"],
        &["content", "plan"],
        &["plan", "--effort", "max"],
    ] {
        site.run(arguments).exits(2);
    }
}

#[test]
fn output_is_plain_quiet_and_safe_for_a_terminal() {
    let site = Site::new().file("content/a.md", "# A\u{1b}[31m\n[x](<\u{1b}[2Jgone>)");
    let run = site.run(&["-q"]).succeeds();
    assert_eq!(run.stdout, "");
    assert_lacks(&(run.stderr + &site.run(&["plan"]).stdout), &["\u{1b}"]);
    let coloured = |no_color: &str| {
        Run::of(
            site.command(PROGRAM, &[])
                .envs([("CLICOLOR_FORCE", "1"), ("NO_COLOR", no_color)]),
            b"",
        )
        .stderr
    };
    assert_has(&coloured(""), &["\u{1b}["]);
    assert_lacks(&coloured("1"), &["\u{1b}"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let site = Site::grid(20, 20);
    let mut child = site
        .command(PROGRAM, &["plan", "--json", "-q"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn only_a_cost_in_seconds_is_printed_as_a_time() {
    let site = Site::grid(3, 3);
    site.run(&["plan", "--cost", "affine:2,0.25"])
        .succeeds()
        .says(&["takes an expected"]);
    site.run(&["plan", "--cost", "linear"])
        .succeeds()
        .says(&["has an expected cost of"]);
}
