//! A run that a test talks to while it lasts. Every wait has a deadline, so no test can hang.

use std::io::Read;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{BINARY, PATIENCE};

/// The binary, which is killed if the test ends first.
pub struct Running(Child);

impl Running {
    pub fn start(
        args: &str,
        stdin: impl Into<Stdio>,
        stdout: impl Into<Stdio>,
        stderr: impl Into<Stdio>,
    ) -> Self {
        let mut command = Command::new(BINARY);
        command.args(shlex::split(args).unwrap()).env("TERM", "xterm");
        Self(command.stdin(stdin).stdout(stdout).stderr(stderr).spawn().unwrap())
    }

    pub fn stdin(&mut self) -> ChildStdin {
        self.0.stdin.take().unwrap()
    }

    pub fn stdout(&mut self) -> Arriving {
        Arriving::from(self.0.stdout.take().unwrap())
    }

    pub fn stderr(&mut self) -> Arriving {
        Arriving::from(self.0.stderr.take().unwrap())
    }

    #[track_caller]
    pub fn exit_code(&mut self) -> i32 {
        let start = Instant::now();
        loop {
            if let Some(status) = self.0.try_wait().unwrap() {
                return status.code().unwrap();
            }
            assert!(start.elapsed() < PATIENCE, "the run did not end");
            thread::sleep(Duration::from_millis(5));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Output as it arrives.
pub struct Arriving {
    pieces: Receiver<Vec<u8>>,
    bytes: Vec<u8>,
    start: Instant,
}

impl Arriving {
    pub fn from(mut output: impl Read + Send + 'static) -> Self {
        let (sender, pieces) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self { pieces, bytes: Vec::new(), start: Instant::now() }
    }

    /// All the output so far, once it holds `phrase`.
    #[track_caller]
    pub fn until(&mut self, phrase: &str) -> String {
        while !self.text().contains(phrase) {
            assert!(self.receive(), "{phrase:?} never came in {:?}", self.text());
        }
        self.text()
    }

    /// All the output, once it has ended.
    #[track_caller]
    pub fn rest(&mut self) -> String {
        while self.receive() {}
        self.text()
    }

    #[track_caller]
    fn receive(&mut self) -> bool {
        match self.pieces.recv_timeout(PATIENCE.saturating_sub(self.start.elapsed())) {
            Ok(piece) => self.bytes.extend(piece),
            Err(RecvTimeoutError::Disconnected) => return false,
            Err(RecvTimeoutError::Timeout) => panic!("the output stalled at {:?}", self.text()),
        }
        true
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}
