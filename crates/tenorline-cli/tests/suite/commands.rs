//! Every command on its built-in sample.

use crate::Desk;

/// Each command, with the JSON keys that `docs/cli.md` promises: an object's path, then its keys.
const PROMISED: [(&str, &[&str]); 10] = [
    ("maturity", &["/returns/0 month gap earnings market_value"]),
    (
        "curve",
        &[
            "/curves/1 index currency discounted_on",
            "/curves/0/nodes/0 date discount quote rate",
            "/curves/0/rates/0 maturity discount zero forward par",
        ],
    ),
    ("fit", &["/fits/0 date rmse betas taus"]),
    ("dynamics --model afns --factors independent", &[" log_likelihood lambda converged"]),
    ("allocate --duration 10", &["/weights 10Y AA", "/notionals 30Y"]),
    (
        "backtest --window 132 --draws 500",
        &[
            "/strategies/47 objective model factors swaps corporates mean volatility sharpe turnover swap_ratio",
            "/strategies/0/months/11 month weights notionals duration collateral excess_return total_excess_return",
        ],
    ),
    (
        "banks",
        &[
            "/banks/0 id date assets tier1 change change_over_tier1",
            "/summary/0 date banks weighted_change_over_tier1",
        ],
    ),
    ("eve", &["/scenarios/5 name change", " worst outlier"]),
    ("book", &["/eve base/EUR worst outlier", "/nii/scenarios/1 name change by_currency/USD"]),
    ("inspect", &[]),
];

#[test]
fn json_has_the_promised_keys() {
    for (line, objects) in PROMISED {
        let json = Desk::with(&[]).json(line);
        assert!(json["assumptions"].is_object(), "{line}");
        assert!(json["notices"].to_string().contains("simulated"), "{line}");
        for (path, keys) in objects.iter().filter_map(|object| object.split_once(' ')) {
            for key in keys.split(' ') {
                assert!(
                    json.pointer(&format!("{path}/{key}")).is_some(),
                    "{line} lacks {path}/{key}"
                );
            }
        }
    }
}

#[test]
fn text_csv_and_report_work_and_call_the_sample_simulated() {
    for (line, _) in PROMISED {
        let desk = Desk::with(&[]);
        let text = desk.text(&format!("{line} --report page.html"));
        assert!(text.contains("simulated") && !text.contains("NaN"), "{text}");
        let page = desk.read("page.html");
        let places = ["class=\"finding\"", "<svg", "<table", "Assumptions"]
            .map(|part| page.find(part).expect(part));
        assert!(
            places.is_sorted()
                && !["<script", "src=", "href=", "NaN"].iter().any(|part| page.contains(part)),
            "{line}"
        );

        let csv = desk.text(&format!("{line} --format csv"));
        let widths: Vec<usize> = csv
            .lines()
            .map(|row| row.split('"').step_by(2).collect::<String>().matches(',').count())
            .collect();
        assert!(widths.len() > 1 && widths.iter().all(|&width| width == widths[0]), "{line}");
    }
}

#[test]
fn the_maturity_study_fits_on_a_screen() {
    let text = Desk::with(&[]).text("maturity");
    assert!(
        text.lines().count() <= 24 && text.lines().all(|line| line.chars().count() <= 80),
        "{text}"
    );
}

#[test]
fn results_do_not_depend_on_the_threads() {
    let desk = Desk::with(&[]);
    for line in [
        "backtest --window 138 --draws 500 --format json",
        "banks --format json",
        "book --format json",
        "fit --format json",
    ] {
        let [one, three] = ["1", "3"].map(|threads| {
            desk.command(line).env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
        });
        assert!(!one.is_empty() && one == three, "{line}");
    }
}

#[test]
fn wrong_usage_is_2_and_failure_is_1() {
    let desk = Desk::with(&[]);
    desk.fails("fit --model cubic", 2, &["svensson"]);
    desk.fails("maturity --from 2020-13", 2, &["2020-13"]);
    desk.fails("inspect absent.csv", 1, &["absent.csv"]);
    desk.fails("maturity --from 2020-01", 1, &["months"]);
    desk.fails("allocate --duration 90", 1, &["duration"]);
    desk.fails("backtest --window 500", 1, &["500"]);
    desk.fails("dynamics --maturities 2Y,10Y", 1, &["maturities"]);
    desk.fails("eve --currency XYZ", 2, &["XYZ"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Desk::with(&[]).command("maturity --format json").stdout(writer).output().unwrap();
    assert!(
        output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("panicked")
    );
}

#[test]
fn a_size_that_cannot_be_meant_is_refused_with_its_range() {
    let desk = Desk::with(&[]);
    let backtest = "backtest --model random-walk --window 140 --draws 10";
    let tenors: Vec<String> = (1..=20).map(|years| years.to_string()).collect();
    let many_swaps = format!("allocate --model random-walk --tenors {}", tenors.join(","));
    for (line, code, range) in [
        ("banks --shock 1e9", 2, "between -10000 and 10000"),
        ("banks --shock -10000", 2, "between -10000 and 10000"),
        ("banks --inflation 200", 2, "between -100 and 100"),
        ("banks --spread -19999", 1, "-19999 bp, but must be from -10000 to 10000 bp"),
        ("eve --sizes 200,1e9,100", 1, "between -1 and 1"),
        ("eve --tier1 1e300", 2, "from 1e-9 to 1e18"),
        ("allocate --gamma 1e300", 2, "from 1e-9 to 1e18"),
        ("allocate --tenors 500", 1, "from 1 to 100 years"),
        (&format!("{many_swaps} --draws 10000000"), 1, "from 1 to 5000000 for 20 swaps"),
        (&format!("{backtest} --costs 9999"), 1, "from 0 to 1000 bp"),
        ("dynamics --lambda 1000", 1, "from 0.001 to 50"),
        ("dynamics --model diebold-li --lambda 1e-5", 1, "from 0.001 to 50"),
        ("dynamics --horizon 1e9", 2, "up to 1000Y"),
        ("fit --tau 1e9", 1, "from 1e-6 to 1e6 years"),
        ("fit --tau-min 1e-8", 1, "from 1e-6 to 1e6 years"),
    ] {
        desk.fails(line, code, &[range]);
    }
}
