// `Error` and its subclasses.

/** @type {Hooks["newError"]} */
function newError(name, message) {
  return createError(intrinsics[`%${name}.prototype%`], message, undefined);
}

/** An error with this prototype, blamed on the app's current line. */
function createError(prototype, message, options) {
  const error = $.create(prototype);
  error.$class = "Error";
  defineStack(error);
  if ($.isOpaque(message) || message !== undefined) $.define(error, "message", `${message}`, HIDDEN);
  if ($.isUntracked(options)) $.define(error, "cause", opaqueResult(), HIDDEN);
  else if ($.isObject(options) && "cause" in options) $.define(error, "cause", options.cause, HIDDEN);
  $.blame(error);
  return error;
}

function defineStack(object) {
  // With `Error.prepareStackTrace`, a script can make anything of it.
  const prepare = $.ownValue(errorConstructor, "prepareStackTrace");
  const isText = $.isOpaque(prepare) || prepare === undefined;
  $.define(object, "stack", isText ? $.opaque("the call stack", $.anyString()) : $.opaque("the call stack"), HIDDEN);
}

const errorPrototype = {};

const errorConstructor = defineConstructor(
  function Error(message, options = undefined) {
    return createError(prototypeFor(new.target, errorPrototype), message, options);
  },
  errorPrototype,
  {
    name: "Error",
    message: "",
    toString() {
      if ($.isUntracked(this)) return opaqueResult($.anyString());
      const givenName = requireObject(this).name;
      const name = givenName === undefined ? "Error" : `${givenName}`;
      const givenMessage = this.message;
      const message = givenMessage === undefined ? "" : `${givenMessage}`;
      if (name === "") return message;
      return message === "" ? name : `${name}: ${message}`;
    },
  },
  {
    captureStackTrace(object, _constructor) {
      if ($.isUntracked(requireObject(object))) return;
      defineStack(object);
      $.blame(object);
    },
  },
);
errorConstructor.stackTraceLimit = 10;

/** @param {string} name @param {(...values: any[]) => any} constructor */
function defineErrorClass(name, prototype, constructor) {
  $.define(constructor, "name", name, CONFIGURABLE);
  $.setPrototype(constructor, errorConstructor);
  defineConstructor(constructor, prototype, { name, message: "" });
}

{
  const names = ["EvalError", "RangeError", "ReferenceError", "SyntaxError", "TypeError", "URIError"];
  for (let index = 0; index < names.length; index++) {
    const prototype = $.create(errorPrototype);
    defineErrorClass(names[index], prototype, function (message, options = undefined) {
      return createError(prototypeFor(new.target, prototype), message, options);
    });
  }
}

const aggregateErrorPrototype = $.create(errorPrototype);

defineErrorClass("AggregateError", aggregateErrorPrototype, function (errors, message, options = undefined) {
  const error = createError(prototypeFor(new.target, aggregateErrorPrototype), message, options);
  $.define(error, "errors", iterableToList(errors), HIDDEN);
  return error;
});
