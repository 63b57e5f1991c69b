// Starts the runtime in a new document, before any script of the page.

/* global HTMLScriptElement, addEventListener, document, location, window */

import { acts } from "./acts.mjs";
import { readsBodyOf, trackBodies } from "./bodies.mjs";
import { catalogue, catalogueBuiltins, encodeCatalogue } from "./builtins.mjs";
import { reportCaught, trackCatches } from "./caught.mjs";
import { pushChannels, receive, trackChannels } from "./channels.mjs";
import { SLICE_MS, advance, controlClock, currentTime, nextRendering, pendingDelays } from "./clock.mjs";
import { fillDatabases, trackDatabases } from "./databases.mjs";
import { hideDevTools } from "./dev-tools.mjs";
import { lastEntry, noteEntry } from "./entries.mjs";
import { inspection, prepareInspection } from "./inspection.mjs";
import { checkPromises, useSpec } from "./invariants.mjs";
import { followTheUser } from "./signs.mjs";
import { nameOf } from "./control-names.mjs";
import { advanceFrames, askFrames, frames, hosting, outerRuntime, tellOuterRuntime, untilFramesAreDue, wakeFrames } from "./frames.mjs";
import { cornerOfFrame } from "./geometry.mjs";
import { trackHiddenState } from "./hidden-state.mjs";
import { withholdIntegrity } from "./integrity.mjs";
import { Events, find, hooks, join, max, nativeGetter, push, uncurry } from "./intrinsics.mjs";
import { hasOpenPopup, linkToAny, newLinks } from "./links.mjs";
import { trackListeners } from "./listeners.mjs";
import { locating } from "./locate.mjs";
import { instrumentMadeCode } from "./made-code.mjs";
import { isVisible } from "./nodes.mjs";
import { blockStrayInput, isOffLimits, setLimits } from "./off-limits.mjs";
import { hasGarbledOutput } from "./outputs.mjs";
import { seedRandom } from "./random.mjs";
import { routeTable, routeTo } from "./route-tables.mjs";
import { endStep, startSampling } from "./sampler.mjs";
import { queryAll } from "./selectors.mjs";
import { awaitServiceWorkers, isAnyServiceWorkerStarting, trackServiceWorkers } from "./service-workers.mjs";
import { expectLargeHeap, hasLargeHeap, timeBareWalks } from "./snapshot.mjs";
import { clearStorages, fillStorages, handOver, readStorages, takeOver } from "./storage.mjs";
import { trackModals } from "./styles.mjs";
import { controlSurroundings } from "./surroundings.mjs";
import { favourWords, surveyPage } from "./survey.mjs";
import { controlReferrer, imposeTerms, remainingTerms, retractTerms, setWindowName } from "./terms.mjs";
import { chooseFiles, takeNewChooser, trackChoosers } from "./transfers.mjs";
import { shownText, watchFor } from "./watch.mjs";
import { END, connect, encode, send } from "./wire.mjs";

/**
 * @typedef {object} Settings
 * @property {number} seed
 * @property {number} startTime The page's time in a clean browser, in milliseconds since 1970.
 * @property {import("./terms.mjs").Terms} terms Those of the first load.
 * @property {boolean} isReplay Whether to take no snapshots.
 * @property {boolean} isLoggingIn Whether snapshots and limits wait for `resume`.
 * @property {string} host The app's.
 * @property {import("./storage.mjs").Store[]} stores What storage holds at a clean start.
 * @property {string[]} skip Selectors.
 * @property {boolean} avoidsLogout
 * @property {boolean} instruments
 * @property {import("./watch.mjs").Expected | null} expected Of the expression that is watched.
 * @property {import("./inspection.mjs").Scrutiny} scrutiny
 * @property {import("./invariants.mjs").SpecCode} [spec]
 * @property {string[]} specWords
 * @property {boolean} hasLargeHeap Whether an earlier document had one.
 * @property {boolean} sendCatalogue
 * @property {boolean} recordExits
 * @property {boolean} timesBareWalks
 * @property {import("./snapshot.mjs").Sample[]} samples Those of earlier documents.
 */

