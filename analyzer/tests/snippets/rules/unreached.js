// No state reaches these functions, and what fails in every state is reported all the same.
const sounds = { volume: 1 };
window.handlers = {
  win() {
    new Confetti().start(sounds); // likely: undeclared-variable: `Confetti` is not declared here
  },
  load(text) {
    try {
      return JSON.prase(text); // likely: not-callable: `JSON.prase` is not a function: nothing defines `prase`, and a `catch` hides the error
    } catch {
      return null;
    }
  },
  mute(label, options) {
    sounds.volmue = 0; // likely: misspelt-write
    label.innerHtml = "Muted"; // likely: misspelt-write
    if (label.classLsit) return; // likely: absent-property
    return options.fadeTime ?? sounds.volume;
  },
  count() {
    const total = 0;
    total += 1; // likely: uncaught-exception: this always throws TypeError: Assignment to constant variable.
  },
  listen(element, listener) {
    if (element.addEventListener) element.addEventListener("click", listener);
    else element.attachEvent("onclick", listener);
    if (window.phonegap) phonegap.exec();
    if (typeof define === "function") define([], listener);
    try {
      return new ActiveXObject("Microsoft.XMLHTTP");
    } catch {}
  },
};
window.handlers.start = () => [handlers.win, handlers.load, handlers.mute, handlers.count, handlers.listen];
function neverCalled() {
  retired.show();
}
window.handlers.compiled = () => null.nullMethod();
window.handlers.compiled;
