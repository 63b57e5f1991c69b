//! Which tests are not run, and why.

use crate::case::Case;

const FEATURES_PAST_ES2024: &[&str] = &[
    "Array.fromAsync",
    "Atomics.pause",
    "Error.isError",
    "Float16Array",
    "Intl.Era-monthcode",
    "Iterator.prototype.join",
    "Math.sumPrecise",
    "RegExp.escape",
    "ShadowRealm",
    "Temporal",
    "await-dictionary",
    "decorators",
    "error-stack-accessor",
    "explicit-resource-management",
    "immutable-arraybuffer",
    "import-attributes",
    "import-bytes",
    "import-defer",
    "import-text",
    "iterator-chunking",
    "iterator-helpers",
    "iterator-includes",
    "iterator-sequencing",
    "joint-iteration",
    "json-modules",
    "json-parse-with-source",
    "nonextensible-applies-to-private",
    "promise-try",
    "regexp-duplicate-named-groups",
    "regexp-modifiers",
    "set-methods",
    "source-phase-imports",
    "source-phase-imports-module-source",
    "uint8array-base64",
    "upsert",
];

/// Parts of the names of built-ins that have no model. In a scan they come from the browser's catalogue, as opaque.
const UNMODELLED: &[&str] = &[
    "8Array",
    "16Array",
    "32Array",
    "64Array",
    "ArrayBuffer",
    "Atomics",
    "ClampedArray",
    "DataView",
    "FinalizationRegistry",
    "TypedArray",
];

pub fn reason_to_skip(case: &Case<'_>) -> Option<&'static str> {
    let features = case.list("features");
    let is_unmodelled = |text: &str| UNMODELLED.iter().any(|name| text.contains(name));
    let names_a_file = ["'./", "\"./"].iter().any(|start| case.code.contains(start));
    let imports = names_a_file && ["import", "export"].iter().any(|word| case.code.contains(word));
    if features.iter().any(|feature| FEATURES_PAST_ES2024.contains(feature)) {
        Some("they need a feature past ES2024")
    } else if features.iter().copied().chain(case.list("includes")).chain([case.code]).any(is_unmodelled) {
        Some("they use typed arrays, buffers, Atomics or FinalizationRegistry, which have no model")
    } else if features.contains(&"tail-call-optimization") {
        Some("they need proper tail calls, which Chromium lacks")
    } else if case.code.contains("$262.createRealm") {
        Some("they need a second realm, and the analyzer has one")
    } else if imports && case.runs() {
        Some("they import a file, and the sandbox holds one script")
    } else {
        None
    }
}
