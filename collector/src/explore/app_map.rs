//! What the tabs know of the app, and how each screen and each request adds to that.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::{Arc, PoisonError};
use std::time::Duration;

use foreclick_model::{Assumption, Priority, Step};
use url::Url;

use super::corpus::OldWays;
use super::focus::Focus;
use super::life::Life;
use super::pages::Pages;
use super::prefetcher::Prefetcher;
use super::routes::RouteList;
use super::scenarios::{Probes, Scenarios};
use super::sequences::{Agenda, Occasion};
use super::shortcuts::Shortcuts;
use super::strategy::Strategy;
use super::thumbnails::Thumbnails;
use super::{Explorer, opening_of};
use crate::Options;
use crate::driver::Driver;
use crate::journal::Journal;
use crate::request_names::{address_of_request, kind_of_request};
use crate::survey::{Control, ControlRole, Survey};

/// A field that most pages have is part of their frame, as a search is, and gets a text on this many of them.
const MOST_PAGES_OF_A_FIELD: usize = 3;
/// How many fields of a page's example are edited, and with what.
const MOST_EDITS: usize = 2;
const MORE_TEXT: &str = " and some more words";

/// What all tabs have learnt of the app. Whoever also needs the journal locks that first.
pub struct AppMap {
    pub strategy: Strategy,
    pub pages: Pages,
    pub route_list: RouteList,
    pub shortcuts: Shortcuts,
    pub life: Life,
    pub agenda: Agenda,
    pub scenarios: Scenarios,
    pub probes: Probes,
    pub prefetcher: Prefetcher,
    pub old_ways: OldWays,
    pub focus: Focus,
    pub thumbnails: Thumbnails,
    /// The time that all tabs have spent on exploring.
    pub time_spent: Duration,
    /// The address at which each family of controls was first seen.
    homes: HashMap<u32, String>,
    /// The families that have been seen at another path too.
    shared: HashSet<u32>,
    /// The addresses at which each family of fields has had its first text.
    typed_on: HashMap<u32, Vec<String>>,
    /// The families of the fields of each page.
    fields: HashMap<String, BTreeSet<u32>>,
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
    /// The kinds of request that delete something, after which Back has been pressed.
    deletions: HashSet<String>,
    /// How many tabs wait for the runs of the others to end.
    pub waiting_tabs: usize,
}

