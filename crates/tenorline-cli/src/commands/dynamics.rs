use std::path::PathBuf;

use serde_json::{Value, json};
use tenorline::alm::samples;
use tenorline::curves::maturity_label;
use tenorline::io::write_whole;
use tenorline::prelude::*;
use tenorline::term_structure::{
    Anchored, AnchoredModel, DieboldLi, Family, MaturityErrors, RollingErrors, fill_missing_months,
    quoted_maturities,
};

use super::CONTINUOUS_ZERO;
use super::dynamics_view::{self as view, Expected, FACTOR_NAMES, Forecast};
use super::models::{ModelName, dynamic_model, warn_of, warn_of_many};
use super::span::labels;
use crate::arguments::{FACTORS, choice, maturity, positive};
use crate::failure::{Failure, Result};
use crate::input::{Input, Loaded, Origin, whole_months};
use crate::notices::note;
use crate::output::{Output, merged};
use crate::view::Document;
use crate::view::format::{count, fixed};

const MODELS: &[(&str, ModelName)] =
    &[("dns", ModelName::Dns), ("afns", ModelName::Afns), ("diebold-li", ModelName::DieboldLi)];

#[derive(Debug, clap::Args)]
pub(crate) struct Arguments {
    /// Rate files at a regular frequency; continuous zero rates unless stated
    files: Vec<PathBuf>,
    /// Dynamic or arbitrage-free Nelson-Siegel, or the two-step model of Diebold and Li
    #[arg(long, default_value = "dns", value_parser = choice(MODELS))]
    model: ModelName,
    /// Whether level, slope and curvature affect each other [default: correlated; independent for diebold-li]
    #[arg(long, value_parser = choice(FACTORS))]
    factors: Option<Factors>,
    /// Use only these maturities
    #[arg(long, value_name = "3M,2Y,…", value_delimiter = ',', value_parser = maturity)]
    maturities: Vec<f64>,
    /// Fix the decay rate, per year
    #[arg(long, value_parser = positive)]
    lambda: Option<f64>,
    /// Bound mean reversion: the least half-life of any combination of the factors, such as 1M
    #[arg(long, value_name = "TIME", value_parser = maturity)]
    min_half_life: Option<f64>,
    /// Add the forecast change to the last observed curve, not to the model's own
    #[arg(long)]
    anchored: bool,
    /// How far to forecast
    #[arg(long, default_value = "1Y", value_parser = maturity)]
    horizon: f64,
    /// Also refit on rolling windows of N dates, and compare forecasts with the random walk
    #[arg(long, value_name = "N")]
    window: Option<usize>,
    /// Let those windows grow from the first date; --window is then the shortest
    #[arg(long, requires = "window")]
    expanding: bool,
    /// The horizons of those forecasts, in dates
    #[arg(
        long,
        value_name = "N,…",
        value_delimiter = ',',
        default_value = "1,6,12",
        requires = "window"
    )]
    steps: Vec<usize>,
    /// Use only the last date of each month
    #[arg(long)]
    month_ends: bool,
    /// Store the fit as JSON, for the library to read
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

/// A fitted model's results in each form.
struct Results {
    document: Document,
    json: Value,
    parameters: Vec<Parameter>,
}

/// A row of the CSV.
struct Parameter {
    name: String,
    value: f64,
    standard_error: Option<f64>,
}

impl Parameter {
    fn exact(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, standard_error: None }
    }
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    arguments.input.expect(&arguments.files)?;
    arguments.output.protect_with(arguments.save.as_ref(), &arguments.files)?;
    let (history, origin) = arguments.history()?;
    let Results { mut document, json, parameters } = match arguments.model.family() {
        Some(family) => arguments.by_likelihood(family, &history)?,
        None => arguments.in_two_steps(&history)?,
    };
    origin.add_to(&mut document);
    arguments.add_settings(&mut document, &history);

    let shared =
        json!({ "input": origin, "model": arguments.model, "factors": arguments.factors() });
    arguments.output.emit(&document, &merged(shared, json), |csv| {
        csv.header(["parameter", "value", "standard_error"])?;
        for parameter in &parameters {
            csv.row(&[&parameter.name], [Some(parameter.value), parameter.standard_error])?;
        }
        Ok(())
    })
}

