//! Works a core's two AXI4-Streams, with random stalls on both and garbage while nothing is valid.

use super::Pins;
use crate::subject::{Outcome, Random, random, same};
use meteorgram_simulator::{Input, Machine, Output};
use rand::Rng;

/// No core works this long on one input.
const PATIENCE: usize = 100_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    pub data: u64,
    pub user: u64,
    pub last: bool,
}

impl Beat {
    pub fn of(data: impl Into<u64>) -> Self {
        Self { data: data.into(), ..Self::default() }
    }
}

pub struct Streams<'a> {
    pub machine: &'a mut dyn Machine,
    pub random: Random,
    /// The beats taken from the core.
    pub taken: Vec<Beat>,
    /// An output whose high cycles are counted in `pulses`.
    pub counted: Option<Output>,
    pub pulses: usize,
    stall_percent: u32,
    held: Option<Beat>,
    /// Data, user and last, where the core has them.
    fields_in: [Option<Input>; 3],
    fields_out: [Option<Output>; 3],
    in_valid: Input,
    in_ready: Output,
    out_valid: Output,
    out_ready: Input,
}

impl<'a> Streams<'a> {
    pub fn new(machine: &'a mut dyn Machine, stall_percent: u32, seed: u64) -> Outcome<Self> {
        let fields = ["tdata", "tuser", "tlast"];
        Ok(Self {
            fields_in: fields.map(|field| machine.input(&format!("s_axis_{field}")).ok()),
            fields_out: fields.map(|field| machine.output(&format!("m_axis_{field}")).ok()),
            in_valid: machine.input("s_axis_tvalid")?,
            in_ready: machine.output("s_axis_tready")?,
            out_valid: machine.output("m_axis_tvalid")?,
            out_ready: machine.input("m_axis_tready")?,
            machine,
            random: random(seed),
            taken: Vec::new(),
            counted: None,
            pulses: 0,
            stall_percent,
            held: None,
        })
    }

    pub fn is_ready(&mut self) -> bool {
        self.machine.get(self.in_ready) == 1
    }

    fn stalls(&mut self) -> bool {
        self.random.random_ratio(self.stall_percent, 100)
    }

    /// One cycle. A beat that the core offers must stay as it is until it is taken.
    pub fn cycle(&mut self, offered: Option<Beat>) -> Outcome {
        let values = match offered {
            Some(beat) => [beat.data, beat.user, beat.last.into()],
            None => self.random.random(),
        };
        for (input, value) in self.fields_in.into_iter().zip(values) {
            input.inspect(|&input| self.machine.set(input, value));
        }
        let ready = !self.stalls();
        self.machine.set(self.in_valid, offered.is_some().into());
        self.machine.set(self.out_ready, ready.into());

        let given = (self.machine.get(self.out_valid) == 1).then(|| {
            let [data, user, last] = self.fields_out.map(|it| it.map(|it| self.machine.get(it)));
            Beat { data: data.unwrap_or(0), user: user.unwrap_or(0), last: last == Some(1) }
        });
        if self.held.is_some() {
            same("a stalled beat", given, self.held)?;
        }
        self.held = given.filter(|_| !ready);
        self.taken.extend(given.filter(|_| ready));
        self.pulses += self.counted.map_or(0, |output| self.machine.get(output)) as usize;
        self.machine.step();
        self.machine.set(self.in_valid, 0);
        Ok(())
    }

    pub fn idle(&mut self, cycles: usize) -> Outcome {
        (0..cycles).try_for_each(|_| self.cycle(None))
    }

    /// Runs until the core can take a beat. `next` may be on offer meanwhile, and is not yet taken.
    pub fn await_ready(&mut self, next: Option<Beat>) -> Outcome {
        let early = next.filter(|_| !self.stalls());
        self.offer_until_ready(early)
    }

    fn offer_until_ready(&mut self, early: Option<Beat>) -> Outcome {
        for _ in 0..PATIENCE {
            if self.is_ready() {
                return Ok(());
            }
            self.cycle(early)?;
        }
        Err("s_axis_tready never rose".into())
    }

    pub fn send(&mut self, beat: Beat) -> Outcome {
        while self.stalls() {
            self.cycle(None)?;
        }
        self.await_ready(Some(beat))?;
        self.cycle(Some(beat))
    }

    /// The same for a core whose `s_axis_tready` waits for `s_axis_tvalid`.
    pub fn send_at_once(&mut self, beat: Beat) -> Outcome {
        while self.stalls() {
            self.cycle(None)?;
        }
        self.offer_until_ready(Some(beat))?;
        self.cycle(Some(beat))
    }

    /// Raises `input` for one cycle, after which an offered beat may be gone. Nothing is taken in it.
    pub fn abort(&mut self, input: &str) -> Outcome {
        self.held = None;
        self.machine.set(self.out_ready, 0);
        self.machine.pulse(input)
    }

    /// Resets the core, and forgets what it gave.
    pub fn reset(&mut self) -> Outcome {
        self.taken.clear();
        self.pulses = 0;
        self.abort("reset")
    }
}
