// `readline`. A chunk that is not known is one line.

function takeLine(lines, line) {
  const onAnswer = lines.$onAnswer;
  lines.$onAnswer = undefined;
  if (onAnswer === undefined) fire(lines, "line", [line]);
  else onAnswer(line);
}

function takeLines(lines, chunk) {
  if (!$.isKnown(chunk) || typeof chunk !== "string") return takeLine(lines, anyText());
  const parts = $.splitParts(lines.$rest + chunk, "\n");
  lines.$rest = parts[parts.length - 1];
  parts.length--;
  forEachOf(parts, (line) => takeLine(lines, $.endsWith(line, "\r", Infinity) ? $.slice(line, 0, -1) : line));
}

const interfaceClass = defineNodeClass(
  function Interface(options) {
    const input = isKnownStream(options) ? options : options.input;
    describeEmitter(this, "a readline interface", "line close", "SIGINT");
    this.$precautions = "pause resume history SIGTSTP SIGCONT";
    this.$rest = "";
    this.$input = isKnownStream(input) ? input : readableClass.from(anyRecord());
    this.$onData = (chunk) => takeLines(this, chunk);
    hear(this.$input, "data", this.$onData);
    hear(this.$input, "error", (error) => fire(this, "error", [error]));
    hear(this.$input, "end", () => {
      if (this.$rest !== "") takeLine(this, this.$rest);
      this.close();
    });
    resumeStream(this.$input);
  },
  eventEmitter,
  {
    close() {
      if (this.$past?.close) return;
      removeListener(this.$input, "data", this.$onData);
      this.$input.pause();
      endSurprises(this);
      fireLast(this, "close");
    },
    question(_query, ...values) {
      this.$onAnswer = callbackAmong(values);
      return this.$onAnswer === undefined
        ? promising((settle) => (this.$onAnswer = (line) => settle(null, line)))
        : undefined;
    },
    pause() {
      return (this.$input.pause(), this);
    },
    resume() {
      return (resumeStream(this.$input), this);
    },
    [symbols.asyncIterator]() {
      const start = (give, end) => {
        hear(this, "line", give);
        hear(this, "close", () => end(undefined));
        hear(this, "error", end);
      };
      return iterateEvents(start, () => this.close());
    },
  },
  "Interface",
);

{
  const members = { Interface: interfaceClass, createInterface: (options) => new interfaceClass(options) };
  defineModule("readline", { ...members, promises: defineModule("readline/promises", members) });
}
