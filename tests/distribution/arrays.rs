use smirnov::Error;

use crate::inputs::{
    Distribution, FUNCTIONS, THREE, argument, distribution, for_both_distributions, size, trials,
};

fn arrays_give_the_bits_of_scalar_calls<L: Distribution>() {
    trials(200, |random| {
        let (distribution, len) = (L::of(size(random)), random.usize(0..40));
        for (name, function) in FUNCTIONS {
            let input: Vec<_> = (0..len).map(|_| argument(random, distribution, function)).collect();
            for (level_name, level) in distribution.levels() {
                let mut output = vec![f64::NAN; len];
                level.array(function, &input, &mut output).unwrap();
                for (&x, y) in input.iter().zip(output) {
                    let expected = distribution.call(function, x);
                    assert_eq!(
                        y.to_bits(),
                        expected.to_bits(),
                        "{name}, {level_name}, n = {}, {x:e}",
                        distribution.size()
                    );
                }
            }
        }
    });
}

fn three_arrays_from_one_pass<L: Distribution>() {
    trials(1000, |random| {
        let distribution = L::of(size(random));
        let x = [0; 19].map(|_| distribution.point(random));
        let [mut sf, mut cdf, mut pdf] = [[0.0; 19]; 3];
        distribution.three_arrays(&x, [&mut sf, &mut cdf, &mut pdf]).unwrap();
        assert_eq!([sf, cdf, pdf], THREE.map(|function| x.map(|x| distribution.call(function, x))));
    });
}

#[test]
fn a_bad_element_spoils_only_itself() {
    let distribution = distribution(1_000_000);
    let mut p = [0.05; 20];
    (p[9], p[17]) = (1.5, f64::NAN);
    let mut x = [0.0; 20];
    assert_eq!(distribution.isf_array(&p, &mut x), Err(Error::Element { index: 9, value: 1.5 }));
    for (index, x) in x.into_iter().enumerate() {
        assert!(if index == 9 || index == 17 { x.is_nan() } else { Ok(x) == distribution.isf(0.05) });
    }
    assert!(matches!(distribution.sf_array(&p, &mut x), Err(Error::Element { index: 17, .. })));
}

#[test]
fn unequal_lengths_write_nothing() {
    let (mut short, mut long, mut other) = ([7.0; 2], [7.0; 3], [7.0; 3]);
    let mismatch = Err(Error::Length { input: 3, output: 2 });
    assert_eq!(distribution(5).cdf_array(&[0.5; 3], &mut short), mismatch);
    assert_eq!(distribution(5).sf_cdf_pdf_array(&[0.5; 3], &mut long, &mut other, &mut short), mismatch);
    assert_eq!((short, long), ([7.0; 2], [7.0; 3]));
}

for_both_distributions!(arrays_give_the_bits_of_scalar_calls, three_arrays_from_one_pass);

/// Long arrays sort their arguments into groups. Most of these are spread as under the null, so the groups fill.
#[test]
fn long_arrays_give_the_bits_of_scalar_calls() {
    trials(30, |random| {
        let (distribution, len) = (distribution(size(random)), random.usize(40..600));
        for (name, function) in FUNCTIONS {
            let mut draw = |_| match (random.u8(..5), name) {
                (0, _) => argument(random, distribution, function),
                (_, "isf" | "ppf") => random.f64(),
                (_, "isf_log") => random.f64().ln(),
                _ => distribution.isf(random.f64()).unwrap(),
            };
            let input: Vec<f64> = (0..len).map(&mut draw).collect();
            let expected: Vec<u64> =
                input.iter().map(|&x| distribution.call(function, x).to_bits()).collect();
            for (level_name, level) in distribution.levels() {
                let mut values = input.clone();
                level.apply(function, &mut values).unwrap();
                let wrong = values.iter().zip(&expected).position(|(found, &bits)| found.to_bits() != bits);
                assert_eq!(
                    wrong.map(|k| input[k]),
                    None,
                    "{name}, {level_name}, n = {}",
                    distribution.size()
                );
            }
        }
        let x: Vec<f64> = (0..len).map(|_| distribution.isf(random.f64()).unwrap()).collect();
        let [mut sf, mut cdf, mut pdf] = [0; 3].map(|_| x.clone());
        distribution.sf_cdf_pdf_array(&x, &mut sf, &mut cdf, &mut pdf).unwrap();
        assert_eq!(
            [sf, cdf, pdf],
            THREE.map(|function| x.iter().map(|&x| distribution.call(function, x)).collect::<Vec<_>>())
        );
    });
}