impl Arguments {
    fn factors(&self) -> Factors {
        self.factors.unwrap_or(self.model.usual_factors())
    }

    fn history(&self) -> Result<(YieldHistory, Origin)> {
        let mut maturities = self.maturities.clone();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        let mut request = RateRequest::new(CONTINUOUS_ZERO);
        if !maturities.is_empty() {
            request = request.maturities(&maturities);
        }
        let Loaded { mut history, origin, .. } =
            self.input.rates(&self.files, request, samples::zero_yields)?;
        let is_monthly = history.month_ends().dates().len() == history.dates().len();
        if self.month_ends || is_monthly && history.missing_months().is_empty() {
            history = whole_months(&history);
        }
        if let Some(filled) = fill_missing_months(&history) {
            let missing = history.missing_months();
            note(format!(
                "the rates skip {}, first {}; the model takes their yields as unknown",
                count(missing.len(), "month"),
                missing[0]
            ));
            history = fill_missing_months(&whole_months(&history)).unwrap_or(filled);
        }
        history = history.convert(CONTINUOUS_ZERO)?;
        if maturities.is_empty() {
            maturities = self.fittable_maturities(&history)?;
        }
        Ok((history.select(&maturities)?, origin))
    }

    /// The maturities that have rates wherever a model is fitted, with notice of the others.
    fn fittable_maturities(&self, history: &YieldHistory) -> Result<Vec<f64>> {
        let dates = history.dates().len();
        let window = self.window.unwrap_or(dates).clamp(1, dates);
        let nearest = self.steps.iter().copied().min().unwrap_or(0);
        let last_end = if self.expanding { window } else { dates.saturating_sub(nearest) };
        let quoted = quoted_maturities(&history.window(0..last_end.max(window))?, window);
        let mut sparse = history.maturities().to_vec();
        // If that holds for all of them, the model says what is wrong.
        if quoted.is_empty() {
            return Ok(sparse);
        }
        sparse.retain(|maturity| !quoted.contains(maturity));
        if !sparse.is_empty() {
            let place = if self.window.is_some() { "some window" } else { "the chosen period" };
            note(format!("left out {}, with under two rates in {place}", labels(&sparse)));
        }
        Ok(quoted)
    }

    fn by_likelihood(&self, family: Family, history: &YieldHistory) -> Result<Results> {
        let model = dynamic_model(family, self.factors(), self.min_half_life);
        let model = self.lambda.map_or(model, |lambda| model.fixed_lambda(lambda));
        let fit = model.fit(history)?;
        let estimates = fit.estimates()?;
        let sentence = view::likelihood_sentence(&fit);
        let (mut document, forecast) =
            self.forecast(&model, &fit, fit.errors_by_maturity(), history, &sentence)?;
        view::add_likelihood_fit(&mut document, &fit, &estimates);
        let rolling = self.test_out_of_sample(model, history, &mut document)?;
        if let Some(path) = &self.save {
            write_whole(path, &serde_json::to_vec(&fit)?)?;
        }

        let mut states = Vec::new();
        for (t, date) in history.dates().iter().enumerate() {
            let (filtered, smoothed) = (&fit.factors().filtered[t], &fit.factors().smoothed[t]);
            states.push(
                json!({ "date": date, "filtered": filtered.mean, "smoothed": smoothed.mean }),
            );
        }
        let json = json!({
            "log_likelihood": fit.log_likelihood(),
            "lambda": fit.parameters().lambda(),
            "converged": fit.converged(),
            "observations": fit.observations(),
            "aic": fit.aic(),
            "sic": fit.sic(),
            "at_bounds": fit.at_bounds(),
            "shortest_half_life": fit.parameters().shortest_half_life(),
            "parameters": fit.parameters(),
            "estimates": estimates,
            "rolling": rolling,
            "states": states,
        });
        let mut parameters = vec![Parameter::exact("log_likelihood", fit.log_likelihood())];
        for estimate in estimates {
            let (value, standard_error) = (estimate.value, estimate.standard_error);
            parameters.push(Parameter { name: estimate.name, value, standard_error });
        }
        Ok(Results { document, json: merged(json, forecast), parameters })
    }

