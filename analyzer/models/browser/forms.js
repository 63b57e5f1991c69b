// Forms, their lists of controls, and `FormData`.

const LISTED_TAGS = "button fieldset input object output select textarea";

/** The form that an element belongs to, else null. */
function formOwner(element) {
  if (!$.hasToken(LISTED_TAGS, element.$localName)) return null;
  const id = getAttribute(element, "form");
  return isMissing(id) ? closestWhere(element, (node) => isHtml(node, "form")) : elementById(rootOf(element), id);
}

/** The controls of a form or a fieldset, in tree order. @returns {any[]} */
function controlsOf(given) {
  const owner = $.split(given);
  if (owner.$nodeType === undefined) return [];
  const listed = ":is(button, fieldset, input:not([type=image]), object, output, select, textarea)";
  if (isHtml(owner, "form") && hasAttribute(owner, "id")) {
    const root = rootOf(owner);
    if (possibleMatches($.selectByAttribute(root, "form", attributeText(owner, "id"), true)).length > 0) {
      return filterList(selectAll(root, listed), (control) => formOwner(control) === owner);
    }
  }
  return selectAll(owner, listed);
}

/** The control with this name or id, a list if there are several, or undefined. @param {any[]} controls */
function controlByName(controls, key) {
  const found = namedItems(controls, key);
  if ($.isOpaque(found.length)) return found;
  return found.length > 1 ? newStaticList(found, "RadioNodeList") : found[0];
}

/** The control that hides a built-in property of its form, else undefined. @param {string} key */
function namedControl(form, key) {
  const controls = controlsOf(form);
  return $.isOpaque(controls.length) ? undefined : controlByName(controls, key);
}

defineInterface("RadioNodeList", "NodeList", {
  get value() {
    const radio = findIn(itemsOf(this), (item) => controlType(item) === "radio" && isChecked(item));
    return radio === null ? "" : fieldValue(radio);
  },
  set value(value) {
    const text = `${value}`;
    const radio = findIn(itemsOf(this), (item) => controlType(item) === "radio" && fieldValue(item) === text);
    if (radio !== null) setChecked(radio, true);
  },
});

defineInterface("HTMLFormControlsCollection", "HTMLCollection", {
  namedItem(name) {
    return controlByName(itemsOf(this), `${name}`) ?? null;
  },
}).$traps = listTraps(liveItems, controlByName);

function skipsValidation(form, submitter) {
  return hasAttribute(form, "novalidate") || (!isMissing(submitter) && hasAttribute(submitter, "formnovalidate"));
}

function submitForm(form) {
  if (keywordOf(form, "method", "get post dialog") !== "dialog") return leavePage();
  const dialog = closestWhere(form, (node) => isHtml(node, "dialog"));
  if (!isMissing(dialog)) closeDialog(dialog);
}

function requestSubmit(form, submitter) {
  if (!isConnected(form) || (!skipsValidation(form, submitter) && !checkValidity(form))) return;
  if (fire(form, "submit", { bubbles: true, cancelable: true, submitter }, "SubmitEvent")) submitForm(form);
}

function resetForm(form) {
  if (!fire(form, "reset", { bubbles: true, cancelable: true })) return;
  const controls = controlsOf(form);
  if (!$.isOpaque(controls.length)) forEachOf(controls, resetControl);
}

defineElement("Form", {
  ...validityCheckMembers,
  requestSubmit(submitter = null) {
    requestSubmit($.split(this), submitter);
  },
  reset() {
    resetForm($.split(this));
  },
  submit() {
    submitForm($.split(this));
  },
}).$traps = listTraps(controlsOf, controlByName);
defineAccessor(interfaces.HTMLFormElement, "length", function () {
  return namedControl(this, "length") ?? controlsOf(this).length;
});
$.define(interfaces.HTMLFormElement, symbols.iterator, arrayValues, HIDDEN);
reflect("HTMLFormElement", reflections.text, "name target");
reflect("HTMLFormElement", reflections.flag, "noValidate");
reflect("HTMLFormElement", keywordReflection("get post dialog"), "method");
reflect(
  "HTMLFormElement",
  { ...reflections.url, read: (form, name) => reflections.url.read(form, name) || $.page().$url },
  "action",
);
defineCollection("HTMLFormElement", "elements", controlsOf, "HTMLFormControlsCollection");
defineCollection("HTMLFieldSetElement", "elements", controlsOf);

/** The names and values that a form would submit. */
function formEntries(form, submitter) {
  const controls = controlsOf(form);
  if ($.isOpaque(controls.length)) return $.opaque(UNKNOWN_PAGE);
  const pairs = [];
  forEachOf(controls, (control) => {
    const name = attributeText(control, "name");
    const type = controlType(control);
    if (name === "" || $.hasToken("fieldset object output", type) || isDisabled(control)) return;
    if ($.hasToken("button submit reset", type)) {
      if (control === submitter) append(pairs, [name, attributeText(control, "value")]);
    } else if (type === "select") {
      const chosen = filterList(settledOptions(control), (option) => storedSelected(option) && !isDisabled(option));
      if ($.isOpaque(chosen.length)) append(pairs, [name, $.opaque(UNKNOWN_PAGE)]);
      else forEachOf(chosen, (option) => append(pairs, [name, optionValue(option)]));
    } else if (type === "file") {
      append(pairs, [name, $.opaque("a chosen file")]);
    } else if (!isCheckable(control) || isChecked(control)) {
      append(pairs, [name, fieldValue(control)]);
    }
  });
  return pairs;
}

defineInterface("FormData", undefined, {}, function (form = undefined, submitter = null) {
  if ($.isUntracked(form)) this.$pairs = $.opaque(UNKNOWN_PAGE);
  else if (form === undefined) this.$pairs = [];
  else if (isHtml(form, "form")) this.$pairs = formEntries($.split(form), submitter);
  else throw typeError("Failed to construct 'FormData': parameter 1 is not of type 'HTMLFormElement'");
});
definePairList("FormData", {
  read: (data) => data.$pairs ?? $.opaque("form data that was made before the snapshot"),
  write: (data, pairs) => (data.$pairs = pairs),
  toValue: (value) => ($.isUntracked(value) || $.isObject(value) ? $.opaque("a file") : `${value}`),
});
