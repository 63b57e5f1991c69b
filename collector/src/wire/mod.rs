//! Decodes what the in-page runtime sends.
//!
//! The runtime shares its realm with the app, so a message is untrusted. Decoding does not recurse,
//! allocates in proportion to the message, and accepts no id of a script, function, built-in or object
//! that does not exist.

#[cfg(test)]
mod fuzz;
mod records;
mod signs;
mod tokens;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use foreclick_model::{
    Builtin, Cause, Entry, Exit, FunctionId, ObjectId, Patch, Script, ScriptId, ScriptKind, Snapshot,
    StyleRule, Text, Timer, TimerKind,
};

use self::records::Decoder;
pub use self::signs::{Form, Notification, PageSign, Places, Sender};
pub use self::tokens::{Malformed, Result, Tokens};
use crate::SnapshotCost;

/// A script, and the index of one of its counters.
pub type Branch = (ScriptId, u32);

pub enum Message {
    Builtins(Vec<Builtin>),
    /// The runtime has started in a new document, and has found this many built-ins.
    Document {
        builtins: usize,
        is_frame: bool,
    },
    Code(MadeCode),
    /// Its patches are only those that differ from the previous snapshot's, and it knows no steps.
    Snapshot {
        snapshot: Box<Snapshot>,
        samples: Vec<(u32, u32)>,
        cost: SnapshotCost,
    },
    /// The time of a bare walk of the last snapshot's objects.
    BareWalk(Duration),
    /// The functions and the branches that have run for the first time, and in a large page all functions that have run.
    Covered(Vec<FunctionId>, Vec<Branch>, Vec<FunctionId>),
    /// The watched expression has had the expected value, with this text of a stack.
    Watched(String),
    /// A library has kept the error with this text of a stack from the window.
    Caught(String),
    /// The app has caught the error with this text of a stack, and is about to log it.
    Handled(String),
    Gap(Gap),
    Notification(Notification),
}

pub enum Gap {
    /// From now on, a snapshot holds only what lies near its callback.
    LargeHeap,
    HeapTooLarge,
    SnapshotFailed,
    SandboxedFrame,
    /// A listener, or code that the page has made, is not instrumented.
    ForeignCode,
}

/// Code that the page has made from text, and is about to run.
pub struct MadeCode {
    /// What the dialog that waits for it says.
    pub number: u32,
    pub maker: Maker,
    pub kind: ScriptKind,
    pub text: String,
    pub stack: String,
    /// The address of its document.
    pub page: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Maker {
    /// A script element that was inserted or written.
    Element,
    /// `eval` or `Function`.
    Call,
}

/// What a message may refer to.
pub struct Known<'a> {
    pub scripts: &'a [Script],
    /// The page knows a script by its tag.
    pub tags: &'a HashMap<u32, ScriptId>,
    pub builtins: usize,
    /// The objects of the current document that have had a record.
    pub objects: &'a HashSet<ObjectId>,
    /// The last snapshot of the current document, whose style rules hold until others are sent.
    pub previous: Option<&'a Snapshot>,
}

