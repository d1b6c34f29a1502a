//! The forward pass: what happens to the sources, and then to the mean.

use std::f64::consts::TAU;
use std::ops::Range;

use super::sources::{Move, Source, Sources, covariance_of, sources_of};
use crate::algebra::{Column, to_rows};
use crate::state_space::{Observations, State, StateSpace};
use crate::{Error, Result};

/// Dates on which the same happens to the sources: one date until they settle, then the rest of a run.
#[derive(Debug)]
pub(super) struct Stage<const M: usize> {
    pub dates: Range<usize>,
    pub updates: Vec<Update<M>>,
    /// The sources after a date's data.
    pub filtered: Vec<Source<M>>,
    /// The moves that merge those sources with the shocks.
    pub merge: Range<usize>,
    /// How many sources go on to the next date.
    pub kept: usize,
}

/// What one observation does. Its noise joins the sources, and the one that it reveals leaves them.
#[derive(Debug)]
pub(super) struct Update<const M: usize> {
    pub series: usize,
    pub moves: Range<usize>,
    /// The surprise that one unit of the revealed source causes.
    pub exposure: f64,
    /// One over the surprise's variance: zero if the revealed source was diffuse.
    pub precision: f64,
    /// The change in the mean for a surprise of 1.
    pub gain: Column<M>,
    /// Where the remaining sources' effects begin in [`Filter::effects`].
    pub first_effect: usize,
}

/// A finished forward pass.
#[derive(Debug)]
pub(in crate::state_space) struct Filter<'a, const M: usize> {
    pub(super) model: &'a StateSpace<M>,
    data: &'a Observations,
    sources: Sources<M>,
    pub(super) stages: Vec<Stage<M>>,
    pub(super) effects: Vec<Column<M>>,
    pub(super) means: Vec<Column<M>>,
    /// The prediction errors, laid out as the observations are.
    surprises: Vec<f64>,
    pub log_likelihood: f64,
    /// How many dates began with a diffuse source.
    pub diffuse_dates: usize,
}

impl<'a, const M: usize> Filter<'a, M> {
    pub(in crate::state_space) fn run(
        model: &'a StateSpace<M>,
        data: &'a Observations,
    ) -> Result<Self> {
        let mut filter = Self {
            model,
            data,
            sources: Sources { list: sources_of(&model.start_covariance), moves: Vec::new() },
            stages: Vec::new(),
            effects: Vec::new(),
            means: Vec::with_capacity(data.dates),
            surprises: vec![0.0; data.values.len()],
            log_likelihood: 0.0,
            diffuse_dates: 0,
        };
        filter.find_stages()?;
        filter.require_identified()?;
        filter.filter_means();
        filter.require_finite()?;
        Ok(filter)
    }

    /// The state given the data up to each date.
    pub(in crate::state_space) fn filtered(&self) -> Vec<State<M>> {
        let mut states = Vec::with_capacity(self.means.len());
        for stage in &self.stages {
            let covariance = to_rows(&covariance_of(&stage.filtered));
            let means = &self.means[stage.dates.clone()];
            states.extend(means.iter().map(|&mean| State { mean: mean.into(), covariance }));
        }
        states
    }

    pub(super) fn moves(&self, range: &Range<usize>) -> &[Move] {
        &self.sources.moves[range.clone()]
    }

    pub(super) fn surprise(&self, update: &Update<M>, date: usize) -> f64 {
        self.surprises[update.series * self.data.dates + date]
    }

    fn find_stages(&mut self) -> Result<()> {
        let shocks = sources_of(&self.model.step.shocks);
        for (run, present) in &self.data.runs {
            let mut date = run.start;
            while date < run.end {
                let predicted = self.sources.list.clone();
                let is_diffuse = predicted.iter().any(|source| source.diffuse);
                self.diffuse_dates += usize::from(is_diffuse);

                let mut updates = Vec::with_capacity(present.len());
                for &series in present {
                    updates.push(self.observe(series).ok_or_else(|| no_variance(series, date))?);
                }
                let filtered = self.sources.list.clone();
                let merge = self.predict(&shocks);

                let repeats = !is_diffuse && settled(&predicted, &self.sources.list);
                let dates = date..if repeats { run.end } else { date + 1 };
                date = dates.end;
                let kept = self.sources.list.len();
                self.stages.push(Stage { dates, updates, filtered, merge, kept });
            }
        }
        Ok(())
    }

