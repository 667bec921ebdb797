//! The descriptions that drive the readers: what columns are called, and whose export has which.
//!
//! Names are compared as [`key`]s. To support another tool or language, add its names here.

use std::cell::RefCell;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// A name in lower case, with only its letters and digits and no accents.
pub fn key(name: &str) -> String {
    let is_kept = |c: &char| c.is_alphanumeric() || ('\u{3099}'..='\u{309a}').contains(c);
    name.nfkd().filter(is_kept).nfc().flat_map(char::to_lowercase).collect()
}

/// The position of the key `wanted` in a list of names that are separated by `|`.
pub fn position(names: &'static str, wanted: &str) -> Option<usize> {
    thread_local! {
        static KEYS: RefCell<FxHashMap<&'static str, Vec<String>>> = RefCell::default();
    }
    KEYS.with_borrow_mut(|lists| {
        lists.entry(names).or_insert_with(|| names.split('|').map(key).collect()).iter().position(|key| key == wanted)
    })
}

/// What a count column counts, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Measure {
    Views,
    Unnamed,
    UniqueViews,
    Clicks,
    Visits,
    Visitors,
}

impl Measure {
    pub fn name(self) -> &'static str {
        match self {
            Measure::Views | Measure::Unnamed => "page views",
            Measure::UniqueViews => "unique views",
            Measure::Clicks => "clicks",
            Measure::Visits => "visits",
            Measure::Visitors => "visitors",
        }
    }
}

pub const COUNTS: [(Measure, &str); 6] = [
    (
        Measure::Views,
        "views|pageviews|screenPageViews|ga:pageviews|nb_hits|view count|page view count|total views|total pageviews|pv|\
         Aufrufe|Seitenaufrufe|Seitenansichten|Ansichten|Vues|Vues de page|Pages vues|Vistas|Visualizaciones|Páginas vistas|\
         Vistas de página|Número de vistas de página|Número de visitas a páginas|Visualizações|Visualizações de página|Exibições|\
         Visualizzazioni|Visualizzazioni di pagina|Visualizzazioni pagina|Weergaven|Paginaweergaven|Wyświetlenia strony|Odsłony|Visningar|\
         Sidvisningar|Visninger|Sidevisninger|Näyttökerrat|Zobrazení stránek|Görüntüleme|Görüntüleme sayısı|Просмотры|Просмотры страниц|\
         Перегляди|表示回数|ページビュー数|浏览次数|浏览量|瀏覽|瀏覽量|조회수|페이지뷰 수",
    ),
    (Measure::Unnamed, "hits|hits.count|count|requests|total|Anzahl|Zugriffe"),
    (
        Measure::UniqueViews,
        "unique pageviews|unique views|Eindeutige Seitenansichten|Einzelne Seitenaufrufe|Vues de page uniques|Vues uniques",
    ),
    (
        Measure::Clicks,
        "clicks|url clicks|Klicks|Clics|Clic|Cliques|Klikken|Aantal klikken|Kliknięcia|Klick|Klik|Prokliky|Tıklamalar|Клики|Кліки|クリック数|点击次数|點擊|클릭수",
    ),
    (Measure::Visits, "visits|sessions|nb_visits|Besuche|Sitzungen|Visites|Visitas|Sesiones|Sessões|Sessioni"),
    (
        Measure::Visitors,
        "visitors|unique visitors|uniques|users|active users|total users|y|Besucher|Nutzer|Aktive Nutzer|Visiteurs|Utilisateurs|\
         Utilisateurs actifs|Usuarios|Usuarios activos|Usuários ativos|Utenti attivi",
    ),
];

/// "Views" in these languages, but "impressions" in a table that also has clicks.
pub const VIEWS_OR_IMPRESSIONS: &str = "Wyświetlenia|Zobrazení|表示回数|Visningar|Visninger|Weergaven|Näyttökerrat";

/// Path columns, best first: a Matomo report's URL is better than its label.
pub const PATHS: &str = "metadata_url|Metadaten: url|Méta-données: url|Metadatos: url|Metadati: url|Metadados: url|\
    path|2Path|pathname|page path|url path|Page path and screen class|Page path + query string|Page path + query string and screen class|\
    unifiedPagePathScreen|pagePathPlusQueryString|ga:pagePath|event:page|dimensions.requestPath|dimensions.clientRequestPath|\
    url|page url|full page url|page location|uri|request uri|page|pages|top pages|address|permalink|\
    Seitenpfad und Bildschirmklasse|Seitenpfad|Seite|Pfad|Die häufigsten Seiten|Chemin de la page et classe de l'écran|Chemin de la page|Chemin|\
    Pages les plus populaires|Ruta de página y clase de pantalla|Ruta|Página|Páginas principales|Pagina|\
    label|Bezeichnung|Nom|name|data|x";

/// Columns whose addresses are not those of the pages that were viewed.
pub const OTHER_ADDRESSES: [&str; 10] =
    ["refer", "verweis", "source", "previous", "exit", "ausstieg", "queries", "suchanfrage", "requetes", "hostname"];

