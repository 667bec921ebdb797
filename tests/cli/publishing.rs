//! What is published, and that nothing else gets out.

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks};

fn public_site() -> Site {
    Site::new()
        .page("open", "title: Open\ndate: 2020-01-01\ntags: [shared]")
        .config("base_url = \"https://example.com/\"\nsearch = true")
}

/// Builds, reports and exports, and finds the word "secret" nowhere.
#[track_caller]
fn assert_no_leak(site: &Site) -> Run {
    let run = site.run(&["-v"]).succeeds();
    let printed = [
        &["report", "-o", "-"][..],
        &["export", "--to", "json", "-o", "-"],
        &["plan", "--json"],
    ];
    let printed = printed
        .map(|arguments| site.run(arguments).succeeds().stdout)
        .concat();
    assert_lacks(
        &[site.all_output(), site.read("nav.lock"), printed]
            .concat()
            .to_lowercase(),
        &["secret"],
    );
    run
}

#[test]
fn each_key_that_says_not_this_is_honoured_and_named() {
    let keys = [
        ("publish: false", "publish: false"),
        ("Publish: \"No\"", "publish: false"),
        ("publish: true\npublish: false", "publish: false"),
        ("dg-publish: false", "dg-publish"),
        ("published: false", "published: false"),
        ("permalink: false", "permalink: false"),
        ("render: false", "render = false"),
        ("headless: true", "headless"),
        ("build: {render: never}", "build.render"),
        ("build: {render: link}", "build.render"),
        ("_build: {render: false}", "build.render"),
        ("publishDate: 2999-01-01", "not due until 2999"),
        ("published: 2999-01-01", "not due"),
        ("pubDate: Jan 1, 2999", "not due"),
        ("expiryDate: 2001-01-01", "expired at 2001"),
        ("unpublishdate: 2001-01-01", "expired"),
        ("expiryDate: soon", "cannot be read"),
        ("publishDate: 3/4/2999", "cannot be read"),
        ("publish: flase", "cannot be read"),
        ("publish: false: [", "cannot be read"),
    ];
    for (key, reason) in keys {
        let front = format!(
            "title: Secret\ndate: 2021-01-01\ntags: [shared, secret-tag]\naliases: [/old-secret/]\n{key}"
        );
        let site = public_site()
            .page("secret/index", &front)
            .file("content/secret/photo.png", "")
            .file("stats.csv", "path,views\n/open/,9\n/secret/,5");
        assert_no_leak(&site).says(&["1 ", "left out:\n  secret/index.md: it ", reason]);
    }
}

#[test]
fn keys_that_keep_nothing_back_do_not() {
    let keys = [
        "publish: true",
        "published: in a journal",
        "publishDate: 2001-01-01\nexpiryDate: 2999-01-01",
        "publishDate: 3/4/2001\nexpiryDate: 0001-01-01T00:00:00Z",
        "expiryDate: never",
        "expiryDate: ''",
        "headless: false\nbuild: {render: always, list: local}",
        "build: nightly\nrender: html",
    ];
    let site = keys
        .iter()
        .enumerate()
        .fold(Site::new(), |site, (index, keys)| {
            site.page(&format!("p{index}"), keys)
        });
    assert_lacks(
        &site
            .run(&["--strict"])
            .succeeds()
            .says(&["Built 8 pages"])
            .stdout,
        &["left out"],
    );
}

#[test]
fn drafts_folders_and_partials_are_left_out_and_other_underscores_are_not() {
    let site = public_site()
        .page("blog/_drafts/secret", "")
        .file("content/_drafts/secret.png", "")
        .file("content/_secret.mdx", "---\ntitle: A\n---")
        .file("content/_bits/secret.mdx", "Text")
        .file("content/_secret-snippet.md", "Text")
        .page("_includes/secret", "")
        .page("_imported-secret", "title: B")
        .file(
            "content/uses.mdx",
            "import B from './_imported-secret.md';\n\nText",
        );
    let pages = [
        "_posts/2020-01-02-post",
        "_notes/note",
        "_faq",
        "s/_index",
        "s/_index.de",
    ];
    let site = pages
        .iter()
        .fold(site, |site, name| site.page(name, "title: Kept"));
    assert_no_leak(&site).says(&["Built 7 pages", "6 pages left out", "_drafts/", "partial"]);
    site.run(&["plan"])
        .succeeds()
        .says(&["6 pages left out; -v says why."]);
    site.run(&["explain", "content/_secret.mdx"])
        .fails(&["is not published: it is a partial"]);
    site.write("docusaurus.config.js", "")
        .build()
        .says(&["Built 5 pages"]);
}

