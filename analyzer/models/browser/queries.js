// Turns the answers of the selector engine into elements, forking where they depend on unknown values.

/** With more undecided candidates than this, a query is opaque. */
const MAX_CANDIDATES = 24;

/** Whether an element is in the state that a pseudo-class names. @param {string} state @returns {boolean} */
function isInState(element, state) {
  switch (state) {
    case "checked":
      return isHtml(element, "option") ? isSelected(element) : isCheckable(element) && isChecked(element);
    case "disabled":
      return isDisabled(element);
    case "enabled":
      return !isDisabled(element);
    case "required":
      return hasAttribute(element, "required");
    case "valid":
      return isValid(element);
    case "invalid":
      return !isValid(element);
    case "focus":
      return $.page().$document.$activeElement === element && !isHtml(element, "body");
    default:
      return $.maybe(`the pseudo-class :${state}`);
  }
}

/** @param {Verdict} verdict @returns {boolean} */
function decide(verdict) {
  let rest = verdict;
  while (typeof rest !== "boolean") {
    const answer = rest.state === undefined ? rest.test : isInState(rest.element, rest.state);
    if ($.isOpaque(answer)) return $.maybe(UNKNOWN_PAGE);
    rest = answer ? rest.yes : rest.no;
  }
  return rest;
}

/**
 * The first match, or null.
 * @param {Matches} matches
 * @param {boolean} isUnique Whether a match rules out an earlier one in unknown markup, as an id does.
 */
function firstMatch(matches, isUnique = false) {
  if ($.isArray(matches)) return matches.length === 0 ? null : matches[0];
  const { candidates, isOpen } = matches;
  if (!$.isKnown(candidates.length) || (isOpen && !isUnique)) return $.opaque(UNKNOWN_PAGE);
  const last = candidates[candidates.length - 1];
  if (isUnique && last?.verdict === true) return last.element;
  if (candidates.length > MAX_CANDIDATES) return $.opaque(UNKNOWN_PAGE);
  for (let index = 0; index < candidates.length; index++) {
    const answer = decide(candidates[index].verdict);
    if ($.isOpaque(answer)) return $.opaque(UNKNOWN_PAGE);
    if (answer) return candidates[index].element;
  }
  return isOpen ? $.opaque(UNKNOWN_PAGE) : null;
}

/** An array of the matches, or an opaque value. @param {Matches} matches @returns {any[]} */
function allMatches(matches) {
  if ($.isArray(matches)) return matches;
  const { candidates, isOpen } = matches;
  if (!$.isKnown(candidates.length) || isOpen) return $.opaque(UNKNOWN_PAGE);
  const found = [];
  let undecided = 0;
  for (let index = 0; index < candidates.length; index++) {
    const answer = decide(candidates[index].verdict);
    if ($.isOpaque(answer) || (!$.isKnown(answer) && ++undecided > MAX_CANDIDATES)) return $.opaque(UNKNOWN_PAGE);
    if (answer) append(found, candidates[index].element);
  }
  return found;
}

/** The elements that may match, without those in unknown markup. @param {Matches} matches @returns {any[]} */
function possibleMatches(matches) {
  return $.isArray(matches) ? matches : mapList(matches.candidates, (candidate) => candidate.element);
}

/** @template T @param {T | null} answer @param {string} selector @returns {T} */
function requireValidSelector(answer, selector) {
  if (answer !== null && (!$.isChosen(selector) || $.isSelector(selector))) return /** @type {T} */ (answer);
  throw domException("SyntaxError", `'${selector}' is not a valid selector`);
}

/** @param {string} selector */
function selectFirst(root, selector) {
  const text = $.split(selector);
  const matches = requireValidSelector($.select($.split(root), text, true), text);
  return firstMatch(matches, $.isKnown(text) && text[0] === "#" && wordsOf(text).length === 1);
}

/** @param {string} selector */
function selectAll(root, selector) {
  const text = $.split(selector);
  return allMatches(requireValidSelector($.select($.split(root), text), text));
}

/** @param {string} selector */
function matchesSelector(element, selector, scope = undefined) {
  const text = $.split(selector);
  return decide(requireValidSelector($.matchSelector($.split(element), text, scope), text));
}

/** @param {string} id */
function elementById(root, id) {
  if ($.isOpaque(id)) return $.opaque(UNKNOWN_PAGE);
  return firstMatch($.selectByAttribute($.split(root), "id", id, true), true);
}

function childElements(parent) {
  return allMatches($.childElements($.split(parent)));
}

/** The item at an index, counted from the end if it is negative, else null. @param {any[]} list */
function itemAt(list, index) {
  if ($.isOpaque(list.length)) return $.opaque(UNKNOWN_PAGE);
  return list[index < 0 ? list.length + index : index] ?? null;
}
