//! The names that inserted code declares. All start with `__fc`, which scripts are assumed to avoid.

use foreclick_model::{FunctionIndex, ScopeIndex};

/// The global that `js/hooks.js` defines.
pub const HOOKS: &str = "__foreclick";
/// A module's hoisted function that registers its source.
pub const LOAD: &str = "__fcLoad";
/// A module's hoisted function that calls [`LOAD`] and stamps its other hoisted functions.
pub const LINK: &str = "__fcLink";
pub const LINKED: &str = "__fcLinked";
/// A module's default export that has no name.
pub const DEFAULT: &str = "__fcDefault";
/// Whether, or from what, a function has lowered `running`.
pub const BELOW: &str = "__fcBelow";
/// The same for a call that can be suspended: a `Frame` of the hooks.
pub const FRAME: &str = "__fcFrame";
/// What a function throws, on its way out.
pub const THROWN: &str = "__fcThrown";
/// The script's coverage counters.
pub const RAN: &str = "__fcRan";
/// A reader's parameter.
pub const SLOT: &str = "__fcSlot";
/// The private field whose initializer exposes the others.
pub const EXPOSED: &str = "__fcExposed";
/// A property that no array has.
pub const ABSENT: &str = "__fcAbsent";

/// The variable that holds a scope's reader.
pub fn handle(scope: ScopeIndex) -> String {
    format!("__fcScope{}", scope.0)
}

/// The variable that holds the object of a `with` statement.
pub fn with_object(scope: ScopeIndex) -> String {
    format!("__fcWith{}", scope.0)
}

/// The variable that holds the class or object literal of which a method is part.
pub fn home(method: FunctionIndex) -> String {
    format!("__fcHome{}", method.0)
}

pub fn temporary(number: usize) -> String {
    format!("__fcTemp{number}")
}

/// The message that an error would have had in the original code.
///
/// V8 quotes the failing expression, as in "`(intermediate value).f` is not a function". Where that
/// holds an `await` or a literal, it would quote the hook around it.
pub fn original_message(message: &str) -> String {
    let calls = [(FRAME, "resume"), (HOOKS, "stamp"), (HOOKS, "stampMembers")];
    calls.iter().fold(message.to_owned(), |message, (object, method)| {
        message.replace(&format!("{object}.{method}(...)"), "(intermediate value)")
    })
}
