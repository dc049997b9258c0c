//! Runs proptest so that every run tries the same cases and writes no file.

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const SEED: u64 = 10303;

/// Bounds the time that a failing test spends on looking for a smaller case.
const MAX_SHRINK_STEPS: u32 = 2000;

/// Runs `property` on `cases` values of `strategy`, or on more: see [`rounds`].
///
/// The property fails by panicking, so plain `assert!` works in it. The failure is reported with
/// the smallest value that was found to cause it. The property may count what it has seen, so
/// that the test can assert afterwards that the cases were not all trivial.
#[track_caller]
pub fn check_property<S: Strategy>(cases: u32, strategy: S, property: impl FnMut(S::Value)) {
    let property = std::cell::RefCell::new(property);
    let outcome = runner(rounds(cases)).run(&strategy, |value| {
        property.borrow_mut()(value);
        Ok(())
    });

    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

/// One value of `strategy`, the same in every run. It is for random data that needs no shrinking.
pub fn sample<S: Strategy>(strategy: S) -> S::Value {
    let tree = strategy.new_tree(&mut runner(1));
    tree.expect("the strategy rejects every value").current()
}

/// How many cases to try: `usual`, times the environment variable `PART21_ROUNDS` if it is set.
pub fn rounds(usual: u32) -> u32 {
    let Ok(factor) = std::env::var("PART21_ROUNDS") else {
        return usual;
    };

    let factor: std::num::NonZeroU32 = factor
        .parse()
        .expect("PART21_ROUNDS must be a whole number above 0");
    usual.saturating_mul(factor.get())
}

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(SEED),
        failure_persistence: None,
        max_shrink_iters: MAX_SHRINK_STEPS,
        ..Config::default()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_tries_the_same_cases() {
        let (mut first, mut second) = (Vec::new(), Vec::new());
        check_property(10, 0..u64::MAX, |number| first.push(number));
        check_property(10, 0..u64::MAX, |number| second.push(number));

        assert_eq!(first.len(), rounds(10) as usize);
        assert_eq!(first, second);
    }

    #[test]
    #[should_panic(expected = "minimal failing input: 500")]
    fn a_failing_case_is_shrunk() {
        check_property(50, 0..100_000, |number| assert!(number < 500));
    }
}
