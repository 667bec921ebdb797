//! The parser for template tags: Hugo's and Zola's shortcodes, Liquid's tags, and MDX's components.
//!
//! [`TemplateTag::at`] reads one tag, whatever stands around it. [`Tags`] has those that count in a
//! page, and says which of them form pairs.

use std::cell::LazyCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::arguments::{self, Arguments};
use super::lines::{self, Margin};
use super::{Text, Zone, is_escaped};

/// A tag that does not close within this many bytes is text.
const MAX_TAG_BYTES: usize = 4 << 10;
const MAX_COMMENT_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// Hugo writes `{{< name … >}}` or `{{% name … %}}`.
    Hugo,
    /// Zola writes `{{ name(…) }}`, or `{% name(…) %}` and `{% end %}`.
    Zola,
    /// Liquid writes `{% name … %}`.
    Statement,
    /// Liquid writes `{{ value | filter }}`.
    Expression,
    /// MDX writes `<Name …>`.
    Component,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// A later tag may close it.
    Opening,
    Closing,
    SelfClosing,
    /// The tag is only to be shown, as `{{</* name */>}}` is.
    Escaped,
    /// It starts as a shortcode does and has no sound end, so only its start is known.
    Malformed,
}

#[derive(Clone, Debug)]
pub struct TemplateTag<'t> {
    pub range: Range<usize>,
    pub form: Form,
    pub role: Role,
    /// A closing tag has the name of the tag that it closes, but Zola's has none.
    pub name: &'t str,
    /// What follows the name. An expression has no name, so this is all of it.
    pub rest: &'t str,
    /// If the tag has several lines, each starts with this many quote marks.
    quote_depth: usize,
}

