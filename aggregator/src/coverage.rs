//! The app's files as their author knows them, and how far the scan got in each.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foreclick_model::{
    Analysis, BranchCoverage, FileCoverage, Finding, FunctionCoverage, FunctionId, Reach, Recording, Role,
    Span,
};

use crate::source::Sources;

pub fn coverage(recording: &Recording, analysis: &Analysis, sources: &Sources) -> Vec<FileCoverage> {
    let mut files: BTreeMap<String, Vec<FunctionCoverage>> = BTreeMap::new();
    for script in &recording.scripts {
        let place = |start| sources.location(Span { script: script.id, start, end: start });
        for site in script.app_functions() {
            let id = FunctionId { script: script.id, index: site.index };
            let reach =
                match (recording.functions_run.contains(&id), analysis.functions_analyzed.contains(&id)) {
                    (true, _) => Reach::Run,
                    (_, true) => Reach::Analyzed,
                    _ => Reach::NotReached,
                };
            let Some(start) = place(site.start) else { continue };
            let end = place(site.end.saturating_sub(1)).filter(|end| end.file == start.file);
            let (line, column, end_line) =
                (start.line, start.column, end.map_or(0, |end| end.line).max(start.line));
            files.entry(start.file).or_default().push(FunctionCoverage {
                name: site.name.clone(),
                line,
                column,
                end_line,
                reach,
            });
        }
    }
    let sorted = |(file, functions)| {
        let mut coverage = FileCoverage { file, functions: Vec::new() };
        coverage.absorb(functions);
        coverage
    };
    files.into_iter().map(sorted).collect()
}

/// The branches that the app's authors wrote. Compilers add many of their own, which their maps give no place.
pub fn branch_coverage(recording: &Recording, branches: &[(Span, bool)]) -> Vec<BranchCoverage> {
    let sources = Sources::new(recording);
    let placed = branches.iter().filter_map(|&(span, has_run)| {
        let script = recording.script(span.script).filter(|it| it.role == Role::App)?;
        if let Some(map) = &script.map {
            let mark = map.marks_up_to(span.start).last().filter(|it| it.offset == span.start)?;
            map.originals.get(mark.source?.original as usize).filter(|it| it.role == Role::App)?;
        }
        let place = |start| sources.location(Span { start, end: start, ..span });
        let start = place(span.start)?;
        let end = place(span.end.saturating_sub(1)).filter(|end| end.file == start.file);
        let (line, end_line) = (start.line, end.map_or(0, |end| end.line).max(start.line));
        Some(BranchCoverage { file: start.file, line, column: start.column, end_line, has_run })
    });
    let mut all = placed.collect();
    BranchCoverage::unite(&mut all);
    all
}

/// The text of each file that has a function or a finding.
pub fn texts(
    coverage: &[FileCoverage],
    findings: &[Finding],
    sources: &Sources,
) -> BTreeMap<String, Arc<str>> {
    let wanted: BTreeSet<_> =
        coverage.iter().map(|it| &it.file).chain(findings.iter().map(|it| &it.location.file)).collect();
    wanted.into_iter().filter_map(|file| Some((file.clone(), sources.text_of(file)?.into()))).collect()
}
