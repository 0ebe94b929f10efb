//! Addresses beside their points, each in the nearest place that is free.

use std::f64::consts::TAU;

use num_bigint::BigUint;
use svg::node::element::Text;

use super::frame::is_free;
use crate::figure::page::{PAPER, Page, strokes, text, text_width};
use crate::query::found::Found;
use crate::wording::shortened;

const SIZE: f64 = 11.0;

/// Digits of N, n or k that a label shows in full.
const DIGITS: usize = 16;

/// A label farther than this from its dot's edge gets a line to it.
const NEAR: f64 = 8.0;

pub struct Label {
    pub text: String,
    /// The dot on the page.
    pub centre: (f64, f64),
    pub radius: f64,
}

/// The address of rows that share a primitive, and their k if any is a multiple: `1.1 ×2–4`.
pub fn address(rows: &[&Found<BigUint>]) -> String {
    let brief = |number: &BigUint| shortened(number, DIGITS).split(' ').take(1).collect::<String>();
    let Found { t, l, minor, .. } = rows[0];
    let minor = if *minor == BigUint::ZERO { "?".to_owned() } else { brief(minor) };
    let mut scales: Vec<_> = rows.iter().map(|row| &row.k).collect();
    scales.sort();
    let runs = scales.chunk_by(|a, b| *a + 1u32 == **b).map(|run| match run {
        [first, .., last] => format!("{}–{}", brief(first), brief(last)),
        _ => brief(run[0]),
    });
    match runs.collect::<Vec<_>>().join(",").as_str() {
        "1" => format!("{}.{minor}", brief(&(t * l))),
        scales => format!("{}.{minor} ×{scales}", brief(&(t * l))),
    }
}

/// Draws the labels in a frame whose top is at the page's depth, clear of what is `taken`.
pub fn draw(page: &mut Page, labels: &[Label], taken: &mut Vec<[f64; 4]>) {
    let (top, mut texts) = (page.depth, Vec::new());
    for Label { text, centre: (x, y), radius } in labels {
        let (half_width, half_height) = (text_width(text, SIZE) / 2.0, SIZE / 2.0 + 1.0);
        // A box whose nearest edge lies `gap` from the dot, in one of 24 directions.
        let candidate = |index: u32| {
            let (gap, angle) =
                (1.5 + 6.0 * f64::from(index / 24), TAU * f64::from(index % 24 + 2) / 24.0);
            let (right, up) = (angle.cos(), angle.sin());
            let reach = right.abs().max(up.abs());
            let tip = (x + (radius + gap) * right / reach, y - (radius + gap) * up / reach);
            let middle = (tip.0 + half_width * right / reach, tip.1 - half_height * up / reach);
            let area = [
                middle.0 - half_width,
                middle.1 - half_height,
                middle.0 + half_width,
                middle.1 + half_height,
            ];
            (area, tip, gap)
        };
        let free = (0..24 * 100).map(candidate).find(|(area, ..)| is_free(top, area, taken));
        let (area, tip, gap) = free.unwrap_or_else(|| candidate(0));
        if gap > NEAR {
            let data = format!("M{x} {y}L{:.1} {:.1}", tip.0, tip.1);
            page.add(strokes("leader", data, 0.4).set("opacity", 0.6));
        }
        texts.push(
            haloed(text, SIZE, (area[0] + half_width, area[3] - 2.5)).set("class", "address"),
        );
        taken.push(area);
    }
    texts.into_iter().for_each(|text| page.add(text));
}

/// Centred text with a white edge, which reads over lines and shading.
fn haloed(words: &str, size: f64, at: (f64, f64)) -> Text {
    let words = text(words, size, at, "middle").set("paint-order", "stroke");
    words.set("stroke", PAPER).set("stroke-width", 3).set("stroke-linejoin", "round")
}
