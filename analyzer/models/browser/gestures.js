// Generated from model/src/gesture.rs by `make generate`.

/** The events that the user causes by acting on their target, by their classes. */
const eventTypes = {
  PointerEvent: "click auxclick contextmenu pointerdown pointerup pointermove pointerover pointerout pointerenter pointerleave pointercancel",
  MouseEvent: "dblclick mousedown mouseup mousemove mouseover mouseout mouseenter mouseleave",
  KeyboardEvent: "keydown keyup keypress",
  WheelEvent: "wheel mousewheel",
  DragEvent: "drag dragstart dragend dragenter dragleave dragover drop",
  FocusEvent: "focus blur focusin focusout",
  SubmitEvent: "submit",
  Event: "change input reset select invalid",
};

/** The events that each gesture stands for, in their order. */
const gestureEvents = {
  "arrive": "",
  "load": "",
  "click": "pointerdown mousedown pointerup mouseup click",
  "double-click": "dblclick",
  "right-click": "contextmenu",
  "hover": "pointerover pointerenter mouseover mouseenter pointermove mousemove",
  "type": "input change",
  "choose": "input change",
  "press": "keydown keypress keyup",
  "blur": "blur focusout",
  "change-fragment": "popstate hashchange",
  "message": "message",
  "wait": "",
  "reply": "",
  "focus": "focus focusin",
  "submit": "submit",
  "tap": "touchstart touchend",
  "scroll": "wheel scroll",
  "drag": "",
  "resize": "resize",
  "reload": "",
  "back": "popstate hashchange",
  "forward": "popstate hashchange",
  "paste": "paste",
  "drop": "dragenter dragover drop",
  "choose-files": "input change",
  "receive": "",
};
