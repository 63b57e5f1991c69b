//! Finds the app's routes, and goes to each.

use std::cmp::Reverse;
use std::time::Duration;

use foreclick_model::{Modifiers, Route, Step};
use url::Url;

use super::focus::likeness;
use super::moves::{Candidate, Tactic};
use super::routes::{Destination, Obstacle, Source, sitemap};
use super::strategy::Response;
use super::{Explorer, Limits, Run, opening_of};
use crate::driver::Driver;
use crate::survey::{Control, ControlRole};
use crate::tab::Tab;
use crate::{Error, Progress, StepError};

/// A page is loaded anew after this many steps, rather than left by one more link.
const MOST_STEPS_IN_A_PAGE: usize = 150;
/// How often, and how far apart, the address is looked at after a link was clicked.
const ARRIVAL_CHECKS: usize = 4;
const ARRIVAL_INTERVAL: Duration = Duration::from_millis(120);
/// How much of the page's time a transition gets.
pub(super) const PAUSE_MS: u32 = 300;
/// A menu may be open inside a dialog.
const MOST_ESCAPES: usize = 2;
/// How many moves a route of a large app gets before the next one is visited.
const MOVES_OF_A_VISIT: u64 = 3;
const MOST_SITEMAPS: usize = 5;

impl Explorer {
    /// Reads what the first page and its server say of the routes.
    pub(crate) async fn find_routes(&mut self, driver: &Driver) {
        let Some((tab, page)) = page_of(driver) else { return };
        self.app_map().life.begin(driver.survey(), &driver.options().target, tab.failures());
        if !driver.options().bounds.skip.is_empty() {
            self.app_map().life.expect_no_controls();
        }
        self.look(driver);
        self.read_router(driver).await;
        self.app_map().route_list.add_table(&driver.options().routes, &page);
        let mut sitemaps = Vec::from_iter(page.join("/sitemap.xml"));
        for _ in 0..MOST_SITEMAPS {
            let Some(url) = sitemaps.pop() else { break };
            for address in sitemap::addresses(&tab.fetcher().fetch(&url).await.unwrap_or_default(), &page) {
                match address.path().ends_with(".xml") {
                    true => sitemaps.push(address),
                    false => self.app_map().route_list.add_link(address),
                }
            }
        }
    }

    /// A router may gain routes with each script that loads.
    pub(super) async fn read_router(&mut self, driver: &Driver) {
        let scripts = driver.journal().all.sources.scripts().len();
        if !driver.is_ready() || std::mem::replace(&mut self.app_map().scripts_read, scripts) == scripts {
            return;
        }
        let Some((tab, page)) = page_of(driver) else { return };
        let table = tab.route_table().await.unwrap_or_default();
        let texts = driver.journal().all.sources.hints.paths.clone();
        let mut app_map = self.app_map();
        app_map.route_list.add_table(&table, &page);
        app_map.route_list.add_texts(texts.iter());
    }

    /// The routes that are still to be gone to, first those that may show changed code, and then those that no earlier
    /// scan has reached. Those that are not to be opened get their reason.
    pub(super) fn destinations(&self, driver: &Driver) -> Vec<Destination> {
        let (journal, options) = (driver.journal(), driver.options());
        let app_map = &mut *self.app_map();
        let mut waiting = app_map.route_list.waiting(journal.replies());
        waiting.retain(|destination| {
            let Destination { url, is_named, source, .. } = destination;
            let reason = if !options.bounds.allows_page(url, &options.target) {
                Route::OUT_OF_BOUNDS
            } else if options.shard.is_some_and(|shard| !app_map.pages.is_of(shard, url)) {
                Route::OF_ANOTHER_SHARD
            } else if options.shard.is_some() && *source == Source::Link {
                // A shard follows the links of its own pages by clicking them.
                return false;
            } else if !is_named && !app_map.pages.allows(url) {
                "it is one of many like pages"
            } else {
                return true;
            };
            app_map.route_list.conclude(destination, Obstacle::Lasting(reason.into()));
            false
        });
        waiting.sort_by_cached_key(|it| {
            let (route, is_doubtful) = (it.route(), it.is_retry || it.source == Source::Text);
            (is_doubtful, Reverse(likeness(&route, &options.changed)), app_map.old_ways.has_reached(&route))
        });
        waiting
    }

