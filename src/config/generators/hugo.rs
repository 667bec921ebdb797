//! Hugo's config: a file at the root, overruled by `config/_default` and then by `config/production`.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use walkdir::WalkDir;

use super::files::{FileMatcher, Mount, MountFilter};
use super::{ConfigFormat, GeneratorConfig, zola};
use crate::data::{DataFile, Value};
use crate::paths::{has_extension, is_within, names_in, prefix, with_slashes};

pub(super) const FORMAT: ConfigFormat = ConfigFormat {
    files,
    publishing_keys: &[
        "cascade",
        "ignoreFiles",
        "contentDir",
        "module",
        "languages",
        "disableLanguages",
        "frontmatter",
    ],
    mounts,
    add_exclusions,
};

/// What Hugo calls a build that is not its preview.
pub const ENVIRONMENT: &str = "production";

const MAIN_NAMES: [&str; 2] = ["hugo", "config"];
const EXTENSIONS: [&str; 4] = ["toml", "yaml", "yml", "json"];

fn folders(root: &Path) -> [PathBuf; 2] {
    ["_default", ENVIRONMENT].map(|name| root.join("config").join(name))
}

fn files(root: &Path) -> Vec<DataFile> {
    let at_root = MAIN_NAMES
        .iter()
        .flat_map(|name| EXTENSIONS.map(|extension| root.join(format!("{name}.{extension}"))))
        .filter(|path| path.is_file());
    let mut files = Vec::from_iter(
        at_root
            .map(|path| DataFile::read(&path))
            .find(is_root_config),
    );
    let folders = folders(root);
    if files.is_empty() && !folders[0].is_dir() {
        return files;
    }
    for folder in folders {
        for entry in WalkDir::new(folder)
            .sort_by_file_name()
            .into_iter()
            .flatten()
        {
            // An editor's lock file is a dangling link.
            if entry.path().is_file() && has_extension(entry.path(), &EXTENSIONS) {
                files.push(read_part(entry.path()));
            }
        }
    }
    files.reverse();
    files
}

/// Zola may call its config `config.toml` too, and any program may have a `config.json`.
fn is_root_config(file: &DataFile) -> bool {
    match zola::is_config(file) {
        true => file.may_have("baseURL"),
        false => !file.path.ends_with("config.json") || is_unmistakable(file),
    }
}

pub(super) fn is_unmistakable(file: &DataFile) -> bool {
    let has_own_key = [
        "baseURL",
        "cascade",
        "ignoreFiles",
        "contentDir",
        "disableLanguages",
        "defaultContentLanguage",
    ]
    .iter()
    .any(|key| file.may_have(key));
    let has_folders = file.value.get("module").has("mounts")
        || file
            .value
            .get("languages")
            .entries()
            .iter()
            .any(|(_, keys)| keys.has("contentDir"));
    let is_in_folder = file.path.ancestors().any(|folder| {
        folders(Path::new(""))
            .iter()
            .any(|known| folder.ends_with(known))
    });
    has_own_key
        || has_folders
        || is_in_folder
        || file.path.file_stem().is_some_and(|stem| stem == "hugo")
}

/// Reads a file of a config folder, whose name says where its keys belong: `menus.de.toml` holds `languages.de.menus`.
fn read_part(path: &Path) -> DataFile {
    let mut file = DataFile::read(path);
    let name = path
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let keys = match name.split_once('.') {
        None if MAIN_NAMES.contains(&name.as_str()) => return file,
        None => vec![name.as_str()],
        Some(("languages" | "hugo" | "config", code)) => vec!["languages", code],
        Some((key, code)) => vec!["languages", code, key],
    };
    // The file may repeat the key that it is named for.
    if let Some(key) = keys.last().filter(|key| file.value.has(key)) {
        file.value = file.value.get(key).clone();
    }
    if !file.value.is_blank() {
        for key in keys.into_iter().rev() {
            file.value = Value::Map(vec![(key.to_owned(), file.value)]);
        }
    }
    file
}

fn mounts(config: &mut GeneratorConfig) -> Vec<Mount> {
    config.inputs.extend(folders(&config.root));
    for key in ["module", "languages", "frontmatter"] {
        if config.get(key).is_keyless() {
            config.warn(&[key], "write it as a table");
        }
    }
    let content_dir = config.folder("contentDir", "content");
    config.is_for_content = is_within(&config.content, &content_dir);
    let mut mounts = Vec::new();
    for keys in config.get("module").get("mounts").clone().items() {
        match read_mount(&config.root, keys) {
            Ok(mount) => mounts.extend(mount),
            Err(remedy) => config.warn(&["module", "mounts"], remedy),
        }
    }
    if !mounts.is_empty() {
        return mounts;
    }
    for (code, keys) in config.get("languages").entries() {
        mounts.extend(keys.get("contentDir").text().map(|folder| Mount {
            language: Some(code.to_lowercase()),
            ..Mount::new(config.root.join(folder))
        }));
    }
    mounts.push(Mount::new(content_dir));
    mounts
}

