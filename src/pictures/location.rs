//! Taking out where a photo was taken, with no change to its pixels.

use image::metadata::Orientation;
use img_parts::jpeg::{Jpeg, markers};
use img_parts::{Bytes, DynImage, ImageEXIF};
use memchr::memmem;

/// Exif's entry that points to the GPS data starts so, in each byte order and with either type of pointer.
const GPS_ENTRIES: [&[u8]; 4] = [
    b"\x88\x25\x00\x04\x00\x00\x00\x01",
    b"\x88\x25\x00\x0d\x00\x00\x00\x01",
    b"\x25\x88\x04\x00\x01\x00\x00\x00",
    b"\x25\x88\x0d\x00\x01\x00\x00\x00",
];
/// XMP names a place by properties that end so.
const XMP_PROPERTY: &[u8] = b"GPSLatitude";
/// Some programs put Exif or XMP into a PNG's text, where it may be compressed.
const PNG_KEYWORDS: [&[u8]; 2] = [b"Raw profile type", b"XML:com.adobe.xmp\0\x01"];
const PNG_TEXTS: [[u8; 4]; 3] = [*b"iTXt", *b"tEXt", *b"zTXt"];

pub enum Location {
    Absent,
    /// This is the picture with none of its Exif or XMP but the orientation.
    Removed(Vec<u8>),
    /// The file may tell a location, but cannot be taken apart.
    Stuck,
}

/// A picture with no location keeps its other metadata, such as its copyright.
pub fn remove_location(bytes: Vec<u8>) -> Location {
    let mut signs = GPS_ENTRIES
        .into_iter()
        .chain(PNG_KEYWORDS)
        .chain([XMP_PROPERTY]);
    if !signs.any(|sign| memmem::find(&bytes, sign).is_some()) {
        return Location::Absent;
    }
    let Ok(Some(mut picture)) = DynImage::from_bytes(first_picture(bytes)) else {
        return Location::Stuck;
    };
    let orientation = picture
        .exif()
        .and_then(|exif| Orientation::from_exif_chunk(&exif));
    match &mut picture {
        DynImage::Jpeg(jpeg) => {
            // The first holds Exif and XMP, and the second Photoshop's copy of them.
            jpeg.remove_segments_by_marker(markers::APP1);
            jpeg.remove_segments_by_marker(markers::APP13);
            // This lists the further pictures, which are gone.
            jpeg.segments_mut()
                .retain(|segment| !segment.contents().starts_with(b"MPF\0"));
        }
        DynImage::Png(png) => png
            .chunks_mut()
            .retain(|chunk| !PNG_TEXTS.contains(&chunk.kind())),
        DynImage::WebP(webp) => webp.remove_chunks_by_id(*b"XMP "),
    }
    let turn = orientation.filter(|&it| it != Orientation::NoTransforms);
    picture.set_exif(turn.map(exif_with_only));
    Location::Removed(picture.encoder().bytes().into())
}

/// A phone appends previews or a film to a JPEG, and each may tell the location again.
fn first_picture(mut bytes: Vec<u8>) -> Bytes {
    bytes.truncate(end_of_jpeg(&bytes).unwrap_or(usize::MAX));
    bytes.into()
}

/// Returns the length of the JPEG that `bytes` start with, unless it is cut short.
pub fn end_of_jpeg(bytes: &[u8]) -> Option<usize> {
    const END_OF_IMAGE: [u8; 2] = [markers::P, markers::EOI];
    let jpeg = Jpeg::from_bytes(Bytes::copy_from_slice(bytes)).ok()?;
    let scans = jpeg.segments().last()?;
    let start = bytes
        .len()
        .saturating_sub(scans.len_with_entropy() - scans.len());
    Some(start + memmem::find(&bytes[start..], &END_OF_IMAGE)? + END_OF_IMAGE.len())
}

fn exif_with_only(orientation: Orientation) -> Bytes {
    const HEADER: &[u8] = b"MM\x00\x2a\x00\x00\x00\x08";
    const ONE_ENTRY_FOR_ORIENTATION: &[u8] = b"\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01";
    const NO_FURTHER_DIRECTORY: &[u8] = &[0; 4];
    let value = [0, orientation.to_exif(), 0, 0];
    [
        HEADER,
        ONE_ENTRY_FOR_ORIENTATION,
        &value,
        NO_FURTHER_DIRECTORY,
    ]
    .concat()
    .into()
}
