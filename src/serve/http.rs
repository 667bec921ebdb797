//! Answering HTTP requests from the snapshot.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, SystemTime};

use http_range::{HttpRange, HttpRangeParseError};
use tiny_http::{Header, Method, Request, Response, ResponseBox, Server, StatusCode};

use super::snapshot::{ServedFile, SharedSnapshot, Snapshot};
use crate::content::source::folders_above;
use crate::search;
use crate::site::NOT_FOUND;
use crate::text::escape::markup;
use crate::url::{self, Url};

/// Open pages ask here for the generation. With `?seen=N`, the answer waits until it is another.
/// A page adds `&run=` and the [`RUN`] that it came from, since each run counts from the start.
const GENERATION: &str = "/.css-build/generation";

/// This tells one run of the preview from the next.
static RUN: LazyLock<String> = LazyLock::new(|| {
    let started = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    started.as_micros().to_string()
});

/// A tab that has been closed does not say so, and would hold its thread for good.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

pub fn answer_all(server: &Server, shared: &Arc<SharedSnapshot>) {
    for request in server.incoming_requests() {
        let shared = Arc::clone(shared);
        // Neither an open page that waits nor a player that reads slowly may hold up the other
        // requests.
        _ = std::thread::Builder::new().spawn(move || {
            let response = answer(&request, &shared);
            // A browser that has gone away is no fault.
            _ = request.respond(with_header(response, "Cache-Control", "no-store"));
        });
    }
}

fn answer_generation(query: &str, shared: &SharedSnapshot) -> ResponseBox {
    let value = |name| query.split('&').find_map(|pair| pair.strip_prefix(name));
    if value("run=").is_some_and(|run| run != *RUN) {
        return plain(200, "restarted");
    }
    if let Some(seen) = value("seen=").and_then(|seen| seen.parse().ok()) {
        shared.wait_for_other_than(seen, LONGEST_WAIT);
    }
    plain(200, &shared.lock().generation.to_string())
}

fn answer(request: &Request, shared: &SharedSnapshot) -> ResponseBox {
    if !is_for_this_machine(request) {
        return plain(403, "The preview answers only as localhost.");
    }
    if !matches!(request.method(), Method::Get | Method::Head) {
        return plain(405, "The preview only serves pages.");
    }
    let (typed, query) = request.url().split_once('?').unwrap_or((request.url(), ""));
    let path = url::decoded(typed);
    if path == GENERATION {
        return answer_generation(query, shared);
    }
    let within = shared.lock().base_url.strip(&path);
    let name = within.and_then(|within| within.strip_prefix('/'));
    let file = name.map(|name| Url::of_file(name).file().into_owned());
    // This may wait for the index, so it comes before the snapshot is locked.
    if let Some(file) = file.as_ref().filter(|file| is_in_search_index(file))
        && let Some(bytes) = shared.search_index.file(file)
    {
        return with_type_of(file, Response::from_data(bytes.to_vec()).boxed());
    }
    let snapshot = &*shared.lock();
    if let Some(error) = &snapshot.error
        && file.as_ref().is_none_or(|file| file.ends_with(".html"))
    {
        let page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><title>Build failed</title><h1>The build failed</h1><pre style=\"white-space: pre-wrap\">{}</pre>",
            markup(error)
        );
        return html(500, page.as_bytes(), "", snapshot);
    }
    if let Some(file) = file
        && let Some(body) = snapshot.files.get(&file)
    {
        return match body {
            ServedFile::Rendered { bytes, .. } if file.ends_with(".html") => {
                html(200, bytes, &snapshot.notices.on_page(&file), snapshot)
            }
            _ => found(&file, body, header(request, "Range").next()),
        };
    }
    let folder = name
        .map(|name| Url::of_file(&format!("{name}/")))
        .filter(|folder| snapshot.files.contains_key(&*folder.file()));
    if let Some(url) = (path == "/" || within == Some(""))
        .then(Url::root)
        .or(folder)
    {
        return with_header(plain(302, ""), "Location", &snapshot.base_url.href(&url));
    }
    // Each language has its own, and hosts such as Netlify take the nearest.
    let mut nearest =
        folders_above(name.unwrap_or("")).map(|folder| format!("{folder}{NOT_FOUND}"));
    let page = match nearest.find_map(|file| snapshot.files.get(file.trim_start_matches('/'))) {
        Some(ServedFile::Rendered { bytes, .. }) => bytes.to_vec(),
        Some(ServedFile::Copied(file)) => std::fs::read(&file.path).unwrap_or_default(),
        None => return plain(404, "Not found."),
    };
    html(
        404,
        &page,
        &snapshot.notices.on_missing_page(&path),
        snapshot,
    )
}

