//! A renderer that runs one frame at a time, and the world that most tests give it.

use ash::vk;
use farfield::world::World;
use farfield::{Error, Host, Renderer, Settings, Target, View};
use farfield_host::{Commands, Gpu, Picture};

use crate::canvas::*;
use crate::support::{self, Shot, hills, plain, waves};

pub(crate) fn settings() -> Settings {
    support::settings().with_cache_tiles(12).with_fade_frames(0)
}

pub(crate) fn hilly_world() -> World {
    World::new(hills(512.0), vec![plain(16.0, 64, waves)]).unwrap()
}

/// It sees near ground, hills and sky in [`hilly_world`].
pub(crate) fn over_hills() -> Shot {
    Shot::new([3.0, 22.0, 40.0], [0.3, -0.3, -1.0])
}

pub(crate) fn display() -> Target {
    Target::new(SRGB, DEPTH)
}

pub(crate) struct Rig {
    pub(crate) renderer: Renderer,
    commands: Commands,
    pub(crate) gpu: Gpu,
}

impl Rig {
    pub(crate) fn new(gpu: &Gpu, world: impl Into<Option<World>>) -> Self {
        Self::on(gpu, gpu.host(), world, settings()).unwrap()
    }

    pub(crate) fn on(
        gpu: &Gpu,
        host: Host,
        world: impl Into<Option<World>>,
        settings: Settings,
    ) -> Result<Self, Error> {
        // SAFETY: the device has the features and outlives the renderer, and no frame runs between calls.
        let renderer = unsafe { Renderer::new(host, world, settings) }?;
        Ok(Self { renderer, commands: Commands::new(gpu, c"test frame").unwrap(), gpu: gpu.clone() })
    }

    /// Records, submits and waits. After an error the command buffer is discarded.
    pub(crate) fn run(
        &mut self,
        record: impl FnOnce(&mut Renderer, vk::CommandBuffer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.commands
            .run(|commands| Ok(record(&mut self.renderer, commands)?))
            .map_err(|error| error.downcast().unwrap())
    }

    pub(crate) fn update(&mut self, views: &[View]) -> Result<(), Error> {
        // SAFETY: the buffer is being recorded, and every earlier frame has finished.
        self.run(|renderer, commands| unsafe { renderer.update(commands, views) })
    }

    pub(crate) fn converge(&mut self, views: &[View]) {
        let settled = (0..500).any(|_| self.update(views).map(|()| self.renderer.is_settled()).unwrap());
        assert!(settled, "{:?}", self.renderer.stats());
    }

    /// Draws these views of the last update to a canvas that `target` describes.
    pub(crate) fn draw_on(&mut self, canvas: &Canvas, views: &[usize], target: Target) -> Result<(), Error> {
        let target = canvas.complete(target);
        // SAFETY: the buffer is being recorded, inside the rendering that the target describes.
        self.run(|renderer, commands| unsafe {
            canvas.record(commands, || views.iter().try_for_each(|&view| renderer.draw(commands, view, &target)))
        })
    }

    pub(crate) fn draw(&mut self, setup: Setup<'_>, views: &[usize], target: Target) -> Canvas {
        let canvas = Canvas::new(&self.gpu, setup);
        self.draw_on(&canvas, views, target).unwrap();
        canvas
    }

    pub(crate) fn shoot(&mut self, view: View) -> Picture {
        self.converge(&[view]);
        self.draw(Setup { size: view.size(), ..PLAIN }, &[0], display()).picture(0)
    }
}
