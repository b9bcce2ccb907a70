//! A small linear program over spans of time, solved exactly by the dual simplex method.
//!
//! That method approaches the maximum from above, so the objective is an upper bound wherever it stops.
//! It can also go on from there after a sum has been added or a range narrowed.

use crate::model::Ticks;
use num_integer::gcd;
use std::rc::Rc;

/// Small, so that a processor adds many at once.
type Weight = i16;

/// With these limits no sum of a row can overflow, so its inner loops check for none.
const MAX_WEIGHT: Weight = 1 << 7;
pub(super) const MAX_SPAN: Ticks = Ticks(1 << 43);
pub(super) const MAX_SPANS: usize = 1 << 9;
/// The method can go round in circles among equal solutions.
const MAX_PIVOTS: usize = 100;

/// A span of time, or a sum of them.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Variable(usize);

#[derive(Clone, Copy)]
enum Place {
    /// It lies at one end of its range.
    Column(usize),
    /// It follows from those that do.
    Row(usize),
}

#[derive(Clone, Copy)]
struct Entry {
    place: Place,
    least: i64,
    most: i64,
}

/// scale × value = Σ weight × column. Weights that are left off are zero.
#[derive(Clone)]
struct Row {
    scale: Weight,
    weights: Vec<Weight>,
    scaled_value: i64,
}

#[derive(Clone)]
pub(super) struct Program {
    entries: Vec<Entry>,
    /// Copies of a program share the rows that neither has changed.
    rows: Vec<(Variable, Rc<Row>)>,
    columns: Vec<Variable>,
    values: Vec<i64>,
    objective: Row,
    is_contradictory: bool,
    /// A weight has outgrown its limit. The objective stays as it is, which is still a bound.
    is_stuck: bool,
}

impl Row {
    const ZERO: Self = Self {
        scale: 1,
        weights: Vec::new(),
        scaled_value: 0,
    };

    fn weight(&self, column: usize) -> Weight {
        self.weights.get(column).copied().unwrap_or(0)
    }

    /// Adds `factor` times the variable of `other` to its sum of columns. Says whether the weights stay within their limit.
    fn add(&mut self, factor: Weight, other: &Self) -> bool {
        if other.scale != 1 {
            self.scale *= other.scale;
            self.change_weights(|weight| weight.wrapping_mul(other.scale));
        }
        if self.weights.len() < other.weights.len() {
            self.weights.resize(other.weights.len(), 0);
        }
        for (weight, &added) in self.weights.iter_mut().zip(&other.weights) {
            *weight = weight.wrapping_add(added.wrapping_mul(factor));
        }
        self.reduce() < MAX_WEIGHT
    }

    /// Takes out common factors, and returns a figure with the highest bit of any weight.
    fn reduce(&mut self) -> Weight {
        let bits = |row: &Self| {
            let weights = row.weights.iter();
            weights.fold(row.scale, |bits, weight| bits | weight.wrapping_abs())
        };
        let all = bits(self);
        let twos = all.trailing_zeros();
        if twos > 0 {
            self.scale >>= twos;
            self.change_weights(|weight| weight.wrapping_shr(twos));
        }
        // Dividing is slow, so other factors stay until they matter.
        if all >> twos < MAX_WEIGHT {
            return all >> twos;
        }
        let divisor = self.weights.iter().copied().fold(self.scale, gcd);
        self.scale /= divisor;
        self.change_weights(|weight| weight / divisor);
        bits(self)
    }

    fn change_weights(&mut self, change: impl Fn(Weight) -> Weight) {
        for weight in &mut self.weights {
            *weight = change(*weight);
        }
    }

    /// Puts `entering`, the row of the variable that was in `column`, in its place.
    fn substitute(&mut self, column: usize, entering: &Self, values: &[i64]) -> bool {
        let factor = std::mem::take(&mut self.weights[column]);
        let fits = self.add(factor, entering);
        self.evaluate(values);
        fits
    }

    fn evaluate(&mut self, values: &[i64]) {
        let terms = self.weights.iter().zip(values);
        self.scaled_value = terms.fold(0_i64, |sum, (&weight, &value)| {
            sum.wrapping_add(i64::from(weight).wrapping_mul(value))
        });
    }

    fn value(&self) -> Ticks {
        Ticks(self.scaled_value.div_euclid(self.scale.into()))
    }
}

impl Program {
    pub fn new() -> Self {
        Self {
            entries: Vec::new(),
            rows: Vec::new(),
            columns: Vec::new(),
            values: Vec::new(),
            objective: Row::ZERO,
            is_contradictory: false,
            is_stuck: false,
        }
    }

    pub fn spans(&self) -> usize {
        self.columns.len()
    }

