//! The shapes that cover an alert's area. A small one lies on a fine grid, and a large one on a coarse grid.

use crate::compression::{Decoder, Encoder};
use std::fmt;
use std::ops::RangeInclusive;

/// The grid of level n has 2^n cells round the equator: from 22 degrees down to 38 m.
const LEVELS: RangeInclusive<u32> = 4..=20;

/// The most cells in a side or a radius.
const MAX_CELLS: u32 = 32;

/// A corner is cut in steps of this part of the sides.
const CUT_STEPS: u32 = 16;

/// The corners, as parts of the width and the height.
const CORNERS: [(f64, f64); 4] = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];

/// Keeps the original inside when the corners are written with six decimals.
const MARGIN_DEG: f64 = 2e-6;

/// On a sphere of the earth's mean radius.
const KM_PER_DEGREE: f64 = 111.195;

/// The most by which a distance on the real earth exceeds that on the sphere, as a factor.
const FLATTENING_MARGIN: f64 = 1.006;

/// The weights of an octagon and of a circle.
const IS_CIRCLE: [u32; 2] = [3, 1];

/// A place, in degrees. The longitude may lie past 180, to keep a shape in one piece.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// North is positive.
    pub latitude: f64,
    /// East is positive.
    pub longitude: f64,
}

impl Point {
    /// Along a great circle.
    pub fn distance_km(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let sum = haversine(self.latitude - other.latitude)
            + narrowing * haversine(self.longitude - other.longitude);
        2.0 * sum.sqrt().min(1.0).asin().to_degrees() * KM_PER_DEGREE
    }
}

/// As CAP writes it.
impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scale = 10_f64.powi(f.precision().unwrap_or(6) as i32);
        let rounded = |degrees: f64| (degrees * scale).round() / scale + 0.0;
        write!(f, "{},{}", rounded(self.latitude), rounded(self.longitude))
    }
}

/// A crossing of a grid's lines, counted from the south pole and the 180th meridian.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Node {
    level: u32,
    row: u32,
    column: u32,
}

impl Node {
    /// The node that `round` takes `point` to.
    fn near(point: Point, level: u32, round: fn(f64) -> f64) -> Self {
        let cells = |degrees: f64| round(degrees / cell_deg(level));
        let column = cells(point.longitude + 180.0).rem_euclid(f64::from(1 << level));
        Self { level, row: cells(point.latitude + 90.0) as u32, column: column as u32 }
    }

    fn point(self) -> Point {
        let degrees = |cells: u32| f64::from(cells) * cell_deg(self.level);
        Point { latitude: degrees(self.row) - 90.0, longitude: degrees(self.column) - 180.0 }
    }

    fn write(self, encoder: &mut Encoder) {
        encoder.number(self.level - LEVELS.start(), LEVELS.count() as u32);
        encoder.number(self.row, rows(self.level) + 1);
        encoder.number(self.column, 1 << self.level);
    }

    fn read(decoder: &mut Decoder) -> Option<Self> {
        let level = LEVELS.start() + decoder.number(LEVELS.count() as u32)?;
        Some(Self {
            level,
            row: decoder.number(rows(level) + 1)?,
            column: decoder.number(1 << level)?,
        })
    }
}

fn cell_deg(level: u32) -> f64 {
    360.0 / f64::from(1 << level)
}

fn rows(level: u32) -> u32 {
    1 << (level - 1)
}

/// A box of latitude and longitude with its corners cut off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Octagon {
    south_west: Node,
    height: u32,
    width: u32,
    cuts: [u32; 4],
}

