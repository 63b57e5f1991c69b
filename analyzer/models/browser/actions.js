// What a user does, with all the events that it causes. The search for event orders runs one action after another.
//
// The entry holds the `$gesture`, its `$target`, the `$duration` that passes after it, and in `$heard` the types
// of event that something listens to on the way to the target. Each gesture does what the collector does for its step.

/** A key that types nothing and that few apps use. */
const IDLE_KEY = "F9";

const POINTER_DETAILS = { bubbles: true, cancelable: true, composed: true, pointerType: "mouse", isPrimary: true };

/** @param {string} type */
function isHeard(type) {
  return $.hasToken($.entry().$heard, type);
}

/**
 * An event whose keys the user chooses. It gives false if a listener prevented the default.
 * @param {string} type @param {string} name Its class.
 */
function fireChosen(target, type, name, details, deliver = dispatch) {
  const event = initializeEvent(newInstance(name), name, type, details);
  event.$isTrusted = true;
  event.$view = $.global();
  $.page().$userEvent = event;
  if (name !== "KeyboardEvent") event.$clientX = event.$clientY = $.opaque("a pointer's place", $.anyNumber(0, 1e4));
  runToCompletion(deliver, undefined, [target, event]);
  return !event.$defaultPrevented;
}

/** @param {string} types */
function firePointerEvents(target, types, button = 0) {
  let proceeds = true;
  forEachOf(wordsOf(types), (type) => {
    if (!isHeard(type)) return;
    const bubbles = !$.hasToken("mouseenter pointerenter", type);
    const details = button === 0 && bubbles ? POINTER_DETAILS : defineMembers({}, POINTER_DETAILS);
    if (details !== POINTER_DETAILS) defineMembers(details, { button, bubbles });
    proceeds = fireChosen(target, type, userEventClass(type), details) && proceeds;
  });
  return proceeds;
}

/** Tells the page that the user is done with a field. */
function commitEdit(field) {
  if (!field.$isEdited) return;
  field.$isEdited = false;
  fireAsUser(field, "change", {});
}

/** Focus events cost much and matter little, unless something listens. */
function focusAsUser(element) {
  const previous = focusedElement();
  if (previous === element) return;
  if (previous !== null) commitEdit(previous);
  if (isHeard("focus")) runToCompletion(moveFocus, undefined, [element]);
  else $.page().$document.$activeElement = element;
}

/** Takes the pointer from where it was. `$heard` has these types if anything on the page listens to them. */
function movePointer(target) {
  const previous = $.page().$pointed;
  $.page().$pointed = target;
  if (!$.isKnown(previous) || previous === undefined || previous === target || isConnected(previous) !== true) return;
  forEachOf(wordsOf("pointer mouse"), (device) => {
    const details = defineMembers(defineMembers({}, POINTER_DETAILS), { relatedTarget: target });
    const send = (node, type) => isHeard(type) && fireChosen(node, type, userEventClass(type), details);
    send(previous, `${device}out`);
    details.bubbles = false;
    for (let node = previous; $.isKnown(node) && node !== null && !containsNode(node, target); node = node.$parent) {
      send(node, `${device}leave`);
    }
  });
}

function pressPointer(target, button = 0) {
  movePointer(target);
  if (firePointerEvents(target, "pointerdown mousedown", button)) {
    const focusable = closestWhere(target, (node) => node.$nodeType === ELEMENT_NODE && canTakeFocus(node));
    focusAsUser($.isKnown(focusable) ? focusable : null);
  }
  firePointerEvents(target, "pointerup mouseup", button);
}

function clickAsUser(target) {
  pressPointer(target);
  if (isConnected(target)) fireChosen(target, "click", "PointerEvent", POINTER_DETAILS, dispatchClick);
}

/** @param {string} type @param {string} key */
function keyDetails(type, key) {
  const keyCode = type === "keypress" ? $.charCodeOf(key) : $.keyCodeOf(key);
  return { bubbles: true, cancelable: true, composed: true, key, code: $.physicalKeyOf(key), keyCode };
}

/** What Enter does in a field of a form. */
function submitImplicitly(field) {
  const form = formOwner(field);
  if (!$.isKnown(form) || form === null) return;
  const isSubmit = (control) =>
    isHtml(control, "button")
      ? keywordOf(control, "type", "submit reset button") === "submit"
      : controlType(control) === "submit";
  const button = findIn(controlsOf(form), isSubmit);
  if (button === null) requestSubmit(form, null);
  else simulateClick(button);
}

/** Goes to the entry before or after the current one. @param {boolean} isForward */
function traverseHistory(entry, isForward) {
  $.assume($.isKnown(entry) && entry !== undefined);
  const page = $.page();
  const oldURL = currentUrl();
  const left = currentHistoryEntry(isForward ? page.$earlierEntry : page.$laterEntry);
  page.$earlierEntry = isForward ? left : entry.$next;
  page.$laterEntry = isForward ? entry.$next : left;
  const { $url: newURL, $state: state } = entry;
  windowObject("history", "History").$state = state;
  changeUrl(newURL);
  fireAsUser($.global(), "popstate", { bubbles: false, state }, "PopStateEvent");
  const isInPage = $.withUrlPart(newURL, "hash", "") === $.withUrlPart(oldURL, "hash", "");
  if (isInPage && newURL !== oldURL) fireAsUser($.global(), "hashchange", { bubbles: false, oldURL, newURL }, "HashChangeEvent");
}