    /// Takes out the source that a series reveals, or returns `None` if it has no variance.
    fn observe(&mut self, series: usize) -> Option<Update<M>> {
        let (observed, sources) = (&self.model.series[series], &mut self.sources);
        for source in &mut sources.list {
            source.expose(observed);
        }
        sources.list.push(Source::noise(observed.variance));

        let first_move = sources.moves.len();
        let pivot = sources.isolate(0)?;
        sources.swap(pivot, sources.list.len() - 1);
        let revealed = sources.list.pop()?;

        let first_effect = self.effects.len();
        self.effects.extend(sources.list.iter().map(|source| source.effect));
        Some(Update {
            series,
            moves: first_move..sources.moves.len(),
            exposure: revealed.exposure,
            precision: if revealed.diffuse { 0.0 } else { revealed.exposure.powi(-2) },
            gain: revealed.effect / revealed.exposure,
            first_effect,
        })
    }

    /// Carries the sources to the next date, and returns the moves that merge them with the shocks.
    fn predict(&mut self, shocks: &[Source<M>]) -> Range<usize> {
        let (transition, sources) = (&self.model.step.transition, &mut self.sources);
        for source in &mut sources.list {
            source.advance(transition);
        }
        sources.list.extend_from_slice(shocks);
        let first_move = sources.moves.len();
        let kept = sources.reduce();
        sources.list.truncate(kept);
        first_move..sources.moves.len()
    }

    fn filter_means(&mut self) {
        let (model, data) = (self.model, self.data);
        let mut mean = model.start_mean;
        let mut deviance = data.count as f64 * TAU.ln();
        for stage in &self.stages {
            let logs: f64 = stage.updates.iter().map(|update| update.exposure.abs().ln()).sum();
            deviance += 2.0 * logs * stage.dates.len() as f64;
            for date in stage.dates.clone() {
                let mut squares = 0.0;
                for update in &stage.updates {
                    let series = &model.series[update.series];
                    let at = update.series * data.dates + date;
                    let surprise = data.values[at] - series.offset - series.loadings.dot(&mean);
                    mean += update.gain * surprise;
                    squares += surprise * update.precision * surprise;
                    self.surprises[at] = surprise;
                }
                deviance += squares;
                self.means.push(mean);
                mean = model.intercept + model.step.transition * mean;
            }
        }
        self.log_likelihood = -0.5 * deviance;
    }

    fn require_identified(&self) -> Result<()> {
        let left = self.sources.list.iter().filter(|source| source.diffuse).count();
        if left == 0 {
            return Ok(());
        }
        let all = self.model.start_covariance.iter().filter(|entry| entry.is_infinite()).count();
        Err(Error::Degenerate(format!(
            "the data do not identify the state: they determine {} of the {all} diffuse directions \
             of its start; add dates or series that show the rest, or give those states a known start",
            all - left
        )))
    }

    fn require_finite(&self) -> Result<()> {
        let mut sources = self.stages.iter().flat_map(|stage| &stage.filtered);
        if self.log_likelihood.is_finite()
            && self.means.iter().flatten().all(|mean| mean.is_finite())
            && sources.all(|source| source.effect.norm_squared().is_finite())
        {
            return Ok(());
        }
        let reason = "the state overflows; check the transition, and the scale of the data";
        Err(Error::Degenerate(reason.into()))
    }
}

fn no_variance(series: usize, date: usize) -> Error {
    Error::Degenerate(format!(
        "an observation has no variance under the model (series {} in row {}); give each series some noise",
        series + 1,
        date + 1
    ))
}

/// Whether the sources agree to thirteen digits, at the scale of each source and of each state.
fn settled<const M: usize>(old: &[Source<M>], new: &[Source<M>]) -> bool {
    let sizes = new.iter().fold(Column::zeros(), |sizes, source| source.effect.abs().sup(&sizes));
    old.len() == new.len()
        && old.iter().zip(new).all(|(old, new)| {
            let (change, size) = (new.effect - old.effect, new.effect.amax());
            (0..M).all(|i| change[i].abs() <= 1e-13 * size.min(sizes[i]))
        })
}
