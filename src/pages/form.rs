//! The box at the top of every page, and the first page, which has no question yet.

use askama::Template;

use super::request::{Key, Request, Show};
use super::response::Response;
use super::site::Site;
use super::visit::Visit;
use crate::condition::names::{Call, Quantity};
use crate::named::Named;

pub const SORTS: [&str; 8] = ["z", "x", "y", "short_leg", "long_leg", "perimeter", "area", "angle"];

pub struct Example {
    pub question: &'static str,
    about: &'static str,
}

pub const EXAMPLES: [Example; 8] = [
    Example { question: "3 4 5", about: "One triple, with its figures" },
    Example { question: "20 ? 29", about: "Find the missing side" },
    Example { question: "hypotenuse 65", about: "Every triple with this side" },
    Example { question: "sides up to 50", about: "All the small ones" },
    Example { question: "angle 30", about: "The nearest to an angle" },
    Example { question: "b - a = 1 and c < 10^6", about: "Legs that differ by one" },
    Example { question: "perimeter 1000", about: "Only one has it" },
    Example { question: "4961 6480 8161", about: "From a Babylonian clay tablet" },
];

/// One `<option>` of a list.
pub struct Alternative {
    pub value: String,
    pub label: String,
    pub is_chosen: bool,
}

impl Alternative {
    pub fn each<T: Named>(chosen: T) -> Vec<Self> {
        let alternatives = T::ALL.iter().map(|entry| Self {
            value: entry.name.to_owned(),
            label: entry.about.to_owned(),
            is_chosen: entry.value == chosen,
        });
        alternatives.collect()
    }
}

#[derive(Template)]
#[template(path = "pages/form.html")]
struct Form<'a> {
    request: &'a Request,
    site: &'a Site,
    is_first_page: bool,
    has_options: bool,
    orders: Vec<Alternative>,
}

#[derive(Template)]
#[template(path = "pages/welcome.html")]
struct Welcome {
    worksheet: String,
    names: Vec<&'static str>,
    functions: Vec<&'static str>,
    notices: Vec<String>,
}

/// It depends on no answer, so it can be shown while one is worked out.
pub fn form(request: &Request, site: &Site) -> String {
    let chosen = request.text(Key::Sort);
    let order = |value: &str| Alternative {
        value: value.to_owned(),
        label: match value {
            "" => "the usual".to_owned(),
            "z" => "by hypotenuse".to_owned(),
            _ if SORTS.contains(&value) => format!("by {}", value.replace('_', " ")),
            _ => format!("by {value}"),
        },
        is_chosen: value == chosen,
    };
    // An address may hold any order, and the next search has to keep it.
    let own = Some(chosen).filter(|it| !it.is_empty() && !SORTS.contains(it));
    let orders = [""].into_iter().chain(SORTS).chain(own).map(order).collect();
    let is_worksheet = request.show().is_ok_and(|show| show == Show::Worksheet);
    let options = [Key::Sort, Key::Reverse, Key::Multiples, Key::UpTo, Key::Sample];
    let has_options = !is_worksheet && options.iter().any(|key| request.flag(*key));
    let is_first_page = request.question().is_empty() && !is_worksheet;
    Form { request, site, is_first_page, has_options, orders }.to_string()
}

pub fn welcome(visit: &Visit) -> Response {
    let welcome = Welcome {
        worksheet: visit.link_with(Key::Show, Show::Worksheet.name()),
        names: Quantity::with_one_value().map(Quantity::name).collect(),
        functions: Call::names().collect(),
        notices: visit.request.notices().collect(),
    };
    Response::page("", welcome)
}