    /// A step that leads from this page to one of the addresses, and which that is. Loading a large app takes many times
    /// as long as a link or its router does.
    pub(super) async fn step_to_any<'a>(
        &mut self,
        driver: &mut Driver,
        urls: &[&'a Url],
        on_progress: &mut impl FnMut(Progress),
    ) -> Option<(&'a Url, Step)> {
        let is_worth_it = {
            let journal = driver.journal();
            journal.all.has_large_heap && journal.steps().len() < MOST_STEPS_IN_A_PAGE
        };
        if !is_worth_it || !driver.is_ready() || urls.is_empty() {
            return None;
        }
        let modifiers = Modifiers::default();
        for escapes in 0.. {
            if !driver.tab().ok()?.has_open_popup().await.ok()? {
                break;
            } else if escapes == MOST_ESCAPES {
                return None;
            }
            self.perform(driver, &Step::Press { target: None, key: "Escape".into(), modifiers }, on_progress)
                .await
                .ok()?;
            self.perform(driver, &Step::Wait { milliseconds: PAUSE_MS }, on_progress).await.ok()?;
        }
        let addresses = Vec::from_iter(urls.iter().map(|url| url.as_str()));
        match driver.tab().ok()?.link_to_any(&addresses).await.ok()? {
            Some((address, target)) => Some((
                urls.iter().find(|url| url.as_str() == address)?,
                Step::Click { target, at: None, modifiers },
            )),
            None => Some((urls[0], opening_of(urls[0]).remove(0))),
        }
    }

