//! Opening and saving files, on inputs that the tests make.

mod bad_files;
mod cache;
mod detail;
mod drapes;
mod dressing;
mod grids;
mod heightmaps;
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
mod writers;
