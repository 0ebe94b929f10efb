//! Runs wasm-bindgen on a module. Its own command would have to be installed, in just the version
//! that Cargo.lock names; as a library it always has that version.

use std::error::Error;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &Vec::from_iter(std::env::args_os())[..] else {
        return Err("give a WebAssembly module, and a folder for the results".into());
    };
    let mut bindgen = Bindgen::new();
    // A page that is opened from a file can import no module.
    bindgen.input_path(module).no_modules(true)?;
    Ok(bindgen.typescript(false).remove_name_section(true).generate(folder)?)
}
