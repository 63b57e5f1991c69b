//! Makes an automaton over events minimal, and writes it as a regular expression.

use std::collections::{BTreeMap, VecDeque};

use foreclick_model::Automaton;

/// In bytes. Nobody reads a longer pattern, and eliminating states can make one grow exponentially.
const LONGEST_PATTERN: usize = 1000;
/// From this many on, a run of one event is written with its count.
const SHORTEST_RUN: usize = 3;

const CAPPED: &str = "The pattern outgrew its cap, so it has only some of the orders that show the fault.";

/// The minimal automaton with its pattern. While that is too long, events that the shortest sequence lacks are left
/// out, and in the end all other sequences.
pub fn with_pattern(automaton: &Automaton) -> (Automaton, Option<String>) {
    let mut automaton = minimal(automaton);
    let needed = shortest(&automaton);
    loop {
        if let Some(pattern) = pattern(&automaton) {
            return (automaton, Some(pattern));
        }
        let Some(spare) = automaton.events.iter().rposition(|event| !needed.contains(event)) else { break };
        automaton.events.remove(spare);
        automaton.transitions.iter_mut().for_each(|row| _ = row.remove(spare));
        automaton = minimal(&Automaton { limit: Some(CAPPED.into()), ..automaton });
    }
    let chain = Automaton::chain(&needed, CAPPED);
    let pattern = pattern(&chain);
    (chain, pattern)
}

/// By Moore's refinement. States that are never reached, or from which the fault is not, are left out.
fn minimal(automaton: &Automaton) -> Automaton {
    let Automaton { transitions, accepting, .. } = automaton;
    // The last class is that of a state with no way on, which a missing transition leads to.
    let dead = transitions.len();
    let next = |state: usize, event: usize| transitions.get(state).and_then(|row| row[event]).unwrap_or(dead);
    let events = 0..automaton.events.len();
    let mut classes: Vec<usize> = (0..=dead).map(|state| usize::from(state == *accepting)).collect();
    loop {
        let mut numbers = BTreeMap::new();
        let refine = |state| {
            let signature =
                (classes[state], Vec::from_iter(events.clone().map(|event| classes[next(state, event)])));
            let count = numbers.len();
            *numbers.entry(signature).or_insert(count)
        };
        let refined: Vec<usize> = (0..=dead).map(refine).collect();
        if std::mem::replace(&mut classes, refined) == classes {
            break;
        }
    }
    let (mut members, mut rows) = (vec![0], Vec::new());
    while let Some(&state) = members.get(rows.len()) {
        let mut number_of = |to: usize| {
            members.iter().position(|&it| classes[it] == classes[to]).unwrap_or_else(|| {
                members.push(to);
                members.len() - 1
            })
        };
        let targets =
            events.clone().map(|event| Some(next(state, event)).filter(|&to| classes[to] != classes[dead]));
        rows.push(Vec::from_iter(targets.map(|to| to.map(&mut number_of))));
    }
    let accepting = members.iter().position(|member| member == accepting).unwrap_or(members.len());
    Automaton { transitions: rows, accepting, ..automaton.clone() }
}

pub fn shortest(automaton: &Automaton) -> Vec<String> {
    let mut ways = BTreeMap::from([(0, Vec::new())]);
    let mut open = VecDeque::from([0]);
    while let Some(state) = open.pop_front() {
        for (event, to) in automaton.events.iter().zip(&automaton.transitions[state]) {
            if let Some(to) = to.filter(|to| !ways.contains_key(to)) {
                ways.insert(to, [&ways[&state][..], std::slice::from_ref(event)].concat());
                open.push_back(to);
            }
        }
    }
    ways.remove(&automaton.accepting).unwrap_or_default()
}

#[derive(Clone, PartialEq)]
enum Regex {
    Event(usize),
    /// With no parts, it is the empty sequence.
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Star(Box<Regex>),
}

impl Regex {
    const EMPTY: Self = Self::Sequence(Vec::new());

    fn sequence(parts: impl IntoIterator<Item = Self>) -> Self {
        let flatten = |part| if let Self::Sequence(inner) = part { inner } else { vec![part] };
        let mut parts: Vec<Self> = parts.into_iter().flat_map(flatten).collect();
        if parts.len() == 1 { parts.remove(0) } else { Self::Sequence(parts) }
    }

    fn or(self, other: Self) -> Self {
        let flatten = |part| if let Self::Choice(inner) = part { inner } else { vec![part] };
        Self::Choice([self, other].into_iter().flat_map(flatten).collect())
    }

    fn size(&self) -> usize {
        match self {
            Self::Event(_) => 1,
            Self::Sequence(parts) | Self::Choice(parts) => parts.iter().map(Self::size).sum(),
            Self::Star(part) => part.size(),
        }
    }

    fn write(&self, events: &[String]) -> String {
        let atom = |part: &Self| match part {
            Self::Event(_) => part.write(events),
            _ => format!("({})", part.write(events)),
        };
        match self {
            Self::Event(event) => format!("`{}`", events[*event].replace('`', "'")),
            Self::Star(part) => atom(part) + "*",
            Self::Choice(parts) => Vec::from_iter(parts.iter().map(|part| part.write(events))).join(" | "),
            Self::Sequence(parts) => {
                let repeats = |a: &Self, b: &Self| {
                    (a == b && !matches!(a, Self::Star(_))) || matches!(b, Self::Star(it) if **it == *a)
                };
                let run = |run: &[Self]| match (run.len(), run.last()) {
                    (2, Some(Self::Star(_))) => atom(&run[0]) + "+",
                    (count @ 3.., Some(Self::Star(_))) => format!("{}{{{},}}", atom(&run[0]), count - 1),
                    (count @ SHORTEST_RUN.., _) => format!("{}{{{count}}}", atom(&run[0])),
                    (count, _) => {
                        vec![
                            if let Self::Star(_) = run[0] { run[0].write(events) } else { atom(&run[0]) };
                            count
                        ]
                        .join(" ")
                    }
                };
                Vec::from_iter(parts.chunk_by(repeats).map(run)).join(" ")
            }
        }
    }
}

