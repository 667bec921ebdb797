//! Docusaurus: a sidebars file.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::data::notice;
use super::files::ExportFiles;
use super::menu::MenuItem;
use crate::generator::GeneratorSite;
use crate::generator::rules::urls::docusaurus_id;

const FILE_NAME: &str = "css-build-sidebars.cjs";

pub fn export(site: &GeneratorSite, mut menu: MenuItem<'_>) -> ExportFiles {
    // The navbar links to the sidebar's first page, which must not be a shortcut.
    if menu.document.is_none() && menu.children.len() > 1 && menu.children[0].is_shortcuts {
        menu.children.swap(0, 1);
    }
    let mut writer = SidebarWriter {
        site,
        uses: FxHashMap::default(),
    };
    let home = menu
        .document
        .map(|document| json!({ "type": "doc", "id": docusaurus_id(site, document) }));
    let items: Vec<Value> = home
        .into_iter()
        .chain(
            menu.children
                .iter()
                .filter_map(|item| writer.item(item, "doc")),
        )
        .collect();
    // The navbar links to this sidebar.
    let sidebar = site.setting("sidebarId").unwrap_or("docs");
    ExportFiles {
        path: site.root.join(FILE_NAME),
        text: format!(
            "// {}\nmodule.exports = {:#};\n",
            notice(),
            json!({ sidebar: items })
        ),
        snippets: Vec::new(),
        instructions: format!(
            "This takes the place of your sidebars file. To keep that, use the plugin instead; `css-build init` has the steps.\n\
             Set this in the `docs` options of docusaurus.config.js; the sidebar's id is `{sidebar}`:\n    sidebarPath: './{FILE_NAME}',"
        ),
    }
}

struct SidebarWriter<'w> {
    site: &'w GeneratorSite,
    /// How often each label has been used. A repeated label needs a key of its own.
    uses: FxHashMap<String, usize>,
}

impl SidebarWriter<'_> {
    /// A page of the type `ref` is left out of previous and next.
    fn item(&mut self, item: &MenuItem<'_>, page_type: &str) -> Option<Value> {
        let type_below = if item.is_shortcuts { "ref" } else { "doc" };
        let children: Vec<Value> = item
            .children
            .iter()
            .filter_map(|child| self.item(child, type_below))
            .collect();
        let own = item
            .document
            .map(|document| json!({ "type": page_type, "id": docusaurus_id(self.site, document) }));
        let mut value = match children.is_empty() {
            true => own.or(item.url.map(|url| json!({ "type": "link", "href": url })))?,
            false => {
                json!({ "type": "category", "link": own, "items": children, "collapsed": item.is_shortcuts.then_some(false) })
            }
        };
        value.as_object_mut()?.retain(|_, field| !field.is_null());
        value["label"] = item.title.as_str().into();
        let uses = self.uses.entry(item.title.clone()).or_default();
        *uses += 1;
        if *uses > 1 {
            value["key"] = format!("{}-{uses}", item.title).into();
        }
        Some(value)
    }
}
