// Prints a figure beside its target.

/** @typedef {{atMost: number} | {atLeast: number}} Target */

/** @type {(what: string, figure: number, target: Target, detail: string) => void} */
export function printRow(what, figure, target, detail) {
  const isMet = "atMost" in target ? figure <= target.atMost : figure >= target.atLeast;
  const wanted = "atMost" in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`;
  const shown = figure.toFixed(Number.isInteger(figure) || figure >= 100 ? 0 : 2);
  console.log(`${what.padEnd(52)}${shown.padStart(7)}  ${wanted.padEnd(14)}${isMet ? "met   " : "MISSED"}  ${detail}`);
}

/** @type {(seconds: number) => string} */
export function duration(seconds) {
  if (seconds < 0.0001) return `${(seconds * 1e6).toPrecision(3)} µs`;
  return seconds < 1 ? `${(seconds * 1000).toPrecision(3)} ms` : `${seconds.toPrecision(3)} s`;
}

/**
 * Gives a function that lays out one row under these headings. A figure that is missing shows as a dash.
 * @type {(names: string[], headings: string[]) => (name: string, figures: (string | number | undefined)[]) => string}
 */
export function columnsOf(names, headings) {
  const width = Math.max(...names.map((name) => name.length));
  return (name, figures) => {
    const cells = headings.map((heading, at) => `${figures[at] ?? "-"}`.padStart(Math.max(heading.length, 9)));
    return [name.padEnd(width), ...cells].join("  ");
  };
}
