//! Saving decals and roads: listed ones in their own tables, generated ones as edits, and new ones at the end.

use farfield_model::{Decal, DecalId, DecalImageId, Road, RoadId, World};
use toml_edit::{Array, InlineTable, Item, Table, TableLike, Value};

use super::fields::{self, Field, set};
use super::surfaces::Saver;
use crate::io::SaveError;
use crate::scene::images::MAP_KEYS;
use crate::scene::origin::Family;

/// What saving needs of a decal or a road.
trait Stamp: PartialEq + Sized {
    type Id: Copy;
    fn find(world: &World, id: Self::Id) -> Option<&Self>;
    fn image(&self) -> DecalImageId;
    fn fields(&self) -> Vec<Field>;
}

macro_rules! stamp {
    ($stamp:ty, $id:ty, $find:ident, $fields:path) => {
        impl Stamp for $stamp {
            type Id = $id;

            fn find(world: &World, id: $id) -> Option<&Self> {
                world.$find(id)
            }

            fn image(&self) -> DecalImageId {
                <$stamp>::image(self)
            }

            fn fields(&self) -> Vec<Field> {
                $fields(self)
            }
        }
    };
}

stamp!(Decal, DecalId, counterpart_decal, fields::of_decal);
stamp!(Road, RoadId, counterpart_road, fields::of_road);

/// How many of the listed tables of each kind have been dealt with.
#[derive(Default)]
pub(super) struct Seen {
    decals: usize,
    scatters: usize,
    roads: usize,
}

