// Whose a function is.

import { boundFunctions } from "./hidden-state.mjs";
import { hooks } from "./intrinsics.mjs";

/** A bound function goes by its target. @type {(callback: any) => boolean} */
export function isOfTheApp(callback) {
  const closure = typeof callback === "function" && hooks.describeFunction(boundFunctions.get(callback)?.[0] ?? callback);
  return !!closure && hooks.outerVariables(closure.script, closure.index).isApp;
}
