//! The loadings, and the yield adjustment that makes Nelson-Siegel arbitrage-free.

use nalgebra::{Matrix3, Vector3};
use tenorline_curves::NelsonSiegel;

/// The level, slope and curvature loadings at `x = λτ`; not numbers if `x` is not one.
pub(crate) fn loadings(x: f64) -> Vector3<f64> {
    NelsonSiegel::loadings(x, 1.0).unwrap_or([f64::NAN; 3]).into()
}

/// The derivative of the `loadings` at `x` in `ln λ`.
pub(crate) fn loadings_slope(x: f64, loadings: &Vector3<f64>) -> Vector3<f64> {
    let decay = loadings[1] - loadings[2];
    Vector3::new(0.0, -loadings[2], x * decay - loadings[2])
}

/// The nodes above 0 and the weights of the eight-point Gauss-Legendre rule on [−1, 1].
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// The matrix `J(x)` for which the adjustment at maturity `τ` is `τ² Σⱼₖ (ΣΣ')ⱼₖ Jⱼₖ(λτ)`. It is
/// `½ ∫₀¹ s² l(xs) l(xs)' ds` for the loadings `l`, and `x dJ/dx = ½ l l' − 3J`.
pub(crate) fn convexity(x: f64) -> Matrix3<f64> {
    if x < 1.0 {
        // The closed form cancels here, while quadrature is exact to rounding.
        let term = |s: f64, weight: f64| {
            let at = loadings(x * s);
            at * at.transpose() * (0.25 * weight * s * s)
        };
        return GAUSS
            .iter()
            .map(|&(node, weight)| term(0.5 - 0.5 * node, weight) + term(0.5 + 0.5 * node, weight))
            .sum();
    }
    // Equation (7) of Heeren, from the integrals of uⁿ e⁻ᵘ and uⁿ e⁻²ᵘ over [0, x].
    let decay = (-x).exp();
    let once = [1.0 - decay, 1.0 - decay * (1.0 + x), 2.0 - decay * (2.0 + x * (2.0 + x))];
    let squared = decay * decay;
    let twice = [
        0.5 * (1.0 - squared),
        0.25 * (1.0 - squared * (1.0 + 2.0 * x)),
        0.25 * (1.0 - squared * (1.0 + 2.0 * x * (1.0 + x))),
    ];
    let level_slope = 0.5 * x * x - once[1];
    let level_hump = level_slope - once[2];
    let slope = x - 2.0 * once[0] + twice[0];
    let slope_hump = slope - once[1] + twice[1];
    let hump = slope_hump - once[1] + twice[1] + twice[2];
    Matrix3::new(
        x.powi(3) / 3.0,
        level_slope,
        level_hump,
        level_slope,
        slope,
        slope_hump,
        level_hump,
        slope_hump,
        hump,
    ) / (2.0 * x.powi(3))
}
