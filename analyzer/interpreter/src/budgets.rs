//! How much work each part of the analysis may do.

/// All are in *ticks*. An instruction costs one, and a fork, a join or a query a few dozen. Unlike time, they are the same
/// on every machine, so results repeat.
#[derive(Clone, Copy, Debug)]
pub struct Budgets {
    /// A call into a library that needs more counts as a call of opaque code.
    pub library_call: u64,
    /// The same for a package's module, with those that it loads.
    pub module: u64,
    /// What is left to a run once a random number has been an input.
    pub with_random_inputs: u64,
    /// What is left to a run once the unit's own call is over.
    pub later_tasks: u64,
    /// Until then, a run keeps more paths apart.
    pub short_run: u64,
    /// One run of a unit from one state.
    pub unit_run: u64,
    /// A longer run that has varied random numbers is repeated without.
    pub sharp_run: u64,
    /// All runs that propose alarms for one unit. Its remaining states are then left out.
    pub unit: u64,
    /// All runs with chosen inputs for one unit.
    pub proofs_of_a_unit: u64,
    /// The survey of one function.
    pub survey: u64,
    /// One action in the search for event orders.
    pub action: u64,
    /// An action waits one rank for each doubling of its cost beyond this, so that cheap ones see more states.
    pub cheap_action: u64,
    /// A costlier move is run with open inputs only once for each course through the app.
    pub cheap_move: u64,
    /// The repeats of one action.
    pub repeating: u64,
    /// The search rests after this many in which it has found nothing.
    pub search_patience: u64,
    /// The same if only jobs of a high rank are left.
    pub search_patience_with_long_shots: u64,
    /// The least that the search spends on states that it is given later.
    pub later_states: u64,
    /// The search gets more states only after this many, or at rest. Each state costs a copy of its heap's table.
    pub batch_of_states: u64,
    /// The search stops after this many, so that its alarms can be replayed.
    pub search_slice: u64,
    /// Learning the orders of events that show one fault.
    pub orders_of_a_fault: u64,
    /// A whole program, up to its event loop.
    pub program_start: u64,
    /// One turn of that loop.
    pub turn: u64,
    /// One turn from a join of states.
    pub joined_turn: u64,
    /// All turns together.
    pub all_turns: u64,
    /// All turns that follow an improbable event, such as a failure of the platform.
    pub turns_after_surprises: u64,
    /// All turns from joins of states.
    pub turns_after_joins: u64,
}

pub const BUDGETS: Budgets = Budgets {
    library_call: 600_000,
    module: 8_000_000,
    with_random_inputs: 500_000,
    later_tasks: 300_000,
    short_run: 100_000,
    unit_run: 2_500_000,
    sharp_run: 20_000,
    unit: 4_000_000,
    proofs_of_a_unit: 2_000_000,
    survey: 400_000,
    action: 1_000_000,
    cheap_action: 80_000,
    cheap_move: 4_000,
    repeating: 2_500_000,
    search_patience: 45_000_000,
    search_patience_with_long_shots: 12_000_000,
    later_states: 4_000_000,
    batch_of_states: 8_000_000,
    search_slice: 4_000_000,
    orders_of_a_fault: 6_000_000,
    program_start: 60_000_000,
    turn: 5_000_000,
    joined_turn: 1_000_000,
    all_turns: 150_000_000,
    turns_after_surprises: 8_000_000,
    turns_after_joins: 12_000_000,
};
