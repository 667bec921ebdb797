//! Smaller copies of a picture. They are upright, and have no metadata but the colour profile.

use std::io::Cursor;
use std::sync::Mutex;

use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{self, PngDecoder, PngEncoder};
use image::codecs::webp::WebPDecoder;
use image::imageops::FilterType;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageEncoder, ImageError, ImageFormat, ImageResult};
use serde::{Deserialize, Serialize};

use super::cache::{Cache, name_of};
use super::location::end_of_jpeg;
use super::{Size, decoder_of, orientation_of, upright_size};
use crate::config::ImageOptions;
use crate::diagnostic::Diagnostic;

/// A small file can declare billions of pixels. This admits the photos of phones and of most cameras.
pub const MAX_MEGAPIXELS: u64 = 64;

/// Larger pictures pass one at a time, so that more threads do not take much more memory.
const LARGE_MEGAPIXELS: u64 = 16;

/// Raise this when the same picture and options would give other copies.
const METHOD: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Resized {
    pub size: Size,
    pub extension: String,
    /// The copy has this name in the cache.
    pub name: String,
}

pub enum ResizeError {
    Unreadable(String),
    TooLarge,
    Cache(Diagnostic),
}

impl From<ImageError> for ResizeError {
    fn from(error: ImageError) -> ResizeError {
        ResizeError::Unreadable(error.to_string())
    }
}

/// Returns the copies of the picture in `bytes` that are worth having, the narrowest first.
pub fn resized_copies(bytes: &[u8], options: &ImageOptions) -> Result<Vec<Resized>, ResizeError> {
    let cache = Cache {
        folder: &options.cache,
    };
    let (widths, quality) = (&options.widths, options.quality);
    let key = format!("{METHOD} {} {widths:?} {quality}", name_of(bytes));
    let list_name = name_of(key.as_bytes()) + ".json";
    if let Some(list) = cache.read(&list_name)
        && let Ok(copies) = serde_json::from_slice::<Vec<Resized>>(&list)
        && copies.iter().all(|copy| is_sound(copy, cache))
    {
        return Ok(copies);
    }
    let copies = make_copies(bytes, options, cache)?;
    let list = serde_json::to_vec(&copies).unwrap_or_default();
    cache.write(&list_name, &list).map_err(ResizeError::Cache)?;
    Ok(copies)
}

fn is_sound(copy: &Resized, cache: Cache<'_>) -> bool {
    ["jpg", "png"].contains(&copy.extension.as_str())
        && Size::new(copy.size.width, copy.size.height).is_some()
        && cache.has(&copy.name)
}

fn make_copies(
    bytes: &[u8],
    options: &ImageOptions,
    cache: Cache<'_>,
) -> Result<Vec<Resized>, ResizeError> {
    let format = image::guess_format(bytes)?;
    if !format.reading_enabled() || is_animated(bytes, format)? {
        return Ok(Vec::new());
    }
    // The decoder would make the missing part grey.
    if format == ImageFormat::Jpeg && end_of_jpeg(bytes).is_none() {
        return Err(ResizeError::Unreadable("the file is cut short".into()));
    }
    let mut decoder = decoder_of(Cursor::new(bytes))?;
    let Some(size) = upright_size(&mut decoder) else {
        return Ok(Vec::new());
    };
    let megapixels = (u64::from(size.width) * u64::from(size.height)).div_ceil(1_000_000);
    if megapixels > MAX_MEGAPIXELS {
        return Err(ResizeError::TooLarge);
    }
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = (megapixels > LARGE_MEGAPIXELS).then(|| TURN.lock());
    let orientation = orientation_of(&mut decoder);
    let is_turned = orientation != Orientation::NoTransforms;
    let profile = decoder.icc_profile().ok().flatten().filter(|it| is_rgb(it));
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    picture = match has_clear_parts(&picture) {
        true => picture.into_rgba8().into(),
        false => picture.into_rgb8().into(),
    };
    // Screenshots and drawings are mostly PNG, and JPEG would blur their lines.
    let is_lossless = format == ImageFormat::Png || picture.color().has_alpha();
    let quality = (!is_lossless).then_some(options.quality);

    let mut widths = Vec::from_iter(options.widths.iter().map(|&it| it.min(size.width)));
    widths.dedup();
    widths.retain(|&width| width < size.width || is_turned);
    let mut copies = Vec::new();
    // Each copy is made from the one before, which is much faster than from a large original.
    for &width in widths.iter().rev() {
        let size = size.at_width(width);
        picture = picture.resize_exact(size.width, size.height, FilterType::CatmullRom);
        let encoded = encode(&picture, quality, profile.clone())?;
        // A screenshot with few colours can grow as it shrinks.
        if encoded.len() < bytes.len() || is_turned {
            copies.push(Resized {
                size,
                extension: if is_lossless { "png" } else { "jpg" }.into(),
                name: cache.store(&encoded).map_err(ResizeError::Cache)?,
            });
        }
    }
    copies.reverse();
    Ok(copies)
}

fn is_animated(bytes: &[u8], format: ImageFormat) -> ImageResult<bool> {
    match format {
        ImageFormat::Png => PngDecoder::new(Cursor::new(bytes))?.is_apng(),
        ImageFormat::WebP => Ok(WebPDecoder::new(Cursor::new(bytes))?.has_animation()),
        _ => Ok(false),
    }
}

fn has_clear_parts(picture: &DynamicImage) -> bool {
    match picture.as_rgba8() {
        Some(pixels) => pixels
            .pixels()
            .any(|pixel| pixel.0.last() != Some(&u8::MAX)),
        None => picture.color().has_alpha(),
    }
}

/// The copies are RGB, so a profile for grey or for print would be wrong for them.
fn is_rgb(profile: &[u8]) -> bool {
    const COLOUR_SPACE: std::ops::Range<usize> = 16..20;
    profile.get(COLOUR_SPACE) == Some(b"RGB ")
}

/// Writes a JPEG of this `quality`, or with none a PNG.
fn encode(
    picture: &DynamicImage,
    quality: Option<u8>,
    profile: Option<Vec<u8>>,
) -> ImageResult<Vec<u8>> {
    let mut bytes = Vec::new();
    if let Some(quality) = quality {
        let encoder = JpegEncoder::new_with_quality(&mut bytes, quality);
        write(picture, encoder, profile)?;
    } else {
        let (compression, filter) = (png::CompressionType::Default, png::FilterType::Adaptive);
        let encoder = PngEncoder::new_with_quality(&mut bytes, compression, filter);
        write(picture, encoder, profile)?;
    }
    Ok(bytes)
}

fn write(
    picture: &DynamicImage,
    mut encoder: impl ImageEncoder,
    profile: Option<Vec<u8>>,
) -> ImageResult<()> {
    if let Some(profile) = profile {
        encoder
            .set_icc_profile(profile)
            .map_err(ImageError::Unsupported)?;
    }
    let (width, height) = (picture.width(), picture.height());
    encoder.write_image(picture.as_bytes(), width, height, picture.color().into())
}
