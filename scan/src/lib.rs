//! A scan, from the app's first load to its report. It prints nothing, and stores nothing.

mod analyst;
mod code_store;
mod deadlines;
mod feedback;
mod launch;
mod node;
mod options;
mod queue;
mod signals;
mod whole;
pub mod worker;

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result};
use foreclick_aggregator::{
    Suspects, Verdict, Verdicts, add_reply_diffs, aggregate, best_alarm, branch_coverage,
};
use foreclick_collector::{Collector, Options, Overview};
use foreclick_model::{
    Analysis, Confidence, Notice, NoticeKind, Recording, Report, Route, Rule, Seconds, Span, Witness,
};
use foreclick_nightly::{self as nightly, Glimpse, History, Past, Rechecks};
use futures::future::{join_all, maybe_done};
use tokio::time::timeout_at;
use url::Url;

use self::analyst::Analyst;
use self::code_store::CodeStore;
use self::deadlines::Deadlines;
use self::feedback::Feedback;
use self::launch::launch;
pub use self::node::check_program;
pub use self::options::{Reporter, ScanOptions, UnitCounter};
use self::queue::Queue;
pub use self::signals::Signals;

pub const INTERRUPTED: &str = "the scan was interrupted";
const OVERRUN: &str = "the analysis did not end within the budget";
const NOT_STARTED: &str = "the app never started";

/// How long past its deadline a scan waits for work that cannot be stopped, such as parsing a huge script.
const OVERTIME: Duration = Duration::from_secs(2);
/// Unless the options give a number there is a tab for each core, up to this many.
const MOST_TABS: usize = 4;

/// A signal ends it with what it has found. Before there is anything, that is an error.
pub async fn scan(
    settings: Options,
    options: &ScanOptions,
    history: &History,
    reporter: &dyn Reporter,
    signals: &mut Signals,
) -> Result<(Report, Past)> {
    let (deadlines, url) = (Deadlines::new(options), settings.target.clone());
    let store = settings.cache.clone().map(|cache| Arc::new(CodeStore(cache, settings.secrets.clone())) as _);
    let (shard, resets_data, tabs) =
        (settings.shard, settings.reset.is_some(), count_tabs(&settings, options));
    let is_hasty = settings.patience.is_some();
    let is_cold = options.start_timeout.is_some();
    let of_the_start = deadlines.after_a_start(options.start_timeout.unwrap_or_default());
    let mut collector = signals
        .until_stopped(launch(settings, options, &of_the_start, reporter))
        .await
        .context(INTERRUPTED)??;
    let deadlines = if is_cold { deadlines.after_a_start(collector.load_time()) } else { deadlines };
    let recalling = history.recall(|| Glimpse::of_page(&collector.recording()));
    let mut past = signals.until_stopped(recalling).await.context(INTERRUPTED)??;
    if let Some(sensitivity) = options.whole_program {
        let analysing = whole::analyze(
            collector,
            &url,
            options.analysis.clone(),
            sensitivity,
            deadlines.started,
            deadlines.end(),
        );
        let mut report = signals.outcome_of(analysing).await.context(INTERRUPTED)??;
        report.unchecked = Rechecks::none(std::mem::take(&mut past.open)).absent_from(&report, whole::EXCUSE);
        return Ok((report, past));
    }
    let first_sight = match collector.overview("").not_started {
        Some(_) => collector.screenshot().await.ok(),
        None => None,
    };

    let earlier = std::mem::take(&mut past.open);
    let rechecks = match options.confirms {
        false => Rechecks::none(earlier),
        true => {
            let deadline = deadlines.counted_from_now().end_of_rechecks();
            let replaying = Rechecks::replay(&mut collector, earlier, shard, deadline);
            signals.until_stopped(replaying).await.context(INTERRUPTED)?
        }
    };
    if options.uses_corpus {
        collector.plan_old_ways(&past.corpus);
    }
    let mut feedback = Feedback::default();
    feedback.add(rechecks.leads().filter(|_| options.explores));

    let (deadlines, preparing) = (deadlines.counted_from_now(), deadlines.started.elapsed());
    let queue = Queue::new(&collector, options, resets_data, deadlines, reporter, feedback);
    let mut further_tabs = Vec::from_iter((1..tabs).map(|_| None));
    let analyst = Analyst::new(options.analysis.clone(), store);
    let analyst = work(&queue, (&mut collector, &mut further_tabs), analyst, &deadlines, signals).await?;

    collector.check_spec()?;
    let idle_invariants = collector.idle_invariants();
    let recording = Recording { target: without_credentials(&url).into(), ..collector.recording() };
    let mut analysis = Analysis::clone(&queue.knowledge.borrow().analysis);
    let verdicts =
        if !options.confirms { Verdicts::new() } else { queue.confirmer.verdicts(&recording, &analysis) };
    if let Some(analyst) = analyst.as_ref().filter(|_| !signals.have_come()) {
        analysis.orders =
            analyst.orders(&ordered_faults(&recording, &analysis, &verdicts), deadlines.end_of_orders());
    }
    let excuse = if !options.explores { "--no-explore opens no other page" } else { Route::OUT_OF_TIME };
    let Overview { routes, not_started } = collector.overview(excuse);
    let (conditions, libraries) = (Some(collector.conditions()), collector.libraries());
    let mut corpus = std::mem::take(&mut past.corpus);
    let branches_run = collector.add_ways_to(&mut corpus);
    let branches = branch_coverage(&recording, &collector.branches());
    let pictures = collector.thumbnails().into_iter().chain(queue.confirmer.pictures()).collect();
    let has_overrun = analyst.is_none() && !signals.have_come();
    let spent = queue.spent.get();
    let seconds = Seconds {
        load: collector.load_time().as_secs_f64(),
        collect: (preparing + spent.exploring + spent.leads).as_secs_f64(),
        confirm: queue.confirmer.seconds(),
        total: deadlines.started.elapsed().as_secs_f64(),
        ..analyst.map(Analyst::dismiss).unwrap_or_default()
    };
    join_all(further_tabs.into_iter().flatten().chain([collector]).map(Collector::close)).await;

    // A shard leaves pages to the others.
    let is_exhaustive = queue.is_exhausted.get() && options.explores && shard.is_none() && !is_hasty;
    let report = aggregate(&recording, &analysis, &verdicts, seconds);
    let mut report = Report {
        conditions,
        libraries,
        is_exhaustive,
        routes,
        not_started,
        corpus,
        branches,
        pictures,
        ..report
    };
    (report.stats.branches_run, report.stats.branches_in_corpus) =
        (branches_run, report.corpus.count_branches());
    report.notices.extend(options.analysis.schemas.iter().flat_map(|schema| schema.notices(&recording)));
    report.notices.extend(idle_invariants.into_iter().map(|name| Notice {
        kind: NoticeKind::Incomplete,
        file: recording.spec.as_ref().map(|spec| spec.files[0].clone()),
        message: format!(
            "the condition of `{name}` never came true, so that invariant was not put to the test"
        ),
    }));
    rechecks.conclude(&mut report, &recording);
    add_reply_diffs(&mut report.findings, &recording);
    // A budget that the load has used up shows nothing, though all may seem well.
    if options.explores && report.stats.actions == 0 && !queue.is_exhausted.get() && !signals.have_come() {
        report.not_started.get_or_insert_with(|| {
            "its load took the whole budget, and no action was made; raise --budget".into()
        });
    }
    if has_overrun {
        nightly::mark_as_cut_short(&mut report, OVERRUN);
    }
    if report.not_started.is_some() {
        nightly::mark_as_cut_short(&mut report, NOT_STARTED);
        if let Some(line) = first_sight.and_then(|image| reporter.save_failed_load(&image)) {
            reporter.notice(&line);
        }
    }
    Ok((report, past))
}

