//! The ray table of the members, brought up to date at each contest.
//!
//! It is only a cache: the table follows from the seed, the frame, the quantum and the members. So
//! it is not saved, and an interrupt may leave it unbuilt.

use std::sync::Arc;

use fearless_simd::Level;

use super::frame::Frame;
use crate::contract::{Members, Offer};
use crate::index::Slot;
use crate::support::{Error, Interrupt};
use crate::volume::estimate::{FixedRays, RayTable, Trial};

/// After more changes than this between two contests, the table is built anew. That takes about as
/// long in a small archive, and can be interrupted in a large one.
const MOST_CHANGES: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct RayTracker {
    n_rays: usize,
    level: Level,
    /// Drawn at the first contest, so that an archive that never fills pays nothing.
    rays: Option<Arc<FixedRays>>,
    table: Option<RayTable>,
    /// The slots that have lost or gained a member since the last contest.
    changed: Vec<Slot>,
    depths: Vec<f32>,
    trial: Trial,
}

impl RayTracker {
    pub fn new(n_rays: usize, n_objectives: usize, level: Level) -> Self {
        let (changed, depths, trial) = (Vec::new(), vec![0.0; n_objectives], Trial::default());
        Self { n_rays, level, rays: None, table: None, changed, depths, trial }
    }

    pub fn changed(&mut self, slot: Slot) {
        if self.table.is_some() && !self.changed.contains(&slot) {
            self.changed.push(slot);
            if self.changed.len() > MOST_CHANGES {
                self.forget();
            }
        }
    }

    /// Drops the table, which must be done whenever the frame changes.
    pub fn forget(&mut self) {
        self.table = None;
        self.changed.clear();
    }

    /// The oldest member that the offer should replace, if any, and the quantum from now on.
    pub fn contest(
        &mut self,
        offer: &Offer<'_>,
        members: &Members,
        frame: &Frame,
        quantum: f64,
    ) -> Result<(Option<Slot>, f64), Error> {
        self.catch_up(members, frame);
        let table = match self.table {
            Some(ref mut table) => table,
            None => {
                let rays = self.rays(offer)?;
                let table = self.build(rays, members, frame, quantum, offer.interrupt())?;
                self.table.insert(table)
            }
        };
        frame.measure(offer.point(), &mut self.depths);
        table.contest(&self.depths, &mut self.trial);
        let weakest = self.trial.weakest().map(|place| Slot(place as u32));
        Ok((weakest.min_by_key(|&slot| members.id(slot)), table.quantum()))
    }

    pub fn is_consistent(&self, members: &Members, frame: &Frame) -> bool {
        let mut copy = self.clone();
        copy.catch_up(members, frame);
        copy.table.zip(copy.rays).is_none_or(|(table, rays)| {
            let fresh = self.build(rays, members, frame, table.quantum(), &Interrupt::default());
            fresh.is_ok_and(|fresh| fresh.agrees_with(&table))
        })
    }

    fn catch_up(&mut self, members: &Members, frame: &Frame) {
        let Some(table) = &mut self.table else { return };
        for slot in self.changed.drain(..) {
            table.remove(slot.index(), &mut self.trial);
            if members.is_occupied(slot) {
                frame.measure(members.point(slot), &mut self.depths);
                table.insert(slot.index(), &self.depths, &mut self.trial);
            }
        }
    }

    fn rays(&mut self, offer: &Offer<'_>) -> Result<Arc<FixedRays>, Error> {
        let rays = match self.rays.take() {
            Some(rays) => rays,
            None => {
                FixedRays::new(self.n_rays, self.depths.len(), offer.seed(), offer.interrupt())?
                    .into()
            }
        };
        Ok(Arc::clone(self.rays.insert(rays)))
    }

    fn build(
        &self,
        rays: Arc<FixedRays>,
        members: &Members,
        frame: &Frame,
        quantum: f64,
        interrupt: &Interrupt,
    ) -> Result<RayTable, Error> {
        let width = self.depths.len();
        let places = members.slots().map(|slot| slot.index() + 1).max().unwrap_or(1);
        let mut depths = vec![0.0; places * width];
        for slot in members.slots() {
            frame.measure(members.point(slot), &mut depths[slot.index() * width..][..width]);
        }
        let is_occupied = |place: usize| members.is_occupied(Slot(place as u32));
        RayTable::new(rays, depths, is_occupied, quantum, self.level, interrupt)
    }
}
