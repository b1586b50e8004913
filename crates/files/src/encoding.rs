//! From bytes in UTF-8 or UTF-16, with or without a byte-order mark, to text with `\n` line ends.

/// Makes a UTF-16 unit of two bytes.
type ByteOrder = fn([u8; 2]) -> u16;

/// The text, or what comes before the first fault.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, String> {
    let Some(order) = utf16_order(bytes) else {
        let before = |valid| tidy(String::from_utf8_lossy(&bytes[..valid]).into());
        let text = str::from_utf8(bytes).map_err(|error| before(error.valid_up_to()))?;
        return Ok(tidy(text.into()));
    };
    let mut text = String::new();
    for character in utf16(bytes, order) {
        let Some(character) = character else { return Err(tidy(text)) };
        text.push(character);
    }
    if bytes.len().is_multiple_of(2) { Ok(tidy(text)) } else { Err(tidy(text)) }
}

/// The text, with `?` for what an old code page or damage has put in it. This suits a format whose
/// meaning is all in ASCII.
pub fn decode_lossy(mut bytes: Vec<u8>) -> String {
    if let Some(order) = utf16_order(&bytes) {
        return tidy(utf16(&bytes, order).map(|character| character.unwrap_or('?')).collect());
    }
    if str::from_utf8(&bytes).is_err() {
        let mark = if bytes.starts_with("\u{FEFF}".as_bytes()) { '\u{FEFF}'.len_utf8() } else { 0 };
        bytes[mark..].iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = b'?');
    }
    tidy(String::from_utf8(bytes).unwrap_or_default())
}

fn utf16_order(bytes: &[u8]) -> Option<ByteOrder> {
    // Line ends and other ASCII put a zero in the high half of a UTF-16 unit.
    let zeros = |offset| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |offset: usize| zeros(offset) > (2 * zeros(1 - offset) + bytes.len() / 64).max(1);
    match bytes {
        [0xFF, 0xFE, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => Some(u16::from_be_bytes),
        _ if !bytes.contains(&0) => None,
        _ if mostly(1) => Some(u16::from_le_bytes),
        _ if mostly(0) => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn utf16(bytes: &[u8], order: ByteOrder) -> impl Iterator<Item = Option<char>> {
    char::decode_utf16(bytes.as_chunks().0.iter().copied().map(order)).map(Result::ok)
}

/// Drops byte-order marks and the end-of-file mark of DOS, and makes every line end `\n`.
fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches('\x1A').len());
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
