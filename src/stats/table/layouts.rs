//! Whose export a table is, by the columns that it has.

use super::names::Names;

pub struct Layout {
    pub tool: &'static str,
    /// Of each of these, one name must be there.
    columns: &'static [Names],
    pub rows: Rows,
    pub note: Option<&'static str>,
}

/// What a row of an export stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    Hits,
    /// A count, though it may have the time, the client and the status of a request.
    Sums,
    Either,
}

const fn layout(tool: &'static str, columns: &'static [Names]) -> Layout {
    Layout {
        tool,
        columns,
        rows: Rows::Either,
        note: None,
    }
}

pub const SEARCH_CONSOLE: &str = "Google Search Console";
pub const UMAMI_EVENTS: &str = "Umami events";

const GA4_COLUMNS: Names = Names(
    "Page path and screen class|Page path + query string|Seitenpfad und Bildschirmklasse|\
     Chemin de la page et classe de l'écran|pagePath|screenPageViews",
);

const LAYOUTS: [Layout; 15] = [
    Layout {
        rows: Rows::Hits,
        ..layout(
            "GoatCounter",
            &[Names("2Path|Path"), Names("FirstVisit"), Names("Bot")],
        )
    },
    Layout {
        rows: Rows::Hits,
        ..layout(
            UMAMI_EVENTS,
            &[Names("url_path"), Names("event_type"), Names("created_at")],
        )
    },
    Layout {
        rows: Rows::Hits,
        ..layout(
            "Simple Analytics",
            &[
                Names("added_iso|added_unix|datapoint"),
                Names("path|path_and_query"),
            ],
        )
    },
    layout(
        "CloudFront",
        &[
            Names("cs-uri-stem"),
            Names("x-edge-location|x-edge-request-id|x-host-header"),
        ],
    ),
    Layout {
        rows: Rows::Sums,
        ..layout("Google Analytics 4", &[GA4_COLUMNS])
    },
    layout(
        "Universal Analytics",
        &[
            Names("Page|Seite"),
            Names("Unique Pageviews|Einzelne Seitenaufrufe|Vues uniques"),
        ],
    ),
    layout(
        SEARCH_CONSOLE,
        &[Names("CTR"), Names("Position|Posición|Posizione|Posição")],
    ),
    layout(
        "Umami",
        &[Names("name"), Names("bounces"), Names("totaltime")],
    ),
    Layout {
        note: Some("Umami's `y` is visitors from version 3, and views before"),
        ..layout("Umami", &[Names("x"), Names("y")])
    },
    Layout {
        note: Some("Plausible's dashboard export has only the top 100 pages"),
        ..layout(
            "Plausible",
            &[Names("name"), Names("visitors"), Names("time_on_page")],
        )
    },
    layout(
        "Plausible",
        &[
            Names("page|event:page|name"),
            Names("visitors|pageviews"),
            Names("event:page|visitors"),
        ],
    ),
    layout("Fathom", &[Names("Pathname"), Names("Uniques")]),
    layout("Netlify", &[Names("resource"), Names("count")]),
    Layout {
        rows: Rows::Sums,
        ..layout(
            "Cloudflare",
            &[Names("dimensions.requestPath|dimensions.clientRequestPath")],
        )
    },
    Layout {
        note: Some("GoAccess counts redirects and crawlers too"),
        ..layout("GoAccess", &[Names("data"), Names("hits.count")])
    },
];

pub fn recognise(keys: &[String]) -> Option<&'static Layout> {
    LAYOUTS.iter().find(|layout| {
        layout
            .columns
            .iter()
            .all(|names| keys.iter().any(|key| names.has(key)))
    })
}
