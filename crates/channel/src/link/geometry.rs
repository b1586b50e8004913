//! A reflection above the middle of the path, on a round Earth.

use super::Kilometres;

const EARTH_RADIUS_KM: f64 = 6371.0;
const TRAIL_HEIGHT_KM: f64 = 95.0;

pub(super) struct Geometry {
    /// From either station to the trail.
    pub(super) slant_km: f64,
    /// sec² of the angle between a ray and the vertical at the trail.
    pub(super) secant_squared: f64,
}

impl Geometry {
    pub(super) fn new(distance: Kilometres) -> Self {
        let (sin, cos) = libm::sincos(distance.0 / 2.0 / EARTH_RADIUS_KM);
        let rise_km = TRAIL_HEIGHT_KM + EARTH_RADIUS_KM * (1.0 - cos);
        let slant_km = libm::hypot(EARTH_RADIUS_KM * sin, rise_km);
        let secant = slant_km / rise_km;
        Self { slant_km, secant_squared: secant * secant }
    }
}
