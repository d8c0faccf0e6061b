//! The rules. They need the world, and no GPU.

use farfield_wgpu::farfield::world::generate::Picture;
use farfield_wgpu::farfield::world::{Brush, Decal, DecalImageId, Surface, World};
use rapier3d::glamx::{Quat, Vec3};
use rapier3d::prelude::{ColliderBuilder, PhysicsWorld, RigidBody, RigidBodyBuilder, RigidBodyHandle};

use crate::Result;
use crate::camera::Camera;
use crate::colliders::Colliders;
use crate::level::START;
use crate::props::{HOLE_RADIUS, Prop, RIM_RADIUS, SHAFT_DEPTH, on_ground, on_map};
use crate::tracks::Tracks;

pub(crate) const RADIUS: f32 = 0.5;
/// The longest step, in seconds.
pub(crate) const STEP: f32 = 1.0 / 60.0;

/// What the player holds down, each from -1 to 1.
#[derive(Clone, Copy, Default)]
pub(crate) struct Controls {
    pub(crate) forward: f32,
    pub(crate) right: f32,
    pub(crate) raise: f32,
}

pub(crate) struct Game {
    physics: PhysicsWorld,
    ball: RigidBodyHandle,
    colliders: Colliders,
    tracks: Tracks,
    bare_earth: DecalImageId,
    /// Radians clockwise from north.
    heading: f32,
    pub(crate) props: Vec<Prop>,
    pub(crate) camera: Camera,
    /// What the ball last touched.
    pub(crate) beneath: String,
    pub(crate) seconds: f64,
}

impl Game {
    pub(crate) fn new(world: &mut World, props: Vec<Prop>) -> Result<Self> {
        let mut physics = PhysicsWorld::new();
        let body = RigidBodyBuilder::dynamic().angular_damping(1.6).can_sleep(false).ccd_enabled(true);
        let (ball, _) = physics.insert(body, ColliderBuilder::ball(RADIUS).friction(1.5).restitution(0.2));
        let mut game = Self {
            physics,
            ball,
            colliders: Colliders::new(world),
            tracks: Tracks::new(world)?,
            bare_earth: world.add_decal_image(Picture::BarePatch.maps())?,
            heading: 0.0,
            props: Vec::new(),
            camera: Camera { eye: Vec3::Z, look: Vec3::ZERO },
            beneath: String::new(),
            seconds: 0.0,
        };
        props.into_iter().try_for_each(|prop| game.add_prop(world, prop))?;
        game.restart(world)?;
        Ok(game)
    }

    pub(crate) fn ball(&self) -> &RigidBody {
        &self.physics.bodies[self.ball]
    }

    pub(crate) fn forward(&self) -> Vec3 {
        Quat::from_rotation_y(-self.heading) * Vec3::NEG_Z
    }

    /// Metres between the ball and the ground's slope, which are negative under it.
    pub(crate) fn clearance(&self, world: &World) -> f32 {
        let (centre, ground) = (self.ball().translation(), world.heights());
        (centre.y - ground.height_at(on_map(centre))) * ground.normal_at(on_map(centre))[1] - RADIUS
    }

    pub(crate) fn step(&mut self, world: &mut World, controls: Controls, seconds: f32) -> Result<()> {
        self.seconds += f64::from(seconds);
        self.heading += 2.0 * controls.right * seconds;
        if controls.raise != 0.0 {
            self.sculpt(world, 1.5 * controls.raise * seconds)?;
        }
        let at = on_map(self.ball().translation());
        self.colliders.follow(&mut self.physics, world, &self.props, at)?;
        self.drive(controls.forward, seconds);
        self.physics.integration_parameters.dt = seconds;
        self.physics.step();

        let (centre, clearance) = (self.ball().translation(), self.clearance(world));
        let surface = world.surface_at(on_map(centre));
        let is_touching = clearance.abs() < 0.08 && !surface.is_hole();
        self.tracks.extend(world, is_touching.then_some(on_map(centre)))?;
        if is_touching {
            self.report(world, &surface);
        }
        self.camera.move_towards(Camera::behind(centre, self.forward(), world.heights()), seconds, world.heights());

        let has_sunk = is_touching && surface.water_depth() > RADIUS;
        if has_sunk || centre.y < surface.height() - SHAFT_DEPTH + 4.0 * RADIUS {
            println!("The ball {}, and starts again.", if has_sunk { "sank" } else { "fell" });
            self.restart(world)?;
        }
        Ok(())
    }

