//! Clocks, memory, the peers' processes and the table.

use std::fmt;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::Value;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// The least time of as many runs as fit into two seconds, but at least three, and the result.
pub(crate) fn timed_on_all_threads<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let (mut least, mut total, mut runs) = (f64::INFINITY, 0.0, 0);
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        let seconds = start.elapsed().as_secs_f64();
        (least, total, runs) = (least.min(seconds), total + seconds, runs + 1);
        if total > 2.0 && runs >= 3 {
            return (least, result);
        }
    }
}

/// The same on one thread.
pub(crate) fn timed<T: Send>(work: impl FnMut() -> T + Send) -> (f64, T) {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap()
        .install(|| timed_on_all_threads(work))
}

/// The most bytes that `work` holds on the heap at once.
pub(crate) fn peak_bytes<T>(work: impl FnOnce() -> T) -> f64 {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    std::hint::black_box(work());
    (HEAP.peak_usage() - before) as f64
}

/// Runs `task` of a script in `peers/` on one thread.
pub(crate) fn peer(script: &str, task: &str, request: &Value) -> Value {
    let python = std::env::var_os("TENORLINE_PYTHON").unwrap_or("python3".into());
    let mut child = Command::new(python)
        .args(["-B", &format!("{}/peers/{script}.py", env!("CARGO_MANIFEST_DIR")), task])
        .envs(
            ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "RAYON_NUM_THREADS"]
                .map(|name| (name, "1")),
        )
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("Python with benches/peers/requirements.txt");
    child.stdin.take().unwrap().write_all(&serde_json::to_vec(request).unwrap()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{script}.py failed");
    let text = String::from_utf8_lossy(&output.stdout);
    serde_json::from_str(text.lines().rfind(|line| line.starts_with('{')).unwrap()).unwrap()
}

pub(crate) fn number(value: &Value) -> f64 {
    value.as_f64().expect("a number")
}

pub(crate) fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().expect("a list").iter().map(number).collect()
}

/// Stops the run unless ours and the peer's agree, relative to the largest value.
#[track_caller]
pub(crate) fn assert_agree(ours: &[f64], peers: &Value, tolerance: f64) {
    let (peers, scale) = (numbers(peers), ours.iter().fold(0.0, |most, own| own.abs().max(most)));
    assert_eq!(ours.len(), peers.len());
    for (ours, peers) in ours.iter().zip(peers) {
        assert!((ours - peers).abs() <= tolerance * scale, "ours is {ours}, the peer's {peers}");
    }
}

/// Seeded standard normal numbers.
pub(crate) fn normals(count: usize, seed: u64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| random.sample(rand_distr::StandardNormal)).collect()
}

#[derive(Default)]
pub(crate) struct Report {
    ratios: Vec<String>,
    checks: Vec<String>,
}

impl Report {
    /// Our seconds and the peer's, which should be `target` times as many.
    pub(crate) fn ratio(&mut self, task: &str, peer: &str, [ours, peers]: [f64; 2], target: f64) {
        let ratio = peers / ours;
        let (missed, digits) = (
            if ratio < target { ", missed" } else { "" },
            if ratio < 1.0 { 2 } else { usize::from(ratio < 20.0) },
        );
        self.ratios.push(format!(
            "| {task} | {peer} | {} | {} | {ratio:.digits$} | {target}{missed} |",
            time(ours),
            time(peers)
        ));
        eprintln!("{task}: {ratio:.digits$}");
    }

    pub(crate) fn check(&mut self, what: &str, found: impl fmt::Display) {
        self.checks.push(format!("| {what} | {found} |"));
    }

    /// The time of one task at the usual size and at ten times that.
    pub(crate) fn growth(&mut self, what: &str, [small, large]: [f64; 2]) {
        self.check(
            what,
            format!("{:.1} times as long ({} to {})", large / small, time(small), time(large)),
        );
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "| Task | Peer | tenorline | Peer's time | Ratio | Target |\n|---|---|--:|--:|--:|--:|"
        )?;
        write!(
            f,
            "{}\n\n| Check | Result |\n|---|---|\n{}",
            self.ratios.join("\n"),
            self.checks.join("\n")
        )
    }
}

fn time(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-3 => (1e6 * seconds, "µs"),
        ..1.0 => (1e3 * seconds, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", if value < 10.0 { 2 } else { usize::from(value < 100.0) })
}
