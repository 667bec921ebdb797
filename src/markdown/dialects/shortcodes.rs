//! The template tags that are left once the containers are open. Each becomes Markdown or an insert,
//! or else it is reported.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::containers::{self, Container};
use super::escape::{as_address, as_text, without_entities};
use super::lines::Margin;
use super::liquid::Liquid;
use super::tags::{Form, Pair, PlacedTag, Role, Tags, TemplateTag};
use super::{Edit, Include, Text, Zone, lines, media};
use crate::data::Value;
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::inserts::{Call, Insert, Inserts};
use crate::markdown::{Address, Link, Scope, Surroundings, size};
use crate::text::{self, escape::markup};

/// A value counts as one mark for this many bytes, so that a long one cannot be put in without end.
const BYTES_PER_MARK: usize = 16;

/// Each call has a copy of its body, so calls that lie deeper within each other are not run.
const MAX_CALL_DEPTH: usize = 16;

/// These are understood if they have the arguments that they need, as the containers are if they are closed.
const BUILT_IN: [&str; 9] = [
    "ref", "relref", "param", "figure", "youtube", "vimeo", "gist", "link", "post_url",
];

pub fn translate(
    text: &Text<'_>,
    surroundings: &mut dyn Surroundings,
    inserts: &mut Inserts,
) -> Vec<Edit> {
    let tags = Tags::in_text(text);
    let mut translator = Translator {
        text,
        source: text.as_str(),
        surroundings,
        inserts,
        liquid: Liquid::default(),
        closings: FxHashMap::default(),
        address_end: None,
        added_marks: 0,
    };
    let mut edits: Vec<Edit> = Vec::new();
    for (index, placed) in tags.all.iter().enumerate() {
        let is_free = edits
            .last()
            .is_none_or(|last| last.range.end <= placed.tag.range.start);
        if is_free && (!placed.is_in_code || text.dialect.runs_in_code(placed.tag.form)) {
            edits.extend(translator.edit(placed, tags.pair_at(index)));
        }
    }
    edits
}

struct Translator<'r, 't> {
    text: &'t Text<'t>,
    source: &'t str,
    surroundings: &'r mut dyn Surroundings,
    inserts: &'r mut Inserts,
    liquid: Liquid,
    /// What takes the place of the closing tag that starts at each of these offsets.
    closings: FxHashMap<usize, String>,
    /// The end of the last tag that stood for the start of an address, as `{{ site.url }}` does.
    address_end: Option<usize>,
    added_marks: usize,
}

impl Translator<'_, '_> {
    /// Returns `None` for a tag that stays as it is typed.
    fn edit(&mut self, placed: &PlacedTag<'_>, pair: Option<Pair<'_, '_>>) -> Option<Edit> {
        let tag = &placed.tag;
        let range = tag.range.clone();
        if let Some(closing) = self.closings.remove(&range.start) {
            return Some(Edit::new(range, closing));
        }
        if tag.is_raw_mark() {
            let line = lines::whole_line(self.source, &range).filter(|_| placed.is_in_code);
            return Some(Edit::new(line.unwrap_or(range), ""));
        }
        if tag.role == Role::Escaped {
            return self.unescaped(placed);
        }
        if let Some(fault) = fault_of(placed) {
            if !placed.is_in_code {
                let problem = Diagnostic::new(format!("the shortcode `{}` {fault}", tag.name));
                let remedy = "check its quotes and how it ends; a tag may have up to 4 KiB";
                self.surroundings.warn(
                    Flaw::Shortcode,
                    self.text.line_at(range.start),
                    problem.remedy(remedy),
                );
            }
            if tag.role == Role::Malformed {
                return None;
            }
        }
        self.inserts.line = self.text.line_at(range.start);
        let edit = self.understood(placed, pair.as_ref());
        edit.filter(|edit| self.count_added(&edit.replacement).is_some())
            .or_else(|| self.unknown(placed, pair))
    }

    /// Returns `None` once the tags have added too much to the page.
    fn count_added(&mut self, markdown: &str) -> Option<()> {
        self.added_marks += size::count_marks(markdown) + markdown.len() / BYTES_PER_MARK;
        (self.added_marks <= size::MAX_MARKS).then_some(())
    }

