//! A plan in words and tables.

use super::{COUNTED_DB, Choice, Forecast, Outlook, Plan, plots};
use crate::Report;
use crate::report::Table;
use crate::report::words::{clock, month, rounded, seconds};
use meteorgram_channel::link::{Basis, Site, When};

impl Plan {
    /// The plan for a reader, with or without the table of its laws.
    pub fn report(&self, with_laws: bool) -> Report {
        let mut report = Report::new(match self.request.name.as_deref() {
            Some(name) if !name.trim().is_empty() => format!("Link plan: {name}"),
            _ => "Link plan".into(),
        });
        report.paragraph(self.summary());
        if let Some(forecast) = &self.delivery {
            self.add_settings(&mut report, forecast);
        }
        if !self.cautions.is_empty() {
            report.heading("Cautions");
            self.cautions.iter().for_each(|caution| report.paragraph(caution));
        }
        self.add_budget(&mut report);
        if let Some(forecast) = &self.delivery {
            self.add_choices(&mut report, forecast);
            self.add_calendar(&mut report, forecast);
        }
        report.heading("The sky");
        report.paragraph(self.sky_in_words());
        if let Some((trails, time_s)) = self.delivery.as_ref().and_then(|it| it.sample.as_ref()) {
            report.plot(plots::sample_sky(trails, *time_s));
        }
        if with_laws {
            self.add_laws(&mut report);
        }
        report
    }

    fn summary(&self) -> String {
        let (request, link) = (&self.request, &self.request.link);
        let site = match link.site {
            Site::Noisy => "a noisy",
            Site::Average => "an average",
            Site::Quiet => "a quiet",
        };
        format!(
            "{} with antennas of {} and {}, at {} over {} to {site} site. The message is {} byte{} \
             in the {} profile at {} bit/s.",
            link.power_w,
            link.transmit_gain_dbi,
            link.receive_gain_dbi,
            link.frequency_mhz,
            link.distance_km,
            self.payload_bytes,
            if self.payload_bytes == 1 { "" } else { "s" },
            request.mode(),
            request.bit_rate
        )
    }

    fn time_heading(&self) -> String {
        format!("Time to {}", self.request.probability)
    }

    fn outlooks<'a>(
        &self,
        name: &'static str,
        first: &str,
        rows: impl IntoIterator<Item = (String, &'a Outlook)>,
    ) -> Table {
        let time = self.time_heading();
        let mut table = Table::new(name, &[first, "Trails/h", &time, "Transmit, s", "Repeats"]);
        for (label, outlook) in rows {
            table.row(&[
                &label,
                &rounded(outlook.trails_an_hour),
                &seconds(&outlook.time),
                &outlook.transmit_s.map(rounded).unwrap_or_default(),
                &outlook.repeats.map(|repeats| repeats.to_string()).unwrap_or_default(),
            ]);
        }
        table
    }

    fn add_settings(&self, report: &mut Report, forecast: &Forecast) {
        report.heading("What to set");
        let rows = [
            (time_of_year(forecast.asked.when), &forecast.asked),
            (format!("Worst: {}", time_of_year(forecast.quietest.when)), &forecast.quietest),
            (format!("Best: {}", time_of_year(forecast.busiest.when)), &forecast.busiest),
        ];
        report.table(self.outlooks("settings", "When", rows));
        report.paragraph(format!(
            "{} Brackets hold the simulation's 95% interval, and the repeats last to its end. An \
             alert that may come at any time needs the worst case.",
            best_rate(forecast)
        ));
    }

    fn add_budget(&self, report: &mut Report) {
        let pair = |[first, second]: [f64; 2]| format!("{first:.2} to {second:.2}");
        report.heading("Link budget");
        report.paragraph(format!(
            "EPMR is {:.2} dB. A usable trail loses {} dB, so it brings {} dBW. Noise and required \
             level run from a noisy site to a quiet one, and margins from the least loss to the most.",
            self.budget.epmr_db,
            pair(self.budget.path_loss_db),
            pair(self.budget.received_level_dbw)
        ));
        let rates = self.budgets.iter().map(|budget| format!("{} bit/s", budget.bit_rate));
        let header: Vec<String> = [String::new()].into_iter().chain(rates).collect();
        let mut table =
            Table::new("budget", &header.iter().map(String::as_str).collect::<Vec<_>>());
        let mut row = |label: &str, cell: &dyn Fn(&super::LinkBudget) -> String| {
            table.push([label.into()].into_iter().chain(self.budgets.iter().map(cell)));
        };
        row("Galactic noise, dBW", &|it| pair(it.galactic_noise_dbw));
        row("Required level, dBW", &|it| pair(it.required_level_dbw));
        row("Margin at a noisy site, dB", &|it| pair(it.margin_noisy_db));
        row("Margin at a quiet site, dB", &|it| pair(it.margin_quiet_db));
        row("Longest T and INF, bits", &|it| it.information_bits.to_string());
        row("Longest payload, bytes", &|it| it.capacity_bytes.to_string());
        row("Air time of this message", &|it| match it.air_time_s {
            Some(time_s) => format!("{:.1} ms", 1000.0 * time_s),
            None => "does not fit".into(),
        });
        report.table(table);
    }

