//! What may open a comment, and what it turns out to be.

use crate::diagnostic::Diagnostic;
use crate::markdown::dialects::tags::TemplateTag;

pub enum Opening<'t> {
    Percent,
    Mdx { inner_start: usize },
    Kramdown,
    Tag(TemplateTag<'t>),
}

/// What an opening turns out to be.
pub struct Comment {
    /// `None` if it is text.
    pub end: Option<usize>,
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
pub enum Doubt {
    /// With what would close it.
    NeverClosed(&'static str),
    EndsLater,
    Shown,
    InHtml,
}

impl Comment {
    pub const NONE: Comment = Comment {
        end: None,
        doubt: None,
    };

    pub fn until(end: usize) -> Comment {
        Comment {
            end: Some(end),
            doubt: None,
        }
    }

    /// To show the rest could be a leak, so it ends where the page does.
    pub fn never_closed(source: &str, closing: &'static str) -> Comment {
        Comment {
            end: Some(source.len()),
            doubt: Some(Doubt::NeverClosed(closing)),
        }
    }
}

impl Doubt {
    pub fn warning(self) -> Diagnostic {
        let if_none = "if it is no comment, put a backslash before it";
        match self {
            Doubt::NeverClosed(closing) => {
                Diagnostic::new("this comment is never closed, so the rest of the page is left out")
                    .remedy(format!("end it with `{closing}`; {if_none}"))
            }
            Doubt::EndsLater => Diagnostic::new(
                "`%%` is taken for a comment that ends in a later paragraph, and is left out",
            )
            .remedy(format!("start the comment on a line of its own; {if_none}")),
            Doubt::Shown => {
                Diagnostic::new("`%%` is never closed, so what follows it is published")
                    .remedy(format!("end it with `%%`; {if_none}"))
            }
            Doubt::InHtml => {
                Diagnostic::new("`%%` within a line of raw HTML is no comment, so it is published")
                    .remedy("start the comment on a line of its own; if it is none, write `&#37;%`")
            }
        }
    }
}
