//! The directives that put another file into a page, such as mdBook's `{{#include path:lines}}`.
//! Those among the prose are filled in here, and mdBook's in code blocks when the block is written.

use std::ops::Range;

use super::lines::Margin;
use super::tags::{Form, Role, Tags, TemplateTag, tags_from};
use super::{Edit, Surroundings, Text, jsx, mdx, shortcodes, snippets, splice, vitepress};
use crate::diagnostic::{Diagnostic, Flaw};
use crate::markdown::size;

const OPENING: &str = "{{";

const NAMES: [&str; 3] = ["include", "rustdoc_include", "playground"];

/// A directive that does not close within this many bytes is text.
const MAX_BYTES: usize = 1000;

/// The syntax says where a path starts from, and which files it may name.
#[derive(Clone, Copy, PartialEq)]
pub enum IncludeSyntax {
    Book,
    /// This is mdBook's directive for a whole block of Rust.
    Playground,
    /// MkDocs writes `--8<-- "path"`.
    Snippet,
    /// Jekyll's `include` takes a file from `_includes`.
    Liquid,
    /// The other includes, such as MDX's `import` and Jekyll's `include_relative`, name a part of a page.
    Partial,
}

pub struct Include<'t> {
    pub range: Range<usize>,
    pub path: &'t str,
    /// The wanted part is an anchor, or lines as in `2`, `:10`, `2:` and `2:10`.
    pub(super) part: &'t str,
    pub syntax: IncludeSyntax,
}

impl<'t> Include<'t> {
    /// The directive of mdBook's that starts at `start`, if one does.
    pub fn at(text: &'t str, start: usize) -> Option<Include<'t>> {
        let window = &text[start..text.floor_char_boundary(start + MAX_BYTES)];
        let call = window
            .strip_prefix(OPENING)?
            .trim_start_matches(' ')
            .strip_prefix('#')?;
        let (inner, rest) = call
            .split_once("}}")
            .filter(|(inner, _)| !inner.contains('\n'))?;
        let mut words = inner.split_whitespace();
        let name = words.next().filter(|name| NAMES.contains(name))?;
        let argument = words.next()?;
        let (path, part) = argument.split_once(':').unwrap_or((argument, ""));
        Some(Include {
            range: start..start + window.len() - rest.len(),
            path,
            part,
            syntax: match name {
                "playground" => IncludeSyntax::Playground,
                _ => IncludeSyntax::Book,
            },
        })
    }

    pub fn all_in(text: &'t str) -> Vec<Include<'t>> {
        let mut found: Vec<Include<'t>> = Vec::new();
        for start in memchr::memmem::find_iter(text.as_bytes(), OPENING) {
            if found.last().is_none_or(|last| last.range.end <= start) {
                found.extend(Include::at(text, start));
            }
        }
        found
    }

    /// Whether a backslash before the directive, in `text`, says that it is only shown.
    pub fn is_escaped(&self, text: &str) -> bool {
        super::is_escaped(text, self.range.start)
    }

    pub fn is_mdbooks(&self) -> bool {
        matches!(self.syntax, IncludeSyntax::Book | IncludeSyntax::Playground)
    }

    pub fn is_of_whole_file(&self) -> bool {
        self.part.is_empty()
    }

    /// Returns the wanted lines of `file` with no final line break, or says what `file` lacks.
    pub fn select(&self, file: &str) -> Result<String, String> {
        if self.syntax == IncludeSyntax::Snippet {
            return snippets::select(file, self.part);
        }
        let (first, last) = self.part.split_once(':').unwrap_or((self.part, self.part));
        let lines: Vec<&str> = match first.parse::<usize>() {
            Err(_) if !first.is_empty() => {
                anchored(file, first).ok_or_else(|| format!("it has no anchor `{first}`"))?
            }
            number => {
                let skipped = number.unwrap_or(1).saturating_sub(1);
                file.lines()
                    .take(last.parse().unwrap_or(usize::MAX))
                    .skip(skipped)
                    .collect()
            }
        };
        if lines.is_empty() && first.parse::<usize>().is_ok() {
            return Err(format!("it has no lines `{}`", self.part));
        }
        Ok(lines.join("\n"))
    }
}

/// The lines between `ANCHOR: name` and `ANCHOR_END: name`, without those that mark other anchors.
fn anchored<'f>(file: &'f str, name: &str) -> Option<Vec<&'f str>> {
    let mut lines = file.lines();
    lines.find(|line| name_after("ANCHOR:", line) == Some(name))?;
    let within = lines.take_while(|line| name_after("ANCHOR_END:", line) != Some(name));
    let is_mark = |line| {
        name_after("ANCHOR:", line)
            .or(name_after("ANCHOR_END:", line))
            .is_some()
    };
    Some(within.filter(|&line| !is_mark(line)).collect())
}

fn name_after<'l>(mark: &str, line: &'l str) -> Option<&'l str> {
    let rest = line.split_once(mark)?.1.trim_start();
    rest.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')
        .next()
        .filter(|name| !name.is_empty())
}

