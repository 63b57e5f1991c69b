// Runs one call as the browser did, so that the result can be compared with the state that the browser reached.

/** Moves the timers that this run has set to the page's list, in the form of recorded ones. */
function listNewTimers() {
  const page = $.page();
  let added = [];
  visitTasks(({ $timer: timer }) => {
    if (timer.$kind === "task") return;
    const isFrame = timer.$kind === "frame";
    const delay = timer.$isDelayKnown ? timer.$delay : $.opaque("the delay of a timer");
    const listed = { $id: timer.$id, $kind: timer.$kind, $callback: timer.$callback.$code ?? timer.$callback };
    listed.$arguments = isFrame ? [] : timer.$arguments;
    listed.$delay = isFrame ? 0 : delay;
    added = joinLists([listed], added);
  });
  if (!$.isKnown(page.$lastTask) || page.$lastTask !== undefined) page.$timers = joinLists(page.$timers, added);
}

/** @type {Hooks["runCallAlone"]} */
function runCallAlone() {
  const page = $.page();
  const entry = $.entry();
  page.$run = 1;
  page.$event = entry.$event;
  page.$lastTimerId = entry.$lastTimerId;
  try {
    $.apply(entry.$callee, entry.$this, entry.$arguments);
  } catch (error) {
    entry.$threw = true;
    entry.$error = error;
    return listNewTimers();
  }
  entry.$threw = false;
  listNewTimers();
}

/** @type {Hooks["readAttribute"]} */
function readAttribute() {
  const entry = $.entry();
  const { $this: object, $attribute: name } = entry;
  if (name === "focusedElement") return void (entry.$result = focusedElement() ?? documentPart(object, "body"));
  // The page may have put its own getter in front of the browser's.
  for (let holder = object; $.isKnown(holder) && holder !== null; holder = $.getPrototype(holder)) {
    if (holder === object && object.$nodeType !== undefined) continue;
    if ($.attributes(holder, name) < 0 || !($.attributes(holder, name) & ACCESSOR)) continue;
    entry.$result = $.call($.ownValue(holder, name), object);
    return;
  }
  entry.$result = $.getSlot(object, name) ?? $.opaque("an attribute with no getter");
}
