//! `plimpton info`.

use std::path::Path;

use super::database::Database;
use super::exit::{Exit, Outcome};
use super::options::ReportFormat;
use super::output::print_json;
use super::terminal::{notice, print};
use crate::math::row::Column;
use crate::store::catalogue::Catalogue;
use crate::store::coverage::Coverage;
use crate::wording::{bytes, grouped, listed};

/// Show what a catalogue holds, and up to which sides it has every primitive triple
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  plimpton info\n  plimpton info --db triples.db --format json")]
pub struct Arguments {
    /// The format of the answer
    #[arg(long, value_enum, default_value_t)]
    format: ReportFormat,
}

#[derive(serde::Serialize)]
struct Info<'a> {
    path: String,
    format_version: u32,
    size_bytes: u64,
    indexes: Vec<&'static str>,
    #[serde(flatten)]
    coverage: &'a Coverage,
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

impl Arguments {
    pub fn run(self, database: &Database) -> Outcome {
        let catalogue = Catalogue::open(database.path())?;
        let (path, coverage, indexes) =
            (catalogue.path(), catalogue.coverage(), catalogue.indexes());
        let format_version = catalogue.format_version();
        match self.format {
            ReportFormat::Text => {
                let title =
                    format!("{}: a plimpton catalogue, format {format_version}", path.display());
                print(format!("{title}\n{}", contents(path, coverage, indexes)))?;
            }
            ReportFormat::Json => print_json(&Info {
                path: path.display().to_string(),
                format_version,
                size_bytes: size(path),
                indexes: indexes.iter().map(|column| column.name()).collect(),
                coverage,
            })?,
        }
        how_to_add_triangles(&catalogue, database).iter().for_each(notice);
        if let Some(doubt) = catalogue.doubt() {
            notice(format_args!(
                "the file may have been edited, as {doubt}; run `plimpton verify{}`",
                database.flag()
            ));
        }
        Ok(Exit::Answered)
    }
}

/// The command that gives an older catalogue the view `triangles`, and adds no row.
pub fn how_to_add_triangles(catalogue: &Catalogue, database: &Database) -> Option<String> {
    let state = catalogue.state();
    let Coverage { major_from, major_to, .. } = *state.coverage();
    let from = if major_from == 1 { String::new() } else { format!(" --from {major_from}") };
    state.awaits_triangles().then(|| {
        format!(
            "`plimpton build{from} --to {major_to}{}` would add the view triangles, with a, b, c, \
             the perimeter and the area",
            database.flag()
        )
    })
}

/// Describes what a catalogue holds.
pub fn contents(path: &Path, coverage: &Coverage, indexes: &[Column]) -> String {
    let Coverage { complete_x, complete_y, complete_z, complete_perimeter, .. } = *coverage;
    let indexes = if indexes.is_empty() { "none".to_owned() } else { listed(indexes) };
    let bounds = [complete_x, complete_y, complete_z, complete_perimeter];
    let complete = match bounds.map(|bound| bound.map(grouped)) {
        [Some(x), Some(y), Some(z), Some(perimeter)] => {
            format!("for x ≤ {x}, for y ≤ {y}, for z ≤ {z} and for perimeter ≤ {perimeter}")
        }
        _ => "for these N only, as the range does not start at 1".to_owned(),
    };
    let (from, to) = (grouped(coverage.major_from), grouped(coverage.major_to));
    let mut lines = format!("  range     N = {from} to {to}\n");
    lines += &format!("  rows      {}\n", grouped(coverage.row_count));
    lines += &format!("  indexes   {indexes}\n");
    lines += &format!("  size      {}\n", bytes(size(path)));
    lines += &format!("  complete  {complete}\n");
    lines
}
