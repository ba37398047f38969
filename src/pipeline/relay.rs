//! Runs work on several threads, with some stages taken strictly in turn.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// State that the holders of tickets 0, 1, 2... reach one after another.
pub struct Turnstile<T> {
    serving: AtomicUsize,
    state: Mutex<T>,
    moved: Condvar,
}

impl<T> Turnstile<T> {
    pub fn new(state: T) -> Self {
        Self { serving: AtomicUsize::new(0), state: Mutex::new(state), moved: Condvar::new() }
    }

    pub fn is_serving(&self, ticket: usize) -> bool {
        self.serving.load(SeqCst) == ticket
    }

    /// Waits for the ticket's turn, which lasts until [`Self::pass`].
    pub fn enter(&self, ticket: usize) -> MutexGuard<'_, T> {
        // Most waits are shorter than going to sleep and waking would be.
        for _ in 0..400 {
            if self.is_serving(ticket) {
                break;
            }
            thread::yield_now();
        }
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        self.moved
            .wait_while(state, |_| !self.is_serving(ticket))
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Takes the ticket's turn and ends it.
    pub fn pass<R>(&self, ticket: usize, act: impl FnOnce(&mut T) -> R) -> R {
        let mut state = self.enter(ticket);
        let result = act(&mut state);
        self.serving.store(ticket + 1, SeqCst);
        drop(state);
        self.moved.notify_all();
        result
    }

    pub fn into_inner(self) -> T {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `worker` on this thread and on as many others as can be had, up to `threads` in all.
pub fn on_threads(threads: usize, worker: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 1..threads {
            if thread::Builder::new().spawn_scoped(scope, &worker).is_err() {
                break;
            }
        }
        worker();
    });
}

/// Carries each piece of work through five stages on one thread, so that it stays in that core's
/// cache. `take`, `advance` and `deliver` see the pieces in order; `take` returns false from the
/// end on. The first error from `deliver` ends the run.
pub fn relay<W: Default, E: Send>(
    threads: usize,
    take: impl FnMut(&mut W) -> bool + Send,
    prepare: impl Fn(&mut W) + Sync,
    advance: impl FnMut(&mut W) + Send,
    render: impl Fn(&mut W) + Sync,
    deliver: impl FnMut(&mut W) -> Result<(), E> + Send,
) -> Result<(), E> {
    let (tickets, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (take, advance, deliver) =
        (Turnstile::new(take), Turnstile::new(advance), Turnstile::new((deliver, Ok(()))));
    on_threads(threads, || {
        let mut work = W::default();
        loop {
            let ticket = tickets.fetch_add(1, SeqCst);
            if !take.pass(ticket, |take| !failed.load(SeqCst) && take(&mut work)) {
                return;
            }
            prepare(&mut work);
            advance.pass(ticket, |advance| advance(&mut work));
            render(&mut work);
            deliver.pass(ticket, |(deliver, outcome)| {
                if outcome.is_ok() {
                    *outcome = deliver(&mut work);
                    failed.store(outcome.is_err(), SeqCst);
                }
            });
        }
    });
    deliver.into_inner().1
}
