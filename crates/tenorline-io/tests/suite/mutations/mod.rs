//! Valid files of every kind, damaged at random and given to every reader.
//!
//! A case depends only on its number. For a long run, or to repeat one case:
//!
//! ```text
//! TENORLINE_MUTATIONS=1000000 TENORLINE_SEED=7000000 cargo test -p tenorline-io mutations -- --nocapture
//! ```
//!
//! The seed is the number of the first case. The files of a case that fails are kept in `target/tmp`.

mod bytes;
mod case;
mod checks;
mod finds;
mod seeds;
mod settings;
mod tables;
mod workbooks;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use self::case::Case;
use self::seeds::Seeds;

const USUAL_CASES: u64 = 1000;
/// A run ends after this many failures.
const MOST_FAILURES: usize = 200;
/// In a long run, a case that takes longer is taken to hang.
const PATIENCE: Duration = Duration::from_secs(20);
const CASES_BETWEEN_REPORTS: u64 = 5000;

struct Dice(Xoshiro256PlusPlus);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Zero if the `end` is.
    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end.max(1))
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of the texts between the bars of a `list`.
    fn word(&mut self, list: &'static str) -> &'static str {
        self.pick(&list.split('|').collect::<Vec<_>>())
    }
}

fn number_in(variable: &str) -> Option<u64> {
    let text = std::env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} must be a whole number")))
}

/// Ends the process if the case that was `begun` last does not end.
fn watch(begun: Receiver<u64>) {
    let mut number = 0;
    loop {
        match begun.recv_timeout(PATIENCE) {
            Ok(next) => number = next,
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {
                eprintln!("case {number} hangs");
                std::process::exit(1);
            }
        }
    }
}

#[test]
fn a_damaged_file_gives_a_sound_result_or_an_error() {
    let asked = number_in("TENORLINE_MUTATIONS");
    let first = number_in("TENORLINE_SEED").unwrap_or(0);
    let (begin, begun) = channel();
    if asked.is_some() {
        std::thread::spawn(|| watch(begun));
    }
    let seeds = Seeds::new();
    let (mut results, mut failures) = (0, Vec::new());
    for (done, number) in (1..=asked.unwrap_or(USUAL_CASES)).zip(first..) {
        // Only a long run has a listener.
        let _ = begin.send(number);
        let case = Case::new(&seeds, &mut Dice::new(number));
        match catch_unwind(AssertUnwindSafe(|| checks::read_as_everything(&case))) {
            Ok(kinds) => results += usize::from(kinds.len() > 1),
            Err(_) => {
                eprintln!("case {number} fails: {}", case.keep(number));
                failures.push(number);
            }
        }
        if done % CASES_BETWEEN_REPORTS == 0 {
            eprintln!("{done} cases, of which {results} were read as two kinds or more");
        }
        if failures.len() == MOST_FAILURES {
            break;
        }
    }
    assert!(failures.is_empty(), "these cases fail: {failures:?}");
}

/// A seed that is refused as it stands would test little.
#[test]
fn each_seed_is_read_as_its_kind_in_every_format() {
    for seed in Seeds::new().tables {
        let Some(kind) = seed.kind else { continue };
        let text = tables::text(&seed.rows, ',', "\n").into_bytes();
        let books = [workbooks::xlsx, workbooks::ods, workbooks::xls];
        let books = books.map(|write| write(&seed.rows).packed());
        for (format, content) in [text].into_iter().chain(books).enumerate() {
            let kinds = checks::read_as_everything(&Case::plain(content));
            assert!(kinds.contains(&kind), "{kind} in format {format}: {:?}", seed.rows[0]);
        }
    }
}