const scriptAddress = nativeGetter(HTMLScriptElement.prototype, "src");
const dispatchEvent = uncurry(EventTarget.prototype.dispatchEvent);
const { MessageEvent } = globalThis;
const { parse } = JSON;

/**
 * Leaves what the collector calls with the hooks.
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
    push(tokens, END);
    for (const { script, index } of hooks.takeBranches()) push(tokens, script, index);
    push(tokens, END);
    if (hasLargeHeap() && !settings.isReplay) for (const { script, index } of hooks.takeRun()) push(tokens, script, index);
    if (tokens.length > 3) send(encode([...tokens, END]));
  }

  // These come before any listener of the page, and are not in the record of listeners.
  for (const type of ["beforeunload", "pagehide", "visibilitychange", "unload", "popstate", "hashchange"]) {
    /** @param {Event} event */
    const onLeaving = (event) => {
      if (isAbandoned) Events.stopImmediatePropagation(event);
      // What is sent at `pagehide` may never arrive.
      if (type === "beforeunload" || type === "pagehide") sendCoverage();
      if (type === "beforeunload" && !isAbandoned) reportCaught();
      if (type !== "pagehide") return;
      if (outerRuntime) tellOuterRuntime();
      else if (isAbandoned) clearStorages();
      else handOver(remainingTerms(currentTime()));
    };
    addEventListener(type, onLeaving, true);
  }
  followTheUser();
  if (settings.skip.length > 0 || settings.avoidsLogout) blockStrayInput();

  // Development builds of frameworks run all their work through such tasks if they can, which hides it from the
  // analysis. They only label stacks in DevTools, and other browsers have none.
  Reflect.deleteProperty(console, "createTask");
  seedRandom(settings.seed);
  controlClock();
  controlReferrer();
  const inherited = outerRuntime ? outerRuntime.currentTerms() : takeOver();
  const store = find(settings.stores, ({ origin }) => origin === location.origin);
  trackDatabases();
  if (store && !inherited) {
    fillStorages(store);
    fillDatabases(store.indexedDB ?? []);
  }
  imposeTerms(
    inherited ? JSON.parse(inherited) : { ...settings.terms, date: settings.terms.date ?? settings.startTime },
  );
  controlSurroundings();
  trackChannels();
  trackChoosers();
  trackHiddenState();
  trackListeners();
  trackCatches();
  trackBodies();
  trackModals();
  trackServiceWorkers();
  withholdIntegrity();
  prepareInspection(settings.scrutiny);
  if (!outerRuntime) useSpec(settings.spec);
  favourWords(settings.specWords);
  hooks.onEntry(noteEntry);
  // A login may lead through the pages of another site.
  const isOfTheApp = location.hostname === settings.host;
  if (settings.instruments) instrumentMadeCode();
  const isRecorded = isOfTheApp && !settings.isReplay;
  if (isRecorded) catalogueBuiltins();
  if (isRecorded && settings.sendCatalogue && !outerRuntime) send(encodeCatalogue());
  if (isOfTheApp) send(encode(["document", catalogue.length, !!outerRuntime]));
  if (settings.timesBareWalks) timeBareWalks();
  if (settings.hasLargeHeap) expectLargeHeap();
  if (settings.expected) watchFor(settings.expected);

  let isSampling = false;
  function resume() {
    setLimits(settings.skip, settings.avoidsLogout);
    if (isRecorded && !isSampling) startSampling(settings.samples, settings.recordExits);
    isSampling = isRecorded;
    askFrames("resume");
    return true;
  }
  if (!settings.isLoggingIn) resume();

  /** Returns how much of the time is left. @param {number} duration */
  async function passTime(duration) {
    if (isAnyServiceWorkerStarting()) await awaitServiceWorkers();
    wakeFrames();
    checkPromises();
    const share = untilFramesAreDue(duration, SLICE_MS);
    const passed = max(share - (await advance(share)), 0);
    if (frames.size > 0) await advanceFrames(passed);
    checkPromises();
    sendCoverage();
    reportCaught();
    hideDevTools();
    return duration - passed;
  }

  const runtime = {
    ...acts,
    ...hosting,
    ...locating,
    ...inspection,
    nameOf,
    resume,
    routeTable,
    routeTo,
    hasOpenPopup,
    linkToAny,
    lastEntry,
    /** @param {string} address */
    readsBodyOf: (address) => readsBodyOf(address) || !!find(askFrames("readsBodyOf", address), (reads) => reads),
    currentTerms: () => remainingTerms(currentTime()),
    readStorages: () => readStorages(location.origin),

    /** @type {(channel: string, text: string | null) => true | null} */
    receive: (channel, text) => receive(channel, text) ?? find(askFrames("receive", channel, text), (has) => has) ?? null,
    /** @type {(files: import("./transfers.mjs").UserFile[]) => true | null} */
    chooseFiles: (files) => chooseFiles(files) ?? find(askFrames("chooseFiles", files), (has) => has) ?? null,

    /** @type {(json: string, origin: string) => boolean} */
    receiveMessage(json, origin) {
      dispatchEvent(window, new MessageEvent("message", { data: parse(json), origin }));
      return true;
    },

    hasGarbledOutput: () => hasGarbledOutput() || !!find(askFrames("hasGarbledOutput"), (has) => has),
    shownText: () => join([shownText(), ...askFrames("shownText")], " "),

    /** @param {import("./terms.mjs").Terms} terms */
    imposeTerms: (terms) => askFrames("imposeTerms", terms) && imposeTerms(terms),
    retractTerms: () => askFrames("retractTerms") && retractTerms(),

    pendingDelays() {
      const delays = pendingDelays();
      for (const inner of askFrames("pendingDelays")) push(delays, ...inner);
      return delays;
    },

    /**
     * Lets time pass, and returns how much of it is left.
     * @param {number} duration
     * @param {boolean} render Whether to wait for the events that come with the next frame.
     */
    async advance(duration, render) {
      if (render) await nextRendering();
      return await passTime(duration);
    },

    /** Lets all of the time pass. @type {(duration: number, done: () => void) => Promise<void>} */
    async catchUp(duration, done) {
      try {
        let left = duration;
        do left = await passTime(left);
        while (left >= 1);
      } finally {
        done();
      }
    },

    /**
     * One text for this document, and one for each frame in it.
     * @param {boolean} ranNewCode
     * @param {[number, number] | null} corner
     */
    survey(ranNewCode, corner = [0, 0]) {
      const { tokens, screen, listeners } = surveyPage(corner);
      push(tokens, isSampling ? endStep(listeners, screen, ranNewCode) : 0, hooks.countCovered());
      push(tokens, ...(outerRuntime ? [] : newLinks()), END);
      const accepted = takeNewChooser();
      push(tokens, ...(accepted === null ? [] : [accepted]), END);
      pushChannels(tokens);
      const texts = [encode(tokens)];
      frames.forEach((frame, element) => {
        const [left, top] = cornerOfFrame(element);
        const isInReach = corner && isVisible(element) && !isOffLimits(element);
        push(texts, ...frame.runtime.survey(ranNewCode, isInReach ? [corner[0] + left, corner[1] + top] : null));
      });
      return texts;
    },

    /**
     * Whether a script element asks for `url` as a classic script.
     * @param {string} url
     */
    isClassicScript: (url) =>
      !!find(
        queryAll(document, "script[src]:not([type=module i])"),
        (script) => scriptAddress(script) === url,
      ) || !!find(askFrames("isClassicScript", url), (answer) => answer),

    /** Makes the document leave without a word to the app, and without a trace in web storage. */
    abandon() {
      isAbandoned = true;
      askFrames("abandon");
      setWindowName(window, "");
      return true;
    },
  };
  hooks.runtime(runtime);
  tellOuterRuntime(runtime);
}
