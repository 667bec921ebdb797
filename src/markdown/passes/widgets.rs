//! Tables and task lists get the markup that the theme, keyboards and screen readers need.

use pulldown_cmark::{Event, Tag, TagEnd};

use crate::markdown::{Piece, Words};
use crate::text::escape::markup;

pub const TABLE_WRAPPER: &str = "<div class=\"table\" tabindex=\"0\">";

/// The page's events, ready to be written.
pub fn events<'t>(pieces: Vec<Piece<'t>>, words: &Words) -> impl Iterator<Item = Event<'t>> {
    let dressed = pieces.into_iter().map(|Piece { event, .. }| match event {
        Event::Start(Tag::Table(_)) => [Some(Event::Html(TABLE_WRAPPER.into())), Some(event)],
        Event::End(TagEnd::Table) => [Some(event), Some(Event::Html("</div>\n".into()))],
        Event::TaskListMarker(is_done) => {
            [Some(Event::Html(checkbox(is_done, words).into())), None]
        }
        event => [Some(event), None],
    });
    dressed.flatten().flatten()
}

fn checkbox(is_done: bool, words: &Words) -> String {
    let (checked, word) = if is_done {
        (" checked", "done")
    } else {
        ("", "to_do")
    };
    format!(
        "<input type=\"checkbox\" disabled{checked} aria-label=\"{}\"> ",
        markup(words.text(word))
    )
}
