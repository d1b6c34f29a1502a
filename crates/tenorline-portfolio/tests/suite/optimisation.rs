use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use serde_json::Value;
use tenorline_portfolio::*;

fn pair(mean: [f64; 2], variances: [f64; 2], budget: f64) -> Problem {
    let moments = Moments::new(&mean, &[vec![variances[0], 0.0], vec![0.0, variances[1]]]).unwrap();
    Problem::new(&["a", "b"])
        .moments(moments)
        .constraint(Constraint::budget(budget))
        .constraint(Constraint::long_only())
}

#[test]
fn maximum_sharpe_needs_a_positive_excess_return() {
    let problem = pair([0.01, 0.02], [0.01, 0.04], 1.0);
    assert_abs_diff_eq!(
        &problem.solve(&MaxSharpe::new(0.0)).unwrap().weights[..],
        &[2.0 / 3.0, 1.0 / 3.0][..],
        epsilon = 1e-10
    );
    assert_eq!(problem.solve(&MaxSharpe::new(0.03)), Err(Error::NoPositiveExcessReturn));
    assert_eq!(
        problem.constraint(Constraint::bounds("b", 0.0, 0.4)).solve(&MaxSharpe::new(0.015)),
        Err(Error::NoPositiveExcessReturn)
    );
}

#[test]
fn an_indefinite_covariance_is_refused() {
    assert!(
        Moments::new(&[0.0; 2], &[vec![0.25, 0.47], vec![0.47, 0.20]])
            .unwrap_err()
            .to_string()
            .contains("indefinite")
    );
    assert!(
        Moments::new(&[0.0; 2], &[vec![1.0, 0.1], vec![0.2, 1.0]]).is_err()
            && Moments::new(&[f64::NAN], &[vec![1.0]]).is_err()
    );
}

#[test]
fn the_scale_of_the_budget_or_the_risk_does_not_matter() {
    for (budget, scale) in
        [(1e9, 0.01), (1e-9, 0.01), (1.0, 1e-4), (1.0, 1e-8), (1.0, 1e-10), (1e12, 1e8)]
    {
        let problem = pair([0.01, 0.02], [scale, 4.0 * scale], budget);
        assert_relative_eq!(
            &problem.solve(&MinVariance).unwrap().weights[..],
            &[0.8 * budget, 0.2 * budget][..],
            max_relative = 1e-10
        );
        assert_relative_eq!(
            problem.solve(&MaxSharpe::new(0.0)).unwrap().weights[0],
            budget * 2.0 / 3.0,
            max_relative = 1e-9
        );
    }
}

#[test]
fn an_infeasible_problem_names_the_conflict_and_the_reach() {
    let problem = pair([0.0; 2], [1.0; 2], 1.0).constraint(Constraint::turnover(&[0.5, 0.5], 2.0));
    for target in [12.0, 10.00001] {
        let error = problem
            .clone()
            .constraint(Constraint::duration(&[2.0, 10.0], target))
            .solve(&MinVariance)
            .unwrap_err();
        assert!(
            error.to_string().starts_with("these constraints conflict: budget, ")
                && error.to_string().ends_with(&format!(
                    "duration; the duration can be from 2.0000 to 10.0000, but not {target}"
                )),
            "{error}"
        );
    }
    assert_eq!(
        problem
            .constraint(Constraint::duration(&[2.0, 10.0], 10.0))
            .solve(&MinVariance)
            .unwrap()
            .weights[0],
        0.0
    );
}

#[test]
fn bad_problems_have_their_own_outcomes() {
    let free = Problem::new(&["a", "b"])
        .moments(Moments::new(&[0.01, 0.02], &[vec![0.0; 2], vec![0.0, 0.04]]).unwrap());
    assert_eq!(free.solve(&MeanVariance::new(1.0)), Err(Error::Unbounded));
    assert_eq!(
        pair([0.01, 0.02], [0.0, 0.04], 1.0).solve(&MaxSharpe::new(0.0)),
        Err(Error::Unbounded)
    );
    let bad = [
        Constraint::bounds("c", 0.0, 1.0),
        Constraint::bounds("a", 1.0, 0.0),
        Constraint::duration(&[1.0], 1.0),
        Constraint::budget(f64::NAN),
    ];
    assert!(bad.into_iter().all(|constraint| matches!(
        free.clone().constraint(constraint).solve(&MinConcentration),
        Err(Error::Invalid { .. })
    )));
    assert!(matches!(Problem::new(&["a"]).solve(&MinVariance), Err(Error::Invalid { .. })));
}