    fn understood(&mut self, placed: &PlacedTag<'_>, pair: Option<&Pair<'_, '_>>) -> Option<Edit> {
        let tag = &placed.tag;
        if tag.role == Role::Closing {
            return None;
        }
        if self.surroundings.own_shortcode(own_name(tag)).is_some() {
            return self.own(placed, pair);
        }
        let arguments = tag.arguments();
        let replacement = match (tag.form, tag.name) {
            (Form::Expression, _) => return self.expression(placed),
            (Form::Hugo, "param") => {
                let value = self
                    .surroundings
                    .value(Scope::Parameter, arguments.at(0)?)?;
                if placed.is_in_code {
                    value
                } else {
                    as_text(&value)
                }
            }
            (Form::Hugo, "ref" | "relref") => {
                let path = arguments.main(&["path"]).unwrap_or("");
                return Some(self.reference(placed, &in_language(path, arguments.text(&["lang"]))));
            }
            (Form::Statement, "link" | "post_url") => {
                let path = self.liquid.filled_in(tag.rest, self.surroundings)?;
                return Some(self.reference(placed, path.trim_matches(['"', '\'', '/'])));
            }
            _ if placed.is_in_code => return None,
            (Form::Statement, "assign") if self.text.dialect.is_liquid() => {
                self.liquid.assign(tag.rest, self.surroundings)?;
                String::new()
            }
            (Form::Statement, "capture") if self.text.dialect.is_liquid() => {
                let pair = pair?;
                self.liquid
                    .capture(tag.rest, &self.source[pair.body()], self.surroundings)?;
                return Some(Edit::new(pair.whole(), ""));
            }
            (Form::Component, "Link") => {
                self.close_with(pair?, "</a>".into());
                format!("<a href=\"{}\">", markup(arguments.text(&["to", "href"])?))
            }
            // With no generator that runs it, a tag of Liquid's is the author's text.
            (Form::Statement, _) if !self.text.dialect.is_liquid() => return None,
            _ => match pair {
                Some(pair) if Container::of(tag, self.text.dialect).is_some() => {
                    self.close_with(pair, " ".into());
                    containers::bold_label(tag, self.text.dialect)
                }
                _ => media::translate(tag, &arguments, self.inserts)?,
            },
        };
        if let Some(pair) = pair {
            self.closings.entry(pair.closing.range.start).or_default();
        }
        Some(Edit::new(tag.range.clone(), replacement))
    }

    fn close_with(&mut self, pair: &Pair<'_, '_>, replacement: String) {
        self.closings.insert(pair.closing.range.start, replacement);
    }

    fn own(&mut self, placed: &PlacedTag<'_>, pair: Option<&Pair<'_, '_>>) -> Option<Edit> {
        let tag = &placed.tag;
        if pair.is_some() && self.closings.len() >= MAX_CALL_DEPTH {
            return None;
        }
        let mut call = call_of(tag, pair.map(Pair::body), self.text);
        let variables = call
            .arguments
            .named
            .iter_mut()
            .filter(|argument| argument.is_bare);
        for argument in
            variables.filter(|_| tag.form == Form::Statement && self.text.dialect.is_liquid())
        {
            let found = argument
                .value
                .text()
                .and_then(|name| self.liquid.evaluate(name, false, self.surroundings));
            if let Some(found) = found {
                argument.value = Value::Text(found.text);
            }
        }
        if let Some(pair) = pair.filter(|_| !placed.is_in_code) {
            let marks = self.inserts.add(Insert::Call(call))?;
            self.close_with(pair, marks.closing);
            return Some(Edit::new(tag.range.clone(), marks.opening));
        }
        let output = self
            .surroundings
            .run_shortcode(&call, None)
            .unwrap_or_default();
        let replacement = match placed.is_in_code {
            true => without_entities(&output),
            false => self.inserts.in_place_of(output),
        };
        Some(Edit::new(
            pair.map_or(tag.range.clone(), Pair::whole),
            replacement,
        ))
    }

    /// Hugo and Zola show `{{</* name */>}}` without its comment marks.
    fn unescaped(&self, placed: &PlacedTag<'_>) -> Option<Edit> {
        let tag = &placed.tag;
        if tag.form != Form::Hugo && !self.text.dialect.runs_in_code(tag.form) {
            return None;
        }
        let (opener, rest) = self.source[tag.range.clone()].split_once("/*")?;
        let (call, closer) = rest.rsplit_once("*/")?;
        let shown = [opener, call, closer].concat();
        let shown = if placed.is_in_code {
            shown
        } else {
            as_text(&shown)
        };
        Some(Edit::new(tag.range.clone(), shown))
    }

