//! Angles, sorts by an expression, offsets and samples on the command line and in SQL.

use crate::sandbox::Sandbox;

fn column(arguments: &str, field: &str) -> Vec<String> {
    Sandbox::new().run(&format!("find {arguments} --fields {field} --format json")).field(field)
}

#[test]
fn the_flags_for_angles_filter_sort_and_show() {
    // The smaller angles of the five triples with z ≤ 29 are 36.87°, 22.62°, 28.07°, 16.26° and 43.60°.
    assert_eq!(column("--z ..29 --sort angle", "z"), ["25", "13", "17", "5", "29"]);
    assert_eq!(column("--z ..29 --near-angle 60", "z"), ["17", "5", "13", "29", "25"]);
    assert_eq!(column("--z ..29 --angle 22.6..36.8° --angle 23..", "z"), ["17"]);
    assert!(column("--z 5", "angle")[0].starts_with("36.869897645844"));
    let sandbox = Sandbox::new();
    sandbox.run("find --z ..29 --angle ..20").says(0, "16.2602");
    sandbox.run("find --angle 50..60").says(2, "from 30 to 40");
    sandbox.run("find --angle 30").says(2, "--near-angle");
    sandbox.run("find --near-angle 30").says(2, "--z ..1000");
    sandbox.run("find --near-angle 91 --z ..99").says(2, "give 0 to 90");
    sandbox.run("plot --z ..500 --angle 10..20 --view circle -o a.svg").ok();
    assert!(String::from_utf8(sandbox.read("a.svg")).unwrap().contains("20°"));
}

#[test]
fn sql_has_the_angle_as_a_function_and_in_the_argument() {
    let query = "SELECT z, round(triple_angle(z, y, x), 2) AS angle, triple_angle(3, 4, 6) AS none \
        FROM all_triples('angle between 29.999 and 30.001') ORDER BY z LIMIT 1";
    let rows = Sandbox::new().run(&format!("sql \"{query}\" --format csv")).ok();
    assert_eq!(rows, "z,angle,none\n46817,30.0,\n");
}

#[test]
fn the_flags_sort_skip_and_sample() {
    assert_eq!(column("--multiples --sort x*y*z --limit 3", "z"), ["5", "10", "13"]);
    assert_eq!(column("--z ..29 --sort -z --offset 3", "z"), ["13", "5"]);
    let sample = |seed: u8| column(&format!("--z ..1e6 --sample 5 --seed {seed}"), "z");
    assert!(sample(1).len() == 5 && sample(1) == sample(1) && sample(1) != sample(2));
    let sandbox = Sandbox::new();
    sandbox.run("find --sort z/y --limit 3").says(2, "--z ..1000");
    sandbox.run("find --z ..29 --sort 1/(z-13)").says(2, "(5, 12, 13)");
    sandbox.run("find --z ..29 --offset 5").says(1, "after --offset 5");
    sandbox.run("find --offset 1e30 --limit 1").says(2, "counting up to that position");
    let far = sandbox.run("find --major 1 --multiples --offset 1e30 --limit 1 --fields k").ok();
    assert!(far.contains(&format!("1{}1", "0".repeat(29))), "{far}");
    sandbox.run("find --z ..29 --sample 9").says(0, "only 5 primitive triples");
    sandbox.run("find --sample 9").says(2, "no sample can be drawn");
}

#[test]
fn a_constant_is_worked_out_within_the_timeout() {
    let slow = "is_prime(2^19937-1)";
    for arguments in
        [format!("'z = 5*{slow}'"), format!("--z '5*{slow}'"), format!("--z 5 --sort '{slow}'")]
    {
        Sandbox::new().run(&format!("find {arguments} --timeout 0.01")).says(2, "in 0.01 s");
    }
}
