//! Counts messages that were delivered and never sent.

use super::link::{Dice, Station, air, frame, other_flag, trials};
use meteorgram_channel::{Channel, Impulses, Interferer, Path, PerLink, Sky, Transmission};
use meteorgram_protocol::{Addresses, AirMode, BitRate, Flag, Frame};

/// Messages that one receiver hears in a row.
pub const MESSAGES_A_LINK: usize = 20;
/// The length of one idle stretch; ten make an hour.
pub const STRETCH_S: f64 = 360.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub right: usize,
    pub wrong: usize,
    pub attempts: u64,
    pub hours: f64,
}

impl Tally {
    fn of(station: &Station, sent: &[Frame]) -> Self {
        let was_sent = |body| sent.iter().any(|frame| frame.body() == body);
        let wrong = station.messages.iter().filter(|message| !was_sent(&message.body)).count();
        let right = sent.iter().filter(|frame| station.has(frame)).count();
        Self { right, wrong, attempts: station.attempts, hours: station.time_s() / 3600.0 }
    }

    fn sum(tallies: Vec<Self>) -> Self {
        tallies.into_iter().fold(Self::default(), |sum, next| Self {
            right: sum.right + next.right,
            wrong: sum.wrong + next.wrong,
            attempts: sum.attempts + next.attempts,
            hours: sum.hours + next.hours,
        })
    }

    /// The chance of a wrong alert with each delivery, if every attempt is a fresh 1 in 2^32.
    pub fn chance_per_delivery(&self) -> f64 {
        self.attempts as f64 / self.right as f64 / 2f64.powi(32)
    }
}

fn busy_sky(rate_factor: f64) -> Channel {
    let mut sky = Sky::default();
    sky.rate_factor = rate_factor;
    Path::Sky(sky).into()
}

fn random_frame(dice: &mut Dice, mode: AirMode, rate: BitRate, flag: Flag) -> Frame {
    let length = 1 + dice.below(mode.max_payload_bytes(rate));
    frame(mode, rate, flag, 0, &dice.bytes(length))
}

fn impulses(dice: &mut Dice) -> Option<Impulses> {
    Some(Impulses::new(dice.between(1.0, 200.0), dice.between(10.0, 45.0)))
}

fn varied_channel(dice: &mut Dice) -> Channel {
    let mut channel = match dice.below(10) {
        0 => Channel::reference_sky(),
        1..=5 => busy_sky(dice.between(10.0, 40.0)),
        _ => Channel::steady(dice.between(2.0, 10.0)),
    };
    channel.carrier_offset_hz = dice.between(-250.0, 250.0).into();
    (channel.clock_error_ppm, channel.start_position) = (PerLink::Drawn, PerLink::Drawn);
    channel.noise_dbfs = dice.between(-70.0, -20.0);
    channel.inverted = dice.below(8) == 0;
    match dice.below(4) {
        0 => channel.impulses = impulses(dice),
        1 => channel.interferer = Some(Interferer::new(dice.between(-2e3, 2e3), -3.0)),
        _ => {}
    }
    channel
}

/// Runs `links` varied links, each with one receiver that is never reset.
///
/// Half of the messages differ from the one before only in their sequence number and one bit. A
/// quarter are withdrawn after a moment, so that their fragments meet those of the next.
pub fn while_delivering(mode: AirMode, links: usize) -> Tally {
    Tally::sum(trials(links, |dice| {
        let (rate, channel) = (BitRate::ALL[dice.below(3)], varied_channel(dice));
        let mut sent = vec![random_frame(dice, mode, rate, Flag::DEFAULT)];
        let mut station = Station::of(&sent[0]);
        let patience_s = if matches!(channel.path, Path::Sky(_)) { 60.0 } else { 3.0 };
        loop {
            let current = &sent[sent.len() - 1];
            let air = air(&channel, &Transmission::endless(current.clone()), dice.seed());
            let limit_s = if dice.below(4) == 0 { dice.between(0.1, 1.0) } else { patience_s };
            station.wait_for(current, &mut [air], limit_s);
            if sent.len() == MESSAGES_A_LINK {
                return Tally::of(&station, &sent);
            }
            let mut payload =
                random_frame(dice, mode, rate, Flag::DEFAULT).body().payload().to_vec();
            if dice.below(2) == 0 {
                payload = current.body().payload().to_vec();
                let place = dice.below(payload.len());
                payload[place] ^= 1 << dice.below(8);
            }
            sent.push(frame(mode, rate, Flag::DEFAULT, sent.len() as u8, &payload));
        }
    }))
}

/// A flag that differs from the default in `2 * swaps` bits or fewer.
fn near_flag(dice: &mut Dice, swaps: usize) -> Flag {
    loop {
        let flips = (0..2 * swaps).fold(0, |flips, _| flips ^ 1 << dice.below(32));
        if let Ok(flag) = Flag::new(Flag::DEFAULT.word() ^ flips)
            && ![Flag::DEFAULT, other_flag()].contains(&flag)
        {
            return flag;
        }
    }
}

/// Runs `stretches` with nothing for the receiver's two addresses: noise, a carrier, impulses or
/// frames for another address, which may be as little as two bits from its own. A coded
/// receiver also hears `standard` frames to its own address.
pub fn while_idle(mode: AirMode, stretches: usize) -> Tally {
    let both = Addresses::new(&[Flag::DEFAULT, other_flag()]).expect("the flags differ").into();
    Tally::sum(trials(stretches, |dice| {
        let kind = dice.below(20);
        let mut channel = match kind {
            0..14 => Channel::noise_only(),
            14..19 => busy_sky(dice.between(1.0, 10.0)),
            _ => Channel::steady(dice.between(3.0, 30.0)),
        };
        channel.noise_dbfs = dice.between(-70.0, -20.0);
        if (4..10).contains(&kind) {
            let carrier = Interferer::new(dice.between(-1500.0, 1500.0), dice.between(0.0, 40.0));
            channel.interferer = Some(carrier);
        }
        if (9..15).contains(&kind) {
            channel.impulses = impulses(dice);
        }
        let swaps = [1, 4, 16][dice.below(3)];
        let flag = near_flag(dice, swaps);
        let is_standard = mode == AirMode::Coded && dice.below(2) == 0;
        let (sent, flag) =
            if is_standard { (AirMode::Standard, Flag::DEFAULT) } else { (mode, flag) };
        let foreign = Transmission::endless(random_frame(dice, sent, BitRate::R2400, flag));
        let mut station = Station::new(mode, BitRate::R2400, &both);
        station.listen(air(&channel, &foreign, dice.seed()), STRETCH_S);
        Tally::of(&station, &[])
    }))
}
