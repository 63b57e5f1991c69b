// The classes of events, and the events that the browser fires by itself.

/** For each class, the members of its dictionary with their defaults. Those of its parents come first. */
const eventDefaults = $.create(null);

/** Sets all the slots of a new event. @param {string} name Its class. */
function initializeEvent(event, name, type, given) {
  event.$type = `${type}`;
  event.$target = event.$currentTarget = null;
  event.$eventPhase = 0;
  event.$defaultPrevented = event.$cancelBubble = event.$isTrusted = false;
  event.$timeStamp = $.opaque("the time of an event", $.anyNumber(0));
  event.$path = [];
  defineMembers(event, eventUnforgeables, ENUMERABLE);
  const defaults = eventDefaults[name];
  const keys = $.ownKeys(defaults);
  for (let index = 0; index < keys.length; index++) {
    const fallback = defaults[keys[index]];
    const value = given?.[keys[index]];
    const isGiven = $.isOpaque(value) || value !== undefined;
    $.setSlot(event, keys[index], !isGiven ? fallback : typeof fallback === "boolean" ? !!value : value);
  }
  return event;
}

/** @param {string} name @param {string | undefined} parent @param {Members} members */
function defineEventClass(name, parent, defaults, members = {}) {
  const inherited = parent === undefined ? {} : eventDefaults[parent];
  eventDefaults[name] = defineMembers(defineMembers($.create(null), inherited), defaults);
  const prototype = defineInterface(name, parent, {}, function (...values) {
    if (values.length === 0) throw typeError(`Failed to construct '${name}': 1 argument required`);
    initializeEvent(this, name, values[0], values[1]);
  });
  defineSlotGetters(prototype, joinTexts($.ownKeys(defaults), " "));
  defineMembers(prototype, members, PLAIN);
}

const eventUnforgeables = unforgeableMembers("Event", {
  get isTrusted() {
    return this.$isTrusted;
  },
});

function preventDefault(event) {
  if (event.$cancelable) event.$defaultPrevented = true;
}

function initializeLegacyEvent(event, type, bubbles, cancelable) {
  event.$type = `${type}`;
  event.$bubbles = !!bubbles;
  event.$cancelable = !!cancelable;
  event.$defaultPrevented = false;
}

defineEventClass(
  "Event",
  undefined,
  { bubbles: false, cancelable: false, composed: false },
  {
    get srcElement() {
      return this.$target;
    },
    get cancelBubble() {
      return this.$cancelBubble;
    },
    set cancelBubble(value) {
      if (value) this.$cancelBubble = true;
    },
    get returnValue() {
      return !this.$defaultPrevented;
    },
    set returnValue(value) {
      if (!value) preventDefault(this);
    },
    composedPath() {
      if (this.$path !== undefined) return mapList(this.$path, (stop) => stop.$current);
      if (this.$route !== undefined) return copyList(this.$route);
      // An event that never fired does not show where in a shadow tree it began.
      if (this.$target?.$shadowRoot !== undefined) return $.opaque("the path of an event in a shadow tree");
      return this.$eventPhase === 0 ? [] : mapList(eventPath(this.$target, this), (stop) => stop.$current);
    },
    initEvent(type, bubbles = false, cancelable = false) {
      initializeLegacyEvent(this, type, bubbles, cancelable);
    },
    preventDefault() {
      preventDefault(this);
    },
    stopPropagation() {
      this.$cancelBubble = true;
    },
    stopImmediatePropagation() {
      this.$cancelBubble = this.$isStoppedAtOnce = true;
    },
  },
);
defineSlotGetters(interfaces.Event, "type target currentTarget eventPhase defaultPrevented timeStamp");
defineConstants("Event", { NONE: 0, CAPTURING_PHASE, AT_TARGET, BUBBLING_PHASE });

defineEventClass(
  "CustomEvent",
  "Event",
  { detail: null },
  {
    initCustomEvent(type, bubbles = false, cancelable = false, detail = null) {
      initializeLegacyEvent(this, type, bubbles, cancelable);
      this.$detail = detail;
    },
  },
);

/** Whether the user chooses the keys of this event. */
function hasChosenKeys(event) {
  return event === $.page().$userEvent;
}

