use smirnov::Error;

use crate::inputs::{FUNCTIONS, Law, THREE, argument, for_both_laws, law, size, trials};

fn arrays_give_the_bits_of_scalar_calls<L: Law>() {
    trials(1000, |random| {
        let (law, len) = (L::of(size(random)), random.usize(0..40));
        for (name, function) in FUNCTIONS {
            let input: Vec<_> = (0..len).map(|_| argument(random, law, function)).collect();
            for (level_name, level) in law.levels() {
                let mut output = vec![f64::NAN; len];
                level.array(function, &input, &mut output).unwrap();
                for (&x, y) in input.iter().zip(output) {
                    let expected = law.call(function, x);
                    assert_eq!(
                        y.to_bits(),
                        expected.to_bits(),
                        "{name}, {level_name}, n = {}, {x:e}",
                        law.size()
                    );
                }
            }
        }
    });
}

fn three_arrays_from_one_pass<L: Law>() {
    trials(1000, |random| {
        let law = L::of(size(random));
        let x = [0; 19].map(|_| law.point(random));
        let [mut sf, mut cdf, mut pdf] = [[0.0; 19]; 3];
        law.three_arrays(&x, [&mut sf, &mut cdf, &mut pdf]).unwrap();
        assert_eq!([sf, cdf, pdf], THREE.map(|function| x.map(|x| law.call(function, x))));
    });
}

#[test]
fn a_bad_element_spoils_only_itself() {
    let law = law(1_000_000);
    let mut p = [0.05; 20];
    (p[9], p[17]) = (1.5, f64::NAN);
    let mut x = [0.0; 20];
    assert_eq!(law.isf_array(&p, &mut x), Err(Error::Element { index: 9, value: 1.5 }));
    for (index, x) in x.into_iter().enumerate() {
        assert!(if index == 9 || index == 17 { x.is_nan() } else { Ok(x) == law.isf(0.05) });
    }
    assert!(matches!(law.sf_array(&p, &mut x), Err(Error::Element { index: 17, .. })));
}

#[test]
fn unequal_lengths_write_nothing() {
    let (mut short, mut long, mut other) = ([7.0; 2], [7.0; 3], [7.0; 3]);
    let mismatch = Err(Error::Length { input: 3, output: 2 });
    assert_eq!(law(5).cdf_array(&[0.5; 3], &mut short), mismatch);
    assert_eq!(law(5).sf_cdf_pdf_array(&[0.5; 3], &mut long, &mut other, &mut short), mismatch);
    assert_eq!((short, long), ([7.0; 2], [7.0; 3]));
}

for_both_laws!(arrays_give_the_bits_of_scalar_calls, three_arrays_from_one_pass);
