use super::Kernel;
use crate::linear::dot;
use crate::{Error, Panel, Result, rounding};

/// How far back a [`Hac`](crate::Hac) estimate looks. A lag `j` has the weight `k(j / b)`.
///
/// The two automatic rules pool the regressors' scores, so they depend on their relative units.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Bandwidth {
    /// This many lags: `b = lags + 1`.
    Lags(usize),
    /// This `b`.
    Fixed(f64),
    /// `floor(4 (n/100)^(2/9))` lags for n rows, the rule of thumb of Newey and West.
    RuleOfThumb,
    /// `floor(0.75 n^(1/3))` lags, the rule of Stock and Watson.
    CubeRoot,
    /// Andrews (1991), from an AR(1) for each score.
    Andrews,
    /// Newey and West (1994), from the first autocovariances of the summed scores. With the
    /// Bartlett kernel it is rounded down to whole lags.
    NeweyWest1994,
}

impl Bandwidth {
    /// `columns` are scores on `panel`; `rows` is the length before any prewhitening.
    pub(super) fn resolve(
        self,
        kernel: Kernel,
        columns: impl Iterator<Item = Vec<f64>>,
        panel: &Panel,
        rows: usize,
        prewhitened: bool,
    ) -> Result<f64> {
        // The rules are solved in integers: at 64 rows a floating-point cube root floors to 2, not 3.
        let n = rows as u128;
        let beyond = |too_many: &dyn Fn(u128) -> bool| {
            (1..).find(|&lags| too_many(lags)).unwrap_or(1) as f64
        };
        match self {
            Self::Lags(lags) => Ok(lags as f64 + 1.0),
            Self::Fixed(bandwidth) if bandwidth > 0.0 && bandwidth.is_finite() => Ok(bandwidth),
            Self::Fixed(bandwidth) => {
                Err(Error::invalid("the bandwidth", bandwidth, "positive and finite"))
            }
            Self::RuleOfThumb => Ok(beyond(&|lags| lags.pow(9) * 10_000 > 4_u128.pow(9) * n * n)),
            Self::CubeRoot => Ok(beyond(&|lags| (4 * lags).pow(3) > 27 * n)),
            Self::Andrews => andrews(kernel, columns, panel),
            Self::NeweyWest1994 => newey_west(kernel, columns, panel, rows, prewhitened),
        }
    }

    pub(super) fn describe(self, kernel: Kernel, bandwidth: f64) -> String {
        let rule = match self {
            Self::Lags(_) | Self::Fixed(_) => "",
            Self::RuleOfThumb => " by floor(4 (n/100)^(2/9))",
            Self::CubeRoot => " by floor(0.75 n^(1/3))",
            Self::Andrews => " by Andrews (1991)",
            Self::NeweyWest1994 => " by Newey and West (1994)",
        };
        match bandwidth - 1.0 {
            lags if kernel == Kernel::QuadraticSpectral || lags.fract() != 0.0 || lags < 0.0 => {
                format!("bandwidth {bandwidth:.4}{rule}")
            }
            1.0 => format!("1 lag{rule}"),
            lags => format!("{lags} lags{rule}"),
        }
    }
}

pub(crate) fn andrews(
    kernel: Kernel,
    columns: impl Iterator<Item = Vec<f64>>,
    panel: &Panel,
) -> Result<f64> {
    let pairs: Vec<(usize, usize)> = panel.neighbours().collect();
    let (mut curvature, mut level) = (0.0, 0.0);
    let mut unit = None;
    for column in columns {
        let Some(Autoregression { rho, squares }) = Autoregression::fit(&column, &pairs) else {
            continue;
        };
        let spectrum = (squares / *unit.get_or_insert(squares) / (1.0 - rho).powi(2)).powi(2);
        let shape = if kernel == Kernel::Bartlett { 1.0 - rho * rho } else { (1.0 - rho).powi(2) };
        curvature += spectrum * (2.0 * rho / shape).powi(2);
        level += spectrum;
    }
    usable(kernel.optimal_bandwidth(curvature / level, panel.rows()))
}

/// The regression of a column on a constant and its own lag.
struct Autoregression {
    rho: f64,
    /// The sum of its squared residuals.
    squares: f64,
}

impl Autoregression {
    /// `None` if, but for rounding, the lag does not vary or explains everything.
    fn fit(column: &[f64], pairs: &[(usize, usize)]) -> Option<Self> {
        let count = pairs.len() as f64;
        let (mut mean_x, mut mean_y) = (0.0, 0.0);
        for &(earlier, later) in pairs {
            mean_x += column[earlier];
            mean_y += column[later];
        }
        (mean_x, mean_y) = (mean_x / count, mean_y / count);
        let (mut xx, mut xy, mut yy) = (0.0, 0.0, 0.0);
        for &(earlier, later) in pairs {
            let (x, y) = (column[earlier] - mean_x, column[later] - mean_y);
            xx += x * x;
            xy += x * y;
            yy += y * y;
        }
        let rho = xy / xx;
        let squares = yy - rho * xy;
        let floor = rounding::OF_VARIANCE * (yy + count * mean_y * mean_y);
        (xx > floor && squares > floor).then_some(Self { rho, squares })
    }
}

fn newey_west(
    kernel: Kernel,
    columns: impl Iterator<Item = Vec<f64>>,
    panel: &Panel,
    rows: usize,
    prewhitened: bool,
) -> Result<f64> {
    let mut total = vec![0.0; panel.rows()];
    columns.for_each(|column| total.iter_mut().zip(column).for_each(|(sum, score)| *sum += score));
    let (growth, order) = match kernel {
        Kernel::Bartlett => (2.0 / 9.0, 1),
        Kernel::Parzen => (4.0 / 25.0, 2),
        Kernel::QuadraticSpectral => (2.0 / 25.0, 2),
    };
    let pilot =
        (if prewhitened { 3.0 } else { 4.0 } * (rows as f64 / 100.0).powf(growth) + 1e-9) as usize;
    let (mut level, mut curvature) = (0.0, 0.0);
    for lag in 0..=pilot {
        let product: f64 = panel
            .lag(&total, lag)?
            .iter()
            .zip(&total)
            .filter_map(|(earlier, now)| Some((*earlier)? * now))
            .sum();
        level += if lag == 0 { product } else { 2.0 * product };
        curvature += 2.0 * (lag as f64).powi(order) * product;
    }
    // Scores add up to zero, so nothing is left if the pilot's lags span the whole series.
    if level.abs() <= rounding::OF_VARIANCE * dot(&total, &total) {
        return Err(too_regular());
    }
    let bandwidth = usable(kernel.optimal_bandwidth((curvature / level).powi(2), rows))?;
    Ok(if kernel == Kernel::Bartlett { bandwidth.floor() + 1.0 } else { bandwidth })
}

fn usable(bandwidth: f64) -> Result<f64> {
    if bandwidth.is_finite() { Ok(bandwidth) } else { Err(too_regular()) }
}

fn too_regular() -> Error {
    let reason =
        "the series is too short or too regular for an automatic bandwidth; give a fixed one";
    Error::Degenerate(reason.into())
}
