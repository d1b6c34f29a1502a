//! Corporate indices beside the modelled instruments.

use std::ops::Range;

use tenorline_portfolio::Moments;

use super::Universe;
use crate::Result;

/// Appends the indices to the `mean` and `covariance` of the bonds and swaps, from their returns
/// over the months that open in `window`.
///
/// The indices keep their sample moments. The thesis does not say how they covary with the
/// government bonds, and zero would promise diversification that is not there. So they keep their
/// sample correlation with the bond nearest to them in duration, and covary with the rest through it.
pub(super) fn append(
    universe: &Universe,
    window: Range<usize>,
    durations: &[f64],
    mean: &mut Vec<f64>,
    covariance: &mut Vec<Vec<f64>>,
) -> Result<()> {
    let (maturities, typical) =
        (universe.bonds.maturities(), durations.iter().sum::<f64>() / durations.len() as f64);
    let nearest = (0..maturities.len())
        .min_by(|&a, &b| {
            (maturities[a] - typical).abs().total_cmp(&(maturities[b] - typical).abs())
        })
        .unwrap_or(0);
    let row = |t: usize| {
        let indices =
            universe.corporates.iter().map(|index| Ok(index.total_return(universe.month(t + 1))?));
        [universe.bond_return(t, maturities[nearest])]
            .into_iter()
            .chain(indices)
            .collect::<Result<Vec<f64>>>()
    };
    let sample = Moments::from_returns(&window.map(row).collect::<Result<Vec<_>>>()?)?;

    let scale = Some((sample.covariance()[0][0] * covariance[nearest][nearest]).sqrt().recip())
        .filter(|scale| scale.is_finite())
        .unwrap_or(0.0);
    let with_nearest = covariance[nearest].clone();
    for (row, own) in covariance.iter_mut().zip(&with_nearest) {
        row.extend(sample.covariance()[0][1..].iter().map(|index| index * own * scale));
    }
    for row in &sample.covariance()[1..] {
        covariance.push(
            with_nearest
                .iter()
                .map(|own| row[0] * own * scale)
                .chain(row[1..].iter().copied())
                .collect(),
        );
    }
    mean.extend(&sample.mean()[1..]);
    Ok(())
}
