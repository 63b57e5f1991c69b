// Elements that open and close: `details`, dialogs and popovers.
//
// The window's `$modalDialog` is the dialog that was last shown as modal, and its `$modalBelow` the one before.

function closeDialog(dialog) {
  setFlag(dialog, "open", false);
  dialog.$isModeless = true;
  if ($.global().$modalDialog === dialog) $.global().$modalDialog = dialog.$modalBelow;
}

defineElement("Details");
defineElement("Dialog", {
  get returnValue() {
    return this.$returnValue ?? $.opaque("the value that a dialog returned", $.anyString());
  },
  set returnValue(value) {
    this.$returnValue = `${value}`;
  },
  show() {
    setFlag(this, "open", true);
  },
  showModal() {
    if (!isConnected(this)) throw domException("InvalidStateError", "The dialog is not in a document");
    if (hasAttribute(this, "open")) return;
    setFlag(this, "open", true);
    this.$isModeless = false;
    if ($.global().$modalDialog !== this) this.$modalBelow = $.global().$modalDialog;
    $.global().$modalDialog = this;
  },
  close(value = undefined) {
    if (!hasAttribute(this, "open")) return;
    closeDialog(this);
    if (value !== undefined) this.$returnValue = `${value}`;
    queueTask(() => fire(this, "close"));
  },
});
reflect("HTMLDetailsElement HTMLDialogElement", reflections.flag, "open");

/** @param {boolean} isOpen */
function setPopover(element, isOpen) {
  const isPopover = hasAttribute(element, "popover");
  if ($.isKnown(isPopover) && !isPopover) throw domException("NotSupportedError", "The element is not a popover");
  element.$popoverOpen = isOpen;
  return isOpen;
}

extendInterfaces("HTMLElement", {
  showPopover() {
    setPopover(this, true);
  },
  hidePopover() {
    setPopover(this, false);
  },
  togglePopover(options = undefined) {
    const force = $.isObject(options) ? options.force : options;
    return setPopover(this, force === undefined ? !this.$popoverOpen : !!force);
  },
});
