//! The binary on a real pseudo-terminal, which util-linux's `script` provides.

use std::process::Stdio;

use crate::sandbox::{BINARY, Run, Sandbox, sides};

const TWINS: &str = "find 'abs(x - y) = 1' --sort z --limit 60";

fn on_terminal(sandbox: &Sandbox, width: usize, pager: Option<&str>, arguments: &str) -> Run {
    run_line(sandbox, width, pager, &format!("exec \"$PLIMPTON\" {arguments}"))
}

/// Runs a line of shell on a screen of 24 lines. All that it shows is in `stdout`. A command that
/// does not end gets exit code 124.
fn run_line(sandbox: &Sandbox, width: usize, pager: Option<&str>, line: &str) -> Run {
    let line = format!("stty cols {width} rows 24; {line}");
    let mut command = sandbox.program("timeout");
    command.args(["120", "script", "--quiet", "--return", "--command", &line, "/dev/null"]);
    command.envs([
        ("PLIMPTON", BINARY),
        ("SHELL", "/bin/sh"),
        ("TERM", "xterm"),
        ("NO_COLOR", "1"),
    ]);
    match pager {
        Some(pager) => command.env("PAGER", pager),
        None => command.env_remove("PAGER"),
    };
    let mut script = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // At the end of its input, `script` would type Ctrl-D.
    let _keyboard = script.stdin.take();
    let run = Run::from(script.wait_with_output().unwrap());
    Run { stdout: without_bar(&run.stdout), ..run }
}

/// The lines that stay on the screen: the progress bar erases its line with `ESC [2K`.
fn without_bar(shown: &str) -> String {
    shown.lines().flat_map(|line| [line.rsplit("\x1b[2K").next().unwrap(), "\n"]).collect()
}

