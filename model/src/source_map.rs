//! Where the code of a bundle or a compiled script came from.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Role;

/// A decoded source map, with its generated positions as bytes of the script.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceMap {
    pub originals: Vec<Original>,
    /// In the order of their offsets. Each holds until the next.
    pub marks: Vec<Mark>,
    /// The stretches that come from the app's originals, in order.
    pub app_code: Vec<Range<u32>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Original {
    /// As a report names it: `src/App.tsx`.
    pub file: String,
    /// `None` for a library's, and if neither the map nor the server has it.
    pub text: Option<Arc<str>>,
    pub role: Role,
    /// Its whole path on the machine that compiled it, if the map has that.
    #[serde(default)]
    pub path: Option<String>,
}

impl Original {
    /// Whether its text is what the React Compiler made of the file, which some maps hold in the file's place.
    pub fn is_compiled(&self) -> bool {
        let is_its_import =
            |line: &str| line.starts_with("import { c as _c") && line.contains("compiler-runtime");
        self.text.as_ref().is_some_and(|text| text.lines().any(is_its_import))
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub offset: u32,
    /// `None` for code that a tool has added.
    pub source: Option<Position>,
}

/// A place in an original. The line, and the column in UTF-16 code units, count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    /// An index into [`SourceMap::originals`].
    pub original: u32,
    pub line: u32,
    pub column: u32,
}

impl SourceMap {
    /// The marks at or before a byte.
    pub fn marks_up_to(&self, offset: u32) -> &[Mark] {
        &self.marks[..self.marks.partition_point(|mark| mark.offset <= offset)]
    }

    pub fn original_at(&self, offset: u32) -> Option<&Original> {
        self.originals.get(self.marks_up_to(offset).last()?.source?.original as usize)
    }

    /// Whether the React Compiler has written the text of one of its originals. A file that the compiler gave up on
    /// is known by its company, and by the last line break that reprinting drops.
    pub fn has_compiled_text_for(&self, original: &Original) -> bool {
        let is_reprinted = original.text.as_ref().is_some_and(|text| text.ends_with([';', '}']));
        original.is_compiled() || is_reprinted && self.originals.iter().any(Original::is_compiled)
    }

    pub fn has_app_code_in(&self, range: Range<u32>) -> bool {
        let next = self.app_code.partition_point(|stretch| stretch.end <= range.start);
        self.app_code.get(next).is_some_and(|stretch| stretch.start < range.end)
    }
}
