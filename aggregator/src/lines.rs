//! Between bytes of a text and its lines and columns.

use std::cell::OnceCell;
use std::ops::Range;

use foreclick_model::Location;

/// A text, split at `\n`, `\r\n` and `\r` when a line is first asked for.
pub struct Lines<'a> {
    pub text: &'a str,
    starts: OnceCell<Vec<usize>>,
    /// How many UTF-16 code units come before each stride, since a bundle's one line may have megabytes.
    units: OnceCell<Vec<usize>>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, starts: OnceCell::new(), units: OnceCell::new() }
    }

    fn starts(&self) -> &[usize] {
        self.starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line =
                |at: usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
            let byte_order_mark = self.text.len() - self.text.trim_start_matches('\u{feff}').len();
            let later = (0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at + 1);
            std::iter::once(byte_order_mark).chain(later).collect()
        })
    }

    /// The index, from 0, of the line that holds byte `offset`.
    pub fn index_of(&self, offset: usize) -> usize {
        self.starts().partition_point(|&start| start <= offset).saturating_sub(1)
    }

    /// The bytes of a line, without its line end.
    pub fn range(&self, index: usize) -> Option<Range<usize>> {
        let start = *self.starts().get(index)?;
        let next = self.starts().get(index + 1).copied().unwrap_or(self.text.len());
        Some(start..start + self.text[start..next].trim_end_matches(['\r', '\n']).len())
    }

    /// The byte at a line and a column in UTF-16 code units, both from 0.
    pub fn offset(&self, line: u32, column: u32) -> Option<usize> {
        let range = self.range(line as usize)?;
        let mut units = 0;
        let mut characters = self.text[range.clone()].char_indices();
        let found = characters.find(|(_, character)| {
            units += character.len_utf16();
            units > column as usize
        });
        Some(found.map_or(range.end, |(at, _)| range.start + at))
    }

    pub fn location(&self, file: String, range: Range<usize>) -> Location {
        let ((line, column), (end_line, end_column)) = (self.position(range.start), self.position(range.end));
        Location { file, line, column, end_line, end_column }
    }

    fn position(&self, offset: usize) -> (u32, u32) {
        let index = self.index_of(offset);
        let start = self.starts()[index];
        let column = self.units_before(offset.max(start)) - self.units_before(start);
        (index as u32 + 1, column as u32 + 1)
    }

    fn units_before(&self, offset: usize) -> usize {
        const STRIDE: usize = 256;
        // A character counts at its first byte.
        let count = |bytes: &[u8]| {
            bytes
                .iter()
                .map(|&byte| usize::from(!(0x80..0xc0).contains(&byte)) + usize::from(byte >= 0xf0))
                .sum::<usize>()
        };
        let bytes = self.text.as_bytes();
        let sums = self.units.get_or_init(|| {
            let strides = bytes.chunks(STRIDE).scan(0, |sum, stride| {
                *sum += count(stride);
                Some(*sum)
            });
            std::iter::once(0).chain(strides).collect()
        });
        sums[offset / STRIDE] + count(&bytes[offset - offset % STRIDE..offset])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_utf16_on_lines_of_any_length() {
        let text = format!("é\n{}", "aé€😀".repeat(100));
        let lines = Lines::new(&text);
        for (at, _) in text.char_indices().skip(2).chain([(text.len(), ' ')]) {
            assert_eq!(lines.position(at), (2, text[3..at].encode_utf16().count() as u32 + 1));
        }
    }
}
