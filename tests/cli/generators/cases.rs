//! The small sites of `tests/data/generators`, and ways to read a built menu.

use crate::harness::{Site, between, in_repository};

pub fn case(name: &str) -> Site {
    Site::copy_of(&in_repository("tests/data/generators").join(name))
}

/// The text of each `<li>`, with the depth of its list.
pub fn shown(html: &str) -> Vec<(usize, String)> {
    let (mut depth, mut lines) = (0, Vec::<(usize, String)>::new());
    for (tag, text) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        match tag.split(' ').next().unwrap() {
            "ul" | "ol" => depth += 1,
            "/ul" | "/ol" => depth -= 1,
            "li" => lines.push((depth, String::new())),
            _ => {}
        }
        let entities = [
            ("&lt;", "<"),
            ("&gt;", ">"),
            ("&quot;", "\""),
            ("&#34;", "\""),
            ("&amp;", "&"),
        ];
        if let Some(line) = lines.last_mut() {
            line.1 += entities
                .iter()
                .fold(text.to_owned(), |text, (entity, plain)| {
                    text.replace(entity, plain)
                })
                .trim();
        }
    }
    lines.retain(|line| !line.1.is_empty());
    lines
}

/// The same, with a dash for each level below the top.
pub fn outline(html: &str) -> Vec<String> {
    shown(html)
        .into_iter()
        .map(|(depth, text)| format!("{}{text}", "-".repeat(depth - 1)))
        .collect()
}

pub fn snippet(site: &Site, page: &str) -> String {
    between(&site.read(page), "<nav class=\"css-build-nav\"", "</nav>").to_owned()
}
