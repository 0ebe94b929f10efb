//! `plimpton worksheet`. Each sheet is read as a pupil sees it, from the labels of its triangles.

use std::collections::HashSet;

use crate::sandbox::Sandbox;

/// The text between each `start` and the `end` after it.
fn each<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split_once(end).unwrap().0).collect()
}

#[derive(Debug, PartialEq)]
struct Problem {
    /// With the missing one worked out here.
    sides: [u128; 3],
    unknown: char,
}

fn problems(page: &str) -> Vec<Problem> {
    let solve = |svg: &str| {
        let labels = each(svg, "<text", "</text>");
        let labels = Vec::from_iter(labels.iter().map(|label| label.split_once('>').unwrap().1));
        let known = Vec::from_iter(labels.iter().map(|label| label.parse::<u128>().ok()));
        let (sides, unknown) = match known[..] {
            [None, Some(b), Some(c)] => ([(c * c - b * b).isqrt(), b, c], 'a'),
            [Some(a), None, Some(c)] => ([a, (c * c - a * a).isqrt(), c], 'b'),
            [Some(a), Some(b), None] => ([a, b, (a * a + b * b).isqrt()], 'c'),
            _ => panic!("{labels:?}"),
        };
        let [a, b, c] = sides;
        assert!(a < b && a * a + b * b == c * c, "{sides:?}");
        assert!(labels.contains(&unknown.to_string().as_str()));
        Problem { sides, unknown }
    };
    each(page, "<svg", "</svg>").into_iter().map(solve).collect()
}

fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

fn shapes(problems: &[Problem]) -> usize {
    let shape = |&Problem { sides: [a, b, _], .. }: &Problem| (a / gcd(a, b), b / gcd(a, b));
    problems.iter().map(shape).collect::<HashSet<_>>().len()
}

fn sheet(arguments: &str) -> String {
    Sandbox::new().run(&format!("worksheet {arguments}")).says(0, "").stdout
}

#[test]
fn no_two_triangles_are_similar_while_there_are_enough_shapes() {
    // There are just 16 primitive triples with c ≤ 100.
    for seed in 0..20 {
        let drawn =
            problems(&sheet(&format!("'c <= 100' --multiples --problems 16 --seed {seed}")));
        assert_eq!((drawn.len(), shapes(&drawn)), (16, 16));
        assert!(drawn.iter().all(|problem| problem.sides[2] <= 100));
    }
}

#[test]
fn the_key_has_the_working_of_each_problem_on_a_page_of_its_own() {
    let page = sheet("'c < 10^12' --seed 3");
    let (pupils, key) = page.split_once("id=\"key\"").unwrap();
    assert!(page.contains("#key { break-before: page; }") && !pupils.contains("<strong>"));
    let (drawn, workings) = (problems(pupils), each(key, "<li>", "</li>"));
    assert_eq!((drawn.len(), workings.len()), (12, 12));
    for (Problem { sides: [a, b, c], unknown }, working) in drawn.into_iter().zip(workings) {
        let (first, operator, second, answer) = match unknown {
            'a' => (c, '−', b, a),
            'b' => (c, '−', a, b),
            _ => (a, '+', b, c),
        };
        for step in [
            format!("= {first}² {operator} {second}²"),
            format!("= {} {operator} {}", first * first, second * second),
            format!("= √{} = <strong>{answer}</strong>", answer * answer),
        ] {
            assert!(working.contains(&step), "{step} is not in {working}");
        }
    }
}

#[test]
fn the_teacher_chooses_the_side() {
    for (side, letters) in [
        ("mix", "aaaabbbbcccc"),
        ("hypotenuse", "cccccccccccc"),
        ("leg", "aaaaaabbbbbb"),
        ("short-leg", "aaaaaaaaaaaa"),
        ("long-leg", "bbbbbbbbbbbb"),
    ] {
        let drawn = problems(&sheet(&format!("--find {side}")));
        let mut unknowns = Vec::from_iter(drawn.iter().map(|problem| problem.unknown));
        unknowns.sort();
        assert_eq!(String::from_iter(unknowns), letters);
    }
}

