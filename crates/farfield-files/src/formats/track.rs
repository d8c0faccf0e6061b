//! The lines in a GPX or GeoJSON file, laid on georeferenced ground.

use std::path::Path;

use glam::DVec2;
use serde_json::Value;

use crate::geo::{Crs, Footprint, Reprojection};
use crate::io::{Entry, Fault, numerals, xml};

/// Parsed, a file takes up to thirty times its length.
const MOST_BYTES: u64 = 64 << 20;
/// Points that are nearer than this many metres to the one before add only a receiver's jitter.
const LEAST_STEP: f64 = 0.5;
/// A line goes on past the world's edge by this share of a side, so that its end does not show.
const OVERHANG: f64 = 0.01;

type Line = Vec<DVec2>;

/// The stretches that lie on a world of `size`, in its X and Z. There is at least one.
pub(crate) fn read(
    path: &Path,
    ground: &Footprint,
    size: [f64; 2],
    warnings: &mut Vec<String>,
) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
    let (lines, crs) = parse(&Entry::on_disk(path).text_within(MOST_BYTES)?)?;
    warnings.extend(Reprojection::doubt(&crs, &ground.crs).map(|doubt| format!("{}: {doubt}", path.display())));
    lay(&lines, &crs, ground, size.into())
}

fn parse(text: &str) -> Result<(Vec<Line>, Crs), Fault> {
    let (mut lines, crs) = match text.trim_start().as_bytes().first() {
        Some(b'<') => (gpx(text)?, Crs::degrees()),
        Some(b'{') => geojson(text)?,
        _ => return Err(Fault("it is neither GPX nor GeoJSON; convert it with `ogr2ogr -f GeoJSON`".to_owned())),
    };
    lines.retain(|line| line.len() > 1);
    if lines.is_empty() {
        return Err(Fault("it holds no track, route or line of two or more points; export one".to_owned()));
    }
    Ok((lines, crs))
}

fn gpx(text: &str) -> Result<Vec<Line>, Fault> {
    let document = xml::parse(text)?;
    if !xml::is_named(document.root_element(), "gpx") {
        return Err(Fault("it is XML but not GPX; convert it with `ogr2ogr -f GeoJSON`".to_owned()));
    }
    let point = |node: roxmltree::Node<'_, '_>| {
        let [lon, lat] = ["lon", "lat"].map(|name| numerals::parse(xml::attribute(node, name)?.as_bytes()));
        lon.zip(lat).map(DVec2::from).ok_or_else(|| {
            let line = document.text_pos_at(node.range().start).row as usize;
            Fault("a point has no number for `lat` or `lon`; correct it".to_owned()).at_line(line)
        })
    };
    let lines_of = |line: &'static str, name: &'static str| -> Result<Vec<Line>, Fault> {
        let lines = document.descendants().filter(|node| xml::is_named(*node, line));
        lines.map(|line| xml::children(line, name).map(point).collect()).collect()
    };
    // Planners save a track together with a route of a few points along it.
    let tracks = lines_of("trkseg", "trkpt")?;
    if tracks.iter().any(|line| line.len() > 1) { Ok(tracks) } else { lines_of("rte", "rtept") }
}

fn geojson(text: &str) -> Result<(Vec<Line>, Crs), Fault> {
    let root: Value = serde_json::from_str(text).map_err(|error| Fault::damaged(format!("bad JSON: {error}")))?;
    // Only GeoJSON's first version may name a system.
    let unknown =
        |name: &str| Fault(format!("its `crs`, {name:?}, is unknown; convert it with `ogr2ogr -t_srs EPSG:4326`"));
    let named = root["crs"]["properties"]["name"].as_str().map(|name| Crs::parse(name).ok_or_else(|| unknown(name)));
    let mut lines = Vec::new();
    collect(&root, &mut lines)?;
    Ok((lines, named.transpose()?.unwrap_or_else(Crs::degrees)))
}

