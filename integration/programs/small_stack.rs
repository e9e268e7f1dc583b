//! Calls everything at each SIMD level, on a thread with as many KiB of stack as the argument says.

use smirnov::{Function, Smirnov, inspect, kolmogorov};

const FORWARD: [Function; 6] =
    [Function::Sf, Function::Cdf, Function::Pdf, Function::LogSf, Function::LogCdf, Function::LogPdf];
const SIZES: [u64; 7] = [1, 10, 100, 300, 5000, 1_000_000, 1 << 53];

fn points(n: u64) -> Vec<f64> {
    let n = n as f64;
    let counts = [0.7, 1.2, 5.5, 14.0, 23.0, 40.0].map(|c| c / n);
    let bulk = [0.3, 1.0, 2.7, 19.0].map(|t| t / n.sqrt());
    counts.into_iter().chain(bulk).chain([0.05, 0.6, 0.995]).collect()
}

macro_rules! call_law {
    ($law:expr) => {{
        let (law, x) = ($law, points($law.n()));
        for function in FORWARD {
            law.apply(function, &mut x.clone()).unwrap();
        }
        let [mut sf, mut cdf, mut pdf] = [x.clone(), x.clone(), x.clone()];
        law.sf_cdf_pdf_array(&x, &mut sf, &mut cdf, &mut pdf).unwrap();
        for (&x, &p) in x.iter().zip(&sf) {
            assert_eq!(law.sf(x), law.sf_cdf_pdf(x).sf);
            assert!(law.pdf(x) >= 0.0 && law.isf(p).is_ok() && law.isf_log(law.logsf(x)).is_ok());
        }
        law.apply(Function::Isf, &mut sf).unwrap();
        law.apply(Function::Ppf, &mut cdf).unwrap();
    }};
}

fn work() {
    for n in SIZES {
        inspect::simd_levels(Smirnov::new(n).unwrap()).for_each(|(_, law)| call_law!(law));
    }
    assert!(kolmogorov::isf(kolmogorov::sf(1.0)).is_ok());
    let u: Vec<f64> = (0..3000).map(|i| (f64::from(i) * 0.618).fract()).collect();
    assert!(smirnov::test(&u).is_ok());
    println!("{}", Smirnov::new(3_000_000_000).unwrap().sf(1e-5));
}

fn main() {
    let kib: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    std::thread::Builder::new().stack_size(kib * 1024).spawn(work).unwrap().join().unwrap();
}
