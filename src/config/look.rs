//! The tables of the config that say how a site looks: `[theme]` and `[images]`.

use std::path::PathBuf;

use csscolorparser::Color;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::file::with_remedy;

/// These suit a phone, the text's column, and that column on a dense screen.
const DEFAULT_WIDTHS: [u32; 3] = [480, 800, 1600];
const WIDTHS: std::ops::RangeInclusive<u32> = 16..=8000;
const DEFAULT_QUALITY: u8 = 82;

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ThemeOptions {
    pub logo: Option<String>,
    /// This logo is for visitors who prefer a dark theme.
    pub dark_logo: Option<String>,
    pub favicon: Option<String>,
    pub links: Vec<HeaderLink>,
    /// The footer is Markdown.
    pub footer: Option<String>,
    #[serde(deserialize_with = "colour")]
    pub accent: Option<Color>,
    /// `{path}` stands for a page's path in the content folder.
    pub edit_url: Option<String>,
    pub stylesheet: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a link such as { title = \"Blog\", url = \"/blog/\" }"
)]
pub struct HeaderLink {
    pub title: String,
    pub url: String,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields, expecting = "the table [images]")]
pub struct ImageOptions {
    /// The widths are in pixels, the narrowest first.
    #[serde(deserialize_with = "widths")]
    pub widths: Vec<u32>,
    #[serde(deserialize_with = "quality")]
    pub quality: u8,
    pub cache: PathBuf,
}

impl Default for ImageOptions {
    fn default() -> ImageOptions {
        ImageOptions {
            widths: DEFAULT_WIDTHS.into(),
            quality: DEFAULT_QUALITY,
            cache: ".css-build-cache".into(),
        }
    }
}

fn colour<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Color>, D::Error> {
    let typed = String::deserialize(input)?;
    match csscolorparser::parse(&typed) {
        Ok(colour) if colour.a >= 1.0 => Ok(Some(colour.clamp())),
        _ => Err(D::Error::custom(with_remedy(
            &format!("`{typed}` is no opaque colour"),
            "write it as in CSS, such as \"#008184\" or \"teal\"",
        ))),
    }
}

fn widths<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<u32>, D::Error> {
    let mut widths = Vec::<u32>::deserialize(input)?;
    if widths.is_empty() || !widths.iter().all(|width| WIDTHS.contains(width)) {
        let (least, most) = WIDTHS.into_inner();
        return Err(D::Error::custom(with_remedy(
            &format!("expected widths from {least} to {most} pixels"),
            "list at least one, as in [480, 800, 1600]",
        )));
    }
    widths.sort_unstable();
    widths.dedup();
    Ok(widths)
}

fn quality<'de, D: Deserializer<'de>>(input: D) -> Result<u8, D::Error> {
    match u8::try_from(i64::deserialize(input)?) {
        Ok(quality @ 1..=100) => Ok(quality),
        _ => Err(D::Error::custom("expected a quality from 1 to 100")),
    }
}

/// Which pages have a sidebar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub enum SidebarPages {
    None,
    #[default]
    Articles,
    /// Index pages have one too, but for the home page.
    Everywhere,
}

impl TryFrom<toml::Value> for SidebarPages {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        match value {
            toml::Value::Boolean(false) => Ok(SidebarPages::None),
            toml::Value::Boolean(true) => Ok(SidebarPages::Articles),
            toml::Value::String(word) if word == "everywhere" => Ok(SidebarPages::Everywhere),
            _ => Err("expected true, false or \"everywhere\""),
        }
    }
}

/// How much of a post the feed carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FeedText {
    #[default]
    Summary,
    Full,
}
