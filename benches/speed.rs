//! Time per value beside the `xsf` crate. `python -m tools.performance` adds SciPy and makes tables.
//!
//! Names are `function/implementation/threads/n`. Arguments are spread as under the null hypothesis.

use std::hint::black_box;
use std::thread;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, Throughput};
use smirnov::{Function, Smirnov, TwoSided, inspect};

const SIZES: [u64; 11] = [3, 10, 30, 100, 300, 1000, 3000, 10_000, 1_000_000, 1 << 30, Smirnov::MAX_N];
/// The sizes at which every level and thread count is timed. The others get the fastest level only.
const COMPARED: [u64; 5] = [10, 100, 1000, 10_000, 1_000_000];
const BATCH: usize = 4096;

fn probabilities(count: usize) -> Vec<f64> {
    let mut values: Vec<f64> = (0..count).map(|i| (i as f64 + 0.5) / count as f64).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut values);
    values
}

fn arguments(function: Function, n: u64, count: usize) -> Vec<f64> {
    let (mut values, law) = (probabilities(count), Smirnov::new(n).unwrap());
    match function {
        Function::Isf | Function::Ppf => {}
        Function::IsfLog => values.iter_mut().for_each(|p| *p = p.ln()),
        _ => law.apply(Function::Isf, &mut values).unwrap(),
    }
    values
}

/// Times `work` on every thread at once, each with its own output.
fn time(c: &mut Criterion, name: &str, threads: usize, n: u64, input: &[f64], work: impl Work) {
    let mut group = c.benchmark_group(name);
    group.throughput(Throughput::Elements((threads * input.len()) as u64)).sampling_mode(SamplingMode::Flat);
    group.bench_function(format!("{threads}/{n}"), |bencher| {
        bencher.iter_custom(|rounds| {
            let run = || {
                let mut output = vec![0.0; input.len()];
                (0..rounds).for_each(|_| work(black_box(input), black_box(&mut output)));
            };
            let start = Instant::now();
            thread::scope(|scope| {
                (1..threads).for_each(|_| drop(scope.spawn(run)));
                run();
            });
            start.elapsed()
        });
    });
}

trait Work: Fn(&[f64], &mut [f64]) + Sync {}
impl<F: Fn(&[f64], &mut [f64]) + Sync> Work for F {}

fn each(function: impl Fn(f64) -> f64 + Sync) -> impl Work {
    move |input: &[f64], output: &mut [f64]| output.iter_mut().zip(input).for_each(|(y, &x)| *y = function(x))
}

fn ours(c: &mut Criterion, n: u64) {
    let (x, p) = (arguments(Function::Sf, n, BATCH), arguments(Function::Isf, n, BATCH));
    let is_compared = COMPARED.contains(&n);
    let levels = inspect::simd_levels(Smirnov::new(n).unwrap());
    for (rank, (level, law)) in levels.enumerate().take_while(|&(rank, _)| rank == 0 || is_compared) {
        for threads in 1..=if is_compared && rank == 0 { 2 } else { 1 } {
            time(c, &format!("sf/{level}"), threads, n, &x, each(|x| law.sf(x)));
            time(c, &format!("isf/{level}"), threads, n, &p, each(|p| law.isf(p).unwrap()));
            let array = |input: &[f64], output: &mut [f64]| law.sf_array(input, output).unwrap();
            time(c, &format!("sf_array/{level}"), threads, n, &x, array);
        }
    }
}

fn other_functions(c: &mut Criterion, n: u64) {
    let (x, p) = (arguments(Function::Sf, n, BATCH), arguments(Function::Isf, n, BATCH));
    let levels = inspect::simd_levels(Smirnov::new(n).unwrap()).enumerate();
    for (_, (level, law)) in levels.filter(|&(rank, (level, _))| rank == 0 || level == "avx2") {
        time(c, &format!("pdf/{level}"), 1, n, &x, each(|x| law.pdf(x)));
        time(c, &format!("logsf/{level}"), 1, n, &x, each(|x| law.logsf(x)));
        for (name, function, input) in
            [("logsf", Function::LogSf, &x), ("pdf", Function::Pdf, &x), ("isf", Function::Isf, &p)]
        {
            time(c, &format!("{name}_array/{level}"), 1, n, input, |input: &[f64], output: &mut [f64]| {
                output.copy_from_slice(input);
                law.apply(function, output).unwrap();
            });
        }
    }
}

fn two_sided(c: &mut Criterion) {
    let p = probabilities(BATCH);
    for n in COMPARED {
        let mut x = p.clone();
        TwoSided::new(n).unwrap().apply(Function::Isf, &mut x).unwrap();
        for (rank, (level, law)) in inspect::two_sided_simd_levels(TwoSided::new(n).unwrap()).enumerate() {
            time(c, &format!("two_sided_sf/{level}"), 1, n, &x, each(|x| law.sf(x)));
            time(c, &format!("two_sided_isf/{level}"), 1, n, &p, each(|p| law.isf(p).unwrap()));
            if rank == 0 {
                time(c, &format!("two_sided_pdf/{level}"), 1, n, &x, each(|x| law.pdf(x)));
            }
        }
    }
    // Each method where it is longest, by n and n·x.
    for (n, count) in
        [(19, 9.2), (20, 1.6), (32, 1.2), (35, 16.5), (127, 33.0), (500, 1.2), (500, 0.9), (1 << 40, 2.9e6)]
    {
        let law = TwoSided::new(n).unwrap();
        time(c, &format!("two_sided_at_{count}/best"), 1, n, &[count / n as f64; 256], each(|x| law.sf(x)));
    }
}

fn peer(c: &mut Criterion, n: u64) {
    let count = (200_000 / n as usize).clamp(1, BATCH);
    let (x, p) = (arguments(Function::Sf, n, count), arguments(Function::Isf, n, count));
    for threads in 1..=if COMPARED.contains(&n) { 2 } else { 1 } {
        time(c, "sf/xsf", threads, n, &x, each(|x| xsf::smirnov(n as i32, x)));
        if n <= 10_000 {
            time(c, "isf/xsf", threads, n, &p, each(|p| xsf::smirnovi(n as i32, p)));
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .nresamples(1001)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400))
        .configure_from_args();
    let c = &mut criterion;
    for n in SIZES {
        ours(c, n);
        if COMPARED.contains(&n) {
            other_functions(c, n);
        }
        if n <= 1_000_000 {
            peer(c, n);
        }
    }
    two_sided(c);
    time(c, "exp/libc", 1, 1, &arguments(Function::IsfLog, 1, BATCH), each(f64::exp));
    criterion.final_summary();
}
