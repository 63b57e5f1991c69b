//! Times the list pages with 100 scans and 10,000 findings, and with ten times as many.
//!
//!     cargo run -p foreclick-web-ui --example benchmark -- [SMALL_DB LARGE_DB]
//!
//! Both databases must be empty; by default they are SQLite files. Each scan has 100 findings that no earlier one had,
//! and all but 4 of the last scan's are fixed. So all findings differ, and the open list grows too.

use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::Request;
use foreclick_model::{Absence, Finding, Report, Rule};
use foreclick_store::Store;
use jiff::Timestamp;
use tower::ServiceExt;

const FINDINGS_OF_A_SCAN: usize = 100;
/// Saving a scan reads all of its app's open findings, so many more would make filling slow.
const LEFT_OPEN: usize = 4;
const REQUESTS: usize = 101;
const PAGES: &[&str] = &[
    "/",
    "/apps/1",
    "/apps/1/findings",
    "/apps/1/findings?page=5",
    "/apps/1/findings?status=new",
    "/apps/1/findings?list=fixed&sort=last-seen",
    "/apps/1/findings?sort=file&rule=not-callable",
    "/apps/1/findings?q=coupon",
    "/apps/1/findings?q=nowhere",
    "/apps/1/findings?list=fixed&q=0000000001a7",
    "/apps/1/findings?list=fixed&q=part13.js&sort=newest",
    "/apps/1/findings?list=fixed&rule=bad-argument",
    "/api/scans",
    "/api/findings",
];

async fn fill(address: PathBuf, scans: usize) -> Result<Router, Box<dyn Error>> {
    let store = Store::open(&address).await?;
    let mut report: Report = serde_json::from_str(include_str!("../../tests/fixtures/report.json"))?;
    let template = std::mem::take(&mut report.findings).remove(0);
    let finding = |number: usize| {
        let mut finding =
            Finding { id: format!("{number:012x}"), rule: Rule::ALL[number % 4], ..template.clone() };
        finding.location.file = format!("src/part{}.js", number % 97);
        finding
    };
    for scan in 0..scans {
        let fixed = report
            .findings
            .drain(..)
            .skip(LEFT_OPEN)
            .map(|finding| Absence { finding, reason: "it is gone".into() });
        report.fixed = fixed.collect();
        report.findings =
            (0..FINDINGS_OF_A_SCAN).map(|number| finding(scan * FINDINGS_OF_A_SCAN + number)).collect();
        store.save("shop", Timestamp::from_second(scan as i64 * 86_400)?, &report).await?;
    }
    Ok(foreclick_web_ui::router(store, "localhost"))
}

async fn time(router: &Router, page: &str) -> Result<Duration, Box<dyn Error>> {
    let started = Instant::now();
    let response =
        router.clone().oneshot(Request::get(page).header("host", "localhost").body(Body::empty())?).await?;
    if !response.status().is_success() {
        return Err(format!("{page}: {}", response.status()).into());
    }
    to_bytes(response.into_body(), usize::MAX).await?;
    Ok(started.elapsed())
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let address =
        |position, name| std::env::args().nth(position).map_or(folder.path().join(name), PathBuf::from);
    let routers = [fill(address(1, "small.db"), 100).await?, fill(address(2, "large.db"), 1000).await?];
    for page in PAGES {
        let mut times = [Vec::new(), Vec::new()];
        for turn in 0..2 * REQUESTS {
            times[turn % 2].push(time(&routers[turn % 2], page).await?);
        }
        let [small, large] = times.map(|mut times| *times.select_nth_unstable(REQUESTS / 2).1);
        println!("{page:56} {small:>8.1?} {large:>8.1?} {:5.2}", large.div_duration_f64(small));
    }
    Ok(())
}
