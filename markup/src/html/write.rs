//! The markup and the text of nodes.

use foreclick_domain::{Heap, Key, Lattice, Operation, Reason, Str, Strings, Types, Value, slots};

use crate::pieces::Builder;
use crate::text::string_of;
use crate::tree::{COMMENT, Child, DOCTYPE, Node, TEXT};

const MAX_DEPTH: usize = 512;

const VOID: &[&str] = &[
    "area", "base", "basefont", "bgsound", "br", "col", "embed", "frame", "hr", "img", "input", "keygen",
    "link", "meta", "param", "source", "track", "wbr",
];

const UNESCAPED: &[&str] =
    &["iframe", "noembed", "noframes", "noscript", "plaintext", "script", "style", "xmp"];

/// The second argument tells whether the text is an attribute's value.
static ESCAPE: Operation = Operation::new(
    "escapeMarkup",
    |values| {
        let text = string_of(&values[0]).replace('&', "&amp;").replace('\u{a0}', "&nbsp;");
        let text = text.replace('<', "&lt;").replace('>', "&gt;");
        if values[1] == true.into() { text.replace('"', "&quot;") } else { text }.as_str().into()
    },
    |_| {
        let alphabet: String = (0..128).map(char::from).filter(|letter| !"<>".contains(*letter)).collect();
        Strings::spelt_with(&alphabet).join(&Strings::of(&"".into())).into()
    },
);

fn unknown_text() -> Value {
    Value::opaque_in(Strings::ALL.into(), Reason::UnknownPage)
}

pub fn text_of(heap: &Heap, [root]: [Value; 1]) -> Value {
    let Some(root) = Node::of(heap, &root) else { return unknown_text() };
    let mut text = Builder::default();
    for place in root.descendants() {
        match place {
            Child::Certain(node) if node.kind() == Some(TEXT) => text.push(node.get(slots::data())),
            Child::Certain(_) => {}
            _ => return unknown_text(),
        }
    }
    text.finish()
}

pub fn markup_of(heap: &Heap, [root, with_root]: [Value; 2]) -> Value {
    let mut output = Builder::default();
    let written = Node::of(heap, &root).and_then(|root| {
        if with_root == true.into() {
            write_node(root, true, 0, &mut output)
        } else {
            write_content(root, 0, &mut output)
        }
    });
    written.map_or_else(unknown_text, |()| output.finish())
}

fn write_content(parent: Node, depth: usize, output: &mut Builder) -> Option<()> {
    let holder = Node::of(parent.heap, parent.get(slots::content())).unwrap_or(parent);
    let escapes = !parent.is_one_of(UNESCAPED);
    for child in holder.exact_children().filter(|_| depth < MAX_DEPTH)? {
        write_node(Node::of(parent.heap, child)?, escapes, depth + 1, output)?;
    }
    Some(())
}

fn write_node(node: Node, escapes: bool, depth: usize, output: &mut Builder) -> Option<()> {
    let data = node.get(slots::data());
    match node.kind()? {
        TEXT if escapes => output.push(&ESCAPE.apply(&[data.clone(), false.into()])),
        TEXT => output.push(data),
        COMMENT => {
            output.push_str("<!--");
            output.push(data);
            output.push_str("-->");
        }
        DOCTYPE => output.push_str("<!DOCTYPE html>"),
        _ if node.is_element() => return write_element(node, node.local_name()?, depth, output),
        _ => return write_content(node, depth, output),
    }
    Some(())
}

fn write_element(element: Node, name: &Str, depth: usize, output: &mut Builder) -> Option<()> {
    output.push_str(&format!("<{name}"));
    let attributes = element.attributes().filter(|attributes| attributes.rest.is_absent())?;
    for (key, property) in attributes.named().filter(|(key, _)| matches!(key, Key::Name(_))) {
        if property.value.types().contains(Types::ABSENT) {
            return None;
        }
        output.push_str(&format!(" {key}=\""));
        output.push(&ESCAPE.apply(&[property.value.clone(), true.into()]));
        output.push_str("\"");
    }
    output.push_str(">");
    if !element.is_one_of(VOID) {
        write_content(element, depth, output)?;
        output.push_str(&format!("</{name}>"));
    }
    Some(())
}
