//! How results are reached. The tools that make the manual's plots and tables draw on it.
//!
//! It answers each line of its input:
//!
//! - `sf N X` and `two_sided_sf N X` with the method;
//! - `isf N P` with the number of evaluations;
//! - `approximation M N ALTERNATIVE HEIGHT [END ...]` with the two-sample ln SF past the limit on work;
//! - `with_jumps N D ALTERNATIVE [BELOW ABOVE ...]` with the same for a null with jumps.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use smirnov::{Alternative, Function, Jump, Smirnov, TwoSample, TwoSided, inspect};

fn alternative(name: &str) -> Result<Alternative, String> {
    match name {
        "two-sided" => Ok(Alternative::TwoSided),
        "greater" => Ok(Alternative::Greater),
        "less" => Ok(Alternative::Less),
        _ => Err(format!("`{name}` is not an alternative")),
    }
}

fn answer(line: &str) -> Result<String, Box<dyn Error>> {
    Ok(match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["sf", n, x] => {
            format!(
                "{:?}",
                inspect::method(Smirnov::new(n.parse()?)?, x.parse()?).ok_or("x is not between 0 and 1")?
            )
        }
        ["two_sided_sf", n, x] => {
            let method = inspect::two_sided_method(TwoSided::new(n.parse()?)?, x.parse()?);
            method.map_or("Outside".into(), |method| format!("{method:?}"))
        }
        ["isf", n, p] => {
            let (law, p) = (Smirnov::new(n.parse()?)?, p.parse()?);
            law.isf(p)?;
            inspect::evaluations(law, Function::Isf, p).to_string()
        }
        ["with_jumps", n, d, side, ref ends @ ..] => {
            let ends = ends.iter().map(|end| end.parse()).collect::<Result<Vec<f64>, _>>()?;
            let jumps: Vec<_> =
                ends.as_chunks().0.iter().map(|&[below, above]| Jump { below, above }).collect();
            inspect::approximation_with_jumps(n.parse()?, d.parse()?, &jumps, alternative(side)?).to_string()
        }
        ["approximation", m, n, side, height, ref ends @ ..] => {
            let ends = ends.iter().map(|end| end.parse()).collect::<Result<Vec<_>, _>>()?;
            let law = TwoSample::new(m.parse()?, n.parse()?, alternative(side)?)?;
            inspect::two_sample_approximation(law, height.parse()?, (!ends.is_empty()).then_some(&ends))
                .to_string()
        }
        _ => return Err(format!("`{line}` is not a question").into()),
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut output = BufWriter::new(io::stdout().lock());
    for line in io::stdin().lines() {
        writeln!(output, "{}", answer(&line?)?)?;
    }
    Ok(output.flush()?)
}
