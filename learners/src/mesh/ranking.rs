//! Finds the best offer of all sites.

use rayon::prelude::*;
use sondage_kernels::delaunay::{CellId, VertexId};

use super::by_cell::{ByCell, Workspace};
use super::by_vertex;
use super::cell::CellReach;
use super::crowd::Crowd;
use super::marks::Marks;
use super::offer::{Detour, Offer, Scene};
use super::sample::{Change, Sample};
use crate::queue::Queue;

/// With fewer sites to update, waking other threads costs more than it saves.
const PARALLEL_SITES: usize = 1 << 14;
/// From this many vertices on, the mesh outgrows the processor's cache, and sites take turns in sweeps.
const SWEEP_VERTICES: usize = 1 << 15;

/// What the sites are, and how they make offers.
#[derive(Clone, Debug)]
pub(super) enum Sites {
    Vertices,
    Cells(ByCell),
}

impl Sites {
    /// A key that no offer of the site passes, or `None` if the site is gone.
    #[inline]
    fn bound(&self, scene: Scene, site: u32, work: &mut Workspace) -> Option<u64> {
        let key = match self {
            Self::Vertices => by_vertex::bound(scene, VertexId::new(site as usize), &mut work.star),
            Self::Cells(cells) => cells.bound(scene, CellId::new(site as usize), work),
        };
        Some(self.rank(scene.sample, site, key?))
    }

    /// The key under which a site is queued. In a large mesh, priorities that agree in their first binary digits go in
    /// the order of a space-filling curve, so that one point after another uses the same memory. At a million points
    /// that halves the time.
    #[inline]
    fn rank(&self, sample: &Sample, site: u32, key: u64) -> u64 {
        const SIGN_AND_EXPONENT: u32 = 12;
        const CURVE: u32 = 20;
        if sample.mesh.vertex_count() < SWEEP_VERTICES {
            return key;
        }
        // A quarter of a squared error is at most 4% of the spacing; a cell's loss may go as the spacing itself.
        let (digits, curve) = match self {
            Self::Vertices => (2, sample.curve_key(VertexId::new(site as usize))),
            Self::Cells(_) => {
                let corners = sample.mesh.cell_vertices(CellId::new(site as usize));
                (5, corners.iter().fold(0, |last, &vertex| sample.curve_key(vertex).max(last)))
            }
        };
        let rest_bits = u64::BITS - SIGN_AND_EXPONENT - digits;
        let rest = key & ((1 << rest_bits) - 1);
        (key - rest) | u64::from(curve >> (u32::BITS - CURVE)) << (rest_bits - CURVE) | rest >> CURVE
    }

    #[inline]
    fn offer(&self, scene: Scene, site: u32, detour: Option<Detour>, work: &mut Workspace) -> Option<Offer> {
        match self {
            Self::Vertices => by_vertex::offer(scene, VertexId::new(site as usize), detour, &mut work.star),
            Self::Cells(cells) => cells.offer(scene, CellId::new(site as usize), detour, work),
        }
    }
}

/// The sites by key. Keys are upper bounds: a growing value range and new pending points only lower them, so they are
/// put right when they reach the top, and neither costs a pass over the mesh.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    sites: Sites,
    /// The sites that no pending point is known to affect.
    free: Queue<u64>,
    /// The others, by their key with and without the pending points.
    held: Queue<u64>,
    held_alone: Queue<u64>,
    steps: Vec<u32>,
    stale: Marks,
    all_stale: bool,
    keys: Vec<Option<u64>>,
    work: Workspace,
    around: Vec<CellId>,
}

impl Ranking {
    pub fn new(sites: Sites) -> Self {
        let (free, held, held_alone, steps, stale, keys, work, around) = Default::default();
        Self { sites, free, held, held_alone, steps, stale, all_stale: true, keys, work, around }
    }

    /// Forgets all keys, after a change of the whole mesh.
    pub fn reset(&mut self) {
        *self = Self::new(self.sites.clone());
    }

    pub fn needs_graph(&self) -> bool {
        match &self.sites {
            Sites::Vertices => true,
            Sites::Cells(cells) => cells.reach == CellReach::Gradients,
        }
    }

    /// A loss as the user sees it. That of `error` is a tiny squared error, and its fourth root is of the size of
    /// others.
    pub fn reported(&self, loss: f64) -> f64 {
        if matches!(self.sites, Sites::Vertices) { loss.sqrt().sqrt() } else { loss }
    }

