//! Tells the build script of bas2rs where this crate's source is. Generated projects do without it.

fn main() {
    println!("cargo::metadata=source={}/src", std::env::var("CARGO_MANIFEST_DIR").expect("Cargo sets it"));
    println!("cargo::rerun-if-changed=build.rs");
}
