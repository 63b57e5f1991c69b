//! Serves a fixture on loopback, and starts a collector on it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use axum::Router;
use axum::extract;
use axum::response::Redirect;
use axum::routing::get;
use foreclick_collector::{Collector, Options};
use foreclick_model::{FunctionId, Modifiers, Recording, Selector, Step};
use tokio::net::TcpListener;
use tokio::sync::{Mutex, MutexGuard};
use tower_http::services::ServeDir;
use url::Url;

/// Longer than anything takes, however busy the machine.
pub const AMPLE: Duration = Duration::from_secs(240);

static ONE_BROWSER: Mutex<()> = Mutex::const_new(());

pub struct Site {
    pub url: Url,
    visits: Arc<AtomicUsize>,
    _turn: MutexGuard<'static, ()>,
}

impl Site {
    /// Beside the folder, `/redirect/PATH` leads to `/PATH`, and `/visited` counts its requests.
    pub async fn serve(fixture: &str) -> Self {
        let turn = ONE_BROWSER.lock().await;
        let visits = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&visits);
        let redirect =
            async |extract::Path(path): extract::Path<String>| Redirect::temporary(&format!("/{path}"));
        let router = Router::new()
            .route("/redirect/{*path}", get(redirect))
            .route("/visited", get(async move || counter.fetch_add(1, Ordering::SeqCst).to_string()))
            .fallback_service(ServeDir::new(
                Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(fixture),
            ));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap()).parse().unwrap();
        tokio::spawn(axum::serve(listener, router).into_future());
        Self { url, visits, _turn: turn }
    }

    pub fn visits(&self) -> usize {
        self.visits.load(Ordering::SeqCst)
    }

    pub fn options(&self) -> Options {
        Options { offline: true, load_timeout: AMPLE, hang_timeout: AMPLE, ..Options::new(self.url.clone()) }
    }

    pub async fn launch(&self) -> Collector {
        Collector::launch(self.options()).await.unwrap()
    }
}

/// The recording of a fixture after the given steps.
pub async fn record(fixture: &str, steps: &[Step]) -> Recording {
    let site = Site::serve(fixture).await;
    let mut collector = site.launch().await;
    for step in steps {
        collector.perform(step).await.unwrap_or_else(|error| panic!("{step}: {error}"));
    }
    collector.recording()
}

/// Explores until the explorer stops by itself.
pub async fn explore(options: Options) -> Recording {
    let mut collector = Collector::launch(options).await.unwrap();
    let deadline = Instant::now() + AMPLE;
    collector.explore(deadline, |_| {}).await;
    assert!(Instant::now() < deadline, "the explorer did not stop");
    collector.recording()
}

pub fn click(target: &str) -> Step {
    Step::Click { target: Selector(target.into()), at: None, modifiers: Modifiers::default() }
}

pub fn wait(milliseconds: u32) -> Step {
    Step::Wait { milliseconds }
}

/// The empty string for a top level and for a function that has no name.
pub fn name_of(recording: &Recording, function: FunctionId) -> &str {
    let sites = &recording.script(function.script).unwrap().functions;
    sites.iter().find(|site| site.index == function.index).and_then(|site| site.name.as_deref()).unwrap_or("")
}

/// The names of the functions that never ran.
pub fn functions_not_run(recording: &Recording) -> Vec<&str> {
    let all = recording.scripts.iter().flat_map(|script| {
        script.functions.iter().map(|site| FunctionId { script: script.id, index: site.index })
    });
    all.filter(|id| !recording.functions_run.contains(id)).map(|id| name_of(recording, id)).collect()
}

/// Each notice as `Kind file`.
pub fn notices(recording: &Recording) -> Vec<String> {
    let mut notices: Vec<_> = (recording.notices.iter())
        .map(|notice| format!("{:?} {}", notice.kind, notice.file.as_deref().unwrap_or("-")))
        .collect();
    notices.sort();
    notices
}
