//! Matomo's reports in any language. It translates the names of its columns, but not those of its metadata,
//! as in `Metadatos: url`.

use super::names::{self, Names};
use super::sample::{Cells, Column, Sample, is_figure, parse_count};
use crate::diagnostic::{Diagnostic, Result};
use crate::stats::{Rejection, is_address, is_bare_path, is_date};
use crate::text;

const EXPORT_PAGES: &str = "export Behaviour > Pages, not Page Titles, with \"Make it flat\" chosen under the cog; \
                            or call Actions.getPageUrls with flat=1";
const MAKE_IT_FLAT: &str = "in Behaviour > Pages choose \"Make it flat\" under the cog and export again, or add flat=1 to the API call";

const FOLDER_SEGMENT: &str = "pageUrl=^";
const TITLE_SEGMENT: &str = "pageTitle=";

const API_COUNTS: Names = Names("nb_hits|nb_visits");
const METADATA: Names =
    Names("url|segment|segmentValue|is_summary|is_aggregate|Actions_PageUrl|Actions_PageTitle");

/// Matomo 5.3 gives these names to its column of labels, in all its languages.
const LABELS: Names = Names(
    "መሰየሚያ|عنوان|Пазнака|Етикет|Oznaka|Etiqueta|Popisek|Label|Etiket|Bezeichnung|Ετικέτα|Etikedo|Tiitel|\
    Etiketa|برچسب|Etiketti|Nom|Lipéad|લેબલ|כותרת|लेबल|Címke|Merki|Etichetta|ラベル|აღნიშვნა|라벨|Awanasî|Žymė|\
    Etiķete|Type|Waarde|Etikett|Etykieta|Rótulo|Eticheta|Обозначение|Popis|Etiketë|Kategorija|வகை|నామాంకం|\
    ป้ายกำกับ|Tatak|Позначення|Nhãn|标签|標籤",
);

const OTHERS: Names = Names(
    "ለሎች|أخرى|Іншыя|Други|Drugo|Altres|Ostatní|Eraill|Andre|Andere|Άλλα|Others|Aliaj|Otros|Teised|Besteak|\
    دیگران|Muut|Autres|Eile|Outros|અન્ય|אחרים|अन्य लोग|Ostali|Mások|Lainnya|Aðrir|Altri|その他|სხვა|기타|Kita|\
    Citi|Overige|Pozostałe|Altele|Другие|Ostatné|Tjetër|Ostalo|Andra|மற்றவை|ఇతరాలు|อื่นๆ|Iba|Diğerleri|Інші|\
    Khác|其它|其他|Sonstige|total|totals",
);

pub struct MatomoReport {
    label: Column,
    url: Option<Column>,
    segment: Option<Column>,
    /// Only a folder has a subtable.
    subtable: Option<Column>,
    /// In a report of several periods, the date stands before the label.
    pub date: Option<Column>,
    has_whole_paths: bool,
}

impl MatomoReport {
    /// Returns `None` if the table is not Matomo's.
    pub fn of(sample: &Sample<'_>) -> Option<MatomoReport> {
        let is_metadata =
            |column: Column| metadata_name(sample, column).is_some_and(|name| METADATA.has(&name));
        let subtable = sample.find(|column| sample.key(column) == "idsubdatatable");
        // Some languages' word for the label is `Type` or `Titel`, which other tables have beside their paths.
        let has_own_paths = sample
            .called(names::PATHS)
            .iter()
            .any(|&column| sample.key(column) != "url");
        let named_label = sample.find(|column| LABELS.has(sample.key(column)));
        let has_metadata = subtable.is_some() || sample.columns().any(is_metadata);
        if !has_metadata
            && (has_own_paths
                || named_label.is_none()
                || !sample.keys.iter().any(|key| is_matomo_count(key)))
        {
            return None;
        }
        let has_words = |column| !sample.all(column, is_date) && !sample.all(column, is_figure);
        let label = named_label.or_else(|| sample.find(has_words))?;
        Some(MatomoReport {
            label,
            url: metadata_column(sample, "url"),
            segment: metadata_column(sample, "segment"),
            subtable,
            date: sample.find(|column| column < label && sample.all(column, is_date)),
            has_whole_paths: sample.any(label, |label| label.trim_start_matches('/').contains('/')),
        })
    }

