use super::*;
use serde_json::{Value, json};

pub fn deliver(network: &Network, message: &Message) -> Alert {
    let body = message.to_body(Sequence::wrapping(1), 121).unwrap();
    network.receive(network.address("everyone").unwrap_or_default(), &body).unwrap()
}

#[test]
fn stored_texts_are_shown_and_the_rest_is_described() {
    let network = load(EXAMPLE).unwrap();
    let display = |message| deliver(&network, &message).display;
    assert_eq!(display(Message::Voice(7)), "Повінь: go to high ground");
    assert_eq!(display(Message::Voice(8)), "voice message 8");
    let filled = network.template_message(3, &[("level", "412"), ("river", "{level}\x1b")]);
    assert_eq!(display(filled.unwrap()), r"River {level}\u{1b} at 412 cm {{level}\u{1b}}");
    let short = Message::Template { number: 3, fields: vec!["Dee".into()] };
    assert_eq!(display(short.clone()), "template 3 [Dee]");
    assert!(network.send(&short, &options(|o| o.to = Some(Flag::DEFAULT))).is_err());
    for values in [&[("river", "a")][..], &[("river", "a"), ("level", "1"), ("depth", "2")]] {
        let refusal = network.template_message(3, values).unwrap_err();
        assert!(refusal.to_string().ends_with("river, level"));
    }
}

#[test]
fn a_reserved_body_is_an_alert_that_says_so() {
    let body = Body::new(Status(0xE0), &[0x1B]).unwrap();
    let alert = Network::default().receive(Flag::DEFAULT, &body).unwrap();
    assert_eq!(alert.message.unwrap_err().defect, Defect::Reserved);
    assert!(alert.display.ends_with("raw bytes 1b"));
}

#[test]
fn json_has_the_exact_text_and_no_raw_control() {
    let network = load(EXAMPLE).unwrap();
    let parse = |line: &str| serde_json::from_str::<Value>(line).unwrap();
    let expected = json!({
        "status": 65, "payload_hex": "8d327cf880", "text": "FLOOD", "display": "FLOOD",
        "format": "text", "sequence": 1, "flag": "0x19E81DA7", "address": "everyone",
        "protected": false,
    });
    assert_eq!(parse(&json_line(&deliver(&network, &text("FLOOD"))).unwrap()), expected);
    let unruly = "я\0\x1b\x7f\u{9b}\u{202e}\u{e0041}";
    let line = json_line(&deliver(&network, &text(unruly))).unwrap();
    assert_eq!(terminal_safe(&line), line);
    assert_eq!(parse(&line)["text"], unruly);
}

#[cfg(unix)]
mod hook {
    use super::*;
    use std::sync::mpsc::channel;

    #[test]
    fn the_alert_reaches_the_command_as_data() {
        let folder = tempfile::tempdir().unwrap();
        let words = "$(touch a); `touch b` '\" > c\0";
        let command = format!(
            "cd '{}' && printf %s \"$METEORGRAM_TEXT\" > text && cat > json",
            folder.path().display()
        );
        let hook = Hook::new(command, |error| panic!("{error}")).unwrap();
        hook.run(&deliver(&Network::default(), &text(words)));
        drop(hook);
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!(read("text"), terminal_safe(words));
        assert_eq!(serde_json::from_str::<Value>(&read("json")).unwrap()["text"], words);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_running_command_holds_back_neither_reception_nor_the_next_alert() {
        let folder = tempfile::tempdir().unwrap();
        // Alert 1 ends only after alert 2 has been reported.
        let command = format!(
            "cd '{}'; while [ $METEORGRAM_NUMBER = 1 -a ! -e go ]; do sleep 0.02; done; exit $METEORGRAM_NUMBER",
            folder.path().display()
        );
        let (report, failures) = channel();
        let hook = Hook::new(command, move |error| report.send(error).unwrap()).unwrap();
        for number in [1, 2] {
            hook.run(&deliver(&Network::default(), &Message::Voice(number)));
        }
        let next = || match failures.recv_timeout(std::time::Duration::from_secs(60)) {
            Ok(HookError::Failed(status)) => status.code(),
            _ => None,
        };
        let first = next();
        fs::write(folder.path().join("go"), "").unwrap();
        assert_eq!([first, next()], [Some(2), Some(1)]);
    }
}
