use roxmltree::Document;

use crate::sandbox::{Sandbox, sides};

const FIGURES: [&str; 6] = ["even", "odd", "connected", "generating", "lattice", "merged"];

/// The total area of the polygons of one class, by the shoelace formula.
fn area(svg: &Document, class: &str) -> f64 {
    let shoelace = |points: &str| {
        let numbers: Vec<f64> =
            points.split([' ', ',']).map(|number| number.parse().unwrap()).collect();
        let corners: Vec<_> = numbers.chunks(2).collect();
        let next = corners.iter().cycle().skip(1);
        corners.iter().zip(next).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs() / 2.0
    };
    let shapes = svg.descendants().filter(|node| node.attribute("class") == Some(class));
    shapes.map(|shape| shoelace(shape.attribute("points").unwrap())).sum()
}

#[test]
fn drawn_areas_stand_as_the_squares_of_the_sides() {
    let sandbox = Sandbox::new();
    let large = sides(10u128.pow(23), 3u128.pow(49));
    for triple in ["3 4 5", "15 8 17", "4961 6480 8161", "101 5100 5101", "12 16 20", &large] {
        let [x, y, z] =
            triple.split(' ').map(|side| side.parse().unwrap()).collect::<Vec<f64>>()[..]
        else {
            panic!()
        };
        for figure in FIGURES {
            let text = sandbox.run(&format!("draw {triple} --figure {figure}")).ok();
            let svg = Document::parse(&text).unwrap();
            let shapes = match figure {
                "odd" => vec![("square-x", x), ("gnomon-y", y)],
                "connected" => vec![("gnomon-x", x), ("gnomon-y", y)],
                "generating" => vec![("square-x", x), ("square-y", y), ("square-s", x + y - z)],
                _ => vec![("square-y", y), ("gnomon-x", x)],
            };
            for (class, side) in shapes {
                let error = area(&svg, class) / area(&svg, "square-z") / (side / z).powi(2) - 1.0;
                assert!(error.abs() < 1e-4, "{class} in {figure} of {triple} is off by {error}");
            }
        }
    }
}

#[test]
fn only_small_triples_show_cells_and_no_file_grows() {
    let sandbox = Sandbox::new();
    let small = sandbox.run("draw 15 8 17").ok();
    let svg = Document::parse(&small).unwrap();
    let cells = svg.descendants().find(|node| node.attribute("class") == Some("cells")).unwrap();
    assert_eq!(cells.attribute("d").unwrap().matches('M').count(), 2 * 16);
    let huge = sides(plimpton::BigUint::ONE << 9000, plimpton::BigUint::from(3u32).pow(5678));
    for figure in FIGURES {
        let svg = sandbox.run(&format!("draw {huge} --figure {figure}")).ok();
        assert!(svg.len() < 6000 && !svg.contains("cells"), "{figure}: {}", svg.len());
    }
}

#[test]
fn a_lattice_has_a_largest_k() {
    let sandbox = Sandbox::new();
    let svg = sandbox.run("draw 1.1 --figure lattice --scale 32").ok();
    assert_eq!(svg.matches("gnomon-x").count(), 32 * 32);
    sandbox.run("draw 1.1 --figure lattice --scale 33 -o a.svg").says(2, "limit of 32");
    sandbox.run("draw 1.1 --figure merged --scale 1e99").says(2, "limit of 32");
    sandbox.run("draw 1.1 --scale 1e99").ok();
    assert!(sandbox.files().is_empty());
}
