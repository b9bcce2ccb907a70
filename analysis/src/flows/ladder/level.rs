//! Balances one level of the tree: anneals until its families' heights add up to as little as possible.

use super::Rung;
use rand_core::RngCore;
use rand_xoshiro::Xoshiro256PlusPlus;

const TRY_WORK: i64 = 90;
const NODE_WORK: i64 = 200;
/// The heat starts at this part of the heaviest flow, and loses a quarter in each stage.
const FIRST_HEAT: i64 = 10;
const STAGES: i64 = 16;

/// A balanced level. Node n belongs to family n / siblings, which hangs from one node of the level above.
pub(super) struct Level {
    /// Per flow of the rung, its node.
    pub nodes: Vec<usize>,
    /// Per node, the family of the level below that hangs from it.
    pub children: Vec<usize>,
    pub family_heights: Vec<i64>,
}

pub(super) struct Balancer<'a> {
    rung: &'a Rung,
    chance: &'a mut Xoshiro256PlusPlus,
    nodes: Vec<usize>,
    children: Vec<usize>,
    child_heights: Vec<i64>,
    /// Per node: its flows, its height and its family.
    flows: Vec<Vec<usize>>,
    heights: Vec<i64>,
    families: Vec<usize>,
    /// Height above this costs more: the levels above could hardly match it.
    ceiling: i64,
    pub spent: i64,
}

/// A number below `limit`, from the lowest 16 bits.
fn below(bits: u64, limit: usize) -> usize {
    (((bits & 0xffff) * limit as u64) >> 16) as usize
}

impl<'a> Balancer<'a> {
    pub fn new(rung: &'a Rung, lower: Option<&Level>, chance: &'a mut Xoshiro256PlusPlus) -> Self {
        let child_heights = lower.map_or_else(
            || vec![0; rung.period],
            |lower| lower.family_heights.clone(),
        );
        let nodes: Vec<usize> = rung
            .flows
            .iter()
            .map(|_| below(chance.next_u64(), rung.period))
            .collect();
        let (mut flows, mut heights) = (vec![Vec::new(); rung.period], child_heights.clone());
        for (flow, &node) in nodes.iter().enumerate() {
            flows[node].push(flow);
            heights[node] += rung.weights[flow];
        }
        Self {
            spent: NODE_WORK * (rung.period + nodes.len()) as i64,
            children: (0..rung.period).collect(),
            families: (0..rung.period).map(|node| node / rung.siblings).collect(),
            ceiling: 0,
            rung,
            chance,
            nodes,
            child_heights,
            flows,
            heights,
        }
    }

    /// The best level seen within `work`.
    pub fn anneal(&mut self, work: i64, heaviest: i64) -> Level {
        let mean = self.heights.iter().sum::<i64>() / self.rung.period as i64;
        self.ceiling = mean + heaviest * (64 + below(self.chance.next_u64(), 256) as i64) / 64;
        let (mut best, mut above_best, mut heat) = (self.level(), 0, heaviest / FIRST_HEAT);
        let began = self.spent;
        for stage in 1..=STAGES {
            while self.spent < began + work / STAGES * stage {
                above_best += self.try_exchange(heat);
                if above_best < 0 {
                    (best, above_best) = (self.level(), 0);
                    self.spent += NODE_WORK + 4 * (self.nodes.len() + self.heights.len()) as i64;
                }
            }
            heat = heat * 3 / 4;
        }
        best
    }

    fn level(&self) -> Level {
        let family_heights = (0..self.rung.period / self.rung.siblings)
            .map(|family| self.height_of(family))
            .collect();
        Level {
            nodes: self.nodes.clone(),
            children: self.children.clone(),
            family_heights,
        }
    }

    fn height_of(&self, family: usize) -> i64 {
        let siblings = &self.heights[family * self.rung.siblings..][..self.rung.siblings];
        siblings
            .iter()
            .fold(0, |tallest, &height| height.max(tallest))
    }

    /// What the families of two nodes cost.
    fn cost(&self, from: usize, to: usize) -> i64 {
        let cost = |family: usize| {
            let height = self.height_of(family);
            height + (height - self.ceiling).max(0) / 4
        };
        let (first, second) = (self.families[from], self.families[to]);
        cost(first) + if first == second { 0 } else { cost(second) }
    }

    /// Most nodes of a long period are empty, so those that have flows, and their siblings, are favoured.
    fn two_nodes(&mut self) -> (usize, usize) {
        let (bits, period, siblings) =
            (self.chance.next_u64(), self.rung.period, self.rung.siblings);
        let occupied = |bits: u64| self.nodes[below(bits, self.nodes.len())];
        let sibling_of = |node: usize| self.families[node] * siblings + below(bits >> 16, siblings);
        let from = if bits >> 48 & 3 == 0 {
            below(bits, period)
        } else {
            occupied(bits)
        };
        match bits >> 50 & 3 {
            0 => (from, sibling_of(from)),
            1 => (from, sibling_of(occupied(bits >> 32))),
            _ => (from, below(bits >> 16, period)),
        }
    }

    /// Lets two nodes exchange up to two flows each, and perhaps their subtrees. Returns the change in cost.
    fn try_exchange(&mut self, heat: i64) -> i64 {
        self.spent += TRY_WORK + 6 * self.rung.siblings as i64;
        let (from, to) = self.two_nodes();
        if from == to {
            return 0;
        }
        let bits = self.chance.next_u64();
        let up_to_two = |flows: &[usize], bits: u64| {
            let pick = |bits: u64| flows.get(below(bits << 8, flows.len() + 1)).copied();
            [
                pick(bits),
                pick(bits >> 8).filter(|&second| bits >> 16 & 1 == 1 && Some(second) != pick(bits)),
            ]
        };
        let (going, coming) = (
            up_to_two(&self.flows[from], bits),
            up_to_two(&self.flows[to], bits >> 17),
        );
        let with_subtrees = bits >> 34 & 3 == 0;
        let load = |flows: [Option<usize>; 2], node: usize| {
            let subtree = if with_subtrees {
                self.child_heights[self.children[node]]
            } else {
                0
            };
            flows
                .into_iter()
                .flatten()
                .fold(subtree, |load, flow| load + self.rung.weights[flow])
        };
        let (moved, before) = (load(going, from) - load(coming, to), self.cost(from, to));
        self.shift_height(from, to, moved);
        let change = self.cost(from, to) - before;
        // Roughly exponential, as Metropolis's rule asks.
        if change > heat * i64::from((bits >> 40).trailing_zeros().min(16)) + heat / 2 {
            self.shift_height(to, from, moved);
            return 0;
        }
        if with_subtrees {
            self.children.swap(from, to);
        }
        going
            .into_iter()
            .flatten()
            .for_each(|flow| self.move_flow(flow, to));
        coming
            .into_iter()
            .flatten()
            .for_each(|flow| self.move_flow(flow, from));
        change
    }

    fn shift_height(&mut self, from: usize, to: usize, load: i64) {
        self.heights[from] -= load;
        self.heights[to] += load;
    }

    fn move_flow(&mut self, flow: usize, to: usize) {
        let from = std::mem::replace(&mut self.nodes[flow], to);
        self.flows[from].retain(|&other| other != flow);
        self.flows[to].push(flow);
        self.spent += 2 * self.flows[from].len() as i64;
    }
}
