//! The one table of what a user can do, and of the events that each gesture has to do with.
//!
//! The explorer, the search for event orders and the witnesses all go by it. `make generate` writes it out for the page's
//! runtime and for the models.

use std::fmt::Write;

use crate::event_set::EVENT_TYPES;
use crate::{EventSet, Modifiers, Point, Selector, Step, Transfer};

/// What a gesture is made with. A listener for such a gesture makes its element a control.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Device {
    Pointer,
    Keyboard,
    Window,
}

macro_rules! gestures {
    ($($(#[$doc:meta])* $gesture:ident $name:literal by $device:expr, causes $causes:tt, hinted at by $hints:tt;)*) => {
        /// A kind of [`Step`], without its target and its details.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Gesture {
            $($(#[$doc])* $gesture,)*
        }

        impl Gesture {
            pub const ALL: &[Self] = &[$(Self::$gesture),*];

            /// Its name in the models.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$gesture => $name,)* }
            }

            pub const fn device(self) -> Option<Device> {
                use Device::*;
                match self { $(Self::$gesture => $device,)* }
            }

            /// The types of event that it stands for, in the order in which they come.
            pub const fn event_types(self) -> &'static [&'static str] {
                match self { $(Self::$gesture => &$causes,)* }
            }

            /// The same as a set.
            pub const fn causes(self) -> EventSet {
                match self { $(Self::$gesture => const { EventSet::of(&$causes) },)* }
            }

            /// Those types, and the others whose listeners make it worth a try.
            pub const fn hints(self) -> EventSet {
                self.causes().with(match self { $(Self::$gesture => const { EventSet::of(&$hints) },)* })
            }
        }
    };
}

gestures! {
    /// Takes up a recorded state, and does nothing.
    Arrive "arrive" by None, causes [], hinted at by [];
    /// Lets a page that is loading finish.
    Load "load" by None, causes [], hinted at by [];
    Click "click" by Some(Pointer), causes ["pointerdown", "mousedown", "pointerup", "mouseup", "click"], hinted at by [];
    DoubleClick "double-click" by Some(Pointer), causes ["dblclick"], hinted at by [];
    RightClick "right-click" by Some(Pointer), causes ["contextmenu"], hinted at by ["auxclick"];
    Hover "hover" by Some(Pointer),
        causes ["pointerover", "pointerenter", "mouseover", "mouseenter", "pointermove", "mousemove"],
        hinted at by ["pointerout", "pointerleave", "mouseout", "mouseleave"];
    Type "type" by None, causes ["input", "change"], hinted at by [];
    /// Chooses an option of a `select`.
    Choose "choose" by None, causes ["input", "change"], hinted at by [];
    Press "press" by Some(Keyboard), causes ["keydown", "keypress", "keyup"], hinted at by [];
    Blur "blur" by Some(Keyboard), causes ["blur", "focusout"], hinted at by [];
    ChangeFragment "change-fragment" by None, causes ["popstate", "hashchange"], hinted at by [];
    /// Another site posts a message.
    Message "message" by None, causes ["message"], hinted at by [];
    Wait "wait" by None, causes [], hinted at by [];
    /// Lets a reply arrive that was held back.
    Reply "reply" by None, causes [], hinted at by [];
    Focus "focus" by Some(Keyboard), causes ["focus", "focusin"], hinted at by [];
    Submit "submit" by None, causes ["submit"], hinted at by ["reset"];
    Tap "tap" by Some(Pointer), causes ["touchstart", "touchend"], hinted at by ["touchmove"];
    Scroll "scroll" by Some(Pointer), causes ["wheel", "scroll"], hinted at by ["mousewheel"];
    Drag "drag" by Some(Pointer),
        causes [], hinted at by ["pointerdown", "mousedown", "dragstart", "pointermove", "mousemove", "drag", "dragover", "drop"];
    Resize "resize" by Some(Window), causes ["resize"], hinted at by [];
    Reload "reload" by None, causes [], hinted at by [];
    /// The browser's Back button.
    Back "back" by None, causes ["popstate", "hashchange"], hinted at by [];
    Forward "forward" by None, causes ["popstate", "hashchange"], hinted at by [];
    Paste "paste" by Some(Keyboard), causes ["paste"], hinted at by [];
    /// Drops text or files from outside the page.
    Drop "drop" by Some(Pointer), causes ["dragenter", "dragover", "drop"], hinted at by [];
    ChooseFiles "choose-files" by None, causes ["input", "change"], hinted at by [];
    /// A socket, an event stream, a worker or another tab gives a message.
    Receive "receive" by None, causes [], hinted at by [];
}

impl Gesture {
    /// The first one that causes this type of event.
    pub fn causing(event_type: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|gesture| gesture.event_types().contains(&event_type))
    }

    /// Its step with the plainest details. `None` if it needs a target that it lacks, or details that have no default.
    pub fn plain_step(self, target: Option<Selector>) -> Option<Step> {
        let (at, modifiers) = (None, Modifiers::default());
        Some(match self {
            Self::Click => Step::Click { target: target?, at, modifiers },
            Self::DoubleClick => Step::DoubleClick { target: target?, at },
            Self::RightClick => Step::RightClick { target: target?, at },
            Self::Hover => Step::Hover { target: target?, at },
            Self::Tap => Step::Tap { target: target?, at },
            Self::Scroll => Step::Scroll { target: target?, by: Point { x: 0, y: 100 } },
            Self::Press => Step::Press { target, key: "a".into(), modifiers },
            Self::Focus => Step::Focus { target: target? },
            Self::Blur => Step::Blur { target: target? },
            Self::Submit => Step::Submit { target: target? },
            Self::Paste => Step::Paste { target: target?, data: Transfer::of_text("Some words") },
            Self::Drop => Step::Drop { target: target?, data: Transfer::of_text("Some words") },
            Self::Reload => Step::Reload,
            Self::Back => Step::Back,
            Self::Forward => Step::Forward,
            Self::Arrive
            | Self::Load
            | Self::Type
            | Self::Choose
            | Self::ChangeFragment
            | Self::Message
            | Self::Wait
            | Self::Reply
            | Self::Drag
            | Self::ChooseFiles
            | Self::Receive
            | Self::Resize => return None,
        })
    }

    fn hints_of(is_wanted: impl Fn(Option<Device>) -> bool) -> EventSet {
        let wanted = Self::ALL.iter().filter(|gesture| is_wanted(gesture.device()));
        wanted.fold(EventSet::NONE, |all, gesture| all.with(gesture.hints()))
    }

    /// The text of `collector/js/gestures.mjs`.
    pub fn table_for_the_page() -> String {
        let mut text = format!(
            "{GENERATED}\n/** The types whose listeners make a control, with the bit of each. @type {{[string, bigint][]}} */\n"
        );
        text += "export const CONTROL_EVENTS = [\n";
        for (name, member) in Self::hints_of(|device| device.is_some()).members() {
            let _ = writeln!(text, "  [{name:?}, 1n << {}n],", member.bits().ilog2());
        }
        let pointer = Self::hints_of(|device| device == Some(Device::Pointer)).bits();
        text + &format!(
            "];\n\n/** The bits of those that come from a pointer. */\nexport const POINTER_EVENTS = {pointer:#x}n;\n"
        )
    }

    /// The text of `analyzer/models/browser/gestures.js`.
    pub fn table_for_the_models() -> String {
        let mut text = format!(
            "{GENERATED}\n/** The events that the user causes by acting on their target, by their classes. */\n"
        );
        text += "const eventTypes = {\n";
        for (class, names) in EVENT_TYPES {
            if let Some(class) = class {
                let _ = writeln!(text, "  {class}: {:?},", names.join(" "));
            }
        }
        text += "};\n\n/** The events that each gesture stands for, in their order. */\nconst gestureEvents = {\n";
        for gesture in Self::ALL {
            let _ = writeln!(text, "  {:?}: {:?},", gesture.name(), gesture.event_types().join(" "));
        }
        text + "};\n"
    }
}

