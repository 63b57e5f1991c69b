// `console`, which is silent unless the page's `$printing` is set.

function printValues(values) {
  if (!$.page().$printing) return;
  // An intrinsic takes a fixed list of arguments, so a line has up to eight values.
  for (let start = 0; start < values.length; start += 8) {
    const at = (offset) => (start + offset < values.length ? values[start + offset] : "");
    if (values.length === 1) $.trace(values[0]);
    else $.trace(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
  }
}

{
  const namespace = $.create({});
  // prettier-ignore
  const names = [
    "debug", "error", "info", "log", "warn", "dir", "dirxml", "table", "trace", "group", "groupCollapsed",
    "groupEnd", "clear", "count", "countReset", "assert", "time", "timeLog", "timeEnd", "timeStamp",
  ];
  for (let index = 0; index < names.length; index++) {
    const sink = `console.${names[index]}`;
    const method = (...values) => {
      if (sink === "console.assert" && !$.isOpaque(values[0]) && !values[0]) $.failedAssertion();
      $.sink("log", sink, values);
      printValues(values);
    };
    $.define(method, "name", names[index], CONFIGURABLE);
    namespace[names[index]] = method;
  }
  defineTag(namespace, "console");
  defineGlobal("console", namespace);
}
