// Date. The browser is run in UTC, so each local method is its UTC twin.

/** The clock may be this far ahead of the recording: enough to reach every day of the year, and a leap year. */
const CLOCK_RANGE = 1461 * 24 * 60 * 60 * 1000;

/** The time on a page that was not recorded. */
const DEFAULT_TIME = $.makeDate(2025, 0, 15, 12, 0, 0, 0);

/** @returns {number} */
function currentTime() {
  const now = $.page().$now ?? DEFAULT_TIME;
  if (!$.isKnown(now)) return $.opaque("the time", $.anyNumber(0, 2 * DEFAULT_TIME, true));
  return $.input("clock", undefined, now, $.anyNumber(now, now + CLOCK_RANGE, true));
}

/** @returns {number} */
function thisTime(date) {
  return requireClass(date, "Date") ? date.$time : opaqueResult($.anyNumber());
}

/** MakeFullYear. @param {number} year */
function toFullYear(year) {
  if ($.isOpaque(year)) return year;
  return year > -1 && year < 100 ? 1900 + $.trunc(year) : year;
}

/** The time that the arguments of `Date.UTC` give. @param {any[]} values */
function timeOfFields(values) {
  if (!$.isKnown(values.length)) return opaqueResult($.anyNumber());
  const field = (index, missing) => (index < values.length ? +values[index] : missing);
  const year = toFullYear(field(0, NaN));
  return $.makeDate(year, field(1, 0), field(2, 1), field(3, 0), field(4, 0), field(5, 0), field(6, 0));
}

/** The time that the only argument of `new Date` gives. */
function timeOfValue(value) {
  if ($.isOpaque(value)) return $.timeClip(opaqueResult($.anyNumber()));
  if (value?.$class === "Date") return value.$time;
  const primitive = toPrimitive(value, "default");
  return typeof primitive === "string" ? $.parseDate(primitive) : $.timeClip(+primitive);
}

/**
 * Sets fields of a date, of which the year is number 0 and the milliseconds are number 6.
 * @param {number} first The number of the field that the first value is for.
 * @param {number} count How many values the method takes.
 * @param {any[]} values
 */
function setDateFields(date, first, count, values) {
  let time = thisTime(date);
  if (!$.isKnown(values.length)) return (date.$time = opaqueResult($.anyNumber()));
  const given = [+values[0]];
  for (let index = 1; index < count && index < values.length; index++) append(given, +values[index]);
  if (failsCheck(!$.isNaN(time))) {
    if (first !== 0) return NaN;
    time = 0;
  }
  const field = (number, old) => (number >= first && number < first + given.length ? given[number - first] : old);
  return (date.$time = $.makeDate(
    field(0, $.dateYear(time)),
    field(1, $.dateMonth(time)),
    field(2, $.dateDay(time)),
    field(3, $.dateHours(time)),
    field(4, $.dateMinutes(time)),
    field(5, $.dateSeconds(time)),
    field(6, $.dateMilliseconds(time)),
  ));
}

const WEEKDAY_NAMES = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday";
const MONTH_NAMES = "January February March April May June July August September October November December";

/** The text for options that ask only for the English name of the weekday or the month, else undefined. */
function dateName(time, locale, options) {
  if (!$.isKnown(locale) || !$.isKnown(options) || !$.isObject(options)) return undefined;
  if (locale !== undefined && locale !== "en-US" && locale !== "en" && locale !== "default") return undefined;
  const keys = $.ownKeys(options);
  if (!$.isKnown(keys.length) || keys.length !== 1 || (keys[0] !== "weekday" && keys[0] !== "month")) return undefined;
  const style = options[keys[0]];
  if (!$.isKnown(style) || (style !== "long" && style !== "short")) return undefined;
  if ($.isNaN(time)) return "Invalid Date";
  const name =
    keys[0] === "month"
      ? $.splitPart(MONTH_NAMES, " ", $.dateMonth(time))
      : $.splitPart(WEEKDAY_NAMES, " ", $.dateWeekday(time));
  return style === "long" ? name : $.slice(name, 0, 3);
}

function dateInLocale(date, locale = undefined, options = undefined) {
  const time = thisTime(date);
  if ($.isKnown(time) && $.isNaN(time)) return "Invalid Date";
  return (isDecidable(time) ? dateName(time, locale, options) : undefined) ?? localeString();
}

