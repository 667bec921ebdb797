//! Syntax highlighting, as a few CSS classes that the theme colours.
//!
//! The languages that most sites are full of have `lexers` of their own. All others go to the
//! [`Grammars`], which know some 200 but are many times as slow.

mod lengths;
mod lexers;
mod scanner;

use std::sync::OnceLock;

use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use scanner::{Class, Scanner};

/// The grammars are backtracking regular expressions, and a lexer may search a line anew for each
/// token. Longer code is shown plain, so that neither can take long. A lexer that searches past its
/// line must take all that it has passed, or it would be slow even so.
const MAX_BLOCK_BYTES: usize = 64 << 10;
const MAX_LINE_BYTES: usize = 1000;

/// Loads the grammars when the first block needs them.
#[derive(Default)]
pub struct Highlighter(OnceLock<Grammars>);

impl Highlighter {
    /// Returns `code` as HTML, or `None` if it is to be shown plain.
    pub fn highlight(&self, code: &str, language: &str) -> Option<String> {
        let is_long =
            code.len() > MAX_BLOCK_BYTES || code.lines().any(|line| line.len() > MAX_LINE_BYTES);
        if is_long || matches!(language, "" | "text" | "txt" | "plain") {
            return None;
        }
        let mut scanner = Scanner::new(code);
        match lexers::named(language) {
            Some(lexer) => lexer(&mut scanner),
            None => self
                .0
                .get_or_init(Grammars::load)
                .scan(&mut scanner, language)?,
        }
        Some(scanner.into_html())
    }
}

/// The first scope that matches gives the class.
const CLASSES: [(&str, Class); 19] = [
    ("comment", Class::Comment),
    ("string.unquoted", Class::Plain),
    ("string", Class::String),
    ("constant", Class::Constant),
    ("keyword.operator", Class::Plain),
    ("keyword", Class::Keyword),
    ("storage", Class::Keyword),
    ("variable.language", Class::Keyword),
    ("entity.name.tag", Class::Keyword),
    ("entity.name.function", Class::Function),
    ("support.function", Class::Function),
    ("support.macro", Class::Function),
    ("variable.function", Class::Function),
    ("entity", Class::Name),
    ("support", Class::Name),
    ("markup.heading", Class::Keyword),
    ("markup.inserted", Class::String),
    ("markup.deleted", Class::Deleted),
    ("meta.interpolation", Class::Plain),
];

/// Sublime Text's grammars, for the languages that have no lexer.
struct Grammars {
    syntaxes: SyntaxSet,
    /// The [`CLASSES`], with their scopes parsed.
    rules: Vec<(Scope, Class)>,
}

impl Grammars {
    fn load() -> Grammars {
        let rule = |&(scope, class)| Some((Scope::new(scope).ok()?, class));
        Grammars {
            syntaxes: two_face::syntax::extra_newlines(),
            rules: CLASSES.iter().filter_map(rule).collect(),
        }
    }

    /// Returns `None` if no grammar knows the language, or if it fails on this code.
    fn scan(&self, scanner: &mut Scanner<'_>, language: &str) -> Option<()> {
        // People write some names that the grammars do not know.
        let name = match language {
            "golang" => "go",
            "csharp" => "cs",
            "objc" => "m",
            "docker" => "dockerfile",
            _ => language,
        };
        let mut parser = ParseState::new(self.syntaxes.find_syntax_by_token(name)?);
        let mut scopes = ScopeStack::new();
        for line in scanner.rest().split_inclusive('\n') {
            let mut taken = 0;
            for (offset, change) in parser.parse_line(line, &self.syntaxes).ok()? {
                if offset > taken {
                    scanner.take(offset - taken, self.class_of(&scopes));
                    taken = offset;
                }
                scopes.apply(&change).ok()?;
            }
            scanner.take(line.len().saturating_sub(taken), self.class_of(&scopes));
        }
        Some(())
    }

    /// The innermost scope that has a rule gives the class.
    fn class_of(&self, scopes: &ScopeStack) -> Class {
        let rule_for =
            |&scope: &Scope| self.rules.iter().find(|(rule, _)| rule.is_prefix_of(scope));
        scopes
            .as_slice()
            .iter()
            .rev()
            .find_map(rule_for)
            .map_or(Class::Plain, |&(_, class)| class)
    }
}

#[cfg(test)]
mod tests;
