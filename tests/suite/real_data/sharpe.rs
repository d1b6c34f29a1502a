//! Against Ledoit and Wolf (2008), Wolf's R code and R's sandwich.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use serde_json::Value;
use tenorline::econometrics::{BlockBootstrap, Calibration};
use tenorline::prelude::*;

use super::{column, numbers, records};

fn pairs() -> impl Iterator<Item = (SharpeComparison, Value)> {
    let reference: Value =
        serde_json::from_str(&super::text("econometrics/ledoit-wolf/reference.json")).unwrap();
    [
        ("ret_agg", "fidelity", "fidelity_aggressive_growth"),
        ("ret_hedge", "jmg_capital_partners", "coast_enhanced_income"),
    ]
    .into_iter()
    .map(move |(name, first, second)| {
        let rows = records(&format!("econometrics/ledoit-wolf/{name}.csv"));
        (
            SharpeComparison::new(&column(&rows, first), &column(&rows, second)).unwrap(),
            reference[name].clone(),
        )
    })
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_kernel_tests_match_to_nine_digits() {
    for (pair, reference) in pairs() {
        let quadratic = pair.prewhitened_hac(Kernel::QuadraticSpectral);
        assert_abs_diff_eq!(
            100.0 * quadratic.clone().unwrap().p_value,
            numbers(&reference["published"]["p_percent"]["hac_pw"])[0],
            epsilon = 0.05
        );
        for (test, expected) in [
            (pair.hac(Kernel::Parzen), &reference["wolf_r_code"]["hac"]),
            (pair.prewhitened_hac(Kernel::Parzen), &reference["wolf_r_code"]["hac_prewhitened"]),
            (pair.hac(Kernel::QuadraticSpectral), &reference["r_sandwich"]["qs"]),
            (quadratic, &reference["model_written"]["qs_prewhitened"]),
            (pair.jobson_korkie_memmel(), &reference["model_written"]["jkm"]),
        ] {
            let test = test.unwrap();
            println!("{}: p {:.4}", test.convention, test.p_value);
            assert_relative_eq!(
                test.standard_error,
                numbers(&expected["se"])[0],
                max_relative = 1e-9
            );
            assert_relative_eq!(test.p_value, numbers(&expected["p"])[0], max_relative = 1e-9);
            assert_relative_eq!(
                test.bandwidth.unwrap_or(0.0),
                expected["bandwidth"].as_f64().unwrap_or(0.0),
                max_relative = 1e-9
            );
        }
    }
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn the_bootstrap_is_within_monte_carlo_error() {
    for (pair, reference) in pairs() {
        let paper = BlockBootstrap::new(numbers(&reference["published"]["block_size"])[0] as usize)
            .replicates(199_999);
        let wolf = paper.kernel(Kernel::Parzen).small_sample();
        let long_run = &reference["model_written"]["bootstrap"];
        for (settings, expected, replicates) in [
            (wolf, &reference["wolf_r_code"]["bootstrap"]["p"], 2e4),
            (wolf, &long_run["p_as_wolf_code"], 5e5),
            (paper, &long_run["p_as_paper_text"], 5e5),
        ] {
            let (p, expected) = (pair.bootstrap(&settings).unwrap().p_value, numbers(expected)[0]);
            println!("bootstrap p {p:.4} against {expected:.4}");
            assert_abs_diff_eq!(
                p,
                expected,
                epsilon = 3.0 * (p * (1.0 - p) * (1.0 / replicates + 1.0 / 2e5)).sqrt()
            );
        }
        let calibration = pair
            .calibrate(
                &Calibration::new(&[1, 2, 4, 6, 8, 10])
                    .samples(3000)
                    .bootstrap(wolf.replicates(199)),
            )
            .unwrap();
        println!("{calibration:?}");
        for ((_, rate), expected) in calibration
            .rejection_rates
            .iter()
            .zip(numbers(&reference["model_written"]["calibration_as_wolf_code"]["rejection_rate"]))
        {
            assert_abs_diff_eq!(
                *rate,
                expected,
                epsilon = 3.0 * (2.0 * expected * (1.0 - expected) / 3000.0).sqrt()
            );
        }
    }
}
