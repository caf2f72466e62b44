//! Turns the corpus tests on where `IDN_AUDIT_CORPUS` is set. Elsewhere they show as ignored.

fn main() {
    println!("cargo::rerun-if-env-changed=IDN_AUDIT_CORPUS");
    println!("cargo::rustc-check-cfg=cfg(corpus)");
    if std::env::var_os("IDN_AUDIT_CORPUS").is_some_and(|folder| !folder.is_empty()) {
        println!("cargo::rustc-cfg=corpus");
    }
}
