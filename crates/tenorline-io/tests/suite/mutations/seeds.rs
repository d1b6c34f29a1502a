//! The files that are damaged. All numbers are invented.

use std::path::Path;

use tenorline_io::Kind;
use tenorline_io::curves::date;

use super::tables::{Rows, parse};
use crate::banks::bulk_files;

pub(super) struct Seeds {
    pub tables: Vec<Seed>,
    /// As real programs write them.
    pub workbooks: Vec<Vec<u8>>,
    /// A bulk download's schedules, with their names.
    pub schedules: Vec<(String, Rows)>,
}

#[derive(Clone)]
pub(super) struct Seed {
    /// What it is read as without any statement.
    pub kind: Option<Kind>,
    pub rows: Rows,
}

const RATES: &[&str] = &[
    "Yields in percent\ndate,3M,2Y,10Y,note\n2024-01-31,3.5,3.1,2.9,a\n2024-02-29,3.6,,3,b\nMean,3.55,3.1,2.95",
    "date,tenor,rate,unit,country\n2024-01-31,3M,3.5,percent,DE\n2024-01-31,2Y,310,bp,DE\n2024-02-29,3M,3.6,percent,DE",
    "maturity,2024-01-31,2024-02-29,2024-03-28\n3M,3.5,3.6,3.7\n2Y,3.1,3.2,3.3\n10Y,2.9,3,3.1",
    "maturity,rate,date\n0.5,3.5,31.12.2024\n2,3.1,31.12.2024\n30,2.9,31.12.2024",
    "Year,Quarter,1Y,10Y\n2023,4,4.8,3.9\n2024,1,4.81,3.91",
    "Year,Month,Day,1Y,10Y\n2024,Jan,31,4.8%,390bp\n2024,Feb,29,4.81%,391bp",
    "date,3,6,12,24,120\n45322,3.5,3.4,3.3,3.2,3.1\n45351,3.6,3.5,3.4,3.3,-999",
    "Date,1 Mo,3 Mo,6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr\n01/02/2021,1,2,3,4,5,6,7,8,9",
    ",BBSIS.M.I.ZST.ZI.EUR.S1311.B.A604.R005X.R.A.A._Z._Z.A,FLAGS\nDezimalstellen,2,\n2021-01,.,Kein Wert\n2021-02,0.11,",
    "KEY,TIME_PERIOD,OBS_VALUE\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_7Y,2021-02-28,0.11\nYC.B.U2.EUR.4F.G_N_A.SV_C_YM.IF_7Y,2021-02-28,9",
    "Multiplier:,1,1\nTime Period,RIFLDIY04_N.B,RIFLGFCM03_N.B\n2021-02-25,ND,ND\n2021-02-26,0.11,5",
    "A note\nDate,BETA0,BETA1,BETA2,BETA3,SVENF01,SVENPY01,SVENY01,TAU1,TAU2\n2021-01-04,4,-2,0,0,7,5,6,1.5,-999.99",
    "date,beta0,beta1,beta2,beta3,tau1,tau2\n2021-01-04,4,-2,1,2,1.5,9\n2021-01-05,4.1,-2,1,2,1.6,8",
    "date,series,value\n2021-01-04,beta0,4\n2021-01-04,beta1,-2\n2021-01-04,beta2,1\n2021-01-04,tau1,1.5",
];

const CASH_FLOWS: &[&str] = &[
    "1,-1250\n3,1000.5",
    "Our book\nAmount (EUR),Note,Payment date\n(1250),a,12/31/2025\n€100.50,b,12/31/2027\n-1149.50,,Total",
    "term,unit,amount\n3,M,-900\n5,Y,1000",
    "date,amount,currency,unit,side\n2025-06-30,9,EUR,thousands,pay\n2030-06-30,1,EUR,millions,receive",
    "bucket,assets,liabilities,gap\nO/N,10,900,-890\n1-3M,100,20,80\n>5Y,700,0,700",
    "year,month,principal,interest\n2025,6,100,5\n2026,6,100,2.5",
    "id,report,time,amount\n7,2024-12-31,0.25,-900\n7,2024-12-31,5,1000",
    "date,years,amount,scenario\n2025-12-31,1,-900,base\n2029-12-31,5,1000,base",
];