/// By eliminating states, the least connected first. `None` if it would be too long.
fn pattern(automaton: &Automaton) -> Option<String> {
    let start = automaton.transitions.len();
    let mut arrows = BTreeMap::from([((start, 0), Regex::EMPTY)]);
    let add = |arrows: &mut BTreeMap<_, Regex>, ends, regex: Regex| {
        let all = arrows.remove(&ends).map_or(regex.clone(), |known: Regex| known.or(regex));
        let fits = all.size() <= LONGEST_PATTERN / 4;
        arrows.insert(ends, all);
        fits.then_some(())
    };
    for (from, event, to) in automaton.arrows() {
        add(&mut arrows, (from, to), Regex::Event(event))?;
    }
    let mut left: Vec<usize> = (0..start).rev().filter(|&state| state != automaton.accepting).collect();
    let cost = |arrows: &BTreeMap<(usize, usize), Regex>, state| {
        let others = || arrows.keys().filter(|(from, to)| from != to);
        others().filter(|it| it.1 == state).count() * others().filter(|it| it.0 == state).count()
    };
    while let Some(index) = (0..left.len()).min_by_key(|&index| cost(&arrows, left[index])) {
        let state = left.remove(index);
        let around = arrows.remove(&(state, state)).map(|it| Regex::Star(it.into()));
        let (inward, outward): (Vec<_>, Vec<_>) = arrows
            .extract_if(.., |ends, _| ends.0 == state || ends.1 == state)
            .partition(|it| it.0.1 == state);
        for ((from, _), first) in &inward {
            for ((_, to), last) in &outward {
                add(
                    &mut arrows,
                    (*from, *to),
                    Regex::sequence(
                        [Some(first.clone()), around.clone(), Some(last.clone())].into_iter().flatten(),
                    ),
                )?;
            }
        }
    }
    Some(arrows.get(&(start, automaton.accepting))?.write(&automaton.events))
        .filter(|text| text.len() <= LONGEST_PATTERN)
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVENTS: [&str; 3] = ["a", "b", "c"];

    fn automaton(transitions: Vec<Vec<Option<usize>>>) -> Automaton {
        Automaton {
            events: EVENTS.map(String::from).into(),
            accepting: transitions.len() - 1,
            transitions,
            limit: None,
        }
    }

    #[test]
    fn each_pattern_accepts_what_its_automaton_does() {
        let (mut random, mut accepted) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..300 {
            let count = random.usize(2..7);
            let mut rows: Vec<Vec<_>> = (1..count)
                .map(|_| EVENTS.iter().map(|_| (random.u8(..5) > 0).then(|| random.usize(..count))).collect())
                .collect();
            rows.push(vec![None; EVENTS.len()]);
            let original = automaton(rows);
            let reduced = minimal(&original);
            assert_eq!(minimal(&reduced), reduced);
            let Some(pattern) = pattern(&reduced) else { continue };
            let regex = regress::Regex::new(&format!("^(?:{})$", pattern.replace(['`', ' '], ""))).unwrap();
            assert!(regex.find(&shortest(&reduced).concat()).is_some(), "{pattern}");
            for _ in 0..100 {
                let sequence: Vec<usize> =
                    (0..random.usize(..8)).map(|_| random.usize(..EVENTS.len())).collect();
                let text: String = sequence.iter().map(|&event| EVENTS[event]).collect();
                let expected = original.accepts(&sequence);
                assert_eq!(
                    (regex.find(&text).is_some(), reduced.accepts(&sequence)),
                    (expected, expected),
                    "{pattern} on {text}"
                );
                assert!(!expected || sequence.len() >= shortest(&reduced).len());
                accepted += usize::from(expected);
            }
        }
        assert!(accepted > 1000, "{accepted}");
    }

    #[test]
    fn a_pattern_beyond_the_cap_gives_way_to_one_of_fewer_events() {
        // `a` counts up and `b` counts down, which nests as deep as the count goes.
        let rows = (0..200_usize).map(|count| vec![Some(count + 1), count.checked_sub(1), Some(count)]);
        let (capped, pattern) = with_pattern(&automaton(rows.chain([vec![None; 3]]).collect()));
        assert_eq!((pattern.as_deref(), capped.limit.as_deref()), (Some("`a`{200}"), Some(CAPPED)));
    }

    #[test]
    fn equal_states_are_one_and_runs_are_folded() {
        let row = |a, b| vec![Some(a), b, None];
        let reduced =
            minimal(&automaton(vec![row(1, None), row(2, Some(3)), row(1, Some(3)), vec![None; 3]]));
        assert_eq!((reduced.transitions.len(), pattern(&reduced).as_deref()), (3, Some("`a`+ `b`")));
        let chain = Automaton::chain(&["a", "a", "a", "b"].map(String::from), "");
        assert_eq!(pattern(&chain).as_deref(), Some("`a`{3} `b`"));
    }
}
