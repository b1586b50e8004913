//! The local sockets through which other programs reach the one that holds a serial port.
//!
//! They are in Linux's abstract namespace, so none outlives its program. Each end must be the
//! other's user, or root.

use std::io;

/// What a guest wants of the holder.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    /// The serial protocol, passed on.
    Line,
    /// A request to the holder's send queue.
    Desk,
}

#[cfg(target_os = "linux")]
mod system {
    use super::{Purpose, io};
    use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
    use std::os::linux::net::SocketAddrExt;
    use std::os::unix::fs::MetadataExt;
    use std::os::unix::net::SocketAddr;
    pub use std::os::unix::net::{UnixListener as Listener, UnixStream as Stream};

    fn address(port: &str, purpose: Purpose) -> io::Result<SocketAddr> {
        let device = std::fs::metadata(port)?;
        let name = format!("meteorgram/1/{}/{}/{}", device.dev(), device.ino(), purpose as u8);
        SocketAddr::from_abstract_name(name)
    }

    pub fn bind(port: &str, purpose: Purpose) -> io::Result<Listener> {
        Listener::bind_addr(&address(port, purpose)?)
    }

    pub fn connect(port: &str, purpose: Purpose) -> io::Result<Stream> {
        Stream::connect_addr(&address(port, purpose)?)
    }

    pub fn is_trusted(stream: &Stream) -> bool {
        let own = nix::unistd::geteuid().as_raw();
        getsockopt(stream, PeerCredentials)
            .is_ok_and(|peer| [0, own].contains(&peer.uid()) || own == 0)
    }

    /// Root may ask anything of any user's program, but no other user may ask it of root's.
    pub fn may_ask(stream: &Stream) -> bool {
        let own = nix::unistd::geteuid().as_raw();
        getsockopt(stream, PeerCredentials).is_ok_and(|peer| [0, own].contains(&peer.uid()))
    }
}

/// Elsewhere a port is not shared. The types only stand in.
#[cfg(not(target_os = "linux"))]
mod system {
    use super::{Purpose, io};
    pub use std::net::{TcpListener as Listener, TcpStream as Stream};

    pub fn bind(_: &str, _: Purpose) -> io::Result<Listener> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn connect(_: &str, _: Purpose) -> io::Result<Stream> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn is_trusted(_: &Stream) -> bool {
        false
    }

    pub use is_trusted as may_ask;
}

pub(super) use system::Stream;

/// The holder's end.
pub(super) struct Door(system::Listener);

impl Door {
    pub fn open(port: &str, purpose: Purpose) -> Option<Self> {
        let listener = system::bind(port, purpose).ok()?;
        listener.set_nonblocking(true).ok().map(|()| Self(listener))
    }

    /// A guest who waits.
    pub fn admit(&self) -> Option<Stream> {
        self.0.accept().ok().map(|(stream, _)| stream).filter(system::may_ask)
    }
}

/// The guest's end, if the port has such a holder.
pub(super) fn knock(port: &str, purpose: Purpose) -> Option<Stream> {
    system::connect(port, purpose).ok().filter(system::is_trusted)
}
