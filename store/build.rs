//! The migrations are embedded, and Cargo does not see a new file among them by itself.

fn main() {
    println!("cargo::rerun-if-changed=migrations");
}
