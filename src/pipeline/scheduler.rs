//! Takes pieces of work through stages on several threads, some of the stages strictly in order.
//!
//! A thread keeps its piece while it can, so that the piece stays in that core's cache. A piece
//! that must wait is put down for whichever thread is free first. No piece then waits on a thread
//! that is asleep, which on a busy machine would make two threads slower than one.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// How many threads work, and how many pieces may be under way at once.
#[derive(Clone, Copy)]
pub struct Limits {
    pub threads: usize,
    pub pieces: usize,
}

impl Limits {
    /// For chunks, whose ordered stages keep no more than eight threads busy.
    pub fn for_chunks(threads: usize) -> Self {
        Self { threads: threads.min(8), pieces: 8 }
    }

    /// For whole files. Several short ones may be done while one long one is, and each may hold
    /// megabytes while it waits.
    pub fn for_files(threads: usize, files: usize) -> Self {
        Self { threads: threads.min(files), pieces: threads + 5 }
    }
}

/// Returns false if there is nothing more to read.
type OrderedStep<'a, W> = Box<dyn FnMut(&mut W) -> bool + Send + 'a>;
type ParallelStep<'a, W> = Box<dyn Fn(&mut W) + Sync + 'a>;

/// A step that sees the pieces in order, and the steps after it that need no order.
struct Stage<'a, W> {
    ordered: Mutex<OrderedStep<'a, W>>,
    parallel: Vec<ParallelStep<'a, W>>,
}

/// A chain of steps over pieces of type `W`, whose buffers are reused.
pub struct Scheduler<'a, W> {
    stages: Vec<Stage<'a, W>>,
    after_delivery: Option<ParallelStep<'a, W>>,
}

impl<'a, W: Default + Send> Scheduler<'a, W> {
    /// Starts with the step that fills each piece, until it returns false.
    pub fn reading(fill: impl FnMut(&mut W) -> bool + Send + 'a) -> Self {
        Self { stages: Vec::new(), after_delivery: None }.with_stage(Box::new(fill))
    }

    /// Adds a step that works on several pieces at once.
    pub fn in_parallel(mut self, step: impl Fn(&mut W) + Sync + 'a) -> Self {
        if let Some(stage) = self.stages.last_mut() {
            stage.parallel.push(Box::new(step));
        }
        self
    }

    /// Adds a step that sees the pieces one at a time, in the order that they were read.
    pub fn in_order(self, mut step: impl FnMut(&mut W) + Send + 'a) -> Self {
        self.with_stage(Box::new(move |work| {
            step(work);
            true
        }))
    }

    /// Sets a step for a piece that has been delivered, which therefore holds up no other.
    pub fn after_delivery(self, step: impl Fn(&mut W) + Sync + 'a) -> Self {
        Self { after_delivery: Some(Box::new(step)), ..self }
    }

    fn with_stage(mut self, ordered: OrderedStep<'a, W>) -> Self {
        self.stages.push(Stage { ordered: Mutex::new(ordered), parallel: Vec::new() });
        self
    }

    /// Runs the chain, which ends in order with `deliver` and stops at its first error. A lone
    /// thread delivers each piece before it reads the next.
    pub fn run<E: Send>(
        self,
        limits: Limits,
        mut deliver: impl FnMut(&mut W) -> Result<(), E> + Send,
    ) -> Result<(), E> {
        let mut result = Ok(());
        let deliver = Mutex::new(|work: &mut W| {
            result = deliver(work);
            result.is_ok()
        });
        let queue = SharedQueue::new(self.stages.len() + 1, limits.pieces);
        thread::scope(|scope| {
            for _ in 1..limits.threads {
                // With fewer threads the run is only slower.
                _ = thread::Builder::new().spawn_scoped(scope, || self.work_on(&queue, &deliver));
            }
            self.work_on(&queue, &deliver);
        });
        result
    }

    fn work_on(&self, queue: &SharedQueue<W>, deliver: &Mutex<impl FnMut(&mut W) -> bool>) {
        let _guard = StopOnPanic(queue);
        let mut in_hand = None;
        while let Some(mut piece) = queue.exchange(in_hand.take()) {
            let index = piece.stage;
            let Some(stage) = self.stages.get(index) else {
                let is_delivered = lock(deliver)(&mut piece.work);
                queue.change(|queue| {
                    queue.turns[index] += 1;
                    queue.has_failed |= !is_delivered;
                });
                if let Some(step) = &self.after_delivery {
                    step(&mut piece.work);
                }
                lock(&queue.queue).spare.push(piece.work);
                continue;
            };
            if !lock(&stage.ordered)(&mut piece.work) {
                queue.change(|queue| queue.has_read_all = true);
                continue;
            }
            queue.change(|queue| queue.turns[index] += 1);
            for step in &stage.parallel {
                step(&mut piece.work);
            }
            piece.stage += 1;
            in_hand = Some(piece);
        }
    }
}

