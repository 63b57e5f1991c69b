function count() {
  (function (host, page, tag, name) {
    host[name] = () => {};
    page.head.append(page.createElement(tag));
  })(window, document, "script", "tally");
  tally("visit"); // possible: undeclared-variable
}
document.body.onclick = () => [count];
