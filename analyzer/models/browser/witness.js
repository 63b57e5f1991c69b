// Edits the page's fields as a witness says, with the events that a user would cause.

/** Fires an event from outside any script, so that the jobs that it leaves run next. @param {string} type */
function fireAsUser(target, type, details, name = "Event") {
  runToCompletion(() => fire(target, type, { bubbles: true, composed: true, ...details }, name), undefined, []);
}

/** Whether a control is already as an input of the witness wants it. */
function holdsChoice({ kind, subject, value }) {
  if (kind === "text") return fieldValue(subject) === sanitize(subject, value);
  if (kind === "checked") return storedChecked(subject) === value || (controlType(subject) === "radio" && !value);
  const option = settledOptions(subject)[value];
  if (option !== undefined && storedSelected(option)) return true;
  // The witness may have been made for another state, with other options.
  $.assume(option !== undefined && !isDisabled(option));
  return false;
}

function storeChoice({ kind, subject, value }) {
  if (kind === "option") selectIndex(subject, value);
  else if (kind === "checked") storeChecked(subject, value);
  else {
    subject.$value = sanitize(subject, value);
    subject.$isDirty = false;
  }
}

/** The events of typing a text. They stop where the unit's own event comes. @param {string} text */
function announceTyping(field, text, event, target) {
  const key = text === "" ? "Backspace" : text[text.length - 1];
  const edit = text === "" ? { inputType: "deleteContentBackward" } : { inputType: "insertText", data: key };
  fireAsUser(field, "input", edit, "InputEvent");
  if (field === target && event.$type === "keyup") return;
  fireAsUser(field, "keyup", { key, code: $.physicalKeyOf(key), keyCode: $.keyCodeOf(key) }, "KeyboardEvent");
  const leaves = field !== target || $.hasToken("blur focusout", event.$type);
  if (leaves) fireAsUser(field, "change", {});
  if (field === target || event.$type === "submit") return;
  fireAsUser(field, "blur", { bubbles: false }, "FocusEvent");
  fireAsUser(field, "focusout", {}, "FocusEvent");
}

/** Makes the witness's choices before `event` reaches `target`. It gives whether the app has heard of any. */
function actOutWitness(witness, event, target) {
  let hasActed = false;
  forEachOf(witness, (input) => {
    const { kind, subject: control } = input;
    if (!$.hasToken("text option checked", kind)) return;
    $.assume(control.$nodeType === ELEMENT_NODE);
    if (holdsChoice(input)) return;
    const ownEvents = kind === "checked" ? "click input change" : "input change";
    if (control === target && $.hasToken(ownEvents, event.$type)) return storeChoice(input);
    $.assume(isEditable(control));
    hasActed = true;
    if (kind === "checked") return runToCompletion(simulateClick, undefined, [control]);
    storeChoice(input);
    if (kind === "text") announceTyping(control, input.value, event, target);
    else runToCompletion(announceChoice, undefined, [control]);
  });
  return hasActed;
}
