//! What cargo cannot be told in its manifest.

fn main() {
    // refinery embeds the migrations at compile time, but does not notice a new file by itself.
    println!("cargo::rerun-if-changed=migrations");
    // SQLite loads the extension's symbols for all to see, so those of its dependencies, such as
    // `is_prime`, must be hidden. And it must never be unloaded while a thread may still need it.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg=-Wl,--exclude-libs,ALL,-z,nodelete");
    }
}
