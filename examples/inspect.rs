//! How results are reached. `python -m tools.paper` draws on it.
//!
//! For each line `sf N X` of its input it prints the method, and for `isf N P` the number of
//! evaluations.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use smirnov::{Function, Smirnov, inspect};

fn main() -> Result<(), Box<dyn Error>> {
    let mut output = BufWriter::new(io::stdout().lock());
    for line in io::stdin().lines() {
        let line = line?;
        let [function @ ("sf" | "isf"), n, argument] = line.split_whitespace().collect::<Vec<_>>()[..] else {
            return Err(format!("expected `sf N X` or `isf N P`, not `{line}`").into());
        };
        let (law, argument) = (Smirnov::new(n.parse()?)?, argument.parse()?);
        if function == "sf" {
            writeln!(output, "{:?}", inspect::method(law, argument).ok_or("x is not between 0 and 1")?)?;
        } else {
            law.isf(argument)?;
            writeln!(output, "{}", inspect::evaluations(law, Function::Isf, argument))?;
        }
    }
    Ok(output.flush()?)
}
