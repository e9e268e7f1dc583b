//! The choice of a method, its price, and the caller's control over it.

use std::cell::Cell;

use smirnov::Alternative::{Greater, Less, TwoSided};
use smirnov::inspect::{self, Choice, WalkMethod};
use smirnov::{Alternative, Error, Jump, Options, Outcome, Ties};

use crate::inputs::{log_uniform, trials};
use crate::two_sample::ALTERNATIVES;

/// The choice alone. The interrupt ends the recursion as soon as it has been made.
fn choice_for(n: u64, d: f64, jumps: &[Jump], alternative: Alternative) -> Choice {
    let has_polled = Cell::new(0);
    let interrupt = || has_polled.replace(has_polled.get() + 1) > 3;
    let options = Options::new().interrupt(&interrupt);
    inspect::choice(options, |options| options.p_value_with_jumps(n, d, jumps, alternative)).1.unwrap()
}

fn mirrored(jumps: &[Jump]) -> Vec<Jump> {
    jumps.iter().rev().map(|jump| Jump { below: 1.0 - jump.above, above: 1.0 - jump.below }).collect()
}

fn mirror(alternative: Alternative) -> Alternative {
    match alternative {
        Greater => Less,
        Less => Greater,
        _ => TwoSided,
    }
}

#[test]
fn a_long_line_before_two_atoms_is_computed_as_its_mirror_image_is() {
    let jumps = [Jump { below: 0.25, above: 0.625 }, Jump { below: 0.625, above: 1.0 }];
    for jumps in [jumps.to_vec(), mirrored(&jumps)] {
        assert_eq!(choice_for(1_000_000, 1e-3, &jumps, TwoSided).method, WalkMethod::Blocks);
    }
}

#[test]
fn mirror_images_have_one_price_and_one_value() {
    trials(30, |random| {
        let mut ends: Vec<f64> =
            (0..random.usize(2..14)).map(|_| f64::from(random.u32(..=256)) / 256.0).collect();
        ends.extend([0.0, 1.0]);
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        let is_discrete = random.bool();
        let jumps = ends.windows(2).enumerate().filter(|&(k, _)| is_discrete || k == 0 || random.bool());
        let jumps: Vec<Jump> = jumps.map(|(_, pair)| Jump { below: pair[0], above: pair[1] }).collect();
        let n = log_uniform(random, 30.0, if is_discrete { 1e15 } else { 1e5 }) as u64;
        let (d, alternative) = (
            (log_uniform(random, 0.3, 20.0) / (n as f64).sqrt()).min(3.0 / 7.0),
            random.choice(ALTERNATIVES).unwrap(),
        );
        let [(first, choice), (second, other)] =
            [(jumps.clone(), alternative), (mirrored(&jumps), mirror(alternative))].map(
                |(jumps, alternative)| {
                    inspect::choice(Options::new(), |options| {
                        options.p_value_with_jumps(n, d, &jumps, alternative).unwrap()
                    })
                },
            );
        assert!(first.exact && second.exact, "{n} {d} {jumps:?}");
        assert!(
            first.log_p_value.to_bits().abs_diff(second.log_p_value.to_bits()) <= 1,
            "{first:?} {second:?}"
        );
        // Under a millisecond, fixed costs decide the price.
        let [price, others] = [choice, other].map(|choice| choice.map_or(0.0, |choice| choice.price) + 2.5e6);
        assert!((0.67..1.5).contains(&(price / others)), "{n} {d} {jumps:?}: {choice:?} {other:?}");
    });
}

#[test]
fn inspect_names_each_method() {
    let method = |options: Options, call: &dyn Fn(Options) -> Result<Outcome, Error>| {
        inspect::choice(options, call).1.unwrap().method
    };
    for (m, n, alternative, effort, expected) in [
        (9000, 9000, TwoSided, 1.0, WalkMethod::ClosedForm),
        (30, 47, TwoSided, 1.0, WalkMethod::WholeBand),
        (30_000, 40_001, Less, 1.0, WalkMethod::Straight),
        (300, 4_000_001, TwoSided, 1.0, WalkMethod::Blocks),
        (30_000, 40_001, Less, 0.0, WalkMethod::Approximation),
    ] {
        let d = (m as f64).sqrt().recip();
        let found = method(Options::new().effort(effort), &|options| {
            options.p_value_two_samples(m, n, d, alternative)
        });
        assert_eq!(found, expected);
    }
    let (a, b) = ([1_000_000, 1_001_000, 999_000], [1_000_000; 3]);
    assert_eq!(
        method(Options::new(), &|options| options.test_two_histograms(&a, &b, Greater, Ties::Condition)),
        WalkMethod::Strides
    );
}

