//! Analyses a Node.js program, and loads the modules whose names it computes.

use std::time::{Duration, Instant};

use foreclick_aggregator::{Verdicts, aggregate};
use foreclick_analyzer::{LoopSettings, NodeAnalyzer};
use foreclick_loader::Loader;
use foreclick_model::{Report, ScriptId, Seconds};

/// How often the analysis starts over because it has found the names of further modules.
const MOST_RELOADS: usize = 4;
/// The rest is for the rules and the report.
const SHARE_OF_THE_SEARCH: f64 = 0.85;

/// The budget counts from `started`.
pub fn check_program(
    mut loader: Loader,
    settings: &LoopSettings,
    started: Instant,
    budget: Duration,
) -> (Report, Loader) {
    let deadline = started + budget.mul_f64(SHARE_OF_THE_SEARCH);
    let build = started.elapsed().as_secs_f64();
    let add = |loader: &mut Loader, wanted: &[(ScriptId, String)]| {
        wanted.iter().for_each(|(importer, specifier)| loader.add(*importer, specifier));
    };
    // Most computed names are met at the start, which costs little.
    for _ in 0..MOST_RELOADS {
        let wanted = NodeAnalyzer::new(loader.program(), settings).wanted_at_the_start(deadline);
        if wanted.is_empty() {
            break;
        }
        add(&mut loader, &wanted);
    }
    let mut result = NodeAnalyzer::new(loader.program(), settings).analyze(deadline);
    if !result.wanted.is_empty() && Instant::now() + started.elapsed() < deadline {
        add(&mut loader, &result.wanted);
        result = NodeAnalyzer::new(loader.program(), settings).analyze(deadline);
    }
    let total = started.elapsed().as_secs_f64();
    let seconds = Seconds { build, analyze: total - build, total, ..Seconds::default() };
    let mut report = aggregate(&loader.program().recording, &result.analysis, &Verdicts::new(), seconds);
    (report.stats.is_of_node, report.is_exhaustive) = (true, result.is_thorough);
    for finding in &mut report.findings {
        (finding.is_of_node, finding.automaton, finding.pattern) = (true, None, None);
        finding.shortest.clear();
    }
    (report, loader)
}
