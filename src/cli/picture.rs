//! Where a figure goes, and as what: shared by `draw` and `plot`.

use std::io;
use std::path::PathBuf;

use super::database::Database;
use super::document::{chooses_its_file, write_document};
use super::exit::Outcome;
use super::options::word;
use super::output::has_ending;
use crate::error::{ErrorKind, Result};
use crate::figure::page::{PAGE_WIDTH, Page};
use crate::limits::FIGURE_PIXELS;

#[derive(clap::Args)]
pub struct Picture {
    /// Write to this file, ending in .svg or .png [default: a new SVG file on a terminal, else standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The width, from 200 to 4096 [default: 1280 for PNG, 640 for SVG]
    #[arg(long, value_name = "PIXELS", value_parser = pixels, allow_negative_numbers = true)]
    size: Option<u32>,
}

impl Picture {
    /// Refuses a kind of file that cannot be written, before any work is done.
    pub fn check(&self) -> Result<()> {
        let cause = if has_ending(self.output.as_deref(), &["jpg", "jpeg", "gif", "webp", "pdf"]) {
            "figures are SVG or PNG; end the name in .svg or .png"
        } else if self.is_png() && cfg!(not(feature = "png")) {
            "this plimpton was built without the feature `png`; end the name in .svg"
        } else {
            return Ok(());
        };
        Err(ErrorKind::Invalid.because(cause))
    }

    fn is_png(&self) -> bool {
        has_ending(self.output.as_deref(), &["png"])
    }

    /// Whether the figure would otherwise be printed on a terminal.
    pub fn chooses_its_file(&self) -> bool {
        chooses_its_file(self.output.as_deref())
    }

    /// `name` is for the file that it makes if it [chooses one](Self::chooses_its_file).
    pub fn write(&self, page: Page, name: &str, database: &Database) -> Outcome<()> {
        write_document(self.output.as_deref(), name, "svg", &self.encoded(page)?, database)
    }

    fn encoded(&self, page: Page) -> io::Result<Vec<u8>> {
        #[cfg(feature = "png")]
        if self.is_png() {
            use crate::figure::raster::{SHARP_WIDTH, png};
            return png(page, self.size.map_or(SHARP_WIDTH, f64::from));
        }
        Ok(page.svg(self.size.map_or(PAGE_WIDTH, f64::from)).into_bytes())
    }
}

fn pixels(text: &str) -> Result<u32> {
    let (least, most) = FIGURE_PIXELS.into_inner();
    let size = word(text)?.try_into().ok().filter(|size| FIGURE_PIXELS.contains(size));
    size.ok_or_else(|| {
        ErrorKind::Limit.because(format!("that is past the limits; give {least} to {most} pixels"))
    })
}
