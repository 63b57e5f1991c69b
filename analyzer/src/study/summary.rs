//! Puts together what the survey, the units and the search have found.

use std::collections::BTreeSet;

use foreclick_domain::Trigger;
use foreclick_model::{Alarm, Analysis, Certainty, FunctionId, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Study;
use crate::analyzer::Analyzer;
use crate::events::{Delivery, Phase};
use crate::survey;

impl Study {
    /// All that has been found so far. Each lead is given once.
    pub fn analysis(&mut self, analyzer: &Analyzer) -> Analysis {
        let mut analysis = Analysis { leads: self.search.results.take_leads(), ..Analysis::default() };
        self.hazards.catch_up(analyzer);
        analysis.hazards.clone_from(&self.hazards.all);
        analysis.scenarios.clone_from(&analyzer.replies.scenarios);
        self.add_surveys(&mut analysis);
        self.add_units(&mut analysis);
        self.add_search(&mut analysis);
        analysis.functions_analyzed.extend(&analysis.functions_from_states);
        // An escaper with a loop in it leaves a joined value, which keeps its taint.
        let is_tentative =
            |alarm: &Alarm| alarm.flow.as_ref().is_some_and(|flow| flow.certainty == Certainty::May);
        let defused = &self.search.results.defused;
        analysis.alarms.retain(|alarm| !(is_tentative(alarm) && defused.contains(&alarm.span)));
        survey::share_causes(analyzer, &mut analysis.alarms);
        if analyzer.follows_events {
            self.add_events(analyzer, &mut analysis);
        }
        analysis
    }

    /// An alarm of the survey gets the steps with which a unit or the search came by its place.
    fn add_surveys(&self, analysis: &mut Analysis) {
        let mut routes = FxHashMap::default();
        for (index, entry) in self.units.all.iter().enumerate() {
            for (span, route) in &entry.checked.routes {
                routes.entry(span).or_insert((index, route));
            }
        }
        for survey in &self.surveys.all {
            for alarm in &survey.result.alarms {
                let (unit, (witness, recorded_steps)) = match routes.get(&alarm.span) {
                    Some(&(index, route)) => (Some(index), (route.clone(), route.steps.len())),
                    None => (None, self.search.results.route_to(alarm.span).unwrap_or_default()),
                };
                analysis.alarms.push(Alarm { unit, witness, recorded_steps, ..alarm.clone() });
            }
            analysis.functions_analyzed.extend(survey.result.is_finished.then_some(survey.function));
        }
    }

    fn add_units(&self, analysis: &mut Analysis) {
        for (index, entry) in self.units.all.iter().enumerate() {
            let alarms = entry.checked.alarms.values().chain(&entry.checked.variants);
            analysis.alarms.extend(alarms.map(|alarm| Alarm { unit: Some(index), ..alarm.clone() }));
            analysis.functions_from_states.extend(&entry.checked.entered);
            let opaque = entry.checked.opaque.iter().map(|(reason, count)| (reason.to_string(), *count));
            for (reason, count) in opaque.chain(entry.gap().map(|reason| (reason.into(), 1))) {
                *analysis.opaque.entry(reason).or_default() += count;
            }
            analysis.units.push(entry.outcome());
        }
    }

    fn add_search(&self, analysis: &mut Analysis) {
        // From the last to the first, so that the first unit of each function stays.
        let units = self.units.all.iter().enumerate().rev();
        let first_units: FxHashMap<FunctionId, usize> =
            units.filter_map(|(index, entry)| Some((entry.function?, index))).collect();
        for (alarm, entered) in self.search.results.alarms.values().flatten() {
            let unit = entered.iter().filter_map(|function| first_units.get(function)).min().copied();
            analysis.alarms.push(Alarm { unit, ..alarm.clone() });
        }
        analysis.functions_from_states.extend(&self.search.results.entered);
        if self.has_search_failed {
            analysis.opaque.insert("the search for event orders failed".into(), 1);
        }
        if !self.is_at_rest() {
            analysis.opaque.insert("event orders for which there was no time".into(), 1);
        }
    }

    /// Adds the event graph, and what never happens in it.
    fn add_events(&mut self, analyzer: &Analyzer, analysis: &mut Analysis) {
        let mut wiring = self.search.results.wiring.clone();
        self.units.all.iter().for_each(|entry| wiring.absorb(&entry.checked.wiring));
        // The browser has run some listeners that the search has not.
        let (mut delivered, mut recorded) = (wiring.delivered(), Vec::new());
        for entry in self.units.all.iter().filter(|entry| entry.fired) {
            if let (Trigger::Event(event_type), Some(listener)) = (&entry.trigger, entry.function)
                && delivered.insert((event_type, listener))
            {
                recorded.push(Delivery { event: entry.label.clone(), listener, phase: Phase::Target });
            }
        }
        wiring.deliveries.extend(recorded);
        analysis.edges = wiring.edges();
        let reached: BTreeSet<_> = &self.functions_run | &analysis.functions_from_states;
        let mut absences = self.absences.alarms(&wiring, &reached, &analyzer.context());
        let taken: FxHashSet<Span> = analysis.alarms.iter().map(|alarm| alarm.span).collect();
        absences.retain(|it| !crate::rules::traits(it.rule).gives_way || !taken.contains(&it.span));
        analysis.alarms.append(&mut absences);
    }
}
