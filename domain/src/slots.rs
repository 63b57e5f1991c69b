//! The slots that Rust reads or writes. A slot is a property that the app cannot see, and a model writes it as `$name`.
//!
//! The table yields a function for each slot's key, and [`declarations`] for the models' type checker. A slot that only
//! the models use is not in it.

use std::fmt::Write;
use std::sync::LazyLock;

use crate::Key;

/// The kinds of object that have slots. No model knows the `Private` ones, which Rust keeps on objects of any kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holder {
    Node,
    Listener,
    Event,
    Page,
    Entry,
    Window,
    Timer,
    Task,
    Reply,
    Access,
    Builtin,
    Private,
}

pub struct Slot {
    pub name: &'static str,
    pub holders: &'static [Holder],
    /// In TypeScript.
    value_type: &'static str,
    documentation: &'static str,
}

macro_rules! slots {
    ($($(#[doc = $doc:literal])* $function:ident = $name:literal of $($holder:ident)|+: $value_type:literal;)*) => {
        $(
            $(#[doc = $doc])*
            #[inline]
            pub fn $function() -> &'static Key {
                static KEY: LazyLock<Key> = LazyLock::new(|| Key::slot($name));
                &KEY
            }
        )*

        pub const ALL: &[Slot] = &[$(Slot {
            name: $name,
            holders: &[$(Holder::$holder),+],
            value_type: $value_type,
            documentation: concat!($($doc),*),
        }),*];
    };
}

slots! {
    node_type = "nodeType" of Node: "number";
    parent = "parent" of Node: "object | null";
    children = "children" of Node: "any[]";
    /// The text of a text node or a comment.
    data = "data" of Node: "string";
    local_name = "localName" of Node: "string";
    /// Null for HTML.
    namespace = "namespace" of Node: "string | null";
    /// From name to text, with no prototype.
    attributes = "attributes" of Node: "object";
    has_unknown_attributes = "hasUnknownAttributes" of Node: "boolean";
    shadow_root = "shadowRoot" of Node: "object";
    /// The fragment of a template.
    content = "content" of Node: "object";
    /// The element that a shadow root belongs to.
    host = "host" of Node: "object";
    /// Whether a shadow root is open.
    open = "open" of Node: "boolean";
    ready_state = "readyState" of Node: "string";
    /// It may lie in a shadow tree.
    active_element = "activeElement" of Node: "object | null";
    /// Whether a pointer was seen to hit the element.
    exposed = "exposed" of Node: "boolean";
    value = "value" of Node: "any";
    checked = "checked" of Node: "boolean";
    selected = "selected" of Node: "boolean";
    popover_open = "popoverOpen" of Node: "boolean";
    is_modeless = "isModeless" of Node: "boolean";
    /// The modal dialog that was on top before this one.
    modal_below = "modalBelow" of Node: "object";
    /// Whether the field owes a `change` event.
    is_edited = "isEdited" of Node: "boolean";
    is_being_clicked = "isBeingClicked" of Node: "boolean";
    /// The run in which a field got its value.
    settled_in = "settledIn" of Node: "number";
    holds_typed_markup = "holdsTypedMarkup" of Node: "boolean";
    /// Any event target has it.
    listeners = "listeners" of Node: "object[]";

    event_type = "type" of Listener | Event | Entry: "string";
    callback = "callback" of Listener | Timer: "any";
    capture = "capture" of Listener: "boolean";
    once = "once" of Listener: "boolean";
    handler = "handler" of Listener | Task | Builtin: "any";

    target = "target" of Event | Entry | Builtin: "any";
    current_target = "currentTarget" of Event | Entry: "any";
    event_phase = "eventPhase" of Event: "number";
    bubbles = "bubbles" of Event: "boolean";
    composed = "composed" of Event: "boolean";

    document = "document" of Page: "any";
    url = "url" of Page | Reply: "string";
    /// The URL with the inputs that the load has read from it.
    chosen_url = "chosenUrl" of Page: "string";
    /// The `url` that `chosenUrl` was made from.
    chosen_for = "chosenFor" of Page: "string | undefined";
    /// Where Back leads, if a run has added an entry to the history.
    earlier_entry = "earlierEntry" of Page: "any";
    later_entry = "laterEntry" of Page: "any";
    now = "now" of Page: "number";
    /// How much of the page's time has passed since the snapshot.
    elapsed = "elapsed" of Page: "number | undefined";
    local_storage = "localStorage" of Page: "any";
    session_storage = "sessionStorage" of Page: "any";
    /// The keys of `localStorage` that an earlier visit may not have left.
    stored_earlier = "storedEarlier" of Page: "any";
    /// From name to constructor.
    custom_elements = "customElements" of Page: "any";
    /// The recorded ones.
    timers = "timers" of Page: "any[]";
    last_timer_id = "lastTimerId" of Page: "number";
    last_task = "lastTask" of Page: "any";
    /// All that the browser has seen.
    replies = "replies" of Page: "any[]";
    held_replies = "heldReplies" of Page: "any[]";
    is_loading = "isLoading" of Page: "boolean";
    /// Whether given steps are being performed, not searched for.
    is_enacting = "isEnacting" of Page: "boolean";
    /// Whether the console is traced.
    printing = "printing" of Page: "boolean";
    surprise = "surprise" of Page: "any";

    callee = "callee" of Entry: "any";
    this = "this" of Entry | Builtin: "any";
    arguments = "arguments" of Entry | Timer | Builtin: "any";
    trigger = "trigger" of Entry: "string";
    event = "event" of Entry | Task: "any";
    gesture = "gesture" of Entry: "string";
    /// The types of event that something listens to on the way to the target.
    heard = "heard" of Entry: "string";
    duration = "duration" of Entry: "number";
    is_open_to_outside = "isOpenToOutside" of Entry: "boolean";
    may_reopen = "mayReopen" of Entry: "boolean";
    /// Whether a framework holds the callback, and would call it with its own wrapper of the event.
    is_held = "isHeld" of Entry: "boolean";
    task = "task" of Entry: "any";
    waiter = "waiter" of Entry: "any";
    folder = "folder" of Entry: "string";
    /// The major version of Node.js that the program asks for.
    version = "version" of Entry: "number";
    queues_events = "queuesEvents" of Entry: "boolean";
    attribute = "attribute" of Entry: "string";
    result = "result" of Entry | Builtin: "any";
    /// Set once a recorded reply has arrived.
    has_reply = "hasReply" of Entry: "boolean";
    /// If replies vary, pairs of a body and its places as JSON. See `varied-replies.js`.
    varied_replies = "variedReplies" of Entry: "[string, string][] | undefined";
    /// The text that the last steps have pasted, dropped or given in a file, if it varies.
    transferred = "transferred" of Entry: "string | undefined";
    threw = "threw" of Entry: "boolean";
    error = "error" of Entry: "any";

    /// The topmost one.
    modal_dialog = "modalDialog" of Window: "object";

    id = "id" of Timer: "number";
    kind = "kind" of Timer: "string";
    delay = "delay" of Timer | Task: "number";
    due_in = "dueIn" of Timer: "number";

    timer = "timer" of Task: "object";
    previous = "previous" of Task: "object";
    due = "due" of Task: "number";
    is_over = "isOver" of Task: "boolean";
    source = "source" of Task | Builtin: "any";
    origin = "origin" of Task | Access: "string";
    lane = "lane" of Task: "string";
    /// Whether it keeps the process alive.
    holds = "holds" of Task: "boolean";
    is_punctual = "isPunctual" of Task: "boolean";
    timers_wait_from = "timersWaitFrom" of Task: "number";
    root = "root" of Task: "object";

    method = "method" of Reply: "string";
    status = "status" of Reply: "number";
    content_type = "contentType" of Reply: "string";
    body = "body" of Reply: "string";
    request_body = "requestBody" of Reply: "string | null";
    /// Words of the request's body that tell it from others at its address.
    operation = "operation" of Reply: "string | null";
    /// What names a reply that is held back.
    subject = "subject" of Reply: "any";

    owner = "owner" of Access | Builtin: "object";
    resource = "resource" of Access: "any";
    mode = "mode" of Access: "string";
    name = "name" of Access | Builtin: "string";
    is_blind = "isBlind" of Access: "boolean";
    is_synchronous = "isSynchronous" of Access: "boolean";

    class = "class" of Builtin: "string";
    primitive = "primitive" of Builtin: "any";
    time = "time" of Builtin: "number";
    flags = "flags" of Builtin: "string";
    keys = "keys" of Builtin: "any[]";
    values = "values" of Builtin: "any[]";
    size = "size" of Builtin: "number";
    state = "state" of Builtin: "string";
    is_fulfilled = "isFulfilled" of Builtin: "boolean";
    message = "message" of Builtin: "string";
    /// What runs when an exotic function is called.
    call = "call" of Builtin: "any";
    constructs = "constructs" of Builtin: "boolean";
    traps = "traps" of Builtin: "object";
    /// The Web IDL interface that a method belongs to.
    operation_of = "operationOf" of Builtin: "string";
    /// What messages call an emitter.
    noun = "noun" of Builtin: "string";
    is_of_node = "isOfNode" of Builtin: "boolean";
    /// The app's functions that a package's object has got.
    given = "given" of Builtin: "any[]";

    /// Where an error was thrown, as an index into the run's faults.
    fault = "fault" of Private: "string";
    /// On the entry of a unit whose earlier inputs vary.
    is_reopened = "isReopened" of Private: "boolean";
    /// Where a coroutine goes on.
    point = "point" of Private: "string";
    loops = "loops" of Private: "number";
    /// It marks the object for the variables that `eval` declares.
    holds_variables = "holdsVariables" of Private: "boolean";
    /// The unknown key that an object was last written by.
    chosen_key = "chosenKey" of Private: "any";
    /// The recorded rules of a tree.
    style_sheets = "styleSheets" of Private: "any";
    /// Whether the browser rendered the element.
    visible = "visible" of Private: "boolean";
    /// What the element and its place were when `visible` was recorded.
    recorded_look = "recordedLook" of Private: "any";
    is_just_opened = "isJustOpened" of Private: "boolean";
    has_markers = "hasMarkers" of Private: "boolean";
    declared_source = "declaredSource" of Private: "string";
    /// The selector of its frame.
    way_into_frame = "wayIntoFrame" of Private: "string";
    ran_unknown_text = "ranUnknownText" of Private: "boolean";
    /// That of a recorded object of the browser.
    interface = "interface" of Private: "string";
    focused_element = "focusedElement" of Private: "object";
}

/// The text of `analyzer/models/slots.d.ts`.
pub fn declarations() -> String {
    let mut holders: Vec<Holder> = ALL.iter().flat_map(|slot| slot.holders).copied().collect();
    holders.retain(|holder| *holder != Holder::Private);
    holders.sort_by_key(|holder| *holder as u8);
    holders.dedup();
    let mut text = String::from("// Generated from domain/src/slots.rs by `make generate`.\n\n");
    text += "/** Those that only the models use. */\ntype OwnSlots = Record<`$${string}`, any>;\n";
    for holder in holders {
        let _ = writeln!(text, "\ninterface {holder:?}Slots {{");
        for Slot { name, holders, value_type, documentation } in ALL {
            if !holders.contains(&holder) {
                continue;
            }
            if !documentation.is_empty() {
                let _ = writeln!(text, "  /**{documentation} */");
            }
            let _ = writeln!(text, "  ${name}: {value_type};");
        }
        text += "}\n";
    }
    text
}
