//! `plimpton draw`.

use super::database::Database;
use super::exit::{Exit, Outcome};
use super::options::{Subject, named};
use super::picture::Picture;
use super::terminal::notice;
use crate::figure::squares::{self, Figure, file_name};

const EXAMPLES: &str = "\
Examples:
  plimpton draw 15 8 17 -o connected.svg
  plimpton draw 1640.2 --figure generating -o generating.png --size 800
  plimpton draw 3 4 5 --figure lattice --scale 4 -o lattice.svg
  plimpton draw 20 21 29 --figure triangle -o triangle.svg";

/// Draw a triple's squares and gnomons, or its triangle, to scale, as SVG or PNG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,

    /// Which figure
    #[arg(long, value_name = "NAME", value_parser = named::<Figure>(), default_value = "connected")]
    figure: Figure,

    #[command(flatten)]
    picture: Picture,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        self.picture.check()?;
        let (record, lookup) = self.subject.resolve(database)?;
        let address = record.address().ok().map(|address| address.to_string());
        let page = squares::draw(self.figure, record.triple(), address, &lookup.clock())?;
        self.picture.write(page, &file_name(self.figure, record.triple()), database)?;
        if matches!(self.figure, Figure::Lattice | Figure::Merged) && record.triple().is_primitive()
        {
            notice("a primitive triple makes a single copy; try --scale 4, as in the paper");
        }
        if matches!(self.figure, Figure::Connected) && self.picture.chooses_its_file() {
            notice("this shows the squares on the sides; --figure triangle draws the triangle");
        }
        Ok(Exit::Answered)
    }
}
