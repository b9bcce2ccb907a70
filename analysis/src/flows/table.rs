//! Branch and bound on a few flows while the rest stay put, for macro-cycles short enough to lay out.
//!
//! A placement updates only the cycles that it touches, which makes a node cheaper than in `exact`.
//! It breaks no symmetry, since the flows that stay put leave little.

use super::exact::{Order, Searched};
use super::layout::fold_max;
use super::periods::{divisors_among, macro_cycle};
use super::solve::Item;

const MAX_CYCLES: u64 = 512;
const NODE_WORK: i64 = 70;
const CLASS_WORK: i64 = 40;

/// The flows of one period.
struct Class {
    period: usize,
    /// Where its offsets begin in a row of `Table::fullest`.
    start: usize,
    /// Per cycle, the offset that sends in it.
    offset_at: Vec<u16>,
    /// Classes whose period divides this one's, with the quotient.
    divisors: Vec<(usize, i64)>,
    /// The weights and numbers of its unplaced flows, heaviest last.
    unplaced: Vec<(i64, usize)>,
    unplaced_weight: i64,
}

pub(super) struct Table<'a> {
    items: &'a [Item],
    classes: Vec<Class>,
    class_of: Vec<usize>,
    loads: Vec<i64>,
    offsets: Vec<usize>,
    /// A row per depth of the search: for each class with unplaced flows and each offset, the fullest cycle that it sends in.
    fullest: Vec<i64>,
    width: usize,
    /// The loads and offsets still to try, for all depths.
    choices: Vec<(i64, usize)>,
    limit: i64,
    enough: i64,
    order: Order,
    work: i64,
    best: Option<(i64, Vec<usize>)>,
}

impl<'a> Table<'a> {
    pub fn new(items: &'a [Item]) -> Option<Self> {
        let cycles = macro_cycle(items.iter().map(|item| item.period))
            .filter(|&cycles| cycles <= MAX_CYCLES)? as usize;
        let mut periods: Vec<usize> = items.iter().map(|item| item.period).collect();
        periods.sort_unstable();
        periods.dedup();
        let mut width = 0;
        let class = |&period: &usize| {
            width += period;
            Class {
                period,
                start: width - period,
                offset_at: (0..cycles).map(|cycle| (cycle % period) as u16).collect(),
                divisors: divisors_among(&periods, period),
                unplaced: Vec::new(),
                unplaced_weight: 0,
            }
        };
        Some(Self {
            items,
            classes: periods.iter().map(class).collect(),
            class_of: items
                .iter()
                .map(|item| periods.partition_point(|&period| period < item.period))
                .collect(),
            loads: vec![0; cycles],
            offsets: vec![0; items.len()],
            fullest: Vec::new(),
            width,
            choices: Vec::new(),
            limit: 0,
            enough: 0,
            order: Order::Tightest,
            work: 0,
            best: None,
        })
    }

    /// Like `exact::Search::run`, on `part`: the flows that this was made for, most of them pinned.
    pub fn run(
        &mut self,
        part: &[Item],
        limit: i64,
        enough: i64,
        work: i64,
        order: Order,
    ) -> Searched {
        (self.limit, self.enough, self.work, self.order) = (limit, enough, work, order);
        self.loads.fill(0);
        self.classes
            .iter_mut()
            .for_each(|class| (class.unplaced, class.unplaced_weight) = (Vec::new(), 0));
        for (at, item) in part.iter().enumerate() {
            let class = &mut self.classes[self.class_of[at]];
            match item.pinned {
                Some(offset) => self.add(at, offset, item.weight),
                None => {
                    class.unplaced.push((item.weight, at));
                    class.unplaced_weight += item.weight;
                }
            }
        }
        let free = part.iter().filter(|item| item.pinned.is_none()).count();
        self.fullest.clear();
        self.fullest.resize((free + 1) * self.width, 0);
        for class in &mut self.classes {
            class.unplaced.sort_unstable();
            fold_max(
                &self.loads,
                &mut self.fullest[class.start..][..class.period],
            );
        }
        self.branch(0, self.loads.iter().copied().max().unwrap_or(0));
        let set_up = 2_000
            + part.len() * 60
            + (part.len() / 2 + self.classes.len()) * self.loads.len()
            + self.fullest.len();
        Searched {
            is_complete: self.work > 0,
            spent: work - self.work + set_up as i64,
            best: self.best.take(),
        }
    }

