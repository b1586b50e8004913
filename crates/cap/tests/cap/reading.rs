use crate::{FLOOD, HEADLINE, POLYGON, compact, compact_as, flood, warns};
use meteorgram_cap::{CapError, Choice, MAX_FILE_BYTES, fields, to_xml};
use meteorgram_protocol::cap::Language;
use serde_json::{Value, json};

fn bare() -> &'static str {
    &FLOOD[FLOOD.find("<alert").unwrap()..]
}

fn field(xml: &str, key: &str) -> Value {
    fields(&compact(xml).alert).get(key).cloned().unwrap_or_default()
}

fn in_language(tag: &str) -> Choice {
    let mut choice = Choice::default();
    choice.language = Language::new(tag);
    choice
}

#[test]
fn the_fields_are_kept_and_the_rest_is_named() {
    let compact = compact(FLOOD);
    let mut kept = fields(&compact.alert);
    kept.remove("polygons").unwrap();
    let expected = json!({
        "identifier": "meteorgram-7ca969", "sent": "2026-03-14T04:12:00-00:00", "status": "Actual",
        "msg_type": "Alert", "scope": "Public", "language": "en-GB", "category": ["Met"],
        "response_type": ["Evacuate"], "urgency": "Immediate", "severity": "Extreme",
        "certainty": "Observed", "expires": "2099-03-14T16:01:00-00:00", "event": "Flash Flood",
        "headline": HEADLINE,
    });
    assert_eq!(Value::from(kept), expected);
    let left_out = [
        "info in fr-CH",
        "sender",
        "description",
        "areaDesc (a shape goes in its place)",
        "instruction",
    ];
    assert_eq!(compact.remarks.left_out, left_out);
}

#[test]
fn wrappers_prefixes_signatures_and_order_change_nothing() {
    let prefixed = bare().replace('<', "<c:").replace("<c:/", "</c:").replace("xmlns=", "xmlns:c=");
    let status = "<status>Actual</status>";
    for xml in [
        format!(
            "<feed xmlns='http://www.w3.org/2005/Atom'><entry><content>{}</content></entry></feed>",
            bare()
        ),
        format!(
            "<EDXLDistribution><contentObject><embeddedXMLContent>{prefixed}</embeddedXMLContent></contentObject></EDXLDistribution>"
        ),
        flood(&[
            ("cap:1.2", "cap:1.1"),
            ("</alert>", "<Signature><event>x</event></Signature></alert>"),
        ]),
        flood(&[(status, ""), ("</alert>", "<status> actual </status></alert>")]),
        flood(&[(
            HEADLINE,
            "\n Flash <![CDATA[flood]]> warning\t&#102;or<!-- x --> <b>the lower</b> valley",
        )]),
        format!("\n{}", FLOOD.replace('\n', "\r\n")),
    ] {
        assert_eq!(compact(&xml).alert, compact(FLOOD).alert, "{xml}");
    }
}

#[test]
fn every_encoding_reads_alike() {
    let read = |bytes: &[u8]| compact_as(bytes, &in_language("fr"), 118).unwrap().alert;
    let latin = flood(&[("UTF-8", "ISO-8859-1")]);
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    for bytes in [
        latin.chars().map(|character| character as u8).collect(),
        latin.clone().into_bytes(),
        format!("\u{FEFF}{}", flood(&[("UTF-8", "UTF-16")])).into_bytes(),
        utf16(&format!("\u{FEFF}{FLOOD}"), u16::to_le_bytes),
        utf16(FLOOD, u16::to_be_bytes),
    ] {
        assert_eq!(read(&bytes).info.unwrap().headline, "Crue éclair dans la basse vallée");
    }
    for (label, text) in [
        ("Shift_JIS", "洪水"),
        ("ISO-2022-JP", "洪水"),
        ("GB2312", "洪水"),
        ("Big5", "洪水"),
        ("windows-1251", "Паводок"),
    ] {
        let xml = flood(&[("UTF-8", label), (HEADLINE, text)]);
        let bytes = encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&xml).0;
        assert_eq!(compact(bytes).alert.info.unwrap().headline, text);
    }
}

#[test]
fn a_file_that_is_no_alert_is_refused_with_the_cause() {
    let entity = "<!DOCTYPE alert [<!ENTITY x SYSTEM 'other.xml'>]><alert";
    let latin = |xml: String| Vec::from_iter(xml.chars().map(|character| character as u8));
    for (bytes, cause) in [
        (Vec::new(), "no XML element"),
        (b"{\"alert\": 1}".into(), "no XML element"),
        (b"<html><body/></html>".into(), "no <alert> in <html>"),
        (b"<feed><entry><link href='a.xml'/></entry></feed>".into(), "never fetched"),
        (flood(&[("<alert", entity)]).into(), "line 3: it has a DTD"),
        (flood(&[(HEADLINE, "&x;")]).into(), "an entity"),
        (FLOOD[..FLOOD.find("<area>").unwrap()].into(), "cut short"),
        (flood(&[("</event>", "</evnt>")]).into(), "line 13: it is not XML"),
        ("<a>".repeat(100_000).into(), "depth limit of 32"),
        (format!("<a>{}</a>", "<b/>".repeat(200_000)).into(), "limit of 200000 elements"),
        (vec![b' '; MAX_FILE_BYTES as usize + 1], "limit of 8388608 bytes"),
        (flood(&[("Actual", "Real")]).into(), "status, \"Real\", is not Actual, Exercise"),
        (flood(&[("<msgType>Alert</msgType>", "")]).into(), "msgType"),
        (flood(&[("2026-03-14T", "1999-03-14T")]).into(), "not a time from 2000"),
        (flood(&[("valley-2026-0042", "")]).into(), "no identifier"),
        (latin(flood(&[])), "not in the encoding \"UTF-8\""),
        (latin(flood(&[("UTF-8", "EBCDIC")])), "\"EBCDIC\" is unknown"),
    ] {
        let refusal = compact_as(bytes, &Choice::default(), 118).unwrap_err();
        assert!(
            matches!(refusal, CapError::File(_)) && refusal.to_string().contains(cause),
            "{refusal}"
        );
    }
}