impl AppMap {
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
            route_list: RouteList::new(options.target.clone()),
            shortcuts: Shortcuts::new(opening_of(&options.target).remove(0)),
            life: Life::default(),
            agenda: Agenda::default(),
            scenarios: Scenarios::new(),
            probes: Probes::default(),
            prefetcher: Prefetcher::default(),
            old_ways: OldWays::default(),
            focus: Focus::default(),
            thumbnails: Thumbnails::default(),
            time_spent: Duration::ZERO,
            homes: HashMap::new(),
            shared: HashSet::new(),
            typed_on: HashMap::new(),
            fields: HashMap::new(),
            entrances: 0,
            scripts_read: 0,
            runs: 0,
            moves_since_discovery: 0,
            most_covered: 0,
            hanging: Vec::new(),
            failed_requests: HashSet::new(),
            deletions: HashSet::new(),
            waiting_tabs: 0,
        }
    }

    /// Returns whether its route is new, or more has run in it than in any page before.
    fn note_page(&mut self, survey: &Survey, target: &Url, has_run_new_code: bool) -> bool {
        let address = Url::parse(&survey.address).ok();
        address.iter().for_each(|url| self.pages.note_visit(url, has_run_new_code));
        self.life.observe(survey, address.as_ref() == Some(target));
        let first_visit = address.filter(|url| self.route_list.add_visit(url.clone()));
        if let Some(url) = first_visit.as_ref().and_then(|url| self.route_list.address_of_nothing(url)) {
            self.scenarios.add(Priority::Middle, vec![Step::Navigate { url }]);
        }
        let is_new = first_visit.is_some() || survey.covered > self.most_covered;
        survey
            .links
            .iter()
            .filter_map(|link| link.parse().ok())
            .for_each(|url| self.route_list.add_link(url));
        if survey.is_large {
            for control in &survey.controls {
                let home = self.homes.entry(control.family).or_insert_with(|| survey.address.clone());
                if home.split('?').next() != survey.address.split('?').next() {
                    self.shared.insert(control.family);
                }
            }
        }
        self.most_covered = self.most_covered.max(survey.covered);
        is_new
    }

    /// Leaves out the links. Also leaves out the controls that earlier pages had too, such as a menu,
    /// unless there are no others.
    pub fn keep_own_controls(&self, survey: &mut Survey) {
        survey.controls.retain(|control| !matches!(control.role, ControlRole::Link(_)));
        let is_own = |control: &Control| self.homes.get(&control.family) == Some(&survey.address);
        if survey.controls.iter().any(is_own) {
            survey.controls.retain(is_own);
        }
    }

    /// Steps that type into the fields of a page which have had no text yet. The analysis can vary
    /// a text only where one has been.
    pub fn first_entries(&mut self, survey: &Survey) -> Vec<Step> {
        let page = survey.address.split('?').next().unwrap_or_default();
        self.fields.entry(page.to_owned()).or_default().extend(survey.fields());
        // The fields of a component library look alike on pages that have nothing else in common.
        let is_of_the_frame =
            |family| 2 * self.fields.values().filter(|it| it.contains(&family)).count() > self.fields.len();
        let is_new = |control: &&Control| {
            let pages = self.typed_on.get(&control.family).map_or(&[][..], Vec::as_slice);
            matches!(control.role, ControlRole::Field(_))
                && (pages.len() < MOST_PAGES_OF_A_FIELD || !is_of_the_frame(control.family))
                && pages.iter().all(|other| other != page)
        };
        let Some(group) = survey.controls.iter().find(is_new).map(|field| field.group) else {
            return Vec::new();
        };
        let mut own = survey.clone();
        // A form needs all its fields, and loose ones stand alone.
        own.controls.retain(|it| it.group == group && (group > 0 || is_new(&it)));
        for family in own.fields() {
            self.typed_on.entry(family).or_default().push(page.to_owned());
        }
        let edits = if group == 0 { edits_of_examples(&own) } else { Vec::new() };
        [edits, self.strategy.entries(&own, group)].concat()
    }

    /// Whether several pages have a family of controls, as they have a menu.
    pub fn is_shared(&self, family: u32) -> bool {
        self.shared.contains(&family)
    }

    fn learn_keys(&mut self, journal: &Journal) {
        let shortcuts = &journal.all.sources.hints.shortcuts;
        if self.strategy.shortcuts.len() < shortcuts.len() {
            self.strategy.shortcuts = shortcuts.iter().cloned().collect();
            // Scripts arrive in any order.
            self.strategy.shortcuts.sort();
        }
    }

    fn plan_entrances(&mut self, journal: &Journal) {
        for url in journal.entrances().skip(self.entrances) {
            self.entrances += 1;
            if self.pages.allows(url) {
                self.strategy.add_visit(opening_of(url));
            }
        }
    }
}

impl Explorer {
    /// If the last step has sent a new kind of request that writes, plans to take it again with a server that fails.
    /// In a small heap the analysis does that, but in a large one it cannot follow a request through its libraries.
    pub(super) fn plan_failures(&self, driver: &Driver) {
        let (journal, mut app_map) = (driver.journal(), self.app_map());
        let Some((last, earlier)) = journal.steps().split_last().filter(|_| journal.all.has_large_heap)
        else {
            return;
        };
        if self.is_in_a_scenario {
            return;
        }
        for (method, url) in journal.tab.requests.iter().filter(|(method, _)| method != "GET") {
            if app_map.failed_requests.insert(kind_of_request(method, url)) {
                let url = address_of_request(method, url, &driver.options().target);
                let fails = Assumption::RequestFails { url, status: Some(500) };
                let way = app_map.shortcuts.shorten(earlier).unwrap_or_else(|| earlier.to_vec());
                app_map.strategy.add_urgent_visit([way, vec![fails.into(), last.clone()]].concat());
            }
        }
    }

