// Constraint validation.

function willValidate(control) {
  if (!$.hasToken("input select textarea", control.$localName)) return false;
  if ($.hasToken("hidden reset button submit image", controlType(control))) return false;
  return !isDisabled(control) && (control.$localName === "select" || !hasAttribute(control, "readonly"));
}

/** Whether the control has a text that is not empty, to which the constraints of some types apply. */
function hasTextOfType(control, types) {
  return $.hasToken(types, controlType(control)) && fieldValue(control) !== "";
}

/** Compares the value with the attribute `min` or `max`. Dates and times compare as text. */
function isBeyond(control, bound) {
  if (!hasAttribute(control, bound)) return false;
  const type = controlType(control);
  const limit = $.sanitizeField(attributeText(control, bound), type);
  if (limit === "" || !hasTextOfType(control, "number date month week time datetime-local")) return false;
  const value = type === "number" ? +fieldValue(control) : fieldValue(control);
  return bound === "min" ? value < /** @type {any} */ (limit) : value > /** @type {any} */ (limit);
}

function mismatchesStep(control) {
  const text = attributeText(control, "step");
  if (text === "any" || !hasTextOfType(control, "number")) return false;
  const base = +(getAttribute(control, "min") ?? attributeText(control, "value")) || 0;
  const size = +text > 0 ? +text : 1;
  if (size === 1 && base % 1 === 0) return +fieldValue(control) % 1 !== 0;
  const excess = ((((+fieldValue(control) - base) / size) % 1) + 1) % 1;
  return excess > 1e-7 && excess < 1 - 1e-7;
}

function mismatchesPattern(control) {
  if (!hasAttribute(control, "pattern") || !hasTextOfType(control, "text search tel url email password")) return false;
  try {
    return !newRegExp(`^(?:${attributeText(control, "pattern")})$`, "v").test(fieldValue(control));
  } catch {
    return false;
  }
}

/** Whether a control has the fault, by its name in `ValidityState`. @type {Record<string, (control: any) => boolean>} */
const constraintFaults = {
  valueMissing(control) {
    if (!hasAttribute(control, "required")) return false;
    const type = controlType(control);
    if (type === "radio") return findIn(radioGroup(control), isChecked) === null;
    if (type === "checkbox") return !isChecked(control);
    return (type === "select" ? selectValue(control) : fieldValue(control)) === "";
  },
  typeMismatch(control) {
    if (hasTextOfType(control, "url")) return $.resolveUrl(fieldValue(control)) === null;
    if (!hasTextOfType(control, "email")) return false;
    return hasAttribute(control, "multiple") ? $.maybe("a list of addresses") : !$.isEmailAddress(fieldValue(control));
  },
  patternMismatch: mismatchesPattern,
  tooLong: () => false,
  tooShort(control) {
    // Only what the user has typed can be too short.
    if (!hasAttribute(control, "minlength") || control.$isDirty) return false;
    const least = +attributeText(control, "minlength");
    return hasTextOfType(control, `${FREE_TEXT_TYPES} url email`) && fieldValue(control).length < least;
  },
  rangeUnderflow: (control) => isBeyond(control, "min"),
  rangeOverflow: (control) => isBeyond(control, "max"),
  stepMismatch: mismatchesStep,
  badInput: () => false,
  customError: (control) => !!control.$customError,
};
const faultNames = $.ownKeys(constraintFaults);

/** @returns {boolean} */
function passesOwnConstraints(control) {
  if (!willValidate(control)) return true;
  for (let index = 0; index < faultNames.length; index++) {
    const fault = constraintFaults[faultNames[index]](control);
    if ($.isOpaque(fault)) return $.maybe("the validity of an unknown value");
    if (fault) return false;
  }
  return true;
}

/** Whether a control, or each one in a form or fieldset, is valid. @returns {boolean} */
function isValid(element) {
  if (!$.hasToken("form fieldset", element.$localName)) return passesOwnConstraints(element);
  return findIn(controlsOf(element), (control) => !passesOwnConstraints(control)) === null;
}

function checkValidity(given) {
  const element = $.split(given);
  const controls = isHtml(element, "form") ? controlsOf(element) : [element];
  const invalid = filterList(controls, (control) => !passesOwnConstraints(control));
  if ($.isOpaque(invalid.length)) return $.maybe(UNKNOWN_PAGE);
  forEachOf(invalid, (control) => fire(control, "invalid", { cancelable: true }));
  return invalid.length === 0;
}

defineInterface("ValidityState", undefined, {
  get valid() {
    return this.$owner === undefined ? $.maybe("a recorded validity") : passesOwnConstraints(this.$owner);
  },
});
forEachOf(faultNames, (name) => {
  defineAccessor(interfaces.ValidityState, name, function () {
    return this.$owner === undefined ? $.maybe("a recorded validity") : constraintFaults[name](this.$owner);
  });
});

/** @type {Members} */
const validityCheckMembers = {
  checkValidity() {
    return checkValidity(this);
  },
  reportValidity() {
    return checkValidity(this);
  },
};

/** @type {Members} */
const validityMembers = {
  ...validityCheckMembers,
  setCustomValidity(message) {
    this.$customError = `${message}`;
  },
};
defineMembers(validityMembers, {
  get willValidate() {
    return willValidate(this);
  },
  get validity() {
    return newView("ValidityState", $.split(this), "validity");
  },
  get validationMessage() {
    if (passesOwnConstraints(this)) return "";
    return this.$customError || $.opaque("the browser's message for an invalid field", $.anyString(1));
  },
});
