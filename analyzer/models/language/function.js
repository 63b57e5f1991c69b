// `Function`, bound functions and `eval`.

function callBound(bound, _receiver, values, newTarget) {
  const target = bound.$target;
  const leading = bound.$arguments;
  const all = leading.length === 0 || $.splice(values, 0, 0, leading) ? values : opaqueResult();
  if (newTarget === undefined) return $.apply(target, bound.$this, all);
  return $.construct(target, all, newTarget === bound ? target : newTarget);
}

function callCompiled(compiled, receiver, values, newTarget) {
  const callee = $.evaluate(`(${compiled.$source})`);
  return newTarget === undefined ? $.apply(callee, receiver, values) : $.construct(callee, values, newTarget);
}

/**
 * CreateDynamicFunction.
 * @param {string} keywords Like `async function*`.
 * @param {any[]} values The parameters, and then the body.
 */
function compileFunction(keywords, values, newTarget) {
  let parameters = "";
  for (let index = 0; index < values.length - 1; index++) parameters += `${index > 0 ? "," : ""}${values[index]}`;
  const body = values.length === 0 ? "" : `${values[values.length - 1]}`;
  $.sink("code", "Function", body);
  const callee = $.evaluate(`(${keywords} anonymous(${parameters}\n) {\n${body}\n})`);
  if (!$.isUntracked(callee)) $.setPrototype(callee, prototypeFor(newTarget, $.getPrototype(callee)));
  return callee;
}

functionPrototype.$call = () => undefined;
setLength(functionPrototype, 0);
$.define(functionPrototype, "name", "", CONFIGURABLE);

const functionConstructor = defineConstructor(
  function Function(...values) {
    return compileFunction("function", values, new.target);
  },
  functionPrototype,
  {
    apply(receiver, values) {
      if ($.isDense(values) || $.isUntracked(values) || values.$class === "Arguments") {
        return $.apply(this, receiver, values);
      }
      requireCallable(this);
      if (values === undefined || values === null) return $.call(this, receiver);
      return $.apply(this, receiver, listFromArrayLike(values));
    },
    bind(receiver, ...values) {
      if ($.isUntracked(this)) return opaqueResult();
      const bound = $.createFunction(getPrototypeOf(requireCallable(this)));
      bound.$call = callBound;
      bound.$target = this;
      bound.$this = receiver;
      bound.$arguments = values;
      bound.$constructs = $.isConstructor(this);
      const length = ownsProperty(this, "length") ? this.length : 0;
      const left = typeof length === "number" ? toIntegerOrInfinity(length) - values.length : 0;
      setLength(bound, left > 0 ? left : 0);
      const name = this.name;
      $.define(bound, "name", typeof name === "string" ? `bound ${name}` : "bound ", CONFIGURABLE);
      return bound;
    },
    call(receiver, ...values) {
      return $.apply(this, receiver, values);
    },
    toString() {
      if ($.isUntracked(this)) return opaqueResult($.anyString());
      const source = $.sourceOf(requireCallable(this)) ?? this.$source;
      if (source !== undefined) return source;
      const name = this.$target === undefined ? $.ownValue(this, "name") : "";
      return `function ${typeof name === "string" ? name : ""}() { [native code] }`;
    },
  },
);
setLength(functionConstructor, 1);

defineMembers(
  functionPrototype,
  {
    [symbols.hasInstance](value) {
      return ordinaryHasInstance(this, value);
    },
  },
  0,
);
const functionHasInstance = functionPrototype[symbols.hasInstance];

{
  const thrower = anonymous(() => {
    throw typeError("'caller', 'callee', and 'arguments' properties may not be accessed in strict mode");
  });
  $.define(thrower, "length", 0, 0);
  $.define(thrower, "name", "", 0);
  $.preventExtensions(thrower);
  intrinsics["%ThrowTypeError%"] = thrower;

  // Browsers answer these for a plain function in sloppy code, and throw for any other.
  const { get } = {
    get() {
      if ($.isUntracked(this)) return opaqueResult();
      if (typeof this !== "function" || $.isStrict(this) || !$.isConstructor(this)) thrower();
      return $.opaque("the caller of a function");
    },
  };
  $.define(functionPrototype, "arguments", get, ACCESSOR | CONFIGURABLE, thrower);
  $.define(functionPrototype, "caller", get, ACCESSOR | CONFIGURABLE, thrower);
}

defineMembers($.global(), {
  eval(text) {
    return $.indirectEval(text);
  },
});
intrinsics["%eval%"] = $.global().eval;
