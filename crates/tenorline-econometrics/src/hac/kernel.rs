use std::fmt;

/// How the weight of an autocovariance falls with its lag.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// In a straight line, to zero at the bandwidth.
    Bartlett,
    /// Along a cubic, to zero at the bandwidth.
    Parzen,
    /// In a damped wave that never ends. It has the least mean squared error (Andrews, 1991).
    QuadraticSpectral,
}

impl Kernel {
    /// The weight at `x = lag / bandwidth`, for a positive lag.
    pub(crate) fn weight(self, x: f64) -> f64 {
        match self {
            Self::Bartlett => (1.0 - x).max(0.0),
            Self::Parzen if x <= 0.5 => 1.0 - 6.0 * x * x * (1.0 - x),
            Self::Parzen => 2.0 * (1.0 - x).max(0.0).powi(3),
            Self::QuadraticSpectral => match 1.2 * std::f64::consts::PI * x {
                // The closed form cancels near zero.
                z if z < 0.03 => 1.0 - z * z / 10.0 + z.powi(4) / 280.0,
                z if z.is_finite() => 3.0 * (z.sin() / z - z.cos()) / (z * z),
                _ => 0.0,
            },
        }
    }

    /// The last lag that can have a weight.
    pub(crate) fn reach(self, bandwidth: f64) -> usize {
        if self == Self::QuadraticSpectral { usize::MAX } else { (bandwidth.ceil() - 1.0) as usize }
    }

    /// The bandwidth of least mean squared error for `rows` rows, given the relative curvature
    /// `alpha` of the spectrum at frequency zero.
    pub(crate) fn optimal_bandwidth(self, alpha: f64, rows: usize) -> f64 {
        let size = alpha * rows as f64;
        match self {
            Self::Bartlett => 1.1447 * size.cbrt(),
            Self::Parzen => 2.6614 * size.powf(0.2),
            Self::QuadraticSpectral => 1.3221 * size.powf(0.2),
        }
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Bartlett => "Bartlett",
            Self::Parzen => "Parzen",
            Self::QuadraticSpectral => "quadratic-spectral",
        })
    }
}
