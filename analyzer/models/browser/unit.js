// Runs one unit: its call, what the user did just before it, and the tasks that follow from it.

const LOAD_EVENTS = "load DOMContentLoaded readystatechange pageshow";

/** Events that are plain `Event`s, and that the user does not cause by acting on their target. */
const PLAIN_EVENTS = `${LOAD_EVENTS} resize scroll online offline visibilitychange ended play pause canplay
  canplaythrough loadeddata loadedmetadata timeupdate close cancel unload`;

/** The events of a window or a document that the user can cause at any time, besides those of keys and the mouse. */
const WINDOW_EVENTS = "resize blur focus visibilitychange online offline beforeunload pagehide";

/** The class of an event that the user causes by acting on its target, else null. @param {string} type */
function userEventClass(type) {
  return findIn($.ownKeys(eventTypes), (name) => $.hasToken(eventTypes[name], type));
}

/** Stands in for the event of a listener that never fired. @param {string} type */
function plausibleEvent(type, currentTarget) {
  const reason = "a part of an event that never fired";
  const name = userEventClass(type) ?? "Event";
  const details = { bubbles: name !== "FocusEvent", cancelable: name !== "Event", view: $.global(), key: "a" };
  const event = initializeEvent(newInstance(name), name, type, details);
  const unknown = "clientX clientY screenX screenY deltaX deltaY pointerId buttons";
  forEachOf(wordsOf(unknown), (member) => {
    if ($.getSlot(event, member) !== undefined) $.setSlot(event, member, $.opaque(reason, $.anyNumber(-1e5, 1e5)));
  });
  forEachOf(wordsOf("relatedTarget dataTransfer submitter pointerType"), (member) => {
    if ($.getSlot(event, member) !== undefined) $.setSlot(event, member, $.opaque(reason));
  });
  if (name === "Event" && (type === "input" || (userEventClass(type) === null && !$.hasToken(PLAIN_EVENTS, type)))) {
    $.open(event, reason);
  }
  const isAlone = currentTarget.$nodeType === ELEMENT_NODE && childElements(currentTarget).length === 0;
  const isDirect =
    $.hasToken("select", currentTarget.$localName) || (type === "submit" && isHtml(currentTarget, "form"));
  event.$target = ($.isKnown(isAlone) && isAlone) || isDirect ? currentTarget : $.opaque(reason);
  event.$currentTarget = currentTarget;
  event.$eventPhase = AT_TARGET;
  event.$isTrusted = true;
  event.$path = undefined;
  return event;
}

/** Ends the path unless the user could cause an event on an element as the page is now. @param {string} type */
function assumeCanFire(type, element) {
  if (!$.isKnown(element) || element?.$nodeType !== ELEMENT_NODE || userEventClass(type) === null) return;
  $.assume(isUsable(element));
  // Until there is a witness, each control is checked when the app first reads it.
  if (element !== $.page().$validatedForm || $.page().$userMayEdit) return;
  const valid = isValid(element);
  if (!$.isOpaque(valid)) $.assume(valid);
}

/**
 * Whether the user can bring about an event that never fired. Games often keep their buttons under other
 * screens, so a pointer's target must have been seen to be exposed.
 */
function canSurelyFire(event, target) {
  const type = event.$type;
  if (target === $.global() || target === $.page().$document) {
    return $.hasToken(WINDOW_EVENTS, type) || (event.$ctrlKey !== undefined && event.$dataTransfer === undefined);
  }
  if (target.$nodeType !== ELEMENT_NODE || userEventClass(type) === null) return false;
  if (event.$clientX !== undefined) return target.$exposed === true && event.$dataTransfer === undefined;
  return $.hasToken("submit reset", type) ? isHtml(target, "form") : canTakeFocus(target);
}

