//! SDRangel's recordings.

use meteorgram_recording::{ReadOptions, Recording};

use crate::support::*;

fn sdriq(bits: u32, samples: &[u8]) -> Vec<u8> {
    let (rate, frequency, time) = (48_000_u32, 45_073_000_u64, 1_786_504_500_u64);
    let fields: [&[u8]; 5] = [
        &rate.to_le_bytes(),
        &frequency.to_le_bytes(),
        &time.to_le_bytes(),
        &bits.to_le_bytes(),
        &[0; 4],
    ];
    let check = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&fields.concat());
    [&fields.concat(), &check.to_le_bytes()[..], samples].concat()
}

#[test]
fn both_sample_sizes_read_at_full_scale_from_a_file_and_a_pipe() {
    let (folder, wide) = (Folder::new(), [1 << 22, -1 << 21].map(i32::to_le_bytes));
    for mut bytes in [sdriq(16, &pcm16(&[[0.5, -0.25]])), sdriq(24, wide.as_flattened())] {
        let piped = Recording::from_reader(pipe(&bytes, 3), &ReadOptions::default());
        for mut recording in [folder.open("take.sdriq", &bytes).unwrap(), piped.unwrap()] {
            assert_eq!(recording.signal().sample_rate(), 48_000.0);
            assert_eq!(recording.info().frequency_hz(), Some(45_073_000.0));
            assert_eq!(drain(&mut recording).unwrap(), (vec![[0.5, -0.25]], vec![]));
        }
        bytes[1] ^= 1;
        assert_refused(folder.open("take.sdriq", &bytes), "ci32_le");
    }
}
