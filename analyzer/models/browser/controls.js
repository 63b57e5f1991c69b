// The interfaces of form controls.

/** @type {Members} */
const fieldMembers = {
  get value() {
    return fieldValue(this);
  },
  set value(value) {
    setFieldValue(this, textOrEmpty(value));
  },
  setRangeText() {
    setFieldValue(this, $.opaque("a text that was edited in place", $.anyString()));
  },
};

defineElement("Input", {
  get checked() {
    return isChecked(this);
  },
  set checked(value) {
    setChecked(this, !!value);
  },
  get indeterminate() {
    return this.$indeterminate ?? false;
  },
  set indeterminate(value) {
    this.$indeterminate = !!value;
  },
  get valueAsNumber() {
    if (!$.hasToken("number range", controlType(this))) return $.opaque("a date as a number", $.anyNumber());
    const text = fieldValue(this);
    return text === "" ? NaN : +text;
  },
  set valueAsNumber(value) {
    const isPlain = $.hasToken("number range", controlType(this));
    setFieldValue(this, isPlain ? `${+value}` : $.opaque("a number as a date", $.anyString()));
  },
  get valueAsDate() {
    return $.opaque("the date in a field");
  },
  set valueAsDate(_value) {
    setFieldValue(this, $.opaque("the date in a field", $.anyString()));
  },
  stepUp() {
    setFieldValue(this, $.opaque("a stepped value", $.anyString()));
  },
  stepDown() {
    setFieldValue(this, $.opaque("a stepped value", $.anyString()));
  },
});
reflect("HTMLInputElement", keywordReflection(INPUT_TYPES), "type");
reflect("HTMLInputElement", reflections.text, "defaultValue min max step pattern");
reflect("HTMLInputElement", reflections.flag, "defaultChecked");

defineElement("TextArea", {
  get type() {
    return "textarea";
  },
  get defaultValue() {
    return defaultValueOf(this);
  },
  set defaultValue(value) {
    replaceWithText($.split(this), `${value}`);
  },
});
extendInterfaces("HTMLInputElement HTMLTextAreaElement", fieldMembers);
reflect("HTMLInputElement HTMLTextAreaElement", reflections.text, "placeholder");
reflect("HTMLInputElement HTMLTextAreaElement", reflections.flag, "readOnly");
reflect(
  "HTMLInputElement HTMLTextAreaElement",
  integerReflection(() => -1),
  "maxLength minLength",
);

defineElement("Button");
reflect("HTMLButtonElement", keywordReflection("submit reset button"), "type");
reflect("HTMLButtonElement", reflections.text, "value");

defineElement("Option", {
  get value() {
    return optionValue(this);
  },
  set value(value) {
    changeAttribute(this, "value", `${value}`);
  },
  get text() {
    return optionText(this);
  },
  set text(value) {
    replaceWithText($.split(this), `${value}`);
  },
  get label() {
    return getAttribute(this, "label") ?? optionText(this);
  },
  set label(value) {
    changeAttribute(this, "label", `${value}`);
  },
  get selected() {
    return isSelected($.split(this));
  },
  set selected(value) {
    setSelected(this, !!value);
  },
  get index() {
    const select = selectOf(this);
    return isMissing(select) ? 0 : positionIn(optionsOf(select), this);
  },
});
reflect("HTMLOptionElement", reflections.flag, "defaultSelected");
defineElement("OptGroup");

defineElementFactory("Option", "option", function (text = "", value, isDefault, selected) {
  replaceWithText(this, `${text}`);
  if (value !== undefined) changeAttribute(this, "value", `${value}`);
  if (isDefault) setFlag(this, "selected", true);
  this.$selected = !!selected;
});

/** The `select` itself, or the one whose options these are. */
function ownerSelect(object) {
  return $.split(object.$nodeType === undefined ? object.$owner : object);
}

function removeOption(select, index) {
  const option = $.split(index < 0 ? null : itemAt(optionsOf(select), index));
  if ($.isUntracked(option)) loosenChildren(select);
  else if (option !== null) detachNode(option);
}

/** Removes options from the end, or adds empty ones. @param {number} length */
function resizeOptions(select, length) {
  const options = optionsOf(select);
  if ($.isKnown(length) && length === 0 && !$.isKnown(options.length)) return detachChildren(select);
  if (!$.isKnown(length) || !$.isKnown(options.length)) return blurChildren(select);
  for (let index = length; index < options.length; index++) detachNode(options[index]);
  for (let index = options.length; index < length; index++) insertNode(select, newElement("option", null), null);
}

