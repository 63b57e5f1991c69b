// The state of form controls, and the part that the user has in it.
//
// While the page's `$userMayEdit` is set, the first read of a control that the user can edit makes its state an
// input. A control's `$settledIn` is the last run that read or wrote it. A slot for state that is missing follows
// the control's attribute.

const INPUT_TYPES = `text search tel url email password date month week time datetime-local number range color
  checkbox radio file submit image reset button hidden`;

/** The types whose value is their attribute. */
const UNEDITABLE_TYPES = "checkbox radio submit image reset button hidden";

/** The types that take any line of text. */
const FREE_TEXT_TYPES = "text search tel password textarea";

/** The `type` of an `input`, or the name of another control. @returns {string} */
function controlType(control) {
  return control.$localName === "input" ? keywordOf(control, "type", INPUT_TYPES) : control.$localName;
}

function isCheckable(control) {
  return $.hasToken("checkbox radio", controlType(control));
}

function noteNewElement(element) {
  // The user has had no chance to edit it.
  if ($.page().$run !== undefined) element.$settledIn = $.page().$run;
  if (element.$localName === "select") element.$needsSelection = true;
}

/** @returns {boolean} */
function isDisabled(element) {
  if (!$.hasToken("button fieldset input optgroup option select textarea", element.$localName)) return false;
  const group = $.hasToken("option optgroup", element.$localName) ? "optgroup" : "fieldset";
  if (hasAttribute(element, "disabled")) return true;
  const inGroup = `${group}[disabled] :scope:not(fieldset[disabled] > legend *)`;
  return decide($.matchSelector(element, inGroup) ?? false);
}

/** Whether an element is connected, shown, enabled and not inert. What is not known counts as usable. */
function isUsable(element) {
  return $.isUsable($.split(element));
}

function isEditable(control) {
  const isLocked = control.$localName !== "select" && !isCheckable(control) && hasAttribute(control, "readonly");
  return !isLocked && isUsable(control);
}

/** Whether the user's choice for the control is still to be made. It gives true at most once in a run. */
function claimChoice(control) {
  const page = $.page();
  if (!page.$userMayEdit || !$.isKnown(control) || control.$settledIn === page.$run) return false;
  control.$settledIn = page.$run;
  return isEditable(control);
}

function settle(control) {
  control.$settledIn = $.page().$run;
}

/** Keeps the choices with which the unit's form would have been submitted. */
function assumeSubmittable(control) {
  const form = $.page().$validatedForm;
  if (form === undefined || formOwner(control) !== form) return;
  const valid = passesOwnConstraints(control);
  if (!$.isOpaque(valid)) $.assume(valid);
}

/** What a field makes of a text. @param {string} text @returns {string} */
function sanitize(field, text) {
  const type = controlType(field);
  if (type === "textarea" || (!$.isKnown(text) && $.hasToken(FREE_TEXT_TYPES, type))) return text;
  if (type !== "range") return $.sanitizeField(text, type);
  const attributes = field.$attributes;
  return `${$.rangeValue(text, attributes.min, attributes.max, attributes.step)}`;
}

function defaultValueOf(field) {
  return field.$localName === "textarea" ? $.textOf(field) : attributeText(field, "value");
}

/** The longest text that the user can type into a field. */
function longestText(field) {
  const limit = $.parseInt(attributeText(field, "maxlength"), 10);
  const applies = $.hasToken(`${FREE_TEXT_TYPES} url email`, controlType(field));
  return applies && $.isKnown(limit) && limit >= 0 ? limit : 2 ** 20;
}

/** The `value` of an `input` or a `textarea`. @returns {string} */
function fieldValue(given) {
  const field = $.split(given);
  const type = controlType(field);
  if ($.isOpaque(type) || type === "file") return $.opaque("the value of a field", $.anyString());
  if ($.hasToken(UNEDITABLE_TYPES, type)) return getAttribute(field, "value") ?? (isCheckable(field) ? "on" : "");
  const usual = field.$value ?? sanitize(field, defaultValueOf(field));
  if (!claimChoice(field)) return usual;
  field.$value = sanitize(field, $.input("text", field, usual, $.anyOf(usual, $.anyString(0, longestText(field)))));
  assumeSubmittable(field);
  return field.$value;
}

/** @param {string} text */
function setFieldValue(given, text) {
  const field = $.split(given);
  if ($.hasToken(UNEDITABLE_TYPES, controlType(field))) return changeAttribute(field, "value", text);
  settle(field);
  field.$value = sanitize(field, text);
  field.$isDirty = true;
}

/** A control that nobody has changed follows its attribute. A recorded one is unchanged if it still agrees with it. */
function followDefault(control, name, old) {
  if (control.$isDirty || !$.isKnown(old)) return;
  if (name === "value" && isHtml(control, "input")) {
    if ($.isKnown(control.$value) && control.$value === (old ?? "")) control.$value = undefined;
  } else if (name === "checked" && isHtml(control, "input")) {
    if (storedChecked(control, old !== undefined) === (old !== undefined)) {
      storeChecked(control, hasAttribute(control, "checked"));
    }
  } else if (name === "selected" && isHtml(control, "option")) {
    setSelected(control, hasAttribute(control, "selected"));
  }
}

function storedChecked(input, byDefault = hasAttribute(input, "checked")) {
  return input.$checked ?? byDefault;
}