impl Saver<'_> {
    /// Brings the tables in one piece of the text up to date.
    pub(super) fn update_stamps(&mut self, root: &mut Table, seen: &mut Seen) -> Result<(), SaveError> {
        let stamps = &self.origin.stamps;
        seen.decals += self.update_listed(root.get_mut("decal"), &stamps.decals[seen.decals..])?;
        seen.roads += self.update_roads(root.get_mut("road"), &stamps.roads[seen.roads..])?;
        let scatters = root.get_mut("scatter").and_then(Item::as_array_of_tables_mut);
        for table in scatters.into_iter().flat_map(|tables| tables.iter_mut()) {
            self.update_generated(table, "", &stamps.scatters[seen.scatters])?;
            seen.scatters += 1;
        }
        Ok(())
    }

    pub(super) fn update_scenery(&mut self, terrain: &mut dyn TableLike) -> Result<(), SaveError> {
        self.update_generated(terrain, "_decals", &self.origin.stamps.scenery_decals)?;
        self.update_generated(terrain, "_roads", &self.origin.stamps.scenery_roads)
    }

    /// Returns the number of tables that there were.
    fn update_listed<S: Stamp>(
        &mut self,
        item: Option<&mut Item>,
        listed: &[(Option<S::Id>, S)],
    ) -> Result<usize, SaveError> {
        let Some(tables) = item.and_then(Item::as_array_of_tables_mut) else { return Ok(0) };
        let mut kept = Vec::with_capacity(tables.len());
        for (table, (id, old)) in tables.iter_mut().zip(listed) {
            let new = id.and_then(|id| S::find(self.world, id));
            kept.push(new.is_some());
            if let Some(new) = new.filter(|&new| new != old) {
                self.update_table(table, old, new)?;
            }
        }
        let mut is_kept = kept.iter();
        tables.retain(|_| is_kept.next() == Some(&true));
        Ok(kept.len())
    }

    /// Likewise. A `track` stays while its lines do, and otherwise each stretch becomes a table of `points`.
    fn update_roads(&mut self, item: Option<&mut Item>, listed: &[Family<RoadId, Road>]) -> Result<usize, SaveError> {
        let Some(tables) = item.and_then(Item::as_array_of_tables_mut) else { return Ok(0) };
        let (count, world) = (tables.len(), self.world);
        for (mut table, stretches) in std::mem::take(tables).into_iter().zip(listed) {
            let pairs = || stretches.iter().map(|(id, old)| (old, id.and_then(|id| Road::find(world, id))));
            if pairs().all(|(old, new)| Some(old) == new) {
                tables.push(table);
                continue;
            }
            for (old, new) in pairs().filter_map(|(old, new)| Some((old, new?))) {
                let mut own = table.clone();
                self.update_table(&mut own, old, new)?;
                let keeps_track = own.contains_key("track") && stretches.len() == 1 && old.points() == new.points();
                own.remove(if keeps_track { "points" } else { "track" });
                tables.push(own);
                // The comment above it is not repeated.
                table.decor_mut().clear();
            }
        }
        Ok(count)
    }

    fn update_table<S: Stamp>(&mut self, table: &mut Table, old: &S, new: &S) -> Result<(), SaveError> {
        if old.image() != new.image() {
            MAP_KEYS.iter().chain(&["image"]).for_each(|key| set(table, key, None));
            self.image_fields(new.image().index())?
                .into_iter()
                .for_each(|field| set(table, field.key, Some(field.value)));
        }
        for (old, new) in old.fields().into_iter().zip(new.fields()) {
            let is_written = table.contains_key(new.key);
            if (is_written && old.value.to_string() != new.value.to_string()) || (!is_written && !new.is_default) {
                set(table, new.key, Some(new.value));
            }
        }
        Ok(())
    }

    /// Writes the keys `removed` and `changed`, each followed by `suffix`.
    fn update_generated<S: Stamp>(
        &mut self,
        table: &mut dyn TableLike,
        suffix: &str,
        family: &Family<S::Id, S>,
    ) -> Result<(), SaveError> {
        let mut runs: Vec<[i64; 2]> = Vec::new();
        let mut changed = Array::new();
        for (index, (id, old)) in (0..).zip(family) {
            match (id.and_then(|id| S::find(self.world, id)), runs.last_mut()) {
                (None, Some([_, last])) if *last + 1 == index => *last = index,
                (None, _) => runs.push([index; 2]),
                (Some(new), _) if new != old => {
                    let fields = [Field::new("index", index)].into_iter().chain(self.all_fields(new)?);
                    let entry: InlineTable = fields.filter(|f| !f.is_default).map(|f| (f.key, f.value)).collect();
                    changed.push_formatted(Value::from(entry).decorated("\n    ", ""));
                }
                (Some(_), _) => {}
            }
        }
        changed.set_trailing_comma(true);
        changed.set_trailing("\n");
        let run = |[first, last]: [i64; 2]| if first == last { first.into() } else { Value::from_iter([first, last]) };
        for (key, list) in [("removed", runs.into_iter().map(run).collect()), ("changed", changed)] {
            set(table, &format!("{key}{suffix}"), (!list.is_empty()).then(|| list.into()));
        }
        Ok(())
    }

    pub(super) fn append_stamps(&mut self) -> Result<(), SaveError> {
        let (world, stamps) = (self.world, &self.origin.stamps);
        // A world lists its oldest first, so the new ones come after all that survive from the scene.
        let old_roads = survivors(world, [&stamps.scenery_roads].into_iter().chain(&stamps.roads));
        let old_decals = survivors(world, [&stamps.scenery_decals, &stamps.decals].into_iter().chain(&stamps.scatters));
        for (_, road) in world.roads().skip(old_roads) {
            self.all_fields(road).map(|fields| self.append("road", &fields))?;
        }
        for (_, decal) in world.decals().skip(old_decals) {
            self.all_fields(decal).map(|fields| self.append("decal", &fields))?;
        }
        Ok(())
    }

    fn all_fields(&mut self, stamp: &impl Stamp) -> Result<Vec<Field>, SaveError> {
        Ok([self.image_fields(stamp.image().index())?, stamp.fields()].concat())
    }
}

fn survivors<'a, S: Stamp + 'a>(world: &World, families: impl IntoIterator<Item = &'a Family<S::Id, S>>) -> usize {
    families.into_iter().flatten().filter_map(|(id, _)| S::find(world, (*id)?)).count()
}
