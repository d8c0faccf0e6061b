//! The public face of streamed images.

use std::sync::Arc;

use farfield_pyramid::PageSource;

use super::Renderer;
use crate::error::Error;
use crate::globes::{Globes, Prop};
use crate::virtual_texture::{Edges, Megatexture, StreamReport};

impl Renderer {
    /// Adds an image to stream through the caches. Its tiles load on background threads, and a frame never waits for one.
    ///
    /// Its coarsest page is pinned, and pinned pages may take three quarters of the cache: 746 megatextures fit beside
    /// a terrain in 32 x 32 tiles. Caches that follow the views grow to make room.
    pub fn add_megatexture(&mut self, source: impl PageSource, edges: Edges) -> Result<Megatexture, Error> {
        let tiles = self.texture.most_tiles();
        self.texture.megatextures.add(&mut self.texture.pager, tiles, Arc::new(source), edges)
    }

    /// Removes a megatexture, with any prop or imagery that shows it, and frees its tiles.
    pub fn remove_megatexture(&mut self, megatexture: Megatexture) -> Result<(), Error> {
        if self.texture.megatextures.imagery == Some(megatexture) {
            self.set_imagery(None)?;
        }
        self.drawables.get_mut::<Globes>().props.retain(|prop| prop.megatexture() != megatexture);
        self.texture.megatextures.remove(&mut self.texture.pager, megatexture)
    }

    /// Colours the whole terrain with a megatexture, north up. Materials still add their pattern close up, and decals
    /// lie on top.
    pub fn set_imagery(&mut self, imagery: Option<Megatexture>) -> Result<(), Error> {
        imagery.map(|megatexture| self.texture.megatextures.size(megatexture)).transpose()?;
        if std::mem::replace(&mut self.texture.megatextures.imagery, imagery) != imagery {
            self.texture.megatextures.is_changed = true;
            self.terrain.world.invalidate(self.terrain.world.heights().area());
        }
        Ok(())
    }

    /// Replaces the globes and panels that [`draw`](Self::draw) draws, as of the next update.
    pub fn set_props(&mut self, props: Vec<Prop>) -> Result<(), Error> {
        let (megatextures, shown) = (&mut self.texture.megatextures, &mut self.drawables.get_mut::<Globes>().props);
        props.iter().try_for_each(|prop| megatextures.size(prop.megatexture()).and(prop.check()))?;
        megatextures.is_changed |= *shown != props;
        *shown = props;
        Ok(())
    }

    /// The tiles that failed to load since the last call. Each is reported once.
    pub fn take_stream_reports(&mut self) -> Vec<StreamReport> {
        self.texture.megatextures.take_reports()
    }
}
