//! The base case and the scenarios, in one list.

use super::scenario::OwnScenario;
use crate::eve::Scenario;

/// The name of the case without a shock.
pub(super) const BASE: &str = "base";

/// What a scenario makes of implied volatility.
const STRESSED_VOLATILITY: f64 = 1.25;

/// Today's rates, or a scenario.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Case {
    pub name: String,
    /// The supervisory scenario whose multipliers hold.
    pub like: Option<Scenario>,
    /// Whether it counts in the outlier tests.
    pub is_supervisory: bool,
    pub has_value: bool,
    pub has_income: bool,
}

impl Case {
    /// The base case first, then the six, then the user's `own`.
    pub(super) fn all(own: &[OwnScenario]) -> Vec<Self> {
        let base = Self {
            name: BASE.into(),
            like: None,
            is_supervisory: false,
            has_value: true,
            has_income: true,
        };
        let mut cases = vec![base];
        for &scenario in Scenario::ALL {
            cases.push(Self {
                name: scenario.to_string(),
                like: Some(scenario),
                is_supervisory: true,
                has_value: true,
                has_income: matches!(scenario, Scenario::ParallelUp | Scenario::ParallelDown),
            });
        }
        for scenario in own {
            cases.push(Self {
                name: scenario.name.clone(),
                like: scenario.like,
                is_supervisory: false,
                has_value: scenario.paths.is_empty(),
                has_income: true,
            });
        }
        cases
    }

    pub(super) fn volatility(&self, today: f64) -> f64 {
        if self.like.is_some() { STRESSED_VOLATILITY * today } else { today }
    }
}
