//! Which attributes a browser compiles. Others that start with `on`, such as `online`, are the app's data.

const EVENT_TYPES: &str = "
    abort afterprint animationcancel animationend animationiteration animationstart auxclick beforecopy
    beforecut beforeinput beforematch beforepaste beforeprint beforetoggle beforeunload begin blur
    cancel canplay canplaythrough change click close command contentvisibilityautostatechange
    contextlost contextmenu contextrestored copy cuechange cut dblclick drag dragend dragenter
    dragleave dragover dragstart drop durationchange emptied end ended error focus focusin focusout
    formdata gotpointercapture hashchange input invalid keydown keypress keyup languagechange load
    loadeddata loadedmetadata loadstart lostpointercapture message messageerror mousedown mouseenter
    mouseleave mousemove mouseout mouseover mouseup mousewheel offline online pagehide pagereveal
    pageshow pageswap paste pause play playing pointercancel pointerdown pointerenter pointerleave
    pointermove pointerout pointerover pointerrawupdate pointerup popstate progress ratechange
    rejectionhandled repeat reset resize scroll scrollend scrollsnapchange scrollsnapchanging search
    securitypolicyviolation seeked seeking select selectionchange selectstart slotchange stalled
    storage submit suspend timeupdate toggle touchcancel touchend touchmove touchstart
    transitioncancel transitionend transitionrun transitionstart unhandledrejection unload
    volumechange waiting webkitanimationend webkitanimationiteration webkitanimationstart
    webkitfullscreenchange webkitfullscreenerror webkittransitionend wheel";

/// `name` is in lower case.
pub fn is_handler_attribute(name: &str) -> bool {
    name.strip_prefix("on")
        .is_some_and(|event| EVENT_TYPES.split_ascii_whitespace().any(|known| known == event))
}
