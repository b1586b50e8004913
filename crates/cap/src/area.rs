//! Polygons and circles as agencies write them.

use meteorgram_protocol::cap::Point;
use std::f64::consts::TAU;

const EARTH_RADIUS_KM: f64 = 6371.0;

/// A circle among other parts is taken as a ring of this many corners.
const CIRCLE_CORNERS: u32 = 64;

/// How much larger that ring is drawn, so that its sides clear the circle on the real earth.
const CIRCLE_MARGIN: f64 = 1.02;

/// One polygon or circle.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// Points whose hull holds it. Their longitudes run on without a jump.
    pub outline: Vec<Point>,
    /// Its centre and its radius in km.
    pub circle: Option<(Point, f64)>,
}

impl Part {
    pub fn polygon(text: &str) -> Option<Self> {
        let groups: Vec<Vec<f64>> = text.split_whitespace().map(numbers).collect::<Option<_>>()?;
        // Some give each corner a height.
        let has_heights = groups.iter().all(|group| group.len() == 3);
        let numbers = groups.concat();
        let corners = numbers.chunks(if has_heights { 3 } else { 2 }).map(point);
        let corners: Vec<Point> = corners.collect::<Option<_>>()?;
        (!corners.is_empty()).then(|| Self { outline: unwrapped(&corners), circle: None })
    }

    pub fn circle(text: &str) -> Option<Self> {
        let [latitude, longitude, radius_km @ (0.0..)] = numbers(text)?[..] else { return None };
        let centre = point(&[latitude, longitude])?;
        let reach = radius_km * CIRCLE_MARGIN / EARTH_RADIUS_KM;
        let (latitude, reach_deg) = (centre.latitude.to_radians(), reach.to_degrees());
        let corner = |step: u32| {
            let bearing = TAU * f64::from(step) / f64::from(CIRCLE_CORNERS);
            let sine = latitude.sin() * reach.cos() + latitude.cos() * reach.sin() * bearing.cos();
            let east = (bearing.sin() * reach.sin() * latitude.cos())
                .atan2(reach.cos() - latitude.sin() * sine);
            Point {
                latitude: sine.clamp(-1.0, 1.0).asin().to_degrees(),
                longitude: centre.longitude + east.to_degrees(),
            }
        };
        let outline = if centre.latitude.abs() + reach_deg < 90.0 {
            (0..CIRCLE_CORNERS).map(corner).collect()
        } else {
            band(centre.latitude - reach_deg, centre.latitude + reach_deg)
        };
        Some(Self { outline, circle: Some((centre, radius_km)) })
    }

    /// Its least and its greatest latitude or longitude.
    pub fn extent(&self, angle: fn(&Point) -> f64) -> (f64, f64) {
        extent(&self.outline, angle)
    }
}

fn extent(points: &[Point], angle: fn(&Point) -> f64) -> (f64, f64) {
    let widen = |(least, most): (f64, f64), angle: f64| (least.min(angle), most.max(angle));
    points.iter().map(angle).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// Stray commas and brackets are passed over.
fn numbers(text: &str) -> Option<Vec<f64>> {
    let words = text.split(|sign: char| sign.is_whitespace() || ",;[]()".contains(sign));
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
    words.filter(|word| !word.is_empty()).map(number).collect()
}

fn point(numbers: &[f64]) -> Option<Point> {
    let &[latitude, longitude, ..] = numbers else { return None };
    (latitude.abs() <= 90.0 && longitude.abs() <= 360.0).then_some(Point { latitude, longitude })
}

/// All the way round the earth.
fn band(south: f64, north: f64) -> Vec<Point> {
    let corner = |(latitude, longitude): (f64, f64)| Point {
        latitude: latitude.clamp(-90.0, 90.0),
        longitude,
    };
    [(south, -180.0), (north, 180.0)].map(corner).into()
}

/// Takes each side the short way round.
fn unwrapped(corners: &[Point]) -> Vec<Point> {
    let mut ring: Vec<Point> = Vec::new();
    for &corner in corners.iter().chain(corners.first()) {
        let before = ring.last().map_or(corner.longitude, |last| last.longitude);
        let turns = ((before - corner.longitude) / 360.0).round_ties_even();
        ring.push(Point { longitude: corner.longitude + 360.0 * turns, ..corner });
    }
    let (south, north) = extent(corners, |it| it.latitude);
    let width = |points: &[Point]| {
        let (west, east) = extent(points, |it| it.longitude);
        east - west
    };
    match ring[..] {
        // A ring that does not come back to its longitude goes round a pole, or spans the map.
        [first, .., last] if (first.longitude - last.longitude).abs() > 180.0 => {
            if south + north > 0.0 { band(south, 90.0) } else { band(-90.0, north) }
        }
        // So does one whose sides go half a turn or whole turns, which have no short way.
        _ if ring.windows(2).any(|side| width(side) == 180.0) => band(south, north),
        _ if width(&ring) == 0.0 && width(corners) > 0.0 => band(south, north),
        _ => ring,
    }
}
