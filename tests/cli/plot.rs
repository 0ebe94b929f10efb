//! `plimpton plot`, and PNG files.

use base64::Engine;
use num_integer::Integer;
use roxmltree::Document;

use crate::sandbox::Sandbox;

fn of_class<'a>(
    svg: &'a Document,
    class: &'a str,
) -> impl Iterator<Item = roxmltree::Node<'a, 'a>> {
    svg.descendants().filter(move |node| node.attribute("class") == Some(class))
}

fn number(node: roxmltree::Node, name: &str) -> f64 {
    node.attribute(name).unwrap().parse().unwrap()
}

/// The origin on the page.
fn origin(svg: &Document) -> (f64, f64) {
    let data = of_class(svg, "axes").next().unwrap().attribute("d").unwrap();
    let numbers: Vec<f64> =
        data.split(['M', ' ', 'V', 'h']).filter_map(|n| n.parse().ok()).collect();
    (numbers[0], numbers[2])
}

/// Each dot's distances from the axes, and its radius.
fn dots(svg: &Document, class: &str) -> Vec<[f64; 3]> {
    let (left, bottom) = origin(svg);
    let circles =
        of_class(svg, class).flat_map(|group| group.children()).filter(|n| n.is_element());
    circles
        .map(|dot| [number(dot, "cx") - left, bottom - number(dot, "cy"), number(dot, "r")])
        .collect()
}

fn labels(svg: &Document) -> Vec<String> {
    of_class(svg, "address").map(|label| label.text().unwrap().trim().to_owned()).collect()
}

fn title(svg: &str) -> String {
    svg.split(['<', '>']).skip_while(|part| *part != "title").nth(1).unwrap().replace('\u{A0}', " ")
}

/// The width, and the bytes of each pixel.
fn decoded(bytes: &[u8]) -> (usize, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap().width as usize, pixels)
}

/// Whether the dots are these points, each axis on some scale.
fn stand_as(dots: &[[f64; 3]], points: &[[f64; 2]]) -> bool {
    let scales = [0, 1].map(|axis| dots[0][axis] / points[0][axis]);
    let is_near = |(dot, point): (&[f64; 3], &[f64; 2])| {
        (0..2).all(|axis| (dot[axis] - point[axis] * scales[axis]).abs() < 0.1)
    };
    dots.len() == points.len() && dots.iter().zip(points).all(is_near)
}

#[test]
fn each_view_puts_the_papers_first_triples_in_their_places() {
    let rows = [[1, 1, 3, 4, 5], [2, 1, 5, 12, 13], [1, 3, 15, 8, 17], [3, 1, 7, 24, 25]];
    let points = |of: fn([f64; 5]) -> [f64; 2]| rows.map(|row| of(row.map(f64::from)));
    for (view, expected) in [
        ("legs", points(|[.., x, y, _]| [x, y])),
        ("splits", points(|[t, l, ..]| [t, l])),
        ("circle", points(|[.., x, y, z]| [x / z, y / z])),
    ] {
        let text = Sandbox::new().run(&format!("plot --major ..3 --view {view}")).ok();
        let svg = Document::parse(&text).unwrap();
        let found = dots(&svg, "primitives");
        assert!(stand_as(&found, &expected), "{view}: {found:?}");
        assert_eq!(labels(&svg), ["1.1", "2.1", "3.1", "3.2"]);
        assert!(title(&text).starts_with("4 primitive triples with N ≤ 3: "));
        match view {
            "legs" => {
                let images = dots(&svg, "primitive-images");
                let is_mirrored =
                    |(a, b): (&[f64; 3], &[f64; 3])| (a[0] - b[1]).hypot(a[1] - b[0]) < 0.1;
                assert!(images.len() == 4 && found.iter().zip(&images).all(is_mirrored));
            }
            "splits" => assert_eq!(of_class(&svg, "major").count(), 3),
            _ => assert!(found.is_sorted_by(|a, b| a[2] > b[2])),
        }
    }
}

#[test]
fn the_name_of_a_curve_stands_clear_of_every_other_label() {
    let text = Sandbox::new().run("plot --major ..12 --view splits").ok();
    let svg = Document::parse(&text).unwrap();
    let texts = Vec::from_iter(svg.descendants().filter(|node| node.has_tag_name("text")));
    let names = texts.iter().filter(|node| node.text().unwrap().trim().starts_with("N = "));
    assert_eq!((names.clone().count(), of_class(&svg, "major").count()), (6, 6));
    for name in names {
        for other in texts.iter().filter(|other| *other != name) {
            let [across, up] = ["x", "y"].map(|axis| {
                let [a, b] = [name, other].map(|it| it.attribute(axis).unwrap().parse::<f64>());
                (a.unwrap() - b.unwrap()).abs()
            });
            assert!(across > 36.0 || up > 18.0, "{:?} and {:?}", name.text(), other.text());
        }
    }
}

