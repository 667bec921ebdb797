//! The shortcodes that Hugo has built in for pictures, videos and posts elsewhere.

use super::arguments::Arguments;
use super::escape::as_text;
use super::tags::{Form, TemplateTag};
use crate::markdown::inserts::{Insert, Inserts};
use crate::text::escape::markup;
use crate::text::one_line;
use crate::url::encoded;

/// Returns the Markdown for `tag`, or `None` if it is none of these or lacks its main argument.
pub fn translate(
    tag: &TemplateTag<'_>,
    arguments: &Arguments,
    inserts: &mut Inserts,
) -> Option<String> {
    let id = || arguments.main(&["id"]).map(encoded);
    let link = |address: String| Some(format!("<{address}>"));
    match tag.name {
        _ if tag.form == Form::Component => None,
        "figure" => figure(arguments, inserts),
        "youtube" => {
            let start = arguments
                .text(&["start"])
                .map(|start| format!("?start={}", encoded(start)));
            let id = id().filter(|id| !id.contains('/'))?;
            let address = format!(
                "https://www.youtube-nocookie.com/embed/{id}{}",
                start.unwrap_or_default()
            );
            Some(inserts.in_place_of(player(&address, "YouTube", arguments)))
        }
        "vimeo" => {
            let id = id().filter(|id| !id.contains('/'))?;
            let address = format!("https://player.vimeo.com/video/{id}?dnt=1");
            Some(inserts.in_place_of(player(&address, "Vimeo", arguments)))
        }
        // These would need a script of their hosts', and the theme loads none.
        "gist" => {
            // Hugo takes the user and the id, and Jekyll takes both in one.
            let parts = if tag.form == Form::Hugo { 2 } else { 1 };
            let path: Option<Vec<&str>> =
                (0..parts).map(|position| arguments.at(position)).collect();
            link(format!(
                "https://gist.github.com/{}",
                encoded(&path?.join("/"))
            ))
        }
        "x" | "tweet" | "twitter" if tag.form == Form::Hugo => {
            let id = arguments
                .text(&["id"])
                .or_else(|| arguments.positional.last()?.text())?;
            let user = encoded(arguments.text(&["user"]).unwrap_or("i"));
            link(format!("https://x.com/{user}/status/{}", encoded(id)))
        }
        "instagram" => link(format!("https://www.instagram.com/p/{}/", id()?)),
        _ => None,
    }
}

fn player(address: &str, host: &str, arguments: &Arguments) -> String {
    let title = markup(arguments.text(&["title"]).unwrap_or(host));
    format!(
        "<iframe class=\"player\" src=\"{address}\" title=\"{title}\" loading=\"lazy\" \
         referrerpolicy=\"strict-origin-when-cross-origin\" allowfullscreen></iframe>"
    )
}

/// As in Hugo, the caption and the attribution are Markdown, and the title is not.
fn figure(arguments: &Arguments, inserts: &mut Inserts) -> Option<String> {
    let attributes = |keys: &[&str]| {
        let given = keys
            .iter()
            .filter_map(|key| Some((key, arguments.text(&[key])?)));
        String::from_iter(given.map(|(key, value)| format!(" {key}=\"{}\"", markup(value))))
    };
    let source = markup(arguments.main(&["src"])?);
    let alt = markup(arguments.text(&["alt", "title"]).unwrap_or(""));
    let size = attributes(&["width", "height", "loading"]);
    let mut picture = format!("<img src=\"{source}\" alt=\"{alt}\"{size}>");
    if let Some(link) = arguments.text(&["link"]) {
        let options = attributes(&["target", "rel"]);
        picture = format!("<a href=\"{}\"{options}>{picture}</a>", markup(link));
    }
    let start = format!("<figure{}>{picture}", attributes(&["class"]));
    let mut caption = Vec::from_iter(
        arguments
            .text(&["title"])
            .map(|title| format!("<b>{}</b>", as_text(title))),
    );
    // A bar would end the cell of a table that the figure is in.
    let one_line = |markdown: &str| one_line(markdown).replace('|', "\\|");
    caption.extend(
        arguments
            .text(&["caption"])
            .or(arguments.at(1))
            .map(one_line),
    );
    caption.extend(
        arguments
            .text(&["attr"])
            .map(|credit| match arguments.text(&["attrlink"]) {
                Some(link) => format!("<a href=\"{}\">{}</a>", markup(link), one_line(credit)),
                None => one_line(credit),
            }),
    );
    if caption.is_empty() {
        return Some(inserts.in_place_of(start + "</figure>"));
    }
    let marks = inserts.add(Insert::Around {
        before: start + "<figcaption>",
        after: "</figcaption></figure>".into(),
    })?;
    Some(format!(
        "{} {} {}",
        marks.opening,
        caption.join(" "),
        marks.closing
    ))
}