    /// Whether a link's or an image's address starts at `offset`, so that it will be resolved later.
    fn starts_address(&self, offset: usize) -> bool {
        let before = &self.source[..offset];
        let before_quote = before.strip_suffix(['"', '\'']).unwrap_or(before);
        let before_blanks = before.trim_end_matches([' ', '<']);
        self.address_end == Some(offset)
            || ["](", "]:"]
                .iter()
                .any(|mark| before_blanks.ends_with(mark))
            || ["href=", " src=", "srcset=", "poster="]
                .iter()
                .any(|name| before_quote.ends_with(name))
    }

    fn expression(&mut self, placed: &PlacedTag<'_>) -> Option<Edit> {
        let range = placed.tag.range.clone();
        let is_address = !placed.is_in_code && self.starts_address(range.start);
        let value = self
            .liquid
            .evaluate(placed.tag.rest, is_address, self.surroundings)?;
        // Without Jekyll's config, only an address is surely Liquid.
        let is_sure = self.text.dialect.is_liquid() || (is_address && value.is_address);
        if !is_sure {
            return None;
        }
        // The parser renders what stands in prose, but nothing within raw HTML.
        if value.is_markdown && self.text.zone(range.start) == Zone::Markup {
            self.count_added(&value.text)?;
            let marks = self.inserts.add(Insert::Markdown {
                text: value.text,
                is_phrase: value.is_phrase,
            })?;
            return Some(Edit::new(range, marks.opening + &marks.closing));
        }
        if !is_address {
            return Some(Edit::new(range, value.text));
        }
        let is_at_top = value.is_address && value.text.is_empty();
        self.address_end = Some(range.end).filter(|_| is_at_top);
        let needs_slash = is_at_top && !self.source[range.end..].starts_with(['/', '{']);
        let address = if needs_slash {
            "/".into()
        } else {
            as_address(&value.text)
        };
        Some(Edit::new(range, address))
    }

    /// A tag such as `ref` may name a page from anywhere in the site, as `@/` does.
    fn reference(&mut self, placed: &PlacedTag<'_>, path: &str) -> Edit {
        let mut range = placed.tag.range.clone();
        let target = match as_address(path) {
            target if target.starts_with(['.', '/', '#']) => target,
            target => format!("@/{target}"),
        };
        // Jekyll's users write `{{ site.baseurl }}/{% post_url … %}`, and the target has its own slash.
        if let Some(before) = self.source[..range.start].strip_suffix('/')
            && self.starts_address(before.len())
        {
            range.start = before.len();
        }
        if !placed.is_in_code && self.starts_address(range.start) {
            return Edit::new(range, target);
        }
        let link = Link {
            line: self.text.line_at(range.start),
            ..Link::to(&target)
        };
        match self.surroundings.address(link) {
            Address::Resolved(href) => Edit::new(range, href),
            Address::AsTyped | Address::Withheld => Edit::new(range, target),
        }
    }

    /// What a generator would have run is left out. Where none is known, a tag may be the author's
    /// text, and stays.
    fn unknown(&mut self, placed: &PlacedTag<'_>, pair: Option<Pair<'_, '_>>) -> Option<Edit> {
        let (tag, dialect) = (&placed.tag, self.text.dialect);
        let is_left_out = match tag.form {
            Form::Hugo => true,
            Form::Zola => tag.role != Role::SelfClosing || dialect.runs_in_code(Form::Zola),
            Form::Statement | Form::Expression => dialect.is_liquid(),
            // A type's parameter, as in `Vec<T>`, is never closed.
            Form::Component => {
                dialect.reads_jsx() && (pair.is_some() || tag.role == Role::SelfClosing)
            }
        };
        let is_reported = match tag.form {
            // An include that is still here has been warned of.
            Form::Expression if Include::at(self.source, tag.range.start).is_some() => return None,
            Form::Statement | Form::Expression if placed.is_in_code => false,
            Form::Expression => is_left_out || tag.rest.starts_with('#'),
            Form::Statement if ["else", "elsif", "when"].contains(&tag.name) => false,
            Form::Statement => is_left_out || tag.name.starts_with("include") || tag.name == "gist",
            Form::Hugo | Form::Zola => tag.role != Role::Closing || placed.partner.is_none(),
            Form::Component => is_left_out,
        };
        if is_reported {
            report(tag, self.text, self.surroundings);
        }
        if placed.is_in_code || !is_left_out {
            return None;
        }
        match pair {
            // The text of a loop or a capture is a pattern, and says nothing without its values.
            Some(pair)
                if tag.form == Form::Statement
                    && ["for", "tablerow", "capture"].contains(&tag.name) =>
            {
                return Some(Edit::new(pair.whole(), ""));
            }
            Some(pair) => self.close_with(&pair, String::new()),
            None => {}
        }
        Some(Edit::new(tag.range.clone(), ""))
    }
}

