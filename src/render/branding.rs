//! What makes the theme a site's own: its title, and the keys of `[theme]`.

use csscolorparser::Color;
use tera::Value;

use super::variables::{list, map};
use super::{Bodies, Id};
use crate::config::Settings;
use crate::config::generators::mdbook::{BOOK_FILE, Book};
use crate::diagnostic::{Flaw, Warnings};
use crate::markdown::{self, Link};
use crate::paths::{find_upward, folder_of, is_same_folder, is_within};
use crate::pictures;
use crate::site::{Node, Site};
use crate::text::{self, slug};
use crate::url;

/// These name a page, and no site.
const NAMES_OF_A_HOME_PAGE: [&str; 6] = [
    "home",
    "home page",
    "homepage",
    "index",
    "readme",
    "welcome",
];

/// These say nothing of what a folder holds.
const NAMES_OF_A_CONTENT_FOLDER: [&str; 6] = ["content", "src", "source", "pages", "site", "md"];

/// Returns the title that the owner has given the site, in any of the places where they may have.
pub fn given_title(site: &Site, settings: &Settings) -> Option<String> {
    let of_generator = || {
        let mut configs = settings.generator_configs.for_content();
        configs.find_map(|config| {
            config
                .keys
                .get("site_name")
                .text()
                .or(config.keys.get("title").text())
        })
    };
    let of_book = || {
        let book = Book::in_folder(folder_of(&find_upward(&settings.content, &[BOOK_FILE])?));
        let title = book.config["book"]["title"].as_str()?;
        is_same_folder(&book.source_folder(), &settings.content).then(|| text::one_line(title))
    };
    let title = settings
        .title
        .clone()
        .or_else(|| of_generator().map(text::one_line));
    let title = title.or_else(of_book).filter(|title| !title.is_empty());
    title.or_else(|| title_of_home(site).map(str::to_owned))
}

/// Returns the home page's title, unless that only says which page it is.
fn title_of_home(site: &Site) -> Option<&str> {
    let title = site[Id::HOME].title.as_str();
    let is_generic = NAMES_OF_A_HOME_PAGE.contains(&&*text::fold(title))
        || title == site.language.words.text("home");
    (!is_generic).then_some(title)
}

/// The name of the site's root is never taken, since it differs from one checkout to the next.
pub fn site_title(site: &Site, settings: &Settings) -> String {
    let of_folder = || {
        let name = settings
            .content_name()
            .filter(|_| !is_within(&settings.root, &settings.content))?;
        (!NAMES_OF_A_CONTENT_FOLDER.contains(&&*text::fold(name))).then(|| slug::title_from(name))
    };
    let of_host = || settings.public_host.as_ref().map(ToString::to_string);
    let title = given_title(site, settings)
        .or_else(of_host)
        .or_else(of_folder);
    title.unwrap_or_else(|| kind_of_site(site))
}

/// Returns the name of the one section that holds the whole site, or else "Blog" or "Documentation".
fn kind_of_site(site: &Site) -> String {
    let pages = site.nodes.ids_where(Node::is_listed_page).count();
    let posts = site.nodes.ids_where(Node::is_post).count();
    let mut top = site[Id::HOME]
        .members
        .iter()
        .filter(|&&id| site[id].is_page_or_section());
    match (top.next(), top.next()) {
        _ if 2 * posts > pages => site.language.words.text("blog").into(),
        (Some(&only), None) if site[only].is_topic() => site[only].title.clone(),
        _ => site.language.words.text("documentation").into(),
    }
}

/// Returns the variable `site.theme`.
pub fn theme_variable(bodies: &Bodies<'_>, warnings: &mut Warnings) -> Value {
    let options = &bodies.settings.theme;
    let mut address = |key: &str, typed: &str| address_of(bodies, key, typed, warnings);
    let logo = options.logo.as_ref().map(|typed| address("logo", typed));
    let dark_logo = options
        .dark_logo
        .as_ref()
        .map(|typed| address("dark_logo", typed));
    let favicon = options
        .favicon
        .as_ref()
        .map(|typed| address("favicon", typed));
    let stylesheet = options
        .stylesheet
        .as_ref()
        .map(|typed| address("stylesheet", typed));
    let links = list(options.links.iter().map(|link| {
        let url = address("links", &link.url);
        map([("title", link.title.as_str().into()), ("url", url.into())])
    }));
    let footer = options.footer.as_ref().map(|text| {
        Value::safe_string(&markdown::render_short(text, |typed| {
            address("footer", typed)
        }))
    });
    let logo_file = logo
        .as_ref()
        .and_then(|href| bodies.pictures().file_at(href));
    let logo_size = logo_file.and_then(pictures::measure);
    // The sites that show a link's preview take no SVG.
    let raster_logo = logo
        .as_ref()
        .filter(|_| logo_file.is_some_and(pictures::is_editable));
    let image = raster_logo.map(|href| bodies.settings.base_url.with_host(href));
    map([
        ("favicon", favicon.or(logo.clone()).into()),
        ("logo", logo.into()),
        ("dark_logo", dark_logo.into()),
        ("image", image.into()),
        ("logo_width", logo_size.map(|size| size.width).into()),
        ("logo_height", logo_size.map(|size| size.height).into()),
        ("links", links),
        ("footer", footer.into()),
        ("stylesheet", stylesheet.into()),
    ])
}

