//! Opening and saving files, on inputs that the tests make.

mod bad_files;
mod cache;
mod detail;
mod drapes;
mod dressing;
mod graded_roads;
mod grids;
mod heightmaps;
mod holes;
mod materials;
mod saving;
mod scenes;
mod splat;
mod streamed;
mod support;
mod survey;
mod text_grids;
mod tiffs;
mod tiles;
mod tracks;
mod whole_worlds;
mod writers;
