//! `css-build suggest`: what it finds, what it promises, and what it leaves alone.

use serde_json::Value;

use crate::harness::{PROGRAM, Run, Site, assert_has, assert_lacks, between};
use crate::sites::{MODES, WHOLE, notes, word};
use crate::topics::members;

pub fn advice(site: &Site, flags: &[&str]) -> Value {
    let run = site
        .run(&[&["suggest", "--json"], flags].concat())
        .succeeds();
    serde_json::from_str(&run.stdout).unwrap()
}

fn suggested(advice: &Value) -> Vec<&Value> {
    let suggestions = advice["suggestions"].as_array().unwrap().iter();
    suggestions
        .flat_map(|it| it["changes"].as_array().unwrap())
        .collect()
}

/// Returns the names of the changes of one kind, sorted, whether or not they pay.
fn found(site: &Site, kind: &str) -> Vec<String> {
    let advice = advice(site, &[]);
    let all = suggested(&advice)
        .into_iter()
        .chain(advice["left_out"].as_array().unwrap());
    let of_kind = all.filter(|change| change["kind"] == kind);
    let mut names = Vec::from_iter(of_kind.map(|it| it["name"].as_str().unwrap().to_owned()));
    names.sort();
    names
}

fn apply(site: &Site, names: &[&str]) -> Run {
    site.run(&[&["suggest", "--apply"], names].concat())
        .succeeds()
}

fn note(site: Site, name: &str, title: &str, text: &str) -> Site {
    site.file(
        &format!("content/{name}.md"),
        format!("# {title}\n\n{text}\n"),
    )
}

/// Pages that have no word in common, so that they make a list long and no topic.
fn filler(site: Site, count: usize) -> Site {
    (0..count).fold(site, |site, index| {
        note(
            site,
            &format!("filler-{index}"),
            &word(index),
            &word(1000 + index),
        )
    })
}

/// Applies the first suggestion, and then all, each to a copy, and compares the next build with the promise.
/// Returns how many suggestions there are.
pub fn check_savings(site: &Site) -> usize {
    let before = site.plan().number("visit_cost");
    let advice = advice(site, &[]);
    let suggestions = advice["suggestions"].as_array().unwrap();
    let savings = Vec::from_iter(suggestions.iter().map(|it| it["saving"].as_f64().unwrap()));
    assert!(savings.is_sorted_by(|a, b| a >= b) && savings.iter().all(|&it| it > 0.0));
    let ends = [suggestions.first(), suggestions.last()]
        .into_iter()
        .flatten();
    let named = ends.map(|it| (vec![it["name"].as_str().unwrap()], &it["saving"]));
    for (names, promised) in named.chain([(Vec::new(), &advice["saving"])]) {
        let copy = Site::copy_of(&site.path(""));
        apply(&copy, &names);
        copy.build();
        let delivered = before - copy.plan().number("visit_cost");
        let promised = promised.as_f64().unwrap();
        assert!(
            (delivered - promised).abs() <= 0.1 * promised + 1e-9,
            "{names:?}: {promised} was promised, and {delivered} delivered"
        );
    }
    suggestions.len()
}

const TOPICS: [&str; 8] = [
    "Docker",
    "GitHub Actions",
    "SQLite",
    "bike",
    "macOS",
    "pytest",
    "sourdough",
    "tomatoes",
];

#[test]
fn topics_are_named_as_the_site_spells_them_and_take_pages_by_their_text() {
    let site = notes();
    assert_eq!(found(&site, "topic"), TOPICS);
    let pages = site.files("content");
    apply(&site, &[]).says(&["Accepted 8 changes", "Wrote topics.toml."]);
    assert_eq!(site.files("content"), pages);
    let sqlite = members(&site, "/tags/sqlite/");
    assert_eq!(sqlite.len(), 9);
    assert!(sqlite.contains(&"reading-a-query-plan.md".to_owned()));
}

#[test]
fn the_next_build_delivers_each_saving() {
    for mode in MODES {
        let site = filler(notes(), 60).config(mode);
        assert!(check_savings(&site) > 1);
        site.build();
        assert!(check_savings(&site) > 1);
        site.write(
            "stats.csv",
            "path,views\n/scoring-sourdough/,900\n/filler-3/,40\n",
        );
        assert!(check_savings(&site) > 0);
    }
}

