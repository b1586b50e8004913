//! Covering an alert's polygons and circles with a few shapes.

use crate::area::Part;
use meteorgram_protocol::cap::{Circle, Octagon, Point, Shape};

const MAX_SHAPES: usize = 4;

/// One more shape costs about seven bytes, so it must leave no more than this part of the area.
const WORTH_A_SHAPE: f64 = 0.5;

/// The widest gaps that are tried as a place to split, in each direction.
const GAPS_TRIED: usize = 3;

const AXES: [fn(&Point) -> f64; 2] = [|it| it.latitude, |it| it.longitude];

/// Parts that one shape covers.
struct Group<'a> {
    parts: Vec<&'a Part>,
    octagon: Octagon,
}

impl<'a> Group<'a> {
    fn new(parts: &[&'a Part]) -> Option<Self> {
        let points = Vec::from_iter(parts.iter().flat_map(|part| &part.outline).copied());
        Some(Self { parts: parts.into(), octagon: Octagon::covering(&points)? })
    }

    fn shape(&self) -> Shape {
        let same_circle = self.parts.iter().map(|part| part.circle);
        let circle = same_circle.reduce(|one, other| one.filter(|_| one == other)).flatten();
        let circle = circle.and_then(|(centre, radius_km)| Circle::covering(centre, radius_km));
        circle.map_or(Shape::Octagon(self.octagon), Shape::Circle)
    }

    /// In square degrees, which serves to compare.
    fn size(&self) -> f64 {
        let side = |pair: &[Point]| {
            (pair[0].longitude - pair[1].longitude) * (pair[0].latitude + pair[1].latitude) / 2.0
        };
        self.octagon.rings().iter().flat_map(|ring| ring.windows(2).map(side)).sum()
    }

    /// The two groups that cover least, and what that saves.
    fn best_split(&self) -> Option<(f64, [Self; 2])> {
        let mut splits = Vec::new();
        for axis in AXES {
            let mut sorted =
                Vec::from_iter(self.parts.iter().map(|&part| (part.extent(axis), part)));
            sorted.sort_by(|one, other| one.0.0.total_cmp(&other.0.0));
            let (extents, parts): (Vec<_>, Vec<_>) = sorted.into_iter().unzip();
            for (_, place) in gaps(&extents).into_iter().take(GAPS_TRIED) {
                let halves = [Self::new(&parts[..place])?, Self::new(&parts[place..])?];
                splits.push((self.size() - halves[0].size() - halves[1].size(), halves));
            }
        }
        splits.into_iter().max_by(|one, other| one.0.total_cmp(&other.0))
    }
}

/// The room before each of the sorted `extents` but the first, with its place, the widest first.
fn gaps(extents: &[(f64, f64)]) -> Vec<(f64, usize)> {
    let mut reached = f64::NEG_INFINITY;
    let mut gaps = Vec::new();
    for (place, pair) in extents.windows(2).enumerate() {
        reached = reached.max(pair[0].1);
        gaps.push((pair[1].0 - reached, place + 1));
    }
    gaps.sort_by(|one, other| other.0.total_cmp(&one.0));
    gaps
}

/// Turns each part by whole turns, so that the widest stretch of longitude without any lies outside them.
fn gather(parts: &mut [Part]) {
    let turn = |part: &mut Part, degrees: f64| {
        part.outline.iter_mut().for_each(|it| it.longitude += degrees)
    };
    let longitudes = |part: &Part| part.extent(|it| it.longitude);
    for part in parts.iter_mut() {
        turn(part, -360.0 * (longitudes(part).0 / 360.0).floor());
    }
    parts.sort_by_cached_key(|part| (longitudes(part).0 * 1e6) as i64);
    let extents = Vec::from_iter(parts.iter().map(longitudes));
    let Some(&(widest, place)) = gaps(&extents).first() else { return };
    let east = extents.iter().fold(0.0, |east, extent| extent.1.max(east));
    if widest > extents[0].0 + 360.0 - east {
        parts[..place].iter_mut().for_each(|part| turn(part, 360.0));
    }
}

/// Covers of `parts`: one shape, and after it the tightest cover that is worth its bytes, if that has more.
pub(crate) fn covers(mut parts: Vec<Part>) -> Vec<Vec<Shape>> {
    gather(&mut parts);
    let Some(whole) = Group::new(&Vec::from_iter(&parts)) else { return Vec::new() };
    let mut covers = vec![vec![whole.shape()]];
    let (mut to_beat, mut groups) = (whole.size(), vec![whole]);
    while groups.len() < MAX_SHAPES {
        let splits =
            groups.iter().enumerate().filter_map(|(place, it)| Some((place, it.best_split()?)));
        let Some((place, (_, halves))) = splits.max_by(|one, other| one.1.0.total_cmp(&other.1.0))
        else {
            break;
        };
        groups.splice(place..=place, halves);
        let size: f64 = groups.iter().map(Group::size).sum();
        to_beat *= WORTH_A_SHAPE;
        if size < to_beat {
            to_beat = size;
            covers.truncate(1);
            covers.push(groups.iter().map(Group::shape).collect());
        }
    }
    covers
}
