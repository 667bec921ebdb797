//! JSON, with the comments that its dialects allow.

use super::words::{Word, take_line_string, take_number, take_slash_comment};
use crate::markdown::highlight::lengths::{is_word_part, is_word_start};
use crate::markdown::highlight::scanner::{Class, Scanner};

pub fn scan(scanner: &mut Scanner<'_>) {
    while let Some(next) = scanner.next_char() {
        match next {
            '/' if take_slash_comment(scanner) => {}
            '"' | '\'' => take_line_string(scanner),
            '-' if scanner.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                scanner.take_char(Class::Constant)
            }
            '0'..='9' => take_number(scanner),
            _ if is_word_start(next) => {
                let word = Word::next(scanner, is_word_part).text;
                let is_constant = matches!(word, "true" | "false" | "null");
                scanner.take(
                    word.len(),
                    if is_constant {
                        Class::Constant
                    } else {
                        Class::Plain
                    },
                );
            }
            _ => scanner.take_char(Class::Plain),
        }
    }
}
