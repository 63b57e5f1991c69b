// `MessageChannel`, through which React schedules its renders. A port's `$twin` is the other end.

defineInterface("MessagePort", "EventTarget", {
  postMessage(message) {
    const twin = this.$twin;
    if (!$.isKnown(twin) || twin === undefined) return void $.opaque("a message to a port that was not recorded");
    const data = cloneStructured(message);
    queueTask(() => this.$isClosed || twin.$isClosed || fire(twin, "message", { data }, "MessageEvent"));
  },
  start() {},
  close() {
    this.$isClosed = true;
  },
});
defineHandlers("MessagePort", "message messageerror");

defineInterface("MessageChannel", undefined, {}, function () {
  this.$port1 = newInstance("MessagePort");
  this.$port2 = newInstance("MessagePort");
  this.$port1.$twin = this.$port2;
  this.$port2.$twin = this.$port1;
});
defineSlotGetters(interfaces.MessageChannel, "port1 port2");