fn collect(object: &Value, lines: &mut Vec<Line>) -> Result<(), Fault> {
    let items = |key: &str| object[key].as_array().into_iter().flatten();
    match object["type"].as_str().unwrap_or_default().to_lowercase().as_str() {
        "featurecollection" => items("features").try_for_each(|feature| collect(feature, lines)),
        "geometrycollection" => items("geometries").try_for_each(|geometry| collect(geometry, lines)),
        "feature" => collect(&object["geometry"], lines),
        "linestring" => add_lines(&object["coordinates"], 0, lines),
        "multilinestring" | "polygon" => add_lines(&object["coordinates"], 1, lines),
        "multipolygon" => add_lines(&object["coordinates"], 2, lines),
        _ => Ok(()),
    }
}

/// Adds the lines that lie `depth` lists down.
fn add_lines(coordinates: &Value, depth: usize, lines: &mut Vec<Line>) -> Result<(), Fault> {
    let wrong = || Fault("its `coordinates` are not lists of [longitude, latitude]; correct them".to_owned());
    let mut items = coordinates.as_array().ok_or_else(wrong)?.iter();
    if depth > 0 {
        return items.try_for_each(|inner| add_lines(inner, depth - 1, lines));
    }
    let points = items.map(|point| point[0].as_f64().zip(point[1].as_f64()).map(DVec2::from));
    lines.push(points.collect::<Option<_>>().ok_or_else(wrong)?);
    Ok(())
}

fn lay(lines: &[Line], crs: &Crs, ground: &Footprint, size: DVec2) -> Result<Vec<Vec<[f64; 2]>>, Fault> {
    let Some(world) = ground.transform.filter(|_| ground.crs.is_stated()) else {
        return Err(Fault(
            "the terrain has no coordinate system, so a track has no place on it; put its .prj file beside it, \
             set `crs`, or give `points` in metres"
                .to_owned(),
        ));
    };
    let between = Reprojection::new(crs, &ground.crs).map_err(|cause| {
        Fault(format!("{cause}; convert the heights with `{}`", Crs::degrees().warp_command("FILE")))
    })?;
    let place = |point: DVec2| between.apply(point).map(|point| (world.pixel_at(point) - 0.5) * size);
    let mut stretches: Vec<Line> = Vec::new();
    for line in lines {
        let points: Vec<Option<DVec2>> = line.iter().map(|&point| place(point)).collect();
        let mut is_joined = false;
        for pair in points.windows(2) {
            let Some([from, to]) = pair[0].zip(pair[1]).and_then(|(from, to)| clip(from, to, size * (0.5 + OVERHANG)))
            else {
                is_joined = false;
                continue;
            };
            match stretches.last_mut().filter(|_| is_joined) {
                Some(stretch) if stretch[stretch.len() - 1].distance(to) < LEAST_STEP => {}
                Some(stretch) => stretch.push(to),
                None if from.distance(to) < LEAST_STEP => stretches.push(vec![from]),
                None => stretches.push(vec![from, to]),
            }
            is_joined = Some(to) == pair[1];
        }
    }
    stretches.retain(|stretch| stretch.len() > 1);
    if stretches.is_empty() {
        let first = lines[0][0];
        let is_swapped = place(DVec2::new(first.y, first.x)).is_some_and(|point| point.abs().cmple(size).all());
        let remedy =
            if is_swapped { "give longitude first, and then latitude" } else { "check that it is the right file" };
        return Err(Fault(format!("none of it lies on the terrain (it starts at {}, {}); {remedy}", first.x, first.y)));
    }
    // To the millimetre, since projections differ in their last bits from one platform to the next.
    let rounded = |point: DVec2| ((point * 1000.0).round() / 1000.0).to_array();
    Ok(stretches.into_iter().map(|stretch| stretch.into_iter().map(rounded).collect()).collect())
}

/// The part of a segment that is within `half` of the origin.
fn clip(from: DVec2, to: DVec2, half: DVec2) -> Option<[DVec2; 2]> {
    let (mut enters, mut leaves) = (0f64, 1f64);
    for axis in 0..2 {
        let [a, b] = [-half[axis], half[axis]].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
        (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
    }
    let at = |share: f64| if share == 1.0 { to } else { from + (to - from) * share };
    Some([at(enters), at(leaves)]).filter(|ends| enters <= leaves && ends.iter().all(|end| end.is_finite()))
}