#[test]
fn overlays_need_no_budget_and_ties_go_to_the_cheapest() {
    let problem = Problem::new(&["a", "b"])
        .overlays(&["dear", "cheap"])
        .constraint(Constraint::budget(1.0))
        .constraint(Constraint::long_only());
    let needs = [0.0, 0.0, 0.1, 0.15];
    let problem =
        problem.constraint(Constraint::duration(&[2.0, 10.0, 10.0, 20.0], 10.0)).tie_break(&needs);
    assert_abs_diff_eq!(
        &problem.solve(&MinConcentration).unwrap().weights[..],
        &[0.5, 0.5, 0.0, 0.2][..],
        epsilon = 1e-10
    );
    let limited =
        problem.constraint(Constraint::collateral(&needs, 0.015)).solve(&MinConcentration).unwrap();
    assert_abs_diff_eq!(&limited.weights[..], &[0.25, 0.75, 0.0, 0.1][..], epsilon = 1e-10);
    assert!(limited.binding().any(|limit| limit.name == "collateral" && limit.shadow_price < 0.0));
}

/// Against cvxpy 1.9, through `tests/cvxpy/generate.py`.
#[test]
fn solutions_and_shadow_prices_match_cvxpy() {
    for case in &serde_json::from_str::<Vec<Value>>(include_str!("../cvxpy/cases.json")).unwrap() {
        let (number, list) = (
            |key: &str| case[key].as_f64().unwrap(),
            |key: &str| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap(),
        );
        let names: Vec<String> = (0..list("durations").len()).map(|i| i.to_string()).collect();
        let (assets, swaps) = names.split_at(list("mean").len());
        let problem = Problem::new(assets)
            .overlays(swaps)
            .moments(
                Moments::new(
                    &list("mean"),
                    &serde_json::from_value::<Vec<_>>(case["covariance"].clone()).unwrap(),
                )
                .unwrap(),
            )
            .constraint(Constraint::budget(1.0))
            .constraint(Constraint::long_only())
            .constraint(Constraint::duration(&list("durations"), number("target")))
            .constraint(Constraint::collateral(&list("needs"), number("limit")))
            .constraint(Constraint::turnover(&list("previous"), number("turnover")));
        let problem = assets.iter().fold(problem, |problem, name| {
            problem.constraint(Constraint::bounds(name, f64::NEG_INFINITY, number("cap")))
        });
        let objectives: [&dyn Objective; 4] = [
            &MinConcentration,
            &MinVariance,
            &MeanVariance::new(number("gamma")),
            &MaxSharpe::new(0.0),
        ];
        let solution = problem
            .solve(
                objectives
                    .into_iter()
                    .find(|objective| case["objective"] == objective.name())
                    .unwrap(),
            )
            .unwrap();
        assert_relative_eq!(solution.value, number("value"), max_relative = 1e-7);
        assert_abs_diff_eq!(
            &solution.weights[..assets.len()],
            &list("weights")[..],
            epsilon = 2e-5
        );
        let price =
            solution.limits.iter().find(|limit| limit.name == "duration").unwrap().shadow_price;
        assert_relative_eq!(price, number("duration_price"), max_relative = 1e-3, epsilon = 1e-8);
    }
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn no_direct_search_beats_maximum_sharpe(returns in prop::collection::vec(prop::collection::vec(-0.05..0.07, 3), 12), cap in 0.4..1.0) {
        let moments = Moments::from_returns(&returns).unwrap();
        let sharpe = |w: [f64; 3]| (0..3).map(|i| w[i] * moments.mean()[i]).sum::<f64>() / (0..9).map(|k| w[k / 3] * moments.covariance()[k / 3][k % 3] * w[k % 3]).sum::<f64>().sqrt();
        let grid = (0..=200).flat_map(|i| (0..=200).map(move |j| (cap * f64::from(i) / 200.0, f64::from(j) / 200.0)));
        let searched = grid.map(|(first, split)| sharpe([first, (1.0 - first) * split, (1.0 - first) * (1.0 - split)])).fold(f64::MIN, f64::max);
        let problem = Problem::new(&["a", "b", "c"]).moments(moments.clone()).constraint(Constraint::budget(1.0)).constraint(Constraint::long_only());
        let solve = |cap: f64| problem.clone().constraint(Constraint::bounds("a", -1.0, cap)).solve(&MaxSharpe::new(0.0));
        match solve(cap) {
            Ok(best) => {
                prop_assert!((-1e-10..1e-3).contains(&(best.value - searched)));
                let slope = (solve(cap + 1e-6).unwrap().value - best.value) / 1e-6;
                prop_assert!((best.limits[4].shadow_price - slope).abs() < 1e-4);
            }
            Err(error) => prop_assert!(error == Error::NoPositiveExcessReturn && searched <= 0.0),
        }
    }
}
