// Helpers for the lists that the models keep for themselves.

/** The words of a list that is written as one string. @param {string} text */
function wordsOf(text) {
  return $.tokensOf(text);
}

/** @param {any[]} list @param {(item: any, index: number) => void} visit */
function forEachOf(list, visit) {
  for (let index = 0; index < list.length; index++) visit(list[index], index);
}

/** A new list, or an opaque value for an opaque one. @param {any[]} list @param {(item: any) => any} keep */
function filterList(list, keep) {
  if ($.isOpaque(list.length)) return opaqueResult();
  const kept = [];
  for (let index = 0; index < list.length; index++) if (keep(list[index])) append(kept, list[index]);
  return kept;
}

/** @param {any[]} list @param {(item: any) => any} convert */
function mapList(list, convert) {
  if ($.isOpaque(list.length)) return opaqueResult();
  const converted = [];
  for (let index = 0; index < list.length; index++) append(converted, convert(list[index]));
  return converted;
}

/** @param {any[]} first @param {any[]} second @returns {any[]} */
function joinLists(first, second) {
  return extendList(copyList(first), second);
}

/** The first item that passes, else null. @param {any[]} list @param {(item: any) => any} passes */
function findIn(list, passes) {
  if ($.isOpaque(list.length)) return opaqueResult();
  for (let index = 0; index < list.length; index++) if (passes(list[index])) return list[index];
  return null;
}

/** @param {string[]} list @param {string} separator */
function joinTexts(list, separator) {
  if ($.isOpaque(list.length)) return opaqueResult($.anyString());
  let text = "";
  for (let index = 0; index < list.length; index++) text = index === 0 ? list[0] : text + separator + list[index];
  return text;
}

/** Whether a value is null or undefined. An opaque one is taken not to be. */
function isMissing(value) {
  // One comparison is a term, so the caller's test of it narrows the value. Two would be merged here.
  return !$.isOpaque(value) && value == null;
}
