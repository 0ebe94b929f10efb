//! Where an answer ends, if its regions do not say.
//!
//! **Invariant.** An answer that is cut short says so in a caveat, unless its own limit cut it.

use super::planner::{Requirements, Sources};
use super::regions::{Part, majors};
use crate::condition::tree::Expr;
use crate::error::{Error, ErrorKind, Result};
use crate::math::field::Field;
use crate::math::span::Span;
use crate::query::access::cost::RowOrder;
use crate::query::region::Region;
use crate::remedy::Remedy;
use crate::store::catalogue::Snapshot;

#[derive(Default)]
pub struct Ending {
    /// A further range, which makes the answer finite.
    pub restriction: Option<Restriction>,
    pub caveat: Option<Error>,
}

pub struct Restriction {
    pub field: Field,
    span: Span,
}

impl Restriction {
    pub fn to_expr(&self) -> Expr {
        Expr::within(self.field, &self.span)
    }
}

impl Ending {
    /// Ends the answer at the catalogue's edges where it must end there, or refuses it as infinite.
    pub fn decide(parts: &[Part], requirements: &Requirements, sources: Sources) -> Result<Self> {
        let any = |is_so: fn(&Region) -> bool| parts.iter().any(|part| is_so(&part.region));
        let has_endless_multiples = any(|region| region.filter.is_open_in_k());
        let has_endless_primitives =
            sources.stored().is_none() && any(|region| !region.block.is_bounded());

        if requirements.direction.is_descending()
            && (has_endless_primitives || has_endless_multiples)
        {
            return Err(ErrorKind::Infinite.because(
                "the answer may be infinite, and so has no last triple to start from; \
                 give a side, the perimeter or the area an upper bound",
            ));
        }
        if has_endless_multiples && requirements.limit.is_none() {
            return Err(infinite(", as nothing bounds the multiples", Remedy::BoundMultiples));
        }
        if let (Some(snapshot), Some(majors)) = (sources.stored(), majors(parts)) {
            let span = snapshot.state.coverage().majors().into();
            let restriction = Some(Restriction { field: Field::Major, span });
            return Ok(Self { restriction, caveat: stored_rows_caveat(snapshot, &majors) });
        }
        if !has_endless_primitives {
            return Ok(Self::default());
        }
        match (requirements.limit, sources.snapshot) {
            (Some(_), _) if requirements.order == RowOrder::By(Field::Minor) => {
                Self::at_least_minor(parts)
            }
            (Some(_), _) => Ok(Self::default()),
            (None, Some(snapshot)) => Ok(Self::with_catalogue(snapshot)),
            (None, None) => Err(infinite("", Remedy::Bound)),
        }
    }

    /// The least n is shared by infinitely many triples, if by any, so a sort by n never leaves it.
    fn at_least_minor(parts: &[Part]) -> Result<Self> {
        let least = parts.iter().map(|part| &part.region.filter.minor.low).min();
        let never_leaves = |Part { region, .. }: &Part| {
            !region.block.is_bounded()
                && region.filter.tests.is_none()
                && Some(&region.filter.minor.low) == least
        };
        let Some(least) = least.filter(|_| parts.iter().any(never_leaves)) else {
            let why = ", and with a condition its least n cannot be known";
            return Err(infinite(why, Remedy::NarrowOrDoNotSort));
        };
        let restriction = Restriction { field: Field::Minor, span: Span::only(least.clone()) };
        Ok(Self { restriction: Some(restriction), caveat: None })
    }

    fn with_catalogue(Snapshot { catalogue, state }: Snapshot) -> Self {
        let (last, path) = (state.coverage().major_to, catalogue.path().display());
        let why = format!(", and stops at N = {last}, where {path} ends");
        Self {
            restriction: Some(Restriction { field: Field::Major, span: (1..=last).into() }),
            caveat: Some(infinite(&why, Remedy::ChooseEnd)),
        }
    }
}

pub fn infinite(why: &str, remedy: Remedy) -> Error {
    ErrorKind::Infinite.because(format!("the answer may be infinite{why}")).remedied_by(remedy)
}

/// Why stored rows may not be all the matches, whose N lie within `majors`.
fn stored_rows_caveat(Snapshot { catalogue, state }: Snapshot, majors: &Span) -> Option<Error> {
    let held = Span::from(state.coverage().majors());
    let caveat = if held.holds(majors) {
        let (path, doubt) = (catalogue.path().display(), state.doubt()?);
        ErrorKind::Damaged.because(format!("rows of {path} may be missing, as {doubt}"))
    } else {
        let cause =
            format!("these are stored rows only, and there may be others outside N = {held}");
        ErrorKind::NotStored.because(cause)
    };
    Some(caveat.remedied_by(Remedy::AnySource))
}
