//! Measuring a book while it is read.
//!
//! Positions are measured in batches of a fixed size, and the batches' sums are added in their
//! order, so no result depends on the threads. The thread that reads gathers a batch for the others
//! only if they are short of work. Otherwise it measures each position as it comes, which also
//! bounds the memory.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};
use std::thread::Scope;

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
        let (sender, receiver) = channel();
        let shared = Shared {
            setup: &setup,
            batches: Mutex::new(receiver),
            waiting: AtomicUsize::new(0),
            sums: Mutex::default(),
        };
        std::thread::scope(|scope| {
            let mut dealer = Dealer::new(&shared, scope, sender);
            let outcome =
                read(&mut Feed { count: 0, add: &mut |line, position| dealer.add(line, position) });
            dealer.finish();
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
    count: usize,
    add: &'a mut dyn FnMut(usize, P),
}

impl<P> Feed<'_, P> {
    /// Adds a `position` to the book.
    pub fn add(&mut self, position: P) {
        self.add_from_line(self.count + 1, position);
    }

    /// The same, with the `line` by which a [`Refusal`](super::Refusal) would name it.
    pub fn add_from_line(&mut self, line: usize, position: P) {
        self.count += 1;
        (self.add)(line, position);
    }
}

impl<P> fmt::Debug for Feed<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Feed").field("count", &self.count).finish_non_exhaustive()
    }
}

/// Positions that wait for a thread, each with its line.
struct Batch<P> {
    number: usize,
    positions: Vec<(usize, P)>,
}

/// The part of the thread that reads.
struct Dealer<'scope, 'env, P> {
    shared: &'env Shared<'env, P>,
    scope: &'scope Scope<'scope, 'env>,
    sender: Sender<Batch<P>>,
    helpers: usize,
    worker: Worker<'env>,
    /// The positions so far.
    count: usize,
    current: Current<P>,
}

/// What becomes of the batch that is being read.
enum Current<P> {
    Measured(Totals),
    Gathered(Vec<(usize, P)>),
}

impl<'scope, 'env, P: Position + Send> Dealer<'scope, 'env, P> {
    fn new(
        shared: &'env Shared<'env, P>,
        scope: &'scope Scope<'scope, 'env>,
        sender: Sender<Batch<P>>,
    ) -> Self {
        Self {
            shared,
            scope,
            sender,
            helpers: rayon::current_num_threads() - 1,
            worker: Worker::new(shared.setup),
            count: 0,
            current: Current::Measured(Totals::default()),
        }
    }

    #[inline]
    fn add(&mut self, line: usize, position: P) {
        if self.count > 0 && self.count.is_multiple_of(BATCH_SIZE) {
            self.begin_batch();
        }
        self.count += 1;
        match &mut self.current {
            Current::Measured(totals) => self.worker.add_to(totals, line, &position),
            Current::Gathered(positions) => positions.push((line, position)),
        }
    }

    fn begin_batch(&mut self) {
        let shared = self.shared;
        // A book of one batch needs no other thread.
        if self.count == BATCH_SIZE {
            for _ in 0..self.helpers {
                self.scope.spawn(|| shared.work_off(&mut Worker::new(shared.setup)));
            }
        }
        let next = if shared.waiting.load(Relaxed) < WAITING * self.helpers {
            Current::Gathered(Vec::with_capacity(BATCH_SIZE))
        } else {
            Current::Measured(Totals::default())
        };
        self.end_batch(next);
    }

    fn end_batch(&mut self, next: Current<P>) {
        let number = self.count.saturating_sub(1) / BATCH_SIZE;
        match std::mem::replace(&mut self.current, next) {
            Current::Measured(totals) => self.shared.add(number, totals),
            Current::Gathered(positions) => {
                self.shared.waiting.fetch_add(1, Relaxed);
                // The receiver outlives the dealer, so this cannot fail.
                let _ = self.sender.send(Batch { number, positions });
            }
        }
    }

    /// Ends the last batch, and helps with those that are left.
    fn finish(mut self) {
        self.end_batch(Current::Gathered(Vec::new()));
        drop(self.sender);
        self.shared.work_off(&mut self.worker);
    }
}

/// What the threads have in common.
struct Shared<'a, P> {
    setup: &'a Setup<'a>,
    batches: Mutex<Receiver<Batch<P>>>,
    /// How many of them no thread has taken yet.
    waiting: AtomicUsize,
    sums: Mutex<InOrder>,
}

impl<P: Position> Shared<'_, P> {
    /// Measures batches until there will be no more.
    fn work_off(&self, worker: &mut Worker) {
        let next = || self.batches.lock().unwrap_or_else(PoisonError::into_inner).recv().ok();
        while let Some(Batch { number, positions }) = next() {
            self.waiting.fetch_sub(1, Relaxed);
            let mut totals = Totals::default();
            for (line, position) in &positions {
                worker.add_to(&mut totals, *line, position);
            }
            self.add(number, totals);
        }
    }

    fn add(&self, batch: usize, totals: Totals) {
        self.sums.lock().unwrap_or_else(PoisonError::into_inner).add(batch, totals);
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
