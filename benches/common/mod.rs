//! The clock of the benchmarks.

use std::time::UNIX_EPOCH;

/// The time that this thread has run where Linux tells it, and elsewhere the wall clock.
pub fn cpu_seconds() -> f64 {
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = text.split(' ').next().and_then(|word| word.parse::<f64>().ok());
    nanoseconds.map_or_else(|| UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64(), |n| n / 1e9)
}