pub fn decode(text: &str, known: &Known) -> Result<Message> {
    let mut decoder = Decoder::new(text, known);
    let message = match decoder.tokens.word()? {
        "builtins" => Message::Builtins(
            decoder.list(|this| Ok(Builtin { name: this.tokens.string()?, record: this.record()? }))?,
        ),
        "document" => Message::Document {
            builtins: decoder.tokens.whole()? as usize,
            is_frame: decoder.tokens.boolean()?,
        },
        "code" => Message::Code(MadeCode {
            number: decoder.tokens.whole()?,
            maker: if decoder.tokens.word()? == "element" { Maker::Element } else { Maker::Call },
            kind: if decoder.tokens.word()? == "module" { ScriptKind::Module } else { ScriptKind::Classic },
            text: decoder.tokens.string()?,
            stack: decoder.tokens.string()?,
            page: decoder.tokens.string()?,
        }),
        "snapshot" => Message::Snapshot {
            samples: decoder.tokens.list(|tokens| Ok((tokens.whole()?, tokens.whole()?)))?,
            snapshot: Box::new(snapshot(&mut decoder, known.previous)?),
            cost: SnapshotCost {
                objects: decoder.tokens.whole()?,
                pause: milliseconds(&mut decoder.tokens)?,
            },
        },
        "walked" => Message::BareWalk(milliseconds(&mut decoder.tokens)?),
        "covered" => Message::Covered(
            decoder.list(Decoder::function)?,
            decoder.list(Decoder::branch)?,
            decoder.list(Decoder::function)?,
        ),
        "watched" => Message::Watched(decoder.tokens.string()?),
        "caught" => Message::Caught(decoder.tokens.string()?),
        "handled" => Message::Handled(decoder.tokens.string()?),
        "gap" => Message::Gap(match decoder.tokens.word()? {
            "large-heap" => Gap::LargeHeap,
            "heap-too-large" => Gap::HeapTooLarge,
            "sandboxed-frame" => Gap::SandboxedFrame,
            "foreign-code" => Gap::ForeignCode,
            _ => Gap::SnapshotFailed,
        }),
        kind => Message::Notification(signs::decode(kind, &mut decoder)?),
    };

    let (builtins, defined): (_, HashSet<ObjectId>) = match &message {
        Message::Builtins(builtins) => (builtins.len(), HashSet::new()),
        Message::Snapshot { snapshot, .. } => {
            (known.builtins, snapshot.records.iter().map(|(id, _)| *id).collect())
        }
        _ => (known.builtins, HashSet::new()),
    };
    if decoder.builtins_needed > builtins {
        return Err(Malformed("a built-in of the catalogue"));
    }
    if !decoder.objects.iter().all(|id| known.objects.contains(id) || defined.contains(id)) {
        return Err(Malformed("an object that has a record"));
    }
    Ok(message)
}

fn milliseconds(tokens: &mut Tokens) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(tokens.number()? / 1000.0).unwrap_or_default())
}

/// The fields are in the order of `takeSnapshot` in `js/snapshot.mjs`.
fn snapshot(decoder: &mut Decoder, previous: Option<&Snapshot>) -> Result<Snapshot> {
    let call = if decoder.tokens.boolean()? { Some(entry(decoder)?) } else { None };
    // Only a call that has ended is followed by a boolean, which says whether it threw.
    let exit = [("f", Exit::Returned), ("t", Exit::Threw)].into_iter().find(|it| decoder.tokens.accept(it.0));
    Ok(Snapshot {
        steps_begun: 0,
        requested: false,
        entry: call.filter(|_| exit.is_none()),
        exit: exit.map(|(_, exit)| exit),
        global_lexicals: decoder.named_values()?,
        module_scopes: decoder.list(Decoder::object)?,
        document: decoder.object()?,
        window_attributes: decoder.named_values()?,
        timers: decoder.list(timer)?,
        last_timer_id: decoder.tokens.whole()?,
        custom_elements: decoder.named_values()?,
        local_storage: storage(&mut decoder.tokens)?,
        session_storage: storage(&mut decoder.tokens)?,
        url: decoder.tokens.string()?,
        now: decoder.tokens.number()?.into(),
        patches: decoder.list(|this| patch(this).map(Arc::new))?,
        records: decoder.list(|this| Ok((this.object()?, Arc::new(this.record()?))))?,
        style_rules: if decoder.tokens.boolean()? {
            decoder.list(style_rule)?.into()
        } else {
            previous.map(|previous| Arc::clone(&previous.style_rules)).unwrap_or_default()
        },
    })
}

fn style_rule(decoder: &mut Decoder) -> Result<StyleRule> {
    let root = decoder.optional_object()?;
    // A text that is too long to send is left out, and an empty selector matches nothing.
    Ok(StyleRule { root, selector: decoder.tokens.string()?, declarations: decoder.tokens.string()? })
}

