//! The paper's three hypotheses, decided from a regression's gap coefficients.

use std::fmt;

use serde::Serialize;
use tenorline_econometrics::{Inference, Restriction};

use crate::Result;

/// The level of the two-sided tests.
const LEVEL: f64 = 0.05;

/// One of the paper's hypotheses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[non_exhaustive]
pub enum Hypothesis {
    /// Returns rise with the gap.
    H1,
    /// Risk rises with the gap.
    H2,
    /// No gap pays better for its risk than another.
    H3,
}

impl Hypothesis {
    /// What it claims, in a few words.
    pub fn claim(self) -> &'static str {
        match self {
            Self::H1 => "return rises with the gap",
            Self::H2 => "risk rises with the gap",
            Self::H3 => "no gap pays better for its risk",
        }
    }
}

impl fmt::Display for Hypothesis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

/// What the tests say of a hypothesis.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decision {
    /// H1 and H2 only: it is not rejected, and the widest gap is significantly above the narrowest.
    Supported,
    /// There is no significant evidence either way.
    NotRejected,
    /// For H1 and H2, some gap is significantly below a narrower one. For H3, some gap differs
    /// significantly from the narrowest, which is how the paper reads its tables.
    Rejected,
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Supported => "supported",
            Self::NotRejected => "not rejected",
            Self::Rejected => "rejected",
        })
    }
}

/// The decision on a hypothesis, and the comparison of two gaps that decided it. Each comparison
/// is a two-sided test at 5%, without a correction for their number.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The hypothesis.
    pub hypothesis: Hypothesis,
    /// The decision.
    pub decision: Decision,
    /// The narrower gap, in years.
    pub narrower_gap: usize,
    /// The wider gap.
    pub wider_gap: usize,
    /// The wider gap's coefficient less the narrower's: the measure times 100.
    pub difference: f64,
    /// The p-value of that difference.
    pub p_value: f64,
}

/// The name of a gap's dummy.
pub(super) fn gap_term(gap: usize) -> String {
    format!("gap{gap}")
}

impl Verdict {
    /// `gaps` are in order, and the first has no dummy. `None` if there is only one.
    pub(super) fn on(
        hypothesis: Hypothesis,
        gaps: &[usize],
        inference: &Inference,
    ) -> Result<Option<Self>> {
        let &[narrowest, .., widest] = gaps else { return Ok(None) };
        let tests = GapTests { hypothesis, gaps, inference };
        let against = if hypothesis == Hypothesis::H3 {
            tests.against_narrowest()?
        } else {
            tests.falls()?
        };
        let strongest = against.into_iter().min_by(|a, b| a.p_value.total_cmp(&b.p_value));
        if let Some(evidence) = strongest.filter(|evidence| evidence.p_value < LEVEL) {
            return Ok(Some(Self { decision: Decision::Rejected, ..evidence }));
        }
        if hypothesis == Hypothesis::H3 {
            return Ok(strongest);
        }
        // A significant fall has been ruled out, so a significant difference is a rise.
        let span = tests.compare(narrowest, widest)?;
        let rises = span.p_value < LEVEL;
        Ok(Some(if rises { Self { decision: Decision::Supported, ..span } } else { span }))
    }
}

/// Comparisons of two gaps, each as a verdict that rejects nothing yet.
struct GapTests<'a> {
    hypothesis: Hypothesis,
    gaps: &'a [usize],
    inference: &'a Inference,
}

impl GapTests<'_> {
    fn against_narrowest(&self) -> Result<Vec<Verdict>> {
        self.gaps[1..].iter().map(|&wider| self.compare(self.gaps[0], wider)).collect()
    }

    /// Every pair in which the wider gap is the lower.
    fn falls(&self) -> Result<Vec<Verdict>> {
        let mut falls = Vec::new();
        for (i, &narrower) in self.gaps.iter().enumerate() {
            for &wider in &self.gaps[i + 1..] {
                if self.coefficient(wider)? < self.coefficient(narrower)? {
                    falls.push(self.compare(narrower, wider)?);
                }
            }
        }
        Ok(falls)
    }

    fn coefficient(&self, gap: usize) -> Result<f64> {
        Ok(if gap == self.gaps[0] { 0.0 } else { self.inference.term(&gap_term(gap))?.estimate })
    }

    fn compare(&self, narrower_gap: usize, wider_gap: usize) -> Result<Verdict> {
        let (narrower, wider) = (gap_term(narrower_gap), gap_term(wider_gap));
        let both = [(wider.as_str(), 1.0), (narrower.as_str(), -1.0)];
        let weights = if narrower_gap == self.gaps[0] { &both[..1] } else { &both };
        Ok(Verdict {
            hypothesis: self.hypothesis,
            decision: Decision::NotRejected,
            narrower_gap,
            wider_gap,
            difference: self.coefficient(wider_gap)? - self.coefficient(narrower_gap)?,
            p_value: self.inference.wald(&[Restriction::new(weights, 0.0)])?.f_p_value,
        })
    }
}