/// Reads a mount of the module in `folder`. Returns `None` if it is not for content, and a remedy if it is not understood.
pub fn read_mount(folder: &Path, keys: &Value) -> Result<Option<Mount>, &'static str> {
    let (Some(source), Some(target)) = (keys.get("source").text(), keys.get("target").text())
    else {
        return Err("give each mount a `source` and a `target`");
    };
    let ["content", below @ ..] = &names_in(target)[..] else {
        return Ok(None);
    };
    let mut filters = Vec::new();
    for key in ["excludeFiles", "includeFiles", "files"] {
        for typed in keys.get(key).items() {
            const REMEDY: &str = "write the files of each mount as globs";
            let typed = typed.text().ok_or(REMEDY)?;
            let negated = typed.strip_prefix("! ");
            let path = negated.unwrap_or(typed).trim_matches('/');
            let start = if path.starts_with("**") { "" } else { "/" };
            filters.push(MountFilter {
                glob: glob(&format!("{start}{path}")).ok_or(REMEDY)?,
                admits: negated.is_none() && key != "excludeFiles",
            });
        }
    }
    let language = languages_in(keys)
        .first()
        .copied()
        .filter(|code| !code.contains('*'));
    Ok(Some(Mount {
        target: below.join("/"),
        language: language.map(str::to_lowercase),
        filters,
        ..Mount::new(folder.join(source))
    }))
}

/// The languages that a mount or a cascade's target names.
pub fn languages_in(keys: &Value) -> Vec<&str> {
    [
        keys.get("lang").texts(),
        keys.at(&["sites", "matrix", "languages"]).texts(),
    ]
    .concat()
}

/// Compiles one of Hugo's globs. There `**` matches slashes wherever it stands, and in ours only as a whole segment.
pub fn glob(typed: &str) -> Option<GlobMatcher> {
    let glob = GlobBuilder::new(&typed.replace("**", "*"))
        .literal_separator(!typed.contains("**"))
        .case_insensitive(true)
        .build();
    Some(glob.ok()?.compile_matcher())
}

fn add_exclusions(config: &mut GeneratorConfig) {
    let root = config.root.clone();
    let mut ignored = config.texts(&["ignoreFiles"]);
    let mut disabled = config.texts(&["disableLanguages"]);
    for (code, keys) in config.get("languages").clone().entries() {
        ignored.extend(config.texts(&["languages", code, "ignoreFiles"]));
        let switch = keys.get("disabled");
        if !switch.is_blank() && !switch.is_false() {
            disabled.push(code.clone());
        }
    }
    for typed in ignored {
        ignore_files(config, &typed);
    }
    for code in disabled.iter().flat_map(|codes| codes.split_whitespace()) {
        let key = if config.keys.has("disableLanguages") {
            "disableLanguages"
        } else {
            "languages"
        };
        config.exclude(key, &root, FileMatcher::Language(code.to_lowercase()));
    }
    if config.mounts.iter().any(|mount| !mount.filters.is_empty()) {
        config.exclude("module", &root, FileMatcher::FilteredOut);
    }
    if !config.get("renderSegments").texts().is_empty() {
        config.warn(
            &["renderSegments"],
            "pass --renderSegments to Hugo instead, and list the other pages in .cssignore",
        );
    }
}

fn ignore_files(config: &mut GeneratorConfig, typed: &str) {
    let regex = match config.regex("ignoreFiles", typed, &from_go(typed)) {
        Ok(regex) => regex,
        Err(error) => return config.error = Some(error),
    };
    // Hugo matches absolute paths, but where a site is checked out must not decide what is published.
    let (start, content) = match prefix(&config.content, &config.root) {
        Some(from_root) if !typed.starts_with('^') => {
            (config.root.clone(), format!("/{from_root}"))
        }
        _ => (
            config.real_content.iter().take(1).collect(),
            with_slashes(&config.real_content) + "/",
        ),
    };
    // A pattern that names the content folder itself is not meant for us.
    if !regex.is_match(content.as_bytes()) {
        config.exclude("ignoreFiles", &start, FileMatcher::Regex(regex));
    }
}

/// In Go, `\Q…\E` quotes, and classes such as `\w` hold only ASCII.
fn from_go(pattern: &str) -> String {
    let mut out = String::new();
    let mut rest = pattern;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        out.push_str(plain);
        let (letter, after) = escaped.split_at(escaped.ceil_char_boundary(1));
        rest = after;
        let translated = match letter {
            "Q" => {
                let quoted;
                (quoted, rest) = rest.split_once(r"\E").unwrap_or((rest, ""));
                &regex::escape(quoted)
            }
            "d" => "[[:digit:]]",
            "D" => "[[:^digit:]]",
            "s" => "[[:space:]]",
            "S" => "[[:^space:]]",
            "w" => "[[:word:]]",
            "W" => "[[:^word:]]",
            "b" | "B" => &format!(r"(?-u:\{letter})"),
            _ => &format!(r"\{letter}"),
        };
        out.push_str(translated);
    }
    out + rest
}

#[cfg(test)]
mod tests {
    use regex::Regex;

    use super::from_go;

    #[test]
    fn a_pattern_matches_what_it_does_in_go() {
        for (pattern, matched, unmatched) in [
            (r"^\p{Han}+$", "草稿", "draft"),
            (r"(?i)sécret", "SÉCRET", "secret"),
            (r"^\Qa.(b\E.\Q+", "a.(bx+", "ax(bx+"),
            (r"^[\w-]+\d\W$", "a-1é", "é-1é"),
            (r"\bold\\d", r"éold\d", r"bold\d"),
        ] {
            let regex = Regex::new(&from_go(pattern)).unwrap();
            assert!(
                regex.is_match(matched) && !regex.is_match(unmatched),
                "{pattern}"
            );
        }
        assert!(Regex::new(&from_go("a\\")).is_err());
    }
}
