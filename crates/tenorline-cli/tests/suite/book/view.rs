//! What the text and the report say, on contracts whose figures have a closed form.

use super::{HEADER, SMALL, ZERO_BOND, assert_says, book, desk, small_desk, zero_bond_change};

#[test]
fn a_weighted_gain_is_shown_beside_the_whole() {
    let desk = small_desk(ZERO_BOND);
    let gain = zero_bond_change(-0.0225);
    let row = format!("parallel-down 0.00 0.00 {gain:.2}");
    assert_says(&desk.text(SMALL), &[&row, "gain in economic value counts as zero"]);

    // At ten years the EU's floor is -1.2%.
    let (gain, half) = (zero_bond_change(-0.017), zero_bond_change(-0.017) / 2.0);
    let text = desk.text(&format!("{SMALL} --rules eu --report page.html"));
    assert_says(&text, &[&format!("parallel-down {half:.2} {half:.2} {gain:.2}")]);
    let page = desk.read("page.html");
    let disclosure = page.split_once("Table IRRBB1").unwrap().1;
    assert_says(disclosure, &[&format!("<td>{gain:.2}</td>"), "its gain by half"]);
}

#[test]
fn a_hedge_is_shown_with_its_terms_and_its_cost() {
    let bonds: String =
        (1..=10).map(|id| format!("H{id},bond,liability,EUR,10,3,2026-01-15,1Y,0\n")).collect();
    let desk = desk(&[
        ("small.csv", &format!("{HEADER}{ZERO_BOND}")),
        (
            "hedge.csv",
            &format!("{HEADER}{bonds}")
                .replace("new_margin\n", "new_margin,frequency\n")
                .replace(",0\n", ",0,12M\n"),
        ),
    ]);
    let text = desk.text(&format!("{SMALL} --hedge hedge.csv --report page.html"));
    let (before, hedge) = (100.0 * (-0.05_f64).exp(), -103.0 * (-0.005_f64).exp());
    let parts = [
        "H1 bond, liability, EUR 10.00, repayment bullet, rate 3%",
        "(2 more)",
        &format!("EUR economic value {before:.2} {hedge:.2} {:.2}", before + hedge),
        "the hedge costs EUR 3.00 in the first year",
        "undiscounted, in EUR, without the hedge",
    ];
    assert_says(&text, &parts);
    assert_says(&desk.read("page.html"), &["income by month in EUR, without the hedge"]);
}

#[test]
fn the_curves_are_shown_by_their_zero_rates() {
    let text = desk(&[]).text(&book("book.csv", ""));
    assert_says(&text, &["EUR 0.50 0.50 0.50", "USD 4.00 4.00 4.00", "from eur.csv; zero rates"]);
}

#[test]
fn products_are_added_up_by_side() {
    let text = desk(&[]).text(&book("book.csv", ""));
    let rows =
        ["all assets 850.00", "current accounts", "all liabilities 750.00", "all swaps 100.00"];
    let text = crate::eve::words(&text);
    assert!(rows.map(|row| text.find(row).expect(row)).is_sorted(), "{text}");

    let both = format!("{ZERO_BOND}L,bond,liability,EUR,50,0,2035-01-13,10Y,0\n");
    assert_says(&small_desk(&both).text(SMALL), &["all mixed - 47.56", "label each side apart"]);
}

#[test]
fn warnings_come_before_the_charts_and_notes_with_the_assumptions() {
    let desk = small_desk(&ZERO_BOND.repeat(2));
    desk.text(&format!("{SMALL} --scenario up=2 --report page.html"));
    let page = desk.read("page.html");
    let (top, assumptions) = page.split_once("<h2>Assumptions").unwrap();
    assert_says(top, &["Warning: --scenario up is under", "Warning: small.csv: an earlier id"]);
    assert!(!top.contains("Note:"));
    assert_says(assumptions, &["Note: eur.csv: this curve has no date"]);
}
