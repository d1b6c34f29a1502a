//! One case: some files, and what the user says about them.

use std::path::Path;

use tenorline_io::curves::Date;
use tenorline_io::{RateRequest, Reader, Source};

use super::seeds::Seeds;
use super::tables::{self, Rows};
use super::workbooks::{self, Book};
use super::{Dice, bytes, settings};

/// Changes can multiply each other's growth, and a large table is only slow.
const MOST_BYTES: usize = 100_000;

pub(super) struct Case {
    /// Each file's name and content.
    files: Vec<(String, Vec<u8>)>,
    /// The first file's cells, if it is CSV with a row on each line and no damage to its bytes.
    pub cells: Option<Rows>,
    pub reader: Reader,
    pub request: RateRequest,
    pub today: Date,
}

impl Case {
    pub(super) fn plain(content: Vec<u8>) -> Self {
        Self {
            files: vec![("file.csv".into(), content)],
            cells: None,
            reader: Reader::new(),
            request: RateRequest::new(crate::ZERO),
            today: settings::TODAY,
        }
    }

    pub(super) fn new(seeds: &Seeds, dice: &mut Dice) -> Self {
        let seed = &seeds.tables[dice.below(seeds.tables.len())].rows;
        let rows = mutated(seed, seeds, dice);
        let mut case = match dice.below(20) {
            0 => Self::of_download(seeds, dice),
            1..=3 => Self::of_book(Book::unpacked(&dice.pick(&seeds.workbooks)), dice),
            4..=7 => {
                let write = dice.pick(&[workbooks::xlsx, workbooks::ods, workbooks::xls]);
                Self::of_book(write(&rows), dice)
            }
            8..=11 => Self::of_any_text(&rows, dice),
            _ => Self::of_csv(&rows),
        };
        if dice.one_in(8) {
            let other = tables::text(&mutated(seed, seeds, dice), ',', "\n");
            case.files.push(("other.csv".into(), other.into()));
        }
        case.reader = settings::reader(&rows, dice);
        case.request = settings::request(dice);
        case.today = settings::day(dice);
        case
    }

    fn of_csv(rows: &Rows) -> Self {
        let breaks_lines = rows.iter().flatten().any(|cell| cell.contains(char::is_control));
        let cells = (!breaks_lines).then(|| rows.clone());
        Self { cells, ..Self::plain(tables::text(rows, ',', "\n").into()) }
    }

    fn of_any_text(rows: &Rows, dice: &mut Dice) -> Self {
        let delimiter = dice.pick(&[',', ';', '\t', '|', ' ']);
        let text = tables::text(rows, delimiter, dice.word("\n|\r\n|\r|\n\n"));
        let mut content = bytes::encoded(&text, dice);
        if dice.one_in(2) {
            bytes::mutate(&mut content, dice);
        }
        if dice.one_in(6) {
            content = bytes::gzipped(&content, dice);
            if dice.one_in(2) {
                bytes::mutate(&mut content, dice);
            }
        }
        Self::plain(content)
    }

    fn of_book(mut book: Book, dice: &mut Dice) -> Self {
        for _ in 0..dice.pick(&[0, 1, 1, 2, 4]) {
            book.mutate(dice);
        }
        let mut content = book.packed();
        if dice.one_in(5) {
            bytes::mutate(&mut content, dice);
        }
        Self::plain(content)
    }

    fn of_download(seeds: &Seeds, dice: &mut Dice) -> Self {
        let mut schedules = seeds.schedules.clone();
        let damaged = dice.below(schedules.len());
        let (name, rows) = schedules[damaged].clone();
        let copy = name.replace("03312031", dice.word("03312031|03312031|12319999|99999999|é"));
        schedules.push((copy.replace(".txt", " (2).txt"), mutated(&rows, seeds, dice)));
        if !dice.one_in(4) {
            schedules.remove(damaged);
        }
        let file = |(name, rows): (String, Rows)| (name, tables::text(&rows, '\t', "\r\n").into());
        let files = schedules.into_iter().rev().map(file).collect();
        if dice.one_in(2) {
            Self::of_book(Book::Zip(files), dice)
        } else {
            Self { files, ..Self::plain(Vec::new()) }
        }
    }

    pub(super) fn sources(&self) -> Vec<Source> {
        self.files.iter().map(|(name, content)| Source::bytes(name, content.clone())).collect()
    }

    /// Writes the files to a folder, and describes the case.
    pub(super) fn keep(&self, number: u64) -> String {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("mutation-{number}"));
        std::fs::create_dir_all(&folder).unwrap();
        for (name, content) in &self.files {
            std::fs::write(folder.join(name), content).unwrap();
        }
        let Self { reader, request, today, .. } = self;
        format!("{} on {today} with {reader:?} and {request:?}", folder.display())
    }
}

fn mutated(seed: &Rows, seeds: &Seeds, dice: &mut Dice) -> Rows {
    let mut rows = seed.clone();
    for _ in 0..dice.pick(&[0, 1, 1, 1, 2, 2, 3, 6]) {
        tables::mutate(&mut rows, seeds, dice);
        if rows.iter().flatten().map(|cell| cell.len() + 1).sum::<usize>() > MOST_BYTES {
            rows.clone_from(seed);
        }
    }
    rows
}
