use foreclick_ir::{Dialect, Op};
use foreclick_model::ScriptKind;
use foreclick_syntax::STACK_BYTES;

use crate::{function, ops, script};

#[test]
fn a_loop_has_one_way_back() {
    let code =
        function("function f(n) { for (var i = 0; i < n; i++) { try { if (i) continue; n(); } catch {} } }");
    let expected = r#"function 1 "f": 1 parameters, 6 registers
   0  r4 = 0
   1  enter loop 0
   2> r5 = Less r4, r3
   3  unless r5 jump 8 (loop test)
   4  if r4 jump 6
   5  r5 = r3() ! catch r5 at 6
   6> r4 = Increment r4
   7  repeat loop 0 at 2, dead from r5
   8  exit loop 0
   9  r5 = undefined
  10  return r5
"#;
    assert_eq!(code.to_string(), expected);
}

#[test]
fn conditions_make_no_booleans() {
    let code = function("function f(a, b, c) { if (!a && (b || !c)) return a; return b; }");
    assert_eq!(ops(&code), "if r3 jump 4; if r4 jump 3; if r5 jump 4; return r3; return r4");
}

#[test]
fn a_variable_is_copied_only_if_a_later_operand_assigns_to_it() {
    assert_eq!(ops(&function("function f(a) { return a + a(a => a = 1); }")).matches("= r3;").count(), 0);
    assert_eq!(
        ops(&function("function f(a) { return a + (a = 1); }")),
        "r4 = r3; r3 = 1; r5 = r3; r4 = Add r4, r5; return r4"
    );
}

#[test]
fn a_var_starts_undefined_only_if_that_can_be_seen() {
    assert_eq!(ops(&function("function f(a) { var x = a.b; return x; }")), "r4 = r3.b; return r4");
    assert_eq!(
        ops(&function("function f(a) { if (a) var x = 1; return x; }")),
        "r4 = undefined; unless r3 jump 3; r4 = 1; return r4"
    );
}

#[test]
fn dead_zones_are_checked_only_where_they_may_last() {
    let checks = |text| {
        let functions = script(text, ScriptKind::Classic, Dialect::App).functions;
        functions.iter().map(|code| ops(code).matches("check initialized").count()).sum::<usize>()
    };
    assert_eq!(checks("{ const a = 1; g(a, () => () => a); }"), 0);
    assert_eq!(checks("(function (a, b = a) { return () => b; })"), 0);
    assert_eq!(checks("(class extends B { constructor() { super(); g(this, () => this); } })"), 0);
    assert_eq!(checks("{ g(() => a); const a = 1; }"), 1);
    assert_eq!(checks("{ const a = 1; function hoisted() { return a; } }"), 1);
    assert_eq!(checks("switch (n) { case 0: let a = 1; g(a); case 1: g(a); }"), 1);
    assert_eq!(checks("for (const a of a);"), 1);
}

#[test]
fn each_way_out_has_its_own_finalizer() {
    let code = function(
        "function f(a) { while (a) try { if (a.b) break; if (a.c) return 1; if (a.d) break; } finally { end(); } }",
    );
    assert_eq!(ops(&code).matches("global end").count(), 4);
}

#[test]
fn a_handler_says_whether_a_catch_clause_follows() {
    let code =
        function("function f() { try { a; } finally { b; } try { try { c; } finally { d; } } catch { e; } }");
    let catches = |name: &str| {
        let reads = |op: &Op| matches!(op, Op::GetGlobal { key, .. } if key.to_string() == name);
        code.instructions.iter().find(|it| reads(&it.op)).unwrap().handler.map(|handler| handler.catches)
    };
    assert_eq!(["a", "b", "c", "d", "e"].map(catches), [Some(false), None, Some(true), Some(true), None]);
}

#[test]
fn any_branch_may_end_an_endless_loop() {
    let code = function("function f(a, b, c, d) { if (d) for (;;) { if (a) break; while (b) if (c) g(); } }");
    let marks = code.instructions.iter().filter_map(|it| match it.op {
        Op::Branch { in_loop_test, .. } => Some(in_loop_test),
        _ => None,
    });
    assert_eq!(marks.collect::<Vec<_>>(), [false, true, true, false]);
}

#[test]
fn models_have_slots_and_intrinsics() {
    let text = "function f(a) { return $.call(a.$b, { $c: a, '$d': a }); }";
    let model = &script(text, ScriptKind::Classic, Dialect::Model).functions[1];
    let slots = |code: &foreclick_ir::Code| {
        code.instructions.iter().filter(|it| format!("{:?}", it.op).contains("Slot(")).count()
    };
    assert!(model.strict && ops(model).contains("= $.call("));
    assert_eq!((slots(model), slots(&function(text))), (2, 0));
}

#[test]
fn a_handler_looks_for_free_names_on_its_element() {
    let code = &script("var own = event; save(own)", ScriptKind::Handler, Dialect::App).functions[0];
    assert_eq!((code.parameters, ops(code).matches("model findInHandlerScope").count()), (1, 1));
}

#[test]
fn long_chains_and_tables_need_few_registers() {
    let lower = || {
        ["a + ", "a.b || ", "a ? 1 : "]
            .map(|link| format!("return {}a", link.repeat(5000)))
            .into_iter()
            .chain(["if (a.b) a(); else ".repeat(5000) + ";", format!("return [{}]", "1,".repeat(5000))])
            .map(|body| function(&format!("function f(a) {{ {body} }}")).registers)
            .collect::<Vec<_>>()
    };
    let registers = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(lower).unwrap().join().unwrap();
    assert_eq!(registers, [5, 5, 5, 5, 69]);
}