/** Those of the gestures that the search makes. @type {Partial<Record<keyof typeof gestureEvents, (target: any) => void>>} */
const gestures = {
  /** Takes up a recorded state, in which the pointer may rest on an element. */
  arrive(target) {
    $.page().$pointed = target;
  },
  load() {
    const { $document: document } = $.page();
    const { $trigger: trigger, $type: type } = $.entry();
    $.assume(callEntry());
    if (trigger === "script") {
      document.$readyState = "interactive";
      fireAsUser(document, "DOMContentLoaded", {});
    }
    document.$readyState = "complete";
    if (type !== "load") fireAsUser($.global(), "load", { bubbles: false });
  },
  click: clickAsUser,
  "double-click"(target) {
    clickAsUser(target);
    // A list that is drawn anew at each click has another element there by now.
    $.assume(isConnected(target));
    clickAsUser(target);
    firePointerEvents(target, gestureEvents["double-click"]);
  },
  "right-click"(target) {
    pressPointer(target, 2);
    firePointerEvents(target, gestureEvents["right-click"], 2);
  },
  hover(target) {
    movePointer(target);
    firePointerEvents(target, gestureEvents.hover);
  },
  type(field) {
    settle(field);
    $.assume(isEditable(field));
    const usual = fieldValue(field);
    const text = $.input("text", field, usual, $.anyString(0, longestText(field)));
    $.assume($.page().$isEnacting === true || text !== usual);
    focusAsUser(field);
    const key = !$.isKnown(text) ? "a" : text === "" ? "Backspace" : text[text.length - 1];
    if (isHeard("keydown")) fireAsUser(field, "keydown", keyDetails("keydown", key), "KeyboardEvent");
    storeChoice({ kind: "text", subject: field, value: text });
    field.$isEdited = true;
    fireAsUser(field, "input", { inputType: "insertText", data: key }, "InputEvent");
    if (isHeard("keyup")) fireAsUser(field, "keyup", keyDetails("keyup", key), "KeyboardEvent");
    if (!$.hasToken(`${FREE_TEXT_TYPES} url email number`, controlType(field))) commitEdit(field);
  },
  choose(select) {
    settle(select);
    const options = settledOptions(select);
    const usual = indexIn(options, findIn(options, storedSelected));
    const chosen = $.split($.input("option", select, usual, $.anyNumber(0, options.length - 1, true)));
    $.assume(chosen !== usual && !isDisabled(options[chosen]));
    focusAsUser(select);
    selectIndex(select, chosen);
    runToCompletion(announceChoice, undefined, [select]);
  },
  press(element) {
    if (element !== undefined) focusAsUser(element);
    const target = focusedElement() ?? documentPart($.page().$document, "body");
    const key = $.input("key", undefined, IDLE_KEY, $.anyString(1, 12));
    const stroke = (type) => !isHeard(type) || fireChosen(target, type, "KeyboardEvent", keyDetails(type, IDLE_KEY));
    const proceeds = stroke("keydown") && (!isHeard("keypress") || $.charCodeOf(key) < 13 || stroke("keypress"));
    if (proceeds && isHtml(target, "input") && ($.isKnown(key) || formOwner(target) !== null) && key === "Enter") {
      commitEdit(target);
      runToCompletion(submitImplicitly, undefined, [target]);
    } else if (proceeds && isHtml(target, "button") && $.isKnown(key) && (key === "Enter" || key === " ")) {
      runToCompletion(simulateClick, undefined, [target]);
    }
    stroke("keyup");
  },
  blur(element) {
    focusAsUser(element);
    focusAsUser(null);
  },
  "change-fragment"() {
    const oldURL = currentUrl();
    const usual = $.urlPart(oldURL, "hash");
    const fragment = $.input("fragment", undefined, usual, $.anyOf(usual, $.anyUrlPart("hash")));
    $.assume(fragment !== "" && fragment !== usual);
    const newURL = $.withUrlPart(oldURL, "hash", fragment);
    addHistoryEntry();
    changeUrl(newURL);
    fireAsUser($.global(), "popstate", { bubbles: false }, "PopStateEvent");
    fireAsUser($.global(), "hashchange", { bubbles: false, oldURL, newURL }, "HashChangeEvent");
  },
  back() {
    traverseHistory($.page().$earlierEntry, false);
  },
  forward() {
    traverseHistory($.page().$laterEntry, true);
  },
  message: receiveForeignMessage,
  wait() {},
  reply: releaseReply,
};

/** @type {Hooks["runAction"]} */
function runAction() {
  const page = $.page();
  const { $gesture: gesture, $target: target, $duration: duration } = $.entry();
  page.$run = (page.$run ?? 0) + 1;
  page.$isLoading = gesture === "load";
  page.$userMayEdit = gesture !== "load" && gesture !== "arrive";
  page.$repliesMayBeLate = true;
  page.$userEvent = undefined;
  adoptRecordedTimers();
  if (gesture !== "arrive" && target?.$nodeType === ELEMENT_NODE) $.assume(isUsable(target));
  const invariants = page.$userMayEdit ? watchInvariants() : [];
  gestures[gesture](target);
  if (gesture !== "arrive") passTime(duration);
  // Another document is the browser's to explore.
  $.assume(!page.$isLeaving);
  checkInvariants(invariants);
}