    /// Whether the last step is the first of its kind that has deleted something, and Back may lead to that thing's page.
    pub(super) fn may_lead_back_to_nothing(&self, driver: &Driver) -> bool {
        let (journal, mut app_map) = (driver.journal(), self.app_map());
        let deletion = journal.tab.requests.iter().find(|(method, _)| method == "DELETE");
        driver.survey().can_go_back
            && deletion.is_some_and(|(method, url)| app_map.deletions.insert(kind_of_request(method, url)))
    }

    /// Takes in the page as it is now, and returns whether anything about it is new.
    pub fn look(&mut self, driver: &Driver) -> bool {
        let (mut journal, app_map) = (driver.journal(), Arc::clone(&self.app_map));
        let app_map = &mut *app_map.lock().unwrap_or_else(PoisonError::into_inner);
        let (survey, capped) = (driver.survey(), app_map.pages.capped.len());
        let firsts = journal.tab.first_runs + journal.tab.first_errors;
        let has_firsts = std::mem::replace(&mut self.firsts, firsts) < firsts;
        let mut is_new = app_map.note_page(survey, &driver.options().target, has_firsts) || has_firsts;

        self.survey = app_map.pages.sift(survey);
        let mut way = journal.steps().to_vec();
        if survey.is_large {
            // The menu of a large app would lead away from each page before it has been used.
            let is_open = |to: &str| !to.parse().is_ok_and(|url| app_map.route_list.is_opened(&url));
            self.survey.controls.retain(|control| match &control.role {
                ControlRole::Link(to) => *to == survey.address || is_open(to),
                _ => true,
            });
            way = app_map.shortcuts.shorten(&way).unwrap_or(way);
        }
        self.functions = std::mem::take(&mut journal.tab.functions);
        // A large app has no time to go back to an unusual situation, so it learns its ways from the usual ones.
        if self.is_in_a_scenario && survey.is_large {
            return is_new;
        }
        app_map.agenda.note_run(&self.functions, || {
            let requests = journal
                .tab
                .requests
                .iter()
                .map(|(method, url)| address_of_request(method, url, &driver.options().target));
            Occasion { address: survey.address.clone(), way: way.clone(), requests: requests.collect() }
        });
        if !driver.options().changed.0.is_empty() {
            app_map.focus.observe(&journal, &driver.options().changed, &way);
        }
        app_map.learn_keys(&journal);
        app_map.scenarios.observe(&journal, survey, &way, &driver.options().target);
        is_new |= app_map.strategy.observe(&self.survey, &way);
        app_map.plan_entrances(&journal);
        if !survey.is_large && app_map.pages.capped.len() > capped {
            for folder in &app_map.pages.capped {
                journal.incomplete(format!(
                    "of the many like pages under {folder}, only the first few were opened"
                ));
            }
        }
        is_new
    }
}

/// Fields that come filled in make a working example, which is lost once any of them gets a new text. So each is first
/// edited, and each key gives the app another value. The last goes first, since a page asks for its data before its options.
fn edits_of_examples(survey: &Survey) -> Vec<Step> {
    let is_filled = |it: &&Control| matches!(&it.role, ControlRole::Field(field) if !field.text.is_empty() && field.kind == "text");
    let fields = Vec::from_iter(survey.controls.iter().filter(is_filled));
    let edit = |field: &&Control| Step::Append { target: field.selector.clone(), text: MORE_TEXT.into() };
    if fields.len() > 1 { fields.iter().rev().take(MOST_EDITS).map(edit).collect() } else { Vec::new() }
}
