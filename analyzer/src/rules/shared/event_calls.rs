//! The calls in a Node.js program that register or send an event, whether or not the analysis has come to them.

use foreclick_domain::Key;
use foreclick_interpreter::{BusRole, Special};
use foreclick_ir::{Code, Dialect, Instruction, Name, Op};
use foreclick_model::{FunctionId, FunctionIndex};
use foreclick_syntax::FunctionKind;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rules::{Context, Whole};

const LISTENING: [&str; 5] = ["on", "once", "addListener", "prependListener", "prependOnceListener"];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Purpose {
    Listen,
    Emit,
}

#[derive(Clone, Copy)]
struct Call {
    is_of_the_app: bool,
    /// Whether the analysis has seen all that it does.
    is_known: bool,
}

pub struct Calls {
    /// By the type that they spell out, or `None` if they compute it.
    by_type: FxHashMap<(Purpose, Option<String>), Vec<Call>>,
    /// How often each text is a string in some script.
    strings: FxHashMap<String, usize>,
    constructors: FxHashSet<FunctionId>,
}

impl Calls {
    pub fn new(whole: &Whole<'_>, context: &Context<'_>) -> Self {
        let (by_type, strings, constructors) = Default::default();
        let mut calls = Self { by_type, strings, constructors };
        for code in context.program.recorded_scripts().flat_map(|(.., script)| script.codes()) {
            calls.constructors.extend((code.kind == FunctionKind::Class).then_some(code.id));
            for instruction in &code.instructions {
                if let Op::Constant { value, .. } = &instruction.op {
                    value
                        .as_string()
                        .into_iter()
                        .for_each(|it| *calls.strings.entry(it.to_string()).or_default() += 1);
                }
                calls.add(code, instruction, whole, context);
            }
        }
        calls
    }

    fn add(
        &mut self,
        code: &Code,
        instruction: &Instruction,
        whole: &Whole<'_>,
        context: &Context<'_>,
    ) -> Option<()> {
        let (script, site) = (code.id.script, instruction.site);
        let purpose = match &instruction.op {
            Op::Get { name: Name::Constant(Key::Name(name)), .. } if name.is("emit") => Purpose::Emit,
            Op::Get { name: Name::Constant(Key::Name(name)), .. } => {
                LISTENING.iter().any(|it| name.is(it)).then_some(Purpose::Listen)?
            }
            Op::Call { .. } => match context.program.policy.special_call(script, site.whole)? {
                Special::Bus(BusRole::Register) => Purpose::Listen,
                Special::Bus(BusRole::Emit) => Purpose::Emit,
                _ => return None,
            },
            _ => return None,
        };
        let rest = context.program.source(script)?.text.get(site.focus.end as usize..)?;
        let arguments = rest.trim_start().strip_prefix('(');
        let is_made = match arguments {
            Some(_) => whole.ledger.calls_made.contains(&(script, site.focus.start)),
            None => whole.entered.contains(&code.id),
        };
        // A search that is not thorough may have missed a later call.
        let is_known = is_made && (whole.is_thorough || code.id.index == FunctionIndex::TOP_LEVEL);
        let call = Call { is_of_the_app: code.dialect == Dialect::App, is_known };
        self.by_type.entry((purpose, arguments.and_then(literal))).or_default().push(call);
        Some(())
    }

    /// Whether a call may register or send this type in a way that the analysis has not seen.
    pub fn may_serve(&self, purpose: Purpose, event_type: &str, with_packages: bool) -> bool {
        let computed = (!self.is_spelt_only_to(other(purpose), event_type)
            || event_type.contains([':', '.', '-']))
        .then(|| self.by_type.get(&(purpose, None)));
        let calls =
            self.by_type.get(&(purpose, Some(event_type.into()))).into_iter().chain(computed.flatten());
        calls.flatten().any(|call| !call.is_known && (call.is_of_the_app || with_packages))
    }

    /// Whether each string with this text is the type of such a call.
    pub fn is_spelt_only_to(&self, purpose: Purpose, event_type: &str) -> bool {
        let calls = self.by_type.get(&(purpose, Some(event_type.into()))).map_or(0, Vec::len);
        self.strings.get(event_type).is_some_and(|&count| count <= calls)
    }

    pub fn types(&self, purpose: Purpose) -> impl Iterator<Item = &str> {
        self.by_type.keys().filter(move |(own, _)| *own == purpose).filter_map(|(_, name)| name.as_deref())
    }

    /// Whether it runs once for its module or its object.
    pub fn runs_once(&self, function: FunctionId) -> bool {
        function.index == FunctionIndex::TOP_LEVEL || self.constructors.contains(&function)
    }
}

fn other(purpose: Purpose) -> Purpose {
    if purpose == Purpose::Listen { Purpose::Emit } else { Purpose::Listen }
}

/// The string that is all of the first argument.
fn literal(arguments: &str) -> Option<String> {
    let arguments = arguments.trim_start();
    let quote = arguments.chars().next().filter(|it| "\"'`".contains(*it))?;
    let (text, rest) = arguments[1..].split_once(quote)?;
    (rest.trim_start().starts_with([',', ')']) && !text.contains(['\\', '$'])).then(|| text.into())
}
