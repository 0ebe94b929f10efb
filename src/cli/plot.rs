//! `plimpton plot`.

use super::database::Database;
use super::exit::Outcome;
use super::options::{SearchOptions, named};
use super::picture::Picture;
use super::search::{Question, conclude};
use crate::figure::plot::cloud::View;
use crate::figure::plot::title::title;
use crate::figure::plot::{Plot, passes};
use crate::named::Named;
use crate::query::plan::Goal;

const EXAMPLES: &str = "\
The condition, the filters and the order are as in `plimpton find`. A RANGE is one value, like 65, or has its ends included: 10..20, ..20 or 10..

Examples:
  plimpton plot --x ..4500 --y ..4500 --multiples -o legs.png
  plimpton plot \"z <= 10^5 and is_square(x + y)\" -o squares.svg
  plimpton plot --major ..15 --view splits -o splits.svg
  plimpton plot --z ..200 --view circle -o circle.png --size 2000
  plimpton plot --z ..5000 --angle 30..45 -o wedge.svg";

/// Plot the triples that meet a condition, as SVG or PNG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Which plot
    #[arg(long, value_name = "NAME", value_parser = named::<View>(), default_value = "legs")]
    view: View,

    #[command(flatten)]
    picture: Picture,

    #[command(flatten)]
    options: SearchOptions,

    #[command(flatten)]
    question: Question,
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        self.picture.check()?;
        let (lookup, question) = (self.options.lookup(database)?, &self.question);
        let query = question.query(&lookup.clock())?;
        let (plan, sources) = question.plan(&query, &lookup, Goal::List)?;
        let expected = passes::expected(&query, &lookup, &plan)?;
        let search = || lookup.start(&plan, sources);

        let cloud = passes::gather(self.view, search()?, expected)?;
        let count = cloud.count;
        if count > 0 {
            let plot = Plot::new(cloud, &title(&query, count));
            let page = passes::page(plot, &lookup, search, plan.caveat.as_ref())?;
            self.picture.write(page, &format!("plot-{}", self.view.name()), database)?;
        }
        Ok(conclude(&query, &lookup, &plan, Goal::List, &count.into()))
    }
}
