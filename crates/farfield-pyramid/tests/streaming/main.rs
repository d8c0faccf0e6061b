//! The streamer, on a clock that the tests turn.

mod faults;
mod pages;
mod support;
