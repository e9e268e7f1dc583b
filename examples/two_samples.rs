//! Do two shops get the same ratings? Ratings are full of ties, so the test conditions on them.

use smirnov::{Alternative, Error, Ties, test_two_samples};

fn main() -> Result<(), Error> {
    let first = [1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5, 5].map(f64::from);
    let second = [1, 1, 1, 2, 2, 2, 2, 3, 3, 4].map(f64::from);
    for ties in [Ties::Auto, Ties::Ignore] {
        let outcome = test_two_samples(&first, &second, Alternative::TwoSided, ties)?;
        println!(
            "{ties:?}: D = {} at {} stars, p = {}",
            outcome.statistic, outcome.location, outcome.p_value
        );
    }
    Ok(())
}
