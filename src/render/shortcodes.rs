//! A site's own shortcodes: the templates in `templates/shortcodes/`.

use std::collections::BTreeMap;
use std::path::Path;

use tera::{Context, Kwargs, State, TeraResult, Value};

use super::lookups::data_variable;
use super::theme::Theme;
use super::variables::{Decimals, data, list, map};
use super::{Id, branding};
use crate::config::{SHORTCODES_FOLDER, Settings};
use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::markdown::{BodyUse, Call};
use crate::site::{Node, Site};
use crate::url::BaseUrl;

/// Pages are rendered before the navigation is chosen, so their shortcodes have an engine of their own.
pub struct Shortcodes {
    /// Each shortcode is found by its name. A site that has none loads no theme for them.
    body_uses: BTreeMap<String, BodyUse>,
    theme: Result<Theme>,
    base_url: BaseUrl,
    /// Whether they are written for Zola, so that one may need what only Zola has.
    pub are_zolas: bool,
}

impl Shortcodes {
    pub fn load(site: &Site, settings: &Settings) -> Shortcodes {
        let are_zolas = settings.templates.is_none();
        let folder = settings.shortcodes_folder();
        let mut shortcodes = Shortcodes {
            body_uses: BTreeMap::new(),
            theme: Err(Diagnostic::new("the site has no shortcodes")),
            base_url: settings.base_url.clone(),
            are_zolas,
        };
        if !folder.is_dir() {
            return shortcodes;
        }
        let with_folder = Settings {
            templates: folder.parent().map(Path::to_owned),
            ..settings.clone()
        };
        // The pages' theme gives the warnings and the errors of reading these files.
        let Ok(mut theme) = Theme::load(&with_folder, &mut Warnings::default()) else {
            return shortcodes;
        };
        if are_zolas {
            theme.keep_sound_shortcodes();
        }
        for name in theme.shortcodes() {
            // Zola's `body` is the text as typed, unless a filter renders it.
            let is_rendered =
                theme.shortcode_uses(name, if are_zolas { "markdown" } else { "body" });
            let body_use = if is_rendered {
                BodyUse::Rendered
            } else {
                BodyUse::AsTyped
            };
            shortcodes.body_uses.insert(name.to_owned(), body_use);
        }
        shortcodes.theme = prepare(theme, site, settings);
        shortcodes
    }

    pub fn body_use(&self, name: &str) -> Option<BodyUse> {
        self.body_uses.get(name).copied()
    }

    /// Returns the HTML of a `call` in the page `node`, given that of its `body`.
    pub fn run(&self, call: &Call, body: Option<&str>, node: &Node) -> Result<String> {
        let template = format!("{SHORTCODES_FOLDER}/{}.html", call.name);
        let theme = match &self.theme {
            Ok(theme) => theme,
            Err(fault)
                if self.are_zolas || fault.file().is_some_and(|file| file.ends_with(&template)) =>
            {
                return Err(fault.clone());
            }
            // The pages' theme has the same fault, and stops the build with it.
            Err(_) => return Ok(String::new()),
        };
        let mut context = Context::new();
        let front = node
            .document
            .as_ref()
            .map(|page| data(&page.front.all, Decimals::AreText));
        let page = map([
            ("title", node.heading().into()),
            ("url", Value::safe_string(&self.base_url.href(&node.url))),
            ("meta", front.into()),
        ]);
        context.insert_value("page", page);
        let arguments = &call.arguments;
        context.insert_value(
            "args",
            list(
                arguments
                    .positional
                    .iter()
                    .map(|it| data(it, Decimals::AreNumbers)),
            ),
        );
        for argument in &arguments.named {
            context.insert_value(
                argument.name.replace('-', "_"),
                data(&argument.value, Decimals::AreNumbers),
            );
        }
        if let Some(typed) = call.typed_body.as_deref() {
            context.insert_value("raw_body", typed.into());
            context.insert_value("body", body.map_or(typed.into(), Value::safe_string));
        }
        let mut html = Vec::new();
        theme.render(&template, &context, &mut html)?;
        Ok(String::from_utf8_lossy(&html).trim().to_owned())
    }
}

fn prepare(mut theme: Theme, site: &Site, settings: &Settings) -> Result<Theme> {
    let data = data_variable(&theme, settings, &mut Warnings::default())?;
    let globals = theme.tera.global_context();
    globals.insert_value("data", data);
    // A call with no body has an empty one.
    for name in ["body", "raw_body"] {
        globals.insert_value(name, "".into());
    }
    let site_variable = map([
        ("title", branding::site_title(site, settings).into()),
        (
            "url",
            Value::safe_string(&settings.base_url.href(&site[Id::HOME].url)),
        ),
        ("language", settings.language.tag.as_str().into()),
        ("extra", Value::from_serializable(&settings.extra)),
    ]);
    globals.insert_value("site", site_variable);
    // The other templates may name these, and are compiled with the shortcodes.
    for name in ["get_page", "get_pages"] {
        theme
            .tera
            .register_function(name, move |_: Kwargs, _: &State| -> TeraResult<Value> {
                Err(tera::Error::message(format!(
                    "a shortcode cannot call `{name}`, since it is a part of a page's text"
                )))
            });
    }
    theme.compile()?;
    Ok(theme)
}
