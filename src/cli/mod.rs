//! The command line.

mod analysis;
mod app;
mod event_loop;
mod results;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use foreclick_collector::{Options, Shard, Viewport};
use foreclick_export::Format;
use url::Url;

pub use self::analysis::AnalysisOptions;
pub use self::app::{AppOptions, SPEC_FILES, ServerOptions, read_flow};
pub use self::event_loop::{LoopOptions, Sensitivity};
pub use self::results::ResultOptions;

pub const DEFAULT_DB: &str = ".foreclick/scans.db";
const MOST_SECONDS: f64 = 7.0 * 24.0 * 3600.0;

/// Finds the bugs in a web app that nobody has clicked on yet.
#[derive(Parser)]
#[command(
    version,
    after_help = "With no command it scans the project in this folder, and offers to set that up first.\n\n\
        Exit status: 0 nothing to report, 1 findings, 2 the scan could not be done."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Where scans are kept: a SQLite file, or a postgres:// URL
    #[arg(long, global = true, value_name = "PATH_OR_URL", env = "FORECLICK_DB", hide_env_values = true, default_value = DEFAULT_DB, display_order = 100)]
    pub db: PathBuf,
    /// Take options from this file [default: foreclick.toml, if there is one]
    #[arg(long, global = true, value_name = "FILE", display_order = 101)]
    pub config: Option<PathBuf>,
    /// Ignore foreclick.toml
    #[arg(long, global = true, conflicts_with = "config", display_order = 102)]
    pub no_config: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run an app in headless Chromium, and analyse its event handlers
    ///
    /// A scan clicks everything, Delete buttons too, so give it an app whose data you can lose.
    Scan(Box<ScanOptions>),
    /// Analyse a Node.js program whole, from its entry, without running it
    Check(Box<CheckOptions>),
    /// Write a foreclick.toml for the project in this folder
    Init(InitOptions),
    /// Use an app by hand in a visible browser, and save the steps for --events or --login
    Record(RecordOptions),
    /// Perform a finding's steps on the app as it is now
    #[command(after_help = "Exit status: 0 the bug is fixed, 1 it is still there, 2 the replay cannot tell.")]
    Replay(Box<ReplayOptions>),
    /// Write a finding as a Playwright test, or as a recording for Chrome's DevTools
    Export(ExportOptions),
    /// Show the stored scans in a browser
    Serve(ServeOptions),
    /// Make one scan of the JSON reports of its shards, and store it
    Merge(MergeOptions),
    /// Delete old scans; triage stays, and so does each scan that has the last witness of an open finding
    Prune(PruneOptions),
    /// Say what a rule means, or list the rules
    Explain(ExplainOptions),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Time one stage, for `make bench`
    #[command(hide = true)]
    Measure {
        #[command(subcommand)]
        stage: crate::measure::Stage,
    },
    /// Check the analyzer: the analysis of each sampled call must cover what the browser did
    #[command(hide = true)]
    Oracle(OracleOptions),
}

#[derive(Args)]
pub struct BrowserOptions {
    /// Let the page reach loopback hosts only
    #[arg(long)]
    pub offline: bool,
    /// The executable of Chromium or Chrome [default: found on PATH or in the usual places]
    #[arg(long, value_name = "PATH")]
    pub browser: Option<PathBuf>,
    /// Use a Chromium that runs already: the http:// address of its debugging port, or its ws:// address
    #[arg(long, value_name = "URL", conflicts_with = "browser", value_parser = browser_url)]
    pub browser_url: Option<Url>,
}

impl BrowserOptions {
    pub fn options(&self, target: Url) -> Options {
        Options {
            browser: self.browser.clone(),
            browser_url: self.browser_url.clone(),
            offline: self.offline,
            ..Options::new(target)
        }
    }
}

#[derive(Args)]
pub struct ExplorationOptions {
    /// Seed for the exploration
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub browser: BrowserOptions,
}

impl ExplorationOptions {
    pub fn options(&self, target: Url) -> Options {
        Options { seed: self.seed, ..self.browser.options(target) }
    }
}

