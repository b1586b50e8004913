//! Headless Chromium, driven through its DevTools protocol.

use super::served::{Printed, found, signal, until};
use serde_json::{Value, json};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use tungstenite::{WebSocket, stream::MaybeTlsStream};

pub struct Browser {
    child: Child,
    socket: WebSocket<MaybeTlsStream<TcpStream>>,
    calls: u64,
    /// What it has told without being asked.
    pub events: Vec<Value>,
    /// The tab that commands go to.
    pub tab: Value,
    _profile: tempfile::TempDir,
}

impl Browser {
    pub fn start() -> Self {
        let profile = tempfile::tempdir().unwrap();
        let mut command = Command::new(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
        command.args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--remote-debugging-port=0",
        ]);
        command.arg(format!("--user-data-dir={}", profile.path().display())).stdout(Stdio::null());
        let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
        let printed = Printed::of(child.stderr.take().unwrap());
        let url = found("Chromium is up", || {
            printed
                .text()
                .split_whitespace()
                .find(|word| word.starts_with("ws://"))
                .map(String::from)
        });
        let socket = tungstenite::connect(url).unwrap().0;
        Self { child, socket, calls: 0, events: Vec::new(), tab: Value::Null, _profile: profile }
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({"id": self.calls, "method": method, "params": params});
        if !method.starts_with("Target.") {
            call["sessionId"] = self.tab.clone();
        }
        self.socket.send(call.to_string().into()).unwrap();
        loop {
            let message: Value =
                serde_json::from_str(self.socket.read().unwrap().to_text().unwrap()).unwrap();
            if message["id"] == self.calls {
                assert!(message["error"].is_null(), "{method}: {message}");
                return message["result"].clone();
            }
            self.events.push(message);
        }
    }

    /// Opens a tab, and turns to it.
    pub fn open(&mut self, url: &str) {
        let target =
            self.call("Target.createTarget", json!({"url": "about:blank"}))["targetId"].clone();
        self.tab = self.call("Target.attachToTarget", json!({"targetId": target, "flatten": true}))
            ["sessionId"]
            .clone();
        for domain in ["Network", "Runtime", "Log"] {
            self.call(&format!("{domain}.enable"), json!({}));
        }
        self.call("Page.navigate", json!({"url": url}));
        self.wait_for("location.protocol === 'http:' && document.readyState === 'complete'");
    }

    pub fn value(&mut self, script: &str) -> Value {
        let outcome = self.call(
            "Runtime.evaluate",
            json!({"expression": script, "returnByValue": true, "awaitPromise": true}),
        );
        assert!(outcome["exceptionDetails"].is_null(), "{script}: {outcome}");
        outcome["result"]["value"].clone()
    }

    #[track_caller]
    pub fn wait_for(&mut self, condition: &str) {
        until(condition, || self.value(&format!("Boolean({condition})")) == true);
    }

    #[track_caller]
    pub fn wait_for_text(&mut self, id: &str, words: &str) {
        self.wait_for(&format!(
            "document.getElementById('{id}').innerText.includes({})",
            json!(words)
        ));
    }

    fn key(&mut self, key: &str, code: u8, text: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call(
                "Input.dispatchKeyEvent",
                json!({"type": kind, "key": key, "windowsVirtualKeyCode": code, "text": text}),
            );
        }
    }

    pub fn enter(&mut self) {
        self.key("Enter", 13, "\r");
    }

    pub fn type_in(&mut self, text: &str) {
        self.call("Input.insertText", json!({"text": text}));
    }

    /// Presses Tab until the focus is on what `selector` names.
    #[track_caller]
    pub fn tab_to(&mut self, selector: &str) {
        let is_there = format!("document.activeElement.matches({})", json!(selector));
        assert!(
            (0..40).any(|_| {
                self.key("Tab", 9, "");
                self.value(&is_there) == true
            }),
            "the keyboard does not reach {selector}"
        );
    }

    /// Shows the page on a screen of this width, checks that it fits, and saves a picture of it.
    pub fn look(&mut self, width: u32, picture: &Path) {
        self.call(
            "Emulation.setDeviceMetricsOverride",
            json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": width < 500}),
        );
        assert!(self.value("document.documentElement.scrollWidth").as_u64() <= Some(width.into()));
        let shot = self.call("Page.captureScreenshot", json!({"captureBeyondViewport": true}));
        std::fs::write(
            picture,
            data_encoding::BASE64.decode(shot["data"].as_str().unwrap().as_bytes()).unwrap(),
        )
        .unwrap();
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        signal(&self.child, "TERM");
        let _ = self.child.wait();
    }
}
