//! Each case fixes one execution, and checks that what is learnt from its tests never rules it out.

use fastrand::Rng;
use foreclick_domain::{
    Facts, Input, InputKind, Join, Lattice, Numbers, Operation, Term, Types, Unknown, Value, ValueSet,
};

use crate::for_each_seed;
use crate::generate::{constant, pick, set};

static NOT: Operation = Operation::new(
    "not",
    |arguments| (arguments[0].truthiness() == Some(false)).into(),
    |_| ValueSet::of_types(Types::BOOLEAN),
)
.refining(|sets, result| match result.truthiness() {
    Some(true) => sets[0] = sets[0].falsy(),
    Some(false) => sets[0] = sets[0].truthy(),
    None => {}
});

static SAME_TYPE: Operation = Operation::new(
    "sameType",
    |arguments| (arguments[0].types() == arguments[1].types()).into(),
    |_| ValueSet::of_types(Types::BOOLEAN),
)
.refining(|sets, result| {
    if result.truthiness() == Some(true) {
        let common = sets[0].types() & sets[1].types();
        sets.iter_mut().for_each(|set| *set = set.only(common));
    }
});

/// It narrows nothing itself, so only trying each value can.
static SIZE: Operation = Operation::new(
    "size",
    |arguments| arguments[0].as_string().map_or(0, |text| text.len()).into(),
    |_| Numbers::integers(0.0, f64::INFINITY).into(),
);

/// An input whose usual value is the one that it has in the execution.
fn input(random: &mut Rng, number: usize) -> Value {
    let sample = set(random);
    let usual = random.choice(&sample.members).cloned().unwrap_or_else(|| constant(random));
    let domain = sample.set.join(&usual.set());
    Unknown::input(Input { kind: InputKind::Text, subject: number.into(), usual }, domain)
}

fn actual(value: &Value) -> Value {
    match value.as_unknown().map(|unknown| &unknown.term) {
        Some(Term::Input(input)) => input.usual.clone(),
        Some(Term::Apply(operation, arguments)) => {
            (operation.concrete)(&arguments.iter().map(actual).collect::<Vec<_>>())
        }
        _ => value.clone(),
    }
}

/// Inputs and terms over them, among which are joins of two branches.
fn terms(random: &mut Rng) -> Vec<Value> {
    let mut terms: Vec<Value> = (0..3).map(|number| input(random, number)).collect();
    for _ in 0..8 {
        let (a, b) = (pick(random, &terms), pick(random, &terms));
        let term = match random.u8(..5) {
            0 => NOT.apply(&[a]),
            1 => SAME_TYPE.apply(&[a, b]),
            2 => SIZE.apply(&[a]),
            _ => {
                let guard = NOT.apply(&[pick(random, &terms)]);
                let (mut left, mut right) = (Facts::default(), Facts::default());
                if !left.narrow(&guard, &Value::from(true).set())
                    || !right.narrow(&guard, &Value::from(false).set())
                {
                    continue;
                }
                let taken = actual(if actual(&guard) == true.into() { &a } else { &b });
                let joined = Join::new(&left, &right).guarded(Some(guard)).value(&a, &b);
                assert!(actual(&joined).set() == taken.set(), "{joined:?} is not {taken:?}");
                joined
            }
        };
        terms.push(term);
    }
    terms
}

/// Facts from tests that the execution passes.
fn learn(random: &mut Rng, terms: &[Value]) -> Facts {
    let mut facts = Facts::default();
    for _ in 0..random.usize(1..5) {
        let term = pick(random, terms);
        let passed = actual(&term).set().join(&set(random).set);
        assert!(facts.narrow(&term, &passed), "{term:?} can be in {passed:?}");
        assert!(!facts.resolve(&term).set().meet(&passed).is_empty());
    }
    facts
}

fn assert_allows(facts: &Facts, terms: &[Value]) {
    for term in terms {
        assert!(facts.resolve(term).set().contains(&actual(term)), "{term:?} under {facts:?}");
    }
}

#[test]
fn narrowing_keeps_the_execution() {
    for_each_seed(|random| {
        let terms = terms(random);
        assert_allows(&Facts::default(), &terms);
        assert_allows(&learn(random, &terms), &terms);
    });
}

#[test]
fn narrowing_puts_a_value_within_the_set() {
    for_each_seed(|random| {
        let (term, wanted) = (input(random, 0), set(random).set);
        let mut facts = Facts::default();
        let is_possible = facts.narrow(&term, &wanted);
        assert_eq!(is_possible, !term.set().meet(&wanted).is_empty());
        assert!(!is_possible || facts.resolve(&term).set().leq(&wanted));
    });
}

#[test]
fn joined_facts_keep_the_execution_of_either_side() {
    for_each_seed(|random| {
        let terms = terms(random);
        let (ours, mut theirs) = (learn(random, &terms), Facts::default());
        for _ in 0..3 {
            let mut narrowed = theirs.clone();
            if narrowed.narrow(&pick(random, &terms), &set(random).set) {
                theirs = narrowed;
            }
        }
        for (left, right) in [(&ours, &theirs), (&theirs, &ours)] {
            assert_allows(&Join::new(left, right).facts(), &terms);
            assert_allows(&Join::new(left, right).widening().facts(), &terms);
        }
    });
}
