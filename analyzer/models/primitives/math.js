// Math.

/**
 * `Math.random` stays this far from 0 and 1. Otherwise `Math.ceil(Math.random() * 6)` could be 0, and
 * `parseInt(Math.random())` 9, and a failure that nobody will ever see would be reported.
 */
const RANDOM_MARGIN = 1e-6;

/** A number that looks unrelated to those of other calls, so that a loop which draws until it succeeds will end. */
function usualRandom(call) {
  let bits = $.imul(call + 1, 0x9e3779b1);
  bits = $.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits ^= bits >>> 13;
  return (((bits >>> 0) % 9973) + 0.5) / 9973;
}

/** @param {any[]} values @param {number} none @param {(a: number, b: number) => number} combine */
function combineNumbers(values, none, combine) {
  if (!$.isKnown(values.length)) return opaqueResult($.anyNumber());
  let result = values.length === 0 ? none : +values[0];
  for (let index = 1; index < values.length; index++) result = combine(result, +values[index]);
  return result;
}

function numberArgument(value) {
  if ($.isKnown(value) && value === undefined) $.badArgument(value, "gets undefined in place of a number");
  return +value;
}

const mathNamespace = defineNamespace("Math", {
  abs: (x) => $.abs(numberArgument(x)),
  acos: (x) => $.acos(numberArgument(x)),
  acosh: (x) => $.acosh(+x),
  asin: (x) => $.asin(numberArgument(x)),
  asinh: (x) => $.asinh(+x),
  atan: (x) => $.atan(+x),
  atanh: (x) => $.atanh(+x),
  cbrt: (x) => $.cbrt(+x),
  ceil: (x) => $.ceil(numberArgument(x)),
  clz32: (x) => $.clz32(+x),
  cos: (x) => $.cos(numberArgument(x)),
  cosh: (x) => $.cosh(+x),
  exp: (x) => $.exp(+x),
  expm1: (x) => $.expm1(+x),
  floor: (x) => $.floor(numberArgument(x)),
  fround: (x) => $.fround(numberArgument(x)),
  log: (x) => $.log(numberArgument(x)),
  log10: (x) => $.log10(+x),
  log1p: (x) => $.log1p(+x),
  log2: (x) => $.log2(+x),
  round: (x) => $.round(numberArgument(x)),
  sign: (x) => $.sign(+x),
  sin: (x) => $.sin(numberArgument(x)),
  sinh: (x) => $.sinh(+x),
  sqrt: (x) => $.sqrt(numberArgument(x)),
  tan: (x) => $.tan(+x),
  tanh: (x) => $.tanh(+x),
  trunc: (x) => $.trunc(numberArgument(x)),
  atan2: (y, x) => $.atan2(+y, +x),
  imul: (a, b) => $.imul(+a, +b),
  pow: (base, exponent) => (+base) ** +exponent,
  hypot: (...values) => $.abs(combineNumbers(values, 0, (a, b) => $.hypot(a, b))),
  max: (...values) => combineNumbers(values, -Infinity, (a, b) => $.max(a, b)),
  min: (...values) => combineNumbers(values, Infinity, (a, b) => $.min(a, b)),
  random() {
    const page = $.page();
    const call = page.$randomCalls ?? 0;
    const range = $.anyNumber(RANDOM_MARGIN, 1 - RANDOM_MARGIN);
    if (!$.isKnown(call)) return $.opaque("one of an unknown count of random numbers", range);
    page.$randomCalls = call + 1;
    return $.input("random", call, usualRandom(call), range);
  },
});
setLength(mathNamespace.hypot, 2);
setLength(mathNamespace.max, 2);
setLength(mathNamespace.min, 2);
defineMembers(
  mathNamespace,
  {
    E: 2.718281828459045,
    LN10: 2.302585092994046,
    LN2: 0.6931471805599453,
    LOG10E: 0.4342944819032518,
    LOG2E: 1.4426950408889634,
    PI: 3.141592653589793,
    SQRT1_2: 0.7071067811865476,
    SQRT2: 1.4142135623730951,
  },
  0,
);
