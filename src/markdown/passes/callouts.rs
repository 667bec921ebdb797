//! Block quotes that name a kind, as `> [!note] Title` does: callouts, tabs, and text that unfolds.

use pulldown_cmark::{BlockQuoteKind, CodeBlockKind, Event, Tag, TagEnd};

use super::code_blocks;
use crate::markdown::{Page, Piece, pieces};
use crate::text::escape::markup;
use crate::text::slug;

/// What a quote becomes.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Callout,
    Details,
    Tab {
        starts_group: bool,
        is_selected: bool,
    },
    /// It has no title, and only holds its blocks.
    Group,
}

struct OpenQuote {
    start: usize,
    /// A plain quote has no shape.
    shape: Option<Shape>,
}

/// A tab is known by the indices of its first and its last piece.
struct Tab {
    /// This many quotes hold the tab.
    depth: usize,
    start: usize,
    end: usize,
    starts_group: bool,
    is_selected: bool,
}

impl Shape {
    fn of(kind: &str, options: &str) -> Shape {
        match kind {
            "details" => Shape::Details,
            "tab" | "tab-item" | "code-group-item" => Shape::Tab {
                starts_group: options.contains("first"),
                is_selected: options.contains("selected"),
            },
            "group" | "caption" | "tabs" | "tab-set" | "code-group" | "v-pre" | "raw" => {
                Shape::Group
            }
            _ => Shape::Callout,
        }
    }

    fn before_title(self, kind: &str) -> String {
        let kind = markup(kind);
        match self {
            Shape::Callout => format!(
                "<div class=\"callout callout-{kind}\" role=\"note\">\n<p class=\"callout-title\">"
            ),
            Shape::Details => "<details>\n<summary>".into(),
            // Only the whole group can say which tab is open.
            Shape::Tab { .. } => String::new(),
            Shape::Group => format!("<div class=\"block-{kind}\">"),
        }
    }

    fn after_title(self) -> &'static str {
        match self {
            Shape::Callout => "</p>\n",
            Shape::Details | Shape::Tab { .. } => "</summary>\n<div>\n",
            Shape::Group => "\n",
        }
    }

    fn end(self) -> &'static str {
        match self {
            Shape::Callout | Shape::Group => "</div>\n",
            Shape::Details | Shape::Tab { .. } => "</div>\n</details>\n",
        }
    }
}

pub fn write(pieces: &mut Vec<Piece<'_>>, page: &Page<'_>) {
    put_code_in_tabs(pieces);
    let mut open: Vec<OpenQuote> = Vec::new();
    let mut tabs = Vec::new();
    for index in 0..pieces.len() {
        match pieces[index].event {
            // The parser knows GitHub's kinds, when they have no title.
            Event::Start(Tag::BlockQuote(Some(kind))) => {
                let (kind, shape) = (kind_name(kind), Shape::Callout);
                pieces[index].set_html(
                    shape.before_title(kind) + &default_title(kind, page) + shape.after_title(),
                );
                open.push(OpenQuote {
                    start: index,
                    shape: Some(shape),
                });
            }
            Event::Start(Tag::BlockQuote(None)) => open.push(OpenQuote {
                start: index,
                shape: write_head(&mut pieces[index..], page),
            }),
            Event::End(TagEnd::BlockQuote(_)) => {
                let Some(OpenQuote {
                    start,
                    shape: Some(shape),
                }) = open.pop()
                else {
                    continue;
                };
                pieces[index].set_html(shape.end());
                if let Shape::Tab {
                    starts_group,
                    is_selected,
                } = shape
                {
                    tabs.push(Tab {
                        depth: open.len(),
                        start,
                        end: index,
                        starts_group,
                        is_selected,
                    });
                }
            }
            _ => {}
        }
    }
    tabs.sort_by_key(|tab| tab.depth);
    let groups = tabs.chunk_by(|tab, next| tab.end + 1 == next.start && !next.starts_group);
    for (number, group) in (1..).zip(groups) {
        write_tabs(group, number, pieces, page);
    }
}

