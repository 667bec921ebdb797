//! What another generator's config says of the Markdown that the content is written in.

use std::path::{Path, PathBuf};

use super::generators::mdbook::{BOOK_FILE, Book};
use super::generators::{GeneratorConfigs, mkdocs};
use super::{Generator, GeneratorConfig};
use crate::data::Value;
use crate::paths::{find_upward, folder_of};

#[derive(Clone, Debug, Default, Hash)]
pub struct SiteDialect {
    /// The generator that the content is written for.
    pub generator: Option<Generator>,
    /// Whether `\(…\)` and `\[…\]` are formulas.
    pub has_bracket_math: bool,
    pub snippets: Option<Snippets>,
}

/// The options of MkDocs's snippets.
#[derive(Clone, Debug, Hash)]
pub struct Snippets {
    /// A snippet's path starts from the first of these that has it.
    pub base_paths: Vec<PathBuf>,
    /// These are added to the end of every page.
    pub appended: Vec<String>,
}

impl SiteDialect {
    /// The generator that the settings have `named` wins over one whose config is only found.
    pub fn find(
        configs: &GeneratorConfigs,
        named: Option<Generator>,
        content: &Path,
    ) -> SiteDialect {
        let sure = configs
            .for_content()
            .find(|config| config.is_unmistakable());
        let found = sure.or(configs
            .for_content()
            .find(|config| config.generator == Generator::Hugo));
        let generator = named.or(found.map(|config| config.generator));
        let config = generator.and_then(|generator| configs.get(generator));
        let book = find_upward(content, &[BOOK_FILE]).map(|file| Book::in_folder(folder_of(&file)));
        SiteDialect {
            generator,
            has_bracket_math: config.is_some_and(has_bracket_math)
                || book
                    .is_some_and(|book| book.config["output"]["html"]["mathjax-support"] == true),
            snippets: config.and_then(snippets),
        }
    }
}

fn has_bracket_math(config: &GeneratorConfig) -> bool {
    let passthrough = config
        .keys
        .at(&["markup", "goldmark", "extensions", "passthrough"]);
    let mut delimiters = passthrough
        .get("delimiters")
        .entries()
        .iter()
        .flat_map(|(_, pairs)| pairs.items());
    let has_brackets = delimiters.any(|pair| {
        pair.texts()
            .iter()
            .any(|mark| [r"\(", r"\["].contains(mark))
    });
    (passthrough.get("enable").is_true() && has_brackets)
        || mkdocs::extension(config, "pymdownx.arithmatex").is_some()
        || ["mathjax", "katex"]
            .iter()
            .any(|key| config.get(key).is_true())
}

fn snippets(config: &GeneratorConfig) -> Option<Snippets> {
    let options = mkdocs::extension(config, "pymdownx.snippets")?;
    // A tag such as `!relative $docs_dir` is read as its text.
    let folder = |typed: &str| match typed.strip_prefix("$docs_dir") {
        Some(below) => config.source_folder().join(below.trim_start_matches('/')),
        None => config.root.join(
            typed
                .trim_start_matches("$config_dir")
                .trim_start_matches('/'),
        ),
    };
    let base_paths = match options.get("base_path") {
        Value::Null => vec![config.root.clone()],
        paths => paths.texts().into_iter().map(folder).collect(),
    };
    Some(Snippets {
        base_paths,
        appended: options
            .get("auto_append")
            .texts()
            .into_iter()
            .map(str::to_owned)
            .collect(),
    })
}
