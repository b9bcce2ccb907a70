//! What isochronous slaves ask of a constant cycle (GSD specification 5.1).

use super::{Ticks, longest};

/// The limits of one slave, or those that several have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CycleLimits {
    /// T_DP is a multiple of this.
    pub cycle_step: Ticks,
    pub shortest_cycle: Ticks,
    pub longest_cycle: Ticks,
    /// T_I and T_O are multiples of this.
    pub io_step: Ticks,
    /// The least T_I.
    pub input_time: Ticks,
    /// The least time from the end of the polls to T_O.
    pub output_time: Ticks,
}

impl CycleLimits {
    /// The unit of `TBASE_DP` and `TBASE_IO`: 1/12 µs.
    pub const BASE_UNIT: Ticks = Ticks(Ticks::MICROSECOND.0 / 12);

    /// What suits every one of `all`, in steps that a plan can state; `None` if there are none.
    pub fn common(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        let all: Vec<Self> = all.into_iter().collect();
        let step = |of: fn(&Self) -> Ticks| {
            let steps = all.iter().map(of);
            steps.fold(Ticks::NANOSECOND, common_multiple)
        };
        Some(Self {
            cycle_step: step(|limits| limits.cycle_step),
            shortest_cycle: longest(all.iter().map(|limits| limits.shortest_cycle)),
            longest_cycle: all.iter().map(|limits| limits.longest_cycle).min()?,
            io_step: step(|limits| limits.io_step),
            input_time: longest(all.iter().map(|limits| limits.input_time)),
            output_time: longest(all.iter().map(|limits| limits.output_time)),
        })
    }

    /// The shortest T_I, which gives the freshest inputs.
    pub fn input(&self) -> Ticks {
        self.input_time.ceil_to(self.io_step)
    }

    /// The earliest T_O when the polls end after `exchange`. Slaves whose limits are both zero accept only zero.
    pub fn output(&self, exchange: Ticks) -> Ticks {
        if self.input_time == Ticks::ZERO && self.output_time == Ticks::ZERO {
            return Ticks::ZERO;
        }
        (exchange + self.output_time).ceil_to(self.io_step)
    }

    /// The shortest T_DP from `least` on that keeps the limits and has room for T_I and T_O.
    pub fn first_cycle(&self, least: Ticks, exchange: Ticks) -> Option<Ticks> {
        let floors = [
            least,
            self.shortest_cycle,
            self.input() + Ticks::TICK,
            self.output(exchange),
        ];
        Some(longest(floors).ceil_to(self.cycle_step)).filter(|&cycle| cycle <= self.longest_cycle)
    }
}

/// The least one. It saturates, and is then longer than any cycle.
fn common_multiple(one: Ticks, other: Ticks) -> Ticks {
    if !one.is_bounded() {
        return one;
    }
    one * (other.0 / num_integer::gcd(one.0, other.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn us(count: i64) -> Ticks {
        Ticks::MICROSECOND * count
    }

    fn drive() -> CycleLimits {
        CycleLimits {
            cycle_step: CycleLimits::BASE_UNIT * 1500,
            shortest_cycle: us(1000),
            longest_cycle: us(32_000),
            io_step: CycleLimits::BASE_UNIT * 1500,
            input_time: us(250),
            output_time: us(125),
        }
    }

    #[test]
    fn the_sinamics_example_has_its_published_times() {
        let exchange = us(300);
        assert_eq!(drive().first_cycle(exchange, exchange), Some(us(1000)));
        assert_eq!(drive().input(), us(250));
        assert_eq!(drive().output(exchange), us(500));
    }

    #[test]
    fn only_two_limits_of_zero_give_times_of_zero() {
        let times = |input_time| {
            let limits = CycleLimits {
                input_time,
                output_time: Ticks::ZERO,
                ..drive()
            };
            [limits.input(), limits.output(us(300))]
        };
        assert_eq!(times(us(0)), [us(0), us(0)]);
        assert_eq!(times(us(125)), [us(125), us(375)]);
    }

    #[test]
    fn the_cycle_outlasts_the_input_time_and_holds_the_output_time() {
        let slow = CycleLimits {
            input_time: us(1000),
            ..drive()
        };
        assert_eq!(slow.first_cycle(us(1), us(1)), Some(us(1125)));
        assert_eq!(drive().first_cycle(us(1), us(875)), Some(us(1000)));
        assert_eq!(drive().first_cycle(us(1), us(876)), Some(us(1125)));
        assert_eq!(drive().first_cycle(us(32_001), us(1)), None);
    }

    #[test]
    fn bases_without_a_common_multiple_in_range_give_no_cycle() {
        let odd = (11_900..12_000).map(|base| CycleLimits {
            cycle_step: CycleLimits::BASE_UNIT * base,
            io_step: CycleLimits::BASE_UNIT * base,
            ..drive()
        });
        let common = CycleLimits::common(odd).unwrap();
        assert_eq!(common.first_cycle(us(1), us(1)), None);
    }
}
