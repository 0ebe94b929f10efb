//! `plimpton build`.

use std::str::FromStr;
use std::time::Instant;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::database::{Database, shell_word};
use super::exit::{Exit, Outcome};
use super::info::contents;
use super::options::{choice, positive, word};
use super::progress::observer;
use super::signals::catch_signals;
use super::terminal::{notice, print, say};
use crate::error::{Error, ErrorKind};
use crate::math::completeness::largest_major;
use crate::math::inverse::Element;
use crate::math::row::Column;
use crate::store::build::{Build, Built, Loader};
use crate::store::schema::{FORMAT_VERSION, TRIANGLES};
use crate::wording::{counted, listed, quoted};

const EXAMPLES: &str = "\
Examples:
  plimpton build --to 1000        N = 1 to 1,000, in triples.db
  plimpton build --cover-z 1e4    extend it to every triple with z ≤ 10,000
  plimpton build --index t1,t2    add two indexes
  plimpton build --repair         mend it after edits, or a .dump and restore
  plimpton build --db far.db --from 999_999_000 --to 1e9 --index none";

const LOADERS: [(&[&str], Loader); 3] =
    [(&["auto"], Loader::Auto), (&["bulk"], Loader::Bulk), (&["sql"], Loader::Sql)];

/// Store a range of N in a SQLite catalogue, or extend the catalogue to it
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Arguments {
    /// The first N [default: 1]
    #[arg(long, value_name = "N", value_parser = word)]
    from: Option<u64>,

    /// The last N, at most 1e9 [default: 100000]
    #[arg(long, value_name = "N", value_parser = word)]
    to: Option<u64>,

    /// Choose the range that holds every primitive triple with z ≤ Z
    #[arg(long, value_name = "Z", value_parser = positive, conflicts_with_all = ["from", "to"])]
    cover_z: Option<BigUint>,

    /// Columns to index: a comma list, all or none [default for a new file: s,t,l,x,y,z]
    #[arg(long, value_name = "LIST")]
    index: Option<IndexList>,

    /// Start the file over, unless it holds anything that you added
    #[arg(long)]
    replace: bool,

    /// Restore the catalogue's own rows, views, indexes and protection against edits, keeping all that you added
    #[arg(long, conflicts_with = "replace")]
    repair: bool,

    /// bulk writes SQLite's pages directly; sql uses INSERT; auto picks the faster safe one
    #[arg(long, value_parser = choice(LOADERS), default_value = "auto")]
    loader: Loader,

    /// Threads to compute on [default: one for each core]
    #[arg(long, value_name = "COUNT", value_parser = positive)]
    threads: Option<BigUint>,
}

#[derive(Clone)]
struct IndexList(Vec<Column>);

impl FromStr for IndexList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let column = |name: &str| {
            Column::named(&name.trim().replace('-', "_")).ok_or_else(|| {
                let (name, names) = (quoted(name), listed(Column::ALL));
                ErrorKind::Invalid.because(format!(
                    "there is no column {name}; give all, none, or some of {names}"
                ))
            })
        };
        match text.trim() {
            "all" => Ok(Self(Column::ALL.into())),
            "none" => Ok(Self(Vec::new())),
            list => list.split(',').map(column).collect::<Result<_, _>>().map(Self),
        }
    }
}

impl Arguments {
    fn build(self, database: &Database) -> Build {
        let covering =
            |z| largest_major(Element::Z, z).and_then(|n| n.to_u64()).unwrap_or(u64::MAX).max(1);
        let mut build = Build::new(database.path())
            .replace(self.replace)
            .repair(self.repair)
            .loader(self.loader);
        if let Some(from) = self.from {
            build = build.from(from);
        }
        if let Some(to) = self.cover_z.as_ref().map(covering).or(self.to) {
            build = build.to(to);
        }
        if let Some(IndexList(columns)) = self.index {
            build = build.indexes(columns);
        }
        if let Some(threads) = self.threads {
            build = build.threads(threads.to_usize().unwrap_or(usize::MAX));
        }
        build
    }

    pub fn run(self, database: &Database) -> Outcome {
        let (started, is_repair) = (Instant::now(), self.repair);
        catch_signals();
        let built = self.build(database).on_progress(observer("building")).run()?;

        let Built {
            coverage,
            indexes,
            rows_added,
            indexes_added,
            notes,
            is_upgraded,
            goes_without_triangles,
        } = built;
        let (path, seconds) = (database.path().display(), started.elapsed().as_secs_f64());
        let mut added = Vec::new();
        added.extend((rows_added > 0).then(|| counted(rows_added, "row")));
        added.extend(match indexes_added.len() {
            0 => None,
            1 => Some(format!("an index on {}", indexes_added[0])),
            _ => Some(format!("indexes on {}", listed(indexes_added))),
        });
        added.extend(
            (is_upgraded && !goes_without_triangles).then(|| "the view triangles".to_owned()),
        );
        let mut done = if is_repair {
            format!("Repaired {path} in {seconds:.1} s.")
        } else if added.is_empty() && is_upgraded {
            format!("{path} already holds that range.")
        } else if added.is_empty() {
            format!("{path} already holds that range; nothing changed.")
        } else if rows_added == coverage.row_count {
            format!("Built {path} in {seconds:.1} s.")
        } else {
            format!("Added {} to {path} in {seconds:.1} s.", added.join(" and "))
        };
        if is_upgraded {
            done += &format!(" It now has format {FORMAT_VERSION}.");
        }
        print(format!("{done}\n{}", contents(database.path(), &coverage, &indexes)))?;
        notes.iter().for_each(notice);
        if rows_added > 0 && !is_repair {
            let table = if goes_without_triangles { "triples" } else { TRIANGLES };
            say(format_args!(
                "\nTry next:\n  plimpton where 4961 6480 8161{0}\n  plimpton find --z 1105{0}\n  \
                 sqlite3 {1} {2}",
                database.flag(),
                database.quoted_path(),
                shell_word(&format!("SELECT * FROM {table} LIMIT 10"))
            ));
        }
        Ok(Exit::Answered)
    }
}
