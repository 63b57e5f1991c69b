//! Tests of the operations, through the functions that the interpreter calls.

mod constants;
mod precision;
mod samples;
mod soundness;

use foreclick_domain::Operation;
use foreclick_operations::OPERATIONS;

fn native(name: &str) -> &'static Operation {
    OPERATIONS
        .iter()
        .find(|operation| operation.name == name)
        .unwrap_or_else(|| panic!("no operation {name}"))
}
