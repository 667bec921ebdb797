//! Picture files. This module knows no page.
//!
//! [`measure`] reads a picture's size from its header. For a site with `[images]`, `resize` makes
//! smaller copies, `location` takes out where a photo was taken, and the [`Cache`] keeps both results.

mod cache;
mod location;
mod resize;

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};
use std::path::Path;

use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader};

use crate::markdown::html;
use crate::paths::has_extension;

pub use cache::Cache;
pub use location::{Location, remove_location};
pub use resize::{MAX_MEGAPIXELS, ResizeError, Resized, resized_copies};

/// Only these formats are resized, and cleared of their location.
const EDITABLE: [&str; 6] = ["jpg", "jpeg", "jpe", "jfif", "png", "webp"];
const OTHERS: [&str; 7] = ["svg", "gif", "avif", "bmp", "ico", "jxl", "heic"];

/// An SVG's opening tag is looked for in this much of it.
const SVG_HEAD_BYTES: u64 = 16 << 10;

pub fn is_picture(path: &Path) -> bool {
    is_editable(path) || has_extension(path, &OTHERS)
}

pub fn is_editable(path: &Path) -> bool {
    has_extension(path, &EDITABLE)
}

pub fn is_svg(path: &Path) -> bool {
    has_extension(path, &["svg"])
}

/// A size in pixels. Neither side is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    fn new(width: u32, height: u32) -> Option<Size> {
        (width > 0 && height > 0).then_some(Size { width, height })
    }

    pub fn at_width(self, width: u32) -> Size {
        let height = in_proportion(self.height, width, self.width);
        Size { width, height }
    }

    pub fn at_height(self, height: u32) -> Size {
        let width = in_proportion(self.width, height, self.height);
        Size { width, height }
    }
}

fn in_proportion(side: u32, new: u32, old: u32) -> u32 {
    let scaled = f64::from(side) * f64::from(new) / f64::from(old);
    (scaled.round() as u32).max(1)
}

/// Returns the size at which a browser shows the picture, without decoding it.
pub fn measure(path: &Path) -> Option<Size> {
    let mut file = BufReader::new(File::open(path).ok()?);
    if is_svg(path) {
        let mut head = Vec::new();
        file.take(SVG_HEAD_BYTES).read_to_end(&mut head).ok()?;
        return svg_size(&String::from_utf8_lossy(&head));
    }
    if let Ok(mut decoder) = decoder_of(&mut file) {
        return upright_size(&mut decoder);
    }
    file.rewind().ok()?;
    let size = imagesize::reader_size(file).ok()?;
    Size::new(size.width.try_into().ok()?, size.height.try_into().ok()?)
}

/// The format goes by the bytes, since many a `.png` is a JPEG.
fn decoder_of<'r>(bytes: impl BufRead + Seek + 'r) -> image::ImageResult<impl ImageDecoder + 'r> {
    ImageReader::new(bytes)
        .with_guessed_format()?
        .into_decoder()
}

fn orientation_of(decoder: &mut impl ImageDecoder) -> Orientation {
    decoder.orientation().unwrap_or(Orientation::NoTransforms)
}

/// A camera that is held on its side stores the photo that way, and notes how to turn it.
fn upright_size(decoder: &mut impl ImageDecoder) -> Option<Size> {
    use Orientation::{Rotate90, Rotate90FlipH, Rotate270, Rotate270FlipH};
    let (width, height) = decoder.dimensions();
    match orientation_of(decoder) {
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH => Size::new(height, width),
        _ => Size::new(width, height),
    }
}

fn svg_size(text: &str) -> Option<Size> {
    let root = html::tags(text).into_iter().find(|tag| tag.name == "svg")?;
    let side = |name| root.values(name).next().and_then(svg_pixels);
    let view_box = || {
        let numbers = root.values("viewbox").next()?.split([' ', ',', '\t', '\n']);
        let mut sides = numbers.filter(|number| !number.is_empty()).skip(2);
        Size::new(svg_pixels(sides.next()?)?, svg_pixels(sides.next()?)?)
    };
    match (side("width"), side("height")) {
        (Some(width), Some(height)) => Size::new(width, height),
        (Some(width), None) => Some(view_box()?.at_width(width)),
        (None, Some(height)) => Some(view_box()?.at_height(height)),
        (None, None) => view_box(),
    }
}

/// Converts a length of CSS. A percentage is none.
fn svg_pixels(length: &str) -> Option<u32> {
    const PIXELS_PER_INCH: f64 = 96.0;
    const PIXELS_PER_EM: f64 = 16.0;
    let length = length.trim();
    let number = length.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let unit = match &length[number.len()..] {
        "" | "px" => 1.0,
        "em" | "rem" => PIXELS_PER_EM,
        "in" => PIXELS_PER_INCH,
        "pt" => PIXELS_PER_INCH / 72.0,
        "cm" => PIXELS_PER_INCH / 2.54,
        "mm" => PIXELS_PER_INCH / 25.4,
        _ => return None,
    };
    let pixels = (number.parse::<f64>().ok()? * unit).round();
    (pixels >= 1.0).then_some(pixels as u32)
}

#[cfg(test)]
mod tests {
    use super::{Size, svg_size};

    #[test]
    fn an_svg_is_measured_by_its_sides_or_else_by_its_view_box() {
        for (attributes, expected) in [
            (
                "width='30' height='20px' viewBox='0 0 1 1'",
                Size::new(30, 20),
            ),
            ("width='72pt' height='2.54cm'", Size::new(96, 96)),
            ("width='100%' viewBox='-5,-5, 40.2 10'", Size::new(40, 10)),
            ("height='20' viewBox='0 0 40 10'", Size::new(80, 20)),
            ("width='0' height='NaN'", None),
            ("", None),
        ] {
            let text = format!("<?xml version='1.0'?><!-- <svg width=1> --><svg {attributes}>");
            assert_eq!(svg_size(&text), expected, "{attributes}");
        }
    }
}
