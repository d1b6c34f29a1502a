//! Every publisher's file, unedited, against its own text.

use tenorline::prelude::*;
use tenorline_tests::{ZERO, data, rates};

const SEMIANNUAL: Convention = Convention::Par(Frequency::Semiannual);

/// Checks that a file's rates are the numbers in some of its columns, in any order.
fn check(
    path: &str,
    delimiter: char,
    columns: impl Fn(usize) -> bool,
    convention: Convention,
    maturities: &[f64],
) {
    let history = rates(path, ZERO);
    let text = super::text(path);
    let is_data = |line: &&str| {
        line.trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit())
            || line.starts_with("YC.")
    };
    let cells = text
        .lines()
        .filter(is_data)
        .flat_map(|line| line.split(delimiter).enumerate().filter(|(column, _)| columns(*column)));
    let mut expected: Vec<f64> =
        cells.filter_map(|(_, cell)| cell.trim().trim_matches('"').parse().ok()).collect();
    let mut found: Vec<f64> =
        history.rates().iter().flatten().flatten().map(|rate| 100.0 * rate).collect();
    [&mut expected, &mut found].into_iter().for_each(|rates| rates.sort_by(f64::total_cmp));
    assert!(
        !found.is_empty()
            && history.convention() == convention
            && maturities.iter().all(|maturity| history.maturities().contains(maturity)),
        "{path}"
    );
    approx::assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-12);
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn files_of_rates_read_unedited() {
    let all = |column: usize| column > 0;
    check("bundesbank/par-yields-monthly.csv", ',', all, ZERO, &[1.0, 10.0]);
    check("bundesbank/zero-yields-monthly.csv", ',', all, ZERO, &[0.25, 30.0]);
    check(
        "bundesbank/download-en/ZST_R10XX_daily_head.csv",
        ',',
        all,
        Convention::Zero(Compounding::Annual),
        &[10.0],
    );
    check("eiopa/eur-swap-proxy-monthly.csv", ',', all, ZERO, &[10.0, 50.0]);
    check("fama-bliss/FBFitted.txt", ' ', all, ZERO, &[1.0 / 12.0, 1.25, 10.0]);
    check("fred/GS10.csv", ',', all, SEMIANNUAL, &[10.0]);
    check(
        "usd-swaps/frb_h15.csv",
        ',',
        |column| (1..=8).contains(&column),
        SEMIANNUAL,
        &[1.0, 7.0, 30.0],
    );
    check(
        "gsw/feds200628-sample.csv",
        ',',
        |column| (68..98).contains(&column),
        ZERO,
        &[1.0, 30.0],
    );
    check("ecb/ecb_sdmx_csvdata_sample.csv", ',', |column| column == 9, ZERO, &[0.25]);
    for (name, maturity) in [("3M", 0.25), ("1Y", 1.0), ("5Y", 5.0), ("10Y", 10.0), ("30Y", 30.0)] {
        check(&format!("ecb/ecb_aaa_SR_{name}.csv"), ',', |column| column == 2, ZERO, &[maturity]);
    }
    (2006..=2023).for_each(|year| {
        check(
            &format!("us-treasury/daily-treasury-rates-{year}.csv"),
            ',',
            all,
            SEMIANNUAL,
            &[1.0 / 12.0, 30.0],
        )
    });

    // Dates and maturities are in their right places too.
    let rate = |path: &str, day: Date, maturity: f64| {
        rates(path, ZERO)
            .quotes(day)
            .unwrap()
            .iter()
            .find(|quote| quote.maturity() == maturity)
            .map(Quote::rate)
    };
    assert_eq!(
        [
            rate("us-treasury", date(2023, 1, 4), 1.0 / 3.0),
            rate("us-treasury", date(2006, 1, 3), 30.0)
        ],
        [Some(0.0469), None]
    );
    assert_eq!(
        [
            rate("ecb", date(2004, 9, 7), 0.25),
            rate("fama-bliss/FBFitted.txt", date(1970, 2, 27), 0.5)
        ],
        [Some(0.02040893), Some(0.06987)]
    );

    // A spread is no yield, and one parameter is no curve.
    for (path, cause) in
        [("fred/T10Y2Y.csv", "T10Y2Y"), ("bundesbank/download-en/ZST_B0_daily_head.csv", "beta1")]
    {
        assert!(
            Reader::new()
                .rates(&[Source::path(data(path))], &RateRequest::new(ZERO))
                .unwrap_err()
                .cause
                .contains(cause)
        );
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn files_of_parameters_give_their_publishers_rates() {
    let annual = Convention::Zero(Compounding::Annual);
    let (daily, monthly) = (
        rates("bundesbank/download-de", annual).month_ends(),
        rates("bundesbank/svensson-monthly.csv", annual),
    );
    let [daily, monthly] =
        [daily, monthly].map(|history| tenorline_tests::part(&history, "1997-08", "2025-05", 0));
    assert_eq!(daily.rates(), monthly.rates());

    let close = |ours: &YieldHistory, theirs: &YieldHistory, tolerance: f64| {
        let shared: Vec<&Date> =
            theirs.dates().iter().filter(|date| ours.dates().contains(date)).collect();
        let ours = ours.select(theirs.maturities()).unwrap();
        let misses = shared
            .iter()
            .flat_map(|&&date| {
                ours.quotes(date).unwrap().into_iter().zip(theirs.quotes(date).unwrap())
            })
            .map(|(a, b)| (a.rate() - b.rate()).abs());
        let largest = misses.fold(0.0, f64::max);
        assert!(
            !shared.is_empty() && largest < tolerance,
            "{largest} from {}",
            theirs.first_date()
        );
    };
    let par = Convention::Par(Frequency::Annual);
    close(
        &rates("bundesbank/svensson-monthly.csv", par),
        &rates("bundesbank/par-yields-monthly.csv", par),
        5.01e-5,
    );
    // The yields are printed to 0.01%, and these early parameters to 0.001%.
    close(
        &rates("bundesbank/download-de", ZERO),
        &rates("bundesbank/download-en/ZST_R10XX_daily_head.csv", ZERO),
        5e-5 + 1e-5,
    );
    let fed = rates("gsw/feds200628-sample.csv", ZERO);
    let request = RateRequest::new(ZERO).prefer_curves().maturities(fed.maturities());
    close(
        &Reader::new()
            .rates(&[Source::path(data("gsw/feds200628-sample.csv"))], &request)
            .unwrap()
            .value
            .history,
        &fed,
        5.01e-7,
    );
    assert_eq!(
        rates("gsw/svensson-daily.csv", ZERO).dates().len(),
        super::records("gsw/svensson-daily.csv").len()
    );
}

/// The Fed prints its par yields to 0.0001%, beside the parameters that they come from.
#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn par_yields_from_unmarked_parameters_are_the_feds() {
    // Only the parameters are kept, so that nothing shows whose they are.
    let text = super::text("gsw/feds200628-sample.csv");
    let last: Vec<&str> = text.lines().last().unwrap().split(',').collect();
    let row = [&last[..5], &last[last.len() - 2..]].concat().join(",");
    let source =
        Source::bytes("parameters.csv", format!("date,beta0,beta1,beta2,beta3,tau1,tau2\n{row}\n"));

    let printed = rates("gsw/feds200628-sample.csv", SEMIANNUAL);
    let request = RateRequest::new(ZERO)
        .quote(tenorline::io::QuoteKind::Par)
        .compounding(Compounding::Semiannual)
        .maturities(printed.maturities());
    let ours = Reader::new().rates(&[source], &request).unwrap().value.history;
    let [ours, printed] = [&ours, &printed]
        .map(|own| -> Vec<f64> { own.rates().last().unwrap().iter().flatten().copied().collect() });
    assert_eq!(ours.len(), 30);
    approx::assert_abs_diff_eq!(&ours[..], &printed[..], epsilon = 5.01e-7);
}
