use meteorgram_channel::link::{Dbi, Kilometres, Megahertz, Site, Watts};
use meteorgram_study::plan::Request;
use std::path::PathBuf;

// The two stations, from a link file and from options.
#[derive(Clone, clap::Args)]
pub struct LinkOptions {
    /// A link file; options override it [default: the paper's trial link]
    #[arg(value_name = "LINK_FILE")]
    pub file: Option<PathBuf>,
    /// The transmitter's power, 0.1 to 100000 [default: 1000]
    #[arg(long, value_name = "W", allow_negative_numbers = true, help_heading = LINK)]
    power_w: Option<f64>,
    /// The sending antenna's gain, -20 to 25 [default: 11]
    #[arg(long, value_name = "DBI", allow_negative_numbers = true, help_heading = LINK)]
    transmit_gain_dbi: Option<f64>,
    /// The receiving antenna's gain, -20 to 25 [default: 6]
    #[arg(long, value_name = "DBI", allow_negative_numbers = true, help_heading = LINK)]
    receive_gain_dbi: Option<f64>,
    /// The carrier in MHz, 20 to 100 [default: 40]
    #[arg(long, value_name = "F", allow_negative_numbers = true, help_heading = LINK)]
    frequency_mhz: Option<f64>,
    /// The distance along the ground, up to 2000 [default: 720]
    #[arg(long, value_name = "KM", allow_negative_numbers = true, help_heading = LINK)]
    distance_km: Option<f64>,
    /// The galactic noise at the receiver: noisy, average or quiet [default: average]
    #[arg(long, value_parser = site, help_heading = LINK)]
    site: Option<Site>,
    /// The middle of the path, east positive. It turns a trial's UTC into local time
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, help_heading = LINK)]
    longitude_deg: Option<f64>,
}

const LINK: &str = "Link";

fn site(text: &str) -> Result<Site, &'static str> {
    match text.trim().to_ascii_lowercase().as_str() {
        "noisy" => Ok(Site::Noisy),
        "average" => Ok(Site::Average),
        "quiet" => Ok(Site::Quiet),
        _ => Err("a site is noisy, average or quiet"),
    }
}

impl LinkOptions {
    /// The link file's request or the default one, with these options and `air` put over it.
    pub fn load(&self, air: &super::AirOptions, flag: Option<&str>) -> anyhow::Result<Request> {
        let mut request = self.file.as_deref().map_or(Ok(Request::default()), Request::load)?;
        let link = &mut request.link;
        link.power_w = self.power_w.map_or(link.power_w, Watts);
        link.transmit_gain_dbi = self.transmit_gain_dbi.map_or(link.transmit_gain_dbi, Dbi);
        link.receive_gain_dbi = self.receive_gain_dbi.map_or(link.receive_gain_dbi, Dbi);
        link.frequency_mhz = self.frequency_mhz.map_or(link.frequency_mhz, Megahertz);
        link.distance_km = self.distance_km.map_or(link.distance_km, Kilometres);
        link.site = self.site.unwrap_or(link.site);
        request.longitude_deg = self.longitude_deg.or(request.longitude_deg);

        let network = air.load()?;
        if air.network.is_some() || air.profile.is_some() {
            request.set_mode(network.mode());
        }
        if air.network.is_some() || air.bit_rate.is_some() {
            request.bit_rate = network.bit_rate;
        }
        if let Some(name) = flag {
            request.flag = network.address(name).map_err(crate::exit::usage)?;
        }
        Ok(request)
    }
}
