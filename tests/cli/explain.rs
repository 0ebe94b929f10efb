use serde_json::json;

use crate::sandbox::{Sandbox, hard_composite, sides};

#[test]
fn the_papers_example() {
    let sandbox = Sandbox::new();
    let facts = sandbox.run("explain 4961 6480 8161 --format json").json();
    let of_x = json!({"first_term": 12961, "last_term": 16321, "length": 1681, "sum": 4961 * 4961});
    let of_y = json!({"first_term": 9923, "last_term": 16321, "length": 3200, "sum": 6480 * 6480});
    assert_eq!(
        [&facts["x_gnomon"]["progression"], &facts["y_gnomon"]["progression"]],
        [&of_x, &of_y]
    );
    assert_eq!((&facts["shared"], &facts["absorbing"]), (&of_x, &json!("y_gnomon")));
    assert_eq!(
        facts["splits"].as_array().unwrap().iter().map(|split| &split["t"]).collect::<Vec<_>>(),
        [8, 40, 328, 1640]
    );
    assert_eq!(sandbox.run("explain 1640.2 --format json").json(), facts);
}

#[test]
fn a_multiple_thickens_both_gnomons() {
    let sandbox = Sandbox::new();
    let facts = sandbox.run("explain 3.1 --scale 4 --format json").json();
    assert_eq!([&facts["t1"], &facts["t2"], &facts["gnomon_side"]], [4 * 9, 2 * 4, 4 * 17]);
    assert_eq!(facts["absorbing"], "x_gnomon");
    assert_eq!(sandbox.run("explain 30 16 34 --scale 2 --format json").json(), facts);
    sandbox.run("explain 3.1 --scale 4").says(0, "T1 = k·l² = 4·3² = 36");
    sandbox.run("explain 3.1 --scale 0").says(2, "counts from 1");
}

/// The values are from PARI/GP: `atan(8 / 15) * 180 / Pi`, and so on.
#[test]
fn both_acute_angles_are_given() {
    let sandbox = Sandbox::new();
    for triple in ["15 8 17", "45 24 51"] {
        let facts = sandbox.run(&format!("explain {triple} --format json")).json();
        assert_eq!(facts["angles"], json!({"smaller": 28.072486935853, "larger": 61.927513064147}));
    }
    sandbox.run("explain 15 8 17").says(0, "opposite y  atan(y / x) ≈ 28.0724869358530°");
    let thin = sandbox.run(&format!("explain {}", sides(1_000_000_000u32, 1u32)));
    thin.says(0, "atan(x / y) ≈ 5.72957794844344e-8°").says(0, "≈ 89.9999999427042°");
}

#[test]
fn long_lists_are_elided_and_long_numbers_exact() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .run("explain 111546435.100")
            .says(0, "the 16 nearest to n = 100")
            .stdout
            .lines()
            .count()
            < 70
    );
    let hard = hard_composite();
    let run =
        sandbox.run(&format!("explain {} --timeout 0.1 --format json", sides(2u32, hard.clone())));
    run.says(0, &format!("\"thickness\": {},", hard.pow(2))).says(0, "\"address\": null");
}

#[test]
fn euclids_pair_and_the_tree_are_the_primitives() {
    let sandbox = Sandbox::new();
    let relative = |address: &str, path: &str, [x, y, z]: [u32; 3]| json!({"address": address, "path": path, "x": x, "y": y, "z": z});
    let children = [
        relative("3.2", "AA", [7, 24, 25]),
        relative("15.2", "AB", [55, 48, 73]),
        relative("10.1", "AC", [45, 28, 53]),
    ];
    let parent = relative("1.1", "", [3, 4, 5]);
    for triple in ["5 12 13", "15 36 39"] {
        let facts = sandbox.run(&format!("explain {triple} --format json")).json();
        assert_eq!(facts["euclid"], json!({"m": 3, "n": 2}));
        assert_eq!(
            facts["tree"],
            json!({"path": "A", "depth": 1, "parent": parent, "children": children})
        );
    }
    sandbox.run("explain 15 36 39").says(0, "In Berggren's tree, for (5, 12, 13)");
    sandbox.run("explain 1.1").says(0, "the root");
    assert!(sandbox.run("explain 1.1 --format json").json()["tree"]["parent"].is_null());
}

#[test]
fn a_relative_that_cannot_be_placed_says_why() {
    // The triple's own l is 1, and its child A has t + l.
    let triple = sides(hard_composite() - 1u32, 1u32);
    let run = Sandbox::new().run(&format!("explain {triple} --timeout 0.1"));
    run.says(0, "an address in the tree is unknown").says(0, &format!("{}.?", hard_composite()));
}
