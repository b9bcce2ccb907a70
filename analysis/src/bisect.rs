//! Bisection over whole numbers.

/// Between a value that passes `test` and one that fails it, in either order, the passing one next to a failing one.
pub(crate) fn last_passing(mut passes: i64, mut fails: i64, test: impl Fn(i64) -> bool) -> i64 {
    while passes.abs_diff(fails) > 1 {
        let middle = passes.midpoint(fails);
        if test(middle) {
            passes = middle
        } else {
            fails = middle
        }
    }
    passes
}
