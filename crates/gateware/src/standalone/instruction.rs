//! The sequencer's instructions, and its ports.
//!
//! An instruction has 16 bits: the operation in 15 to 12, then either a mode in 11 and 10 and an
//! operand in 8 to 0, or a variant in 11 and a target in 9 to 0.

/// The words of the program.
pub const PROGRAM_WORDS: usize = 1 << 10;
/// The bytes of the memory.
pub const MEMORY_BYTES: u16 = 1 << 9;
/// The calls that may be under way.
pub const STACK_DEPTH: usize = 5;

/// All up to `Test` set the zero flag by their result, and the sums also the carry. After a
/// subtraction, the carry says that the accumulator was no less than the operand.
#[derive(Clone, Copy)]
pub enum Operation {
    Load,
    Add,
    AddWithCarry,
    Subtract,
    SubtractWithCarry,
    /// `Subtract`, for the flags alone.
    Compare,
    And,
    Or,
    Xor,
    /// `And`, for the flag alone.
    Test,
    Store,
    /// Loads the index.
    Index,
    /// The variants jump if the flag is clear.
    JumpIfZero,
    JumpIfCarry,
    /// The variant calls.
    Jump,
    /// The variant lowers the index by one, and jumps unless that was 0.
    Return,
}

#[derive(Clone, Copy)]
pub enum Mode {
    Immediate,
    Direct,
    /// The index is added to the address.
    Indexed,
    Port,
}

/// What the program reads.
#[derive(Clone, Copy)]
pub enum Input {
    /// The bits of `line`.
    Lines,
    /// The bits of `own`.
    Own,
    Index,
    /// The byte that the flash last gave.
    Flash,
    /// The receiver's byte.
    Message,
    /// Of the receiver's details, the byte that the index names, from the high one.
    Details,
    /// Of the chosen address's flag, the byte that the index names, from the low one.
    Flag,
    /// The host's byte.
    Request,
}

/// The bits of `Input::Lines`.
pub mod line {
    pub const MESSAGE: u8 = 1 << 0;
    pub const MESSAGE_ENDS: u8 = 1 << 1;
    pub const REQUEST: u8 = 1 << 2;
    pub const REQUEST_ENDS: u8 = 1 << 3;
    /// No self-test runs.
    pub const LIVE: u8 = 1 << 4;
    /// The host's queue is not empty.
    pub const QUEUED: u8 = 1 << 5;
    pub const HUSH: u8 = 1 << 6;
}

/// The bits of `Input::Own`.
pub mod own {
    /// The bytes since `Output::NewSum` end with their CRC.
    pub const SUM_IS_GOOD: u8 = 1 << 0;
    /// A tick has come since `Output::TakeTick`.
    pub const TICK: u8 = 1 << 1;
    pub const PLAYING: u8 = 1 << 2;
    pub const WANTS_SPEECH: u8 = 1 << 3;
    pub const ALARM: u8 = 1 << 4;
}

/// What the program writes. Those that name no value ignore the accumulator.
#[derive(Clone, Copy)]
pub enum Output {
    /// A byte for the flash.
    Send,
    /// Takes a byte from the flash.
    Fetch,
    /// Sends the next byte of the CRC.
    Seal,
    Deselect,
    NewSum,
    TakeMessage,
    TakeRequest,
    TakeTick,
    /// A byte for the host's queue, and the last of a message.
    Hand,
    HandLast,
    /// Counts a message as lost.
    Lose,
    /// The address whose flag is read, in bits 5 and 4 as in a message's details.
    Address,
    /// A register's value. The index is its place in the command that configures.
    Setting,
    /// The number of the mode to use.
    Mode,
    /// Byte 25 of the details.
    Standing,
    /// From the one to the other no command may change the receiver, and no request is taken.
    Busy,
    Free,
    /// From now on messages go straight to the host's queue.
    Bypass,
    /// Resets the station.
    Restart,
    /// From the one to the other the player runs.
    Play,
    Quiet,
    /// Two codes for the player.
    Speech,
    /// The pattern's four bytes, in turn. The index counts them down, and the last starts the alarm.
    Alarm,
    Silence,
}
