//! Why a value is opaque.

use std::fmt;
use std::sync::LazyLock;

use crate::Str;

macro_rules! reasons {
    ($($name:ident => $text:literal,)*) => {
        /// Code decides by this, and never by the words of an [`Opacity`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Reason {
            $(#[doc = $text] $name,)*
        }

        const TEXTS: &[&str] = &[$($text,)*];
    };
}

reasons! {
    Unmodelled => "something that has no model",
    UnmodelledInNode => "a part of Node.js that has no model",
    NotRecorded => "not recorded",
    ValueNotRecorded => "a value that was not recorded",
    ScopeNotRecorded => "a scope was not recorded",
    ImportNotRecorded => "an import was not recorded",
    ReplyNotRecorded => "a reply that was not recorded",
    FunctionNotRecorded => "a property of a function that was not recorded",
    ObjectTooLarge => "a part of an object that was too large to record",
    StoredTextTooLong => "a stored text too long to record",
    RecordedCoroutine => "a recorded coroutine",
    FrameTime => "the time of an animation frame",
    LibraryCallSkipped => "a library call over budget",
    LaterTimersSkipped => "later timers over budget",
    RandomNumbersFixed => "random numbers that were left at one value",
    DeepRecursion => "deep recursion",
    EndlessLoop => "a loop does not settle",
    ModelFailed => "a model failed",
    Indistinct => "a value cannot be told apart",
    NoCode => "a function has no code",
    StartInCoroutine => "a run starts in a coroutine",
    NoCoroutine => "no coroutine to suspend",
    AnyState => "any state",
    JoinedStates => "joined states",
    JoinedAccessors => "joined accessors",
    JoinedCoroutine => "a joined coroutine",
    JoinedKinds => "objects of different kinds",
    AccessorOrData => "accessor or data",
    TooManyObjects => "too many objects",
    UnknownEval => "eval of unknown text",
    EvalVariable => "a variable that eval may have declared",
    ExoticKey => "an unknown key of an exotic object",
    ComputedAccessor => "a computed accessor",
    ComputedPrototype => "a computed prototype",
    UnknownLength => "a list of unknown length",
    UnknownSymbol => "an unknown symbol",
    UnknownNames => "unknown property names",
    UnnamedInput => "an input that cannot be named",
    Sanitised => "sanitised text",
    Undecided => "not decided",
    UnknownPage => "an unknown part of the page",
    UnknownMarkup => "unknown markup",
    UnknownAttributes => "unknown attributes",
    UnknownTokens => "an unknown list of tokens",
    UnknownQuery => "an unknown query string",
    UnknownStyle => "an unknown style",
    RewrittenStyle => "a style that the browser rewrites",
    HugeBigInt => "a huge BigInt",
    HugeString => "a huge string",
    DeepJson => "deeply nested JSON",
    LocaleOrder => "the order of a locale",
    UnusualDate => "an unusual date",
    RunawayPattern => "a pattern that backtracks for too long",
    UnsupportedPattern => "an unsupported pattern",
}

/// A reason, and its words in a report. Those of something that has no model name that thing.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opacity {
    pub text: Str,
    pub reason: Reason,
}

impl From<Reason> for Opacity {
    fn from(reason: Reason) -> Self {
        static SHARED: LazyLock<Vec<Str>> = LazyLock::new(|| TEXTS.iter().map(|&text| text.into()).collect());
        Self { text: SHARED[reason as usize].clone(), reason }
    }
}

/// Mere words stand for something that has no model.
impl<T: Into<Str>> From<T> for Opacity {
    fn from(text: T) -> Self {
        Self { text: text.into(), reason: Reason::Unmodelled }
    }
}

impl fmt::Display for Opacity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(formatter)
    }
}
