// The global functions that encode and decode percent escapes.

/**
 * Only a lone surrogate cannot be encoded, and an unknown string is taken to have none.
 * @param {string | null} result
 */
function encodedUri(result) {
  if (!$.isKnown(result)) $.assume(result !== null);
  return decodedUri(result);
}

/** @param {string | null} result */
function decodedUri(result) {
  return resultOrThrow(result, "URIError", "URI malformed");
}

defineMembers($.global(), {
  decodeURI: (text) => decodedUri($.decodeURI(`${text}`)),
  decodeURIComponent: (text) => decodedUri($.decodeURIComponent(`${text}`)),
  encodeURI: (text) => encodedUri($.encodeURI(`${text}`)),
  encodeURIComponent: (text) => encodedUri($.encodeURIComponent(`${text}`)),
  escape: (text) => $.escape(`${text}`),
  unescape: (text) => $.unescape(`${text}`),
});
