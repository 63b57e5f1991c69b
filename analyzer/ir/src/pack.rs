//! A lowered script as bytes, from which one function at a time can be read. It takes a fraction of the memory, and
//! holds no script id, so that it can serve another scan.

use foreclick_domain::{Origin, Value};
use foreclick_model::{FunctionId, FunctionIndex, ScriptId, Span};
use foreclick_syntax::{ParseError, ScopeTree};

use crate::lower::lower_recorded_as;
use crate::{Code, Name, Op, Script};

/// The id that packed code has in place of its own.
const UNNUMBERED: ScriptId = ScriptId(u32::MAX);

/// The bytes are the length of each part, and then the parts: the scope tree, and each function.
pub struct Packed {
    bytes: Vec<u8>,
    /// Where each part starts, and where the last ends.
    bounds: Vec<usize>,
}

/// Lowers a script of a recording, and packs each function at once, so that the whole code is never in memory.
/// `inspect` sees each function before that. The script that is returned has no instructions.
pub fn pack(
    script: &foreclick_model::Script,
    inspect: &mut dyn FnMut(&Code),
) -> Result<(Script, Packed), ParseError> {
    // A part that cannot be written is left empty, and so cannot be read either.
    let mut functions = Vec::new();
    let hollow = lower_recorded_as(UNNUMBERED, script, &mut |code| {
        inspect(code);
        functions.push((code.id.index, postcard::to_stdvec(code).unwrap_or_default()));
        code.instructions = Vec::new();
    })?;
    functions.sort_unstable_by_key(|(index, _)| *index);
    let scopes = postcard::to_stdvec(&hollow.scopes).unwrap_or_default();
    let parts: Vec<_> = std::iter::once(scopes).chain(functions.into_iter().map(|(_, part)| part)).collect();
    let lengths: Vec<usize> = parts.iter().map(Vec::len).collect();
    let mut bytes = postcard::to_stdvec(&lengths).unwrap_or_default();
    let mut bounds = vec![bytes.len()];
    bytes.reserve_exact(lengths.iter().sum());
    for part in parts {
        bytes.extend_from_slice(&part);
        bounds.push(bytes.len());
    }
    Ok((hollow, Packed { bytes, bounds }))
}

impl Packed {
    /// `None` if they are not what [`Self::bytes`] gives. The parts are not looked at before they are asked for.
    pub fn from_bytes(bytes: Vec<u8>) -> Option<Self> {
        let (lengths, parts): (Vec<usize>, _) = postcard::take_from_bytes(&bytes).ok()?;
        let mut bounds = vec![bytes.len() - parts.len()];
        for length in lengths {
            bounds.push(bounds.last()?.checked_add(length)?);
        }
        (bounds.last() == Some(&bytes.len())).then_some(Self { bytes, bounds })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn scopes(&self) -> Option<ScopeTree> {
        postcard::from_bytes(self.part(0)?).ok()
    }

    /// A function, as if the script had been lowered under the id that `function` has.
    pub fn code(&self, function: FunctionId) -> Option<Code> {
        let FunctionId { script, index: FunctionIndex(index) } = function;
        let mut code: Code = postcard::from_bytes(self.part(index as usize + 1)?).ok()?;
        (code.id.script, code.span.script) = (script, script);
        code.instructions.iter_mut().for_each(|instruction| number(&mut instruction.op, script));
        (code.id == function).then_some(code)
    }

    fn part(&self, number: usize) -> Option<&[u8]> {
        Some(&self.bytes[*self.bounds.get(number)?..*self.bounds.get(number + 1)?])
    }
}

/// The constant by which the models know the tagged template at this byte.
pub(crate) fn template_identity(script: ScriptId, offset: u32) -> String {
    format!("{}:{offset}", script.0)
}

/// Puts a script's id wherever lowering has written [`UNNUMBERED`].
fn number(op: &mut Op, script: ScriptId) {
    match op {
        Op::Constant { value: Value::Undefined(Some(origin)) | Value::Null(Some(origin)), .. } => {
            *origin = Origin::new(origin.kind, Span { script, ..origin.span() });
        }
        Op::Constant { value: Value::String(text), .. } if text.contains(&b':'.into()) => {
            let offset = text.to_string().split_once(':').and_then(|(_, offset)| offset.parse().ok());
            if let Some(offset) = offset.filter(|&offset| text.is(&template_identity(UNNUMBERED, offset))) {
                *text = template_identity(script, offset).as_str().into();
            }
        }
        Op::Get { name: Name::Constant(key), .. }
        | Op::Set { name: Name::Constant(key), .. }
        | Op::Has { name: Name::Constant(key), .. }
        | Op::Delete { name: Name::Constant(key), .. }
        | Op::Define { name: Name::Constant(key), .. } => {
            if let Some(private) = key.private_in(script) {
                *key = private;
            }
        }
        _ => {}
    }
}
