use tenorline_econometrics::*;

use crate::noise;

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
