//! Playing a fixed script with no window, as a test of all the parts together.

use std::collections::BTreeSet;
use std::path::Path;

use rapier3d::glamx::Vec3;

use crate::game::{Controls, Game, RADIUS, STEP};
use crate::gpu::{self, Gpu};
use crate::graphics::Graphics;
use crate::picture::{FORMAT, Picture};
use crate::props::{on_ground, on_map};
use crate::tracks::MOST_PIECES;
use crate::{Result, level};

/// Along the road, and off it over the grass.
const ROUTE: [[f64; 2]; 3] = [[1.0, -9.0], [-1.4, -15.5], [-1.6, -18.2]];

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if let false = $condition {
            return Err(format!($($message)*).into());
        }
    };
}

pub(crate) fn run(picture: Option<&Path>) -> Result<()> {
    let mut script = Script::new()?;
    let trail = script.roll()?;
    script.look(&trail, picture)?;
    script.sink()?;
    script.sculpt()?;
    script.fall()?;
    script.go_far()?;
    // Validation also speaks of what is left when the device goes.
    drop(script);
    ensure!(gpu::validation_messages() == 0, "Vulkan's validation gave {} messages", gpu::validation_messages());
    println!("The game works.");
    Ok(())
}

struct Script {
    game: Game,
    graphics: Graphics,
    gpu: Gpu,
}

impl Script {
    fn new() -> Result<Self> {
        let gpu = Gpu::open(&gpu::instance(wgpu::InstanceFlags::debugging()), None)?;
        let (mut world, props) = level::build()?;
        let game = Game::new(&mut world, props)?;
        // As much grass as a GPU gets, on any device.
        let settings = farfield_wgpu::settings(&gpu.device)?.with_cover_amount(1.0).with_fade_frames(0);
        Ok(Self { game, graphics: Graphics::new(&gpu, world, settings, FORMAT)?, gpu })
    }

    /// Returns the points of the ground that the ball went over.
    fn roll(&mut self) -> Result<Vec<Vec3>> {
        self.hold(Controls::default(), 0.6)?;
        let (mut trail, mut materials) = (Vec::new(), BTreeSet::new());
        for goal in ROUTE {
            while self.steer_to(goal)? > 1.0 {
                let (ball, world) = (self.game.ball(), self.graphics.world());
                let (clearance, slip) =
                    (self.game.clearance(world), ball.angvel().cross(Vec3::Y * RADIUS) - ball.linvel());
                ensure!(clearance.abs() < 0.05, "the ball is {clearance} m above the ground, and should roll on it");
                ensure!(slip.length() < 1.0, "the ball slides at {} m/s, and should roll", slip.length());
                ensure!(self.game.seconds < 20.0, "the ball has not reached {goal:?} in 20 seconds");
                trail.push(on_ground(world.heights(), on_map(ball.translation())));
                materials.insert(self.game.beneath.clone());
            }
        }
        ensure!(materials.contains("gravel") && materials.contains("grass"), "the ball reported only {materials:?}");
        Ok(trail)
    }

    /// Compares the picture with one of the same place after the ball and its tracks have gone.
    fn look(&mut self, trail: &[Vec3], path: Option<&Path>) -> Result<()> {
        let (camera, ball) = (self.game.camera, self.game.ball().translation());
        let with = Picture::take(&self.gpu, &mut self.graphics, &self.game, camera)?;
        if let Some(path) = path {
            with.save(path)?;
            println!("Saved {}", path.display());
        }
        self.game.restart(self.graphics.world())?;
        let without = Picture::take(&self.gpu, &mut self.graphics, &self.game, camera)?;
        let change = |point: Vec3| -> Result<Vec3> { Ok(with.color_at(point)? / without.color_at(point)?) };

        let (to_sun, ground) = (Vec3::from(self.graphics.terrain.sun().direction()), self.graphics.world().heights());
        let hit = ground
            .cast_ray(ball.as_dvec3().into(), (-to_sun).as_dvec3().into())
            .ok_or("no ground is behind the ball")?;
        let shade = Vec3::from(hit.position.map(|metres| metres as f32));
        ensure!(change(shade)?.y < 0.8, "the ball's shadow does not show: it leaves {} of the light", change(shade)?);
        let sunlit = on_ground(ground, on_map(ball + to_sun * 2.0));
        ensure!(change(sunlit)?.abs_diff_eq(Vec3::ONE, 0.03), "the ball changes the ground on its sunny side");
        // Blades of grass hide parts of it, so a metre of it is looked at.
        let track = trail.iter().filter(|point| (1.0..2.0).contains(&point.distance(ball)));
        let browning = track.map(|&point| change(point)).sum::<Result<Vec3>>().map(|sum| sum.x / sum.y)?;
        ensure!(browning > 1.2, "the ball's track does not show: it makes the grass {browning} times as brown");
        let hole = with.color_at(on_ground(ground, level::SHAFT))?;
        ensure!(hole.max_element() < 90.0, "the shaft does not show in its hole, whose colour is {hole}");
        Ok(())
    }

