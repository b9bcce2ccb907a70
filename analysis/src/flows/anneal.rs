//! Simulated annealing on a smooth peak: Z = Σ exp(β·load) over all cycles.
//!
//! Z factorises over a layout's blocks, and its sums per period and offset price a move in constant time.
//! Only +, × and ÷ are used, which round alike everywhere, so that a plan has one schedule on every machine.

use super::layout::{Layout, Loads};
use super::solve::Item;
use rand_core::{RngCore, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const STAGES: i64 = 200;
const TRY_WORK: i64 = 24;
/// β × the heaviest weight at the start, and its growth per stage: it ends near 300.
const SHARPNESS: (f64, f64) = (10.0, 1.017);
/// The growth of Z that a move may typically cause, likewise: it ends near 0.04.
const TOLERANCE: (f64, f64) = (0.1, 0.9955);
/// One try in so many moves bundles.
const BUNDLE_TRIES: u64 = 32;

struct Class {
    period: usize,
    block: usize,
    /// Per offset, the part of Z that its cycles make up.
    shares: Vec<f64>,
    /// Per offset, the flows of this period that may move.
    flows: Vec<Vec<usize>>,
    /// The classes of this block whose period is a multiple of this one's, itself included.
    multiples: Vec<usize>,
}

pub(super) struct Annealer<'a> {
    items: &'a [Item],
    layout: &'a Layout,
    loads: Loads<'a>,
    offsets: Vec<usize>,
    movable: Vec<usize>,
    classes: Vec<Class>,
    class_of: Vec<usize>,
    /// exp(β·weight) per flow, and its inverse.
    factors: Vec<(f64, f64)>,
    /// exp(β·load) per cell, relative to its block's fullest.
    terms: Vec<f64>,
    /// Per cell, the product of the other blocks' sums at its residue of the hub.
    contexts: Vec<f64>,
    block_sums: Vec<f64>,
    scratch: Vec<f64>,
    total: f64,
    moves: Vec<(usize, usize)>,
    chance: Xoshiro256PlusPlus,
    work: i64,
    best: (i64, Vec<usize>),
}

/// e^x as (1 + x/2^24)^(2^24).
fn exp(x: f64) -> f64 {
    (0..24).fold(
        1.0 + x.clamp(-600.0, 300.0) / f64::from(1 << 24),
        |power, _| power * power,
    )
}

/// The sum of each residue of `cells` modulo `sums.len()`.
fn fold_sum(cells: &[f64], sums: &mut [f64]) {
    sums.fill(0.0);
    for row in cells.chunks_exact(sums.len()) {
        sums.iter_mut()
            .zip(row)
            .for_each(|(sum, cell)| *sum += cell);
    }
}

impl<'a> Annealer<'a> {
    /// At least one flow must be free to move.
    pub fn new(layout: &'a Layout, items: &'a [Item], offsets: Vec<usize>) -> Self {
        let mut periods: Vec<(usize, usize)> = items
            .iter()
            .zip(&layout.block_of)
            .map(|(item, &block)| (block, item.period))
            .collect();
        let class_keys = periods.clone();
        periods.sort_unstable();
        periods.dedup();
        let class = |&(block, period): &(usize, usize)| {
            let multiples = (0..periods.len())
                .filter(|&other| periods[other].1.is_multiple_of(period))
                .collect();
            Class {
                period,
                block,
                shares: vec![0.0; period],
                flows: vec![Vec::new(); period],
                multiples,
            }
        };
        let mut classes: Vec<Class> = periods.iter().map(class).collect();
        let class_of: Vec<usize> = class_keys
            .iter()
            .map(|key| periods.partition_point(|other| other < key))
            .collect();
        let movable: Vec<usize> = (0..items.len())
            .filter(|&at| items[at].pinned.is_none() && items[at].period > 1)
            .collect();
        movable
            .iter()
            .for_each(|&at| classes[class_of[at]].flows[offsets[at]].push(at));
        let loads = Loads::placed(layout, items, &offsets);
        Self {
            best: (loads.peak(), offsets.clone()),
            factors: vec![(1.0, 1.0); items.len()],
            terms: vec![0.0; layout.cells()],
            contexts: vec![1.0; layout.cells()],
            block_sums: vec![0.0; layout.hub * layout.blocks.len()],
            scratch: Vec::new(),
            total: 0.0,
            moves: Vec::new(),
            chance: Xoshiro256PlusPlus::seed_from_u64(0),
            work: 0,
            items,
            layout,
            loads,
            offsets,
            movable,
            classes,
            class_of,
        }
    }

