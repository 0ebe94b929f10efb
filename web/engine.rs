//! What the page's worker calls. Text goes in, and text comes out.

use plimpton::one_file::{self, Kind};
use wasm_bindgen::prelude::*;

// worker.js has these.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = reportProgress)]
    fn report_progress(activity: &str, share: Option<f64>);
    #[wasm_bindgen(js_name = reportPanic)]
    fn report_panic(message: &str);
}

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| report_panic(&panic.to_string())));
}

/// A page if it has a title, a file if it has a name, and otherwise a message.
#[wasm_bindgen(getter_with_clone)]
#[derive(Default)]
pub struct Reply {
    bytes: Vec<u8>,
    pub title: Option<String>,
    pub name: Option<String>,
    #[wasm_bindgen(js_name = mediaType)]
    pub media_type: Option<String>,
    pub notice: Option<String>,
}

#[wasm_bindgen]
impl Reply {
    /// Its text in UTF-8. A file may be large, so this is neither copied here nor decoded.
    #[wasm_bindgen(js_name = intoBytes)]
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }
}

#[wasm_bindgen]
pub fn form(query: &str) -> String {
    one_file::form(query)
}

#[wasm_bindgen]
pub fn answer(route: &str, query: &str) -> Result<Reply, JsError> {
    let response = one_file::answer(route, query, report_progress)?;
    let reply = Reply { bytes: response.text.into_bytes(), ..Reply::default() };
    Ok(match response.kind {
        Kind::Page { title } => Reply { title: Some(title), ..reply },
        Kind::File { name, media_type, notice } => {
            Reply { name: Some(name), media_type: Some(media_type.into()), notice, ..reply }
        }
        Kind::Json { .. } | Kind::Message => reply,
    })
}