impl Octagon {
    /// The smallest that holds `points`, whose longitudes run on without a jump.
    pub fn covering(points: &[Point]) -> Option<Self> {
        let ends = |angle: fn(&Point) -> f64| {
            let angles = || points.iter().map(angle);
            Some((angles().reduce(f64::min)? - MARGIN_DEG, angles().reduce(f64::max)? + MARGIN_DEG))
        };
        let ((south, north), (west, east)) = (ends(|it| it.latitude)?, ends(|it| it.longitude)?);
        let corner = Point { latitude: south.clamp(-90.0, 90.0 - MARGIN_DEG), longitude: west };
        let mut octagon = LEVELS.rev().find_map(|level| {
            let south_west = Node::near(corner, level, f64::floor);
            let (start, cell) = (south_west.point(), cell_deg(level));
            let height = ((north.min(90.0) - start.latitude) / cell).ceil() as u32;
            let width = ((west - start.longitude).rem_euclid(360.0) + east - west) / cell;
            let width = (width.ceil() as u32).min(1 << level);
            let fits = (1..=MAX_CELLS).contains(&height) && (1..=MAX_CELLS).contains(&width);
            fits.then_some(Self { south_west, height, width, cuts: [0; 4] })
        })?;
        if octagon.size_deg().0 < 360.0 {
            let (width_deg, height_deg) = octagon.size_deg();
            let margin = MARGIN_DEG / width_deg + MARGIN_DEG / height_deg;
            octagon.cuts = CORNERS.map(|corner| {
                let depths = points.iter().map(|&point| depth(corner, octagon.within_box(point)));
                let steps = (depths.fold(1.0, f64::min) - margin) * f64::from(CUT_STEPS);
                (steps as u32).min(CUT_STEPS - 1)
            });
        }
        Some(octagon)
    }

    /// Closed rings, anticlockwise. None crosses the 180th meridian or has an edge that might.
    pub fn rings(self) -> Vec<Vec<Point>> {
        let (start, (width_deg, height_deg)) = (self.south_west.point(), self.size_deg());
        let whole =
            CORNERS.iter().zip(self.cut_depths()).fold(CORNERS.to_vec(), |ring, (&corner, cut)| {
                clipped(&ring, |place| depth(corner, place) - cut)
            });
        let longitude = |(across, _): (f64, f64)| start.longitude + across * width_deg;
        let strip_deg = if width_deg < 180.0 { 360 } else { 90 };
        let piece = |west: i32| {
            let ring = clipped(&whole, |place| longitude(place) - f64::from(west));
            let ring = clipped(&ring, |place| f64::from(west + strip_deg) - longitude(place));
            let turn = if west < 180 { 0.0 } else { 360.0 };
            let point = |&place: &(f64, f64)| Point {
                latitude: start.latitude + place.1 * height_deg,
                longitude: longitude(place) - turn,
            };
            (ring.len() > 2).then(|| ring.iter().chain(ring.first()).map(point).collect())
        };
        (-180..540).step_by(strip_deg as usize).filter_map(piece).collect()
    }

    fn size_deg(self) -> (f64, f64) {
        let cell = cell_deg(self.south_west.level);
        (f64::from(self.width) * cell, f64::from(self.height) * cell)
    }

    fn cut_depths(self) -> [f64; 4] {
        self.cuts.map(|cut| f64::from(cut) / f64::from(CUT_STEPS))
    }

    /// Where `point` lies, in parts of the width and the height.
    fn within_box(self, point: Point) -> (f64, f64) {
        let (start, (width_deg, height_deg)) = (self.south_west.point(), self.size_deg());
        let east_deg = (point.longitude - start.longitude).rem_euclid(360.0);
        (east_deg / width_deg, (point.latitude - start.latitude) / height_deg)
    }

    fn contains(self, point: Point) -> bool {
        let place = self.within_box(point);
        [place.0, place.1].iter().all(|part| (0.0..=1.0).contains(part))
            && CORNERS
                .iter()
                .zip(self.cut_depths())
                .all(|(&corner, cut)| depth(corner, place) >= cut)
    }
}

/// How far `place` is from `corner`, along the two sides together.
fn depth(corner: (f64, f64), place: (f64, f64)) -> f64 {
    (place.0 - corner.0).abs() + (place.1 - corner.1).abs()
}