#[test]
fn a_feed_of_several_asks_which() {
    let feed = format!(
        "<feed>{}{}</feed>",
        bare(),
        bare().replace("0042", "0043").replace(HEADLINE, "Second")
    );
    let mut choice = Choice::default();
    for wanted in [None, Some("0"), Some("3")] {
        choice.alert = wanted.map(Into::into);
        let Err(CapError::Choice(question)) = compact_as(&feed, &choice, 118) else { panic!() };
        assert!(
            question.contains("--alert")
                && question.contains("2  Alert [en-GB] Second (valley-2026-0043)")
        );
    }
    for wanted in ["2", "valley-2026-0043"] {
        choice.alert = Some(wanted.into());
        assert_eq!(compact_as(&feed, &choice, 118).unwrap().alert.info.unwrap().headline, "Second");
    }
}

#[test]
fn a_language_is_found_with_or_without_its_region() {
    for tag in ["fr", "FR_ch", "fr-CA"] {
        assert_eq!(
            compact_as(FLOOD, &in_language(tag), 118).unwrap().alert.info.unwrap().event,
            "Crue éclair"
        );
    }
    let refusal = compact_as(FLOOD, &in_language("de"), 118).unwrap_err().to_string();
    assert!(refusal.contains("in language de") && refusal.contains("2  [fr-CH]"), "{refusal}");
    for (tag, kept) in [
        ("", "en-US"),
        ("HI", "hi"),
        ("zh-hant-tw", "zh-Hant-TW"),
        ("es-419", "es-419"),
        ("fil", "fil"),
        ("a b", "und"),
    ] {
        assert_eq!(field(&flood(&[("en-GB", tag)]), "language"), kept);
    }
}

#[test]
fn blocks_that_say_the_same_are_joined_and_others_are_named() {
    let block = &FLOOD[FLOOD.find("<info>").unwrap()..FLOOD.find("</info>").unwrap() + 7];
    let elsewhere = block.replace(POLYGON, "<circle>47,9 5</circle>").replace("2099-", "2100-");
    let ended =
        block.replace(HEADLINE, "Warning ended").replace(POLYGON, "<circle>40,9 5</circle>");
    let joined = compact(flood(&[("</alert>", &format!("{elsewhere}{ended}</alert>"))]));
    let covers = |place: &str| joined.alert.covers(place.parse().unwrap()).unwrap();
    assert_eq!(["46.2,7.27", "47,9", "40,9"].map(covers), [true, true, false]);
    assert_eq!(fields(&joined.alert)["expires"], "2100-03-14T16:01:00-00:00");
    assert!(warns(&joined, "--info 4: [en-GB] Warning ended") && joined.other_blocks == [4]);
}

#[test]
fn the_expiry_is_never_earlier() {
    for (original, kept) in [
        ("2026-03-14T17:00:00Z", json!("2026-03-14T17:00:00-00:00")),
        ("2026-03-14T17:00:00.2-03:30", json!("2026-03-14T20:31:00-00:00")),
        ("2026-03-14T01:00:00", json!("2026-03-14T13:00:00-00:00")),
        ("2026-03-13T01:00:00+00:00", json!("2026-03-13T01:00:00-00:00")),
        ("9999-12-01T00:00:00+00:00", Value::Null),
        ("soon", Value::Null),
    ] {
        assert_eq!(field(&flood(&[("2099-03-14T17:00:01+01:00", original)]), "expires"), kept);
    }
}

#[test]
fn an_update_names_the_alert_as_its_receivers_know_it() {
    let first = compact(FLOOD).alert;
    let update = |status: &str, references: &str| {
        let kind = format!("<msgType>Cancel</msgType><references>{references}</references>");
        compact(flood(&[
            ("0042", "0043"),
            ("T05:12", "T06:30"),
            ("Actual", status),
            ("<msgType>Alert</msgType>", &kind),
        ]))
    };
    let named = "warnings@example.org,valley-2026-0042,2026-03-14T05:12:40+01:00";
    let triple = format!("<references>meteorgram,{},2026-03-14T04:12:00-00:00", first.id.tag);
    assert!(to_xml(&update("Actual", named).alert).contains(&triple));
    let among = format!("a,old,2026-03-01T00:00:00Z {named} a,new,2026-03-14T05:00:00Z");
    for references in
        [named, &among, &named.replace(',', ", "), &named.replace("+01", "-09"), "valley-2026-0042"]
    {
        assert!(update("Actual", references).alert.replaces(&first), "{references}");
    }
    assert!(!update("Actual", &named.replace("0042", "0041")).alert.replaces(&first));
    assert!(!update("Test", named).alert.replaces(&first));
    assert!(warns(&update("Actual", ""), "does not name"));
}
