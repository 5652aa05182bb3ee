//! The largest of the boxes into which a sweep cuts a volume.
//!
//! The hypervolume rule keeps them for each member. They bound how much of its contribution a later
//! point can take, with no new sweep.

/// Enough for most of a contribution in eight objectives, and a bound on memory.
const MOST_BOXES: usize = 4096;

/// Boxes that do not overlap, each as its low corner and then its high one.
#[derive(Clone, Debug)]
pub(crate) struct LargestBoxes {
    corners: Vec<f64>,
    volumes: Vec<f64>,
    /// Only a larger box is wanted.
    pub(super) least: f64,
}

impl Default for LargestBoxes {
    fn default() -> Self {
        Self { corners: Vec::new(), volumes: Vec::new(), least: f64::INFINITY }
    }
}

impl LargestBoxes {
    pub fn corners(&self) -> &[f64] {
        &self.corners
    }

    pub fn volume(&self) -> f64 {
        crate::support::Sum::of(self.volumes.iter().copied())
    }

    /// Forgets the boxes, and starts to collect those that a sweep finds.
    pub(super) fn open(&mut self) {
        self.corners.clear();
        self.volumes.clear();
        self.least = 0.0;
    }

    pub(super) fn is_open(&self) -> bool {
        self.least < f64::INFINITY
    }

    /// Stops collecting. A sweep counts the first objective from 0, so `start` is added to it.
    pub(super) fn close(&mut self, start: f64, n_objectives: usize) {
        self.corners.iter_mut().step_by(n_objectives).for_each(|time| *time += start);
        self.least = f64::INFINITY;
    }

    #[inline(always)]
    pub(super) fn push<const D: usize>(
        &mut self,
        volume: f64,
        time: f64,
        low: [f64; D],
        high: [f64; D],
    ) {
        self.volumes.push(volume);
        for (time, sides) in [(0.0, low), (time, high)] {
            self.corners.push(time);
            self.corners.extend(sides);
        }
    }

    /// Drops the smallest boxes, if there are too many.
    #[inline]
    pub(super) fn drop_smallest(&mut self) {
        while self.volumes.len() > MOST_BOXES && self.is_open() {
            let (width, mut kept) = (self.corners.len() / self.volumes.len(), 0);
            self.least = (2.0 * self.least).max(self.volume() / (64 * self.volumes.len()) as f64);
            self.least = self.least.max(f64::MIN_POSITIVE);
            for index in 0..self.volumes.len() {
                self.corners.copy_within(index * width..(index + 1) * width, kept * width);
                self.volumes[kept] = self.volumes[index];
                kept += usize::from(self.volumes[index] > self.least);
            }
            self.corners.truncate(kept * width);
            self.volumes.truncate(kept);
        }
    }
}
