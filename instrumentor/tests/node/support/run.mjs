// Runs the scripts that standard input describes in a fresh realm, and writes what they printed.

import assert from "node:assert";
import { readFileSync } from "node:fs";
import vm from "node:vm";

const { hooks, scripts } = JSON.parse(readFileSync(0, "utf8"));
const printed = [];
const realm = vm.createContext({
  assert,
  print: (...values) => printed.push(values.map(String).join(" ")),
  // Like a worker, it has no hooks.
  runElsewhere: (code) => vm.runInNewContext(code),
  loadElsewhere,
  nameOf,
  captured,
});
if (hooks) vm.runInContext(hooks, realm);
const reader = vm.runInContext("globalThis.__foreclick", realm);

/** Runs a script again in a realm with hooks of its own, like a frame's, and returns that global object. */
function loadElsewhere(script) {
  return vm.runInNewContext(`${hooks};${scripts[script].code};globalThis`);
}

function nameOf({ script, index }) {
  return scripts[script].functions[index].name ?? `#${index}`;
}

/** The variables that a function sees, innermost first. Its scopes must be those of the scope tree. */
function captured(callable) {
  const { script, index, scope } = reader.describeFunction(callable);
  const variables = {};
  const chain = [];
  for (let handle = scope; handle; ) {
    const contents = reader.readScope(handle);
    const names = scripts[contents.script].slots[contents.index];
    assert.equal(contents.slots.length, names.length);
    names.forEach((name, slot) => {
      if (!Object.hasOwn(variables, name)) variables[name] = contents.slots[slot];
    });
    chain.push(contents.index);
    handle = contents.parent;
  }
  assert.deepEqual(chain, scripts[script].functions[index].chain);
  return variables;
}

const modules = new Map();
for (const { name, code } of scripts.filter((script) => script.isModule)) {
  modules.set(name, new vm.SourceTextModule(code, { context: realm, identifier: name }));
}

for (const { name, code, isModule } of scripts) {
  try {
    if (isModule) {
      const module = modules.get(name);
      if (module.status === "unlinked") await module.link((specifier) => modules.get(specifier));
      await module.evaluate();
    } else {
      const completion = vm.runInContext(code, realm, { filename: name });
      if (typeof completion === "string") printed.push(`completed with ${completion}`);
    }
  } catch (error) {
    if (error !== "expected") throw error;
  }
  await new Promise(setImmediate);
}
assert(reader?.isIdle?.() ?? true, "code is left on the stack");
process.stdout.write(JSON.stringify(printed));
