//! Running programs in a scratch folder, timing them, and printing the comparison.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const PLIMPTON: &str = env!("CARGO_BIN_EXE_plimpton");

pub struct Bench(tempfile::TempDir);

pub enum Target {
    /// The peer's time over ours is at least this.
    Faster(f64),
    /// Our time over the peer's is at most this.
    Within(f64),
    None,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env_remove("PLIMPTON_DB")
            .stdin(Stdio::null());
        command
    }

    /// Whether a peer is installed. If not, the table says that `work` was skipped.
    pub fn has(&self, program: &str, work: &str) -> bool {
        let installed = self.command(program, &["--version"]).output().is_ok();
        if !installed {
            println!("| {work} | | {program} is not installed | | | | skipped |");
        }
        installed
    }

    /// The output of a program, which must succeed.
    pub fn output(&self, program: &str, arguments: &[&str]) -> String {
        let output = self.command(program, arguments).output().unwrap();
        assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The time of a whole process, with its output discarded.
    pub fn time(&self, program: &str, arguments: &[&str]) -> Duration {
        let mut command = self.command(program, arguments);
        command.stdout(Stdio::null()).stderr(Stdio::null());
        timed(|| assert!(command.status().unwrap().success(), "{program} {arguments:?} failed"))
    }

    /// The bytes that plimpton passes to write calls. Linux's count of blocks would take in a whole
    /// folio of its cache for each page changed.
    pub fn bytes_written(&self, arguments: &str) -> u64 {
        let script = format!("\"$0\" {arguments} > /dev/null && grep wchar /proc/$$/io");
        self.output("sh", &["-c", &script, PLIMPTON])["wchar:".len()..].trim().parse().unwrap()
    }

    /// Reports the peak memory of plimpton with these arguments, which hold no spaces.
    pub fn report_memory(&self, arguments: &str) {
        const MOST_MEGABYTES: u64 = 300;
        let work = format!("peak memory, `{arguments}`");
        if self.has("time", &work) {
            self.time(
                "time",
                &[vec!["-f", "%M", "-o", "usage", PLIMPTON], words(arguments)].concat(),
            );
            let kibibytes = fs::read_to_string(self.path("usage")).unwrap();
            let peak = kibibytes.trim().parse::<u64>().unwrap() * 1024 / 1_000_000;
            let met = verdict(peak <= MOST_MEGABYTES);
            println!("| {work} | {peak} MB | | | | ≤ {MOST_MEGABYTES} MB | {met} |");
        }
    }

    /// The time of plimpton with these arguments, which hold no spaces.
    pub fn ours(&self, arguments: &str) -> Duration {
        self.time(PLIMPTON, &words(arguments))
    }

    /// Writes a PARI/GP script, and returns the arguments that run it.
    pub fn script(&self, text: &str) -> [&'static str; 5] {
        fs::write(self.path("script.gp"), format!("{text}\nquit\n")).unwrap();
        ["-q", "-f", "-s", "512M", "script.gp"]
    }

    /// Deletes a file, and lets the disk finish with that before anything is timed.
    pub fn remove(&self, name: &str) {
        if fs::remove_file(self.path(name)).is_ok() {
            let _ = fs::File::open(self.0.path()).and_then(|folder| folder.sync_all());
            std::thread::sleep(Duration::from_secs(1));
        }
    }

    /// Builds `triples.db`, to N = 10^6, unless it is there.
    pub fn catalogue(&self) {
        self.output(PLIMPTON, &["build", "--to", "1e6"]);
    }
}

pub fn words(arguments: &str) -> Vec<&str> {
    arguments.split(' ').collect()
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

/// The median time of each contender. They take turns, so that drift affects all alike.
pub fn medians<const N: usize>(
    rounds: usize,
    contenders: [&dyn Fn() -> Duration; N],
) -> [Duration; N] {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..rounds {
        times.iter_mut().zip(contenders).for_each(|(times, contender)| times.push(contender()));
    }
    times.map(|mut times| {
        times.sort();
        times[rounds / 2]
    })
}

pub fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

pub fn report(work: &str, ours: Duration, peer: &str, theirs: Duration, target: Target) {
    let speedup = theirs.as_secs_f64() / ours.as_secs_f64();
    let (ratio, target, met) = match target {
        Target::None => {
            return println!(
                "| {work} | {ours:.2?} | {peer} | {theirs:.2?} | {:.2}× its time | | |",
                1.0 / speedup
            );
        }
        Target::Faster(least) => {
            (format!("{speedup:.1}× faster"), format!("≥ {least}× faster"), speedup >= least)
        }
        Target::Within(most) => {
            (format!("{:.2}× its time", 1.0 / speedup), format!("≤ {most}×"), 1.0 / speedup <= most)
        }
    };
    println!(
        "| {work} | {ours:.2?} | {peer} | {theirs:.2?} | {ratio} | {target} | {} |",
        verdict(met)
    );
}
