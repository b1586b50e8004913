//! Opening the log's file, and making it if it is new.

use meteorgram_files::{Access, Draft, FileError};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};
use std::fs::{File, TryLockError};
use std::path::Path;
use std::time::Duration;

/// `MGLG`, in SQLite's header.
const APPLICATION_ID: i32 = 0x4D47_4C47;
const VERSION: i32 = 1;

/// Another program that writes to the log delays an alert by no more than this.
const PATIENCE: Duration = Duration::from_millis(200);

/// A service that was just killed may hold the lock for a moment more.
const LOCK_ATTEMPTS: u32 = 10;

/// Keeps a second service from the log for as long as the result lives.
pub(super) fn lock(log: &Path) -> Result<File, FileError> {
    let path = log.canonicalize().unwrap_or(log.into()).with_added_extension("lock");
    let file = File::create(&path).map_err(|error| FileError::unwritable(&path, &error))?;
    for _ in 0..LOCK_ATTEMPTS {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(PATIENCE),
            locked => return locked.map(|()| file).map_err(|error| FileError::new(&path, error)),
        }
    }
    Err(FileError::new(log, "another `meteorgram serve` is using this log"))
}

/// Without SQLite's usual flag that takes a name such as `file:x` for a URI.
fn connect(path: &Path, flags: OpenFlags) -> rusqlite::Result<Connection> {
    let connection = Connection::open_with_flags(
        Path::new(".").join(path),
        flags | OpenFlags::SQLITE_OPEN_NO_MUTEX,
    )?;
    connection.busy_timeout(PATIENCE).map(|()| connection)
}

pub(super) fn for_reading(path: &Path) -> rusqlite::Result<Connection> {
    let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    // In KiB, when negative. Many may read at once.
    connection.pragma_update(None, "cache_size", -128).map(|()| connection)
}

/// A file that is no log, or a later program's, is left as it is.
pub(super) fn for_writing(path: &Path) -> Result<Connection, FileError> {
    if !path.exists() {
        // It will hold protected alerts in the clear.
        let made = Draft::create_new(path, Access::Private).and_then(Draft::commit_durably);
        made.map_err(|error| FileError::unwritable(path, &error))?;
    }
    let fault = |error| FileError::new(path, format!("cannot use it as a log: {error}"));
    let connection = connect(path, OpenFlags::SQLITE_OPEN_READ_WRITE).map_err(fault)?;
    let head = "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
        FROM pragma_application_id, pragma_user_version";
    let is_new = match connection.query_row(head, [], |row| row.try_into()).map_err(fault)? {
        (0, 0, 0) => true,
        (APPLICATION_ID, VERSION, _) => false,
        (APPLICATION_ID, version, _) => {
            let cause = format!("the log has version {version}, and this program reads {VERSION}");
            return Err(FileError::new(path, cause));
        }
        _ => return Err(FileError::new(path, "it is another program's database, and no log")),
    };
    prepare(&connection, is_new).map_err(fault).map(|()| connection)
}

fn prepare(connection: &Connection, is_new: bool) -> rusqlite::Result<()> {
    // With a write-ahead log no reader delays an alert. Each commit is synced.
    connection.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 8000000",
    )?;
    // Its files stay, so that the log opens on a disk that has filled up since.
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    if is_new {
        let schema = include_str!("schema.sql");
        connection.execute_batch(&format!(
            "BEGIN; {schema} PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION}; COMMIT"
        ))?;
    }
    Ok(())
}