    fn add(&mut self, at: usize, offset: usize, weight: i64) {
        self.offsets[at] = offset;
        self.loads[offset..]
            .iter_mut()
            .step_by(self.items[at].period)
            .for_each(|load| *load += weight);
    }

    /// Works out the row after `row`, once a flow has been added at that period and offset.
    fn update_fullest(&mut self, row: usize, period: usize, offset: usize) {
        let (before, after) = self.fullest[row..].split_at_mut(self.width);
        after[..self.width].copy_from_slice(before);
        for class in self
            .classes
            .iter()
            .filter(|class| !class.unplaced.is_empty())
        {
            let fullest = &mut after[class.start..][..class.period];
            let mut cycle = offset;
            while let (Some(&load), Some(&at)) = (self.loads.get(cycle), class.offset_at.get(cycle))
            {
                fullest[usize::from(at)] = fullest[usize::from(at)].max(load);
                cycle += period;
                self.work -= 3;
            }
        }
    }

    /// The class whose heaviest flow to place next; `Err` if the unplaced flows cannot fit.
    fn hardest(&mut self, row: usize) -> Result<Option<usize>, ()> {
        let mut hardest: Option<(f64, usize)> = None;
        for (index, class) in self.classes.iter().enumerate() {
            let Some(&(weight, _)) = class.unplaced.last() else {
                continue;
            };
            self.work -= CLASS_WORK + 3 * class.period as i64;
            let (mut needed, mut lightest) = (0_i64, weight);
            for &(divisor, turns) in &class.divisors {
                let divisor = &self.classes[divisor];
                needed = needed.saturating_add(divisor.unplaced_weight.saturating_mul(turns));
                lightest = divisor
                    .unplaced
                    .first()
                    .map_or(lightest, |flow| lightest.min(flow.0));
            }
            let (mut room, mut fits) = (0, 0);
            for &load in &self.fullest[row + class.start..][..class.period] {
                let left = self.limit - load;
                room += if left >= lightest { left } else { 0 };
                fits += usize::from(left >= weight);
            }
            if room < needed || fits == 0 {
                return Err(());
            }
            let urgency = self.order.urgency(weight, class.period, fits);
            hardest = hardest
                .filter(|&(most, _)| most > urgency)
                .or(Some((urgency, index)));
        }
        Ok(hardest.map(|(_, class)| class))
    }

    fn branch(&mut self, row: usize, peak: i64) {
        self.work -= NODE_WORK + self.width as i64 / 4;
        let Some(hardest) = (peak <= self.limit)
            .then(|| self.hardest(row).ok())
            .flatten()
        else {
            return;
        };
        let Some((index, (weight, at))) =
            hardest.and_then(|index| Some((index, self.classes[index].unplaced.pop()?)))
        else {
            (self.limit, self.best) = (peak - 1, Some((peak, self.offsets.clone())));
            return;
        };
        let class = &mut self.classes[index];
        class.unplaced_weight -= weight;
        let (first, period) = (self.choices.len(), class.period);
        let loads = self.fullest[row + class.start..][..period]
            .iter()
            .copied()
            .zip(0..);
        self.choices
            .extend(loads.filter(|&(load, _)| load + weight <= self.limit));
        self.choices[first..].sort_unstable();
        for choice in first..self.choices.len() {
            let (load, offset) = self.choices[choice];
            if self.work <= 0 || self.limit < self.enough || peak.max(load + weight) > self.limit {
                break;
            }
            self.add(at, offset, weight);
            self.update_fullest(row, period, offset);
            self.branch(row + self.width, peak.max(load + weight));
            self.add(at, offset, -weight);
        }
        self.choices.truncate(first);
        self.classes[index].unplaced.push((weight, at));
        self.classes[index].unplaced_weight += weight;
    }
}
