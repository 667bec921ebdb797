//! The comments that an editor has put in the lock. Each stays with its line when the lock is written again.

use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks(BTreeMap<Place, Remark>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    Version,
    Table,
    /// By its URL.
    Node(String),
    End,
}

/// Each comment has its `#`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remark {
    pub above: Vec<String>,
    pub beside: Option<String>,
}

impl Remarks {
    pub fn add(&mut self, place: Place, remark: Remark) {
        if remark != Remark::default() {
            self.0.insert(place, remark);
        }
    }

    /// Appends `line`, which may be empty, with its comments.
    pub fn write(&self, place: Place, line: &str, out: &mut String) {
        let remark = self.0.get(&place);
        for comment in remark.iter().flat_map(|remark| &remark.above) {
            out.extend([comment, "\n"]);
        }
        out.push_str(line);
        if let Some(comment) = remark.and_then(|remark| remark.beside.as_deref()) {
            out.extend(["  ", comment]);
        }
        out.push_str(if line.is_empty() { "" } else { "\n" });
    }
}

/// `line` before its comment, and the comment. A `#` in a quoted string starts none.
pub fn split(line: &str) -> (&str, Option<&str>) {
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (offset, byte) in line.bytes().enumerate() {
        match byte {
            b'#' if !is_in_string => return (line[..offset].trim_end(), Some(&line[offset..])),
            b'"' if !is_escaped => is_in_string = !is_in_string,
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    (line, None)
}
