use crate::demand::Demand;
use crate::page::SourceId;
use crate::page_table::Need;
use crate::source::{PageRect, Source, TerrainLayout};

/// A page that moves by less than this share of its side stays where it is, so a slight drift fetches nothing.
const INSET: f64 = 0.15;

/// How a camera will have moved over the ground, from when the requests were made to when new pages can show.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Motion {
    /// X and Z of the camera when the requests were made.
    pub from: [f64; 2],
    /// X and Z that it is heading for.
    pub to: [f64; 2],
    /// Radians that it will have turned, from X towards Z.
    pub turn: f64,
}

/// The pages that a camera wants move with it: adds each requested page again, carried along by `motion`.
pub(crate) fn fetch_ahead(demand: &mut Demand, layout: &TerrainLayout, terrain: &Source, motion: Motion) {
    let (from, to, (sin, cos)) = (layout.to_pages(motion.from), layout.to_pages(motion.to), motion.turn.sin_cos());
    for index in 0..demand.pages.len() {
        let (page, requested) = (demand.pages[index].page, demand.pages[index].requested);
        let Some(unbiased) = requested.filter(|_| page.source == SourceId::TERRAIN) else { continue };
        let [x, y] = [0, 1].map(|axis| (f64::from([page.x, page.y][axis]) + 0.5) * page.level.span() - from[axis]);
        let centre = [to[0] + x * cos - y * sin, to[1] + x * sin + y * cos];
        let half = (0.5 - INSET) * page.level.span();
        let moved = PageRect { min: centre.map(|c| c - half), max: centre.map(|c| c + half) };
        for ahead in terrain.pages_in(moved, page.level) {
            demand.add(terrain.root.level, ahead, Need::Soon, page.level.0 - unbiased.0);
        }
    }
}
