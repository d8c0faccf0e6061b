//! Opening and saving files, on inputs that the tests make.

mod bad_files;
mod cache;
mod detail;
mod heightmaps;
mod materials;
mod saving;
mod scenes;
mod splat;
mod streamed;
mod support;
mod tiffs;
mod writers;
