//! Commands on small files written here.

use crate::Desk;

const FLAT: &str = "date,1Y,5Y,10Y,30Y\n2024-12-31,3,3,3,3\n";

#[test]
fn files_are_merged_and_shown_as_understood() {
    let desk = Desk::with(&[
        ("a.csv", "Datum;10 Jahre\n29.02.2024;2,4\n31.01.2024;2,17\n"),
        ("b.tsv", "date\t3 Mo\n2024-01-31\t3.65\n"),
    ]);
    assert_eq!(
        desk.text("inspect a.csv b.tsv --format csv"),
        "date,3M,10Y\n2024-01-31,3.65,2.17\n2024-02-29,,2.4\n"
    );
}

#[test]
fn an_ambiguity_names_its_place_and_the_flag_that_settles_it() {
    let desk = Desk::with(&[("a.csv", "date,10Y\n03/04/2024,2.1\n05/11/2024,2.2\n")]);
    desk.fails("inspect a.csv", 1, &["a.csv", "line 2", "column 1", "--date-order"]);
    assert!(
        desk.text("inspect a.csv --date-order day-first --format csv").contains("2024-04-03,2.1")
    );
}

#[test]
fn eve_of_one_payment_agrees_with_a_hand_calculation() {
    let desk = Desk::with(&[("curve.csv", FLAT), ("flows.csv", "time,amount\n10,1000\n")]);
    let result = desk.json("eve flows.csv --curve curve.csv --currency USD --tier1 500");
    let expected = 1000.0 * ((-0.5_f64).exp() - (-0.3_f64).exp());
    assert!(
        (result["worst"].as_f64().unwrap() - expected).abs() < 1e-9 && result["outlier"] == true,
        "{result}"
    );
    desk.fails("eve flows.csv --curve curve.csv --currency USD", 2, &["--tier1"]);
}

#[test]
fn names_stay_text_in_csv_and_in_reports() {
    let rows =
        ["loans,1-3Y,900", "tier1,,100"].map(|row| format!("=1+<b>2</b>,2024-12-31,{row}\n"));
    let desk = Desk::with(&[
        ("curve.csv", FLAT),
        ("bank.csv", &format!("bank,date,position,bucket,amount\n{}", rows.concat())),
    ]);
    assert!(
        desk.text("banks bank.csv --treasury curve.csv --format csv --report page.html")
            .contains("'=1+<b>")
    );
    assert!(
        desk.read("page.html").contains("&lt;b&gt;") && !desk.read("page.html").contains("<b>")
    );
}

#[test]
fn a_failed_run_leaves_earlier_output_alone() {
    let desk = Desk::with(&[("short.csv", FLAT), ("page.html", "earlier"), ("out.txt", "earlier")]);
    desk.fails("maturity short.csv --report page.html --output out.txt", 1, &["2Y"]);
    assert_eq!([desk.read("page.html"), desk.read("out.txt")], ["earlier"; 2]);
}

const CURVE: &str = "date,3M,1Y,2Y,5Y,10Y,30Y\n2024-12-31,3.1,2.9,2.8,2.9,3.1,3.3\n";
const EVE: &str = "eve flows.csv --curve curve.csv --currency EUR --tier1 1000";

impl Desk {
    /// The last flag that a refusal offers, with its value.
    fn remedy(&self, line: &str) -> String {
        let message = String::from_utf8(self.run(line).stderr).unwrap();
        let flag = message.rfind("--").unwrap_or_else(|| panic!("no remedy in {message}"));
        message[flag..].trim().into()
    }

    fn messages(&self, line: &str) -> String {
        String::from_utf8(self.run(line).stderr).unwrap()
    }
}

/// The values are those of the same payments in the documented layout.
#[test]
fn eve_heeds_sides_and_the_unit_of_times() {
    for (flows, value) in [
        ("date,side,amount\n2025-06-30,liability,900\n2030-06-30,asset,1000\n", -34.89),
        ("tenor (M),amount\n3,-900\n60,1000\n", -28.03),
    ] {
        let result = Desk::with(&[("flows.csv", flows), ("curve.csv", CURVE)]).json(EVE);
        assert!((result["value"].as_f64().unwrap() - value).abs() < 0.005, "{result}");
    }
}

#[test]
fn the_flag_that_a_refusal_offers_works_as_typed() {
    let tape = "id,start_date,maturity_date,balance\nA1,2025-03-31,2030-03-31,5000\nA2,2025-06-30,2035-06-30,3000\n";
    let desk = Desk::with(&[("flows.csv", tape), ("curve.csv", CURVE)]);
    assert_eq!(desk.remedy(EVE), "--role flows.csv=maturity_date=date");
    let result = desk.json(&format!("{EVE} {}", desk.remedy(EVE)));
    assert!((result["worst"].as_f64().unwrap() + 934.0).abs() < 0.5, "{result}");
    assert_eq!(result["assumptions"]["files"]["flows.csv"]["role"][0], "maturity_date=date");

    let desk = Desk::with(&[("a.csv", "date,DE 2Y,IT 2Y\n2024-01-02,2.3,3.3\n")]);
    let line = format!("inspect a.csv --format csv {}", desk.remedy("inspect a.csv"));
    assert_eq!(desk.text(&line), "date,2Y\n2024-01-02,3.3\n");
}