/** A library may hand the app its own copy of the event. The copy gets the user's keys too. */
function shareKeys(copy, event) {
  if (!$.isKnown(copy) || !$.isObject(copy) || copy === event) return;
  if ($.ownValue(copy, "originalEvent") !== event && $.ownValue(copy, "nativeEvent") !== event) return;
  const keys = event.$key === undefined ? "" : "key code keyCode which charCode";
  forEachOf(wordsOf(`${keys} ctrlKey shiftKey altKey metaKey`), (name) => {
    if ($.attributes(copy, name) === PLAIN && copy[name] !== undefined) copy[name] = event[name];
  });
}

/** Makes ready for the call of a listener, and gives its arguments, or undefined if it is not called. */
function prepareEvent(entry) {
  const page = $.page();
  const hasFired = entry.$event !== undefined;
  const currentTarget = $.split(entry.$currentTarget);
  const event = hasFired ? $.split(entry.$event) : plausibleEvent(entry.$type, currentTarget);
  if (entry.$isHeld) $.open(event, "a part of a framework's event");
  // Each class of event has its own getter of `isTrusted`, and the browser's catalogue names only one.
  defineMembers(event, eventUnforgeables, ENUMERABLE);
  const target = $.isOpaque(event.$target) ? currentTarget : $.split(event.$target);
  if (!$.hasToken(`${LOAD_EVENTS} error`, entry.$type)) {
    if (entry.$type === "submit" && isHtml(target, "form")) {
      const submitter = $.isOpaque(event.$submitter) ? null : event.$submitter;
      if (!skipsValidation(target, submitter)) page.$validatedForm = target;
    }
    // A radio button has these events only as it becomes the checked one.
    if ($.hasToken("click input change", entry.$type) && isHtml(target, "input") && controlType(target) === "radio") {
      storeChecked(target, true);
    }
    const witness = $.witness();
    const hasActed = witness !== undefined && actOutWitness(witness, event, target);
    page.$userMayEdit = witness === undefined;
    if (hasActed || !hasFired) assumeCanFire(entry.$type, target);
    if (event.$ctrlKey !== undefined) page.$userEvent = event;
  }
  page.$event = event;
  if (!hasFired) return canSurelyFire(event, target) || $.maybe("whether an event can fire") ? [event] : undefined;
  if (page.$userEvent === event) shareKeys(entry.$arguments[0], event);
  return entry.$arguments;
}

/** The parser goes on, and later scripts run, before a reply comes. */
function blurUnparsedPage(document) {
  const root = documentPart(document);
  if ($.isKnown(root) && root !== null) blurChildren(documentPart(document, "body") ?? root);
  $.open($.global(), "a variable of a script that has not run yet");
}

/** Makes the entry's call. It gives false if that is not made after all. */
function callEntry() {
  const page = $.page();
  const entry = $.entry();
  const values = entry.$trigger === "event" ? prepareEvent(entry) : entry.$arguments;
  if (values === undefined) return false;
  const callee = entry.$callee;
  if (isClass(callee)) return false;
  runToCompletion(callee, entry.$this, values);
  if (page.$event !== undefined) endDispatch(page.$event);
  page.$event = undefined;
  return true;
}

/** @type {Hooks["runUnit"]} */
function runUnit() {
  const page = $.page();
  const entry = $.entry();
  const document = page.$document;
  page.$run = (page.$run ?? 0) + 1;
  page.$isLoading = entry.$trigger === "script" || document.$readyState !== "complete" || entry.$type === "load";
  const invariants = entry.$trigger === "event" && !page.$isLoading ? watchInvariants() : [];
  if (!callEntry()) return;
  if (document.$readyState === "loading" && page.$lastTask !== undefined) blurUnparsedPage(document);
  $.followUp();
  // The rest of the load comes before the timers that are set during it.
  runTasks(document.$readyState === "complete");
  checkInvariants(invariants);
}

{
  // The page of a realm that has no recording.
  const page = $.page();
  page.$url = "http://localhost/";
  page.$localStorage = $.create(null);
  page.$sessionStorage = $.create(null);
  page.$customElements = $.create(null);
  page.$timers = [];
  page.$document = newDocument("<!doctype html>");
}
