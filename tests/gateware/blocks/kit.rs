//! The kit's arithmetic, on every input.

use super::Pins;
use meteorgram_gateware::blocks::{Magnitude, Saturate};
use meteorgram_simulator::{Design, Simulator};

/// Holds `output` to `expected` for every signed value of `width` bits.
fn assert_for_all(design: Design, width: u32, output: &str, expected: impl Fn(i64) -> i64) {
    let mut machine = Simulator::new(&design).unwrap();
    let kept = design.ports().iter().find(|port| port.name == output).unwrap().width;
    for value in -(1 << (width - 1))..1 << (width - 1) {
        machine.put("value", value as u64).unwrap();
        let wanted = expected(value).rem_euclid(1 << kept) as u64;
        assert_eq!(machine.read(output).unwrap(), wanted, "{output} of {value}");
    }
}

#[test]
fn a_magnitude_is_the_absolute_value() {
    let design = Design::new("magnitude", Magnitude::<9>::default()).unwrap();
    assert_for_all(design.clone(), 9, "size", i64::abs);
    assert_for_all(design, 9, "rough_size", |value| value.abs() - i64::from(value < 0));
}

#[test]
fn saturation_is_symmetric() {
    let wide = Design::new("wide", Saturate::<11, 8>::default()).unwrap();
    assert_for_all(wide, 11, "limited", |value| value.clamp(-127, 127));
    let narrow = Design::new("narrow", Saturate::<9, 4>::default()).unwrap();
    assert_for_all(narrow, 9, "limited", |value| value.clamp(-7, 7));
}
