//! Saved curves.

use tenorline_io::curves::{Interpolation, date};
use tenorline_io::instruments::{Bootstrap, MarketCurves, MarketQuote, RateIndex, Tenor};
use tenorline_io::{CurveShape, Reader, SavedCurves, Setting, Source};

fn market(indices: &[RateIndex]) -> MarketCurves {
    let mut quotes = Vec::new();
    for (index, level) in indices.iter().zip([0.02, 0.023]) {
        for years in [1, 3, 10] {
            let rate = level + 0.001 * f64::from(years);
            quotes.push(MarketQuote::swap(index, Tenor::years(years), rate).unwrap());
        }
    }
    Bootstrap::new(date(2025, 9, 16))
        .interpolation(Interpolation::MonotoneConvex)
        .fit(&quotes)
        .unwrap()
}

fn markets() -> [MarketCurves; 2] {
    [market(&[RateIndex::euribor_6m(), RateIndex::estr()]), market(&[RateIndex::sofr()])]
}

fn json() -> String {
    serde_json::to_string(&SavedCurves::of_markets(&markets()).unwrap()).unwrap()
}

#[test]
fn saved_curves_come_back_exactly() {
    let read = Reader::new().saved_curves(&Source::bytes("c.json", json())).unwrap();
    assert_eq!(read.value, SavedCurves::of_markets(&markets()).unwrap());
}

#[test]
fn a_currency_or_an_index_chooses_the_curve() {
    let (file, [euro, dollar]) = (Source::bytes("c.json", json()), markets());
    let question = Reader::new().saved_curve(&file).unwrap_err();
    assert_eq!(
        (question.setting, question.choices),
        (Some(Setting::Family), vec!["ESTR".into(), "SOFR".into()])
    );
    for (name, expected) in [
        ("eur", euro.discount_curve()),
        ("€STR", euro.discount_curve()),
        ("Euribor 6M", &euro.curves()[1].curve),
        ("USD", dollar.discount_curve()),
    ] {
        let by_family = Reader::new().family(name).saved_curve(&file).unwrap().value;
        assert_eq!(by_family.curve().curve, CurveShape::Interpolated(expected.curve().clone()));
        assert_eq!(Reader::new().saved_curve(&file.clone().sheet(name)).unwrap().value, by_family);
    }
    assert!(Reader::new().family("GBP").saved_curve(&file).unwrap_err().cause.contains("GBP"));
}

#[test]
fn other_and_damaged_documents_are_refused() {
    let json = json();
    for (text, words) in [
        (json.replace("\"version\":1", "\"version\":2,\"new\":0"), "version 2"),
        (json.replace("tenorline-curves", "other"), "lacks the format"),
        (json.replace("\"discounts\":false", "\"discounts\":true"), "exactly one that discounts"),
        (json.replacen("\"times\":[", "\"times\":[99.0,", 1), "no valid saved curves"),
        (json[..200].to_owned(), "no valid saved curves"),
    ] {
        let error = Reader::new().saved_curves(&Source::bytes("c.json", text)).unwrap_err();
        assert!(error.cause.contains(words), "{error}");
    }
}