#[test]
fn a_site_that_topics_would_not_help_gets_none() {
    let site = notes();
    for name in site
        .files("content")
        .keys()
        .filter(|name| !name.contains("docker") && !name.contains("bike"))
    {
        site.remove(&format!("content/{name}"));
    }
    let site = filler(site, 10);
    assert_eq!(found(&site, "topic"), ["Docker", "bike"]);
    assert!(suggested(&advice(&site, &[])).is_empty());
    apply(&site, &[]).says(&["no file was changed"]);
    assert!(!site.has("topics.toml"));
    apply(&site, &["docker"]);
    assert_eq!(site.plan().titles("tag"), ["Tags", "Docker"]);
}

#[test]
fn parts_of_names_and_common_verbs_are_no_topics_and_spellings_are_one() {
    let mut site = filler(Site::new(), 60);
    for index in 0..6 {
        let (own, name) = (word(2000 + index), ["SQLite", "sqlite3"][index / 3]);
        let text = "I use shot-scraper for it. The options of shot-scraper are on example.com, using the options.";
        site = note(
            site,
            &format!("a{index}"),
            &format!("Using shot-scraper options for {own}"),
            text,
        );
        let text =
            format!("The vacuum pragma of {name} is slow. I like {name}, and its vacuum pragma.");
        site = note(
            site,
            &format!("b{index}"),
            &format!("{own} in {name}"),
            &text,
        );
    }
    let topics = found(&site, "topic");
    assert_eq!(topics.len(), 2, "{topics:?}");
    assert_eq!(topics[1], "shot-scraper");
    apply(&site, &[&topics[0]]);
    assert_eq!(
        members(&site, &format!("/tags/{}/", topics[0].to_lowercase())).len(),
        6
    );
}

#[test]
fn a_page_joins_the_language_of_its_code() {
    let code = "```py\nimport collections\nprint(collections.Counter(open('words.txt').read().split()).most_common(3))\n```";
    let site = (0..4).fold(filler(Site::new(), 60), |site, index| {
        let text = format!("This is how I do it in Python.\n\n{code}");
        note(
            site,
            &format!("p{index}"),
            &format!("{} in Python", word(2000 + index)),
            &text,
        )
    });
    let site = note(site, "count", "Counting", code);
    apply(&site, &["Python"]);
    assert!(members(&site, "/tags/python/").contains(&"count.md".to_owned()));
}

#[test]
fn a_hub_note_names_the_topic_of_the_notes_that_it_gathers() {
    let links: String = (0..6)
        .map(|index| format!("- [[filler-{index}]]\n"))
        .collect();
    let site = note(filler(Site::new(), 60), "hub", "Beekeeping MOC", &links);
    let list =
        |from: usize| String::from_iter((from..from + 6).map(|it| format!("- [[filler-{it}]]\n")));
    let site = note(site, "ml", "Machine Learning", &list(10));
    let site = note(site, "week", "Week 12", &list(20));
    let site = note(site, "swarm", "A swarm", "Up: [[hub]]");
    assert_eq!(found(&site, "topic"), ["Beekeeping", "Machine Learning"]);
    apply(&site, &["Beekeeping"]);
    assert_eq!(members(&site, "/tags/beekeeping/").len(), 8);
}

#[test]
fn each_language_of_the_theme_gets_its_nouns_and_not_its_empty_words() {
    // Each has its code, a topic, a title and a text. `*` is a word of that page alone.
    for [language, topic, title, text] in [
        [
            "en",
            "soup",
            "An easy recipe for soup with *",
            "We cook the soup. It is a recipe for a soup.",
        ],
        [
            "de",
            "Suppe",
            "Ein Rezept für Suppe mit *",
            "Wir kochen die Suppe. Das ist ein Rezept für eine Suppe.",
        ],
        [
            "es",
            "sopa",
            "Una receta de sopa con *",
            "Hacemos la sopa. Es una receta para una sopa.",
        ],
        [
            "fr",
            "soupe",
            "Une recette de soupe avec *",
            "Nous aimons la soupe. C'est une recette de soupe.",
        ],
        [
            "pt",
            "sopa",
            "Uma receita de sopa com *",
            "Fazemos a sopa. É uma receita de sopa.",
        ],
        [
            "ru",
            "Суп",
            "Суп и *, простой рецепт",
            "Это рецепт для супа. Мы не без супа, и вот суп.",
        ],
        [
            "ar",
            "الحساء",
            "وصفة في الحساء مع *",
            "هذه وصفة في الحساء. نحن مع الحساء.",
        ],
        [
            "zh",
            "豆腐",
            "*豆腐的做法",
            "这是豆腐的做法。我们都要豆腐。",
        ],
        [
            "ja",
            "豆腐",
            "*と豆腐のレシピ",
            "これは豆腐のレシピです。豆腐がいいです。",
        ],
    ] {
        let site = filler(Site::new(), 60).config(&format!("language = \"{language}\""));
        let site = (0..8).fold(site, |site, index| {
            note(
                site,
                &format!("p{index}"),
                &title.replace('*', &word(2000 + index)),
                text,
            )
        });
        assert_eq!(found(&site, "topic"), [topic], "{language}");
        apply(&site, &[topic]);
        let site = note(site, "new", &title.replace('*', "x"), "");
        let url = format!("/tags/{}/", topic.to_lowercase());
        assert_eq!(members(&site, &url).len(), 9, "{language}");
    }
}

