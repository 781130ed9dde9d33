//! The exhibits are compiled into the program, so adding a year must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=exhibits");
}
