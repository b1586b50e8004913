//! Processor time and memory of reading, tuning, surveying and drawing, at a usual length and at ten
//! times that, beside sox resampling the same file. Needs Linux and sox.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use meteorgram_recording::{
    PictureFormat, ReadOptions, Recording, Spectrogram, Survey, TuneOptions, Tuner, WriteOptions,
    Writer,
};
use rand::{Rng, SeedableRng};

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy, PartialEq)]
enum Job {
    Tune,
    Survey,
    Picture,
}

/// A field of a file in /proc.
fn proc_field(path: &str, after: &str, index: usize) -> Outcome<f64> {
    let text = std::fs::read_to_string(path)?;
    let fields = text.rsplit(after).next().unwrap_or_default();
    Ok(fields.split_whitespace().nth(index).ok_or("a field is missing")?.parse()?)
}

fn own_cpu_s() -> Outcome<f64> {
    // Sleeping makes the kernel bring the count up to date.
    std::thread::sleep(std::time::Duration::from_micros(1));
    Ok(proc_field("/proc/thread-self/schedstat", "\t", 0)? / 1e9)
}

fn children_cpu_s() -> Outcome<f64> {
    Ok((proc_field("/proc/self/stat", ")", 13)? + proc_field("/proc/self/stat", ")", 14)?) / 100.0)
}

fn write_noise(path: &Path, rate: u32, seconds: u32) -> Outcome<()> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let tenth: Vec<[i16; 2]> =
        (0..rate / 10).map(|_| rng.random::<[i16; 2]>().map(|part| part / 8)).collect();
    let mut writer = Writer::create(path, &WriteOptions::new(rate))?;
    (0..10 * seconds).try_for_each(|_| writer.write(&tenth))?;
    Ok(writer.finish()?)
}

/// The processor time that reading and `job` take.
fn run(path: &Path, center_hz: f64, job: Job) -> Outcome<f64> {
    let start = own_cpu_s()?;
    let mut recording = Recording::open(path, &ReadOptions::default())?;
    let mut options = TuneOptions::new(9600);
    options.center_hz = Some(center_hz);
    let mut tuner = Tuner::new(recording.signal(), &options)?;
    let mut survey = (job != Job::Tune).then(|| Survey::new(recording.signal()));
    let mut spectrogram = (job == Job::Picture).then(|| Spectrogram::new(recording.signal()));
    let mut baseband = Vec::new();
    while let Some(block) = recording.read()? {
        tuner.push(block, &mut baseband);
        black_box(&mut baseband).clear();
        survey.iter_mut().for_each(|survey| survey.push(block));
        spectrogram.iter_mut().for_each(|spectrogram| spectrogram.push(block));
    }
    black_box(survey.map(Survey::finish));
    black_box(
        spectrogram
            .map(|spectrogram| spectrogram.render(PictureFormat::Png, "", &[]))
            .transpose()?,
    );
    Ok(own_cpu_s()? - start)
}

fn sox(path: &Path, input_options: &str) -> Outcome<f64> {
    let start = children_cpu_s()?;
    let status = Command::new("sox")
        .args(input_options.split_whitespace())
        .arg(path)
        .args(["-n", "rate", "-l", "9600"])
        .status()?;
    if !status.success() {
        return Err("sox failed".into());
    }
    Ok(children_cpu_s()? - start)
}

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    println!("Processor time in ms for each second of input; peak memory of this process so far");
    println!(
        "{:<14}{:>8}{:>12}{:>10}{:>10}{:>10}{:>14}{:>10}",
        "input", "seconds", "read+tune", "+survey", "+picture", "sox", "sox/read+tune", "peak MB"
    );
    for (name, rate, center_hz, usual_s, sox_options) in [
        ("48k.wav", 48_000, 1800.0, 300, ""),
        ("44.1k.wav", 44_100, 1800.0, 300, ""),
        ("2400k.cu8", 2_400_000, 40_000.0, 10, "-t u8 -c 2 -r 2400000"),
        ("20000k.cs8", 20_000_000, 40_000.0, 1, "-t s8 -c 2 -r 20000000"),
    ] {
        for seconds in [usual_s, 10 * usual_s] {
            let path = folder.path().join(name);
            write_noise(&path, rate, seconds)?;
            let per_second = |cpu_s: f64| 1e3 * cpu_s / f64::from(seconds);
            let [tune, survey, picture] = [Job::Tune, Job::Survey, Job::Picture]
                .map(|job| run(&path, center_hz, job).map(per_second));
            let (tune, survey, picture, peer) =
                (tune?, survey?, picture?, per_second(sox(&path, sox_options)?));
            let peak_mb = proc_field("/proc/self/status", "VmHWM:", 0)? / 1e3;
            println!(
                "{name:<14}{seconds:>8}{tune:>12.3}{survey:>10.3}{picture:>10.3}{peer:>10.3}{:>14.1}{peak_mb:>10.1}",
                peer / tune
            );
            std::fs::remove_file(path)?;
        }
    }
    Ok(())
}