/// Columns of the pages on which visits began: used only if there is nothing better.
pub const ENTRY_ADDRESSES: [&str; 4] = ["landing", "entry", "einstieg", "destination"];

pub const TITLES: [&str; 5] = ["title", "titel", "titre", "titulo", "titolo"];

pub const DATES: &str = "date|day|timestamp|time|hour|datetime|created_at|time:day|time:hour|time:week|dateHour|dimensions.date|\
    dimensions.datetime|dimensions.datetimeHour|Datum|Tag|Jour|Fecha|Data|Dia|Дата|日付|日期";

/// Columns that say whether a row is a person's successful page view.
#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    Method,
    Status,
    Agent,
    /// The row is skipped if this is true, or a number other than 0.
    Flag,
}

pub const FILTERS: [(Filter, &str); 4] = [
    (Filter::Method, "method|http method|request method|dimensions.clientRequestHTTPMethodName"),
    (Filter::Status, "status|status code|http status|dimensions.edgeResponseStatus"),
    (Filter::Agent, "user agent|dimensions.userAgent"),
    (
        Filter::Flag,
        "event|bot|is_summary|is_aggregate|metadata_is_summary|metadata_is_aggregate|Metadaten: is_summary|Méta-données: is_summary",
    ),
];

/// One tool's export, known by the columns that it has.
pub struct Layout {
    pub tool: &'static str,
    /// Each is a list of names, of which one must be there.
    columns: &'static [&'static str],
    /// Whether each row is one view, with no count.
    pub is_hit_list: bool,
    pub note: Option<&'static str>,
}

const fn layout(tool: &'static str, columns: &'static [&'static str]) -> Layout {
    Layout { tool, columns, is_hit_list: false, note: None }
}

pub const MATOMO: &str = "Matomo";

const LAYOUTS: [Layout; 13] = [
    Layout { is_hit_list: true, ..layout("GoatCounter", &["2Path|Path", "FirstVisit", "Bot"]) },
    layout(
        "Google Analytics 4",
        &[
            "Page path and screen class|Page path + query string|Seitenpfad und Bildschirmklasse|Chemin de la page et classe de l'écran|pagePath|screenPageViews",
        ],
    ),
    layout("Universal Analytics", &["Page|Seite", "Unique Pageviews|Einzelne Seitenaufrufe|Vues uniques"]),
    layout("Google Search Console", &["CTR", "Position|Posición|Posizione|Posição"]),
    layout(
        MATOMO,
        &["label|Bezeichnung|Nom", "nb_hits|nb_visits|Unique Pageviews|Seitenansichten|Vues de page|metadata_url"],
    ),
    layout("Umami", &["name", "bounces", "totaltime"]),
    Layout { note: Some("Umami's `y` is visitors from version 3, and views before"), ..layout("Umami", &["x", "y"]) },
    Layout {
        note: Some("Plausible's dashboard export has only the top 100 pages"),
        ..layout("Plausible", &["name", "visitors", "time_on_page"])
    },
    layout("Plausible", &["page|event:page|name", "visitors|pageviews", "event:page|visitors"]),
    layout("Fathom", &["Pathname", "Uniques"]),
    layout("Cloudflare", &["dimensions.requestPath|dimensions.clientRequestPath"]),
    Layout { note: Some("GoAccess counts redirects and crawlers too"), ..layout("GoAccess", &["data", "hits.count"]) },
    layout("GoatCounter", &["path_id", "count"]),
];

pub fn recognise(keys: &[String]) -> Option<&'static Layout> {
    LAYOUTS
        .iter()
        .find(|layout| layout.columns.iter().all(|names| keys.iter().any(|key| position(names, key).is_some())))
}

/// JSON keys under which rows look like page views, and are not.
pub const JSON_DECOYS: [&str; 12] = [
    "static_requests",
    "not_found",
    "referrers",
    "referring_sites",
    "hosts",
    "keyphrases",
    "vhosts",
    "totals",
    "minimums",
    "maximums",
    "metadata",
    "query",
];

/// Starts of the names of an archive's members that hold the page views.
pub const PAGE_MEMBERS: [&str; 12] = [
    "pages",
    "imported_pages",
    "seiten",
    "paginas",
    "pagine",
    "strony",
    "sidor",
    "sider",
    "страницы",
    "ページ",
    "网页",
    "페이지",
];

/// Starts of the names of the other members of such an export.
pub const OTHER_MEMBERS: [&str; 32] = [
    "entry",
    "exit",
    "imported",
    "referrer",
    "source",
    "utm",
    "channel",
    "browser",
    "oscsv",
    "operating",
    "device",
    "countr",
    "cities",
    "region",
    "language",
    "screen",
    "event",
    "conversion",
    "custom",
    "visitors",
    "queries",
    "chart",
    "dates",
    "filter",
    "search",
    "suchanfragen",
    "lander",
    "gerate",
    "diagramm",
    "darstellung",
    "consultas",
    "requetes",
];