#[test]
fn multiples_look_different_and_share_a_label_where_they_share_a_place() {
    for (view, expected) in
        [("legs", &["1.1", "1.1 ×2", "1.1 ×3", "2.1"][..]), ("circle", &["1.1 ×1–3", "2.1"])]
    {
        let text = Sandbox::new().run(&format!("plot --z ..15 --multiples --view {view}")).ok();
        let svg = Document::parse(&text).unwrap();
        assert_eq!(["primitives", "multiples"].map(|class| dots(&svg, class).len()), [2, 2]);
        assert_eq!(labels(&svg), expected);
    }
}

#[test]
fn a_density_image_marks_just_the_cells_that_hold_a_split() {
    let text = Sandbox::new().run("plot --t ..150 --l ..301 --view splits").ok();
    let svg = Document::parse(&text).unwrap();
    let data = of_class(&svg, "density").next().unwrap().attribute("href").unwrap();
    let bytes = base64::prelude::BASE64_STANDARD.decode(data.split_once(',').unwrap().1).unwrap();
    let (width, cells) = decoded(&bytes);
    for (row, l) in cells.chunks(width).rev().zip((1u32..).step_by(2)) {
        for (&cell, t) in row.iter().zip(1u32..) {
            assert_eq!(cell != 0, t <= 150 && l <= 301 && t.gcd(&l) == 1, "t = {t}, l = {l}");
        }
    }
    assert!(width >= 150 && cells.len() / width > 150);
}

#[test]
fn more_points_than_memory_keeps_are_all_counted_in_a_small_file() {
    for view in ["legs", "splits", "circle"] {
        let svg = Sandbox::new().run(&format!("plot --z ..1e7 --view {view}")).ok();
        // OEIS A101931.
        assert!(title(&svg).starts_with("1,591,579 primitive triples with z ≤ 10,000,000"));
        assert!(svg.contains("data:image/png") && svg.len() < 2_000_000);
    }
}

#[test]
fn numbers_past_a_floats_range_are_drawn() {
    for view in ["legs", "splits", "circle"] {
        for filters in ["--x 3^700", "--y 2^3000", "--l 1 --t 1e400.. --limit 3", "--z 5 --z ..9"] {
            let text =
                Sandbox::new().run(&format!("plot {filters} --view {view} --timeout 0.1")).ok();
            let svg = Document::parse(&text).unwrap();
            let found = dots(&svg, "primitives");
            let is_inside = |dot: &[f64; 3]| dot.iter().all(|n| (0.0..=520.0).contains(n));
            assert!(
                !found.is_empty() && found.iter().all(is_inside),
                "{filters} {view}: {found:?}"
            );
            assert!(!text.contains("NaN") && labels(&svg).len() == found.len());
        }
    }
}

#[test]
fn an_endless_empty_or_huge_answer_makes_no_file() {
    let sandbox = Sandbox::new();
    sandbox.run("plot -o a.svg").says(2, "may be infinite");
    sandbox.run("plot --z 6 -o a.png").says(1, "no primitive triple matches");
    for filters in ["--z ..1e10", "--z ..1e18", "--limit 1e10"] {
        sandbox.run(&format!("plot {filters} -o a.svg")).says(2, "limit of 1,000,000,000 triples");
    }
    sandbox.run("plot --z 5 -o a.jpg").says(2, ".svg or .png");
    for size in ["199", "4097", "1e30"] {
        sandbox.run(&format!("plot --z 5 -o a.png --size {size}")).says(2, "200 to 4096");
    }
    assert_eq!(sandbox.files(), [""; 0]);
}

#[test]
fn a_figure_that_may_be_incomplete_says_so() {
    let run = Sandbox::built("--to 10").run("plot --l 1").says(0, "stops at N = 10");
    assert!(run.stdout.contains("Incomplete:") && run.stderr.contains("stops at N = 10"));
    let run = Sandbox::new().run("plot --limit 7 --sort area").says(0, "stopped at --limit 7");
    assert!(title(&run.stdout).starts_with("The first 7 primitive triples, by area"));
}

#[test]
fn a_png_has_its_width_its_text_and_its_colours() {
    let sandbox = Sandbox::new();
    for (command, size) in [("draw 15 8 17", 1280), ("plot --z ..1e5 --size 700", 700)] {
        sandbox.run(&format!("{command} -o a.PNG")).ok();
        let (width, pixels) = decoded(&sandbox.read("a.PNG"));
        assert_eq!(width, size);
        // The top fifteenth holds only the title.
        let title = &pixels[..4 * width * (width / 15)];
        assert!(title.chunks(4).filter(|pixel| pixel[0] < 99).count() > 300, "{command}");
        let is_blue = |pixel: &&[u8]| pixel[0] < 60 && pixel[2] > 120;
        assert!(pixels.chunks(4).filter(is_blue).count() > 9999, "{command}");
    }
}
