//! What a scan looked at, and what it could not.

use std::collections::BTreeSet;

use foreclick_model::{
    Analysis, FunctionId, Notice, NoticeKind, Recording, Role, Seconds, Span, Stats, UnitSummary,
};

use crate::source::Sources;

pub fn stats(recording: &Recording, analysis: &Analysis, seconds: Seconds) -> Stats {
    let functions: BTreeSet<_> = (recording.scripts.iter())
        .flat_map(|script| script.app_functions().map(|it| FunctionId { script: script.id, index: it.index }))
        .collect();
    let round = |seconds: f64| (seconds * 1000.0).round() / 1000.0;
    let cut_off = Some(("a reply that was too long or too slow".to_owned(), recording.replies_cut_off));
    Stats {
        branches_run: 0,
        branches_in_corpus: 0,
        actions: recording.actions,
        snapshots: recording.pages.iter().map(|page| page.snapshots.len()).sum(),
        units: analysis.units.len(),
        units_finished: analysis.units.iter().filter(|unit| unit.unfinished.is_none()).count(),
        functions: functions.len(),
        functions_run: functions.intersection(&recording.functions_run).count(),
        functions_analyzed: functions.intersection(&analysis.functions_analyzed).count(),
        functions_from_states: functions.intersection(&analysis.functions_from_states).count(),
        is_of_node: false,
        opaque: analysis.opaque.clone().into_iter().chain(cut_off.filter(|(_, count)| *count > 0)).collect(),
        seconds: Seconds {
            load: round(seconds.load),
            collect: round(seconds.collect),
            build: round(seconds.build),
            analyze: round(seconds.analyze),
            confirm: round(seconds.confirm),
            total: round(seconds.total),
        },
    }
}

/// The recording's notices, each once, although every page load may repeat them.
pub fn notices(recording: &Recording) -> Vec<Notice> {
    let mut seen = BTreeSet::new();
    let recorded = recording.notices.iter().filter(|notice| seen.insert((&notice.file, &notice.message)));
    recorded.cloned().chain(only_libraries(recording)).collect()
}

/// With no code of its own, an app would look clean.
fn only_libraries(recording: &Recording) -> Option<Notice> {
    let has_code =
        |role| recording.scripts.iter().any(|script| script.role == role && !script.functions.is_empty());
    (has_code(Role::Library) && !has_code(Role::App)).then(|| Notice {
        kind: NoticeKind::Incomplete,
        file: None,
        message:
            "every script with a function was taken for a library, by its path or its banner, so none of \
            the app's code was analysed"
                .into(),
    })
}

pub fn units(recording: &Recording, analysis: &Analysis, sources: &Sources) -> Vec<UnitSummary> {
    // A script's top level is not among its functions, and is placed at its start.
    let span_of = |function: FunctionId| {
        let site = recording.script(function.script)?.functions.iter().find(|it| it.index == function.index);
        let (start, end) = site.map_or((0, 0), |site| (site.start, site.end));
        Some(Span { script: function.script, start, end })
    };
    (analysis.units.iter())
        .map(|unit| UnitSummary {
            label: unit.label.clone(),
            location: unit.function.and_then(span_of).and_then(|span| sources.location(span)),
            fired: unit.fired,
            states: unit.states,
            steps: unit.steps,
            seconds: unit.time.as_millis() as f64 / 1000.0,
            unfinished: unit.unfinished.clone(),
        })
        .collect()
}
