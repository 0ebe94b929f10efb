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

fn of_class<'a>(svg: &'a Document, class: &str) -> Option<roxmltree::Node<'a, 'a>> {
    svg.descendants().find(|node| node.attribute("class") == Some(class))
}

#[test]
fn the_triangle_is_to_scale_and_its_incircle_touches_each_side() {
    let sandbox = Sandbox::new();
    let large = sides(10u128.pow(23), 3u128.pow(49));
    for triple in ["3 4 5", "15 8 17", "21 20 29", "12 16 20", "101 5100 5101", &large] {
        let lengths: Vec<f64> = triple.split(' ').map(|side| side.parse().unwrap()).collect();
        let slope = lengths[0].min(lengths[1]) / lengths[0].max(lengths[1]);
        let text = sandbox.run(&format!("draw {triple} --figure triangle")).ok();
        let svg = Document::parse(&text).unwrap();
        let views = if slope < 0.05 { &["triangle", "enlarged"][..] } else { &["triangle"] };
        assert_eq!(of_class(&svg, "enlarged").is_some(), views.len() == 2);
        for view in views {
            let points = of_class(&svg, view).unwrap().attribute("points").unwrap();
            let numbers: Vec<f64> = points.split([' ', ',']).map(|n| n.parse().unwrap()).collect();
            let circle = of_class(&svg, &format!("{view}-incircle")).unwrap();
            let [x, y, radius] = ["cx", "cy", "r"]
                .map(|name| circle.attribute(name).unwrap().parse::<f64>().unwrap());
            // The first of the three sides is the hypotenuse.
            let drawn_slope = (numbers[1] - numbers[3]) / (numbers[0] - numbers[2]);
            assert!((drawn_slope - slope).abs() < 1e-6, "{view} of {triple}");
            for side in numbers.windows(4).step_by(2) {
                let (across, down) = (side[2] - side[0], side[3] - side[1]);
                let distance = (down * (x - side[0]) - across * (y - side[1])) / across.hypot(down);
                assert!((distance - radius).abs() < 1e-4, "{view} of {triple}");
            }
        }
    }
}

#[test]
fn the_triangle_is_labelled_at_any_size() {
    let sandbox = Sandbox::new();
    let multiple = sandbox.run("draw 60 32 68 --figure triangle").ok();
    for words in [
        "θ = 28.07°",
        "θ, the angle opposite y: 28.07248694°",
        "opposite x: 61.92751306°",
        "r = k·N = 12",
    ] {
        assert!(multiple.contains(words), "{words}");
    }
    let thin = sides(plimpton::BigUint::from(10u32).pow(4999), 1u32);
    let svg = sandbox.run(&format!("draw {thin} --figure triangle --timeout 0.1")).ok();
    assert!(svg.contains("90° − 5.729577951e-4998°") && svg.contains("almost 90°"));
    assert!(svg.len() < 6000 && !svg.contains("NaN"));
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
