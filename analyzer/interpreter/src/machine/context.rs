//! A limit on call-site sensitivity, as in k-CFA.
//!
//! The interpreter runs each call by itself. With a limit of k, a parameter that gets a string stands for all the
//! strings that it has got through the same last k call sites, in any run.

use std::sync::{Mutex, PoisonError};

use foreclick_domain::{Basis, Lattice, Types, Value, ValueSet, mix};
use foreclick_ir::{Dialect, Register};
use rustc_hash::FxHashMap;

use super::Machine;
use super::frame::Frame;
use super::taint::taint_of;

#[derive(Default)]
pub struct Summaries(Mutex<FxHashMap<u64, Summary>>);

struct Summary {
    first: Value,
    is_mixed: bool,
    set: ValueSet,
    taint: Basis,
}

impl Machine<'_> {
    /// `frame` is about to be entered.
    pub(super) fn merge_parameters(&self, frame: &mut Frame<'_>, depth: usize) {
        let callers = self.state.frames().filter(|frame| frame.code.dialect == Dialect::App).take(depth);
        let context = callers.map(Frame::rank).fold(frame.rank(), mix);
        let mut summaries = self.program.summaries.0.lock().unwrap_or_else(PoisonError::into_inner);
        let parameters =
            &mut frame.registers[Register::FIRST_PARAMETER.0 as usize..][..frame.code.parameters as usize];
        for (index, value) in (0..).zip(parameters).filter(|(_, value)| value.types() == Types::STRING) {
            let summary = summaries.entry(mix(context, index)).or_insert_with(|| Summary {
                first: value.clone(),
                is_mixed: false,
                set: value.set(),
                taint: Basis::empty(),
            });
            summary.is_mixed |= summary.first != *value;
            summary.set = summary.set.join(&value.set());
            summary.taint |= taint_of(value);
            if summary.is_mixed {
                *value = Value::one_of(summary.set.clone()).tainted(summary.taint);
            }
        }
    }
}
