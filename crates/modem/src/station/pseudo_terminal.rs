//! Puts a simulated board's serial port where host programs can open it.

use super::Line;
use meteorgram_protocol::serial::wire::DELIMITER;
use meteorgram_protocol::serial::{Command, Report, Unframer, frame};
use serialport::{SerialPort, TTYPort};
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Bytes taken from the host at a time. It is what the line carries in one of the board's steps.
const MOUTHFUL: usize = 24;

/// A board that has said nothing for this long is too slow for a host's patience.
const LULL: Duration = Duration::from_secs(3);

/// The board's end of a pseudo-terminal.
pub struct PseudoTerminal {
    port: TTYPort,
    name: String,
    started: Instant,
    /// When a byte last went either way.
    last_byte: Instant,
    unframer: Unframer,
    /// The tag in the latest report, if the board takes commands.
    tag: Option<u8>,
}

impl PseudoTerminal {
    /// Makes a new one.
    pub fn new() -> io::Result<Self> {
        let (mut port, far_end) = TTYPort::pair()?;
        port.set_timeout(Duration::ZERO)?;
        let name = far_end.name().ok_or_else(|| io::Error::other("it has no name"))?;
        Ok(Self {
            port,
            name,
            started: Instant::now(),
            last_byte: Instant::now(),
            unframer: Unframer::default(),
            tag: None,
        })
    }

    /// The port for a host to open.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Runs `board` for a moment, no faster than real time, and carries the bytes both ways.
    pub fn serve(&mut self, board: &mut impl Line) -> io::Result<()> {
        // As on a real wire, what is sent while no host reads is lost.
        let mut bytes = [0; MOUTHFUL];
        let heard = self.port.read(&mut bytes);
        let has_host = heard.as_ref().err().is_none_or(super::line::is_lull);
        let heard = &bytes[..heard.unwrap_or(0)];
        board.send(heard)?;
        let mut said = board.receive()?;
        for content in said.iter().filter_map(|&byte| self.unframer.push(byte)?.ok()) {
            if let Ok(report) = Report::from_bytes(&content) {
                self.tag = report.build.commands.then_some(report.tag);
            }
        }
        if !(heard.is_empty() && said.is_empty()) {
            self.last_byte = Instant::now();
        } else if has_host && self.last_byte.elapsed() >= LULL {
            // A poll brings the late heartbeat forward. Failing that, an empty frame says to wait.
            match self.tag {
                Some(tag) => board.send(&frame(&Command::Poll.to_bytes(tag)))?,
                None => said.push(DELIMITER),
            }
            self.last_byte = Instant::now();
        }
        if has_host {
            let _ = self.port.write_all(&said);
        }
        std::thread::sleep(board.elapsed().saturating_sub(self.started.elapsed()));
        Ok(())
    }
}
