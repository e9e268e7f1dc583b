//! Random values of D⁺ for a sample of a trillion, by inversion, without drawing any sample.

use smirnov::{Function, Smirnov};

fn main() -> Result<(), smirnov::Error> {
    const N: u64 = 1_000_000_000_000;
    let mut random = fastrand::Rng::with_seed(1);
    let mut values: Vec<f64> = (0..1_000_000).map(|_| random.f64()).collect();
    Smirnov::new(N)?.apply(Function::Ppf, &mut values)?;

    let mean = values.iter().sum::<f64>() / values.len() as f64;
    println!("mean of √n·D+ = {:.4}", mean * (N as f64).sqrt());
    println!("limit √(π/8) = {:.4}", std::f64::consts::FRAC_PI_8.sqrt());
    Ok(())
}
