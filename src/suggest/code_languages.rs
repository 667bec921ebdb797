//! What a page's code blocks say of its subject.

use crate::markdown::CodeBlock;

/// Each language has its name, and then what else a fence may call it. Shells, SQL and data formats
/// are not here, since a page on anything may have some.
const LANGUAGES: [&[&str]; 29] = [
    &["c"],
    &["c#", "cs", "csharp"],
    &["c++", "cpp", "cxx"],
    &["clojure", "clj"],
    &["css", "scss"],
    &["dart"],
    &["docker", "dockerfile"],
    &["elixir", "ex"],
    &["erlang"],
    &["go", "golang"],
    &["graphql"],
    &["haskell", "hs"],
    &["java"],
    &["javascript", "js", "jsx", "mjs"],
    &["julia"],
    &["kotlin", "kt"],
    &["lua"],
    &["nix"],
    &["ocaml"],
    &["perl", "pl"],
    &["php"],
    &["powershell", "ps1"],
    &["python", "py", "python3", "pycon"],
    &["ruby", "rb"],
    &["rust", "rs"],
    &["scala"],
    &["swift"],
    &["typescript", "ts", "tsx"],
    &["zig"],
];

/// A line or two of code does not make a page one on its language.
const LEAST_BYTES: usize = 80;

/// Returns the name of the language that has at least half of the code that names any language.
pub fn main_one(blocks: &[CodeBlock]) -> Option<&'static str> {
    let bytes_of = |is_counted: &dyn Fn(&str) -> bool| -> usize {
        let counted = blocks.iter().filter(|block| is_counted(&block.language));
        counted.map(|block| block.text.len()).sum()
    };
    let least = LEAST_BYTES.max(bytes_of(&|language| !language.is_empty()) / 2);
    let is_main = |names: &&[&str]| bytes_of(&|language| names.contains(&language)) >= least;
    LANGUAGES.into_iter().find(is_main)?.first().copied()
}
