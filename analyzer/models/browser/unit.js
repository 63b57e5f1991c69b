// Runs one unit: its call, what the user did just before it, and the tasks that follow from it.

const LOAD_EVENTS = "load DOMContentLoaded readystatechange pageshow";

/** The events that the user causes by acting on their target, by their classes. */
const eventTypes = {
  PointerEvent: `click auxclick contextmenu pointerdown pointerup pointermove pointerover pointerout pointerenter
    pointerleave pointercancel`,
  MouseEvent: "dblclick mousedown mouseup mousemove mouseover mouseout mouseenter mouseleave",
  KeyboardEvent: "keydown keyup keypress",
  WheelEvent: "wheel mousewheel",
  DragEvent: "drag dragstart dragend dragenter dragleave dragover drop",
  FocusEvent: "focus blur focusin focusout",
  SubmitEvent: "submit",
  Event: "change input reset select invalid",
};

/** Events that are plain `Event`s, and that the user does not cause by acting on their target. */
const PLAIN_EVENTS = `${LOAD_EVENTS} resize scroll online offline visibilitychange ended play pause canplay
  canplaythrough loadeddata loadedmetadata timeupdate close cancel unload`;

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
  const isDirect = $.hasToken("select", currentTarget.$localName) || (type === "submit" && isHtml(currentTarget, "form"));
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

/** Sets a control to a witness's value. It gives whether that changed anything. */
function applyChoice({ kind, subject, value }) {
  if (kind === "option") {
    const options = settledOptions(subject);
    const isSame = options[value] === findIn(options, storedSelected);
    selectIndex(subject, value);
    return !isSame;
  }
  if (kind === "checked") {
    const isSame = storedChecked(subject) === value || (controlType(subject) === "radio" && !value);
    if (!isSame) storeChecked(subject, value);
    return !isSame;
  }
  const before = fieldValue(subject);
  subject.$value = sanitize(subject, value);
  if (before === subject.$value) return false;
  subject.$isDirty = false;
  return true;
}

/** Edits the fields as the witness says. It gives whether the app has heard of it. */
function actOutWitness(witness, event) {
  let hasActed = false;
  forEachOf(witness, (input) => {
    if (!$.hasToken("text option checked", input.kind)) return;
    const control = input.subject;
    const isOwn = control === event.$target && $.hasToken("input change", event.$type);
    const isReachable = isEditable(control);
    if (!applyChoice(input) || isOwn) return;
    $.assume(isReachable);
    hasActed = true;
    $.page().$actsAsUser = true;
    runToCompletion(announceChange, undefined, [control]);
    $.page().$actsAsUser = false;
  });
  return hasActed;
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
    const hasActed = witness !== undefined && actOutWitness(witness, event);
    page.$userMayEdit = witness === undefined;
    if (hasActed || !hasFired) assumeCanFire(entry.$type, target);
    if (event.$ctrlKey !== undefined) page.$userEvent = event;
  }
  page.$event = event;
  if (!hasFired) {
    // Nothing shows that the pointer can get at the element. Games often keep buttons under other screens.
    const needsPointer = event.$clientX !== undefined && target.$nodeType === ELEMENT_NODE;
    return needsPointer && $.maybe("whether an element is covered") ? undefined : [event];
  }
  if (page.$userEvent === event) shareKeys(entry.$arguments[0], event);
  return entry.$arguments;
}

/** The parser goes on, and later scripts run, before a reply comes. */
function blurUnparsedPage(document) {
  const root = documentPart(document);
  if ($.isKnown(root) && root !== null) blurChildren(documentPart(document, "body") ?? root);
  $.open($.global(), "a variable of a script that has not run yet");
}

/** @type {Hooks["runUnit"]} */
function runUnit() {
  const page = $.page();
  const entry = $.entry();
  const document = page.$document;
  page.$run = (page.$run ?? 0) + 1;
  page.$isLoading = entry.$trigger === "script" || document.$readyState !== "complete" || entry.$type === "load";
  const values = entry.$trigger === "event" ? prepareEvent(entry) : entry.$arguments;
  if (values === undefined) return;
  const callee = entry.$callee;
  if ($.isConstructor(callee) && $.attributes(callee, "prototype") === 0) return;
  runToCompletion(callee, entry.$this, values);

  page.$event = undefined;
  if (document.$readyState === "loading" && page.$lastTask !== undefined) blurUnparsedPage(document);
  // The rest of the load comes before the timers that are set during it.
  runTasks(document.$readyState === "complete");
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