    /// Cuts a hole ahead of the ball, if there is room for its shaft.
    pub(crate) fn cut_hole(&mut self, world: &mut World) -> Result<()> {
        let shaft = Prop::Shaft(on_map(self.ball().translation() + self.forward() * 4.5));
        let start = Prop::Lamp(START);
        if self.props.iter().chain([&start]).any(|prop| prop.area().touches(&shaft.area())) {
            println!("A hole needs more room from lamps, other holes and the start.");
            return Ok(());
        }
        self.add_prop(world, shaft)
    }

    /// Puts the ball back at the start, and wipes its tracks. Hills and holes stay.
    pub(crate) fn restart(&mut self, world: &mut World) -> Result<()> {
        let (centre, ball) = (on_ground(world.heights(), START) + Vec3::Y, &mut self.physics.bodies[self.ball]);
        ball.set_translation(centre, true);
        ball.set_linvel(Vec3::ZERO, true);
        ball.set_angvel(Vec3::ZERO, true);
        self.heading = 0.0;
        self.camera = Camera::behind(centre, self.forward(), world.heights());
        self.tracks.clear(world)
    }

    fn add_prop(&mut self, world: &mut World, prop: Prop) -> Result<()> {
        if let Prop::Shaft(at) = prop {
            world.cut_hole(Brush::new(at, HOLE_RADIUS))?;
            // It keeps the grass from growing through the rim.
            world.add_decal(Decal::new(self.bare_earth, at, [3.6 * RIM_RADIUS as f32; 2]))?;
        }
        self.props.push(prop);
        Ok(())
    }

    /// A game would choose a sound or a grip here. The last material holds while it has a share, to avoid flicker.
    fn report(&mut self, world: &World, surface: &Surface) {
        let name = |index: usize| if surface.water_depth() > 0.02 { "water" } else { world.materials()[index].name() };
        let holds = |(index, weight): (usize, f32)| name(index) == self.beneath && weight > 0.15;
        if !surface.materials().any(holds) && name(surface.material()) != self.beneath {
            self.beneath = name(surface.material()).into();
            println!("The ball is on {}.", self.beneath);
        }
    }

    /// Spins the ball, which friction turns into motion.
    fn drive(&mut self, amount: f32, seconds: f32) {
        let (forward, mut spin) = (self.forward(), self.ball().angvel());
        spin += Vec3::Y.cross(forward) * 42.0 * amount * seconds;
        // It goes where it is steered, and left alone it comes to rest even on a slope.
        spin -= spin.project_onto(forward) * 12.0 * seconds;
        if amount == 0.0 {
            spin = spin.move_towards(Vec3::ZERO, 14.0 * seconds);
        }
        self.physics.bodies[self.ball].set_angvel(spin, true);
    }

    /// A collider that is made anew pushes nothing, and would come up through the ball. So the ball is lifted with it.
    fn sculpt(&mut self, world: &mut World, metres: f32) -> Result<()> {
        let centre = self.ball().translation();
        world.sculpt(Brush::new(on_map(centre), 6.0), metres)?;
        if !world.heights().is_hole(on_map(centre)) {
            let lift = (-self.clearance(world)).max(0.0);
            self.physics.bodies[self.ball].set_translation(centre + Vec3::Y * lift, true);
        }
        Ok(())
    }
}