/// An address is read as a link on the home page is, or as a path from the site's root.
fn address_of(bodies: &Bodies<'_>, key: &str, typed: &str, warnings: &mut Warnings) -> String {
    // A whole address is taken as it is, since another program on the site's host may answer it.
    if url::is_elsewhere(typed.trim(), false) {
        return typed.trim().to_owned();
    }
    let resolve = |target: &str| bodies.resolve(Id::HOME, &Link::to(target));
    let mut resolved = resolve(typed);
    let path = typed.trim_start_matches("./").trim_start_matches('/');
    let from_root = resolve(&format!(
        "/{}",
        path.strip_prefix("static/").unwrap_or(path)
    ));
    if resolved.flaw.is_some() && from_root.flaw.is_none() {
        resolved = from_root;
    }
    if let Some((flaw, mut problem)) = resolved.flaw {
        if flaw == Flaw::BrokenLink && !["links", "footer"].contains(&key) {
            problem = problem.remedy(
                "put the file in static/ or in the content folder, and give its path from there",
            );
        }
        warnings.add(flaw, bodies.settings.at_key(&["theme", key], problem));
    }
    resolved.href.unwrap_or_else(|| typed.trim().to_owned())
}

/// Links stand on these, the darkest of the light theme's backgrounds and the lightest of the dark one's.
const LIGHT_BACKGROUND: Color = Color::from_rgba8(0xe4, 0xe4, 0xe8, 0xff);
const DARK_BACKGROUND: Color = Color::from_rgba8(0x30, 0x33, 0x3a, 0xff);

/// WCAG asks this of text.
const LEAST_CONTRAST: f32 = 4.5;

/// Returns the rules that give links the `accent`, made darker or lighter until it can be read.
pub fn accent_rules(accent: &Color) -> String {
    let on_light = readable(accent, &LIGHT_BACKGROUND, 0.0);
    let on_dark = readable(accent, &DARK_BACKGROUND, 1.0);
    let (on_light, on_dark) = (on_light.to_css_hex(), on_dark.to_css_hex());
    let accent = accent.to_css_hex();
    format!(
        "\n:root {{ --accent: {accent}; --link: {on_light}; }}\n\
         @media (prefers-color-scheme: dark) {{ :root {{ --link: {on_dark}; }} }}\n"
    )
}

/// Moves the lightness of `colour` toward the `extreme`, no further than it must.
fn readable(colour: &Color, background: &Color, extreme: f32) -> Color {
    const STEPS: u8 = 100;
    let [hue, saturation, lightness, _] = colour.to_hsla();
    let at_step = |step: u8| {
        let share = f32::from(step) / f32::from(STEPS);
        let moved = Color::from_hsla(
            hue,
            saturation,
            lightness + (extreme - lightness) * share,
            1.0,
        );
        Color::from(moved.to_rgba8())
    };
    let found = (0..STEPS)
        .map(at_step)
        .find(|it| contrast(it, background) >= LEAST_CONTRAST);
    found.unwrap_or_else(|| at_step(STEPS))
}

fn contrast(one: &Color, other: &Color) -> f32 {
    const FLARE: f32 = 0.05;
    let (one, other) = (luminance(one) + FLARE, luminance(other) + FLARE);
    one.max(other) / one.min(other)
}

/// This is WCAG's relative luminance.
fn luminance(colour: &Color) -> f32 {
    let [red, green, blue, _] = colour.to_linear_rgba();
    0.2126 * red + 0.7152 * green + 0.0722 * blue
}

#[cfg(test)]
mod tests {
    use super::accent_rules;

    #[test]
    fn an_accent_changes_only_where_it_could_not_be_read() {
        let rules = |typed| accent_rules(&csscolorparser::parse(typed).unwrap());
        assert!(rules("navy").contains("--accent: #000080; --link: #000080;"));
        assert_eq!(rules("navy").matches("#000080").count(), 2);
        assert!(
            rules("yellow").contains("--link: #696900;"),
            "{}",
            rules("yellow")
        );
        assert!(rules("yellow").contains(":root { --link: #ffff00; }"));
    }
}
