//! The version of Node.js that a package asks for.

use std::path::Path;

/// The lowest major version that `engines.node` allows, if the folder has a `package.json` that says.
pub fn lowest_version(folder: &Path) -> Option<u32> {
    let package: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.join("package.json")).ok()?).ok()?;
    lowest_in(package["engines"]["node"].as_str()?)
}

fn lowest_in(range: &str) -> Option<u32> {
    let lowest = |alternative: &str| {
        let from_the_bound = alternative.trim_start_matches(|it: char| " >=^~v".contains(it));
        from_the_bound.split(|it: char| !it.is_ascii_digit()).next()?.parse().ok()
    };
    range.split("||").map(lowest).min()?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_version_of_a_range_counts() {
        let ranges = [">=22", "^24.1.0 || ^22.12", "22.x", ">= v21.2 <25", "<22", "*", "24 || *", ""];
        assert_eq!(ranges.map(lowest_in), [Some(22), Some(22), Some(22), Some(21), None, None, None, None]);
    }
}
