use foreclick_domain::{Address, Lattice, Types, Value, ValueSet};

use crate::for_each_seed;
use crate::generate::{constant, crowded_set, set, strings};

/// Where a set is concerned, the two zeros are one number.
fn is_same(a: &Value, b: &Value) -> bool {
    a == b || a.as_number().is_some_and(|number| Some(number) == b.as_number())
}

#[test]
fn a_set_holds_what_it_was_made_of() {
    for_each_seed(|random| {
        let a = crowded_set(random);
        for member in &a.members {
            assert!(a.set.contains(member) && a.set.types().contains(member.types()), "{member:?} in {a:?}");
            let listed = a.set.constants(40);
            assert!(
                listed.is_none_or(|listed| listed.iter().any(|it| is_same(it, member))),
                "{member:?} in {a:?}"
            );
            assert!(a.set.constant().is_none_or(|only| is_same(&only, member)));
        }
    });
}

#[test]
fn the_order_is_partial_and_agrees_with_membership() {
    for_each_seed(|random| {
        let (a, b, c) = (set(random), set(random).set, set(random).set);
        assert!(a.set.leq(&a.set) && ValueSet::default().leq(&a.set));
        assert!(a.set.leq(&ValueSet::of_types(Types::all())));
        assert_eq!(a.set.leq(&b) && b.leq(&a.set), a.set == b);
        assert!(!a.set.leq(&b) || a.members.iter().all(|member| b.contains(member)));
        assert!(!a.set.leq(&b) || a.set.leq(&b.join(&c)));
    });
}

#[test]
fn join_is_commutative_idempotent_and_above_both() {
    for_each_seed(|random| {
        let (a, b) = (crowded_set(random).set, crowded_set(random).set);
        assert_eq!(a.join(&b), b.join(&a));
        assert_eq!(a.join(&a), a);
        assert!(a.leq(&a.join(&b)) && b.leq(&a.join(&b)), "{a:?} and {b:?}");
    });
}

#[test]
fn join_is_associative_and_least() {
    for_each_seed(|random| {
        let [a, b, c] = [(); 3].map(|()| crowded_set(random).set);
        assert_eq!(a.join(&b).join(&c), a.join(&b.join(&c)));
        assert_eq!(a.leq(&c) && b.leq(&c), a.join(&b).leq(&c));
    });
}

#[test]
fn meet_is_commutative_below_both_and_keeps_common_members() {
    for_each_seed(|random| {
        let (a, b) = (crowded_set(random), crowded_set(random));
        let met = a.set.meet(&b.set);
        assert_eq!(met, b.set.meet(&a.set));
        assert_eq!(a.set.meet(&a.set), a.set);
        assert!(met.leq(&a.set) && met.leq(&b.set), "{a:?} and {b:?}");
        for member in a.members.iter().chain(&b.members) {
            assert_eq!(met.contains(member), a.set.contains(member) && b.set.contains(member), "{member:?}");
        }
    });
}

#[test]
fn a_meet_tracks_the_objects_of_both_sides() {
    let crowd = |is_callable, others| {
        let members = (0..50).map(|number| Value::from(Address::new(2 * number, is_callable)).set());
        members.fold(ValueSet::of_types(others), |set, member| set.join(&member))
    };
    assert_eq!(crowd(true, Types::OBJECT).meet(&crowd(false, Types::FUNCTION)).objects().len(), 100);
}

#[test]
fn widening_is_above_the_join() {
    for_each_seed(|random| {
        let (a, b) = (crowded_set(random).set, crowded_set(random).set);
        assert!(a.join(&b).leq(&a.widen(&b)), "{a:?} and {b:?}");
        assert_eq!(a.widen(&a.meet(&b)), a);
    });
}

#[test]
fn widening_stops_a_count_and_a_text_from_growing() {
    for_each_seed(|random| {
        let (step, tail) = (f64::from(random.i8(..)) / 2.0, strings(random).set.strings);
        let next = |set: &ValueSet| {
            let mut next = ValueSet::from(set.strings.concat(&tail));
            if set.numbers.has_range() {
                next = [set.numbers.min, set.numbers.max]
                    .iter()
                    .fold(next, |next, end| next.join(&Value::from(end + step).set()));
            }
            next
        };
        let head = (0..6).fold(set(random).set, |head, _| head.widen(&next(&head)));
        assert!(next(&head).leq(&head), "{head:?}");
    });
}

#[test]
fn tests_keep_the_members_that_pass_them() {
    for_each_seed(|random| {
        let a = set(random);
        let removed = random.choice(&a.members).cloned().unwrap_or_else(|| constant(random));
        let types = Types::from_bits_truncate(random.u16(..));
        let (truthy, falsy, rest) = (a.set.truthy(), a.set.falsy(), a.set.without(&removed));
        assert!(truthy.leq(&a.set) && falsy.leq(&a.set) && rest.leq(&a.set));
        for member in &a.members {
            let truth = member.truthiness();
            assert!(
                if truth == Some(true) { &truthy } else { &falsy }.contains(member),
                "{member:?} in {a:?}"
            );
            assert!(a.set.truthiness().is_none() || a.set.truthiness() == truth);
            assert!(is_same(member, &removed) || rest.contains(member), "{member:?} without {removed:?}");
            assert_eq!(a.set.only(types).contains(member), types.contains(member.types()));
        }
    });
}

#[test]
fn concatenation_holds_each_pair() {
    for_each_seed(|random| {
        let (heads, tails) = (strings(random), strings(random));
        let joined = heads.set.strings.concat(&tails.set.strings);
        let (shortest, longest) = joined.lengths();
        for head in heads.members.iter().filter_map(Value::as_string).take(6) {
            for text in tails.members.iter().filter_map(Value::as_string).map(|tail| head.concat(tail)) {
                assert!(joined.contains(&text), "{text:?} in {joined:?}");
                assert!((shortest..=longest).contains(&(text.len() as u32)));
            }
        }
    });
}
