//! The CSS cascade, for the few properties that can hide an element.
//!
//! The page's slot `styleSheets` has the recorded rules of each tree as one text. A tree that has none there is
//! styled by the `style` elements at its top, or in its `head`.

mod sheet;

use std::sync::{Arc, LazyLock};

use foreclick_domain::{Address, Value, slots};

use crate::style::{declarations, value_of};
use crate::tree::{DOCUMENT, Node};
use sheet::{Declaration, Sheet, UNLAYERED};
pub use sheet::{OTHER, Property};

static USER_AGENT: LazyLock<Arc<Sheet>> = LazyLock::new(|| Sheet::of(&include_str!("user-agent.css").into()));

/// From the weakest to the strongest, for declarations that are not important.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    UserAgent,
    /// A `:host` rule in the element's own shadow root.
    Shadow,
    Tree,
}

/// Of two declarations the greater wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Precedence {
    is_important: bool,
    source: i8,
    is_inline: bool,
    layer: i64,
    specificity: u32,
    /// The numbers of the sheet and of the rule.
    order: (usize, usize),
}

impl Precedence {
    /// Importance reverses the order of sources and of layers.
    fn new(declaration: &Declaration, source: Source, layer: u32) -> Self {
        let sign = if declaration.is_important { -1 } else { 1 };
        Self {
            is_important: declaration.is_important,
            source: sign * source as i8,
            is_inline: false,
            layer: i64::from(sign) * i64::from(layer),
            specificity: 0,
            order: (0, 0),
        }
    }
}

struct Entry {
    declaration: Declaration,
    source: Source,
    precedence: Precedence,
    /// False if it is not known whether its selector matches.
    is_certain: bool,
}

/// The author's rules for the elements of a document or a shadow root.
pub struct TreeStyles<'a> {
    pub root: Node<'a>,
    sheets: Vec<Arc<Sheet>>,
    /// Whether there may be other rules.
    pub is_partial: bool,
}

impl<'a> TreeStyles<'a> {
    pub fn of(root: Node<'a>) -> Self {
        if let Some(sheet) = recorded_sheet(root) {
            return Self { root, is_partial: sheet.is_partial, sheets: vec![sheet] };
        }
        let is_document = root.kind() == Some(DOCUMENT);
        let head = || root.child_named("html")?.child_named("head");
        let holder = if is_document { head() } else { Some(root) };
        let styles =
            holder.into_iter().flat_map(|it| it.certain_children()).filter(|it| it.is_one_of(&["style"]));
        let styles = styles.filter(|style| style.has("media") == Some(false));
        let texts = styles.flat_map(|style| style.certain_children()).map(|text| text.get(slots::data()));
        // A new shadow root may have adopted sheets.
        Self {
            root,
            sheets: texts.filter_map(Value::as_string).map(Sheet::of).collect(),
            is_partial: !is_document,
        }
    }
}

fn recorded_sheet(root: Node) -> Option<Arc<Sheet>> {
    let heap = root.heap;
    let sheets = heap.get(heap.read(Address::PAGE, slots::style_sheets())?.as_object()?)?;
    let pair = sheets.elements.chunks_exact(2).find(|pair| pair[0].as_object() == Some(root.address))?;
    Some(match &pair[1] {
        Value::String(text) => Sheet::of(text),
        _ => Sheet::of(&"* { -partial: true }".into()),
    })
}

/// The declarations that apply to one element.
pub struct Style {
    /// The strongest first.
    entries: Vec<Entry>,
    /// Whether the attributes of the element and its ancestors decide which apply.
    pub is_local: bool,
}

impl Style {
    pub fn of(element: Node, tree: &TreeStyles) -> Self {
        let mut style = Self { entries: Vec::new(), is_local: true };
        if element.is_html() {
            style.add_rules(
                element,
                None,
                Source::UserAgent,
                (0, &USER_AGENT),
                &USER_AGENT.candidates(element),
            );
        }
        if let Some(root) = element.linked(slots::shadow_root()) {
            for (number, sheet) in TreeStyles::of(root).sheets.iter().enumerate() {
                style.add_rules(element, Some(element), Source::Shadow, (number, sheet), &sheet.for_host);
            }
        }
        let host = tree.root.linked(slots::host());
        for (number, sheet) in tree.sheets.iter().enumerate() {
            style.add_rules(element, host, Source::Tree, (number, sheet), &sheet.candidates(element));
        }
        for declaration in inline_declarations(&element.attribute("style")) {
            let precedence =
                Precedence { is_inline: true, ..Precedence::new(&declaration, Source::Tree, UNLAYERED) };
            style.entries.push(Entry { declaration, source: Source::Tree, precedence, is_certain: true });
        }
        style.entries.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.precedence));
        style
    }

    fn add_rules(
        &mut self,
        element: Node,
        host: Option<Node>,
        source: Source,
        (sheet_number, sheet): (usize, &Sheet),
        numbers: &[usize],
    ) {
        for &number in numbers {
            let rule = &sheet.rules[number];
            self.is_local &= rule.selector.is_local;
            let matches = rule.selector.matches(element, host);
            for &declaration in rule.declarations.iter().filter(|_| matches != Some(false)) {
                let precedence = Precedence {
                    specificity: rule.selector.specificity(),
                    order: (sheet_number, number),
                    ..Precedence::new(&declaration, source, rule.layer)
                };
                self.entries.push(Entry { declaration, source, precedence, is_certain: matches.is_some() });
            }
        }
    }

    /// What `read` makes of the keyword that wins, if that is the same for each that may win.
    /// With no declaration the keyword is `unset`.
    pub fn decide<T: PartialEq>(
        &self,
        property: Property,
        read: impl Fn(&'static str) -> Option<T>,
    ) -> Option<T> {
        let mut outcome = None;
        let mut is_reverted = false;
        for entry in self.entries.iter().filter(|entry| entry.declaration.property == property) {
            if is_reverted && entry.source != Source::UserAgent {
                continue;
            }
            let keyword = entry.declaration.keyword?;
            if keyword == "revert" {
                is_reverted = entry.is_certain.then_some(true)?;
                continue;
            }
            outcome = Some(agreeing(outcome, read(keyword)?)?);
            if entry.is_certain {
                return outcome;
            }
        }
        agreeing(outcome, read("unset")?)
    }
}

fn agreeing<T: PartialEq>(earlier: Option<T>, value: T) -> Option<T> {
    earlier.is_none_or(|earlier| earlier == value).then_some(value)
}

fn inline_declarations(text: &Value) -> Vec<Declaration> {
    if text.is_known() {
        return declarations(text).iter().filter_map(|(name, value)| Declaration::new(name, value)).collect();
    }
    let declared = |property: Property| match value_of([text.clone(), property.name().into()]) {
        Value::String(value) if value.is_empty() => None,
        Value::String(value) => Declaration::new(property.name(), &value.to_string()),
        _ => Some(Declaration { property, keyword: None, is_important: false }),
    };
    Property::ALL.into_iter().filter_map(declared).collect()
}
