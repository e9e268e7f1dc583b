//! How results are reached. The tools that make the manual's plots and tables draw on it.
//!
//! It answers each line of its input:
//!
//! - `sf N X` and `two_sided_sf N X` with the method;
//! - `isf N P` with the number of evaluations;
//! - `approximation M N ALTERNATIVE HEIGHT [END ...]` with the two-sample ln SF past the limit on work.

use std::error::Error;
use std::io::{self, BufWriter, Write};

use smirnov::{Alternative, Function, Smirnov, TwoSample, TwoSided, inspect};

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
        ["approximation", m, n, alternative @ ("two-sided" | "greater"), height, ref ends @ ..] => {
            let alternative =
                if alternative == "greater" { Alternative::Greater } else { Alternative::TwoSided };
            let ends = ends.iter().map(|end| end.parse()).collect::<Result<Vec<_>, _>>()?;
            let law = TwoSample::new(m.parse()?, n.parse()?, alternative)?;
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
