//! The arithmetic of periods that keeps a huge macro-cycle from ever being laid out.

use num_integer::gcd;
use std::collections::BTreeMap;

const MAX_JSON_INTEGER: u64 = 1 << 53;

pub(super) fn macro_cycle(mut periods: impl Iterator<Item = usize>) -> Option<u64> {
    periods.try_fold(1, |cycle: u64, period| {
        let period = period as u64;
        cycle
            .checked_mul(period / gcd(cycle, period))
            .filter(|&cycle| cycle <= MAX_JSON_INTEGER)
    })
}

/// The least common multiple, saturating.
pub(super) fn lcm(a: usize, b: usize) -> usize {
    a.saturating_mul(b / gcd(a, b))
}

/// The places of those `periods` that divide `period`, each with the quotient.
pub(super) fn divisors_among(periods: &[usize], period: usize) -> Vec<(usize, i64)> {
    let divisors = periods
        .iter()
        .enumerate()
        .filter(|&(_, &other)| period.is_multiple_of(other));
    divisors
        .map(|(place, other)| (place, (period / other) as i64))
        .collect()
}

/// Each prime of `number` with its power: 12 gives (2, 4) and (3, 3).
pub(super) fn prime_powers(mut number: usize) -> Vec<(usize, usize)> {
    let mut powers = Vec::new();
    let mut prime = 2;
    while prime * prime <= number {
        let mut power = 1;
        while number.is_multiple_of(prime) {
            (number, power) = (number / prime, power * prime);
        }
        powers.extend((power > 1).then_some((prime, power)));
        prime += 1;
    }
    powers.extend((number > 1).then_some((number, number)));
    powers
}

/// gcd(period, LCM of the other periods) for each: the rest of a period cannot affect the peak.
pub(super) fn shared_parts(periods: &[usize]) -> Vec<usize> {
    let factored: Vec<_> = periods.iter().map(|&period| prime_powers(period)).collect();
    let mut two_highest: BTreeMap<usize, (usize, usize)> = BTreeMap::new();
    for &(prime, power) in factored.iter().flatten() {
        let (first, second) = two_highest.entry(prime).or_insert((1, 1));
        (*first, *second) = (power.max(*first), power.min(*first).max(*second));
    }
    let shared = |powers: &Vec<(usize, usize)>| {
        powers
            .iter()
            .map(|(prime, power)| *power.min(&two_highest[prime].1))
            .product()
    };
    factored.iter().map(shared).collect()
}

/// Numbers each group of `numbers` that is linked by common primes, from 0 in order of appearance. All ones form a group.
pub(super) fn linked_groups(numbers: &[usize]) -> Vec<usize> {
    fn root(links: &BTreeMap<usize, usize>, mut prime: usize) -> usize {
        while let Some(&next) = links.get(&prime) {
            prime = next;
        }
        prime
    }
    let mut links = BTreeMap::new();
    let mut first_primes = Vec::new();
    for &number in numbers {
        let powers = prime_powers(number);
        first_primes.push(powers.first().map_or(1, |&(prime, _)| prime));
        for pair in powers.windows(2) {
            let (a, b) = (root(&links, pair[0].0), root(&links, pair[1].0));
            if a != b {
                links.insert(a.max(b), a.min(b));
            }
        }
    }
    let mut groups = BTreeMap::new();
    let group = |prime: usize| {
        let next = groups.len();
        *groups.entry(root(&links, prime)).or_insert(next)
    };
    first_primes.into_iter().map(group).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_shared_part_of_a_period_is_kept() {
        assert_eq!(shared_parts(&[8, 12, 7, 9, 1]), [4, 12, 1, 3, 1]);
    }

    #[test]
    fn a_common_prime_links_groups() {
        assert_eq!(
            linked_groups(&[4, 5, 9, 1, 6, 25, 1]),
            [0, 1, 0, 2, 0, 1, 2]
        );
    }

    #[test]
    fn a_macro_cycle_past_json_integers_is_absent() {
        assert_eq!(macro_cycle([4, 6].into_iter()), Some(12));
        assert_eq!(macro_cycle([999_983, 999_979, 999_961].into_iter()), None);
    }
}
