//! Do these waiting times come from an exponential distribution with the claimed mean?

use smirnov::{Alternative, test_one_sample_with_cdf};

const MINUTES: [f64; 16] =
    [2.9, 7.4, 0.8, 12.1, 4.6, 3.3, 9.8, 1.7, 5.2, 15.6, 6.1, 2.2, 8.9, 4.0, 11.3, 0.4];

fn main() -> Result<(), smirnov::Error> {
    for mean in [2.0, 6.0] {
        println!("A mean of {mean} minutes:");
        // Longer waits hold the sample's distribution function below the claimed one.
        for (claim, name, side) in
            [("shorter", "D+", Alternative::Greater), ("longer", "D-", Alternative::Less)]
        {
            let outcome = test_one_sample_with_cdf(&MINUTES, |wait| -(-wait / mean).exp_m1(), side)?;
            let (statistic, at, p) = (outcome.statistic, outcome.location, outcome.p_value);
            println!("  are waits {claim}? {name} = {statistic:.4} at {at} minutes, p = {p:.4e}");
        }
    }
    Ok(())
}
