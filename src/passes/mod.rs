//! The GPU's part of virtual texturing. Each pass owns its pipelines, buffers and barriers, and is given what it reads.

mod caches;
mod indirection;
mod inspector;
mod pages;
mod prepass;
mod store;

pub(crate) use caches::Caches;
pub(crate) use indirection::Indirection;
pub(crate) use inspector::{InspectionJob, Inspector};
pub(crate) use pages::{PagePass, PageScene};
pub(crate) use prepass::Prepass;
pub(crate) use store::Store;