/// The part of a convex ring in which `side` is not negative (Sutherland and Hodgman).
fn clipped(ring: &[(f64, f64)], side: impl Fn((f64, f64)) -> f64) -> Vec<(f64, f64)> {
    let mut kept = Vec::new();
    for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
        if side(from) >= 0.0 {
            kept.push(from);
        }
        if side(from) * side(to) < 0.0 {
            let part = side(from) / (side(from) - side(to));
            kept.push((from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1)));
        }
    }
    kept
}

/// A circle on the earth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Circle {
    centre: Node,
    radius: u32,
}

impl Circle {
    /// The smallest that holds the given one.
    pub fn covering(centre: Point, radius_km: f64) -> Option<Self> {
        LEVELS.rev().find_map(|level| {
            let node = Node::near(centre, level, f64::round);
            let needed_km = (radius_km + centre.distance_km(node.point())) * FLATTENING_MARGIN;
            let radius = (needed_km / KM_PER_DEGREE / cell_deg(level)).ceil().max(1.0) as u32;
            (radius <= MAX_CELLS).then_some(Self { centre: node, radius })
        })
    }

    /// Its centre.
    pub fn centre(self) -> Point {
        self.centre.point()
    }

    /// Its radius, rounded up to a metre.
    pub fn radius_km(self) -> f64 {
        (f64::from(self.radius) * cell_deg(self.centre.level) * KM_PER_DEGREE * 1e3).ceil() / 1e3
    }
}

/// A part of an alert's area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// For polygons, and for several circles together.
    Octagon(Octagon),
    /// For one circle.
    Circle(Circle),
}

impl Shape {
    /// Whether `point` lies in it.
    pub fn contains(self, point: Point) -> bool {
        match self {
            Self::Octagon(octagon) => octagon.contains(point),
            Self::Circle(circle) => circle.centre().distance_km(point) <= circle.radius_km(),
        }
    }

    pub(super) fn write(self, encoder: &mut Encoder) {
        encoder.flag(matches!(self, Self::Circle(_)), IS_CIRCLE);
        match self {
            Self::Octagon(Octagon { south_west, height, width, cuts }) => {
                south_west.write(encoder);
                [height, width].iter().for_each(|cells| encoder.number(cells - 1, MAX_CELLS));
                cuts.iter().for_each(|&cut| encoder.number(cut, CUT_STEPS));
            }
            Self::Circle(Circle { centre, radius }) => {
                centre.write(encoder);
                encoder.number(radius - 1, MAX_CELLS);
            }
        }
    }

    pub(super) fn read(decoder: &mut Decoder) -> Option<Self> {
        let (is_circle, node) = (decoder.flag(IS_CIRCLE)?, Node::read(decoder)?);
        let mut cells = || Some(decoder.number(MAX_CELLS)? + 1);
        if is_circle {
            return Some(Self::Circle(Circle { centre: node, radius: cells()? }));
        }
        let mut octagon =
            Octagon { south_west: node, height: cells()?, width: cells()?, cuts: [0; 4] };
        for cut in &mut octagon.cuts {
            *cut = decoder.number(CUT_STEPS)?;
        }
        let is_on_earth =
            node.row + octagon.height <= rows(node.level) && octagon.width <= 1 << node.level;
        is_on_earth.then_some(Self::Octagon(octagon))
    }
}

/// Its extent, for a person.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Circle(circle) => {
                write!(f, "{} km round {:.3}", circle.radius_km(), circle.centre())
            }
            Self::Octagon(octagon) => {
                let (start, (width_deg, height_deg)) =
                    (octagon.south_west.point(), octagon.size_deg());
                let east = start.longitude + width_deg;
                let longitude = if east > 180.0 { east - 360.0 } else { east };
                write!(
                    f,
                    "{start:.3} to {:.3}",
                    Point { latitude: start.latitude + height_deg, longitude }
                )
            }
        }
    }
}
