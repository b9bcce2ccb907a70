//! Bisection.

/// Narrows the gap between a value that passes `test` and one that fails it, in either order, until `between` finds
/// nothing more to try. The value returned has passed.
pub(crate) fn bisect<T: Copy>(
    mut passes: T,
    mut fails: T,
    between: impl Fn(T, T) -> Option<T>,
    test: impl Fn(T) -> bool,
) -> T {
    while let Some(middle) = between(passes, fails) {
        if test(middle) {
            passes = middle
        } else {
            fails = middle
        }
    }
    passes
}

/// The same over whole numbers: the passing one next to a failing one.
pub(crate) fn last_passing(passes: i64, fails: i64, test: impl Fn(i64) -> bool) -> i64 {
    bisect(
        passes,
        fails,
        |a, b| (a.abs_diff(b) > 1).then(|| a.midpoint(b)),
        test,
    )
}
