//! Which unusual situations the app is still to be put into. It does no I/O.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use foreclick_model::{Assumption, Modifiers, Priority, Scenario, Step};
use url::{Position, Url};

use crate::intercept::Surrounding;
use crate::journal::Journal;
use crate::survey::{ControlRole, Sender, Survey};

/// In a large app each scenario needs a load. They get this share of the time of one tab, and half as much again while
/// they follow each other, since the load after the last is then paid only once.
const SHARE_IF_LARGE: f64 = 0.4;
/// How many scripts are made late and made to fail in a large app, which has one for each route.
const MOST_SCRIPTS_IF_LARGE: usize = 2;
const NARROW_WINDOW: Step = Step::Resize { width: 375, height: 700 };
/// The least number, and the greatest that a limit on the count of digits lets through.
const EXTREMES: [&str; 4] = ["0", "99", "999", "999999"];
/// It is behind UTC by hours and a half, and so is in another day for some of them.
const OTHER_TIME_ZONE: &str = "America/St_Johns";
/// It writes numbers and dates in other ways.
const OTHER_LOCALE: &str = "de-DE";

pub struct Scenarios {
    /// Each has whether the controls are to be used after its steps.
    waiting: Vec<(Scenario, bool)>,
    /// How many of the analysis's scenarios, of the scripts on demand and of the surroundings have been taken in.
    from_the_analysis: usize,
    scripts: usize,
    surroundings: usize,
    channels: HashSet<String>,
    screens: super::screens::Screens,
    began: Instant,
    pub spent: Duration,
    /// How many have been tried in which the controls were used, and how many probes.
    pub count: usize,
    pub probes: usize,
}

impl Scenarios {
    pub fn new() -> Self {
        let (waiting, channels, spent) = Default::default();
        Self {
            waiting,
            from_the_analysis: 0,
            scripts: 0,
            surroundings: 0,
            channels,
            screens: Default::default(),
            began: Instant::now(),
            spent,
            count: 0,
            probes: 0,
        }
    }

    pub fn add(&mut self, priority: Priority, steps: Vec<Step>) {
        self.waiting.push((Scenario { steps, priority }, true));
    }

    /// Its steps are all that is to be done.
    pub fn add_probe(&mut self, probe: Scenario) {
        self.waiting.push((probe, false));
    }

    /// `all` begins with those of the last call. Returns whether any is new.
    pub fn learn(&mut self, all: &[Scenario]) -> bool {
        let new = all.get(self.from_the_analysis..).unwrap_or_default();
        self.waiting.extend(new.iter().map(|scenario| (scenario.clone(), true)));
        self.from_the_analysis += new.len();
        !new.is_empty()
    }

    /// Plans for what the app has newly been seen to depend on. `way` leads to the page as it is.
    pub fn observe(&mut self, journal: &Journal, survey: &Survey, way: &[Step], target: &Url) {
        if way.iter().any(Step::is_lasting) {
            return;
        }
        let start = &target[Position::BeforePath..];
        let priority = if survey.is_large { Priority::Low } else { Priority::Middle };
        for steps in self.screens.plan(survey) {
            self.add_probe(Scenario { steps: [way, &steps].concat(), priority });
        }
        for channel in survey.channels.iter().filter(|it| it.sender != Sender::Tab) {
            if !self.channels.insert(channel.name.clone()) {
                continue;
            }
            self.add(
                priority,
                Assumption::MessagesHeld { channel: channel.name.clone() }.ahead_of(way, start),
            );
            for steps in extreme_entries(survey).filter(|_| channel.sender == Sender::Worker) {
                self.add(priority, [way, &steps].concat());
            }
        }
        let most = if survey.is_large { MOST_SCRIPTS_IF_LARGE } else { usize::MAX };
        for (url, steps) in journal.all.demanded.iter().take(most).skip(self.scripts) {
            self.scripts += 1;
            let Ok(url) = url.parse::<Url>().map(|url| url[Position::BeforePath..].to_owned()) else {
                continue;
            };
            for that in
                [Assumption::RequestLate { url: url.clone() }, Assumption::RequestFails { url, status: None }]
            {
                self.add(priority, before_the_last_action(that, steps, start));
            }
        }
        let mut surroundings =
            Vec::from_iter(journal.all.sources.hints.surroundings.iter().skip(self.surroundings));
        self.surroundings += surroundings.len();
        // Scripts arrive in any order.
        surroundings.sort();
        for surrounding in surroundings {
            let that = match *surrounding {
                Surrounding::Width => {
                    self.add(priority, [way, &[NARROW_WINDOW]].concat());
                    self.add(Priority::Low, [way, &[NARROW_WINDOW, Step::Reload]].concat());
                    continue;
                }
                Surrounding::Permission(name) => Assumption::PermissionDenied { name: name.into() },
                Surrounding::Quota => Assumption::StorageFull,
                Surrounding::TimeZone => Assumption::TimeZone { name: OTHER_TIME_ZONE.into() },
                Surrounding::Locale => Assumption::Locale { tag: OTHER_LOCALE.into() },
            };
            self.add(priority, that.ahead_of(way, start));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn is_within_its_share(&self, follows_another: bool) -> bool {
        self.spent <= self.began.elapsed().mul_f64(SHARE_IF_LARGE * if follows_another { 1.5 } else { 1.0 })
    }

    pub fn take_probe(&mut self) -> Option<(Scenario, bool)> {
        Some(self.waiting.remove(self.waiting.iter().position(|(_, uses_controls)| !uses_controls)?))
    }

    /// The first of the highest priority, unless that is below `least`.
    pub fn take(&mut self, least: Priority) -> Option<(Scenario, bool)> {
        let highest =
            self.waiting.iter().map(|it| it.0.priority).max().filter(|highest| *highest >= least)?;
        Some(self.waiting.remove(self.waiting.iter().position(|it| it.0.priority == highest)?))
    }
}

/// Without any action, it is assumed for the load.
fn before_the_last_action(that: Assumption, steps: &[Step], start: &str) -> Vec<Step> {
    match steps.iter().rposition(|step| !matches!(step, Step::Assume { .. })) {
        Some(last) => [&steps[..last], &[that.into()], &steps[last..]].concat(),
        None => that.ahead_of(&[], start),
    }
}

/// Steps that enter one extreme number into each field. A worker's code is not analysed, so only a try shows what it
/// answers to such numbers.
fn extreme_entries(survey: &Survey) -> impl Iterator<Item = Vec<Step>> {
    let takes_numbers =
        |role: &ControlRole| matches!(role, ControlRole::Field(it) if matches!(&*it.kind, "text" | "number"));
    let entries = move |text: &str| {
        let fields =
            survey.controls.iter().filter(|it| takes_numbers(&it.role)).map(|it| it.selector.clone());
        let enter = |target| Step::Press {
            target: Some(target),
            key: "Enter".into(),
            modifiers: Modifiers::default(),
        };
        Vec::from_iter(
            fields.flat_map(|it| [Step::Input { target: it.clone(), text: text.into() }, enter(it)]),
        )
    };
    EXTREMES.into_iter().map(entries).filter(|steps| !steps.is_empty())
}
