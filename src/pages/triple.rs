//! The page of one triple.

use askama::Template;
use num_bigint::BigUint;

use super::gnomon::Gnomon;
use super::image::Image;
use super::mistake::{Link, worded};
use super::request::{Key, Request};
use super::response::Response;
use super::table::{Grid, Heading, Row, name_of};
use super::visit::Visit;
use crate::clock::Clock;
use crate::error::Result;
use crate::figure::squares::{self, Figure, file_name};
use crate::formats::explanation::Explanation;
use crate::formats::explanation::parts::Sides;
use crate::formats::write::records::address_text;
use crate::math::address::Address;
use crate::math::rank::SplitsOf;
use crate::math::triple::Triple;
use crate::query::lookup::Lookup;
use crate::query::records::record::Record;
use crate::question::reading::{Asked, Reading};
use crate::wording::{brief, one_line};

/// What the page and its JSON both say.
pub struct Facts {
    pub record: Record,
    pub explanation: Explanation,
    pub ordinal: Option<u64>,
    /// The addresses before and after its own.
    pub previous: Option<Address>,
    pub next: Option<Address>,
    pub notices: Vec<String>,
}

impl Facts {
    pub fn of(visit: &Visit, reading: &Reading) -> Result<Self> {
        // The triple's own address leaves time for those of its relatives.
        let clock = visit.clock();
        let lookup = Lookup::new().timed_by(clock.with_timeout(clock.timeout() / 2));
        let record = reading.record(&lookup)?;
        let explanation = Explanation::new(&record, &lookup.clock());
        let mut notices = reading.all_notices();
        let mut note = |what: &str, reason| {
            notices.push(format!("{what} is unknown: {}", worded(reason, visit.site)));
        };
        let address = record.address();
        if let Err(reason) = &address {
            note("n, and so the address,", reason);
        }
        if let Some(reason) = explanation.relatives_fault() {
            note("an address in the tree", reason);
        }
        let address = address.as_ref().ok();
        let previous = address.map_or(Ok(None), |address| before(address, &lookup.clock()));
        if let Err(reason) = &previous {
            note("the previous address", reason);
        }
        let count = explanation.split_count.as_ref();
        Ok(Self {
            ordinal: address.and_then(|address| address.ordinal().ok()),
            previous: previous.ok().flatten(),
            next: address.zip(count).map(|(address, count)| after(address, &count.0)),
            record,
            explanation,
            notices,
        })
    }
}

fn before(Address { major, minor }: &Address, clock: &Clock) -> Result<Option<Address>> {
    if *minor > BigUint::ONE {
        return Ok(Some(Address { major: major.clone(), minor: minor - 1u32 }));
    }
    if *major == BigUint::ONE {
        return Ok(None);
    }
    let major = major - 1u32;
    Ok(Some(Address { minor: SplitsOf::new(&major, clock)?.count(), major }))
}

/// Its N has so many splits.
fn after(Address { major, minor }: &Address, splits: &BigUint) -> Address {
    match minor < splits {
        true => Address { major: major.clone(), minor: minor + 1u32 },
        false => Address { major: major + 1u32, minor: BigUint::ONE },
    }
}

#[derive(Template)]
#[template(path = "pages/triple.html")]
struct Page<'a> {
    triple: &'a Triple,
    facts: &'a Facts,
    /// How the question was read, unless that is plain.
    reading: Option<&'a str>,
    notices: Vec<String>,
    address: String,
    primitive: Option<Link>,
    previous: Option<Link>,
    next: Option<Link>,
    json: Option<String>,
    triangle: Image,
    gnomon: Gnomon,
    /// Where the gnomon's form goes, and the question that it sends.
    home: String,
    question: String,
    splits: Grid,
    all_splits: Option<Link>,
    tree: Grid,
}

pub fn page(visit: &Visit, reading: &Reading) -> Result<Response> {
    let Visit { request, site, .. } = visit;
    let facts = &Facts::of(visit, reading)?;
    let Facts { record, explanation, .. } = facts;
    let triple = record.triple();
    let address = record.address().ok().map(|address| address.to_string());
    // Factoring may have used up the visit's time, and drawing takes little.
    let triangle = squares::draw(Figure::Triangle, triple, address.clone(), &Clock::default())?;

    let neighbour = |address: &Address| Link {
        text: one_line(&address.to_string(), 24),
        target: site.triple(&address.to_string()),
    };
    let primitive = Record { triple: triple.primitive(), ..record.clone() };
    let row = |relation, own: Option<&str>, Sides { x, y, z }: &Sides| Row {
        relation,
        cells: vec![own.unwrap_or("?").to_owned(), x.to_string(), y.to_string(), z.to_string()],
        link: site.triple(own.unwrap_or(&format!("{x} {y} {z}"))),
        is_current: own.is_some() && own == address.as_deref(),
    };
    let splits = explanation.splits.iter().map(|it| row(None, Some(&it.address), &it.sides));
    let tree = explanation.tree.relatives();
    let tree = tree.map(|(relation, it)| row(Some(relation), it.address.as_deref(), &it.sides));
    let split_count = explanation.split_count.as_ref();
    let all_splits = split_count.filter(|count| count.0 > explanation.splits.len().into());

    let page = Page {
        triple,
        facts,
        reading: reading.paraphrase.as_ref().map(|it| it.words.as_str()),
        notices: facts.notices.iter().cloned().chain(request.notices()).collect(),
        address: address_text(record),
        primitive: (!triple.is_primitive()).then(|| Link {
            text: primitive.triple.to_string(),
            target: site.triple(&name_of(&primitive)),
        }),
        previous: facts.previous.as_ref().map(neighbour),
        next: facts.next.as_ref().map(neighbour),
        json: site.triple_json(&name_of(record)),
        triangle: Image::new(triangle, &file_name(Figure::Triangle, triple)),
        gnomon: Gnomon::new(triple, visit)?,
        home: site.home(),
        question: match reading.asked {
            Asked::Search(_) => name_of(record),
            _ => request.question().to_owned(),
        },
        splits: relatives(splits),
        all_splits: all_splits.map(|count| Link {
            text: format!("All {} of them", brief(count)),
            target: site.link(&Request::default().with(Key::Question, triple.major())),
        }),
        tree: relatives(tree),
    };
    Ok(Response::page(&triple.to_string(), page))
}

fn relatives(rows: impl Iterator<Item = Row>) -> Grid {
    let headings = ["N.n", "x", "y", "z"].map(|name| Heading { name: name.to_owned(), link: None });
    Grid { headings: headings.into(), rows: rows.collect() }
}
