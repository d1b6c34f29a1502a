//! How near the payment streams come to the losses on securities that US banks reported for 2022.
//! It needs `TENORLINE_DATA`; docs/validation.md discusses the result.

use tenorline::alm::banks::Revaluation;
use tenorline::instruments::bank::StreamSettings;

fn main() {
    let check = tenorline_tests::unrealised_losses();
    // The PSA benchmark has seasoned mortgages prepay at 6% a year.
    let psa = StreamSettings::new().prepayment(0.06);
    let cases = [
        ("no ageing, no prepayment", Revaluation::new()),
        ("aged twelve months", Revaluation::new().aged(12)),
        ("6% prepayment", Revaluation::new().streams(psa)),
        ("aged, and 6% prepayment", Revaluation::new().aged(12).streams(psa)),
    ];
    println!(
        "{:26} {:>14} {:>20} {:>17}",
        "$bn", "all banks", "Silicon Valley Bank", "rank correlation"
    );
    let reported = check(Revaluation::new());
    println!(
        "{:26} {:14.0} {:20.1}",
        "reported",
        reported.reported / 1e9,
        reported.silicon_valley.1 / 1e9
    );
    for (name, revaluation) in cases {
        let found = check(revaluation);
        println!(
            "{name:26} {:14.0} {:20.1} {:17.2}",
            found.predicted / 1e9,
            found.silicon_valley.0 / 1e9,
            found.rank_correlation
        );
    }
}
