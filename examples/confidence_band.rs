//! A lower bound on a whole distribution function: with 95% confidence, F ≥ Fₙ - ε everywhere.

use smirnov::Smirnov;

fn main() -> Result<(), smirnov::Error> {
    let mut latencies = [38, 21, 54, 27, 33, 95, 24, 41, 30, 62, 26, 35, 47, 29, 73, 23, 44, 31, 36, 50];
    latencies.sort_unstable();
    let n = latencies.len();
    let margin = Smirnov::new(n as u64)?.isf(0.05)?;

    println!("margin = {margin:.6}");
    for rank in (4..=n).step_by(4) {
        let (latency, seen) = (latencies[rank - 1], rank as f64 / n as f64);
        println!(
            "within {latency} ms: {seen:.2} of the sample, at least {:.3} of all",
            (seen - margin).max(0.0)
        );
    }
    Ok(())
}
