//! The link's health and the queue, as JSON and as metrics.

use super::{Service, locked};
use crate::{health::Cause, moment::Moment};
use serde_json::{Value, json};

impl Service {
    /// The object of `/api/status`.
    pub fn status(&self) -> Value {
        let (state, now, network) = (locked(&self.state), Moment::now(), &self.config.network);
        let on_air =
            state.queue.on_air().map(|turn| turn.entry.map_or(json!("heartbeat"), Value::from));
        let trails =
            state.link.day(now).map(|(from, count)| json!({"from_utc": from, "count": count}));
        let transmitter = self.config.sending.as_ref().map(|sending| {
            json!({
                "on_air": on_air, "stopped": state.is_stopped, "pad": sending.pad,
                "to": sending.to.map(|flag| network.name_of(flag).map_or(flag.to_string(), String::from)),
                "lifetime_s": sending.lifetime.as_secs_f64(), "heartbeat_sent_utc": state.heartbeat_sent,
            })
        });
        json!({
            "now_utc": now, "started_utc": self.started,
            "profile": network.mode(), "bit_rate": network.bit_rate,
            "alarms": Vec::from_iter(state.alarms.active()),
            "heard_utc": state.link.heard_utc, "level_dbfs": state.link.level_dbfs,
            "expect_heartbeat_s": self.config.expect_heartbeat.map(|it| it.as_secs_f64()),
            "trails": Vec::from_iter(trails),
            "transmitter": transmitter,
            "queue": Vec::from_iter(state.queue.entries()),
        })
    }

    /// In Prometheus's text format. It holds no text from the air.
    pub fn metrics(&self) -> String {
        let state = locked(&self.state);
        let (log, totals, heard) = (&state.log, state.totals, state.link.heard_utc);
        let head = |name: &str, help: &str| {
            let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
            format!("# HELP meteorgram_{name} {help}\n# TYPE meteorgram_{name} {kind}\n")
        };
        let values = [
            ("alerts_received_total", "Alerts that were received.", log.received.last_id()),
            ("alerts_queued_total", "Alerts that were queued.", log.sent.last_id()),
            ("heartbeats_total", "Heartbeats that were received.", totals.heartbeats as i64),
            ("rejected_total", "Messages that were rejected.", totals.rejected as i64),
            ("trails_total", "Trails that carried a flag.", totals.trails as i64),
            ("turns_total", "Whole turns on the air.", totals.turns as i64),
            (
                "heard_timestamp_seconds",
                "When a message last came, or 0.",
                heard.map_or(0, Moment::unix_s),
            ),
            ("queue_length", "Alerts in the send queue.", state.queue.entries().len() as i64),
            ("transmitting", "Whether it is on the air.", state.queue.on_air().is_some().into()),
            (
                "unsaved_alerts",
                "Received alerts that the log's file lacks.",
                log.received.unsaved().len() as i64,
            ),
        ];
        let values = values
            .map(|(name, help, value)| format!("{}meteorgram_{name} {value}\n", head(name, help)));
        let alarms = Cause::ALL.map(|cause| {
            let is_active = state.alarms.active().any(|alarm| alarm.cause == cause);
            format!("meteorgram_alarm{{cause=\"{}\"}} {}\n", cause.name(), u8::from(is_active))
        });
        values.concat() + &head("alarm", "Whether the alarm stands.") + &alarms.concat()
    }
}