impl<'t> TemplateTag<'t> {
    /// Reads the tag that starts at `start`, if one does.
    pub fn at(text: &'t str, start: usize) -> Option<TemplateTag<'t>> {
        let from_start = text.get(start..)?;
        let quote_depth = || Margin::at(text, start).text.matches('>').count();
        let tag = match from_start.as_bytes() {
            [b'{', b'{', b'<' | b'%', ..] => {
                TemplateTag::in_braces(within(from_start, MAX_TAG_BYTES))
                    .filter(|tag| tag.form == Form::Hugo)
                    .or_else(|| TemplateTag::malformed(from_start))
            }
            [b'{', b'{', ..] => TemplateTag::in_braces(within(from_start, MAX_TAG_BYTES)),
            [b'{', b'%', ..] => TemplateTag::statement(from_start),
            [b'<', ..] => TemplateTag::component(within(from_start, MAX_TAG_BYTES), quote_depth),
            _ => None,
        }?;
        Some(TemplateTag {
            range: start..start + tag.range.end,
            quote_depth: if from_start[tag.range.clone()].contains('\n') {
                quote_depth()
            } else {
                0
            },
            ..tag
        })
    }

    fn in_braces(window: &'t str) -> Option<TemplateTag<'t>> {
        let inner = between(window, "{{", "}}")?;
        let range = 0.."{{".len() + inner.len() + "}}".len();
        let call = inner.trim_matches('-').trim();
        if let Some(call) = enclosed(call, "<", ">").or(enclosed(call, "%", "%")) {
            return TemplateTag::of_hugo(call, range);
        }
        let expression = TemplateTag {
            range: range.clone(),
            form: Form::Expression,
            role: Role::SelfClosing,
            name: "",
            rest: call,
            quote_depth: 0,
        };
        TemplateTag::of_zola(call, Role::SelfClosing, range).or(Some(expression))
    }

    fn malformed(from_start: &'t str) -> Option<TemplateTag<'t>> {
        const LONGEST_NAME: usize = 60;
        let (name, _) = split_name(within(&from_start["{{<".len()..], LONGEST_NAME).trim_start());
        (!name.is_empty()).then_some(TemplateTag {
            range: 0.."{{<".len(),
            form: Form::Hugo,
            role: Role::Malformed,
            name,
            rest: "",
            quote_depth: 0,
        })
    }

    fn of_hugo(call: &'t str, range: Range<usize>) -> Option<TemplateTag<'t>> {
        let (role, call) = if let Some(shown) = enclosed(call, "/*", "*/") {
            (Role::Escaped, shown)
        } else if let Some(closed) = call.strip_prefix('/') {
            (Role::Closing, closed.trim_start())
        } else if let Some(alone) = call.strip_suffix('/') {
            (Role::SelfClosing, alone)
        } else {
            (Role::Opening, call)
        };
        let (name, rest) = split_name(call);
        (role == Role::Escaped || !name.is_empty()).then_some(TemplateTag {
            range,
            form: Form::Hugo,
            role,
            name,
            rest,
            quote_depth: 0,
        })
    }

    fn of_zola(call: &'t str, role: Role, range: Range<usize>) -> Option<TemplateTag<'t>> {
        let (role, name, rest) = match enclosed(call, "/*", "*/") {
            Some(shown) => (Role::Escaped, "", shown),
            None if call == "end" && role == Role::Opening => (Role::Closing, "", ""),
            None => {
                let (name, rest) = call.split_at(call.find('(')?);
                let is_name =
                    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
                (role, name, enclosed(rest, "(", ")").filter(|_| is_name)?)
            }
        };
        Some(TemplateTag {
            range,
            form: Form::Zola,
            role,
            name,
            rest,
            quote_depth: 0,
        })
    }

    fn statement(from_start: &'t str) -> Option<TemplateTag<'t>> {
        let after_opener = &from_start["{%".len()..];
        let inner = if after_opener
            .trim_start_matches(['-', ' ', '\n'])
            .starts_with('#')
        {
            &after_opener
                [..memchr::memmem::find(within(after_opener, MAX_COMMENT_BYTES).as_bytes(), b"%}")?]
        } else {
            between(within(from_start, MAX_TAG_BYTES), "{%", "%}")?
        };
        let range = 0.."{%".len() + inner.len() + "%}".len();
        let call = inner.trim_matches('-').trim();
        if let Some(tag) = TemplateTag::of_zola(call, Role::Opening, range.clone()) {
            return Some(tag);
        }
        let (name, rest) = split_name(call);
        let (role, name) = match name.strip_prefix("end") {
            Some(closed) if !closed.is_empty() => (Role::Closing, closed),
            _ => (Role::Opening, name),
        };
        (!name.is_empty()).then_some(TemplateTag {
            range,
            form: Form::Statement,
            role,
            name,
            rest,
            quote_depth: 0,
        })
    }

    /// Reads any JSX tag, also one of an element of HTML.
    fn component(window: &'t str, quote_depth: impl Fn() -> usize) -> Option<TemplateTag<'t>> {
        let is_closing = window.starts_with("</");
        let call = &window[if is_closing { "</".len() } else { "<".len() }..];
        let length = call.find(|c: char| !c.is_ascii_alphanumeric() && !"._".contains(c))?;
        let (name, after_name) = call.split_at(length);
        let is_tag = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && after_name.starts_with(|c: char| c.is_whitespace() || "/>".contains(c));
        let rest = &after_name
            [..arguments::end_of_attributes(Some(after_name).filter(|_| is_tag)?, quote_depth)?];
        let end = window.len() - after_name.len() + rest.len() + ">".len();
        let (role, rest) = match rest.strip_suffix('/') {
            _ if is_closing => (Role::Closing, rest),
            Some(rest) => (Role::SelfClosing, rest),
            None => (Role::Opening, rest),
        };
        Some(TemplateTag {
            range: 0..end,
            form: Form::Component,
            role,
            name,
            rest: rest.trim(),
            quote_depth: 0,
        })
    }

    pub fn arguments(&self) -> Arguments {
        let unquoted = |line| lines::unquoted(line, self.quote_depth).unwrap_or(line);
        Arguments::parse(
            &Vec::from_iter(self.rest.split('\n').map(unquoted)).join("\n"),
            self.form,
        )
    }

    pub fn opens(&self, form: Form, name: &str) -> bool {
        self.role == Role::Opening && self.form == form && self.name == name
    }

    pub fn closes(&self, opening: &TemplateTag<'_>) -> bool {
        self.role == Role::Closing && self.pair_key() == opening.pair_key()
    }

    pub fn is_raw_mark(&self) -> bool {
        self.form == Form::Statement && self.name == "raw"
    }

    fn pair_key(&self) -> PairKey<'t> {
        PairKey {
            form: self.form,
            name: if self.form == Form::Zola {
                ""
            } else {
                self.name
            },
        }
    }
}

/// An opening tag and its closing one have the same key.
#[derive(PartialEq, Eq, Hash)]
struct PairKey<'t> {
    form: Form,
    name: &'t str,
}

fn within(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

fn enclosed<'t>(text: &'t str, opener: &str, closer: &str) -> Option<&'t str> {
    Some(text.strip_prefix(opener)?.strip_suffix(closer)?.trim())
}

fn split_name(call: &str) -> (&str, &str) {
    let length = call.find(|c: char| c.is_whitespace() || arguments::QUOTES.contains(&c));
    let (name, rest) = call.split_at(length.unwrap_or(call.len()));
    (name, rest.trim())
}

/// Returns what stands between the `opener` that `window` starts with and its `closer`. Neither counts
/// within a string.
fn between<'t>(window: &'t str, opener: &str, closer: &str) -> Option<&'t str> {
    let inner = window.strip_prefix(opener)?;
    let is_mark = |byte: u8| matches!(byte, b'{' | b'}' | b'%' | b'"' | b'\'' | b'`');
    let mut offset = 0;
    loop {
        offset += inner[offset..].bytes().position(is_mark)?;
        let (before, rest) = inner.split_at(offset);
        if rest.starts_with(closer) {
            return Some(before);
        }
        if rest.starts_with(opener) {
            return None;
        }
        let may_start_string = before
            .chars()
            .next_back()
            .is_none_or(|c| c.is_whitespace() || "=(,:[|".contains(c));
        let string = arguments::string_at(rest).filter(|_| may_start_string);
        offset += string.map_or(1, str::len);
    }
}

/// Returns each tag in braces from `offset` on, in code too.
pub fn tags_from(text: &str, offset: usize) -> impl Iterator<Item = TemplateTag<'_>> {
    let braces = memchr::memchr_iter(b'{', &text.as_bytes()[offset..]);
    braces.filter_map(move |brace| TemplateTag::at(text, offset + brace))
}

/// The tags that count in a page, in order.
#[derive(Default)]
pub struct Tags<'t> {
    pub all: Vec<PlacedTag<'t>>,
}

