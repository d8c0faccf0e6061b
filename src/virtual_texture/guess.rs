//! After a cut or a start, the first requests take frames to come back. A few rays on the CPU find pages to render until then.

use farfield_paging::{Level, PageId, Request, SourceId, TerrainLayout};
use farfield_world::Heightfield;
use glam::{DVec3, Vec3Swizzles};

use crate::settings::Filter;
use crate::shader_interface::{FF_MAX_ANISOTROPY, FF_MAX_STRETCH};
use crate::view::View;

/// Columns and rows of rays.
const RAYS: [u32; 2] = [20, 12];

/// The levels follow `ff_terrain_texel` in virtual_texture/lookup.glsl.
pub(super) fn guess_requests(
    view: &View,
    ground: &Heightfield,
    layout: &TerrainLayout,
    filter: Filter,
) -> Vec<Request> {
    let request = |index: u32| {
        let at = [index % RAYS[0], index / RAYS[0]];
        let [x, y] = [0, 1].map(|axis| (at[axis] as f32 + 0.5) * view.size[axis] as f32 / RAYS[axis] as f32);
        let hit = ground.cast_rough_ray(view.eye(), view.ray([x, y]))?;
        let (hit, normal) = (DVec3::from_array(hit.position), DVec3::from_array(hit.normal.map(f64::from)));
        let [dx, dy] = [[x + 1.0, y], [x, y + 1.0]].map(|neighbour| {
            let ray = DVec3::from_array(view.ray(neighbour));
            view.eye + ray * (hit - view.eye).dot(normal) / ray.dot(normal) - hit
        });
        let major = dx.length().max(dy.length());
        let width = match filter {
            Filter::Anisotropic => (dx.cross(dy).length() / major).max(major / f64::from(FF_MAX_ANISOTROPY)),
            _ => major,
        };
        let texel = width * f64::from(view.pixel_scale()) * normal.y.max(1.0 / f64::from(FF_MAX_STRETCH));
        let level = Level((texel / Level(0).texel_metres()).log2() as u8).min(layout.root().level);
        let [x, y] = layout.to_pages(hit.xz().to_array()).map(|pages| pages as u32);
        let page = PageId { source: SourceId::TERRAIN, level: Level(0), x, y }.ancestor(level);
        Some(Request { page, pixels: view.size[0] * view.size[1] / (RAYS[0] * RAYS[1]), is_ahead: true })
    };
    (0..RAYS[0] * RAYS[1]).filter_map(request).collect()
}
