//! The inside of the region that one member alone dominates, as boxes.
//!
//! A point that reaches the region's outer box mostly overlaps few of these, or none. A sweep finds
//! neighbouring boxes one after another, so the greatest high corner of a block of them rules out
//! most blocks. Without that, reading the boxes of many members from memory is most of an offer.

use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8};

use super::margins::SLACK;
use crate::support::blocks::{Blocks, LANES, at_least};
use crate::support::scalar::{bits, higher};
use crate::support::simd::vectorised;
use crate::volume::largest_boxes::LargestBoxes;

#[derive(Clone, Debug, Default)]
pub(super) struct InnerBoxes {
    /// They are shared with any copies of the archive, which a long batch makes often.
    boxes: Arc<BoxBlocks>,
    /// The region's volume outside these boxes. It becomes 0 once it has been subtracted from the
    /// member's value.
    pub rest: f64,
    /// An upper bound on the rounding error of the boxes' volumes.
    pub slack: f64,
}

#[derive(Clone, Debug, Default)]
struct BoxBlocks {
    /// Each box as its low corner and then its high one.
    corners: Blocks,
    /// For each block of those, the greatest of its high corners.
    highs: Blocks,
}

impl InnerBoxes {
    /// `volume` is that of the whole region.
    pub fn refill(&mut self, volume: f64, found: &LargestBoxes, width: usize) {
        (self.rest, self.slack) = (higher(volume - found.volume(), 0.0), volume * SLACK);
        if Arc::get_mut(&mut self.boxes).is_none() {
            self.boxes = Arc::default();
        }
        let BoxBlocks { corners, highs } = Arc::make_mut(&mut self.boxes);
        corners.refill(found.corners(), 2 * width);
        highs.refill(&[], width);
        highs.grow_to(corners.lanes().len() / (2 * width));
        for (index, block) in corners.lanes().chunks_exact(2 * width).enumerate() {
            for (greatest, lanes) in highs.get_mut(index).zip(&block[width..]) {
                // `higher` passes over the NaN of a vacant lane, which comes as its first argument.
                *greatest = lanes.0.iter().fold(f64::NEG_INFINITY, |most, &x| higher(x, most));
            }
        }
    }

    /// An upper bound on what a point takes from the member's value: its overlap with the boxes,
    /// and all the rest.
    pub fn loss_to(&self, point: &[f64], level: Level) -> f64 {
        let BoxBlocks { corners, highs } = &*self.boxes;
        let lost = vectorised!(level, simd, point => {
            let zero = f64x8::splat(simd, 0.0);
            let mut lost = zero;
            for (group, greatest) in highs.lanes().chunks_exact(point.len()).enumerate() {
                for lane in bits(at_least(simd, greatest, point).to_bitmask()) {
                    let block = &corners.lanes()[(group * LANES + lane) * 2 * point.len()..];
                    let (lows, highs) = block[..2 * point.len()].split_at(point.len());
                    let mut volume = f64x8::splat(simd, 1.0 + SLACK);
                    for ((low, high), &value) in lows.iter().zip(highs).zip(point) {
                        // A vacant lane fails the comparison, and so adds nothing.
                        let side = high.load(simd) - low.load(simd).max(value);
                        volume *= side.simd_gt(zero).select(side, zero);
                    }
                    lost += volume;
                }
            }
            lost.as_slice().iter().sum::<f64>()
        });
        lost + self.rest + self.slack
    }
}