pub struct PlacedTag<'t> {
    pub tag: TemplateTag<'t>,
    /// A tag in code counts only where the site's generator would run it.
    pub is_in_code: bool,
    /// The index of the other tag of its pair.
    pub partner: Option<usize>,
}

impl<'t> Tags<'t> {
    /// Between `{% raw %}` and `{% endraw %}` there are no tags.
    pub fn in_text(text: &'t Text<'_>) -> Tags<'t> {
        let source = text.as_str();
        let mut tags = Tags::default();
        let mut open: FxHashMap<PairKey<'t>, Vec<usize>> = FxHashMap::default();
        let (mut read, mut is_raw) = (0, false);
        for start in starts(text) {
            let Some(tag) = (start >= read)
                .then(|| TemplateTag::at(source, start))
                .flatten()
            else {
                continue;
            };
            let zone = text.zone(start);
            let is_in_code = matches!(zone, Zone::Code | Zone::IndentedCode | Zone::Formula);
            // What is indented within a pair is no code, but only a later round can see that.
            let counts = match zone {
                Zone::Code | Zone::Formula => text.dialect.runs_in_code(tag.form),
                Zone::IndentedCode => !tag.is_raw_mark() || text.dialect.is_liquid(),
                _ => !is_escaped(source, start),
            };
            if !counts || (is_raw && !(tag.is_raw_mark() && tag.role == Role::Closing)) {
                continue;
            }
            is_raw = tag.is_raw_mark() && tag.role == Role::Opening;
            read = tag.range.end;
            let index = tags.all.len();
            let mut partner = None;
            match tag.role {
                Role::Opening => open.entry(tag.pair_key()).or_default().push(index),
                Role::Closing => partner = open.get_mut(&tag.pair_key()).and_then(Vec::pop),
                Role::SelfClosing | Role::Escaped | Role::Malformed => {}
            }
            if let Some(opening) = partner {
                tags.all[opening].partner = Some(index);
            }
            tags.all.push(PlacedTag {
                tag,
                is_in_code,
                partner,
            });
        }
        tags
    }

    pub fn outside_code(&self) -> impl Iterator<Item = &TemplateTag<'t>> {
        let placed = self.all.iter().filter(|placed| !placed.is_in_code);
        placed.map(|placed| &placed.tag)
    }

    /// Returns the pair that the tag at `index` opens.
    pub fn pair_at(&self, index: usize) -> Option<Pair<'_, 't>> {
        let opening = self.all.get(index)?;
        let last = opening.partner.filter(|&partner| partner > index)?;
        Some(Pair {
            opening: &opening.tag,
            closing: &self.all[last].tag,
            inner: index + 1..last,
        })
    }
}