const INDICES: &[&str] = &[
    "month,index,return,duration\n2024-01,AA,0.5,4.9\n2024-01,A,-1.2,5\n2024-02,AA,0.1,4.8",
    "Date,AA return (%),duration_AA,A,A mod. duration\n31.01.2024,0.5,4.9,-1.2,5\n29.02.2024,0.1,4.8,,",
];

const SHARES: &[&str] = &["quarter,share\n2003Q2,12.5\n2003Q3,13"];

const BALANCE_SHEETS: &[&str] = &[
    "bank,date,position,bucket,amount\nA,2024-12-31,loans,0-3M,1500\nA,2024-12-31,loans,0-3M,20\n\
     A,2024-12-31,time-deposits,>5Y,30\nA,2024-12-31,tier1,,90.5\n\
     B,2024-12-31,assets,,10\nB,2024-12-31,derivatives,,3\nB,2024-12-31,mbs,1-5Y,9",
    "Meldung\nBetrag,Laufzeitband,Position,Stichtag,Institut,currency,unit,side\n\
     1500,bis 3 Monate,Loans,31.12.2024,Müller,EUR,thousands,asset\n\
     4,overnight,Demand deposits,31.12.2024,Müller,EUR,millions,liability",
];

const MERGERS: &[&str] = &[
    "acquired,acquirer,date\n1,2,2021-02-01\n3,2,2022-03-01",
    "#ID_RSSD_PREDECESSOR,ID_RSSD_SUCCESSOR,D_DT_TRANS,TRNSFM_CD,DT_TRANS\n\
     1,2,02/01/2021 00:00:00,50,20210201\n3,2,02/01/2021 00:00:00,7,20210201",
];

const HOLDERS: &[&str] = &[
    "IDRSSD,CERT,TOP_RSSD,FIRST_REPDTE,LAST_REPDTE\n1,5,9,20200331,20201231\n2,6,,20200331,20201231",
];

const QUOTES: &[&str] = &[
    "index,instrument,tenor,rate\nESTR,deposit,ON,1.9\nESTR,ois,18M,2\nEURIBOR6M,fra,6x12,2.1\nEURIBOR6M,swap,10Y,2.6",
    "date,index,start,tenor,rate,currency,calendar,day_count,payment_lag,lookback\n\
     2024-12-31,SOFR,2025-01-29,2025-03-19,4.2,,,,1,5\n2024-12-31,NOWA,1Y,2Y,4.1,NOK,TARGET,Act/365F,2,",
];

const FIXINGS: &[&str] = &[
    "date,rate,index\n2024-12-26,4.53,1.17\n2024-12-27,4.46,1.18\n2024-12-30,,1.19",
    "index,date,rate\nESTR,2024-12-27,2.91\nEURIBOR6M,2024-12-27,2.58\nESTR,2024-12-30,2.92",
];

const SWAPS: &[&str] = &[
    "id,index,side,notional,rate,start,maturity,tenor,spread\nA1,ESTR,receive,10000000,2.5,2024-03-15,2031-03-15,,\n\
     A2,EURIBOR6M,pay,5000000,2.6,,,8Y,25bp",
];

const POSITIONS: &[&str] = &[
    "id,product,type,side,currency,balance,repayment,rate,frequency,start,maturity,day_count,index,spread,fixing,floor,cap,fixed_until\n\
     1,mortgage,loan,asset,EUR,400.5,annuity,2.4,1M,2020-01-15,2045-01-15,30E/360,12M,1.1,,0,5,2030-01-15\n\
     2,hedge,swap,pay,EUR,100,,0.6,annual,,2035-01-15,Act/360,EURIBOR6M,25bp,0.5,,,\n\
     Total,,,,,500.5,,,,,,,,,,,,",
    "type,amount,rate,maturity,category,stable,pass_through,runoff (months),redemption,new_term\n\
     sight deposit,300,0.05,,retail,95,10,96,,\nterm deposit,150,1,31.07.2026,,,,,10,2Y\ncash,20,,,,,,,,",
];

const ASSUMPTIONS: &[&str] =
    &["product,category,stable,pass_through,runoff,prepayment,redemption,new_term,new_margin\n\
     current,retail,95,10,96M,,,,\nmortgage,,,,,5,,20Y,1.5\nterm,,,,,,10,24M,0.2"];

