//! JSON: one document with lists in it, or a record on each line. Both end in the table reader.

pub mod document;
mod faults;
pub mod lines;
mod record;
