// Whether the cost of one unit follows the number of components that its framework has mounted.

import assert from "node:assert";
import { copyFileSync, mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

import { duration, printRow } from "./table.mjs";
import { median, scan, scratch } from "./tools.mjs";

const FEW = 500;
const VUE = fileURLToPath(new URL("../../node_modules/vue/dist/vue.global.prod.js", import.meta.url));
const TYPING = { title: "Typing", steps: [{ type: "change", selectors: [["#code"]], value: "Lantern" }] };

/** @param {number} count */
const app = (count) => `const { createApp, h, ref } = Vue;
  const text = ref("");
  const Row = { props: ["id"], setup: (props) => () => h("li", props.id) };
  const List = { setup: () => () => h("ul", Array.from({ length: ${count} }, (_, id) => h(Row, { id }))) };
  const Gate = { setup: () => function gate() { return h("p", text.value.startsWith("GT") ? text.value.match(/\\d+/)[0] : ""); } };
  createApp(() => [h("input", { id: "code", onInput: (event) => (text.value = event.target.value) }), h(Gate), h(List)]).mount("#root");`;

/** The seconds that the unit takes in which the typed text varies. It must find the bug. @param {number} count */
async function timeOfTheUnit(count) {
  const folder = mkdtempSync(path.join(scratch, "app-"));
  const page = '<div id="root"></div><script src="vue.global.prod.js"></script><script src="app.js"></script>';
  copyFileSync(VUE, path.join(folder, path.basename(VUE)));
  writeFileSync(path.join(folder, "index.html"), page);
  writeFileSync(path.join(folder, "app.js"), app(count));
  const events = path.join(folder, "typing.json");
  writeFileSync(events, JSON.stringify(TYPING));
  const { report } = await scan(folder, ["--events", events, "--no-explore", "--no-confirm", "--budget", "20"]);
  const label = "callback gate, with other input";
  assert(report.findings.some((/** @type {{handlers: string[]}} */ { handlers }) => handlers.includes(label)));
  return report.units.find((/** @type {{label: string}} */ unit) => unit.label === label).seconds;
}

export async function components() {
  /** @type {[number[], number[]]} */
  const [many, few] = [[], []];
  for (let round = 0; round < 5; round++) {
    many.push(await timeOfTheUnit(10 * FEW));
    few.push(await timeOfTheUnit(FEW));
  }
  const detail = `${duration(median(many))} / ${duration(median(few))}`;
  printRow(`One unit, beside ${10 * FEW} / ${FEW} components`, median(many) / median(few), { atMost: 2 }, detail);
}
