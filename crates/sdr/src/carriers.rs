//! Tells of each carrier once, however it drifts or comes and goes.

/// A carrier within this of a known one is that one. Lines of hum are further apart.
const SAME_HZ: f64 = 20.0;
/// A carrier that returns after this long is new.
const MEMORY_S: f64 = 600.0;

struct Known {
    frequency_hz: f64,
    seen_s: f64,
    told_hz: Option<f64>,
}

#[derive(Default)]
pub struct CarrierList(Vec<Known>);

impl CarrierList {
    pub fn see(&mut self, frequency_hz: f64, seen_s: f64) {
        let is_near = |hz: f64| (hz - frequency_hz).abs() < SAME_HZ;
        match self
            .0
            .iter_mut()
            .find(|it| is_near(it.frequency_hz) || it.told_hz.is_some_and(is_near))
        {
            Some(known) => *known = Known { frequency_hz, seen_s, ..*known },
            None => self.0.push(Known { frequency_hz, seen_s, told_hz: None }),
        }
    }

    /// Those that it has not given yet, in rising order.
    pub fn news(&mut self, now_s: f64) -> Vec<f64> {
        let tell = |known: &mut Known| {
            known.told_hz.is_none().then(|| *known.told_hz.insert(known.frequency_hz))
        };
        let mut news: Vec<f64> = self.0.iter_mut().filter_map(tell).collect();
        self.0.retain(|known| now_s - known.seen_s < MEMORY_S);
        news.sort_by(f64::total_cmp);
        news
    }
}