    fn in_two_steps(&self, history: &YieldHistory) -> Result<Results> {
        if self.save.is_some() || self.min_half_life.is_some() {
            return Err(Failure::usage("--save and --min-half-life need --model dns or afns"));
        }
        let model = DieboldLi::new().factors(self.factors());
        let model = self.lambda.map_or(model, |lambda| model.lambda(lambda));
        let fit = model.fit(history)?;
        let estimate = fit.estimate();
        let sentence = format!(
            "The fit is by least squares, with λ fixed at {} a year.",
            fixed(estimate.lambda, 4)
        );
        let (mut document, forecast) =
            self.forecast(&model, &fit, fit.errors_by_maturity(), history, &sentence)?;
        view::add_two_step_fit(&mut document, &fit, history);
        let rolling = self.test_out_of_sample(model, history, &mut document)?;

        let json = json!({ "lambda": estimate.lambda, "two_step": estimate, "rolling": rolling });
        let mut parameters = vec![Parameter::exact("lambda", estimate.lambda)];
        for (i, factor) in FACTOR_NAMES.iter().enumerate() {
            parameters
                .push(Parameter::exact(format!("intercept[{factor}]"), estimate.intercept[i]));
            for (lagged, value) in FACTOR_NAMES.iter().zip(estimate.transition[i]) {
                parameters.push(Parameter::exact(format!("transition[{factor},{lagged}]"), value));
            }
        }
        Ok(Results { document, json: merged(json, forecast), parameters })
    }

    /// The forecast of any `fit`, as a new document and as JSON keys.
    fn forecast(
        &self,
        model: &dyn Forecaster,
        fit: &dyn CurveForecast,
        errors: Vec<MaturityErrors>,
        history: &YieldHistory,
        estimation: &str,
    ) -> Result<(Document, Value)> {
        let anchored = self.anchored.then(|| Anchored::at_last_date(fit, history)).transpose()?;
        let followed: &dyn CurveForecast = anchored.as_ref().map_or(fit, |anchored| anchored);
        let warnings = followed.warnings(self.horizon, history.maturities());
        warn_of(&warnings);
        let distribution = followed.distribution(self.horizon, history.maturities())?;
        let covariance = distribution.covariance();
        let expected = |(i, &maturity): (usize, &f64)| Expected {
            maturity,
            mean: distribution.mean()[i],
            deviation: covariance[i][i].sqrt(),
        };
        let forecast = Forecast {
            model: model.name(),
            history,
            errors,
            horizon: self.horizon,
            yields: history.maturities().iter().enumerate().map(expected).collect(),
            has_warnings: !warnings.is_empty(),
        };
        let json = json!({ "errors": forecast.errors, "horizon": self.horizon, "forecast": forecast.yields, "warnings": warnings });
        Ok((view::describe(&forecast, estimation), json))
    }

    fn test_out_of_sample(
        &self,
        model: impl Forecaster + Copy,
        history: &YieldHistory,
        document: &mut Document,
    ) -> Result<Option<RollingErrors>> {
        let Some(window) = self.window else { return Ok(None) };
        let anchored = AnchoredModel(model);
        let model: &dyn Forecaster = if self.anchored { &anchored } else { &model };
        let test = if self.expanding { RollingErrors::expanding } else { RollingErrors::new };
        let rolling = test(model, history, window, &self.steps)?;
        warn_of_many(&rolling.warnings, rolling.windows);
        view::add_rolling(document, &rolling, self.expanding);
        Ok(Some(rolling))
    }

    fn add_settings(&self, document: &mut Document, history: &YieldHistory) {
        document.basis.push(if self.anchored {
            format!("Forecast: the model's change, added to the yields of {}.", history.last_date())
        } else {
            "Forecast: from the model's own curve, so its fitting errors count as expected moves; --anchored starts from the last yields.".into()
        });
        if let Some(years) = self.min_half_life {
            document
                .basis
                .push(format!("Mean reversion: no half-life under {}.", maturity_label(years)));
        }
        self.input.add_settings(document);
        document.setting("model", self.model);
        document.setting("factors", self.factors());
        document.setting("maturities", history.maturities());
        document.setting("month_ends", self.month_ends);
        document.setting("lambda", self.lambda);
        document.setting("min_half_life", self.min_half_life);
        document.setting("anchored", self.anchored);
        document.setting("horizon", self.horizon);
        if let Some(window) = self.window {
            document.setting("window", window);
            document.setting("expanding", self.expanding);
            document.setting("steps", &self.steps);
        }
    }
}
