//! Against a separate calculation with SciPy and cvxpy: `tests/scipy/generate.py`.

use approx::assert_abs_diff_eq;
use serde_json::{Value, json};
use tenorline_alm::allocation::*;
use tenorline_alm::curves::{Compounding, Convention, Frequency, Month, YieldHistory};
use tenorline_alm::instruments::BondIndex;
use tenorline_alm::portfolio::{MeanVariance, MinConcentration};
use tenorline_alm::term_structure::RandomWalkModel;

fn numbers(value: &Value) -> Vec<f64> {
    serde_json::from_value(value.clone()).unwrap()
}

fn universe(cases: &Value) -> Universe {
    let months = || (0..).map(|t| Month::new(2000, 1).unwrap().plus(t));
    let history = |convention, maturities: &[f64], rows: Vec<Vec<f64>>| {
        let rows = rows.into_iter().map(|row| row.into_iter().map(Some).collect());
        YieldHistory::new(convention, maturities, months().map(|month| month.last_day()).zip(rows))
            .unwrap()
    };
    let yields = cases["yields"].as_array().unwrap().iter().map(numbers).collect();
    let yields = history(
        Convention::Zero(Compounding::Continuous),
        &[0.25, 0.5, 2.0, 5.0, 10.0, 20.0, 30.0],
        yields,
    );
    let swap_rates = numbers(&cases["swap_rates"]).into_iter().map(|rate| vec![rate]).collect();
    let swaps =
        SwapRates::market(&history(Convention::Par(Frequency::Annual), &[30.0], swap_rates));
    let returns = months().zip(numbers(&cases["index_returns"]));
    let index = BondIndex::new("AA", returns.map(|(month, value)| (month, value, 6.0))).unwrap();
    Universe::new(&yields, 0.25)
        .unwrap()
        .with_swaps(swaps)
        .unwrap()
        .with_corporates(vec![index])
        .unwrap()
}

#[test]
fn total_net_and_surplus_returns_and_the_collateral_agree() {
    let cases: Value = serde_json::from_str(include_str!("../../scipy/cases.json")).unwrap();
    let settings = OutlookSettings::new().window(24).quantile(0.8).draws(200).anchored();
    let backtest = Backtest::new(&universe(&cases), &[&RandomWalkModel], &settings).unwrap();
    let mandate = Mandate::new(13.4).collateral_limit(1.0).transaction_cost(0.0005);
    let run = backtest.run(&[&MinConcentration, &MeanVariance::new(1.0)], &mandate).unwrap();

    for expected in cases["strategies"].as_array().unwrap() {
        let is_it = |strategy: &&Strategy| {
            ["objective", "swaps", "corporates"]
                .iter()
                .all(|key| json!(strategy.name)[key] == expected["name"][key])
        };
        let strategy = run.strategies.iter().find(is_it).unwrap();
        for measure in ["total", "net", "surplus"] {
            for (figure, value) in expected[measure].as_object().unwrap() {
                let ours = json!(strategy)[measure][figure].as_f64().unwrap();
                assert_abs_diff_eq!(ours, value.as_f64().unwrap(), epsilon = 1e-7);
            }
        }
        assert_abs_diff_eq!(
            strategy.bonds.max_drawdown,
            expected["bonds_drawdown"].as_f64().unwrap(),
            epsilon = 1e-8
        );

        let [total, surplus, collateral] =
            ["total", "surplus", "collateral"].map(|key| numbers(&expected["months"][key]));
        let mut breaches = 0;
        for (t, month) in strategy.months.iter().enumerate() {
            let ours = [month.total_excess_return, month.surplus_return, month.realised_collateral];
            assert_abs_diff_eq!(
                &ours[..],
                &[total[t], surplus[t], collateral[t]][..],
                epsilon = 1e-9
            );
            breaches += usize::from(collateral[t] > month.collateral + 1e-9);
        }
        assert_eq!((strategy.months.len(), strategy.breaches.count), (total.len(), breaches));
        let held = collateral.iter().filter(|need| need.abs() > 1e-9).count();
        assert_eq!(strategy.breaches.months, held);
        assert_abs_diff_eq!(strategy.breaches.expected, 0.2 * held as f64, epsilon = 1e-12);
    }
}
