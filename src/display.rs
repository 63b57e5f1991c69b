//! Whether a browser's window can be shown.

use anyhow::{Result, bail};

/// `otherwise` says what else the user could do.
pub fn check(otherwise: &str) -> Result<()> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    if !(cfg!(target_os = "macos") || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY")) {
        bail!("there is no display to show the browser on; set DISPLAY or WAYLAND_DISPLAY, or {otherwise}");
    }
    Ok(())
}
