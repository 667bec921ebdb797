//! Search Console and Matomo, in languages whose words are not known.

use super::{assert_counts, assert_refused, site, views, views_in, with_paths, zip};

const SEARCH_ROWS: &str =
    "https://example.com/A,30,1000,3%,3.1\nhttps://example.com/B,10,2000,0.5%,4\n";

#[test]
fn search_console_is_known_by_its_shape() {
    for table in [
        format!("Legnépszerűbb oldalak,Kattintások,Megjelenítések,CTR,Pozíció\n{SEARCH_ROWS}"),
        format!("Ἄλφα,Βῆτα,Γάμμα,Δέλτα,Ἔψιλον\n{SEARCH_ROWS}"),
        // Here "impressions" is also a word for page views.
        format!("Stránky,Kliknutia,Zobrazení,MP,Pozice\n{SEARCH_ROWS}"),
        "Sayfalar;Tıklama;Gösterim;TO;Konum\nhttps://example.com/A;30;1.000;%3;3,1\nhttps://example.com/B;10;2.000;%0,5;4\n".into(),
        "CTR,b,a,c\n3%,1000,30,https://example.com/A\n0.5%,2000,10,https://example.com/B\n".into(),
        "a,b,c,d,e,f,g,h,i\nhttps://example.com/A,30,8,1000,100,3%,8%,3,4\nhttps://example.com/B,10,0,2000,0,0.5%,0%,4,0\n".into(),
        "Top pages,Previous 28 days Clicks,Last 28 days Clicks\nhttps://example.com/A,8,30\nhttps://example.com/B,7,10\n".into(),
        "Top pages,2/1/25 - 2/28/25 Clicks,1/1/25 - 1/31/25 Clicks,2/1/25 - 2/28/25 Impressions,1/1/25 - 1/31/25 Impressions\n\
         https://example.com/A,30,8,100,90\nhttps://example.com/B,10,7,100,90\n".into(),
        r#"{"rows":[{"keys":["2025-03-01","https://example.com/A"],"clicks":30.0,"impressions":1000,"ctr":0.03,"position":3},
                    {"keys":["2025-03-02","https://example.com/B"],"clicks":10,"impressions":2000,"ctr":0.005,"position":4}]}"#.into(),
    ] {
        assert_counts(&table, [30, 10]).says(&["Search Console", "clicks, not page views"]);
    }
    assert_refused(
        "a,b,c,d,e\nhttps://example.com/A,30,100,55%,3.1\n",
        &["ambiguous"],
    );
}

#[test]
fn a_search_console_export_may_be_packed_or_unpacked() {
    let pages = with_paths(&format!(
        "Oldalak,Kattintások,Megjelenítések,CTR,Pozíció\n{SEARCH_ROWS}"
    ));
    let files: [(&str, &[u8]); 3] = [
        (
            "Lekérdezések.csv",
            b"Kifejezes,Kattintas,Megjelenites,CTR,Pozicio\nabout,5,100,5%,1\ninstall it,5,100,5%,1\nx,1,100,1%,1\n",
        ),
        ("Oldalak.csv", pages.as_bytes()),
        ("Szűrők.csv", b"Szuro,Ertek\nOldal,https://example.com/guides/\n"),
    ];
    assert_eq!(views_in(zip(&files)), [30, 10]);
    let site = files.iter().fold(site(), |site, (name, bytes)| {
        site.file(&format!("stats/{name}"), bytes)
    });
    assert_eq!(views(&site, &[]), [30, 10]);
    site.build().says(&["Skipped 2 files", "of 40 views"]);
}

const MATOMO_HEADERS: [&str; 4] = [
    "Etykieta,Unikalne odsłony,Liczba odsłon,Czas,Metadata: url,Metadata: segment\n",
    "ラベル,ユニークページビュー,ページビュー,時間,メタデータ: url,メタデータ: segment\n",
    "Обозначение,Уникальные просмотры страниц,Просмотры страниц,Время,Метаданные: url,Метаданные: segment\n",
    "Aa,Bb,Cc,Dd,Ee: url,Ee: segment\n",
];

#[test]
fn matomo_is_read_in_any_language() {
    let rows = "/A,20,30,900,https://example.com/A,pageUrl==x\n/B,10,10,700,https://example.com/B,pageUrl==y\n\
                /guides/ - Zz,5,6,7,,\nZz,5,6,7,,\n未定義,1,1,1,,pageUrl==\n";
    for header in MATOMO_HEADERS {
        assert_counts(&format!("{header}{rows}"), [30, 10])
            .says(&["Matomo", "Counted 2 of 5 rows"]);
    }
    assert_counts(
        "Címke,Egyedi lapmegtekintések,Lapmegtekintések\n/A,20,30\nMások,5,6\n",
        [30, 0],
    );
    let nested =
        r#"[{"label":"guides","nb_hits":30,"subtable":[{"label":"/install","nb_hits":30}]}]"#;
    assert_counts(nested, [30, 0]);
}

#[test]
fn matomos_refusals_help_in_any_language() {
    for header in MATOMO_HEADERS {
        let leaf = "/about,1,1,1,https://example.com/about,pageUrl==x\n";
        assert_refused(
            &format!("{header}{leaf}my guides,20,30,900,,pageUrl=^x\n"),
            &["`my guides` is a folder", "flat"],
        );
        assert_refused(
            &format!("{header}guides,20,30,900,,pageUrl=^x\n"),
            &["`guides` is a folder"],
        );
        assert_refused(
            &format!("{header} Install,20,30,900,,pageTitle==Install\n"),
            &["titles", "Behaviour > Pages"],
        );
    }
    let bare_header = "Címke,Egyedi lapmegtekintések,Lapmegtekintések\n";
    assert_refused(
        &format!("{bare_header}/about,1,1\nguides,20,30\n"),
        &["`guides` is a folder"],
    );
    assert_refused(
        &format!("{bare_header} Install,20,30\n"),
        &["titles", "Behaviour > Pages"],
    );
}

#[test]
fn a_word_for_both_views_and_impressions_is_told_by_the_clicks_beside_it() {
    assert_counts(
        "上位のページ,クリック数,表示回数\nhttps://example.com/A,30,900\n",
        [30, 0],
    );
    assert_counts(
        "Ścieżka strony,Wyświetlenia,Aktywni użytkownicy\n/A,30,9\n",
        [30, 0],
    );
}
