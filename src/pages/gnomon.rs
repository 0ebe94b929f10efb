//! The gnomon figure on a triple's page, with its controls.

use askama::Template;
use num_bigint::BigUint;

use super::form::Alternative;
use super::image::Image;
use super::mistake::worded;
use super::request::Key;
use super::response::Response;
use super::visit::Visit;
use crate::clock::Clock;
use crate::error::Result;
use crate::figure::squares::{self, Figure, file_name};
use crate::limits;
use crate::math::triple::Triple;
use crate::named::Named;
use crate::question::reading::{Asked, Reading};

/// The slider goes at least so far. The figure of (3, 4, 5) keeps its unit cells all the way.
const SLIDER_END: u32 = 12;

/// The part that the controls change.
#[derive(Template)]
#[template(path = "pages/gnomon.html")]
pub struct Gnomon {
    pub k: BigUint,
    primitive: Triple,
    scaled: Triple,
    /// Or why it cannot be drawn.
    image: std::result::Result<Image, String>,
    pub figures: Vec<Alternative>,
}

impl Gnomon {
    /// The figure of k times the triple's primitive. Unless the request says, k is the triple's own.
    pub fn new(triple: &Triple, visit: &Visit) -> Result<Self> {
        let figure = visit.request.choice(Key::Figure, Figure::Even)?;
        let k = visit.request.number(Key::K)?.unwrap_or_else(|| triple.k());
        let (primitive, scaled) = (triple.primitive(), triple.primitive().scaled(k.clone())?);
        let image = match squares::draw(figure, &scaled, None, &Clock::default()) {
            Ok(page) => Ok(Image::new(page, &file_name(figure, &scaled))),
            Err(error) => Err(worded(&error, visit.site)),
        };
        let mut figures = Alternative::each(figure);
        figures.retain(|it| it.is_chosen || it.value != Figure::Triangle.name());
        Ok(Self { k, primitive, scaled, image, figures })
    }

    /// None if k is too large for a slider.
    pub fn slider_end(&self) -> Option<u32> {
        [SLIDER_END, limits::LATTICE_SCALE].into_iter().find(|end| self.k <= (*end).into())
    }
}

/// The figure alone, for a page that changes it as a control moves.
pub fn figure(visit: &Visit, reading: &Reading) -> Result<Response> {
    let triple = match &reading.asked {
        // Finding the address may be slow, and the figure does not show it.
        Asked::Triple(shape) => shape.triple.clone(),
        _ => reading.record(&visit.lookup)?.triple,
    };
    Ok(Response::page(&triple.to_string(), Gnomon::new(&triple, visit)?))
}
