// `Intl`. Its texts are opaque, but its results have their types, and it refuses what the browser refuses.

/** @param {string} name @param {Members} members @param {(options: any) => void} [check] */
function defineFormatter(name, members, check) {
  const prototype = defineMembers({}, members);
  const constructor = function (_locales = undefined, options = undefined) {
    if (check !== undefined && !$.isOpaque(options) && !isMissing(options)) check(options);
    return $.create(new.target === undefined ? prototype : prototypeFor(new.target, prototype));
  };
  $.define(constructor, "name", name, CONFIGURABLE);
  $.define(constructor, "prototype", prototype, 0);
  $.define(prototype, "constructor", constructor, HIDDEN);
  defineTag(prototype, `Intl.${name}`);
  $.define($.global().Intl, name, constructor, HIDDEN);
}

/** @param {any} [date] */
function formatTime(date = undefined) {
  const time = isOmitted(date) ? 0 : +date;
  if (!$.isOpaque(time) && $.isNaN(time)) throw rangeError("Invalid time value");
  return localeString();
}

function formatNumber(_number) {
  return localeString();
}

function compareInLocale(_one, _other) {
  return $.opaque("the order of a locale", $.anyNumber(-1, 1, true));
}

defineNamespace("Intl", {});
defineFormatter("DateTimeFormat", {
  get format() {
    return formatTime;
  },
});
defineFormatter(
  "NumberFormat",
  {
    get format() {
      return formatNumber;
    },
  },
  ({ style, currency }) => {
    if (!$.isKnown(style) || style !== "currency" || $.isOpaque(currency)) return;
    if (currency === undefined) throw typeError("Currency code is required with currency style.");
    if (`${currency}`.length !== 3) throw rangeError("Invalid currency code");
  },
);
defineFormatter("RelativeTimeFormat", {
  format(value, _unit) {
    const number = +value;
    if (!$.isOpaque(number) && $.isNaN(number - number)) throw rangeError("Invalid number value");
    return localeString();
  },
});
defineFormatter("PluralRules", {
  select(_number) {
    return $.opaque("the plural form of a locale", $.anyOf("zero", "one", "two", "few", "many", "other"));
  },
});
defineFormatter("Collator", {
  get compare() {
    return compareInLocale;
  },
});
