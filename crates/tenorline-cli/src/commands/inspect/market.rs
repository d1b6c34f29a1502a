//! Quotes, fixings, swaps and saved curves as records.

use tenorline::curves::{Date, YieldCurve};
use tenorline::instruments::RateIndex;
use tenorline::io::{MarketQuotes, SavedCurves, SwapRow};

use super::records::{Field, Records, span, text};
use crate::view::format::count;

type Terms = [(&'static str, String)];

pub(super) fn quotes(quotes: &MarketQuotes) -> Records<'_> {
    let MarketQuotes { date, rows, .. } = quotes;
    let indices = distinct(rows.iter().map(|row| row.quote.index().name()));
    let day = date.map_or(String::new(), |date| format!(", of {date}"));
    let finding = format!("{} on {}{day}.", count(rows.len(), "quote"), indices.join(", "));

    let stated = stated_names(rows.iter().map(|row| &row.terms[..]));
    let dated: &[&str] = if date.is_some() { &["date"] } else { &[] };
    let names = [dated, &["index"], &stated, &["rate"]].concat();
    let records = rows.iter().map(move |row| {
        let mut fields: Vec<Field> =
            date.iter().map(text).chain([text(row.quote.index())]).collect();
        fields.extend(stated_fields(&stated, &row.terms).chain([Field::Share(row.quote.rate())]));
        fields
    });
    Records::new(finding, &names, records)
}

pub(super) fn swaps(rows: &[SwapRow]) -> Records<'_> {
    let indices = distinct(rows.iter().map(|row| row.index.name()));
    let finding = format!("{} on {}.", count(rows.len(), "swap"), indices.join(", "));
    let stated = stated_names(rows.iter().map(|row| &row.terms[..]));
    let names = [&["id", "index", "side", "notional", "rate", "spread"], &stated[..]].concat();
    let records = rows.iter().map(move |SwapRow { id, index, swap, terms, .. }| {
        let mut fields = vec![
            text(id),
            text(index),
            text(if swap.receives_fixed() { "receive" } else { "pay" }),
            Field::Number(swap.notional()),
            Field::Share(swap.fixed_rate()),
            Field::Share(swap.floating_leg().rate()),
        ];
        fields.extend(stated_fields(&stated, terms));
        fields
    });
    Records::new(finding, &names, records)
}

pub(super) fn fixings(indices: &[RateIndex]) -> Records<'_> {
    let dates = indices.iter().flat_map(RateIndex::fixings).map(|&(date, _)| date);
    let names = distinct(indices.iter().map(RateIndex::name)).join(", ");
    let finding = format!("{} of {names}{}.", count(dates.clone().count(), "fixing"), span(dates));
    let records = indices.iter().flat_map(|index| {
        let record =
            move |&(date, rate): &(Date, f64)| vec![text(index), text(date), Field::Share(rate)];
        index.fixings().iter().map(record)
    });
    Records::new(finding, &["index", "date", "rate"], records)
}

pub(super) fn saved_curves(saved: &SavedCurves) -> Records<'_> {
    let mut finding =
        format!("{} of {}.", count(saved.curves().len(), "saved curve"), saved.date());
    for curve in saved.curves() {
        let (name, times) = (curve.index.as_deref().unwrap_or("It"), curve.node_times());
        let reach = times.last().copied().unwrap_or(0.0);
        let role = if curve.discounts { ", and discounts" } else { "" };
        finding +=
            &format!(" {name} has {} out to {reach:.2} years{role}.", count(times.len(), "node"));
    }
    let records = saved.curves().iter().flat_map(move |curve| {
        let name = |name: &Option<String>| name.as_ref().map_or(Field::Empty, text);
        curve.node_times().iter().map(move |&time| {
            let discount = curve.discount(time).map_or(Field::Empty, Field::Number);
            vec![
                text(saved.date()),
                name(&curve.index),
                name(&curve.currency),
                Field::Number(time),
                discount,
            ]
        })
    });
    Records::new(finding, &["date", "index", "currency", "time", "discount"], records)
}

/// The `names` without repetitions, in their order.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut distinct = Vec::new();
    for name in names {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    distinct
}

/// The columns that any of some `rows` fills.
fn stated_names<'a>(rows: impl Iterator<Item = &'a Terms>) -> Vec<&'a str> {
    distinct(rows.flatten().map(|(name, _)| *name))
}

fn stated_fields(names: &[&str], terms: &Terms) -> impl Iterator<Item = Field> {
    let field =
        |name: &&str| terms.iter().find(|(own, _)| own == name).map(|(_, value)| text(value));
    names.iter().map(move |name| field(name).unwrap_or(Field::Empty))
}