/// Equal sizes have a closed form, which each recursion must match.
#[test]
fn long_recursions_give_the_closed_form() {
    for (n, t, alternative) in [(10_000_000, 60.0, TwoSided), (400_000, 223.0, Greater), (200_000, 1.2, Less)]
    {
        let d = (t * (2.0 * n as f64).sqrt()).round() / n as f64;
        let expected = Options::new().p_value_two_samples(n, n, d, alternative).unwrap();
        for method in [WalkMethod::Blocks, WalkMethod::Straight] {
            let found =
                inspect::only(Options::new(), method).p_value_two_samples(n, n, d, alternative).unwrap();
            let ulps = found.log_p_value.to_bits().abs_diff(expected.log_p_value.to_bits());
            // The straight way does not serve a thin lens.
            assert!(
                if found.exact { ulps <= 1 } else { method == WalkMethod::Straight && t > 5.0 },
                "{n} {method:?}"
            );
        }
    }
}

#[test]
fn the_effort_moves_the_limit_and_the_interrupt_ends_a_recursion() {
    let test = |options: Options| options.p_value_two_samples(30_000, 40_001, 0.01, TwoSided);
    let (exact, choice) = inspect::choice(Options::new(), test);
    let needed = choice.unwrap().price / smirnov::TwoSample::MAX_WORK as f64;
    assert_eq!(test(Options::new().effort(1.01 * needed)).unwrap().p_value, exact.unwrap().p_value);
    assert!(!test(Options::new().effort(0.0)).unwrap().exact);
    assert_eq!(test(Options::new().effort(-1.0)), Err(Error::Effort(-1.0)));
    assert_eq!(test(Options::new().interrupt(&|| true)), Err(Error::Interrupted));
}

/// Against 2^52 values it is the one-sample distribution, to 2^-49.
#[test]
fn a_quantile_for_a_few_values_against_very_many() {
    let found = Options::new().two_sample_isf(5, 1 << 52, 0.05, TwoSided).unwrap();
    assert!((found / smirnov::TwoSided::new(5).unwrap().isf(0.05).unwrap() - 1.0).abs() < 1e-13);
}

/// Large and tiny bins in turn. The first has a narrow band, and in the second only a tiny bin is likely to cross.
#[test]
fn unlike_bins_are_exact_and_with_no_effort_within_two_percent() {
    let listed = [
        (vec![25011215437, 29, 25011204818, 41], vec![13676498869, 13, 13676496038, 13], TwoSided),
        (vec![375, 63830865009, 99898121, 14196604785], vec![0, 46659276, 72947, 10374982], Greater),
    ];
    let mut random = fastrand::Rng::with_seed(28);
    let drawn = (0..150).map(|_| {
        let (large, tiny) = (log_uniform(&mut random, 1e5, 1e13), log_uniform(&mut random, 1.0, 1e3));
        let (bins, ratio, noise) =
            (random.usize(3..14), 0.1 + random.f64(), log_uniform(&mut random, 1e-3, 6.0));
        let mut counts = |share: f64| -> Vec<u64> {
            let means = (0..bins).map(|k| share * if k % 2 == 0 { large } else { tiny });
            means.map(|mean| (mean + mean.sqrt() * noise * (random.f64() - 0.5)) as u64).collect()
        };
        (counts(1.0), counts(ratio), ALTERNATIVES[bins % 3])
    });
    for (a, b, alternative) in listed.into_iter().chain(drawn) {
        let test =
            |effort| Options::new().effort(effort).test_two_histograms(&a, &b, alternative, Ties::Condition);
        let (exact, quick) = (test(1.0).unwrap(), test(0.0).unwrap());
        assert!(
            exact.exact && (quick.p_value / exact.p_value - 1.0).abs() < 0.02,
            "{a:?} {b:?} {exact:?} {quick:?}"
        );
    }
}

#[test]
fn a_narrow_band_between_large_samples_takes_little_memory() {
    let used = allocation_counter::measure(|| {
        assert_eq!(smirnov::p_value_two_samples(3_000_000, 4_800_001, 2e-5, TwoSided).unwrap().p_value, 1.0);
    });
    assert!(used.bytes_max < 1 << 20, "{used:?}");
}

/// The interrupt is called once for each fixed amount of work, so its calls count the recursions of the search.
#[test]
fn a_critical_value_for_equal_bins_takes_few_recursions() {
    let (bins, calls) = (100_000usize, Cell::new(0u32));
    let (masses, count) = (vec![1.0 / bins as f64; bins], || calls.replace(calls.get() + 1) == u32::MAX);
    let options = Options::new().interrupt(&count);
    for n in [50, 60] {
        let d = options.discrete_isf(n, 0.05, &masses, TwoSided).unwrap();
        let in_the_search = calls.take();
        assert!(options.p_value_discrete(n, d, &masses, TwoSided).unwrap().p_value <= 0.05);
        let in_one_test = calls.take().max(1);
        assert!(in_the_search <= 40 * in_one_test, "{in_the_search} against {in_one_test}");
    }
}
