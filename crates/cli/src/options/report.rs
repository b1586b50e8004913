use meteorgram_files::write_atomic;
use meteorgram_network::json_line;
use meteorgram_study::Report;
use std::path::PathBuf;

// The forms in which a report is given.
#[derive(Clone, clap::Args)]
pub struct ReportOptions {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also write the report with plots, as one HTML file
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl ReportOptions {
    /// Refuses to write the report over one of its inputs: a trial's log can be a year's work.
    pub fn spare<'a>(&self, inputs: impl IntoIterator<Item = &'a PathBuf>) -> anyhow::Result<()> {
        self.html.as_deref().map_or(Ok(()), |report| super::spare(inputs, "--html", report))
    }

    pub fn write(&self, report: &Report) -> anyhow::Result<()> {
        if let Some(path) = &self.html {
            write_atomic(path, report.html()?.as_bytes())?;
            note!("wrote {}", path.display());
        }
        Ok(())
    }

    /// Prints `report`, or `json` with the cautions as warnings.
    pub fn print(
        &self,
        report: &Report,
        json: &serde_json::Value,
        cautions: &[String],
    ) -> anyhow::Result<()> {
        if !self.json {
            return say!("{}", report.to_string().trim_end());
        }
        cautions.iter().for_each(|caution| warning!("{caution}"));
        say!("{}", json_line(json)?)
    }
}
