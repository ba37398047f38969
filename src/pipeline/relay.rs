//! Takes pieces of work through stages on several threads, some of the stages strictly in order.
//!
//! A thread keeps its piece while it can, so that the piece stays in that core's cache. A piece
//! that must wait is put down for whichever thread is free first. No piece then waits on a thread
//! that is asleep, which on a busy machine would make two threads slower than one.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, PoisonError};

use super::threads::{linger, lock, on_threads};

/// How far others may run ahead of a piece that is held up. The ordered stages keep no more
/// threads than this busy.
const MOST_PIECES: usize = 8;

/// The ordered stages.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Take,
    Advance,
    Deliver,
}

struct Piece<W> {
    number: usize,
    stage: Stage,
    work: Box<W>,
}

#[derive(Default)]
struct Board<W> {
    /// The number of the piece that each stage serves now or next.
    serving: [usize; 3],
    started: usize,
    has_ended: bool,
    has_failed: bool,
    put_down: Vec<Piece<W>>,
    /// Delivered work, kept for its buffers.
    spare: Vec<Box<W>>,
}

impl<W: Default> Board<W> {
    fn is_done(&self) -> bool {
        let [taken, _, delivered] = self.serving;
        self.has_failed || (self.has_ended && delivered == taken)
    }

    /// The piece put down last whose turn has come, or else a new one.
    fn pick(&mut self) -> Option<Piece<W>> {
        let is_due = |piece: &Piece<W>| self.serving[piece.stage as usize] == piece.number;
        if let Some(at) = self.put_down.iter().rposition(is_due) {
            return Some(self.put_down.remove(at));
        }
        let [taken, _, delivered] = self.serving;
        // A piece that found the end was started and never taken, so no other starts after it.
        (self.started == taken && taken - delivered < MOST_PIECES).then(|| {
            self.started += 1;
            Piece { number: taken, stage: Stage::Take, work: self.spare.pop().unwrap_or_default() }
        })
    }
}

#[derive(Default)]
struct Dispatcher<W> {
    board: Mutex<Board<W>>,
    changes: AtomicUsize,
    changed: Condvar,
}

impl<W: Default> Dispatcher<W> {
    fn change(&self, act: impl FnOnce(&mut Board<W>)) {
        let mut board = lock(&self.board);
        act(&mut board);
        self.changes.fetch_add(1, SeqCst);
        drop(board);
        self.changed.notify_all();
    }

    fn pass(&self, stage: Stage) {
        self.change(|board| board.serving[stage as usize] += 1);
    }

    /// Puts down `held` and waits for something to do; `None` once there will be nothing.
    fn next(&self, held: Option<Piece<W>>) -> Option<Piece<W>> {
        let mut board = lock(&self.board);
        board.put_down.extend(held);
        while !board.is_done() {
            if let Some(piece) = board.pick() {
                return Some(piece);
            }
            let seen = self.changes.load(SeqCst);
            let has_changed = || self.changes.load(SeqCst) != seen;
            drop(board);
            linger(has_changed);
            board = (self.changed.wait_while(lock(&self.board), |_| !has_changed()))
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }
}

/// `take`, `advance` and `deliver` see the pieces in order, until `take` returns false. The first
/// error from `deliver` ends the run. One thread delivers each piece before it takes the next.
pub fn relay<W: Default + Send, E: Send>(
    threads: usize,
    take: impl FnMut(&mut W) -> bool + Send,
    prepare: impl Fn(&mut W) + Sync,
    advance: impl FnMut(&mut W) + Send,
    render: impl Fn(&mut W) + Sync,
    deliver: impl FnMut(&mut W) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (take, advance, deliver) = (Mutex::new(take), Mutex::new(advance), Mutex::new(deliver));
    let (dispatcher, error) = (Dispatcher::<W>::default(), Mutex::new(None));
    let step = |Piece { number, stage, mut work }: Piece<W>| {
        match stage {
            Stage::Take if !lock(&take)(&mut work) => {
                dispatcher.change(|board| board.has_ended = true)
            }
            Stage::Take => {
                dispatcher.pass(stage);
                prepare(&mut work);
                return Some(Piece { number, stage: Stage::Advance, work });
            }
            Stage::Advance => {
                lock(&advance)(&mut work);
                dispatcher.pass(stage);
                render(&mut work);
                return Some(Piece { number, stage: Stage::Deliver, work });
            }
            Stage::Deliver => {
                let failure = lock(&deliver)(&mut work).err();
                dispatcher.change(|board| {
                    board.serving[stage as usize] += 1;
                    board.has_failed = failure.is_some();
                    board.spare.push(work);
                    *lock(&error) = failure;
                });
            }
        }
        None
    };
    on_threads(threads.min(MOST_PIECES), || {
        let mut held = None;
        while let Some(piece) = dispatcher.next(held) {
            held = step(piece);
        }
    });
    lock(&error).take().map_or(Ok(()), Err)
}