    /// One run from hot to cold, which ends early if the peak gets down to `enough`. Returns the best schedule in it.
    pub fn run(&mut self, work: i64, enough: i64) -> (i64, Vec<usize>) {
        let heaviest = self
            .movable
            .iter()
            .map(|&at| self.items[at].weight)
            .max()
            .unwrap_or(1) as f64;
        let (mut sharpness, mut tolerance) = (SHARPNESS.0, TOLERANCE.0);
        self.best = (self.loads.peak(), self.offsets.clone());
        for _ in 0..STAGES {
            self.work += work / STAGES;
            if self.work > 0 && self.best.0 > enough {
                self.sharpen(sharpness / heaviest);
            }
            while self.work > 0 && self.best.0 > enough {
                self.step(tolerance);
            }
            (sharpness, tolerance) = (sharpness * SHARPNESS.1, tolerance * TOLERANCE.1);
        }
        self.best.clone()
    }

    fn sharpen(&mut self, beta: f64) {
        for (factors, item) in self.factors.iter_mut().zip(self.items) {
            let factor = exp(beta * item.weight as f64);
            *factors = (factor, 1.0 / factor);
        }
        for block in &self.layout.blocks {
            let loads = &self.loads.cells[block.clone()];
            let peak = loads.iter().copied().max().unwrap_or(0);
            self.terms[block.clone()]
                .iter_mut()
                .zip(loads)
                .for_each(|(term, load)| *term = exp(beta * (load - peak) as f64));
        }
        self.work -= 40 * (self.items.len() + self.terms.len()) as i64;
        self.refresh_shares();
    }

    fn refresh_shares(&mut self) {
        let (hub, blocks) = (self.layout.hub, &self.layout.blocks);
        for (block, sums) in blocks.iter().zip(self.block_sums.chunks_exact_mut(hub)) {
            fold_sum(&self.terms[block.clone()], sums);
        }
        for (index, block) in blocks.iter().enumerate() {
            let (context, rest) = self.contexts[block.clone()].split_at_mut(hub);
            context.fill(1.0);
            for (_, sums) in self
                .block_sums
                .chunks_exact(hub)
                .enumerate()
                .filter(|&(other, _)| other != index)
            {
                context
                    .iter_mut()
                    .zip(sums)
                    .for_each(|(product, sum)| *product *= sum);
            }
            rest.chunks_exact_mut(hub)
                .for_each(|row| row.copy_from_slice(context));
        }
        self.scratch.clear();
        self.scratch.extend(
            self.terms
                .iter()
                .zip(&self.contexts)
                .map(|(term, context)| term * context),
        );
        for class in &mut self.classes {
            fold_sum(
                &self.scratch[blocks[class.block].clone()],
                &mut class.shares,
            );
            self.work -= blocks[class.block].len() as i64 + 60;
        }
        self.work -= (4 * self.terms.len() + hub * blocks.len() * blocks.len()) as i64 + 100;
        self.total = self.classes[0].shares.iter().sum();
    }

