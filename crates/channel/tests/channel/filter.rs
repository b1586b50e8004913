use crate::*;
use meteorgram_channel::{Filter, Path, Trail};
use num_complex::Complex32;

/// At 4 samples a bit, MSK's own aliases are only 36 dB down and would hide the filter's errors.
const RATE_HZ: f64 = 48_000.0;

fn hear(channel: &Channel, transmission: &Transmission, count: usize) -> Vec<Complex64> {
    take(&mut Air::new(channel, transmission, RATE_HZ, 1).unwrap(), count)
}

fn pass(channel: &Channel, input: &[Complex32], power: f64, chunk: usize) -> Vec<Complex32> {
    let mut filter = Filter::new(channel, BitRate::R2400, power, RATE_HZ, 1).unwrap();
    let mut output = Vec::new();
    input.chunks(chunk).for_each(|piece| filter.process(piece, &mut output));
    filter.finish(&mut output);
    output
}

#[test]
fn a_filtered_recording_equals_the_exact_waveform() {
    let clean = hear(
        &noiseless(Path::Trails(vec![Trail::underdense(0.0, 45.0, 1000.0)])),
        &endless(),
        100_000,
    );
    let input: Vec<_> = clean.iter().map(|x| 3.0 * x / x.norm()).collect();
    let input: Vec<_> = input.iter().map(|x| Complex32::new(x.re as f32, x.im as f32)).collect();

    let mut late = Trail::underdense(0.6, 36.0, 1.0);
    (late.delay_s, late.doppler_hz) = (0.049_93, 5.0);
    let mut channel = Channel::from(Path::Trails(vec![Trail::underdense(0.1, 40.0, 0.5), late]));
    channel.carrier_offset_hz = 80.0.into();
    for (ppm, length) in [(0.0, 100_000), (700.0, 99_930), (-700.0, 100_070)] {
        channel.clock_error_ppm = ppm.into();
        let output = pass(&channel, &input, 9.0, 100_000);
        assert_eq!(output.len(), length);
        assert!(output == pass(&channel, &input, 9.0, 7));
        let exact = hear(&channel, &endless(), length);
        let scaled = output.iter().map(|x| Complex64::new(x.re.into(), x.im.into()) * 32767.0);
        let errors: Vec<_> = scaled.zip(&exact).map(|(a, b)| a - b).collect();
        let error_db = db(power(&errors) / power(&exact));
        assert!(error_db < -50.0, "{error_db} dB at {ppm} ppm");
    }
}

#[test]
fn odd_input_is_harmless() {
    let channel = noiseless(Channel::steady(10.0));
    assert_eq!(pass(&channel, &[], 1.0, 1), []);
    let odd = [Complex32::new(f32::NAN, 0.0), Complex32::new(0.0, f32::INFINITY)];
    assert_eq!(pass(&channel, &odd, 1.0, 1), [Complex32::ZERO; 2]);
    assert!(Filter::new(&channel, BitRate::R2400, 0.0, RATE_HZ, 1).is_err());
}
