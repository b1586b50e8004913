//! Keying a radio through Hamlib's rigctld.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(2);
const MAX_ANSWER_BYTES: u64 = 100;

/// Each order has a connection of its own, so a restart of rigctld does no harm.
pub(super) fn set_key(address: &str, is_down: bool) -> Result<(), String> {
    let order = || {
        let attempts =
            address.to_socket_addrs()?.map(|it| TcpStream::connect_timeout(&it, PATIENCE));
        let mut refusal = io::Error::from(io::ErrorKind::AddrNotAvailable);
        let stream =
            attempts.filter_map(|attempt| attempt.map_err(|error| refusal = error).ok()).next();
        let mut stream = stream.ok_or(refusal)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        stream.write_all(format!("T {}\n", u8::from(is_down)).as_bytes())?;
        let mut answer = String::new();
        BufReader::new(stream.take(MAX_ANSWER_BYTES)).read_line(&mut answer)?;
        match answer.trim() {
            "RPRT 0" => Ok(()),
            answer => Err(io::Error::other(format!("it answers {answer:?}"))),
        }
    };
    let action = if is_down { "key" } else { "unkey" };
    order().map_err(|error: io::Error| {
        format!("rigctld at {address} does not {action} the radio: {error}")
    })
}
