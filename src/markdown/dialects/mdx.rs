//! MDX's statements, the pages that it imports, and the text that it indents within a component.

use std::ops::Range;
use std::path::Path;

use pulldown_cmark::{Event, LinkType, Parser, Tag};

use super::arguments::QUOTES;
use super::{Dialect, Edit, Text, Zone, lines, splice};
use crate::markdown::html::{self, Attribute};
use crate::url;

const EXPORTED: [&str; 9] = [
    "const ", "let ", "var ", "function", "default ", "class ", "async ", "{", "* ",
];

/// Docusaurus reads `.md` as MDX too, so there an unmistakable `import … from '…'` goes as well.
pub fn drop_statements(text: &Text<'_>) -> Vec<Edit> {
    let (source, is_mdx) = (text.as_str(), text.dialect.is_mdx);
    let mut starts: Vec<usize> = text.find("import ").collect();
    if is_mdx {
        starts.extend(text.find("export "));
    }
    starts.retain(|&start| lines::margin_before(source, start) == Some(""));
    starts.sort_unstable();
    let mut edits: Vec<Edit> = Vec::new();
    for start in starts {
        let dropped = edits.last().map_or(0, |last| last.range.end);
        let Some(between) = source.get(dropped..start) else {
            continue;
        };
        let starts_block = between
            .lines()
            .next_back()
            .is_none_or(|line| line.trim().is_empty());
        let line = source[start..lines::end(source, start)].trim_end();
        if !starts_block || !starts_statement(line, is_mdx) || !text.is_prose(start) {
            continue;
        }
        // A statement that never ends was not one, and must not swallow the page.
        let Some(end) = statement_end(source, start) else {
            break;
        };
        edits.push(Edit::new(start..end, ""));
    }
    edits
}

fn starts_statement(line: &str, is_mdx: bool) -> bool {
    let (keyword, rest) = line.split_once(' ').unwrap_or_default();
    if keyword != "import" {
        return EXPORTED.iter().any(|start| rest.starts_with(start));
    }
    let is_whole = rest.trim_end_matches(';').ends_with(['\'', '"']);
    if is_mdx {
        return is_whole || rest.contains('{');
    }
    let Some((names, module)) = rest.split_once(" from ") else {
        return false;
    };
    let looks_like_code = names.starts_with(['{', '*'])
        || names.starts_with(char::is_uppercase)
        || module.contains(['/', ';']);
    is_whole && module.starts_with(['\'', '"']) && looks_like_code
}

/// The end of the first line on which no bracket is open and no more is due.
fn statement_end(source: &str, start: usize) -> Option<usize> {
    let (mut opened, mut closed) = (0, 0);
    for range in lines::from(source, start) {
        let line = source[range.clone()].trim_end();
        opened += line.matches(['{', '(', '[']).count();
        closed += line.matches(['}', ')', ']']).count();
        if opened <= closed && !line.ends_with(['=', ',']) && !line.ends_with("=>") {
            return Some(range.end);
        }
    }
    None
}

/// MDX has no indented code, so what is indented after a tag is the component's text.
pub fn unindent_children(text: &Text<'_>) -> Vec<Edit> {
    let source = text.as_str();
    let mut edits = Vec::new();
    let mut follows_tag = false;
    // This is the indentation of the block that is being moved.
    let mut block_indent = None;
    for line in lines::from(source, 0).skip(1) {
        let typed = &source[line.clone()];
        if typed.trim().is_empty() {
            let before = source[..line.start].trim_end_matches([' ', '\t']);
            follows_tag |=
                before.ends_with(">\n") && text.zone(before.len() - ">\n".len()) == Zone::Markup;
            continue;
        }
        if follows_tag && text.zone(line.end - 1) == Zone::IndentedCode {
            let indent = *block_indent.get_or_insert(lines::indent(typed));
            edits.push(Edit::new(
                line.start..line.end - lines::unindented(typed, indent).len(),
                "",
            ));
        } else {
            (follows_tag, block_indent) = (false, None);
        }
    }
    edits.retain(|edit| !edit.range.is_empty());
    edits
}

