//! The link between parameters and `arguments` in sloppy code.
//!
//! The object itself is an ordinary one. An assignment to a parameter or to `arguments[key]` in the
//! function's own code is followed by instructions that bring the other side in step.

use foreclick_domain::Key;
use swc_common::Span;
use swc_ecma_ast::Pat;

use super::Builder;
use super::scope::Variable;
use crate::{Name, Op, Register, Site, Usage};

pub(super) struct MappedArguments<'a> {
    object: Register,
    /// Each with its position.
    parameters: Vec<(u32, Variable<'a>)>,
}

impl<'a> Builder<'a, '_> {
    /// Links the parameters, which have been bound, to `object` if the standard does.
    pub(super) fn map_arguments(&mut self, object: Register, parameters: &[&'a Pat]) {
        let names: Option<Vec<_>> = parameters.iter().map(|it| Some(it.as_ident()?.sym.as_str())).collect();
        let everywhere = Span::new(swc_common::BytePos(0), swc_common::BytePos(u32::MAX));
        let Some(names) = names.filter(|_| !self.strict && !self.survey.assigns("arguments", everywhere))
        else {
            return;
        };
        let is_last = |&(position, name): &(u32, &&str)| !names[position as usize + 1..].contains(name);
        let parameters =
            (0..).zip(&names).filter(is_last).map(|(position, name)| (position, self.variable(name)));
        self.mapped = Some(MappedArguments { object, parameters: parameters.collect() });
    }

    /// Follows an assignment of `from` to a variable.
    pub(super) fn update_argument(&mut self, variable: Variable<'a>, from: Register, site: Site) {
        let Some(MappedArguments { object, parameters }) = &self.mapped else { return };
        if let Some(&(position, _)) = parameters.iter().find(|(_, it)| it.declared == variable.declared) {
            let object = *object;
            self.if_passed(object, position, site, |this, name, _| {
                this.code.emit(Op::Set { object, name, from, receiver: None }, site);
            });
        }
    }

    /// Follows an assignment to a property of `object`.
    pub(super) fn update_parameters(&mut self, object: Register, name: &Name, site: Site) {
        let Some(mapped) = self.mapped.as_ref().filter(|mapped| mapped.object == object) else { return };
        for (position, variable) in mapped.parameters.clone() {
            if matches!(name, Name::Constant(key) if *key != Key::Index(position)) {
                continue;
            }
            self.if_passed(object, position, site, |this, name, to| {
                this.code.emit(Op::Get { to, object, name, receiver: None }, site.used_as(Usage::Passed));
                this.overwrite(variable, to, site);
            });
        }
    }

    /// Only an argument that was passed is linked. `lower` gets its key and a scratch register.
    fn if_passed(
        &mut self,
        object: Register,
        position: u32,
        site: Site,
        lower: impl FnOnce(&mut Self, Name, Register),
    ) {
        let (to, end, name) = (self.code.allocate(), self.code.label(), Name::Constant(Key::Index(position)));
        self.code.emit(Op::Has { to, object, name: name.clone() }, site.used_as(Usage::Tested));
        self.code.branch(to, false, end, site);
        lower(self, name, to);
        self.code.bind(end, site);
        self.code.release(to);
    }
}
