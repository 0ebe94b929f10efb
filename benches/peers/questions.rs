//! Seeded questions with small answers, of the kinds that an estimate finds hard.

use fastrand::Rng;
use plimpton::ways::Goal;
use plimpton::{BigUint, Query, Triple};

const FIELDS: [&str; 13] = [
    "x",
    "y",
    "z",
    "t",
    "l",
    "major",
    "perimeter",
    "area",
    "inradius",
    "short_leg",
    "long_leg",
    "leg_difference",
    "t1",
];

pub struct Question {
    condition: String,
    multiples: bool,
    order: Order,
    reverse: bool,
    offset: u64,
    limit: u64,
    pub goal: Goal,
}

enum Order {
    By(&'static str),
    NearAngle(String),
}

impl Question {
    pub fn random(random: &mut Rng) -> Self {
        let multiples = random.u8(..3) == 0;
        let mut condition = Author::new(random, multiples).shape();
        if random.u8(..5) == 0 {
            condition = format!("({condition}) or ({})", Author::new(random, multiples).shape());
        }
        let order = match random.u8(..12) {
            0 => Order::By("angle"),
            1 => Order::NearAngle(format!("{:.9}", 45.0 * random.f64().powi(4))),
            2 => Order::By(random.choice(["x*y*z", "x + 2*y", "z/x"]).unwrap()),
            3 if multiples => Order::By("k"),
            3..=5 => Order::By("major"),
            _ => Order::By(random.choice(FIELDS).unwrap()),
        };
        Self {
            condition,
            multiples,
            order,
            reverse: random.u8(..5) == 0,
            offset: if random.u8(..5) == 0 { up_to_digits(random, 7) } else { 0 },
            limit: random.choice([1, 3, 10, 40, 1000]).unwrap(),
            goal: if random.u8(..6) == 0 { Goal::Count } else { Goal::List },
        }
    }

    pub fn query(&self) -> Query {
        let query = Query::new().condition(&self.condition).unwrap().multiples(self.multiples);
        if self.goal == Goal::Count {
            return query;
        }
        let sorted = match &self.order {
            Order::By(key) => query.sort_by(key),
            Order::NearAngle(degrees) => query.near_angle(degrees),
        };
        sorted.unwrap().reverse(self.reverse).offset(self.offset).limit(self.limit)
    }

    /// The same for `plimpton find`.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = vec![self.condition.clone()];
        arguments.extend(self.multiples.then(|| "--multiples".to_owned()));
        if self.goal == Goal::Count {
            arguments.push("--count".to_owned());
            return arguments;
        }
        arguments.push(match &self.order {
            Order::By(key) => format!("--sort={key}"),
            Order::NearAngle(degrees) => format!("--near-angle={degrees}"),
        });
        arguments.extend(self.reverse.then(|| "--reverse".to_owned()));
        arguments.extend((self.offset > 0).then(|| format!("--offset={}", self.offset)));
        arguments.extend([format!("--limit={}", self.limit), "--fields=t,l,k".to_owned()]);
        arguments
    }
}

/// A number whose length is as likely to be any.
fn up_to_digits(random: &mut Rng, digits: u32) -> u64 {
    10f64.powf(random.f64() * f64::from(digits)) as u64
}

/// Writes conditions around one triple, so that they have an answer.
struct Author<'a> {
    random: &'a mut Rng,
    model: Triple,
    multiples: bool,
}

impl<'a> Author<'a> {
    fn new(random: &'a mut Rng, multiples: bool) -> Self {
        // Far more of the larger ones have no quick way at all, and each such takes seconds to tell.
        let digits = if random.u8(..5) == 0 { 10 } else { 7 };
        loop {
            let (t, l) = (up_to_digits(random, digits), up_to_digits(random, digits) | 1);
            let k = if multiples { up_to_digits(random, 3) } else { 1 };
            if let Ok(model) = Triple::from_split(t, l).and_then(|triple| triple.scaled(k)) {
                return Self { random, model, multiples };
            }
        }
    }

    fn shape(&mut self) -> String {
        let [first, second] = [0; 2].map(|_| self.random.choice(FIELDS).unwrap());
        let side = self.random.choice(["t", "l"]).unwrap();
        let parts = match self.random.u8(..8) {
            0 => [self.narrow("t"), self.narrow("l")],
            1 => [self.narrow(first), self.at_most(second)],
            2 => [self.narrow(first), self.at_least(second)],
            3 => [format!("{side} = {}", self.value(side)), self.at_most(first)],
            4 => [self.wedge(), self.at_most(first)],
            5 => [self.wedge(), self.narrow(first)],
            6 => [self.at_least(first), self.at_most(second)],
            _ => [self.equation(), self.at_most(first)],
        };
        let mut condition = parts.join(" and ");
        if self.multiples && self.random.bool() {
            condition = format!("{condition} and {}", self.at_most("z"));
        }
        condition
    }

    fn value(&self, name: &str) -> BigUint {
        let model = &self.model;
        let (short, long) = (model.x().min(model.y()), model.x().max(model.y()));
        match name {
            "x" => model.x(),
            "y" => model.y(),
            "z" => model.z(),
            "t" => model.t(),
            "l" => model.l(),
            "major" => model.major(),
            "perimeter" => model.perimeter(),
            "area" => model.area(),
            "inradius" => model.inradius(),
            "short_leg" => short,
            "long_leg" => long,
            "leg_difference" => long - short,
            "t1" => model.z() - model.y(),
            _ => unreachable!("{name}"),
        }
    }

    fn narrow(&mut self, name: &str) -> String {
        let (value, width) = (self.value(name), up_to_digits(self.random, 5));
        format!("{name} between {value} and {}", &value + width)
    }

    fn at_most(&mut self, name: &str) -> String {
        format!("{name} <= {}", self.value(name) * up_to_digits(self.random, 2))
    }

    fn at_least(&mut self, name: &str) -> String {
        format!("{name} >= {}", self.value(name) / up_to_digits(self.random, 2))
    }

    fn wedge(&mut self) -> String {
        let [short, long] = ["short_leg", "long_leg"].map(|leg| self.value(leg).to_string());
        let angle = short.parse::<f64>().unwrap().atan2(long.parse().unwrap()).to_degrees();
        let width = angle / up_to_digits(self.random, 10) as f64;
        format!("angle between {:.22} and {:.22}", angle - width, (angle + width).min(45.0))
    }

    fn equation(&mut self) -> String {
        let [a, b] = self.random.choice([["t", "l"], ["x", "y"], ["z", "long_leg"]]).unwrap();
        let factor = self.random.u32(1..3);
        format!("{a} - {factor}*{b} = {} - {}", self.value(a), self.value(b) * factor)
    }
}
