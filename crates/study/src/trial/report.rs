//! An analysis in words, tables and plots.

use super::{Analysis, Tally};
use crate::report::words::{clock, month, rounded, seconds};
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::{Estimate, Report};
use meteorgram_protocol::AirMode;

fn cell(estimate: Option<Estimate>) -> String {
    estimate.map_or("unknown".into(), |estimate| estimate.to_string())
}

impl Analysis {
    /// The analysis for a reader.
    pub fn report(&self) -> Report {
        let mut report = Report::new("Field trial");
        let Some([first, last]) = self.span else {
            report.paragraph(format!("The log of {} has no listening time yet.", self.setup));
            return report;
        };
        report.paragraph(format!(
            "It used {}, and listened for {} h between {first} and {last}. New trails could be \
             counted for {:.1}% of that time. Brackets hold 95% intervals.",
            self.setup,
            rounded(self.whole.listened_s / 3600.0),
            100.0 * self.whole.clear_s / self.whole.listened_s.max(f64::MIN_POSITIVE)
        ));
        if !self.cautions.is_empty() {
            report.heading("Cautions");
            self.cautions.iter().for_each(|caution| report.paragraph(caution));
        }
        self.add_trails(&mut report);
        self.add_errors(&mut report);
        self.add_deliveries(&mut report);
        report
    }

    fn add_trails(&self, report: &mut Report) {
        report.heading("Trails that peak above 10 dB");
        let mut table = Table::new("trails", &["Quantity", "Value"]);
        table.row(&[&"Trails an hour", &cell(self.whole.trails_an_hour)]);
        table.row(&[&"Mean time above 10 dB, s", &cell(self.mean_duration_s)]);
        table.row(&[&"Median time above 10 dB, s", &cell(self.median_duration_s)]);
        table.row(&[&"Median time constant, s", &cell(self.median_tau_s)]);
        table.row(&[&"Exponent of rate against power", &cell(self.level_exponent)]);
        table.row(&[&"Bursts of other signals, left out", &self.foreign_bursts]);
        report.table(table);
        let mut table = Table::new("levels", &["Peak above, dB", "Trails", "Trails an hour"]);
        for level in &self.levels {
            table.row(&[&level.level_db, &level.trails, &cell(level.trails_an_hour)]);
        }
        report.table(table);

        let (sorted, count) = (&self.durations_s, self.durations_s.len());
        let Some(&end_s) = sorted.get(count * 98 / 100) else { return };
        let longer =
            |at: f64| (at, 1.0 - sorted.partition_point(|&it| it < at) as f64 / count as f64);
        let points = (0..=200).map(|step| longer(end_s * f64::from(step) / 200.0));
        report.plot(Plot::new(
            "How long trails last",
            Axis::linear("Time above 10 dB, s", 0.0, end_s),
            Axis::linear("Share that last as long", 0.0, 1.0),
            vec![Series::new("", 0, Stroke::Line, points)],
        ));
    }

    fn add_errors(&self, report: &mut Report) {
        report.heading("Bit errors before and after voting");
        if self.setup.mode() == AirMode::Coded {
            report.paragraph("A coded signal has no copies in which to count them.");
            return;
        }
        let header = ["Copies", "Votes", "Wrong bits", "Bit error rate", "Share with no error"];
        let mut table = Table::new("voting", &header);
        for it in &self.voting {
            let (rate, faultless) = (cell(it.bit_error_rate), cell(it.faultless));
            table.row(&[&it.copies, &it.votes, &it.wrong_bits, &rate, &faultless]);
        }
        report.table(table);
        report.paragraph(
            "These are of the fill, in the copies whose F and F* the paper's receiver found.",
        );
    }

    fn add_deliveries(&self, report: &mut Report) {
        report.heading("Delivery");
        let whole = [("All".to_string(), &self.whole)];
        report.table(self.tallies("delivery", "When", whole.into_iter()));
        if self.other_messages > 0 {
            let count = self.other_messages;
            report.paragraph(format!("Wrong messages or other traffic delivered: {count}."));
        }
        let zone = if self.longitude_deg.is_some() { "Local time" } else { "UTC" };
        report.heading("By hour");
        self.add_curves(report, &self.by_hour, 0, &Axis::hours(zone));
        let hours = (0..24).map(|hour| clock(hour.into())).zip(&self.by_hour);
        report.table(self.tallies("by-hour", zone, hours));
        report.heading("By month");
        self.add_curves(report, &self.by_month, 1, &Axis::months());
        let months = (1..=12).map(|number| month(number).into()).zip(&self.by_month);
        report.table(self.tallies("by-month", "Month", months));
    }

    fn add_curves(&self, report: &mut Report, tallies: &[Tally], first: u8, x: &Axis) {
        let placed = || (first..).map(f64::from).zip(tallies);
        let rates: Vec<_> =
            placed().filter_map(|(at, it)| Some((at, it.trails_an_hour?))).collect();
        if rates.len() < 2 {
            return;
        }
        let rates = vec![Series::of_estimates("above 10 dB", 0, rates)];
        report.plot(Plot::fitted("The rate of trails", x.clone(), "Trails an hour", rates));
        let label = format!("Time to {}", self.probability);
        let times = vec![
            Series::of_times(&label, 0, placed().map(|(at, it)| (at, it.time))),
            Series::of_times("Median", 2, placed().map(|(at, it)| (at + 0.12, it.median))),
        ];
        report.plot(Plot::fitted("Delivery time", x.clone(), "Time, s", times));
    }

    fn tallies<'a>(
        &self,
        name: &'static str,
        first: &str,
        rows: impl Iterator<Item = (String, &'a Tally)>,
    ) -> Table {
        let time = format!("Time to {}", self.probability);
        let header = [first, "Hours", "Trails an hour", "Delivered", "Median", &time];
        let mut table = Table::new(name, &header);
        for (label, it) in rows.filter(|(_, tally)| tally.listened_s > 0.0) {
            table.push([
                label,
                rounded(it.listened_s / 3600.0),
                cell(it.trails_an_hour),
                format!("{} of {}", it.delivered, it.messages),
                seconds(&it.median),
                seconds(&it.time),
            ]);
        }
        table
    }
}