/** @type {any} */
const datePrototype = {};

const dateConstructor = defineConstructor(
  function Date(...values) {
    if (new.target === undefined) return $.formatDate(currentTime(), "full");
    let time;
    if (!$.isKnown(values.length) || values.length > 1) time = timeOfFields(values);
    else time = values.length === 0 ? currentTime() : timeOfValue(values[0]);
    const date = $.create(prototypeFor(new.target, datePrototype));
    date.$class = "Date";
    date.$time = time;
    return date;
  },
  datePrototype,
  {
    getTime() {
      return thisTime(this);
    },
    getTimezoneOffset() {
      return $.abs(thisTime(this) * 0);
    },
    getYear() {
      return $.dateYear(thisTime(this)) - 1900;
    },
    setTime(time) {
      thisTime(this);
      return (this.$time = $.timeClip(+time));
    },
    setYear(year) {
      const copy = { $class: "Date", $time: thisTime(this) };
      return (this.$time = setDateFields(copy, 0, 1, [toFullYear(+year)]));
    },
    toDateString() {
      return $.formatDate(thisTime(this), "date");
    },
    toISOString() {
      const time = thisTime(this);
      if (failsCheck(!$.isNaN(time))) throw rangeError("Invalid time value");
      return $.formatDate(time, "iso");
    },
    toJSON(_key) {
      const object = toObject(this);
      const time = toPrimitive(object, "number");
      return !$.isOpaque(time) && typeof time === "number" && !$.isFinite(time) ? null : object.toISOString();
    },
    toLocaleDateString(locale = undefined, options = undefined) {
      return dateInLocale(this, locale, options);
    },
    toLocaleString(locale = undefined, options = undefined) {
      return dateInLocale(this, locale, options);
    },
    toLocaleTimeString() {
      return dateInLocale(this);
    },
    toString() {
      return $.formatDate(thisTime(this), "full");
    },
    toTimeString() {
      return $.formatDate(thisTime(this), "time");
    },
    toUTCString() {
      return $.formatDate(thisTime(this), "utc");
    },
    valueOf() {
      return thisTime(this);
    },
  },
  {
    now: () => currentTime(),
    parse: (text) => $.parseDate(`${text}`),
    UTC: (...values) => timeOfFields(values),
  },
);
setLength(dateConstructor, 7);
setLength(dateConstructor.UTC, 7);
defineAlias(datePrototype, "toGMTString", "toUTCString");
defineMembers(
  datePrototype,
  {
    [symbols.toPrimitive](hint) {
      if ($.isUntracked(requireObject(this)) || $.isOpaque(hint)) return toPrimitive(opaqueResult(), "default");
      if (hint !== "default" && hint !== "string" && hint !== "number") {
        throw typeError(`Invalid hint: ${describeValue(hint)}`);
      }
      return ordinaryToPrimitive(this, hint === "number" ? "number" : "string");
    },
  },
  CONFIGURABLE,
);

/**
 * Defines the getter of a field, and its setter unless `count` is 0, each with its UTC twin.
 * @param {string} name
 * @param {(time: number) => number} read
 * @param {number} first
 * @param {number} count
 */
function defineDateField(name, read, first, count) {
  const define = (suffix) => {
    defineMembers(datePrototype, {
      [`get${suffix}`]() {
        return read(thisTime(this));
      },
    });
    if (count === 0) return;
    defineMembers(datePrototype, {
      [`set${suffix}`](...values) {
        return setDateFields(this, first, count, values);
      },
    });
    setLength(datePrototype[`set${suffix}`], count);
  };
  define(name);
  define(`UTC${name}`);
}

defineDateField("FullYear", (time) => $.dateYear(time), 0, 3);
defineDateField("Month", (time) => $.dateMonth(time), 1, 2);
defineDateField("Date", (time) => $.dateDay(time), 2, 1);
defineDateField("Day", (time) => $.dateWeekday(time), 0, 0);
defineDateField("Hours", (time) => $.dateHours(time), 3, 4);
defineDateField("Minutes", (time) => $.dateMinutes(time), 4, 3);
defineDateField("Seconds", (time) => $.dateSeconds(time), 5, 2);
defineDateField("Milliseconds", (time) => $.dateMilliseconds(time), 6, 1);