const GENERATED: &str = "// Generated from model/src/gesture.rs by `make generate`.\n";

impl Step {
    /// `None` for an assumption, for a wait for an event, and for a step that no gesture makes.
    pub fn gesture(&self) -> Option<Gesture> {
        Some(match self {
            Self::Click { .. } => Gesture::Click,
            Self::DoubleClick { .. } => Gesture::DoubleClick,
            Self::RightClick { .. } => Gesture::RightClick,
            Self::Hover { .. } => Gesture::Hover,
            Self::Tap { .. } => Gesture::Tap,
            Self::Drag { .. } => Gesture::Drag,
            Self::Scroll { .. } => Gesture::Scroll,
            Self::Input { .. } => Gesture::Type,
            Self::Select { .. } => Gesture::Choose,
            Self::Press { .. } => Gesture::Press,
            Self::Focus { .. } => Gesture::Focus,
            Self::Blur { .. } => Gesture::Blur,
            Self::Submit { .. } => Gesture::Submit,
            Self::Message { .. } => Gesture::Message,
            Self::Navigate { url } if url.contains('#') => Gesture::ChangeFragment,
            Self::Reload => Gesture::Reload,
            Self::Back => Gesture::Back,
            Self::Forward => Gesture::Forward,
            Self::Resize { .. } => Gesture::Resize,
            Self::Wait { .. } => Gesture::Wait,
            Self::Reply { .. } => Gesture::Reply,
            Self::Paste { .. } => Gesture::Paste,
            Self::Drop { .. } => Gesture::Drop,
            Self::ChooseFiles { .. } => Gesture::ChooseFiles,
            Self::Receive { .. } => Gesture::Receive,
            Self::Navigate { .. }
            | Self::Append { .. }
            | Self::SelectMany { .. }
            | Self::AuxiliaryClick { .. }
            | Self::Event { .. }
            | Self::Assume { .. } => return None,
        })
    }
}