/// mdBook's includes come with their own filled in, so they are looked for only at `depth` 1.
pub fn fill_in(text: &Text<'_>, depth: usize, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut found = Vec::new();
    if depth == 1 {
        let in_reach = Include::all_in(source)
            .into_iter()
            .filter(|it| text.is_in_reach(it.range.start));
        for include in in_reach {
            let included = surroundings.include(&include, text.line_at(include.range.start), false);
            found.extend(included.map(|included| match include.syntax {
                IncludeSyntax::Playground => {
                    Edit::new(include.range, format!("`````rust\n{included}\n`````"))
                }
                _ => Edit::new(include.range, included),
            }));
        }
    }
    found.extend(vitepress::fill_in(text, surroundings));
    let imports = mdx::imported_pages(text);
    if !imports.is_empty() || text.find("include").next().is_some() {
        for tag in Tags::in_text(text).outside_code() {
            let import = imports
                .iter()
                .find(|import| tag.form == Form::Component && import.name == tag.name);
            let included = partial(tag, import.map(|import| import.path), text, surroundings);
            found.extend(included.map(|included| Edit::new(tag.range.clone(), included)));
        }
    }
    found.sort_by_key(|edit| edit.range.start);
    fitted(found, text, surroundings)
}

/// Returns the text that `tag` includes, which is empty if that has failed. `None` leaves the tag for
/// the other shortcodes.
fn partial(
    tag: &TemplateTag<'_>,
    imported: Option<&str>,
    text: &Text<'_>,
    surroundings: &mut dyn Surroundings,
) -> Option<String> {
    let is_liquid = tag.form == Form::Statement && text.dialect.is_liquid();
    let syntax = match tag.name {
        _ if matches!(tag.role, Role::Closing | Role::Escaped | Role::Malformed) => return None,
        _ if imported.is_some() => IncludeSyntax::Partial,
        "include" if tag.form == Form::Hugo => IncludeSyntax::Partial,
        "include_relative" if is_liquid => IncludeSyntax::Partial,
        "include" | "include_cached" | "render" if is_liquid => IncludeSyntax::Liquid,
        _ => return None,
    };
    let arguments = tag.arguments();
    let path = imported.or(arguments.main(&["file", "path"]))?;
    if path.contains("{{")
        || surroundings
            .own_shortcode(shortcodes::own_name(tag))
            .is_some()
    {
        return None;
    }
    let include = Include {
        range: tag.range.clone(),
        path,
        part: "",
        syntax,
    };
    let mut included = surroundings
        .include(&include, text.line_at(tag.range.start), false)
        .unwrap_or_default();
    if imported.is_some() {
        included = mdx::with_paths_from_page(&included, path, text.dialect);
    }
    if !is_liquid {
        let props = jsx::fill_in_with(&included, |_, expression| {
            let key = expression.strip_prefix("props.")?;
            arguments.get(key).text().map(str::to_owned)
        });
        return Some(splice(&included, props));
    }
    // Without its conditions and loops, a template would show every branch.
    if tags_from(&included, 0).any(|inner| ["if", "unless", "case", "for"].contains(&inner.name)) {
        return None;
    }
    let with_argument = |inner: TemplateTag<'_>| {
        let variable = inner
            .rest
            .strip_prefix("include.")
            .filter(|_| inner.form == Form::Expression)?;
        let (name, filters) =
            variable.split_at(variable.find([' ', '|']).unwrap_or(variable.len()));
        let value = arguments.get(name).text().unwrap_or("");
        let operand = match arguments
            .find(name)
            .is_some_and(|argument| argument.is_bare)
        {
            true => value.to_owned(),
            false if filters.is_empty() => return Some(Edit::new(inner.range, value)),
            false => format!("\"{}\"", value.replace('"', "\\\"")),
        };
        Some(Edit::new(
            inner.range,
            format!("{{{{ {operand}{filters} }}}}"),
        ))
    };
    Some(splice(
        &included,
        tags_from(&included, 0).filter_map(with_argument),
    ))
}

/// Keeps each included line in the list or the quote that the first is in, and the page within its limit.
pub fn fitted(found: Vec<Edit>, text: &Text<'_>, surroundings: &mut dyn Surroundings) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    let mut marks = None;
    for Edit { range, replacement } in found {
        let margin = Some(Margin::at(source, range.start)).filter(|margin| margin.is_all);
        let margin = margin.map_or(String::new(), |margin| margin.text);
        let marks = marks.get_or_insert_with(|| size::count_marks(source));
        *marks += size::count_marks(&replacement) + replacement.lines().count() * margin.len();
        if *marks > size::MAX_MARKS {
            let problem = Diagnostic::new(format!(
                "`{}` is not included, since the page would have {}",
                Include::at(source, range.start)
                    .map_or(&source[range.clone()], |include| include.path),
                size::over_the_limit()
            ));
            surroundings.warn(
                Flaw::Include,
                text.line_at(range.start),
                problem.remedy("split the page, or link to the file"),
            );
            break;
        }
        edits.push(Edit::new(
            range,
            replacement.replace('\n', &format!("\n{margin}")),
        ));
    }
    edits
}

#[cfg(test)]
mod tests {
    use super::Include;

    #[test]
    fn each_way_to_name_lines_selects_them() {
        let file = "one\n// ANCHOR: all\ntwo\n// ANCHOR: a\nthree\n// ANCHOR_END: a\n// ANCHOR_END: all\nend\n";
        let select = |part: &str| {
            Include::at(&format!("{{{{ #include f{part} }}}}"), 0)
                .unwrap()
                .select(file)
        };
        assert_eq!(select("").unwrap(), file.trim_end());
        for (part, lines) in [
            (":3", "two"),
            ("::1", "one"),
            (":8:", "end"),
            (":3:5", "two\n// ANCHOR: a\nthree"),
            (":a", "three"),
            (":all", "two\nthree"),
        ] {
            assert_eq!(select(part).unwrap(), lines, "{part}");
        }
        assert!(
            [":9", ":5:3", ":al"]
                .iter()
                .all(|part| select(part).is_err())
        );
    }
}
