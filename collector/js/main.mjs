// Starts the runtime in a new document, before any script of the page.

/* global HTMLScriptElement, addEventListener, document, window */

import { acts } from "./acts.mjs";
import { catalogue, catalogueBuiltins, encodeCatalogue } from "./builtins.mjs";
import { advance, controlClock, currentTime, nextRendering, pendingDelays } from "./clock.mjs";
import { trackHiddenState } from "./hidden-state.mjs";
import { withholdIntegrity } from "./integrity.mjs";
import { Events, find, hooks, nativeGetter, nativeSetter, push } from "./intrinsics.mjs";
import { trackListeners } from "./listeners.mjs";
import { seedRandom } from "./random.mjs";
import { endStep, startSampling } from "./sampler.mjs";
import { queryAll } from "./selectors.mjs";
import { clearStorages, handOver, takeOver } from "./storage.mjs";
import { trackModals } from "./styles.mjs";
import { surveyPage } from "./survey.mjs";
import { imposeTerms, remainingTerms, retractTerms } from "./terms.mjs";
import { showsAny, watchFor } from "./watch.mjs";
import { END, connect, encode, send } from "./wire.mjs";

/**
 * @typedef {object} Settings
 * @property {number} seed
 * @property {number} startTime The page's time in a clean browser, in milliseconds since 1970.
 * @property {import("./terms.mjs").Terms} terms Those of the first load.
 * @property {boolean} isReplay Whether to take no snapshots.
 * @property {import("./watch.mjs").Expected | null} expected Of the expression that is watched.
 * @property {boolean} sendCatalogue
 * @property {boolean} recordExits
 * @property {import("./snapshot.mjs").Sample[]} samples Those of earlier documents.
 */

const scriptAddress = nativeGetter(HTMLScriptElement.prototype, "src");
const setWindowName = nativeSetter(globalThis, "name");

/**
 * Returns what the collector calls.
 * @param {Settings} settings
 * @param {(message: string) => void} binding Carries a message to the collector.
 */
export function start(settings, binding) {
  connect(binding);
  let isAbandoned = false;

  function sendCoverage() {
    /** @type {unknown[]} */
    const tokens = ["covered"];
    for (const { script, index } of hooks.takeCovered()) push(tokens, script, index);
    if (tokens.length > 1) send(encode([...tokens, END]));
  }

  // These come before any listener of the page, and are not in the record of listeners.
  for (const type of ["beforeunload", "pagehide", "visibilitychange", "unload", "popstate", "hashchange"]) {
    /** @param {Event} event */
    const onLeaving = (event) => {
      if (isAbandoned) Events.stopImmediatePropagation(event);
      // What is sent at `pagehide` may never arrive.
      if (type === "beforeunload" || type === "pagehide") sendCoverage();
      if (type !== "pagehide") return;
      if (isAbandoned) clearStorages();
      else handOver(remainingTerms(currentTime()));
    };
    addEventListener(type, onLeaving, true);
  }

  seedRandom(settings.seed);
  controlClock();
  const inherited = takeOver();
  imposeTerms(
    inherited ? JSON.parse(inherited) : { ...settings.terms, date: settings.terms.date ?? settings.startTime },
  );
  trackHiddenState();
  trackListeners();
  trackModals();
  withholdIntegrity();
  if (!settings.isReplay) catalogueBuiltins();
  if (settings.sendCatalogue) send(encodeCatalogue());
  send(encode(["document", catalogue.length]));
  if (settings.expected) watchFor(settings.expected);
  if (!settings.isReplay) startSampling(settings.samples, settings.recordExits);

  return {
    ...acts,
    imposeTerms,
    retractTerms,
    pendingDelays,
    showsAny,

    /**
     * Lets time pass, and returns how much of it is left.
     * @param {number} duration
     * @param {boolean} render Whether to wait for the events that come with the next frame.
     */
    async advance(duration, render) {
      if (render) await nextRendering();
      const left = await advance(duration);
      sendCoverage();
      return left;
    },

    /** @param {boolean} ranNewCode */
    survey(ranNewCode) {
      const { tokens, screen, listeners } = surveyPage();
      const entries = settings.isReplay ? 0 : endStep(listeners, screen, ranNewCode);
      push(tokens, entries, hooks.countCovered());
      return encode(tokens);
    },

    /**
     * Whether a script element asks for `url` as a classic script.
     * @param {string} url
     */
    isClassicScript: (url) =>
      !!find(
        queryAll(document, "script[src]:not([type=module i])"),
        (script) => scriptAddress(script) === url,
      ),

    /** Makes the document leave without a word to the app, and without a trace in web storage. */
    abandon() {
      isAbandoned = true;
      setWindowName(window, "");
      return true;
    },
  };
}
