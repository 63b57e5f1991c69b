// What a skipped library call would have done must not be missed by the code after it.
(0, eval)("function render(view) { view.list = []; for (;;); }");
const view = { list: null };
render(view);
view.list.length; // possible: null-access