#[test]
fn drafts_shows_what_is_on_its_way_and_nothing_that_is_private() {
    let site = public_site()
        .page("a", "draft: true")
        .page("_drafts/b", "")
        .page("c", "publishDate: 2999-01-01")
        .page("secret", "draft: true\npublish: false")
        .page("secret-old", "expiryDate: 2001-01-01");
    site.run(&["--drafts"])
        .succeeds()
        .says(&["Built 4 pages", "2 pages left out"]);
    assert_lacks(&site.all_output(), &["secret"]);
}

#[test]
fn a_cascade_reaches_its_section_and_all_below_unless_a_nearer_key_differs() {
    let site = public_site()
        .page("s/_index", "title: Secret\ncascade: {draft: true}")
        .page("s/deep/secret", "")
        .page("s/own", "draft: false")
        .page("s/freed/_index", "cascade: {draft: false}")
        .page("s/freed/page", "")
        .file(
            "content/t/_index.md",
            "+++\n[[cascade]]\nbuild.render = 'never'\n_target.path = '{/t/secret,/t/secret/**}'\n\
             [[cascade]]\ndraft = true\ntarget.environment = 'development'\n\
             [[cascade]]\npublishDate = 2999-01-01\ntarget = { kind = 'section', path = '/t/*' }\n+++",
        )
        .page("t/secret/_index", "")
        .page("t/secret/a/b", "")
        .page("t/sub/_index", "title: Secret")
        .page("t/sub/page", "");
    assert_no_leak(&site).says(&[
        "Built 6 pages",
        "s/deep/secret.md: it is a draft, by `draft: true` in content/s/_index.md",
    ]);
}

#[test]
fn a_generators_config_and_data_files_keep_pages_back() {
    let configs = [
        (
            "hugo.toml",
            "[cascade]\ndraft = true\ntarget.path = '/secret/**'",
        ),
        (
            "hugo.toml",
            r"ignoreFiles = ['\.bak$', 'content/secret/.*\.md$']",
        ),
        ("hugo.toml", r"ignoreFiles = ['\p{Han}', '\Q/secret/\E']"),
        ("hugo.yaml", "ignorefiles: ['(?i)/SECRET$', content]"),
        ("hugo.toml", "ignoreFiles = '^.+/content/secret/'"),
        (
            "config.toml",
            "base_url = '/'\nignored_content = ['*/secret']",
        ),
        ("_config.yml", "exclude: [content/secret/, content]"),
        (
            "_config.yml",
            "defaults:\n- {scope: {path: content/secret}, values: {published: false}}\n- {scope: {path: ''}, values: {published: true}}",
        ),
        (
            "mkdocs.yml",
            "docs_dir: content\nexclude_docs: |\n  /secret/  # notes\n",
        ),
        (
            "mkdocs.yml",
            "docs_dir: content\ndraft_docs: |\n  secret/*.md\n",
        ),
        ("content/secret/secret.json", "{\"permalink\": false}"),
    ];
    for (name, config) in configs {
        let site = public_site()
            .page("secret/a", "title: Secret")
            .file(name, config);
        site.run(&["-v"])
            .succeeds()
            .says(&["Built 1 page", &format!(" in {name}")]);
        assert_lacks(&site.all_output(), &["Secret", "secret/a"]);
    }
}

#[test]
fn a_generators_config_that_may_keep_pages_back_must_be_readable() {
    let site = public_site().file("hugo.toml", "title = oops\n[cascade]\ndraft = true");
    site.run(&[])
        .fails(&["hugo.toml:2: this file cannot be read, and its `cascade`"]);
    site.write("hugo.toml", "title = 'Fine'\nignoreFiles = ['*.bak']");
    site.run(&[]).fails(&[
        "hugo.toml:2: `*.bak` in `ignoreFiles` cannot be read",
        "regular expression",
    ]);
    site.write("hugo.toml", "title = oops").build();
}

/// A generator, the content folder, and the files of its config, each after a line `=== NAME`.
type ConfigCase<'c> = (&'c str, &'c str, &'c str);

