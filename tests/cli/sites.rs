//! Made-up sites whose menus are easily got wrong, each modelled on a real one.

use crate::harness::{Site, in_repository};

pub const WHOLE: &str = "lists = \"whole\"\n";

/// The configs for the strict tree and for whole lists.
pub const MODES: [&str; 2] = ["", WHOLE];

pub const INITIALS: &str = "bcdfghjklmnprstvw";

/// Returns a word of its own for each index below 4,913. The initials take turns.
pub fn word(index: usize) -> String {
    let consonant = |power: u32| INITIALS.as_bytes()[index / 17usize.pow(power) % 17];
    let vowel = |place: u32| b"aeiou"[(index / 17 + place as usize) % 5];
    (0..3)
        .flat_map(|place| [consonant(place), vowel(place)])
        .map(char::from)
        .collect()
}

/// The example's 67 notes, which have no folders and no tags, with whole lists.
pub fn notes() -> Site {
    Site::copy_of(&in_repository("example-notes"))
}

/// A blog of 389 posts, with very uneven years from 2010 to 2019.
pub fn diary() -> Site {
    let years = [5, 110, 8, 20, 70, 6, 35, 110, 10, 15]
        .into_iter()
        .enumerate();
    years.fold(Site::new().page("about", ""), |site, (year, posts)| {
        site.pages(posts, |index| {
            let date = format!("{}-{}-{}", 2010 + year, 1 + index % 12, 1 + index / 12);
            (format!("diary/p{year}-{index}"), format!("date: {date}"))
        })
    })
}

/// So many titles are in `/garden/seeds/`, and there are two short folders besides.
pub fn catalogue(titles: usize) -> Site {
    Site::new()
        .pages(titles, |index| {
            (format!("garden/seeds/{}", word(index)), String::new())
        })
        .pages(12, |index| {
            (format!("garden/tools/n{index}"), String::new())
        })
        .pages(12, |index| (format!("help/n{index}"), String::new()))
}

/// There are 110 folders, of which a few are large and most have one to three pages.
pub fn named_folders() -> Site {
    (0..110).fold(Site::new(), |site, folder| {
        let pages = if folder % 21 == 0 { 20 } else { 1 + folder % 3 };
        site.pages(pages, |index| {
            (format!("{}/t{index}", word(folder)), String::new())
        })
    })
}

/// Each of `/features/`, `/rivals/` and `/uses/` has the pages `p0` to `p19`.
pub fn three_folders() -> Site {
    Site::new().pages(60, |index| {
        let folder = ["features", "rivals", "uses"][index % 3];
        (format!("{folder}/p{}", index / 3), String::new())
    })
}

/// Three sections have twenty weighted steps each, and the stats favour two of the first section's.
pub fn tutorial() -> Site {
    let sections = ["start", "tasks", "reference"];
    let mut stats = String::from("path,views\n");
    let mut site = Site::new();
    for (position, section) in sections.into_iter().enumerate() {
        site = site.page(
            &format!("{section}/_index"),
            &format!("weight: {}", position + 1),
        );
        for step in 1..=20 {
            // The titles run against the weights.
            let front_matter = format!("title: Step {}\nweight: {step}", 21 - step);
            site = site.page(&format!("{section}/s{step}"), &front_matter);
            let views = match (section, step) {
                ("start", 5) => 3000,
                ("start", 6) => 4000,
                _ => 50,
            };
            stats += &format!("/{section}/s{step}/,{views}\n");
        }
    }
    site.file("stats.csv", stats)
}

pub const MEATS: [&str; 3] = ["beef", "chicken", "fish"];
pub const DISHES: [&str; 4] = ["soup", "stew", "pie", "salad"];

/// Each of 120 recipes in one folder has a meat and a dish.
pub fn recipes() -> Site {
    Site::new().pages(120, |index| {
        let tags = format!("tags: [{}, {}]", MEATS[index % 3], DISHES[index % 4]);
        (format!("recipes/{}", word(index)), tags)
    })
}

/// Returns the URL of one of the [`recipes`].
pub fn recipe(index: usize) -> String {
    format!("/recipes/{}/", word(index))
}