fn entry(decoder: &mut Decoder) -> Result<Entry> {
    Ok(Entry {
        function: decoder.function()?,
        scope: decoder.optional_object()?,
        this: decoder.value()?,
        arguments: decoder.list(Decoder::value)?,
        cause: match decoder.tokens.word()? {
            "script" => Cause::Script,
            "event" => Cause::Event {
                event_type: decoder.tokens.string()?,
                event: decoder.object()?,
                current_target: decoder.value()?,
                trusted: decoder.tokens.boolean()?,
            },
            "timer" => Cause::Timer,
            "frame" => Cause::AnimationFrame,
            "other" => Cause::Other,
            _ => return Err(Malformed("a cause")),
        },
        through_library: decoder.tokens.boolean()?,
        has_entered_text: decoder.tokens.boolean()?,
    })
}

fn timer(decoder: &mut Decoder) -> Result<Timer> {
    Ok(Timer {
        id: decoder.tokens.whole()?,
        kind: match decoder.tokens.word()? {
            "timeout" => TimerKind::Timeout,
            "interval" => TimerKind::Interval,
            "frame" => TimerKind::AnimationFrame,
            _ => return Err(Malformed("a kind of timer")),
        },
        callback: decoder.value()?,
        arguments: decoder.list(Decoder::value)?,
        delay_ms: decoder.tokens.whole()?,
        due_in_ms: decoder.tokens.whole()?,
    })
}

fn storage(tokens: &mut Tokens) -> Result<Vec<(Text, Text)>> {
    let text =
        |tokens: &mut Tokens| if tokens.accept("x") { Ok(Snapshot::TOO_LONG.into()) } else { tokens.text() };
    tokens.list(|tokens| Ok((text(tokens)?, text(tokens)?)))
}

fn patch(decoder: &mut Decoder) -> Result<Patch> {
    let index = decoder.tokens.whole()?;
    Ok(Patch {
        builtin: decoder.builtin(index),
        changed: decoder.list(Decoder::property)?,
        deleted: decoder.list(Decoder::key)?,
        listeners: decoder.list(Decoder::listener)?,
    })
}

#[cfg(test)]
mod tests {
    use foreclick_model::{Content, Value};

    use super::*;

    /// An idle snapshot of a document and one object, `{ a: "|\ud800", b: -0, c: <built-in 1> }`.
    pub const SNAPSHOT: &str = "ssnapshot|.|f|.|.|o1|.|.|n0|.|.|.|shttp://a/|n5|.|\
        o1|snode|l|.|sdocument|scomplete|l|b0|t|sp|n7|o2|.|.|f|\
        o2|sobject|l|t|sa|n7|s%007c%d800|sb|n7|n-0|sc|n7|b1|.|.|f|.|t|l|s.a|sdisplay: none;|.|n2|n0.5|";

    fn read(text: &str) -> Result<Message> {
        decode(
            text,
            &Known {
                scripts: &[],
                tags: &HashMap::new(),
                builtins: 2,
                objects: &HashSet::new(),
                previous: None,
            },
        )
    }

    #[test]
    fn values_that_json_lacks_survive() {
        let Ok(Message::Snapshot { snapshot, .. }) = read(SNAPSHOT) else { panic!("not a snapshot") };
        let data = |value| Content::Data { value, writable: true };
        let properties = &snapshot.records[1].1.properties;
        assert_eq!(properties[0].content, data(Value::String(Text::CodeUnits(vec![0x7c, 0xd800]))));
        assert_eq!(properties[1].content, data(Value::Number((-0.0).into())));
    }

    #[test]
    fn names_of_things_that_do_not_exist_are_refused() {
        let refusal = |from, to| read(&SNAPSHOT.replace(from, to)).err().map(|Malformed(expected)| expected);
        assert_eq!(refusal("n7|o2", "n7|o3"), Some("an object that has a record"));
        assert_eq!(refusal("b1", "b2"), Some("a built-in of the catalogue"));
        assert_eq!(refusal("sobject", "sclosure|n0|n1|l"), Some("a script that was served"));
    }

    #[test]
    fn a_message_that_is_cut_short_is_refused() {
        for (end, _) in SNAPSHOT.trim_end_matches('|').match_indices('|') {
            assert!(read(&SNAPSHOT[..end]).is_err(), "{}", &SNAPSHOT[..end]);
        }
    }
}
