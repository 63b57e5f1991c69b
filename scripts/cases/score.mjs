// Scans one version of a case, and judges the report by the case's label.

import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

import { served } from "./serve.mjs";

/** @typedef {import("./catalogue.mjs").Bug} Bug */
/** @typedef {Bug & {severity: string, confidence: string, found_by: string[]}} Finding */
/** @typedef {{binary: string, budget: number}} Settings */

/** How long a scan may outlast its budget before it is ended. */
const SECONDS_OF_GRACE = 60;
/** One missing value may be reported under any of these. */
const RULES_OF_A_MISSING_VALUE = ["absent-property", "undefined-conversion", "garbled-text"];

/** The findings of a scan, or why there was no report. @type {(url: string, settings: Settings) => Promise<Finding[] | string>} */
function scan(url, { binary, budget }) {
  const scratch = mkdtempSync(path.join(tmpdir(), "foreclick-case-"));
  const options = ["--offline", "--no-config", "--seed", "1", "--budget", `${budget}`];
  const outputs = ["--json", "-", "--db", path.join(scratch, "scans.db")];
  const limits = { cwd: scratch, timeout: (budget + SECONDS_OF_GRACE) * 1000, maxBuffer: 1 << 28 };
  return new Promise((resolve) => {
    execFile(binary, ["scan", url, ...options, ...outputs], limits, (error, stdout, stderr) => {
      rmSync(scratch, { recursive: true, force: true });
      if (error?.killed) resolve(`it was still running ${SECONDS_OF_GRACE} s after its budget`);
      else if (stdout && (!error || error.code === 1)) resolve(JSON.parse(stdout).findings);
      else resolve(stderr.trim() || error?.message || "it wrote no report");
    });
  });
}

/** @type {(finding: Finding, bug: Bug) => boolean} */
function isTheBug(finding, bug) {
  const isAlike = [finding.rule, bug.rule].every((rule) => RULES_OF_A_MISSING_VALUE.includes(rule));
  const isThere = finding.file === bug.file && finding.line === bug.line;
  return (finding.rule === bug.rule || isAlike) && isThere && finding.found_by.includes("analysis");
}

/**
 * The `result` is what the table holds, and the `detail` says what the scan showed.
 * @type {(version: import("./catalogue.mjs").Version, settings: Settings) => Promise<{result: string, detail: string}>}
 */
export async function score({ folders, bug }, settings) {
  const findings = await served(folders, (url) => scan(url, settings));
  if (typeof findings === "string") return { result: "failed", detail: findings };
  const shown = findings.filter(({ confidence, severity }) => confidence !== "possible" && severity !== "note");
  const detail = shown.map(({ confidence, rule, file, line }) => `${confidence} ${rule} ${file}:${line}`).join("; ");
  if (!bug) return { result: shown.length === 0 ? "quiet" : "false alarm", detail };
  const hits = shown.filter((finding) => isTheBug(finding, bug));
  if (hits.length === 0) return { result: "missed", detail };
  return { result: hits.some((hit) => hit.confidence === "confirmed") ? "found, confirmed" : "found, likely", detail };
}
