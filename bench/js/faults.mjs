// Whether a scan ends in time on the pages of the fault tests.

import { readdirSync } from "node:fs";
import path from "node:path";

import { printRow } from "./table.mjs";
import { inBench, scan } from "./tools.mjs";

/** Enough to load a million objects, and less than a page that hangs would use. */
const BUDGET = 15;

export async function faults() {
  const folder = inBench("../tests/fixtures/faults");
  let worst = { seconds: 0, page: "" };
  for (const page of readdirSync(folder).filter((name) => name.endsWith(".html"))) {
    const { seconds } = await scan(path.join(folder, page), ["--budget", `${BUDGET}`]);
    if (seconds > worst.seconds) worst = { seconds, page };
  }
  printRow("Seconds past the budget, on the worst faulty page", worst.seconds - BUDGET, { atMost: 5 }, worst.page);
}
