//! The element that shows a file, and the size that its label may give.

use crate::text::escape::markup;

const VIDEO: [&str; 6] = ["mp4", "m4v", "mov", "webm", "ogv", "mkv"];
const AUDIO: [&str; 9] = [
    "mp3", "m4a", "aac", "wav", "ogg", "oga", "opus", "flac", "3gp",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Medium {
    Image,
    Video,
    Audio,
    Pdf,
    /// A file that a browser cannot show.
    Other,
}

impl Medium {
    /// An address with no telling end is an image's, as in plain Markdown.
    pub fn of(address: &str) -> Medium {
        let name = crate::url::without_query_and_fragment(address)
            .rsplit('/')
            .next()
            .unwrap_or("");
        let Some((_, extension)) = name.rsplit_once('.') else {
            return Medium::Image;
        };
        match extension.to_ascii_lowercase().as_str() {
            "pdf" => Medium::Pdf,
            known if VIDEO.contains(&known) => Medium::Video,
            known if AUDIO.contains(&known) => Medium::Audio,
            other
                if mime_guess::from_ext(other)
                    .iter()
                    .any(|kind| kind.type_() == "image") =>
            {
                Medium::Image
            }
            _ => Medium::Other,
        }
    }
}

/// In pixels, as in `300` or `300x200`.
#[derive(Clone, Copy)]
pub struct Size {
    width: u32,
    height: Option<u32>,
}

impl Size {
    pub fn parse(text: &str) -> Option<Size> {
        let number = |digits: &str| digits.trim().parse().ok().filter(|_| !digits.contains('+'));
        match text.split_once('x') {
            Some((width, height)) => Some(Size {
                width: number(width)?,
                height: Some(number(height)?),
            }),
            None => Some(Size {
                width: number(text)?,
                height: None,
            }),
        }
    }
}

pub struct Media<'m> {
    pub medium: Medium,
    pub address: &'m str,
    pub label: &'m str,
    pub title: &'m str,
    pub size: Option<Size>,
}

impl Media<'_> {
    pub fn html(&self) -> String {
        let mut address = String::new();
        // Writing to a String cannot fail.
        _ = pulldown_cmark_escape::escape_href(&mut address, self.address);
        let label = markup(self.label);
        let link = format!("<a href=\"{address}\">{label}</a>");
        let title = if self.title.is_empty() {
            String::new()
        } else {
            format!(" title=\"{}\"", markup(self.title))
        };
        let size = match self.size {
            Some(Size {
                width,
                height: Some(height),
            }) => format!(" width=\"{width}\" height=\"{height}\""),
            Some(Size {
                width,
                height: None,
            }) => format!(" width=\"{width}\""),
            None => String::new(),
        };
        let player = format!(
            "src=\"{address}\" controls preload=\"metadata\" aria-label=\"{label}\"{title}"
        );
        match self.medium {
            Medium::Image => format!("<img src=\"{address}\" alt=\"{label}\"{title}{size} />"),
            Medium::Video => format!("<video {player}{size}>{link}</video>"),
            Medium::Audio => format!("<audio {player}>{link}</audio>"),
            Medium::Pdf => format!(
                "<object class=\"pdf\" data=\"{address}\" type=\"application/pdf\" aria-label=\"{label}\"{title}{size}>{link}</object>"
            ),
            Medium::Other => link,
        }
    }
}