fn count_tabs(settings: &Options, options: &ScanOptions) -> usize {
    // A browser that runs elsewhere has one gate for all its tabs, which could not tell their requests apart.
    if settings.browser_url.is_some() {
        return 1;
    }
    let cores = || std::thread::available_parallelism().map_or(1, usize::from).min(MOST_TABS);
    options.tabs.unwrap_or_else(cores)
}

/// Runs the queue to its end. Gives the analyst back, unless its last slice did not end in time.
async fn work(
    queue: &Queue<'_>,
    (first_tab, further_tabs): (&mut Collector, &mut [Option<Collector>]),
    analyst: Analyst,
    deadlines: &Deadlines,
    signals: &mut Signals,
) -> Result<Option<Analyst>> {
    let mut analysing = pin!(maybe_done(queue.analyse(analyst)));
    let further: Vec<_> =
        further_tabs.iter_mut().map(|tab| queue.work_in(first_tab.another_tab(), tab)).collect();
    let all = async { tokio::join!(analysing.as_mut(), queue.work(first_tab), join_all(further)) };
    let overtime = (deadlines.end() + OVERTIME).into();
    signals.until_stopped(timeout_at(overtime, all)).await;
    queue.is_stopped.set(true);
    signals.outcome_of(timeout_at(overtime, analysing.as_mut())).await;
    analysing.take_output().transpose()
}

/// The flows, and the faults that need several events, each with its final steps.
fn ordered_faults<'a>(
    recording: &'a Recording,
    analysis: &'a Analysis,
    verdicts: &'a Verdicts,
) -> Vec<((Span, Rule), &'a Witness)> {
    let suspects = Suspects::new(recording, analysis);
    let faults = suspects.iter().filter_map(|suspect| {
        let alarm = best_alarm(suspect)?;
        let witness = match verdicts.get(&suspect.place) {
            Some(Verdict::Shown(shown)) => &shown.witness,
            Some(Verdict::Refuted(_)) => return None,
            _ => Some(&alarm.witness).filter(|_| alarm.confidence > Confidence::Possible)?,
        };
        (alarm.flow.is_some() || witness.opening().1.len() > 1).then_some(((alarm.span, alarm.rule), witness))
    });
    faults.collect()
}

/// The URL as it may be stored and shown.
pub fn without_credentials(url: &Url) -> Url {
    let mut url = url.clone();
    // These fail only on URLs that cannot have credentials.
    let _ = url.set_password(None);
    let _ = url.set_username("");
    url
}