/** @type {Members} */
const optionListMembers = {
  get length() {
    return optionsOf(ownerSelect(this)).length;
  },
  set length(value) {
    resizeOptions(ownerSelect(this), value >>> 0);
  },
  get selectedIndex() {
    const options = settledOptions(ownerSelect(this));
    return positionIn(options, findIn(options, storedSelected));
  },
  set selectedIndex(value) {
    selectIndex(ownerSelect(this), value | 0);
  },
  add(option, position = undefined) {
    const select = ownerSelect(this);
    const isIndex = typeof position === "number";
    const before = isIndex ? (position < 0 ? null : itemAt(optionsOf(select), position)) : (position ?? null);
    insertNode(
      isMissing(before) || $.isUntracked(before) ? select : before.$parent,
      requireNode(option, "add"),
      before,
    );
  },
  remove(...values) {
    if (values.length > 0) removeOption(ownerSelect(this), values[0] | 0);
    else detachNode($.split(this));
  },
};

/** @type {Traps} */
const optionListTraps = {
  ...listTraps((receiver) => (ownerSelect(receiver) === undefined ? [] : optionsOf(ownerSelect(receiver)))),
  set(_holder, key, option, receiver) {
    if (typeof key === "symbol" || ($.isKnown(key) && toArrayIndex(key) < 0)) return undefined;
    const select = ownerSelect(receiver);
    if (isMissing(option)) {
      removeOption(select, +key);
      return true;
    }
    if (+key > optionsOf(select).length) resizeOptions(select, +key);
    const old = $.split(itemAt(optionsOf(select), +key));
    const isReplaced = !isMissing(old) && !$.isUntracked(old);
    insertNode(isReplaced ? old.$parent : select, requireNode(option, "add"), old);
    if (isReplaced) detachNode(old);
    return true;
  },
};

defineElement("Select", {
  get type() {
    return hasAttribute(this, "multiple") ? "select-multiple" : "select-one";
  },
  get value() {
    return selectValue(this);
  },
  set value(value) {
    const text = `${value}`;
    const options = optionsOf(this);
    selectIndex(
      this,
      positionIn(
        options,
        findIn(options, (option) => optionValue(option) === text),
      ),
    );
  },
  item(index) {
    return itemAt(optionsOf(this), index >>> 0);
  },
}).$traps = optionListTraps;
$.define(interfaces.HTMLSelectElement, symbols.iterator, arrayValues, HIDDEN);

defineInterface("HTMLOptionsCollection", "HTMLCollection", {}).$traps = optionListTraps;
extendInterfaces("HTMLSelectElement HTMLOptionsCollection", optionListMembers);
defineCollection("HTMLSelectElement", "options", optionsOf, "HTMLOptionsCollection");
defineCollection("HTMLSelectElement", "selectedOptions", (select) =>
  filterList(settledOptions(select), storedSelected),
);

defineElement("Output", {
  get value() {
    return $.textOf($.split(this));
  },
  set value(value) {
    replaceWithText($.split(this), `${value}`);
  },
});

defineElement("FieldSet");

const LABELABLE = "button, input:not([type=hidden]), meter, output, progress, select, textarea";

/** The control that a label stands for, else null. */
function labelledControl(label) {
  const id = getAttribute(label, "for");
  return isMissing(id) ? selectFirst(label, LABELABLE) : elementById(rootOf(label), id);
}

defineElement("Label", {
  get control() {
    return labelledControl($.split(this));
  },
});
reflect("HTMLLabelElement", reflections.text, "htmlFor");

{
  const labelable = "HTMLButtonElement HTMLInputElement HTMLOutputElement HTMLSelectElement HTMLTextAreaElement";
  const listed = `${labelable} HTMLFieldSetElement`;
  extendInterfaces(labelable, {
    get labels() {
      const labels = selectAll(rootOf($.split(this)), "label");
      return newStaticList(filterList(labels, (label) => labelledControl(label) === this));
    },
  });
  extendInterfaces(listed, validityMembers);
  extendInterfaces(listed, {
    get form() {
      return formOwner(this);
    },
  });
  reflect(listed, reflections.text, "name");
}
reflect("HTMLInputElement HTMLSelectElement", reflections.flag, "multiple");
reflect("HTMLInputElement HTMLSelectElement HTMLTextAreaElement", reflections.flag, "required");
reflect(
  `HTMLButtonElement HTMLFieldSetElement HTMLInputElement HTMLOptGroupElement HTMLOptionElement HTMLSelectElement
  HTMLTextAreaElement`,
  reflections.flag,
  "disabled",
);