#[test]
fn split_amounts_are_not_told_to_choose_a_column() {
    let desk = Desk::with(&[("flows.csv", "time,loans,deposits\n0,5,2\n"), ("curve.csv", CURVE)]);
    assert!(!desk.messages(EVE).contains("--column"));
    assert_eq!(
        desk.json(&format!(
            "{EVE} --role flows.csv=loans=inflow --role flows.csv=deposits=outflow"
        ))["value"],
        3.0
    );
}

#[test]
fn eve_refuses_payments_in_another_currency() {
    let desk =
        Desk::with(&[("flows.csv", "time,amount,ccy\n0,5,USD\n0,2,EUR\n"), ("curve.csv", CURVE)]);
    desk.fails(&format!("{EVE} --where flows.csv=ccy=USD"), 1, &["--currency USD"]);
    assert_eq!(desk.json(&format!("{EVE} --where flows.csv=ccy=EUR"))["value"], 2.0);
}

#[test]
fn one_curve_needs_a_date_only_for_dated_payments() {
    let curve = ("curve.csv", "maturity,rate\n1Y,3\n2Y,3\n5Y,3\n10Y,3\n20Y,3\n30Y,3\n");
    let value = 100.0 * (-0.03_f64).exp();
    let is_right =
        |result: serde_json::Value| (result["value"].as_f64().unwrap() - value).abs() < 1e-10;
    assert!(is_right(Desk::with(&[("flows.csv", "time,amount\n1,100\n"), curve]).json(EVE)));

    let desk = Desk::with(&[("flows.csv", "date,amount\n2025-12-31,100\n"), curve]);
    desk.fails(EVE, 1, &["--date"]);
    assert!(is_right(desk.json(&format!("{EVE} --date 2024-12-31"))));
    assert!(is_right(desk.json(&format!("{EVE} --curve-date curve.csv=2024-12-31"))));
    assert_eq!(desk.json("fit curve.csv --date 2024-12-31")["fits"][0]["date"], "2024-12-31");
}

#[test]
fn a_flag_for_one_file_leaves_the_others_alone() {
    let desk = Desk::with(&[
        ("a.csv", "date,1Y\n2024-01-31,0.03\n"),
        ("b.csv", "date,10Y\n2024-01-31,2.5\n"),
    ]);
    desk.fails("inspect a.csv b.csv", 1, &["--unit a.csv=percent|decimal|bp"]);
    assert_eq!(
        desk.text("inspect a.csv b.csv --unit a.csv=decimal --format csv"),
        "date,1Y,10Y\n2024-01-31,3,2.5\n"
    );
    desk.fails("inspect b.csv --unit a.csv=decimal", 2, &["does not read"]);
    desk.fails("inspect b.csv --unit bp --unit percent", 2, &["twice"]);
    assert!(
        desk.messages("inspect b.csv --sheet EUR --column ask").matches("has no effect").count()
            == 2
    );
}

#[test]
fn every_command_says_what_it_took() {
    let desk = Desk::with(&[("flows.csv", "time,amount,desk\n1,5,north\n"), ("curve.csv", CURVE)]);
    let messages = desk.messages(&format!("{EVE} --report page.html"));
    for line in [
        "curve.csv: rates in 1 row, with \"date\" as date, 6 maturities from 3M to 30Y",
        "flows.csv: cash flows in 1 row, with \"time\" as time, \"amount\" as amount; 1 column left out",
    ] {
        assert!(messages.contains(&format!("read: {line}\n")), "{messages}");
        assert!(desk.read("page.html").contains(&line.replace('"', "&quot;")));
    }
}

#[test]
fn inspect_writes_each_kind_in_its_documented_layout() {
    for (kind, given, clean) in [
        (
            "cash-flows",
            "Datum;Einzahlung;Auszahlung\n30.06.2025;1;9,5\n",
            "date,amount\n2025-06-30,-8.5\n",
        ),
        (
            "indices",
            "Date,AA return,AA duration\n2024-01-31,7,4.6\n",
            "month,index,return,duration\n2024-01,AA,7,4.6\n",
        ),
        ("shares", "quarter,refinanced\n2003Q2,12.5\n", "date,share\n2003-06-30,12.5\n"),
        (
            "balance-sheets",
            "id,quarter,item,band,value\nA,2024Q4,Kredite,1 to 5 years,600\n",
            "bank,date,position,bucket,amount\nA,2024-12-31,loans,1Y-5Y,600\nA,2024-12-31,assets,,600\n",
        ),
        (
            "mergers",
            "buyer,target,date\nB,A,20240131\n",
            "acquired,acquirer,date\nA,B,2024-01-31\n",
        ),
        ("holders", "IDRSSD,TOP_RSSD\n1,9\n", "bank,holder,from,to\n1,9,,\n"),
        ("table", "x;y\n1,5;4%\n2;NA\n", "x,y\n1.5,0.04\n2,\n"),
    ] {
        let desk = Desk::with(&[("given.csv", given), ("clean.csv", clean)]);
        assert_eq!(desk.json("inspect given.csv")["kind"], kind);
        assert_eq!(desk.text("inspect given.csv --format csv"), clean);
        assert_eq!(desk.text(&format!("inspect clean.csv --as {kind} --format csv")), clean);
    }
}

