//! The attendant's Poly1305, against RFC 8439 and the host's crate.

use super::attendant::Bench;
use super::village::{Random, blank_flash};
use data_encoding::HEXLOWER;
use meteorgram_gateware::blocks::program::poly1305_alone;
use meteorgram_protocol::standalone::clamp;
use poly1305::Poly1305;
use poly1305::universal_hash::KeyInit;
use rand::{Rng, SeedableRng};

fn tag(bench: &mut Bench, key: &[u8], message: &[u8]) -> Vec<u8> {
    let mut bytes = key.to_vec();
    clamp(&mut bytes);
    bytes.push(message.len().div_ceil(16) as u8);
    for block in message.chunks(16) {
        bytes.extend(block.iter().chain(&[1]).chain(&[0; 16]).take(17));
    }
    bench.offer_request(&bytes);
    assert!(bench.run_until(10_000_000, |it| it.handed.len() == 16));
    std::mem::take(&mut bench.handed)
}

#[test]
fn it_gives_the_tags_of_rfc_8439() {
    let hex = |text: &str| HEXLOWER.decode(text.as_bytes()).unwrap();
    // A block from its first bytes and what fills the rest.
    let block = |start: &str, fill: &str| format!("{start}{}", fill.repeat(16 - start.len() / 2));
    let (low, ones) = (|start| block(start, "00"), |start| block(start, "ff"));
    let sparse = low("010000000000000004") + &low("");
    let carries = low("e33594d7505e43b9") + &low("3394d7505e4379cd01") + &low("");
    // Section 2.5.2, and 1 and 5 to 11 of appendix A.3.
    let vectors = [
        (
            "85d6be7857556d337f4452fe42d506a80103808afb0db2fd4abff6af4149f51b".into(),
            HEXLOWER.encode(b"Cryptographic Forum Research Group"),
            "a8061dc1305136c6c22b8baf0c0127a9".into(),
        ),
        (low("").repeat(2), low("").repeat(4), low("")),
        (low("02") + &low(""), ones(""), low("03")),
        (low("02") + &ones(""), low("02"), low("03")),
        (low("01") + &low(""), ones("") + &ones("f0") + &low("11"), low("05")),
        (low("01") + &low(""), ones("") + &block("fb", "fe") + &block("", "01"), low("")),
        (low("02") + &low(""), ones("fd"), ones("fa")),
        (sparse.clone(), carries.clone() + &low("01"), low("140000000000000055")),
        (sparse, carries, low("13")),
    ];
    let mut bench = Bench::of_program(&poly1305_alone(), blank_flash());
    for (key, message, wanted) in vectors {
        assert_eq!(HEXLOWER.encode(&tag(&mut bench, &hex(&key), &hex(&message))), wanted);
    }
}

#[test]
fn it_agrees_with_the_hosts_crate() {
    let mut bench = Bench::of_program(&poly1305_alone(), blank_flash());
    let mut random = Random::seed_from_u64(1305);
    for case in 0..60 {
        // Runs of ones carry furthest.
        let ones = [0.0, 0.5, 0.95][case % 3];
        let mut bytes = |count| {
            let byte = |_| if random.random_bool(ones) { u8::MAX } else { random.random() };
            Vec::from_iter((0..count).map(byte))
        };
        let (key, message) = (bytes(32), bytes(1 + case * 7 % 48));
        let wanted = Poly1305::new_from_slice(&key).unwrap().compute_unpadded(&message);
        assert_eq!(tag(&mut bench, &key, &message), wanted.to_vec(), "{key:02x?} {message:02x?}");
    }
}
