//! A frame: the meshes' shadow maps, the terrain, and then the meshes.

use farfield_wgpu::farfield::world::{ChangeKind, Revision, World};
use farfield_wgpu::farfield::{Light, Settings, ShadowMap, Sun, View};
use farfield_wgpu::{Renderer, Target};
use rapier3d::glamx::Vec3;
use wgpu::{TextureFormat, TextureUsages};

use crate::Result;
use crate::camera::Camera;
use crate::game::Game;
use crate::gpu::Gpu;
use crate::meshes::{DEPTH, Meshes};
use crate::uniforms::{LAMP_COLOR, LAMP_RANGE, Uniforms};

const SAMPLES: u32 = 4;
/// The radius of each shadow map in metres, the finest first.
const CASCADES: [f64; 2] = [7.0, 50.0];
const SHADOW_SIDE: u32 = 1024;

pub(crate) struct Graphics {
    pub(crate) terrain: Renderer,
    meshes: Meshes,
    /// Multisampled colour and depth.
    targets: [wgpu::Texture; 2],
    /// When the props were last set on the ground.
    seen: Option<Revision>,
    gpu: Gpu,
}

impl Graphics {
    /// `format` is that of the pictures, and is an sRGB one.
    pub(crate) fn new(gpu: &Gpu, world: World, settings: Settings, format: TextureFormat) -> Result<Self> {
        let mut terrain = Renderer::new(&gpu.device, world, settings)?;
        terrain.set_sun(Sun::new(258.0, 20.0).with_haze(3.0));
        let size = [SHADOW_SIDE, SHADOW_SIDE, CASCADES.len() as u32];
        let shadow_maps = gpu.texture(size, DEPTH, 1, TextureUsages::TEXTURE_BINDING);
        terrain.set_shadow_image(Some(&shadow_maps))?;
        let meshes = Meshes::new(gpu, &shadow_maps, format, SAMPLES)?;
        Ok(Self { terrain, meshes, targets: targets(gpu, [1, 1], format), seen: None, gpu: gpu.clone() })
    }

    /// The renderer owns the world, and follows its edits.
    pub(crate) fn world(&mut self) -> &mut World {
        self.terrain.world_mut().expect("the renderer was made with a world")
    }

    /// Begins a frame of `size` pixels.
    pub(crate) fn update(&mut self, game: &Game, camera: Camera, size: [u32; 2]) -> Result<()> {
        if size != [self.targets[0].width(), self.targets[0].height()] {
            self.targets = targets(&self.gpu, size, self.targets[0].format());
        }
        let lamps = self.follow_ground(game);
        let light = |lamp: &Vec3| Light::new(lamp.as_dvec3().into(), LAMP_COLOR, LAMP_RANGE);
        self.terrain.set_lights(&lamps.iter().map(light).collect::<Vec<_>>())?;

        // The terrain shades itself, so only the meshes are drawn into these.
        let (sun, centre) = (self.terrain.sun(), camera.look.as_dvec3().into());
        let cascades = CASCADES.map(|radius| View::from_sun(sun, centre, radius, SHADOW_SIDE));
        self.terrain.set_sun_shadows(&[0, 1].map(|layer| ShadowMap::new(cascades[layer]).with_layer(layer as u32)))?;
        self.terrain.set_time(game.seconds);
        let view = camera.view(size);
        self.terrain.update(&[view])?;
        self.meshes.set_uniforms(&Uniforms::new(&self.terrain, &view, &cascades, game.ball(), &lamps)?);
        Ok(())
    }

    /// Draws the frame that was last updated.
    pub(crate) fn draw(&mut self, picture: &wgpu::Texture) -> Result<()> {
        let [color, depth] = &self.targets;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.meshes.draw_shadows(&mut encoder);
        self.terrain.draw(&mut encoder, 0, &Target::new(color, depth).with_clear(wgpu::Color::BLACK, 0.0))?;
        self.meshes.draw(&mut encoder, [color, depth, picture]);
        self.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    /// Sets the props on the ground again if that has changed under any, and says where the lamps are.
    fn follow_ground(&mut self, game: &Game) -> Vec<Vec3> {
        let world = self.terrain.world().expect("the renderer was made with a world");
        let is_stale = self.seen.replace(world.revision()).is_none_or(|seen| {
            let mut changes = world.changes_since(seen).into_iter().filter(|it| it.kind == ChangeKind::Heights);
            changes.any(|change| game.props.iter().any(|prop| prop.area().touches(&change.area)))
        });
        if is_stale {
            self.meshes.set_props(&game.props, world.heights(), self.terrain.sun());
        }
        game.props.iter().filter_map(|prop| prop.light(world.heights())).collect()
    }
}

fn targets(gpu: &Gpu, [width, height]: [u32; 2], format: TextureFormat) -> [wgpu::Texture; 2] {
    [format, DEPTH].map(|format| gpu.texture([width, height, 1], format, SAMPLES, TextureUsages::empty()))
}
