use meteorgram_gateware::blocks::FrontEnd;
use meteorgram_model::front_end::Plan;
use meteorgram_protocol::BitRate;
use meteorgram_simulator::{Design, Machine, Simulator};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn equals_its_model(
        bit_rate in prop::sample::select(&BitRate::ALL[..]),
        input_hz in prop_oneof![Just(54_000.0), Just(14_402.0), 15_000.0..54_000.0],
        center_hz in 1800.0..4000.0,
        audio: bool,
        samples in prop::collection::vec(
            prop::array::uniform2(prop_oneof![any::<i16>(), Just(i16::MIN), Just(i16::MAX), Just(0)]),
            800,
        ),
        quiet_shift in 2..14,
        impulse_len in 1..30usize,
    ) {
        // The first half is quiet, but for impulses.
        let mut samples = samples;
        for (n, sample) in samples[..400].iter_mut().enumerate() {
            *sample = sample.map(|part| if n % 90 < 90 - impulse_len { part >> quiet_shift } else { part });
        }
        let plan = Plan::new(bit_rate, input_hz, center_hz, audio);
        let design = Design::new("front_end", FrontEnd::new(&plan)).unwrap();
        let mut machine = Simulator::new(&design).unwrap();
        let [word, right, valid] = ["word", "right", "word_valid"].map(|name| machine.input(name).unwrap());
        let [sample, fresh] = ["sample", "sample_valid"].map(|name| machine.output(name).unwrap());
        let mut given = Vec::new();
        for (cycle, value) in samples.as_flattened().iter().chain(&[0]).flat_map(|&value| [value; 256]).enumerate() {
            machine.set(word, u64::from(value as u16));
            machine.set(right, cycle as u64 >> 8 & 1);
            machine.set(valid, (cycle % 256 == 0).into());
            machine.step();
            if machine.get(fresh) == 1 {
                prop_assert!((cycle - 256) % 512 < FrontEnd::MOST_LATENCY);
                let both = machine.get(sample);
                given.push([both as i16, (both >> 16) as i16]);
            }
        }
        let mut model = meteorgram_model::front_end::FrontEnd::new(plan);
        let expected: Vec<_> = samples.iter().filter_map(|&sample| model.push(sample)).collect();
        prop_assert!(expected.len() >= 35);
        prop_assert_eq!(given, expected);
    }
}
