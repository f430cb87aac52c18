//! Rebuilds the program when a config that it embeds is added or removed.

fn main() {
    println!("cargo::rerun-if-changed=../../experiments");
}
