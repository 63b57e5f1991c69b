//! Scripts that cannot be instrumented give an error, never a crash.

use foreclick_instrumentor::{Exits, Instrumented, ParseError, instrument_script};
use foreclick_model::{Role, ScriptId, ScriptKind};
use foreclick_syntax::MAX_OPEN_TOKENS;

fn instrument(text: &str) -> Result<Instrumented, ParseError> {
    instrument_script(ScriptId(0), text, ScriptKind::Classic, Role::App, Exits::Silent)
}

#[test]
fn a_syntax_error_says_where() {
    assert_eq!(instrument("let a = 1;\nlet b = ;").unwrap_err().offset, 19);
}

#[test]
fn the_deepest_nesting_that_is_accepted_fits_the_stack() {
    for (opening, tokens, closing) in
        [("(", 1, ")"), ("[", 1, "]"), ("{", 1, "}"), ("!", 1, ""), ("`${", 1, "}`"), ("a=>", 3, "")]
    {
        let nested = |depth| format!("{}a{}", opening.repeat(depth), closing.repeat(depth));
        let deepest = (MAX_OPEN_TOKENS - 1) / tokens;
        assert!(instrument(&nested(deepest)).is_ok(), "{opening}");
        assert_eq!(instrument(&nested(deepest + 2)).unwrap_err().message, "the code is nested too deeply");
    }
}