    /// A span of up to `most`, which is below [`MAX_SPAN`]. `weight` is 1, 0 or −1: what it adds to the objective.
    pub fn span(&mut self, most: Ticks, weight: Weight) -> Variable {
        let (variable, column) = (Variable(self.entries.len()), self.columns.len());
        self.entries.push(Entry {
            place: Place::Column(column),
            least: 0,
            most: most.0,
        });
        self.columns.push(variable);
        self.values.push(if weight > 0 { most.0 } else { 0 });
        let objective = &mut self.objective;
        objective.weights.resize(column, 0);
        objective.weights.push(objective.scale * weight);
        objective.scaled_value += i64::from(objective.scale * weight) * self.values[column];
        variable
    }

    /// The sum of some spans, which has no limit until it is narrowed.
    pub fn sum(&mut self, spans: impl IntoIterator<Item = Variable>) -> Variable {
        let mut sum = Row {
            weights: vec![0; self.columns.len()],
            ..Row::ZERO
        };
        for span in spans {
            match self.entries[span.0].place {
                _ if self.is_stuck => {}
                Place::Column(column) => {
                    sum.weights[column] += sum.scale;
                    self.is_stuck |= sum.weights[column] >= MAX_WEIGHT;
                }
                Place::Row(row) => self.is_stuck |= !sum.add(sum.scale, &self.rows[row].1),
            }
        }
        sum.evaluate(&self.values);
        let variable = Variable(self.entries.len());
        self.entries.push(Entry {
            place: Place::Row(self.rows.len()),
            least: -MAX_SPAN.0,
            most: MAX_SPAN.0,
        });
        self.rows.push((variable, Rc::new(sum)));
        variable
    }

    pub fn at_most(&mut self, variable: Variable, most: Ticks) {
        let entry = &mut self.entries[variable.0];
        entry.most = entry.most.min(most.0);
        self.keep_in_range(variable);
    }

    pub fn at_least(&mut self, variable: Variable, least: Ticks) {
        let entry = &mut self.entries[variable.0];
        entry.least = entry.least.max(least.0);
        self.keep_in_range(variable);
    }

    fn keep_in_range(&mut self, variable: Variable) {
        let Entry { place, least, most } = self.entries[variable.0];
        self.is_contradictory |= least > most;
        if let (Place::Column(column), false) = (place, self.is_contradictory || self.is_stuck) {
            let shift = self.values[column].clamp(least, most) - self.values[column];
            self.values[column] += shift;
            for (_, row) in &mut self.rows {
                if shift != 0 && row.weight(column) != 0 {
                    let row = Rc::make_mut(row);
                    row.scaled_value += i64::from(row.weights[column]) * shift;
                }
            }
            self.objective.evaluate(&self.values);
        }
    }

    /// In the present solution, rounded down.
    pub fn value(&self, variable: Variable) -> Ticks {
        match self.entries[variable.0].place {
            Place::Column(column) => Ticks(self.values[column]),
            Place::Row(row) => self.rows[row].1.value(),
        }
    }

    /// A bound on the objective; `None` if nothing keeps all the ranges. `work` grows by the weights that it has touched.
    pub fn maximum(&mut self, work: &mut i64) -> Option<Ticks> {
        for _ in 0..MAX_PIVOTS {
            if self.is_contradictory || self.is_stuck {
                break;
            }
            let Some((row, limit)) = self.furthest_out() else {
                break;
            };
            let must_fall =
                self.rows[row].1.scaled_value > limit * i64::from(self.rows[row].1.scale);
            match self.cheapest_column(row, must_fall) {
                Some(column) => *work += self.pivot(row, column, limit),
                None => self.is_contradictory = true,
            }
        }
        // Real runs take whole ticks, so rounding down is safe.
        (!self.is_contradictory).then(|| self.objective.value())
    }

    /// The row that is furthest outside its range, with the end that it has passed.
    fn furthest_out(&self) -> Option<(usize, i64)> {
        let mut furthest = (0, None);
        for (index, (variable, row)) in self.rows.iter().enumerate() {
            let (entry, scale) = (&self.entries[variable.0], i64::from(row.scale));
            let (excess, shortfall) = (
                row.scaled_value - entry.most * scale,
                entry.least * scale - row.scaled_value,
            );
            if excess.max(shortfall) > furthest.0 {
                let limit = if excess > 0 { entry.most } else { entry.least };
                furthest = (excess.max(shortfall), Some((index, limit)));
            }
        }
        furthest.1
    }

