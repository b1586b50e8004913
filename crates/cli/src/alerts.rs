//! What happens to a delivered frame: the pad's check, the user's command, and a line of output.

use crate::exit::usage;
use crate::options::units;
use crate::{console, interrupt};
use anyhow::{bail, ensure};
use meteorgram_network::{
    Alert, Arrival, CapFolder, Examined, Hook, HookError, Network, PadRole, PadStatus, Rejection,
};
use meteorgram_protocol::{Body, Flag, cap::Position, hex};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, clap::Args)]
pub struct AlertOptions {
    /// Print each alert as one line of JSON
    #[arg(long, help_heading = "Alerts")]
    pub json: bool,
    /// Run this shell command for each alert, which is in $METEORGRAM_TEXT and, as JSON, on its input
    #[arg(long, value_name = "COMMAND", help_heading = "Alerts")]
    pub on_alert: Option<OsString>,
    /// Stop that command if it still runs after this many seconds
    #[arg(long, value_name = "S", default_value_t = Hook::TIME_LIMIT.as_secs_f64())]
    #[arg(value_parser = units::seconds, help_heading = "Alerts")]
    on_alert_timeout: f64,
    /// A .receive.pad file to try, besides those of the network file; may be repeated
    #[arg(long = "pad", value_name = "PAD", help_heading = "Alerts")]
    pads: Vec<PathBuf>,
    /// Reject every alert that no pad authenticates
    #[arg(long, help_heading = "Alerts")]
    accept_only_protected: bool,
    /// Write each CAP alert into this folder, as CAP 1.2
    #[arg(long, value_name = "DIR", help_heading = "Alerts")]
    cap_dir: Option<PathBuf>,
    /// Where this station is, in degrees, so that it says whether a CAP alert's area holds it
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, help_heading = "Alerts")]
    position: Option<Position>,
}

/// Dropping it waits for the user's commands that still run.
pub struct Alerts {
    network: Network,
    json: bool,
    hook: Option<Hook>,
    cap_folder: Option<CapFolder>,
    pub shown: u64,
    pub rejected: u64,
    heartbeats: u64,
    /// The CAP alerts that their folder lacks.
    unwritten: u64,
}

impl AlertOptions {
    /// Puts these options over `network`. It checks the pads now, so that no fault is first found when an alert comes.
    pub fn apply(&self, mut network: Network) -> anyhow::Result<Network> {
        let given: Result<Vec<_>, _> = self.pads.iter().map(|pad| network.adopt_pad(pad)).collect();
        let given = given.map_err(usage)?;
        network.accept_only_protected |= self.accept_only_protected;
        network.position = self.position.or(network.position);
        let mut can_receive = false;
        for (name, status) in network.pads() {
            let is_given = given.iter().any(|given| given == name);
            match status {
                Ok(PadStatus { role: PadRole::Receive, exposed, .. }) => {
                    can_receive = true;
                    if exposed {
                        warning!("pad {name:?} can be read by other users of this machine");
                    }
                }
                Ok(_) if is_given => bail!("pad {name:?} is a sending copy; give the .receive.pad"),
                Ok(_) => {}
                Err(error) if is_given => return Err(error.into()),
                Err(error) => warning!("alerts under pad {name:?} cannot be opened: {error}"),
            }
        }
        ensure!(
            can_receive || !network.accept_only_protected,
            "only protected alerts are accepted, and there is no sound pad to receive with"
        );
        Ok(network)
    }

    pub fn time_limit(&self) -> Duration {
        Duration::from_secs_f64(self.on_alert_timeout)
    }

    pub fn cap_folder(&self) -> anyhow::Result<Option<CapFolder>> {
        Ok(self.cap_dir.as_deref().map(CapFolder::open).transpose()?)
    }

    pub fn start(&self, network: Network) -> anyhow::Result<Alerts> {
        let (network, limit) = (self.apply(network)?, self.time_limit());
        let hook = |command| Hook::limited(command, limit, &interrupt::PRESSED, report_hook);
        let hook = self.on_alert.clone().map(hook).transpose()?;
        let cap_folder = self.cap_folder()?;
        Ok(Alerts {
            network,
            json: self.json,
            hook,
            cap_folder,
            shown: 0,
            rejected: 0,
            heartbeats: 0,
            unwritten: 0,
        })
    }
}

fn report_hook(alert: &Alert, error: HookError) {
    let advice = if matches!(error, HookError::TimedOut(_)) { " (--on-alert-timeout)" } else { "" };
    warning!("{error}{advice}, for {}", named(alert));
}

fn named(alert: &Alert) -> String {
    format!("alert #{} to {}: {}", alert.body.status().sequence(), alert.flag, alert.display)
}

impl Alerts {
    /// Shows the alert in a frame and returns it, or warns that it is rejected.
    pub fn show(
        &mut self,
        flag: Flag,
        body: &Body,
        arrival: Arrival,
    ) -> anyhow::Result<Option<Alert>> {
        match self.network.receive(flag, body) {
            Ok(alert) => self.raise(&alert, arrival).map(|()| Some(alert)),
            Err(rejection) => {
                self.reject(flag, arrival, &rejection);
                // The fault is this station's, and the receiver gives a message only once.
                if matches!(rejection, Rejection::NoPad | Rejection::Pad(_)) {
                    note!("its T and INF were {}", hex(body.as_bytes()));
                }
                Ok(None)
            }
        }
    }

    /// The messages of every kind.
    pub fn heard(&self) -> u64 {
        self.shown + self.rejected + self.heartbeats
    }

    pub fn network(&self) -> &Network {
        &self.network
    }

    pub fn has_hook(&self) -> bool {
        self.hook.is_some()
    }

    /// Fails if a CAP alert was shown but its file could not be written.
    pub fn check_written(&self) -> anyhow::Result<()> {
        ensure!(
            self.unwritten == 0,
            "--cap-dir lacks {}",
            console::counted(self.unwritten, "alert")
        );
        Ok(())
    }

    /// Shows an alert, and spends its pad's page only once the output has it. So an alert that
    /// could not be written can be received again.
    pub fn keep(&mut self, examined: Examined, arrival: Arrival) -> anyhow::Result<()> {
        self.raise(&examined.alert, arrival)?;
        console::sync_stdout()?;
        if let Err(error) = examined.accept() {
            warning!("a replay of this alert would be accepted: {error}");
        }
        Ok(())
    }

    pub fn reject(&mut self, flag: Flag, arrival: Arrival, rejection: &Rejection) {
        if *rejection == Rejection::Heartbeat {
            self.heartbeats += 1;
            return note!("a heartbeat to {flag} at {:.2} s", arrival.time_s);
        }
        self.rejected += 1;
        warning!("a message to {flag} at {:.2} s is rejected: {rejection}", arrival.time_s);
    }

    fn raise(&mut self, alert: &Alert, arrival: Arrival) -> anyhow::Result<()> {
        self.shown += 1;
        // First, so that the siren sounds even if the output is stuck or closed.
        if let Some(hook) = &self.hook {
            let waits = hook.is_full();
            hook.run(alert);
            if waits {
                warning!("the alert command waits until an earlier one ends, for {}", named(alert));
            }
        }
        // Before the line, whose reader may look for the file.
        if let Some(Err(error)) = self.cap_folder.as_ref().map(|folder| folder.write(alert)) {
            self.unwritten += 1;
            warning!("{error}");
        }
        say!("{}", if self.json { arrival.json_line(alert)? } else { arrival.plain_line(alert) })
    }
}
