use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use foreclick_analyzer::{Analyzer, Models, Settings, Store};
use foreclick_domain::{Address, Trigger, name};
use foreclick_model::*;

use crate::fixture::*;

#[derive(Default)]
struct Memory {
    entries: Mutex<BTreeMap<Vec<u8>, Vec<u8>>>,
    gets: AtomicUsize,
    puts: AtomicUsize,
}

impl Store for Memory {
    fn get(&self, key: &[u8]) -> Option<Vec<u8>> {
        self.gets.fetch_add(1, Ordering::Relaxed);
        self.entries.lock().unwrap().get(key).cloned()
    }

    fn put(&self, key: &[u8], value: &[u8]) {
        self.puts.fetch_add(1, Ordering::Relaxed);
        self.entries.lock().unwrap().insert(key.into(), value.into());
    }
}

impl Memory {
    /// How often it has been read and written since this was last asked.
    fn traffic(&self) -> (usize, usize) {
        (self.gets.swap(0, Ordering::Relaxed), self.puts.swap(0, Ordering::Relaxed))
    }
}

const KIT: &str = "function lookUp(key) { return new Map([[`known`, 1n]]).get(key); }";
const UNUSED: &str = "const LIMIT = 3; function unused() { return { subtotal: 1 }; }";
const BUNDLED: &str =
    "function box() { return new (class { #held = {}; get held() { return this.#held; } })(); }";
const APP: &str = "function start() {
        let user;
        const tag = (parts) => parts[0];
        if (Math.random() < 0.1) return user.name;
        if (Math.random() < 0.1) return box().held[tag`kind`].size;
        if (Math.random() < 0.1) LIMIT = 4;
        return lookUp('unknown').size;
    }
    function later(cart) { return cart.subtotl; }";

/// `padding` makes the scripts large enough to be packed. `others` scripts come first, and change the ids.
fn analyze(padding: usize, others: u32, store: Option<&Arc<Memory>>) -> Vec<String> {
    let mut recording = Recording::default();
    for number in 0..others {
        add_script(&mut recording, &format!("{number}.js"), Role::Library, "");
    }
    let padded = |text: &str| text.to_owned() + &" ".repeat(padding);
    for (file, text) in [("kit.js", KIT), ("unused.js", UNUSED), ("broken.js", "}")] {
        add_script(&mut recording, file, Role::Library, &padded(text));
    }
    let app_code = std::iter::once(BUNDLED.len() as u32..(BUNDLED.len() + APP.len()) as u32).collect();
    let bundle =
        add_script(&mut recording, "bundle.js", Role::App, &padded(&format!("{BUNDLED}{APP}start();")));
    bundle.map = Some(SourceMap { app_code, ..SourceMap::default() }.into());

    let store = store.map(|store| store.clone() as Arc<dyn Store>);
    let analyzer = Analyzer::with_store(&recording, Models::embedded(), Settings::default(), store);
    let mut unit = unit(&analyzer, "load", function(others + 3, 0), Trigger::Other, 1);
    let heap = &mut unit.starts[0].heap;
    let look_up = closure(heap, function(others, 1));
    heap.get_mut(Address::GLOBAL).unwrap().set(name!("lookUp"), look_up.into());
    heap.get_mut(Address::GLOBAL_LEXICALS).unwrap().set(name!("LIMIT"), 3.0.into());
    findings(&analyzer.analyze(&[unit], no_hurry(), &|_, _| {}), &recording)
}

#[test]
fn neither_packing_nor_a_filled_store_changes_the_analysis() {
    let plain = analyze(0, 0, None);
    for wanted in ["`user` is undefined", "lookUp('unknown')", "box().held", "subtotal", "constant"] {
        assert!(plain.iter().any(|finding| finding.contains(wanted)), "{wanted} in {plain:#?}");
    }
    assert_eq!(analyze(5000, 0, None), plain);
    let store = Arc::new(Memory::default());
    assert_eq!(analyze(5000, 0, Some(&store)), plain);
    assert_eq!(store.traffic(), (4, 7));
    for others in [0, 12] {
        assert_eq!(analyze(5000, others, Some(&store)), plain);
        // Nothing is lowered, and the code of the library that no run enters is not even read.
        assert_eq!(store.traffic(), (6, 0));
    }
}

#[test]
fn an_entry_that_does_not_decode_is_a_miss() {
    let damages: [fn(&mut Vec<u8>); 3] = [
        Vec::clear,
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| {
            let middle = bytes.len() / 2;
            bytes[middle..].fill(0xff);
        },
    ];
    let store = Arc::new(Memory::default());
    let wanted = analyze(5000, 0, Some(&store));
    let sound = store.entries.lock().unwrap().clone();
    for (key, damage) in sound.keys().flat_map(|key| damages.map(|damage| (key, damage))) {
        let mut entries = sound.clone();
        damage(entries.get_mut(key).unwrap());
        *store.entries.lock().unwrap() = entries;
        assert_eq!(analyze(5000, 0, Some(&store)), wanted);
    }
}