#[test]
fn multiples_appear_only_if_the_flag_or_the_question_says_so() {
    for (question, has_multiples) in [
        ("'c <= 100'", false),
        ("hypotenuse up to 100", false),
        ("'c <= 100' --multiples", true),
        ("hypotenuse up to 100 --multiples", true),
        ("hypotenuse up to 100 with multiples", true),
        ("primitive, hypotenuse up to 100 --multiples", false),
    ] {
        let drawn = problems(&sheet(&format!("{question} --seed 1")));
        let is_multiple = |problem: &Problem| gcd(problem.sides[0], problem.sides[1]) > 1;
        assert_eq!(drawn.iter().any(is_multiple), has_multiples, "{question}");
    }
}

#[test]
fn too_few_shapes_are_named_on_the_terminal_and_in_the_key() {
    let sandbox = Sandbox::new();
    // Up to 30 there are 5 primitive triples, and 11 with their multiples.
    for (arguments, count, words) in [
        ("", 5, "5 triples in 5 shapes. So the sheet has 5 problems"),
        (
            "--multiples --problems 8",
            8,
            "11 triples in 5 shapes. So some of its triangles are similar",
        ),
        ("--multiples", 11, "the sheet has 11 problems, and some of its triangles are similar"),
    ] {
        let run = sandbox.run(&format!("worksheet 'c <= 30' {arguments}")).says(0, words);
        let drawn = problems(&run.stdout);
        let different = HashSet::<_>::from_iter(drawn.iter().map(|problem| problem.sides));
        assert_eq!((drawn.len(), different.len(), shapes(&drawn)), (count, count, 5));
        assert!(run.stderr.contains(words) && run.stdout.contains(words));
    }
}

#[test]
fn an_angle_gives_the_shapes_that_are_nearest_to_it() {
    let drawn = problems(&sheet("'angle 30 with c <= 300' --problems 3"));
    let sides = Vec::from_iter(drawn.iter().map(|problem| problem.sides));
    assert_eq!(sides, [[33, 56, 65], [95, 168, 193], [120, 209, 241]]);
}

#[test]
fn the_command_in_the_key_makes_the_sheet_again() {
    for arguments in ["", "side 60 --multiples --find leg", "'angle 30' --problems 5"] {
        let page = sheet(arguments);
        let command = each(&page, "<code>plimpton worksheet ", "</code>")[0];
        let command = command.replace("&#34;", "\"").replace("&#60;", "<");
        assert_eq!(each(&sheet(&command), "<svg", "</svg>"), each(&page, "<svg", "</svg>"));
    }
    assert_ne!(problems(&sheet("--seed 1")), problems(&sheet("--seed 2")));
}

/// A seed must draw this in every release.
#[test]
fn a_seed_keeps_its_sheet() {
    let drawn = problems(&sheet("'c <= 100' --multiples --problems 4 --seed 1"));
    let drawn = Vec::from_iter(drawn.iter().map(|problem| (problem.sides, problem.unknown)));
    let pinned =
        [([24, 32, 40], 'c'), ([24, 70, 74], 'c'), ([13, 84, 85], 'b'), ([65, 72, 97], 'a')];
    assert_eq!(drawn, pinned);
}

#[test]
fn what_cannot_make_a_sheet_is_explained_and_leaves_no_file() {
    let sandbox = Sandbox::new();
    for (arguments, code, words) in [
        ("'c > 100'", 2, "give the question a bound"),
        ("'c = 10'", 1, "or give --multiples"),
        ("--db none.db", 2, "none.db"),
        ("3 4 5", 2, "one triple"),
        ("--problems 0", 2, "from 1 to 120 problems"),
        ("--problems 1e30", 2, "from 1 to 120 problems"),
        ("'c between 10^12 and 10^12 + 1000'", 2, "limit of 12 digits"),
    ] {
        sandbox.run(&format!("worksheet {arguments} -o sheet.html")).says(code, words);
    }
    sandbox.run("worksheet -o sheet.pdf").says(2, "end the name in .html");
    assert!(sandbox.files().is_empty());
}
