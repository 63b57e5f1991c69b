// `console`, which is silent unless the page's `$printing` is set.

function printValues(values) {
  if (!$.page().$printing) return;
  // An intrinsic takes a fixed list of arguments.
  if (values.length === 1) $.trace(values[0]);
  else if (values.length === 2) $.trace(values[0], values[1]);
  else if (values.length === 3) $.trace(values[0], values[1], values[2]);
  else if (values.length === 4) $.trace(values[0], values[1], values[2], values[3]);
  else $.trace(values);
}

{
  const namespace = $.create({});
  // prettier-ignore
  const names = [
    "debug", "error", "info", "log", "warn", "dir", "dirxml", "table", "trace", "group", "groupCollapsed",
    "groupEnd", "clear", "count", "countReset", "assert", "time", "timeLog", "timeEnd", "timeStamp",
  ];
  for (let index = 0; index < names.length; index++) {
    const method = (...values) => printValues(values);
    $.define(method, "name", names[index], CONFIGURABLE);
    namespace[names[index]] = method;
  }
  defineTag(namespace, "console");
  defineGlobal("console", namespace);
}
