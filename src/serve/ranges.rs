//! Range requests, by which a browser seeks in a video.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use http_range::{HttpRange, HttpRangeParseError};
use tiny_http::{Header, Response, ResponseBox, StatusCode};

/// The part of `file` that a `Range` header asks for. Where it asks for several, or cannot be read,
/// the whole file is a right answer.
pub fn answer(mut file: File, header: Option<&str>) -> io::Result<ResponseBox> {
    let size = file.metadata()?.len();
    let (status, part, content_range) = match header.map(|header| HttpRange::parse(header, size)) {
        Some(Ok(parts)) if parts.len() == 1 && parts[0].length > 0 => {
            let HttpRange { start, length } = parts[0];
            (
                206,
                parts[0],
                Some(format!("bytes {start}-{}/{size}", start + length - 1)),
            )
        }
        Some(Err(HttpRangeParseError::NoOverlap)) => (
            416,
            HttpRange {
                start: 0,
                length: 0,
            },
            Some(format!("bytes */{size}")),
        ),
        _ => (
            200,
            HttpRange {
                start: 0,
                length: size,
            },
            None,
        ),
    };
    file.seek(SeekFrom::Start(part.start))?;
    let content_range = content_range.map(|range| Header::from_bytes("Content-Range", range));
    let headers = [Header::from_bytes("Accept-Ranges", "bytes")]
        .into_iter()
        .chain(content_range)
        .flatten()
        .collect();
    let response = Response::new(
        StatusCode(status),
        headers,
        file.take(part.length),
        usize::try_from(part.length).ok(),
        None,
    );
    // A reply in chunks does not say how long it is, which a player needs to know.
    Ok(response.with_chunked_threshold(usize::MAX).boxed())
}
