//! Links with esp-hal's script, and checks the controller's stack.

fn main() {
    println!("cargo::rustc-link-arg=-Tlinkall.x");
    let check = concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin/controller/stack.x");
    println!("cargo::rustc-link-arg-bin=controller=-T{check}");
}
