//! Python functions as expressions, and the way back for what they raise.

use crate::error::refusal;
use kondra_io::Expression;
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Shared by a job, its functions, and the thread that waits for it.
#[derive(Clone, Default)]
pub struct Alarm {
    pub flag: Arc<AtomicBool>,
    first: Arc<Mutex<Option<PyErr>>>,
}

impl Alarm {
    pub fn raise(&self, error: PyErr) {
        self.first.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.flag.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> PyResult<()> {
        self.first.lock().unwrap_or_else(PoisonError::into_inner).take().map_or(Ok(()), Err)
    }

    /// Works on another thread. After Ctrl-C or an exception, the work is left to see the flag and end.
    pub fn wait_for<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> R + Send + 'static,
    ) -> PyResult<R> {
        let (sender, receiver) = channel();
        std::thread::Builder::new().spawn(move || _ = sender.send(work()))?;
        let receiver = Mutex::new(receiver);
        loop {
            match py.detach(|| {
                receiver.lock().expect("no other thread has it").recv_timeout(BETWEEN_SIGNAL_CHECKS)
            }) {
                Ok(outcome) => return self.check().map(|()| outcome),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().unwrap_or_else(|error| self.raise(error))
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(refusal("the solver failed; this is a bug in kondra"));
                }
            }
            self.check()?;
        }
    }

    /// From a function of two arrays, which gives a third like them.
    pub fn expression(&self, value: &Bound<'_, PyAny>) -> Expression {
        let (function, alarm) = (value.clone().unbind(), self.clone());
        Expression::from_batches(move |x, y, values| {
            // The solver refuses a value that is not finite, and so ends.
            values.fill(f64::NAN);
            if !alarm.flag.load(Ordering::Relaxed) {
                Python::try_attach(|py| {
                    call(function.bind(py), x, y, values).unwrap_or_else(|error| alarm.raise(error))
                });
            }
        })
    }
}

fn call(function: &Bound<'_, PyAny>, x: &[f64], y: &[f64], values: &mut [f64]) -> PyResult<()> {
    let [x, y] = [x, y].map(|axis| PyArray1::from_slice(function.py(), axis));
    let found: PyReadonlyArray1<'_, f64> = function.call1((x, y))?.extract()?;
    values.iter_mut().zip(found.as_slice()?).for_each(|(value, &found)| *value = found);
    Ok(())
}
