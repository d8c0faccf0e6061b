//! Cutting pyramids, and reading them from folders and servers.

mod cutting;
mod http;
mod reading;
mod server;
mod sources;
mod support;
