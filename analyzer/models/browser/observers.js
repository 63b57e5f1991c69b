// The observers of changes, sizes and visibility.
//
// The page's `$observations` are those that began in the analysis. What the browser had been told to observe calls back
// in units of its own.

/** A record of which only the target and some members are known. @param {string} name */
function observerEntry(name, members) {
  $.open(members, `a part of a ${name}`);
  return members;
}

/** Hands an observer the entries that it has gathered. */
function notifyObserver(observer) {
  const entries = observer.$entries ?? [];
  observer.$entries = undefined;
  if (entries.length > 0) $.call(observer.$callback ?? $.opaque("an observer that was not recorded"), observer, entries, observer);
}

/** @param {string} name @param {Members} members */
function defineObserver(name, members) {
  defineInterface(name, undefined, members, function (callback) {
    this.$callback = requireCallable(callback);
  });
}

/** The browser tells of each new target in the next frame. @param {string} name */
function defineLayoutObserver(name) {
  defineObserver(name, {
    observe(target) {
      if (!$.isOpaque(target) && target?.$nodeType !== ELEMENT_NODE) {
        throw typeError(`Failed to execute 'observe' on '${name}': parameter 1 is not of type 'Element'.`);
      }
      if (this.$entries === undefined) queueTask(() => notifyObserver(this), FRAME_TIME);
      this.$entries = joinLists(this.$entries ?? [], [observerEntry(`${name}Entry`, { target })]);
    },
    unobserve(target) {
      if (this.$entries !== undefined) this.$entries = filterList(this.$entries, (entry) => entry.target !== target);
    },
    disconnect() {
      this.$entries = undefined;
    },
  });
}
defineLayoutObserver("ResizeObserver");
defineLayoutObserver("IntersectionObserver");

defineObserver("MutationObserver", {
  observe(target, options = undefined) {
    if (!$.isOpaque(target) && target?.$nodeType === undefined) {
      throw typeError("Failed to execute 'observe' on 'MutationObserver': parameter 1 is not of type 'Node'.");
    }
    const page = $.page();
    page.$observations = joinLists(page.$observations ?? [], [{ $observer: this, $target: target, $options: options ?? {} }]);
  },
  disconnect() {
    const page = $.page();
    this.$entries = undefined;
    if (page.$observations !== undefined) page.$observations = filterList(page.$observations, (it) => it.$observer !== this);
  },
  takeRecords() {
    const entries = this.$entries ?? [];
    this.$entries = undefined;
    return entries;
  },
});

/** @param {"childList" | "attributes"} type @param {string | null} attributeName */
function noteMutation(target, type, attributeName) {
  forEachOf($.page().$observations, ({ $observer: observer, $target: observed, $options: options }) => {
    const names = type === "attributes" ? options.attributeFilter : undefined;
    if (names === undefined ? !options[type] : indexIn(names, attributeName) < 0) return;
    if (observed !== target && !(options.subtree && containsNode(observed, target))) return;
    if (observer.$entries === undefined) enqueueJob(notifyObserver, observer);
    observer.$entries = joinLists(observer.$entries ?? [], [observerEntry("MutationRecord", { type, target, attributeName })]);
  });
}
