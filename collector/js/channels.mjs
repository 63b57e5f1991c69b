// Puts the messages of sockets, event streams, workers and other tabs on the page's clock, and records, holds and repeats them.

/* global Worker, location, window */

import { arriveOnClock, flushArrivals, holdClock, isOpenToArrivals } from "./clock.mjs";
import { Events, SafeMap, SafeWeakMap, Storages, String, apply, attempt, construct, exec, find, includes, natives, push, uncurry } from "./intrinsics.mjs";
import { listenersOf } from "./listeners.mjs";
import { storages } from "./storage.mjs";
import { surroundings } from "./terms.mjs";
import { END } from "./wire.mjs";
import { wrap, wrapConstructor } from "./wrap.mjs";

/**
 * @typedef {object} Channel
 * @property {string} name Such as `the socket /feed`.
 * @property {"server" | "worker" | "tab"} source
 * @property {EventTarget} target
 * @property {MessageEvent[]} held The oldest first.
 * @property {string[]} repeatable The texts that it could give again.
 * @property {boolean} hasSpoken
 * @property {boolean} isSilent Whether it has once let the page wait for an answer in vain.
 * @property {(() => boolean) | undefined} release Ends the wait for an answer.
 */

/** The sockets through which development servers reload a page. */
const OF_A_DEV_SERVER = /vite-(?:hmr|ping)|webpack[-_]hmr|_next\/\S*hmr|sockjs-node|ng-cli-ws|__nuxt|livereload|browser-sync/;
const STORAGE = "another tab's storage";
/** In real milliseconds: the waits for a connection, for a worker's first word and its answer, and for what a server says at once. */
const CONNECTING_MS = 1000;
const STARTING_MS = 100;
const ANSWER_MS = 750;
const LULL_MS = 30;
const MOST_REPEATABLE = 8;
const LONGEST_REPEATABLE = 4000;
const MOST_HELD = 1000;

const addListener = uncurry(EventTarget.prototype.addEventListener);
const dispatchEvent = uncurry(EventTarget.prototype.dispatchEvent);
const Messages = natives(MessageEvent.prototype);
const Urls = natives(URL.prototype);
const { MessageEvent: NativeMessageEvent, StorageEvent, URL: NativeUrl } = globalThis;
const { parse, stringify } = JSON;

/** By name, the latest. @type {Map<string, Channel>} */
const channels = new SafeMap();
/** @type {WeakMap<object, Channel>} */
const channelOf = new SafeWeakMap();
/** What a server says before the user has done anything describes its state, so it may say it again. */
let isUnasked = true;

/** @type {(name: string, source: Channel["source"], target: EventTarget) => Channel} */
function open(name, source, target) {
  const channel = { name, source, target, held: [], repeatable: [], hasSpoken: false, isSilent: false, release: undefined };
  channels.set(name, channel);
  channelOf.set(target, channel);
  return channel;
}

/** @type {(channel: Channel, text: unknown) => void} */
function remember({ repeatable }, text) {
  if (typeof text !== "string" || text.length > LONGEST_REPEATABLE) return;
  if (repeatable.length < MOST_REPEATABLE && !includes(repeatable, text)) push(repeatable, text);
}

/** @type {(channel: Channel, event: MessageEvent) => void} */
function passOn({ target }, event) {
  const [data, origin, lastEventId] = [Messages.data(event), Messages.origin(event), Messages.lastEventId(event)];
  dispatchEvent(target, new NativeMessageEvent("message", { data, origin, lastEventId, ports: [...Messages.ports(event)] }));
}

/** This listener is the channel's first. @param {Channel} channel */
function follow(channel) {
  addListener(channel.target, "message", (/** @type {MessageEvent} */ event) => {
    if (!event.isTrusted) return;
    channel.hasSpoken = true;
    if (channel.release?.()) channel.isSilent = false;
    if (channel.source === "server" && isUnasked) {
      remember(channel, Messages.data(event));
      holdClock(LULL_MS);
    }
    const isHeld = includes(surroundings().heldChannels, channel.name) && channel.held.length < MOST_HELD;
    if (!isHeld && isOpenToArrivals()) return;
    Events.stopImmediatePropagation(event);
    if (isHeld) push(channel.held, event);
    else arriveOnClock(() => passOn(channel, event));
  });
}

