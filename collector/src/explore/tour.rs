//! Finds the app's routes, and goes to each.

use std::time::Duration;

use foreclick_model::{Modifiers, Route, Selector, Step};
use url::Url;

use super::routes::{Destination, Obstacle, Source, sitemap};
use super::{Explorer, Limits, opening_of};
use crate::driver::Driver;
use crate::{Error, Progress, StepError};

/// A page is loaded anew after this many steps, rather than left by one more link.
const MOST_STEPS_IN_A_PAGE: usize = 150;
/// How often, and how far apart, the address is looked at after a link was clicked.
const ARRIVAL_CHECKS: usize = 4;
const ARRIVAL_INTERVAL: Duration = Duration::from_millis(120);
const MOST_SITEMAPS: usize = 5;

impl Explorer {
    /// Reads what the first page and its server say of the routes.
    pub(crate) async fn take_bearings(&mut self, driver: &Driver) {
        let (Ok(tab), Ok(page)) = (driver.tab(), Url::parse(&driver.survey().address)) else { return };
        self.chart().life.begin(driver.survey(), &driver.options().target, tab.failures());
        self.look(driver);
        self.read_router(driver).await;
        self.chart().atlas.add_table(&driver.options().routes, &page);
        let mut sitemaps = Vec::from_iter(page.join("/sitemap.xml"));
        for _ in 0..MOST_SITEMAPS {
            let Some(url) = sitemaps.pop() else { break };
            for address in sitemap::addresses(&tab.fetch(&url).await.unwrap_or_default(), &page) {
                match address.path().ends_with(".xml") {
                    true => sitemaps.push(address),
                    false => self.chart().atlas.add_link(address),
                }
            }
        }
    }

    /// A router may gain routes with each script that loads.
    pub(super) async fn read_router(&mut self, driver: &Driver) {
        let scripts = driver.journal().all.sources.scripts().len();
        if !driver.is_ready() || std::mem::replace(&mut self.chart().scripts_read, scripts) == scripts {
            return;
        }
        let (Ok(tab), Ok(page)) = (driver.tab(), Url::parse(&driver.survey().address)) else { return };
        let table = tab.route_table().await.unwrap_or_default();
        let texts = driver.journal().all.sources.hints.paths.clone();
        let mut chart = self.chart();
        chart.atlas.add_table(&table, &page);
        chart.atlas.add_texts(texts.iter());
    }

    /// The routes that are still to be gone to. Those that are not to be opened get their reason.
    pub(super) fn destinations(&self, driver: &Driver) -> Vec<Destination> {
        let (journal, options) = (driver.journal(), driver.options());
        let chart = &mut *self.chart();
        let mut waiting = chart.atlas.waiting(journal.replies());
        waiting.retain(|destination| {
            let Destination { url, is_named, source, .. } = destination;
            let reason = if !options.bounds.allows_page(url, &options.target) {
                "it is excluded, or logs out"
            } else if options.shard.is_some_and(|shard| !chart.pages.is_of(shard, url)) {
                Route::OF_ANOTHER_SHARD
            } else if options.shard.is_some() && *source == Source::Link {
                // A shard follows the links of its own pages by clicking them.
                return false;
            } else if !is_named && !chart.pages.allows(url) {
                "it is one of many like pages"
            } else {
                return true;
            };
            chart.atlas.conclude(destination, Obstacle::Lasting(reason.into()));
            false
        });
        waiting
    }

    /// A link on this page to one of the addresses. Loading a large app takes many times as long as a click does.
    pub(super) async fn link_to_any(
        &self,
        driver: &Driver,
        addresses: &[&str],
    ) -> Option<(String, Selector)> {
        let is_worth_it = {
            let journal = driver.journal();
            journal.all.has_large_heap && journal.steps().len() < MOST_STEPS_IN_A_PAGE
        };
        if !is_worth_it || !driver.is_ready() {
            return None;
        }
        driver.tab().ok()?.link_to_any(addresses).await.ok()?
    }

    /// Clicks a link, and waits for a router that first fetches the page's code.
    pub(super) async fn follow_link(
        &mut self,
        driver: &mut Driver,
        (url, target): (&Url, Selector),
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<(), StepError> {
        let before = driver.survey().address.clone();
        driver.tab()?.expect_page(Some(url));
        let click = Step::Click { target, at: None, modifiers: Modifiers::default() };
        let mut result = self.perform(driver, &click, on_progress).await;
        for _ in 0..ARRIVAL_CHECKS {
            if result.is_err() || driver.survey().address != before || before == url.as_str() {
                break;
            }
            tokio::time::sleep(ARRIVAL_INTERVAL).await;
            result = self.perform(driver, &Step::Wait { milliseconds: 300 }, on_progress).await;
        }
        driver.tab()?.expect_page(None);
        result.map(drop)
    }

    /// Goes to one route that nobody has reached, and returns whether there was one.
    pub(super) async fn visit_a_route(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let waiting = self.destinations(driver);
        let untried: Vec<_> = waiting.iter().filter(|it| !it.is_retry).map(|it| it.url.as_str()).collect();
        let link = if untried.is_empty() { None } else { self.link_to_any(driver, &untried).await };
        let linked = link
            .and_then(|(address, link)| Some((waiting.iter().find(|it| it.url.as_str() == address)?, link)));
        if let Some((destination, link)) = linked {
            if self.chart().atlas.take(destination) {
                let _ = self.follow_link(driver, (&destination.url, link), on_progress).await;
                self.chart()
                    .atlas
                    .conclude(destination, Obstacle::Passing("its link did not lead there".into()));
            }
            return true;
        }
        let Some(destination) = waiting.iter().find(|it| self.chart().atlas.take(it)) else { return false };
        let obstacle = match self.travel(driver, &opening_of(&destination.url), 0, limits, on_progress).await
        {
            Ok(_) => {
                Obstacle::LedTo(driver.survey().address.parse().unwrap_or_else(|_| destination.url.clone()))
            }
            Err(Error::NotHtml { .. }) => Obstacle::NoPage,
            Err(Error::ErrorStatus { status, .. }) => Obstacle::Status(status),
            Err(error) => Obstacle::Lasting(cause_of(&error)),
        };
        self.chart().atlas.conclude(destination, obstacle);
        true
    }
}

/// An error's message without its remedy.
fn cause_of(error: &Error) -> String {
    error.to_string().split("; ").next().unwrap_or_default().to_owned()
}
