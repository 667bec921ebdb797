//! Highlighting by Sublime Text's grammars, for the languages that have no lexer.

use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use super::Scanner;
use super::scanner::Class;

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

pub struct Grammars {
    syntaxes: SyntaxSet,
    /// The [`CLASSES`], with their scopes parsed.
    rules: Vec<(Scope, Class)>,
}

impl Grammars {
    pub fn load() -> Grammars {
        let rule = |&(scope, class)| Some((Scope::new(scope).ok()?, class));
        Grammars {
            syntaxes: two_face::syntax::extra_newlines(),
            rules: CLASSES.iter().filter_map(rule).collect(),
        }
    }

    /// Returns `None` if no grammar knows the language, or if it fails on this code.
    pub fn scan(&self, scanner: &mut Scanner<'_>, language: &str) -> Option<()> {
        let mut parser = ParseState::new(self.syntaxes.find_syntax_by_token(known_name(language))?);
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

/// People write some names that the grammars do not know.
fn known_name(language: &str) -> &str {
    match language {
        "golang" => "go",
        "csharp" => "cs",
        "objc" => "m",
        "docker" => "dockerfile",
        _ => language,
    }
}
