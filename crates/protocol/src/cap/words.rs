//! CAP's fixed choices, each with its weight on the air.

/// One of a fixed choice of words.
pub trait Word: Copy + Eq + 'static {
    /// Every word, in the order on the air.
    const ALL: &[Self];
    /// How common each is.
    const WEIGHTS: &[u32];

    /// As CAP spells it.
    fn name(self) -> &'static str;

    /// The word in any letter case.
    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|word| word.name().eq_ignore_ascii_case(name))
    }
}

macro_rules! words {
    ($($(#[$doc:meta])* $kind:ident { $($(#[$mark:meta])* $word:ident $weight:literal),+ })+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $(#[doc = stringify!($word)] $(#[$mark])* $word,)+
        }

        impl Word for $kind {
            const ALL: &[Self] = &[$(Self::$word),+];
            const WEIGHTS: &[u32] = &[$($weight),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$word => stringify!($word),)+
                }
            }
        }
    )+};
}

words! {
    /// Whether an alert is real.
    Status { #[default] Actual 56, Exercise 2, System 1, Test 4, Draft 1 }
    /// What it does to earlier alerts.
    MessageType { #[default] Alert 38, Update 18, Cancel 6, Ack 1, Error 1 }
    /// Whom it is for.
    Scope { #[default] Public 62, Restricted 1, Private 1 }
    /// The kind of event.
    Category {
        Geo 4, Met 14, Safety 3, Security 1, Rescue 1, Fire 2, Health 1, Env 1, Transport 1, Infra 1,
        CBRNE 1, #[default] Other 2
    }
    /// What to do.
    Response {
        Shelter 2, Evacuate 2, Prepare 3, Execute 1, Avoid 2, Monitor 4, Assess 1, AllClear 1,
        #[default] None 1
    }
    /// How soon to act.
    Urgency { Immediate 3, Expected 3, Future 2, Past 1, #[default] Unknown 1 }
    /// How great the threat is.
    Severity { Extreme 1, Severe 2, Moderate 3, Minor 2, #[default] Unknown 1 }
    /// How sure it is.
    Certainty { Observed 4, Likely 6, Possible 3, Unlikely 1, #[default] Unknown 2 }
}
