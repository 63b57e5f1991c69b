// Looks for the signs of bugs that throw nothing, after each step.

/* global location */

import { goesOnPosting, newestTimerId, timers, dueIn } from "./clock.mjs";
import { causeOfRepeats } from "./entries.mjs";
import { askFrames } from "./frames.mjs";
import { inspectText, traceText, watchText } from "./garbled-text.mjs";
import { readsOfTheFirstRender, traceFirstRender } from "./hydration.mjs";
import { SafeMap, attempt } from "./intrinsics.mjs";
import { checkInvariants, runningInvariant } from "./invariants.mjs";
import { inspectPiles, watchPiles } from "./piles.mjs";
import { requestsSent, trackRequests } from "./requests.mjs";
import { selectorOf } from "./selectors.mjs";
import { mark, tell, user } from "./signs.mjs";
import { stuckControls } from "./stuck-controls.mjs";
import { shownText } from "./watch.mjs";

/** `Scrutiny` in `src/replay.rs`. @typedef {{trace?: string} | "mute-copies" | null} Scrutiny */

/** A timer that is due this soon is part of what the user's action does, as a debounce is. */
const SHORT_TIMER_MS = 1000;
/** A framework that calls one function this often, with no input and no time passing, will not stop. */
const MOST_RENDERS = 30;
const MESSAGES_TRIED = 200;

/** The newest timer that the page had before the user's last action. */
let timerBeforeTheAction = 0;
let timerAtTheLastLook = 0;
let isRestless = false;

/** What a user can tell of all that the page has done. */
const effect = () => `${requestsSent()} requests\n${shownText()}`;

/** @param {Scrutiny} scrutiny */
export function prepareInspection(scrutiny) {
  watchText();
  trackRequests();
  watchPiles({ effect, nameOf: (control) => attempt(() => selectorOf(control, new SafeMap())) ?? "" }, scrutiny === "mute-copies");
  const traced = scrutiny === "mute-copies" ? undefined : scrutiny?.trace;
  if (traced === "garbled-text") traceText();
  if (traced === "hydration-mismatch") traceFirstRender();
}

/** Whether a short timer that the last action has set is still to fire. */
function awaitsATimer() {
  let awaits = false;
  timers.forEach((timer) => {
    const isOfTheAction = timer.id > timerBeforeTheAction && timer.kind !== "interval" && timer.nesting <= 3;
    awaits ||= isOfTheAction && dueIn(timer) <= SHORT_TIMER_MS;
  });
  return awaits;
}

async function inspectRenders() {
  let goesOn = false;
  const cause = await causeOfRepeats(MOST_RENDERS, async () => (goesOn = await goesOnPosting(MESSAGES_TRIED)));
  if (!goesOn || !cause) return;
  isRestless = true;
  const message = "the page renders for ever: this runs again and again, with no input and no time passing";
  tell({ rule: "endless-loop", subject: `render ${cause.index}`, message, functions: [cause] });
}

export const inspection = {
  ...stuckControls,
  mark,
  effect,
  address: () => location.href,
  readsOfTheFirstRender,
  runningInvariant,

  /**
   * Returns whether the page renders for ever.
   * @param {boolean} followsAnAction Whether the step was the user's, and not a wait.
   * @param {boolean} awaitsAReply
   */
  async inspect(followsAnAction, awaitsAReply) {
    if (followsAnAction) timerBeforeTheAction = timerAtTheLastLook;
    timerAtTheLastLook = newestTimerId();
    const isEarly = awaitsAReply || awaitsATimer();
    inspectText(isEarly);
    inspectPiles();
    checkInvariants(isEarly);
    askFrames("inspect", followsAnAction, awaitsAReply);
    // A form may send its request after a wait, but not after another action.
    if (!isEarly) user.form = undefined;
    if (!isRestless) await inspectRenders();
    return isRestless;
  },
};
