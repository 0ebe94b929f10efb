//! A finished figure, which Python's `Figure` wraps.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::errors::raised;
use super::numbers::Natural;
use crate::draft::{self, Draft};
use crate::error::Error;
use crate::figure::page::{PAGE_WIDTH, Page};
use crate::figure::raster;
use crate::limits::FIGURE_PIXELS;

#[pyclass(frozen, module = "plimpton._native")]
pub struct Picture(pub Page);

#[pymethods]
impl Picture {
    /// Only `pickle` calls this, with what [`Self::__getnewargs__`] gave.
    #[new]
    fn new(name: String, nodes: Vec<String>, depth: f64) -> Self {
        Self(Page::from_text(name, nodes, depth))
    }

    fn __getnewargs__(&self) -> (String, Vec<String>, f64) {
        let (name, nodes) = self.0.to_text();
        (name, nodes, self.0.depth)
    }

    fn svg(&self, py: Python, size: Option<Natural>) -> PyResult<String> {
        let width = width(size, PAGE_WIDTH)?;
        Ok(py.detach(|| self.0.clone().svg(width)))
    }

    fn png(&self, py: Python, size: Option<Natural>) -> PyResult<Vec<u8>> {
        let width = width(size, raster::SHARP_WIDTH)?;
        Ok(py.detach(|| raster::png(self.0.clone(), width))?)
    }

    /// Writes a file whole or not at all.
    #[staticmethod]
    fn write(py: Python, path: PathBuf, bytes: &[u8]) -> PyResult<()> {
        let write = || {
            let draft = Draft::new(&draft::resolve(&path)?)?;
            std::fs::write(draft.path(), bytes).map_err(|why| Error::io("write", &path, &why))?;
            draft.publish()
        };
        py.detach(write).map_err(raised)
    }
}

fn width(size: Option<Natural>, default: f64) -> PyResult<f64> {
    let Some(size) = size else { return Ok(default) };
    let (least, most) = FIGURE_PIXELS.into_inner();
    let size = u32::try_from(size.word()).ok().filter(|size| FIGURE_PIXELS.contains(size));
    size.map(f64::from).ok_or_else(|| {
        PyValueError::new_err(format!("size is past the limits; give {least} to {most} pixels"))
    })
}