pub struct Pair<'p, 't> {
    pub opening: &'p TemplateTag<'t>,
    pub closing: &'p TemplateTag<'t>,
    /// The indices of the tags between the two.
    pub inner: Range<usize>,
}

impl Pair<'_, '_> {
    pub fn body(&self) -> Range<usize> {
        self.opening.range.end..self.closing.range.start
    }

    pub fn whole(&self) -> Range<usize> {
        self.opening.range.start..self.closing.range.end
    }
}

/// Returns each offset at which a tag may start. Outside MDX, the only components are those of tabs.
fn starts(text: &Text<'_>) -> Vec<usize> {
    let source = text.as_str();
    let has_tabs = LazyCell::new(|| text.find("</Tabs>").next().is_some());
    let may_start_tag = |&start: &usize| {
        let Some(after_bracket) = source[start..].strip_prefix('<') else {
            return true;
        };
        let name = after_bracket.trim_start_matches('/');
        match text.dialect.reads_jsx() {
            true => name.starts_with(|c: char| c.is_ascii_uppercase()),
            false => ["Tabs", "TabItem"].iter().any(|it| name.starts_with(it)) && *has_tabs,
        }
    };
    let marks = memchr::memchr2_iter(b'{', b'<', source.as_bytes());
    marks.filter(may_start_tag).collect()
}

#[cfg(test)]
mod tests {
    use super::Form::{Component, Expression, Hugo, Statement, Zola};
    use super::Role::{Closing, Escaped, Opening, SelfClosing};
    use super::TemplateTag;

    #[test]
    fn each_form_of_a_tag_is_read_to_its_end() {
        for (typed, form, role, name) in [
            ("{{<a>}}", Hugo, Opening, "a"),
            ("{{% a/b\n  x=1 %}}", Hugo, Opening, "a/b"),
            ("{{< a x=\">}} \\\" {{<\" >}}", Hugo, Opening, "a"),
            ("{{< a `\n>}}\\` />}}", Hugo, SelfClosing, "a"),
            ("{{< a it's >}}", Hugo, Opening, "a"),
            ("{{< a x=\"open >}}", Hugo, Opening, "a"),
            ("{{</ a >}}", Hugo, Closing, "a"),
            ("{{% / a%}}", Hugo, Closing, "a"),
            ("{{</* a */>}}", Hugo, Escaped, "a"),
            ("{{ a(x=\"}})\") }}", Zola, SelfClosing, "a"),
            ("{%- a() -%}", Zola, Opening, "a"),
            ("{% end %}", Zola, Closing, ""),
            ("{%/* end */%}", Zola, Escaped, ""),
            ("{% a '%}' %}", Statement, Opening, "a"),
            ("{% a {{ b }} %}", Statement, Opening, "a"),
            ("{%-enda-%}", Statement, Closing, "a"),
            ("{{ a.b | c: \"}}\" }}", Expression, SelfClosing, ""),
            ("<A.B x=\">\" y={[1 > 2, '}']}>", Component, Opening, "A.B"),
            ("<A/>", Component, SelfClosing, "A"),
            ("</A >", Component, Closing, "A"),
        ] {
            let text = format!("{typed} and {{{{< z y=\"2\" >}}}}");
            let tag = TemplateTag::at(&text, 0).expect(typed);
            let found = (&text[tag.range], tag.form, tag.role, tag.name);
            assert_eq!(found, (typed, form, role, name));
        }
    }

    #[test]
    fn a_tag_that_never_ends_does_not_take_the_next() {
        for typed in [
            "{{ a {{ b }}",
            "{% a {% b %}",
            "{% %}",
            "<A <B>",
            "<A, B>",
            "{ a }",
        ] {
            assert!(TemplateTag::at(typed, 0).is_none(), "{typed}");
        }
    }
}