    /// Of the columns that can move `row` towards its range, the one that costs the objective least.
    fn cheapest_column(&self, row: usize, must_fall: bool) -> Option<usize> {
        let mut cheapest: Option<(usize, Weight, Weight)> = None;
        for (column, &weight) in self.rows[row].1.weights.iter().enumerate() {
            if weight == 0 {
                continue;
            }
            let (entry, value) = (&self.entries[self.columns[column].0], self.values[column]);
            let can_move = if (weight > 0) == must_fall {
                value > entry.least
            } else {
                value < entry.most
            };
            let (cost, gain) = (self.objective.weight(column).abs(), weight.abs());
            // In a tie the latest column wins, since it upsets the fewest rows.
            if can_move
                && cheapest.is_none_or(|(_, least, its_gain)| cost * its_gain <= least * gain)
            {
                cheapest = Some((column, cost, gain));
            }
        }
        cheapest.map(|(column, ..)| column)
    }

    /// The variable of `row` takes the place of that in `column`, at `value`. Returns the weights touched.
    fn pivot(&mut self, row: usize, column: usize, value: i64) -> i64 {
        let (leaving, old) = self.rows[row].clone();
        let sign = old.weights[column].signum();
        let mut entering = Row {
            scale: old.weights[column].abs(),
            weights: old.weights.iter().map(|weight| -sign * weight).collect(),
            scaled_value: 0,
        };
        entering.weights[column] = sign * old.scale;
        self.values[column] = value;
        entering.evaluate(&self.values);

        let mut touched = self.rows.len() + self.columns.len();
        for (index, (_, other)) in self.rows.iter_mut().enumerate() {
            if index != row && other.weight(column) != 0 {
                self.is_stuck |= !Rc::make_mut(other).substitute(column, &entering, &self.values);
                touched += self.columns.len();
            }
        }
        if self.objective.weight(column) != 0 {
            let mut objective = self.objective.clone();
            if objective.substitute(column, &entering, &self.values) {
                self.objective = objective;
            } else {
                self.is_stuck = true;
            }
        }
        let entered = std::mem::replace(&mut self.columns[column], leaving);
        self.entries[leaving.0].place = Place::Column(column);
        self.entries[entered.0].place = Place::Row(row);
        self.rows[row] = (entered, Rc::new(entering));
        touched as i64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three spans whose pairs are each limited to 10 add up to 15 at most, which no corner of their ranges gives.
    #[test]
    fn the_maximum_can_lie_between_the_ends_of_every_range() {
        let mut program = Program::new();
        let [a, b, c] = [(); 3].map(|()| program.span(Ticks(9), 1));
        assert_eq!(program.maximum(&mut 0), Some(Ticks(27)));
        for pair in [[a, b], [b, c], [a, c]] {
            let sum = program.sum(pair);
            program.at_most(sum, Ticks(10));
        }
        assert_eq!(program.maximum(&mut 0), Some(Ticks(15)));

        let mut narrowed = program.clone();
        narrowed.at_least(a, Ticks(8));
        assert_eq!(narrowed.maximum(&mut 0), Some(Ticks(12)));
        narrowed.at_least(b, Ticks(3));
        assert_eq!(narrowed.maximum(&mut 0), None);
        assert_eq!(program.maximum(&mut 0), Some(Ticks(15)));
    }

    /// Sums of neighbours have whole corners, so trying every whole point finds the true maximum.
    #[test]
    fn sums_of_neighbours_give_what_trying_every_point_gives() {
        const MOST: i64 = 4;
        let runs = [0..2, 1..4, 2..4, 0..3];
        let digits = |number: i64, base: i64| [0, 1, 2, 3].map(|at| number / base.pow(at) % base);
        let weights = [1, 0, 1, -1];
        for limits in (0..7_i64.pow(4)).map(|number| digits(number, 7)) {
            let mut program = Program::new();
            let spans = weights.map(|weight| program.span(Ticks(MOST), weight));
            for (index, run) in runs.iter().enumerate() {
                let sum = program.sum(spans[run.clone()].iter().copied());
                if index % 2 == 0 {
                    program.at_most(sum, Ticks(limits[index]));
                } else {
                    program.at_least(sum, Ticks(limits[index]));
                }
                program.maximum(&mut 0);
            }
            let is_legal = |point: &[i64; 4]| {
                let sum = |index: usize| point[runs[index].clone()].iter().sum::<i64>();
                [0, 2].iter().all(|&index| sum(index) <= limits[index])
                    && [1, 3].iter().all(|&index| sum(index) >= limits[index])
            };
            let points = (0..(MOST + 1).pow(4)).map(|number| digits(number, MOST + 1));
            let best = points.filter(is_legal).map(|[a, _, c, d]| a + c - d).max();
            assert_eq!(program.maximum(&mut 0), best.map(Ticks), "{limits:?}");
        }
    }
}
