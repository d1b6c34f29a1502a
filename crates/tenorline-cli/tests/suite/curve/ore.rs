//! The Open Source Risk Engine's example curves in euros.

use super::assert_near;
use crate::Desk;

/// The cells of the rows in one of ORE's files that are of this `curve`.
fn rows(file: &str, curve: &str) -> Vec<Vec<String>> {
    let folder = std::env::var("TENORLINE_DATA").expect("TENORLINE_DATA must point to the data");
    let text = std::fs::read_to_string(format!("{folder}/overnight/{file}")).unwrap();
    let cells = text.lines().map(|line| line.split(',').map(String::from).collect::<Vec<_>>());
    cells.filter(|row| row[0] == curve).collect()
}

#[test]
#[ignore = "needs TENORLINE_DATA"]
fn ores_euro_quotes_give_its_discount_factors_and_quantlibs_risk() {
    let curves = [("EUR-EONIA", "EUR,TARGET,Act/360,1,following"), ("EUR-EURIBOR-6M", ",,,,")];
    let mut quotes = String::from(
        "index,as_of,instrument,tenor,rate,node,currency,calendar,day_count,payment_lag,rule\n",
    );
    for (curve, conventions) in curves {
        for row in rows("ore-quotes.csv", curve) {
            quotes += &format!("{},{conventions}\n", row.join(","));
        }
    }
    let swap = "index,side,notional,rate,tenor\nEURIBOR6M,receive,1000000,1,8Y\n";
    let desk = Desk::with(&[("q.csv", &quotes), ("s.csv", swap)]);

    for (place, (curve, _)) in curves.into_iter().enumerate() {
        let factors = rows("ore-discount-factors.csv", curve);
        let dates: Vec<&str> = factors.iter().map(|row| row[2].as_str()).collect();
        let json = desk.json(&format!("curve q.csv --at {}", dates.join(",")));
        assert_eq!(factors.len(), 240);
        for (number, row) in factors.iter().enumerate() {
            assert_near(
                &json["curves"][place]["rates"][number]["discount"],
                row[3].parse().unwrap(),
                1e-11,
            );
        }
        for (number, row) in rows("ore-quotes.csv", curve).iter().enumerate() {
            assert_eq!(json["curves"][place]["nodes"][number]["date"], row[5]);
        }
    }

    let json = desk.json("curve q.csv --swaps s.csv");
    assert_near(&json["swaps"][0]["npv"], 39_711.661, 5e-4);
    assert_near(&json["swaps"][0]["par_rate"], 0.005052011, 5e-10);
    let risks = json["risk"].as_array().unwrap();
    for risk in risks.iter().filter(|risk| risk["index"] == "EURIBOR6M") {
        let expected = match risk["quote"].as_str().unwrap() {
            "7Y swap" => 466.617,
            "10Y swap" => 335.823,
            _ => 0.0,
        };
        assert_near(&risk["dv01"], expected, 5e-4);
    }
    assert_near(&json["totals"][0]["dv01"], 466.617 + 335.823 + 18.274, 1.5e-3);
}
