//! The lines that differ from a git revision, and how far a scan got with them.

use std::ops::RangeInclusive;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::{FileCoverage, FunctionCoverage, Reach};

const EXTENSIONS_OF_CODE: [&str; 10] =
    ["js", "jsx", "mjs", "cjs", "ts", "tsx", "mts", "vue", "svelte", "html"];

/// By the path from the top of the repository, the lines as they are numbered now.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diff(pub Vec<(String, Vec<RangeInclusive<u32>>)>);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ChangedCode {
    pub file: String,
    pub line: u32,
    pub function: Option<String>,
    /// `None` if no page that the scan opened has loaded the file, which may be the server's.
    pub reach: Option<Reach>,
}

/// A report names a file by the end of its path.
fn is_named(path: &str, file: &str) -> bool {
    Path::new(path).ends_with(file.split('#').next().unwrap_or(file))
}

impl Diff {
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(path, _)| path.as_str())
    }

    pub fn has(&self, file: &str) -> bool {
        self.paths().any(|path| is_named(path, file))
    }

    pub fn touches(&self, file: &str, lines: RangeInclusive<u32>) -> bool {
        let mut hunks = self.0.iter().filter(|(path, _)| is_named(path, file)).flat_map(|(_, hunks)| hunks);
        hunks.any(|hunk| hunk.start() <= lines.end() && lines.start() <= hunk.end())
    }

    /// The innermost function at each changed line, and each file of code that the coverage lacks.
    pub fn changed_code(&self, coverage: &[FileCoverage]) -> Vec<ChangedCode> {
        let mut all = Vec::new();
        for (path, hunks) in &self.0 {
            let Some(FileCoverage { file, functions }) = coverage.iter().find(|it| is_named(path, &it.file))
            else {
                let is_code = path.rsplit_once('.').is_some_and(|(_, end)| EXTENSIONS_OF_CODE.contains(&end));
                let line = hunks.first().filter(|_| is_code).map(|hunk| *hunk.start());
                all.extend(line.map(|line| ChangedCode {
                    file: path.clone(),
                    line,
                    function: None,
                    reach: None,
                }));
                continue;
            };
            let last_line = functions.iter().map(|it| it.end_line).max().unwrap_or_default();
            let lines = hunks.iter().flat_map(|hunk| *hunk.start()..=last_line.min(*hunk.end()));
            let around = |line| functions.iter().rposition(|it| (it.line..=it.end_line).contains(&line));
            let touched = std::collections::BTreeSet::from_iter(lines.filter_map(around));
            all.extend(touched.into_iter().map(|at| {
                let FunctionCoverage { name, line, reach, .. } = functions[at].clone();
                ChangedCode { file: file.clone(), line, function: name, reach: Some(reach) }
            }));
        }
        all
    }
}
