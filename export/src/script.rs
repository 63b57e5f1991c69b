//! A witness in the order in which it is played: each action with what starts and ends before it.

use foreclick_model::{Assumption, ControlName, Step, Witness};

#[derive(PartialEq)]
pub struct Scene<'a> {
    /// Whether earlier assumptions are in force, and end here.
    pub ends_assumptions: bool,
    pub assumptions: Vec<&'a Assumption>,
    pub action: Step,
    pub name: Option<&'a ControlName>,
}

impl Scene<'_> {
    pub fn loads_page(&self) -> bool {
        matches!(self.action, Step::Navigate { .. } | Step::Reload)
    }
}

/// The first scene opens a page: the witness's own, or else `start`.
pub fn scenes<'a>(witness: &'a Witness, start: &str) -> Vec<Scene<'a>> {
    let mut actions: Vec<Step> = witness.actions().cloned().collect();
    // With no action at all, the assumptions are about the load.
    let offset = usize::from(!matches!(actions.first(), None | Some(Step::Navigate { .. })));
    if offset == 1 || actions.is_empty() {
        actions.insert(0, Step::Navigate { url: start.to_owned() });
    }
    let named = witness.named_steps().into_iter().filter(|(step, _)| !matches!(step, Step::Assume { .. }));
    let names: Vec<_> = std::iter::repeat_n(None, offset).chain(named.map(|(_, name)| name)).collect();
    let mut in_force = false;
    let scene = |(index, action): (usize, Step)| {
        let own = witness.assumptions().filter(|(before, _)| before + offset == index);
        let assumptions: Vec<_> = own.map(|(_, assumption)| assumption).collect();
        let is_passive = matches!(action, Step::Wait { .. } | Step::Event { .. } | Step::Reply { .. });
        let ends_assumptions = in_force && !is_passive;
        // A date stays for good, as lasting assumptions do, so those need no end.
        in_force = (in_force && is_passive)
            || assumptions.iter().any(|it| !it.is_lasting() && !matches!(it, Assumption::Clock { .. }));
        Scene { ends_assumptions, assumptions, action, name: names.get(index).copied().flatten() }
    };
    actions.into_iter().enumerate().map(scene).collect()
}