#[test]
fn inspect_shows_each_column_with_its_evidence() {
    let desk = Desk::with(&[("a.csv", "date,Price,Volume\n2024-01-31,4.1,900\n")]);
    let plan = &desk.json("inspect a.csv --role Price=10Y")["plans"][0];
    let price = serde_json::json!({
        "position": 2, "name": "Price", "holds": "numbers", "role": "rate", "maturity": 10.0,
        "stated": true, "evidence": "as stated",
    });
    assert_eq!((&plan["columns"][1], &plan["columns"][2]["role"]), (&price, &"ignore".into()));
    let text = desk.text("inspect a.csv --role Price=10Y");
    assert!(text.contains("2  Price   10Y rate  as stated"), "{text}");
}

#[test]
fn a_flag_for_one_file_spares_another_of_its_name() {
    let desk = Desk::with(&[("data.csv", "tenor,amount\n12,100\n60,0\n")]);
    std::fs::create_dir(desk.0.path().join("rates")).unwrap();
    std::fs::write(desk.0.path().join("rates/data.csv"), "date,1,5,10,30\n2024-12-31,3,4,5,6\n")
        .unwrap();
    let result = desk.json("eve data.csv --curve rates/data.csv --currency EUR --tier1 1000 --maturity-unit data.csv=months");
    assert!(
        (result["value"].as_f64().unwrap() - 100.0 * (-0.03_f64).exp()).abs() < 1e-10,
        "{result}"
    );
}

#[test]
fn one_workbook_serves_two_inputs() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let flows = workbook.add_worksheet().set_name("flows").unwrap();
    flows.write_row_matrix(0, 0, [["time", "amount"], ["1", "100"]]).unwrap();
    let curve = workbook.add_worksheet().set_name("curve").unwrap();
    curve.write_row_matrix(0, 0, [["date", "1Y", "5Y"], ["2024-12-31", "0.03", "0.04"]]).unwrap();
    let desk = Desk::with(&[]);
    workbook.save(desk.0.path().join("book.xlsx")).unwrap();

    let line = "eve book.xlsx#flows --curve book.xlsx#curve --currency EUR --tier1 1000";
    let result = desk.json(&format!("{line} --unit book.xlsx#curve=decimal"));
    assert!(
        (result["value"].as_f64().unwrap() - 100.0 * (-0.03_f64).exp()).abs() < 1e-10,
        "{result}"
    );
    desk.fails(&format!("{line} --output book.xlsx"), 2, &["is an input"]);
}

const POSITIONS: &str = "id,product,type,side,currency,balance,rate,frequency,maturity,day_count,cpr\n\
    A1,car,loan,A,eur,400,2.4,monthly,31.01.2021,actual/360,5\n\
    A2,savings,NMD,L,EUR,300,0.05,,,,\n\
    A3,car,loan,A,EUR,80,high,monthly,31.01.2021,actual/360,\n";

#[test]
fn positions_are_shown_with_their_balances_and_bad_rows() {
    let desk = Desk::with(&[("book.csv", POSITIONS)]);
    let text = desk.text("inspect book.csv");
    for words in
        ["2 contracts, and 1 bad row.", "400.00", "80.00", "rate: \"high\" is not a number"]
    {
        assert!(text.contains(words), "{text}");
    }
    let json = desk.json("inspect book.csv");
    assert_eq!((&json["kind"], &json["bad"][0]["id"]), (&"positions".into(), &"A3".into()));
    assert_eq!(json["balances"][1]["sound"]["sum"], 300.0);
    assert_eq!(json["records"][0]["prepayment"], 0.05);
    assert_eq!(desk.json("inspect book.csv --date 2025-01-15")["bad_count"], 2);
}

#[test]
fn cleaned_positions_and_assumptions_read_back_the_same() {
    let products = "Product;CPR;Run-off (months);Category\ncar;5,5;;\nsavings;;60;Retail\n";
    for content in [POSITIONS, products] {
        let desk = Desk::with(&[("own.csv", content)]);
        desk.text("inspect own.csv --format csv --output clean.csv");
        assert_eq!(
            desk.json("inspect clean.csv")["records"],
            desk.json("inspect own.csv")["records"]
        );
    }
}

#[test]
fn a_positions_column_and_currency_can_be_stated() {
    let desk = Desk::with(&[("book.csv", "type,balance,rate,kept\nsight-deposit,5,1.5,40\n")]);
    let json = desk.json("inspect book.csv --role kept=pass_through --currency chf");
    assert_eq!(json["records"][0]["pass_through"], 0.4);
    assert_eq!(json["records"][0]["currency"], "CHF");
}