    /// Takes such a step, and waits for a router that first fetches the page's code.
    pub(super) async fn go_by(
        &mut self,
        driver: &mut Driver,
        (url, step): (&Url, &Step),
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<(), StepError> {
        let before = driver.survey().address.clone();
        driver.tab()?.expect_page(Some(url));
        let mut result = self.perform(driver, step, on_progress).await;
        for _ in 0..ARRIVAL_CHECKS {
            let has_arrived = driver.survey().address != before || before == url.as_str();
            if result.is_err() || (has_arrived && !driver.survey().is_covered()) {
                break;
            }
            tokio::time::sleep(ARRIVAL_INTERVAL).await;
            result = self.perform(driver, &Step::Wait { milliseconds: PAUSE_MS }, on_progress).await;
        }
        driver.tab()?.expect_page(None);
        result.map(drop)
    }

    /// Goes to one route that nobody has reached, or uses this page until the server has one ready. Returns whether
    /// there was such a route.
    pub(super) async fn visit_a_route(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let mut waiting = self.destinations(driver);
        if let Ok(tab) = driver.tab()
            && driver.journal().all.has_large_heap
        {
            self.app_map().prefetcher.announce(waiting.iter().map(|it| &it.url), tab.fetcher());
        }
        let is_any_ready = waiting.iter().any(|it| self.app_map().prefetcher.is_ready(&it.url));
        if is_any_ready {
            waiting.retain(|it| self.app_map().prefetcher.is_ready(&it.url));
        } else if waiting.is_empty() {
            return false;
        } else if self.try_out_the_page(driver, limits, on_progress).await {
            return true;
        }
        // A router shows its page for "not found" at any address, so only the server can tell of a mere string.
        let untried = waiting.iter().filter(|it| !it.is_retry && it.source > Source::Text);
        let untried: Vec<_> = untried.map(|it| &it.url).collect();
        let step = self.step_to_any(driver, &untried, on_progress).await;
        let is_meant = |it: &Destination| step.as_ref().is_none_or(|(url, _)| it.url == **url);
        let Some(destination) = waiting.iter().find(|it| is_meant(it) && self.app_map().route_list.take(it))
        else {
            return step.is_some();
        };
        let obstacle = match &step {
            Some((url, step)) => self.visit_by(driver, (url, step), on_progress).await,
            None => self.visit_anew(driver, &destination.url, limits, on_progress).await,
        };
        let has_arrived = matches!(obstacle, Obstacle::LedTo(_));
        self.app_map().route_list.conclude(destination, obstacle);
        if has_arrived {
            self.take_thumbnail(driver).await;
            self.try_out_the_page(driver, limits, on_progress).await;
        }
        true
    }

    async fn visit_by(
        &mut self,
        driver: &mut Driver,
        way: (&Url, &Step),
        on_progress: &mut impl FnMut(Progress),
    ) -> Obstacle {
        let before = driver.survey().address.clone();
        let result = self.go_by(driver, way, on_progress).await;
        match (result, driver.survey().address.parse()) {
            (Ok(()), Ok(now)) if driver.survey().address != before => Obstacle::LedTo(now),
            _ => Obstacle::Passing("its link did not lead there".into()),
        }
    }

    async fn visit_anew(
        &mut self,
        driver: &mut Driver,
        url: &Url,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> Obstacle {
        match self.travel(driver, &opening_of(url), 0, limits, on_progress).await {
            Ok(_) => Obstacle::LedTo(driver.survey().address.parse().unwrap_or_else(|_| url.clone())),
            Err(Error::NotHtml { .. }) => Obstacle::NoPage,
            Err(Error::ErrorStatus { status, .. }) => Obstacle::Status(status),
            Err(error) => Obstacle::Lasting(cause_of(&error)),
        }
    }

    /// In a large app a few moves cost less than coming back for them. Returns whether it made any.
    async fn try_out_the_page(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        if !driver.is_ready() || !driver.survey().is_large {
            return false;
        }
        self.run(driver, Run::OnThePage(MOVES_OF_A_VISIT), limits, on_progress).await > 0
    }

    /// Gives the new fields of a large app their first text, and sends their form. Returns whether there were any.
    pub(super) async fn enter_texts(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let steps =
            if self.survey.is_large { self.app_map().first_entries(&self.survey) } else { Vec::new() };
        for step in steps.iter().take_while(|_| !limits.is_late()) {
            if !matches!(self.perform(driver, step, on_progress).await, Ok(_) | Err(StepError::Impossible)) {
                return true;
            }
        }
        // A drawer may still be on its way in.
        if self.form_of(&steps).is_some() && !self.button_of(&steps).is_some_and(|it| it.submits) {
            let _ = self.perform(driver, &Step::Wait { milliseconds: PAUSE_MS }, on_progress).await;
        }
        if let Some(button) = self.button_of(&steps) {
            let candidate = Candidate { tactic: Tactic::FillAndClick, family: Some(button.family) };
            let click =
                Step::Click { target: button.selector.clone(), at: None, modifiers: Modifiers::default() };
            if !self.app_map().strategy.is_fatal(candidate) {
                let result = self.perform(driver, &click, on_progress).await;
                let logged_out = matches!(result, Err(StepError::LoggedOut));
                self.app_map()
                    .strategy
                    .learn(candidate, Response { logged_out, ..result.unwrap_or_default() });
            }
        }
        !steps.is_empty()
    }

    /// The form or the dialog that these steps have typed into.
    fn form_of(&self, steps: &[Step]) -> Option<u32> {
        let is_typed_into = |it: &&Control| steps.iter().any(|step| step.target() == Some(&it.selector));
        self.survey.controls.iter().find(is_typed_into).map(|field| field.group).filter(|&group| group > 0)
    }

    /// Fields that are in no form are most often sent by the largest button after them.
    fn button_of(&self, steps: &[Step]) -> Option<&Control> {
        let controls = &self.survey.controls;
        let field =
            controls.iter().find(|it| steps.iter().any(|step| step.target() == Some(&it.selector)))?;
        let beside =
            || controls.iter().filter(|it| it.group == field.group && it.role == ControlRole::Button);
        let app_map = self.app_map();
        let is_apt = |it: &&Control| it.corner.y >= field.corner.y && !app_map.is_shared(it.family);
        let sender = beside().find(|it| it.submits && field.group > 0);
        sender.or_else(|| {
            beside().filter(is_apt).max_by_key(|it| (it.size.x * it.size.y, it.corner.y, it.corner.x))
        })
    }
}

/// The tab, and the address of its page.
fn page_of(driver: &Driver) -> Option<(&Tab, Url)> {
    Some((driver.tab().ok()?, Url::parse(&driver.survey().address).ok()?))
}

/// An error's message without its remedy.
fn cause_of(error: &Error) -> String {
    error.to_string().split("; ").next().unwrap_or_default().to_owned()
}