    /// Marks the sites that a result affects.
    pub fn follow(&mut self, sample: &Sample, change: &Change) {
        if self.all_stale {
            return;
        }
        let mesh = &sample.mesh;
        if change.inserted && mesh.vertex_count() == SWEEP_VERTICES {
            return self.reset();
        }
        let mut renew = |site: usize| {
            self.stale.add(site);
            self.steps.get_mut(site).into_iter().for_each(|step| *step = 0);
        };
        let Sites::Cells(cells) = &self.sites else {
            let ring = sample.graph().neighbors(change.vertex).iter().chain([&change.vertex]);
            return ring.for_each(|vertex| renew(vertex.index()));
        };
        if change.range_grew && !cells.falls_with_range {
            return self.reset();
        }
        let changed = if change.inserted {
            mesh.removed().iter().for_each(|cell| renew(cell.index()));
            mesh.created()
        } else {
            mesh.cells_around(change.vertex, &mut self.around);
            &self.around
        };
        changed.iter().for_each(|cell| renew(cell.index()));
        match cells.reach {
            CellReach::Corners => {}
            CellReach::Neighbors => {
                for &cell in changed {
                    let corner = mesh.cell_vertices(cell).iter().position(|&vertex| vertex == change.vertex);
                    corner.and_then(|corner| mesh.neighbor(cell, corner)).inspect(|across| renew(across.cell.index()));
                }
            }
            CellReach::Gradients => {
                for &vertex in sample.graph().neighbors(change.vertex) {
                    mesh.cells_around(vertex, &mut self.around);
                    self.around.iter().for_each(|cell| renew(cell.index()));
                }
            }
        }
        // An anisotropic point moves with the scale, perhaps clear of the pending point that took it.
        if change.range_grew && cells.anisotropic {
            while let Some((site, _)) = self.held_alone.top() {
                self.held_alone.remove(site);
                renew(site as usize);
            }
        }
    }

    /// Sends sites back to the offers that a point took while it was pending.
    #[inline]
    pub fn release(&mut self, holds: &[(u32, u32)]) {
        for &(site, taken) in holds {
            if let Some(step) = self.steps.get_mut(site as usize) {
                *step = taken.min(*step);
                self.stale.add(site as usize);
            }
        }
    }

    /// The best offer that keeps clear of the pending points.
    pub fn best(&mut self, scene: Scene, crowd: &mut Crowd) -> Option<Offer> {
        if crowd.is_empty() {
            return self.best_alone(scene);
        }
        self.update(scene);
        loop {
            let (site, bound, is_free) = top(&self.free, &self.held)?;
            let detour = Detour { crowd, site, step: &mut self.steps[site as usize] };
            let offer = self.sites.offer(scene, site, Some(detour), &mut self.work);
            let key = offer.as_ref().map(|offer| self.sites.rank(scene.sample, site, offer.key));
            if key.is_none_or(|key| key < bound) {
                if is_free {
                    self.free.remove(site);
                    self.held_alone.set(site, bound);
                }
                set(&mut self.held, site, key);
            }
            if offer.is_some_and(|offer| offer.spot.is_some()) && top(&self.free, &self.held)?.0 == site {
                return offer;
            }
        }
    }

    /// The best offer if no point were pending.
    pub fn best_alone(&mut self, scene: Scene) -> Option<Offer> {
        self.update(scene);
        loop {
            let (site, bound, is_free) = top(&self.free, &self.held_alone)?;
            let offer = self.sites.offer(scene, site, None, &mut self.work);
            let key = offer.as_ref().map(|offer| self.sites.rank(scene.sample, site, offer.key));
            if key.is_some_and(|key| key >= bound) {
                return offer;
            }
            set(if is_free { &mut self.free } else { &mut self.held_alone }, site, key);
            if top(&self.free, &self.held_alone)?.0 == site {
                return offer;
            }
        }
    }

    fn update(&mut self, scene: Scene) {
        let count = match self.sites {
            Sites::Vertices => scene.sample.mesh.vertex_count(),
            Sites::Cells(_) => scene.sample.mesh.cell_slots(),
        };
        self.steps.resize(count, 0);
        if std::mem::take(&mut self.all_stale) {
            (0..count).for_each(|site| self.stale.add(site));
        }
        let stale = self.stale.members();
        // All keys come first: their arithmetic then overlaps, which the branches of the queues would prevent.
        if stale.len() < PARALLEL_SITES {
            self.keys.extend(stale.iter().map(|&site| self.sites.bound(scene, site, &mut self.work)));
        } else {
            let keys = stale.par_iter().map_init(Workspace::default, |work, &site| self.sites.bound(scene, site, work));
            self.keys = keys.collect();
        }
        for (&site, key) in stale.iter().zip(self.keys.drain(..)) {
            self.held.remove(site);
            self.held_alone.remove(site);
            set(&mut self.free, site, key);
        }
        self.keys.shrink_to(PARALLEL_SITES);
        self.stale.clear();
    }
}

/// The site with the largest key in two queues, that key, and whether it is in the first.
#[inline]
fn top(first: &Queue<u64>, second: &Queue<u64>) -> Option<(u32, u64, bool)> {
    let (first, second) = (first.top().map(|(site, key)| (key, true, site)), second.top());
    first.max(second.map(|(site, key)| (key, false, site))).map(|(key, is_first, site)| (site, key, is_first))
}

#[inline]
fn set(queue: &mut Queue<u64>, site: u32, key: Option<u64>) {
    match key {
        Some(key) => queue.set(site, key),
        None => queue.remove(site),
    }
}