/// Says what is wrong with the way in which a shortcode is typed, if anything is.
fn fault_of(placed: &PlacedTag<'_>) -> Option<&'static str> {
    let tag = &placed.tag;
    match (tag.form, tag.role) {
        (_, Role::Malformed) => Some("never ends"),
        (Form::Zola, Role::Opening) if placed.partner.is_none() => Some("has no `{% end %}`"),
        (Form::Hugo | Form::Zola, _) if tag.arguments().has_open_quote => {
            Some("has a quote that is never closed")
        }
        _ => None,
    }
}

/// Jekyll's `{% include note.html %}` calls the site's own shortcode `note`.
pub fn own_name<'t>(tag: &TemplateTag<'t>) -> &'t str {
    let file = tag.rest.split_whitespace().next().unwrap_or("");
    match file.trim_matches(['"', '\'']).strip_suffix(".html") {
        Some(name) if tag.form == Form::Statement && tag.name.starts_with("include") => name,
        _ => tag.name,
    }
}

pub fn call_of(tag: &TemplateTag<'_>, body: Option<Range<usize>>, text: &Text<'_>) -> Call {
    let margin = Margin::at(text.as_str(), tag.range.start).text;
    let typed = body.map(|body| lines::without_margin(&text.as_str()[body], &margin));
    let mut arguments = tag.arguments();
    if own_name(tag) != tag.name && !arguments.positional.is_empty() {
        arguments.positional.remove(0);
    }
    Call {
        name: own_name(tag).to_owned(),
        arguments,
        typed_body: typed.map(|body| body.trim_start_matches('\n').trim_end().to_owned()),
        line: text.line_at(tag.range.start),
    }
}

/// The message names the tag without its arguments, so that all uses of one are told together.
pub fn report(tag: &TemplateTag<'_>, text: &Text<'_>, surroundings: &mut dyn Surroundings) {
    const LONGEST_NAME: usize = 60;
    let short = |name: &str| text::shorten(&text::one_line(name), LONGEST_NAME).into_owned();
    let name = short(own_name(tag));
    let what = match tag.form {
        _ if tag.role == Role::Closing => format!(
            "the closing tag `{}`",
            short(&text.as_str()[tag.range.clone()])
        ),
        Form::Hugo | Form::Zola => format!("the shortcode `{name}`"),
        Form::Component => format!("the component `{name}`"),
        Form::Statement if name != tag.name => format!("the tag `{} {name}.html`", tag.name),
        Form::Statement => format!("the tag `{name}`"),
        Form::Expression => format!("the value `{}`", short(tag.rest)),
    };
    let remedy = "write a shortcode of that name as templates/shortcodes/NAME.html, or put plain Markdown in its \
                  place; to keep your generator and take only the navigation, use `css-build export`";
    let is_built_in = BUILT_IN.contains(&tag.name) || Container::of(tag, text.dialect).is_some();
    let problem = match is_built_in && tag.role != Role::Closing {
        true => Diagnostic::new(format!(
            "{what} lacks its closing tag, an argument or a value"
        )),
        false => Diagnostic::new(format!("{what} is not understood")),
    };
    let problem = problem.remedy(remedy);
    surroundings.warn(Flaw::Shortcode, text.line_at(tag.range.start), problem);
}

/// Turns Hugo's `lang="de"` into the name that the page's translation has, such as `a.de.md`.
fn in_language(path: &str, language: Option<&str>) -> String {
    let Some(language) = language else {
        return path.to_owned();
    };
    let (page, fragment) = path.split_at(path.find('#').unwrap_or(path.len()));
    let page = page.trim_end_matches(".md").trim_end_matches('/');
    format!("{page}.{language}.md{fragment}")
}
