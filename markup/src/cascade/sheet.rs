//! The rules of one tree that can hide or show an element, parsed and indexed.

use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use cssparser::{Delimiter, ParseError, Parser, Token};
use foreclick_domain::{Key, Str, Value};
use rustc_hash::FxHashMap;

use crate::selector::{Feature, RuleSelector};
use crate::style::declarations;
use crate::text::words;
use crate::tree::Node;

/// With more parsed sheets than this, all are forgotten.
const SHEETS_KEPT: usize = 512;

/// The layer of a rule that is in none.
pub const UNLAYERED: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    Display,
    Visibility,
    PointerEvents,
    ContentVisibility,
    Opacity,
}

/// The keywords that are told apart. Any other is [`OTHER`].
const KEYWORDS: [&str; 16] = [
    "0",
    "1",
    "none",
    "hidden",
    "collapse",
    "visible",
    "block",
    "flex",
    "grid",
    "table",
    "auto",
    "inherit",
    "initial",
    "unset",
    "revert",
    "revert-layer",
];
pub const OTHER: &str = "other";

#[derive(Clone, Copy)]
pub struct Declaration {
    pub property: Property,
    /// `None` if it is not known.
    pub keyword: Option<&'static str>,
    pub is_important: bool,
}

impl Property {
    pub const ALL: [Self; 5] =
        [Self::Display, Self::Visibility, Self::PointerEvents, Self::ContentVisibility, Self::Opacity];

    pub fn name(self) -> &'static str {
        ["display", "visibility", "pointer-events", "content-visibility", "opacity"][self as usize]
    }
}

impl Declaration {
    pub fn new(name: &str, value: &str) -> Option<Self> {
        let property = Property::ALL.into_iter().find(|property| property.name() == name)?;
        let value = value.to_ascii_lowercase();
        let (word, priority) = value.split_once('!').unwrap_or((&value, ""));
        let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == word.trim()).unwrap_or(OTHER);
        let is_known = !word.contains('(') && keyword != "revert-layer";
        Some(Self { property, keyword: is_known.then_some(keyword), is_important: !priority.is_empty() })
    }
}

pub struct Rule {
    pub selector: RuleSelector,
    pub declarations: Vec<Declaration>,
    pub layer: u32,
}

type Index = FxHashMap<Vec<u16>, Vec<usize>>;

#[derive(Default)]
pub struct Sheet {
    pub rules: Vec<Rule>,
    /// Whether the tree has other rules, which are not known.
    pub is_partial: bool,
    pub for_host: Vec<usize>,
    by_id: Index,
    by_class: Index,
    by_attribute: Index,
    by_name: Index,
    for_all: Vec<usize>,
}

impl Sheet {
    pub fn of(text: &Str) -> Arc<Self> {
        static PARSED: LazyLock<RwLock<FxHashMap<Str, Arc<Sheet>>>> = LazyLock::new(RwLock::default);
        if let Some(sheet) = PARSED.read().unwrap_or_else(PoisonError::into_inner).get(text) {
            return Arc::clone(sheet);
        }
        let sheet = Arc::new(Self::parse(&text.to_string()));
        let mut parsed = PARSED.write().unwrap_or_else(PoisonError::into_inner);
        if parsed.len() >= SHEETS_KEPT {
            parsed.clear();
        }
        parsed.insert(text.clone(), Arc::clone(&sheet));
        sheet
    }

    /// It reads the style rules at the top level, which is where the collector puts them all.
    fn parse(text: &str) -> Self {
        let mut sheet = Self::default();
        let mut parser = Parser::new(text);
        while !parser.is_exhausted() {
            let selectors =
                parser.parse_until_before(Delimiter::CurlyBracketBlock | Delimiter::Semicolon, |it| {
                    Ok::<_, ParseError<()>>(it.parse_comma_separated_ignoring_errors(|one| {
                        RuleSelector::parse(one).ok_or_else(|| ParseError::<()>::custom(()))
                    }))
                });
            if parser.next() != Ok(&Token::CurlyBracketBlock) {
                continue;
            }
            let block = parser.parse_nested_block(|block| {
                let start = block.position();
                while block.next().is_ok() {}
                Ok::<_, ParseError<()>>(declarations(&block.slice_from(start).into()))
            });
            sheet.add(selectors.unwrap_or_default(), &block.unwrap_or_default());
        }
        sheet
    }

    fn add(&mut self, selectors: Vec<RuleSelector>, block: &[(String, String)]) {
        let value = |wanted: &str| block.iter().find(|(name, _)| name == wanted).map(|(_, value)| value);
        self.is_partial |= value("-partial").is_some();
        let layer = value("-layer").and_then(|rank| rank.parse().ok()).unwrap_or(UNLAYERED);
        let declarations: Vec<_> =
            block.iter().filter_map(|(name, value)| Declaration::new(name, value)).collect();
        for selector in selectors.into_iter().filter(|_| !declarations.is_empty()) {
            let units = |name: &str| name.encode_utf16().collect();
            let list = match selector.feature() {
                Some(Feature::Id(id)) => self.by_id.entry(units(id)).or_default(),
                Some(Feature::Class(name)) => self.by_class.entry(units(name)).or_default(),
                Some(Feature::Attribute(name)) => self.by_attribute.entry(units(name)).or_default(),
                Some(Feature::Name(name)) => self.by_name.entry(units(name)).or_default(),
                Some(Feature::Host) => &mut self.for_host,
                None => &mut self.for_all,
            };
            list.push(self.rules.len());
            self.rules.push(Rule { selector, declarations: declarations.clone(), layer });
        }
    }

    /// The numbers of the rules that may match an element of the sheet's tree.
    pub fn candidates(&self, element: Node) -> Vec<usize> {
        let attributes = element.attributes().filter(|attributes| attributes.rest.is_absent());
        let (Some(attributes), Some(name)) = (attributes, element.local_name()) else {
            return (0..self.rules.len()).filter(|number| !self.for_host.contains(number)).collect();
        };
        let mut found = self.for_all.clone();
        found.extend(self.by_name.get(&name[..]).into_iter().flatten());
        for (key, property) in attributes.named() {
            let Key::Name(name) = key else { continue };
            found.extend(self.by_attribute.get(&name[..]).into_iter().flatten());
            match &property.value {
                Value::String(id) if name.is("id") => {
                    found.extend(self.by_id.get(&id[..]).into_iter().flatten())
                }
                Value::String(classes) if name.is("class") => {
                    found.extend(words(classes).filter_map(|class| self.by_class.get(class)).flatten());
                }
                _ if name.is("id") => found.extend(self.by_id.values().flatten()),
                _ if name.is("class") => found.extend(self.by_class.values().flatten()),
                _ => {}
            }
        }
        found
    }
}
