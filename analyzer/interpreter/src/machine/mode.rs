//! The kinds of run, and how each begins.

use std::sync::Arc;

use foreclick_domain::{Address, Facts, Heap, Key, Kind, Reason, Value, mix, name};
use foreclick_model::{FunctionId, FunctionIndex, ScriptId};
use foreclick_solver::Assignment;

use super::frame::{Delivery, Frame};
use super::guide::Guide;
use super::survey::Survey;
use super::{Budget, Machine, Run, Unfinished};
use crate::observation::Fault;
use crate::program::Program;
use crate::{Mark, Monitor};

pub enum Mode<'p> {
    /// One call from a recorded state. Its inputs are the chosen ones, or else unknown.
    Unit { chosen: Option<&'p Assignment> },
    /// One action of a user, in a sequence of them. See [`Inputs`].
    Action { chosen: Option<&'p Assignment>, guide: Option<Guide<'p>>, is_speculative: bool },
    /// One turn of the event loop of a whole program.
    Turn,
    /// One function, for every state at once.
    Survey(Survey<'p>),
}

impl<'p> Mode<'p> {
    /// The values of the inputs, unless they are unknown.
    pub fn chosen(&self) -> Option<&'p Assignment> {
        match self {
            Self::Unit { chosen } | Self::Action { chosen, .. } => *chosen,
            Self::Turn | Self::Survey(_) => None,
        }
    }

    pub fn guide(&self) -> Option<&Guide<'p>> {
        if let Self::Action { guide, .. } = self { guide.as_ref() } else { None }
    }

    pub fn guide_mut(&mut self) -> Option<&mut Guide<'p>> {
        if let Self::Action { guide, .. } = self { guide.as_mut() } else { None }
    }

    /// Whether the run may be thrown away, and so must leave no trace in the program.
    pub fn is_speculative(&self) -> bool {
        matches!(self, Self::Action { is_speculative: true, .. })
    }

    pub fn is_action(&self) -> bool {
        matches!(self, Self::Action { .. })
    }

    pub fn is_turn(&self) -> bool {
        matches!(self, Self::Turn)
    }

    pub fn is_survey(&self) -> bool {
        matches!(self, Self::Survey(_))
    }
}

/// A state between two events.
#[derive(Clone, Default)]
pub struct Situation {
    pub heap: Heap,
    pub facts: Facts,
    /// What the errors in the heap refer to.
    pub faults: Arc<[Fault]>,
}

impl From<Heap> for Situation {
    fn from(heap: Heap) -> Self {
        Self { heap, ..Self::default() }
    }
}

/// How an action treats the inputs that it reads, and those that earlier ones have left in the heap.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    /// The values of its own inputs. Without them they are unknown.
    pub chosen: Option<&'a Assignment>,
    /// Decides the tests on unknown inputs.
    pub guide: Option<&'a Assignment>,
    pub with_random: bool,
}

impl<'a> Inputs<'a> {
    pub fn chosen(choices: &'a Assignment) -> Self {
        Self { chosen: Some(choices), guide: None, with_random: false }
    }
}

/// A turn of an event loop that is about to run.
pub struct Turn<'a> {
    /// The function of the models that runs it.
    pub hook: &'a Key,
    pub from: Situation,
    /// Whether that state is a join of several.
    pub is_joined: bool,
    /// Tells the objects that it makes from those of other turns.
    pub salt: u64,
    pub mark: Mark,
}

/// Runs the call that the heap holds at [`Address::ENTRY`], with all that it brings about.
pub fn run_unit(
    program: &Program,
    heap: Heap,
    chosen: Option<&Assignment>,
    budget: Budget,
    monitor: &mut dyn Monitor,
) -> Run {
    let frame = hook_frame(program, &heap, name!("runUnit"));
    run_alone(program, frame, heap, chosen, budget, monitor)
}

/// Runs a top-level function of the models, for all inputs.
pub fn run_hook(program: &Program, hook: &Key, heap: Heap, budget: Budget, monitor: &mut dyn Monitor) -> Run {
    run_alone(program, hook_frame(program, &heap, hook), heap, None, budget, monitor)
}

/// Runs the top level of a script, and no job after it.
pub fn run_script(
    program: &Program,
    heap: Heap,
    script: ScriptId,
    budget: Budget,
    monitor: &mut dyn Monitor,
) -> Run {
    let frame = outermost_frame(program, FunctionId { script, index: FunctionIndex::TOP_LEVEL });
    run_alone(program, frame, heap, None, budget, monitor)
}

fn run_alone<'p>(
    program: &'p Program,
    frame: Result<Frame<'p>, Unfinished>,
    heap: Heap,
    chosen: Option<&'p Assignment>,
    budget: Budget,
    monitor: &'p mut dyn Monitor,
) -> Run {
    frame.map_or_else(Run::from, |frame| {
        let mut machine = Machine::new(program, Mode::Unit { chosen }, frame, heap.into(), budget, monitor);
        machine.run_all_paths();
        if machine.is_following_up && machine.run.unfinished == Some(Unfinished::OutOfTicks) {
            machine.run.unfinished = None;
            machine.count_opaque(Reason::LaterTimersSkipped);
        }
        machine.into_run()
    })
}

/// Runs the action that the heap holds at [`Address::ENTRY`]. Each action of a sequence needs a `salt` of its own, so
/// that the objects that they make have different addresses. A speculative run leaves no trace in the program.
pub fn run_action(
    program: &Program,
    from: Situation,
    salt: u64,
    inputs: Inputs<'_>,
    budget: Budget,
    is_speculative: bool,
    monitor: &mut dyn Monitor,
) -> Run {
    hook_frame(program, &from.heap, name!("runAction")).map_or_else(Run::from, |mut frame| {
        frame.context = mix(frame.context, salt);
        let budget = Budget { varies_random: inputs.with_random, ..budget };
        let mode =
            Mode::Action { chosen: inputs.chosen, guide: inputs.guide.map(Guide::new), is_speculative };
        let mut machine = Machine::new(program, mode, frame, from, budget, monitor);
        machine.run_all_paths();
        machine.into_run()
    })
}

pub fn run_turn(program: &Program, turn: Turn<'_>, budget: Budget, monitor: &mut dyn Monitor) -> Run {
    hook_frame(program, &turn.from.heap, turn.hook).map_or_else(Run::from, |mut frame| {
        frame.context = mix(frame.context, turn.salt);
        let mut machine = Machine::new(program, Mode::Turn, frame, turn.from, budget, monitor);
        (machine.state.mark, machine.state.widened) = (turn.mark, turn.is_joined);
        machine.run_all_paths();
        machine.into_run()
    })
}

fn hook_frame<'p>(program: &'p Program, heap: &Heap, hook: &Key) -> Result<Frame<'p>, Unfinished> {
    let closure = heap.read(Address::MODELS, hook).and_then(|hook| heap.get(hook.as_object()?));
    match closure.map(|closure| &closure.kind) {
        Some(Kind::Closure { function, .. }) => outermost_frame(program, *function),
        _ => Err(Unfinished::NoHook),
    }
}

fn outermost_frame(program: &Program, function: FunctionId) -> Result<Frame<'_>, Unfinished> {
    let context = mix(function.script.0.into(), function.index.0.into());
    let mut frame =
        Frame::new(program.code(function).ok_or(Unfinished::NoCode)?, None, context, Delivery::Drop);
    frame.registers[..3].clone_from_slice(&[Value::UNDEFINED, Address::GLOBAL.into(), Value::UNDEFINED]);
    Ok(frame)
}
