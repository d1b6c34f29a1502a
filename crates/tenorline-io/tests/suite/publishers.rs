//! Publishers' layouts, with invented numbers.

use tenorline_io::curves::{Compounding, Convention, Frequency, YieldCurve, date};
use tenorline_io::*;

use crate::{ZERO, file, rates_with};

const SEMIANNUAL: Convention = Convention::Par(Frequency::Semiannual);

#[test]
fn codes_say_what_the_rates_are() {
    let bundesbank = |code: &str| {
        format!(
            "\"\";BBSIS.M.I.{code}.EUR.S1311.B.A604.R005X.R.A.A._Z._Z.A;BBSIS.M.I.{code}_FLAGS\nDezimalstellen;2;\n2031-01;.;Kein Wert\n2031-02;0,11;\n"
        )
    };
    let cases = [
        (bundesbank("ZAR.ZI"), 0.5, Convention::Par(Frequency::Annual)),
        (bundesbank("ZST.ZI"), 0.5, Convention::Zero(Compounding::Annual)),
        ("DATE,TIME PERIOD,\"Spot, 18 months (YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_1Y6M)\"\n2031-02-28,28 Feb 2031,0.11\n".into(), 1.5, ZERO),
        ("KEY,TIME_PERIOD,OBS_VALUE,DECIMALS\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_7Y,2031-02-28,0.11,6\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.IF_7Y,2031-02-28,9,6\n".into(), 7.0, ZERO),
        ("observation_date,DGS3MO,T10Y2Y,DFII10\n2031-02-27,.,1,1\n2031-02-28,0.11,1,1\n".into(), 0.25, SEMIANNUAL),
        ("Multiplier:,1,1\nTime Period,RIFLDIY04_N.B,RILSPDEPM03_N.B\n2031-02-27,ND,ND\n2031-02-28,0.11,5\n".into(), 4.0, SEMIANNUAL),
    ];
    for (text, maturity, convention) in cases {
        let Rates { history, from_publisher, .. } =
            rates_with(Reader::new(), text.clone()).expect(&text).value;
        assert_eq!(
            (history.maturities(), history.convention(), from_publisher),
            (&[maturity][..], convention, true),
            "{text}"
        );
        assert_eq!(
            (history.dates(), history.rates()),
            (&[date(2031, 2, 28)][..], &[vec![Some(0.0011)]][..])
        );
    }
}

#[test]
fn the_treasury_is_known_by_its_whole_header() {
    let treasury =
        "Date,1 Mo,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n01/02/2031,1,2,3,4,5,6,7,8,9\n";
    let read = Reader::new()
        .rates(&[file(treasury)], &RateRequest::new(ZERO).quote(QuoteKind::Zero))
        .unwrap();
    assert_eq!(
        (read.value.history.convention(), read.value.history.first_date()),
        (SEMIANNUAL, date(2031, 1, 2))
    );
    assert!(read.notices[0].contains("the publisher states"));
    assert_eq!(
        rates_with(Reader::new(), "Date,3 Mo,10 Yr\n2031-01-02,1,2\n")
            .unwrap()
            .value
            .history
            .convention(),
        ZERO
    );
}

#[test]
fn a_file_of_several_kinds_gives_the_one_asked_for() {
    let fed = [file(
        "A note\n\nDate,BETA0,BETA1,BETA2,BETA3,SVENF01,SVENPY01,SVENY01,TAU1,TAU2\n2031-01-02,4,-2,0,0,7,5,6,1.5,-999.99\n",
    )];
    let read = |request: RateRequest| Reader::new().rates(&fed, &request).unwrap().value;
    assert_eq!(read(RateRequest::new(ZERO)).history.rates(), [[Some(0.06)]]);
    assert_eq!(read(RateRequest::new(ZERO).quote(QuoteKind::Par)).history.rates(), [[Some(0.05)]]);
    let curve = read(RateRequest::new(SEMIANNUAL).prefer_curves()).curves.unwrap()[0].1;
    assert_eq!(
        (curve.zero_rate(0.0, Compounding::Continuous), curve.compounding()),
        (Ok(0.02), Compounding::Continuous)
    );
}

#[test]
fn parameters_come_together_from_a_file_each() {
    let part = |(name, value): (&str, &str)| {
        file(format!(
            ";BBSIS.D.I.ZST.{name}.EUR.S1311.B.A604._Z.R.A.A._Z._Z.A\n2031-01-02;{value}\n"
        ))
    };
    let parts =
        [("T2", "9"), ("B0", "3,5"), ("B1", "0"), ("B2", "0"), ("B3", "0"), ("T1", "1,250")]
            .map(part);
    let read = Reader::new()
        .rates(&parts, &RateRequest::new(Convention::Par(Frequency::Annual)).maturities(&[8.0]))
        .unwrap()
        .value;
    assert_eq!(read.curves.unwrap()[0].1.taus(), [1.25, 9.0]);
    assert!((read.history.rates()[0][0].unwrap() - 0.035).abs() < 1e-15);
    assert!(
        Reader::new()
            .rates(&parts[..5], &RateRequest::new(ZERO))
            .unwrap_err()
            .cause
            .contains("tau1")
    );
}