    fn step(&mut self, tolerance: f64) {
        self.work -= TRY_WORK;
        let (bits, more) = (self.chance.next_u64(), self.chance.next_u64());
        let below =
            |bits: u64, limit: usize| (((bits & 0xffff_ffff) * limit as u64) >> 32) as usize;
        let at = self.movable[below(bits, self.movable.len())];
        let class = &self.classes[self.class_of[at]];
        let from = self.offsets[at];
        let other = below(bits >> 32, class.period - 1);
        let to = other + usize::from(other >= from);
        // Roughly exponential, as Metropolis's rule asks.
        let allowed =
            self.total * tolerance * (f64::from((more >> 48).trailing_zeros().min(16)) + 0.5);
        if more.is_multiple_of(BUNDLE_TRIES) {
            return self.try_bundles(at, to, allowed);
        }
        // Besides `at`, up to one more flow goes with it, and up to two come back.
        let pick = |flows: &[usize], bits: u64| {
            flows
                .get((((bits & 0xff) * (flows.len() as u64 + 1)) >> 8) as usize)
                .copied()
        };
        let back = pick(&class.flows[to], more >> 8);
        let also_back = pick(&class.flows[to], more >> 16)
            .filter(|&other| more & 1 << 32 != 0 && Some(other) != back);
        let along = pick(&class.flows[from], more >> 24)
            .filter(|&other| more & 1 << 33 != 0 && other != at);
        let factors = |flow: Option<usize>| flow.map_or((1.0, 1.0), |flow| self.factors[flow]);
        let (going, coming) = (
            [self.factors[at], factors(along)],
            [factors(back), factors(also_back)],
        );
        let gain = going[0].0 * coming[0].1 * (going[1].0 * coming[1].1);
        let loss = going[0].1 * coming[0].0 * (going[1].1 * coming[1].0);
        if class.shares[to] * (gain - 1.0) + class.shares[from] * (loss - 1.0) <= allowed {
            self.moves.clear();
            self.moves.extend(
                [Some(at), along]
                    .into_iter()
                    .flatten()
                    .map(|flow| (flow, to)),
            );
            self.moves.extend(
                [back, also_back]
                    .into_iter()
                    .flatten()
                    .map(|flow| (flow, from)),
            );
            self.scale_terms();
            self.commit();
        }
    }

    /// Exchanges the flows of longer periods under two offsets as wholes, with some of this period's own.
    /// Flows that balance each other thus move together, which no single move could do.
    fn try_bundles(&mut self, at: usize, to: usize, allowed: f64) {
        let (own, from) = (self.class_of[at], self.offsets[at]);
        let class = &self.classes[own];
        let bits = self.chance.next_u64();
        self.moves.clear();
        for (side, (here, there)) in [(from, to), (to, from)].into_iter().enumerate() {
            for &other in &class.multiples {
                let flows = &self.classes[other].flows;
                for offset in (here..flows.len()).step_by(class.period) {
                    let chosen = flows[offset].iter().enumerate().filter(|&(place, _)| {
                        other != own || bits >> (side * 32 + place % 32) & 1 == 1
                    });
                    self.moves
                        .extend(chosen.map(|(_, &flow)| (flow, offset - here + there)));
                }
                self.work -= 20 + 4 * (flows.len() / class.period) as i64;
            }
        }
        self.scale_terms();
        let hub = self.layout.hub;
        let mut products = [1.0; super::layout::MAX_HUB];
        for (block, sums) in self
            .layout
            .blocks
            .iter()
            .zip(self.block_sums.chunks_exact_mut(hub))
        {
            fold_sum(&self.scratch[block.clone()], sums);
            products
                .iter_mut()
                .zip(sums)
                .for_each(|(product, sum)| *product *= *sum);
        }
        if !self.moves.is_empty() && products[..hub].iter().sum::<f64>() <= self.total + allowed {
            self.commit();
        }
    }

    /// Leaves in `scratch` what the terms would be after `moves`.
    fn scale_terms(&mut self) {
        self.scratch.clone_from(&self.terms);
        self.work -= 2 * self.terms.len() as i64 + 100;
        for &(flow, to) in &self.moves {
            let (period, (factor, inverse)) = (self.items[flow].period, self.factors[flow]);
            let terms = &mut self.scratch[self.layout.blocks[self.layout.block_of[flow]].clone()];
            for row in terms.chunks_exact_mut(period) {
                row[self.offsets[flow]] *= inverse;
                row[to] *= factor;
            }
            self.work -= 20 + 4 * (terms.len() / period) as i64;
        }
    }

    fn commit(&mut self) {
        std::mem::swap(&mut self.terms, &mut self.scratch);
        for &(flow, to) in &self.moves {
            let from = std::mem::replace(&mut self.offsets[flow], to);
            let class = &mut self.classes[self.class_of[flow]];
            class.flows[from].retain(|&other| other != flow);
            class.flows[to].push(flow);
            self.loads.shift(class.block, &self.items[flow], from, to);
            self.work -= 60 + class.flows[from].len() as i64;
        }
        self.loads.refresh_all();
        self.refresh_shares();
        if self.loads.peak() < self.best.0 {
            self.best = (self.loads.peak(), self.offsets.clone());
        }
    }
}
