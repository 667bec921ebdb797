//! Converts between byte offsets and line numbers.

/// Returns the line, counted from 1, on which the byte at `offset` lies.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset.min(text.len())]).count()
}

/// Finds the lines of offsets that mostly rise, by counting on from the last one.
pub struct Lines<'t> {
    text: &'t str,
    offset: usize,
    line: usize,
}

impl<'t> Lines<'t> {
    pub fn of(text: &'t str) -> Lines<'t> {
        Lines {
            text,
            offset: 0,
            line: 1,
        }
    }

    /// An offset before the last one gets that one's line.
    pub fn at(&mut self, offset: usize) -> usize {
        let offset = offset.clamp(self.offset, self.text.len());
        self.line += memchr::memchr_iter(b'\n', &self.text.as_bytes()[self.offset..offset]).count();
        self.offset = offset;
        self.line
    }
}

/// Returns the offset of the byte in this column of this line. Both count from 1, as in serde_json's errors.
pub fn offset_of(text: &str, line: usize, column: usize) -> usize {
    let line_start: usize = text
        .split_inclusive('\n')
        .take(line.saturating_sub(1))
        .map(str::len)
        .sum();
    text.floor_char_boundary(line_start + column.saturating_sub(1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn offsets_and_lines_agree_and_stay_within_the_text() {
        let text = "a\n\nbé\n";
        assert_eq!(
            [(1, 1), (3, 2), (3, 3), (0, 0), (9, 9)]
                .map(|(line, column)| offset_of(text, line, column)),
            [0, 4, 4, 0, 7]
        );
        assert_eq!(
            [0, 1, 2, 3, 99].map(|offset| line_at(text, offset)),
            [1, 1, 2, 3, 4]
        );
        let mut lines = Lines::of(text);
        assert_eq!([2, 4, 0, 99].map(|offset| lines.at(offset)), [2, 3, 3, 4]);
    }
}