    /// A URL is better than a label. Refuses a report that has no pages.
    pub fn path_column(&self, sample: &Sample<'_>) -> Result<Column, Rejection> {
        let segments = Vec::from_iter(
            self.segment
                .into_iter()
                .flat_map(|column| sample.values(column)),
        );
        let has_segment = |start| segments.iter().any(|cell| cell.starts_with(start));
        let is_path = |label: &str| is_address(label) || is_bare_path(label);
        let has_paths = sample.any(self.label, is_path)
            || self.url.is_some_and(|url| sample.any(url, is_address));
        // Matomo puts a space before a title, as it puts a slash before a page's name.
        let mut labels = sample.rows.iter().filter_map(|row| row.get(self.label.0));
        let has_titles = labels.any(|label| label.starts_with(' '))
            || sample.most(self.label, |label| label.contains(' '));
        let names_titles = sample
            .keys
            .iter()
            .any(|key| key.ends_with("actionspagetitle"));
        if has_segment(TITLE_SEGMENT)
            || names_titles
            || (!has_paths && !has_segment(FOLDER_SEGMENT) && has_titles)
        {
            return Err(Rejection::titles_only(EXPORT_PAGES));
        }
        let counts_views = sample
            .keys
            .iter()
            .any(|key| key == "nbhits" || names::UNIQUE_VIEWS.has(key));
        if !has_paths && !has_segment(FOLDER_SEGMENT) && !counts_views && !sample.rows.is_empty() {
            return Err(Rejection::no_paths());
        }
        Ok(self.url.unwrap_or(self.label))
    }

    pub fn has_paths_in(&self, column: Column) -> bool {
        column == self.url.unwrap_or(self.label)
    }

    /// Finds the page views where their name is not known. They follow the unique ones, which they are never
    /// under; a report of one day has its visitors between the two.
    pub fn views_by_shape(&self, sample: &Sample<'_>) -> Option<Column> {
        if sample.keys.iter().any(|key| API_COUNTS.has(key)) {
            return None;
        }
        let mut counts = sample
            .columns()
            .filter(|&column| column > self.label && sample.has_whole_numbers(column));
        let unique = counts.next()?;
        let is_never_under = |column: &Column| {
            sample
                .rows
                .iter()
                .all(|row| parse_count(column.cell(row)) >= parse_count(unique.cell(row)))
        };
        counts.take(2).find(is_never_under)
    }

    /// Returns the row's URL or label, or `None` for a sum of the pages that did not fit in the report.
    pub fn address<'r>(&self, row: &'r Cells) -> Result<Option<&'r str>, Diagnostic> {
        let cell = |column: Option<Column>| column.map_or("", |column| column.cell(row));
        let label = self.label.cell(row);
        if !cell(self.url).is_empty() {
            return Ok(Some(cell(self.url)));
        }
        let last_part = label.rsplit(" - ").next().unwrap_or(label);
        let is_others = !last_part.starts_with('/') && OTHERS.has_name(last_part);
        let is_rest_of_folder = label.contains(" - ") && (is_others || self.url.is_some());
        let is_marked_folder =
            cell(self.segment).starts_with(FOLDER_SEGMENT) || !cell(self.subtable).is_empty();
        if is_rest_of_folder || (is_others && !is_marked_folder) {
            return Ok(None);
        }
        // "Page URL not defined" has a space in most languages.
        let is_one_word = !label.is_empty() && !label.contains([' ', '/']);
        let is_unmarked_folder = self.segment.is_none() && !self.has_whole_paths && is_one_word;
        if is_address(label) || !(is_marked_folder || is_unmarked_folder) {
            return Ok(Some(label));
        }
        let folder = text::shorten(label, 40);
        let problem = format!(
            "this Matomo report is not flattened: `{folder}` is a folder, and the pages in it are missing"
        );
        Err(Diagnostic::new(problem).remedy(MAKE_IT_FLAT))
    }
}

fn is_matomo_count(key: &str) -> bool {
    API_COUNTS.has(key)
        || names::UNIQUE_VIEWS.has(key)
        || Names("Seitenansichten|Vues de page").has(key)
}

/// Finds a column of metadata, whose name has a prefix except in JSON.
fn metadata_column(sample: &Sample<'_>, wanted: &str) -> Option<Column> {
    sample.find(|column| {
        metadata_name(sample, column)
            .as_deref()
            .unwrap_or(sample.key(column))
            == wanted
    })
}

/// Returns the key of `url` in `metadata_url` or `Metadatos: url`.
fn metadata_name(sample: &Sample<'_>, column: Column) -> Option<String> {
    let name = sample.name(column);
    let after_prefix = name
        .strip_prefix("metadata_")
        .or_else(|| Some(name.rsplit_once(": ")?.1))?;
    // Other tools may write `Page: URL`.
    (after_prefix != "URL").then(|| names::key(after_prefix))
}
