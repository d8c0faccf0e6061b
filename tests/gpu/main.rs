//! Pictures and paging on a real Vulkan device, under validation: any message fails the test that caused it.

mod budgets;
mod cases;
mod cover;
mod edits;
mod geometry;
mod heights;
mod holes;
mod many_materials;
mod megatextures;
mod motion;
mod pipelines;
mod quality;
mod query;
mod reference;
mod relief;
mod robustness;
mod soak;
mod stamps;
mod support;
mod surface;
mod water;
