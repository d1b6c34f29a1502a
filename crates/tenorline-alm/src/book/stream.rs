//! Measuring a book while it is read.
//!
//! Positions are gathered in batches of a fixed size, and the batches' sums are added in their
//! order, so no result depends on the threads. The thread that reads measures a batch itself
//! whenever the others have enough to do, which also bounds the memory.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::sync::{Mutex, PoisonError};

use super::measure::Worker;
use super::setup::Setup;
use super::summary::Basis;
use super::totals::{MAX_PRODUCTS, Totals};
use super::{BookResult, BookTest, Position};
use crate::{Error, Result};

const BATCH_SIZE: usize = 512;

/// The batches that may wait for each further thread.
const WAITING: usize = 4;

impl BookTest {
    /// Measures `positions`, on as many threads as rayon has.
    ///
    /// # Errors
    /// If a setting is faulty or there is no position. [`Error::Refused`] lists the positions that
    /// cannot be measured, unless they are to be [skipped](Self::skip_faulty).
    pub fn run<P: Position + Send>(
        &self,
        positions: impl IntoIterator<Item = P>,
    ) -> Result<BookResult> {
        self.stream(|feed| {
            for position in positions {
                feed.add(position);
            }
            Ok(())
        })
    }

    /// As [`Self::run`], for a source that hands its positions over itself, as the reader of a file
    /// does. `read` gives each to the [`Feed`].
    ///
    /// # Errors
    /// As [`Self::run`], and those of `read`.
    pub fn stream<P: Position + Send, E: From<Error>>(
        &self,
        read: impl FnOnce(&mut Feed<P>) -> Result<(), E>,
    ) -> Result<BookResult, E> {
        let setup = Setup::new(self)?;
        let helpers = rayon::current_num_threads() - 1;
        let (sender, receiver) = sync_channel(WAITING * helpers);
        let shared =
            Shared { setup: &setup, waiting: Mutex::new(receiver), sums: Mutex::default() };

        std::thread::scope(|scope| {
            let mut worker = Worker::new(&setup);
            let mut hand_over = |batch: Batch<P>| {
                // A book of one batch needs no other thread.
                if batch.number == 1 {
                    for _ in 0..helpers {
                        scope.spawn(|| shared.work_off(&mut Worker::new(&setup)));
                    }
                }
                if let Some(batch) = offer(&sender, batch) {
                    shared.measure(batch, &mut worker);
                }
            };
            let mut feed = Feed { batch: Batch::new(0), count: 0, hand_over: &mut hand_over };
            let outcome = read(&mut feed);
            let last = feed.batch;
            drop(sender);
            shared.measure(last, &mut worker);
            shared.work_off(&mut worker);
            outcome
        })?;

        let totals = shared.sums.into_inner().unwrap_or_else(PoisonError::into_inner).totals;
        self.check(&totals)?;
        Ok(Basis::of(&setup)?.result(totals))
    }

    fn check(&self, totals: &Totals) -> Result<()> {
        if totals.products() > MAX_PRODUCTS {
            let requirement = format!("at most {MAX_PRODUCTS}; a product labels many contracts");
            return Err(Error::invalid("the number of products", "higher", requirement));
        }
        if totals.refused_count > 0 && !self.skips_faulty {
            return Err(Error::Refused {
                count: totals.refused_count,
                first: totals.refused.clone(),
            });
        }
        if totals.currencies.is_empty() && totals.refused_count == 0 {
            return Err(Error::invalid("the number of contracts", 0, "at least 1"));
        }
        Ok(())
    }
}

/// Takes the positions of [`BookTest::stream`].
pub struct Feed<'a, P> {
    batch: Batch<P>,
    count: usize,
    hand_over: &'a mut dyn FnMut(Batch<P>),
}

impl<P> Feed<'_, P> {
    /// Adds a `position` to the book.
    pub fn add(&mut self, position: P) {
        self.add_from_line(self.count + 1, position);
    }

    /// The same, with the `line` by which a [`Refusal`](super::Refusal) would name it.
    pub fn add_from_line(&mut self, line: usize, position: P) {
        self.count += 1;
        self.batch.positions.push((line, position));
        if self.batch.positions.len() == BATCH_SIZE {
            let next = Batch::new(self.batch.number + 1);
            (self.hand_over)(std::mem::replace(&mut self.batch, next));
        }
    }
}

impl<P> fmt::Debug for Feed<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").field("count", &self.count).finish_non_exhaustive()
    }
}

struct Batch<P> {
    number: usize,
    /// Each with its line.
    positions: Vec<(usize, P)>,
}

impl<P> Batch<P> {
    fn new(number: usize) -> Self {
        Self { number, positions: Vec::with_capacity(BATCH_SIZE) }
    }
}

/// Leaves a `batch` for another thread, or gives it back if enough are waiting.
fn offer<P>(sender: &SyncSender<Batch<P>>, batch: Batch<P>) -> Option<Batch<P>> {
    match sender.try_send(batch) {
        Ok(()) => None,
        Err(TrySendError::Full(batch) | TrySendError::Disconnected(batch)) => Some(batch),
    }
}

/// What the threads have in common.
struct Shared<'a, P> {
    setup: &'a Setup<'a>,
    waiting: Mutex<Receiver<Batch<P>>>,
    sums: Mutex<InOrder>,
}

impl<P: Position> Shared<'_, P> {
    /// Measures batches until there will be no more.
    fn work_off(&self, worker: &mut Worker) {
        let next = || self.waiting.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        while let Some(batch) = next() {
            self.measure(batch, worker);
        }
    }

    fn measure(&self, batch: Batch<P>, worker: &mut Worker) {
        let mut totals = Totals::default();
        for (line, position) in &batch.positions {
            match worker.measure(position) {
                Ok(()) => {
                    totals.add(position.contract(), &worker.measured, self.setup.test.horizon)
                }
                Err(cause) => totals.refuse(*line, position.contract(), &cause),
            }
        }
        self.sums.lock().unwrap_or_else(PoisonError::into_inner).add(batch.number, totals);
    }
}

/// The sums of the batches so far, and those that have finished ahead of their turn.
#[derive(Default)]
struct InOrder {
    totals: Totals,
    next: usize,
    ahead: BTreeMap<usize, Totals>,
}

impl InOrder {
    fn add(&mut self, number: usize, totals: Totals) {
        self.ahead.insert(number, totals);
        while let Some(totals) = self.ahead.remove(&self.next) {
            if self.totals.products() <= MAX_PRODUCTS {
                self.totals.merge(&totals);
            }
            self.next += 1;
        }
    }
}
