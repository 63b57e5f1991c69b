//! Early errors: what the parser lets through, and a browser refuses before it runs any of a script.
//!
//! Where a check is in doubt, it accepts.

mod declarations;
mod functions;
mod literals;
mod modules;
mod regex;
mod walk;

use foreclick_model::ScriptKind;
use swc_common::Span;
use swc_ecma_ast::{Ident, Program};
use swc_ecma_visit::VisitWith;

use self::declarations::Names;
pub use self::declarations::bound_names;
use crate::resolve::asks_for_strict;
use crate::{Caller, FunctionKind, ParseError, offset};

const RESERVED: &[&str] = &[
    "break",
    "case",
    "catch",
    "class",
    "const",
    "continue",
    "debugger",
    "default",
    "delete",
    "do",
    "else",
    "enum",
    "export",
    "extends",
    "false",
    "finally",
    "for",
    "function",
    "if",
    "import",
    "in",
    "instanceof",
    "new",
    "null",
    "return",
    "super",
    "switch",
    "this",
    "throw",
    "true",
    "try",
    "typeof",
    "var",
    "void",
    "while",
    "with",
];

const RESERVED_IF_STRICT: &[&str] =
    &["implements", "interface", "let", "package", "private", "protected", "public", "static", "yield"];

/// What the code at some place may hold.
#[derive(Clone, Copy, Default)]
struct Context {
    strict: bool,
    reserves_await: bool,
    reserves_yield: bool,
    in_parameters: bool,
    /// In a field's initializer or a static block.
    lacks_arguments: bool,
    has_new_target: bool,
    has_super_property: bool,
    has_super_call: bool,
}

impl Context {
    /// For the code of a function that is no arrow.
    fn of_function(kind: FunctionKind, is_derived: bool, strict: bool) -> Self {
        use FunctionKind::{Class, Initializer, Method, TopLevel};
        Self {
            strict,
            lacks_arguments: kind == Initializer,
            has_new_target: kind != TopLevel,
            has_super_property: matches!(kind, Method | Class | Initializer),
            has_super_call: is_derived,
            ..Self::default()
        }
    }
}

struct Checker<'a> {
    text: &'a str,
    is_module: bool,
    context: Context,
    /// The open scopes, outermost first.
    scopes: Vec<Names>,
    /// The labels around this statement, each with whether it is a loop's.
    labels: Vec<(Box<str>, bool)>,
    /// What the classes around this code declare.
    private_names: Vec<Box<str>>,
    error: Option<ParseError>,
}

pub(crate) fn check(
    program: &Program,
    text: &str,
    kind: ScriptKind,
    caller: Option<Caller<'_>>,
) -> Result<(), ParseError> {
    let parameters = FunctionKind::of_script(kind).unwritten_parameters();
    let (context, private_names) = match caller {
        Some(Caller { tree, scope, strict, .. }) => {
            let function = tree.receiver_function(scope);
            let names = tree.chain(scope).flat_map(|index| &tree.scope(index).private_names);
            (Context::of_function(function.kind, function.is_derived, strict), names.cloned().collect())
        }
        None => (Context { has_new_target: !parameters.is_empty(), ..Context::default() }, Vec::new()),
    };
    let mut checker = Checker {
        text,
        is_module: program.is_module(),
        context,
        scopes: vec![Names::of_function(parameters.iter().copied())],
        labels: Vec::new(),
        private_names,
        error: None,
    };
    checker.context.strict |= program.as_script().is_none_or(|script| asks_for_strict(&script.body));
    program.visit_children_with(&mut checker);
    if let Program::Module(module) = program {
        checker.exports(module);
    }
    checker.error.map_or(Ok(()), Err)
}

impl Checker<'_> {
    fn reject(&mut self, span: Span, message: impl Into<String>) {
        self.error.get_or_insert_with(|| ParseError { message: message.into(), offset: offset(span.lo) });
    }

    fn with_context(&mut self, context: Context, walk: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.context, context);
        walk(self);
        self.context = outer;
    }

    fn source(&self, span: Span) -> &str {
        self.text.get(offset(span.lo) as usize..offset(span.hi) as usize).unwrap_or_default()
    }

    /// The name of a variable or a label.
    fn identifier(&mut self, name: &Ident) {
        let (word, context) = (name.sym.as_str(), self.context);
        let is_reserved = RESERVED.contains(&word)
            || (context.strict && RESERVED_IF_STRICT.contains(&word))
            || (word == "yield" && context.reserves_yield)
            || (word == "await" && (context.reserves_await || self.is_module));
        if is_reserved {
            self.reject(name.span, format!("`{word}` is a reserved word here"));
        } else if word.starts_with(['\u{200c}', '\u{200d}']) {
            self.reject(name.span, "a name cannot start with a joiner");
        }
    }

    /// A name that is declared or assigned to.
    fn target(&mut self, name: &Ident) {
        self.identifier(name);
        if self.context.strict && matches!(&*name.sym, "eval" | "arguments") {
            self.reject(name.span, format!("strict code cannot declare or assign to `{}`", name.sym));
        }
    }

    /// The keyword that starts a node, such as `get` or `async`.
    fn leading_keyword(&mut self, span: Span) {
        if self.source(span).trim_start_matches(|letter: char| letter.is_ascii_lowercase()).starts_with('\\')
        {
            self.reject(span, "a keyword cannot hold an escape");
        }
    }
}
