use foreclick_domain::{Address, Unit};
use foreclick_model::*;

use crate::fixture::*;

/// An entry after so many steps, with this value in `app.user`.
fn state(steps_begun: usize, user: Value) -> Snapshot {
    let global_lexicals = vec![("app".into(), object(10))];
    entering(
        1,
        Cause::Timer,
        Snapshot { steps_begun, global_lexicals, ..idle(&[], vec![(10, plain([("user", user)]))]) },
    )
}

fn step_counts(unit: &Unit) -> Vec<usize> {
    unit.starts.iter().map(|start| start.steps.len()).collect()
}

#[test]
fn the_shortest_way_comes_first_and_then_what_differs_most() {
    let first_load = vec![state(3, text("ann")), state(4, text("bob")), state(9, Value::Null)];
    let unit = build([first_load, vec![state(1, text("ann")), state(2, text("ann"))]]).remove(0);
    assert_eq!((step_counts(&unit), unit.apart), (vec![1, 9, 4, 2, 3], 3));
}

#[test]
fn the_other_states_are_joined_for_each_page_load() {
    let load = || (0..20).map(|steps| state(steps, number(100.0 + steps as f64))).collect::<Vec<_>>();
    let unit = build([load(), load()]).remove(0);
    assert_eq!((unit.starts.len(), unit.apart, unit.joined.len()), (24, 1, 2));
    for heap in &unit.joined {
        let user = read(heap, Address::GLOBAL_LEXICALS, "app.user").set();
        assert!((101..120).all(|member| user.contains(&f64::from(member).into())));
        assert!(read(heap, Address::ENTRY, "$callee").is_known());
    }
}

#[test]
fn there_are_few_states_apart_and_few_joins() {
    let load = |load: usize| (0..30).map(|steps| state(steps, text(&format!("{load} {steps}")))).collect();
    let build = || build((0..5).map(load)).remove(0);
    let unit = build();
    assert_eq!((unit.starts.len(), unit.apart, unit.joined.len()), (24, 6, 3));
    assert_eq!(step_counts(&unit), step_counts(&build()));
}
