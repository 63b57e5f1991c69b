// `Symbol`.

/** @returns {symbol} */
function thisSymbol(value) {
  const symbol = $.isObject(value) ? value.$primitive : value;
  if ($.isUntracked(symbol) || typeof symbol === "symbol") return symbol;
  throw typeError(`${describeValue(value)} is not a symbol`);
}

/** The key under which `Symbol.for` gives this symbol, if it does. @param {symbol} symbol */
function registryKey(symbol) {
  const description = $.symbolDescription(symbol);
  return description !== undefined && $.registeredSymbol(description) === symbol ? description : undefined;
}

{
  const prototype = {};
  const constructor = defineConstructor(
    function Symbol(description = undefined) {
      if (new.target !== undefined) throw typeError("Symbol is not a constructor");
      return $.symbol(description === undefined ? undefined : `${description}`);
    },
    prototype,
    {
      get description() {
        return $.isOpaque(this) ? opaqueResult() : $.symbolDescription(thisSymbol(this));
      },
      toString() {
        if ($.isOpaque(this)) return opaqueResult($.anyString());
        return `Symbol(${$.symbolDescription(thisSymbol(this)) ?? ""})`;
      },
      valueOf() {
        return thisSymbol(this);
      },
    },
    {
      for(key) {
        const text = `${key}`;
        return $.isKnown($.split(text)) ? $.registeredSymbol(text) : opaqueResult();
      },
      keyFor(symbol) {
        if ($.isOpaque(symbol)) return opaqueResult();
        if (typeof symbol !== "symbol") throw typeError(`${describeValue(symbol)} is not a symbol`);
        return registryKey(symbol);
      },
    },
  );
  defineMembers(constructor, symbols, 0);
  defineTag(prototype, "Symbol");
  defineMembers(
    prototype,
    {
      [symbols.toPrimitive](_hint) {
        return thisSymbol(this);
      },
    },
    CONFIGURABLE,
  );
}