/** The query may hold a token, and a blob's address is new each time. @param {unknown} address */
function pathOf(address) {
  const url = attempt(() => new NativeUrl(String(address), location.href));
  return url && exec(/^(?:http|ws)s?:$/, Urls.protocol(url)) ? Urls.pathname(url) : "without an address";
}

/** @type {(target: EventTarget, name: string) => void} */
function followServer(target, name) {
  follow(open(name, "server", target));
  const release = holdClock(CONNECTING_MS);
  addListener(target, "open", () => release() && holdClock(LULL_MS));
  for (const type of ["close", "error"]) {
    addListener(target, type, () => {
      release();
      flushArrivals();
    });
  }
}

/** @type {import("./wrap.mjs").CallTrap} */
function awaitAnswer(native, self, parameters) {
  const [result, channel] = [apply(native, self, parameters), channelOf.get(self)];
  if (channel?.source === "tab") remember(channel, attempt(() => stringify(parameters[0])));
  else if (channel && !channel.isSilent) {
    channel.isSilent = true;
    channel.release = holdClock(channel.source === "worker" ? ANSWER_MS : LULL_MS);
  }
  return result;
}

/** @type {(name: keyof typeof globalThis, adopt: (target: any, first: any, second: unknown) => void) => void} */
function onConstruction(name, adopt) {
  if (!(name in globalThis)) return;
  wrapConstructor(name, {
    construct(native, parameters, newTarget) {
      const target = construct(native, parameters, newTarget);
      adopt(target, parameters[0], parameters[1]);
      return target;
    },
  });
}

export function trackChannels() {
  onConstruction("WebSocket", (socket, address, protocols) => {
    if (!exec(OF_A_DEV_SERVER, `${address} ${protocols}`)) followServer(socket, `the socket ${pathOf(address)}`);
  });
  onConstruction("EventSource", (stream, address) => {
    if (!exec(OF_A_DEV_SERVER, `${address}`)) followServer(stream, `the event stream ${pathOf(address)}`);
  });
  onConstruction("Worker", (worker, address) => {
    const channel = open(`the worker ${pathOf(address)}`, "worker", worker);
    follow(channel);
    channel.release = holdClock(STARTING_MS);
  });
  onConstruction("BroadcastChannel", (target, name) => follow(open(`another tab's channel ${name}`, "tab", target)));
  wrap(WebSocket.prototype, "send", "value", awaitAnswer);
  wrap(Worker.prototype, "postMessage", "value", awaitAnswer);
  wrap(BroadcastChannel.prototype, "postMessage", "value", awaitAnswer);
}

/** What this tab stores, another one could. @type {(key: string, value: string) => void} */
export function noteStored(key, value) {
  if (!find(listenersOf(window), (listener) => listener.type === "storage")) return;
  remember(channels.get(STORAGE) ?? open(STORAGE, "tab", window), stringify([key, value]));
}

/** `Step::Receive` in Rust. @type {(name: string, text: string | null) => true | null} */
export function receive(name, text) {
  const [channel, local] = [channels.get(name), storages[0]];
  if (name === STORAGE && text !== null && local) {
    const [key, newValue] = parse(text);
    const oldValue = Storages.getItem(local, key);
    if (oldValue === newValue) return null;
    Storages.setItem(local, key, newValue);
    dispatchEvent(window, new StorageEvent("storage", { key, oldValue, newValue, storageArea: local, url: location.href }));
  } else if (channel && text !== null) {
    dispatchEvent(channel.target, new NativeMessageEvent("message", { data: channel.source === "tab" ? parse(text) : text }));
  } else if (channel && channel.held.length > 0) {
    const [oldest, ...others] = channel.held;
    channel.held = others;
    passOn(channel, oldest);
  } else {
    return null;
  }
  return true;
}

/** `Channel` in `src/survey.rs`, for each that has given a message or could. @param {unknown[]} tokens */
export function pushChannels(tokens) {
  channels.forEach(({ name, source, held, repeatable, hasSpoken }) => {
    if (!hasSpoken && repeatable.length === 0) return;
    push(tokens, name, source, held.length > 0, ...(isUnasked || held.length > 0 ? [] : repeatable), END);
  });
  push(tokens, END);
  isUnasked = false;
}
