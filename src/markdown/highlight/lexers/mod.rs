//! One small lexer for each family of languages. They know tokens, not grammar, so a fragment
//! or a mistake spoils little of the colouring.

mod c;
mod code;
mod css;
mod diff;
mod html;
mod javascript;
mod json;
mod markdown;
mod names;
mod python;
mod rust;
mod shell;
mod toml;
mod words;
mod yaml;

pub use names::named;