    fn add_choices(&self, report: &mut Report, forecast: &Forecast) {
        report.heading("Receivers and bit rates");
        let time = self.time_heading();
        let header = ["Profile", "bit/s", "Bytes", "Median", &time, "Skies", "Wrong messages"];
        let mut table = Table::new("choices", &header);
        for it in forecast.rates.iter().chain(&forecast.receivers[1..]) {
            let (median, time) = (seconds(&it.median), seconds(&it.time));
            let Choice { mode, bit_rate, payload_bytes, skies, wrong, .. } = it;
            table.row(&[mode, bit_rate, payload_bytes, &median, &time, skies, wrong]);
        }
        report.table(table);
        report.plot(plots::receivers(&forecast.receivers, self.request.probability));
        report.plot(plots::rates(&forecast.rates, &time));
    }

    fn add_calendar(&self, report: &mut Report, forecast: &Forecast) {
        let (when, time) = (forecast.asked.when, self.time_heading());
        report.heading(match when.month {
            Some(number) => format!("By hour, in {}", month(number)),
            None => "By hour, at the year's mean rate".into(),
        });
        report.plot(plots::day(&forecast.by_hour, &time));
        let hours = forecast.by_hour.iter().step_by(2);
        let hours = hours.map(|it| (clock(it.when.local_hour.unwrap_or(0.0)), it));
        report.table(self.outlooks("by-hour", "Local time", hours));

        report.heading(match when.local_hour {
            Some(hour) => format!("By month, at {}", clock(hour)),
            None => "By month, at the day's mean rate".into(),
        });
        report.plot(plots::year(&forecast.by_month, &time));
        let months =
            forecast.by_month.iter().zip(1..).map(|(it, number)| (month(number).into(), it));
        report.table(self.outlooks("by-month", "Month", months));
    }

    fn sky_in_words(&self) -> String {
        let source = match &self.trial {
            Some(trial) => {
                format!("It comes from a field trial that counted {} trails.", trial.trails)
            }
            None => {
                "It is scaled from a reference sky that rests on one Arctic path, by laws that \
                     are in part assumptions. Only a field trial makes it true for a region."
                    .into()
            }
        };
        format!(
            "On average {} trails an hour peak above 10 dB, with a mean time constant of {} s. {source}",
            rounded(3600.0 * self.sky.trails_per_s_above(COUNTED_DB)),
            rounded(self.sky.mean_tau_s)
        )
    }

    fn add_laws(&self, report: &mut Report) {
        report.heading("Laws and assumptions");
        let mut table = Table::new("laws", &["Subject", "Law", "Source"]);
        for law in self.laws {
            let source = match law.basis {
                Basis::Source(source) => source,
                Basis::Assumption => "Assumption",
            };
            table.row(&[&law.subject, &law.statement, &source]);
        }
        report.table(table);
    }
}

fn time_of_year(when: When) -> String {
    match (when.local_hour.map(clock), when.month.map(month)) {
        (Some(hour), Some(month)) => format!("{hour} in {month}"),
        (Some(hour), None) => format!("{hour}, mean of the year"),
        (None, Some(month)) => format!("{month}, mean of the day"),
        (None, None) => "Mean rate of trails".into(),
    }
}

fn best_rate(forecast: &Forecast) -> String {
    let best = forecast.rates.iter().find(|rate| Some(rate.bit_rate) == forecast.best_bit_rate);
    let Some(best) = best else { return "No bit rate reaches this probability.".into() };
    if forecast.rates.len() == 1 {
        return format!("Only {} bit/s holds this message.", best.bit_rate);
    }
    let close = forecast.rates.iter().filter(|rate| {
        rate.bit_rate != best.bit_rate
            && best.time.high_s.is_none_or(|high| rate.time.low_s <= high)
    });
    let close: Vec<String> = close.map(|rate| rate.bit_rate.to_string()).collect();
    let doubt = match close.join(" and ") {
        rates if rates.is_empty() => rates,
        rates => format!(", though the intervals do not set it apart from {rates} bit/s"),
    };
    format!("{} bit/s delivers this message soonest{doubt}.", best.bit_rate)
}
