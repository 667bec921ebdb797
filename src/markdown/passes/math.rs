//! Formulas, as MathML.

use std::borrow::Cow;

use math_core::{LatexToMathML, MathDisplay};
use pulldown_cmark::Event;

use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::{Page, Piece};
use crate::text::escape::markup;
use crate::text::{one_line, shorten};

const MAX_BYTES: usize = 16 << 10;

/// The converter calls itself for each command within another, and a byte can open one. This many
/// bytes cannot overflow a thread's stack, if math-core is optimised, as it is in every profile.
const SHORT_BYTES: usize = 120;
const STACK_BYTES_PER_BYTE: usize = 16 << 10;

struct Formula<'f> {
    tex: Cow<'f, str>,
    display: MathDisplay,
}

pub fn write(pieces: &mut [Piece<'_>], page: &mut Page<'_>) {
    let mut converter = None;
    for Piece { event, offset } in pieces {
        let (typed, display) = match event {
            Event::InlineMath(typed) => (typed, MathDisplay::Inline),
            Event::DisplayMath(typed) => (typed, MathDisplay::Block),
            _ => continue,
        };
        let formula = Formula::of(typed, display);
        let converted = if page.may_convert(typed) {
            formula.convert(converter.get_or_insert_with(LatexToMathML::default))
        } else {
            Err("the page has more than the limit of 1 MiB of formulas and code".into())
        };
        *event = match converted {
            Ok(mathml) => Event::InlineHtml(formula.placed(mathml).into()),
            Err(reason) => {
                let shown = shorten(&one_line(typed), 40).into_owned();
                let problem =
                    Diagnostic::new(format!("the formula `{shown}` is shown as typed: {reason}"))
                        .remedy(
                            "correct it; if it is no formula, write `\\$`, or set math = false",
                        );
                page.warn(
                    if formula.is_surely_wrong() {
                        Flaw::Formula
                    } else {
                        Flaw::UnknownFormula
                    },
                    *offset,
                    problem,
                );
                Event::InlineHtml(
                    format!("<span class=\"formula\">{}</span>", markup(typed)).into(),
                )
            }
        };
    }
}

impl<'f> Formula<'f> {
    fn of(typed: &'f str, display: MathDisplay) -> Formula<'f> {
        let dollars = if display == MathDisplay::Block {
            "$$"
        } else {
            "$"
        };
        let tex = typed
            .strip_prefix(dollars)
            .and_then(|rest| rest.strip_suffix(dollars))
            .unwrap_or(typed);
        Formula {
            tex: if is_escaped_for_markdown(tex) {
                unescaped(tex).into()
            } else {
                tex.into()
            },
            display,
        }
    }

    /// One `converter` numbers the equations of a page.
    fn convert(&self, converter: &mut LatexToMathML) -> Result<String, String> {
        if self.tex.len() > MAX_BYTES {
            return Err(format!(
                "it is longer than the limit of {} KiB",
                MAX_BYTES >> 10
            ));
        }
        let mut convert = || match converter.convert_with_global_state(&self.tex, self.display) {
            Ok(converted) => Ok(converted.mathml),
            Err(error) => Err(error.error_message().trim_end_matches('.').to_owned()),
        };
        if self.tex.len() <= SHORT_BYTES {
            return convert();
        }
        std::thread::scope(|scope| {
            let roomy =
                std::thread::Builder::new().stack_size(self.tex.len() * STACK_BYTES_PER_BYTE);
            let thread = roomy
                .spawn_scoped(scope, convert)
                .map_err(|error| error.to_string())?;
            thread
                .join()
                .map_err(|_| "the converter failed".to_owned())?
        })
    }

    /// A displayed formula may have to scroll, and then takes the keyboard's focus.
    fn placed(&self, mathml: String) -> String {
        match self.display {
            MathDisplay::Inline => mathml,
            MathDisplay::Block => format!("<span class=\"math\" tabindex=\"0\">{mathml}</span>"),
        }
    }

    /// Only unmatched braces are surely wrong. Any other fault may be a command that the converter
    /// lacks, or text that is no formula.
    fn is_surely_wrong(&self) -> bool {
        let grouping = |brace: &str| {
            self.tex.matches(brace).count() - self.tex.matches(&format!("\\{brace}")).count()
        };
        self.tex.contains('\\') && grouping("{") != grouping("}")
    }
}

/// Where a script in the browser sets the formulas, authors write `\\{` and `\*` to get them past
/// Markdown.
fn is_escaped_for_markdown(tex: &str) -> bool {
    let doubles_a_command = tex
        .split(r"\\")
        .skip(1)
        .any(|rest| rest.starts_with(['{', '}']));
    tex.contains(r"\*") || tex.contains(r"\\\\") || (doubles_a_command && !tex.contains(r"\begin"))
}

fn unescaped(tex: &str) -> String {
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
