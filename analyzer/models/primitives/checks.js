// What the models of primitives share. They convert each argument in the standard's order, and leave the rest to an
// operation, so that an unknown argument gives an unknown result without a fork.

/** An unknown string is split into at most this many parts that are told apart. Any further ones are opaque. */
const MAX_LISTED_PARTS = 4;

/** @returns {string} */
function opaqueString() {
  return opaqueResult($.anyString());
}

/** @returns {string} */
function localeString() {
  return $.opaque("text in a locale's format", $.anyString(1));
}

/** Whether an optional argument is left out. An opaque one counts as given. */
function isOmitted(value) {
  return !$.isOpaque(value) && value === undefined;
}

/** Whether a value is a constant, or follows from inputs alone. */
function isDecidable(value) {
  return $.isKnown(value) || $.isChosen(value);
}

/** Whether a check fails. It does not for a value that is merely opaque. @param {boolean} passes */
function failsCheck(passes) {
  return !$.isOpaque(passes) && !passes;
}

/**
 * Gives the result of an operation, or throws where that is null.
 * @param {string} name The class of the error.
 * @param {string} message
 */
function resultOrThrow(result, name, message) {
  if ($.isOpaque(result)) $.assume(result !== null);
  else if (result === null) throw newError(name, message);
  return result;
}

/** @param {number} number @param {number} least @param {number} most @param {string} subject */
function requireBetween(number, least, most, subject) {
  if (!$.isOpaque(number) && (number < least || number > most)) {
    throw rangeError(`${subject} must be between ${least} and ${most}`);
  }
  return number;
}

/**
 * The primitive that a method's receiver is, or wraps.
 * @param {string} type What `typeof` gives for it.
 * @param {string} name The `$class` of its wrapper.
 */
function thisPrimitive(receiver, type, name) {
  if ($.isUntracked(receiver)) return opaqueResult(type === "string" ? $.anyString() : undefined);
  if (!failsCheck(typeof receiver === type)) return receiver;
  requireClass(receiver, name);
  return receiver.$primitive;
}

/** The primitive for a call, or its wrapper for `new`. @param {string} name */
function primitiveOrWrapper(primitive, name, newTarget) {
  if (newTarget === undefined) return primitive;
  return wrapPrimitive($.create(prototypeFor(newTarget, intrinsics[`%${name}.prototype%`])), name, primitive);
}

/**
 * An array whose length may be unknown. It forks into one path for each small length, and one for all others.
 * @param {number} count
 * @param {(index: number) => any} partAt
 */
function listOfParts(count, partAt) {
  const parts = [];
  const listed = $.isOpaque(count) ? count : $.split($.min(count, MAX_LISTED_PARTS + 1));
  if ($.isKnown(listed)) {
    for (let index = 0; index < listed; index++) append(parts, partAt(index));
    if (listed <= MAX_LISTED_PARTS || ($.isKnown(count) && count === listed)) return parts;
  }
  blurArray(parts, "a part of an unknown string");
  return parts;
}

/** Cuts a new array down to `limit` elements. @param {any[]} parts @param {number} limit */
function limitParts(parts, limit) {
  if (parts.length > limit) parts.length = limit;
  return parts;
}

/** The second argument of `split`. @returns {number} */
function toSplitLimit(limit) {
  return isOmitted(limit) ? 2 ** 32 - 1 : +limit >>> 0;
}
