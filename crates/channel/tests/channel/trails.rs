use crate::*;
use meteorgram_channel::{ChannelError, Gains, Path, Shape, Trail};

fn levels_db(trails: Vec<Trail>) -> Vec<f64> {
    hear(&noiseless(Path::Trails(trails)), &endless(), 30_000).into_iter().map(level_db).collect()
}

fn read(bytes: &[u8]) -> Result<Gains, ChannelError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Gains::read(file.path())
}

fn replay(bytes: &[u8]) -> Vec<f64> {
    levels_db(vec![Trail::new(1.0, 40.0, Shape::Measured(read(bytes).unwrap()))])
}

#[test]
fn trails_rise_at_once_and_add_in_any_order() {
    let (early, late) = (Trail::underdense(0.5, 40.0, 0.25), Trail::underdense(2.0, 30.0, 1.0));
    let levels = levels_db(vec![late, early.clone(), early]);
    assert_eq!(levels[4799], f64::NEG_INFINITY);
    assert_near(levels[4800], 46.02, 0.01);
    assert_near(levels[7200], 46.02 - 8.686, 0.01);
    assert_near(levels[28_800], 30.0 - 8.686, 0.02);
}

#[test]
fn an_overdense_trail_holds_its_level_unless_it_fades() {
    let levels = |fading_hz| {
        levels_db(vec![Trail::new(0.0, 40.0, Shape::Overdense { duration_s: 3.0, fading_hz })])
    };
    for (levels, fades) in [(levels(0.0), false), (levels(8.0), true)] {
        assert_near(levels.iter().copied().fold(0.0, f64::max), 40.0, 0.01);
        let least = levels[3000..24_000].iter().copied().fold(99.0, f64::min);
        assert!(if fades { least < 25.0 } else { least > 37.5 }, "{least}");
        assert_eq!(levels[28_801], f64::NEG_INFINITY);
    }
}

const CSV: &str = "t_s,re,im\n5.0,0,0\n5.5,0,0.2\n6.0,0,0.1\n";

#[test]
fn measured_gains_are_scaled_to_the_peak_and_joined_by_lines() {
    let levels = replay(CSV.as_bytes());
    assert_near(levels[12_000], 40.0 - 6.02, 0.01);
    assert_near(levels[14_400], 40.0, 0.01);
    assert_near(levels[16_800], 40.0 - 2.5, 0.01);
    assert_eq!([levels[9599], levels[19_201]], [f64::NEG_INFINITY; 2]);
}

#[test]
fn gains_read_the_same_however_they_were_saved() {
    let marked = format!("\u{FEFF}{CSV}");
    for bytes in [
        marked.replace('\n', "\r\n").into_bytes(),
        CSV.replace('\n', "\r").into_bytes(),
        CSV.replace(',', ";").replace('.', ",").into_bytes(),
        CSV.replace(',', "\t").into_bytes(),
        b"\n\"IM\", re,t_s,note\n0,0,5\n\n0.2,0,5.5,\n0.1,0,6,last\n,,,".to_vec(),
        format!("Echo 7, \"Perseids\"; 45 MHz\n\n{CSV}").into_bytes(),
        format!("# columns: t_s re im\n{CSV}").into_bytes(),
        format!("# {CSV}").into_bytes(),
        CSV.replace("t_s,re,im", "T (s),Re,Im\n[s],V,V").into_bytes(),
        b"# t_s re im\n5.0e+00 0.0e+00 0.0e+00\n 5.5  0 2e-1\n6 0 1.0e-01\n".to_vec(),
        b"t_s,re,note,im\n5,0,\"a, b\",0\n5.5,0,\xE9,0.2\n6,0,,0.1\n".to_vec(),
        CSV.replace(",0.", ",\u{2212}0.").into_bytes(),
        b"t_s\tre\tim\n5\t0\t0\n5,500\t0\t0,200\n6\t0\t0,100\n".to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        assert!(replay(&bytes) == replay(CSV.as_bytes()), "{bytes:?}");
    }
}

#[test]
fn bad_gains_are_refused_with_the_cause() {
    for (text, cause) in [
        ("", "must name the columns"),
        ("t_s,re,im\n0,1,0\n", "two rows"),
        ("t_s,re,im\n0,0,0\n1,0,0\n", "every gain is zero"),
        ("t_s,re,im\n0,1,0\n0,1,0\n", "line 3: t_s must be later"),
        ("t_s,re,im\n0,NaN,0\n", "line 2: re must be a number"),
        ("# note\nt_s,re,im\n#N/A,1,0\n", "line 3: t_s must be a number"),
        ("t_s,re,im\nms,V,V\n0,1,0\n", "its unit, which is s"),
        ("t_s,re,im\n0 s,1,0\n", "not \"0 s\""),
        ("t_s,re,im\n0,1\n", "line 2: im must be a number"),
        ("t_s,re,im\n0,0,1,0,0,5\n", "line 2 has more cells"),
        ("t_s\tre\tim\n0\t0\t0\n0.02\t1,200\t0\n", "line 3: re is 1,200, whose mark"),
        ("t_s,re,im\n0,0,0\n1,\"-1,200\",0\n", "line 3: re is -1,200, whose mark"),
        ("t_s;re;im\n0;0;0\n0,02;0;1.200\n", "line 3: im is 1.200, whose mark"),
        ("t_s;re;im\n0;0;0\n1;1.200,5;0\n", "no thousands separators"),
    ] {
        let error = read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_scenario_names_gains_beside_itself() {
    let folder = tempfile::tempdir().unwrap();
    let text = "path.trails = [{ start_s = 1, peak_db = 9, shape.measured = 'echo.csv' }]";
    let mut channel: Channel = toml::from_str(text).unwrap();
    assert!(channel.validate().unwrap_err().to_string().contains("has not been read"));
    assert!(channel.read_gains(folder.path()).unwrap_err().to_string().contains("echo.csv"));
    std::fs::write(folder.path().join("echo.csv"), CSV).unwrap();
    channel.read_gains(folder.path()).unwrap();
    assert_eq!(channel.validate(), Ok(()));
}

#[test]
#[ignore = "needs the shared folder"]
fn the_measured_echoes_replay_at_their_peak() {
    let beside = concat!(env!("CARGO_MANIFEST_DIR"), "/../../../shared");
    let shared = std::env::var("METEORGRAM_SHARED").unwrap_or(beside.into());
    for number in 1..=11 {
        let gains = Gains::read(format!("{shared}/echoes/echo{number:02}.csv")).unwrap();
        let path = Path::Trails(vec![Trail::new(0.0, 15.0, Shape::Measured(gains))]);
        let samples = hear(&noiseless(path), &endless(), 60_000);
        assert_near(samples.into_iter().map(level_db).fold(0.0, f64::max), 15.0, 0.05);
    }
}
