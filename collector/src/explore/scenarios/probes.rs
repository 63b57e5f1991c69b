//! For each new kind of request, the steps that would show a bug which throws nothing: the request fails, is sent twice,
//! is overtaken, or carries odd text. It does no I/O.

use std::collections::HashMap;

use foreclick_model::{Assumption, Priority, Scenario, Step};
use url::{Position, Url};

use crate::RECOVERY_MS;
use crate::journal::Exchange;
use crate::request_names::address_of_request;

/// Text that a page has no reason to refuse, and that a server may not expect.
const ODD_TEXTS: [&str; 4] = ["日本語のテキスト", "?!%'\"\\<&", "🙂🙂🙂", "Zoë O'Brien-Søe"];
const ODD_NUMBERS: [&str; 4] = ["0", "-1", "1.5", "99999999999"];
/// A word of this length outgrows the usual column of a database.
const LONG_TEXT: usize = 300;
const MOST_ODD_FIELDS: usize = 3;
/// Most lists have an entry with one of these in it, so that two searches get different replies.
const COMMON_LETTERS: [&str; 4] = ["a", "er", "an", "in"];
/// How many actions may lie between a request and one that overtakes it.
const LONGEST_RACE: usize = 4;
const RACES_OF_A_KIND: usize = 2;

/// The run so far.
pub struct Run<'a> {
    pub steps: &'a [Step],
    pub exchanges: &'a [&'a Exchange],
    pub target: &'a Url,
    pub is_large: bool,
    /// Gives a shorter way to where some steps lead.
    pub shorten: &'a dyn Fn(&[Step]) -> Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Purpose {
    Failure,
    Repeat,
    OddText,
    Race,
}

/// How many have been planned for each kind of request.
#[derive(Default)]
pub struct Probes(HashMap<(Purpose, String), usize>);

impl Probes {
    /// For the requests of the last step.
    pub fn plan(&mut self, run: &Run) -> Vec<Scenario> {
        let mut all = Vec::new();
        if run.steps.iter().any(|step| matches!(step, Step::Assume { .. })) {
            return all;
        }
        // In a large app each needs a load, so only what writes goes before the routes.
        let usual = if run.is_large { Priority::Low } else { Priority::Middle };
        let is_answered = |it: &&&Exchange| {
            it.steps == run.steps.len() && it.answer.is_some_and(|it| !it.is_faked && it.status > 0)
        };
        for exchange in run.exchanges.iter().filter(is_answered).filter(|it| !it.callers.is_empty()) {
            let mut add = |purpose, most, priority, probes: Vec<Vec<Step>>| {
                let count = self.0.entry((purpose, exchange.kind())).or_default();
                if *count < most && !probes.is_empty() {
                    *count += 1;
                    all.extend(probes.into_iter().map(|steps| Scenario { steps, priority }));
                }
            };
            add(Purpose::Race, RACES_OF_A_KIND, usual, Vec::from_iter(run.race(exchange)));
            if exchange.answer.is_some_and(|answer| answer.is_good()) {
                add(Purpose::Repeat, 1, Priority::Middle, Vec::from_iter(run.repeat(exchange)));
                add(Purpose::Failure, 1, usual, run.failures(exchange));
                add(Purpose::OddText, 1, usual, run.odd_texts(exchange));
            }
        }
        all
    }
}

impl Run<'_> {
    fn address(&self, exchange: &Exchange) -> String {
        address_of_request(&exchange.method, &exchange.url, self.target)
    }

    /// The steps, with an assumption for the action that has sent a request, or for the load that has.
    fn assuming(&self, that: Assumption, exchange: &Exchange) -> Vec<Step> {
        match self.steps[..exchange.steps].iter().rposition(Step::is_by_the_user) {
            Some(at) if exchange.action(self.steps).is_some() || self.steps[at] == Step::Reload => {
                [&(self.shorten)(&self.steps[..at])[..], &[that.into()], &self.steps[at..]].concat()
            }
            Some(at) => that.ahead_of(&self.steps[at..], ""),
            None => that.ahead_of(self.steps, &self.target[Position::BeforePath..]),
        }
    }

    fn failures(&self, exchange: &Exchange) -> Vec<Vec<Step>> {
        let statuses: &[_] = if self.is_large { &[Some(500)] } else { &[Some(500), None] };
        let probe = |&status| {
            let steps =
                self.assuming(Assumption::RequestFails { url: self.address(exchange), status }, exchange);
            [steps, vec![Step::Wait { milliseconds: RECOVERY_MS }]].concat()
        };
        statuses.iter().map(probe).collect()
    }

    fn repeat(&self, exchange: &Exchange) -> Option<Vec<Step>> {
        let action = self.steps[exchange.action(self.steps)?..]
            .first()
            .filter(|_| exchange.submits_a_form(self.steps))?;
        let is_enter = matches!(action, Step::Press { key, .. } if key == "Enter");
        if !is_enter && !matches!(action, Step::Click { .. }) || self.steps.last() != Some(action) {
            return None;
        }
        let url = self.address(exchange);
        let (late, reply) = (Assumption::RequestLate { url: url.clone() }, Step::Reply { url });
        Some(
            [self.assuming(late.clone(), exchange), vec![late.into(), action.clone(), reply.clone(), reply]]
                .concat(),
        )
    }

    fn race(&self, newer: &Exchange) -> Option<Vec<Step>> {
        let (action, answer) = (newer.action(self.steps)?, newer.answer.filter(|it| it.is_good())?);
        let is_a_rival = |older: &&&Exchange| {
            let between = self.steps.get(older.steps..action + 1).unwrap_or_default();
            let stays = !between.iter().any(|step| matches!(step, Step::Navigate { .. } | Step::Reload));
            older.is_an_alternative_to(newer)
                && older.answer.is_some_and(|it| it.is_good() && it.digest != answer.digest)
                && stays
                && (1..=LONGEST_RACE).contains(&between.iter().filter(|step| step.is_by_the_user()).count())
        };
        let older = self.exchanges.iter().rfind(is_a_rival)?;
        let url = self.address(older);
        Some(
            [self.assuming(Assumption::RequestLate { url: url.clone() }, older), vec![Step::Reply { url }]]
                .concat(),
        )
    }

    fn odd_texts(&self, exchange: &Exchange) -> Vec<Vec<Step>> {
        let (mut probes, mut fields) = (Vec::new(), Vec::new());
        for (index, usual) in exchange.typed_in(self.steps) {
            let Some(target) = self.steps[index].target() else { continue };
            // A page checks an address, and another password may lock the scan out.
            let is_free = !usual.contains(['@', ':']) && !crate::explore::text::is_a_password(usual);
            if !is_free || fields.contains(&target) || fields.len() >= MOST_ODD_FIELDS {
                continue;
            }
            fields.push(target);
            let way = (self.shorten)(&self.steps[..index]);
            let with = |text: &str| {
                [&[Step::Input { target: target.clone(), text: text.into() }], &self.steps[index + 1..]]
                    .concat()
            };
            let (is_a_number, long) = (usual.parse::<f64>().is_ok(), "long".repeat(LONG_TEXT / 4));
            let odd = if is_a_number { ODD_NUMBERS.to_vec() } else { [&ODD_TEXTS[..], &[&long]].concat() };
            if !exchange.is_reading {
                probes.extend(odd.into_iter().map(|text| [way.clone(), with(text)].concat()));
                continue;
            }
            // What only reads can be tried in one run.
            let common = COMMON_LETTERS.into_iter().filter(|_| !is_a_number);
            probes.push([way, common.chain(odd).flat_map(with).collect()].concat());
        }
        probes
    }
}
