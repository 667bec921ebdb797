//! Syntax highlighting, as a few CSS classes that the theme colours.

use std::sync::OnceLock;

use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use crate::text::escape::push_markup;

/// The grammars are backtracking regular expressions, so longer code is shown plain.
const MAX_BLOCK_BYTES: usize = 64 << 10;
const MAX_LINE_BYTES: usize = 1000;

/// The first scope that matches gives the class; an empty class is plain text.
const CLASSES: [(&str, &str); 19] = [
    ("comment", "hl-comment"),
    ("string.unquoted", ""),
    ("string", "hl-string"),
    ("constant", "hl-constant"),
    ("keyword.operator", ""),
    ("keyword", "hl-keyword"),
    ("storage", "hl-keyword"),
    ("variable.language", "hl-keyword"),
    ("entity.name.tag", "hl-keyword"),
    ("entity.name.function", "hl-function"),
    ("support.function", "hl-function"),
    ("support.macro", "hl-function"),
    ("variable.function", "hl-function"),
    ("entity", "hl-name"),
    ("support", "hl-name"),
    ("markup.heading", "hl-keyword"),
    ("markup.inserted", "hl-string"),
    ("markup.deleted", "hl-deleted"),
    ("meta.interpolation", ""),
];

/// Names that people write and the grammars do not know.
const ALIASES: [(&str, &str); 10] = [
    ("shell", "bash"),
    ("console", "bash"),
    ("jsx", "tsx"),
    ("jsonc", "json"),
    ("json5", "json"),
    ("golang", "go"),
    ("csharp", "cs"),
    ("objc", "m"),
    ("docker", "dockerfile"),
    ("go-html-template", "html"),
];

/// Loads the grammars when the first block needs them.
#[derive(Default)]
pub struct Highlighter(OnceLock<Grammars>);

struct Grammars {
    syntaxes: SyntaxSet,
    classes: Vec<(Scope, &'static str)>,
}

impl Highlighter {
    /// `code` as HTML, or `None` if it is to be shown plain.
    pub fn highlight(&self, code: &str, language: &str) -> Option<String> {
        let is_long = code.len() > MAX_BLOCK_BYTES || code.lines().any(|line| line.len() > MAX_LINE_BYTES);
        if is_long || matches!(language, "" | "text" | "txt" | "plain") {
            return None;
        }
        let grammars = self.0.get_or_init(|| Grammars {
            syntaxes: two_face::syntax::extra_newlines(),
            classes: CLASSES.iter().filter_map(|&(scope, class)| Some((Scope::new(scope).ok()?, class))).collect(),
        });
        grammars.highlight(code, ALIASES.iter().find(|alias| alias.0 == language).map_or(language, |alias| alias.1))
    }
}

impl Grammars {
    fn highlight(&self, code: &str, language: &str) -> Option<String> {
        let mut parser = ParseState::new(self.syntaxes.find_syntax_by_token(language)?);
        let mut scopes = ScopeStack::new();
        let mut html = String::with_capacity(code.len() * 2);
        let mut open = "";
        let mut write = |text: &str, class: &'static str| {
            if class != open {
                html.push_str(if open.is_empty() { "" } else { "</span>" });
                if !class.is_empty() {
                    html.extend(["<span class=\"", class, "\">"]);
                }
                open = class;
            }
            push_markup(&mut html, text);
        };
        for line in code.split_inclusive('\n') {
            let mut written = 0;
            let changes = parser.parse_line(line, &self.syntaxes).ok()?;
            for (offset, change) in
                changes.iter().map(|(offset, change)| (*offset, Some(change))).chain([(line.len(), None)])
            {
                if offset > written {
                    write(line.get(written..offset)?, self.class_of(&scopes));
                    written = offset;
                }
                change.map_or(Ok(()), |change| scopes.apply(change)).ok()?;
            }
        }
        write("", "");
        Some(html)
    }

    fn class_of(&self, scopes: &ScopeStack) -> &'static str {
        let class = |&scope: &Scope| self.classes.iter().find(|(known, _)| known.is_prefix_of(scope));
        scopes.as_slice().iter().rev().find_map(class).map_or("", |&(_, class)| class)
    }
}
