//! What the tabs know of the app, and how each screen and each request adds to that.

use std::collections::HashSet;
use std::sync::{Arc, PoisonError};

use foreclick_model::{Assumption, Step};
use url::{Position, Url};

use super::life::Life;
use super::pages::Pages;
use super::routes::Atlas;
use super::shortcuts::Shortcuts;
use super::strategy::Strategy;
use super::{Explorer, opening_of};
use crate::Options;
use crate::driver::Driver;
use crate::survey::ControlRole;

/// What all tabs have learnt of the app. Whoever also needs the journal locks that first.
pub struct Chart {
    pub strategy: Strategy,
    pub pages: Pages,
    pub atlas: Atlas,
    pub shortcuts: Shortcuts,
    pub life: Life,
    /// How many of the journal's entrances the strategy has been told of.
    pub entrances: usize,
    /// How many scripts there were when the router's table was last read.
    pub scripts_read: usize,
    pub runs: usize,
    pub moves_since_discovery: u64,
    /// The most functions and branches that have run in one document.
    pub most_covered: u32,
    /// The steps that have hung the page, each of which costs seconds.
    pub hanging: Vec<Step>,
    /// The kinds of request for which a visit has been planned in which they fail.
    pub failed_requests: HashSet<String>,
    /// How many tabs wait for the runs of the others to end.
    pub waiting_tabs: usize,
}

impl Chart {
    pub fn new(options: &Options) -> Self {
        let mut strategy = Strategy::new(
            options.seed ^ options.shard.map_or(0, |it| u64::from(it.index - 1) << 32),
            options.viewport,
        );
        options
            .entrances
            .iter()
            .enumerate()
            .filter(|(at, _)| options.shard.is_none_or(|it| it.owns(*at)))
            .for_each(|(_, url)| strategy.add_visit(opening_of(url)));
        Self {
            strategy,
            pages: Pages::new(options),
            atlas: Atlas::new(options.target.clone()),
            shortcuts: Shortcuts::default(),
            life: Life::default(),
            entrances: 0,
            scripts_read: 0,
            runs: 0,
            moves_since_discovery: 0,
            most_covered: 0,
            hanging: Vec::new(),
            failed_requests: HashSet::new(),
            waiting_tabs: 0,
        }
    }
}

impl Explorer {
    /// If the last step has sent a new kind of request that writes, plans to take it again with a server that fails.
    /// In a small heap the analysis does that, but in a large one it cannot follow a request through its libraries.
    pub(super) fn plan_failures(&self, driver: &Driver) {
        let (journal, mut chart) = (driver.journal(), self.chart());
        let Some((last, earlier)) = journal.steps().split_last().filter(|_| journal.all.has_large_heap)
        else {
            return;
        };
        for (method, url) in journal.tab.requests.iter().filter(|(method, _)| method != "GET") {
            let (folder, name) = url.path().rsplit_once('/').unwrap_or_default();
            // The parts in between are most often ids.
            let kind = format!(
                "{method} {} {}",
                folder.matches('/').count(),
                name.replace(|it: char| it.is_ascii_digit(), "")
            );
            if chart.failed_requests.insert(kind) {
                let is_own = url.origin() == driver.options().target.origin();
                let url = if is_own {
                    &url[Position::BeforePath..Position::AfterQuery]
                } else {
                    &url[..Position::AfterQuery]
                };
                let fails = Assumption::RequestFails { url: url.to_owned(), status: Some(500) };
                let way = chart.shortcuts.shorten(earlier).unwrap_or_else(|| earlier.to_vec());
                chart.strategy.add_urgent_visit([way, vec![fails.into(), last.clone()]].concat());
            }
        }
    }

    /// Takes in the page as it is now, and returns whether anything about it is new.
    pub fn look(&mut self, driver: &Driver) -> bool {
        let (mut journal, chart) = (driver.journal(), Arc::clone(&self.chart));
        let chart = &mut *chart.lock().unwrap_or_else(PoisonError::into_inner);
        let (survey, capped) = (driver.survey(), chart.pages.capped.len());
        let address = Url::parse(&survey.address).ok();
        let mut is_new = address.clone().is_some_and(|url| chart.atlas.add_visit(url));
        survey.links.iter().filter_map(|link| link.parse().ok()).for_each(|url| chart.atlas.add_link(url));
        chart.life.observe(survey, address.as_ref() == Some(&driver.options().target));

        self.survey = chart.pages.sift(survey);
        let mut way = journal.steps().to_vec();
        if survey.is_large {
            // The menu of a large app would lead away from each page before it has been used.
            self.survey.controls.retain(|control| match &control.role {
                ControlRole::Link(to) => {
                    *to == survey.address || !to.parse().is_ok_and(|url| chart.atlas.is_opened(&url))
                }
                _ => true,
            });
            way = chart.shortcuts.shorten(&way).unwrap_or(way);
        }
        let shortcuts = &journal.all.sources.hints.shortcuts;
        if chart.strategy.shortcuts.len() < shortcuts.len() {
            chart.strategy.shortcuts = shortcuts.iter().cloned().collect();
            // Scripts arrive in any order.
            chart.strategy.shortcuts.sort();
        }
        is_new |= chart.strategy.observe(&self.survey, &way);
        for url in journal.entrances().skip(chart.entrances) {
            chart.entrances += 1;
            if chart.pages.allows(url) {
                chart.strategy.add_visit(opening_of(url));
            }
        }
        for folder in
            chart.pages.capped.iter().filter(|_| chart.pages.capped.len() > capped && !survey.is_large)
        {
            journal
                .incomplete(format!("of the many like pages under {folder}, only the first few were opened"));
        }
        let firsts = journal.tab.first_runs + journal.tab.first_errors;
        is_new |= std::mem::replace(&mut self.firsts, firsts) < firsts;
        is_new |= survey.covered > chart.most_covered;
        chart.most_covered = chart.most_covered.max(survey.covered);
        is_new
    }
}
