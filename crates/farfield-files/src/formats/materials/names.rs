//! What the name of a material's picture says that its channels hold.

use Role::{Albedo, DirectXNormal, Gloss, Height, Metalness, Normal, Occlusion, Opacity, Roughness};

/// One of a surface's maps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Albedo,
    Normal,
    DirectXNormal,
    Roughness,
    Gloss,
    Occlusion,
    Height,
    Opacity,
    Metalness,
}

/// The maps in a picture, each with its channel. Colours and normals take the first three, whatever is given.
pub(super) type Packing = &'static [(Role, usize)];

pub(super) const ORM: Packing = &[(Occlusion, 0), (Roughness, 1), (Metalness, 2)];
pub(super) const METAL_AND_GLOSS: Packing = &[(Metalness, 0), (Gloss, 3)];

/// The words that name each packing, the most trusted first.
const WORDS: &[(Packing, &[&str])] = &[
    (
        &[(Albedo, 0)],
        &[
            "albedo",
            "basecolor",
            "basecolour",
            "color",
            "colour",
            "diffuse",
            "diff",
            "col",
            "alb",
            "basemap",
            "albedotransparency",
        ],
    ),
    (&[(Normal, 0)], &["normalgl", "norgl", "normalopengl", "normalogl", "normal", "normals", "nor", "nrm", "norm"]),
    (&[(DirectXNormal, 0)], &["normaldx", "nordx", "normaldirectx", "nrmdx"]),
    (&[(Roughness, 0)], &["roughness", "rough", "rgh"]),
    (&[(Gloss, 0)], &["gloss", "glossiness", "smoothness"]),
    (&[(Occlusion, 0)], &["ambientocclusion", "ao", "occlusion", "occ"]),
    (&[(Height, 0)], &["displacement", "disp", "height", "bump"]),
    (&[(Opacity, 0)], &["opacity", "alpha"]),
    (&[(Metalness, 0)], &["metalness", "metallic", "metal"]),
    (ORM, &["orm", "arm", "occlusionroughnessmetallic", "occlusionroughnessmetalness", "aorm"]),
    (&[(Roughness, 0), (Metalness, 1), (Occlusion, 2)], &["rma", "rmao"]),
    (&[(Metalness, 0), (Roughness, 1), (Occlusion, 2)], &["mra", "mrao"]),
    (&[(Occlusion, 0), (Roughness, 1), (Height, 2)], &["ord", "ordp"]),
    // glTF.
    (&[(Roughness, 1), (Metalness, 2)], &["metallicroughness", "roughnessmetallic"]),
    // Unity, and its High Definition Render Pipeline.
    (METAL_AND_GLOSS, &["metallicsmoothness", "metallicgloss"]),
    (&[(Gloss, 3)], &["specularsmoothness", "specularglossiness", "specgloss"]),
    (&[(Metalness, 0), (Occlusion, 1), (Gloss, 3)], &["maskmap"]),
    // Terrain3D.
    (&[(Albedo, 0), (Height, 3)], &["albht", "albedoheight", "albheight", "albedoht"]),
    (&[(Normal, 0), (Roughness, 3)], &["nrmrgh", "normalroughness", "normalrough", "nrmrough", "normrough"]),
    (&[], &["roughao", "spec", "specular", "emission", "emissive", "mask", "cavity", "translucent", "idmask"]),
    (&[], &["preview", "thumb", "thumbnail", "render", "sphere"]),
];

/// The short endings that Unreal made common.
const ENDINGS: &[(Packing, &[&str])] = &[
    (&[(Albedo, 0)], &["d", "bc", "b", "c"]),
    (&[(Normal, 0)], &["n"]),
    (&[(Roughness, 0)], &["r"]),
    (&[(Height, 0)], &["h", "dp"]),
    (&[(Occlusion, 0)], &["o"]),
];
/// An ending is trusted less than any word.
pub(super) const ENDING_TRUST: usize = 100;

/// A file's packing, and how far down that packing's words its name comes.
///
/// The last word that names one counts, since a material may be called `rough_plaster` or `metal_plate`.
pub(super) fn packing_of(name: &str) -> Option<(Packing, usize)> {
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let find = |table: &[(Packing, &[&str])], phrase: &str| {
        table.iter().find_map(|(packing, known)| Some((*packing, known.iter().position(|word| *word == phrase)?)))
    };
    // Written as one word it is glTF's, while `rusty_metal_roughness` is a metal's roughness.
    let words = words_of(&stem.replace("_metalRough", "_metallicRough").replace("_MetalRough", "_metallicRough"));
    let by_word = (0..words.len())
        .rev()
        .find_map(|last| (last.saturating_sub(2)..=last).find_map(|first| find(WORDS, &words[first..=last].concat())));
    let ending = stem.rsplit_once(['_', '-']).and_then(|(_, ending)| find(ENDINGS, &ending.to_lowercase()));
    let by_ending = ending.map(|(packing, trust)| (packing, ENDING_TRUST + trust));
    // In names that are not Unreal's, a last letter may tell variants apart.
    match by_ending.filter(|_| stem.starts_with("T_")) {
        // Unreal's normal maps are DirectX's.
        Some(([(Normal, _)], trust)) => Some((&[(DirectXNormal, 0)], trust)),
        unreal => unreal.or(by_word).or(by_ending),
    }
}

/// Splits at everything but letters, and where a capital follows a small letter.
fn words_of(stem: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for character in stem.chars() {
        if !character.is_alphabetic() || (after_small && character.is_uppercase()) {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
        after_small = character.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

impl Role {
    pub(super) fn name(self) -> &'static str {
        match self {
            Albedo => "colour",
            Normal => "normal",
            DirectXNormal => "normal (DirectX)",
            Roughness => "roughness",
            Gloss => "smoothness",
            Occlusion => "occlusion",
            Height => "height",
            Opacity => "coverage",
            Metalness => "metalness",
        }
    }

    /// The role that stands for all those which give the same map.
    pub(super) fn map(self) -> Self {
        match self {
            DirectXNormal => Normal,
            Gloss => Roughness,
            other => other,
        }
    }
}
