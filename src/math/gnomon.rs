//! A gnomon is what is left of the square on z when the square on one leg is taken away.

use num_bigint::BigUint;

use super::triple::Triple;

/// One of a triple's two gnomons, and the arithmetic progression that adds up to its area.
///
/// Its layers, from the inside out, hold consecutive odd numbers of unit cells.
///
/// ```
/// use plimpton::Triple;
///
/// let triple = Triple::from_sides(4961u32, 6480u32, 8161u32)?;
/// let gnomon = triple.x_gnomon();
/// assert_eq!(gnomon.thickness(), 1681u32.into());
/// assert_eq!((gnomon.first_term(), gnomon.last_term()), (12961u32.into(), 16321u32.into()));
/// assert_eq!(gnomon.area(), triple.x().pow(2));
/// assert_eq!(triple.shared_gnomon(), gnomon);
/// # Ok::<(), plimpton::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gnomon {
    inner_side: BigUint,
    side: BigUint,
}

impl Gnomon {
    /// The paper's T, which is also the number of terms in the progression.
    pub fn thickness(&self) -> BigUint {
        &self.side - &self.inner_side
    }

    /// The paper's L, the outer side. It equals z.
    pub fn side(&self) -> BigUint {
        self.side.clone()
    }

    /// The cells in the innermost layer.
    pub fn first_term(&self) -> BigUint {
        &self.inner_side * 2u32 + 1u32
    }

    /// The cells in the outermost layer: 2z − 1.
    pub fn last_term(&self) -> BigUint {
        &self.side * 2u32 - 1u32
    }

    /// The sum of the progression, which is the square of the other leg.
    pub fn area(&self) -> BigUint {
        (self.thickness() * (self.first_term() + self.last_term())) >> 1
    }
}

impl Triple {
    /// The gnomon of area x², laid on the square on y. Its thickness is T1 = k·l².
    pub fn x_gnomon(&self) -> Gnomon {
        Gnomon { inner_side: self.y(), side: self.z() }
    }

    /// The gnomon of area y², laid on the square on x. Its thickness is T2 = 2k·t².
    pub fn y_gnomon(&self) -> Gnomon {
        Gnomon { inner_side: self.x(), side: self.z() }
    }

    /// The thinner gnomon. The other absorbs it, so its terms are the ones the two share.
    pub fn shared_gnomon(&self) -> Gnomon {
        Gnomon { inner_side: self.x().max(self.y()), side: self.z() }
    }
}
