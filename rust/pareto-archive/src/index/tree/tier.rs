//! All nodes at one height of the tree.

use crate::support::blocks::{Blocks, LANES, Lanes};
use crate::support::scalar::{higher, lower};

/// Entries in a node. One that fills up is halved at once.
pub(super) const WIDTH: usize = 32;
pub(super) const BLOCKS: usize = WIDTH / LANES;

/// Nodes whose entries are packed at positions from `node * WIDTH`.
///
/// An entry is an *item* with a box. In a leaf the item is a slot and the box is a point; above,
/// the item is a node of the tier below.
#[derive(Clone, Debug)]
pub(super) struct Tier {
    pub lows: Blocks,
    /// Leaves have none, as a point is both corners of its box.
    highs: Option<Blocks>,
    pub items: Vec<u32>,
    position_of: Vec<u32>,
    lens: Vec<u8>,
    released: Vec<u32>,
}

impl Tier {
    pub fn new(n_objectives: usize, leaves: bool) -> Self {
        Self {
            lows: Blocks::new(n_objectives),
            highs: (!leaves).then(|| Blocks::new(n_objectives)),
            items: Vec::new(),
            position_of: Vec::new(),
            lens: Vec::new(),
            released: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn highs(&self) -> &Blocks {
        self.highs.as_ref().unwrap_or(&self.lows)
    }

    #[inline(always)]
    pub fn len(&self, node: u32) -> usize {
        self.lens[node as usize].into()
    }

    pub fn n_nodes(&self) -> u32 {
        self.lens.len() as u32
    }

    pub fn node_of(&self, item: u32) -> u32 {
        self.position_of[item as usize] / WIDTH as u32
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> {
        let nodes = self.lens.iter().enumerate();
        nodes.flat_map(|(node, &len)| node * WIDTH..node * WIDTH + usize::from(len))
    }

    fn corners(&mut self) -> impl Iterator<Item = &mut Blocks> {
        std::iter::once(&mut self.lows).chain(&mut self.highs)
    }

    /// Forgets every node, and reserves memory for this many.
    pub fn clear_for(&mut self, nodes: usize) {
        self.lens.clear();
        self.released.clear();
        self.items.clear();
        self.items.reserve_exact(nodes * WIDTH);
        self.corners().for_each(|corner| corner.clear_for(nodes * WIDTH));
    }

    pub fn add_node(&mut self) -> u32 {
        self.released.pop().unwrap_or_else(|| {
            self.lens.push(0);
            let positions = self.lens.len() * WIDTH;
            self.items.resize(positions, 0);
            self.corners().for_each(|corner| corner.grow_to(positions));
            self.n_nodes() - 1
        })
    }

    pub fn release(&mut self, node: u32) {
        self.released.push(node);
    }

    #[inline]
    pub fn push(&mut self, node: u32, item: u32, low: &[f64], high: &[f64]) {
        let position = node as usize * WIDTH + self.len(node);
        self.lens[node as usize] += 1;
        self.items[position] = item;
        if item as usize >= self.position_of.len() {
            self.position_of.resize(item as usize + 1, 0);
        }
        self.position_of[item as usize] = position as u32;
        self.write_box(position, low, high);
    }

    /// Removes an item, and returns the node that held it.
    #[inline]
    pub fn take(&mut self, item: u32) -> u32 {
        let (position, node) = (self.position_of[item as usize], self.node_of(item));
        self.lens[node as usize] -= 1;
        let last = node as usize * WIDTH + self.len(node);
        self.items[position as usize] = self.items[last];
        self.position_of[self.items[last] as usize] = position;
        self.corners().for_each(|corner| corner.shift(last, position as usize));
        node
    }

    #[inline]
    fn write_box(&mut self, position: usize, low: &[f64], high: &[f64]) {
        self.lows.set(position, low);
        if let Some(highs) = &mut self.highs {
            highs.set(position, high);
        }
    }

    /// Replaces an item's box, and tells whether it changed.
    pub fn set_box(&mut self, item: u32, low: &[f64], high: &[f64]) -> bool {
        let position = self.position_of[item as usize] as usize;
        let changed = !(self.lows.holds(position, low) && self.highs().holds(position, high));
        self.write_box(position, low, high);
        changed
    }

    #[inline(always)]
    pub fn widen(&mut self, position: usize, point: &[f64]) {
        for (low, &value) in self.lows.get_mut(position).zip(point) {
            *low = lower(value, *low);
        }
        if let Some(highs) = &mut self.highs {
            for (high, &value) in highs.get_mut(position).zip(point) {
                *high = higher(value, *high);
            }
        }
    }

    /// Writes the box around all of a node's entries.
    pub fn bound(&self, node: u32, low: &mut [f64], high: &mut [f64]) {
        let n_objectives = low.len();
        let lows = blocks_of(&self.lows, node, n_objectives);
        let highs = blocks_of(self.highs(), node, n_objectives);
        for objective in 0..n_objectives {
            low[objective] = fold_column(lows, objective, n_objectives, f64::INFINITY, lower);
            high[objective] = fold_column(highs, objective, n_objectives, -f64::INFINITY, higher);
        }
    }

    /// Moves the upper half of a full node, along its widest objective, to a new node.
    pub fn halve(&mut self, node: u32, weights: &[f64], low: &mut [f64], high: &mut [f64]) -> u32 {
        self.bound(node, low, high);
        let objective = widest(low, high, weights);
        let mut entries: [(f64, u32); WIDTH] = std::array::from_fn(|entry| {
            let at = node as usize * WIDTH + entry;
            let centre = self.lows.value(at, objective) + self.highs().value(at, objective);
            (centre, self.items[at])
        });
        entries.select_nth_unstable_by(WIDTH / 2, |a, b| a.0.total_cmp(&b.0));
        let sibling = self.add_node();
        for &(_, item) in &entries[WIDTH / 2..] {
            let at = self.position_of[item as usize] as usize;
            low.iter_mut().zip(self.lows.get(at)).for_each(|(target, value)| *target = value);
            high.iter_mut().zip(self.highs().get(at)).for_each(|(target, value)| *target = value);
            self.take(item);
            self.push(sibling, item, low, high);
        }
        sibling
    }

    pub fn is_consistent(&self) -> bool {
        (0..self.items.len()).all(|at| {
            if at % WIDTH < self.len((at / WIDTH) as u32) {
                self.position_of[self.items[at] as usize] as usize == at
            } else {
                self.lows.get(at).chain(self.highs().get(at)).all(f64::is_nan)
            }
        })
    }
}

/// One corner of all of a node's entries.
#[inline(always)]
pub(super) fn blocks_of(corner: &Blocks, node: u32, n_objectives: usize) -> &[Lanes] {
    &corner.lanes()[node as usize * BLOCKS * n_objectives..][..BLOCKS * n_objectives]
}

/// The objective in which a box is widest, by weight.
pub(super) fn widest(low: &[f64], high: &[f64], weights: &[f64]) -> usize {
    let mut best = (0, 0.0);
    for (objective, weight) in weights.iter().enumerate() {
        // An infinite side would stay the widest however often it was halved.
        let width = (high[objective] - low[objective]) * weight;
        if width > best.1 && width.is_finite() {
            best = (objective, width);
        }
    }
    best.0
}

/// The least or the greatest value of one objective in a node. `pick` passes over vacant lanes.
#[inline(always)]
fn fold_column(
    blocks: &[Lanes],
    objective: usize,
    n_objectives: usize,
    start: f64,
    pick: impl Fn(f64, f64) -> f64,
) -> f64 {
    let mut picked = [start; LANES];
    for block in 0..BLOCKS {
        let lanes = &blocks[block * n_objectives + objective].0;
        picked = std::array::from_fn(|lane| pick(lanes[lane], picked[lane]));
    }
    let half: [f64; LANES / 2] = std::array::from_fn(|i| pick(picked[i], picked[i + LANES / 2]));
    pick(pick(half[0], half[2]), pick(half[1], half[3]))
}
