//! The search index: what it holds, and what becomes of its files.

#![cfg(feature = "search")]

use std::io::Read;

use crate::harness::{Site, assert_has, assert_lacks};

/// All that the index in the output says of its pages.
fn indexed(site: &Site) -> String {
    let mut text = String::new();
    for (_, bytes) in site.files("public/pagefind/fragment") {
        _ = flate2::read::GzDecoder::new(&bytes[..]).read_to_string(&mut text);
    }
    text
}

fn site() -> Site {
    Site::new()
        .file(
            "content/cookware/pan.md",
            "---\ndescription: Seasoned\ntags: Gifts\n---\nCornbread, [by](pot.md) <b>Ann</b>.",
        )
        .file("content/cookware/pot.md", "Marmalade.")
        .config("search = true")
}

#[test]
fn the_index_has_text_descriptions_and_categories_whatever_the_templates_mark() {
    let site = site()
        .page("unlisted", "unlisted: true\ntitle: Zebra")
        .page("noindex", "noindex: true\ntitle: Yak")
        .page("out", "in_search_index: false\ntitle: Walrus")
        .file(
            "templates/page.html",
            "<html><body data-pagefind-body>{{ page.title }} Boilerplate</body></html>",
        );
    site.build().has_no_warnings();
    let index = indexed(&site);
    assert_has(
        &index,
        &[
            "Seasoned. Cornbread, by Ann. Gifts.",
            "\"/cookware/\"",
            "\"/tags/gifts/\"",
        ],
    );
    assert_lacks(&index, &["Zebra", "Yak", "Walrus", "Boilerplate"]);
}

#[test]
fn pagefinds_own_box_gets_no_marks_that_it_would_show() {
    let site = site();
    site.build();
    assert_has(
        &indexed(&site),
        &["\"section\":\"Cookware\"", "\"category\""],
    );
    site.write(
        "templates/search.html",
        "<script src='/pagefind/pagefind-ui.js'></script>",
    )
    .build();
    assert_lacks(&indexed(&site), &["\"section\"", "\"category\""]);
}

#[test]
fn a_pages_own_html_element_does_not_name_the_files() {
    let site = site().file("content/pasted.md", "<html lang=\"../../x\">\n\nPasted.");
    site.build();
    assert_has(&indexed(&site), &["Pasted"]);
    assert_lacks(&site.read("public/.css-build-manifest.json"), &[".."]);
}

#[test]
fn a_withdrawn_page_leaves_the_index_and_the_index_leaves_with_search() {
    let site = site().file("content/cookware/lid.md", "Rhubarb.");
    site.build();
    assert_has(&indexed(&site), &["Rhubarb"]);
    site.write("content/cookware/lid.md", "---\ndraft: true\n---\nRhubarb.")
        .build()
        .has_no_warnings();
    assert_lacks(&indexed(&site), &["Rhubarb"]);
    site.write("css-build.toml", "").build().has_no_warnings();
    assert!(!site.has("public/pagefind") && !site.has("public/theme-search.js"));
}

#[test]
fn an_index_by_pagefinds_own_program_is_replaced_and_other_files_stay() {
    let site = site().config("");
    let run_pagefind = || {
        for name in [
            "pagefind-entry.json",
            "pagefind.js",
            "fragment/en_0.pf_fragment",
            "notes.txt",
        ] {
            site.write(&format!("public/pagefind/{name}"), "theirs");
        }
    };
    site.build();
    run_pagefind();
    site.build();
    assert!(site.has("public/pagefind/fragment/en_0.pf_fragment"));
    site.write("static/pagefind/pagefind.js", "other")
        .run(&[])
        .fails(&["did not write it"]);

    site.write("css-build.toml", "search = true")
        .write("static/pagefind/fragment/en_1.pf_fragment", "theirs")
        .write("static/pagefind/pagefind.js", "theirs");
    for _ in 0..2 {
        site.run(&["--strict"]).succeeds().has_no_warnings();
        let files = site.files("public/pagefind").into_iter();
        let theirs = Vec::from_iter(
            files
                .filter(|(_, bytes)| bytes == b"theirs")
                .map(|(path, _)| path),
        );
        assert_eq!(theirs, ["notes.txt"]);
        run_pagefind();
    }
}

#[test]
fn only_new_text_is_indexed_again() {
    let site = site();
    site.build();
    // An index that is kept keeps this extra file, which the manifest counts as one of its own.
    let path = "public/.css-build-manifest.json";
    let mut manifest: serde_json::Value = serde_json::from_str(&site.read(path)).unwrap();
    let files = manifest["files"].as_array_mut().unwrap();
    let mut witness = files
        .iter()
        .find(|file| file["path"] == "pagefind/pagefind-entry.json")
        .unwrap()
        .clone();
    witness["path"] = "pagefind/witness.pf_meta".into();
    files.push(witness);
    site.write(path, manifest.to_string()).write(
        "public/pagefind/witness.pf_meta",
        site.read("public/pagefind/pagefind-entry.json"),
    );

    site.write("stats.csv", "path,views\n/cookware/pot/,9000\n")
        .write(
            "css-build.toml",
            "search = true\nbase_url = '/shop/'\n[theme]\nfooter = 'New'",
        )
        .write("content/cookware/pot.md", "---\nweight: 2\n---\nMarmalade.")
        .build();
    assert!(site.has("public/pagefind/witness.pf_meta"));
    site.write("content/cookware/pot.md", "Quince.").build();
    assert!(!site.has("public/pagefind/witness.pf_meta"));
    assert_has(&indexed(&site), &["Quince"]);
}

#[test]
fn the_index_has_the_same_bytes_on_any_number_of_threads() {
    let site = Site::example().config("search = true");
    for threads in ["1", "5"] {
        let mut command = site.command(crate::harness::PROGRAM, &["-o", threads]);
        assert!(
            command
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert!(site.files("1/pagefind") == site.files("5/pagefind"));
}
