//! The areas of CAP text, judged as a map program would, without the product's own geometry.

pub type Place = (f64, f64);

const KM_PER_DEGREE: f64 = 111.195;

/// The texts of the elements of this name, with any prefix.
pub fn contents<'a>(xml: &'a str, name: &str) -> Vec<&'a str> {
    let tags = xml.split('<').filter_map(|piece| piece.split_once('>'));
    let named =
        tags.filter(|(tag, _)| !tag.starts_with('/') && tag.rsplit(':').next() == Some(name));
    named.map(|(_, text)| text.trim()).filter(|text| !text.is_empty()).collect()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([',', ' ', '\n', '\t', '\r', '(', ')'])
        .filter_map(|word| word.parse().ok())
        .collect()
}

pub struct Area {
    pub rings: Vec<Vec<Place>>,
    pub circles: Vec<(Place, f64)>,
}

impl Area {
    pub fn of(xml: &str) -> Self {
        let ring = |text| numbers(text).chunks(2).map(|pair| (pair[0], pair[1])).collect();
        let circle = |text| Some(numbers(text)).map(|it| ((it[0], it[1]), it[2])).unwrap();
        Self {
            rings: contents(xml, "polygon").into_iter().map(ring).collect(),
            circles: contents(xml, "circle").into_iter().map(circle).collect(),
        }
    }

    pub fn contains(&self, (latitude, longitude): Place) -> bool {
        let holds =
            |longitude: f64| self.rings.iter().any(|ring| is_inside(ring, (latitude, longitude)));
        // A point on the line along which an area was split lies in both halves.
        [-360.0, 0.0, 360.0]
            .iter()
            .any(|turn| holds(longitude + turn - 1e-9) || holds(longitude + turn + 1e-9))
            || self
                .circles
                .iter()
                .any(|&(centre, km)| distance_km(centre, (latitude, longitude)) <= km)
    }

    /// Every corner, and points round every circle.
    pub fn outline(&self) -> Vec<Place> {
        let rim = |&(centre, km): &(Place, f64)| {
            (0..97).map(move |step| away(centre, km, f64::from(step) * 3.71))
        };
        self.rings.concat().into_iter().chain(self.circles.iter().flat_map(rim)).collect()
    }

    /// Parts that overlap count twice.
    pub fn square_km(&self) -> f64 {
        let ring = |ring: &Vec<Place>| {
            let sides = ring.iter().zip(ring.iter().cycle().skip(1));
            let swept = sides.map(|(a, b)| (b.1 - a.1) * ((a.0 + b.0) / 2.0).to_radians().sin());
            swept.sum::<f64>().abs().to_degrees() * KM_PER_DEGREE.powi(2)
        };
        let circles = self.circles.iter().map(|(_, km)| std::f64::consts::PI * km * km);
        self.rings.iter().map(ring).chain(circles).sum()
    }
}

fn is_inside(ring: &[Place], (y, x): Place) -> bool {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    let crosses = |(a, b): &(&Place, &Place)| {
        (a.1 > x) != (b.1 > x) && y < a.0 + (x - a.1) / (b.1 - a.1) * (b.0 - a.0)
    };
    sides.filter(crosses).count() % 2 == 1
}

fn distance_km(a: Place, b: Place) -> f64 {
    let vector = |(latitude, longitude): Place| {
        let ((up, out), (y, x)) =
            (latitude.to_radians().sin_cos(), longitude.to_radians().sin_cos());
        [out * x, out * y, up]
    };
    let chord = vector(a).iter().zip(vector(b)).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
    2.0 * (chord / 2.0).asin().to_degrees() * KM_PER_DEGREE
}

fn away((latitude, longitude): Place, km: f64, bearing_deg: f64) -> Place {
    let ((up, out), (far, near)) =
        (latitude.to_radians().sin_cos(), (km / KM_PER_DEGREE).to_radians().sin_cos());
    let (east, north) = bearing_deg.to_radians().sin_cos();
    let height = up * near + out * far * north;
    (
        height.asin().to_degrees(),
        longitude + (east * far * out).atan2(near - up * height).to_degrees(),
    )
}