const TABLES: &[&str] = &[
    "firm,day,sales,margin\nOak,2024-01-31,1250.5,4%\nElm,2024-02-29,980,n/a\nTotal,,2230.5,",
    "y\n1\n2.5\nNA\n4",
];

impl Seeds {
    pub(super) fn new() -> Self {
        let schedule = |(name, text): (String, String)| (name, parse(&text, '\t'));
        let schedules: Vec<(String, Rows)> = bulk_files().into_iter().map(schedule).collect();
        let mut seeds = Self { tables: Vec::new(), workbooks: Vec::new(), schedules };
        let by_kind = [
            (Kind::Rates, RATES),
            (Kind::CashFlows, CASH_FLOWS),
            (Kind::Indices, INDICES),
            (Kind::Shares, SHARES),
            (Kind::BalanceSheets, BALANCE_SHEETS),
            (Kind::Mergers, MERGERS),
            (Kind::Holders, HOLDERS),
            (Kind::Quotes, QUOTES),
            (Kind::Fixings, FIXINGS),
            (Kind::Swaps, SWAPS),
            (Kind::Positions, POSITIONS),
            (Kind::Assumptions, ASSUMPTIONS),
            (Kind::Table, TABLES),
        ];
        for (kind, texts) in by_kind {
            for text in texts {
                seeds.add(kind, text);
            }
        }
        seeds.add_extract();
        seeds.add_long_tables();
        let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
        seeds.add_folder(&files);
        seeds.add_folder(&files.join("faults"));
        seeds
    }

    fn add(&mut self, kind: Kind, text: &str) {
        self.tables.push(Seed { kind: Some(kind), rows: parse(text, ',') });
    }

    /// The schedules' items side by side, for two banks.
    fn add_extract(&mut self) {
        let mut rows = parse("IDRSSD,REPDTE,NAME\n7,20210331,Oak\n8,20210331,Elm", ',');
        for (_, schedule) in self.schedules.iter().filter(|(_, rows)| rows[0][1].starts_with('R')) {
            for (row, line) in rows.iter_mut().zip([0, 2, 2]) {
                row.extend_from_slice(&schedule[line][1..schedule[line].len() - 1]);
            }
        }
        self.tables.push(Seed { kind: Some(Kind::BalanceSheets), rows });
    }

    /// Tables that go on past the rows from which a plan is made.
    fn add_long_tables(&mut self) {
        let layouts = [
            (Kind::Rates, "date,1Y,5Y,30Y", "DAY,3.N,4.N,"),
            (Kind::Rates, "date,tenor,rate", "DAY,NM,3.N"),
            (Kind::CashFlows, "date,inflow,outflow,desk", "DAY,N.5,N,A"),
            (Kind::Indices, "month,index,return,duration", "DAY,AA,1.N,5"),
            (Kind::BalanceSheets, "bank,date,position,bucket,amount", "BN,DAY,loans,0-3M,N"),
            (Kind::Positions, "id,type,balance,rate,frequency,maturity", "LN,loan,N.5,3.N,1M,DAY"),
        ];
        for (kind, header, pattern) in layouts {
            let mut text = header.to_owned();
            for count in 1..=420 {
                let day = date(2025 + count / 12, 1 + (count % 12) as i8, 28).to_string();
                let row = pattern.replace('N', &(count % 9 + 1).to_string()).replace("DAY", &day);
                text += &format!("\n{row}");
            }
            self.add(kind, &text);
        }
    }

    fn add_folder(&mut self, folder: &Path) {
        let mut paths: Vec<_> = folder.read_dir().unwrap().map(|own| own.unwrap().path()).collect();
        paths.sort();
        for path in paths {
            let name = path.to_string_lossy();
            if [".xlsx", ".xls", ".ods"].iter().any(|ending| name.ends_with(ending)) {
                self.workbooks.push(std::fs::read(&path).unwrap());
            } else if name.ends_with(".csv") && path.file_stem().is_some_and(is_an_input) {
                let mut rows = parse(&std::fs::read_to_string(&path).unwrap(), ',');
                rows.truncate(20);
                self.tables.push(Seed { kind: None, rows });
            }
        }
    }
}

/// The expected results are named like `eiopa.expected.csv`.
fn is_an_input(stem: &std::ffi::OsStr) -> bool {
    Path::new(stem).extension().is_none()
}
