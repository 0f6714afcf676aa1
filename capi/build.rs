//! Names the shared library after its ABI version, which programs record when they link.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libsondage.so.1");
    }
}
