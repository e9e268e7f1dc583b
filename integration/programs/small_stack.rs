//! Calls everything at each SIMD level, on a thread with as many KiB of stack as the argument says.

use smirnov::{Alternative, Function, Smirnov, Ties, TwoSample, TwoSided, inspect, kolmogorov};

const FORWARD: [Function; 6] =
    [Function::Sf, Function::Cdf, Function::Pdf, Function::LogSf, Function::LogCdf, Function::LogPdf];
const SIZES: [u64; 7] = [1, 10, 100, 300, 5000, 1_000_000, 1 << 53];

fn points(n: u64) -> Vec<f64> {
    let n = n as f64;
    let counts = [0.7, 1.2, 5.5, 14.0, 23.0, 40.0].map(|c| c / n);
    let bulk = [0.3, 1.0, 2.7, 19.0].map(|t| t / n.sqrt());
    counts.into_iter().chain(bulk).chain([0.05, 0.6, 0.995]).collect()
}

macro_rules! call_distribution {
    ($distribution:expr) => {{
        let (distribution, x) = ($distribution, points($distribution.n()));
        for function in FORWARD {
            distribution.apply(function, &mut x.clone()).unwrap();
        }
        let [mut sf, mut cdf, mut pdf] = [x.clone(), x.clone(), x.clone()];
        distribution.sf_cdf_pdf_array(&x, &mut sf, &mut cdf, &mut pdf).unwrap();
        for (&x, &p) in x.iter().zip(&sf) {
            assert_eq!(distribution.sf(x), distribution.sf_cdf_pdf(x).sf);
            assert!(
                distribution.pdf(x) >= 0.0
                    && distribution.isf(p).is_ok()
                    && distribution.isf_log(distribution.logsf(x)).is_ok()
            );
        }
        distribution.apply(Function::Isf, &mut sf).unwrap();
        distribution.apply(Function::Ppf, &mut cdf).unwrap();
    }};
}

fn work() {
    for n in SIZES {
        inspect::simd_levels(Smirnov::new(n).unwrap())
            .for_each(|(_, distribution)| call_distribution!(distribution));
        inspect::two_sided_simd_levels(TwoSided::new(n).unwrap())
            .for_each(|(_, distribution)| call_distribution!(distribution));
    }
    assert!(kolmogorov::isf(kolmogorov::sf(1.0)).is_ok());
    let u: Vec<f64> = (0..3000).map(|i| (f64::from(i) * 0.618).fract()).collect();
    assert!(smirnov::test_one_sample(&u, smirnov::Alternative::TwoSided).is_ok());
    let ratings: Vec<f64> = u.iter().map(|u| (4.0 * u * u).floor()).collect();
    for alternative in [Alternative::TwoSided, Alternative::Less] {
        assert!(smirnov::test_one_sample(&u[..99], alternative).is_ok());
        assert!(
            smirnov::test_two_samples(&ratings[..90], &ratings[90..200], alternative, Ties::Condition)
                .is_ok()
        );
        assert!(smirnov::test_two_samples(&u[..1000], &ratings, alternative, Ties::Condition).is_ok());
        assert!(smirnov::test_discrete(&[1 << 52, 1 << 52], &[0.5 + 1e-8, 0.5 - 1e-8], alternative).is_ok());
        let jump = smirnov::Jump { below: 0.0, above: 0.3 };
        assert!(smirnov::p_value_with_jumps(400, 0.06, &[jump], alternative).is_ok());
        for (_, distribution) in
            inspect::two_sample_simd_levels(TwoSample::new(200, 90_001, alternative).unwrap())
        {
            assert!(distribution.sf(0.07).is_ok());
        }
        for (m, n) in [(40, 40), (30, 41)] {
            for (_, distribution) in
                inspect::two_sample_simd_levels(TwoSample::new(m, n, alternative).unwrap())
            {
                assert!(distribution.sf(0.1).is_ok() && distribution.isf(1e-12).is_ok());
                assert!(inspect::two_sample_approximation(distribution, 400, None) < 0.0);
            }
        }
    }
    println!("{}", Smirnov::new(3_000_000_000).unwrap().sf(1e-5));
}

fn main() {
    let kib: usize = std::env::args().nth(1).unwrap().parse().unwrap();
    std::thread::Builder::new().stack_size(kib * 1024).spawn(work).unwrap().join().unwrap();
}
