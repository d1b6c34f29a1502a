use approx::assert_relative_eq;
use tenorline_econometrics::*;

use crate::{SCALES, message, noise, scaled};

fn returns(mean: f64, seed: u64) -> Vec<f64> {
    noise(120, seed).iter().map(|shock| mean + shock).collect()
}

/// Table 1 of Ledoit and Wolf (2008) has rejection rates of about 5% for independent normal returns.
#[test]
fn a_true_hypothesis_is_rejected_about_as_often_as_it_should_be() {
    let mut rejections = [0; 3];
    for seed in 0..400 {
        let pair = SharpeComparison::new(&returns(1.0, seed), &returns(1.0, seed + 1000)).unwrap();
        let tests = [
            pair.jobson_korkie_memmel(),
            pair.prewhitened_hac(Kernel::QuadraticSpectral),
            pair.bootstrap(&BlockBootstrap::new(2).replicates(199).seed(seed)),
        ];
        rejections
            .iter_mut()
            .zip(tests)
            .for_each(|(count, test)| *count += i32::from(test.unwrap().p_value <= 0.05));
    }
    assert!(rejections.iter().all(|count| (8..=34).contains(count)), "{rejections:?} of 400");
}

#[test]
fn the_bootstrap_does_not_depend_on_the_threads() {
    let pair = SharpeComparison::new(&returns(0.4, 1), &returns(0.2, 2)).unwrap();
    let on = |threads| {
        let run = || {
            (
                pair.bootstrap(&BlockBootstrap::new(7)).unwrap(),
                pair.calibrate(&Calibration::new(&[1, 4]).samples(20)).unwrap(),
            )
        };
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run)
    };
    assert_eq!(on(1), on(3));
}

#[test]
fn degenerate_pairs_are_errors() {
    let a = returns(0.4, 1);
    let doubled =
        SharpeComparison::new(&a, &a.iter().map(|value| 2.0 * value).collect::<Vec<_>>()).unwrap();
    assert!(
        doubled.jobson_korkie_memmel().is_err()
            && doubled.hac(Kernel::Parzen).is_err()
            && doubled.prewhitened_hac(Kernel::Parzen).is_err()
    );
    assert!(
        SharpeComparison::new(&a, &[0.1; 120]).is_err()
            && SharpeComparison::new(&a, &a[1..]).is_err()
            && SharpeComparison::new(&a[..5], &a[5..10]).is_err()
    );
    let pair = SharpeComparison::new(&a, &returns(0.1, 2)).unwrap();
    assert!(
        pair.bootstrap(&BlockBootstrap::new(0)).is_err()
            && pair.bootstrap(&BlockBootstrap::new(4).replicates(usize::MAX)).is_err()
    );
}

fn less_a_fee(fee: f64, scale: f64) -> SharpeComparison {
    let gross: Vec<f64> = (0..120).map(|t| 0.5 + 2.0 * f64::from(t * t).sin()).collect();
    let net: Vec<f64> = gross.iter().map(|value| value - fee).collect();
    SharpeComparison::new(&scaled(&gross, scale), &scaled(&net, scale)).unwrap()
}

/// The standard error is from a separate calculation in NumPy.
#[test]
fn a_fee_lowers_the_sharpe_ratio_for_certain() {
    for scale in SCALES {
        let settings = BlockBootstrap::new(4).replicates(999);
        let test = less_a_fee(0.1, scale).bootstrap(&settings).unwrap();
        assert_relative_eq!(test.standard_error, 0.0023090240409, max_relative = 1e-9);
        assert_eq!(test.p_value, 0.001);
        assert!(test.convention.contains("prewhitened as one series"));
    }
}

#[test]
fn a_block_size_can_be_calibrated_for_a_fee() {
    let chosen = less_a_fee(0.1, 1.0).calibrate(&Calibration::new(&[2]).samples(200)).unwrap();
    assert!((0.01..0.1).contains(&chosen.rejection_rates[0].1), "{chosen:?}");
}

#[test]
fn a_multiple_is_named_as_the_reason_by_every_test() {
    let a = returns(0.4, 1);
    for scale in SCALES {
        let pair = SharpeComparison::new(&a, &scaled(&a, 3.0 * scale)).unwrap();
        for refusal in [
            message(pair.jobson_korkie_memmel()),
            message(pair.hac(Kernel::Parzen)),
            message(pair.bootstrap(&BlockBootstrap::new(4))),
            message(pair.calibrate(&Calibration::new(&[2]).samples(5))),
        ] {
            assert!(refusal.contains("multiple"), "{refusal}");
        }
    }
}

fn prewhitened_error(of_first: f64, of_second: f64) -> f64 {
    let first: Vec<f64> = (0..120).map(|t| of_first * (0.4 + f64::from(t * t).sin())).collect();
    let second: Vec<f64> =
        (0..120).map(|t| of_second * (0.2 + f64::from(3 * t * t).cos())).collect();
    let pair = SharpeComparison::new(&first, &second).unwrap();
    pair.prewhitened_hac(Kernel::QuadraticSpectral).unwrap().standard_error
}

/// Against a separate calculation in mpmath, with 60 digits.
#[test]
fn the_capped_filter_is_accurate_wherever_it_is_used() {
    for (of_first, of_second, expected) in [
        (1.0, 1.0, 0.107045486),
        (1e-5, 1e-5, 0.1245848522),
        (1e5, 1e5, 0.1263398504),
        (1.0, 1e2, 0.1171887847),
    ] {
        assert_relative_eq!(prewhitened_error(of_first, of_second), expected, max_relative = 1e-6);
    }
}

#[test]
fn beyond_that_the_units_do_not_matter() {
    for (of_first, of_second) in [(1e-12, 1e-12), (1e12, 1e12), (1e-12, 1e12), (1e7, 1.0)] {
        let expected = prewhitened_error(1.0, 1e-9);
        assert_relative_eq!(prewhitened_error(of_first, of_second), expected, max_relative = 1e-9);
    }
}

/// A resample misses the one period that differs with a probability of (119/120)^120, or 0.366.
#[test]
fn a_constant_resample_counts_against_the_test() {
    for level in [0.1, 0.3, 0.7, 1.3] {
        let mut steady = [level; 120];
        steady[50] += 0.01;
        let pair = SharpeComparison::new(&steady, &returns(0.2, 2)).unwrap();
        let p_value = pair.bootstrap(&BlockBootstrap::new(1)).unwrap().p_value;
        assert!(p_value > 0.35, "{p_value}");
    }
}

#[test]
fn no_test_overflows_or_underflows_at_an_extreme_scale() {
    let p_values = |scale: f64| {
        let [a, b] = [returns(0.5, 1), returns(0.4, 2)].map(|series| scaled(&series, scale));
        let pair = SharpeComparison::new(&a, &b).unwrap();
        let bootstrap = pair.bootstrap(&BlockBootstrap::new(4).replicates(499));
        [bootstrap, pair.hac(Kernel::Parzen)].map(|test| test.unwrap().p_value)
    };
    let [bootstrap, hac] = p_values(1e-20);
    for scale in [1e-140, 1e-90, 1e-80, 1e80, 1e140] {
        assert_eq!(p_values(scale)[0], bootstrap, "{scale:e}");
        assert_relative_eq!(p_values(scale)[1], hac, max_relative = 1e-9);
    }
}
