//! A serial port that its holder shares with short commands.

use super::door::{Door, Purpose, Stream, knock};
use super::line::is_lull;
use super::{HostError, Line, SerialLine};
use meteorgram_protocol::serial::wire::Kind;
use meteorgram_protocol::serial::{Unframer, frame};
use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_GUESTS: usize = 16;
const MAX_DESK_BYTES: u64 = 1 << 16;
const DESK_PATIENCE: Duration = Duration::from_secs(10);
const LULL: Duration = Duration::from_millis(50);

/// Answers a request to the holder's send queue.
pub type Desk = Arc<dyn Fn(&str) -> String + Send + Sync>;

/// A line to a station, through its port or through the program that holds that.
pub struct SharedLine(Way);

enum Way {
    Alone(SerialLine),
    Holder(Holder),
    Guest { stream: Stream, opened: Instant },
}

struct Holder {
    // Before the line, so that they are closed by the time that the port is free.
    door: Option<Door>,
    desk: Option<(Door, Desk)>,
    guests: Vec<(Stream, Unframer)>,
    line: SerialLine,
}

impl SharedLine {
    /// The port, for this program alone.
    pub fn alone(name: &str, baud: u32) -> Result<Self, HostError> {
        SerialLine::open(name, baud).map(|line| Self(Way::Alone(line)))
    }

    /// The port, open to guests whenever it is read.
    pub fn holding(name: &str, baud: u32) -> Result<Self, HostError> {
        let (line, door) = (SerialLine::open(name, baud)?, Door::open(name, Purpose::Line));
        Ok(Self(Way::Holder(Holder { door, desk: None, guests: Vec::new(), line })))
    }

    /// Has the messages of a holder's guests go to `desk`, and not to the station.
    pub fn open_desk(&mut self, name: &str, desk: Desk) {
        if let Way::Holder(holder) = &mut self.0 {
            holder.desk = Door::open(name, Purpose::Desk).map(|door| (door, desk));
        }
    }

    /// The port or, if another program holds it, a way through that one.
    pub fn visiting(name: &str, baud: u32) -> Result<Self, HostError> {
        Self::alone(name, baud).or_else(|error| {
            let stream = knock(name, Purpose::Line).ok_or(error)?;
            stream.set_read_timeout(Some(LULL)).map_err(HostError::Open)?;
            Ok(Self(Way::Guest { stream, opened: Instant::now() }))
        })
    }

    /// Whether another program holds the port.
    pub fn is_guest(&self) -> bool {
        matches!(self.0, Way::Guest { .. })
    }
}

/// The answer of the send queue of the program that holds the port, if that has one.
pub fn ask_desk(port: &str, request: &str) -> Option<io::Result<String>> {
    knock(port, Purpose::Desk).map(|mut stream| {
        stream.write_all(request.as_bytes())?;
        stream.shutdown(Shutdown::Write)?;
        read_all(&stream)
    })
}

fn read_all(stream: &Stream) -> io::Result<String> {
    stream.set_read_timeout(Some(DESK_PATIENCE))?;
    io::read_to_string(stream.take(MAX_DESK_BYTES))
}

impl Holder {
    fn admit(&mut self) {
        let guest = self.door.as_ref().and_then(Door::admit);
        let guest =
            guest.filter(|it| self.guests.len() < MAX_GUESTS && it.set_nonblocking(true).is_ok());
        self.guests.extend(guest.map(|stream| (stream, Unframer::default())));
        if let Some((door, desk)) = &self.desk
            && let Some(mut stream) = door.admit()
        {
            let desk = desk.clone();
            // A guest who gets no answer says so.
            let _ = std::thread::Builder::new().spawn(move || {
                let request = read_all(&stream)?;
                stream.write_all(desk(&request).as_bytes())
            });
        }
    }

    /// The guests' whole commands, but for those that would take a message or change the receiver.
    fn commands(&mut self) -> Vec<u8> {
        let mut allowed = vec![Kind::Poll, Kind::Clear, Kind::Details, Kind::Stop];
        allowed.extend(self.desk.is_none().then_some(Kind::Send));
        let is_allowed =
            |content: &Vec<u8>| allowed.iter().any(|&kind| content.first() == Some(&(kind as u8)));
        let (mut commands, mut bytes) = (Vec::new(), [0; 512]);
        self.guests.retain_mut(|(stream, unframer)| match stream.read(&mut bytes) {
            Ok(count) => {
                let contents = bytes[..count].iter().filter_map(|&byte| unframer.push(byte)?.ok());
                commands.extend(contents.filter(is_allowed).flat_map(|content| frame(&content)));
                count > 0
            }
            Err(error) => is_lull(&error),
        });
        commands
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        self.admit();
        let commands = self.commands();
        self.line.send(&commands)?;
        let bytes = self.line.receive()?;
        // A guest that does not keep up is dropped, so that it delays no alert.
        self.guests.retain_mut(|(stream, _)| stream.write_all(&bytes).is_ok());
        Ok(bytes)
    }
}

impl Line for SharedLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.0 {
            Way::Alone(line) | Way::Holder(Holder { line, .. }) => line.send(bytes),
            Way::Guest { stream, .. } => stream.write_all(bytes).map_err(|_| turned_away()),
        }
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 512];
        match &mut self.0 {
            Way::Alone(line) => line.receive(),
            Way::Holder(holder) => holder.receive(),
            Way::Guest { stream, .. } => match stream.read(&mut bytes) {
                Ok(count @ 1..) => Ok(bytes[..count].to_vec()),
                Err(error) if is_lull(&error) => Ok(Vec::new()),
                _ => Err(turned_away()),
            },
        }
    }

    fn elapsed(&self) -> Duration {
        match &self.0 {
            Way::Alone(line) | Way::Holder(Holder { line, .. }) => line.elapsed(),
            Way::Guest { opened, .. } => opened.elapsed(),
        }
    }
}

fn turned_away() -> io::Error {
    io::Error::other("the program that holds it has let go, or is another user's")
}
