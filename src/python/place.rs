//! One triple with its place, which Python's `Record` wraps.

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::errors::{raised, worded};
use super::fields::quantity;
use super::figure::Picture;
use super::numbers::{Natural, Seconds};
use super::signals::look_up;
use crate::condition::meaning;
use crate::condition::names::Quantity;
use crate::error::{ErrorKind, Result};
use crate::expression::Expression;
use crate::figure::squares::{self, Figure};
use crate::formats::explanation::Explanation;
use crate::formats::write::card::headline;
use crate::limits;
use crate::math::address::Address;
use crate::math::angle::rounded::{ShownAngle, shown_angle};
use crate::math::field::Field;
use crate::math::triple::Triple;
use crate::named::Named;
use crate::query::found::Found;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;

#[pyclass(frozen, module = "plimpton._native")]
pub struct Place(pub Record);

fn locate(
    py: Python,
    timeout: Seconds,
    triple: impl FnOnce(&Lookup) -> Result<Triple> + Send,
) -> PyResult<Place> {
    look_up(py, timeout.0, |lookup| lookup.locate(&triple(lookup)?)).map(Place)
}

fn at(
    py: Python,
    timeout: Seconds,
    address: impl FnOnce() -> Result<Address> + Send,
) -> PyResult<Place> {
    look_up(py, timeout.0, |lookup| lookup.at(&address()?)).map(Place)
}

#[pymethods]
impl Place {
    #[staticmethod]
    fn of_sides(py: Python, sides: Vec<Natural>, timeout: Seconds) -> PyResult<Self> {
        let sides = Vec::from_iter(sides.into_iter().map(|side| side.0));
        locate(py, timeout, |_| match <[_; 3]>::try_from(sides).map_err(<[_; 2]>::try_from) {
            Ok([a, b, c]) => Triple::from_sides(a, b, c),
            Err(Ok(pair)) => Triple::with_two_sides(pair),
            Err(Err(_)) => Err(ErrorKind::Invalid
                .because("give three sides or two; find(side=…) lists the triples with one")),
        })
    }

    #[staticmethod]
    fn of_euclid(py: Python, m: Natural, n: Natural, timeout: Seconds) -> PyResult<Self> {
        locate(py, timeout, |_| Triple::from_euclid(m.0, n.0))
    }

    #[staticmethod]
    fn of_path(py: Python, path: &str, timeout: Seconds) -> PyResult<Self> {
        locate(py, timeout, |_| Triple::from_tree_path(&path.parse()?))
    }

    #[staticmethod]
    fn at_text(py: Python, address: &str, timeout: Seconds) -> PyResult<Self> {
        at(py, timeout, || address.parse())
    }

    #[staticmethod]
    fn at_pair(py: Python, major: Natural, minor: Natural, timeout: Seconds) -> PyResult<Self> {
        at(py, timeout, || Address::new(major.0, minor.0))
    }

    #[staticmethod]
    fn at_ordinal(py: Python, ordinal: Natural, timeout: Seconds) -> PyResult<Self> {
        at(py, timeout, || Address::from_ordinal(ordinal.word()))
    }

    /// A field's value, unless it is an n that is unknown.
    fn get(&self, name: &str) -> PyResult<Option<Natural>> {
        let Record { triple: Triple { t, l, k }, minor, .. } = &self.0;
        Ok(match quantity(name)? {
            Quantity::Field(Field::Minor) => minor.clone().ok(),
            Quantity::Field(field) => Some(field.scaled_at(t, l, k)),
            defined => {
                let value = Expression::new(meaning(defined)).value(&self.0);
                value.map_err(raised)?.to_integer().to_biguint()
            }
        }
        .map(Natural))
    }

    fn address(&self) -> Option<String> {
        self.0.address().ok().map(|address| address.to_string())
    }

    /// Why it has no address, if it has none.
    fn caveat(&self) -> Option<String> {
        let reason = self.0.minor.as_ref().err()?;
        Some(format!("n, and so the address, is unknown: {}", worded(reason)))
    }

    fn headline(&self) -> String {
        headline(&self.0)
    }

    fn ordinal(&self, py: Python) -> PyResult<u64> {
        py.detach(|| self.0.address()?.ordinal()).map_err(raised)
    }

    fn euclid(&self) -> (Natural, Natural) {
        let (m, n) = self.0.triple.euclid();
        (Natural(m), Natural(n))
    }

    /// The smaller acute angle as a float, or as a `Decimal` if it is too small for one.
    fn angle<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match look_up(py, limits::TIMEOUT, |lookup| shown_angle(&self.0.triple, &lookup.clock()))? {
            ShownAngle::Float(angle) => angle.into_bound_py_any(py),
            ShownAngle::Digits(text) => py.import("decimal")?.call_method1("Decimal", (text,)),
        }
    }

    fn path(&self, py: Python) -> String {
        py.detach(|| self.0.triple.tree_path().to_string())
    }

    fn scaled(&self, factor: Natural) -> PyResult<Self> {
        let triple = self.0.triple.scaled(factor.0).map_err(raised)?;
        Ok(Self(Record { triple, ..self.0.clone() }))
    }

    /// The explanation as text and as JSON, and any caveat about the relatives.
    fn explain(&self, py: Python, timeout: Seconds) -> PyResult<(String, String, Option<String>)> {
        let (text, json, caveat) = look_up(py, timeout.0, |lookup| {
            let explanation = Explanation::new(&self.0, &lookup.clock());
            let caveat = explanation.relatives_fault().map(worded);
            let caveat = caveat.map(|why| format!("an address in the tree is unknown: {why}"));
            Ok((explanation.text(None), serde_json::to_string(&explanation), caveat))
        })?;
        Ok((text, json.map_err(|error| PyValueError::new_err(error.to_string()))?, caveat))
    }

    fn draw(&self, py: Python, figure: &str, timeout: Seconds) -> PyResult<Picture> {
        let figure = Figure::named(figure).map_err(raised)?;
        let draw = |lookup: &Lookup| {
            squares::draw(figure, &self.0.triple, self.address(), &lookup.clock())
        };
        look_up(py, timeout.0, draw).map(Picture)
    }

    /// Pickling keeps n, which may have taken long to find.
    fn state(&self) -> [Natural; 4] {
        let Found { t, l, k, minor, .. } = self.0.row();
        [t, l, k, minor].map(Natural)
    }

    #[staticmethod]
    fn of_state(py: Python, state: [Natural; 4]) -> PyResult<Self> {
        let [t, l, k, minor] = state.map(|number| number.0);
        let triple = Triple::from_split(t, l).and_then(|one| one.scaled(k)).map_err(raised)?;
        match minor.bits() {
            0 => locate(py, Seconds(Default::default()), |_| Ok(triple)),
            _ => Ok(Self(Record { triple, minor: Ok(minor), stored: false })),
        }
    }
}