#[test]
fn unpublished_text_shapes_nothing() {
    let plain = advice(&notes(), &[]);
    let mut site = notes();
    for (index, key) in ["draft: true", "publish: false", "publishDate: 2999-01-01"]
        .iter()
        .cycle()
        .take(12)
        .enumerate()
    {
        let text = format!(
            "---\ntitle: Zanzibar in Docker\n{key}\n---\nWe buy Zanzibar, and keep Zanzibar."
        );
        site = site.file(&format!("content/zanzibar-{index}.md"), text);
    }
    for name in site
        .files("content")
        .keys()
        .filter(|name| name.contains("bike"))
    {
        let path = format!("content/{name}");
        let secret = "We buy Zanzibar, and keep Zanzibar, all of Zanzibar.";
        let more = format!(
            "\n<!-- {secret} -->\n\n%% {secret} %%\n\n[{secret}](zanzibar-1.md) <!-- {secret} -->\n\n<div>\n<!--\n\n{secret}\n\n-->\n</div>\n"
        );
        site.write(&path, site.read(&path) + &more);
    }
    assert_eq!(advice(&site, &[]), plain);
    assert_eq!(advice(&site, &["--drafts"]), plain);
    site.run(&["report", "--drafts"]).succeeds();
    assert_lacks(
        between(&site.read("css-build-report.html"), "<h2>Advice", "<h3>"),
        &["Zanzibar"],
    );
}

#[test]
fn an_unlisted_page_names_no_topic() {
    let site = (0..6).fold(notes(), |site, index| {
        let text = "---\ntitle: Zanzibar\nunlisted: true\n---\nWe buy Zanzibar, and keep Zanzibar.";
        site.file(&format!("content/z{index}.md"), text)
    });
    assert_eq!(found(&site, "topic"), TOPICS);
}

#[test]
fn a_second_run_changes_nothing_and_threads_make_no_difference() {
    let [one, many] = ["1", "4"].map(|threads| {
        let site = notes();
        let mut command = site.command(PROGRAM, &["suggest", "--apply"]);
        Run::of(command.env("RAYON_NUM_THREADS", threads), b"").succeeds();
        site
    });
    let written = one.read("topics.toml");
    assert_eq!(many.read("topics.toml"), written);
    for _ in 0..2 {
        apply(&one, &[]).says(&["no file was changed"]);
        apply(&one, &["Docker"]).says(&["no file was changed"]);
        assert_eq!(one.read("topics.toml"), written);
        one.build();
    }
}

#[test]
fn the_owners_edits_outlast_new_content() {
    let site = notes();
    apply(&site, &[]);
    let written = site.read("topics.toml");
    let docker = between(&written, "[[topic]]\ntitle = \"Docker\"", "\n\n");
    let edited = written
        .replace(docker, "# No containers here.\n")
        .replace("title = \"bike\"", "title = \"Cycling\" # mine")
        .replace("  \"winter-tyres-for-the-bike.md\",\n", "")
        .replace("  \"dates-in-sqlite-are-just-text.md\",\n", "")
        .replace("  \"reading-a-query-plan.md\",\n", "");
    site.write("topics.toml", edited.replace('\n', "\r\n"));
    let site = note(site, "bell", "A bell for the bike", "It is loud.");
    let text = "A slow query needs an index on the column of the table. So SQLite says, and SQLite is right about a table.";
    let site = note(site, "slow", "Slow again", text);

    assert!(found(&site, "topic").is_empty());
    assert_eq!(found(&site, "pages"), ["SQLite"]);
    apply(&site, &["SQLite"]);
    let rewritten = site.read("topics.toml").replace("\r\n", "\r");
    assert_has(
        &rewritten,
        &[
            "# No containers here.\r",
            "\"Cycling\" # mine\r",
            "\"slow.md\",",
        ],
    );
    assert_lacks(
        &rewritten,
        &["\n", "docker", "winter-tyres", "reading-a-query-plan"],
    );
    let cycling = members(&site, "/tags/cycling/").join(" ");
    assert_has(&cycling, &["bell.md"]);
    assert_lacks(&cycling, &["winter-tyres"]);
    assert_lacks(
        &members(&site, "/tags/sqlite/").join(" "),
        &["dates-in", "query-plan"],
    );
    site.run(&["suggest", "--apply", "Docker"])
        .fails(&["it was removed", "[suggested]"]);
}

