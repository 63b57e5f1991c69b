//! The laws of the lattices, on seeded random cases. A failure names its seed.

mod facts;
mod generate;
mod heaps;
mod sets;

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const CASES: u64 = 1500;

fn for_each_seed(law: impl Fn(&mut Rng)) {
    for seed in 0..CASES {
        let outcome = catch_unwind(AssertUnwindSafe(|| law(&mut Rng::with_seed(seed))));
        assert!(outcome.is_ok(), "the law fails with the seed {seed}");
    }
}
