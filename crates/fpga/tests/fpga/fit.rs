//! What each board gets, and what it refuses.

use crate::board_files::edited;
use meteorgram_fpga::{Board, Contents, Family, Options, RadioKind, ReceiverKind};
use meteorgram_protocol::Profile;

pub fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn choose(board: &str, change: fn(&mut Options)) -> String {
    let chosen = Contents::choose(&Board::find(board).unwrap(), &options(change));
    chosen.map_or_else(|error| format!("error: {error}"), |contents| contents.to_string())
}

#[test]
fn the_icebreaker_and_every_ecp5_get_the_whole_station() {
    for board in Board::all().iter().filter(|board| board.device().dsps > 0) {
        let receivers = if board.device().family == Family::Ecp5 {
            ", paper and coded receivers"
        } else {
            " receiver"
        };
        assert_eq!(
            choose(board.name(), |_| {}),
            format!("combining{receivers}, 3 addresses, transmitter")
        );
    }
    assert!(choose("icestick", |_| {}).starts_with("sliced receiver, 1 address,"));
}

#[test]
fn options_narrow_the_choice() {
    assert!(choose("ice40", |o| o.profile = Profile::Paper).starts_with("paper receiver, 3"));
    assert!(choose("ice40", |o| o.subclocks = Some(8)).starts_with("sliced receiver, 3"));
    assert!(choose("ecp5", |o| o.transmitter = Some(false)).ends_with("no transmitter"));
    assert!(choose("ecp5", |o| o.addresses = Some(2)).contains("2 addresses"));
}

#[test]
fn a_station_holds_the_other_receiver_only_if_it_can_choose_it() {
    use ReceiverKind::{Combining, Published, Sliced};
    assert!(
        choose("ecp5", |o| o.profile = Profile::Paper).starts_with("paper, combining and coded")
    );
    assert!(choose("ecp5", |o| o.receiver = Some(Combining)).starts_with("combining receiver,"));
    assert!(choose("ecp5", |o| o.receiver = Some(Published)).starts_with("paper receiver,"));
    assert!(choose("ecp5", |o| o.commands = Some(false)).starts_with("combining receiver,"));
    let both =
        |o: &mut Options| (o.receiver, o.more_receivers) = (Some(Published), vec![Combining]);
    assert!(choose("ecp5", both).starts_with("combining and paper receivers,"));
    assert!(choose("ice40", both).contains("does not fit"));
    let mixed = |o: &mut Options| (o.receiver, o.more_receivers) = (Some(Combining), vec![Sliced]);
    assert!(choose("ecp5", mixed).contains("sliced receiver cannot share"));
}

#[test]
fn what_a_board_cannot_do_is_refused() {
    let too_many = choose("icestick", |o| o.addresses = Some(3));
    assert!(
        too_many.contains("does not fit icestick") && too_many.contains("fits is: sliced"),
        "{too_many}"
    );
    assert!(
        choose("icestick", |o| o.receiver = Some(ReceiverKind::Combining))
            .contains("needs I2S pins")
    );
    assert!(choose("icestick", |o| o.radio = Some(RadioKind::Audio)).contains("needs I2S pins"));
    assert!(choose("ecp5", |o| o.addresses = Some(4)).contains("from 1 to 3"));
    assert!(choose("ecp5", |o| o.subclocks = Some(17)).contains("from 2 to 16"));
    let with_xor =
        |o: &mut Options| (o.profile, o.receiver) = (Profile::Paper, Some(ReceiverKind::Combining));
    assert!(choose("ecp5", with_xor).contains("needs the standard profile"));
}

#[test]
fn a_sliced_station_without_a_data_pin_only_listens() {
    let board = edited("ice40", "fsk_data", "# fsk_data").unwrap();
    let mut sliced = options(|o| o.receiver = Some(ReceiverKind::Sliced));
    assert!(!Contents::choose(&board, &sliced).unwrap().transmitter);
    sliced.transmitter = Some(true);
    assert!(Contents::choose(&board, &sliced).unwrap_err().to_string().contains("fsk_data"));
}
