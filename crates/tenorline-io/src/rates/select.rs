//! Which of the series in all the files make the history.

use std::collections::{HashMap, HashSet};

use super::file::RateFile;
use super::label::Trust;
use super::request::{QuoteKind, RateRequest};
use super::series::{NOT_VOUCHED, Series};
use super::shape::NO_MATURITY;
use super::vocabulary::Market;
use crate::error::{Error, Result, Setting, quoted, some_of, some_quoted};
use crate::plan::account::{Column, Content};
use crate::plan::draft::left_out;
use crate::role::Role;
use crate::values::meaning::Meaning;
use crate::values::name::{is_same, key};
use crate::values::words::words;
use tenorline_curves::maturity_label;

/// The name by which the user chooses the series that have no family.
const PLAIN: &str = "plain";

/// Leaves out the series of other families and of other kinds than those asked for.
pub(super) fn select(files: &mut [RateFile], request: &RateRequest) -> Result<()> {
    keep_stated_families(files)?;
    keep_nearest_kind(files, request);
    if kept(files).next().is_none() {
        return Err(no_rates(files));
    }
    check_markets(files)?;
    for file in files {
        check_families(file)?;
    }
    Ok(())
}

/// The series that are kept, each with its file.
pub(super) fn kept<'f, 'a>(
    files: &'f [RateFile<'a>],
) -> impl Iterator<Item = (&'f RateFile<'a>, &'f Series)> + Clone {
    files
        .iter()
        .flat_map(|file| file.series.iter().filter(|own| own.is_kept()).map(move |own| (file, own)))
}

pub(super) fn family(series: &Series) -> &str {
    if series.label.family.is_empty() { PLAIN } else { &series.label.family }
}

/// The families of some `series`, each once.
fn families<'s>(series: impl Iterator<Item = &'s Series>) -> Vec<String> {
    let mut seen = HashSet::new();
    series.map(family).filter(|name| seen.insert(key(name))).map(String::from).collect()
}

/// The `families` that a user means by `wanted`: the one of that name, or else those with all its words.
fn meant(families: &[String], wanted: &str) -> Vec<String> {
    let exact = families.iter().find(|name| is_same(name, wanted.trim()));
    let has_words = |name: &&String| {
        let own = words(name);
        words(wanted).iter().all(|word| own.contains(word))
    };
    exact.map_or_else(
        || families.iter().filter(has_words).cloned().collect(),
        |name| vec![name.clone()],
    )
}

fn keep_stated_families(files: &mut [RateFile]) -> Result<()> {
    let is_candidate = |series: &Series| series.is_kept() && series.label.trust != Trust::Stated;
    let all =
        families(files.iter().flat_map(|file| &file.series).filter(|series| is_candidate(series)));
    let mut keys_meant: HashMap<&String, HashSet<String>> = HashMap::new();
    for file in files {
        let stated = &file.draft.body.reader.families;
        if stated.is_empty() {
            continue;
        }
        for wanted in stated {
            let keys = || meant(&all, wanted).iter().map(|name| key(name)).collect();
            keys_meant.entry(wanted).or_insert_with(keys);
        }
        if let Some(unknown) = stated.iter().find(|wanted| keys_meant[wanted].is_empty()) {
            if all.iter().all(|name| name == PLAIN) {
                file.draft.notices.push(format!(
                    "has no families, so the stated {} has no effect here",
                    quoted(unknown)
                ));
                continue;
            }
            let cause = format!(
                "there is no family {} of yields; there are {}",
                quoted(unknown),
                some_quoted(&all)
            );
            return Err(Error::new(&file.draft.plan.file, cause).asking(Setting::Family, all));
        }
        let is_chosen = |own: &str| stated.iter().any(|wanted| keys_meant[wanted].contains(own));
        // A file that names no family at all, such as one of short rates, goes with any.
        if file.series.iter().any(|series| is_candidate(series) && !series.label.family.is_empty())
        {
            for series in file.series.iter_mut().filter(|series| is_candidate(series)) {
                if !is_chosen(&key(family(series))) {
                    series.leave("of another family than the one stated");
                }
            }
        }
    }
    Ok(())
}

/// How near a series comes to a request. Earlier variants are nearer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Nearness {
    WantedParameters,
    WantedKind {
        other_market: bool,
    },
    Parameters,
    OtherKind {
        other_market: bool,
    },
    /// Rates that no publisher describes. They go with any other rates.
    Unstated,
}

fn keep_nearest_kind(files: &mut [RateFile], request: &RateRequest) {
    let kind = request.quote.unwrap_or(QuoteKind::of(request.default));
    let nearness = |series: &Series| {
        let published =
            series.label.published.and_then(|own| Some((own.convention?, own.are_swaps)));
        match (series.label.meaning, published) {
            (Meaning::Parameter(_), _) if request.curves => Nearness::WantedParameters,
            (Meaning::Parameter(_), _) => Nearness::Parameters,
            (_, Some((convention, are_swaps))) if QuoteKind::of(convention) == kind => {
                Nearness::WantedKind { other_market: are_swaps != request.swaps }
            }
            (_, Some((_, are_swaps))) => {
                Nearness::OtherKind { other_market: are_swaps != request.swaps }
            }
            (_, None) => Nearness::Unstated,
        }
    };
    let all = || kept(files).map(|(_, series)| nearness(series));
    let has_unstated = all().any(|own| own == Nearness::Unstated);
    let Some(nearest) = all().filter(|&own| !(has_unstated && own == Nearness::Parameters)).min()
    else {
        return;
    };
    for series in files.iter_mut().flat_map(|file| &mut file.series) {
        let goes_along =
            nearness(series) == Nearness::Unstated && nearest != Nearness::WantedParameters;
        if nearness(series) != nearest && !goes_along {
            series.leave("another kind of rate than the one used");
        }
    }
}

