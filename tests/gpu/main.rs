//! Pictures and paging on a real Vulkan device, under validation: any message fails the test that caused it.

mod cases;
mod edits;
mod geometry;
mod quality;
mod reference;
mod robustness;
mod stamps;
mod support;
mod surface;
