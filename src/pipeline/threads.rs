//! Starting threads, and making them take turns.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stays awake a little while for `is_over`: most waits are shorter than sleeping and waking.
pub fn linger(is_over: impl Fn() -> bool) {
    (0..400).take_while(|_| !is_over()).for_each(|_| thread::yield_now());
}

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
        linger(|| self.is_serving(ticket));
        let state = lock(&self.state);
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
