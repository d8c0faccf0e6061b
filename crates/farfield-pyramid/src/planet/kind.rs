/// The sort of world that a [`Planet`](crate::Planet) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PlanetKind {
    /// Oceans, continents, mountain ranges and ice caps.
    Earthlike,
    /// Red sands, dark rock and canyons.
    Desert,
    /// A cracked shell of ice.
    Ice,
    /// Grey, cratered highlands and dark plains.
    Moon,
}

impl PlanetKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Earthlike, Self::Desert, Self::Ice, Self::Moon];

    /// Its name in lower case, as scene files spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Earthlike => "earthlike",
            Self::Desert => "desert",
            Self::Ice => "ice",
            Self::Moon => "moon",
        }
    }

    /// The kind that has this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}