/// A page that another imports, and shows as `<Name />`.
pub struct ImportedPage<'t> {
    pub name: &'t str,
    pub path: &'t str,
    line: Range<usize>,
}

pub fn imported_pages<'t>(text: &'t Text<'_>) -> Vec<ImportedPage<'t>> {
    let source = text.as_str();
    let imported_at = |start: usize| {
        lines::margin_before(source, start).filter(|margin| margin.is_empty())?;
        let line = start..lines::end(source, start);
        let (names, module) = source[start + "import ".len()..line.end].split_once(" from ")?;
        let path = module.trim().trim_end_matches(';').trim_matches(QUOTES);
        let is_page = path.ends_with(".md") || path.ends_with(".mdx");
        let name = names.split(',').next()?.trim();
        (is_page && text.is_prose(start)).then_some(ImportedPage { name, path, line })
    };
    match text.dialect.reads_jsx() {
        true => text.find("import ").filter_map(imported_at).collect(),
        false => Vec::new(),
    }
}

/// A partial names files from its own folder. This makes those paths start from the page that has
/// imported it as `path`. A link with no extension is a URL, which starts from the page already.
pub fn with_paths_from_page(partial: &str, path: &str, dialect: Dialect) -> String {
    let Some((folder, _)) = path.rsplit_once('/') else {
        return partial.to_owned();
    };
    let mut starts = Vec::new();
    let mut add = |place: Range<usize>, target: &str| {
        let file = url::without_query_and_fragment(target);
        let is_relative = !url::has_scheme(target) && !target.starts_with(['/', '@']);
        if is_relative && Path::new(file).extension().is_some() {
            starts.extend(
                partial[place.clone()]
                    .rfind(target)
                    .map(|it| place.start + it),
            );
        }
    };
    let events = Parser::new(partial).into_offset_iter();
    for (_, definition) in events.reference_definitions().iter() {
        add(definition.span.clone(), &definition.dest);
    }
    for (event, place) in events {
        if let Event::Html(_) | Event::InlineHtml(_) = event {
            let tags = html::tags(&partial[place.clone()]);
            let attributes = tags.iter().flat_map(|tag| &tag.attributes);
            for Attribute { value, range, .. } in
                attributes.filter(|it| ["href", "src"].contains(&it.name.as_str()))
            {
                add(place.start + range.start..place.start + range.end, value);
            }
        }
        if let Event::Start(
            Tag::Link {
                link_type: LinkType::Inline,
                dest_url,
                ..
            }
            | Tag::Image {
                link_type: LinkType::Inline,
                dest_url,
                ..
            },
        ) = event
        {
            add(place, &dest_url);
        }
    }
    for import in imported_pages(&Text::new(partial, dialect)) {
        add(import.line, import.path);
    }
    starts.sort_unstable();
    let folder = format!("{folder}/");
    splice(
        partial,
        starts
            .into_iter()
            .map(|start| Edit::new(start..start, &folder)),
    )
}

/// Docusaurus takes the fence off a block of the language `mdx-code-block`.
pub fn unfence_components(text: &Text<'_>) -> Vec<Edit> {
    const LANGUAGE: &str = "mdx-code-block";
    let source = text.as_str();
    let mut edits: Vec<Edit> = Vec::new();
    for language in text.find(LANGUAGE).filter(|_| text.dialect.reads_jsx()) {
        let start = source[..language].trim_end_matches('`').len();
        let fence = &source[start..language];
        let opening = start..language + LANGUAGE.len();
        // Within a longer fence, it is an example.
        let is_own_block = start == 0 || text.zone(start - 1) != Zone::Code;
        if !fence.starts_with("```")
            || !is_own_block
            || lines::whole_line(source, &opening).is_none()
        {
            continue;
        }
        let mut later = lines::from(source, opening.end).skip(1);
        let Some(closing) = later.find(|line| source[line.clone()].trim() == fence) else {
            break;
        };
        edits.extend([Edit::new(opening, ""), Edit::new(closing, "")]);
    }
    edits
}
