//! The options of the analysis of a whole program.

use clap::{Args, ValueEnum};
use foreclick_analyzer::{BusRole, LoopSettings};

use super::analysis::function;

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub struct LoopOptions {
    /// Which states of the event loop are kept apart
    #[arg(long, value_name = "POLICY", default_value = "listener")]
    pub sensitivity: Sensitivity,
    /// Let `uninitialized-read` call handlers in any order, as plain IFDS does, for comparison
    #[arg(long)]
    pub no_ide_filter: bool,
    /// A call of your own bus that adds a listener, such as `bus.subscribe`; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub register: Vec<String>,
    /// One that sends an event; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub emit: Vec<String>,
    /// One that delivers what has been sent, if sending only queues it; may repeat
    #[arg(long, value_name = "FUNCTION", value_parser = function)]
    pub invoke: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Sensitivity {
    /// None
    Baseline,
    /// Those after different sets of events
    Event,
    /// Those with different sets of listeners and pending callbacks
    Listener,
}

impl From<Sensitivity> for foreclick_analyzer::Sensitivity {
    fn from(sensitivity: Sensitivity) -> Self {
        match sensitivity {
            Sensitivity::Baseline => Self::Baseline,
            Sensitivity::Event => Self::Event,
            Sensitivity::Listener => Self::Listener,
        }
    }
}

impl LoopOptions {
    pub fn settings(&self) -> LoopSettings {
        let lists = [
            (&self.register, BusRole::Register),
            (&self.emit, BusRole::Emit),
            (&self.invoke, BusRole::Invoke),
        ];
        LoopSettings {
            sensitivity: self.sensitivity.into(),
            keeps_infeasible_paths: self.no_ide_filter,
            bus: lists
                .into_iter()
                .flat_map(|(names, role)| names.iter().map(move |it| (it.clone(), role)))
                .collect(),
        }
    }
}
