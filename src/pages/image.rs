//! A figure within a page.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::figure::page::{PAGE_WIDTH, Page};

/// What the template `image.html` shows, with a link that saves it.
pub struct Image {
    /// The SVG as a `data:` URL, which needs no request and runs no script.
    pub source: String,
    pub description: String,
    pub file_name: String,
}

impl Image {
    pub fn new(page: Page, name: &str) -> Self {
        let description = page.name().to_owned();
        let source = format!("data:image/svg+xml;base64,{}", STANDARD.encode(page.svg(PAGE_WIDTH)));
        Self { source, description, file_name: format!("{name}.svg") }
    }
}