/// A further language has its index in its own folder.
fn is_in_search_index(file: &str) -> bool {
    file.rfind(&format!("{}/", search::FOLDER))
        .is_some_and(|start| search::is_index_file(&file[start..]))
}

/// A web page elsewhere could reach the preview under a name of its own that leads to loopback.
fn is_for_this_machine(request: &Request) -> bool {
    header(request, "Host").all(|host| {
        let name = host.split(':').next().unwrap_or("");
        name == "127.0.0.1" || name == "localhost" || name.ends_with(".localhost")
    })
}

fn header<'r>(request: &'r Request, name: &'static str) -> impl Iterator<Item = &'r str> {
    request
        .headers()
        .iter()
        .filter(move |header| header.field.equiv(name))
        .map(|header| header.value.as_str())
}

/// Only copied files are answered in part, since what css-build writes is small.
fn found(name: &str, body: &ServedFile, range: Option<&str>) -> ResponseBox {
    let response = match body {
        ServedFile::Rendered { bytes, .. } => Response::from_data(bytes.to_vec()).boxed(),
        ServedFile::Copied(file) => {
            match File::open(&file.path).and_then(|file| answer_range(file, range)) {
                Ok(response) => response,
                Err(_) => return plain(404, "Not found."),
            }
        }
    };
    with_type_of(name, response)
}

fn with_type_of(name: &str, response: ResponseBox) -> ResponseBox {
    with_header(
        response,
        "Content-Type",
        mime_guess::from_path(name).first_or_octet_stream().as_ref(),
    )
}

fn html(status: u16, page: &[u8], notices: &str, snapshot: &Snapshot) -> ResponseBox {
    let script = format!(
        "{notices}<script type=\"module\">const address = \"{GENERATION}\", run = \"{}\", seen = \"{}\";\n{}</script>\n",
        *RUN,
        snapshot.generation,
        include_str!("reload.js")
    );
    let (before, after) =
        page.split_at(memchr::memmem::rfind(page, b"</body>").unwrap_or(page.len()));
    with_header(
        Response::from_data([before, script.as_bytes(), after].concat())
            .with_status_code(status)
            .boxed(),
        "Content-Type",
        "text/html; charset=utf-8",
    )
}

fn plain(status: u16, text: &str) -> ResponseBox {
    Response::from_string(text).with_status_code(status).boxed()
}

fn with_header(mut response: ResponseBox, name: &str, value: &str) -> ResponseBox {
    if let Ok(header) = Header::from_bytes(name, value) {
        response.add_header(header);
    }
    response
}

/// Answers with the part of `file` that a `Range` header asks for. Where it asks for several, or
/// cannot be read, the whole file is a right answer.
fn answer_range(mut file: File, header: Option<&str>) -> io::Result<ResponseBox> {
    let size = file.metadata()?.len();
    let (mut status, mut start, mut length) = (200, 0, size);
    let mut content_range = None;
    match header.map(|header| HttpRange::parse(header, size)) {
        Some(Ok(parts)) if parts.len() == 1 && parts[0].length > 0 => {
            (status, start, length) = (206, parts[0].start, parts[0].length);
            content_range = Some(format!("bytes {start}-{}/{size}", start + length - 1));
        }
        Some(Err(HttpRangeParseError::NoOverlap)) => {
            (status, length) = (416, 0);
            content_range = Some(format!("bytes */{size}"));
        }
        _ => {}
    }
    file.seek(SeekFrom::Start(start))?;
    let response = Response::new(
        StatusCode(status),
        Vec::new(),
        file.take(length),
        usize::try_from(length).ok(),
        None,
    );
    // A reply in chunks does not say how long it is, which a player needs to know.
    let mut response = response.with_chunked_threshold(usize::MAX).boxed();
    response = with_header(response, "Accept-Ranges", "bytes");
    if let Some(range) = content_range {
        response = with_header(response, "Content-Range", &range);
    }
    Ok(response)
}