/// A browser keeps only one `<details>` of a name open, so tabs need no script.
fn write_tabs(group: &[Tab], number: usize, pieces: &mut [Piece<'_>], page: &Page<'_>) {
    let note = page
        .source
        .embedding
        .map_or(String::new(), |note| format!("{}-", note.number));
    let selected = group.iter().position(|tab| tab.is_selected).unwrap_or(0);
    for (position, tab) in group.iter().enumerate() {
        let wrapper = if position == 0 {
            "<div class=\"tab-group\">\n"
        } else {
            ""
        };
        let open = if position == selected { " open" } else { "" };
        pieces[tab.start].set_html(format!(
            "{wrapper}<details name=\"tabs-{note}{number}\"{open}>\n<summary>"
        ));
        if position + 1 == group.len() {
            pieces[tab.end].set_html("</div>\n</details>\n</div>\n");
        }
    }
}

/// Each block of VitePress's `::: code-group` is a tab, and so is one whose fence has the word `tab`.
fn put_code_in_tabs(pieces: &mut Vec<Piece<'_>>) {
    let is_group = |piece: &Piece<'_>| {
        piece
            .text()
            .is_some_and(|text| text.starts_with("[!code-group]"))
    };
    let asks_for_tab = |piece: &Piece<'_>| match &piece.event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => {
            code_blocks::asks_for_tab(info)
        }
        _ => false,
    };
    if !pieces
        .iter()
        .any(|piece| is_group(piece) || asks_for_tab(piece))
    {
        return;
    }
    // This says for each open block quote whether it is a group of code.
    let mut quotes: Vec<bool> = Vec::new();
    let mut is_in_tab = false;
    for mut piece in std::mem::take(pieces) {
        let offset = piece.offset;
        let is_tab = quotes.last() == Some(&true) || asks_for_tab(&piece);
        if let Some(is_code_group) = quotes.last_mut() {
            *is_code_group |= is_group(&piece);
        }
        let mut after = None;
        match &mut piece.event {
            Event::Start(Tag::BlockQuote(_)) => quotes.push(false),
            Event::End(TagEnd::BlockQuote(_)) => _ = quotes.pop(),
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) if is_tab => {
                let head = [
                    Event::Start(Tag::BlockQuote(None)),
                    Event::Start(Tag::Paragraph),
                    Event::Text(format!("[!tab] {}", code_blocks::label_of(info)).into()),
                    Event::End(TagEnd::Paragraph),
                ];
                pieces.extend(head.map(|event| Piece::new(event, offset)));
                *info = code_blocks::language_of(info).to_owned().into();
                is_in_tab = true;
            }
            Event::End(TagEnd::CodeBlock) if std::mem::take(&mut is_in_tab) => {
                after = Some(Piece::new(Event::End(TagEnd::BlockQuote(None)), offset));
            }
            _ => {}
        }
        pieces.push(piece);
        pieces.extend(after);
    }
}

/// Makes the first line of the quote that `pieces` start with into a title, if it names a kind.
fn write_head(pieces: &mut [Piece<'_>], page: &Page<'_>) -> Option<Shape> {
    const BLOCK: usize = 1;
    const FIRST_TEXT: usize = 2;
    let (block, first) = (pieces.get(BLOCK)?, pieces.get(FIRST_TEXT)?);
    // A rule right below the first line makes a heading of it.
    let is_prose = matches!(
        block.event,
        Event::Start(Tag::Paragraph | Tag::Heading { .. })
    );
    let is_escaped = page.text.as_str().get(..first.offset)?.ends_with('\\');
    let (kind, title) = split_kind(first.text()?).filter(|_| is_prose && !is_escaped)?;
    let (kind, options) = kind.split_once('|').unwrap_or((kind, ""));
    let (kind, title) = (kind.trim().to_lowercase(), title.to_owned());
    let shape = Shape::of(&kind, options);
    let block_end = pieces::end_of(pieces, BLOCK);
    let mut title_end = FIRST_TEXT;
    while title_end < block_end
        && !matches!(pieces[title_end].event, Event::SoftBreak | Event::HardBreak)
    {
        title_end = pieces::end_of(pieces, title_end) + 1;
    }
    let is_untitled = title.is_empty() && title_end == FIRST_TEXT + 1;
    pieces[0].set_html(shape.before_title(&kind));
    pieces[BLOCK].event = if is_untitled && shape != Shape::Group {
        Event::Html(default_title(&kind, page).into())
    } else {
        Event::Text(title.into())
    };
    // The title moves up by one piece, which leaves room to end it and to start the rest as a
    // paragraph.
    pieces[FIRST_TEXT].set_html(shape.after_title());
    pieces[FIRST_TEXT..title_end].rotate_left(1);
    if title_end < block_end {
        pieces[title_end].event = Event::Start(Tag::Paragraph);
        pieces[block_end].event = Event::End(TagEnd::Paragraph);
    } else {
        pieces[block_end].set_html("");
    }
    Some(shape)
}

/// Splits `[!kind|options]- Title` into what its brackets hold and its title.
fn split_kind(text: &str) -> Option<(&str, &str)> {
    let (inside, title) = text.strip_prefix("[!")?.split_once(']')?;
    let kind = inside.split('|').next()?.trim();
    let is_name = kind.starts_with(char::is_alphabetic)
        && kind
            .chars()
            .all(|c| c.is_alphanumeric() || "-_".contains(c));
    let title = title.strip_prefix(['+', '-']).unwrap_or(title);
    is_name.then_some((inside, title.trim_start()))
}

fn default_title(kind: &str, page: &Page<'_>) -> String {
    markup(
        &page
            .words
            .callout(kind)
            .map_or_else(|| slug::title_from(kind), str::to_owned),
    )
}

fn kind_name(kind: BlockQuoteKind) -> &'static str {
    match kind {
        BlockQuoteKind::Note => "note",
        BlockQuoteKind::Tip => "tip",
        BlockQuoteKind::Important => "important",
        BlockQuoteKind::Warning => "warning",
        BlockQuoteKind::Caution => "caution",
    }
}
