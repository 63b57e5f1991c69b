//! Reads values and records, and checks that what they name exists.

use std::collections::HashMap;

use foreclick_model::{
    BuiltinId, Content, Element, FunctionId, FunctionIndex, Key, Listener, Node, NodeData, ObjectId,
    Property, Record, RecordKind, ScopeIndex, Script, ScriptId, Snapshot, Value,
};

use super::tokens::{Malformed, Result, Tokens};
use super::{Branch, Known};

// The flags of a property, as in `js/properties.mjs`.
const ENUMERABLE: u32 = 1;
const CONFIGURABLE: u32 = 2;
const WRITABLE: u32 = 4;
const ACCESSOR: u32 = 8;

pub struct Decoder<'a> {
    pub tokens: Tokens<'a>,
    scripts: &'a [Script],
    tags: &'a HashMap<u32, ScriptId>,
    /// The objects that have been named so far.
    pub objects: Vec<ObjectId>,
    /// How long the catalogue must be to hold the built-ins that have been named so far.
    pub builtins_needed: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(message: &'a str, known: &Known<'a>) -> Self {
        let Known { scripts, tags, .. } = *known;
        Self { tokens: Tokens::new(message), scripts, tags, objects: Vec::new(), builtins_needed: 0 }
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens.at_end() {
            items.push(item(self)?);
        }
        items.shrink_to_fit();
        Ok(items)
    }

    pub fn value(&mut self) -> Result<Value> {
        let id = |digits: &str| digits.parse().map_err(|_| Malformed("an id"));
        if let Some(digits) = self.tokens.tagged('o') {
            let object = ObjectId(id(digits)?);
            self.objects.push(object);
            Ok(Value::Object(object))
        } else if let Some(digits) = self.tokens.tagged('b') {
            Ok(Value::Builtin(self.builtin(id(digits)?)))
        } else {
            self.tokens.primitive()
        }
    }

    pub fn builtin(&mut self, index: u32) -> BuiltinId {
        self.builtins_needed = self.builtins_needed.max(index as usize + 1);
        BuiltinId(index)
    }

    /// `None` for null, and for an object of another window.
    pub fn optional_object(&mut self) -> Result<Option<ObjectId>> {
        match self.value()? {
            Value::Object(id) => Ok(Some(id)),
            Value::Null | Value::Undefined | Value::Unavailable => Ok(None),
            _ => Err(Malformed("an object or null")),
        }
    }

    pub fn object(&mut self) -> Result<ObjectId> {
        self.optional_object()?.ok_or(Malformed("an object"))
    }

    pub fn named_values(&mut self) -> Result<Vec<(String, Value)>> {
        self.list(|this| Ok((this.tokens.string()?, this.value()?)))
    }

    fn script(&mut self) -> Result<&'a Script> {
        let id = self.tags.get(&self.tokens.whole()?);
        id.and_then(|id| self.scripts.get(id.0 as usize)).ok_or(Malformed("a script that was served"))
    }

    pub fn branch(&mut self) -> Result<Branch> {
        Ok((self.script()?.id, self.tokens.whole()?))
    }

    pub fn function(&mut self) -> Result<FunctionId> {
        let script = self.script()?;
        let index = self.tokens.whole()?;
        let highest = script.functions.last().map_or(0, |site| site.index.0);
        if index > highest.max(script.functions.len() as u32) {
            return Err(Malformed("a function of its script"));
        }
        Ok(FunctionId { script: script.id, index: FunctionIndex(index) })
    }

    pub fn key(&mut self) -> Result<Key> {
        if self.tokens.accept("#") {
            let script: ScriptId = self.script()?.id;
            return Ok(Key::Private { script, class: self.tokens.whole()?, name: self.tokens.string()? });
        }
        match self.tokens.primitive()? {
            Value::String(text) => Ok(Key::String(text)),
            Value::Symbol(symbol) => Ok(Key::Symbol(symbol)),
            Value::Unavailable => Ok(Key::String(Snapshot::TOO_LONG.into())),
            _ => Err(Malformed("a key")),
        }
    }

    pub fn property(&mut self) -> Result<Property> {
        let key = self.key()?;
        let flags = self.tokens.whole()?;
        let content = if flags & ACCESSOR == 0 {
            Content::Data { value: self.value()?, writable: flags & WRITABLE != 0 }
        } else {
            Content::Accessor { get: self.value()?, set: self.value()? }
        };
        Ok(Property {
            key,
            content,
            enumerable: flags & ENUMERABLE != 0,
            configurable: flags & CONFIGURABLE != 0,
        })
    }

    pub fn listener(&mut self) -> Result<Listener> {
        Ok(Listener {
            event_type: self.tokens.string()?,
            callback: self.value()?,
            capture: self.tokens.boolean()?,
            once: self.tokens.boolean()?,
            handler: self.tokens.boolean()?,
        })
    }

    pub fn record(&mut self) -> Result<Record> {
        Ok(Record {
            kind: self.kind()?,
            prototype: self.value()?,
            extensible: self.tokens.boolean()?,
            properties: self.list(Self::property)?,
            listeners: self.list(Self::listener)?,
            truncated: self.tokens.boolean()?,
        })
    }

    fn kind(&mut self) -> Result<RecordKind> {
        Ok(match self.tokens.word()? {
            "object" => RecordKind::Ordinary,
            "array" => RecordKind::Array { length: self.tokens.whole()? },
            "arguments" => RecordKind::Arguments,
            "error" => RecordKind::Error,
            "closure" => RecordKind::Closure { function: self.function()?, scope: self.optional_object()? },
            "bound" => RecordKind::BoundFunction {
                target: self.value()?,
                this: self.value()?,
                arguments: self.list(Self::value)?,
            },
            "native" => RecordKind::ForeignFunction,
            "compiled" => RecordKind::CompiledFunction(self.tokens.text()?),
            "scope" => RecordKind::Scope {
                script: self.script()?.id,
                index: ScopeIndex(self.tokens.whole()?),
                parent: self.optional_object()?,
                slots: self.list(Self::value)?,
            },
            "wrapper" => RecordKind::Wrapper(self.tokens.primitive()?),
            "date" => RecordKind::Date(self.tokens.number()?.into()),
            "regexp" => RecordKind::RegExp { source: self.tokens.text()?, flags: self.tokens.string()? },
            "map" => RecordKind::Map(self.list(|this| Ok((this.value()?, this.value()?)))?),
            "set" => RecordKind::Set(self.list(Self::value)?),
            "promise" => RecordKind::Promise,
            "fulfilled" => RecordKind::FulfilledPromise(self.tokens.primitive()?),
            "proxy" => RecordKind::Proxy { target: self.value()?, handler: self.value()? },
            "node" => RecordKind::Node(Box::new(Node {
                parent: self.optional_object()?,
                children: self.list(Self::optional_object)?.into_iter().flatten().collect(),
                data: self.node_data()?,
            })),
            "host" => RecordKind::Host { interface: self.tokens.string()?, attributes: self.named_values()? },
            _ => return Err(Malformed("a kind of record")),
        })
    }

    fn node_data(&mut self) -> Result<NodeData> {
        Ok(match self.tokens.word()? {
            "document" => NodeData::Document {
                ready_state: self.tokens.string()?,
                active_element: self.optional_object()?,
            },
            "doctype" => NodeData::Doctype,
            "fragment" => NodeData::Fragment,
            "shadow" => NodeData::ShadowRoot { host: self.object()?, open: self.tokens.boolean()? },
            "text" => NodeData::Text(self.tokens.text()?),
            "comment" => NodeData::Comment(self.tokens.text()?),
            "element" => NodeData::Element(Element {
                local_name: self.tokens.string()?,
                namespace: if self.tokens.accept("l") { None } else { Some(self.tokens.string()?) },
                attributes: self.tokens.list(|tokens| Ok((tokens.string()?, tokens.text()?)))?,
                state: self.named_values()?,
                shadow_root: self.optional_object()?,
                template_content: self.optional_object()?,
                visible: if self.tokens.accept("l") { None } else { Some(self.tokens.boolean()?) },
            }),
            _ => return Err(Malformed("a kind of node")),
        })
    }
}
