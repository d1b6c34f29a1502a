//! Tables of shocks, with made-up sizes.

use tenorline_io::*;

use crate::file;

const HEADER: &str = "maturity,s_up,b_up,s_down,b_down";
const ROWS: [[f64; 5]; 2] = [[1.0, 0.5, 0.02, 0.4, 0.01], [20.0, 0.25, 0.005, 0.3, 0.0]];

fn read(reader: &Reader, text: &str) -> Result<Vec<[f64; 5]>> {
    let cells = |row: &ShockSizes| [row.maturity, row.s_up, row.b_up, row.s_down, row.b_down];
    Ok(reader.shocks(&file(text))?.value.iter().map(cells).collect())
}

#[test]
fn a_table_is_read_as_people_save_it() {
    for text in [
        "maturity,s_up,b_up,s_down,b_down\n1,50,2,40,1\n20,25,0.5,30,0\n",
        "Shocks\n\nLaufzeit;S up;S down;B up;B down\n20 Jahre;25;30;0,5;0\n1 Jahr;50;40;2;1\n",
        "tenor\tup s\tup b\tdown s\tdown b\n12M\t50%\t2%\t40%\t1%\n20Y\t25%\t50bp\t30%\t0%\n",
        "term (months),s_up,b_up (bp),s_down,b_down (bp)\n12,50,200,40,100\n240,25,50,30,0\nSource: us",
    ] {
        assert_eq!(read(&Reader::new(), text).unwrap(), ROWS, "{text}");
        assert_eq!(Reader::new().kind(&file(text)), Ok(Kind::Shocks), "{text}");
    }
}

#[test]
fn an_unknown_header_is_a_question_whose_answer_is_taken() {
    let text = "maturity,rise,b_up,s_down,b_down\n1,50,2,40,1\n20,25,0.5,30,0\n";
    let question = read(&Reader::new(), text).unwrap_err();
    assert_eq!(question.setting, Some(Setting::Role(Role::SUp)));
    assert_eq!(read(&Reader::new().role("rise", "s_up".parse().unwrap()), text).unwrap(), ROWS);
}

#[test]
fn decimals_are_not_taken_for_percent() {
    let decimals = format!("{HEADER}\n1,0.5,0.02,0.4,0.01\n20,0.25,0.005,0.3,0\n");
    for text in [&decimals, &format!("{HEADER}\n1,50,0.02,40,0.01\n")] {
        assert_eq!(read(&Reader::new(), text).unwrap_err().setting, Some(Setting::Unit));
    }
    assert_eq!(read(&Reader::new().unit(Unit::Decimal), &decimals).unwrap(), ROWS);
    let stated = Reader::new().unit(Unit::Percent).shocks(&file(decimals)).unwrap();
    assert!(stated.notices[0].contains("nothing in \"s_up\" exceeds 1%"), "{:?}", stated.notices);
}

#[test]
fn a_faulty_row_is_named() {
    for (row, words) in [
        ("2,50,,40,1", "missing"),
        ("2,50,2,-40,1", "without a sign"),
        ("1Y,50,2,40,1", "on line 2 too"),
        ("0,50,2,40,1", "does not say what they are for"),
    ] {
        let text = format!("{HEADER}\n1,50,2,40,1\n{row}\n");
        let error = read(&Reader::new(), &text).unwrap_err().to_string();
        assert!(error.contains("line 3") && error.contains(words), "{error}");
    }
}
