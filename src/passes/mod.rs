//! The GPU's part of virtual texturing, one module a pass, and the objects that the passes share.

mod caches;
mod census;
mod grids;
mod indirection;
mod pages;
mod pipelines;
mod requests;
mod samplers;

pub(crate) use caches::Caches;
pub use census::create_each_pipeline;
pub(crate) use grids::{Grid, Grids};
pub(crate) use indirection::Indirection;
pub(crate) use pages::{PagePass, PageScene};
pub(crate) use pipelines::{Pipelines, Program, Variant};
pub(crate) use requests::{Readback, Requests};
pub(crate) use samplers::Samplers;
