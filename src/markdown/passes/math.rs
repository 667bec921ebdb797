//! Formulas, as MathML.

use math_core::{LatexToMathML, MathDisplay};
use pulldown_cmark::{Event, Tag};

use crate::config::Generator;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::{Page, Piece};
use crate::text::escape::markup;
use crate::text::{one_line, shorten};

const MAX_BYTES: usize = 16 << 10;

/// The converter calls itself for each command within another, and a byte can open one. This many
/// bytes cannot overflow a thread's stack, if math-core is optimised, as it is in every profile.
const SHORT_BYTES: usize = 120;
const STACK_BYTES_PER_BYTE: usize = 16 << 10;

pub struct Delimiters {
    pub opening: &'static str,
    pub closing: &'static str,
}

/// mdBook's and Jekyll's authors double the backslashes, to get them past Markdown.
pub const DELIMITERS: [Delimiters; 6] = [
    Delimiters::new("$$", "$$"),
    Delimiters::new("$", "$"),
    Delimiters::new(r"\\(", r"\\)"),
    Delimiters::new(r"\\[", r"\\]"),
    Delimiters::new(r"\(", r"\)"),
    Delimiters::new(r"\[", r"\]"),
];

impl Delimiters {
    const fn new(opening: &'static str, closing: &'static str) -> Delimiters {
        Delimiters { opening, closing }
    }
}

/// Whether a formula, with its delimiters, is set on a line of its own.
pub fn is_displayed(typed: &str) -> bool {
    ["$$", r"\[", r"\\[", r"\begin"]
        .iter()
        .any(|opening| typed.starts_with(opening))
}

/// kramdown has only `$$…$$`, which is inline in a cell, and where it shares its line with words.
fn keep_in_sentences(pieces: &mut [Piece<'_>]) {
    let is_in_line = |piece: &Piece<'_>| match &piece.event {
        Event::Text(text) => text.contains(char::is_alphanumeric),
        event => matches!(event, Event::Start(Tag::TableCell)),
    };
    for index in 0..pieces.len() {
        if let Event::DisplayMath(typed) = &pieces[index].event
            && typed.starts_with("$$")
            && (pieces[..index].last().is_some_and(is_in_line)
                || pieces.get(index + 1).is_some_and(is_in_line))
        {
            pieces[index].event = Event::InlineMath(typed.clone());
        }
    }
}

pub fn write(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    if page.text.dialect.generator == Some(Generator::Jekyll) {
        keep_in_sentences(pieces);
    }
    // One converter numbers the equations of a page.
    let mut converter = None;
    for Piece { event, offset } in pieces {
        let (typed, display) = match event {
            Event::InlineMath(typed) => (typed, MathDisplay::Inline),
            Event::DisplayMath(typed) => (typed, MathDisplay::Block),
            _ => continue,
        };
        let mut pairs = DELIMITERS.iter();
        let inner =
            pairs.find_map(|pair| typed.strip_prefix(pair.opening)?.strip_suffix(pair.closing));
        let tex = unescaped(inner.unwrap_or(typed));
        let converted = if page.may_convert(typed) {
            to_mathml(&tex, display, converter.get_or_insert_default())
        } else {
            Err("the page has more than the limit of 1 MiB of formulas and code".into())
        };
        let html = match converted {
            Ok(mathml) if display == MathDisplay::Inline => mathml,
            // A displayed formula may have to scroll, and then takes the keyboard's focus.
            Ok(mathml) => format!("<span class=\"math\" tabindex=\"0\">{mathml}</span>"),
            Err(reason) => {
                let problem = Diagnostic::new(format!(
                    "the formula `{}` is shown as typed: {reason}",
                    shorten(&one_line(typed), 40)
                ))
                .remedy("correct it; if it is no formula, write `\\$`, or set math = false");
                page.surroundings
                    .warn(flaw_of(&tex), page.text.line_at(*offset), problem);
                format!("<span class=\"formula\">{}</span>", markup(typed))
            }
        };
        *event = Event::InlineHtml(html.into());
    }
}

fn to_mathml(
    tex: &str,
    display: MathDisplay,
    converter: &mut LatexToMathML,
) -> Result<String, String> {
    if tex.len() > MAX_BYTES {
        return Err(format!(
            "it is longer than the limit of {} KiB",
            MAX_BYTES >> 10
        ));
    }
    let mut convert = || match converter.convert_with_global_state(tex, display) {
        Ok(converted) => Ok(converted.mathml),
        Err(error) => Err(error.error_message().trim_end_matches('.').to_owned()),
    };
    if tex.len() <= SHORT_BYTES {
        return convert();
    }
    std::thread::scope(|scope| {
        let roomy = std::thread::Builder::new().stack_size(tex.len() * STACK_BYTES_PER_BYTE);
        let thread = roomy
            .spawn_scoped(scope, convert)
            .map_err(|error| error.to_string())?;
        thread
            .join()
            .map_err(|_| "the converter failed".to_owned())?
    })
}

/// Only unmatched braces are surely wrong. Any other fault may be a command that the converter
/// lacks, or text that is no formula.
fn flaw_of(tex: &str) -> Flaw {
    let grouping =
        |brace: &str| tex.matches(brace).count() - tex.matches(&format!("\\{brace}")).count();
    if tex.contains('\\') && grouping("{") != grouping("}") {
        Flaw::Formula
    } else {
        Flaw::UnknownFormula
    }
}

/// Where a script in the browser sets the formulas, authors write `\\{` and `\*` to get them past
/// Markdown. This takes those backslashes out again.
fn unescaped(tex: &str) -> String {
    let doubles_a_command = tex
        .split(r"\\")
        .skip(1)
        .any(|rest| rest.starts_with(['{', '}']));
    let is_escaped = tex.contains(r"\*")
        || tex.contains(r"\\\\")
        || (doubles_a_command && !tex.contains(r"\begin"));
    if !is_escaped {
        return tex.into();
    }
    let mut plain = String::with_capacity(tex.len());
    let mut characters = tex.chars().peekable();
    while let Some(c) = characters.next() {
        plain.push(
            characters
                .next_if(|next| c == '\\' && next.is_ascii_punctuation())
                .unwrap_or(c),
        );
    }
    plain
}