#[derive(Args)]
pub struct ReplayOptions {
    /// The id of a finding, or as much of its start as no other has
    pub id: String,
    /// The history to take it from [default: one of this git branch, or else the one that saw it last]
    #[arg(long)]
    pub name: Option<String>,
    /// Show the browser, and go at a pace that one can follow
    #[arg(long)]
    pub headed: bool,
    /// A URL, folder or HTML file to use [default: the one that was scanned]
    #[arg(long, value_name = "TARGET")]
    pub target: Option<OsString>,
    #[command(flatten)]
    pub browser: BrowserOptions,
    #[command(flatten)]
    pub app: AppOptions,
}

#[derive(Args)]
pub struct InitOptions {
    /// The app's URL or folder [default: read from the project's scripts and config files]
    #[arg(value_name = "TARGET")]
    pub app: Option<String>,
    /// The shell command that starts the app's server [default: the project's dev script or framework]
    #[arg(long, value_name = "COMMAND")]
    pub start: Option<String>,
    /// Also write foreclick.spec.js, with examples of invariants; beside a config file, write only that
    #[arg(long)]
    pub with_spec: bool,
}

#[derive(Args)]
pub struct RecordOptions {
    /// A URL, or a folder or HTML file to serve on loopback
    pub target: OsString,
    /// The file to write
    #[arg(long, short, value_name = "FILE", default_value = "recording.json")]
    pub output: PathBuf,
    #[command(flatten)]
    pub browser: BrowserOptions,
    #[command(flatten)]
    pub server: ServerOptions,
}

#[derive(Args)]
pub struct ExportOptions {
    /// The finding's id, or enough of its start to tell it from others
    pub id: String,
    /// The history to take it from [default: one of this git branch, or else the one that saw it last]
    #[arg(long)]
    pub name: Option<String>,
    /// `playwright` for a test, or `recorder` for the Recorder of Chrome's DevTools
    #[arg(long, default_value = "playwright")]
    pub format: Format,
    /// Write to this file, or into this folder; `-` is standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    pub output: PathBuf,
    /// Where the export finds the app: a URL, or a folder or HTML file [default: what was scanned]
    #[arg(long, value_name = "TARGET")]
    pub target: Option<OsString>,
}

#[derive(Args)]
pub struct OracleOptions {
    /// A URL, or a folder or HTML file to serve on loopback
    pub target: OsString,
    /// Stop exploring after this many actions
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub actions: u64,
    /// Stop exploring after this time
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    pub budget: Duration,
    #[command(flatten)]
    pub exploration: ExplorationOptions,
    /// Also write the recording as JSON, for the analyzer's example `oracle`
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    #[command(flatten)]
    pub server: ServerOptions,
}

#[derive(Args)]
pub struct ExplainOptions {
    /// The name in a finding's brackets, such as `null-access`
    pub rule: Option<String>,
}

#[derive(Args)]
pub struct ScanOptions {
    /// A URL, or a folder or HTML file to serve on loopback. Further ones are other pages of it to start from
    #[arg(required = true)]
    pub target: Vec<OsString>,
    /// Upper bound for the whole scan, which ends sooner when nothing new turns up
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    pub budget: Duration,
    #[command(flatten)]
    pub exploration: ExplorationOptions,
    /// How many tabs work at once [default: one for each core, up to 4, as they are needed]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=32))]
    pub jobs: Option<u8>,

    /// Spend the budget first on the code that differs from this git revision, and say how much of it ran
    #[arg(long, value_name = "REV")]
    pub changed: Option<String>,
    /// End the exploring sooner: after about this many moves in a row have found nothing new
    #[arg(long, value_name = "MOVES", value_parser = clap::value_parser!(u32).range(1..))]
    pub patience: Option<u32>,
    /// Do not take the steps that earlier scans have kept
    #[arg(long)]
    pub no_corpus: bool,
    /// How long the page may be busy before it counts as hung [default: a sixth of the budget, and at least 4]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub hang_timeout: Option<Duration>,

    /// Keep no instrumented scripts between scans, and use none that were kept
    #[arg(long)]
    pub no_cache: bool,

