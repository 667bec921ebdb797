//! What `language` and `[words]` set.

use crate::harness::{Site, assert_has, assert_lacks};

fn blog(config: &str) -> Site {
    Site::new()
        .config(config)
        .page("a", "date: 2025-03-04\ntags: x\naliases: [/old/]")
        .page("b", "date: 2025-03-05")
}

#[test]
fn each_shipped_language_has_its_words_and_its_dates() {
    let cases = [
        ("en", "4 March 2025", "Next"),
        ("en-US", "March 4, 2025", "Next"),
        ("de-AT", "4. März 2025", "Weiter"),
        ("fr", "4 mars 2025", "Suivant"),
        ("es", "4 de marzo de 2025", "Siguiente"),
        ("pt_BR", "4 de março de 2025", "Seguinte"),
        ("ru", "4 марта 2025", "Дал"),
        ("ja", "2025年3月4日", "次"),
        ("zh-CN", "2025年3月4日", "下一"),
        ("ar", "مارس", "التالي"),
    ];
    for (language, date, next) in cases {
        let site = blog(&format!("language = \"{language}\""));
        assert_lacks(&site.build().has_no_warnings().stdout, &["no words"]);
        assert_has(&site.article("/a/"), &[date, next]);
        for url in ["/", "/a/", "/old/", "/404.html", "/tags/", "/tags/x/all/"] {
            assert_eq!(site.html(url).contains("dir=\"rtl\""), language == "ar");
            if !language.starts_with("en") {
                let english = [
                    "Skip to",
                    "Home",
                    "Latest",
                    "Breadcrumbs",
                    "Tags<",
                    "moved",
                    "not found",
                    "all pages",
                ];
                assert_lacks(&site.html(url), &english);
            }
        }
    }
}

#[test]
fn another_language_has_its_dates_and_direction_and_says_that_its_words_are_english() {
    let site = blog("language = \"he\"");
    site.build()
        .has_no_warnings()
        .says(&["no words for the language `he`", "[words]"]);
    assert_has(
        &site.html("/a/"),
        &["<html lang=\"he\" dir=\"rtl\">", "במרץ", "Next"],
    );
    let site = blog("language = \"not a language\"");
    site.build();
    assert_has(&site.html("/a/"), &["4 March 2025"]);
}

#[test]
fn titles_sort_by_the_languages_alphabet() {
    let site = ["Zebra", "Äpfel", "Apfel 10", "apfel 9", "Öl"]
        .iter()
        .enumerate()
        .fold(Site::new(), |site, (index, title)| {
            site.page(&format!("p{index}"), &format!("title: {title}"))
        });
    site.write("css-build.toml", "language = \"de\"").build();
    assert_eq!(
        site.menu("/"),
        ["[Äpfel]", "[apfel 9]", "[Apfel 10]", "[Öl]", "[Zebra]"]
    );
    site.write("css-build.toml", "language = \"sv\"").build();
    assert_eq!(
        site.menu("/"),
        ["[apfel 9]", "[Apfel 10]", "[Zebra]", "[Äpfel]", "[Öl]"]
    );
}

#[test]
fn ranges_of_titles_follow_that_alphabet_too() {
    let site = (0..80).fold(Site::new().config("language = \"sv\""), |site, index| {
        site.page(
            &format!("p{index}"),
            &format!("title: {} {index}", ["Äng", "Apa", "Zon", "Öga"][index % 4]),
        )
    });
    site.build();
    assert_eq!(
        site.plan()
            .titles("group")
            .iter()
            .map(|title| title.chars().nth(7).unwrap())
            .collect::<String>(),
        "AZÄÖ"
    );
    assert_eq!(site.headings("/"), ["A", "Z", "Ä", "Ö"]);
}

#[test]
fn words_can_be_overridden_and_added_and_stay_text() {
    let site = blog("[words]\nnext = \"On & <on>\"");
    site.build().has_no_warnings();
    assert_has(&site.article("/a/"), &["On &amp; &lt;on&gt;"]);
    let words = "[words]\nmarch = \"Lenzing\"\ndate = \"{year}, {month} {day}\"\nfoot = { one = \"{count} foot\", other = \"{count} <feet>\" }";
    let site = site.config(words).file(
        "templates/page.html",
        "{{ page.date_text }}; {{ say(word=\"foot\", count=1) }}; {{ say(word=\"foot\", count=2) }}",
    );
    site.build().has_no_warnings();
    assert_eq!(site.html("/a/"), "2025, Lenzing 4; 1 foot; 2 &lt;feet&gt;");
}

#[test]
fn a_misspelled_word_is_pointed_out() {
    blog("[words]\nlastest = \"New\"")
        .build()
        .warns(&["`lastest`", "did you mean `latest`?"]);
    blog("[words]\nmore = \"{cnt} more\"\ndate = \"%Y\"")
        .build()
        .warns(&["it takes {count}", "it takes {day}"]);
    blog("[words]\nlatest = 3")
        .run(&[])
        .fails(&["css-build.toml:2", "expected text"]);
    blog("")
        .file("templates/page.html", "\n{{ say(word=\"nope\") }}")
        .run(&[])
        .fails(&["page.html:2", "no word `nope`"]);
}