struct Ticket<W> {
    number: usize,
    /// The stage that it goes through next.
    stage: usize,
    work: Box<W>,
}

struct Queue<W> {
    /// For each stage, the number of the piece that it serves now or next.
    turns: Vec<usize>,
    started: usize,
    most_pieces: usize,
    has_read_all: bool,
    has_failed: bool,
    /// The threads that sleep until something changes.
    sleepers: usize,
    waiting: Vec<Ticket<W>>,
    /// Delivered work, kept for its buffers.
    spare: Vec<Box<W>>,
}

impl<W: Default> Queue<W> {
    fn pieces_under_way(&self) -> usize {
        self.turns[0] - self.turns[self.turns.len() - 1]
    }

    fn is_done(&self) -> bool {
        self.has_failed || (self.has_read_all && self.pieces_under_way() == 0)
    }

    /// The piece put down last whose turn has come, or else a new one.
    fn pick(&mut self) -> Option<Ticket<W>> {
        let due = self.waiting.iter().rposition(|piece| self.turns[piece.stage] == piece.number);
        if let Some(index) = due {
            return Some(self.waiting.remove(index));
        }
        // The piece that found the end was started and never read, so no other starts after it.
        if self.started > self.turns[0] || self.pieces_under_way() >= self.most_pieces {
            return None;
        }
        self.started += 1;
        Some(Ticket { number: self.turns[0], stage: 0, work: self.spare.pop().unwrap_or_default() })
    }
}

struct SharedQueue<W> {
    queue: Mutex<Queue<W>>,
    changes: AtomicUsize,
    changed: Condvar,
    awake_waiters: AtomicUsize,
}

impl<W: Default> SharedQueue<W> {
    fn new(stages: usize, most_pieces: usize) -> Self {
        let queue = Queue {
            turns: vec![0; stages],
            started: 0,
            most_pieces,
            has_read_all: false,
            has_failed: false,
            sleepers: 0,
            waiting: Vec::new(),
            spare: Vec::new(),
        };
        Self {
            queue: Mutex::new(queue),
            changes: AtomicUsize::new(0),
            changed: Condvar::new(),
            awake_waiters: AtomicUsize::new(0),
        }
    }

    fn change(&self, act: impl FnOnce(&mut Queue<W>)) {
        let mut queue = lock(&self.queue);
        act(&mut queue);
        self.changes.fetch_add(1, SeqCst);
        // Waking is a system call even where no thread sleeps.
        let has_sleepers = queue.sleepers > 0;
        drop(queue);
        if has_sleepers {
            self.changed.notify_all();
        }
    }

    /// Puts a piece down and waits for one to work on; `None` once there will be none.
    fn exchange(&self, in_hand: Option<Ticket<W>>) -> Option<Ticket<W>> {
        let mut queue = lock(&self.queue);
        queue.waiting.extend(in_hand);
        while !queue.is_done() {
            if let Some(piece) = queue.pick() {
                return Some(piece);
            }
            let seen = self.changes.load(SeqCst);
            drop(queue);
            queue = self.wait_for_change(seen);
        }
        None
    }

    /// Stays awake a little first: most waits are shorter than sleeping and waking, which on a
    /// virtual machine can take milliseconds. Only one thread at a time stays up that long.
    fn wait_for_change(&self, seen: usize) -> MutexGuard<'_, Queue<W>> {
        let is_first = self.awake_waiters.fetch_add(1, SeqCst) == 0;
        let bedtime = Instant::now() + Duration::from_micros(if is_first { 4000 } else { 200 });
        while self.changes.load(SeqCst) == seen && Instant::now() < bedtime {
            thread::yield_now();
        }
        self.awake_waiters.fetch_sub(1, SeqCst);
        let mut queue = lock(&self.queue);
        queue.sleepers += 1;
        let woken = self.changed.wait_while(queue, |_| self.changes.load(SeqCst) == seen);
        let mut queue = woken.unwrap_or_else(PoisonError::into_inner);
        queue.sleepers -= 1;
        queue
    }
}

/// Keeps the other threads from waiting for ever on one that has panicked.
struct StopOnPanic<'a, W: Default>(&'a SharedQueue<W>);

impl<W: Default> Drop for StopOnPanic<'_, W> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.change(|queue| queue.has_failed = true);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