    /// The size of the page's window
    #[arg(long, value_name = "WIDTHxHEIGHT", default_value = "1280x800", value_parser = viewport)]
    pub viewport: Viewport,
    /// Play this Chrome DevTools Recorder file first, and explore from there too; may repeat
    #[arg(long, value_name = "FILE")]
    pub events: Vec<PathBuf>,
    /// Generate no events: analyse from the states that loading and --events give
    #[arg(long)]
    pub no_explore: bool,
    /// Replay no alarms: only what the page throws while it is explored is `confirmed`
    #[arg(long)]
    pub no_confirm: bool,
    /// Analyse the loaded page whole, with all its handlers in any order: a baseline to compare with
    #[arg(long, conflicts_with = "shard")]
    pub whole_program: bool,
    /// Which states of the event loop --whole-program keeps apart
    #[arg(long, value_name = "POLICY", default_value = "listener")]
    pub sensitivity: Sensitivity,
    /// Scan one share of the app's pages; `foreclick merge` joins the --json reports of all shares
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<Shard>,
    #[command(flatten)]
    pub analysis: AnalysisOptions,
    #[command(flatten)]
    pub results: ResultOptions,
    #[command(flatten)]
    pub app: AppOptions,
}

#[derive(Args)]
pub struct CheckOptions {
    /// The file that `node` would run, or its package's folder
    pub entry: PathBuf,
    /// Upper bound for the analysis, which ends sooner when it has followed all orders of events
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds, allow_negative_numbers = true)]
    pub budget: Duration,
    #[command(flatten)]
    pub event_loop: LoopOptions,
    #[command(flatten)]
    pub results: ResultOptions,
}

#[derive(Args)]
pub struct ServeOptions {
    /// The port to listen on; 0 picks a free one
    #[arg(long, default_value_t = 7878)]
    pub port: u16,
    /// The address to listen on
    #[arg(long, default_value = "127.0.0.1")]
    pub host: String,
    /// What a visitor must have; on any address but loopback there is always one [default: a random one]
    #[arg(long, env = "FORECLICK_TOKEN", hide_env_values = true)]
    pub token: Option<String>,
    /// Also answer to this host name, such as that of a proxy in front; may repeat
    #[arg(long, value_name = "NAME")]
    pub allow_host: Vec<String>,
}

#[derive(Args)]
pub struct MergeOptions {
    /// The --json report of each shard
    #[arg(required = true, value_name = "REPORT")]
    pub reports: Vec<PathBuf>,
    #[command(flatten)]
    pub results: ResultOptions,
}

#[derive(Args)]
pub struct PruneOptions {
    /// Keep this many of each app's newest scans
    #[arg(long, value_name = "N", required_unless_present = "older_than", value_parser = clap::value_parser!(u32).range(1..))]
    pub keep: Option<u32>,
    /// Delete only scans that are older than this
    #[arg(long, value_name = "DAYS")]
    pub older_than: Option<u32>,
    /// Prune only the app with this name
    #[arg(long, value_name = "NAME")]
    pub app: Option<String>,
    /// Say how many scans would go, and delete none
    #[arg(long)]
    pub dry_run: bool,
}

fn shard(text: &str) -> Result<Shard, String> {
    let numbers = text.split_once('/').and_then(|(index, count)| index.parse().ok().zip(count.parse().ok()));
    let (index, count) = numbers
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("give a shard from 1/N to N/N, such as 2/4")?;
    Ok(Shard { index, count })
}

fn browser_url(text: &str) -> Result<Url, String> {
    let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "ws"));
    url.ok_or_else(|| "give an http:// or ws:// address, such as http://localhost:9222".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    match text.trim().parse() {
        Ok(seconds) if (1.0..=MOST_SECONDS).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err(format!("give a number of seconds from 1 to {MOST_SECONDS}, such as 60")),
    }
}

fn viewport(text: &str) -> Result<Viewport, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|pixels| (100..=10_000).contains(pixels));
    let sides = text.split_once(['x', 'X']).and_then(|(width, height)| side(width).zip(side(height)));
    let (width, height) =
        sides.ok_or("give a width and a height from 100 to 10000 pixels, such as 390x844")?;
    Ok(Viewport { width, height })
}