/** The radio buttons that exclude each other, this one included. */
function radioGroup(radio) {
  const name = attributeText(radio, "name");
  const root = rootOf(radio);
  if (!$.isKnown(name) || name === "" || !$.isKnown(root) || root === radio) return [radio];
  const elements = possibleMatches($.selectByAttribute(root, "name", name));
  const form = formOwner(radio);
  return filterList(elements, (other) => controlType(other) === "radio" && formOwner(other) === form);
}

/** @param {boolean} checked */
function storeChecked(input, checked) {
  if (controlType(input) === "radio" && checked) {
    forEachOf(radioGroup(input), (other) => {
      settle(other);
      other.$checked = false;
    });
  }
  input.$checked = checked;
}

/** The user may check any one button of a group, but cannot leave all unchecked. */
function chooseRadio(radio) {
  const group = radioGroup(radio);
  const others = filterList(group, (other) => (other === radio || claimChoice(other)) && !storedChecked(other));
  const chosen = findIn(others, (other) => $.input("checked", other, false, $.anyOf(true, false)));
  if (chosen !== null) storeChecked(chosen, true);
}

/** @returns {boolean} */
function isChecked(given) {
  const input = $.split(given);
  if (!isCheckable(input) || !claimChoice(input)) return storedChecked(input);
  if (controlType(input) === "radio") chooseRadio(input);
  else input.$checked = $.input("checked", input, storedChecked(input), $.anyOf(true, false));
  assumeSubmittable(input);
  return storedChecked(input);
}

/** @param {boolean} checked */
function setChecked(given, checked) {
  const input = $.split(given);
  settle(input);
  input.$isDirty = true;
  storeChecked(input, checked);
}

/** @returns {any[]} */
function optionsOf(select) {
  return allMatches($.selectByTag($.split(select), "option"));
}

/** The `select` that an option is in, else null. */
function selectOf(option) {
  return closestWhere(option, (node) => isHtml(node, "select"));
}

function storedSelected(option) {
  return option.$selected ?? hasAttribute(option, "selected");
}

/** Selects the option at an index, and no other. @param {any[]} options @param {number} chosen */
function storeSelection(select, options, chosen) {
  select.$needsSelection = false;
  if ($.isOpaque(options.length)) return;
  forEachOf(options, (option, index) => (option.$selected = index === chosen));
}

/** A drop-down whose options have changed selects the last that asks for it, or else the first that it can. */
function repairSelection(select, options) {
  select.$needsSelection = false;
  if (hasAttribute(select, "multiple")) return;
  const asking = itemAt(filterList(options, storedSelected), -1);
  const isListBox = $.parseInt(attributeText(select, "size"), 10) > 1;
  const chosen = asking ?? (isListBox ? null : findIn(options, (option) => !isDisabled(option)));
  storeSelection(select, options, indexIn(options, chosen));
}

/** The options of a `select`, each with its state up to date. */
function settledOptions(given) {
  const select = $.split(given);
  const options = optionsOf(select);
  if ($.isOpaque(options.length)) return options;
  const hasChanged = select.$needsSelection;
  if (hasChanged) repairSelection(select, options);
  if (!claimChoice(select) || options.length === 0 || hasAttribute(select, "multiple")) return options;
  const usual = indexIn(options, findIn(options, storedSelected));
  const chosen = $.split($.input("option", select, usual, $.anyNumber(usual < 0 ? -1 : 0, options.length - 1, true)));
  forEachOf(options, (option, index) => index === usual || !isDisabled(option) || $.assume(chosen !== index));
  storeSelection(select, options, chosen);
  assumeSubmittable(select);
  return options;
}

/** The first selected option, else null. */
function selectedOption(select) {
  return findIn(settledOptions(select), storedSelected);
}

/** @param {number} index */
function selectIndex(given, index) {
  const select = $.split(given);
  settle(select);
  storeSelection(select, optionsOf(select), index);
}

/** @returns {boolean} */
function isSelected(option) {
  const select = selectOf(option);
  if ($.isOpaque(select) || (select !== null && $.isOpaque(settledOptions(select)))) return $.maybe(UNKNOWN_PAGE);
  return storedSelected(option);
}

/** @param {boolean} selected */
function setSelected(given, selected) {
  const option = $.split(given);
  const select = selectOf(option);
  if (!$.isOpaque(select) && select !== null) {
    settle(select);
    if (selected && !hasAttribute(select, "multiple")) storeSelection(select, optionsOf(select), -1);
    select.$needsSelection = true;
  }
  option.$selected = selected;
}

function optionText(option) {
  return $.collapseSpace($.textOf($.split(option)));
}

/** @returns {string} */
function optionValue(option) {
  return getAttribute(option, "value") ?? optionText(option);
}

/** @returns {string} */
function selectValue(select) {
  const option = selectedOption(select);
  if ($.isUntracked(option)) return $.opaque(UNKNOWN_PAGE, $.anyString());
  return option === null ? "" : optionValue(option);
}

/** Puts a control back to what its attributes say. */
function resetControl(control) {
  settle(control);
  control.$value = control.$checked = control.$isDirty = undefined;
  if (control.$localName !== "select") return;
  const options = optionsOf(control);
  if (!$.isOpaque(options.length)) forEachOf(options, (option) => (option.$selected = undefined));
  control.$needsSelection = true;
}
