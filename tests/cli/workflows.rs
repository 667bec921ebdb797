//! The ready-made deploy files: linted, and their shell steps run against a local repository.
//! `cargo` and `gh` are stand-ins here; `.ci/run` tries the real installation.
#![cfg(unix)]

use std::path::Path;

use serde_yaml::Value;

use crate::harness::{PROGRAM, Run, Site, assert_has, in_repository};

fn recipe(name: &str) -> String {
    std::fs::read_to_string(in_repository("docs/deploy").join(name)).unwrap()
}

/// The example site as a clone of a local remote, with its stats in `stats/`.
fn repository() -> Site {
    let site = Site::example().config("").file(".gitignore", "public\nbin\nremote.git\ncalls\n");
    site.write("stats/views.csv", site.read("stats.csv")).remove("stats.csv");
    site.write("bin/cargo", "#!/bin/sh\necho \"cargo $*\" >> calls\n").write("bin/rustup", "#!/bin/sh\n");
    site.write(
        "bin/gh",
        "#!/bin/sh\necho \"gh $*\" >> calls\nfor word; do [ ! -f \"$word\" ] || cat \"$word\" >> calls; done\n",
    );
    let setup = "chmod +x bin/*; git init -q --bare remote.git; git init -q -b main; git remote add origin remote.git; git add -A; \
                 git -c user.name=test -c user.email=test@example.com commit -qm start";
    site.tool("sh", &["-ec", setup]);
    site
}

fn run_script(site: &Site, script: &str) -> Run {
    let path = format!(
        "{}:{}:{}",
        site.path("bin").display(),
        Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let (url, stats) = ("https://example.com/shop", format!("file://{}", site.path("bin/new.csv").display()));
    let variables = [
        ("PATH", &*path),
        ("BASE_URL", url),
        ("CI_PAGES_URL", url),
        ("URL", url),
        ("STATS_URL", &stats),
        ("CSS_BUILD_GIT", "file:///css-build"),
        ("CSS_BUILD_REV", "abc"),
    ];
    Run::of(
        site.command("bash", &["-eo", "pipefail", "-c", script]).envs(variables).env("RUNNER_TEMP", site.path("bin")),
        b"",
    )
}

fn run_workflow(site: &Site, name: &str) {
    let workflow: Value = serde_yaml::from_str(&recipe(name)).unwrap();
    let steps = workflow["jobs"].as_mapping().unwrap().values().flat_map(|job| job["steps"].as_sequence().unwrap());
    steps.filter_map(|step| step["run"].as_str()).for_each(|script| _ = run_script(site, script).succeeds());
}

#[test]
#[ignore = "needs Node and actionlint"]
fn the_github_workflows_pass_actionlint() {
    let paths = ["tests/tools/actionlint.cjs", "docs/deploy/pages.yml", "docs/deploy/refresh.yml"].map(in_repository);
    Site::new().tool("node", &paths.each_ref().map(|path| path.to_str().unwrap())).says(&["2 files pass"]);
}

#[test]
#[ignore = "needs git and bash"]
fn each_deploy_builds_the_locked_site() {
    let gitlab: Value = serde_yaml::from_str(&recipe("gitlab-ci.yml")).unwrap();
    let gitlab: Vec<&str> =
        gitlab["pages"]["script"].as_sequence().unwrap().iter().map(|line| line.as_str().unwrap()).collect();
    let netlify: toml::Table = recipe("netlify.toml").parse().unwrap();
    for script in [None, Some(gitlab.join("\n").as_str()), netlify["build"]["command"].as_str()] {
        let site = repository();
        match script {
            Some(script) => _ = run_script(&site, script).succeeds(),
            None => run_workflow(&site, "pages.yml"),
        }
        assert_has(&site.html("/"), &["https://example.com/shop/"]);
        assert_has(&site.read("calls"), &["cargo install --locked --git file:///css-build"]);
    }
}

#[test]
#[ignore = "needs git, bash and curl"]
fn the_weekly_job_opens_a_pull_request_only_when_the_navigation_should_change() {
    let site = repository();
    site.write("bin/new.csv", site.read("stats/views.csv") + "/help/about/,3\n");
    run_workflow(&site, "refresh.yml");
    assert!(!site.read("calls").contains("gh pr"));
    site.write("bin/new.csv", site.read("stats/views.csv") + "/tools/utensils/soup-ladle/,20000\n");
    run_workflow(&site, "refresh.yml");
    assert_has(&site.read("calls"), &["gh pr create", "Soup ladle", "now linked from the home page"]);
    site.tool("git", &["--git-dir", "remote.git", "show", "navigation-refresh:nav.lock"])
        .says(&["soup-ladle/\" = { parent = \"/\""]);
    site.run(&["--locked"]).succeeds();
}