/// Each post has the tag `post` and one of these.
fn tagged() -> Site {
    let tags = [
        "container",
        "containers",
        "containers",
        "firewall",
        "firewalld",
        "travel",
    ];
    Site::new().pages(90, |index| {
        let front_matter = format!("title: {}\ntags: [post, {}]", word(index), tags[index % 6]);
        (word(index), front_matter)
    })
}

#[test]
fn tags_are_merged_and_ignored_in_the_config_whose_comments_stay() {
    let config = "# Mine.\nlists = \"whole\" # why not\n\n[tags]\n# Old ones.\nignore = [\n  \"travel\" # rare\n]\n\n[extra]\nx = 1\n";
    let site = tagged().config(config);
    assert_eq!(found(&site, "merge"), ["container"]);
    assert_eq!(found(&site, "ignore"), ["post"]);
    apply(&site, &["container", "post"]).says(&["topics.toml and css-build.toml"]);
    let rules = "  \"travel\", # rare\n  \"post\",\n]\nrename = { container = \"containers\" }\n";
    assert_eq!(
        site.read("css-build.toml"),
        config.replace("  \"travel\" # rare\n]\n", rules)
    );
    site.build().has_no_warnings();
    assert_eq!(members(&site, "/tags/containers/").len(), 45);

    let site = site.config(config);
    assert!(found(&site, "merge").is_empty() && found(&site, "ignore").is_empty());
}

#[test]
fn a_rule_that_pays_is_delivered() {
    let site = tagged().config(WHOLE);
    let advice = advice(&site, &[]);
    assert!(suggested(&advice).iter().any(|it| it["kind"] == "ignore"));
    check_savings(&site);
}

#[test]
fn the_first_rule_goes_at_the_end_of_the_config_or_into_a_new_one() {
    let rule = "[tags]\nrename = { container = \"containers\" }\n";
    let site = tagged();
    apply(&site, &["container"]);
    assert_eq!(site.read("css-build.toml"), rule);
    let site = tagged().config("title = \"A\"\n# latest = 3");
    apply(&site, &["container"]);
    assert_eq!(
        site.read("css-build.toml"),
        format!("title = \"A\"\n# latest = 3\n\n{rule}")
    );
}

#[test]
fn words_that_only_look_alike_are_not_merged_and_no_tag_gets_two_rules() {
    let tags = ["Küche", "Kuchen", "Reis", "Reisen", "other", "others"];
    let site = Site::new().config("language = \"de\"").pages(30, |index| {
        (word(index), format!("tags: [{}]", tags[index % 6]))
    });
    assert!(found(&site, "merge").is_empty());
    assert_eq!(found(&site, "ignore"), ["other", "others"]);

    let site = (0..12).fold(
        filler(Site::new(), 60).config("language = \"de\""),
        |site, index| {
            let name = tags[index % 2];
            note(
                site,
                &format!("p{index}"),
                &format!("{name} mit {}", word(2000 + index)),
                &format!("Wir haben {name}, und zwar {name}."),
            )
        },
    );
    assert_eq!(found(&site, "topic"), ["Kuchen", "Küche"]);
}

#[test]
fn a_book_that_has_its_own_settings_gets_no_config() {
    let site = tagged().file("book.toml", "[book]\nsrc = \"content\"");
    assert!(found(&site, "merge").is_empty() && found(&site, "ignore").is_empty());
}

#[test]
fn a_removed_page_stays_out_when_a_rule_renames_its_topic() {
    let site = notes();
    apply(&site, &[]);
    let edited = site
        .read("topics.toml")
        .replace("  \"winter-tyres-for-the-bike.md\",\n", "");
    let site = site
        .file("topics.toml", edited)
        .config("[tags]\nrename = { bike = \"Bikes\" }");
    assert!(found(&site, "pages").is_empty());
}

