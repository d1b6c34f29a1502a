use approx::assert_abs_diff_eq;
use tenorline_curves::*;

const PAR: Convention = Convention::Par(Frequency::Annual);

fn history() -> YieldHistory {
    let rows = [
        (date(2024, 4, 30), vec![Some(0.03), None, Some(0.05)]),
        (date(2024, 1, 30), vec![Some(0.01), Some(0.02), Some(0.03)]),
        (date(2024, 1, 31), vec![None, None, None]),
    ];
    YieldHistory::new(PAR, &[1.0, 2.0, 5.0], rows).unwrap()
}

#[test]
fn month_ends_skip_holidays_and_holes_are_listed() {
    assert_eq!(history().month_ends().dates(), [date(2024, 1, 30), date(2024, 4, 30)]);
    assert_eq!(
        history().missing_months(),
        ["2024-02", "2024-03"].map(|text| text.parse().unwrap())
    );
    assert!(
        history()
            .between(Month::new(2030, 1).unwrap()..)
            .unwrap_err()
            .to_string()
            .contains("2024-04-30")
    );
}

#[test]
fn conversion_goes_there_and_back_and_keeps_gaps() {
    let back =
        history().convert(Convention::Zero(Compounding::Continuous)).unwrap().convert(PAR).unwrap();
    for (new, old) in back.rates().iter().flatten().zip(history().rates().iter().flatten()) {
        assert_abs_diff_eq!(new.unwrap_or(9.0), old.unwrap_or(9.0), epsilon = 1e-13);
    }
    let wider = history().resample(PAR, &[0.5, 3.0, 7.0], Interpolation::LinearZero).unwrap();
    assert!(matches!(wider.rates()[0][..], [None, Some(0.02..0.03), None]));
}

#[test]
fn bad_histories_are_named() {
    let message = |maturities: &[f64], rows: Vec<(Date, Vec<Option<f64>>)>| {
        YieldHistory::new(PAR, maturities, rows).unwrap_err().to_string()
    };
    let day = date(2024, 1, 2);
    assert!(
        message(&[1.0], vec![(day, vec![Some(0.01)]), (day, vec![Some(0.02)])]).contains("twice")
    );
    assert!(message(&[1.0], vec![(day, vec![Some(4.2)])]).contains("percent"));
    assert!(message(&[2.0, 1.0], vec![(day, vec![None, None])]).contains("maturities"));
    assert_eq!(
        history().select(&[2.0, 0.25, 3.0]).unwrap_err().to_string(),
        "the rates lack the maturities 3M, 3Y (they have 1Y, 2Y, 5Y)"
    );
}
