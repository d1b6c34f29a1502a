//! Against the certified values of NIST's Statistical Reference Datasets.

use tenorline::prelude::*;

/// Each problem, and the correct digits of statsmodels 0.15 with `method="qr"`: coefficients, then standard errors.
const STATSMODELS: [(&str, [f64; 2]); 11] = [
    ("Norris", [12.4, 13.8]),
    ("Pontius", [12.2, 13.1]),
    ("NoInt1", [14.7, 15.0]),
    ("NoInt2", [15.0, 14.9]),
    ("Filip", [8.0, 0.0]),
    ("Longley", [10.9, 8.0]),
    ("Wampler1", [9.4, 9.7]),
    ("Wampler2", [13.0, 14.5]),
    ("Wampler3", [9.1, 10.4]),
    ("Wampler4", [7.8, 10.4]),
    ("Wampler5", [5.8, 10.4]),
];

/// The fewest correct digits, out of the 15 that are certified.
fn digits(found: &[f64], certified: impl Iterator<Item = f64>) -> f64 {
    let of = |(found, certified): (&f64, f64)| {
        -((found - certified) / if certified == 0.0 { 1.0 } else { certified }).abs().log10()
    };
    found.iter().zip(certified).map(of).fold(15.0, f64::min)
}

#[test]
#[ignore = "reads the data that TENORLINE_DATA points to"]
fn all_eleven_regressions() {
    for (name, peer) in STATSMODELS {
        let text = super::text(&format!("econometrics/nist/{name}.dat"));
        let fields: Vec<Vec<&str>> =
            text.lines().map(|line| line.split_whitespace().collect()).collect();
        let parse = |fields: &[&str]| {
            fields.iter().map(|field| field.parse().ok()).collect::<Option<Vec<f64>>>()
        };
        let is_parameter = |line: &&Vec<&str>| line.len() == 3 && line[0].starts_with('B');
        let certified: Vec<Vec<f64>> =
            fields[..60].iter().filter(is_parameter).filter_map(|line| parse(&line[1..])).collect();
        let rows: Vec<Vec<f64>> = fields[60..]
            .iter()
            .filter(|line| !line.is_empty())
            .filter_map(|line| parse(line))
            .collect();

        let y: Vec<f64> = rows.iter().map(|row| row[0]).collect();
        let regressor = |j: usize| {
            rows.iter()
                .map(|row| if name == "Longley" { row[j] } else { row[1].powf(j as f64) })
                .collect()
        };
        let columns: Vec<Vec<f64>> = (1..certified.len().max(2)).map(regressor).collect();
        let model =
            if name.starts_with("NoInt") { Ols::new(&y).without_constant() } else { Ols::new(&y) };
        let fit = columns
            .iter()
            .enumerate()
            .fold(model, |model, (j, column)| model.regressor(format!("x{j}"), column))
            .fit()
            .unwrap();

        let errors = fit.covariance(&Classical).unwrap().standard_errors();
        let ours = [
            digits(fit.coefficients(), certified.iter().map(|own| own[0])),
            digits(&errors, certified.iter().map(|own| own[1])),
        ];
        println!("{name}: {ours:.1?} digits; statsmodels {peer:?}");
        let needed = match name {
            "Filip" => [7.0; 2],
            "Wampler5" => [5.0; 2],
            _ => peer.map(|digits| digits - 1.0),
        };
        assert!(
            certified.len() == errors.len() && ours[0] >= needed[0] && ours[1] >= needed[1],
            "{name}"
        );
    }
}