/// A site with the pages `open.md` and `secret/s.md`.
fn site_with_config((_, content, files): ConfigCase<'_>) -> Site {
    let site = Site::new()
        .file(
            &format!("{content}/open.md"),
            "---\ntitle: Open\n---\nText.",
        )
        .file(
            &format!("{content}/secret/s.md"),
            "---\ntitle: Secret\nuntil: 2001-01-01\n---\nText.",
        );
    for file in files.split("=== ").skip(1) {
        let (name, text) = file.split_once('\n').unwrap();
        site.write(name, text);
    }
    site
}

/// Runs a strict build and a strict export, with no Hugo to ask. `SET` is `secret/`, and `UNSET` is not set.
fn build_and_export(site: &Site, (generator, content, _): ConfigCase<'_>) -> [Run; 2] {
    [&["build"][..], &["export", "--to", generator, "-o", "-"]].map(|command| {
        let mut program = site.command(PROGRAM, &[command, &[content, "--strict"]].concat());
        Run::of(
            program
                .env("PATH", "")
                .env("SET", "secret/")
                .env_remove("UNSET"),
            b"",
        )
    })
}

#[track_caller]
fn assert_secret_is(is_published: bool, cases: &[ConfigCase<'_>]) {
    for &case in cases {
        let site = site_with_config(case);
        let [build, export] = build_and_export(&site, case);
        assert_eq!(
            [build.code, export.code],
            [Some(0); 2],
            "{case:?}\n{}{}",
            build.stderr,
            export.stderr
        );
        for output in [site.all_output(), export.stdout] {
            assert!(output.contains("Open"), "{case:?}");
            assert_eq!(
                output.contains("Secret"),
                is_published,
                "{case:?}\n{output}"
            );
        }
    }
}

#[test]
fn mkdocs_keeps_pages_back_through_inherit_and_env() {
    let cases = [
        (
            "docs",
            "=== mkdocs.yml\nINHERIT: a/b.yml\n=== a/b.yml\nINHERIT: c.yml\n=== a/c.yml\nexclude_docs: secret/",
        ),
        (
            "src",
            "=== mkdocs.yml\nINHERIT: b.yml\ndraft_docs: s.md\n=== b.yml\ndocs_dir: src\ndraft_docs: open.md",
        ),
        (
            "docs",
            "=== mkdocs.yml\nINHERIT: css-build-nav.yml\n=== css-build-nav.yml\n# Generated by css-build\nINHERIT: b.yml\nnav: []\n=== b.yml\nexclude_docs: s.md",
        ),
        (
            "docs",
            "=== mkdocs.yml\nINHERIT: !ENV [UNSET, b.yml]\nplugins: {search: {}}\n=== b.yml\nplugins: {exclude: {glob: ['*/s.md']}}",
        ),
        (
            "docs",
            "=== mkdocs.yml\nplugins:\n- exclude: {regex: ['^sec']}\n- social: {enabled: !ENV UNSET}",
        ),
        ("docs", "=== mkdocs.yml\nexclude_docs: !ENV SET"),
        (
            "docs",
            "=== mkdocs.yml\nexclude_docs: !ENV [UNSET, SET, open.md]",
        ),
        (
            "3.10",
            "=== mkdocs.yaml\ndocs_dir: !ENV [UNSET, '3.10']\nexclude_docs: !ENV [UNSET, s.md]",
        ),
        (
            "docs",
            "=== mkdocs.yml\nx: &x {exclude_docs: s.md}\n<<: *x\ny: !relative\nz: [!relative $docs_dir, !!python/name:os.getcwd '']",
        ),
        (
            "docs",
            "=== mkdocs.yml\nexclude_docs: open.md\nexclude_docs: s.md",
        ),
    ];
    assert_secret_is(
        false,
        &cases.map(|(content, files)| ("mkdocs", content, files)),
    );
}

#[test]
fn hugo_keeps_pages_back_from_any_file_of_its_config() {
    let cases = [
        (
            "content",
            "=== config.json\n{\"IGNOREFILES\": [\"secret/\"]}",
        ),
        (
            "content",
            "=== hugo.json\n{\"ignoreFiles\": [\"secret/\"]}\n=== config.toml\nignoreFiles = ['open']",
        ),
        (
            "content",
            "=== hugo.yml\nignoreFiles: [secret/]\n=== content/config.yaml\na: b",
        ),
        (
            "content",
            "=== hugo.toml\nbase_url = '/'\nignoreFiles = ['open']\n=== config/_default/config.yaml\nignoreFiles: [secret/]",
        ),
        (
            "content",
            "=== config/_default/hugo.toml\nignoreFiles = ['open']\n=== config/production/hugo.json\n{\"ignoreFiles\": \"secret/\"}",
        ),
        (
            "content",
            "=== config/_default/cascade.toml\ndraft = true\ntarget.path = '/secret/**'",
        ),
        (
            "content",
            "=== config/_default/a/cascade.toml\n[[cascade]]\ndraft = true\ntarget.path = '{/secret,/secret/**}'",
        ),
        (
            "content",
            "=== hugo.toml\n=== config/production/cascade.yaml\n- {build: {render: never}, _target: {path: /secret/*.md}}",
        ),
        (
            "content",
            "=== hugo.toml\nlanguages.en.weight = 1\n[[languages.en.cascade]]\ndraft = true\ntarget.path = '/secret/**'",
        ),
        (
            "content",
            "=== hugo.toml\n[frontmatter]\nexpiryDate = ['until', ':default']",
        ),
        (
            "content",
            "=== hugo.toml\n[[module.mounts]]\nsource = 'content'\ntarget = 'content'\nexcludeFiles = 'secret/*'",
        ),
        (
            "content",
            "=== hugo.toml\n[[module.mounts]]\nsource = 'content'\ntarget = 'content'\nincludeFiles = ['/open.md']",
        ),
        (
            "content",
            "=== config/_default/module.toml\n[[mounts]]\nsource = 'content'\ntarget = 'content'\nfiles = ['! **/s.md']",
        ),
        (
            "pages",
            "=== hugo.toml\ncascade = {draft = true, target.path = '/x/secret/**'}\n[[module.mounts]]\nsource = 'pages'\ntarget = 'content/x'",
        ),
        (
            "de",
            "=== config/_default/languages.de.toml\ncontentDir = 'de'\n=== config/_default/cascade.de.toml\n[cascade]\ndraft = true\ntarget.path = '/secret/**'",
        ),
        (
            "content",
            "=== hugo.toml\nlanguages.en.weight = 1\nlanguages.de = {contentDir = 'content/secret', disabled = true}",
        ),
        (
            "content",
            "=== hugo.toml\ndisableLanguages = ['de']\nlanguages.en.weight = 1\nlanguages.de.contentDir = 'content/secret'",
        ),
        (
            "content",
            "=== hugo.toml\ncascade = {draft = true, target.lang = 'de'}\nlanguages.en.weight = 1\nlanguages.de.contentDir = 'content/secret'",
        ),
        (
            "content",
            "=== hugo.toml\ncascade = {draft = true, target.path = '/s'}\nlanguages.en.weight = 1\nlanguages.de.contentDir = 'content/secret'",
        ),
        (
            "content",
            "=== hugo.toml\n=== content/secret/_index.en.md\n---\ncascade: {draft: true}\n---",
        ),
    ];
    assert_secret_is(
        false,
        &cases.map(|(content, files)| ("hugo", content, files)),
    );
}

#[test]
fn the_other_generators_keep_pages_back_too() {
    assert_secret_is(
        false,
        &[
            (
                "zola",
                "content",
                "=== zola.toml\nignored_content = ['*/content/secret/*']",
            ),
            (
                "zola",
                "content",
                "=== config.toml\n'base_url' = '/'\nignored_content = ['**/{s,t}.md']",
            ),
            (
                "jekyll",
                "src",
                "=== _config.toml\nsource = 'src'\nexclude = 'other, secret'",
            ),
            (
                "jekyll",
                "src",
                "=== src/_config.yml\nx: &x {published: false}\ndefaults: [{scope: {path: sec}, values: {<<: *x}}]",
            ),
            (
                "eleventy",
                "src",
                "=== .eleventy.js\nreturn {dir: {input: 'src'}}\n=== .eleventyignore\nsrc/secret/",
            ),
            (
                "eleventy",
                "src",
                "=== .eleventy.js\nconfig.ignores.add('src/secret/**');",
            ),
            (
                "docusaurus",
                "docs",
                "=== docusaurus.config.js\ndocs: {exclude: [\n// Ours\n'**/_*.{js,md}', \"secret/**\",\n]}",
            ),
            (
                "hugo",
                "content",
                "=== hugo.toml\ncascade = [{params.draft = true, target.path = '/secret/**'}]",
            ),
            (
                "eleventy",
                "src",
                "=== .eleventy.js\nconfig.ignores.add('*/secret/**'); return {dir: {input: 'src'}}",
            ),
            (
                "docusaurus",
                "docs",
                "=== docusaurus.config.ts\nimport type {Options} from 'plugin-content-docs';\nconst p = [['content-docs', {exclude: ['secret/**']}]]",
            ),
            (
                "docusaurus",
                "docs",
                "=== docusaurus.config.ts\n['content-docs', {tags: [], include: ['*.md']}]",
            ),
        ],
    );
}

#[test]
fn a_config_keeps_nothing_back_where_its_generator_would_not() {
    assert_secret_is(
        true,
        &[
            (
                "mkdocs",
                "docs",
                "=== mkdocs.yml\nINHERIT: b.yml\nexclude_docs:\n=== b.yml\nexclude_docs: s.md",
            ),
            (
                "mkdocs",
                "docs",
                "=== mkdocs.yml\nINHERIT: css-build-nav.yml\nsite_name: a: b\nexclude_docs: !ENV [UNSET, '']",
            ),
            (
                "hugo",
                "content",
                "=== hugo.toml\n=== config/development/hugo.toml\nignoreFiles = ['secret']",
            ),
            (
                "hugo",
                "content",
                "=== hugo.toml\nignoreFiles = ['secret']\n=== config/production/hugo.toml\nignoreFiles = []",
            ),
            (
                "hugo",
                "content",
                "=== hugo.toml\ncascade = [{draft = true, target.lang = 'de'}, {color = 'red', target.odd = 'x'}]",
            ),
            ("json", "content", "=== content/config.yaml\n- {{ sample"),
            ("json", "content", "=== config.json\n{\"port\": oops"),
        ],
    );
}

#[test]
fn a_part_of_a_config_that_may_keep_pages_back_and_is_not_understood_fails_strict() {
    let cases = [
        (
            "mkdocs",
            "=== mkdocs.yml\nsite_name: x\nINHERIT: gone.yml",
            "mkdocs.yml:2: `INHERIT` names no file",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\nINHERIT: b.yml\n=== b.yml\nINHERIT: mkdocs.yml",
            "b.yml:1: `INHERIT` leads in a circle",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\nINHERIT: [b.yml]",
            "mkdocs.yml:1: `INHERIT`",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\ndocs_dir: !ENV UNSET",
            "mkdocs.yml:1: `docs_dir`",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\ndocs_dir: content\nexclude_docs: !file list.txt",
            "mkdocs.yml:2: `exclude_docs`",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\ndocs_dir: content\ndraft_docs: !!python/name:a.b ''",
            "mkdocs.yml:2: `draft_docs`",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\ndocs_dir: content\nexclude_docs: {a: b}",
            "mkdocs.yml:2: `exclude_docs`",
        ),
        (
            "mkdocs",
            "=== mkdocs.yml\ndocs_dir: content\nplugins: [file-filter]",
            "mkdocs.yml:2: `file-filter`",
        ),
        (
            "hugo",
            "=== hugo.toml\n=== config/_default/cascade.toml\n\ndraft = yes",
            "cascade.toml:2: cannot read",
        ),
        (
            "hugo",
            "=== hugo.json\n{\n  \"ignoreFiles\": [\"a\"",
            "hugo.json:",
        ),
        (
            "hugo",
            "=== config/_default/params.toml\noops",
            "params.toml:1: cannot read",
        ),
        (
            "hugo",
            "=== hugo.toml\nignoreFiles = true",
            "hugo.toml:1: `ignoreFiles`",
        ),
        (
            "hugo",
            "=== hugo.toml\ncascade = 'draft'",
            "hugo.toml:1: an entry of `cascade`",
        ),
        (
            "hugo",
            "=== hugo.toml\ncascade = {draft = false, target.path = '[a'}",
            "hugo.toml:1: an entry of `cascade`",
        ),
        (
            "hugo",
            "=== hugo.toml\ncascade = {draft = false, target.sites.matrix.roles = 'a'}",
            "hugo.toml:1: an entry of `cascade`",
        ),
        (
            "hugo",
            "=== hugo.toml\n[[module.mounts]]\nsource = 'content'",
            "hugo.toml:1: `module.mounts`",
        ),
        (
            "zola",
            "=== zola.toml\nignored_content = ['{a']",
            "zola.toml:1: `{a` in `ignored_content`",
        ),
        (
            "jekyll",
            "=== _config.yml\ndefaults: [{scope: secret}]",
            "_config.yml:1: `defaults`",
        ),
        (
            "eleventy",
            "=== .eleventy.js\nconfig.ignores.add(secret)",
            ".eleventy.js:1: `ignores`",
        ),
        (
            "docusaurus",
            "=== docusaurus.config.js\ndocs: {path: 'content',\nexclude: [...secrets]}",
            "config.js:2: `exclude`",
        ),
    ];
    for (generator, files, warning) in cases {
        let case = (generator, "content", files);
        let site = site_with_config(case);
        for run in build_and_export(&site, case) {
            run.fails(&[warning, "keep pages back", "strict mode"]);
        }
        site.build().warns(&[warning]);
    }
}

#[test]
fn a_config_bears_on_its_own_folder_within_the_content_and_eleventy_still_copies_what_it_ignores() {
    let site = site_with_config(("mkdocs", "docs", "=== mkdocs.yml\nexclude_docs: /secret/"));
    site.run(&["."]).succeeds().says(&["Built 1 page"]);
    let site = public_site()
        .file(".eleventy.js", "")
        .file(".eleventyignore", "content/img")
        .file("content/img/a.png", "");
    site.build();
    assert!(site.has("public/img/a.png"));
}

#[test]
fn a_jekyll_site_gives_out_only_what_jekyll_writes() {
    let config = "# secret\nexclude: ['*.psd']\ncollections: {guides: {output: true}, team: {}}";
    let private = [
        "_team/secret.md",
        "_private/secret.md",
        "_data/secret.yml",
        "_site/secret.html",
        "img/secret.psd",
    ];
    let site = private.iter().fold(public_site(), |site, name| {
        site.file(&format!("content/{name}"), "---\ntitle: A\n---")
    });
    let site = site
        .file("content/_config.yml", config)
        .page("_guides/a", "")
        .page("_posts/2020-01-01-b", "")
        .file("content/_redirects", "");
    assert_no_leak(&site).says(&["Built 3 pages", "no collection with `output: true`"]);
    assert!(site.has("public/_redirects"));
}

#[test]
fn a_draft_is_left_out_whatever_its_format() {
    let site = public_site()
        .file("content/a.html", "---\npublished: false\n---\nSecret")
        .file("content/b.adoc", "+++\ndraft = true\n+++\nSecret")
        .file("content/c.md", "{\"title\":\"C\",\"draft\":true}\nSecret")
        .file("content/d.html", "---\ntitle: D\n---\nShown");
    assert_no_leak(&site).says(&["3 drafts left out"]);
    assert!(site.has("public/d.html"));
}

#[test]
fn a_bare_file_with_an_underscore_is_a_page_if_another_links_to_it() {
    let site = Site::new()
        .file("content/_notes.md", "Text")
        .file("content/a.md", "[Mine](_notes.md)");
    site.run(&["--strict"]).succeeds().says(&["Built 2 pages"]);
}

#[test]
fn an_index_file_takes_its_folder_with_it_only_where_its_generator_does() {
    let site = public_site()
        .page("secret/index", "headless: true")
        .page("secret/part", "");
    assert_no_leak(&site);
    let site = site
        .page("z/_index", "draft: true")
        .page("z/a", "")
        .page("r/_index", "render: false")
        .page("r/a", "");
    site.build();
    assert!(site.has("public/z/a") && site.has("public/r/a"));
    site.write("config.toml", "base_url = '/'").build();
    assert!(!site.has("public/z/a") && site.has("public/r/a"));
}

#[test]
fn a_bundle_that_only_holds_files_gives_out_those_that_a_page_names() {
    let site = public_site()
        .page("media/index", "headless: true")
        .file("content/media/used.png", "")
        .file("content/media/secret.png", "")
        .file(
            "content/trip/index.md",
            "---\nbuild: {publishResources: false}\n---\n![](shown.png) ![](../media/used.png)",
        )
        .file("content/trip/shown.png", "")
        .file("content/trip/secret.raw", "")
        .file("content/trip/own.png", "Secret")
        .file("content/mentions.md", "%% ![](media/secret.png) %%")
        .page("ml/index.en", "draft: true")
        .file("content/ml/secret.txt", "")
        .page("private/note", "publish: false")
        .file("content/private/secret.png", "");
    assert_no_leak(&site).has_no_warnings();
}

#[test]
fn an_attachment_that_only_an_unpublished_page_uses_is_left_out() {
    let uses = [
        ("publish: false", "![[Secret (1).png|200]]"),
        ("publish: false", "[[files/secret (1).png#page=2]]"),
        ("draft: true", "![](../files/secret%20%281%29.png?v=2)"),
        ("publishDate: 2999-01-01", "[Ours](</files/secret (1).png>)"),
        (
            "expiryDate: 2001-01-01",
            "<video poster='../../files/secret (1).png'></video>",
        ),
        ("publish: false", "![](Secret%20(1).png)"),
        ("draft: true", "{{< video src=\"/files/secret (1).png\" >}}"),
        (
            "build: {render: never}",
            "import picture from '../files/secret (1).png'",
        ),
        ("publish: false\ncover: {image: '[[secret (1).png]]'}", ""),
    ];
    for (front, body) in uses {
        let site = public_site()
            .file(
                "content/notes/diary.md",
                format!("---\n{front}\n---\n{body}"),
            )
            .file(
                "content/notes/shown.md",
                "![[1).png]] %% ![[secret (1).png]] %%",
            )
            .file("content/files/1).png", "")
            .file("content/files/secret (1).png", "");
        assert_no_leak(&site)
            .says(&["1 file that only unpublished pages name:\n  files/secret (1).png"]);
        assert!(!site.path("public/files/secret (1).png").exists(), "{body}");
    }
}

#[test]
fn an_attachment_stays_if_anything_published_may_want_it() {
    let named = [
        "page.png",
        "cover.png",
        "part.png",
        "readme.png",
        "code.rs",
        "sheet.png",
        "theme.png",
        "logo.png",
    ];
    let wanted = [&named[..], &["robots.txt", "CNAME", "favicon.svg"]].concat();
    let open = "---\ncover: cover.png\n---\n![[PAGE.png]]\n\n{{#include ../README.md}}\n\n{{#include code.rs:1}}";
    let mut site = Site::new()
        .config("[extra]\nlogo = '/logo.png'")
        .file(
            "content/diary.md",
            format!("---\ndraft: true\n---\n{} age.png", wanted.join(" ")),
        )
        .file("content/open.md", open)
        .file("content/_partials/part.md", "![](../part.png)")
        .file("README.md", "![](readme.png)")
        .file("static/site.css", "body { background: url(sheet.png) }")
        .file("templates/logo.html", "<img src='/theme.png'>");
    for name in wanted.iter().chain(&["unnamed.png", "age.png"]) {
        site = site.file(&format!("content/{name}"), "Text");
    }
    site.run(&["--strict"])
        .succeeds()
        .says(&["Not copied: 1 file "]);
    for name in wanted.iter().chain(&["unnamed.png"]) {
        assert!(site.path(&format!("public/{name}")).exists(), "{name}");
    }
    assert!(!site.path("public/age.png").exists());
    let export = site.run(&["export", "--to", "hugo"]).succeeds();
    assert_lacks(&[export.stdout, export.stderr].concat(), &["Not copied"]);
    site.run(&["--drafts"]).succeeds();
    assert!(site.path("public/age.png").exists());
}

#[test]
fn an_unlisted_page_is_built_and_mentioned_nowhere() {
    for key in ["unlisted: true\nnav: pin", "build: {list: never}"] {
        let site = public_site()
            .page("s/a", "weight: 1")
            .page("s/b", "weight: 3")
            .config("base_url = \"https://example.com/\"\nsearch = true\nsee_all = true");
        let site = site.page(
            "s/secret",
            &format!("title: Secret\nweight: 2\ndate: 2021-01-01\ntags: [shared]\n{key}"),
        );
        site.build();
        assert_has(
            &site.html("/s/secret/"),
            &["Some text", "content=\"noindex\""],
        );
        assert_lacks(&site.html("/s/secret/"), &["data-pagefind-body"]);
        let printed = [
            &["report", "-o", "-"][..],
            &["export", "--to", "json", "-o", "-"],
        ]
        .map(|arguments| site.run(arguments).stdout);
        site.remove("public/s/secret")
            .remove("public/.css-build-manifest.json");
        assert_lacks(
            &[site.all_output(), site.read("nav.lock"), printed.concat()]
                .concat()
                .to_lowercase(),
            &["secret"],
        );
    }
}

#[test]
fn the_outline_does_not_name_a_page_that_is_kept_back() {
    let summary = "- [Open](open.md)\n- [Secret](secret.md)\n%%\n- [Secret two](two.md)\n%%\n- [Other %%secret%%](two.md)";
    assert_no_leak(
        &public_site()
            .page("secret", "publish: false")
            .page("two", "")
            .file("content/SUMMARY.md", summary),
    )
    .has_no_warnings();
}

#[test]
fn a_page_that_is_taken_back_leaves_the_output_and_the_report() {
    let site = public_site().page("secret", "tags: [secret-tag]");
    site.build();
    let site = site.page("secret", "publish: false");
    assert_lacks(
        &site.run(&["report", "-o", "-"]).succeeds().stdout,
        &["secret"],
    );
    assert_no_leak(&site);
}

#[test]
fn the_clock_decides_to_the_second_and_in_the_dates_own_zone() {
    let site = public_site().page(
        "a",
        "publishDate: 2030-01-01T12:00:00+02:00\nexpiryDate: 2030-02-01",
    );
    for (time, is_published) in [
        ("2030-01-01T09:59:59", false),
        ("2030-01-01T10:00:00", true),
        ("2030-01-31T23:59:59", true),
        ("2030-02-01T00:00:00", false),
    ] {
        site.run_at(time, &["--strict"]).succeeds();
        assert_eq!(site.has("public/a"), is_published, "{time}");
    }
    Run::of(
        site.command(PROGRAM, &[])
            .env("SOURCE_DATE_EPOCH", "tomorrow"),
        b"",
    )
    .fails(&["SOURCE_DATE_EPOCH is `tomorrow`"]);
}

#[test]
fn a_future_date_is_published_with_a_note_and_the_same_bytes() {
    let site = public_site().page("event", "date: 2030-06-01");
    site.run_at("2030-01-01T00:00:00", &["--strict"])
        .succeeds()
        .says(&["event.md has a date in the future", "publishDate"]);
    let before = site.all_output();
    assert_lacks(
        &site.run_at("2031-01-01T00:00:00", &[]).succeeds().stdout,
        &["future"],
    );
    assert!(site.has("public/event") && site.all_output() == before);
}

#[test]
fn hugo_may_take_the_day_of_publishing_from_a_files_name() {
    let site = Site::new().page("a", "").page("2099-01-01-secret", "");
    site.write(
        "hugo.toml",
        "[frontmatter]\npublishDate = [':filename', ':default']",
    )
    .build();
    assert_lacks(&site.all_output(), &["secret"]);
    site.run_at("2099-01-02T00:00:00", &["--locked"]).succeeds();
    assert!(site.has("public/2099-01-01-secret"));
    let site = site.page("2099-01-01-early", "publishDate: 2020-01-01");
    site.write(
        "hugo.toml",
        "[frontmatter]\npublishDate = ['publishDate', ':filename']",
    )
    .build();
    assert!(site.has("public/2099-01-01-early") && !site.has("public/2099-01-01-secret"));
}

#[test]
fn options_that_are_computed_or_cut_short_fail_strict() {
    for (file, text) in [
        (
            "docusaurus.config.js",
            "const options = {exclude: ['secret/**']};\npresets: [{docs: options}]",
        ),
        (
            "docusaurus.config.js",
            "const options = {exclude: ['secret/**']};\npresets: [{docs: {...options}}]",
        ),
        (
            "docusaurus.config.js",
            "const exclude = ['secret/**'];\npresets: [{docs: {exclude}}]",
        ),
        (
            "docusaurus.config.js",
            "import options from './o.js';\npresets: [{docs: options}]",
        ),
        (
            "docusaurus.config.js",
            "plugins: [['@docusaurus/plugin-content-docs', options]]",
        ),
        (
            "eleventy.config.js",
            "config.ignores.add('{docs/secret,tmp}/**'); return {dir: {input: 'docs'}}",
        ),
        (
            "mkdocs.yml",
            "plugins:\n  - exclude:\n      glob: !ENV UNSET",
        ),
        (
            "mkdocs.yml",
            "site_name: x\nplugins:\n  - exclude:\n      glob: ['secret/*",
        ),
    ] {
        let site = Site::new().file("docs/a.md", "Text").file(file, text);
        site.run(&["docs", "--strict"])
            .fails(&[file, "may keep pages back"]);
    }
    let site = Site::new().file("docs/a.md", "Text");
    site.write(
        "docusaurus.config.js",
        "presets: [{docs: {remarkPlugins: [...base], // We include the API.\n}, blog: {exclude: ['x']}}]",
    )
    .run(&["docs", "--strict"])
    .succeeds();
}
