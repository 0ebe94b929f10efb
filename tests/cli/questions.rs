//! Questions in words, and the hints for wrong guesses.

use num_integer::Integer;

use crate::sandbox::Sandbox;

/// Every triple with a hypotenuse up to 1,000, as its sides from the shortest, by trying each pair of legs.
fn by_trial() -> Vec<[u64; 3]> {
    let legs = (1..1000u64).flat_map(|b| (1..b).map(move |a| (a, b)));
    let sides = legs.map(|(a, b)| [a, b, (a * a + b * b).isqrt()]);
    let mut triples =
        Vec::from_iter(sides.filter(|[a, b, c]| a * a + b * b == c * c && *c <= 1000));
    triples.sort();
    triples
}

#[test]
fn a_phrase_gives_what_trial_does_and_so_does_its_find_command() {
    type Test = fn([u64; 3]) -> bool;
    let cases: [(&str, Test); 10] = [
        ("hypotenuse 65", |[.., c]| c == 65),
        ("side 60", |sides| sides.contains(&60)),
        ("legs 5 and 12", |[a, b, _]| (a, b) == (5, 12)),
        ("area 30 hypotenuse 13", |[a, b, c]| a * b == 60 && c == 13),
        ("Hypotenuse from 60 to 100", |[.., c]| (60..=100).contains(&c)),
        ("hypotenuse up to 100", |[.., c]| c <= 100),
        ("primitive, perimeter 1716", |[a, b, c]| a + b + c == 1716 && a.gcd(&b) == 1),
        ("a leg over 10 and under 14", |[a, b, _]| [a, b].iter().any(|leg| (11..14).contains(leg))),
        ("legs from 10 to 40", |[a, b, _]| a >= 10 && b <= 40),
        ("c - b = 2 and c < 200", |[_, b, c]| c - b == 2 && c < 200),
    ];
    let (sandbox, all) = (Sandbox::new(), by_trial());
    for (phrase, test) in cases {
        let flags = "--fields a,b,c --format csv";
        let run = sandbox.run(&format!("'{phrase}' {flags}")).says(0, "read as: the ");
        let sides = |line: &str| {
            <[u64; 3]>::try_from(Vec::from_iter(line.split(',').map(|it| it.parse().unwrap())))
                .unwrap()
        };
        let mut found = Vec::from_iter(run.stdout.lines().skip(1).map(sides));
        found.sort();
        assert_eq!(
            found,
            Vec::from_iter(all.iter().copied().filter(|sides| test(*sides))),
            "{phrase}"
        );

        let command = run.stderr.lines().find_map(|line| line.strip_prefix("same as: plimpton "));
        assert_eq!(sandbox.run(&format!("{} {flags}", command.unwrap())).ok(), run.stdout);
    }
}

#[test]
fn the_command_where_may_be_left_out() {
    let sandbox = Sandbox::built("--to 50");
    for question in
        ["3 4 5", "hypotenuse 65", "'3 ? 5'", "1640.2", "altitude 12 and 13", "is 6 8 10 a triple"]
    {
        let answer = sandbox.run(&format!("where {question}")).ok();
        assert_eq!(sandbox.run(question).ok(), answer);
        assert_eq!(sandbox.run(&format!("--db triples.db {question}")).ok(), answer);
    }
    sandbox.run("-- 3 4 5").says(2, "error");
    sandbox.run("explian 3 4 5").says(2, "'explain'");
    sandbox.run("hypotenus 65").says(2, "did you mean 'hypotenuse'?");
    sandbox.run("data/plimpton322.csv").says(2, "put --file before it");
}

#[test]
fn no_triple_is_an_answer_of_its_own() {
    let sandbox = Sandbox::new();
    for question in
        ["legs 5 and 13", "hypotenuse 12 leg 5", "x=5 y=13", "a=3 b=5", "3 5 ?", "hypotenuse 7"]
    {
        let run = sandbox.run(&format!("where '{question}'")).says(1, "no triple");
        assert!(run.stdout.is_empty() && run.stderr.starts_with("read as: "), "{run:?}");
    }
}

#[test]
fn sides_among_other_words_print_just_what_the_sides_do() {
    let sandbox = Sandbox::new();
    for format in ["text", "csv", "tsv", "json", "jsonl", "markdown", "latex"] {
        let run = |question| sandbox.run(&format!("where '{question}' --format {format}"));
        for question in ["is (6, 8, 10) a triple?", "6 10", "a=8 b=6 c=10", "a = 6 and c = 10"] {
            let answer = run(question);
            assert_eq!((answer.stdout, answer.stderr.as_str()), (run("6 8 10").ok(), ""));
        }
        assert_eq!(run("legs 6 and 8").ok(), run("6 8 10").ok());
    }
}

#[test]
fn an_answer_with_no_end_gives_its_start_and_says_so() {
    let run = Sandbox::new().run("'hypotenuse over 100' --format json").says(0, "may be more");
    assert!(run.stderr.contains("--sort z --limit 15"));
    let mut hypotenuses =
        Vec::from_iter(by_trial().iter().map(|sides| sides[2]).filter(|c| *c > 100));
    hypotenuses.sort();
    assert_eq!(run.field("z"), Vec::from_iter(hypotenuses[..15].iter().map(u64::to_string)));
}

#[test]
fn explain_and_draw_read_as_where_does() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("explain legs 3 and 4").ok(), sandbox.run("explain 1.1").ok());
    sandbox.run("explain hypotenuse 3, legs 4 and 5").says(1, "no triple has");
    sandbox.run("draw hypotenuse 65").says(2, "`plimpton where` lists them");
}

#[test]
fn a_wrong_guess_gets_a_hint_that_works() {
    let sandbox = Sandbox::new();
    for (guess, hint) in [
        ("list", "find --z ..100"),
        ("list 10", "find --z ..100"),
        ("count 'z < 100'", "--count"),
        ("random", "--sample 5"),
        ("build my.db", "build --db my.db"),
        ("build 100", "build --to 100"),
        ("export 50", "export --to 50"),
        ("export table.csv", "export -o table.csv"),
        ("info my.db", "info --db my.db"),
        ("xyzzy", "plimpton 3 4 5"),
        ("find 3 4 5", "where 3 4 5"),
    ] {
        let run = sandbox.run(guess).says(2, hint);
        let command = run.stderr.split("`plimpton ").nth(1).unwrap().split('`').next().unwrap();
        sandbox.run(command).ok();
    }
    for (guess, hint) in [
        ("find --random 12", "--sample 12"),
        ("find --primitive", "unless you give --multiples"),
        ("find --max 100", "--z ..100"),
        ("find -n 5", "--limit K"),
        ("find --z 5 --json", "--format"),
        ("find 'hypotenuse 65'", "\"hypotenuse = 65\""),
        ("where side 60 --count", "an option of `find`"),
        ("--z 65", "plimpton find --z"),
        ("build -o my.db", "--db FILE"),
    ] {
        assert!(!sandbox.run(guess).says(2, hint).stderr.contains("similar"), "{guess}");
    }
    sandbox.run("find --side 60 --multiples --count").says(0, "14");
}