#[test]
fn a_removed_topic_can_be_written_anew_or_asked_for_again() {
    let site = notes().config("");
    apply(&site, &[]);
    let written = site.read("topics.toml");
    let docker = between(&written, "[[topic]]\ntitle = \"Docker\"", "\n\n");
    let own = "[[topic]]\ntitle = \"Docker\"\nwords = [\"docker\"]";
    site.write("topics.toml", written.replace(docker, own));
    assert_eq!(members(&site, "/tags/docker/").len(), 7);

    let record = between(&written, "Docker = ", "\n");
    site.write(
        "topics.toml",
        written.replace(docker, "").replace(record, ""),
    );
    apply(&site, &[]);
    assert_eq!(members(&site, "/tags/docker/").len(), 8);
}

#[test]
fn a_file_with_inline_tables_can_be_added_to() {
    for text in [
        "topic = []",
        "topic = [{ title = \"Desk\", words = [\"desk\"] }]\nsuggested = { rules = [] }",
    ] {
        let site = notes().file("topics.toml", text);
        let tags = site.plan().titles("tag").len().max(1);
        apply(&site, &[]);
        assert_eq!(site.plan().titles("tag").len(), tags + TOPICS.len());
    }
}

#[test]
fn a_config_that_is_not_utf_8_is_left_alone() {
    let config = b"title = \"Caf\xe9\"";
    let site = tagged().file("css-build.toml", config);
    site.run(&["suggest", "--apply", "container"])
        .fails(&["cannot be added to", "save it as UTF-8"]);
    assert!(!site.has("topics.toml") && site.files("")["css-build.toml"] == config);
}

#[test]
fn an_unrelated_page_brings_up_nothing_about_the_old_ones() {
    let site = notes();
    apply(&site, &[]);
    let site = note(site, "hello", "Hello", "Good day.");
    assert!(found(&site, "pages").is_empty() && found(&site, "topic").is_empty());
}

#[test]
fn a_page_whose_title_names_a_tag_is_offered_to_it() {
    let site = tagged()
        .config(WHOLE)
        .page("lone", "title: Opening a port in firewalld");
    assert_eq!(found(&site, "pages"), ["firewalld"]);
    apply(&site, &["firewalld"]);
    assert!(members(&site, "/tags/firewalld/").contains(&"lone.md".to_owned()));
    assert!(found(&site, "pages").is_empty());
}

#[test]
fn a_word_in_another_sense_is_not_offered_to_the_tag() {
    let site = (0..4).fold(filler(Site::new(), 30), |site, index| {
        let text = format!("---\ntitle: {} on the Mac\ntags: [mac]\n---\nMy old Mac has a dock, and the Mac is slow.", word(2000 + index));
        site.file(&format!("content/m{index}.md"), text)
    });
    let site = note(
        site,
        "address",
        "Errors about MAC addresses",
        "The switch refuses it.",
    );
    assert!(found(&site, "pages").is_empty());
    let site = note(site, "backup", "Backing up a Mac", "It takes long.");
    assert_eq!(found(&site, "pages"), ["mac"]);
}

#[test]
fn the_report_has_the_same_list() {
    let site = filler(notes(), 60);
    site.run(&["report"]).succeeds();
    let report = site.read("css-build-report.html");
    let rows = Vec::from_iter(
        between(&report, "id=\"tips\"", "</table>")
            .split("<summary>")
            .skip(1),
    );
    let advice = advice(&site, &[]);
    let mut suggestions = advice["suggestions"].as_array().unwrap().clone();
    suggestions.sort_by_key(|it| it["changes"].as_array().unwrap().len() > 1);
    assert!(rows.len() > 1 && rows.len() == suggestions.len());
    for (row, suggestion) in rows.iter().zip(suggestions) {
        let saving = format!("{:.2} s", suggestion["saving"].as_f64().unwrap());
        assert_has(row, &[suggestion["text"].as_str().unwrap(), &saving]);
    }
}

#[test]
fn a_wrong_name_writes_nothing_and_a_path_is_the_content_folder() {
    let site = notes();
    site.run(&["suggest", "--apply", "Docker", "SQLiet"])
        .fails(&["did you mean `SQLite`?"]);
    site.run(&["suggest", "--apply", "content"])
        .fails(&["before --apply"]);
    assert!(!site.has("topics.toml"));
    apply(&site, &["Docker", "./content"]).says(&["Accepted 1 change."]);
}

#[test]
fn a_file_of_other_data_is_not_overwritten() {
    let site = notes().file("topics.toml", "colour = \"red\"");
    site.run(&["suggest", "--apply"])
        .fails(&["topics.toml", "rename it"]);
    assert_eq!(site.read("topics.toml"), "colour = \"red\"");
}
