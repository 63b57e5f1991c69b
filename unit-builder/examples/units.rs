//! Lists the units of a recording, with the time that they took to build.
//!
//! ```text
//! units RECORDING.json
//! ```
//!
//! The built-ins are empty objects here, because the real realm is the analyzer's.

use std::error::Error;
use std::time::Instant;

use foreclick_domain::{Address, Object, Realm, mix};
use foreclick_model::{RecordKind, Recording};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("usage: units RECORDING.json")?;
    let recording: Recording = serde_json::from_slice(&std::fs::read(&path)?)?;
    let realm = empty_realm(&recording);

    let started = Instant::now();
    let units = foreclick_unit_builder::build(&recording, &realm);
    let elapsed = started.elapsed();

    for unit in &units {
        let (starts, joins) = (unit.starts.len(), unit.joined.len());
        let note = if unit.fired { "" } else { ", never fired" };
        println!("{}: {starts} starts, {} apart, {joins} joins{note}", unit.label, unit.apart);
    }
    let snapshots = || recording.pages.iter().flat_map(|page| &page.snapshots);
    println!(
        "{path}: {} units in {elapsed:.0?}, from {} page loads, {} snapshots and {} records",
        units.len(),
        recording.pages.len(),
        snapshots().count(),
        snapshots().map(|snapshot| snapshot.records.len()).sum::<usize>(),
    );
    Ok(())
}

fn empty_realm(recording: &Recording) -> Realm {
    let mut realm = Realm::default();
    for (number, builtin) in (0..).zip(&recording.builtins) {
        let is_function = builtin.record.kind == RecordKind::ForeignFunction;
        let address = if number == 0 { Address::GLOBAL } else { Address::new(mix(0, number), is_function) };
        realm.heap.insert(address, Object::bare());
        realm.builtins.push(address);
    }
    Realm { heap: realm.heap.settled(), ..realm }
}
