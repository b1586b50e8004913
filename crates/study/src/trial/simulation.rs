//! A trial under a simulated sky, through the same sender and recorder as a real one.

use super::log::Header;
use super::time::LATEST_S;
use super::{LogWriter, Recorder, Sender, Setup, Stretch, UtcTime};
use crate::StudyError;
use crate::error::check;
use crate::plan::COUNTED_DB;
use meteorgram_channel::link::{Link, When};
use meteorgram_channel::{Air, Channel, Path, Sky, Transmission};
use meteorgram_protocol::Frame;
use rayon::prelude::*;

/// Spells of listening, each under a sky of its own.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// What is sent.
    pub setup: Setup,
    /// The link whose laws give the sky at each hour and month.
    pub link: Link,
    /// Of the middle of the path, east positive.
    pub longitude_deg: f64,
    /// A steady rate of trails above 10 dB, in place of the laws': 0 to 10,000.
    pub trails_an_hour: Option<f64>,
    /// Their mean time constant, in place of the laws'.
    pub mean_tau_s: Option<f64>,
    /// When the first spell begins.
    pub start: UtcTime,
    /// How many there are: 1 to 100,000, and 24 at first.
    pub spells: usize,
    /// The length of each: 1 to 60, and 10 at first.
    pub minutes: u32,
    /// From the start of one to that of the next: 1 to 10,000, and 1 at first.
    pub every_hours: u32,
    /// The seed of all skies; 1 at first.
    pub seed: u64,
}

impl Simulation {
    /// Ten minutes of every hour for a day, on the paper's trial link.
    pub fn new(setup: Setup, start: UtcTime) -> Self {
        Self {
            setup,
            link: Link::default(),
            longitude_deg: 0.0,
            trails_an_hour: None,
            mean_tau_s: None,
            start,
            spells: 24,
            minutes: 10,
            every_hours: 1,
            seed: 1,
        }
    }

    /// Adds the trial to the log at `path`, which is marked as simulated.
    pub fn run(
        &self,
        path: &std::path::Path,
        mut spell_done: impl FnMut(),
    ) -> Result<LogWriter, StudyError> {
        check("spells", self.spells as f64, 1.0..=1e5)?;
        check("minutes", self.minutes.into(), 1.0..=60.0)?;
        check("every_hours", self.every_hours.into(), 1.0..=1e4)?;
        check("longitude_deg", self.longitude_deg, -180.0..=180.0)?;
        check("trails_an_hour", self.trails_an_hour.unwrap_or(0.0), 0.0..=1e4)?;
        check("the end in seconds since 1970", self.start_s(self.spells), 0.0..=LATEST_S)?;
        self.channel(0)?.validate()?;
        let mut log = LogWriter::with_header(path, &Header::new(self.setup, true))?;
        let spells: Vec<usize> = (0..self.spells).collect();
        for batch in spells.chunks(2 * rayon::current_num_threads()) {
            for spell in batch.par_iter().map(|&spell| self.listen(spell)).collect::<Vec<_>>() {
                spell?.iter().try_for_each(|stretch| log.append(stretch))?;
                spell_done();
            }
        }
        Ok(log)
    }

    fn start_s(&self, spell: usize) -> f64 {
        self.start.0 + 3600.0 * f64::from(self.every_hours) * spell as f64
    }

    fn channel(&self, spell: usize) -> Result<Channel, StudyError> {
        let middle = UtcTime(self.start_s(spell) + 30.0 * f64::from(self.minutes));
        let local_hour = Some(middle.local_hour(self.longitude_deg));
        let mut sky: Sky =
            self.link.sky(When { local_hour, month: Some(middle.date().1 as u8) })?;
        if let Some(an_hour) = self.trails_an_hour {
            sky.rate_factor *= an_hour / (3600.0 * sky.trails_per_s_above(COUNTED_DB));
        }
        sky.mean_tau_s = self.mean_tau_s.unwrap_or(sky.mean_tau_s);
        Ok(Path::Sky(sky).into())
    }

    fn listen(&self, spell: usize) -> Result<Vec<Stretch>, StudyError> {
        let (start, seconds) = (UtcTime(self.start_s(spell)), 60 * self.minutes);
        let mut sender = Sender::new(self.setup, start)?;
        let mut frames: Vec<Frame> = vec![sender.next_frame(None)?];
        while sender.sent_s() < f64::from(seconds) + 1.0 {
            frames.push(sender.next_frame(None)?);
        }
        let nothing = Transmission::copies(frames[0].clone(), 0);
        let transmission = (frames.chunk_by(|a, b| a == b))
            .fold(nothing, |sent, run| sent.then_copies(run[0].clone(), run.len() as u32));

        let mut recorder = Recorder::new(self.setup, &Default::default(), start)?;
        // Two simulations of different times have different skies, even with one seed.
        let (rate_hz, seed) =
            (recorder.sample_rate_hz(), self.seed.rotate_left(32) ^ start.0 as u64);
        let mut air = Air::new(&self.channel(spell)?, &transmission, rate_hz.into(), seed)?;
        let (mut second, mut stretches) = (vec![[0; 2]; rate_hz as usize], Vec::new());
        for _ in 0..seconds {
            air.fill(&mut second);
            stretches.extend(recorder.push(&second, 1.0)?);
        }
        stretches.extend(recorder.finish());
        Ok(stretches)
    }
}