function keyOf(event) {
  if (!hasChosenKeys(event)) return event.$key;
  const key = $.input("key", undefined, event.$key, $.anyString(1, 12));
  if (event.$type === "keypress") $.assume($.charCodeOf(key) >= 13);
  return key;
}

function keyCodeOf(event) {
  if (!hasChosenKeys(event)) return event.$keyCode;
  return event.$type === "keypress" ? $.charCodeOf(keyOf(event)) : $.keyCodeOf(keyOf(event));
}

/** @param {string} name Like `ctrlKey`. */
function modifierOf(event, name) {
  const usual = $.getSlot(event, name);
  // A shortcut types no character.
  const isChosen = hasChosenKeys(event) && (event.$type !== "keypress" || name === "shiftKey");
  return isChosen ? $.input("modifier", name, usual, $.anyOf(true, false)) : usual;
}

const noModifiers = { ctrlKey: false, shiftKey: false, altKey: false, metaKey: false };
const modifierNames = { __proto__: null, Control: "ctrlKey", Shift: "shiftKey", Alt: "altKey", Meta: "metaKey" };

const modifierMembers = {
  getModifierState(key) {
    const name = modifierNames[key];
    return name === undefined ? $.maybe("the state of a lock key") : modifierOf(this, name);
  },
};
forEachOf($.ownKeys(noModifiers), (name) => {
  defineAccessor(modifierMembers, name, function () {
    return modifierOf(this, name);
  });
});

defineEventClass(
  "UIEvent",
  "Event",
  { view: null, detail: 0 },
  {
    get which() {
      if (this.$key !== undefined) return keyCodeOf(this);
      return this.$which ?? (this.$button === undefined ? 0 : this.$button + 1);
    },
  },
);

defineEventClass(
  "KeyboardEvent",
  "UIEvent",
  { ...noModifiers, key: "", code: "", keyCode: 0, charCode: 0, location: 0, repeat: false, isComposing: false },
  {
    get key() {
      return keyOf(this);
    },
    get code() {
      return hasChosenKeys(this) ? $.physicalKeyOf(keyOf(this)) : this.$code;
    },
    get keyCode() {
      return keyCodeOf(this);
    },
    get charCode() {
      return this.$type === "keypress" && hasChosenKeys(this) ? keyCodeOf(this) : this.$charCode;
    },
  },
);

defineEventClass(
  "MouseEvent",
  "UIEvent",
  { ...noModifiers, screenX: 0, screenY: 0, clientX: 0, clientY: 0, button: 0, buttons: 0, relatedTarget: null },
  {
    initMouseEvent(type, ...values) {
      initializeLegacyEvent(this, type, values[0], values[1]);
      const names = "view detail screenX screenY clientX clientY ctrlKey altKey shiftKey metaKey button relatedTarget";
      forEachOf(wordsOf(names), (name, index) => $.setSlot(this, name, values[index + 2] ?? $.getSlot(this, name)));
    },
  },
);
extendInterfaces("KeyboardEvent MouseEvent", modifierMembers);

defineEventClass("PointerEvent", "MouseEvent", { pointerId: 0, pointerType: "", isPrimary: false });
defineEventClass("WheelEvent", "MouseEvent", { deltaX: 0, deltaY: 0, deltaZ: 0, deltaMode: 0 });
defineEventClass("DragEvent", "MouseEvent", { dataTransfer: null });
defineEventClass("FocusEvent", "UIEvent", { relatedTarget: null });
defineEventClass("InputEvent", "UIEvent", { data: null, inputType: "", isComposing: false });
defineEventClass("SubmitEvent", "Event", { submitter: null });
defineEventClass("HashChangeEvent", "Event", { oldURL: "", newURL: "" });
defineEventClass("PopStateEvent", "Event", { state: null });
defineEventClass("ProgressEvent", "Event", { lengthComputable: false, loaded: 0, total: 0 });

/** Fires an event as the browser does. It gives false if a listener prevented the default. @param {string} type */
function fire(target, type, given = {}, name = "Event") {
  const event = initializeEvent(newInstance(name), name, type, given);
  event.$isTrusted = true;
  return dispatch(target, event);
}
