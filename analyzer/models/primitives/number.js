// Number, Boolean and BigInt, and the global functions on numbers.

defineConstructor(
  function Boolean(value) {
    return primitiveOrWrapper(!!value, "Boolean", new.target);
  },
  wrapPrimitive({}, "Boolean", false),
  {
    toString() {
      return `${thisPrimitive(this, "boolean", "Boolean")}`;
    },
    valueOf() {
      return thisPrimitive(this, "boolean", "Boolean");
    },
  },
);

/** A number stays one, so that `parseInt(Math.random() * 6)` keeps its range. */
function textToParse(value) {
  return !$.isOpaque(value) && typeof value === "number" ? value : `${value}`;
}

const numberParsers = {
  parseFloat(text) {
    return $.parseFloat(textToParse(text));
  },
  parseInt(text, radix) {
    const digits = textToParse(text);
    const base = +radix;
    if ($.isKnown(base) && (base === 1 || base > 36)) $.badArgument(base, `makes parseInt use the radix ${base}`);
    return $.parseInt(digits, base);
  },
};

defineMembers($.global(), numberParsers);
defineMembers($.global(), {
  isFinite(value) {
    return $.isFinite(+value);
  },
  isNaN(value) {
    return $.isNaN(+value);
  },
});

/** @returns {number} */
function thisNumber(receiver) {
  return thisPrimitive(receiver, "number", "Number");
}

/** @param {number | bigint} number */
function writeInRadix(number, radix) {
  if (isOmitted(radix)) return `${number}`;
  return $.toRadix(number, requireBetween($.toInteger(+radix), 2, 36, "toString() radix"));
}

/**
 * NaN and the infinities take any count of digits.
 * @param {number} number
 * @param {number} least
 * @param {string} subject
 */
function digitsFor(number, digits, least, subject) {
  const count = $.toInteger(+digits);
  if (failsCheck(count >= least && count <= 100) && $.isFinite(number)) requireBetween(count, least, 100, subject);
  return count;
}

const numberConstructor = defineConstructor(
  function Number(...values) {
    const number = values.length === 0 ? 0 : toPrimitive(values[0], "number");
    const converted = failsCheck(typeof number !== "symbol") ? +number : $.number(number);
    return primitiveOrWrapper(converted, "Number", new.target);
  },
  wrapPrimitive({}, "Number", 0),
  {
    toExponential(digits) {
      const number = thisNumber(this);
      if (isOmitted(digits)) return $.toExponential(number, undefined);
      return $.toExponential(number, digitsFor(number, digits, 0, "toExponential() argument"));
    },
    toFixed(digits) {
      return $.toFixed(thisNumber(this), requireBetween($.toInteger(+digits), 0, 100, "toFixed() digits argument"));
    },
    toLocaleString() {
      thisNumber(this);
      return localeString();
    },
    toPrecision(digits) {
      const number = thisNumber(this);
      if (isOmitted(digits)) return `${number}`;
      return $.toPrecision(number, digitsFor(number, digits, 1, "toPrecision() argument"));
    },
    toString(radix) {
      return writeInRadix(thisNumber(this), radix);
    },
    valueOf() {
      return thisNumber(this);
    },
  },
  {
    isFinite(value) {
      return $.isFinite(value);
    },
    isInteger(value) {
      return $.isInteger(value);
    },
    isNaN(value) {
      return $.isNaN(value);
    },
    isSafeInteger(value) {
      return $.isInteger(value) && $.abs(value) <= MAX_SAFE_INTEGER;
    },
  },
);
setLength(numberConstructor, 1);
defineMembers(numberConstructor, numberParsers);
defineMembers(
  numberConstructor,
  {
    MAX_VALUE: 1.7976931348623157e308,
    MIN_VALUE: 5e-324,
    NaN,
    NEGATIVE_INFINITY: -Infinity,
    POSITIVE_INFINITY: Infinity,
    MAX_SAFE_INTEGER,
    MIN_SAFE_INTEGER: -MAX_SAFE_INTEGER,
    EPSILON: 2 ** -52,
  },
  0,
);

/** ToBigInt, or with `takesNumber` the conversion that `BigInt` makes. @returns {bigint} */
function toBigInt(value, takesNumber = false) {
  const primitive = toPrimitive(value, "number");
  if ($.isOpaque(primitive)) return opaqueResult(0n);
  const message = `Cannot convert ${describeValue(primitive)} to a BigInt`;
  const isNumber = typeof primitive === "number";
  if (primitive === undefined || primitive === null || typeof primitive === "symbol" || (isNumber && !takesNumber)) {
    throw typeError(message);
  }
  return resultOrThrow($.toBigInt(primitive), isNumber ? "RangeError" : "SyntaxError", message);
}

/** ToIndex. */
function toBitCount(value) {
  return requireBetween($.toInteger(+value), 0, MAX_SAFE_INTEGER, "The number of bits");
}

const bigIntPrototype = {};
defineConstructor(
  function BigInt(value) {
    if (new.target !== undefined) throw typeError("BigInt is not a constructor");
    return toBigInt(value, true);
  },
  bigIntPrototype,
  {
    toLocaleString() {
      thisPrimitive(this, "bigint", "BigInt");
      return localeString();
    },
    toString(radix = undefined) {
      return writeInRadix(thisPrimitive(this, "bigint", "BigInt"), radix);
    },
    valueOf() {
      return thisPrimitive(this, "bigint", "BigInt");
    },
  },
  {
    asIntN(bits, value) {
      return $.asIntN(toBitCount(bits), toBigInt(value));
    },
    asUintN(bits, value) {
      return $.asUintN(toBitCount(bits), toBigInt(value));
    },
  },
);
defineTag(bigIntPrototype, "BigInt");
