//! The built-in images for decals and roads.

mod marks;
mod plants;
mod square;
mod stones;
mod ways;

use farfield_model::{Maps, limits};
use farfield_noise::Random;
use rayon::prelude::*;

pub(super) use self::ways::WHEEL;

/// Declares each picture once: its name, its width and length, and the function that draws it at that width.
macro_rules! pictures {
    ($($(#[$doc:meta])* $variant:ident = $name:literal, $size:expr, $draw:path;)*) => {
        /// A built-in image for decals or roads.
        ///
        /// Those for decals have a transparent rim. Those for roads repeat from top to bottom.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Picture {
            $($(#[$doc])* $variant,)*
        }

        impl Picture {
            /// Every picture.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// Its name in scene files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The width and length, in metres, that it was drawn for. A road's width includes its verges.
            pub fn size(self) -> [f32; 2] {
                match self {
                    $(Self::$variant => $size,)*
                }
            }

            /// Draws it, which takes some tens of milliseconds.
            pub fn maps(self) -> Maps {
                let seed = self.name().bytes().fold(0, |seed: u64, byte| seed.rotate_left(7) ^ u64::from(byte));
                match self {
                    $(Self::$variant => $draw(self.size()[0], &mut Random::new(seed)),)*
                }
            }
        }
    };
}

pictures! {
    /// A rounded granite pebble.
    Pebble = "pebble", [0.2; 2], stones::pebble;
    /// A broken stone.
    Stone = "stone", [0.4; 2], stones::stone;
    /// A handful of small stones of many kinds.
    Pebbles = "pebbles", [0.55; 2], stones::pebbles;
    /// A patch of fine gravel, sharp from a hand's breadth.
    Grit = "grit", [0.6; 2], stones::grit;
    /// A boulder with lichen, among its fragments.
    Boulder = "boulder", [2.4; 2], stones::boulder;
    /// Bedrock that breaks through the turf.
    Outcrop = "outcrop", [7.0; 2], stones::outcrop;
    /// A few fallen leaves.
    Leaves = "leaves", [0.5; 2], plants::leaves;
    /// A dead, forked twig.
    Twig = "twig", [0.5; 2], plants::twig;
    /// A tuft of long grass.
    Tuft = "tuft", [0.55; 2], plants::tuft;
    /// Rosettes of dandelion and plantain.
    Weeds = "weeds", [0.5; 2], plants::weeds;
    /// White flowers.
    Daisies = "daisies", [0.55; 2], plants::daisies;
    /// Yellow and violet flowers.
    Buttercups = "buttercups", [0.55; 2], plants::buttercups;
    /// A low, dark bush.
    Shrub = "shrub", [2.6; 2], plants::shrub;
    /// Stony earth where the turf has worn away.
    BarePatch = "bare-patch", [2.0; 2], marks::bare_patch;
    /// Mud that has dried and cracked.
    Cracks = "cracks", [1.0; 2], marks::cracks;
    /// Still water with a wet margin.
    Puddle = "puddle", [1.6; 2], marks::puddle;
    /// The print of a tyre, running from top to bottom.
    TyreTrack = "tyre-track", [0.45, 1.8], marks::tyre_track;
    /// A left and a right boot print, walking towards the top.
    Footprints = "footprints", [1.2; 2], marks::footprints;
    /// A road of packed gravel.
    GravelRoad = "gravel-road", [4.2, 5.3], ways::gravel_road;
    /// Two ruts with the ground showing between them.
    DirtRoad = "dirt-road", [3.6, 5.0], ways::dirt_road;
    /// One wheel's path in fine detail, to lay on a gravel road.
    Rut = "rut", [1.7, 1.7], ways::rut;
    /// A worn asphalt road with white lines.
    AsphaltRoad = "asphalt-road", [8.0, 12.0], ways::asphalt;
    /// A shallow mountain river between gravel banks.
    River = "river", [20.0, 46.0], ways::river;
}

impl Picture {
    /// Whether it is for a [`Road`](farfield_model::Road) rather than a [`Decal`](farfield_model::Decal).
    pub fn is_road(self) -> bool {
        matches!(self, Self::GravelRoad | Self::DirtRoad | Self::Rut | Self::AsphaltRoad | Self::River)
    }

    /// The [relief](farfield_model::Decal::with_relief) that suits it when it is `width` metres wide.
    pub fn relief(self, width: f32) -> f32 {
        let share = match self {
            Self::Pebble | Self::Stone => 0.17,
            Self::Boulder => 0.15,
            Self::Outcrop | Self::Shrub => 0.07,
            Self::Pebbles => 0.04,
            Self::TyreTrack => 0.03,
            Self::Grit => 0.015,
            Self::Footprints => 0.009,
            // Relief adds up, so their stones show through whatever lies on them.
            Self::GravelRoad | Self::Rut => 0.004,
            Self::Puddle | Self::DirtRoad => -0.022,
            _ => 0.0,
        };
        (share * width).clamp(-limits::RELIEF, limits::RELIEF)
    }

    /// The picture of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|picture| picture.name() == name)
    }
}

/// The maps of [`Picture::ALL`].
#[doc(hidden)]
pub fn draw_pictures() -> Vec<Maps> {
    Picture::ALL.par_iter().map(|picture| picture.maps()).collect()
}
