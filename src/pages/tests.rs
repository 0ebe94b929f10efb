//! What the pages say. The tests in web/ and python/ look at them in a browser.

use super::response::Kind;
use super::*;

/// The page, as a browser would read its entities.
fn page(query: &str) -> String {
    let (request, site) = (Request::parse(query), Site::ONE_FILE);
    let answer = respond(Route::Search, &request, &site, Clock::default()).text;
    let html = form(&request, &site) + &answer;
    html.replace("&#38;", "&").replace("&#60;", "<").replace("&#39;", "'").replace("&#34;", "\"")
}

/// The text of the element with this id, up to its first child.
fn text<'a>(page: &'a str, id: &str) -> &'a str {
    let element = page.split_once(&format!("id=\"{id}\"")).expect(id).1;
    element.split(['>', '<']).nth(1).unwrap()
}

/// The query of the first link whose text starts so.
fn link<'a>(page: &'a str, text: &str) -> Option<&'a str> {
    let before = page.split_once(&format!("\">{text}"))?.0;
    Some(before.rsplit_once("href=\"#")?.1)
}

/// The values of one column of the search's table.
fn column<'a>(page: &'a str, name: &str) -> Vec<&'a str> {
    let cells = page.split("<td data-name=\"").filter_map(|cell| cell.strip_prefix(name));
    cells.filter_map(|cell| Some(cell.strip_prefix("\">")?.split_once('<')?.0)).collect()
}

#[test]
fn the_heading_says_how_the_question_was_read_and_what_became_of_multiples() {
    let primitives = page("q=z=25");
    assert!(primitives.contains("<h2 id=\"reading\">The primitive triples for which z=25<"));
    assert!(text(&primitives, "left-out").ends_with("are left out."));
    assert_eq!(column(&page(link(&primitives, "Include them").unwrap()), "x"), ["15", "7"]);

    let all = page("q=hypotenuse+25");
    assert_eq!(text(&all, "reading"), "The triples with hypotenuse 25, multiples included");
    let without = page(link(&all, "Leave out").unwrap());
    assert_eq!(column(&without, "x"), ["7"]);
    // The question now says "primitive", and no option changes that.
    assert_eq!(link(&without, "Include them"), None);
}

#[test]
fn one_triple_gets_its_own_page() {
    for query in ["q=3+4+5", "q=3+?+5", "q=1.1", "q=legs+3+and+4", "q=1.5+2+2.5"] {
        assert_eq!(text(&page(query), "triple"), "(3, 4, 5)", "{query}");
    }
}

#[test]
fn the_table_comes_before_the_plot() {
    let page = page("q=z<=100");
    assert!(page.find("id=\"triples\"").unwrap() < page.find("id=\"plot\"").unwrap());
}

#[test]
fn pages_lead_forwards_and_back_through_an_answer_or_a_sample() {
    for (query, extent) in [("q=z<=1000&sort=z", 158), ("q=z<=10^4&sort=z&sample=120", 120)] {
        let (mut pages, mut seen) = (vec![page(query)], Vec::new());
        assert_eq!(link(&pages[0], "← Previous"), None);
        while let Some(next) = link(pages.last().unwrap(), "Next") {
            let next = page(next);
            let back = page(link(&next, "← Previous").unwrap());
            assert_eq!(column(&back, "x"), column(pages.last().unwrap(), "x"));
            pages.push(next);
        }
        for page in &pages {
            seen.extend(column(page, "z").into_iter().zip(column(page, "x")));
        }
        assert!(seen.is_sorted_by_key(|(z, _)| z.parse::<u32>().unwrap()));
        seen.dedup();
        assert_eq!(seen.len(), extent);
        assert!(text(&pages[1], "extent").starts_with(&format!("Triples 51 to 100 of {extent}")));
    }
}

#[test]
fn a_search_with_no_bound_shows_its_first_rows_or_offers_a_bound() {
    // No triple's area is a square, so this search never finds a second row.
    let slow = page("q=z=5+or+is_square(area)");
    assert_eq!(column(&slow, "z"), ["5"]);
    assert!(text(&slow, "command").ends_with(" --limit 50"));
    assert!(text(&slow, "incomplete").starts_with("There may be other triples"));
    assert_eq!(text(&page(link(&slow, "1,000<").unwrap()), "extent"), "1 triple");

    for query in ["q=z>0&sort=angle", "q=z>0&sample=5", "q=z>0&reverse=1", "q=z>0&show=plot"] {
        let refused = page(query);
        assert!(refused.contains("id=\"mistake\""), "{query}");
        let bounded = page(link(&refused, "100<").expect(query));
        assert!(bounded.contains("z&#62;0, with a hypotenuse up to 100<"), "{query}");
    }
    let refused = page("q=z>0&show=worksheet");
    assert_eq!(page(link(&refused, "100<").unwrap()).matches("<svg").count(), 12);
}

#[test]
fn no_option_is_dropped_in_silence() {
    assert!(page("q=angle+30&sort=area").contains("the order 'area' is not used"));
    assert!(page("q=z<9&srot=z").contains("'srot' in this page's address is no option"));
    assert!(page("q=z<9&sort=x*y").contains("<option value=\"x*y\" selected>"));
    assert!(page("q=z<9&upto=many").contains("The largest hypotenuse: 'many'"));
}

#[test]
fn an_example_replaces_the_question_and_keeps_the_options() {
    for query in ["q=old&example=z<=10&multiples=1", "example=z<=10&q=old&multiples=1"] {
        assert_eq!(column(&page(query), "z"), ["5", "10"]);
    }
}

#[test]
fn a_multiples_page_keeps_its_primitives_numbers_apart() {
    let page = page("q=45+60+75");
    let (own, of_primitive) = page.split_once("The place of its primitive triple").unwrap();
    assert!(own.contains("inscribed circle</th><td>15<") && !own.contains("S = 2N"));
    assert!(of_primitive.contains("S = 2N</th><td>2<"));
}

#[test]
fn the_gnomon_has_any_multiplier_or_says_why_not() {
    assert!(page("q=6+8+10&k=4&figure=lattice").contains("4 × 4 copies: (x, y, z) = (12, 16, 20)"));
    assert!(page("q=3+4+5&k=33&figure=lattice").contains("choose a smaller k"));
}

#[test]
fn a_download_that_passes_a_limit_says_so() {
    let download = |query: &str, site: Site| {
        let response = respond(Route::Table, &Request::parse(query), &site, Clock::default());
        let Kind::File { name, notice, .. } = response.kind else { panic!("{}", response.text) };
        assert_eq!(notice.is_some(), name.contains("incomplete"));
        (name, response.text.lines().count() - 1)
    };
    let rows = |table_rows| Site { table_rows, ..Site::ONE_FILE };
    assert_eq!(download("q=z<=100", rows(16)), ("triples.csv".into(), 16));
    assert_eq!(download("q=z<=100", rows(15)), ("triples-incomplete-15-rows.csv".into(), 15));
    assert_eq!(download("q=z<=100&sample=9", rows(8)), ("triples-incomplete-8-rows.csv".into(), 8));
    let (name, rows) = download("q=z<=10^6", Site { table_bytes: 100_000, ..Site::ONE_FILE });
    assert!(name.contains("incomplete") && (1..100_000 / 12).contains(&rows));
}
