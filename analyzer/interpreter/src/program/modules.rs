//! Follows imports to the modules and variables that they mean.

use std::collections::BTreeSet;

use foreclick_ir::{Export, Import};
use foreclick_model::{ImportRule, Link, LinkTarget, ScriptId, ScriptKind};

use super::{Lowered, Program};

/// How many re-exports an import is followed through.
const MAX_REEXPORTS: u32 = 16;

/// By name. The place is `None` where it is not known, as for a re-exported namespace.
pub type Exports = Vec<(String, Option<(ScriptId, u32)>)>;

impl Program {
    /// Follows the imports of the scripts after the `known` ones, and those that have led nowhere so far.
    pub(super) fn link_modules(&mut self, mut known: usize, import_map: &[ImportRule]) {
        if self.import_map != import_map {
            self.import_map = import_map.to_vec();
            self.imports.clear();
            self.open_imports.clear();
            known = 0;
        }
        let mut has_new_modules = false;
        for (id, source) in (0..).map(ScriptId).zip(&self.recorded).skip(known) {
            let Ok(script) = &source.script else { continue };
            if source.kind == ScriptKind::Module {
                self.modules.entry(source.name.clone()).or_insert(id);
                has_new_modules = true;
            }
            let named = (0..).zip(&script.digest.imports).filter(|(_, import)| import.name.is_some());
            self.open_imports.extend(named.map(|(index, _)| (id, index)));
        }
        if !has_new_modules {
            return;
        }
        for (id, index) in std::mem::take(&mut self.open_imports) {
            let import = self.script(id).map(|script| &script.digest.imports[index as usize]);
            match import.and_then(|import| self.follow(id, import, MAX_REEXPORTS)) {
                Some(target) => _ = self.imports.insert((id, index), target),
                None => self.open_imports.push((id, index)),
            }
        }
    }

    pub fn import_target(&self, module: ScriptId, import: u32) -> Option<(ScriptId, u32)> {
        self.imports.get(&(module, import)).copied()
    }

    /// The recorded module that a specifier stands for, and the module and slot behind each of its exports.
    pub fn namespace(&self, importer: ScriptId, specifier: &str) -> Option<(ScriptId, Exports)> {
        let (module, _) = self.module(importer, specifier)?;
        let mut names = BTreeSet::new();
        self.list_exports(module, &mut names, MAX_REEXPORTS);
        let follow = |name: &str| {
            let import = Import { specifier: specifier.into(), name: Some(name.into()) };
            (name.to_owned(), self.follow(importer, &import, MAX_REEXPORTS))
        };
        Some((module, names.into_iter().map(follow).collect()))
    }

    fn list_exports<'a>(&'a self, module: ScriptId, names: &mut BTreeSet<&'a str>, fuel: u32) {
        for export in self.script(module).into_iter().flat_map(|script| &script.digest.exports) {
            match export {
                Export::Local { name, .. } | Export::Indirect { name, .. } => _ = names.insert(name),
                Export::All { specifier } => {
                    if let Some((other, _)) = self.module(module, specifier).filter(|_| fuel > 0) {
                        self.list_exports(other, names, fuel / 2);
                    }
                }
            }
        }
    }

    pub fn links_of(&self, script: ScriptId) -> Option<&[Link]> {
        Some(self.links.as_ref()?.get(script.0 as usize)?)
    }

    pub fn link(&self, importer: ScriptId, specifier: &str) -> Option<&LinkTarget> {
        self.links_of(importer)?.iter().find(|link| link.specifier == specifier).map(|link| &link.target)
    }

    fn module(&self, importer: ScriptId, specifier: &str) -> Option<(ScriptId, &Lowered)> {
        if self.links.is_some() {
            let &LinkTarget::Script(id) = self.link(importer, specifier)? else { return None };
            return Some((id, self.script(id)?));
        }
        let url = resolve(specifier, &self.source(importer)?.name, &self.import_map)?;
        let id = *self.modules.get(&url)?;
        Some((id, self.script(id)?))
    }

    fn follow(&self, importer: ScriptId, import: &Import, fuel: u32) -> Option<(ScriptId, u32)> {
        let (id, script) = self.module(importer, &import.specifier)?;
        let (wanted, fuel) = (import.name.as_ref()?, fuel.checked_sub(1)?);
        let named = script.digest.exports.iter().find_map(|export| match export {
            Export::Local { name, slot } if name == wanted => Some(Some((id, *slot))),
            Export::Indirect { name, from } if name == wanted => Some(self.follow(id, from, fuel)),
            _ => None,
        });
        named.unwrap_or_else(|| {
            script.digest.exports.iter().find_map(|export| match export {
                Export::All { specifier } => self.follow(
                    id,
                    &Import { specifier: specifier.clone(), name: import.name.clone() },
                    fuel / 2,
                ),
                _ => None,
            })
        })
    }
}

/// The URL of a module. The rule with the longest scope applies, and of those the one with the longest specifier.
fn resolve(specifier: &str, importer: &str, import_map: &[ImportRule]) -> Option<String> {
    let is_path = ["/", "./", "../"].iter().any(|start| specifier.starts_with(start));
    let url =
        if is_path { url::Url::parse(importer).ok()?.join(specifier) } else { url::Url::parse(specifier) };
    let wanted = url.as_ref().map_or(specifier, url::Url::as_str);
    let fitting = import_map.iter().filter(|rule| importer.starts_with(&rule.scope)).filter_map(|rule| {
        let rest = wanted.strip_prefix(&rule.specifier)?;
        (rest.is_empty() || rule.specifier.ends_with('/')).then_some((rule, rest))
    });
    let best = fitting.max_by_key(|(rule, _)| (rule.scope.len(), rule.specifier.len()));
    best.map(|(rule, rest)| format!("{}{rest}", rule.url)).or(url.ok().map(String::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_most_specific_rule_of_an_import_map_applies() {
        let rules =
            [("", "kit", "/kit.js"), ("", "kit/", "/parts/"), ("http://a.test/old/", "kit", "/kit-1.js")]
                .map(|(scope, specifier, path)| ImportRule {
                    scope: scope.into(),
                    specifier: specifier.into(),
                    url: format!("http://a.test{path}"),
                });
        for (specifier, importer, path) in [
            ("kit", "/main.js", Some("/kit.js")),
            ("kit/knob.js", "/main.js", Some("/parts/knob.js")),
            ("kit", "/old/main.js", Some("/kit-1.js")),
            ("./kit", "/old/main.js", Some("/old/kit")),
            ("kitchen", "/main.js", None),
        ] {
            let url = resolve(specifier, &format!("http://a.test{importer}"), &rules);
            assert_eq!(url, path.map(|path| format!("http://a.test{path}")));
        }
    }
}
