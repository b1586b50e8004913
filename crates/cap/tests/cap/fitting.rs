use crate::{FLOOD, HEADLINE, POLYGON, compact, compact_as, flood, seeded, warns};
use meteorgram_cap::{CapError, Choice, to_xml};
use proptest::prelude::*;

const LONG: &str = "Water from the upper dam will reach Quarzwil, Oxbridge and Yvonand-le-Bas within 25 minutes; all 14 bridges are shut";

#[test]
fn at_every_capacity_the_headline_is_whole_cut_at_a_word_or_absent() {
    let (xml, mut seen) = (flood(&[(HEADLINE, LONG)]), [0; 4]);
    for capacity in 0..=118 {
        let compact = match compact_as(&xml, &Choice::default(), capacity) {
            Err(CapError::TooLong { least, .. }) if least > capacity => {
                seen[0] += 1;
                continue;
            }
            fitted => fitted.unwrap(),
        };
        let info = compact.alert.info.as_ref().unwrap();
        assert!(!info.shapes.is_empty() && info.event.starts_with("Flash"));
        let case = match info.headline.strip_suffix('…') {
            Some(kept) => {
                warns(&compact, "headline is too long, and is cut")
                    && LONG.starts_with(&format!("{kept} "))
            }
            None if info.headline.is_empty() => {
                warns(&compact, "headline is too long, and is left out")
            }
            None => info.headline == LONG && compact.remarks.warnings.is_empty(),
        };
        assert!(case, "{compact:?}");
        seen[1 + usize::from(!info.headline.is_empty()) + usize::from(info.headline == LONG)] += 1;
    }
    assert!(seen.iter().all(|&count| count > 0) && seen[0] <= 28, "{seen:?}");
}

#[test]
fn the_instruction_takes_only_the_room_that_is_left() {
    let (mut choice, plain) = (Choice::default(), compact(FLOOD));
    assert!(plain.remarks.left_out.contains(&"instruction".into()));
    choice.with_instruction = true;
    let info = |capacity| compact_as(FLOOD, &choice, capacity).unwrap().alert.info.unwrap();
    assert!(info(118).instruction.ends_with("through flooded roads."));
    let cut = info(plain.bytes + 8);
    assert!(
        cut.headline == HEADLINE
            && cut.instruction.starts_with("Move to")
            && cut.instruction.ends_with('…')
    );
    assert_eq!(info(plain.bytes), plain.alert.info.unwrap());
}

#[test]
fn a_long_list_of_places_leaves_room_for_the_headline() {
    let places =
        Vec::from_iter((0..500).map(|number| format!("District {}", number * 37))).join("; ");
    let compact = compact(flood(&[(POLYGON, ""), ("Lower valley", &places)]));
    assert!(warns(&compact, "area's name is too long") && compact.bytes > 112);
    let info = compact.alert.info.unwrap();
    assert!(
        info.headline == HEADLINE && places.starts_with(info.area_name.strip_suffix('…').unwrap())
    );
}

#[test]
fn writing_without_spaces_is_cut_between_characters() {
    let long = "山區河水暴漲請沿岸居民馬上前往高處".repeat(9);
    let headline = compact(flood(&[(HEADLINE, &long)])).alert.info.unwrap().headline;
    assert!(headline.chars().count() > 30 && long.starts_with(headline.strip_suffix('…').unwrap()));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_text_comes_back_from_the_output(event in "[^\\s\\pC]{1,6}", headline in "[<>&\"'a-c\\]é\u{202e}水]{1,20}") {
        let [event_xml, headline_xml] = [&event, &headline].map(|it| meteorgram_cap::xml_text(it));
        let first = compact(flood(&[("Flash Flood", &event_xml), (HEADLINE, &headline_xml), (POLYGON, "")]));
        let info = first.alert.info.as_ref().unwrap();
        prop_assert_eq!((&info.event, &info.headline), (&event, &headline));
        let written = to_xml(&first.alert);
        prop_assert!(!written.contains('\u{202e}'), "a direction override is raw");
        prop_assert_eq!(compact(written).alert, first.alert);
    }

    #[test]
    fn a_damaged_file_is_refused_or_fits(place in 0..FLOOD.len(), byte: u8, cut in 0..3_usize, capacity in 20..118_usize) {
        let mut bytes = FLOOD.as_bytes().to_vec();
        bytes.splice(place..(place + cut).min(FLOOD.len()), [byte]);
        match compact_as(bytes, &Choice::default(), capacity) {
            Ok(compact) => prop_assert!(compact.bytes <= capacity),
            Err(refusal) => prop_assert!(!refusal.to_string().contains(char::is_control)),
        }
    }
}