    fn sink(&mut self) -> Result<()> {
        let deadline = self.game.seconds + 60.0;
        while self.game.beneath != "water" || !self.is_at_start() {
            self.steer_to(level::LAKE)?;
            ensure!(self.game.seconds < deadline, "the ball does not report the lake's water and start again");
        }
        Ok(())
    }

    /// The ground rises under the ball, and then sinks. The ball must rest on it each time.
    fn sculpt(&mut self) -> Result<()> {
        self.hold(Controls::default(), 0.6)?;
        for raise in [1.0, -1.0] {
            let before = self.game.ball().translation().y;
            self.hold(Controls { raise, ..Controls::default() }, 0.6)?;
            self.hold(Controls::default(), 0.5)?;
            let (rise, clearance) =
                (self.game.ball().translation().y - before, self.game.clearance(self.graphics.world()));
            let has_followed = rise * raise > 0.7 && clearance.abs() < 0.05;
            ensure!(
                has_followed,
                "the ball does not follow a sculpt: it rose {rise} m, to {clearance} m above the ground"
            );
        }
        Ok(())
    }

    /// The hole is cut in tiles that have colliders already.
    fn fall(&mut self) -> Result<()> {
        let props = self.game.props.len();
        self.game.cut_hole(self.graphics.world())?;
        let hole = self.game.props.get(props).ok_or("no hole was cut")?.position();
        let deadline = self.game.seconds + 10.0;
        while self.game.clearance(self.graphics.world()) > -3.0 {
            self.steer_to(hole)?;
            ensure!(self.game.seconds < deadline, "the ball does not drop through the hole");
        }
        let at = on_map(self.game.ball().translation());
        ensure!(self.graphics.world().heights().is_hole(at), "the ball fell through solid ground at {at:?}");
        // Validation sees a frame that follows edits, at another size.
        self.graphics.update(&self.game, self.game.camera, [160, 90])?;
        self.graphics.draw(&self.gpu.texture([160, 90, 1], FORMAT, 1, wgpu::TextureUsages::empty()))?;
        self.hold(Controls::default(), 2.0)?;
        ensure!(self.is_at_start(), "the ball does not start again after its fall");
        Ok(())
    }

    /// A long way, of which only the end may keep its tracks.
    fn go_far(&mut self) -> Result<()> {
        let before = self.graphics.world().decal_count();
        self.hold(Controls { forward: -1.0, ..Controls::default() }, 22.0)?;
        let pieces = self.graphics.world().decal_count() - before;
        ensure!((MOST_PIECES - 10..=MOST_PIECES).contains(&pieces), "a long trail has {pieces} decals");
        Ok(())
    }

    fn is_at_start(&mut self) -> bool {
        self.game.ball().translation().distance(on_ground(self.graphics.world().heights(), level::START)) < 1.5
    }

    fn hold(&mut self, controls: Controls, seconds: f32) -> Result<()> {
        (0..(seconds / STEP).round() as u32).try_for_each(|_| self.game.step(self.graphics.world(), controls, STEP))
    }

    /// Plays one step towards a point, and returns the distance that was left.
    fn steer_to(&mut self, goal: [f64; 2]) -> Result<f32> {
        let way = (on_ground(self.graphics.world().heights(), goal) - self.game.ball().translation()).with_y(0.0);
        let right = (3.0 * way.normalize_or_zero().cross(self.game.forward()).y).clamp(-1.0, 1.0);
        self.hold(Controls { forward: 0.2, right, raise: 0.0 }, STEP)?;
        Ok(way.length())
    }
}