/// Fails if the series are of two countries, currencies or published curves, unless the user chose each.
fn check_markets(files: &[RateFile]) -> Result<()> {
    let is_chosen = |file: &RateFile| file.draft.body.reader.families.len() > 1;
    let mut first_seen: Vec<(Market, &RateFile, &Series)> = Vec::new();
    for (file, series) in kept(files).filter(|(file, _)| !is_chosen(file)) {
        for market in series.label.all_markets() {
            if let Some((_, other_file, other)) =
                first_seen.iter().find(|known| known.0.excludes(&market))
            {
                let (own_name, other_name) = (&file.draft.plan.file, &other_file.draft.plan.file);
                let elsewhere = if own_name == other_name {
                    String::new()
                } else {
                    format!(" in {other_name}")
                };
                let cause = format!(
                    "the curve {} cannot be merged with {}{elsewhere}",
                    quoted(family(series)),
                    quoted(family(other))
                );
                if is_same(family(series), family(other)) {
                    let cause = format!(
                        "this is another kind of rate than that{elsewhere}; give only one kind"
                    );
                    return Err(Error::new(own_name, cause));
                }
                let choices = families(kept(files).map(|(_, series)| series));
                return Err(Error::new(own_name, cause).asking(Setting::Family, choices));
            }
            if first_seen.iter().all(|known| known.0 != market) {
                first_seen.push((market, file, series));
            }
        }
    }
    Ok(())
}

/// Fails if a file has series of two families at one maturity, and gives notice if it joins families.
fn check_families(file: &mut RateFile) -> Result<()> {
    let kept = || file.series.iter().filter(|series| series.is_kept());
    let mut by_meaning: HashMap<(bool, u64), &Series> = HashMap::new();
    for series in kept() {
        let (slot, what) = match series.label.meaning {
            Meaning::Rate(years) => ((true, years.to_bits()), maturity_label(years)),
            Meaning::Parameter(index) => ((false, index as u64), "one parameter".into()),
            _ => continue,
        };
        let other = *by_meaning.entry(slot).or_insert(series);
        let is_stated = [series, other].iter().any(|own| own.label.trust == Trust::Stated);
        let in_two_columns = series.values != other.values && !is_same(&series.name, &other.name);
        let (line, column) = series.place;
        let clash = |remedy: &str| {
            let names = some_quoted([&other.name, &series.name]);
            file.draft.body.table.error(
                line,
                column,
                format!("there are several series at {what}, {names}{remedy}"),
            )
        };
        if !is_stated && !is_same(family(series), family(other)) {
            return Err(clash("").asking(Setting::Family, families(kept())));
        } else if is_stated && in_two_columns {
            let columns = [other, series].map(|own| file.shape.values[own.values].column);
            return Err(clash("; leave one out")
                .asking(Setting::Role(Role::Ignore), file.draft.body.choices(&columns)));
        }
    }
    let mut joined = families(kept());
    joined.retain(|name| name != PLAIN);
    if joined.len() > 1 {
        file.draft
            .notices
            .push(format!("joined the families {} into one curve", some_quoted(joined)));
    }
    Ok(())
}

fn no_rates(files: &mut [RateFile]) -> Error {
    files.iter_mut().for_each(RateFile::record_series);
    let lacks_maturity = |column: &&Column| {
        column.holds == Content::Numbers
            && [NO_MATURITY, NOT_VOUCHED].contains(&column.evidence.as_str())
    };
    let choices = |file: &RateFile| {
        let plan = &file.draft.plan;
        let columns: Vec<usize> =
            plan.columns.iter().filter(lacks_maturity).map(|own| own.position - 1).collect();
        let series = plan.series.iter().filter(lacks_maturity).map(|series| series.name.clone());
        file.draft.body.choices(&columns).into_iter().chain(series).collect::<Vec<String>>()
    };
    let Some(file) = files.iter().find(|file| !choices(file).is_empty()).or(files.first()) else {
        return Error::new("", "there are no rates: the folder holds no table");
    };
    let mut plan = file.draft.plan.clone();
    plan.columns.retain(|column| column.holds != Content::Nothing || !column.name.is_empty());
    let others = if files.len() > 1 { " here or in the other files" } else { "" };
    let cause = format!("there are no rates{others} ({})", some_of(&left_out(&plan)));
    match choices(file) {
        choices if choices.is_empty() => {
            Error::new(&plan.file, format!("{cause}; give a table of nominal yields"))
        }
        choices => Error::new(&plan.file, cause).asking(Setting::Maturity, choices),
    }
}
