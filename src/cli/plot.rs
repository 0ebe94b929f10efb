//! `plimpton plot`.

use super::database::Database;
use super::exit::Outcome;
use super::options::SearchOptions;
use super::picture::Picture;
use super::search::Question;
use crate::figure::plot::cloud::View;
use crate::figure::plot::title::Asked;
use crate::figure::plot::{Plot, passes};
use crate::query::plan::Goal;

const EXAMPLES: &str = "\
The condition and the filters are those of find. A filter takes a value or a range: 65, 1e6..2e6, ..1000 or 1000..

Examples:
  plimpton plot --x ..4500 --y ..4500 --multiples -o legs.png
  plimpton plot \"z <= 10^5 and is_square(x + y)\" -o squares.svg
  plimpton plot --major ..15 --view splits -o splits.svg
  plimpton plot --z ..200 --view circle -o circle.png --size 2000";

/// Plot the triples that pass every filter, as SVG or PNG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// Which plot
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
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
        let whole = question.whole(&lookup.clock())?;
        let (plan, sources) =
            question.plan(&question.ordered(whole.clone()), &lookup, Goal::List)?;
        let &Question { multiples, limit, sort, reverse, .. } = question;
        let (filters, condition) = (&question.filters.0, question.condition.as_deref());
        let asked = Asked { filters, condition, multiples, limit, sort, reverse };
        let expected = passes::expected(&asked, &whole, &lookup, &plan)?;
        let search = || lookup.start(&plan, sources);

        let cloud = passes::gather(self.view, search()?, expected)?;
        let count = cloud.count;
        if count > 0 {
            let plot = Plot::new(cloud, &asked.title(count));
            let page = passes::page(plot, &lookup, search, plan.caveat.as_ref())?;
            self.picture.write(page, database)?;
        }
        Ok(question.conclude(&lookup, &plan, Goal::List, &count.into()))
    }
}
