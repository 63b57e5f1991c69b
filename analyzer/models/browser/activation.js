// Clicks and focus.

/** Tells the page that a box has been checked or an option chosen. */
function announceChoice(control) {
  fire(control, "input", { bubbles: true, composed: true });
  fire(control, "change", { bubbles: true });
}

/** What an element does when a click on it or in it is not prevented. */
function activate(element, clicked) {
  const name = element.$localName;
  if (name === "label") {
    const control = labelledControl(element);
    if (!$.isKnown(control) || control === null || containsNode(control, clicked)) return;
    if (canTakeFocus(control)) moveFocus(control);
    simulateClick(control);
  } else if (name === "summary") {
    if (isHtml(element.$parent, "details")) setFlag(element.$parent, "open", !hasAttribute(element.$parent, "open"));
  } else if (name === "a") {
    const href = getAttribute(element, "href");
    if ($.isKnown(href) && href?.[0] === "#") navigate(href);
  } else {
    const type = name === "button" ? keywordOf(element, "type", "submit reset button") : controlType(element);
    const form = formOwner(element);
    if (!$.isKnown(form) || form === null) return;
    if (type === "submit" || type === "image") requestSubmit(form, element);
    else if (type === "reset") resetForm(form);
  }
}

/** `element.click()`. */
function simulateClick(element) {
  if (element.$isBeingClicked || isDisabled(element)) return;
  const details = { bubbles: true, cancelable: true, composed: true, view: $.global() };
  const event = initializeEvent(newInstance("PointerEvent"), "PointerEvent", "click", details);
  element.$isBeingClicked = true;
  dispatchClick(element, event);
  element.$isBeingClicked = false;
}

/** Dispatches a click, and does what follows from it. It gives false if a listener prevented that. */
function dispatchClick(element, event) {
  if (!isHtml(element, "input") || !isCheckable(element)) {
    const proceeds = dispatch(element, event);
    const acting = closestWhere(element, (node) => $.hasToken("a button input label summary", node.$localName));
    if (proceeds && $.isKnown(acting) && acting !== null) activate(acting, element);
    return proceeds;
  }
  const wasChecked = isChecked(element);
  const isRadio = controlType(element) === "radio";
  const previous = isRadio ? findIn(radioGroup(element), storedChecked) : null;
  setChecked(element, isRadio || !wasChecked);
  if (!dispatch(element, event)) {
    storeChecked(previous ?? element, previous !== null || wasChecked);
    return false;
  }
  if (!(isRadio && wasChecked) && isConnected(element)) announceChoice(element);
  return true;
}

/** Whether it shows is not known once the app has run, so a hidden element takes the focus too. */
function canTakeFocus(element) {
  const isFocusable =
    $.hasToken(FOCUSABLE_TAGS, element.$localName) ||
    hasAttribute(element, "tabindex") ||
    hasAttribute(element, "contenteditable");
  return isFocusable && isConnected(element) && !isDisabled(element);
}

/** The element that has the focus, else null. */
function focusedElement() {
  const element = $.split($.page().$document.$activeElement);
  return isMissing(element) || isHtml(element, "body") || !isConnected(element) ? null : element;
}

/** The focused element, or the shadow host around it, that lies in the tree of `root`; else null. */
function focusSeenFrom(root) {
  for (let element = focusedElement(); !isMissing(element); ) {
    const top = rootOf(element);
    if (!$.isKnown(top) || top === root) return element;
    element = top.$host;
  }
  return null;
}

/** What is about to leave the document loses the focus first, with its events. @param {boolean} withItself */
function releaseFocus(node, withItself) {
  const focused = $.page().$document?.$activeElement;
  if (!$.isKnown(focused) || isMissing(focused) || !$.isKnown(node) || focused.$localName === "body") return;
  if (focused === node && !withItself) return;
  for (let current = focused; $.isKnown(current) && current !== null; current = current.$host ?? current.$parent) {
    if (current === node) return moveFocus(null);
  }
}

/** Gives the focus to an element, or to none. */
function moveFocus(element) {
  const document = $.page().$document;
  const previous = focusedElement();
  if (previous === element) return;
  if (previous !== null) {
    document.$activeElement = null;
    fire(previous, "blur", { composed: true, relatedTarget: element }, "FocusEvent");
    fire(previous, "focusout", { bubbles: true, composed: true, relatedTarget: element }, "FocusEvent");
  }
  if (element === null) return;
  document.$activeElement = element;
  fire(element, "focus", { composed: true, relatedTarget: previous }, "FocusEvent");
  fire(element, "focusin", { bubbles: true, composed: true, relatedTarget: previous }, "FocusEvent");
}
