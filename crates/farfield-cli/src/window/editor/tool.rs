//! The mouse tools, and what each can be set to.

use std::ops::RangeInclusive;

use farfield::world::World;
use farfield::world::generate::Picture;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Tool {
    #[default]
    Look,
    Stamp,
    Erase,
    Road,
    Paint,
    Sculpt,
    Hole,
}

impl Tool {
    pub(crate) const ALL: [Self; 7] =
        [Self::Look, Self::Stamp, Self::Erase, Self::Road, Self::Paint, Self::Sculpt, Self::Hole];

    pub(crate) fn hint(self) -> &'static str {
        match self {
            Self::Look => "Drag to look around.",
            Self::Stamp => "Click to stamp. Shift+click copies a decal.",
            Self::Erase => "Click a decal or a road to remove it.",
            Self::Road => "Click along the way. Enter ends the road. Shift+click switches a road's grading.",
            Self::Paint => "Hold the button to paint.",
            Self::Sculpt => "Hold the button to raise; with Shift, to lower.",
            Self::Hole => "Hold the button to cut; with Shift, to fill.",
        }
    }

    /// The built-in pictures that suit it.
    pub(super) fn pictures(self) -> impl Iterator<Item = Picture> {
        let suits = move |picture: &Picture| match self {
            Self::Stamp => !picture.is_road(),
            Self::Road => picture.is_road(),
            _ => false,
        };
        Picture::ALL.iter().copied().filter(suits)
    }

    /// The names of the pictures or materials that it can use.
    pub(crate) fn options(self, world: &World) -> Vec<&str> {
        match self {
            Self::Paint => world.materials().iter().map(|material| material.name()).collect(),
            _ => self.pictures().map(|picture| -> &str { picture.name() }).collect(),
        }
    }

    /// Its possible widths in metres, if it has one. A brush is never so small that it falls between samples.
    pub(crate) fn widths(self, world: &World) -> Option<RangeInclusive<f64>> {
        let longest = |[x, z]: [f64; 2]| x.max(z);
        let brush = |cell: f64| Some(cell * 3.0..=(cell * 256.0).min(100_000.0).max(cell * 3.0));
        match self {
            Self::Look | Self::Erase => None,
            Self::Stamp => Some(0.02..=500.0),
            Self::Road => Some(0.5..=100.0),
            Self::Hole => Some(0.5..=128.0),
            Self::Sculpt => brush(longest(world.heights().cell_size())),
            Self::Paint => {
                let (size, pixels) =
                    (world.heights().world_size(), world.splat().map_or([2048; 2], |splat| splat.size()));
                brush(longest([0, 1].map(|axis| size[axis] / f64::from(pixels[axis]))))
            }
        }
    }
}