fn unpaged(sandbox: &Sandbox, width: usize, arguments: &str) -> String {
    on_terminal(sandbox, width, Some("cat"), arguments).stdout
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

#[test]
#[ignore = "needs script, from util-linux"]
fn nothing_is_wider_than_the_screen_and_no_digit_is_lost() {
    let (sandbox, huge) = (Sandbox::built("--to 50"), sides(1u128 << 100, 3u32));
    let commands = [
        TWINS,
        &format!("where {huge}"),
        &format!("explain {huge}"),
        "explain 1640.2",
        "at 999999999",
        "where --file data/plimpton322.csv",
        "sql 'SELECT * FROM all_triples WHERE z = 5525'",
        "export --from 999999999 --to 1e9",
        "info",
        "verify",
        "verify --table data/appendix1-as-printed.md",
        "find --limit",
        "find --help",
        "help glossary",
    ];
    for arguments in commands {
        let piped = sandbox.run(arguments).stdout;
        for width in [40, 80] {
            let shown = unpaged(&sandbox, width, arguments);
            assert!(shown.lines().all(|line| line.chars().count() <= width), "{width}:\n{shown}");
            let joined = without_spaces(&shown);
            assert!(!joined.is_empty(), "{arguments}");
            for number in piped.split(|c: char| !c.is_ascii_digit()) {
                assert!(joined.contains(number), "{arguments} lost {number}:\n{shown}");
            }
        }
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_table_that_fits_is_as_in_a_pipe() {
    let sandbox = Sandbox::new();
    for arguments in ["find --z 1105", "at 3.1", "find --l 1 --t 1e40 --format csv"] {
        assert_eq!(unpaged(&sandbox, 80, arguments), sandbox.run(arguments).ok());
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn only_a_long_answer_is_paged_and_its_notice_comes_after() {
    let (sandbox, pager) = (Sandbox::new(), Some("cat > paged; echo closed"));
    on_terminal(&sandbox, 80, pager, "find --z 1105").says(0, "1105");
    on_terminal(&sandbox, 80, pager, "help glossary").says(0, "gnomon");
    assert!(sandbox.files().is_empty());

    let shown = on_terminal(&sandbox, 80, pager, "find --limit 100").ok();
    assert!(
        shown.ends_with("closed\nnote: stopped at --limit 100; there may be more\n"),
        "{shown}"
    );
    assert_eq!(sandbox.read("paged"), sandbox.run("find --limit 100").ok().as_bytes());
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_pager_that_cannot_run_loses_nothing() {
    let sandbox = Sandbox::new();
    // The second is more than a pipe holds.
    for arguments in ["export --to 50 --format csv", "export --to 5000 --format csv"] {
        let answer = sandbox.run(arguments).ok();
        for pager in ["./missing", "./missing 'with a shell'", "false"] {
            let run = on_terminal(&sandbox, 80, Some(pager), arguments).says(0, "$PAGER failed");
            assert!(run.stdout.contains(&answer), "{pager}");
        }
        assert_eq!(on_terminal(&sandbox, 80, Some(""), arguments).ok(), answer);
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn the_usual_pager_is_less_if_there_is_one() {
    let sandbox = Sandbox::new();
    let arguments = "export --to 50 --format csv";
    let answer = sandbox.run(arguments).ok();
    // The sandbox is the only folder in which programs are looked for.
    let run = || run_line(&sandbox, 80, None, &format!("PATH=$PWD exec \"$PLIMPTON\" {arguments}"));
    assert_eq!(run().ok(), answer);

    sandbox.write("less", "#!/bin/sh\necho \"less $*\"\n/bin/cat\n");
    sandbox.set_mode("less", 0o755);
    assert_eq!(run().ok(), format!("less -FRX\n{answer}"));
}

#[test]
#[ignore = "needs less, and script from util-linux"]
fn less_shows_bold_type_whatever_its_options_are() {
    let sandbox = Sandbox::new();
    // With +G and -E, less goes to the last screen and then quits, so no key is needed.
    for options in ["-i", "", "-+R", "-Psmy prompt", "-r -+r"] {
        let line = format!("unset NO_COLOR; LESS='{options}' exec \"$PLIMPTON\" find --help");
        let shown =
            run_line(&sandbox, 80, Some("head -n 20 | less -E +G"), &line).says(0, "Usage").stdout;
        assert!(shown.contains("\x1b[1m") && !shown.contains("ESC"), "{options}: {shown:?}");
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn quitting_the_pager_ends_the_search_quietly() {
    let sandbox = Sandbox::new();
    let endless = "WITH RECURSIVE c(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM c) SELECT i FROM c";
    let commands = [
        "find --z ..1e15",
        "export --to 1e9",
        &format!("sql '{endless}'"),
        // These two have no more rows after the first few screens.
        &format!("sql '{endless} WHERE i < 100'"),
        "find 'z < 1000 or isqrt(x*z + 1) = 2' --z ..1e16 --sort z --timeout 1000",
    ];
    for arguments in commands {
        let shown = on_terminal(&sandbox, 80, Some("head -n 30 > paged"), arguments).ok();
        assert!(!shown.contains("error") && !shown.contains("cancel"), "{arguments}: {shown}");
        assert_eq!(String::from_utf8(sandbox.read("paged")).unwrap().lines().count(), 30);
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_figure_goes_to_a_new_file() {
    let sandbox = Sandbox::new();
    sandbox.write("connected-3-4-5.svg", "mine");
    for (arguments, name) in [
        ("draw 3 4 5", "connected-3-4-5-2.svg"),
        ("draw 3 4 5", "connected-3-4-5-3.svg"),
        (&format!("draw {} --figure triangle", sides(1u128 << 100, 3u32)), "triangle-triple.svg"),
        ("plot --z ..100 --view circle", "plot-circle.svg"),
    ] {
        let shown = on_terminal(&sandbox, 80, None, arguments).says(0, name).stdout;
        assert!(!shown.contains("<svg"));
        assert_eq!(sandbox.read(name), sandbox.run(arguments).ok().as_bytes());
    }
    assert_eq!(sandbox.read("connected-3-4-5.svg"), b"mine");
    assert_eq!(sandbox.files().len(), 5);
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_message_keeps_its_words_and_its_marks() {
    let (sandbox, arguments) =
        (Sandbox::new(), "find 'z < 1000 and x > 10 and y > 10 and zzz > 3'");
    let (shown, piped) = (unpaged(&sandbox, 30, arguments), sandbox.run(arguments).stderr);
    let first_line = piped.lines().next().unwrap();
    assert!(first_line.len() > 30 && shown.replace('\n', " ").starts_with(first_line), "{shown}");
    let lines = Vec::from_iter(shown.lines());
    let marks = lines.iter().position(|line| line.ends_with("^^^")).unwrap();
    let marked = lines[marks - 1].chars().skip(lines[marks].len() - 3).take(3);
    assert_eq!(String::from_iter(marked), "zzz");
}

#[test]
fn a_stray_word_gets_a_hint() {
    let sandbox = Sandbox::new();
    sandbox.run("find 3 4 5").says(2, "plimpton where 3 4 5");
    sandbox.run("find --z 5 --fields a, b, c").says(2, "straight quotes");
    assert!(!sandbox.run("find --zz 5").says(2, "--z").stderr.contains("straight quotes"));
}

#[test]
fn the_glossary_fits_one_screen() {
    let sandbox = Sandbox::new();
    let glossary = sandbox.run("help glossary").ok();
    assert!(glossary.lines().count() < 24);
    assert!(glossary.lines().all(|line| line.chars().count() <= 80));
    for term in ["primitive", "a, b, c", "N.n", "S ", "t, l", "k ", "split", "gnomon", "ordinal"] {
        assert!(glossary.lines().any(|line| line.starts_with(term)), "{term}");
    }
    assert!(glossary.contains("N (major) is its inradius"));
    assert_eq!(sandbox.run("glossary").ok(), glossary);
}

#[test]
fn the_help_of_find_leads_with_the_common_flags() {
    let sandbox = Sandbox::new();
    let (short, long) = (sandbox.run("find -h").ok(), sandbox.run("find --help").ok());
    assert!(short.lines().count() < 24, "{short}");
    for common in ["--z <", "--leg <", "--sort <", "--limit <", "--near-angle <", "--count"] {
        assert!(short.contains(common), "{common}");
        for rare in ["--timeout <", "--t1 <", "--seed <"] {
            assert!(!short.contains(rare) && long.find(common).unwrap() < long.find(rare).unwrap());
        }
    }
    for example in short.lines().filter_map(|line| line.strip_prefix("  plimpton ")) {
        sandbox.run(example.split("  ").next().unwrap()).says(0, "N.n");
    }
}
